//! A pattern, as its parser leaves it.

use super::description::Description;
use super::relation::Relation;

/// A node of the pattern, with all that is asked of it: `NP=head < DT !< JJ`.
#[derive(Clone, Debug)]
pub(super) struct Node {
    /// Its number among the pattern's nodes.
    pub(super) id: usize,
    pub(super) test: Test,
    /// The names that it is given, as indices of the pattern's variables.
    pub(super) names: Vec<usize>,
    pub(super) conditions: Vec<Condition>,
}

/// What is asked of a tree's node by itself.
#[derive(Clone, Debug)]
pub(super) enum Test {
    Label(Description),
    /// `=name`: it is the node with this name.
    SameNode(usize),
    /// `~name`: it has that node's label, or with `@` its basic category.
    SameLabel {
        variable: usize,
        is_basic: bool,
        is_negated: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    /// It stands in this relation to some node that matches.
    Related(Relation, Box<Node>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// Always true. It gives names, where it can.
    Optional(Box<Condition>),
}

/// A named node, or a variable that groups of regular expressions share.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) is_node: bool,
    /// Whether the pattern refers back to it, so that its value matters.
    pub(super) is_shared: bool,
}
