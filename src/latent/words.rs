//! The class of a tag, given its word.
//!
//! A rare word says little by itself, so it borrows from ever smaller *groups* of words: those with
//! its tag, its shape, its endings and its kind. Each group's counts refine the estimate of the one
//! before. An unknown word has its groups alone. Stored grammars depend on the constants here.

use foldhash::HashMap;

use super::lanes::{self, Lane, Rows};
use crate::guess::Clue;

const LONGEST_ENDING: usize = 3;
/// How many words the estimate so far is worth against a group.
const TRUST_BEFORE_GROUP: f32 = 8.0;
const TRUST_BEFORE_KIND: f32 = 3.0;
/// How many tokens it is worth against the word's own.
const TRUST_BEFORE_WORD: f32 = 1.5;
/// The most tokens that a word's form in small letters counts for.
const SMALL_FORM_TOKENS: f32 = 3.0;
/// The share of the prior in every estimate, so that no class is ruled out.
const PRIOR_SHARE: f32 = 0.01;

/// A word as it was written.
#[derive(Clone, Copy)]
pub(crate) struct Form<'t> {
    text: &'t str,
    /// Its number, if the grammar has it.
    word: Option<u32>,
    /// That of the same word in small letters, if that is another.
    small: Option<u32>,
}

impl<'t> Form<'t> {
    /// `find` gives a word's number.
    pub(crate) fn new(text: &'t str, find: impl Fn(&str) -> Option<u32>) -> Self {
        let small = text.contains(char::is_uppercase).then(|| find(&text.to_lowercase()));
        let word = find(text);
        Self { text, word, small: small.flatten().filter(|&small| Some(small) != word) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Group {
    Symbol(u32),
    Tag(u32),
    Looks(u32, Clue),
    Kind(u32, u32),
}

/// A word with a tag, as the treebank has it.
#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) symbol: u32,
    pub(crate) tag: u32,
    pub(crate) word: u32,
    pub(crate) tokens: f32,
    small: Option<u32>,
    groups: Vec<u32>,
}

/// What is known of a word with a tag.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub(super) symbol: u32,
    groups: Vec<u32>,
    small_entry: Option<u32>,
    entry: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
struct GroupFacts {
    symbol: u32,
    entries: f32,
    trust_before: f32,
}

/// The entries and their groups, which all refinements share.
#[derive(Debug, Default)]
pub(crate) struct Vocabulary {
    pub(crate) entries: Vec<Entry>,
    /// By tag and word.
    entry_numbers: HashMap<(u32, u32), u32>,
    kinds: HashMap<(u32, u32), u32>,
    groups: Vec<GroupFacts>,
    group_numbers: HashMap<Group, u32>,
}

impl Vocabulary {
    /// Says that with this tag, a word is like the others of its kind. It must come before the
    /// entries are added.
    pub(crate) fn set_kind(&mut self, tag: u32, word: u32, kind: u32) {
        self.kinds.insert((tag, word), kind);
    }

    fn groups_of(&self, symbol: u32, tag: u32, form: Form<'_>) -> Vec<Group> {
        let looks = Clue::of(form.text).take(1 + LONGEST_ENDING);
        let mut words = [form.word, form.small].into_iter().flatten();
        let kind = words.find_map(|word| self.kinds.get(&(tag, word)));
        ([Group::Symbol(symbol), Group::Tag(tag)].into_iter())
            .chain(looks.map(|clue| Group::Looks(tag, clue)))
            .chain(kind.map(|&kind| Group::Kind(tag, kind)))
            .collect()
    }

    /// Adds an entry for a word that has a number, and returns the entry's.
    pub(crate) fn add(&mut self, symbol: u32, tag: u32, form: Form<'_>, tokens: f32) -> u32 {
        let mut groups = Vec::new();
        for group in self.groups_of(symbol, tag, form) {
            let number = *self.group_numbers.entry(group).or_insert_with(|| {
                let is_kind = matches!(group, Group::Kind(..));
                let trust_before = if is_kind { TRUST_BEFORE_KIND } else { TRUST_BEFORE_GROUP };
                self.groups.push(GroupFacts { symbol, entries: 0.0, trust_before });
                self.groups.len() as u32 - 1
            });
            self.groups[number as usize].entries += 1.0;
            groups.push(number);
        }
        let (number, word) = (self.entries.len() as u32, form.word.unwrap_or(u32::MAX));
        self.entry_numbers.insert((tag, word), number);
        self.entries.push(Entry { symbol, tag, word, tokens, small: form.small, groups });
        number
    }

    fn entry(&self, tag: u32, word: Option<u32>) -> Option<u32> {
        self.entry_numbers.get(&(tag, word?)).copied()
    }

    pub(super) fn evidence(&self, symbol: u32, tag: u32, form: Form<'_>) -> Evidence {
        let groups = self.groups_of(symbol, tag, form);
        let groups = groups.iter().filter_map(|group| self.group_numbers.get(group)).copied();
        let (small_entry, entry) = (self.entry(tag, form.small), self.entry(tag, form.word));
        Evidence { symbol, groups: groups.collect(), small_entry, entry }
    }

    /// For each entry, what would be known of its word had it never been seen.
    pub(super) fn evidence_of_entries(&self) -> Vec<Evidence> {
        let evidence = |entry: &Entry| Evidence {
            symbol: entry.symbol,
            groups: entry.groups.clone(),
            small_entry: self.entry(entry.tag, entry.small),
            entry: None,
        };
        self.entries.iter().map(evidence).collect()
    }
}

/// One refinement's classes of the entries and groups.
#[derive(Debug, Default)]
pub(super) struct WordClasses {
    /// By entry, each class's share of its tokens.
    pub(super) shares: Rows,
    /// By group, the sum of its entries' shares.
    sums: Rows,
}

impl WordClasses {
    #[inline(always)]
    pub(super) fn new(vocabulary: &Vocabulary, shares: Rows, priors: &Rows) -> Self {
        let groups = vocabulary.groups.iter();
        let mut sums = Rows::zeros(groups.map(|group| priors.get(group.symbol).len()));
        for (entry, number) in vocabulary.entries.iter().zip(0..) {
            for &group in &entry.groups {
                lanes::add(sums.lanes_mut(group), 1.0, shares.lanes(number));
            }
        }
        Self { shares, sums }
    }

    /// Writes P(class | tag, word).
    #[inline(always)]
    pub(super) fn estimate(
        &self,
        (vocabulary, priors): (&Vocabulary, &Rows),
        evidence: &Evidence,
        classes: &mut [Lane],
    ) {
        self.borrow((vocabulary, priors), evidence, None, classes);
        let (shares, tokens) = match evidence.entry {
            Some(entry) => (self.shares.lanes(entry), vocabulary.entries[entry as usize].tokens),
            None => (&[][..], 0.0),
        };
        add_own_tokens(classes, (shares, tokens), None, priors.lanes(evidence.symbol));
    }

    /// Writes the estimate that other words give. The entry `without` is left out of its groups.
    #[inline(always)]
    pub(super) fn borrow(
        &self,
        (vocabulary, priors): (&Vocabulary, &Rows),
        evidence: &Evidence,
        without: Option<u32>,
        classes: &mut [Lane],
    ) {
        classes.copy_from_slice(priors.lanes(evidence.symbol));
        for &group in &evidence.groups {
            let GroupFacts { entries, trust_before, .. } = vocabulary.groups[group as usize];
            let share = (trust_before + entries - f32::from(without.is_some())).recip();
            lanes::scale(classes, trust_before * share);
            lanes::add(classes, share, self.sums.lanes(group));
            if let Some(entry) = without {
                lanes::add(classes, -share, self.shares.lanes(entry));
            }
        }
        if let Some(small) = evidence.small_entry {
            let tokens = vocabulary.entries[small as usize].tokens.min(SMALL_FORM_TOKENS);
            let share = tokens / (tokens + TRUST_BEFORE_WORD);
            lanes::scale(classes, 1.0 - share);
            lanes::add(classes, share, self.shares.lanes(small));
        }
    }
}

/// Refines a borrowed estimate by the word's own tokens, but for one whose classes are `without`.
#[inline(always)]
pub(super) fn add_own_tokens(
    classes: &mut [Lane],
    (shares, tokens): (&[Lane], f32),
    without: Option<&[Lane]>,
    priors: &[Lane],
) {
    let share = (1.0 - PRIOR_SHARE) / (TRUST_BEFORE_WORD + tokens - f32::from(without.is_some()));
    lanes::scale(classes, TRUST_BEFORE_WORD * share);
    lanes::add(classes, tokens * share, shares);
    lanes::add(classes, -share, without.unwrap_or_default());
    // Rounding may leave a difference just below zero.
    classes.as_flattened_mut().iter_mut().for_each(|value| *value = value.max(0.0));
    lanes::add(classes, PRIOR_SHARE, priors);
}
