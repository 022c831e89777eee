//! What a pattern says of a label: `NP`, `@NP|VP`, `!/^V/`, `__`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use regex::Regex;

use super::PatternMistake;

#[derive(Clone, Debug, Default)]
pub(super) struct Description {
    pub(super) is_negated: bool,
    /// `@`: only the basic category counts.
    pub(super) is_basic: bool,
    pub(super) alternatives: Vec<Label>,
    /// `#1%name`: groups of its one regular expression, each with the variable that it must equal.
    pub(super) groups: Vec<(usize, usize)>,
    pub(super) memory: Memory,
}

/// A short label as one number: its bytes, and above them its length.
#[derive(Clone, Copy)]
pub(super) struct Packed(u64);

impl Packed {
    pub(super) fn of(label: &str) -> Option<Self> {
        let bytes = || label.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte));
        (1..8).contains(&label.len()).then(|| Self((label.len() as u64) << 56 | bytes()))
    }
}

/// Whether recent labels fitted. A treebank has few labels, so most are never tested again. A slot
/// holds a packed label with the answer in its top bit, and so threads can share it without a lock.
#[derive(Clone, Debug)]
pub(super) struct Memory(Arc<[AtomicU64; 1 << Self::INDEX_BITS]>);

impl Default for Memory {
    fn default() -> Self {
        Self(Arc::new([const { AtomicU64::new(0) }; _]))
    }
}

impl Memory {
    const INDEX_BITS: u32 = 10;
    const FITS: u64 = 1 << 63;

    fn recall(&self, Packed(label): Packed, test: impl FnOnce() -> bool) -> bool {
        // Fibonacci hashing.
        let slot = &self.0
            [(label.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::INDEX_BITS)) as usize];
        let known = slot.load(Relaxed);
        if known & !Self::FITS == label {
            return known != label;
        }
        let fits = test();
        slot.store(if fits { label | Self::FITS } else { label }, Relaxed);
        fits
    }
}

#[derive(Clone, Debug)]
pub(super) enum Label {
    Exact(String),
    Regex(Regex),
    Any,
    Root,
}

impl Description {
    pub(super) fn any() -> Self {
        Self { alternatives: vec![Label::Any], ..Self::default() }
    }

    fn part<'l>(&self, label: &'l str) -> &'l str {
        if self.is_basic { basic_category(label) } else { label }
    }

    /// For each of a tree's labels in preorder, whether it fits.
    pub(super) fn fitting(&self, labels: &[&str], packed: &[Option<Packed>]) -> Vec<bool> {
        let fits = |(index, (label, packed)): (usize, (&&str, &Option<Packed>))| match *packed {
            Some(packed) if index > 0 => self.memory.recall(packed, || self.fits(label, false)),
            _ => self.fits(label, index == 0),
        };
        labels.iter().zip(packed).enumerate().map(fits).collect()
    }

    fn fits(&self, label: &str, is_root: bool) -> bool {
        let label = self.part(label);
        let fits = |alternative: &Label| match alternative {
            Label::Exact(text) => text == label,
            Label::Regex(regex) => regex.is_match(label),
            Label::Any => true,
            Label::Root => is_root,
        };
        self.alternatives.iter().any(fits) != self.is_negated
    }

    /// The text of a group. One that took no part in the match is empty.
    pub(super) fn group<'l>(&self, label: &'l str, group: usize) -> Option<&'l str> {
        let [Label::Regex(regex)] = &self.alternatives[..] else { return None };
        Some(regex.captures(self.part(label))?.get(group).map_or("", |found| found.as_str()))
    }
}

/// A label without function tags, indices and a parser's marks: `NP` for `NP-SBJ=2` and `NP^S`.
pub(super) fn basic_category(label: &str) -> &str {
    // `-NONE-` and `-LRB-` have hyphens of their own.
    let own = label.strip_prefix('-').and_then(|rest| rest.find('-')).map_or(1, |last| last + 2);
    let is_mark = |byte: u8| matches!(byte, b'-' | b'=' | b'|' | b'#' | b'^' | b'~' | b'_' | b'[');
    label.bytes().skip(own).position(is_mark).map_or(label, |end| &label[..own + end])
}

/// Compiles what stands between slashes, and the flags after them.
pub(super) fn regex(source: &str, flags: &str) -> Result<Regex, PatternMistake> {
    let mut pattern = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let mut characters = source.chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            // In Java these are the characters themselves, and not the edges of a word.
            Some(escaped @ ('<' | '>')) => pattern.push(escaped),
            escaped => pattern.extend([character].into_iter().chain(escaped)),
        }
    }
    Regex::new(&pattern).map_err(|error| match error.to_string() {
        text if text.contains("look-around") => {
            PatternMistake::Unsupported("look-ahead and look-behind in regular expressions")
        }
        text if text.contains("backreferences") => {
            PatternMistake::Unsupported("backreferences inside regular expressions")
        }
        text => PatternMistake::Regex(text.rsplit("error: ").next().unwrap_or_default().into()),
    })
}
