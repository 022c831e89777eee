//! What a word looks like, in any script.

use std::fmt;
use std::str::FromStr;

/// The kind of characters that a word is mostly made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    /// Small letters, or those of a script without case.
    Lower,
    /// It has a capital, and small letters too.
    Capital,
    /// All its letters are capitals.
    Upper,
    /// Digits, and no letters.
    Number,
    /// Neither letters nor digits.
    Symbol,
}

const KINDS: [(Kind, &str); 5] = [
    (Kind::Lower, "lower"),
    (Kind::Capital, "capital"),
    (Kind::Upper, "upper"),
    (Kind::Number, "number"),
    (Kind::Symbol, "symbol"),
];

/// A word's kind and marks. It is written as `capital+digit+hyphen`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Shape {
    pub(super) kind: Kind,
    /// Digits beside letters.
    has_digit: bool,
    has_hyphen: bool,
}

impl Shape {
    pub(super) const LOWER: Self = Self { kind: Kind::Lower, has_digit: false, has_hyphen: false };

    pub(super) fn of(word: &str) -> Self {
        let (mut capital, mut small, mut digit, mut has_hyphen) = (false, false, false, false);
        for character in word.chars() {
            if character.is_numeric() {
                digit = true;
            } else if character.is_uppercase() {
                capital = true;
            } else if character.is_alphabetic() {
                small = true;
            } else {
                has_hyphen |= matches!(character, '-' | '\u{2010}' | '\u{2011}');
            }
        }
        let kind = match (capital, small, digit) {
            (true, true, _) => Kind::Capital,
            (true, false, _) => Kind::Upper,
            (false, true, _) => Kind::Lower,
            (false, false, true) => Kind::Number,
            (false, false, false) => Kind::Symbol,
        };
        Self { kind, has_digit: digit && kind != Kind::Number, has_hyphen }
    }

    /// The shape to go by where this one was never seen.
    pub(super) fn plainer(self) -> Option<Self> {
        match self {
            Self { has_hyphen: true, .. } => Some(Self { has_hyphen: false, ..self }),
            Self { has_digit: true, .. } => Some(Self { has_digit: false, ..self }),
            Self { kind: Kind::Upper, .. } => Some(Self { kind: Kind::Capital, ..self }),
            _ => (self != Self::LOWER).then_some(Self::LOWER),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = if self.has_digit { "+digit" } else { "" };
        let hyphen = if self.has_hyphen { "+hyphen" } else { "" };
        write!(formatter, "{}{digit}{hyphen}", KINDS[self.kind as usize].1)
    }
}

impl FromStr for Shape {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (text, has_hyphen) = text.strip_suffix("+hyphen").map_or((text, false), |t| (t, true));
        let (text, has_digit) = text.strip_suffix("+digit").map_or((text, false), |t| (t, true));
        let &(kind, _) = KINDS.iter().find(|(_, name)| *name == text).ok_or(())?;
        Ok(Self { kind, has_digit, has_hyphen })
    }
}
