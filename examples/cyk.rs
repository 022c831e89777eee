//! CYK as a lecture teaches it: three loops, backpointers (rule, split k), and a shared forest.
//! Run it with `cargo run --example cyk`. docs/architecture.md leads from here to the real parser.

use std::collections::BTreeMap;

use petgraph::graph::{DiGraph, NodeIndex};

/// A rule in Chomsky normal form.
#[derive(Clone, Copy)]
pub enum Rule<'a> {
    /// `A -> word`
    Lexical(&'a str, &'a str),
    /// `A -> B C`
    Binary(&'a str, &'a str, &'a str),
}

/// `(A, i, j)`: an A covers the words from position i to position j.
pub type Constituent<'a> = (&'a str, usize, usize);
/// Each constituent with its backpointers: a rule, and the split k where its C begins.
pub type Table<'a> = BTreeMap<Constituent<'a>, Vec<(Rule<'a>, usize)>>;
/// A constituent points to its backpointers, and a backpointer to its children.
pub type Forest = DiGraph<String, ()>;

/// Fills the table, shorter spans first.
pub fn cyk<'a>(rules: &[Rule<'a>], words: &[&str]) -> Table<'a> {
    let mut table = Table::new();
    for (i, &word) in words.iter().enumerate() {
        for &rule in rules {
            if let Rule::Lexical(a, listed) = rule
                && listed == word
            {
                table.entry((a, i, i + 1)).or_default().push((rule, i));
            }
        }
    }
    for width in 2..=words.len() {
        for i in 0..=words.len() - width {
            let j = i + width;
            for k in i + 1..j {
                // A -> B C,  (B, i, k),  (C, k, j)  ⊢  (A, i, j)
                for &rule in rules {
                    if let Rule::Binary(a, b, c) = rule
                        && table.contains_key(&(b, i, k))
                        && table.contains_key(&(c, k, j))
                    {
                        table.entry((a, i, j)).or_default().push((rule, k));
                    }
                }
            }
        }
    }
    table
}

/// The table as a graph, and each constituent's node. Trees share the nodes that they have in common.
pub fn forest<'a>(table: &Table<'a>) -> (Forest, BTreeMap<Constituent<'a>, NodeIndex>) {
    let mut graph = Forest::new();
    let nodes: BTreeMap<_, _> =
        table.keys().map(|&key| (key, graph.add_node(key.0.into()))).collect();
    for (&(a, i, j), backpointers) in table {
        for &(rule, k) in backpointers {
            let children = match rule {
                Rule::Lexical(_, word) => vec![graph.add_node(word.into())],
                Rule::Binary(_, b, c) => vec![nodes[&(b, i, k)], nodes[&(c, k, j)]],
            };
            let backpointer = graph.add_node(format!("k = {k}"));
            graph.add_edge(nodes[&(a, i, j)], backpointer, ());
            // petgraph lists a node's newest edge first.
            graph.extend_with_edges(children.into_iter().rev().map(|child| (backpointer, child)));
        }
    }
    (graph, nodes)
}

/// Every tree under a node: for each backpointer, each tree of B with each tree of C.
pub fn trees(graph: &Forest, node: NodeIndex) -> Vec<String> {
    let (label, mut found) = (&graph[node], Vec::new());
    for backpointer in graph.neighbors(node) {
        match graph.neighbors(backpointer).collect::<Vec<_>>()[..] {
            [b, c] => {
                for left in trees(graph, b) {
                    found.extend(
                        trees(graph, c).iter().map(|right| format!("({label} {left} {right})")),
                    );
                }
            }
            ref word => found.push(format!("({label} {})", graph[word[0]])),
        }
    }
    found
}

/// Prints the two readings of a PP attachment.
pub fn main() {
    use Rule::{Binary, Lexical};
    #[rustfmt::skip]
    let rules = [
        Binary("S", "NP", "VP"), Binary("VP", "V", "NP"), Binary("VP", "VP", "PP"),
        Binary("NP", "D", "N"), Binary("NP", "NP", "PP"), Binary("PP", "P", "NP"),
        Lexical("NP", "I"), Lexical("V", "saw"), Lexical("N", "saw"), Lexical("D", "the"),
        Lexical("N", "man"), Lexical("N", "telescope"), Lexical("P", "with"),
    ];
    let words: Vec<&str> = "I saw the man with the telescope".split(' ').collect();
    let (graph, nodes) = forest(&cyk(&rules, &words));
    trees(&graph, nodes[&("S", 0, words.len())]).iter().for_each(|tree| println!("{tree}"));
}
