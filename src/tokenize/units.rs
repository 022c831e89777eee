//! The tokens that a chunk would have without a vocabulary: Unicode's words, joined at hyphens and
//! inner stops, with clitics split off as in the Penn Treebank.

use unicode_segmentation::UnicodeSegmentation;

use super::vocabulary::{Vocabulary, fold, is_unspaced};
use crate::read::corpus::abbreviations::Abbreviation;

const CLITICS: [&str; 7] = ["n't", "'s", "'re", "'ve", "'ll", "'d", "'m"];

/// Words that the Penn Treebank takes as two, and the length of the first.
const FUSED_WORDS: [(&str, usize); 6] =
    [("cannot", 3), ("gonna", 3), ("wanna", 3), ("gotta", 3), ("gimme", 3), ("lemme", 3)];

/// A stretch of a sentence without white space, such as `doesn't,`.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'t> {
    pub(super) text: &'t str,
    /// The rest of the sentence on each side.
    pub(super) before: &'t str,
    pub(super) after: &'t str,
    pub(super) vocabulary: &'t Vocabulary,
    /// An unknown word will be guessed, so `3.5` is better whole than as three known tokens.
    pub(super) guesses: bool,
    /// The sentence's last punctuation stands apart, as in a treebank.
    pub(super) is_tokenized: bool,
}

pub(super) fn is_apostrophe(character: char) -> bool {
    matches!(character, '\'' | '’' | 'ʼ')
}

pub(super) fn is_wordlike(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

/// Where the word's clitic begins, if it has one.
fn clitic_start(word: &str) -> Option<usize> {
    let endings = word.char_indices().rev().take(3).map(|(at, _)| at);
    endings.filter(|&at| at > 0).find(|&at| CLITICS.contains(&&*fold(&word[at..])))
}

impl Chunk<'_> {
    /// The boundaries of the units, from 0 to the chunk's length.
    pub(super) fn unit_boundaries(&self) -> Vec<usize> {
        let segments: Vec<(usize, &str)> = self.text.split_word_bound_indices().collect();
        let segment = |index: usize| segments.get(index).map_or("", |&(_, text)| text);
        let offset = |index: usize| segments.get(index).map_or(self.text.len(), |&(at, _)| at);
        let is_spaced_word =
            |index| is_wordlike(segment(index)) && !segment(index).starts_with(is_unspaced);
        let is_number = |index| segment(index).starts_with(char::is_numeric);
        let is_joiner = |index: usize| match segment(index) {
            "-" | "‐" | "‑" => !self.vocabulary.splits_hyphens,
            "–" => self.guesses && is_number(index + 1) && !self.vocabulary.splits_hyphens,
            other => matches!(other, "." | "/" | "\\" | "&" | "@" | "'" | "’"),
        };
        let mut boundaries = vec![0];
        let mut first = 0;
        while first < segments.len() {
            let mut next = first + 1;
            let opens_word =
                first == 0 || matches!(segment(first - 1), "(" | "[" | "\"" | "“" | "$");
            if self.guesses && opens_word && is_prefix(segment(first), segment(next)) {
                next += 1;
            }
            if is_spaced_word(next - 1) {
                loop {
                    if (is_joiner(next) || (segment(next) == ":" && is_number(next + 1)))
                        && is_spaced_word(next + 1)
                    {
                        next += 2;
                    } else if is_joiner(next)
                        && is_joiner(next + 1)
                        && segment(next) != segment(next + 1)
                        && is_spaced_word(next + 2)
                    {
                        next += 3;
                    } else {
                        break;
                    }
                }
                let (start, end) = (offset(first), offset(next));
                let marks =
                    (next..segments.len()).take_while(|&at| segment(at) == segment(next)).count();
                if self.keeps_ending(start, end, offset(next + marks)) {
                    next += marks;
                } else {
                    self.split_word(start, end, &mut boundaries);
                }
            } else if !is_wordlike(segment(first)) {
                next += (next..segments.len())
                    .take_while(|&index| segment(index) == segment(first))
                    .count();
            }
            boundaries.push(offset(next));
            first = next;
        }
        boundaries.sort_unstable();
        boundaries
    }

    /// Adds the boundaries inside a word: `should|n't|'ve`, `can|not`.
    fn split_word(&self, start: usize, end: usize, boundaries: &mut Vec<usize>) {
        let mut stem = &self.text[start..end];
        // Text that is tokenized already has kept `CREATOR'S` whole on purpose.
        let splits_off = |clitic: &str| {
            !(self.guesses && self.is_tokenized && clitic.contains(char::is_uppercase))
        };
        while let Some(at) = clitic_start(stem).filter(|&at| splits_off(&stem[at..])) {
            boundaries.push(start + at);
            stem = &stem[..at];
        }
        let fused = FUSED_WORDS.iter().filter(|(word, _)| word.eq_ignore_ascii_case(stem));
        boundaries.extend(fused.filter(|_| self.vocabulary.is_treebank).map(|(_, at)| start + at));
    }

    /// Whether the marks after a word belong to it, as in `Calif.`, `goin'`, `US$` and `short-`.
    fn keeps_ending(&self, start: usize, end: usize, marks_end: usize) -> bool {
        let (word, ends_chunk) = (&self.text[start..end], marks_end == self.text.len());
        let is_quoted = || {
            self.text.starts_with(['\'', '‘'])
                || self.before.contains(['‘', '`'])
                || self.before.split(' ').any(|earlier| earlier.starts_with('\''))
        };
        self.guesses
            && match &self.text[end..marks_end] {
                "." => self.owns_stop(word, marks_end),
                "'" | "’" if word.ends_with("in") => {
                    (self.is_tokenized && ends_chunk)
                        || (self.vocabulary.find(word).is_none() && !is_quoted())
                }
                "$" => word.len() <= 3 && word.chars().all(char::is_uppercase),
                "-" => ends_chunk && !word.ends_with(char::is_numeric),
                "++" | "#" => word.len() == 1 && word.starts_with(char::is_uppercase),
                _ => false,
            }
    }

    /// Whether the stop that ends at `end` is that of an abbreviation, and not of a sentence.
    pub(super) fn owns_stop(&self, stem: &str, end: usize) -> bool {
        let mut following = self.text[end..].chars().chain(self.after.chars()).take(64);
        let next = following.find(|&c| c.is_alphanumeric() || ".,;:?!".contains(c));
        let abbreviation = Abbreviation::of(stem);
        let is_word = || self.vocabulary.find(stem).is_some();
        let Some(next) = next else {
            // The stop ends the sentence, and may serve an abbreviation too.
            let is_short_form = abbreviation.is_some_and(|kind| kind != Abbreviation::BeforeNumber);
            return is_short_form && (stem.contains('.') || (stem.len() > 1 && !is_word()));
        };
        match abbreviation {
            _ if self.is_tokenized && end == self.text.len() => true,
            _ if matches!(next, ',' | ';' | ':') && self.text[end..].starts_with(next) => true,
            Some(Abbreviation::BeforeNumber) if next.is_numeric() => true,
            None | Some(Abbreviation::BeforeNumber) => {
                let is_own_word = self.vocabulary.find_exactly(&format!("{stem}.")).is_some();
                let is_new_word = || !is_word() && !stem.ends_with(char::is_numeric);
                (is_own_word && abbreviation.is_none()) || (next.is_lowercase() && is_new_word())
            }
            Some(_) => {
                stem != "I"
                    || self
                        .before
                        .trim_end()
                        .rsplit(' ')
                        .next()
                        .is_some_and(|word| word.is_empty() || word.starts_with(char::is_uppercase))
            }
        }
    }
}

/// Whether a mark belongs to the word after it: `'80s`, `-5`, `.5`, `@kim`, `#owls`.
fn is_prefix(mark: &str, word: &str) -> bool {
    match mark {
        "'" | "’" => word.starts_with(char::is_numeric),
        "-" | "−" | "+" | "." => word.starts_with(|first: char| first.is_ascii_digit()),
        "@" | "#" => word.starts_with(char::is_alphabetic),
        _ => false,
    }
}

/// The part of a chunk that is one token whatever it holds: a web or mail address, or a smiley.
pub(super) fn indivisible_part(chunk: &str) -> Option<std::ops::Range<usize>> {
    if let Some(mouth) =
        chunk.strip_prefix([':', ';', '=']).map(|face| face.trim_start_matches(['-', '\'']))
    {
        return matches!(mouth, ")" | "))" | "(" | "D" | "P" | "p" | "/" | "O")
            .then_some(0..chunk.len());
    }
    let start = chunk.find(char::is_alphanumeric)?;
    let mut address = &chunk[start..];
    let is_scheme =
        |(scheme, _): (&str, &str)| scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_host = |(host, _): (&str, &str)| {
        let is_domain = |(_, last): (&str, &str)| {
            last.len() > 1 && last.bytes().all(|b| b.is_ascii_lowercase())
        };
        host.rsplit_once('.').is_some_and(is_domain)
    };
    let is_address = address.split_once("://").is_some_and(is_scheme)
        || address.starts_with("www.")
        || address.split_once('/').is_some_and(is_host)
        || address
            .split_once('@')
            .is_some_and(|(_, host)| host.trim_end_matches('.').contains('.'));
    if !is_address {
        return None;
    }
    address = address.split(['"', '”', '—', '>', '…']).next().unwrap_or(address);
    // A bracket that the address opens is its own, as in the titles of an encyclopedia.
    let mut spare_closers =
        address.matches(')').count().saturating_sub(address.matches('(').count());
    while let Some(last) = address.chars().next_back()
        && !(last.is_alphanumeric() || "/=_".contains(last) || (last == ')' && spare_closers == 0))
    {
        spare_closers -= usize::from(last == ')');
        address = &address[..address.len() - last.len_utf8()];
    }
    Some(start..start + address.len())
}
