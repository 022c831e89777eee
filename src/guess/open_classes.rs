//! Finding the categories of a written lexicon that take new words.

use super::Clues;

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

/// An entry of a lexicon.
pub(crate) struct Listed<'g, C> {
    pub(crate) category: C,
    /// The category's.
    pub(crate) name: &'g str,
    pub(crate) word: &'g str,
    pub(crate) weight: f64,
}

/// The entries of one category.
struct Class<'e, C>(&'e [Listed<'e, C>]);

impl<C> Class<'_, C> {
    fn characters(&self) -> usize {
        self.0.iter().map(|entry| entry.word.chars().count()).sum()
    }

    fn has_digits(&self) -> bool {
        self.0.iter().any(|entry| entry.word.starts_with(char::is_numeric))
    }

    fn is_wordy(&self) -> bool {
        self.0.iter().any(|entry| entry.word.contains(char::is_alphabetic)) || self.has_digits()
    }

    /// Whether the name, or else the shortness of the words, marks these as function words.
    fn is_closed(&self, usual_length: f64) -> bool {
        if self.0.len() >= SURELY_OPEN || self.has_digits() {
            return false;
        }
        let name = self.0[0].name;
        let stem = name.split(|part: char| !part.is_alphabetic()).next().unwrap_or(name);
        let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(stem));
        let mean_length = self.characters() as f64 / self.0.len() as f64;
        let is_short = mean_length <= 3.5 && mean_length < 0.7 * usual_length;
        is_among(CLOSED_NAMES) || (is_short && !is_among(OPEN_NAMES))
    }
}

/// The clues that the open classes' words give, and each class's category and factor.
pub(super) fn learn<C: Copy + Ord>(
    mut entries: Vec<Listed<'_, C>>,
    is_weighted: bool,
) -> (Clues, Vec<Vec<(C, f64)>>) {
    entries.retain(|entry| entry.weight > 0.0);
    entries.sort_by_key(|entry| entry.category);
    let classes = entries.chunk_by(|one, other| one.category == other.category).map(Class);
    let open = open_classes(classes.collect());
    let largest = open.iter().map(|class| class.0.len()).max().unwrap_or(1);

    let (mut clues, mut factors) = (Clues::default(), Vec::new());
    for Class(entries) in open {
        entries.iter().for_each(|entry| clues.learn(entry.word, factors.len() as u32));
        // A new word weighs about as much as a listed one, and less in a class that has few.
        let mass = if is_weighted { entries.iter().map(|entry| entry.weight).sum() } else { 1.0 };
        let openness = (entries.len() as f64 / largest as f64).sqrt();
        factors.push(vec![(entries[0].category, openness * mass / (entries.len() + 1) as f64)]);
    }
    (clues, factors)
}

/// The classes that pass the strictest test that any passes.
fn open_classes<C>(mut classes: Vec<Class<'_, C>>) -> Vec<Class<'_, C>> {
    let wordy = || classes.iter().filter(|class| class.is_wordy());
    let usual_length = wordy().map(Class::characters).sum::<usize>() as f64
        / wordy().map(|class| class.0.len()).sum::<usize>().max(1) as f64;
    let openness = |class: &Class<'_, C>| match class.is_wordy() {
        false => 0,
        true if class.is_closed(usual_length) => 1,
        true => 2,
    };
    let best = classes.iter().map(openness).max();
    classes.retain(|class| Some(openness(class)) == best);
    classes
}
