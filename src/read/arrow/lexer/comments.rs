//! Whether `#` or `/` begins a comment. `#` is also a word in automata courses, and a Penn tag.

use super::{Kind, Lexer};
use crate::read::arrow::head::{ends_in_weight, first_token};
use crate::read::number;

impl<'a> Lexer<'a, '_> {
    pub(super) fn begins_comment(&mut self, pending: &str, rest: &'a str) -> bool {
        // What follows soon is enough to tell, and a long line may have many of these.
        let ends_comment = rest.ends_with("*/");
        let rest = &rest[..rest.floor_char_boundary(256)];
        let Some(after) = rest.strip_prefix('#') else {
            let is_apart = pending.is_empty()
                && self.source.text[..self.source.span(rest).start as usize]
                    .ends_with([' ', '\t', ';']);
            let is_prose = |text: &str| {
                text.starts_with(char::is_alphanumeric) && !self.names.defines(first_token(text).0)
            };
            let after = rest.get(2..).unwrap_or_default().trim_start();
            let is_marked = rest.starts_with("//")
                && (self.tokens.has_quoted_words || is_prose(after) || !self.has_bare_words);
            return is_apart
                && (is_marked
                    || rest.starts_with("/*") && (ends_comment || rest.starts_with("/* ")));
        };
        if !self.has_bare_words || self.tokens.has_quoted_words {
            return true;
        }
        // Automata courses use `#` as a word: `B -> #`, `S -> A#B`, `S -> #A | #`.
        let next = first_token(after.trim_start()).0;
        let is_last = next.is_empty()
            || next.starts_with(['|', '[', ';'])
            || number::parse(next).is_some() && self.is_alternative_empty();
        let is_glued = !after.is_empty() && !after.starts_with(char::is_whitespace);
        let is_short = next.len() <= 3 || self.tokens.all.len() == self.rule_start;
        let is_word =
            is_last || is_glued && (!pending.is_empty() || is_short && self.is_alternative_empty());
        let is_symbols = || {
            after.split_whitespace().take(8).all(|token| {
                token == "|" || token.chars().count() == 1 || self.names.defines(token)
            })
        };
        // `A -> #action B` hides a category.
        let hides_symbols = || {
            is_glued
                && after
                    .split_whitespace()
                    .skip(1)
                    .take(1)
                    .any(|next| next == ";" || next.len() > 1 && self.names.defines(next))
        };
        let is_doubtful = if is_word {
            pending.is_empty() && !self.is_alternative_empty()
        } else {
            is_symbols() || hides_symbols()
        };
        if is_doubtful && self.tokens.doubtful_hash.is_none() {
            self.tokens.doubtful_hash = Some((self.source.span(&rest[..1]), is_word));
        }
        self.tokens.assumes_bare_words |= is_word;
        !is_word
    }

    /// Whether a `#` has rules of its own, and is followed by a symbol or nothing, not by prose.
    pub(super) fn is_defined_before(&self, hash: &str, after: &str) -> bool {
        let next = first_token(after).0;
        let is_symbol = !next.starts_with(char::is_alphabetic) || self.names.defines(next);
        self.names.defines(hash) && is_symbol
    }

    /// Whether a `#` stands before its rule's weight, as in `QP -> # CD 0.25`.
    pub(super) fn is_weighted_tag(&self, after: &str) -> bool {
        let last = self.tokens.all[self.rule_start..].last();
        let follows_weight = last.is_some_and(|last| {
            let text = self.source.get(last.span);
            last.kind == Kind::Weight || ends_in_weight(text) && !self.names.defines(text)
        });
        let alternative =
            after[..after.floor_char_boundary(1024)].split(" | ").next().unwrap_or(after);
        let is_weighted = self.ends_in_weights || self.tokens.has_weights;
        is_weighted
            && !follows_weight
            && ends_in_weight(alternative.split(" # ").next().unwrap_or(after))
            && !alternative.split(' ').next().is_some_and(|next| {
                next.starts_with(char::is_lowercase) && !self.names.defines(next)
            })
    }
}

pub(super) fn is_tag_like(token: &str) -> bool {
    !token.contains(char::is_lowercase) && !token.contains(char::is_numeric) && token.len() <= 8
}
