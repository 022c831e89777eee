//! Ranges with an ellipsis, such as `0 | 1 | ... | 9` and `'a'..'z'`.

use std::ops::Range;

use super::scan::lines_at;
use crate::grammar::spelling::is_quote;
use crate::read::arrow::pieces::unquoted;
use crate::read::source::{Edits, Source};

const ELLIPSES: [&str; 7] = ["....", "...", "..", ". . .", "…", "⋯", "···"];
const DIVIDERS: [char; 3] = ['|', ',', '/'];
const MAX_MEMBERS: usize = 1000;

/// Puts the members in place of each ellipsis, or a class where they would be misread and
/// `reads_classes`.
pub(super) fn spelt_out(source: &Source, reads_classes: bool) -> Edits {
    let (text, mut edits) = (source.text.as_str(), Edits::default());
    let find = |sign: &'static str| memchr::memmem::find_iter(text.as_bytes(), sign);
    let mut offsets: Vec<usize> = find("..").chain(find(". . .")).collect();
    if !text.is_ascii() {
        offsets.extend(ELLIPSES[4..].iter().flat_map(|sign| find(sign)));
    }
    offsets.sort_unstable();
    // A small file must not grow into a huge one.
    let mut budget = 100 * MAX_MEMBERS;
    for line in lines_at(text, offsets.into_iter()) {
        for (at, _) in unquoted(line) {
            let Some(sign) = ELLIPSES.iter().find(|&sign| line[at..].starts_with(sign)) else {
                continue;
            };
            if let Some((old, new, count)) =
                range(line, at..at + sign.len(), reads_classes).filter(|_| budget > 0)
            {
                edits.replace(source, old, new);
                budget = budget.saturating_sub(count);
            }
        }
    }
    edits
}

/// One end of a range: a name or a word, perhaps in quotes.
#[derive(Clone, Copy)]
struct End<'a> {
    whole: &'a str,
    inside: &'a str,
}

impl<'a> End<'a> {
    fn opening(text: &'a str) -> Option<Self> {
        let bare = text.strip_prefix(is_quote).unwrap_or(text);
        let after = bare.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let rest = if bare.len() < text.len() { after.strip_prefix(is_quote)? } else { after };
        Some(Self {
            whole: &text[..text.len() - rest.len()],
            inside: &bare[..bare.len() - after.len()],
        })
    }

    fn closing(text: &'a str) -> Option<Self> {
        let bare = text.strip_suffix(is_quote).unwrap_or(text);
        let before = bare.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let rest = if bare.len() < text.len() { before.strip_suffix(is_quote)? } else { before };
        Some(Self { whole: &text[rest.len()..], inside: &bare[before.len()..] })
    }

    /// `X12` as `X` and 12.
    fn numbered(self) -> Option<(&'a str, usize)> {
        let stem = self.inside.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, self.inside[stem.len()..].parse().ok()?))
    }

    fn letter(self) -> Option<char> {
        self.inside.parse().ok().filter(|letter: &char| letter.is_alphabetic())
    }
}

/// The text without a divider at its end, and that divider.
fn before_divider(text: &str) -> (&str, Option<char>) {
    let text = text.trim_end();
    text.strip_suffix(DIVIDERS).map_or((text, None), |rest| (rest.trim_end(), text.chars().last()))
}

/// For an ellipsis: the text to replace, its replacement and how many members it has.
fn range(line: &str, ellipsis: Range<usize>, reads_classes: bool) -> Option<(&str, String, usize)> {
    let (before, divider) = before_divider(&line[..ellipsis.start]);
    let after = line[ellipsis.end..].trim_start();
    let after = after.strip_prefix(DIVIDERS).unwrap_or(after).trim_start();
    let (low, high) = (End::closing(before)?, End::opening(after)?);
    let (head, tail) = (&before[..before.len() - low.whole.len()], &after[high.whole.len()..]);
    let (earlier, earlier_divider) = before_divider(head);
    let members = between(End::closing(earlier).filter(|_| earlier_divider.is_some()), low, high)?;
    let is_alternative = (earlier_divider.is_some()
        || earlier.ends_with(['>', '→', '⟶', '=', ':', '(', '{', '[']))
        && tail.trim_start().chars().next().is_none_or(|next| "|,/)}];.#".contains(next));
    let is_quoted = low.whole != low.inside;
    if is_alternative
        && (is_quoted || !reads_classes || !low.letter().is_some_and(char::is_uppercase))
    {
        let divider = match divider.or(earlier_divider) {
            Some(',') => ", ".into(),
            other => format!(" {} ", other.unwrap_or('|')),
        };
        let written =
            members.iter().map(|member| low.whole.replacen(low.inside, member, 1) + &divider);
        let new = divider.clone() + &written.collect::<String>();
        return Some((&line[before.len()..line.len() - after.len()], new, members.len()));
    }
    // Bare capitals would be categories, and in a sequence the range is one part: a class says both.
    let (mut first, mut head) = (low, head);
    while let (earlier, Some(_)) = before_divider(head)
        && let Some(end) = End::closing(earlier).filter(|_| is_alternative)
        && end.letter().zip(first.letter()).is_some_and(|(one, next)| one as u32 + 1 == next as u32)
    {
        (first, head) = (end, &earlier[..earlier.len() - end.whole.len()]);
    }
    let are_characters = [low, high].iter().all(|end| end.inside.chars().count() == 1);
    (are_characters && reads_classes && (is_alternative || is_quoted && divider.is_none())).then(
        || {
            let class = format!("[{}-{}]", first.inside, high.inside);
            (&line[head.len()..line.len() - tail.len()], class, members.len())
        },
    )
}

/// What lies strictly between two ends. Numbers go on in the step from the `earlier` one.
fn between(earlier: Option<End>, low: End, high: End) -> Option<Vec<String>> {
    if let Some((first, last)) = low.letter().zip(high.letter()) {
        let is_range = first < last
            && first.is_uppercase() == last.is_uppercase()
            && (first..last).count() < 64;
        return is_range.then(|| (first..last).skip(1).map(String::from).collect());
    }
    let ((stem, first), (other_stem, last)) = (low.numbered()?, high.numbered()?);
    let earlier =
        earlier.and_then(End::numbered).filter(|&(same, number)| same == stem && number < first);
    let step = earlier.map_or(1, |(_, number)| first - number);
    let distance =
        last.checked_sub(first).filter(|&distance| distance > 0 && stem == other_stem)?;
    let width = low.inside.len() - stem.len();
    (distance % step == 0 && distance / step <= MAX_MEMBERS).then(|| {
        (first..last)
            .step_by(step)
            .skip(1)
            .map(|number| format!("{stem}{number:0width$}"))
            .collect()
    })
}
