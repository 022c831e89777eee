//! What divides words from categories in a lexicon.

use super::SAMPLE_LINES;
use crate::grammar::spelling::arrow_length;
use crate::read::cells::DELIMITERS;
use crate::read::number;
use crate::read::source::Source;
use crate::read::text::is_fence;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Table(u8),
    /// An arrow, a colon or an equals sign.
    Signed,
    Spaced,
}

/// Whether a trimmed line is a comment. In `#,Symbol` the `#` is a word.
pub(super) fn is_comment(line: &str) -> bool {
    let is_entry = |rest: &str| {
        let cell = rest.get(1..).unwrap_or_default().trim_matches([',', ';', '\t']);
        let is_cell = rest.starts_with([',', ';', '\t'])
            && !cell.is_empty()
            && !cell.contains(|c: char| c == ' ' && !cell.ends_with(char::is_numeric));
        // The treebank's tag between spaces: `# # 1.0`, `# £ 3`.
        let mut fields = rest.split_whitespace();
        let is_tag = rest.starts_with(' ')
            && fields.next().is_some_and(|next| matches!(next, "#" | "£"))
            && fields.all(|field| number::parse(field.trim_matches(['[', ']'])).is_some());
        is_cell || is_tag || arrow_length(rest.trim_start()).is_some()
    };
    line.strip_prefix('#').is_some_and(|rest| !is_entry(rest))
        || line.starts_with("// ")
        || is_fence(line)
}

/// The two sides of the first arrow, colon or equals sign after the line's first character.
pub(super) fn split_at_sign(line: &str) -> Option<(&str, &str)> {
    let places = || line.char_indices().skip(1).map(|(at, _)| (at, &line[at..]));
    let arrow = || places().find_map(|(at, rest)| Some((at, arrow_length(rest)?)));
    let spaced = || {
        places()
            .find(|(_, rest)| [": ", ":\t", "= "].iter().any(|sign| rest.starts_with(sign)))
            .map(|(at, _)| (at, 1))
    };
    let glued =
        || places().filter(|(_, rest)| rest.starts_with([':', '='])).last().map(|(at, _)| (at, 1));
    let (at, length) = arrow().or_else(spaced).or_else(glued)?;
    Some((line[..at].trim_end(), line[at + length..].trim_start()))
}

impl Form {
    /// The form of most lines. A title or a slip has one vote.
    pub(super) fn of(source: &Source) -> Self {
        let forms = DELIMITERS.map(Self::Table).into_iter().chain([Self::Signed, Self::Spaced]);
        let lines = source.lines().map(|(_, line)| line.trim_matches(' '));
        let lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
        let votes: Vec<Self> = lines.take(SAMPLE_LINES).filter_map(Self::of_line).collect();
        let count = |form: &Self| {
            let count = votes.iter().filter(|&vote| vote == form).count();
            if *form == Self::Spaced { count } else { 3 * count }
        };
        forms.rev().max_by_key(count).unwrap_or(Self::Spaced)
    }

    fn of_line(line: &str) -> Option<Self> {
        // The first word may be, or hold in quotes, any of the signs.
        let quoted = line.strip_prefix('"').and_then(|rest| Some(rest.find('"')? + 2));
        let from = quoted.unwrap_or(line.ceil_char_boundary(1));
        let rest = &line[from..];
        let delimiter = if rest.trim_end_matches('\t').contains('\t') {
            rest.find('\t')
        } else {
            rest.find([',', ';', '|', '\t'])
        };
        // In `N owls 0,25`, the comma is the number's.
        let mut fields = line.split(' ');
        let has_decimal_commas = !line.contains([';', '|', '\t'])
            && line.split_whitespace().nth(2).is_some()
            && fields.all(|field| {
                !field.contains(',')
                    || field == "," && line.starts_with(", ,")
                    || number::parse(field).is_some()
            });
        let delimiter = delimiter.filter(|_| !has_decimal_commas);
        let sign = split_at_sign(line).filter(|(left, right)| {
            // In `snow, sky -> N` the comma divides a list, not cells.
            let has_arrow = arrow_length(line[left.len()..].trim_start()).is_some();
            let is_list = |at: usize| {
                has_arrow && rest[at..].starts_with(", ") | rest[at..].starts_with("| ")
            };
            let is_before = |at: usize| {
                (left.len() <= from + at || is_list(at)) && !right.starts_with([',', ';'])
            };
            let is_glued = line.len() == left.len() + 1 + right.len()
                && line[left.len()..].starts_with([':', '=']);
            left.len() >= from
                && delimiter.is_none_or(|at| {
                    is_before(at) && !(is_glued && right.starts_with(char::is_numeric))
                })
        });
        match (sign, delimiter) {
            (Some(_), _) => Some(Self::Signed),
            (None, Some(at)) => Some(Self::Table(rest.as_bytes()[at])),
            (None, None) => line.contains([' ', '/']).then_some(Self::Spaced),
        }
    }
}
