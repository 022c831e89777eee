//! The search for a shortest sentence that only one of two grammars has.

use serde::Serialize;

use super::ambiguity::literal_parser;
use super::search::{self, Budget, Diagrams};
use super::{DEFAULT_MAX_WORK, GenerateOptions, sample};
use crate::grammar::Grammar;
use crate::transform::without_weights;

/// How far [`compare`] searches.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The most tokens in a sentence: 12 by default.
    pub max_length: u64,
    /// Whether the grammars may differ on the empty sentence, as many courses allow.
    pub ignore_empty: bool,
    /// The most steps to spend on the complete search.
    pub max_work: u64,
    /// How many longer sentences of each grammar to try, where those steps run out: 200 by default.
    pub samples: usize,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self { max_length: 12, ignore_empty: false, max_work: DEFAULT_MAX_WORK, samples: 200 }
    }
}

/// What [`compare`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// A sentence on which the grammars disagree, if one was found.
    pub difference: Option<Difference>,
    /// They agree on every sentence of up to this many tokens. None if not even on the empty one.
    pub searched_length: Option<u64>,
    /// Whether neither has a sentence beyond those searched, so that their languages are the same.
    pub is_equivalent: bool,
    /// Whether neither has any sentence at all.
    pub are_empty: bool,
    /// Whether the limit on work ended the complete search before the length asked for.
    pub hit_limit: bool,
    /// How many random sentences were tried after that.
    pub sampled: usize,
}

/// A sentence that only one of two grammars has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its tokens.
    pub tokens: Vec<String>,
    /// The grammar that has it.
    pub only_in: Side,
    /// Whether it is certain that none is shorter.
    pub is_shortest: bool,
}

/// One of the two grammars compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Side {
    /// The first.
    First,
    /// The second.
    Second,
}

/// Looks for a shortest sentence that one grammar has and the other lacks. Trees and weights play
/// no part.
///
/// ```
/// use chartwood::analyse::{CompareOptions, Side, compare};
///
/// let (model, attempt) = ("S -> 'a' S 'b' S |".parse()?, "S -> 'a' S 'b' |".parse()?);
/// let difference = compare(&model, &attempt, &CompareOptions::default()).difference.unwrap();
/// assert_eq!((difference.tokens.concat().as_str(), difference.only_in), ("abab", Side::First));
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
pub fn compare(first: &Grammar, second: &Grammar, options: &CompareOptions) -> Comparison {
    if first.has_features() || second.has_features() {
        return super::features::compare_expanded([first, second], options, compare);
    }
    let mut comparison = search_in_full([first, second], options);
    if comparison.hit_limit && options.samples > 0 {
        try_samples(first, second, Side::First, options, &mut comparison);
        try_samples(second, first, Side::Second, options, &mut comparison);
    }
    comparison
}

fn search_in_full(grammars: [&Grammar; 2], options: &CompareOptions) -> Comparison {
    let (alphabet, mut slices) = search::prepare(grammars);
    let mut diagrams = Diagrams::new(false, Budget(options.max_work));
    let open = Comparison { searched_length: Some(options.max_length), ..Comparison::default() };
    let mut from = u64::from(options.ignore_empty);
    while let Some(length) = slices.iter().filter_map(|slices| slices.next_length(from)).min() {
        if length > options.max_length {
            return open;
        }
        let searched_length = length.checked_sub(1);
        let sets = slices.each_mut().map(|slices| slices.sentences(length, &mut diagrams));
        let [Ok(first), Ok(second)] = sets else {
            return Comparison { searched_length, hit_limit: true, ..open };
        };
        if let Some((letters, is_first)) = diagrams.first_difference([first, second]) {
            let only_in = if is_first { Side::First } else { Side::Second };
            let difference =
                Difference { tokens: alphabet.spell(&letters), only_in, is_shortest: true };
            return Comparison { difference: Some(difference), searched_length, ..open };
        }
        from = length + 1;
    }
    let are_empty = slices.iter().all(|slices| slices.lengths.is_none());
    Comparison { is_equivalent: true, are_empty, ..open }
}

/// Parses random sentences of `source` with `judge`, and keeps the shortest that it rejects.
fn try_samples(
    source: &Grammar,
    judge: &Grammar,
    only_in: Side,
    options: &CompareOptions,
    comparison: &mut Comparison,
) {
    let min_length = comparison.searched_length.map_or(0, |length| length + 1);
    let max_length = Some(options.max_length.min(min_length.saturating_add(20)));
    let lengths = GenerateOptions { min_length, max_length, ..GenerateOptions::default() };
    let Ok(samples) = sample(&without_weights(source), 0, &lengths) else { return };
    let Some(parser) = literal_parser(judge) else { return };
    for tokens in samples.take(options.samples) {
        let Ok(is_accepted) = parser.recognize(&parser.tokenize(&tokens.join(" "))) else {
            continue;
        };
        comparison.sampled += 1;
        let found = &mut comparison.difference;
        if !is_accepted && found.as_ref().is_none_or(|found| tokens.len() < found.tokens.len()) {
            let is_shortest = tokens.len() as u64 == min_length;
            *found = Some(Difference { tokens, only_in, is_shortest });
        }
    }
}
