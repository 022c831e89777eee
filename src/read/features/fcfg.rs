//! The lines of NLTK's feature grammars: `S -> NP[NUM=?n] VP[NUM=?n]`.

use super::cursor::{Cursor, Fault};
use super::structure::{Scope, weight_length};
use super::{FeatureFile, FeatureReader, Part, WrittenRule, is_empty_mark};
use crate::diagnostic::Diagnostic;
use crate::features::{AtomId, Ref};
use crate::grammar::nfc;
use crate::grammar::spelling::{arrow_length, is_quote, quoted_length, unquote};
use crate::read::number::{self, Weight};
use crate::read::source::{Report, quote};

pub(super) fn read<'a>(
    reader: &mut FeatureReader,
    file: &mut FeatureFile<'a>,
    report: &mut Report,
) {
    let cursor = Cursor::new(&file.source.text, reader.max_nesting);
    let mut lines = Lines { reader, file, report, cursor, left_side: None, is_broken: false };
    loop {
        crate::watch::checkpoint();
        lines.cursor.take_while(char::is_whitespace);
        let outcome = match lines.cursor.peek() {
            None => return,
            Some('#') => Ok(()),
            Some('%') => lines.directive(),
            Some('|') if lines.is_broken => Ok(()),
            _ => lines.rule(),
        };
        if let Err(fault) = outcome {
            lines.is_broken = true;
            lines.file.complain(fault, lines.report);
        }
        lines.cursor.skip_line();
    }
}

struct Lines<'a, 'r> {
    reader: &'r mut FeatureReader,
    file: &'r mut FeatureFile<'a>,
    report: &'r mut Report,
    cursor: Cursor<'a>,
    /// Where the last rule began, for a line that goes on with `|`.
    left_side: Option<Cursor<'a>>,
    /// Whether that rule had an error.
    is_broken: bool,
}

impl<'a> Lines<'a, '_> {
    fn is_at_end(&mut self) -> bool {
        self.cursor.skip_blanks();
        matches!(self.cursor.peek(), None | Some('\n' | '#'))
    }

    /// `% start S`. Any other line with `%` is a comment, unless it looks like a directive.
    fn directive(&mut self) -> Result<(), Fault<'a>> {
        self.cursor.eat("%");
        let is_tight = self.cursor.peek().is_some_and(char::is_alphabetic);
        self.cursor.skip_blanks();
        let word = self.cursor.take_while(char::is_alphanumeric);
        if word != "start" {
            let fix = "the only one is %start; a comment begins with #";
            return match is_tight {
                true => Err(Fault::new(word, format!("{} is no directive", quote(word)), fix)),
                false => Ok(()),
            };
        }
        self.cursor.skip_blanks();
        self.reader.heap.clear();
        let mut scope = Scope::new(&mut self.reader.heap);
        let (name, category) = scope.category(&mut self.cursor)?;
        scope.finish()?;
        if !self.is_at_end() {
            let fix = "give each start symbol a %start line of its own";
            return Err(self.cursor.fault("this follows the start symbol", fix));
        }
        let graph = self.reader.graph(&[category]);
        self.reader.starts.push((nfc(name).into_owned(), graph));
        self.file.starts.push(name);
        Ok(())
    }

    fn rule(&mut self) -> Result<(), Fault<'a>> {
        let left_side = match self.left_side {
            Some(last) if self.cursor.eat("|") => last,
            _ => self.cursor,
        };
        let is_new = left_side.rest().len() == self.cursor.rest().len();
        (self.left_side, self.is_broken) = (Some(left_side), false);
        self.alternative(left_side, is_new)?;
        while self.cursor.eat("|") {
            // A bar at the end of a line leads on to an indented line without an arrow.
            let mut below = self.cursor;
            let gap = below.take_while(char::is_whitespace);
            let line = below.rest().lines().next().unwrap_or_default();
            let is_rule = line.contains("->") || line.contains('→') || line.starts_with(['#', '|']);
            if gap.matches('\n').count() == 1 && !gap.ends_with('\n') && !is_rule {
                self.cursor = below;
            }
            self.alternative(left_side, false)?;
        }
        Ok(())
    }

    /// Each alternative has variables of its own, so the left side is read again for it.
    fn alternative(&mut self, left_side: Cursor<'a>, is_first: bool) -> Result<(), Fault<'a>> {
        self.reader.heap.clear();
        self.cursor.skip_blanks();
        let (mut scope, mut after_left, start) =
            (Scope::new(&mut self.reader.heap), left_side, self.cursor);
        let (lhs, mother) = scope.category(&mut after_left)?;
        let cursor = &mut self.cursor;
        if is_first {
            *cursor = after_left;
            cursor.skip_blanks();
            let fix = "write a rule as: S -> NP[NUM=?n] VP[NUM=?n]";
            let arrow = arrow_length(cursor.rest());
            cursor.take(arrow.ok_or_else(|| cursor.fault("an arrow should come here", fix))?);
        }
        let (mut categories, mut rhs, mut weight) = (vec![mother], Vec::new(), Weight::Absent);
        let mut text = cursor.since(start);
        loop {
            cursor.skip_blanks();
            match cursor.peek() {
                None | Some('\n' | '#' | '|') => break,
                _ if weight != Weight::Absent => {
                    return Err(cursor.fault("this follows the weight", "put the weight last"));
                }
                _ if let Some(length) = weight_length(cursor.rest()) => {
                    let written = cursor.take(length)[1..length - 1].trim();
                    let place = self.file.source.at(written);
                    weight = Weight::Written(number::checked(written, place, self.report));
                }
                Some(next) if is_quote(next) => {
                    let line = &cursor.rest()[..line_length(cursor.rest())];
                    let unclosed = || cursor.fault("this quote is never closed", "close it");
                    let word = unquote(cursor.take(quoted_length(line).ok_or_else(unclosed)?));
                    rhs.extend((!word.trim().is_empty()).then(|| Part::Word(word.into_owned())));
                }
                Some('∅') => _ = cursor.eat("∅"),
                _ => {
                    let (name, daughter) = scope.category(cursor)?;
                    if !is_empty_mark(name) {
                        rhs.push(Part::Category(nfc(name).into_owned(), name));
                        categories.push(daughter);
                    }
                }
            }
            text = cursor.since(start);
        }
        scope.finish()?;
        self.note_default_start(lhs, mother);
        let shape = self.reader.shape(&categories);
        self.file.rules.push(WrittenRule { lhs: nfc(lhs).into_owned(), rhs, shape, weight, text });
        Ok(())
    }

    /// NLTK would keep the first rule's values in the start symbol, and silently parse less.
    fn note_default_start(&mut self, name: &'a str, mother: Ref) {
        let heap = &self.reader.heap;
        let has_values = || {
            let mut cells = heap.node(mother).into_iter().flat_map(|node| node.cells);
            cells.any(|cell| cell.feature != AtomId::NAME && cell.value.atom().is_some())
        };
        let declares_start = || self.file.source.lines().any(|(_, line)| line.starts_with('%'));
        let is_first = self.file.rules.is_empty() && self.reader.dialects.len() == 1;
        if is_first && has_values() && !declares_start() {
            let message = "without a %start line, the start symbol may have any features";
            let fix = format!("to ask for some, add a line such as: %start {name}[F=value]");
            self.report.add(self.file.source.at(name), Diagnostic::note(message).suggest(fix));
        }
    }
}

/// As far as a word in quotes may reach.
fn line_length(text: &str) -> usize {
    let window = text.floor_char_boundary(1 << 16);
    memchr::memchr(b'\n', &text.as_bytes()[..window]).unwrap_or(window)
}
