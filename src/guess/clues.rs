//! How often each shape and ending goes with each word class.
//!
//! Each longer ending refines the estimate of the one before it (Brants 2000, "TnT: a statistical
//! part-of-speech tagger"). Stored grammars depend on the constants here.

use std::fmt;

use foldhash::HashMap;

use super::shape::{Kind, Shape};
use crate::sorting::Order;

const LONGEST_ENDING: usize = 5;
/// How many words the estimate so far is worth, against the counts of a shape and of an ending.
const TRUST_BEFORE_SHAPE: f64 = 1.0;
const TRUST_BEFORE_ENDING: f64 = 8.0;
/// The probability that a first word's capital is only there to open the sentence.
const OPENING_CAPITAL: f64 = 0.4;

/// A shape, with the last characters of a word. It displays as `lower -ing`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Clue {
    shape: Shape,
    /// The last character first, then padding of `'\0'`.
    ending: [char; LONGEST_ENDING],
}

impl Clue {
    /// The clue with this ending, unless it is too long.
    pub(crate) fn new(shape: Shape, ending: &str) -> Option<Self> {
        let mut clue = Self::bare(shape);
        for (index, character) in ending.chars().rev().enumerate() {
            *clue.ending.get_mut(index)? = character;
        }
        Some(clue)
    }

    fn bare(shape: Shape) -> Self {
        Self { shape, ending: ['\0'; LONGEST_ENDING] }
    }

    /// The word's own [series](Self::series).
    pub(crate) fn of(word: &str) -> impl Iterator<Item = Self> {
        Self::series(Shape::of(word), word)
    }

    /// The shape alone, then with ever longer endings of the word.
    fn series(shape: Shape, word: &str) -> impl Iterator<Item = Self> {
        let mut clue = Self::bare(shape);
        // A whole word is no ending, but one character may be all there is to go by.
        let length = word.chars().count().saturating_sub(1).clamp(1, LONGEST_ENDING);
        let longer = word.chars().rev().take(length).enumerate().map(move |(index, character)| {
            clue.ending[index] = match character {
                _ if character.is_numeric() => '0',
                _ if character.is_whitespace() || character.is_control() => '_',
                _ => character.to_lowercase().next().unwrap_or(character),
            };
            clue
        });
        std::iter::once(Self::bare(shape)).chain(longer)
    }
}

impl fmt::Display for Clue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending: String = self.ending.iter().rev().filter(|&&part| part != '\0').collect();
        write!(formatter, "{} -{ending}", self.shape)
    }
}

/// Counts of classes, which are numbered from 0, for each clue.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clues {
    /// Each list is sorted by class.
    counts: HashMap<Clue, Vec<(u32, f64)>>,
    /// Over all shapes.
    overall: Vec<(u32, f64)>,
}

fn add_to(counts: &mut Vec<(u32, f64)>, class: u32, count: f64) {
    match counts.binary_search_by_key(&class, |&(class, _)| class) {
        Ok(index) => counts[index].1 += count,
        Err(index) => counts.insert(index, (class, count)),
    }
}

impl Clues {
    /// Counts a word as an example of a class.
    pub(crate) fn learn(&mut self, word: &str, class: u32) {
        Clue::of(word).for_each(|clue| self.add(clue, class, 1.0));
    }

    pub(crate) fn add(&mut self, clue: Clue, class: u32, count: f64) {
        add_to(self.counts.entry(clue).or_default(), class, count);
        if clue == Clue::bare(clue.shape) {
            add_to(&mut self.overall, class, count);
        }
    }

    /// Forgets the endings that were seen less often than this.
    pub(crate) fn prune(&mut self, least: f64) {
        self.counts
            .retain(|clue, counts| *clue == Clue::bare(clue.shape) || total(counts) >= least);
    }

    /// Every clue with its counts: by shape, then by ending read backwards.
    pub(crate) fn sorted(&self) -> Vec<(Clue, &[(u32, f64)])> {
        let mut all: Vec<_> = self.counts.iter().map(|(&clue, list)| (clue, &list[..])).collect();
        all.order_by_key(|&(clue, _)| clue);
        all
    }

    /// The probability of each of so many classes, given how the word looks.
    pub(crate) fn probabilities(&self, word: &str, is_first: bool, classes: usize) -> Vec<f64> {
        let shape = Shape::of(word);
        let mut probabilities = self.given(shape, word, classes);
        if is_first && matches!(shape.kind, Kind::Capital | Kind::Upper) {
            let small = self.given(Shape::of(&word.to_lowercase()), word, classes);
            for (probability, small) in probabilities.iter_mut().zip(small) {
                *probability += OPENING_CAPITAL * (small - *probability);
            }
        }
        probabilities
    }

    fn given(&self, shape: Shape, word: &str, classes: usize) -> Vec<f64> {
        let mut probabilities = vec![0.0; classes];
        refine(&mut probabilities, &self.overall, 0.0);
        let mut shapes = std::iter::successors(Some(shape), |shape| shape.plainer());
        if let Some(shape) = shapes.find(|&shape| self.counts.contains_key(&Clue::bare(shape))) {
            let seen = Clue::series(shape, word).map_while(|clue| self.counts.get(&clue));
            for (length, counts) in seen.enumerate() {
                let trust = if length == 0 { TRUST_BEFORE_SHAPE } else { TRUST_BEFORE_ENDING };
                refine(&mut probabilities, counts, trust);
            }
        }
        probabilities
    }
}

fn total(counts: &[(u32, f64)]) -> f64 {
    counts.iter().map(|&(_, count)| count).sum()
}

/// Adds counts to an estimate that is worth `trust` observations.
fn refine(probabilities: &mut [f64], counts: &[(u32, f64)], trust: f64) {
    let total = total(counts) + trust;
    if total > 0.0 {
        probabilities.iter_mut().for_each(|probability| *probability *= trust / total);
        counts.iter().for_each(|&(class, count)| probabilities[class as usize] += count / total);
    }
}
