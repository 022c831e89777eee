//! The whole forest in Graphviz's DOT language.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::{count_in_words, pruning_note};
use crate::Forest;
use crate::forest::{ForestGraph, ForestNode, SymbolKind, SymbolNode};
use crate::render::canvas::Palette;
use crate::render::dot::{Quoted, write_word_rank};
use crate::render::{Style, probability, put, require_room_for};
use crate::tokenize::joined;

/// Writes the whole forest as a Graphviz graph, whatever its size.
///
/// Children keep their order and the words stand on one rank. A node with several analyses is
/// filled, and has a dot under it for each. Node `n7` is node 7 of [`Forest::graph`], except
/// under an induced grammar, where the categories of one label and span are one node.
pub fn forest_dot(forest: &Forest) -> String {
    forest_dot_with(forest, &Style::default())
}

/// As [`forest_dot`], in colour or in black and white.
pub fn forest_dot_with(forest: &Forest, style: &Style) -> String {
    let palette @ Palette { faint, line, muted, .. } = Palette::new(style.black_and_white);
    let merged = forest.by_label();
    let graph = merged.graph();
    let mut title = format!("{} — {}", joined(forest.tokens()), count_in_words(forest));
    if forest.pruning().is_some() {
        put!(title, ". {}", pruning_note(forest));
    }
    let mut text = String::from("digraph forest {\n  ordering=out; nodesep=0.25; ranksep=0.3;\n");
    put!(text, "  labelloc=t; label={};\n", Quoted(title.trim_start_matches([' ', '—'])));
    put!(text, "  node [shape=box, style=rounded, color=\"{faint}\", width=0, height=0.3, ");
    put!(text, "margin=\"0.08,0.03\"];\n  edge [arrowsize=0.5, color=\"{line}\"];\n");
    let mut words = Vec::new();
    for index in graph.node_indices() {
        let ForestNode::Symbol(symbol) = &graph[index] else { continue };
        require_room_for(&text);
        let analyses = successors(graph, index);
        write_symbol(&mut text, index, symbol, analyses.len() > 1, palette);
        if symbol.kind == SymbolKind::Word {
            // By the middle, so that "New York" stands between its parts.
            words.push((symbol.span.start + symbol.span.end, index.index()));
        }
        for &analysis in &analyses {
            let from = if analyses.len() > 1 { analysis } else { index };
            if from == analysis {
                write_analysis(&mut text, graph, index, analysis, palette.accent);
            }
            let (from, children) = (from.index(), successors(graph, analysis));
            for &child in &children {
                // A heavy edge keeps a category close above its word.
                let is_lexical = children.len() == 1 && graph.neighbors(child).next().is_none();
                put!(
                    text,
                    "  n{from} -> n{}{};\n",
                    child.index(),
                    if is_lexical { " [weight=5]" } else { "" }
                );
            }
            if children.is_empty() {
                put!(text, "  e{from} [label=\"ε\", shape=plaintext, fontcolor=\"{muted}\"];\n");
                put!(text, "  n{from} -> e{from};\n");
            }
        }
    }
    words.sort_unstable();
    write_word_rank(&mut text, "  ", words.iter().map(|(_, index)| format!("n{index}")));
    text + "}\n"
}

fn successors(graph: &ForestGraph, node: NodeIndex) -> Vec<NodeIndex> {
    let mut edges: Vec<_> = graph.edges(node).map(|edge| (*edge.weight(), edge.target())).collect();
    edges.sort_unstable();
    edges.into_iter().map(|(_, target)| target).collect()
}

fn write_symbol(
    mut text: &mut String,
    index: NodeIndex,
    symbol: &SymbolNode,
    is_ambiguous: bool,
    palette: Palette,
) {
    let Palette { word, muted, accent, tint, .. } = palette;
    let (index, label, span) = (index.index(), &symbol.label, &symbol.span);
    if symbol.kind == SymbolKind::Word {
        let look =
            if symbol.is_guessed { "style=dashed, tooltip=guessed" } else { "shape=plaintext" };
        put!(text, "  n{index} [label={}, {look}, fontcolor=\"{word}\"];\n", Quoted(label));
        return;
    }
    let mut label = format!("{label} {}–{}", span.start, span.end);
    if let Some(share) = symbol.probability.filter(|&share| share < 0.9995) {
        put!(label, " ({})", probability(share.ln()));
    }
    put!(text, "  n{index} [label={}", Quoted(&label));
    if symbol.kind == SymbolKind::Partial {
        put!(text, ", fontsize=11, fontcolor=\"{muted}\", peripheries=0");
    }
    if is_ambiguous {
        put!(text, ", style=\"rounded,filled,bold\", color=\"{accent}\", fillcolor=\"{tint}\"");
    }
    text.push_str("];\n");
}

fn write_analysis(
    mut text: &mut String,
    graph: &ForestGraph,
    parent: NodeIndex,
    analysis: NodeIndex,
    accent: &str,
) {
    let name = analysis.index();
    put!(text, "  n{name} [shape=point, width=0.1, height=0.1, color=\"{accent}\"");
    if let ForestNode::Packed(packed) = &graph[analysis]
        && let Some(rule) = &packed.rule
    {
        put!(text, ", tooltip={}", Quoted(rule));
    }
    put!(text, "];\n  n{} -> n{name} [dir=none, color=\"{accent}\"];\n", parent.index());
}
