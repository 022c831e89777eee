//! The notation of automata courses, in which nothing stands between symbols: `S -> aSb | AB`.

use crate::read::names::{NameId, NameTable};
use crate::sorting::Order;

/// Words that compiler courses keep whole even here: `F -> (E) | id`.
pub(super) const KEYWORDS: &[&str] =
    &["id", "num", "int", "number", "digit", "if", "then", "else", "true", "false"];

const MAX_NAME_LENGTH: usize = 32;
const MAX_LONG_WORDS: usize = 200;

pub(super) fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′' | '″')
}

fn is_subscript(character: char) -> bool {
    matches!(character, '₀'..='ₜ' | 'ᵢ'..='ᵥ')
}

/// The length of the capital that opens the text, with the index and primes that are surely its
/// own: `S_0`, `S_{12}`, `S₀`, `S'`, but not the digit in `S0`.
fn marked_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix(char::is_uppercase)?;
    if let Some(index) = rest.strip_prefix('_') {
        let braced = || Some(index.strip_prefix('{')?.split_once('}')?.1);
        let short = index.strip_prefix(char::is_alphanumeric);
        rest = short.or_else(braced).unwrap_or(rest);
    }
    Some(text.len() - rest.trim_start_matches(is_subscript).trim_start_matches(is_prime).len())
}

pub(super) fn is_one_letter_name(name: &str) -> bool {
    marked_length(name).is_some_and(|length| {
        let (head, index) = name.split_at(length);
        let is_index = |c: char| c.is_ascii_digit() || head.contains('_') && c.is_alphanumeric();
        index.trim_end_matches(is_prime).chars().all(is_index)
    })
}

/// `S_0`, `S_{0}`, `S₀` and `S0` are one name.
fn key(name: &str) -> String {
    let plain = |c: char| match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        '’' | '′' => '\'',
        _ => c,
    };
    crate::grammar::nfc(name).chars().filter(|c| !matches!(c, '_' | '{' | '}')).map(plain).collect()
}

pub(super) struct Splitter {
    exact: foldhash::HashMap<Box<str>, NameId>,
    /// One-letter names by [`key`].
    loose: foldhash::HashMap<String, NameId>,
    longest: usize,
    /// The declared words that are longer than a character, longest first.
    words: Vec<String>,
}

impl Splitter {
    pub(super) fn new<'w>(names: &NameTable, words: impl Iterator<Item = &'w String>) -> Self {
        let mut words: Vec<String> =
            words.filter(|word| word.chars().nth(1).is_some()).cloned().collect();
        words.order_by(|one, other| (other.len(), one).cmp(&(one.len(), other)));
        words.truncate(MAX_LONG_WORDS);
        let defined =
            || names.ids().rev().filter(|&id| names.is_defined(id)).map(|id| (names.get(id), id));
        let indexed = defined().filter(|(name, _)| is_one_letter_name(name));
        Self {
            words,
            exact: defined().map(|(name, id)| (name.into(), id)).collect(),
            loose: indexed.map(|(name, id)| (key(name), id)).collect(),
            longest: defined()
                .map(|(name, _)| name.len() + 6)
                .max()
                .unwrap_or(0)
                .min(MAX_NAME_LENGTH),
        }
    }

    /// The longest name with rules that opens the text.
    fn name(&self, text: &str) -> Option<(usize, NameId)> {
        let window = &text[..text.floor_char_boundary(self.longest.max(MAX_NAME_LENGTH))];
        let least = marked_length(window).unwrap_or(1);
        (least..=self.longest.min(window.len())).rev().find_map(|length| {
            let name = window.get(..length)?;
            let is_whole = !window[length..].starts_with(is_subscript);
            let loose = || is_one_letter_name(name).then(|| self.loose.get(&key(name)))?;
            Some((length, *self.exact.get(name).or_else(loose).filter(|_| is_whole)?))
        })
    }

    /// The names of a run that is nothing but several names with rules: `NPVP`.
    pub(super) fn glued_names<'t>(&self, run: &'t str) -> Option<Vec<(&'t str, NameId)>> {
        let names: Vec<_> =
            self.split(run).map(|(text, id)| Some((text, id?))).collect::<Option<_>>()?;
        (names.len() > 1).then_some(names)
    }

    /// The symbols of a run, each with its id if it has rules.
    pub(super) fn split<'t>(
        &self,
        run: &'t str,
    ) -> impl Iterator<Item = (&'t str, Option<NameId>)> {
        let (mut rest, mut follows_letter) = (run, false);
        std::iter::from_fn(move || {
            let window = &rest[..rest.floor_char_boundary(MAX_NAME_LENGTH)];
            let character =
                unicode_segmentation::UnicodeSegmentation::graphemes(window, true).next()?;
            let letters =
                window.split(|c: char| !c.is_ascii_lowercase()).next().unwrap_or_default();
            let word =
                self.words.iter().find(|&word| rest.starts_with(word)).map_or(0, String::len);
            let (length, id) = match self.name(rest).filter(|&(length, _)| length >= word) {
                None if word > 0 => (word, None),
                Some((length, id)) => (length, Some(id)),
                None if !follows_letter && KEYWORDS.contains(&letters) => (letters.len(), None),
                None => (marked_length(window).unwrap_or(0).max(character.len()), None),
            };
            let symbol;
            (symbol, rest) = rest.split_at(length);
            follows_letter = symbol.ends_with(|c: char| c.is_ascii_lowercase());
            Some((symbol, id))
        })
    }
}
