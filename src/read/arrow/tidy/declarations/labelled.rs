//! Declarations that say what they are: `Terminals: a, b`, and `G = (V, T, P, S)`.

use super::phrases::{Key, braced, key_of, members, skip_filler, split_heading};
use super::{MAX_LINES, Reader, is_rule, needs_nothing};
use crate::grammar::spelling::angled_length;
use crate::read::arrow::head;
use crate::read::arrow::tidy::scan::{content, first_line, has_arrow};
use crate::read::cells::heading_key;

impl<'a> Reader<'a> {
    /// Takes every declaration that has a heading, and returns the other lines above the rules.
    pub(super) fn labelled_lines(&mut self) -> Vec<&'a str> {
        let (source, mut unlabelled, mut end, mut is_above) = (self.source, Vec::new(), 0, true);
        // Failed searches for a closing brace are long, so their number is bounded.
        let mut attempts = MAX_LINES;
        // A printed grammar has a `%start`, and its names may hold `:` and `=`.
        let is_printed = content(source).next().is_some_and(|line| line.starts_with("%start"));
        for line in content(source) {
            let start = source.span(line).start as usize;
            let is_meant =
                line.starts_with('%') || is_printed && head::first_token(line).1.starts_with("->");
            if start < end || is_meant {
                is_above &= !has_arrow(line);
                continue;
            }
            let mut rest = &source.text[start..];
            while attempts > 0
                && let Some(after) = self.declaration(skip_filler(rest), &mut attempts)
            {
                self.remove(&rest[..rest.len() - after.len()]);
                rest = after;
            }
            end = source.text.len() - rest.len();
            if end > start {
                let tail = first_line(rest);
                let filler = if has_arrow(tail) {
                    &tail[..tail.len() - skip_filler(tail).len()]
                } else {
                    tail
                };
                self.edits.replace(source, filler, "\n");
                is_above &= !has_arrow(&source.text[start..end + tail.len()]);
            } else if is_rule(line) {
                (is_above, self.section) = (false, None);
            } else if skip_filler(line).is_empty() && is_above {
                self.edits.remove(source, line);
            } else if needs_nothing(line) || head::is_decoration(line) {
                self.section = None;
            } else if let Some(key) = self.section {
                self.list(key, line);
                self.remove(line);
            } else if is_above || self.is_start_below(line) {
                unlabelled.push(line);
            }
        }
        unlabelled
    }

    /// Whether this is a category alone on the last line, which the rule above does not await.
    fn is_start_below(&self, line: &str) -> bool {
        let range = self.source.span(line).range();
        let (above, below) = (&self.source.text[..range.start], &self.source.text[range.end..]);
        self.lefts.contains(line)
            && below.trim().is_empty()
            && above.ends_with('\n')
            && !above.trim_end().ends_with(['|', '\\', '>', '→', '='])
    }

    fn remove(&mut self, declaration: &str) {
        let (source, mut range) = (self.source, self.source.span(declaration).range());
        for (part, prefix) in self.kept.drain(..) {
            let part = source.span(part).range();
            self.edits.replace(source, &source.text[range.start..part.start], prefix);
            range.start = part.end;
        }
        self.edits.replace(source, &source.text[range], "\n");
    }

    /// Reads the declaration that opens the text, and returns what follows it.
    fn declaration(&mut self, text: &'a str, attempts: &mut usize) -> Option<&'a str> {
        let line = first_line(text);
        // NLTK prints `Grammar with 5 productions (start state = S)`.
        if let Some((_, start)) =
            line.strip_prefix("Grammar with ").and_then(|rest| rest.split_once("(start state = "))
        {
            self.start(start.trim_end().strip_suffix(')')?);
            return Some(&text[line.len()..]);
        }
        let (heading, value) = split_heading(text).unwrap_or((line, &text[line.len()..]));
        let is_heading = heading.len() < line.len();
        if is_heading || text.starts_with(['(', '{']) {
            *attempts -= 1;
        }
        let is_grammar_name = |name: &str| {
            let name = name.rsplit(' ').next().unwrap_or(name);
            name.starts_with('G')
                && heading_key(name).len() <= 3
                && is_heading
                && (heading != name || !self.is_mentioned(name) || value.starts_with('('))
        };
        if is_grammar_name(heading) || text.starts_with("({") {
            let value = if text.starts_with("({") { text } else { value };
            return self.tuple(value).or_else(|| self.rule_set(value)).or_else(|| {
                (first_line(value).is_empty() || is_rule(first_line(value))).then_some(value)
            });
        }
        if text.starts_with('{') {
            return self.rule_set(text);
        }
        let (key, is_letter) = key_of(heading)
            .filter(|_| !has_arrow(heading) && (is_heading || !self.lefts.contains(heading)))?;
        if is_letter && !is_heading {
            return None;
        }
        let (list, after) = match braced(value) {
            _ if key == Key::Rules => {
                self.section = None;
                let is_heading = first_line(value).is_empty() || is_rule(first_line(value));
                return self.rule_set(value.trim_start()).or(is_heading.then_some(value));
            }
            Some(set) => set,
            None if key == Key::Start && first_line(value).contains('=') => {
                value.split_at(first_line(value).find([',', ';'])?)
            }
            None => value.split_at(first_line(value).len()),
        };
        // `N: dog, cat` is a rule that has lost its arrow.
        let is_meant = match key {
            _ if !is_letter => true,
            Key::Words => {
                value.starts_with('{')
                    || !self.found.categories.is_empty()
                    || !self.is_mentioned(heading)
            }
            _ => members(list)
                .iter()
                .any(|name| self.lefts.contains(name.trim_end_matches(['.', ';']))),
        };
        if !is_meant || list.lines().any(has_arrow) && members(list).len() < 4 {
            return None;
        }
        self.section = (list.is_empty() && !value.starts_with('{')).then_some(key);
        self.list(key, list);
        Some(after)
    }

    /// `({S, A}, {a, b}, P, S)`.
    fn tuple(&mut self, text: &'a str) -> Option<&'a str> {
        let (mut rest, mut elements) = (text.strip_prefix(['(', '<', '⟨'])?, Vec::new());
        let after = loop {
            rest = rest.trim_start();
            let name_length =
                || angled_length(rest).or(first_line(rest).find([',', ';', ')', '>', '⟩']));
            let length = braced(rest).map(|(inside, _)| inside.len() + 2).or_else(name_length)?;
            elements.push(rest[..length].trim_end());
            rest = rest[length..].trim_start();
            match rest.strip_prefix([',', ';']) {
                Some(next) if elements.len() < 5 => rest = next,
                _ => break rest.strip_prefix([')', '>', '⟩']).filter(|_| elements.len() >= 4)?,
            }
        };
        for (index, &element) in elements.iter().enumerate() {
            if !element.starts_with('{') {
                let is_start =
                    index >= 2 && self.lefts.contains(element) && self.likely_start != Some("S");
                self.likely_start = if is_start { Some(element) } else { self.likely_start };
            } else if self.rule_set(element).is_none() {
                let has_categories = members(element).iter().any(|name| self.lefts.contains(name));
                self.list(
                    if has_categories { Key::Categories } else { Key::Words },
                    &element[1..element.len() - 1],
                );
            }
        }
        Some(after)
    }

    /// `{S → aSb, S → ε}`, of which the rules stay.
    fn rule_set(&mut self, text: &'a str) -> Option<&'a str> {
        let (inside, after) =
            braced(text).filter(|(inside, _)| has_arrow(first_line(inside.trim_start())))?;
        self.kept.push((inside, "\n"));
        for line in inside.lines().map(str::trim_end).filter(|line| line.ends_with([',', ';'])) {
            self.edits.remove(self.source, &line[line.len() - 1..]);
        }
        Some(after)
    }
}
