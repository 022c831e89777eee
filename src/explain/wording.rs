//! The small pieces of English that explanations share.

use crate::escape::visible;
use crate::forest::Count;
use crate::tokenize::{Token, joined};

/// A phrase of more tokens than this is quoted by its ends.
const MOST_TOKENS: usize = 9;
const MOST_CHARACTERS: usize = 120;

/// Text in double quotes, cut short where it is very long, and with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    let gap = if text.chars().nth(MOST_CHARACTERS).is_some() { "…" } else { "" };
    let shown: String = text.chars().take(MOST_CHARACTERS).collect();
    format!("\"{}{gap}\"", visible(&shown))
}

/// Tokens in quotes, without the middle of a long run.
pub(crate) fn phrase(tokens: &[Token]) -> String {
    if tokens.len() <= MOST_TOKENS {
        return quoted(&joined(tokens));
    }
    quoted(&format!("{} … {}", joined(&tokens[..4]), joined(&tokens[tokens.len() - 3..])))
}

/// `a, b or c`, where `conjunction` is "or".
pub(crate) fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// The first `most` items, and then how many are left out.
pub(crate) fn first_few(items: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let total = items.len();
    // "1 more" would take the room of the item that it hides.
    let shown = if total > most + 1 { most } else { total };
    items.take(shown).chain((shown < total).then(|| format!("{} more", total - shown))).collect()
}

/// A span's words in quotes, with the span itself where the same words stand elsewhere too.
pub(super) fn located(tokens: &[Token], (start, end): (u32, u32)) -> String {
    let words = &tokens[start as usize..end as usize];
    let is_same = |other: &&[Token]| other.iter().zip(words).all(|(a, b)| a.text == b.text);
    if words.is_empty() || tokens.windows(words.len()).filter(is_same).nth(1).is_some() {
        return format!("{} at {start}-{end}", phrase(words));
    }
    phrase(words)
}

/// `a VP` or `an NP`: a label is read letter by letter unless it looks like a word.
pub(crate) fn with_article(label: &str) -> String {
    let mut letters = label.chars();
    let (first, second) = (letters.next().unwrap_or(' '), letters.next().unwrap_or(' '));
    let is_word = second.is_lowercase() || "AEIOU".contains(second);
    let vowel_sounds = if is_word { "AEIOU" } else { "AEFHILMNORSX" };
    let article = if vowel_sounds.contains(first.to_ascii_uppercase()) { "an" } else { "a" };
    format!("{article} {label}")
}

/// `1 tree`, `2 trees` or `infinitely many trees`.
pub(super) fn counted(count: &Count, noun: &str) -> String {
    match (count, count.to_u64()) {
        (Count::Infinite, _) => format!("infinitely many {noun}s"),
        (_, Some(1)) => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn articles_follow_how_a_label_is_said() {
        for expected in ["an NP", "a VP", "an S", "a Nom", "an Adj", "a NOUN", "an SBAR", "an expr"]
        {
            assert_eq!(with_article(expected.split_once(' ').unwrap().1), expected);
        }
    }
}
