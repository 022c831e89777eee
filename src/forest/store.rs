//! How a forest is stored: nodes, and for each its backpointers.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use super::count::Tally;
use super::{Context, Forest};
use crate::components::Components;
use crate::grammar::Category;

/// A node of one forest. It indexes a `Vec` or slice that has a value for each node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

/// The node that stands for a missing child. It has one tree, of weight 1, so that no pass over
/// the forest needs to ask how many children a backpointer has.
pub(crate) const NOTHING: NodeId = NodeId(0);
/// The node above the start symbols, with a backpointer for each that covers the sentence.
pub(crate) const ROOT: NodeId = NodeId(1);
/// The rule of a backpointer that completes none: one of the root, or of a partial node.
pub(crate) const NO_RULE: u32 = u32::MAX;

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

macro_rules! indexed_by_node {
    ($($container:ty),*) => {$(
        impl<T> Index<NodeId> for $container {
            type Output = T;

            fn index(&self, id: NodeId) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<NodeId> for $container {
            fn index_mut(&mut self, id: NodeId) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}
indexed_by_node!([T], Vec<T>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Nothing,
    Root,
    Category(Category),
    /// The first children of a longer rule. A pattern's belong to one category.
    Partial(Option<Category>),
    Word {
        is_guessed: bool,
    },
}

/// The positions before a node's first token and after its last.
pub(crate) type Span = (u32, u32);

/// A symbol over a span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The range of its backpointers.
    first: u32,
    last: u32,
}

impl Node {
    pub(crate) fn span(&self) -> Span {
        (self.start, self.end)
    }

    pub(crate) fn is_leaf(&self) -> bool {
        matches!(self.kind, Kind::Nothing | Kind::Word { .. })
    }
}

/// One way to build a node: `left` covers its tokens before `split`, and `right` the rest. A unit
/// rule has only a right child, and an empty rule none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Backpointer {
    /// As the forest's [`Context`] numbers its rules.
    pub(crate) rule: u32,
    pub(crate) split: u32,
    pub(crate) left: NodeId,
    pub(crate) right: NodeId,
}

impl Backpointer {
    /// The analysis of [`ROOT`] as a start symbol.
    pub(crate) fn from_root(start: NodeId) -> Self {
        Self { rule: NO_RULE, split: 0, left: NOTHING, right: start }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        [self.left, self.right].into_iter().filter(|&child| child != NOTHING)
    }
}

/// All of a forest that does not depend on whether its weights count.
#[derive(Debug)]
pub(super) struct Store {
    pub(super) context: Arc<Context>,
    /// [`NOTHING`], [`ROOT`], and then the rest. Every node but an empty root has a tree.
    pub(super) nodes: Vec<Node>,
    pub(super) backpointers: Vec<Backpointer>,
    pub(super) components: OnceLock<Components<NodeId>>,
    pub(super) counts: OnceLock<Vec<Tally>>,
}

impl Store {
    #[inline]
    pub(super) fn analyses(&self, id: NodeId) -> &[Backpointer] {
        let Node { first, last, .. } = self.nodes[id];
        &self.backpointers[first as usize..last as usize]
    }
}

/// Puts a [`Forest`] together. Every way of parsing ends here.
#[derive(Debug)]
pub(crate) struct ForestBuilder {
    nodes: Vec<Node>,
    backpointers: Vec<Backpointer>,
}

impl ForestBuilder {
    /// A builder with [`NOTHING`] and [`ROOT`], for a sentence of so many tokens.
    pub(crate) fn new(tokens: usize) -> Self {
        let mut builder = Self { nodes: Vec::new(), backpointers: Vec::new() };
        builder.add_node(Kind::Nothing, 0, 0);
        builder.add_node(Kind::Root, 0, tokens as u32);
        builder
    }

    /// A new node, without analyses.
    pub(crate) fn add_node(&mut self, kind: Kind, start: u32, end: u32) -> NodeId {
        self.nodes.push(Node { kind, start, end, first: 0, last: 0 });
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn node(&self, id: NodeId) -> Node {
        self.nodes[id]
    }

    /// The node that was added after this one.
    pub(crate) fn after(&self, id: NodeId) -> Option<NodeId> {
        (id.index() + 1 < self.nodes.len()).then_some(NodeId(id.0 + 1))
    }

    /// Gives a node all its analyses, in the order in which trees are numbered. Nodes may get
    /// theirs in any order, and before their children do.
    pub(crate) fn set_analyses(&mut self, id: NodeId, analyses: &[Backpointer]) {
        self.nodes[id].first = self.backpointers.len() as u32;
        self.backpointers.extend_from_slice(analyses);
        self.nodes[id].last = self.backpointers.len() as u32;
    }

    /// The forest. If some node may have no tree, or be in none, it must then be
    /// [trimmed](Forest::trimmed).
    pub(crate) fn finish(self, context: impl Into<Arc<Context>>) -> Forest {
        let Self { nodes, backpointers } = self;
        let (components, counts) = Default::default();
        Forest::new(Store { context: context.into(), nodes, backpointers, components, counts })
    }
}
