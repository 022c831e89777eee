//! Lines above the rules that have no heading, and are known by the symbols in them.

use super::phrases::{Key, members};
use super::{MAX_LINES, Reader};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::looks_like_category;
use crate::read::number;
use crate::read::source::Report;

impl<'a> Reader<'a> {
    /// Lines without a heading: the categories, the words, how many there are, the start, a title.
    pub(super) fn unlabelled_lines(&mut self, lines: &[&'a str], report: &mut Report) {
        let lists: Vec<(&str, Vec<&str>)> = lines
            .iter()
            .take(MAX_LINES)
            .map(|&line| (line, members(line)))
            .filter(|(_, names)| !names.is_empty())
            .collect();
        let mut lone = Vec::new();
        let (mut first, mut follows_categories) = (None, false);
        for (line, names) in &lists {
            let defined = names.iter().filter(|&name| self.lefts.contains(name)).count();
            let known = names.iter().take(100).filter(|name| self.is_mentioned(name)).count();
            // `S NP VP` is rather a rule that has lost its arrow, unless it names all the left sides and `S` is one.
            let is_complete = || {
                self.lefts.iter().all(|left| names.contains(left))
                    && (self.lefts.contains(names[0]) || line.contains(','))
            };
            let is_name = |name: &&str| {
                self.lefts.contains(name)
                    || !name.starts_with(char::is_lowercase)
                        && name.starts_with(|c: char| c.is_alphabetic() || c == '<')
            };
            let is_in_place = std::mem::take(&mut follows_categories)
                && !names[0].starts_with(char::is_uppercase);
            match names[..] {
                [name] if defined == 1 => lone.push(name),
                [count] if number::is_integer(count) && known == 0 => {}
                _ if defined > 0 && is_complete() && names.iter().all(is_name) => {
                    self.list(Key::Categories, line);
                    follows_categories = true;
                }
                _ if defined == 0
                    && (2 * known > names.len().min(100) || is_in_place)
                    && !line.contains(['|', ':', '='])
                    && !names.iter().any(|name| name.len() == 1 && looks_like_category(name))
                    && (!looks_like_category(names[0]) || !self.found.categories.is_empty()) =>
                {
                    self.list(Key::Words, line);
                }
                _ if lines.len() <= 20 && self.is_title(line, names) => {
                    let note = Diagnostic::note("this line is no rule, and is skipped as a title")
                        .suggest("begin it with # to confirm this");
                    report.add(self.source.at(line), note);
                    self.edits.remove(self.source, line);
                    continue;
                }
                _ => continue,
            }
            first = first.or((names.len() > 1).then_some(*line));
            self.edits.remove(self.source, line);
        }
        // Where each category has a line, the start symbol is the one that comes again.
        let is_start = |last: &&&str| lone.len() == 1 || lone[..lone.len() - 1].contains(last);
        self.likely_start = lone.last().filter(is_start).copied().or(self.likely_start);
        if let Some(line) = first {
            let note = Diagnostic::note("this line is read as a list of the grammar's symbols")
                .suggest("begin it with `Variables:` or `Terminals:` to confirm this; a rule needs an arrow");
            report.add(self.source.at(line), note);
        }
    }

    fn is_title(&self, line: &str, words: &[&str]) -> bool {
        let is_symbol = |word: &&str| {
            self.lefts.contains(word)
                || looks_like_category(word) && word.len() <= 2
                || word.starts_with(char::is_uppercase) && self.is_mentioned(word)
        };
        let is_prose = |word: &&&str| {
            word.len() > 2 && word.chars().all(char::is_lowercase) && !self.is_mentioned(word)
        };
        let is_sentence =
            words.iter().take(20).filter(is_prose).count() >= 2 && !line.contains(['"', '\'']);
        !line.contains('|')
            && line.contains(char::is_alphabetic)
            && (is_sentence && words.len() > 3
                || !words.iter().take(20).any(is_symbol) && !line.contains(['"', '\'']))
    }
}
