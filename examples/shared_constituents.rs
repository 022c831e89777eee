//! A petgraph algorithm on a forest: in how many readings does each constituent occur?
//!
//! Run it with `cargo run --example shared_constituents`.

use std::error::Error;

use chartwood::Parser;
use chartwood::builtin::Builtin;
use chartwood::forest::{ForestNode, SymbolKind};
use petgraph::algo::toposort;

fn main() -> Result<(), Box<dyn Error>> {
    let grammar =
        Builtin::named("pp-attachment").ok_or("no such grammar")?.loader().load()?.grammar;
    let forest = Parser::new(&grammar)?.parse("she followed a dog in the park on the hill")?;
    let graph = forest.graph();
    let parents_first = toposort(graph, None).map_err(|_| "the forest is infinite")?;

    // A symbol node chooses one of its packed nodes; a packed node combines its children.
    let mut below = vec![1u64; graph.node_count()];
    for &node in parents_first.iter().rev() {
        let children = graph.neighbors(node).map(|child| below[child.index()]);
        below[node.index()] = match &graph[node] {
            ForestNode::Symbol(symbol) if symbol.kind != SymbolKind::Word => children.sum(),
            _ => children.product(),
        };
    }

    let mut readings = vec![0u64; graph.node_count()];
    forest.roots().for_each(|root| readings[root.index()] = below[root.index()]);
    for &node in &parents_first {
        let contexts = readings[node.index()] / below[node.index()];
        for child in graph.neighbors(node) {
            let through = if matches!(graph[node], ForestNode::Packed(_)) { node } else { child };
            readings[child.index()] += contexts * below[through.index()];
        }
    }

    for node in parents_first {
        if let ForestNode::Symbol(symbol) = &graph[node]
            && symbol.kind == SymbolKind::Constituent
            && symbol.span.len() > 1
        {
            let words: Vec<&str> = forest.tokens()[symbol.span.clone()]
                .iter()
                .map(|token| token.text.as_str())
                .collect();
            println!(
                "{} of {}: {} \"{}\"",
                readings[node.index()],
                forest.count(),
                symbol.label,
                words.join(" ")
            );
        }
    }
    Ok(())
}
