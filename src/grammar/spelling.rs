//! How words, names and the empty string are spelt. The writer shares this with the readers.

use std::borrow::Cow;

/// Whether a bare token stands for the empty string.
pub(crate) fn is_epsilon(token: &str) -> bool {
    let symbols = ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "Ε", "λ", "𝜆", "Λ", "∅", "Ø"];
    let names = ["eps", "epsilon", "\\epsilon", "\\varepsilon", "\\lambda"];
    symbols.contains(&token) || names.iter().any(|name| name.eq_ignore_ascii_case(token))
}

/// The length of the arrow that opens the text.
pub(crate) fn arrow_length(text: &str) -> Option<usize> {
    let shaft = text.chars().take(4).take_while(|c| matches!(c, '-' | '–' | '—' | '−' | '‐' | '‑'));
    let shaft: usize = shaft.map(char::len_utf8).sum();
    if shaft > 0 {
        return text[shaft..].starts_with('>').then_some(shaft + 1);
    }
    // The last two are what Word's AutoCorrect makes of `-->` and what its Symbol font holds.
    let arrows = [
        "→", "::=", "⟶", "=>", "==>", "⇒", "⟹", "↦", "⇾", "⭢", "➜", "－＞", "∷=", "⩴", "➔", "➝",
        "🡪", "\u{F0E0}", "\u{F0AE}",
    ];
    arrows.into_iter().find(|arrow| text.starts_with(arrow)).map(str::len)
}

pub(crate) fn is_quote(character: char) -> bool {
    matches!(character, '\'' | '"' | '‘' | '’' | '“' | '”' | '„' | '«')
}

/// The length of the quoted word that opens the text, quotes included.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    const SINGLE: &[char] = &['\'', '’', '‘'];
    const DOUBLE: &[char] = &['"', '”', '“'];
    let opener = text.chars().next()?;
    let closed_by = |closers: &[char]| closing(text, opener.len_utf8(), closers);
    match opener {
        '\'' => closed_by(&SINGLE[..1]).or_else(|| closed_by(SINGLE)),
        '"' => closed_by(&DOUBLE[..1]).or_else(|| closed_by(DOUBLE)),
        '‘' | '’' => closed_by(SINGLE),
        '“' | '”' | '„' => closed_by(DOUBLE),
        '«' => closed_by(&['»']).or_else(|| {
            // The writer's words may be of any length, and have no `«` inside.
            let (at, mark) = text['«'.len_utf8()..].match_indices(['«', '»']).next()?;
            (mark == "»").then_some(at + "«»".len())
        }),
        _ => None,
    }
}

/// A quote that is not closed within this many bytes never is; else a line of them would be
/// quadratic. It does not apply to straight quotes, which the next of their kind closes.
const MAX_CURLY_LENGTH: usize = 1024;

fn closing(text: &str, from: usize, closers: &[char]) -> Option<usize> {
    let after_next = |from: usize| match *closers {
        [straight @ ('\'' | '"')] => memchr::memchr(straight as u8, &text.as_bytes()[from..])
            .map(|at| (from + at, from + at + 1)),
        _ => {
            let window = &text[from..text.floor_char_boundary(from + MAX_CURLY_LENGTH)];
            let (at, closer) = window.match_indices(closers).next()?;
            Some((from + at, from + at + closer.len()))
        }
    };
    let (at, end) = after_next(from)?;
    if !text[end..].starts_with(char::is_alphanumeric) {
        return Some(end);
    }
    // In `'s | 'd` it opens the next word, and in `'don't'` it is an apostrophe.
    if text[from..at].ends_with([' ', '\t', '|']) || text[from..at].contains(" | ") {
        return None;
    }
    let later = after_next(end).filter(|&(at, later)| {
        text[end..at].chars().all(char::is_lowercase)
            && !text[later..].starts_with(char::is_alphanumeric)
    });
    Some(later.map_or(end, |(_, later)| later))
}

/// The word inside a token that [`quoted_length`] measured.
pub(crate) fn unquote(token: &str) -> Cow<'_, str> {
    let mut inside = token.chars();
    let (opener, _) = (inside.next(), inside.next_back());
    match (opener, inside.as_str()) {
        (Some('«'), word) => unescape(word),
        (Some('\''), word) if word.contains('\'') => word.replace("\\'", "'").into(),
        (_, word) => word.into(),
    }
}

/// What print has for the `<` and `>` of a name.
pub(crate) const ANGLES: [(char, char); 4] =
    [('⟨', '⟩'), ('\u{2329}', '\u{232A}'), ('\u{3008}', '\u{3009}'), ('‹', '›')];

/// The length of the `<name>` that opens the text.
pub(crate) fn angled_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<')?;
    let length = inside.find(['<', '>', '|', '"']).filter(|&at| inside[at..].starts_with('>'))?;
    let name = inside[..length].trim();
    let is_tight = name.len() == length && !name.starts_with('=');
    let is_wordy = || name.chars().all(|c| c.is_alphanumeric() || " _-".contains(c));
    (!name.is_empty() && (is_tight || is_wordy())).then_some(length + 2)
}

/// The category that a token names: `<noun phrase>` is `noun phrase`.
pub(crate) fn category_name(token: &str) -> Cow<'_, str> {
    let printed = || {
        token
            .strip_prefix(ANGLES[0].0)?
            .strip_suffix(ANGLES[0].1)
            .filter(|name| name.contains(char::is_alphanumeric))
    };
    let angled = (angled_length(token) == Some(token.len())).then(|| &token[1..token.len() - 1]);
    let Some(inside) = angled.or_else(printed) else { return token.into() };
    let spaced = inside.split_whitespace().collect::<Vec<_>>().join(" ");
    unescape(&spaced).into_owned().into()
}

/// Replaces each `\u{hex}` with its character. `\u{}` is nothing.
fn unescape(text: &str) -> Cow<'_, str> {
    let mut parts = text.split("\\u{");
    let mut plain = Cow::Borrowed(parts.next().unwrap_or_default());
    for part in parts {
        let character = |hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?);
        match part.split_once('}').map(|(hex, rest)| (hex, character(hex), rest)) {
            Some(("", _, rest)) => plain.to_mut().push_str(rest),
            Some((_, Some(character), rest)) => {
                plain.to_mut().extend([character].into_iter().chain(rest.chars()))
            }
            _ => plain.to_mut().extend(["\\u{", part]),
        }
    }
    plain
}

/// Whether a token is a category with features, as `N[NUM=?n]` is.
pub(crate) fn has_features(token: &str) -> bool {
    token.split_once('[').is_some_and(|(name, features)| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "_-/'".contains(c))
            && features.contains(['=', '?'])
    })
}

const PARTS_OF_SPEECH: &[&str] = &[
    "Det",
    "Determiner",
    "Art",
    "Article",
    "Noun",
    "Nom",
    "Nominal",
    "Verb",
    "Adj",
    "Adjective",
    "Adv",
    "Adverb",
    "Prep",
    "Preposition",
    "Pro",
    "Pron",
    "Pronoun",
    "Aux",
    "Conj",
    "Comp",
];

/// Whether a name is one that linguists use: `NP`, `AdjP`, `Det`.
pub(crate) fn is_linguistic(name: &str) -> bool {
    let is_phrase = name.starts_with(char::is_uppercase)
        && name.ends_with('P')
        && name != "EXP"
        && name != "OP";
    is_phrase && (2..=4).contains(&name.len()) || PARTS_OF_SPEECH.contains(&name)
}

/// Whether a token is written as categories usually are, and words seldom: `NP`, `NounPhrase`, `Det`.
pub(crate) fn looks_like_category(token: &str) -> bool {
    let capitals = token.chars().filter(|c| c.is_uppercase()).count();
    let is_shouted = capitals == 1 && token != "I" && !token.contains(char::is_lowercase);
    let is_name =
        token.contains(['.', ' ', '+', '&']) || token.starts_with("Mc") || token.starts_with("O'");
    let has_inner_capital = capitals > usize::from(token.starts_with(char::is_uppercase));
    !is_name && (is_shouted || has_inner_capital || PARTS_OF_SPEECH.contains(&token))
}
