//! Trees in Graphviz's DOT language.

use std::fmt;

use super::canvas::Palette;
use super::sketch::{Role, Sketch};
use super::{Group, Style, put};
use crate::Tree;
use crate::escape::visible;

/// Graphviz refuses a quoted string of 16 kB, but joins shorter ones with `+`.
const MOST_QUOTED_CHARACTERS: usize = 2000;

/// Text as a DOT string.
pub(super) struct Quoted<'t>(pub(super) &'t str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("\"")?;
        for (index, character) in visible(self.0).chars().enumerate() {
            if index > 0 && index % MOST_QUOTED_CHARACTERS == 0 {
                formatter.write_str("\" + \"")?;
            }
            match character {
                '"' | '\\' => write!(formatter, "\\{character}")?,
                // Graphviz reads entities in plain labels too.
                '&' => formatter.write_str("&amp;")?,
                _ => write!(formatter, "{character}")?,
            }
        }
        formatter.write_str("\"")
    }
}

/// Writes the readings of a sentence as one Graphviz graph. Children keep their order, each tree's
/// words stand on one rank, and the constituents are marked that not all readings have.
pub fn dot(trees: &[Tree], style: &Style) -> String {
    dot_groups(&[Group::new("", trees)], style)
}

/// Writes a graph for each sentence, one after the other, as [`dot`] does and under its title.
pub fn dot_groups(groups: &[Group<'_>], style: &Style) -> String {
    let (mut text, palette) = (String::new(), Palette::new(style.black_and_white));
    for group in groups {
        let heading: Vec<&str> =
            [group.title].into_iter().chain(group.note()).filter(|part| !part.is_empty()).collect();
        text.push_str(
            "digraph trees {\n  ordering=out; nodesep=0.2; ranksep=0.25; splines=polyline;\n",
        );
        if !heading.is_empty() {
            put!(text, "  labelloc=t; label={};\n", Quoted(&heading.join(" — ")));
        }
        text.push_str("  node [shape=plaintext, width=0, height=0.28, margin=\"0.05,0.02\"];\n");
        put!(text, "  edge [dir=none, color=\"{}\"];\n", palette.line);
        for (index, sketch) in Sketch::compared(group, style).into_iter().enumerate() {
            let (number, caption) =
                (index + 1, format!("{} {}", group.caption(index), sketch.meaning));
            put!(text, "  subgraph cluster_{number} {{\n");
            put!(text, "    peripheries=0; labelloc=b; label={};\n", Quoted(caption.trim()));
            write_tree(&mut text, &sketch.in_plain_text(), &format!("t{number}_"), palette);
            text.push_str("  }\n");
        }
        text.push_str("}\n");
    }
    text
}

fn write_tree(mut text: &mut String, sketch: &Sketch, prefix: &str, palette: Palette) {
    let Palette { accent, tint, faint, muted, word, .. } = palette;
    for (index, item) in sketch.items.iter().enumerate() {
        put!(text, "    {prefix}{index} [label={}", Quoted(&item.text));
        match item.role {
            _ if item.is_highlighted => {
                put!(text, ", shape=box, style=\"rounded,filled\", color=\"{accent}\", ");
                put!(text, "fillcolor=\"{tint}\", fontcolor=\"{accent}\"");
            }
            Role::Constituent if item.differs => {
                put!(text, ", style=filled, fillcolor=\"{tint}\", fontcolor=\"{accent}\"");
            }
            Role::Constituent => {}
            Role::Word | Role::Covered => put!(text, ", fontcolor=\"{word}\""),
            Role::Guessed => {
                put!(text, ", fontcolor=\"{word}\", shape=box, style=dashed, tooltip=guessed")
            }
            Role::Empty => put!(text, ", fontcolor=\"{muted}\""),
        }
        text.push_str("];\n");
    }
    let word_depth = sketch.depth();
    for (index, item) in sketch.items.iter().enumerate() {
        // A long, heavy edge to a word keeps its category at its own depth, and straight above it.
        let drop = word_depth - item.depth;
        for &child in &item.children {
            put!(text, "    {prefix}{index} -> {prefix}{child}");
            match sketch.items[child].role {
                Role::Constituent => {}
                Role::Covered => {
                    put!(text, " [minlen={drop}, weight=50, dir=forward, arrowhead=invempty]")
                }
                _ if item.children.len() > 1 => put!(text, " [minlen={drop}]"),
                _ => put!(text, " [minlen={drop}, weight=50, color=\"{faint}\"]"),
            }
            text.push_str(";\n");
        }
    }
    for &(from, to) in &sketch.arrows {
        let [from, to] = [from, to].map(|end| sketch.first_leaf(end));
        put!(text, "    {prefix}{from}:s -> {prefix}{to}:s [constraint=false, dir=forward, ");
        put!(text, "style=dashed, arrowsize=0.6, color=\"{accent}\"];\n");
    }
    let leaves = sketch.items.iter().enumerate().filter(|(_, item)| item.is_leaf());
    write_word_rank(text, "    ", leaves.map(|(index, _)| format!("{prefix}{index}")));
}

/// Puts nodes on the bottom rank, held in order by invisible edges.
pub(super) fn write_word_rank(
    mut text: &mut String,
    indent: &str,
    names: impl Iterator<Item = String>,
) {
    let names: Vec<String> = names.collect();
    put!(text, "{indent}{{ rank=same; edge [style=invis];");
    // Graphviz's parser recurses along a chain, so a long one is written in pieces.
    for start in
        (0..names.len().saturating_sub(1).max(1)).step_by(100).filter(|_| !names.is_empty())
    {
        put!(text, " {};", names[start..names.len().min(start + 101)].join(" -> "));
    }
    text.push_str(" }\n");
}
