//! Frequency tables of matches.

use foldhash::HashMap;

use super::found::{Match, words_around};
use crate::sorting::Order;
use crate::tree::TreeNode;

/// What matches are told apart by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// The node's words, in small letters.
    Words,
    /// Its label.
    Label,
    /// Its label and those of its children: `NP -> DT NN`.
    Rule,
}

impl Key {
    /// The key's value for a node of a match.
    pub fn of(self, found: &Match<'_>, node: TreeNode<'_>) -> String {
        match self {
            Self::Words => words_around(found.tree, node)[1].to_lowercase(),
            Self::Rule if !node.is_word() => node
                .children()
                .fold(format!("{} ->", node.label()), |rule, child| rule + " " + child.label()),
            Self::Label | Self::Rule => node.label().to_owned(),
        }
    }
}

/// How often each value occurs.
#[derive(Clone, Debug, Default)]
pub struct Tally(HashMap<String, (u64, f64)>);

impl Tally {
    /// Counts a match under a value, with its [share](Match::share).
    pub fn add(&mut self, value: String, share: f64) {
        let (count, expected) = self.0.entry(value).or_default();
        *count += 1;
        *expected += share;
    }

    /// Each value with its count and its expected count, which is the sum of its shares. The
    /// commonest comes first.
    pub fn rows(&self) -> Vec<(&str, u64, f64)> {
        let mut rows: Vec<_> = self
            .0
            .iter()
            .map(|(value, &(count, expected))| (value.as_str(), count, expected))
            .collect();
        rows.order_by(|a, b| b.2.total_cmp(&a.2).then(a.0.cmp(b.0)));
        rows
    }
}
