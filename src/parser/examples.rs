//! Example words, for messages that name a word class.

use super::Parser;
use crate::grammar::{Category, Symbol, Word};

/// For each category, a word that the lexicon gives it.
#[derive(Debug)]
pub(crate) struct Examples {
    words: Vec<Option<Word>>,
    has_rules: Vec<bool>,
}

impl Examples {
    /// Takes the heaviest word and, among equals, the first.
    pub(super) fn new(parser: &Parser) -> Self {
        let grammar = parser.grammar();
        let mut best: Vec<Option<(Word, f64)>> = vec![None; grammar.categories().len()];
        let mut has_rules = vec![false; best.len()];
        for rule in grammar.rules() {
            has_rules[rule.lhs().index()] = true;
            let best = &mut best[rule.lhs().index()];
            if let &[Symbol::Word(word)] = rule.rhs()
                && best.is_none_or(|(_, weight)| weight < rule.weight())
            {
                *best = Some((word, rule.weight()));
            }
        }
        let mut words: Vec<Option<Word>> = best.iter().map(|best| Some((*best)?.0)).collect();
        // A pattern such as `('a' | 'the')` gives words too.
        for word in grammar.words() {
            for category in parser.categories_of(word) {
                words[category.index()].get_or_insert(word);
            }
        }
        Self { words, has_rules }
    }

    pub(crate) fn word(&self, category: Category) -> Option<Word> {
        self.words[category.index()]
    }

    /// A category without rules is expected only in tagged input, where it is a tag.
    pub(crate) fn is_word_class(&self, category: Category) -> bool {
        self.word(category).is_some() || !self.has_rules[category.index()]
    }
}
