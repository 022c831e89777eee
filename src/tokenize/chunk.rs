//! Cutting a chunk that is no known word, such as `doesn't,` or `(id+id)` or `学生喜欢音乐`.
//!
//! Unicode's word boundaries and a few rules give the units that the chunk would have without a
//! vocabulary. Known words may then join units or cut inside them, and the path that leaves the
//! least text unknown wins.

use unicode_segmentation::UnicodeSegmentation;

use super::vocabulary::{Alphabet, Vocabulary, fold};

const CLITICS: [&str; 7] = ["n't", "'s", "'re", "'ve", "'ll", "'d", "'m"];

pub(super) struct Setting<'v> {
    pub(super) vocabulary: &'v Vocabulary,
    /// An unknown word will be guessed, so `3.5` is better whole than as three known tokens.
    pub(super) guesses: bool,
    /// The sentence's last punctuation stands apart, as in a treebank.
    pub(super) is_tokenized: bool,
    pub(super) is_last: bool,
}

/// A place where a token may begin or end.
#[derive(Clone, Copy)]
struct Cut {
    at: usize,
    /// Whether an unknown token may begin or end here too.
    is_firm: bool,
    /// Whether it lies between characters of a script that is written without spaces.
    is_unspaced: bool,
}

fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’' | 'ʼ')
}

/// Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han.
fn is_unspaced(character: char) -> bool {
    let is_in_block = matches!(u32::from(character),
        0xe00..=0x109f | 0x1780..=0x17ff | 0x3005..=0x30ff | 0x3400..=0x9fff | 0xf900..=0xfaff
        | 0xff66..=0xff9f | 0x20000..=0x3ffff);
    is_in_block && character.is_alphanumeric()
}

fn is_wordlike(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

/// Where the word's clitic begins, if it has one.
fn clitic_start(word: &str) -> Option<usize> {
    let endings = word.char_indices().rev().take(3).map(|(at, _)| at);
    endings.filter(|&at| at > 0).find(|&at| CLITICS.contains(&&*fold(&word[at..])))
}

impl Setting<'_> {
    /// The boundaries of the chunk's tokens, from 0 to its length.
    pub(super) fn cuts(&self, chunk: &str) -> Vec<usize> {
        let units = self.unit_boundaries(chunk);
        let cuts = self.possible_cuts(chunk, &units);
        let steps = self.steps(chunk, &cuts);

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
        let keeps_all = self.vocabulary.alphabet != Alphabet::Words || chunk.contains(is_unspaced);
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

    fn unit_boundaries(&self, chunk: &str) -> Vec<usize> {
        let segments: Vec<(usize, &str)> = chunk.split_word_bound_indices().collect();
        let segment = |index: usize| segments.get(index).map_or("", |&(_, text)| text);
        let offset = |index: usize| segments.get(index).map_or(chunk.len(), |&(at, _)| at);
        let is_spaced_word =
            |index| is_wordlike(segment(index)) && !segment(index).starts_with(is_unspaced);
        let is_joiner = |index| {
            matches!(segment(index), "-" | "‐" | "‑" | "." | "/" | "\\" | "&" | "@" | "'" | "’")
        };
        let is_number = |index| segment(index).starts_with(char::is_numeric);
        let mut boundaries = vec![0];
        let mut first = 0;
        while first < segments.len() {
            let mut next = first + 1;
            // As in '80s.
            if self.guesses && first == 0 && segment(0).starts_with(is_apostrophe) && is_number(1) {
                next += 1;
            }
            if is_spaced_word(next - 1) {
                loop {
                    if (is_joiner(next) || (segment(next) == ":" && is_number(next + 1)))
                        && is_spaced_word(next + 1)
                    {
                        next += 2;
                    } else if is_joiner(next)
                        && is_joiner(next + 1)
                        && segment(next) != segment(next + 1)
                        && is_spaced_word(next + 2)
                    {
                        next += 3;
                    } else {
                        break;
                    }
                }
                let word = &chunk[offset(first)..offset(next)];
                if segment(next) != segment(next + 1)
                    && self.keeps_ending(word, segment(next), next + 1 == segments.len())
                {
                    next += 1;
                } else {
                    let mut stem = word;
                    while let Some(at) =
                        clitic_start(stem).filter(|&at| self.splits_off(&stem[at..]))
                    {
                        boundaries.push(offset(first) + at);
                        stem = &stem[..at];
                    }
                }
            } else if !is_wordlike(segment(first)) {
                next += (next..segments.len())
                    .take_while(|&index| segment(index) == segment(first))
                    .count();
            }
            boundaries.push(offset(next));
            first = next;
        }
        boundaries.sort_unstable();
        boundaries
    }

    /// Text that is tokenized already has kept `CREATOR'S` whole on purpose.
    fn splits_off(&self, clitic: &str) -> bool {
        !(self.guesses && self.is_tokenized && clitic.contains(char::is_uppercase))
    }

    /// Whether a mark belongs to the word before it, as in `Calif.`, `Dunkin'`, `US$` and `short-`.
    fn keeps_ending(&self, word: &str, mark: &str, ends_chunk: bool) -> bool {
        match mark {
            "." if self.is_last && ends_chunk => false,
            "." => self.guesses && (self.is_tokenized || self.vocabulary.find(word).is_none()),
            "'" => self.guesses && self.is_tokenized && ends_chunk && word.ends_with("in"),
            "$" | "-" => self.guesses && ends_chunk && !word.ends_with(char::is_numeric),
            _ => false,
        }
    }

    fn possible_cuts(&self, chunk: &str, units: &[usize]) -> Vec<Cut> {
        let alphabet = self.vocabulary.alphabet;
        let mut cuts = vec![Cut { at: 0, is_firm: true, is_unspaced: false }];
        let mut graphemes = chunk.grapheme_indices(true);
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
        cuts.push(Cut { at: chunk.len(), is_firm: true, is_unspaced: false });
        cuts
    }

    /// Every token that the chunk may have, in order of its start.
    fn steps(&self, chunk: &str, cuts: &[Cut]) -> Vec<Step> {
        let mut steps = Vec::new();
        for (from, start) in cuts.iter().enumerate() {
            let ends = cuts.iter().enumerate().skip(from + 1);
            if let Some((to, end)) =
                start.is_firm.then(|| ends.clone().find(|(_, end)| end.is_firm)).flatten()
            {
                let is_known = self.vocabulary.find(&chunk[start.at..end.at]).is_some();
                steps.push(Step {
                    from,
                    to,
                    unknown_bytes: if is_known { 0 } else { end.at - start.at },
                });
            }
            for (to, end) in ends.take_while(|(_, end)| end.at - start.at <= self.vocabulary.reach)
            {
                if self.vocabulary.find(&chunk[start.at..end.at]).is_some() {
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
