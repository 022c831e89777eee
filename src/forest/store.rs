//! How a forest is stored: nodes, and for each its backpointers.

use std::sync::Arc;

use crate::grammar::{Category, Grammar, RuleId};
use crate::tokenize::{ExtraRule, Sentence, Token, joined};

/// The node that stands for a missing child. It has one tree, of weight 1, so that no pass over
/// the forest needs to ask how many children a backpointer has.
pub(crate) const NOTHING: u32 = 0;
/// The node above the start symbols, with a backpointer for each that covers the sentence.
pub(crate) const ROOT: u32 = 1;
/// The rule of a backpointer that completes none: one of the root, or of a partial node.
pub(crate) const NO_RULE: u32 = u32::MAX;

/// The score that stands for weight 0 where scores are subtracted, which infinity would not bear.
const ZERO_WEIGHT_SCORE: f64 = -1e7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Nothing,
    Root,
    Category(Category),
    /// The first children of a longer rule. A pattern's belong to one category.
    Partial(Option<Category>),
    Word {
        is_guessed: bool,
    },
}

/// A symbol over a span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The range of its backpointers.
    pub(crate) first: u32,
    pub(crate) last: u32,
}

impl Node {
    pub(crate) fn new(kind: Kind, start: u32, end: u32) -> Self {
        Self { kind, start, end, first: 0, last: 0 }
    }

    /// The two nodes with which every forest begins.
    pub(crate) fn preamble(tokens: usize) -> Vec<Self> {
        vec![Self::new(Kind::Nothing, 0, 0), Self::new(Kind::Root, 0, tokens as u32)]
    }

    pub(crate) fn is_leaf(&self) -> bool {
        matches!(self.kind, Kind::Nothing | Kind::Word { .. })
    }
}

/// One way to build a node: `left` covers its tokens before `split`, and `right` the rest. A unit
/// rule has only a right child, and an empty rule none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Backpointer {
    pub(crate) rule: u32,
    pub(crate) split: u32,
    pub(crate) left: u32,
    pub(crate) right: u32,
}

impl Backpointer {
    pub(crate) fn children(&self) -> impl Iterator<Item = u32> + Clone + use<> {
        [self.left, self.right].into_iter().filter(|&child| child != NOTHING)
    }
}

/// What a forest's numbers refer to.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) tokens: Vec<Token>,
    /// Absent for a forest read from a file, whose categories and rules are all extra.
    pub(crate) grammar: Option<Grammar>,
    pub(super) log_weights: Arc<[f64]>,
    pub(super) extra_rules: Vec<ExtraRule>,
    /// Names and labels.
    pub(super) extra_categories: Vec<(String, Option<String>)>,
    pub(super) is_weighted: bool,
}

impl Context {
    /// `log_weights` are those of the grammar's rules.
    pub(crate) fn new(grammar: &Grammar, log_weights: &Arc<[f64]>, sentence: &Sentence) -> Self {
        Self {
            tokens: sentence.tokens().to_vec(),
            grammar: Some(grammar.clone()),
            log_weights: Arc::clone(log_weights),
            extra_rules: sentence.extra_rules.clone(),
            extra_categories: Vec::new(),
            is_weighted: grammar.is_weighted(),
        }
    }

    pub(crate) fn name(&self, category: Category) -> &str {
        match &self.grammar {
            Some(grammar) => grammar.name(category),
            None => &self.extra_categories[category.index()].0,
        }
    }

    /// As [`Grammar::label`].
    pub(crate) fn label(&self, category: Category) -> Option<&str> {
        match &self.grammar {
            Some(grammar) => grammar.label(category),
            None => self.extra_categories[category.index()].1.as_deref(),
        }
    }

    /// The tokens of a span, as typed.
    pub(crate) fn words(&self, start: u32, end: u32) -> String {
        joined(&self.tokens[start as usize..end as usize])
    }

    /// The grammar's rule behind a backpointer, unless that is a guess, a tag or no rule.
    pub(crate) fn rule_id(&self, rule: u32) -> Option<RuleId> {
        ((rule as usize) < self.log_weights.len()).then_some(RuleId(rule))
    }

    fn extra_rule(&self, rule: u32) -> Option<&ExtraRule> {
        self.extra_rules.get((rule as usize).checked_sub(self.log_weights.len())?)
    }

    pub(crate) fn rule_text(&self, rule: u32) -> Option<String> {
        match (&self.grammar, self.rule_id(rule)) {
            (Some(grammar), Some(id)) => Some(grammar.rule(id).to_string()),
            _ => self.extra_rule(rule).map(|extra| extra.text.clone()),
        }
    }

    #[inline]
    pub(crate) fn log_weight(&self, rule: u32) -> f64 {
        match self.log_weights.get(rule as usize) {
            Some(&log_weight) => log_weight,
            None => self.extra_rule(rule).map_or(0.0, |extra| extra.log_weight),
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
