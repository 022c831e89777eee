//! A file of rules as statements and tokens.

use super::closers;
use super::compact::is_one_letter_name;
use super::layout::{Join, Layout, Line};
use super::lexer::{self, Kind, Token, Tokens};
use super::tidy::Declarations;
use crate::read::dialect::Dialect;
use crate::read::names::NameTable;
use crate::read::options::Options;
use crate::read::source::{Report, Source};
use crate::read::start::Declared;

/// About how many tokens are tried in each reading.
const SAMPLE_TOKENS: usize = 3000;

pub(in crate::read) struct RuleFile<'a> {
    pub(super) source: &'a Source,
    pub(super) declarations: Declarations,
    pub(super) layout: Layout<'a>,
    pub(super) tokens: Tokens,
    /// Whether sentences come with tags, so that a category needs no rules.
    pub(super) is_tagged: bool,
}

/// A left side with all of its right side, over one or more lines.
#[derive(Clone, Copy)]
pub(super) struct Statement<'f> {
    pub(super) lines: &'f [Line],
    pub(super) tokens: &'f [Token],
}

impl<'f> Statement<'f> {
    pub(super) fn head(self) -> &'f Line {
        &self.lines[0]
    }

    /// The tokens between the bars, whether or not those stand inside brackets.
    pub(super) fn alternatives(self) -> impl Iterator<Item = &'f [Token]> + Clone {
        self.tokens.split(|token| token.kind == Kind::Bar)
    }
}

impl<'a> RuleFile<'a> {
    pub(in crate::read) fn scan(
        source: &'a Source,
        declarations: Declarations,
        options: &Options,
        names: &mut NameTable,
        report: &mut Report,
    ) -> Self {
        let layout = Layout::scan(source, options.dialect, names, report);
        declarations.categories.iter().for_each(|name| _ = names.add_category(name));
        Self { source, declarations, layout, tokens: Tokens::default(), is_tagged: options.tagged }
    }

    pub(in crate::read) fn tokenize(&mut self, names: &mut NameTable, report: &mut Report) {
        self.tokens = lexer::tokenize(self.source, &mut self.layout, names, report);
        closers::mark(
            self.source,
            &self.layout,
            &self.declarations.words,
            &mut self.tokens,
            names,
            report,
        );
    }

    pub(in crate::read) fn starts(&self) -> impl Iterator<Item = Declared<'a>> {
        let may_lack_rules = self.layout.declares_dialect;
        let starts = self.layout.starts.iter();
        starts.map(move |&span| Declared { place: self.source.place(span), may_lack_rules })
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = Statement<'_>> + Clone {
        let groups = self.layout.lines.chunk_by(|_, next| next.join != Join::NewRule);
        groups.scan((0, 0), |(lines_seen, start), lines| {
            *lines_seen += lines.len();
            let end = self.tokens.line_ends[*lines_seen - 1] as usize;
            let tokens = match &self.tokens.all[std::mem::replace(start, end)..end] {
                [tokens @ .., Token { kind: Kind::Closer, .. }] | tokens => tokens,
            };
            Some(Statement { lines, tokens })
        })
    }

    /// The opening statements: of a file that a person wrote, usually all.
    pub(super) fn sample(&self) -> impl Iterator<Item = Statement<'_>> + Clone {
        self.statements().scan(0, |size, statement| {
            let is_within = *size < SAMPLE_TOKENS;
            *size += 1 + statement.tokens.len();
            is_within.then_some(statement)
        })
    }

    pub(super) fn text(&self, token: Token) -> &'a str {
        self.source.get(token.span)
    }

    /// The text of a bare token that has no rules.
    pub(super) fn undefined(&self, token: Token, names: &NameTable) -> Option<&'a str> {
        matches!(token.kind, Kind::Bare(name) if !names.is_defined(name)).then(|| self.text(token))
    }

    pub(super) fn is_guessing(&self) -> bool {
        self.layout.dialect.is_none()
    }

    /// Whether words are quoted, so that a bare name is a category.
    pub(super) fn is_quoted(&self) -> bool {
        self.tokens.is_quoted(self.layout.dialect)
    }

    /// Whether `( )` groups, `[ ]` is optional and `{ }` repeats.
    pub(super) fn is_bnf(&self) -> bool {
        match self.layout.dialect {
            Some(Dialect::Nltk | Dialect::Textbook) => false,
            Some(Dialect::Bnf) => true,
            _ => {
                self.layout.has_angled_names
                    || matches!(self.layout.arrow, "::=" | "=" | ":=" | ":")
            }
        }
    }

    pub(super) fn has_one_letter_names(&self, names: &NameTable) -> bool {
        self.layout.lines.iter().all(|line| is_one_letter_name(names.get(line.lhs)))
    }
}
