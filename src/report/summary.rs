//! Coverage, ambiguity and unknown words over a corpus, in bounded memory.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;

use super::{Record, Status};
use crate::forest::Count;
use crate::sorting::Order;

/// With more distinct words than this, the rarer ones are forgotten.
const MAX_WORDS: usize = 50_000;
const MAX_WORD_BYTES: usize = 100;

/// Totals over the records of a run. It displays as a few lines of text.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    by_status: HashMap<Status, u64>,
    /// Parsed sentences by their number of readings. Past 1,000, by order of magnitude alone.
    by_readings: BTreeMap<Readings, u64>,
    most_ambiguous: Option<(Count, String)>,
    with_dropped_punctuation: u64,
    unknown: WordCounts,
    guessed: WordCounts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Readings {
    Exactly(u64),
    PowerOfTen(u64),
    Infinite,
}

impl From<&Count> for Readings {
    fn from(count: &Count) -> Self {
        match (count, count.to_u64()) {
            (Count::Infinite, _) => Self::Infinite,
            (_, Some(number @ ..=1000)) => Self::Exactly(number),
            _ => Self::PowerOfTen(count.log10().round() as u64),
        }
    }
}

impl fmt::Display for Readings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(number) => write!(formatter, "{number}"),
            Self::PowerOfTen(power) => write!(formatter, "about 10^{power}"),
            Self::Infinite => write!(formatter, "infinite"),
        }
    }
}

/// The frequent words of a stream (Misra and Gries 1982). Counts are exact until it overflows.
#[derive(Clone, Debug, Default)]
struct WordCounts {
    counts: HashMap<String, u64>,
    has_overflowed: bool,
}

impl WordCounts {
    fn add(&mut self, word: &str) {
        let word = &word[..word.floor_char_boundary(MAX_WORD_BYTES)];
        if let Some(count) = self.counts.get_mut(word) {
            *count += 1;
        } else if self.counts.len() < MAX_WORDS {
            self.counts.insert(word.to_owned(), 1);
        } else {
            self.has_overflowed = true;
            self.counts.values_mut().for_each(|count| *count -= 1);
            self.counts.retain(|_, count| *count > 0);
        }
    }

    fn commonest(&self, most: usize) -> Vec<(&str, u64)> {
        let mut words: Vec<(&str, u64)> =
            self.counts.iter().map(|(word, &count)| (word.as_str(), count)).collect();
        words.order_by_key(|&(word, count)| (std::cmp::Reverse(count), word));
        words.truncate(most);
        words
    }

    fn write(&self, title: &str, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at_least = if self.has_overflowed { "+" } else { "" };
        for (index, (word, count)) in self.commonest(10).into_iter().enumerate() {
            match index {
                0 => write!(formatter, "\ncommonest {title} words: ")?,
                _ => write!(formatter, ", ")?,
            }
            write!(
                formatter,
                "{} ({count}{at_least})",
                word.replace(char::is_control, "\u{fffd}")
            )?;
        }
        Ok(())
    }
}

impl Summary {
    /// Takes one more sentence into account.
    pub fn add(&mut self, record: &Record) {
        *self.by_status.entry(record.status).or_default() += 1;
        if let Some(count) = record.count.as_ref().filter(|count| !count.is_zero()) {
            *self.by_readings.entry(count.into()).or_default() += 1;
            if self.most_ambiguous.as_ref().is_none_or(|(most, _)| count > most) {
                self.most_ambiguous = Some((count.clone(), record.id.clone()));
            }
        }
        self.with_dropped_punctuation += u64::from(!record.dropped.is_empty());
        record.unknown_words.iter().for_each(|word| self.unknown.add(word));
        record.guessed_words.iter().for_each(|word| self.guessed.add(word));
    }

    /// The number of sentences.
    pub fn sentences(&self) -> u64 {
        self.by_status.values().sum()
    }

    /// The number of sentences that fared so.
    pub fn with_status(&self, status: Status) -> u64 {
        self.by_status.get(&status).copied().unwrap_or(0)
    }

    /// The number of sentences with more than one reading, among those counted.
    pub fn ambiguous(&self) -> u64 {
        self.by_readings.range(Readings::Exactly(2)..).map(|(_, sentences)| sentences).sum()
    }

    /// The commonest unknown words, each with the number of sentences that have it. Past 50,000
    /// distinct words, those numbers are lower bounds.
    pub fn unknown_words(&self, most: usize) -> Vec<(&str, u64)> {
        self.unknown.commonest(most)
    }

    /// As [`Self::unknown_words`], for the words whose categories were guessed.
    pub fn guessed_words(&self, most: usize) -> Vec<(&str, u64)> {
        self.guessed.commonest(most)
    }

    fn median_readings(&self) -> Option<Readings> {
        let mut ahead = self.by_readings.values().sum::<u64>().div_ceil(2);
        let median = self.by_readings.iter().find(|&(_, &sentences)| {
            ahead = ahead.saturating_sub(sentences);
            ahead == 0
        });
        median.map(|(&readings, _)| readings)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sentences, parsed) = (self.sentences(), self.with_status(Status::Parsed));
        // Rounded down, so that 100% means all.
        let percent = (1000 * parsed / sentences.max(1)) as f64 / 10.0;
        let plural = if sentences == 1 { "" } else { "s" };
        write!(
            formatter,
            "coverage: {parsed} of {sentences} sentence{plural} parsed ({percent:.1}%)"
        )?;
        let failures = [
            (Status::NoParse, "with no parse"),
            (Status::UnknownWords, "with unknown words"),
            (Status::Refused, "refused"),
        ];
        for (status, words) in
            failures.into_iter().filter(|&(status, _)| self.with_status(status) > 0)
        {
            write!(formatter, ", {} {words}", self.with_status(status))?;
        }
        if let (Some(median), Some((most, id))) = (self.median_readings(), &self.most_ambiguous) {
            let most = most
                .to_u64()
                .map_or_else(|| Readings::from(most).to_string(), |number| number.to_string());
            let ambiguous = self.ambiguous();
            write!(
                formatter,
                "\nambiguity: {ambiguous} ambiguous; readings: median {median}, most {most} (sentence {id})"
            )?;
        }
        self.unknown.write("unknown", formatter)?;
        self.guessed.write("guessed", formatter)?;
        if self.with_dropped_punctuation > 0 {
            let sentences = self.with_dropped_punctuation;
            write!(
                formatter,
                "\nfinal punctuation that the grammar does not know was left out of {sentences}"
            )?;
        }
        Ok(())
    }
}
