//! The smoothed lexicon, and the model of unknown words.
//!
//! A *class* is a tag, or a tag split off for one frequent word. A word's counts are smoothed over
//! classes by what its looks suggest, and then over the places that each class is found in.

use std::collections::BTreeMap;

use super::InduceOptions;
use super::events::{Events, PlacedTag};
use super::rules::{Category, Rules};
use super::sample::{Sample, tag_name};
use super::splits::{Splits, Symbol};
use crate::guess::Clues;
use crate::sorting::Order;

/// Words seen at most so often stand in for unknown words.
const RARE: f64 = 3.0;
/// With fewer rare words than this, all words do.
const ENOUGH_EXAMPLES: usize = 100;
/// An ending needs so many examples.
const LEAST_EXAMPLES: f64 = 2.0;
/// How many tokens of a word its looks are worth, and the classes of its form in small letters.
const LOOKS_WORTH: f64 = 0.8;
const SMALL_FORM_WORTH: f64 = 0.5;
/// How many tokens of a word the places of its whole class are worth.
const CLASS_WORTH: f64 = 1.5;
/// A reading that a word was never seen with needs this share of its tokens.
const LEAST_SHARE: f64 = 0.002;
/// The tokens given to a reading that only the fallback needs.
const TRACE: f64 = 1e-12;

/// How people type the words that the Penn Treebank spells in its own way.
const TYPED_FORMS: [(&str, &[&str]); 8] = [
    ("-LRB-", &["("]),
    ("-RRB-", &[")"]),
    ("-LSB-", &["["]),
    ("-RSB-", &["]"]),
    ("-LCB-", &["{"]),
    ("-RCB-", &["}"]),
    ("``", &["\"", "“"]),
    ("''", &["\"", "”"]),
];

/// One of the categories of a class.
struct Place<'e> {
    category: usize,
    /// Its share of the class's tokens.
    share: f64,
    counts: &'e BTreeMap<u32, f64>,
    /// Every word of the class gets the commonest place, which the fallback relies on.
    is_commonest: bool,
}

struct Class<'e> {
    symbol: Symbol,
    tokens: f64,
    places: Vec<Place<'e>>,
}

pub(super) struct Lexicon {
    /// Each word's categories, with the probability of the word given the category.
    pub(super) words: BTreeMap<String, Vec<(usize, f64)>>,
    /// The classes that take unknown words, by their number in `clues`: each one's name, and its
    /// categories as a guesser wants them.
    pub(super) open_classes: BTreeMap<u32, (String, Vec<(usize, f64)>)>,
    pub(super) clues: Clues,
}

/// The classes, and for each word how often it has each.
struct Counts<'e> {
    classes: Vec<Class<'e>>,
    of_word: Vec<Vec<(usize, f64)>>,
}

pub(super) fn total(counts: &[(usize, f64)]) -> f64 {
    counts.iter().map(|&(_, count)| count).sum()
}

impl<'e> Counts<'e> {
    fn new(sample: &Sample, events: &'e Events<'_>, rules: &Rules) -> Self {
        let mut tags: BTreeMap<Symbol, Vec<(usize, &PlacedTag)>> = BTreeMap::new();
        for (index, category) in rules.categories.iter().enumerate() {
            if let Category::Tag(tag) = category {
                tags.entry(tag.symbol).or_default().push((index, tag));
            }
        }
        let mut of_word = vec![Vec::new(); sample.words.len()];
        let mut classes = Vec::new();
        for (symbol, tags) in tags {
            let anywhere = PlacedTag { symbol, ancestors: Vec::new(), is_alone: false };
            for (&word, &count) in events.words(&anywhere).into_iter().flatten() {
                of_word[word as usize].push((classes.len(), count));
            }
            let tokens = events.tag_frequency(&anywhere);
            let places = tags.into_iter().filter_map(|(category, tag)| {
                let share = events.tag_frequency(tag) / tokens;
                let is_commonest = rules.commonest[&symbol].0 == category;
                Some(Place { category, share, counts: events.words(tag)?, is_commonest })
            });
            classes.push(Class { symbol, tokens, places: places.collect() });
        }
        Self { classes, of_word }
    }

    fn is_rare(&self, word: u32) -> bool {
        total(&self.of_word[word as usize]) <= RARE
    }

    fn has_own_class(&self, word: u32) -> bool {
        self.of_word[word as usize]
            .iter()
            .any(|&(class, _)| self.classes[class].symbol.marks.head.is_some())
    }

    /// How many of a word's tokens would have each class, were there more text.
    fn smoothed(&self, sample: &Sample, clues: &Clues, word: u32) -> Vec<(usize, f64)> {
        let (text, seen) = (sample.words.get(word), &self.of_word[word as usize]);
        if self.has_own_class(word) || !text.contains(char::is_alphanumeric) {
            return seen.clone();
        }
        let mut counts = clues.probabilities(text, false, self.classes.len());
        counts.iter_mut().for_each(|count| *count *= LOOKS_WORTH);
        if let Some(small) = sample.words.find(&text.to_lowercase())
            && small != word
            && !self.has_own_class(small)
        {
            let borrowed = &self.of_word[small as usize];
            for &(class, count) in borrowed {
                counts[class] += SMALL_FORM_WORTH * count / total(borrowed);
            }
        }
        seen.iter().for_each(|&(class, count)| counts[class] += count);
        let scale = total(seen) / counts.iter().sum::<f64>();
        counts.into_iter().map(|count| count * scale).enumerate().collect()
    }

    /// The categories of a word, with the number of its tokens that would have each.
    fn entries(
        &self,
        word: u32,
        by_class: &[(usize, f64)],
        options: &InduceOptions,
    ) -> Vec<(usize, f64)> {
        let seen = &self.of_word[word as usize];
        let least = LEAST_SHARE * total(seen);
        let doubt = if options.smoothing { CLASS_WORTH } else { 0.0 };
        let mut entries = Vec::new();
        for &(class, expected) in by_class {
            let in_class = seen.iter().find(|entry| entry.0 == class).map_or(0.0, |entry| entry.1);
            if in_class == 0.0 && expected < least {
                continue;
            }
            for place in &self.classes[class].places {
                let in_place = place.counts.get(&word).copied().unwrap_or(0.0);
                let count = expected * (in_place + doubt * place.share) / (in_class + doubt);
                let is_needed = options.fallback && place.is_commonest && in_class > 0.0;
                if in_place > 0.0 || count >= least || is_needed {
                    entries.push((place.category, count.max(TRACE)));
                }
            }
        }
        entries
    }

    /// The weight in each place of a new word that is sure to be of this class.
    fn unknown_word_factors(&self, class: &Class<'_>) -> Vec<(usize, f64)> {
        let rare_tokens = |place: &Place<'_>| {
            let rare = place.counts.iter().filter(|&(&word, _)| self.is_rare(word));
            rare.map(|(_, count)| count).sum::<f64>() + CLASS_WORTH * place.share
        };
        let all: f64 = class.places.iter().map(rare_tokens).sum();
        (class.places.iter().map(|place| (place, rare_tokens(place) / all)))
            .filter(|&(place, share)| place.is_commonest || share >= LEAST_SHARE)
            .map(|(place, share)| (place.category, share / (place.share * class.tokens)))
            .collect()
    }
}

impl Lexicon {
    pub(super) fn new(
        (sample, splits): (&Sample, &Splits<'_>),
        events: &Events<'_>,
        rules: &Rules,
        options: &InduceOptions,
    ) -> Self {
        let counts = Counts::new(sample, events, rules);
        let clues = learn_clues(sample, &counts.of_word, &|word| counts.has_own_class(word));
        let mut words = BTreeMap::new();
        for word in 0..sample.words.len() as u32 {
            let by_class = match options.smoothing {
                true => counts.smoothed(sample, &clues, word),
                false => counts.of_word[word as usize].clone(),
            };
            words.insert(
                sample.words.get(word).to_owned(),
                counts.entries(word, &by_class, options),
            );
        }
        counts_to_probabilities(sample, &mut words, rules.categories.len());

        let mut open_classes = BTreeMap::new();
        for &(number, _) in clues.sorted().into_iter().flat_map(|(_, classes)| classes) {
            open_classes.entry(number).or_insert_with(|| {
                let class = &counts.classes[number as usize];
                let name = tag_name(sample.labels.get(class.symbol.label));
                let name = format!("{name}{}", splits.suffix(class.symbol.marks));
                (name, counts.unknown_word_factors(class))
            });
        }
        Self { words, open_classes, clues }
    }
}

/// What the rare words teach about unknown ones. `of_word` has each word's classes, with counts.
pub(super) fn learn_clues(
    sample: &Sample,
    of_word: &[Vec<(usize, f64)>],
    is_left_out: &dyn Fn(u32) -> bool,
) -> Clues {
    let words = || 0..sample.words.len() as u32;
    let mut is_inside = vec![false; sample.words.len()];
    let mut is_first = true;
    for node in &sample.nodes {
        is_first |= node.parent.is_none();
        if let Some(word) = node.word {
            is_inside[word as usize] |= !is_first;
            is_first &= !sample.words.get(word).contains(char::is_alphanumeric);
        }
    }
    // A capital says little in a word that was only ever first.
    let is_telling = |&word: &u32| {
        total(&of_word[word as usize]) <= RARE
            && !is_left_out(word)
            && (is_inside[word as usize] || !sample.words.get(word).starts_with(char::is_uppercase))
    };
    let mut examples: Vec<u32> = words().filter(is_telling).collect();
    if examples.len() < ENOUGH_EXAMPLES {
        examples = words().collect();
    }
    let mut clues = Clues::default();
    for word in examples {
        for &(class, _) in &of_word[word as usize] {
            clues.learn(sample.words.get(word), class as u32);
        }
    }
    clues.prune(LEAST_EXAMPLES);
    clues
}

/// Adds the typed forms, and divides each count by its category's total.
pub(super) fn counts_to_probabilities(
    sample: &Sample,
    words: &mut BTreeMap<String, Vec<(usize, f64)>>,
    categories: usize,
) {
    add_typed_forms(sample, words);
    let mut totals = vec![0.0; categories];
    words.values().flatten().for_each(|&(category, count)| totals[category] += count);
    for entries in words.values_mut() {
        entries.order_by(|a, b| b.1.total_cmp(&a.1));
        entries.iter_mut().for_each(|(category, count)| *count /= totals[*category]);
    }
}

fn add_typed_forms(sample: &Sample, words: &mut BTreeMap<String, Vec<(usize, f64)>>) {
    for (spelling, forms) in TYPED_FORMS {
        let Some(entries) = words.get(spelling).cloned() else { continue };
        for form in forms.iter().filter(|form| sample.words.find(form).is_none()) {
            let known = words.entry((*form).to_owned()).or_default();
            for &(category, count) in &entries {
                if known.iter().all(|entry| entry.0 != category) {
                    // A small share, so that the treebank's own spelling keeps its probability.
                    known.push((category, count / 100.0));
                }
            }
        }
    }
}
