//! Cutting a chunk that is no known word, such as `doesn't,` or `(id+id)` or `学生喜欢音乐`.
//!
//! Known words may join the chunk's [units](super::units) or cut inside them, and the path that
//! leaves the least text unknown wins.

use unicode_segmentation::UnicodeSegmentation;

use super::units::{Chunk, is_apostrophe, is_wordlike};
use super::vocabulary::{Alphabet, is_unspaced};

/// A place where a token may begin or end.
#[derive(Clone, Copy)]
struct Cut {
    at: usize,
    /// Whether an unknown token may begin or end here too.
    is_firm: bool,
    /// Whether it lies between characters of a script that is written without spaces.
    is_unspaced: bool,
}

impl Chunk<'_> {
    /// Whether these bytes of the chunk are a known word. `no.` is not where it ends a sentence,
    /// even though the vocabulary has `No.` for a number.
    pub(super) fn is_known(&self, start: usize, end: usize) -> bool {
        let (text, vocabulary) = (&self.text[start..end], self.vocabulary);
        let is_word_and_stop = |stem: &str| {
            stem.ends_with(char::is_alphanumeric)
                && vocabulary.find(stem).is_some()
                && (self.guesses || vocabulary.find_exactly(text).is_none())
                && !self.owns_stop(stem, end)
        };
        vocabulary.find(text).is_some() && !text.strip_suffix('.').is_some_and(is_word_and_stop)
    }

    /// The boundaries of the chunk's tokens, from 0 to its length.
    pub(super) fn cuts(&self) -> Vec<usize> {
        let units = self.unit_boundaries();
        let cuts = self.possible_cuts(&units);
        let steps = self.steps(&cuts);

        // From each cut to the end: the fewest unknown bytes, then the fewest tokens.
        let mut costs: Vec<Option<(usize, usize)>> = vec![None; cuts.len()];
        costs[cuts.len() - 1] = Some((0, 0));
        let cost_by = |step: &Step, costs: &[Option<(usize, usize)>]| {
            costs[step.to].map(|(unknown, tokens)| (unknown + step.unknown_bytes, tokens + 1))
        };
        for step in steps.iter().rev() {
            costs[step.from] = costs[step.from].into_iter().chain(cost_by(step, &costs)).min();
        }

        // Without spaces, every equally known way to cut is kept, for the grammar to choose from.
        let keeps_all =
            self.vocabulary.alphabet != Alphabet::Words || self.text.contains(is_unspaced);
        let mut is_reached = vec![false; cuts.len()];
        let mut touches_known = vec![false; cuts.len()];
        is_reached[0] = true;
        for options in steps.chunk_by(|a, b| a.from == b.from) {
            let from = options[0].from;
            if !is_reached[from] {
                continue;
            }
            let unknown = |cost: Option<(usize, usize)>| cost.map(|(unknown, _)| unknown);
            let taken = options.iter().rev().filter(|step| match cost_by(step, &costs) {
                cost if keeps_all => unknown(cost) == unknown(costs[from]),
                cost => cost == costs[from],
            });
            for step in taken.take(if keeps_all { usize::MAX } else { 1 }) {
                is_reached[step.to] = true;
                touches_known[from] |= step.unknown_bytes == 0;
                touches_known[step.to] |= step.unknown_bytes == 0;
            }
        }
        // Unknown characters side by side are one unknown word.
        let stays = |index: usize| {
            touches_known[index]
                || (!cuts[index].is_unspaced && units.binary_search(&cuts[index].at).is_ok())
        };
        (0..cuts.len())
            .filter(|&index| is_reached[index] && stays(index))
            .map(|index| cuts[index].at)
            .collect()
    }

    fn possible_cuts(&self, units: &[usize]) -> Vec<Cut> {
        let alphabet = self.vocabulary.alphabet;
        let mut cuts = vec![Cut { at: 0, is_firm: true, is_unspaced: false }];
        let mut graphemes = self.text.grapheme_indices(true);
        let mut before = graphemes.next().map_or("", |(_, first)| first);
        for (at, after) in graphemes {
            let is_unspaced = before.starts_with(is_unspaced) && after.starts_with(is_unspaced);
            let is_firm = is_unspaced
                || (alphabet == Alphabet::Characters && !self.guesses)
                || units.binary_search(&at).is_ok();
            let is_possible = match (is_wordlike(before), is_wordlike(after)) {
                (false, false) => true,
                _ if self.guesses => before.starts_with(is_apostrophe) && at > before.len(),
                (true, true) => alphabet != Alphabet::Words,
                _ => true,
            };
            if is_firm || is_possible {
                cuts.push(Cut { at, is_firm, is_unspaced });
            }
            before = after;
        }
        cuts.push(Cut { at: self.text.len(), is_firm: true, is_unspaced: false });
        cuts
    }

    /// Every token that the chunk may have, in order of its start.
    fn steps(&self, cuts: &[Cut]) -> Vec<Step> {
        let mut steps = Vec::new();
        for (from, start) in cuts.iter().enumerate() {
            let ends = cuts.iter().enumerate().skip(from + 1);
            if let Some((to, end)) =
                start.is_firm.then(|| ends.clone().find(|(_, end)| end.is_firm)).flatten()
            {
                let is_known = self.is_known(start.at, end.at);
                steps.push(Step {
                    from,
                    to,
                    unknown_bytes: if is_known { 0 } else { end.at - start.at },
                });
            }
            for (to, end) in ends.take_while(|(_, end)| end.at - start.at <= self.vocabulary.reach)
            {
                if self.is_known(start.at, end.at) {
                    steps.push(Step { from, to, unknown_bytes: 0 });
                }
            }
        }
        steps
    }
}

/// A token from one cut to another.
struct Step {
    from: usize,
    to: usize,
    unknown_bytes: usize,
}
