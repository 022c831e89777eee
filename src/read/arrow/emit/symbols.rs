//! What one token of a right side stands for.

use super::{Division, Emitter, Item, Part};
use crate::diagnostic::Diagnostic;
use crate::grammar::Symbol;
use crate::grammar::spelling::{
    angled_length, category_name, is_epsilon, is_quote, looks_like_category, unquote,
};
use crate::read::names::NameId;
use crate::read::source::{Span, quote};

/// Words that begin with an apostrophe, and so are no unclosed quotes.
const CLITICS: &[&str] =
    &["s", "d", "m", "t", "n", "ll", "re", "ve", "em", "til", "till", "tis", "twas", "cause"];

impl<'a> Emitter<'a, '_> {
    fn push(&mut self, part: Part, text: &str) {
        self.items.push(Item { part, span: self.file.source.span(text) });
    }

    pub(super) fn category(&mut self, name: NameId, span: Span) {
        let symbol = *self.categories[name as usize].get_or_insert_with(|| {
            self.rules
                .used_category(&category_name(self.names.get(name)), self.file.source.place(span))
        });
        self.items.push(Item { part: Part::Symbol(symbol), span });
    }

    fn undefined_category(&mut self, text: &'a str) {
        let symbol = self.rules.used_category(&category_name(text), self.file.source.at(text));
        self.push(Part::Symbol(symbol), text);
    }

    pub(super) fn word(&mut self, text: &'a str) {
        let word = self.rules.builder.word(text);
        self.push(Part::Symbol(word.into()), text);
    }

    pub(super) fn quoted(&mut self, token: &'a str) {
        // The treebank's tag `''` may have its words in a lexicon.
        if let Some(name) = (token == "''").then(|| self.names.find_defined(token)).flatten() {
            return self.category(name, self.file.source.span(token));
        }
        let word = unquote(token);
        if !word.trim_start().is_empty() || token == "«\\u{}»" {
            let word = self.rules.builder.word(&word);
            return self.push(Part::Symbol(word.into()), token);
        }
        if !word.is_empty() {
            self.say_once("quoted space", self.file.source.span(token), || {
                Diagnostic::warning("a quoted space is read as the empty string")
                    .suggest("spaces divide the words of a sentence, and need no rule")
            });
        }
        self.push(Part::Empty, token);
    }

    /// Deals with a bare run that must not be divided, and says whether it is one.
    pub(super) fn is_whole(&mut self, run: &'a str, is_alone: bool) -> bool {
        let (layout, span) = (&self.file.layout, self.file.source.span(run));
        let is_angled = angled_length(run) == Some(run.len());
        let is_named_empty = is_angled
            && !layout.declares_dialect
            && (run == "<empty>" || is_epsilon(&category_name(run)));
        if is_epsilon(run) && is_alone || is_named_empty {
            self.push(Part::Empty, run);
        } else if is_angled && self.style.division != Division::Compact {
            if self.style.is_bnf || self.style.is_quoted {
                self.undefined_category(run)
            } else {
                self.word(run)
            }
        } else if !layout.has_arrows() {
            return false;
        } else if self.is_guessing()
            && layout.arrow.len() > 1
            && run.contains(layout.arrow)
            && !run.contains('<')
        {
            let fix =
                "put each rule on a line of its own; if the arrow is a word, pass --dialect plain";
            self.error(span, "this rule has a second arrow", fix);
        } else if let Some(rest) = run.strip_prefix(is_quote) {
            let is_clitic = CLITICS.iter().any(|clitic| clitic.eq_ignore_ascii_case(rest));
            let is_word =
                is_clitic || !rest.starts_with(char::is_alphabetic) || !self.is_guessing();
            if self.style.is_quoted || !is_word {
                let fix = "close it; put a word with an apostrophe in double quotes, as in \"'s\"";
                self.error(span, "this quote is never closed", fix);
            }
            self.word(run);
        } else {
            return false;
        }
        true
    }

    /// A bare token that divides no further.
    pub(super) fn bare(&mut self, text: &'a str) {
        let (source, is_quoted) = (self.file.source, self.style.is_quoted);
        let span = source.span(text);
        let is_name = text.contains(char::is_alphanumeric)
            || !text.is_ascii() && text.contains(|c: char| c > '\u{2FFF}');
        if let Some(name) = self.names.find_defined(text) {
            self.category(name, span);
        } else if text == "λ" && !is_quoted && self.depth == 0 {
            self.say_once("lambda", span, || {
                Diagnostic::note("this λ stands beside other symbols, so it is read as a word")
                    .suggest("it is the empty string only as a whole alternative")
            });
            self.word(text);
        } else if is_epsilon(text) {
            self.push(Part::Empty, text);
        } else if is_quoted && (is_name || self.options.tagged || self.file.layout.declares_dialect)
        {
            self.undefined_category(text);
        } else if text == "," && is_quoted && self.style.is_bnf {
            // ISO EBNF puts commas between the parts of a sequence.
        } else if text == ","
            && self.items.last().is_some_and(|last| last.span.end == span.start)
            && source.text[span.end as usize..].starts_with(' ')
            && self.style.division != Division::Compact
        {
            self.push(Part::Comma, text);
        } else if is_quoted {
            self.say_once("bare sign", span, || {
                Diagnostic::warning(format!("{} has no quotes, but is read as a word", quote(text)))
                    .suggest("put it in quotes, as the other words are")
            });
            self.word(text);
        } else {
            self.bare_word(text);
        }
    }

    fn bare_word(&mut self, text: &'a str) {
        // A capital beside a category is suspect, as in `NP -> Dett N`, but not alone: `NP -> Maria`.
        let follows_category = self
            .items
            .last()
            .is_some_and(|last| matches!(last.part, Part::Symbol(Symbol::Category(_))));
        let precedes_category = || {
            let after = &self.file.source.text[self.file.source.span(text).end as usize..];
            let window = &after[..after.floor_char_boundary(128)];
            window
                .trim_start_matches([' ', '\t'])
                .split(char::is_whitespace)
                .next()
                .is_some_and(|next| self.names.defines(next))
        };
        let is_capitalized = text.starts_with(char::is_uppercase) && text != "I";
        let is_suspect = looks_like_category(text)
            || is_capitalized && (follows_category || precedes_category());
        if self.options.tagged && (is_suspect || !text.contains(char::is_alphanumeric)) {
            return self.undefined_category(text);
        }
        let word = self.rules.builder.word(text);
        self.push(Part::Symbol(word.into()), text);
        if is_suspect || is_capitalized && text.len() > 2 {
            let seen =
                self.rules.suspects.entry(word).or_insert((self.file.source.at(text), false));
            seen.1 |= is_suspect;
        }
    }
}
