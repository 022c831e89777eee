//! The grammar model that every reader builds and every later stage uses.

mod automaton;
mod builder;
mod display;
pub(crate) mod features;
mod ids;
mod names;
mod rule;
mod sets;
pub(crate) mod spelling;
mod symbol;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use automaton::{Automaton, PatternOp};
pub use builder::{BuildError, GrammarBuilder};
pub use features::ExpandError;
pub(crate) use names::{Names, canonical_word, nfc};
pub(crate) use rule::Origin;
pub use rule::Rule;
pub use symbol::{Category, RuleId, Symbol, Word};

use crate::guess::{Guesser, Listed};
use crate::latent::Model;

/// A context-free grammar with its lexicon, exactly as its author wrote it.
///
/// A lexicon entry is a rule whose right side is one word. A grammar never changes, and cloning
/// one is cheap.
#[derive(Clone, Debug)]
pub struct Grammar(Arc<Parts>);

#[derive(Clone, Debug, Default)]
struct Parts {
    categories: Names,
    words: Names,
    rules: Vec<rule::StoredRule>,
    right_sides: Vec<Symbol>,
    patterns: BTreeMap<RuleId, Vec<PatternOp>>,
    automata: Vec<Automaton>,
    starts: Vec<Category>,
    weighted: bool,
    files: Names,
    /// What the rules have beyond their backbone, in a feature grammar.
    features: Option<Arc<crate::features::FeatureRules>>,
    /// Categories that trees show under another name, or (`None`) splice out.
    labels: foldhash::HashMap<Category, Option<Box<str>>>,
    /// Whether unknown words are guessed unasked, though there is no `guesser`.
    guesses: bool,
    guesser: Option<Guesser<Category>>,
    latent: Option<Arc<Model>>,
}

impl Grammar {
    /// Every category, in order of first mention.
    pub fn categories(&self) -> impl ExactSizeIterator<Item = Category> + use<> {
        (0..self.0.categories.len()).map(Category::from_index)
    }

    /// Every word, in order of first mention.
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> + use<> {
        (0..self.0.words.len()).map(Word::from_index)
    }

    /// Every rule and lexicon entry, in the order written.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (0..self.0.rules.len()).map(|index| self.rule(RuleId::from_index(index)))
    }

    /// The rule with this id, which must come from this grammar.
    pub fn rule(&self, id: RuleId) -> Rule<'_> {
        Rule::new(self, id)
    }

    /// The start symbols. There is at least one.
    pub fn starts(&self) -> &[Category] {
        &self.0.starts
    }

    /// Whether any rule was given a weight.
    pub fn is_weighted(&self) -> bool {
        self.0.weighted
    }

    /// The category with this name.
    pub fn category(&self, name: &str) -> Option<Category> {
        self.0.categories.find(&nfc(name)).map(Category)
    }

    /// The word with exactly this spelling.
    pub fn word(&self, text: &str) -> Option<Word> {
        self.0.words.find(&canonical_word(text)).map(Word)
    }

    /// The name of a category or the spelling of a word, which must come from this grammar.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Category(category) => self.0.categories.get(category.0),
            Symbol::Word(word) => self.0.words.get(word.0),
        }
    }

    /// What a tree calls the category. That is its name, except in an induced grammar, where
    /// `NP^S` shows as `NP`, and where `None` marks a category whose children take its place.
    pub fn label(&self, category: Category) -> Option<&str> {
        match self.0.labels.get(&category) {
            Some(label) => label.as_deref(),
            None => Some(self.name(category)),
        }
    }

    /// The unknown-word model that came with the grammar. Parsers use it without being asked.
    pub(crate) fn guesser(&self) -> Option<&Guesser<Category>> {
        self.0.guesser.as_ref()
    }

    /// Whether parsers guess unknown words unless they are told not to.
    pub fn guesses(&self) -> bool {
        self.0.guesses || self.0.guesser.is_some()
    }

    /// The same grammar, under which parsers guess unknown words from its lexicon.
    pub(crate) fn guessing(mut self) -> Self {
        Arc::make_mut(&mut self.0).guesses = true;
        self
    }

    /// The same grammar with an unknown-word model.
    pub(crate) fn with_guesser(mut self, guesser: Guesser<Category>) -> Self {
        Arc::make_mut(&mut self.0).guesser = Some(guesser);
        self
    }

    /// An unknown-word model learnt from the grammar's own lexicon.
    pub(crate) fn guesser_from_lexicon(&self) -> Guesser<Category> {
        let entries = self.rules().filter_map(|rule| {
            let [Symbol::Word(word)] = *rule.rhs() else { return None };
            let (category, weight) = (rule.lhs(), rule.weight());
            Some(Listed { category, name: self.name(category), word: self.name(word), weight })
        });
        Guesser::from_entries(entries.collect(), self.is_weighted())
    }

    /// The latent classes that refine its categories, if it was induced with them.
    pub(crate) fn latent(&self) -> Option<&Model> {
        self.0.latent.as_deref()
    }

    /// The same grammar with latent classes.
    pub(crate) fn with_latent(mut self, model: Model) -> Self {
        Arc::make_mut(&mut self.0).latent = Some(Arc::new(model));
        self
    }

    /// One automaton for each category that has a pattern rule, covering all of its rules.
    pub(crate) fn automata(&self) -> &[Automaton] {
        &self.0.automata
    }

    /// The same grammar with the weights of each left side scaled to sum to 1.
    pub fn normalized(&self) -> Self {
        let mut parts = Parts::clone(&self.0);
        let mut sums = vec![0.0; parts.categories.len()];
        for rule in &parts.rules[..self.written_rules().len()] {
            sums[rule.lhs.index()] += rule.weight;
        }
        for rule in parts.rules.iter_mut().filter(|rule| rule.weight > 0.0) {
            rule.weight /= sums[rule.lhs.index()];
        }
        parts.weighted = true;
        Self(Arc::new(parts))
    }
}
