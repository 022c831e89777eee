//! The parts that a declaration is made of: headings, lists and braces.

use crate::grammar::spelling::{angled_length, quoted_length};
use crate::read::arrow::pieces::unquoted;
use crate::read::arrow::tidy::scan::has_arrow;
use crate::read::cells::heading_key;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Categories,
    Words,
    Start,
    Rules,
}

/// The letters that textbooks use for each, and the headings, as [`heading_key`] spells them.
const KEYS: [(Key, &str, &str); 4] = [
    (
        Key::Categories,
        "v n vn nt",
        "variables variable vars nonterminals nonterminal nonterminalsymbols nonterminalset categories \
         variáveis variaveis nãoterminais noterminales nonterminaux nichtterminale variablen",
    ),
    (
        Key::Words,
        "t e σ vt sigma",
        "terminals terminal terminalsymbols terminalset alphabet tokens terminais terminales \
         terminaux terminale alfabeto",
    ),
    (
        Key::Start,
        "s",
        "start startsymbol startvariable startstate startingsymbol startnonterminal initial \
         initialsymbol axiom axiome axioma inicial símboloinicial root",
    ),
    (
        Key::Rules,
        "p r",
        "productions production productionrules rules grammar grammarrules produções producoes \
         producciones regras reglas règles produktionen regeln",
    ),
];

/// The key that a heading names, and whether it is a mere letter, which could be a category.
pub(super) fn key_of(heading: &str) -> Option<(Key, bool)> {
    let name = heading_key(heading.split('(').next().filter(|name| name.len() <= 48)?);
    let name = name.trim_start_matches("setof");
    let lists = |names: &str| names.split_ascii_whitespace().any(|known| known == name);
    KEYS.iter().find_map(|&(key, letters, headings)| {
        (lists(letters) || lists(headings)).then(|| (key, lists(letters)))
    })
}

/// The text before and after the `:` or `=` of a declaration.
pub(super) fn split_heading(text: &str) -> Option<(&str, &str)> {
    let at = text
        .bytes()
        .take(64)
        .take_while(|&byte| byte != b'\n')
        .position(|byte| byte == b':' || byte == b'=')?;
    let (heading, value) = (&text[..at], text[at + 1..].trim_start_matches([' ', '\t']));
    let is_arrow = text[at..].starts_with("::") || text[at + 1..].starts_with(['>', '=']);
    (!is_arrow && !has_arrow(heading) && heading.contains(char::is_alphabetic))
        .then_some((heading.trim(), value))
}

/// The text without the punctuation and small words that join declarations.
pub(super) fn skip_filler(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t', ',', ';', '.']);
        let words = ["where", "with", "and", "let", "Let", "Where"].iter();
        match words.filter_map(|word| text.strip_prefix(word)).find(|rest| {
            !rest.starts_with(char::is_alphanumeric)
                && !has_arrow(&rest[..rest.floor_char_boundary(5)])
        }) {
            Some(rest) => text = rest.trim_start_matches(':'),
            None => return text,
        }
    }
}

/// The members of `a, b`, `a b` or `{'a', 'b'}`.
pub(super) fn members(list: &str) -> Vec<&str> {
    let list = list.trim();
    let enclosed = |[open, close]: [char; 2]| {
        list.strip_prefix(open)?
            .strip_suffix(close)
            .filter(|inside| inside.contains(char::is_alphanumeric))
    };
    let mut rest = enclosed(['{', '}']).or(enclosed(['[', ']'])).unwrap_or(list).trim_start();
    let (mut members, mut follows_member) = (Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let bare = || {
            rest[first.len_utf8()..]
                .find(|c: char| c.is_whitespace() || c == ',')
                .map_or(rest.len(), |at| at + first.len_utf8())
        };
        let length = if first == ',' {
            1
        } else {
            quoted_length(rest).or(angled_length(rest)).unwrap_or_else(bare)
        };
        follows_member = !(follows_member && matches!(&rest[..length], "," | "|"));
        members.extend(follows_member.then_some(&rest[..length]));
        rest = rest[length..].trim_start();
    }
    members
}

/// The inside of the braces that open the text, and what follows them.
pub(super) fn braced(text: &str) -> Option<(&str, &str)> {
    let (mut depth, mut offset) = (0, 0);
    for line in text.strip_prefix('{').map(|_| text)?.split_inclusive('\n') {
        for (at, character) in unquoted(line) {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                return Some((&text[1..offset + at], &text[offset + at + 1..]));
            }
        }
        offset += line.len();
    }
    None
}
