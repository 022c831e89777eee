//! What text looks like, without its font: how wide it is and which way it runs.

use unicode_width::UnicodeWidthChar;

use crate::escape::visible;

pub(super) fn is_right_to_left(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{8ff}' | '\u{200f}' | '\u{fb1d}'..='\u{fdff}'
        | '\u{fe70}'..='\u{fefc}' | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// Whether the text's first letter runs from right to left.
pub(super) fn starts_right_to_left(text: &str) -> bool {
    text.chars().find(|character| character.is_alphabetic()).is_some_and(is_right_to_left)
}

/// Whether the text is in Latin, Greek or Cyrillic. Other scripts have no italics, only a slant.
pub(super) fn has_italics(text: &str) -> bool {
    text.chars().all(|character| matches!(character, '\0'..='\u{52f}' | '\u{1e00}'..='\u{206f}'))
}

/// Whether the character is of a script that puts no spaces between words.
pub(super) fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ff00}'..='\u{ff9f}'
        | '\u{20000}'..='\u{3ffff}')
}

/// A character's width in hundredths of the font size, at the wide end of the common fonts.
fn advance(character: char) -> i64 {
    match character {
        ' ' | '\'' | ',' | '.' | ':' | ';' | '|' | 'i' | 'j' | 'l' => 33,
        '!' | '(' | ')' | '[' | ']' | '-' | '/' | '\\' | 'I' | 'J' | 'f' | 't' => 41,
        'r' | 's' | 'c' | 'z' | '"' | '?' | '*' => 52,
        'm' | 'w' | '%' | '&' => 94,
        'M' | 'W' | '@' => 105,
        'A'..='Z' | '#' | '+' | '<' | '=' | '>' | '^' | '~' => 77,
        '\0'..='\x7f' => 62,
        // Whole words and phrases in one character.
        '\u{fdfd}' => 1100,
        '\u{fdf0}'..='\u{fdfc}' | '\u{2e3a}' | '\u{2e3b}' | '\u{12000}'..='\u{1254f}' => 300,
        _ => match (character.width(), character) {
            // Some vowel signs of South Asia have no column of their own, but take room.
            (Some(0), '\u{900}'..='\u{dff}') => 40,
            (Some(0), _) => 0,
            (_, 'æ' | 'œ' | 'ж' | 'ш' | 'щ' | 'ы' | 'ю' | 'ф' | 'м' | 'љ' | 'њ' | 'ω') => {
                98
            }
            (_, 'Æ' | 'Œ' | 'Ж' | 'Ш' | 'Щ' | 'Ы' | 'Ю' | 'М' | 'Љ' | 'Њ') => 120,
            (_, '\0'..='\u{52f}' | '\u{1e00}'..='\u{1fff}') if character.is_uppercase() => 88,
            (_, '\0'..='\u{5ff}' | '\u{1e00}'..='\u{1fff}') => 68,
            (_, '\u{600}'..='\u{8ff}' | '\u{e00}'..='\u{eff}') => 80,
            (_, '\u{b80}'..='\u{bff}' | '\u{d00}'..='\u{d7f}' | '\u{1000}'..='\u{109f}') => 135,
            (Some(2), '\u{2300}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}') => 135,
            _ => 105,
        },
    }
}

/// A generous estimate of the text's width in pixels.
pub(super) fn width(text: &str, font_size: i64) -> i64 {
    (visible(text).chars().map(advance).sum::<i64>() * font_size + 99) / 100
}

/// Breaks text at spaces into lines of at most so many pixels, as far as its words allow.
pub(super) fn wrap(text: &str, font_size: i64, limit: i64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut used = 0;
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        let needed = width(word, font_size) + width(" ", font_size);
        match lines.last_mut() {
            Some(line) if used + needed <= limit => {
                line.extend([" ", word]);
                used += needed;
            }
            _ => {
                lines.push(word.to_owned());
                used = needed;
            }
        }
    }
    lines
}
