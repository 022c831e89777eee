//! Making one forest from another. Narrowing, pruning and trimming are all this one walk.

use std::hash::Hash;
use std::sync::Arc;

use indexmap::IndexSet;

use super::{BYTES_PER_NODE, Backpointer, Forest, ForestBuilder, NOTHING, NodeId, ROOT};
use crate::lists::Lists;
use crate::watch;

/// The nodes of a copy. Each is a node of the original in some state, and gets the next free id
/// when it is first asked for.
pub(super) struct Copies<State>(IndexSet<(NodeId, State), foldhash::fast::RandomState>);

impl<State: Copy + Default + Eq + Hash> Copies<State> {
    /// The analysis, with its children in these states.
    pub(super) fn of(&mut self, analysis: &Backpointer, [left, right]: [State; 2]) -> Backpointer {
        let [left, right] = [(analysis.left, left), (analysis.right, right)]
            .map(|copy| NodeId(self.0.insert_full(copy).0 as u32));
        Backpointer { left, right, ..*analysis }
    }
}

impl Forest {
    /// Copies the forest from the root down. `analyse` lists the analyses of a node in a state.
    /// A leaf must have the default state.
    pub(super) fn copy<State: Copy + Default + Eq + Hash>(
        &self,
        root: State,
        mut analyse: impl FnMut(NodeId, State, &mut Copies<State>, &mut Vec<Backpointer>),
    ) -> Self {
        let mut copies = Copies([(NOTHING, State::default()), (ROOT, root)].into_iter().collect());
        let mut builder = ForestBuilder::new(self.tokens().len());
        let (mut analyses, mut bytes) = (Vec::new(), 0);
        for index in ROOT.index().. {
            let Some(&(id, state)) = copies.0.get_index(index) else { break };
            let node = self.node(id);
            let copy = match index == ROOT.index() {
                true => ROOT,
                false => builder.add_node(node.kind, node.start, node.end),
            };
            analyses.clear();
            analyse(id, state, &mut copies, &mut analyses);
            builder.set_analyses(copy, &analyses);
            bytes += BYTES_PER_NODE + size_of_val(&analyses[..]);
            watch::step("narrowing the forest", index, copies.0.len());
            watch::require_room("the narrowed forest", bytes);
        }
        self.weighted_alike(builder.finish(Arc::clone(&self.store.context)))
    }

    /// Without the nodes that have no tree, or that the root does not reach.
    pub(crate) fn trimmed(&self) -> Self {
        let has_tree = self.has_tree(|id| self.analyses(id).iter());
        self.copy((), |id, (), copies, kept| {
            let complete = |one: &&Backpointer| one.children().all(|child| has_tree[child]);
            kept.extend(
                self.analyses(id).iter().filter(complete).map(|one| copies.of(one, [(); 2])),
            );
        })
    }

    /// From the leaves up: a node has a tree if both children of one of its analyses have.
    pub(super) fn has_tree<'f, I: Iterator<Item = &'f Backpointer> + Clone>(
        &self,
        analyses: impl Fn(NodeId) -> I,
    ) -> Vec<bool> {
        watch::require_room("the narrowed forest", 2 * self.bytes());
        let uses = self.ids().flat_map(|parent| {
            analyses(parent).flat_map(move |one| {
                [(one.left.0, (parent, one.right)), (one.right.0, (parent, one.left))]
            })
        });
        let uses = Lists::new(self.ids().len(), uses);
        let mut has_tree: Vec<bool> = self.ids().map(|id| self.node(id).is_leaf()).collect();
        let mut pending: Vec<NodeId> = self.ids().filter(|&id| has_tree[id]).collect();
        while let Some(child) = pending.pop() {
            watch::checkpoint();
            for &(parent, sibling) in uses.get(child.0) {
                if has_tree[sibling] && !std::mem::replace(&mut has_tree[parent], true) {
                    pending.push(parent);
                }
            }
        }
        has_tree
    }
}
