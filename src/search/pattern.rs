//! A pattern, and what it finds in a tree or in a sentence's readings.

use std::str::FromStr;

use super::evaluate::Evaluation;
use super::found::{Findings, Match};
use super::relation::Layout;
use super::syntax::{Node, Variable};
use super::{PatternError, parse};
use crate::diagnostic::Diagnostic;
use crate::tree::Tree;

/// A Tregex pattern, such as `NP < DT !<< JJ`. docs/search.md has the language.
#[derive(Clone, Debug)]
pub struct Pattern {
    root: Node,
    nodes: usize,
    variables: Vec<Variable>,
}

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Self, PatternError> {
        let (root, nodes, variables) = parse::parse(text)?;
        Ok(Self { root, nodes, variables })
    }
}

impl Pattern {
    /// The names that the pattern gives to nodes, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let of_nodes = self.variables.iter().filter(|variable| variable.is_node);
        of_nodes.map(|variable| variable.name.as_str())
    }

    /// A warning, if the pattern may be slow. Each name that it refers back to can multiply its
    /// time by the size of the tree.
    pub fn caution(&self) -> Option<Diagnostic> {
        let shared = self.variables.iter().filter(|variable| variable.is_shared).count();
        (shared > 1).then(|| {
            Diagnostic::warning(format!(
                "the pattern refers back to {shared} names, so a tree of n nodes may take time in proportion to n^{}",
                shared + 1
            ))
            .suggest("the fewer nodes each name can stand for, the faster")
        })
    }

    /// The nodes that match the pattern's first node, each once, in preorder.
    pub fn find<'t>(&self, tree: &'t Tree) -> Vec<Match<'t>> {
        let (layout, mut matches) = (Layout::new(tree), Vec::new());
        let mut nodes = Vec::new();
        Evaluation::new(&layout, self.nodes, &self.variables).run(&self.root, |index, named| {
            if nodes.is_empty() {
                nodes.extend(tree.nodes());
            }
            let of_nodes =
                named.into_iter().zip(&self.variables).filter(|(_, variable)| variable.is_node);
            let named = of_nodes.map(|(index, _)| index.map(|index| nodes[index])).collect();
            matches.push(Match { tree, node: nodes[index], named, reading: 0, share: 1.0 });
        });
        matches.sort_by_key(|found| found.node.index());
        matches
    }

    /// What matches in any of one sentence's readings, which come best first, and how probably.
    ///
    /// ```
    /// use chartwood::{Grammar, Parser, search::Pattern};
    ///
    /// let grammar: Grammar = "S -> A [0.75] | B [0.25]\nA -> 'x' [1]\nB -> 'x' [1]".parse()?;
    /// let parser = Parser::new(&grammar)?;
    /// let readings = parser.best(&parser.tokenize("x"), 10)?;
    /// let share = "B".parse::<Pattern>()?.find_among(&readings).share;
    /// assert!((share - 0.25).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_among<'t>(&self, readings: &'t [Tree]) -> Findings<'t> {
        Findings::gather(readings, |tree| self.find(tree))
    }
}
