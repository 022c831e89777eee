//! Files of rules, in every notation but JFLAP's.

mod brackets;
mod compact;
mod emit;
mod head;
mod layout;
mod lexer;
mod pattern;
mod pieces;
mod style;

use self::layout::{Join, Layout, Line};
use self::lexer::{Kind, Token, Tokens};
use super::Dialect;
use super::dialect::Notation;
use super::names::NameTable;
use super::options::Options;
use super::rules::Rules;
use super::source::{Report, Source};
use super::start::Declared;

pub(super) struct RuleFile<'a> {
    source: &'a Source,
    layout: Layout<'a>,
    tokens: Tokens,
}

/// A left side with all of its right side, over one or more lines.
#[derive(Clone, Copy)]
struct Statement<'f> {
    lines: &'f [Line],
    tokens: &'f [Token],
}

impl<'f> Statement<'f> {
    fn head(self) -> &'f Line {
        &self.lines[0]
    }

    /// The tokens between the bars, whether or not those stand inside brackets.
    fn alternatives(self) -> impl Iterator<Item = &'f [Token]> + Clone {
        self.tokens.split(|token| token.kind == Kind::Bar)
    }
}

impl<'a> RuleFile<'a> {
    pub(super) fn scan(
        source: &'a Source,
        dialect: Option<Dialect>,
        names: &mut NameTable,
        report: &mut Report,
    ) -> Self {
        Self {
            source,
            layout: Layout::scan(source, dialect, names, report),
            tokens: Tokens::default(),
        }
    }

    pub(super) fn tokenize(&mut self, names: &mut NameTable, report: &mut Report) {
        self.tokens = lexer::tokenize(self.source, &mut self.layout, names, report);
    }

    pub(super) fn starts(&self) -> impl Iterator<Item = Declared<'a>> {
        let may_lack_rules = self.layout.declares_dialect;
        self.layout
            .starts
            .iter()
            .map(move |&span| Declared { place: self.source.place(span), may_lack_rules })
    }

    pub(super) fn emit(
        &self,
        names: &mut NameTable,
        rules: &mut Rules<'a>,
        options: &Options,
        report: &mut Report,
    ) -> Notation {
        let style = style::Style::of(self, names, report);
        // The rest of a feature grammar would only add errors of no use.
        if !self.layout.has_features {
            emit::emit(self, &style, names, rules, options, report);
        }
        style.notation(self)
    }

    fn statements(&self) -> impl Iterator<Item = Statement<'_>> + Clone {
        let groups = self.layout.lines.chunk_by(|_, next| next.join != Join::NewRule);
        groups.scan((0, 0), |(lines_seen, start), lines| {
            *lines_seen += lines.len();
            let end = self.tokens.line_ends[*lines_seen - 1] as usize;
            Some(Statement { lines, tokens: &self.tokens.all[std::mem::replace(start, end)..end] })
        })
    }

    fn text(&self, token: Token) -> &'a str {
        self.source.get(token.span)
    }

    /// The text of a bare token that has no rules.
    fn undefined(&self, token: Token, names: &NameTable) -> Option<&'a str> {
        matches!(token.kind, Kind::Bare(name) if !names.is_defined(name)).then(|| self.text(token))
    }
}
