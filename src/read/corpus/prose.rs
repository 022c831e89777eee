//! Running text, gathered word by word into sentences that know where they stand.

use std::collections::VecDeque;

use unicode_width::UnicodeWidthChar;

use super::boundary::{Gap, unspaced_sentences};
use super::lines::{Line, Lines};
use super::record::{Record, SourceSpan};
use crate::diagnostic::Diagnostic;
use crate::read::text::tidy;

/// A word that is not yet part of a finished sentence.
struct Word {
    /// Where it ends in the pending text.
    end: usize,
    source: SourceSpan,
    is_last_in_line: bool,
}

#[derive(Default)]
pub(super) struct Prose {
    /// The words since the last boundary, joined by single spaces.
    pending: String,
    /// Where the first of them stands.
    first: Option<SourceSpan>,
    /// The last of them, after which a sentence may yet end.
    undecided: VecDeque<Word>,
    last: Option<SourceSpan>,
    /// The line and column that were reached. A long line comes in pieces.
    reached: (usize, usize),
    /// Whether a blank line has come in the middle of a sentence.
    is_interrupted: bool,
    ready: VecDeque<Record>,
}

impl Prose {
    pub(super) fn open(lines: &mut Lines) -> Self {
        (lines.cuts_long_lines, lines.is_verbatim) = (true, true);
        Self::default()
    }

    pub(super) fn next(&mut self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        while self.ready.is_empty() {
            match lines.next()? {
                None => {
                    self.finish_paragraph();
                    break;
                }
                Some(Line { number, offset, is_cut, text: Ok(text) }) => {
                    self.add_line(number, offset, &text, is_cut);
                }
                Some(bad) => {
                    self.finish_paragraph();
                    self.ready.push_back(bad.into());
                }
            }
            if self.pending.len() > lines.max_length {
                self.finish_paragraph();
                if let Some(record) = self.ready.back_mut()
                    && record.text.as_ref().is_ok_and(|text| text.len() > lines.max_length)
                {
                    record.text = Err(lines.too_long(record.line));
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    fn add_line(&mut self, line: usize, offset: u64, text: &str, is_cut: bool) {
        let is_new_line = self.reached.0 != line;
        let is_heading =
            is_new_line && text.trim_start_matches('#').starts_with(' ') && text.starts_with('#');
        let is_blank = is_new_line && text.trim().is_empty();
        if is_blank && self.may_go_on() {
            self.is_interrupted = true;
            return;
        }
        let is_new_paragraph = std::mem::take(&mut self.is_interrupted)
            && !text.trim_start().starts_with(char::is_lowercase);
        if is_blank
            || is_new_paragraph
            || is_heading
            || (is_new_line && self.begins_list_item(text))
        {
            self.finish_paragraph();
        }
        let mut column = if is_new_line { 1 } else { self.reached.1 };
        let (mut counted, last_end) = (0, text.trim_end().len());
        for word in text.split_whitespace().flat_map(unspaced_sentences) {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            let end = start + word.len();
            column += text[counted..start].chars().count();
            let end_column = column + word.chars().count();
            let (from, to) = (offset + start as u64, offset + end as u64);
            let source =
                SourceSpan { line, column, end_line: line, end_column, start: from, end: to };
            self.add_word(word, source, end == last_end && !is_cut);
            (counted, column) = (end, end_column);
        }
        self.reached = (line, column + text[counted..].chars().count());
        if is_heading {
            self.finish_paragraph();
        }
    }

    /// A blank line ends a sentence, unless it is a page's or a verse's end: the sentence began with
    /// a capital, has no stop yet, and a small letter comes next.
    fn may_go_on(&self) -> bool {
        self.pending.starts_with(char::is_uppercase)
            && self.pending.ends_with(|last: char| last.is_lowercase() || last == ',')
    }

    /// A bullet always begins an item. A dash or a number does so only in a list, or after the
    /// colon that announces one: wrapped prose may begin a line with either.
    fn begins_list_item(&self, line: &str) -> bool {
        let has_marker = |text: &str| {
            let Some((marker, _)) = text.trim().split_once([' ', '\t']) else { return false };
            let number =
                marker.strip_suffix(['.', ')']).map(|number| number.trim_start_matches('('));
            matches!(marker, "-" | "*" | "–") || number.is_some_and(|n| n.parse::<u8>().is_ok())
        };
        line.trim_start().starts_with(['•', '◦', '▪', '‣'])
            || (has_marker(line) && (self.pending.ends_with(':') || has_marker(&self.pending)))
    }

    fn add_word(&mut self, word: &str, source: SourceSpan, is_last_in_line: bool) {
        let is_plain = word.bytes().all(|byte| byte.is_ascii_graphic());
        let tidied = (!is_plain).then(|| tidy(word.to_owned()));
        let word = tidied.as_deref().unwrap_or(word);
        if word.is_empty() {
            return;
        }
        // Scripts without spaces have none where a line was wrapped, either.
        let is_wide = |c: char| {
            c.width() == Some(2) && c < '\u{AC00}' || ('\u{FF00}'..='\u{FFEF}').contains(&c)
        };
        let is_wrapped = self.last.is_some_and(|last| last.end_line < source.line);
        let is_unspaced =
            is_wrapped && self.pending.ends_with(is_wide) && word.starts_with(is_wide);
        if !self.pending.is_empty() && !is_unspaced {
            self.pending.push(' ');
        }
        self.pending.push_str(word);
        self.first.get_or_insert(source);
        self.last = Some(source);
        self.undecided.push_back(Word { end: self.pending.len(), source, is_last_in_line });
        self.decide(false);
    }

    /// Settles each gap that the words so far can settle.
    fn decide(&mut self, is_all: bool) {
        while let Some(word) = self.undecided.front() {
            let (before, after) = self.pending.split_at(word.end);
            let after = after.trim_start();
            let gap = Gap { before, after, is_all, is_line_end: word.is_last_in_line };
            let verdict = if is_all && after.is_empty() { Some(true) } else { gap.ends_sentence() };
            let Some(is_end) = verdict else { return };
            let (last, used) = (word.source, self.pending.len() - after.len());
            self.undecided.pop_front();
            if is_end {
                self.finish_sentence(last, used);
            }
        }
    }

    /// Makes a record of the first `length` bytes of the pending text.
    fn finish_sentence(&mut self, last: SourceSpan, length: usize) {
        let text = self.pending.drain(..length).collect();
        self.undecided.iter_mut().for_each(|word| word.end -= length);
        let next = self.undecided.front().map(|word| word.source);
        if let Some(first) = std::mem::replace(&mut self.first, next) {
            let SourceSpan { end_line, end_column, end, .. } = last;
            let source = Some(SourceSpan { end_line, end_column, end, ..first });
            self.ready.push_back(Record { id: None, line: first.line, source, text: Ok(text) });
        }
    }

    fn finish_paragraph(&mut self) {
        self.decide(true);
        if let Some(last) = self.last {
            self.finish_sentence(last, self.pending.len());
        }
    }
}
