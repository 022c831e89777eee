//! Parse trees.

use std::fmt;
use std::ops::Range;

use serde::ser::SerializeMap;

/// One reading of a sentence. It displays in brackets: `(S (N snow) (V falls))`.
///
/// The nodes lie in one flat list, so a tree of any depth can be walked, printed and dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    text: String,
    /// In preorder.
    nodes: Vec<Stored>,
    log_prob: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stored {
    text_end: usize,
    /// The index after the node's last descendant.
    next: u32,
    start: u32,
    end: u32,
    is_word: bool,
    is_guessed: bool,
}

impl Tree {
    /// The top constituent.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: self, index: 0 }
    }

    /// Every constituent and word, parents before children and left to right.
    pub fn nodes(
        &self,
    ) -> impl ExactSizeIterator<Item = TreeNode<'_>> + DoubleEndedIterator + Clone {
        (0..self.nodes.len()).map(|index| TreeNode { tree: self, index })
    }

    /// The words, left to right.
    pub fn leaves(&self) -> impl Iterator<Item = TreeNode<'_>> + Clone {
        self.nodes().filter(|node| node.is_word())
    }

    /// The natural logarithm of the tree's probability, where the grammar has weights.
    pub fn log_prob(&self) -> Option<f64> {
        self.log_prob
    }

    pub(crate) fn log_prob_mut(&mut self) -> Option<&mut f64> {
        self.log_prob.as_mut()
    }
}

/// A constituent or a word in a [`Tree`]. It displays in brackets.
#[derive(Clone, Copy, Debug)]
pub struct TreeNode<'t> {
    tree: &'t Tree,
    index: usize,
}

impl<'t> TreeNode<'t> {
    fn stored(self) -> &'t Stored {
        &self.tree.nodes[self.index]
    }

    /// The node's position in [`Tree::nodes`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The category's label, or the word as typed.
    pub fn label(self) -> &'t str {
        let start = self.index.checked_sub(1).map_or(0, |before| self.tree.nodes[before].text_end);
        &self.tree.text[start..self.stored().text_end]
    }

    /// Whether this is a word. A constituent without children is not.
    pub fn is_word(self) -> bool {
        self.stored().is_word
    }

    /// Whether this is a word that the grammar does not know, whose category was guessed.
    pub fn is_guessed(self) -> bool {
        self.stored().is_guessed
    }

    /// The tokens that the node covers.
    pub fn span(self) -> Range<usize> {
        self.stored().start as usize..self.stored().end as usize
    }

    /// The children, left to right.
    pub fn children(self) -> impl Iterator<Item = TreeNode<'t>> + Clone {
        let end = self.stored().next as usize;
        let within = move |index: usize| (index < end).then_some(Self { tree: self.tree, index });
        std::iter::successors(within(self.index + 1), move |child| {
            within(child.stored().next as usize)
        })
    }
}

impl fmt::Display for TreeNode<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        let mut open: Vec<usize> = Vec::new();
        for index in self.index..self.stored().next as usize {
            let node = TreeNode { tree: self.tree, index };
            if index > self.index {
                text.push(' ');
            }
            if !node.is_word() {
                text.push('(');
                open.push(node.stored().next as usize);
            }
            for character in node.label().chars() {
                match character {
                    '(' => text.push_str("-LRB-"),
                    ')' => text.push_str("-RRB-"),
                    // A space would end the label for any reader of brackets.
                    ' ' if !node.is_word() => text.push('_'),
                    _ => text.push(character),
                }
            }
            while open.pop_if(|next| *next == index + 1).is_some() {
                text.push(')');
            }
        }
        formatter.write_str(&text)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(formatter)
    }
}

/// As `{"bracket": "(S ...)", "log_prob": -1.386}`, the latter where there are weights.
impl serde::Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("bracket", &format_args!("{self}"))?;
        if let Some(log_prob) = &self.log_prob {
            fields.serialize_entry("log_prob", log_prob)?;
        }
        fields.end()
    }
}

/// Builds a [`Tree`] in the order of its brackets.
#[derive(Debug)]
pub(crate) struct TreeBuilder {
    tree: Tree,
    open: Vec<usize>,
    position: u32,
}

impl TreeBuilder {
    /// Starts a tree by opening its root.
    pub(crate) fn new(root_label: &str) -> Self {
        let tree = Tree { text: String::new(), nodes: Vec::new(), log_prob: None };
        let mut builder = Self { tree, open: Vec::new(), position: 0 };
        builder.open(root_label);
        builder
    }

    fn push(&mut self, text: &str, tokens: usize, is_word: bool, is_guessed: bool) {
        let start = self.position;
        self.position += tokens as u32;
        self.tree.text.push_str(text);
        let (text_end, next) = (self.tree.text.len(), self.tree.nodes.len() as u32 + 1);
        self.tree.nodes.push(Stored {
            text_end,
            next,
            start,
            end: self.position,
            is_word,
            is_guessed,
        });
    }

    pub(crate) fn open(&mut self, label: &str) {
        self.open.push(self.tree.nodes.len());
        self.push(label, 0, false, false);
    }

    /// Adds a word that covers so many tokens.
    pub(crate) fn word(&mut self, text: &str, tokens: usize, is_guessed: bool) {
        self.push(text, tokens, true, is_guessed);
    }

    /// Closes the innermost open constituent. The root stays open until [`Self::finish`].
    pub(crate) fn close(&mut self) {
        if let Some(index) = self.open.pop_if(|index| *index > 0) {
            self.seal(index);
        }
    }

    fn seal(&mut self, index: usize) {
        self.tree.nodes[index].next = self.tree.nodes.len() as u32;
        self.tree.nodes[index].end = self.position;
    }

    /// Closes whatever is open.
    pub(crate) fn finish(mut self, log_prob: Option<f64>) -> Tree {
        while let Some(index) = self.open.pop() {
            self.seal(index);
        }
        Tree { log_prob, ..self.tree }
    }
}
