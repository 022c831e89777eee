//! Telling `(tag word lemma)` from a phrase of two words.

use crate::tree::Tree;

/// What stands under a tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Leaves {
    /// Told from the first trees of each file, with a note.
    #[default]
    Auto,
    /// Each leaf is a word: `(NP the owl)`.
    Words,
    /// A word and then its lemma, which is left out: `(NNS owls owl)`.
    WordAndLemma,
}

/// So many leaves settle the matter.
const ENOUGH: usize = 30;

/// Counts of the nodes that stand over words.
#[derive(Default)]
pub(super) struct Evidence {
    /// Those with one word, or with both words and phrases.
    others: usize,
    /// Those with several words and nothing else.
    pairs: usize,
    /// The pairs whose two words begin alike.
    alike: usize,
}

impl Evidence {
    pub(super) fn add(&mut self, tree: &Tree) {
        for node in tree.nodes() {
            let mut words =
                node.children().filter(|child| child.is_word()).map(|word| word.label());
            match (words.next(), words.next()) {
                (None, _) => {}
                // A trace such as `*0*` has no lemma.
                (Some(word), None) if word.starts_with('*') => {}
                (Some(word), Some(lemma)) if node.children().all(|child| child.is_word()) => {
                    self.pairs += 1;
                    self.alike += usize::from(begin_alike(word, lemma));
                }
                _ => self.others += 1,
            }
        }
    }

    pub(super) fn is_enough(&self) -> bool {
        self.others + self.pairs >= ENOUGH || self.others > 5 + self.pairs
    }

    /// Nearly all tags have two leaves, and many of those resemble each other. The files of one
    /// folder are alike, so after one with lemmas the first sign is enough.
    pub(super) fn shows_lemmas(&self, follows_lemmas: bool) -> bool {
        self.pairs > 4 * self.others && (follows_lemmas || 3 * self.alike >= self.pairs)
    }
}

/// Single letters are symbols of a formal language, where `(S a a)` is two words.
fn begin_alike(word: &str, lemma: &str) -> bool {
    let start = |text: &str| text.to_lowercase().chars().take(2).collect::<String>();
    (word.len() > 1 && start(word) == start(lemma)) && word.contains(char::is_alphabetic)
}
