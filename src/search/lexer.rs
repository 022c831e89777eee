//! A pattern's text as tokens.

use std::ops::Range;

use super::relation::{Place, Relation, Step};
use super::{PatternError, PatternMistake};

/// The signs that no bare label holds.
const SIGNS: &str = "()[]{}/|@!#%&=?<>~.,$:;";

const FIRST: Step = Step::Child(Place::Nth(1));
const LAST: Step = Step::Child(Place::NthLast(1));
const CHILD: Step = Step::Child(Place::Any);

/// Each relation's spellings, those of its converse, its step, and whether the step repeats.
const RELATIONS: [(&str, &str, Step, bool); 20] = [
    ("<", ">", CHILD, false),
    ("<<", ">>", CHILD, true),
    ("<+", ">+", CHILD, true),
    ("<,", ">,", FIRST, false),
    ("<<,", ">>,", FIRST, true),
    ("<- <`", ">- >`", LAST, false),
    ("<<- <<`", ">>- >>`", LAST, true),
    ("<:", ">:", Step::Child(Place::Only), false),
    ("<<:", ">>:", Step::Child(Place::Only), true),
    ("<<<", "", Step::Leaf(Place::Any), false),
    ("<<<-", "", Step::Leaf(Place::NthLast(1)), false),
    (".", ",", Step::Next, false),
    ("..", ",,", Step::Next, true),
    (".+", ",+", Step::Next, true),
    ("$", "", Step::Sister, false),
    ("$+ $.", "$- $,", Step::NextSister, false),
    ("$++ $..", "$-- $,,", Step::NextSister, true),
    ("==", "", Step::Same, false),
    ("<=", "", Step::SelfOrChild, false),
    (":", "", Step::Anywhere, false),
];

#[derive(Clone, Debug)]
pub(super) enum Token<'p> {
    Word(&'p str),
    /// A label in double quotes, which may hold any sign.
    Quoted(&'p str),
    Regex {
        source: &'p str,
        flags: &'p str,
    },
    /// With its spelling.
    Relation(&'p str, Relation),
    /// Any other sign, `||` and `<...` among them.
    Sign(&'p str),
    End,
}

/// The tokens with their places, and then [`Token::End`].
pub(super) fn tokens(pattern: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, PatternError> {
    let (mut tokens, mut rest) = (Vec::new(), pattern.trim_start());
    while !rest.is_empty() {
        let start = pattern.len() - rest.len();
        let (token, length) =
            token(rest).map_err(|(mistake, length)| mistake.at(start..start + length))?;
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, pattern.trim_end().len()..pattern.trim_end().len()));
    Ok(tokens)
}

/// The token that opens a text or what is wrong with it, each with its length.
fn token(text: &str) -> Result<(Token<'_>, usize), (PatternMistake, usize)> {
    if let Some(heads) = ["<#", ">#", "<<#", ">>#"].iter().find(|&sign| text.starts_with(sign)) {
        return Err((
            PatternMistake::Unsupported("the head relations `<#`, `>#`, `<<#` and `>>#`"),
            heads.len(),
        ));
    }
    if let Some(sign) = ["<...", "||"].into_iter().find(|&sign| text.starts_with(sign)) {
        return Ok((Token::Sign(sign), sign.len()));
    }
    if let Some((spelling, relation)) = longest_relation(text) {
        return Ok((Token::Relation(spelling, relation), spelling.len()));
    }
    if let Some(inside) = text.strip_prefix('/') {
        let mut is_escaped = false;
        let is_last_slash = |byte: u8| {
            let was_escaped = is_escaped;
            is_escaped = !was_escaped && byte == b'\\';
            !was_escaped && byte == b'/'
        };
        let Some(length) = inside.bytes().position(is_last_slash) else {
            return Err((
                PatternMistake::Expected("a second `/`, to end this regular expression"),
                1,
            ));
        };
        let after = &inside[length + 1..];
        let flags = &after[..after.len() - after.trim_start_matches(['i', 'x']).len()];
        return Ok((Token::Regex { source: &inside[..length], flags }, length + 2 + flags.len()));
    }
    if let Some((label, _)) = text.strip_prefix('"').and_then(|inside| inside.split_once('"'))
        && !label.is_empty()
        && label.trim() == label
    {
        return Ok((Token::Quoted(label), label.len() + 2));
    }
    let ends_word = |character: char| character.is_whitespace() || SIGNS.contains(character);
    let digits = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    Ok(match text.find(ends_word).unwrap_or(text.len()) {
        0 => (Token::Sign(&text[..1]), 1),
        // As in `<2NP`.
        _ if digits > 0 && text[digits..].starts_with(|c: char| c.is_uppercase() || c == '_') => {
            (Token::Word(&text[..digits]), digits)
        }
        length => {
            let length = length + usize::from(ends_in_dollar(&text[length..]));
            (Token::Word(&text[..length]), length)
        }
    })
}

/// Whether a `$` ends the label before it, as in `PRP$`: as a relation it would lack its node.
fn ends_in_dollar(after_label: &str) -> bool {
    after_label.strip_prefix('$').is_some_and(|after| {
        let next = after.trim_start_matches(|c: char| c.is_whitespace() || "!(".contains(c));
        let is_name = after.starts_with('=') || next.starts_with("==");
        !after.starts_with(['+', '-', '.', ','])
            && (next.is_empty() || is_name || next.starts_with(|c| ")[]}|&?<>.,$:;".contains(c)))
    })
}

fn longest_relation(text: &str) -> Option<(&'static str, Relation)> {
    let spellings = RELATIONS.iter().flat_map(|&(own, converse, step, repeats)| {
        let sides = own
            .split(' ')
            .map(|sign| (sign, false))
            .chain(converse.split(' ').map(|sign| (sign, true)));
        sides.map(move |(sign, is_converse)| {
            (sign, Relation { step, is_converse, repeats, through: None })
        })
    });
    spellings
        .filter(|(sign, _)| !sign.is_empty() && text.starts_with(sign))
        .max_by_key(|(sign, _)| sign.len())
}
