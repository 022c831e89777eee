//! Putting a tree together.

use super::{Source, Stored, Tree, TreeNode};
use crate::grammar::{Category, RuleId};

/// Builds a [`Tree`] in the order of its brackets.
///
/// ```
/// let mut builder = chartwood::tree::TreeBuilder::new("S");
/// builder.open("N").leaf("snow").close();
/// builder.open("V").leaf("falls").close();
/// assert_eq!(builder.finish(None).to_string(), "(S (N snow) (V falls))");
/// ```
#[derive(Clone, Debug)]
pub struct TreeBuilder {
    tree: Tree,
    open: Vec<usize>,
    position: u32,
}

impl TreeBuilder {
    /// Starts a tree by opening its root.
    pub fn new(root_label: &str) -> Self {
        let mut builder = Self::without_root();
        builder.open(root_label);
        builder
    }

    /// The first constituent opened will be the root.
    pub(crate) fn without_root() -> Self {
        let tree = Tree { text: String::new(), nodes: Vec::new(), log_prob: None, features: None };
        Self { tree, open: Vec::new(), position: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.tree.bytes() + size_of_val(&self.open[..])
    }

    fn push(&mut self, text: &str, tokens: usize) -> &mut Stored {
        let start = self.position;
        self.position += tokens as u32;
        self.tree.text.push_str(text);
        self.tree.nodes.push_mut(Stored {
            text_end: self.tree.text.len(),
            next: self.tree.nodes.len() as u32 + 1,
            start,
            end: self.position,
            is_word: false,
            is_guessed: false,
            source: Source::default(),
        })
    }

    /// Opens a constituent, as the next child of the innermost open one.
    pub fn open(&mut self, label: &str) -> &mut Self {
        self.open_by_rule(label, None, None);
        self
    }

    pub(crate) fn open_by_rule(
        &mut self,
        label: &str,
        category: Option<Category>,
        rule: Option<RuleId>,
    ) {
        self.open.push(self.tree.nodes.len());
        self.push(label, 0).source = Source { category, rule };
    }

    /// Adds a word of one token.
    pub fn leaf(&mut self, word: &str) -> &mut Self {
        self.word(word, 1, false);
        self
    }

    /// Adds a word that covers so many tokens.
    pub(crate) fn word(&mut self, text: &str, tokens: usize, is_guessed: bool) {
        let word = self.push(text, tokens);
        (word.is_word, word.is_guessed) = (true, is_guessed);
    }

    /// Adds a copy of a node of another tree, with all that is below it.
    pub fn subtree(&mut self, top: TreeNode<'_>) -> &mut Self {
        let mut ends = Vec::new();
        for node in top.tree.nodes().take(top.stored().next as usize).skip(top.index) {
            if node.is_word() {
                self.word(node.label(), node.span().len(), node.is_guessed());
            } else {
                self.open_by_rule(node.label(), node.category(), node.rule());
                ends.push(node.stored().next as usize);
            }
            while ends.pop_if(|end| *end == node.index + 1).is_some() {
                self.close();
            }
        }
        self
    }

    /// Closes the innermost open constituent. The root stays open until [`Self::finish`].
    pub fn close(&mut self) -> &mut Self {
        if let Some(index) = self.open.pop_if(|index| *index > 0) {
            self.seal(index);
        }
        self
    }

    fn seal(&mut self, index: usize) {
        self.tree.nodes[index].next = self.tree.nodes.len() as u32;
        self.tree.nodes[index].end = self.position;
    }

    /// Closes whatever is open. `log_prob` is the tree's [`Tree::log_prob`].
    pub fn finish(mut self, log_prob: Option<f64>) -> Tree {
        while let Some(index) = self.open.pop() {
            self.seal(index);
        }
        Tree { log_prob, ..self.tree }
    }
}
