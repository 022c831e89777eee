//! The notation of automata courses, in which nothing stands between symbols: `S -> aSb | AB`.

use super::RuleFile;
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::is_epsilon;
use crate::read::names::{NameId, NameTable};
use crate::read::source::{Report, quote};

/// Words that compiler courses keep whole even here: `F -> (E) | id`.
const KEYWORDS: &[&str] =
    &["id", "num", "int", "number", "digit", "if", "then", "else", "true", "false"];

const MAX_NAME_LENGTH: usize = 32;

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

fn is_one_letter_name(name: &str) -> bool {
    marked_length(name).is_some_and(|length| {
        let (head, index) = name.split_at(length);
        let is_index = |c: char| c.is_ascii_digit() || head.contains('_') && c.is_alphanumeric();
        index.trim_end_matches(is_prime).chars().all(is_index)
    })
}

pub(super) fn has_one_letter_names(file: &RuleFile, names: &NameTable) -> bool {
    file.layout.lines.iter().all(|line| is_one_letter_name(names.get(line.lhs)))
}

/// Letters that formal languages use, and that spell few words.
fn is_formal(text: &str) -> bool {
    text.chars().all(|c| matches!(c, 'a'..='d' | 'x'..='z' | '0'..='2'))
}

/// What is glued to the categories of a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Glue {
    None,
    /// Only brackets and signs, which could also mark a pattern: `(S)`, `E+T`.
    Signs,
    /// Other symbols: `aSb`.
    Symbols,
}

/// Whether symbols are glued to each other. Says so where the file could also be read as words.
pub(super) fn glue(file: &RuleFile, style: &Style, names: &NameTable, report: &mut Report) -> Glue {
    if !has_one_letter_names(file, names) {
        return Glue::None;
    }
    let splitter = Splitter::new(names);
    let (mut is_spaced, mut has_long_names) = (false, false);
    let (mut has_glued_signs, mut has_long_words) = (false, false);
    // Runs that must be glued symbols, that are if nothing is spaced, and that merely could be.
    let (mut sure, mut likely, mut possible) = (None, None, None);
    for tokens in file.statements().flat_map(|statement| statement.alternatives()) {
        let tokens = style.symbols(tokens);
        is_spaced |= tokens.len() > 1;
        for run in tokens.iter().filter_map(|&token| file.undefined(token, names)) {
            let symbols: Vec<_> = splitter.split(run).collect();
            let is_name = |text: &str| text.starts_with(char::is_uppercase);
            let is_solid = |text: &str| text.starts_with(char::is_alphanumeric);
            let is_glued = symbols.windows(2).any(|pair| {
                pair.iter().all(|(text, _)| is_solid(text))
                    && pair.iter().any(|(text, _)| is_name(text))
            });
            let capitals = symbols.iter().filter(|(text, _)| is_name(text));
            let (count, defined) =
                (capitals.clone().count(), capitals.filter(|(_, id)| id.is_some()).count());
            let tail = &run[symbols.first().map_or(0, |(text, _)| text.len())..];
            let is_capitalized = is_name(run) && tail.starts_with(char::is_lowercase) && count == 1;
            if is_epsilon(run) || symbols.len() < 2 {
            } else if !is_glued {
                has_glued_signs |= defined > 0;
                has_long_words |= run
                    .split(|c: char| !c.is_lowercase())
                    .any(|word| word.len() > 1 && !is_formal(word) && !KEYWORDS.contains(&word));
                possible = possible.or(is_formal(run).then_some(run));
            } else if is_capitalized
                && !is_formal(tail)
                && (tail.len() > 1 || defined == 0)
                && tail.chars().all(char::is_alphabetic)
            {
                has_long_words = true;
                possible = possible.or((defined == 1 && tail.len() < 3).then_some(run));
            } else if defined == count && (tokens.len() == 1 || count < symbols.len()) {
                sure.get_or_insert(run);
            } else {
                has_long_names |= tokens.len() > 1 && count == symbols.len();
                likely.get_or_insert(run);
            }
        }
    }
    let is_compact =
        if is_spaced { sure.is_some() && !has_long_names } else { sure.or(likely).is_some() };
    let glue = match is_compact {
        true => Glue::Symbols,
        false if has_glued_signs && !has_long_words && !is_spaced => Glue::Signs,
        false => Glue::None,
    };
    let (run, reading, other) = match (sure, possible) {
        (Some(run), _) if is_compact && is_spaced => (run, "several symbols", "plain"),
        (None, Some(run)) if glue == Glue::None => (run, "one word", "compact"),
        _ => return glue,
    };
    let this = if is_compact { "compact" } else { "plain" };
    let note = Diagnostic::note(format!("{} is read as {reading}", quote(run))).suggest(format!(
        "pass --dialect {this} to confirm this, or --dialect {other} if it is not"
    ));
    report.add(file.source.at(run), note);
    glue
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
}

impl Splitter {
    pub(super) fn new(names: &NameTable) -> Self {
        let defined =
            || names.ids().rev().filter(|&id| names.is_defined(id)).map(|id| (names.get(id), id));
        let indexed = defined().filter(|(name, _)| is_one_letter_name(name));
        Self {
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
            let (length, id) = match self.name(rest) {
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
