//! All that can be said of a sentence without a parse.

use std::fmt;

use serde::Serialize;

use super::clash::Effort;
use super::dead_end::{DeadEnd, UnknownWord, distinct_unknown};
use super::fragments::fewest_pieces;
use super::near_miss::{NearMiss, near_misses};
use super::wording::{first_few, listed, phrase};
use crate::Setting;
use crate::escape::visible;
use crate::grammar::Category;
use crate::lists::Lists;
use crate::parser::{Parser, Refusal};
use crate::sorting::Order;
use crate::tokenize::Sentence;

const MOST_UNKNOWN_WORDS: usize = 20;
const MOST_EXPECTED_SHOWN: usize = 12;
const MOST_FRAGMENTS_SHOWN: usize = 20;
const MOST_LABELS_SHOWN: usize = 3;

/// Why a sentence has no parse. It displays as a few short paragraphs.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::Rejection};
///
/// let rules = "S -> NP V\nNP -> D N\nD -> 'the'\nN -> 'owls'\nV -> 'hunt'";
/// let parser = Parser::new(&rules.parse::<Grammar>()?)?;
/// let why = Rejection::of(&parser, &parser.tokenize("the hunt"))?;
/// assert_eq!(why.dead_end.position, 1);
/// assert_eq!(why.near_misses[0].description, r#"NP -> D N lacks an N after "the""#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// The first 20 words that the grammar does not know, each once.
    pub unknown_words: Vec<UnknownWord>,
    /// How many more there are.
    pub more_unknown_words: usize,
    /// The first place at which no sentence of the grammar can go on.
    pub dead_end: DeadEnd,
    /// The fewest constituents that cover the input, left to right.
    pub fragments: Vec<Fragment>,
    /// A few rules that miss by one symbol, the likeliest first.
    pub near_misses: Vec<NearMiss>,
}

/// A piece of a rejected sentence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fragment {
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// Its words in quotes, without the middle of a long run.
    pub text: String,
    /// The categories over it. A token that is in no constituent has none.
    pub labels: Vec<String>,
}

impl Rejection {
    /// Explains a sentence that has no parse. This builds no forest.
    pub fn of(parser: &Parser, sentence: &Sentence) -> Result<Self, Refusal> {
        let dead_end = DeadEnd::find(parser, sentence, Effort::Thorough)?;
        let constituents = parser.constituents(sentence)?;
        let fragments = fewest_fragments(parser, sentence, &constituents);
        let unknown = distinct_unknown(sentence);
        let named = unknown.iter().take(MOST_UNKNOWN_WORDS);
        let mut near_misses = match dead_end.clashes.is_empty() {
            true => near_misses(parser, sentence, &constituents, &fragments, dead_end.position),
            false => Vec::new(),
        };
        // They are found on the backbone, so features may still clash.
        near_misses
            .iter_mut()
            .for_each(|it| it.completes_parse &= !parser.grammar().has_features());
        Ok(Self {
            unknown_words: named.map(|&at| UnknownWord::new(parser, sentence, at)).collect(),
            more_unknown_words: unknown.len().saturating_sub(MOST_UNKNOWN_WORDS),
            near_misses,
            dead_end,
            fragments,
        })
    }
}

fn fewest_fragments(
    parser: &Parser,
    sentence: &Sentence,
    constituents: &[(Category, u32, u32)],
) -> Vec<Fragment> {
    let (grammar, tokens) = (parser.grammar(), sentence.tokens());
    let shown = constituents.iter().filter(|one| grammar.label(one.0).is_some());
    let by_start =
        Lists::new(tokens.len(), shown.map(|&(category, start, end)| (start, (category, end))));
    let fragment = |(start, end): (u32, u32)| {
        let mut over: Vec<_> = by_start.get(start).iter().filter(|one| one.1 == end).collect();
        over.order();
        let labels: indexmap::IndexSet<&str, foldhash::fast::RandomState> =
            over.iter().filter_map(|one| grammar.label(one.0)).collect();
        let labels = labels.into_iter().map(str::to_owned).collect();
        let (start, end) = (start as usize, end as usize);
        Fragment { start, end, text: phrase(&tokens[start..end]), labels }
    };
    let pieces = |start| by_start.get(start).iter().map(|&(_, end)| (end, 0.0));
    fewest_pieces(tokens.len(), pieces).into_iter().map(fragment).collect()
}

impl fmt::Display for Fragment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match listed(&first_few(self.labels.iter().cloned(), MOST_LABELS_SHOWN), "or") {
            labels if labels.is_empty() => write!(formatter, "{} (in none)", self.text),
            labels => write!(formatter, "{} is {labels}", self.text),
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for word in &self.unknown_words {
            writeln!(formatter, "Unknown word: {word}")?;
        }
        if self.more_unknown_words > 0 {
            writeln!(formatter, "More unknown words: {}", self.more_unknown_words)?;
        }
        if !self.dead_end.clashes.is_empty() {
            return self.dead_end.clashes.iter().try_for_each(|clash| clash.fmt(formatter));
        }
        writeln!(formatter, "Dead end: {}.", self.dead_end.description)?;
        if let Some(expected) = self.dead_end.expectations(MOST_EXPECTED_SHOWN) {
            writeln!(formatter, "  Expected {expected}.")?;
        }
        match &self.fragments[..] {
            [] => {}
            [whole] if !whole.labels.is_empty() => {
                writeln!(
                    formatter,
                    "The whole input is one constituent, but no start symbol (see {}):",
                    Setting("start")
                )?;
            }
            all => writeln!(
                formatter,
                "The fewest constituents that cover the input ({}):",
                all.len()
            )?,
        }
        for fragment in
            first_few(self.fragments.iter().map(Fragment::to_string), MOST_FRAGMENTS_SHOWN)
        {
            writeln!(formatter, "  {fragment}")?;
        }
        if let Some(first) = self.near_misses.first() {
            let gain = if first.completes_parse { "; mending any one gives a parse" } else { "" };
            writeln!(formatter, "Rules that miss by one symbol{gain}:")?;
        }
        self.near_misses
            .iter()
            .try_for_each(|miss| writeln!(formatter, "  {}", visible(&miss.description)))
    }
}
