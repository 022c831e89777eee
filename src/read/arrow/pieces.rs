//! Dividing bare runs at their brackets and operators.

use super::compact::is_prime;
use crate::grammar::spelling::{is_quote, quoted_length};
use crate::read::names::NameTable;

const MAX_NAME_LENGTH: usize = 128;

/// A part of a right side in a notation with patterns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Name,
    Open(char),
    /// It holds the matching opener.
    Close(char),
    /// A `/` or `,` inside brackets.
    Or,
    /// `*`, `+` or `?`.
    Repeat(char),
}

/// The characters of a line that stand outside its quoted words.
pub(super) fn unquoted(line: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut end, mut follows_name) = (0, false);
    line.char_indices().filter(move |&(at, character)| {
        // After a name, a quote is a prime or an apostrophe.
        if at >= end && is_quote(character) && !follows_name {
            end = at + quoted_length(&line[at..]).unwrap_or(0);
        }
        follows_name = at >= end
            && (character.is_alphanumeric()
                || character == '}'
                || follows_name && is_prime(character));
        at >= end
    })
}

/// The parts of a text between the `sign`s that stand outside quotes and brackets. `depth` counts
/// the open brackets across calls.
pub(super) fn parts_between<'t>(text: &'t str, sign: char, depth: &mut usize) -> Vec<&'t str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, character) in unquoted(text) {
        match bracket(character) {
            Some(Mark::Open(_)) => *depth += 1,
            Some(_) => *depth = depth.saturating_sub(1),
            None if character == sign && *depth == 0 => {
                parts.push(&text[std::mem::replace(&mut start, at + 1)..at]);
            }
            None => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

fn bracket(character: char) -> Option<Mark> {
    match character {
        '(' | '[' | '{' => Some(Mark::Open(character)),
        ')' => Some(Mark::Close('(')),
        ']' => Some(Mark::Close('[')),
        '}' => Some(Mark::Close('{')),
        _ => None,
    }
}

fn repeat(character: char) -> Option<Mark> {
    match character {
        '*' | '∗' => Some(Mark::Repeat('*')),
        '+' | '⁺' => Some(Mark::Repeat('+')),
        '?' => Some(Mark::Repeat('?')),
        _ => None,
    }
}

pub(super) fn has_operators(run: &str) -> bool {
    run.contains(|c| bracket(c).or(repeat(c)).is_some())
}

/// The length of the longest name with rules that opens the text and ends before a `stop`.
fn defined_length(text: &str, names: &NameTable, stop: impl Fn(char) -> bool) -> Option<usize> {
    let window = &text[..text.floor_char_boundary(MAX_NAME_LENGTH)];
    let ends = window
        .match_indices(stop)
        .map(|(at, _)| at)
        .chain((window.len() == text.len()).then_some(text.len()));
    ends.filter(|&end| end > 0).take(8).filter(|&end| names.defines(&text[..end])).last()
}

/// Divides a run for a notation with patterns. `depth` counts the open brackets across runs.
pub(super) fn pattern_pieces<'t>(
    mut run: &'t str,
    depth: &mut usize,
    names: &NameTable,
    mut emit: impl FnMut(Mark, &'t str),
) {
    while let Some(first) = run.chars().next() {
        let is_or = |c: char| *depth > 0 && matches!(c, '/' | ',');
        let is_operator = |c: char| bracket(c).or(repeat(c)).is_some() || is_or(c);
        let mark = bracket(first).or(repeat(first)).or(is_or(first).then_some(Mark::Or));
        let (mark, length) = match mark {
            Some(mark) => (mark, first.len_utf8()),
            None => {
                // A sign with a letter after it belongs to the name, as in `S+VP`.
                let ends_name = |&(at, c): &(usize, char)| {
                    is_operator(c)
                        && !(repeat(c).is_some()
                            && run[at + c.len_utf8()..].starts_with(char::is_alphanumeric))
                };
                let shortest = run.char_indices().find(ends_name).map_or(run.len(), |(at, _)| at);
                (Mark::Name, defined_length(run, names, is_operator).unwrap_or(0).max(shortest))
            }
        };
        match mark {
            Mark::Open(_) => *depth += 1,
            Mark::Close(_) => *depth = depth.saturating_sub(1),
            _ => {}
        }
        emit(mark, &run[..length]);
        run = &run[length..];
    }
}

/// Divides a run whose brackets and operators are words. It stays whole unless a category or a
/// bracket shows that it is several symbols: `E+T` and `f(x)` divide, `p.m.` and `C++` do not.
pub(super) fn literal_pieces<'t>(run: &'t str, lhs: &str, names: &NameTable) -> Vec<&'t str> {
    let is_letter = |c: char| {
        c.is_alphanumeric()
            || c == '_'
            || is_prime(c)
            || unicode_normalization::char::is_combining_mark(c)
    };
    let stands_alone = |c: char| bracket(c).is_some() || c == ',' || c == ';';
    let (mut pieces, mut rest) = (Vec::new(), run);
    while let Some(first) = rest.chars().next() {
        let end = |stop: &dyn Fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        let length = if stands_alone(first) {
            1
        } else if is_letter(first) {
            defined_length(rest, names, |c| !is_letter(c))
                .unwrap_or_else(|| end(&|c| !is_letter(c)))
        } else {
            end(&|c| is_letter(c) || stands_alone(c))
        };
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    let words = || pieces.iter().filter(|piece| piece.starts_with(is_letter));
    let has_brackets = run.contains(|c| bracket(c).is_some());
    // These also join the parts of a name or a word: `NP-SBJ`, `S/NP`, `A.M.`, `PRP$`.
    let has_joiners = run.trim_end_matches('.').contains(['-', '/', '.', '^', '$', '|', '&']);
    let divides = if has_brackets {
        words().next().is_some() || run.chars().all(stands_alone)
    } else if has_joiners {
        words().all(|word| names.defines(word))
            && (words().any(|&word| word == lhs) || !run.starts_with(is_letter))
    } else {
        words().any(|word| names.defines(word)) && !run.ends_with("++")
    };
    let is_list = pieces.len() > 2
        && pieces.iter().all(|piece| {
            *piece == "," || piece.len() > 1 && piece.chars().all(char::is_alphabetic)
        });
    match run.strip_suffix(',') {
        _ if is_list => pieces,
        _ if divides && (words().next().is_some() || has_brackets) => pieces,
        Some(word) if !word.is_empty() => vec![word, &run[word.len()..]],
        _ => vec![run],
    }
}
