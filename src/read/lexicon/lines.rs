//! Lexicon lines with a sign between their sides: `snow → N, V`, `snow: N V`, `N -> snow | sky`.

use std::borrow::Cow;

use super::form::{is_comment, split_at_sign};
use super::{Reader, SAMPLE_LINES, order_name};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{arrow_length, is_epsilon, quoted_length, unquote};
use crate::read::LexiconOrder;
use crate::read::number::{self, Weight};
use crate::read::source::quote;

/// A member of a list, with the weight in its `[0.5]`.
#[derive(Default)]
struct Member<'a> {
    text: Cow<'a, str>,
    is_quoted: bool,
    weight: Option<Cow<'a, str>>,
}

impl Member<'_> {
    fn final_number(&self) -> Option<(&str, &str)> {
        self.text.rsplit_once(' ').filter(|(_, last)| number::parse(last).is_some())
    }

    fn detach_weight(&mut self) {
        if let Some((word, weight)) = self.final_number() {
            let word = word.trim_end_matches([' ', ';']);
            (self.text, self.weight) = (word.to_owned().into(), Some(weight.to_owned().into()));
        }
    }
}

/// Whether every word is followed by a number, and some by a fraction: `N -> snow 0.7 | sky 0.3`.
fn have_final_weights<'t>(lists: impl Iterator<Item = &'t str>) -> bool {
    let all: Vec<Member> = lists.flat_map(|list| members(list, false)).collect();
    let mut numbers = all.iter().map(Member::final_number);
    numbers.clone().all(|last| last.is_some())
        && numbers.any(|last| last.is_some_and(|(_, last)| !number::is_integer(last)))
}

/// Divides a list at bars and commas, and also at spaces if `by_spaces`. It ends at a comment.
fn members(mut rest: &str, by_spaces: bool) -> Vec<Member<'_>> {
    if let Some(set) = rest.strip_prefix('{').and_then(|inside| inside.strip_suffix('}'))
        && set.contains(char::is_alphanumeric)
    {
        rest = set;
    }
    let by_commas = !rest.contains('|');
    let (mut list, mut member) = (Vec::new(), Member::default());
    loop {
        rest = rest.trim_start();
        let is_begun = !member.text.is_empty() || member.is_quoted;
        let is_comment =
            rest.starts_with('#') && (is_begun || rest.starts_with("# ") && !list.is_empty());
        let divides = rest.starts_with('|')
            || by_commas && is_begun && (rest.starts_with(',') || rest.starts_with("/ "));
        if rest.is_empty() || is_comment || is_begun && rest == ";" {
            list.extend(is_begun.then_some(member));
            return list;
        }
        let bracketed = rest.strip_prefix('[').and_then(|inside| {
            let (weight, after) = inside.split_at(inside.find(['[', ']'])?);
            number::parse(weight.trim()).and(Some((weight.trim(), after.strip_prefix(']')?)))
        });
        if divides {
            list.extend(is_begun.then(|| std::mem::take(&mut member)));
            rest = &rest[1..];
        } else if let Some((weight, after)) = bracketed {
            (member.weight, rest) = (Some(weight.into()), after);
        } else {
            let quoted = quoted_length(rest);
            let ends = |&(at, c): &(usize, char)| {
                let is_in_number = || {
                    rest[..at].ends_with(char::is_numeric)
                        && rest[at + 1..].starts_with(char::is_numeric)
                };
                c.is_whitespace()
                    || c == '|'
                    || c == '['
                        && rest[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    || by_commas && c == ',' && !is_in_number()
                    || c == ';' && at + 1 == rest.len()
            };
            let bare = || rest.char_indices().skip(1).find(ends).map_or(rest.len(), |(at, _)| at);
            let token;
            (token, rest) = rest.split_at(quoted.unwrap_or_else(bare));
            let text = if quoted.is_some() { unquote(token) } else { token.into() };
            if is_begun && by_spaces {
                list.push(std::mem::take(&mut member));
            }
            if member.text.is_empty() {
                member.text = text;
            } else {
                member.text.to_mut().extend([" ", &text]);
            }
            member.is_quoted |= quoted.is_some();
        }
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn lines(&mut self) -> String {
        let lines = self.source.lines().map(|(number, line)| (number, line.trim()));
        let lines = lines.filter(|(_, line)| !line.is_empty() && !is_comment(line));
        let sample = lines.clone().take(SAMPLE_LINES).map(|(_, line)| line);
        let sides = sample.clone().filter_map(split_at_sign);
        let order = self.order(sides.clone(), sample.clone().next().unwrap_or(&self.source.text));
        let has_dividers = sides.clone().any(|(_, right)| right.contains([',', '|']));
        let ends_in_weights = order == LexiconOrder::CategoryFirst
            && have_final_weights(sides.clone().map(|(_, right)| right));
        let (mut previous, mut has_noted_spaces) = (None, false);
        for (number, line) in lines {
            let continued = line.strip_prefix('|').zip(previous).map(|(right, left)| (left, right));
            let Some((left, right)) = continued.or_else(|| split_at_sign(line)) else {
                self.stray_line(line, previous.is_none(), "write, for example: snow -> N, V");
                continue;
            };
            let right = right.strip_suffix(" \\").unwrap_or(right);
            if right.is_empty() && previous.is_none() {
                self.stray_line(line, true, "");
                continue;
            }
            previous = Some(left);
            let is_turned = |categories: &str, words: &str| {
                self.order.is_none()
                    && self.mentioned.is_in(categories)
                    && !self.mentioned.is_in(words)
            };
            let (words, categories, by_spaces) = match order {
                LexiconOrder::WordFirst
                    if !(right.contains(['|', '\'']) && is_turned(left, right)) =>
                {
                    (left, right, false)
                }
                LexiconOrder::CategoryFirst
                    if is_turned(right, left) && !left.starts_with(char::is_uppercase) =>
                {
                    (left, right, false)
                }
                _ => (
                    right,
                    left,
                    !has_dividers
                        && continued.is_none()
                        && arrow_length(line[left.len()..].trim_start()).is_none(),
                ),
            };
            let mut words = members(words, by_spaces && !ends_in_weights);
            if ends_in_weights {
                words.iter_mut().for_each(Member::detach_weight);
            }
            if by_spaces && words.len() > 1 && !std::mem::replace(&mut has_noted_spaces, true) {
                let note = Diagnostic::note("spaces are read as dividing this category's words")
                    .suggest("put an entry of several words in quotes, or commas between entries");
                self.report.add(self.source.at(right), note);
            }
            let is_phrase = |word: &&Member| {
                !word.is_quoted
                    && word.text.contains(' ')
                    && !word.text.contains(char::is_uppercase)
            };
            if let Some(phrase) =
                words.iter().find(is_phrase).filter(|_| categories == left && !has_noted_spaces)
            {
                has_noted_spaces = true;
                let note =
                    Diagnostic::note(format!("{} is read as one entry", quote(&phrase.text)))
                        .suggest("put it in quotes to confirm this, or | between its words");
                self.report.add(self.source.at(right), note);
            }
            self.cross(&words, categories, (number, line));
        }
        format!("lexicon lines, {}", order_name(order))
    }

    /// Gives each of the words each of the categories.
    fn cross(&mut self, words: &[Member], categories: &'a str, at: (u32, &'a str)) {
        let is_one = self.mentioned.has(categories)
            || categories.starts_with('<')
                && categories.ends_with('>')
                && !categories.contains(',');
        let one = || vec![Member { text: categories.into(), ..Member::default() }];
        let mut categories = if is_one { one() } else { members(categories, true) };
        // In `snow: N 0.7 V 0.3`, a number belongs to the category before it.
        categories.dedup_by(|next, kept| match next.text {
            Cow::Borrowed(text) if kept.weight.is_none() && number::parse(text).is_some() => {
                kept.weight = Some(text.into());
                true
            }
            _ => false,
        });
        let place = self.source.at(at.1);
        if words.is_empty() || categories.is_empty() {
            let missing = if words.is_empty() { "word" } else { "category" };
            return self.report.error(
                place,
                format!("this entry has no {missing}"),
                "add one, or remove the line",
            );
        }
        if !may_cross(words.len(), || categories.len()) {
            return self.long_lists(at.1);
        }
        for word in words {
            let text =
                if !word.is_quoted && is_epsilon(&word.text) { "" } else { word.text.trim() };
            for category in &categories {
                let weight = word
                    .weight
                    .as_deref()
                    .or(category.weight.as_deref())
                    .map_or(Weight::Absent, |weight| {
                        Weight::Written(number::checked(weight, place, self.report))
                    });
                self.add(text, &category.text, weight, at);
            }
        }
    }

    pub(super) fn long_lists(&mut self, line: &'a str) {
        let fix = "give each word or each category a line of its own";
        self.report.error(self.source.at(line), "this line has long lists on both sides", fix);
    }

    /// A line that is no entry: a title if it comes before them all, and otherwise an error.
    pub(super) fn stray_line(&mut self, line: &'a str, is_above: bool, fix: &str) {
        let place = self.source.at(line);
        if is_above {
            let make = || {
                Diagnostic::note("this line is no entry, and is skipped as a title")
                    .suggest("begin it with # to confirm this")
            };
            self.report.repeated("lines skipped as titles in all", place, make);
        } else {
            self.report.error(place, "this line does not have both a word and a category", fix);
        }
    }
}

/// Every word of a line gets every category, so two long lists would be quadratic.
pub(super) fn may_cross(words: usize, categories: impl FnOnce() -> usize) -> bool {
    words <= 16 || categories() <= 16
}
