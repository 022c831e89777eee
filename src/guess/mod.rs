//! Categories for words that a grammar does not know.

mod clues;
mod open_classes;
mod shape;

pub(crate) use clues::{Clue, Clues};
pub(crate) use open_classes::Listed;

/// A model of unknown words. Shape and ending pick word classes, and each class stands for one
/// category or, in an induced grammar, for the several that one tag was split into. `C` is
/// the type of a category: a grammar carries its guesser, so this module knows nothing of grammars.
#[derive(Clone, Debug)]
pub(crate) struct Guesser<C> {
    clues: Clues,
    /// For each class, its categories, with the factor from its probability to their weights.
    classes: Vec<Vec<(C, f64)>>,
    /// The share of the likeliest class's probability below which a class is left out.
    cutoff: f64,
    max_classes: usize,
}

impl<C: Copy + Ord> Guesser<C> {
    /// A guesser for a treebank's grammar, whose weights can weed out unlikely guesses.
    /// `classes` must cover the classes in `clues`, and name no category twice.
    pub(crate) fn from_counts(clues: Clues, classes: Vec<Vec<(C, f64)>>) -> Self {
        Self { clues, classes, cutoff: 0.001, max_classes: 16 }
    }

    /// Learns from a grammar's own lexicon.
    pub(crate) fn from_entries(entries: Vec<Listed<'_, C>>, is_weighted: bool) -> Self {
        let (clues, classes) = open_classes::learn(entries, is_weighted);
        Self { clues, classes, cutoff: 0.04, max_classes: 8 }
    }

    pub(crate) fn clues(&self) -> &Clues {
        &self.clues
    }

    pub(crate) fn classes(&self) -> &[Vec<(C, f64)>] {
        &self.classes
    }

    /// The categories that an unknown word may have, each once, with the weight of the rule
    /// `category -> word`. `is_first` says that the word opens its sentence.
    pub(crate) fn guess(&self, word: &str, is_first: bool) -> Vec<(C, f64)> {
        let probabilities = self.clues.probabilities(word, is_first, self.classes.len());
        let least = probabilities.iter().copied().fold(0.0, f64::max) * self.cutoff;
        let mut likely: Vec<_> = (self.classes.iter().zip(probabilities))
            .filter(|&(_, probability)| probability > least)
            .collect();
        likely.sort_by(|(_, left), (_, right)| right.total_cmp(left));
        likely.truncate(self.max_classes);
        (likely.into_iter())
            .flat_map(|(categories, probability)| {
                categories.iter().map(move |&(category, factor)| (category, probability * factor))
            })
            .collect()
    }
}
