//! Telling a feature grammar from a context-free one.

use super::cursor::is_name_part;
use crate::grammar::spelling::{arrow_length, is_quote, quoted_length};
use crate::read::Dialect;
use crate::read::source::Source;

/// The file's dialect, if it is one with features.
pub(in crate::read) fn dialect_of(source: &Source) -> Option<Dialect> {
    let text = source.text.as_str();
    let comments = text.lines().take_while(|line| line.starts_with(['#', '%']));
    let declared = comments.filter_map(|line| line[1..].trim().strip_prefix("dialect:")).next();
    if let Some(dialect) = declared.and_then(|name| name.trim().parse().ok()) {
        return matches!(dialect, Dialect::Fcfg | Dialect::Dcg).then_some(dialect);
    }
    if is_prolog(text) {
        return Some(Dialect::Dcg);
    }
    // Most grammars have no line that is worth a closer look.
    let (is_named_so, mut seen_up_to) = (source.name.ends_with(".fcfg"), 0);
    let marks = memchr::memchr2_iter(b'[', b'/', text.as_bytes());
    let mut suspects = marks.filter(|&at| opens_features(text, at, true, is_named_so));
    let shows_features = suspects.any(|at| {
        let is_new = at >= seen_up_to;
        is_new && {
            let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
            seen_up_to = text[at..].find('\n').map_or(text.len(), |length| at + length);
            has_features(&text[start..seen_up_to], is_named_so)
        }
    });
    shows_features.then_some(Dialect::Fcfg)
}

/// Whether the `[` or `/` at this position is that of `N[NUM=sg]`, `V[+AUX]` or `VP/?x`.
fn opens_features(text: &str, at: usize, is_sure_category: bool, is_named_so: bool) -> bool {
    let (before, after) = (&text[..at], &text[at + 1..]);
    if text[at..].starts_with('/') {
        let is_gap = match after.strip_prefix('?') {
            Some(variable) => variable.starts_with(char::is_alphabetic),
            None => is_named_so && after.starts_with(char::is_alphabetic),
        };
        return is_gap && before.ends_with(|c| is_name_part(c) || c == ']');
    }
    if !before.ends_with(|c| is_name_part(c) || c == '\'' || is_named_so && c == ' ') {
        return false;
    }
    let inside = after.trim_start_matches(' ');
    if let Some(feature) = inside.strip_prefix(['+', '-']) {
        let name = &before[before.trim_end_matches(is_name_part).len()..];
        return feature.starts_with(char::is_alphabetic)
            && (is_sure_category || name.starts_with(char::is_uppercase));
    }
    let rest = inside.trim_start_matches(|c| is_name_part(c) || c == '-').trim_start_matches(' ');
    inside.starts_with(char::is_alphabetic) && rest.starts_with('=') && !rest.starts_with("==")
}

/// Whether a line has features outside its words and its comment.
fn has_features(line: &str, is_named_so: bool) -> bool {
    let (mut at, mut is_left_side) = (0, true);
    while let Some(character) = line[at..].chars().next() {
        let is_after_name = line[..at].ends_with(is_name_part);
        let mut length = character.len_utf8();
        match character {
            '#' if !is_after_name => return false,
            '%' if !line.contains("start") => return false,
            '/' if line[at..].starts_with("//") => return false,
            '[' | '/' if opens_features(line, at, is_left_side || is_named_so, is_named_so) => {
                return true;
            }
            _ if is_quote(character) && !is_after_name => {
                length = quoted_length(&line[at..]).unwrap_or(length);
            }
            _ => is_left_side &= arrow_length(&line[at..]).is_none(),
        }
        at += length;
    }
    false
}

/// Whether the first rule is Prolog's: a head that starts small, `-->`, and a full stop at the end.
fn is_prolog(text: &str) -> bool {
    let Some(first) = memchr::memmem::find(text.as_bytes(), b"-->") else { return false };
    let is_comment = |line: &str| line.trim_start().starts_with(['%', '#', '*']);
    let code = text.lines().filter(|line| !is_comment(line));
    let mut code = code.map(|line| line.split(" %").next().unwrap_or(line).trim());
    let mut rules = code.clone().filter(|line| line.contains("-->"));
    let starts_small = rules.next().is_some_and(|rule| {
        let head = rule.split("-->").next().unwrap_or(rule);
        head.is_empty() || head.starts_with(|c: char| c.is_lowercase() || c == '\'')
    });
    let ends_clause = |line: &str| {
        line.strip_suffix('.').is_some_and(|rest| {
            rest.trim_end().ends_with([']', '}', '!', '"']) || !rest.ends_with(' ')
        })
    };
    // Other notations have this arrow too, but there a full stop is a word, and is rare.
    let (arrows, stops) =
        (1 + rules.count(), code.clone().filter(|line| ends_clause(line)).count());
    let has_prolog_marks = text[first..].contains([',', '[', '(', '"']) || arrows == 1;
    starts_small && 2 * stops > arrows && has_prolog_marks && code.all(|line| !line.contains("::="))
}
