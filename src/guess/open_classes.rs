//! Finding the categories of a written lexicon that take new words.

use super::Clues;
use crate::grammar::{Category, Grammar, Rule, Symbol};

/// What grammars of any language commonly call their closed classes, and their open ones.
const CLOSED_NAMES: &[&str] = &[
    "adp",
    "art",
    "article",
    "aux",
    "auxiliary",
    "c",
    "cc",
    "cconj",
    "comp",
    "complementizer",
    "conj",
    "conjunction",
    "coord",
    "cop",
    "copula",
    "d",
    "dem",
    "det",
    "determiner",
    "dt",
    "ex",
    "in",
    "md",
    "modal",
    "neg",
    "p",
    "part",
    "particle",
    "pdt",
    "pos",
    "poss",
    "postp",
    "prep",
    "preposition",
    "pro",
    "pron",
    "pronoun",
    "prp",
    "prt",
    "punct",
    "rel",
    "relpro",
    "rp",
    "sconj",
    "to",
    "wdt",
    "wh",
    "wp",
    "wrb",
];
const OPEN_NAMES: &[&str] = &[
    "a",
    "adj",
    "adjective",
    "adv",
    "adverb",
    "cd",
    "iv",
    "jj",
    "n",
    "name",
    "nn",
    "nnp",
    "nns",
    "noun",
    "np",
    "num",
    "number",
    "pn",
    "propn",
    "rb",
    "tv",
    "v",
    "vb",
    "vbd",
    "vbg",
    "vbn",
    "vbp",
    "vbz",
    "verb",
    "vi",
    "vp",
    "vt",
];

/// A class with so many words is open, whatever its name and however short they are.
const SURELY_OPEN: usize = 300;

/// The words of one category.
#[derive(Clone, Copy, Default)]
struct Class {
    words: usize,
    weight: f64,
    characters: usize,
    has_letters: bool,
    has_digits: bool,
}

impl Class {
    fn mean_length(&self) -> f64 {
        self.characters as f64 / self.words as f64
    }

    /// Whether the name, or else the shortness of the words, marks these as function words.
    fn is_closed(&self, name: &str, usual_length: f64) -> bool {
        if self.words >= SURELY_OPEN || self.has_digits {
            return false;
        }
        let stem = name.split(|part: char| !part.is_alphabetic()).next().unwrap_or(name);
        let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(stem));
        let is_short = self.mean_length() <= 3.5 && self.mean_length() < 0.7 * usual_length;
        is_among(CLOSED_NAMES) || (is_short && !is_among(OPEN_NAMES))
    }
}

/// The category, word and weight of each usable entry.
fn entries(grammar: &Grammar) -> impl Iterator<Item = (Category, &str, f64)> {
    grammar.rules().filter_map(|rule: Rule<'_>| match *rule.rhs() {
        [Symbol::Word(word)] if rule.weight() > 0.0 => {
            Some((rule.lhs(), grammar.name(word), rule.weight()))
        }
        _ => None,
    })
}

/// The clues that the open classes' words give, and each class's category and factor.
pub(super) fn learn(grammar: &Grammar) -> (Clues, Vec<Vec<(Category, f64)>>) {
    let mut classes = vec![Class::default(); grammar.categories().len()];
    for (category, word, weight) in entries(grammar) {
        let class = &mut classes[category.index()];
        class.words += 1;
        class.weight += weight;
        class.characters += word.chars().count();
        class.has_letters |= word.contains(char::is_alphabetic);
        class.has_digits |= word.starts_with(char::is_numeric);
    }
    let open = open_categories(grammar, &classes);
    let largest = open.iter().map(|category| classes[category.index()].words).max().unwrap_or(1);

    let mut numbers = vec![None; classes.len()];
    let mut factors = Vec::new();
    for category in open {
        let Class { words, weight, .. } = classes[category.index()];
        numbers[category.index()] = Some(factors.len() as u32);
        // A new word weighs about as much as a listed one, and less in a class that has few.
        let mass = if grammar.is_weighted() { weight } else { 1.0 };
        let openness = (words as f64 / largest as f64).sqrt();
        factors.push(vec![(category, openness * mass / (words + 1) as f64)]);
    }
    let mut clues = Clues::default();
    for (category, word, _) in entries(grammar) {
        if let Some(class) = numbers[category.index()] {
            clues.learn(word, class);
        }
    }
    (clues, factors)
}

/// The categories that pass the strictest test that any passes.
fn open_categories(grammar: &Grammar, classes: &[Class]) -> Vec<Category> {
    let is_wordy = |class: &Class| class.has_letters || class.has_digits;
    let wordy = || classes.iter().filter(|class| is_wordy(class));
    let usual_length = wordy().map(|class| class.characters).sum::<usize>() as f64
        / wordy().map(|class| class.words).sum::<usize>().max(1) as f64;
    let openness = |category: Category| match &classes[category.index()] {
        Class { words: 0, .. } => 0,
        class if !is_wordy(class) => 1,
        class if class.is_closed(grammar.name(category), usual_length) => 2,
        _ => 3,
    };
    let best = grammar.categories().map(openness).max().unwrap_or(0).max(1);
    grammar.categories().filter(|&category| openness(category) == best).collect()
}
