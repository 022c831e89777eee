//! Readable names for the categories that stand for words.

use unicode_normalization::char::is_combining_mark;

/// `N_a` for `a` and `N_plus` for `+`: letters, digits and `_` only, which any notation takes.
pub(super) fn for_word(word: &str) -> String {
    let mut name = String::from("N");
    let mut in_letters = false;
    for character in word.chars().filter(|&character| !is_combining_mark(character)) {
        let is_letter = character.is_alphanumeric();
        if !(character == ' ' || is_letter && in_letters) {
            name.push('_');
        }
        match sign_name(character) {
            _ if is_letter => name.push(character),
            Some(sign) => name.push_str(sign),
            None => name.push_str(&format!("u{:04X}", u32::from(character))),
        }
        in_letters = is_letter;
    }
    name
}

fn sign_name(sign: char) -> Option<&'static str> {
    const SIGNS: &str = " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    const NAMES: &str = " bang quote hash dollar percent amp apos lparen rparen star plus comma \
        minus dot slash colon semicolon lt eq gt question at lbracket backslash rbracket caret \
        underscore backtick lbrace bar rbrace tilde";
    NAMES.split(' ').nth(SIGNS.find(sign)?)
}

#[test]
fn signs_are_spelled_out() {
    let names = ["a", "+", "<=", "New York", "p.m.", "~", "雪", "∧"].map(for_word);
    let expected =
        ["N_a", "N_plus", "N_lt_eq", "N_New_York", "N_p_dot_m_dot", "N_tilde", "N_雪", "N_u2227"];
    assert_eq!(names, expected);
}
