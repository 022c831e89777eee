//! A treebank's trees without traces and function tags, in one flat list.

use crate::grammar::{Names, canonical_word, nfc};
use crate::tree::{Tree, TreeNode};
use crate::treebank::labels::{EMPTY_ELEMENT, tagged_word, without_function_tags, without_indices};

/// The tag given to a word that stands directly in a phrase. Trees do not show it.
pub(super) const UNTAGGED: &str = "";

/// What a grammar file calls a tag.
pub(super) fn tag_name(label: &str) -> &str {
    if label == UNTAGGED { "@untagged" } else { label }
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) label: u32,
    /// The word, if this is a tag.
    pub(super) word: Option<u32>,
    pub(super) parent: Option<u32>,
    pub(super) next_sibling: Option<u32>,
}

#[derive(Default)]
pub(super) struct Sample {
    pub(super) labels: Names,
    pub(super) words: Names,
    /// In preorder, so a phrase's first child follows it.
    pub(super) nodes: Vec<Node>,
    pub(super) trees: usize,
}

impl Sample {
    pub(super) fn new(trees: &[Tree], function_tags: bool) -> Self {
        let mut sample = Self::default();
        trees.iter().for_each(|tree| sample.add(tree, function_tags));
        sample
    }

    fn add(&mut self, tree: &Tree, function_tags: bool) {
        let mut has_words = vec![false; tree.nodes().len()];
        for node in tree.nodes().rev() {
            has_words[node.index()] = node.is_word()
                || (node.label() != EMPTY_ELEMENT && node.children().any(|c| has_words[c.index()]));
        }
        if !has_words[0] {
            return;
        }
        self.trees += 1;
        // Each open phrase: its index, its remaining children, and the latest one added.
        let root = self.push(tree.root(), None, function_tags);
        let mut open = vec![(root, tree.root().children(), None::<u32>)];
        while let Some((parent, children, latest)) = open.last_mut() {
            let is_phrase = self.nodes[*parent as usize].word.is_none();
            let Some(child) = children.find(|child| is_phrase && has_words[child.index()]) else {
                open.pop();
                continue;
            };
            let index = self.push(child, Some(*parent), function_tags);
            if let Some(before) = latest.replace(index) {
                self.nodes[before as usize].next_sibling = Some(index);
            }
            open.push((index, child.children(), None));
        }
    }

    fn push(&mut self, node: TreeNode<'_>, parent: Option<u32>, function_tags: bool) -> u32 {
        let (label, word) = match tagged_word(node) {
            _ if node.is_word() => (UNTAGGED, Some(node.label())),
            Some(word) => (node.label(), Some(word)),
            None if function_tags => (without_indices(node.label()), None),
            None => (without_function_tags(node.label()), None),
        };
        // A parser's tree may have spaces where a file's cannot.
        let label = self.labels.intern(&nfc(label).replace(char::is_whitespace, "_"));
        let word = word.map(|word| self.words.intern(&canonical_word(word)));
        self.nodes.push(Node { label, word, parent, next_sibling: None });
        self.nodes.len() as u32 - 1
    }

    /// The children of a phrase, left to right.
    pub(super) fn children(&self, phrase: usize) -> impl Iterator<Item = usize> {
        let next = |&child: &usize| self.nodes[child].next_sibling.map(|next| next as usize);
        std::iter::successors(Some(phrase + 1), next)
    }

    /// The labels above a node, innermost first.
    pub(super) fn ancestors(&self, node: usize) -> impl Iterator<Item = u32> {
        let above = |node: &Node| node.parent.map(|parent| self.nodes[parent as usize]);
        std::iter::successors(above(&self.nodes[node]), above).map(|node| node.label)
    }
}
