//! What one token of a right side stands for.

use super::{Drafter, Item, Part};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{angled_length, category_name, is_epsilon, is_quote};
use crate::read::arrow::file::Statement;
use crate::read::arrow::lexer::{Kind, Token};
use crate::read::arrow::pieces::{Mark, literal_pieces, pattern_pieces};
use crate::read::arrow::reading::Division;
use crate::read::dialect::Dialect;
use crate::read::names::NameId;
use crate::read::source::{Span, quote};

/// Words that begin with an apostrophe, and so are no unclosed quotes.
const CLITICS: &[&str] =
    &["s", "d", "m", "t", "n", "ll", "re", "ve", "em", "til", "till", "tis", "twas", "cause"];

/// Runs that even compact rules keep whole where they are a whole alternative.
const WHOLE_RUNS: &[&str] = &["lambda", "null", "nil", "none", "empty", "..."];

/// The classes that are written without brackets.
const BARE_CLASSES: &[&str] = &["0-9", "1-9", "a-z", "A-Z", "a-zA-Z"];

impl<'a> Drafter<'a, '_> {
    pub(super) fn push(&mut self, part: Part, span: Span) {
        self.draft.items.push(Item { part, span });
    }

    fn last_item(&self) -> Option<&Item> {
        self.draft.items[self.first_item..].last()
    }

    pub(super) fn token(&mut self, token: Token, statement: Statement, is_alone: bool) {
        let (span, lhs) = (token.span, statement.head().lhs);
        match token.kind {
            Kind::Weight => self.set_weight(span),
            // The treebank's tag `''` may have its words in a lexicon.
            Kind::Quoted if span.end - span.start == 2 && self.file.text(token) == "''" => {
                self.push(self.names.find_defined("''").map_or(Part::Quoted, Part::Category), span);
            }
            Kind::Quoted => self.push(Part::Quoted, span),
            Kind::Class => self.class(self.file.text(token)),
            Kind::Closer => {}
            Kind::Semicolon if self.is_quoted => {}
            Kind::Bar | Kind::Semicolon => self.push(Part::Word, span),
            Kind::Bare(name) if name == lhs && is_alone && self.is_own_word(statement) => {
                self.push(Part::Word, span)
            }
            Kind::Bare(name) if self.names.is_defined(name) => {
                self.push(Part::Category(name), span)
            }
            Kind::Bare(_) | Kind::Part => {
                let run = self.file.text(token);
                let may_be_class = is_alone
                    && statement.tokens.iter().take(4).all(|token| token.kind != Kind::Weight);
                if may_be_class && self.is_bare_class(run) {
                    self.class(run);
                } else if !self.is_whole(run, is_alone) {
                    self.divide(run, lhs);
                }
            }
        }
    }

    /// Whether a rule such as `, -> ,` or `the -> the` gives a category the word that it is named
    /// after, and is no cycle.
    fn is_own_word(&self, statement: Statement) -> bool {
        let lhs = statement.head().lhs;
        let name = self.names.get(lhs);
        let is_only_rule = self.names.left_sides(lhs) == 1
            && statement.tokens.iter().take(4).all(|token| token.kind != Kind::Bar);
        !self.is_quoted
            && (!name.contains(char::is_alphanumeric)
                || is_only_rule && !name.contains(char::is_uppercase))
    }

    fn is_bare_class(&self, run: &str) -> bool {
        let layout = &self.file.layout;
        let is_weighted = self.reading.weight_tokens > 0 || !layout.has_arrows();
        BARE_CLASSES.contains(&run)
            && !is_weighted
            && !layout.declares_dialect
            && layout.dialect != Some(Dialect::Plain)
    }

    fn class(&mut self, token: &'a str) {
        let source = self.file.source;
        let (inside, repeat) =
            token.strip_prefix('[').and_then(|rest| rest.split_once(']')).unwrap_or((token, ""));
        if inside.starts_with('^') {
            self.error(
                source.span(token),
                "a class cannot be negated",
                "list the characters that it has",
            );
        } else if !self.is_quoted && self.file.is_guessing() {
            self.say_once("class", source.span(token), || {
                Diagnostic::note("this is read as any one character of its range").suggest(format!(
                    "if it is to be taken as it stands, pass {}",
                    Dialect::Plain.option()
                ))
            });
        }
        self.push(Part::Class, source.span(inside));
        if let Some(sign) = repeat.chars().next() {
            self.push(Part::Operator(Mark::Repeat(sign)), source.span(repeat));
        }
    }

    /// Deals with a bare run that must not be divided, and says whether it is one.
    fn is_whole(&mut self, run: &'a str, is_alone: bool) -> bool {
        let (layout, span) = (&self.file.layout, self.file.source.span(run));
        let is_angled = angled_length(run) == Some(run.len());
        let is_named_empty = is_angled
            && !layout.declares_dialect
            && (run == "<empty>" || is_epsilon(&category_name(run)));
        let is_compact = self.reading.division == Division::Compact;
        if is_alone && (is_epsilon(run) || self.reading.empty_words.contains(&run))
            || is_named_empty
        {
            self.push(Part::Empty, span);
        } else if is_alone
            && is_compact
            && WHOLE_RUNS.iter().any(|whole| whole.eq_ignore_ascii_case(run))
        {
            self.push(Part::Word, span);
        } else if is_angled && !is_compact {
            self.push(
                if self.file.is_bnf() || self.is_quoted { Part::Undefined } else { Part::Word },
                span,
            );
        } else if !layout.has_arrows() {
            return false;
        } else if self.file.is_guessing()
            && layout.arrow.len() > 1
            && run.contains(layout.arrow)
            && !run.contains('<')
        {
            let plain = Dialect::Plain.option();
            let fix =
                format!("put each rule on a line of its own; if the arrow is a word, pass {plain}");
            self.error(span, "this rule has a second arrow", fix);
        } else if let Some(rest) = run.strip_prefix(is_quote) {
            let is_clitic = CLITICS.iter().any(|clitic| clitic.eq_ignore_ascii_case(rest));
            let is_word =
                is_clitic || !rest.starts_with(char::is_alphabetic) || !self.file.is_guessing();
            if self.is_quoted || !is_word {
                let fix = "close it; put a word with an apostrophe in double quotes, as in \"'s\"";
                self.error(span, "this quote is never closed", fix);
            }
            self.push(Part::Word, span);
        } else {
            return false;
        }
        true
    }

    fn divide(&mut self, run: &'a str, lhs: NameId) {
        let source = self.file.source;
        match self.reading.division {
            Division::None => self.bare(run),
            Division::Literal if self.is_quoted && !run.contains(['(', ')', ',']) => self.bare(run),
            Division::Literal | Division::Names => {
                for piece in literal_pieces(run, self.names.get(lhs), self.names) {
                    match self.splitter.as_ref().and_then(|splitter| splitter.glued_names(piece)) {
                        Some(names) => names.into_iter().for_each(|(text, name)| {
                            self.push(Part::Category(name), source.span(text))
                        }),
                        None => self.bare(piece),
                    }
                }
            }
            Division::Compact => {
                let symbols: Vec<_> =
                    self.splitter.iter().flat_map(|splitter| splitter.split(run)).collect();
                for (text, name) in symbols {
                    let is_word = !text.starts_with(char::is_uppercase)
                        || is_epsilon(text)
                        || self.file.declarations.words.contains(text);
                    match name {
                        Some(name) => self.push(Part::Category(name), source.span(text)),
                        None if is_word => self.bare(text),
                        None => self.push(Part::Undefined, source.span(text)),
                    }
                }
            }
            Division::Pattern => {
                let mut pieces = Vec::new();
                pattern_pieces(run, &mut self.depth, self.names, |mark, text| {
                    pieces.push((mark, text))
                });
                pieces.into_iter().for_each(|(mark, text)| self.pattern_piece(mark, text, run));
            }
        }
    }

    fn pattern_piece(&mut self, mark: Mark, text: &'a str, run: &'a str) {
        let span = self.file.source.span(text);
        let touches = self
            .last_item()
            .is_some_and(|last| last.span.end + u32::from(last.part == Part::Class) == span.start);
        match mark {
            Mark::Name if text.contains(',') && text != "," && !self.names.defines(text) => {
                let is_divided = text.ends_with(',') || !text.contains(char::is_numeric);
                for piece in text.split_inclusive(|c| c == ',' && is_divided) {
                    let (name, comma) =
                        piece.split_at(piece.strip_suffix(',').unwrap_or(piece).len());
                    [name, comma]
                        .into_iter()
                        .filter(|text| !text.is_empty())
                        .for_each(|text| self.bare(text));
                }
            }
            Mark::Name => self.bare(text),
            // Among bare words, a sign that stands apart is one of them: `End -> . | ?`.
            Mark::Repeat(_) if text == run && !touches && !self.is_quoted => self.bare(text),
            Mark::Or if text == "," && self.file.is_bnf() => self.bare(text),
            _ => self.push(Part::Operator(mark), span),
        }
    }

    /// A bare token that divides no further.
    fn bare(&mut self, text: &'a str) {
        let (source, is_quoted) = (self.file.source, self.is_quoted);
        let span = source.span(text);
        let is_name = || text.contains(|c: char| c.is_alphanumeric() || c > '\u{2FFF}');
        let is_list_comma = || {
            let after = &source.text[span.end as usize..];
            let is_between_words =
                || after.chars().take(2).filter(|c| c.is_alphabetic()).count() == 2;
            self.last_item().is_some_and(|last| {
                last.span.end + u32::from(last.part == Part::Class) == span.start
            }) && (after.starts_with([' ', '\n']) || is_between_words())
                && self.reading.division != Division::Compact
        };
        let part = if let Some(name) = self.names.find_defined(text) {
            Part::Category(name)
        } else if self.file.declarations.words.contains(text) && !is_epsilon(text) && text != "," {
            Part::Word
        } else if text == "λ" && !is_quoted && self.depth == 0 {
            self.say_once("lambda", span, || {
                Diagnostic::note("this λ stands beside other symbols, so it is read as a word")
                    .suggest("it is the empty string only as a whole alternative")
            });
            Part::Word
        } else if is_epsilon(text) {
            Part::Empty
        } else if is_quoted
            && (is_name() || self.file.is_tagged || self.file.layout.declares_dialect)
        {
            Part::Undefined
        } else if text == "," && is_quoted && self.file.is_bnf() {
            // ISO EBNF puts commas between the parts of a sequence.
            return;
        } else if text == "," && is_list_comma() {
            Part::Comma
        } else if is_quoted {
            self.say_once("bare sign", span, || {
                Diagnostic::warning(format!("{} has no quotes, but is read as a word", quote(text)))
                    .suggest("put it in quotes, as the other words are")
            });
            Part::Word
        } else {
            Part::Bare
        };
        self.push(part, span);
    }
}
