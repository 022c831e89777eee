//! The nodes of a forest as a chart unfolds into one, and the analyses that need no chart.

use foldhash::HashMap;

use super::compile::{Compiled, Item, NO_ITEM, Production, UnitStep};
use crate::forest::{Backpointer, ForestBuilder, Kind, NOTHING, NodeId, ROOT};
use crate::tokenize::Sentence;

pub(super) struct Nodes<'p> {
    compiled: &'p Compiled,
    sentence: &'p Sentence,
    pub(super) forest: ForestBuilder,
    /// Each node's item; [`NO_ITEM`] for a word, the root and nothing.
    pub(super) items: Vec<Item>,
    /// The node of each of the sentence's matches, once it has one.
    leaves: Vec<NodeId>,
    empties: HashMap<(Item, u32), NodeId>,
}

impl<'p> Nodes<'p> {
    pub(super) fn new(compiled: &'p Compiled, sentence: &'p Sentence) -> Self {
        let forest = ForestBuilder::new(sentence.tokens().len());
        let (items, leaves) =
            (vec![NO_ITEM; ROOT.index() + 1], vec![NOTHING; sentence.matches.len()]);
        Self { compiled, sentence, forest, items, leaves, empties: HashMap::default() }
    }

    fn push(&mut self, item: Item, kind: Kind, start: u32, end: u32) -> NodeId {
        self.items.push(item);
        self.forest.add_node(kind, start, end)
    }

    fn leaf(&mut self, index: usize) -> NodeId {
        if self.leaves[index] == NOTHING {
            let found = &self.sentence.matches[index];
            let kind = Kind::Word { is_guessed: found.is_guessed };
            self.leaves[index] = self.push(NO_ITEM, kind, found.start, found.end);
        }
        self.leaves[index]
    }

    /// A node for an item that covers a span. The caller asks once for each.
    pub(super) fn create(&mut self, item: Item, start: u32, end: u32) -> NodeId {
        if let Some(kind) = self.compiled.node_kind(item) {
            return self.push(item, kind, start, end);
        }
        let is_it = |&index: &usize| {
            let found = &self.sentence.matches[index];
            found.end == end && self.compiled.word_item(found.word) == Some(item)
        };
        let index = self
            .sentence
            .matches_from(start)
            .find(is_it)
            .expect("a word is in a chart only by a match");
        self.leaf(index)
    }

    /// The node of a nullable item at a position; nothing for no item.
    pub(super) fn empty(&mut self, item: Item, position: u32) -> NodeId {
        if item == NO_ITEM {
            return NOTHING;
        }
        self.empties.get(&(item, position)).copied().unwrap_or_else(|| {
            let node = self.create(item, position, position);
            self.empties.insert((item, position), node);
            node
        })
    }

    pub(super) fn has_empties(&self) -> bool {
        !self.empties.is_empty()
    }

    pub(super) fn empty_analysis(&mut self, production: &Production, position: u32) -> Backpointer {
        let [left, right] =
            [production.left, production.right].map(|child| self.empty(child, position));
        Backpointer { rule: production.rule, split: position, left, right }
    }

    /// `child` is the node of the step's child over the span.
    pub(super) fn unit_analysis(
        &mut self,
        step: &UnitStep,
        child: NodeId,
        start: u32,
        end: u32,
    ) -> Backpointer {
        let rule = step.production.rule;
        if step.child_is_left {
            Backpointer { rule, split: end, left: child, right: self.empty(step.sibling(), end) }
        } else {
            Backpointer {
                rule,
                split: start,
                left: self.empty(step.sibling(), start),
                right: child,
            }
        }
    }

    /// Adds the analyses of a span as one word of the item's category.
    pub(super) fn add_lexical(
        &mut self,
        item: Item,
        start: u32,
        end: u32,
        analyses: &mut Vec<Backpointer>,
    ) {
        let sentence = self.sentence;
        for index in
            sentence.matches_from(start).filter(|&index| sentence.matches[index].end == end)
        {
            for entry in sentence
                .entries(&sentence.matches[index])
                .iter()
                .filter(|entry| entry.category.0 == item)
            {
                analyses.push(Backpointer {
                    rule: entry.rule,
                    split: start,
                    left: NOTHING,
                    right: self.leaf(index),
                });
            }
        }
    }
}
