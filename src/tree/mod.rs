//! Parse trees.

pub(crate) mod brackets;
mod builder;

use std::fmt;
use std::ops::Range;

pub use brackets::{BracketError, BracketMistake};
pub use builder::TreeBuilder;
use serde::ser::SerializeMap;

use crate::features::{Features, Meaning, TreeFeatures};
use crate::grammar::{Category, RuleId};

/// Stands for white space inside a word, where a plain space would end it.
const NO_BREAK_SPACE: char = '\u{a0}';

/// One reading of a sentence. It displays in brackets: `(S (N snow) (V falls))`.
///
/// The nodes lie in one flat list, so a tree of any depth can be walked, printed and dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    text: String,
    /// In preorder.
    nodes: Vec<Stored>,
    log_prob: Option<f64>,
    features: Option<Box<TreeFeatures>>,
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
    source: Source,
}

/// Where in a grammar a constituent comes from. Trees are equal whatever their sources, so a tree
/// equals itself when it is read back without its grammar.
#[derive(Clone, Copy, Debug, Default)]
struct Source {
    category: Option<Category>,
    rule: Option<RuleId>,
}

impl PartialEq for Source {
    fn eq(&self, _: &Self) -> bool {
        true
    }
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

    /// The root's `SEM` or `sem` value, beta-reduced, where a feature grammar gives it one.
    pub fn meaning(&self) -> Option<Meaning> {
        self.root().features()?.meaning()
    }

    pub(crate) fn feature_rules(&self) -> Option<&TreeFeatures> {
        self.features.as_deref()
    }

    pub(crate) fn set_feature_rules(&mut self, features: TreeFeatures) {
        self.features = Some(Box::new(features));
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let features = self.features.as_ref().map_or(0, |features| features.bytes());
        size_of::<Self>() + self.text.len() + size_of_val(&self.nodes[..]) + features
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

    /// The constituent's category, in the grammar that parsed it.
    pub fn category(self) -> Option<Category> {
        self.stored().source.category
    }

    /// The rule that built the constituent, in the grammar that parsed it. The category of a
    /// guessed or tagged word has none.
    pub fn rule(self) -> Option<RuleId> {
        self.stored().source.rule
    }

    /// The constituent's features, where a feature grammar parsed it. Those of the whole tree are
    /// computed on the first call.
    pub fn features(self) -> Option<Features<'t>> {
        self.tree.feature_rules()?.get(self.index)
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
                    // A space would end the label or word for any reader of brackets.
                    space if space.is_whitespace() => {
                        text.push(if node.is_word() { NO_BREAK_SPACE } else { '_' });
                    }
                    _ => text.push(character),
                }
            }
            while open.pop_if(|next| *next == index + 1).is_some() {
                // NLTK reads `\)` as a part of the word.
                text.push_str(if text.ends_with('\\') { " )" } else { ")" });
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

/// As `{"bracket": "(S ...)", "log_prob": -1.386}`, the latter where there are weights. Under a
/// feature grammar it also has `features`, for each constituent in preorder, and perhaps `sem`.
impl serde::Serialize for Tree {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("bracket", &format_args!("{self}"))?;
        if let Some(log_prob) = &self.log_prob {
            fields.serialize_entry("log_prob", log_prob)?;
        }
        if self.features.is_some() {
            let features: Vec<Features> = self.nodes().filter_map(TreeNode::features).collect();
            fields.serialize_entry("features", &features)?;
        }
        if let Some(Meaning { text, warning }) = self.meaning() {
            fields.serialize_entry("sem", &text)?;
            warning
                .iter()
                .try_for_each(|warning| fields.serialize_entry("sem_warning", warning))?;
        }
        fields.end()
    }
}
