//! Whether a `,`, `;`, `/` or `+` is a word, divides alternatives or joins symbols.

use crate::grammar::spelling::{is_linguistic, quoted_length};
use crate::read::arrow::draft::{Alternative, Draft, Item, Part};
use crate::read::arrow::file::RuleFile;
use crate::read::arrow::lexer::Kind;
use crate::read::arrow::pieces::parts_between;
use crate::read::arrow::reading::{Division, Reading, Separator};
use crate::read::names::NameTable;
use crate::read::number::Weight;
use crate::read::source::Span;

/// An alternative that has a sign outside its brackets, and its parts between the signs.
struct Divided<'a, 'r> {
    rule: &'r Alternative,
    parts: Vec<&'a str>,
}

pub(super) struct Separators<'a, 'r> {
    file: &'r RuleFile<'a>,
    names: &'r NameTable,
    /// The signs that stand only between other things, each with the alternatives that have it.
    signs: Vec<(char, Vec<Divided<'a, 'r>>)>,
    /// Those of them that stand between all the symbols of the file.
    joiners: Vec<char>,
    has_bars: bool,
    has_weights: bool,
}

/// Whether some text is one name or word, perhaps optional or repeated, or one group.
fn is_one_symbol(text: &str, names: &NameTable) -> bool {
    let name = text.trim_end_matches(['*', '+', '?']);
    let is_enclosed =
        name.starts_with(['(', '{', '[', '<']) || quoted_length(name) == Some(name.len());
    is_enclosed && parts_between(name, ' ', &mut 0).len() == 1
        || names.defines(name)
        || name.chars().count() <= 1
        || name.chars().all(|c| c.is_alphanumeric() || "_-'’.$".contains(c))
}

impl<'a, 'r> Separators<'a, 'r> {
    pub(super) fn new(file: &'r RuleFile<'a>, names: &'r NameTable, plain: &'r Draft) -> Self {
        let (mut signs, mut joiners) = (Vec::new(), Vec::new());
        let source = file.source;
        let is_bare =
            |item: &&Item| !matches!(item.part, Part::Category(_) | Part::Quoted | Part::Class);
        for sign in [',', '/', '+', ';'] {
            let mut runs = plain.items.iter().filter(is_bare);
            // A grammar that has `S/NP` or the tag `,` has no other use for the sign.
            let is_in_names =
                || names.ids().any(|id| names.is_defined(id) && names.get(id).contains(sign));
            if !runs.any(|item| source.get(item.span).contains(sign)) || is_in_names() {
                continue;
            }
            let (mut divided, mut joins_all) = (Vec::<Divided>::new(), true);
            for (rule, items) in plain.rules() {
                let (Some(first), Some(last)) = (items.first(), items.last()) else { continue };
                if rule.list.is_some_and(|list| list.start + 1 < rule.span.start) {
                    continue;
                }
                let parts = parts_between(
                    source.get(rule.list.unwrap_or(first.span.to(last.span))),
                    sign,
                    &mut 0,
                );
                let is_phrase = items.iter().all(|item| item.part == Part::Bare);
                if parts.len() == 1 {
                    joins_all &= items.len() == 1 || is_phrase;
                } else {
                    joins_all &= rule.list.is_some()
                        || parts.iter().all(|part| is_one_symbol(part.trim(), names));
                    divided.push(Divided { rule, parts });
                }
            }
            let parts = || divided.iter().flat_map(|one| &one.parts);
            // A comma after a space is a word, as in `S -> S , S`.
            let is_between = |part: &&str| {
                !(part.trim().is_empty() || matches!(sign, ',' | ';') && part.ends_with(' '))
            };
            if divided.is_empty() || !parts().all(is_between) {
                continue;
            }
            if joins_all && divided.iter().any(|one| one.rule.list.is_none()) {
                joiners.push(sign);
            }
            signs.push((sign, divided));
        }
        let has_bars =
            file.sample().flat_map(|rule| rule.tokens).any(|token| token.kind == Kind::Bar);
        let has_weights = plain.alternatives.iter().any(|rule| rule.weight != Weight::Absent);
        Self { file, names, signs, joiners, has_bars, has_weights }
    }

    pub(super) fn fitting(&self, division: Division) -> impl Iterator<Item = Separator> {
        let is_glued = matches!(division, Division::Compact | Division::Names);
        let may_divide = !self.has_weights && (!self.has_bars || is_glued);
        let dividers = self.signs.iter().filter(move |(sign, _)| may_divide && *sign != '+');
        let joiners =
            self.joiners.iter().filter(move |&&sign| !is_glued && matches!(sign, ',' | '+'));
        dividers
            .map(|&(sign, _)| Separator::Alternatives(sign))
            .chain(joiners.map(|&sign| Separator::Symbols(sign)))
    }

    pub(super) fn first_place(&self, sign: char) -> Option<Span> {
        let (_, divided) = self.signs.iter().find(|(other, _)| *other == sign)?;
        let start = self.file.source.span(divided.first()?.parts[0]).end;
        Some(Span { start, end: start + 1 })
    }

    pub(super) fn oddities(
        &self,
        reading: &Reading,
        draft: &Draft,
        add: &mut dyn FnMut(Span, usize),
    ) {
        for (sign, divided) in &self.signs {
            let role = reading.separator.filter(|separator| separator.sign() == *sign);
            // Any role but a word's must be earned, except a comma's between all symbols.
            let is_unusual = role.is_some() && role != Some(Separator::Symbols(','));
            let has_both = self.has_bars && matches!(role, Some(Separator::Alternatives(_)));
            add(draft.alternatives[0].span, usize::from(is_unusual) + 2 * usize::from(has_both));
            let is_arithmetic =
                2 * divided.iter().filter(|one| self.is_operation(one)).count() >= divided.len();
            add(
                draft.alternatives[0].span,
                2 * usize::from(role == Some(Separator::Symbols('+')) && is_arithmetic),
            );
            for one in divided {
                add(one.rule.span, self.weight(one, *sign, role, reading.division));
            }
        }
    }

    /// `L -> L,S` and `T -> T/F` are how lists and arithmetic are written.
    fn is_operation(&self, Divided { rule, parts }: &Divided) -> bool {
        let mut trimmed = parts.iter().map(|part| part.trim());
        parts.len() == 2
            && trimmed.clone().any(|part| part == self.names.get(rule.lhs))
            && !trimmed.any(is_linguistic)
    }

    fn weight(
        &self,
        one: &Divided,
        sign: char,
        role: Option<Separator>,
        division: Division,
    ) -> usize {
        let Divided { rule, parts } = one;
        let trimmed = || parts.iter().map(|part| part.trim());
        let is_recursive = trimmed().any(|part| part == self.names.get(rule.lhs));

        let are_words =
            !trimmed().any(|part| part.starts_with(char::is_uppercase) || self.names.defines(part));
        let is_number = trimmed().all(|part| part.chars().all(|c| c.is_ascii_digit()))
            && parts[1..].iter().all(|part| part.len() == 3);
        let is_letters = trimmed().all(|part| part.chars().count() == 1);
        let is_plain_sign = division == Division::Compact
            || self.file.is_quoted()
            || is_letters
            || are_words && parts[0].ends_with(' ');
        match role {
            // A list of words is one in any reading but the compact.
            None | Some(Separator::Symbols(_))
                if rule.list.is_some() && division != Division::Compact =>
            {
                0
            }
            None if self.is_operation(one) || is_number || sign == ';' => 0,
            // `Day / Month` is no list of alternatives, unless the rest of the file shows it.
            None if sign == '/'
                && division != Division::Compact
                && trimmed().all(|part| self.names.defines(part) && !is_linguistic(part)) =>
            {
                0
            }
            None if sign == '+' => {
                2 * usize::from(trimmed().any(is_linguistic) && self.joiners.contains(&sign))
            }
            None => (parts.len() - 1) * (1 + usize::from(is_plain_sign)),
            // An author who divides alternatives seldom repeats a left side.
            Some(Separator::Alternatives(_)) => {
                2 * usize::from(is_recursive) + usize::from(self.names.left_sides(rule.lhs) > 1)
            }
            Some(Separator::Symbols(_)) if sign == '+' => 0,
            Some(Separator::Symbols(_)) => 2 * usize::from(are_words) * (parts.len() - 1),
        }
    }
}
