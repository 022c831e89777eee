//! What a grammar says of a tree.

use std::fmt;

use serde::Serialize;

use crate::escape::visible;

/// What a grammar says of a tree. It displays as a verdict, and a paragraph for each fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeCheck {
    /// Whether the tree is one of the grammar's.
    pub is_allowed: bool,
    /// The first 20 faults, children before parents. Each node is judged as if its children were
    /// right, so one slip is one fault.
    pub faults: Vec<TreeFault>,
}

/// A node that the grammar does not give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeFault {
    /// The node's [index](crate::tree::TreeNode::index).
    pub node: usize,
    /// Its label, as written.
    pub label: String,
    /// The position before its first word.
    pub start: usize,
    /// The position after its last word.
    pub end: usize,
    /// What kind of fault it is.
    pub kind: TreeFaultKind,
    /// What is wrong, as a sentence.
    pub message: String,
    /// What the grammar has instead, as sentences.
    pub hints: Vec<String>,
}

/// The kinds of [`TreeFault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TreeFaultKind {
    /// The grammar has no category with the node's label.
    UnknownCategory,
    /// The grammar does not know a word under the node.
    UnknownWord,
    /// No rule has the node as its left side and its children as the right.
    NoRule,
    /// The node is a triangle, and its category does not derive the words.
    NotDerived,
    /// A rule has these categories, but their features do not unify with it.
    Clash,
    /// The root is no start symbol.
    NotAStart,
}

impl fmt::Display for TreeCheck {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = if self.is_allowed { "allows" } else { "does not allow" };
        writeln!(out, "The grammar {verb} this tree.")?;
        for TreeFault { label, start, end, message, hints, .. } in &self.faults {
            writeln!(out, "{} at {start}-{end}: {message}", visible(label))?;
            hints.iter().try_for_each(|hint| writeln!(out, "  {hint}"))?;
        }
        Ok(())
    }
}
