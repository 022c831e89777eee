//! What the numbers in a forest refer to: tokens, categories and rules.

use std::fmt;
use std::sync::Arc;

use super::NO_RULE;
use crate::grammar::{Category, Grammar, RuleId};
use crate::tokenize::{Sentence, Token, joined};
use crate::tree::Tree;

/// The score that stands for weight 0 where scores are subtracted, which infinity would not bear.
const ZERO_WEIGHT_SCORE: f64 = -1e7;

/// Categories and rules are numbered as in the grammar. The forest's own come after those: guesses
/// and tags, categories with features, or all of them in a forest that was read from a file.
#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(super) tokens: Vec<Token>,
    grammar: Option<Grammar>,
    /// Of the grammar's rules.
    log_weights: Arc<[f64]>,
    own_rules: Vec<OwnRule>,
    own_categories: Vec<OwnCategory>,
    pub(super) is_weighted: bool,
    /// If the forest is pruned: the threshold, and the logarithm of the whole one's probability.
    pub(super) pruned: Option<(f64, f64)>,
    pub(super) annotator: Option<Arc<dyn Annotator>>,
}

#[derive(Clone, Debug)]
pub(crate) struct OwnCategory {
    pub(crate) name: String,
    /// As [`Grammar::label`].
    pub(crate) label: Option<String>,
    /// The grammar's category that this one is a kind of.
    pub(crate) refines: Option<Category>,
}

#[derive(Clone, Debug)]
pub(crate) struct OwnRule {
    /// How it is shown, unless that is as the rule that it refines.
    pub(crate) text: Option<Arc<str>>,
    /// The grammar's rule that this one is a use of.
    pub(crate) refines: Option<RuleId>,
    pub(crate) log_weight: f64,
}

/// Adds to each tree what only a whole tree settles, such as resolved features.
pub(crate) trait Annotator: fmt::Debug + Send + Sync {
    /// `derivation` has each constituent's category and rule, as the forest numbers them, in
    /// preorder. The tree's root may be any constituent of the forest.
    fn annotate(&self, tree: &mut Tree, derivation: &[(Category, u32)]);
}

impl Context {
    /// `log_weights` are those of the grammar's rules.
    pub(crate) fn new(grammar: &Grammar, log_weights: &Arc<[f64]>, sentence: &Sentence) -> Self {
        let own_rules = sentence.extra_rules.iter().map(|rule| OwnRule {
            text: Some(rule.text.as_str().into()),
            refines: None,
            log_weight: rule.log_weight,
        });
        Self {
            grammar: Some(grammar.clone()),
            log_weights: Arc::clone(log_weights),
            own_rules: own_rules.collect(),
            ..Self::without_grammar(sentence.tokens().to_vec(), grammar.is_weighted())
        }
    }

    pub(crate) fn without_grammar(tokens: Vec<Token>, is_weighted: bool) -> Self {
        Self {
            tokens,
            grammar: None,
            log_weights: Arc::new([]),
            own_rules: Vec::new(),
            own_categories: Vec::new(),
            is_weighted,
            pruned: None,
            annotator: None,
        }
    }

    pub(crate) fn add_category(&mut self, category: OwnCategory) -> Category {
        self.own_categories.push(category);
        Category::from_index(self.grammar_categories() + self.own_categories.len() - 1)
    }

    /// Returns the number by which backpointers name the rule.
    pub(crate) fn add_rule(&mut self, rule: OwnRule) -> u32 {
        self.own_rules.push(rule);
        (self.log_weights.len() + self.own_rules.len() - 1) as u32
    }

    pub(crate) fn set_annotator(&mut self, annotator: Arc<dyn Annotator>) {
        self.annotator = Some(annotator);
    }

    fn grammar_categories(&self) -> usize {
        self.grammar.as_ref().map_or(0, |grammar| grammar.categories().len())
    }

    /// The grammar that has the category, or else the category itself.
    fn find(&self, category: Category) -> Result<&Grammar, &OwnCategory> {
        let in_grammar = self.grammar_categories();
        let grammar = self.grammar.as_ref().filter(|_| category.index() < in_grammar);
        grammar.ok_or_else(|| &self.own_categories[category.index() - in_grammar])
    }

    pub(crate) fn name(&self, category: Category) -> &str {
        self.find(category).map_or_else(|own| &*own.name, |grammar| grammar.name(category))
    }

    /// As [`Grammar::label`].
    pub(crate) fn label(&self, category: Category) -> Option<&str> {
        self.find(category)
            .map_or_else(|own| own.label.as_deref(), |grammar| grammar.label(category))
    }

    /// The grammar's category behind one of the forest's.
    pub(crate) fn grammar_category(&self, category: Category) -> Option<Category> {
        self.find(category).map_or_else(|own| own.refines, |_| Some(category))
    }

    /// Whether a constraint with this label, or with none, speaks of the category.
    pub(crate) fn is_called(&self, category: Category, label: Option<&str>) -> bool {
        match label {
            Some(label) => self.label(category) == Some(label) || self.name(category) == label,
            None => self.label(category).is_some(),
        }
    }

    /// Whether trees show labels in place of categories, so that several derivations can look alike.
    pub(crate) fn has_labels(&self) -> bool {
        let is_relabelled =
            |own: &OwnCategory| own.label.as_ref().is_some_and(|label| *label != own.name);
        match &self.grammar {
            Some(grammar) => grammar.guesser().is_some(),
            None => self.annotator.is_none() && self.own_categories.iter().any(is_relabelled),
        }
    }

    pub(super) fn knows_label(&self, label: &str) -> bool {
        let mut all = 0..self.grammar_categories() + self.own_categories.len();
        self.grammar.as_ref().is_none_or(|grammar| grammar.category(label).is_some())
            || all.any(|index| self.is_called(Category::from_index(index), Some(label)))
    }

    /// The tokens of a span, as typed.
    pub(crate) fn words(&self, start: u32, end: u32) -> String {
        joined(&self.tokens[start as usize..end as usize])
    }

    fn own_rule(&self, rule: u32) -> Option<&OwnRule> {
        self.own_rules.get((rule as usize).checked_sub(self.log_weights.len())?)
    }

    /// The grammar's rule behind a backpointer, unless that is a guess, a tag or no rule.
    pub(crate) fn rule_id(&self, rule: u32) -> Option<RuleId> {
        let is_grammars = (rule as usize) < self.log_weights.len();
        if is_grammars { Some(RuleId(rule)) } else { self.own_rule(rule)?.refines }
    }

    pub(crate) fn rule_text(&self, rule: u32) -> Option<String> {
        let own = self.own_rule(rule).and_then(|own| own.text.as_deref()).map(str::to_owned);
        own.or_else(|| Some(self.grammar.as_ref()?.rule(self.rule_id(rule)?).to_string()))
    }

    #[inline]
    pub(crate) fn log_weight(&self, rule: u32) -> f64 {
        match self.log_weights.get(rule as usize) {
            Some(&log_weight) => log_weight,
            None => self.own_rule(rule).map_or(0.0, |own| own.log_weight),
        }
    }

    #[inline]
    pub(crate) fn score(&self, rule: u32, is_weighted: bool) -> f64 {
        rule_score(rule, is_weighted.then(|| self.log_weight(rule)))
    }
}

/// What a rule adds to the score by which trees are ranked. Without weights, each costs 1, so that
/// the smallest tree is the best.
#[inline]
pub(crate) fn rule_score(rule: u32, log_weight: Option<f64>) -> f64 {
    match log_weight {
        Some(log_weight) => log_weight.max(ZERO_WEIGHT_SCORE),
        None if rule == NO_RULE => 0.0,
        None => -1.0,
    }
}
