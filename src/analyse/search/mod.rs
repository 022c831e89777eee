//! All the sentences of each length, as one small automaton: the search behind `generate`,
//! `compare` and the test for ambiguity.
//!
//! Three things keep it small. Tokens that no rule tells apart are one letter ([`Alphabet`]). Sets
//! of strings share their equal parts ([`Diagrams`]). A category is expanded only to the lengths
//! that leave room for the rest of a sentence ([`Slices`]).

mod alphabet;
mod diagram;
mod lengths;
mod skeleton;
mod slices;

pub(super) use alphabet::Alphabet;
pub(super) use diagram::{Diagrams, Set};
pub(super) use lengths::splits;
pub(super) use slices::Slices;

use crate::grammar::Grammar;
use crate::watch::checkpoint;

const STEPS_PER_CHECKPOINT: u64 = 1024;

/// The steps that a search has left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget(pub(super) u64);

/// A search has used up its steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exhausted;

impl Budget {
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(steps as u64);
        if left.is_some_and(|left| left / STEPS_PER_CHECKPOINT != self.0 / STEPS_PER_CHECKPOINT) {
            checkpoint();
        }
        // Nothing is left after a failure, so that no search goes on from half a round.
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}

/// Prepares grammars for a search over one alphabet.
pub(super) fn prepare<const N: usize>(grammars: [&Grammar; N]) -> (Alphabet, [Slices; N]) {
    let grammars = grammars.map(Grammar::without_patterns);
    let tokens = alphabet::sorted_tokens(&grammars);
    let mut skeletons =
        grammars.each_ref().map(|grammar| skeleton::Skeleton::new(grammar, &tokens));
    let alphabet = Alphabet::new(&tokens, &mut skeletons);
    (alphabet, skeletons.map(Slices::new))
}
