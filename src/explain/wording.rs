//! The small pieces of English that explanations share.

use crate::tokenize::{Token, joined};

/// A phrase of more tokens than this is quoted by its ends.
const MOST_TOKENS: usize = 9;
const MOST_CHARACTERS: usize = 120;

/// Text in double quotes, cut short where it is very long, and with control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    let gap = if text.chars().nth(MOST_CHARACTERS).is_some() { "…" } else { "" };
    let shown: String = text.chars().take(MOST_CHARACTERS).collect();
    format!("\"{}{gap}\"", printable(&shown))
}

/// Text that cannot break a line or steer a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character.is_control() {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}

/// Tokens in quotes, without the middle of a long run.
pub(super) fn phrase(tokens: &[Token]) -> String {
    if tokens.len() <= MOST_TOKENS {
        return quoted(&joined(tokens));
    }
    quoted(&format!("{} … {}", joined(&tokens[..4]), joined(&tokens[tokens.len() - 3..])))
}

/// `a, b or c`, where `conjunction` is "or".
pub(super) fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// The first `most` items, and then how many are left out.
pub(super) fn first_few(items: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let total = items.len();
    // "1 more" would take the room of the item that it hides.
    let shown = if total > most + 1 { most } else { total };
    items.take(shown).chain((shown < total).then(|| format!("{} more", total - shown))).collect()
}
