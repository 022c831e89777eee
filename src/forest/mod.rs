//! The shared forest of a sentence, and all that is read from it.

mod build_tree;
mod constrain;
mod count;
mod graph;
mod inside;
mod json;
mod probability;
mod ranking;
mod store;
mod trees;
mod without;

use std::sync::{Arc, OnceLock};

pub use constrain::{Constraint, ConstraintError};
pub use count::Count;
pub use graph::{ForestGraph, ForestNode, PackedNode, SymbolKind, SymbolNode};
pub use json::ForestFileError;
pub(crate) use ranking::{Alternatives, Choice, Ranking};
pub(crate) use store::{Backpointer, Context, Kind, NO_RULE, NOTHING, Node, ROOT, rule_score};
pub use trees::{TreeError, Trees};

use crate::components::Components;
use crate::tokenize::Token;

/// Every reading of a sentence, with each constituent stored once.
///
/// A forest is at most cubic in the sentence's length, however many trees it holds. A sentence
/// without a parse has an empty forest.
///
/// ```
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> S S | 'a'".parse()?;
/// let forest = Parser::new(&grammar)?.parse(&"a ".repeat(40))?;
/// assert_eq!(forest.count().to_string(), "680425371729975800390");
/// assert_eq!(forest.trees().next().unwrap().leaves().count(), 40);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Forest {
    pub(crate) context: Arc<Context>,
    /// [`NOTHING`], [`ROOT`], and then the rest. Every node but an empty root has a tree.
    pub(crate) nodes: Vec<Node>,
    backpointers: Vec<Backpointer>,
    is_weighted: bool,
    cache: Cache,
}

/// What is computed on first use.
#[derive(Clone, Debug, Default)]
struct Cache {
    components: OnceLock<Components>,
    counts: OnceLock<Vec<count::Tally>>,
    best: OnceLock<Vec<inside::Best>>,
    sums: OnceLock<Vec<f64>>,
    graph: OnceLock<ForestGraph>,
}

impl Forest {
    pub(crate) fn new(
        context: Arc<Context>,
        nodes: Vec<Node>,
        backpointers: Vec<Backpointer>,
    ) -> Self {
        Self {
            is_weighted: context.is_weighted,
            context,
            nodes,
            backpointers,
            cache: Cache::default(),
        }
    }

    /// The sentence's tokens. Spans count positions between them.
    pub fn tokens(&self) -> &[Token] {
        &self.context.tokens
    }

    /// Whether there is no tree.
    pub fn is_empty(&self) -> bool {
        self.analyses(ROOT).is_empty()
    }

    /// Whether trees have probabilities, and come best first.
    pub fn is_weighted(&self) -> bool {
        self.is_weighted
    }

    /// The same forest without weights, where any tree can be had directly by its number.
    pub fn unweighted(self) -> Self {
        let cache = Cache {
            components: self.cache.components,
            counts: self.cache.counts,
            ..Cache::default()
        };
        Self { is_weighted: false, cache, ..self }
    }

    /// The ways in which a node is built.
    pub(crate) fn analyses(&self, node: u32) -> &[Backpointer] {
        let Node { first, last, .. } = self.nodes[node as usize];
        &self.backpointers[first as usize..last as usize]
    }

    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        self.analyses(node).iter().flat_map(|analysis| [analysis.left, analysis.right])
    }

    /// The nodes, children before parents and cycles together.
    pub(crate) fn components(&self) -> &Components {
        self.cache
            .components
            .get_or_init(|| Components::new(self.nodes.len(), |node| self.children(node)))
    }

    /// A cycle that makes the forest infinite, such as `S -> A -> S`.
    pub(crate) fn cycle(&self) -> Option<String> {
        let cycle = self.components().a_cycle(|node| self.children(node))?;
        let category = |node: u32| match self.nodes[node as usize].kind {
            Kind::Category(category) => Some(self.context.name(category)),
            _ => None,
        };
        let names: Vec<&str> = cycle.iter().filter_map(|&node| category(node)).collect();
        if names.is_empty() {
            // Only a pattern such as `A*` loops without passing a category.
            let steps = self.analyses(cycle[0]).iter().filter(|step| cycle.contains(&step.left));
            let repeated = steps.filter_map(|step| category(step.right)).next();
            return Some(format!("{}*, which may be empty", repeated.unwrap_or("a part")));
        }
        Some(name_cycle(&names))
    }
}

/// `A -> B -> A`, with the middle of a long cycle left out.
pub(crate) fn name_cycle(names: &[&str]) -> String {
    const MOST_NAMES: usize = 12;
    let shown = names.iter().copied().take(MOST_NAMES);
    let gap = (names.len() > MOST_NAMES).then_some("...");
    shown.chain(gap).chain(names.first().copied()).collect::<Vec<_>>().join(" -> ")
}
