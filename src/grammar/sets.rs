//! The categories that derive something: the empty string, or any sentence at all.

use super::{Category, Grammar, Symbol};
use crate::lists::Lists;

impl Grammar {
    /// For each category's index, whether it derives the empty string.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        if !self.rules().any(|rule| rule.rhs().is_empty() || rule.is_pattern()) {
            return vec![false; self.categories().len()];
        }
        self.deriving(false)
    }

    /// For each category's index, whether it derives any string of words.
    pub(crate) fn productive(&self) -> Vec<bool> {
        self.deriving(true)
    }

    /// Linear time: each rule counts down the categories that it still waits for.
    fn deriving(&self, words_allowed: bool) -> Vec<bool> {
        let plain = self.without_patterns();
        let uses = plain.rules().flat_map(|rule| {
            rule.rhs().iter().filter_map(move |symbol| Some((symbol.as_category()?.0, rule.id())))
        });
        let uses = Lists::new(plain.categories().len(), uses);
        let blocks = |symbol: &&Symbol| !words_allowed || symbol.as_category().is_some();
        let mut missing: Vec<usize> =
            plain.rules().map(|rule| rule.rhs().iter().filter(blocks).count()).collect();
        let mut found = vec![false; plain.categories().len()];
        let complete = plain.rules().filter(|rule| missing[rule.id().index()] == 0);
        let mut pending: Vec<Category> = complete.map(|rule| rule.lhs()).collect();
        while let Some(category) = pending.pop() {
            if std::mem::replace(&mut found[category.index()], true) {
                continue;
            }
            for &rule in uses.get(category.0) {
                missing[rule.index()] -= 1;
                if missing[rule.index()] == 0 {
                    pending.push(plain.rule(rule).lhs());
                }
            }
        }
        found.truncate(self.categories().len());
        found
    }
}
