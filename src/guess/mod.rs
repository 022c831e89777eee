//! Categories for words that a grammar does not know.

use crate::grammar::{Category, Grammar};

/// A model of unknown words.
#[derive(Clone, Debug)]
pub(crate) struct Guesser {
    open_classes: Vec<(Category, f64)>,
}

impl Guesser {
    /// Learns from a grammar's own lexicon.
    pub(crate) fn from_lexicon(grammar: &Grammar) -> Self {
        let mut sizes = vec![0.0; grammar.categories().len()];
        for rule in
            grammar.rules().filter(|rule| matches!(rule.rhs(), [only] if only.as_word().is_some()))
        {
            sizes[rule.lhs().index()] += 1.0;
        }
        let classes = grammar.categories().zip(sizes).filter(|&(_, size)| size > 0.0);
        Self {
            open_classes: classes.map(|(category, size)| (category, 1.0 / (size + 1.0))).collect(),
        }
    }

    /// The categories that an unknown word may have, each once, with the weight of the rule
    /// `category -> word`. `is_first` says that the word opens its sentence.
    pub(crate) fn guess(&self, _word: &str, _is_first: bool) -> Vec<(Category, f64)> {
        self.open_classes.clone()
    }
}
