//! Whether features unify along a tree whose categories the rules do give.
//!
//! The parser has unified all that can be, so this looks for the tree in its table's forest.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::Forest;
use crate::forest::{NOTHING, NodeId, ROOT};
use crate::watch::checkpoint;

pub(super) struct Unified<'f> {
    forest: &'f Forest,
    by_place: HashMap<(&'f str, Range<usize>), Vec<NodeId>>,
}

impl<'f> Unified<'f> {
    /// The forest must have the constituents that are in no tree of the sentence, too.
    pub(super) fn new(forest: &'f Forest) -> Self {
        let mut by_place: HashMap<_, Vec<NodeId>> = HashMap::default();
        for id in forest.ids() {
            let (start, end) = forest.span(id);
            let place = forest.label(id).map(|label| (label, start as usize..end as usize));
            place.into_iter().for_each(|place| by_place.entry(place).or_default().push(id));
        }
        Self { forest, by_place }
    }

    /// The nodes with a label over some tokens, whatever their features and children.
    pub(super) fn called(&self, label: &'f str, tokens: Range<usize>) -> Vec<NodeId> {
        self.by_place.get(&(label, tokens)).cloned().unwrap_or_default()
    }

    /// Whether a node can be built from one node of each of these lists, in order, and words.
    pub(super) fn is_built_from(&self, parent: NodeId, phrases: &[&[NodeId]]) -> bool {
        // Each has what is left of a rule, and how many of the phrases that must have.
        let (mut pending, mut seen) = (vec![(parent, phrases.len())], HashSet::default());
        let take = |child: NodeId, wanted: usize| match self.forest.node(child).is_leaf() {
            true => Some(wanted),
            false => wanted.checked_sub(1).filter(|&last| phrases[last].contains(&child)),
        };
        while let Some((id, wanted)) = pending.pop() {
            checkpoint();
            for analysis in self.forest.analyses(id) {
                let Some(wanted) = take(analysis.right, wanted) else { continue };
                if analysis.left != NOTHING && self.forest.is_spliced(analysis.left) {
                    let rest = (analysis.left, wanted);
                    pending.extend(seen.insert(rest).then_some(rest));
                } else if take(analysis.left, wanted) == Some(0) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the start symbol's features allow one of these nodes as the root.
    pub(super) fn has_root(&self, nodes: &[NodeId]) -> bool {
        self.forest.analyses(ROOT).iter().any(|top| nodes.contains(&top.right))
    }
}
