//! The grammar that a step is writing, and the look-ups that the steps share.

use indexmap::IndexSet;

use super::{Step, TransformError};
use crate::grammar::{Category, Grammar, GrammarBuilder, Origin, Rule, Symbol};
use crate::lists::Lists;
use crate::watch::checkpoint;

pub(super) type Result<T> = std::result::Result<T, TransformError>;
pub(crate) type OrderedSet<T> = IndexSet<T, foldhash::fast::RandomState>;
pub(crate) type OrderedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;

/// What a step may not go past.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) size: usize,
    /// Whether a weight that is too small for an `f64` becomes 0, or is refused.
    pub(super) allows_underflow: bool,
}

/// A new grammar over the symbols of an old one, which keep their ids.
pub(super) struct Draft<'g> {
    pub(super) old: &'g Grammar,
    pub(super) starts: Vec<Category>,
    builder: GrammarBuilder,
    step: Step,
    limits: Limits,
    size: usize,
}

impl<'g> Draft<'g> {
    pub(super) fn new(old: &'g Grammar, step: Step, limits: Limits) -> Self {
        let builder = GrammarBuilder::with_symbols_of(old);
        Self { old, starts: old.starts().to_vec(), builder, step, limits, size: 0 }
    }

    /// Adds a rule. Where it is there already, the weights add up.
    pub(super) fn add(&mut self, lhs: Category, rhs: &[Symbol], weight: f64) -> Result<()> {
        let weight = self.old.is_weighted().then_some(weight);
        match (self.builder.rule_at(lhs, rhs, weight, Origin::default()), weight) {
            (Ok(_), _) => self.size += 1 + rhs.len(),
            (Err(first), Some(weight)) => {
                let sum = self.builder.weight_mut(first);
                *sum += weight;
                if sum.is_infinite() {
                    return Err(self.out_of_range(lhs));
                }
            }
            (Err(_), None) => {}
        }
        self.check_room(0)
    }

    /// Adds a rule whose weight is `weight` times the exponential of `log_factor`.
    pub(super) fn add_scaled(
        &mut self,
        lhs: Category,
        rhs: &[Symbol],
        weight: f64,
        log_factor: f64,
    ) -> Result<()> {
        if log_factor == 0.0 || !self.old.is_weighted() {
            return self.add(lhs, rhs, weight);
        }
        let log_weight = crate::equations::log_multiply(weight.ln(), log_factor);
        let scaled = log_weight.exp();
        let underflows = log_weight.is_finite() && scaled < f64::MIN_POSITIVE;
        if !scaled.is_finite() || (underflows && !self.limits.allows_underflow) {
            return Err(self.out_of_range(lhs));
        }
        self.add(lhs, rhs, scaled)
    }

    pub(super) fn copy(&mut self, rule: Rule<'_>) -> Result<()> {
        self.add(rule.lhs(), rule.rhs(), rule.weight())
    }

    /// Refuses the step unless so many more symbols fit.
    pub(super) fn check_room(&self, symbols: usize) -> Result<()> {
        checkpoint();
        if self.size.saturating_add(symbols) > self.limits.size {
            return Err(TransformError::TooLarge { step: self.step, limit: self.limits.size });
        }
        Ok(())
    }

    fn out_of_range(&self, category: Category) -> TransformError {
        // The only new category that takes a computed weight is the start.
        let is_old = category.index() < self.old.categories().len();
        let category =
            self.old.name(if is_old { category } else { self.old.starts()[0] }).to_owned();
        TransformError::WeightOutOfRange { step: self.step, category }
    }

    pub(super) fn divergent(&self, category: Category) -> TransformError {
        TransformError::Divergent { step: self.step, category: self.old.name(category).to_owned() }
    }

    /// A new category with this name or, where a category or a word has it, with a number after it.
    pub(super) fn named(&mut self, name: &str) -> Category {
        if self.is_free(name) { self.builder.category(name) } else { self.numbered(name, &mut 0) }
    }

    /// A new category `stem_N`, where N is the first free number after `number`, and becomes it.
    pub(super) fn numbered(&mut self, stem: &str, number: &mut usize) -> Category {
        while !self.is_free(&format!("{stem}_{}", *number + 1)) {
            *number += 1;
        }
        self.builder.numbered_category(stem, number)
    }

    fn is_free(&self, name: &str) -> bool {
        self.builder.find_category(name).is_none() && self.old.word(name).is_none()
    }

    /// Puts a new start symbol, `S0`, above the old ones, each with the weight given for it.
    pub(super) fn new_start(&mut self, log_weight: impl Fn(Category) -> f64) -> Result<Category> {
        let stem = match self.old.starts() {
            &[only] => self.old.name(only),
            _ => "S",
        };
        let start = self.named(&format!("{stem}0"));
        for old in std::mem::replace(&mut self.starts, vec![start]) {
            self.add_scaled(start, &[old.into()], 1.0, log_weight(old))?;
        }
        Ok(start)
    }

    pub(super) fn finish(mut self) -> Grammar {
        self.starts.iter().for_each(|&start| self.builder.start(start));
        self.builder.build().expect("plain rules with a start and finite weights always build")
    }
}

/// For each category's index, its rules.
pub(crate) fn rules_by_category(grammar: &Grammar) -> Lists<Rule<'_>> {
    Lists::new(grammar.categories().len(), grammar.written_rules().map(|rule| (rule.lhs().0, rule)))
}

/// The start symbols, then the other left sides in the order of their first rules.
pub(super) fn left_sides(grammar: &Grammar) -> OrderedSet<Category> {
    grammar.starts().iter().copied().chain(grammar.rules().map(Rule::lhs)).collect()
}

/// The B of a unit rule `A -> B`.
pub(crate) fn unit_target(rule: Rule<'_>) -> Option<Category> {
    match rule.rhs() {
        [only] => only.as_category(),
        _ => None,
    }
}

pub(crate) fn categories_in(rhs: &[Symbol]) -> impl Iterator<Item = Category> + Clone {
    rhs.iter().filter_map(|symbol| symbol.as_category())
}

/// For each category's index, whether it stands on a right side.
pub(crate) fn on_right_sides(grammar: &Grammar) -> Vec<bool> {
    let mut found = vec![false; grammar.categories().len()];
    for category in grammar.rules().flat_map(|rule| categories_in(rule.rhs())) {
        found[category.index()] = true;
    }
    found
}

/// Whether the weights of each left side sum to 1, as nearly as written decimals do.
pub(super) fn is_probabilistic(grammar: &Grammar) -> bool {
    let mut sums = vec![0.0; grammar.categories().len()];
    grammar.rules().for_each(|rule| sums[rule.lhs().index()] += rule.weight());
    grammar.is_weighted()
        && grammar.rules().all(|rule| (sums[rule.lhs().index()] - 1.0).abs() < 0.01)
}

/// The grammar in plain rules without weights.
pub(crate) fn without_weights(grammar: &Grammar) -> Grammar {
    let plain = grammar.without_patterns();
    let mut builder = GrammarBuilder::with_symbols_of(&plain);
    plain.starts().iter().for_each(|&start| builder.start(start));
    for rule in plain.rules() {
        builder.rule(rule.lhs(), rule.rhs(), None);
    }
    builder.build().expect("plain rules with a start always build")
}
