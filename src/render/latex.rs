//! Trees for LaTeX's `forest` package.

use foldhash::HashSet;

use super::sketch::{GUESS_MARK, Item, Role, Sketch};
use super::tree_svg::meaning_lines;
use super::{Group, Style, put};
use crate::Tree;
use crate::escape::latex::{escaped, preamble};
use crate::escape::visible;
use crate::sorting::Order;

/// Indenting stops here, so that a deep tree's size stays linear.
const MOST_INDENTS: usize = 32;

/// Writes a `forest` environment for each tree or, with [`Style::standalone`], a document with a
/// page for each. A fragment needs `\usepackage[linguistics]{forest}`.
pub fn latex(trees: &[Tree], style: &Style) -> String {
    latex_groups(&[Group::new("", trees)], style)
}

/// Writes several sentences as [`latex`] does. In a fragment, titles and captions are comments.
pub fn latex_groups(groups: &[Group<'_>], style: &Style) -> String {
    let mut body = String::new();
    for group in groups {
        let heading = [group.title, group.note().unwrap_or_default()];
        if group.trees.is_empty() {
            write_figure(&mut body, &heading, "", "", style);
        }
        for (index, sketch) in Sketch::compared(group, style).iter().enumerate() {
            let forest = forest_environment(sketch, style);
            write_figure(&mut body, &heading, &forest, &group.caption(index), style);
        }
    }
    if !style.standalone {
        return format!("% Needs \\usepackage[linguistics]{{forest}}\n{body}");
    }
    if groups.is_empty() {
        write_figure(&mut body, &["no sentence"], "", "", style);
    }
    format!("{}\\begin{{document}}\n{body}\n\\end{{document}}\n", preamble(&body))
}

fn write_figure(
    mut text: &mut String,
    heading: &[&str],
    forest: &str,
    caption: &str,
    style: &Style,
) {
    let heading = heading.iter().copied().filter(|line| !line.is_empty());
    let caption = Some(caption).filter(|caption| !caption.is_empty());
    text.push('\n');
    if style.standalone {
        text.push_str("\\begin{reading}\\begin{tabular}{@{}c@{}}\n");
        heading.for_each(|line| put!(text, "{{{}}}\\\\[1ex]\n", escaped(line)));
        text.push_str(forest);
        caption.into_iter().for_each(|line| put!(text, "\\\\{{\\small {}}}\n", escaped(line)));
        text.push_str("\\end{tabular}\\end{reading}\n");
    } else {
        heading.chain(caption).for_each(|line| put!(text, "% {}\n", visible(line)));
        text.push_str(forest);
    }
}

fn forest_environment(sketch: &Sketch, style: &Style) -> String {
    let mut text = String::from("\\begin{forest}");
    // An arrow ends under a word, since a phrase has its branches below it.
    let mut arrows: Vec<[usize; 2]> = sketch
        .arrows
        .iter()
        .map(|&(from, to)| [from, to].map(|end| sketch.first_leaf(end)))
        .collect();
    arrows.retain(|[from, to]| from != to);
    arrows.order_by_key(|[from, to]| from.abs_diff(*to));
    let named: HashSet<&usize> = arrows.iter().flatten().collect();
    if !arrows.is_empty() {
        // This keeps the room under each word free.
        text.push_str(" for tree={fit=band}");
    }
    let mut follows_category = false;
    for (index, item) in sketch.items.iter().enumerate() {
        if follows_category {
            text.push(' ');
        } else {
            put!(text, "\n{:1$}", "", 2 * (item.depth.min(MOST_INDENTS) + 1));
        }
        put!(text, "[{}", content(item));
        if item.is_highlighted {
            let fill = if style.black_and_white { "black!10" } else { "orange!20" };
            put!(text, ", draw, rounded corners, fill={fill}");
        }
        if named.contains(&index) {
            put!(text, ", name=n{index}");
        }
        let next_depth = sketch.items.get(index + 1).map_or(0, |next| next.depth);
        text.extend((next_depth..=item.depth).map(|_| ']'));
        follows_category = sketch.only_leaf(item).is_some();
    }
    for &[from, to] in &arrows {
        // Where one arrow arrives at a trace and another leaves it, each gives way.
        let toward = if to < from { -2 } else { 2 };
        let start = format!("[xshift={toward}pt]n{from}.south");
        let end = format!("[xshift={}pt]n{to}.south", -toward);
        text.push_str("\n  \\coordinate (lane) at ([yshift=-8pt]current bounding box.south);");
        put!(text, "\n  \\draw[->, rounded corners] ({start}) -- ({start} |- lane) -| ({end});");
    }
    if !sketch.meaning.is_empty() {
        let lines: Vec<String> =
            meaning_lines(sketch, 0).iter().map(|line| escaped(line)).collect();
        text.push_str("\n  \\node[below, align=center] at (current bounding box.south) ");
        put!(text, "{{{{{}}}}};", lines.join("}\\\\{"));
    }
    text + "\n\\end{forest}\n"
}

fn content(item: &Item) -> String {
    let mut text = escaped(&item.text);
    for (command, script) in [("sub", &item.subscript), ("super", &item.superscript)] {
        if !script.is_empty() {
            put!(text, "\\text{command}script{{{}}}", escaped(script));
        }
    }
    match item.role {
        _ if !item.matrix.is_empty() => {
            format!("{{{text}\\\\{{\\scriptsize {}}}}}", item.matrix.latex())
        }
        Role::Empty => text,
        Role::Guessed => format!("{{{text}\\textsuperscript{{{GUESS_MARK}}}}}"),
        Role::Covered => format!("{{{text}}}, roof"),
        _ if !text.is_empty() && text.chars().all(char::is_alphanumeric) => text,
        // Braces keep `forest` from reading brackets, commas and equals signs.
        _ => format!("{{{text}}}"),
    }
}
