//! The shared forest of a sentence, and all that is read from it.

mod build_tree;
mod by_label;
mod constrain;
mod constraint;
mod context;
mod copy;
mod count;
mod graph;
mod inside;
mod json;
mod outside;
mod probability;
mod prune;
mod ranking;
mod store;
mod trees;
mod without;

use std::sync::{Arc, OnceLock};

pub use constraint::{Constraint, ConstraintError};
pub(crate) use context::{Annotator, Context, OwnCategory, OwnRule, rule_score};
pub use count::Count;
pub(crate) use count::OutsideCounts;
pub use graph::{ForestGraph, ForestNode, PackedNode, SymbolKind, SymbolNode};
pub use json::ForestFileError;
pub(crate) use outside::Edge;
pub(crate) use probability::{MAX_CORRECTED_CYCLE, Marginals};
pub use prune::Pruning;
pub(crate) use prune::{Probabilities, Threshold};
pub(crate) use ranking::{Alternatives, Choice, Ranking};
use store::Store;
pub(crate) use store::{
    Backpointer, ForestBuilder, Kind, NO_RULE, NOTHING, Node, NodeId, ROOT, Span,
};
pub(crate) use trees::Seen;
pub use trees::{TreeError, Trees};

use crate::components::Components;
use crate::tokenize::Token;

/// A node with its count, its scores and its place in the order of components.
pub(crate) const BYTES_PER_NODE: usize = 96;

/// Every reading of a sentence, with each constituent stored once.
///
/// A forest is at most cubic in the sentence's length, however many trees it holds. A sentence
/// without a parse has an empty forest. This is a shared handle, so cloning it is cheap.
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
    store: Arc<Store>,
    weighing: Arc<Weighing>,
}

/// Whether the weights count, and what is computed from that on first use.
#[derive(Debug, Default)]
struct Weighing {
    is_weighted: bool,
    best: OnceLock<Vec<inside::Best>>,
    sums: OnceLock<Vec<f64>>,
    graph: OnceLock<ForestGraph>,
    /// Those of a pruned forest's parts in the whole.
    given: Option<Arc<Probabilities>>,
}

impl Forest {
    fn new(store: Store) -> Self {
        let weighing = Weighing { is_weighted: store.context.is_weighted, ..Weighing::default() };
        Self { store: Arc::new(store), weighing: Arc::new(weighing) }
    }

    /// The sentence's tokens. Spans count positions between them.
    pub fn tokens(&self) -> &[Token] {
        &self.context().tokens
    }

    /// How many nodes its [graph](Self::graph) has, which this does not build.
    pub fn size(&self) -> usize {
        self.ids().len() - ROOT.index() - 1 + self.analysis_count()
    }

    /// Whether there is no tree.
    pub fn is_empty(&self) -> bool {
        self.analyses(ROOT).is_empty()
    }

    /// Whether trees have probabilities, and come best first.
    pub fn is_weighted(&self) -> bool {
        self.weighing.is_weighted
    }

    /// The same forest without weights, where any tree can be had directly by its number.
    pub fn unweighted(self) -> Self {
        Self { weighing: Arc::default(), ..self }
    }

    /// A forest that was made from this one, with its weights counting only if these do.
    fn weighted_alike(&self, made: Self) -> Self {
        if self.is_weighted() { made } else { made.unweighted() }
    }

    pub(crate) fn context(&self) -> &Context {
        &self.store.context
    }

    /// Every node, beginning with [`NOTHING`] and [`ROOT`].
    pub(crate) fn ids(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (0..self.store.nodes.len() as u32).map(NodeId)
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.store.nodes[id]
    }

    pub(crate) fn span(&self, id: NodeId) -> Span {
        self.node(id).span()
    }

    /// What a tree calls a node. Words have no label, nor have the nodes that no tree shows.
    pub(crate) fn label(&self, id: NodeId) -> Option<&str> {
        match self.node(id).kind {
            Kind::Category(category) => self.context().label(category),
            _ => None,
        }
    }

    /// Whether a node's children take its place in a tree.
    pub(crate) fn is_spliced(&self, id: NodeId) -> bool {
        !self.node(id).is_leaf() && self.label(id).is_none()
    }

    /// Whether a constraint with this label, or with none, speaks of the node's category.
    pub(crate) fn is_called(&self, id: NodeId, label: Option<&str>) -> bool {
        matches!(self.node(id).kind, Kind::Category(one) if self.context().is_called(one, label))
    }

    /// The ways in which a node is built.
    #[inline]
    pub(crate) fn analyses(&self, id: NodeId) -> &[Backpointer] {
        self.store.analyses(id)
    }

    /// How many analyses there are below the root.
    pub(crate) fn analysis_count(&self) -> usize {
        self.store.backpointers.len() - self.analyses(ROOT).len()
    }

    /// The memory that it takes once it is counted and ranked.
    pub(crate) fn bytes(&self) -> usize {
        self.ids().len() * BYTES_PER_NODE + size_of_val(&self.store.backpointers[..])
    }

    fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.analyses(id).iter().flat_map(|analysis| [analysis.left, analysis.right])
    }

    /// For each node, whether some tree of the sentence has it.
    pub(crate) fn reached_from_root(&self) -> Vec<bool> {
        let children = |id| self.children(NodeId(id)).map(|child| child.0);
        crate::components::reachable(self.ids().len(), vec![ROOT.0], children)
    }

    /// The nodes, children before parents and cycles together.
    pub(crate) fn components(&self) -> &Components<NodeId> {
        self.store.components.get_or_init(|| {
            let children = |id| self.children(NodeId(id)).map(|child| child.0);
            Components::new(self.ids().len(), children).with_ids(NodeId)
        })
    }

    /// A cycle that makes the forest infinite, such as `S -> A -> S`.
    pub(crate) fn cycle(&self) -> Option<String> {
        let cycle = self.components().a_cycle(|id| self.children(id))?;
        let category = |id: NodeId| match self.node(id).kind {
            Kind::Category(category) => Some(self.context().name(category)),
            _ => None,
        };
        let names: Vec<&str> = cycle.iter().filter_map(|&id| category(id)).collect();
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
