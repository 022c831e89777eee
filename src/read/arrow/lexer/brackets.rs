//! What square brackets hold: a weight, a class of characters such as `[a-z]`, or features.

use super::{Kind, Lexer};
use crate::grammar::spelling::has_features;
use crate::read::arrow::class::has_ranges;
use crate::read::number;
use crate::read::source::Span;

impl<'a> Lexer<'a, '_> {
    pub(super) fn bracketed_weight(
        &mut self,
        pending: &'a str,
        rest: &'a str,
    ) -> Option<(Kind, &'a str, usize)> {
        let inside = &rest[1..];
        let length = inside.find(['[', ']']).unwrap_or(inside.len());
        let (content, is_closed) = (inside[..length].trim(), inside[length..].starts_with(']'));
        if pending.starts_with(char::is_alphabetic) && pending.len() <= 64 {
            let start = self.source.span(pending).start;
            let whole =
                self.source.get(Span { start, end: self.source.span(&inside[..length]).end });
            let is_signed =
                content.starts_with(['+', '-']) && content[1..].starts_with(char::is_alphabetic);
            if has_features(whole) || is_signed && pending.starts_with(char::is_uppercase) {
                self.features.get_or_insert(whole);
            }
        }
        // `[ 0 ]` and `[0S1]` are symbols, but `[0.5.1]` is a weight with a slip in it.
        let is_fraction = content.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && content.contains(['.', '/'])
            && content.contains(|c: char| c.is_ascii_digit());
        if !is_closed {
            if is_fraction && pending.is_empty() {
                self.report.error(
                    self.source.at(&rest[..1]),
                    "this weight's bracket is never closed",
                    "add ]",
                );
            }
            return None;
        }
        let is_spaced_integer = content.len() < length
            && number::is_integer(content)
            && !self.tokens.has_quoted_words
            && !self.tokens.has_weights;
        let is_weight = is_fraction || number::parse(content).is_some() && !is_spaced_integer;
        is_weight.then_some((Kind::Weight, content, length + 2))
    }

    pub(super) fn class(&self, text: &'a str) -> Option<(Kind, &'a str, usize)> {
        let window = &text[..text.floor_char_boundary(128)];
        let (inside, after) = window[1..].split_once(']').filter(|_| self.reads_classes)?;
        let is_repeated =
            after.starts_with(['*', '+', '?']) && !after[1..].starts_with(char::is_alphanumeric);
        // `[S-T]` is a difference in brackets, and `[10]` a weight.
        let is_difference = self.names.defines(inside)
            || inside != "A-Z" && inside.split('-').any(|name| self.names.defines(name));
        let is_listed = inside.len() > 1
            && (number::is_integer(inside)
                && (is_repeated || inside.starts_with('0') && !self.tokens.has_weights)
                || inside.bytes().all(|byte| b"+-*/".contains(&byte)));
        let length = inside.len() + 2 + usize::from(is_repeated);
        (is_listed || has_ranges(inside) && !is_difference)
            .then(|| (Kind::Class, &text[..length], length))
    }
}
