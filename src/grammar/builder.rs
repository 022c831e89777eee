//! Putting a grammar together.

use std::sync::Arc;

use super::ids::IdTable;
use super::rule::StoredRule;
use super::{
    Category, Grammar, Origin, Parts, PatternOp, RuleId, Symbol, Word, canonical_word, nfc,
};
use crate::features::ShapeId;

/// Why a [`GrammarBuilder`] could not finish.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// There is no rule to take a start symbol from, and none was named.
    #[error("the grammar has no rules")]
    Empty,
    /// A weight is negative, infinite or not a number.
    #[error("a rule for {category} has the weight {weight}; a weight is a number from 0 up")]
    #[non_exhaustive]
    BadWeight {
        /// The rule.
        rule: RuleId,
        /// Its left side.
        category: String,
        /// Its weight.
        weight: f64,
    },
    /// The optional and repeated parts of a category's rules overlap in too many ways.
    #[error(
        "the optional and repeated parts in the rules for {category} overlap in too many ways; \
         give a part of them a category of its own"
    )]
    #[non_exhaustive]
    PatternTooComplex {
        /// The category's first pattern rule.
        rule: RuleId,
        /// The category.
        category: String,
    },
}

/// Builds a [`Grammar`] rule by rule.
///
/// ```
/// use chartwood::grammar::GrammarBuilder;
///
/// let mut builder = GrammarBuilder::new();
/// let (s, a) = (builder.category("S"), builder.word("a"));
/// builder.rule(s, &[s.into(), s.into()], None);
/// builder.rule(s, &[a.into()], None);
/// assert_eq!(builder.build()?.rules().len(), 2);
/// # Ok::<(), chartwood::grammar::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    parts: Parts,
    rule_ids: IdTable,
    /// For each rule up to the last that has features, its shape.
    shapes: Vec<Option<ShapeId>>,
}

impl GrammarBuilder {
    /// A builder without symbols or rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder that has a grammar's symbols, under the same ids and labels, and nothing else.
    pub(crate) fn with_symbols_of(grammar: &Grammar) -> Self {
        let Parts { categories, words, labels, .. } = &*grammar.0;
        let (categories, words, labels) = (categories.clone(), words.clone(), labels.clone());
        Self { parts: Parts { categories, words, labels, ..Parts::default() }, ..Self::default() }
    }

    /// The category with this name, added if it is new.
    pub fn category(&mut self, name: &str) -> Category {
        Category(self.parts.categories.intern(&nfc(name)))
    }

    /// A new category `stem_N`, where N is the first free number after `number`, and becomes it.
    pub(crate) fn numbered_category(&mut self, stem: &str, number: &mut usize) -> Category {
        loop {
            *number += 1;
            let name = format!("{stem}_{number}");
            if self.find_category(&name).is_none() {
                return self.category(&name);
            }
        }
    }

    /// The word with this spelling, added if it is new.
    pub fn word(&mut self, text: &str) -> Word {
        Word(self.parts.words.intern(&canonical_word(text)))
    }

    pub(crate) fn name(&self, category: Category) -> &str {
        self.parts.categories.get(category.0)
    }

    pub(crate) fn find_category(&self, name: &str) -> Option<Category> {
        self.parts.categories.find(&nfc(name)).map(Category)
    }

    /// The id by which an [`Origin`] names a file.
    pub(crate) fn file(&mut self, name: &str) -> u32 {
        self.parts.files.intern(name)
    }

    /// Adds a start symbol. Without one, the first rule's left side is the start.
    pub fn start(&mut self, category: Category) {
        if !self.parts.starts.contains(&category) {
            self.parts.starts.push(category);
        }
    }

    /// Makes trees show a category under another name or, with `None`, splice it out.
    pub(crate) fn label(&mut self, category: Category, label: Option<&str>) {
        self.parts.labels.insert(category, label.map(Box::from));
    }

    /// Adds a rule over this builder's symbols. If it is there already, the first one stays.
    pub fn rule(&mut self, lhs: Category, rhs: &[Symbol], weight: Option<f64>) -> RuleId {
        self.rule_at(lhs, rhs, weight, Origin::default()).unwrap_or_else(|first| first)
    }

    /// Adds a rule. The error is the id of an equal rule, which stays as it is.
    pub(crate) fn rule_at(
        &mut self,
        lhs: Category,
        rhs: &[Symbol],
        weight: Option<f64>,
        origin: Origin,
    ) -> Result<RuleId, RuleId> {
        self.add(lhs, rhs, (None, None), weight, origin)
    }

    /// As [`Self::rule_at`], for a rule with features. It equals only one of the same shape.
    pub(crate) fn shaped_at(
        &mut self,
        (lhs, rhs, shape): (Category, &[Symbol], ShapeId),
        weight: Option<f64>,
        origin: Origin,
    ) -> Result<RuleId, RuleId> {
        let id = self.add(lhs, rhs, (None, Some(shape)), weight, origin)?;
        self.shapes.resize(id.index(), None);
        self.shapes.push(Some(shape));
        Ok(id)
    }

    pub(crate) fn shapes(&self) -> &[Option<ShapeId>] {
        &self.shapes
    }

    /// As [`Self::rule_at`], for a pattern in postfix order. Every sequence that the pattern
    /// matches has the rule's weight.
    pub(crate) fn pattern_at(
        &mut self,
        lhs: Category,
        pattern: &[PatternOp],
        weight: Option<f64>,
        origin: Origin,
    ) -> Result<RuleId, RuleId> {
        let mentioned: Vec<Symbol> = pattern.iter().filter_map(|op| op.symbol()).collect();
        let is_plain = pattern.iter().all(|op| {
            matches!(op, PatternOp::Symbol(_) | PatternOp::Sequence(_) | PatternOp::Choice(1))
        });
        self.add(lhs, &mentioned, ((!is_plain).then_some(pattern), None), weight, origin)
    }

    fn add(
        &mut self,
        lhs: Category,
        rhs: &[Symbol],
        (pattern, shape): (Option<&[PatternOp]>, Option<ShapeId>),
        weight: Option<f64>,
        origin: Origin,
    ) -> Result<RuleId, RuleId> {
        let Self { parts, rule_ids, shapes } = self;
        let hash = rule_ids.hash((lhs, rhs, pattern, shape));
        let is_equal = |id: u32| {
            let rule = &parts.rules[id as usize];
            rule.lhs == lhs
                && rule.rhs(&parts.right_sides) == rhs
                && parts.patterns.get(&RuleId(id)).map(Vec::as_slice) == pattern
                && shapes.get(id as usize).copied().flatten() == shape
        };
        if let Some(first) = rule_ids.find(hash, is_equal) {
            return Err(RuleId(first));
        }
        let id = RuleId::from_index(parts.rules.len());
        let rhs_start = parts.right_sides.len() as u32;
        parts.right_sides.extend_from_slice(rhs);
        parts.weighted |= weight.is_some();
        parts.rules.push(StoredRule {
            lhs,
            is_pattern: pattern.is_some(),
            rhs_start,
            rhs_end: parts.right_sides.len() as u32,
            weight: weight.unwrap_or(1.0),
            origin,
        });
        if let Some(pattern) = pattern {
            parts.patterns.insert(id, pattern.to_vec());
        }
        rule_ids.insert(hash, id.0);
        Ok(id)
    }

    /// The weight of a rule already added, to read or change.
    pub(crate) fn weight_mut(&mut self, rule: RuleId) -> &mut f64 {
        &mut self.parts.rules[rule.index()].weight
    }

    /// Where a rule already added was written.
    pub(crate) fn origin(&self, rule: RuleId) -> Origin {
        self.parts.rules[rule.index()].origin
    }

    /// The finished grammar.
    pub fn build(self) -> Result<Grammar, BuildError> {
        let mut parts = self.parts;
        if parts.starts.is_empty() {
            parts.starts.push(parts.rules.first().ok_or(BuildError::Empty)?.lhs);
        }
        let category = |parts: &Parts, rule: RuleId| {
            parts.categories.get(parts.rules[rule.index()].lhs.0).to_owned()
        };
        if let Some(index) =
            parts.rules.iter().position(|rule| !(rule.weight >= 0.0 && rule.weight.is_finite()))
        {
            let (rule, weight) = (RuleId::from_index(index), parts.rules[index].weight);
            return Err(BuildError::BadWeight { rule, category: category(&parts, rule), weight });
        }
        if let Err(rule) = parts.compile_patterns() {
            return Err(BuildError::PatternTooComplex { rule, category: category(&parts, rule) });
        }
        Ok(Grammar(Arc::new(parts)))
    }
}
