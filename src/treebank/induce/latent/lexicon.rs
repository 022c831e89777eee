//! The backbone's lexicon: which tags a word may have, and how likely each is.
//!
//! A word's own counts are smoothed with its looks, with the tags that go with its tags in other
//! words, with its form in small letters, and with what the word list says.

use std::collections::BTreeMap;

use super::backbone::Backbone;
use super::word_list::{Additions, Reading};
use crate::treebank::induce::lexicon::{Lexicon, counts_to_probabilities, learn_clues, total};
use crate::treebank::induce::sample::Sample;
use crate::watch;

// How many tokens of a word each source is worth.
const LOOKS_WORTH: f64 = 0.4;
const COMPANIONS_WORTH: f64 = 0.3;
const SMALL_FORM_WORTH: f64 = 0.5;
const LIST_WORTH: f64 = 3.0;
/// The share of their worth that looks and companions keep in a listed word.
const LISTED_DOUBT: f64 = 0.3;
/// A tag that a word was never seen or listed with needs this share of its tokens.
const LEAST_SHARE: f64 = 0.002;
const LEAST_LISTED_SHARE: f64 = 0.01;
/// Words seen at most so often show which tags go together.
const MOST_COMPANION_TOKENS: f64 = 10.0;

type Counts = Vec<(usize, f64)>;

pub(super) fn lexicon(sample: &Sample, backbone: &Backbone, additions: &Additions<'_>) -> Lexicon {
    let categories = backbone.categories.len();
    let mut of_word = vec![Counts::new(); sample.words.len()];
    for node in &sample.nodes {
        if let (Some(word), Some(tag)) = (node.word, backbone.tag(node.label)) {
            let counts = &mut of_word[word as usize];
            match counts.iter_mut().find(|entry| entry.0 == tag) {
                Some(entry) => entry.1 += 1.0,
                None => counts.push((tag, 1.0)),
            }
        }
    }
    // Few marks are rare, so all of them show what an unknown mark may be.
    let is_mark = |word: u32| !sample.words.get(word).contains(char::is_alphanumeric);
    let mut clues = learn_clues(sample, &of_word, &is_mark);
    for word in (0..sample.words.len() as u32).filter(|&word| is_mark(word)) {
        let tags = of_word[word as usize].iter();
        tags.for_each(|&(tag, _)| clues.learn(sample.words.get(word), tag as u32));
    }
    let companions = companions(&of_word, categories);
    let seen = |text: &str| sample.words.find(text).map_or(&[][..], |word| &of_word[word as usize]);
    let listed = |text: &str| additions.get(text).map_or(&[][..], Vec::as_slice);

    // Each tag's share of the word's tokens, were there more text.
    let shares = |text: &str| {
        let (own, readings, small) = (seen(text), listed(text), text.to_lowercase());
        let mut counts = vec![0.0; categories];
        let mut add = |worth: f64, shares: &[(usize, f64)]| {
            let scale = worth / total(shares);
            shares.iter().for_each(|&(tag, share)| counts[tag] += scale * share);
        };
        let looks = clues.probabilities(text, false, categories);
        add(total(own), own);
        add(LIST_WORTH, &listed_shares(readings, &looks));
        if text.contains(char::is_alphanumeric) {
            let doubt = if readings.is_empty() { 1.0 } else { LISTED_DOUBT };
            add(doubt * LOOKS_WORTH, &looks.iter().copied().enumerate().collect::<Counts>());
            for &(tag, count) in own {
                add(doubt * COMPANIONS_WORTH * count / total(own), &companions[tag]);
            }
        }
        if small != text {
            let looks = clues.probabilities(&small, false, categories);
            add(SMALL_FORM_WORTH, &[seen(&small), &listed_shares(listed(&small), &looks)].concat());
        }
        let sum: f64 = counts.iter().sum();
        let least = if readings.is_empty() { LEAST_SHARE } else { LEAST_LISTED_SHARE };
        let is_kept = |&(tag, share): &(usize, f64)| {
            share >= least
                || own.iter().any(|entry| entry.0 == tag)
                || readings.iter().any(|reading| reading.tag == tag)
        };
        counts.into_iter().map(|count| count / sum).enumerate().filter(is_kept).collect::<Counts>()
    };

    // New words are about as common, all together, as those seen once (Good 1953).
    let new_words: Vec<&str> =
        additions.keys().copied().filter(|&text| seen(text).is_empty()).collect();
    let seen_once = of_word.iter().filter(|counts| total(counts) == 1.0).count().max(1);
    let new_tokens = (0.5 * seen_once as f64 / new_words.len() as f64).min(1.0);
    let old_words = (0..sample.words.len() as u32).map(|word| sample.words.get(word));
    let mut words = BTreeMap::new();
    for text in old_words.chain(new_words) {
        watch::checkpoint();
        let (mut counts, tokens) = (shares(text), total(seen(text)).max(new_tokens));
        counts.iter_mut().for_each(|entry| entry.1 *= tokens);
        words.insert(text.to_owned(), counts);
    }

    let mut tokens = vec![0.0; categories];
    words.values().flatten().for_each(|&(tag, count)| tokens[tag] += count);
    let open = clues.sorted().into_iter().flat_map(|(_, tags)| tags).map(|&(number, _)| {
        let tag = number as usize;
        (number, (backbone.categories[tag].name(sample), vec![(tag, tokens[tag].max(1.0).recip())]))
    });
    let open_classes = open.collect();
    counts_to_probabilities(sample, &mut words, categories);
    Lexicon { words, open_classes, clues }
}

/// A listed word's tags, by their weights or, unless each has one, by the word's looks.
fn listed_shares(readings: &[Reading<'_>], looks: &[f64]) -> Counts {
    const LEAST_LOOKS: f64 = 0.1;
    let weights: Option<Counts> = readings.iter().map(|one| Some((one.tag, one.weight?))).collect();
    let by_looks = || readings.iter().map(|one| (one.tag, LEAST_LOOKS + looks[one.tag])).collect();
    let shares = weights.unwrap_or_else(by_looks);
    shares.iter().map(|&(tag, share)| (tag, share / total(&shares))).collect()
}

/// For each tag, the tags of the other tokens of its rare words: a VBD is often a VBN too.
fn companions(of_word: &[Counts], categories: usize) -> Vec<Counts> {
    let mut pairs = vec![BTreeMap::new(); categories];
    for counts in of_word.iter().filter(|counts| total(counts) <= MOST_COMPANION_TOKENS) {
        for &(tag, count) in counts {
            for &(other, others) in counts {
                let others = others - f64::from(other == tag);
                if others > 0.0 {
                    *pairs[tag].entry(other).or_default() += count * others / total(counts).powi(2);
                }
            }
        }
    }
    pairs.into_iter().map(|pairs| pairs.into_iter().collect()).collect()
}
