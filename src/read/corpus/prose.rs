//! Running text, split at Unicode's sentence boundaries (UAX 29) less those after abbreviations.

use std::collections::VecDeque;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

use super::Record;
use super::lines::{Line, Lines};
use crate::diagnostic::Diagnostic;

/// Abbreviations that stand before a name, and so end no sentence.
const TITLES: &[&str] = &[
    "Mr", "Mrs", "Ms", "Mx", "Messrs", "Dr", "Prof", "St", "Mt", "Ft", "Rev", "Hon", "Gen", "Col",
    "Lt", "Sgt", "Capt", "Gov", "Sen", "Rep", "Pres", "Mme", "Mlle", "Sra", "Hr", "Fr", "e.g",
    "i.e", "cf", "vs", "viz", "z.B",
];

/// Abbreviations that end a sentence only before a capital. So do those with a stop inside.
const ABBREVIATIONS: &[&str] = &[
    "etc", "al", "approx", "ca", "inc", "corp", "co", "ltd", "bros", "jr", "sr", "dept", "ave",
    "blvd", "fig", "vol", "pp", "ch", "sec", "eq", "ed", "eds", "jan", "feb", "mar", "apr", "aug",
    "sep", "sept", "oct", "nov", "dec", "lb", "lbs", "oz", "ft", "usw", "bzw",
];

const CLOSERS: [char; 8] = ['"', '\'', '”', '’', '»', ')', ']', '」'];

#[derive(Default)]
pub(super) struct Prose {
    /// The start of a sentence that has not ended yet, and its line.
    pending: String,
    pending_line: usize,
    ready: VecDeque<Record>,
}

impl Prose {
    pub(super) fn open(lines: &mut Lines) -> Self {
        lines.cuts_long_lines = true;
        Self::default()
    }

    pub(super) fn next(&mut self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        while self.ready.is_empty() {
            match lines.next()? {
                None => {
                    self.finish_sentence();
                    break;
                }
                Some(Line { text: Ok(text), .. }) if text.trim().is_empty() => {
                    self.finish_sentence();
                }
                Some(Line { number, text: Ok(text) }) => self.add(number, &text),
                Some(bad) => {
                    self.finish_sentence();
                    self.ready.push_back(bad.into());
                }
            }
            if self.pending.len() > lines.max_length {
                self.pending.clear();
                let (line, text) = (self.pending_line, Err(lines.too_long(self.pending_line)));
                self.ready.push_back(Record { id: None, line, text });
            }
        }
        Ok(self.ready.pop_front())
    }

    fn finish_sentence(&mut self) {
        if !self.pending.is_empty() {
            let text = Ok(std::mem::take(&mut self.pending));
            self.ready.push_back(Record { id: None, line: self.pending_line, text });
        }
    }

    fn add(&mut self, number: usize, line: &str) {
        let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut text = std::mem::take(&mut self.pending);
        if text.is_empty() {
            self.pending_line = number;
        }
        // Only the end of the text so far can hold a boundary that is still undecided.
        let from = text.floor_char_boundary(text.len().saturating_sub(16));
        let is_wide = |c: Option<char>| {
            c.is_some_and(|c| c.width() == Some(2) && c < '\u{AC00}' || c > '\u{FF00}')
        };
        if !(text.is_empty() || is_wide(text.chars().next_back()) && is_wide(line.chars().next())) {
            text.push(' ');
        }
        text.push_str(&line);
        // UAX 29 never breaks before a small letter, which would leave uncased text in one piece.
        // The letter at the end brings out a boundary there without waiting for the next line.
        let probe = text[from..].to_ascii_uppercase() + " A";
        let mut start = 0;
        for (offset, _) in probe.split_sentence_bound_indices().skip(1) {
            let end = text.len().min(from + offset);
            if is_boundary(&text[start..end], &text[end..]) {
                self.pending = text[start..end].into();
                self.finish_sentence();
                (start, self.pending_line) = (end, number);
            }
        }
        text.drain(..start);
        self.pending = text;
    }
}

/// Whether a sentence ends between these. Where `after` is empty and would decide, it does not.
fn is_boundary(before: &str, after: &str) -> bool {
    if !after.is_empty() && before.ends_with(|c: char| c.is_ascii_graphic()) {
        return false;
    }
    let last_word = before.trim_end().rsplit(' ').next().unwrap_or_default();
    let is_capital_next = (after.chars().take(4).find(|c| c.is_alphanumeric()))
        .is_some_and(|c| c.is_alphabetic() && !c.is_lowercase());
    let Some(stem) = last_word.strip_suffix('.') else {
        return is_capital_next || !last_word.ends_with(CLOSERS) || last_word.contains('.');
    };
    let stem = stem.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '.');
    let is_in = |list: &[&str]| list.iter().any(|known| known.eq_ignore_ascii_case(stem));
    let is_initial = stem.chars().count() == 1 && stem.starts_with(char::is_uppercase);
    let is_item_number = before.trim_end() == last_word && stem.parse::<u16>().is_ok();
    if is_in(TITLES) || is_initial && stem != "I" || is_item_number {
        false
    } else if is_in(ABBREVIATIONS) || stem.contains('.') && !stem.ends_with(char::is_numeric) {
        is_capital_next
    } else {
        !(is_in(&["no", "p"]) && after.chars().next().is_none_or(char::is_numeric))
    }
}
