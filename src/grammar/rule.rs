//! One rule of a grammar.

use super::{Category, Grammar, PatternOp, RuleId, Symbol};

/// Where a rule was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    /// From [`GrammarBuilder::file`](super::GrammarBuilder::file).
    pub(crate) file: u32,
    /// Counted from 1; 0 where a program made the rule.
    pub(crate) line: u32,
}

#[derive(Clone, Debug)]
pub(super) struct StoredRule {
    pub(super) lhs: Category,
    pub(super) is_pattern: bool,
    pub(super) rhs_start: u32,
    pub(super) rhs_end: u32,
    pub(super) weight: f64,
    pub(super) origin: Origin,
}

impl StoredRule {
    pub(super) fn rhs<'a>(&self, right_sides: &'a [Symbol]) -> &'a [Symbol] {
        &right_sides[self.rhs_start as usize..self.rhs_end as usize]
    }
}

/// A rule, borrowed from its grammar. It displays as `NP -> D N`, without its weight.
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    pub(super) grammar: &'g Grammar,
    id: RuleId,
    stored: &'g StoredRule,
}

impl<'g> Rule<'g> {
    pub(super) fn new(grammar: &'g Grammar, id: RuleId) -> Self {
        Self { grammar, id, stored: &grammar.0.rules[id.index()] }
    }

    /// The rule's id.
    pub fn id(self) -> RuleId {
        self.id
    }

    /// The left side.
    pub fn lhs(self) -> Category {
        self.stored.lhs
    }

    /// The right side. For a [pattern](Self::is_pattern), the symbols that it mentions.
    pub fn rhs(self) -> &'g [Symbol] {
        self.stored.rhs(&self.grammar.0.right_sides)
    }

    /// Whether the right side has optional, repeated or alternative parts, as `(D) Adj* N` does.
    pub fn is_pattern(self) -> bool {
        self.stored.is_pattern
    }

    pub(crate) fn pattern(self) -> Option<&'g [PatternOp]> {
        self.grammar.0.patterns.get(&self.id).map(Vec::as_slice)
    }

    /// The weight: 1 where none was written.
    pub fn weight(self) -> f64 {
        self.stored.weight
    }

    /// The file and line where the rule was written, unless a program made it.
    pub fn origin(self) -> Option<(&'g str, usize)> {
        let Origin { file, line } = self.stored.origin;
        (line > 0).then(|| (self.grammar.0.files.get(file), line as usize))
    }
}

impl std::fmt::Debug for Rule<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, formatter)
    }
}
