//! The rules of a file in one reading, before any of them joins the grammar.

use std::ops::Range;

use super::compact::Splitter;
use super::file::{RuleFile, Statement};
use super::final_weights::final_weight;
use super::layout::Join;
use super::lexer::{Kind, Token};
use super::pieces::{Mark, parts_between};
use super::reading::{Division, Reading, Separator};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::looks_like_category;
use crate::read::dialect::Dialect;
use crate::read::names::{NameId, NameTable};
use crate::read::number::{self, Weight};
use crate::read::source::{Report, Span};

mod symbols;

/// What some text of a right side stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Category(NameId),
    /// A category without rules.
    Undefined,
    Quoted,
    /// A bare word that can be nothing else.
    Word,
    /// A bare token without rules, and for that reason a word.
    Bare,
    /// Any one character of a class.
    Class,
    /// The empty string.
    Empty,
    /// A bare comma after a word, which may divide a list of them.
    Comma,
    /// Anything but [`Mark::Name`].
    Operator(Mark),
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) part: Part,
    pub(super) span: Span,
}

#[derive(Clone)]
pub(super) struct Alternative {
    pub(super) lhs: NameId,
    pub(super) left: Span,
    pub(super) weight: Weight,
    pub(super) span: Span,
    pub(super) line: u32,
    /// The list of words that it is a member of.
    pub(super) list: Option<Span>,
    items: Range<usize>,
}

#[derive(Default)]
pub(super) struct Draft {
    pub(super) alternatives: Vec<Alternative>,
    pub(super) items: Vec<Item>,
}

impl Draft {
    /// The file's [sample](RuleFile::sample) in a reading. What that has to say is dropped.
    pub(super) fn of_sample(file: &RuleFile, reading: &Reading, names: &NameTable) -> Self {
        let mut unheard = Report::default();
        let mut drafter = Drafter::new(file, reading, names, &mut unheard);
        file.sample().for_each(|statement| drafter.statement(statement));
        drafter.draft
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = (&Alternative, &[Item])> + Clone {
        self.alternatives.iter().map(|rule| (rule, &self.items[rule.items.clone()]))
    }

    pub(super) fn clear(&mut self) {
        self.alternatives.clear();
        self.items.clear();
    }
}

pub(super) struct Drafter<'a, 'r> {
    file: &'r RuleFile<'a>,
    reading: &'r Reading<'r>,
    names: &'r NameTable,
    pub(super) report: &'r mut Report,
    pub(super) draft: Draft,
    is_quoted: bool,
    splitter: Option<Splitter>,
    /// The current alternative's first item, its weight, and how many of its brackets are open.
    first_item: usize,
    weight: Option<Span>,
    depth: usize,
    /// What has been said of this file, and need not be said again.
    said: Vec<&'static str>,
}

impl<'a, 'r> Drafter<'a, 'r> {
    pub(super) fn new(
        file: &'r RuleFile<'a>,
        reading: &'r Reading,
        names: &'r NameTable,
        report: &'r mut Report,
    ) -> Self {
        let is_glued = matches!(reading.division, Division::Compact | Division::Names);
        Self {
            file,
            reading,
            names,
            report,
            draft: Draft::default(),
            is_quoted: file.is_quoted(),
            splitter: is_glued.then(|| Splitter::new(names, file.declarations.words.iter())),
            first_item: 0,
            weight: None,
            depth: 0,
            said: Vec::new(),
        }
    }

    fn error(&mut self, span: Span, message: impl Into<String>, fix: impl Into<String>) {
        self.report.error(self.file.source.place(span), message, fix);
    }

    pub(super) fn say_once(
        &mut self,
        topic: &'static str,
        span: Span,
        make: impl FnOnce() -> Diagnostic,
    ) {
        if !self.said.contains(&topic) {
            self.said.push(topic);
            self.report.add(self.file.source.place(span), make());
        }
    }

    /// Adds a statement's alternatives to the draft.
    pub(super) fn statement(&mut self, statement: Statement) {
        let separated =
            self.reading.separator.map(|separator| self.separated(statement, separator));
        let statement =
            Statement { tokens: separated.as_deref().unwrap_or(statement.tokens), ..statement };
        let (tokens, weight_tokens) = (statement.tokens, self.reading.weight_tokens);
        if let ([Token { kind: Kind::Bar, .. }, ..], [head, next, ..]) = (tokens, statement.lines)
            && next.join == Join::Alternative
            && tokens[0].span.start >= next.body.start
        {
            self.say_once("leading bar", head.left, || {
                Diagnostic::warning(
                    "nothing follows this arrow, so the first alternative is the empty string",
                )
                .suggest("write ε if that is meant, or else remove the first |")
            });
        }
        // The alternative that is being read begins at this token, or after this one.
        let (mut first, mut anchor) = (0, statement.head().left);
        (self.first_item, self.depth) = (self.draft.items.len(), 0);
        for index in 0..=tokens.len() {
            match tokens.get(index) {
                Some(bar @ Token { kind: Kind::Bar, .. }) if self.depth > 0 => {
                    self.push(Part::Operator(Mark::Or), bar.span);
                }
                end @ (None | Some(Token { kind: Kind::Bar, .. })) => {
                    let own = &tokens[first..index];
                    let span =
                        own.first().zip(own.last()).map_or(anchor, |(a, b)| a.span.to(b.span));
                    self.alternative(statement, span);
                    (first, anchor) = (index + 1, end.map_or(anchor, |bar| bar.span));
                }
                Some(&token) => {
                    let ends = |offset: usize| {
                        tokens.get(index + offset).is_none_or(|next| next.kind == Kind::Bar)
                    };
                    let is_alone = index == first
                        && (ends(1 + weight_tokens) || tokens[index + 1].kind == Kind::Weight);
                    let weight =
                        (weight_tokens > 0 && ends(1)).then(|| final_weight(self.file.text(token)));
                    match weight.flatten() {
                        Some(text) => self.set_weight(self.file.source.span(text)),
                        None if weight_tokens == 2 && !ends(1) && ends(2) => {}
                        None => self.token(token, statement, is_alone),
                    }
                }
            }
        }
    }

    /// The tokens with a bar, or nothing, in place of each separator.
    fn separated(&self, statement: Statement, separator: Separator) -> Vec<Token> {
        let (source, mut tokens, mut depth) = (self.file.source, Vec::new(), 0);
        for &token in statement.tokens {
            let run = self.file.undefined(token, self.names).filter(|run| !run.starts_with('<'));
            let is_weight =
                |run: &&str| self.reading.weight_tokens > 0 && final_weight(run).is_some();
            let Some(run) = run.filter(|run| !is_weight(run)) else {
                tokens.push(token);
                continue;
            };
            for (index, part) in
                parts_between(run, separator.sign(), &mut depth).into_iter().enumerate()
            {
                let span = source.span(part);
                if index > 0 && matches!(separator, Separator::Alternatives(_)) {
                    tokens.push(Token {
                        kind: Kind::Bar,
                        span: Span { start: span.start - 1, end: span.start },
                    });
                }
                if !part.is_empty() {
                    tokens.push(Token {
                        kind: self.names.find(part).map_or(Kind::Part, Kind::Bare),
                        span,
                    });
                }
            }
        }
        // `N -> snow, sky` stays a list of words.
        let is_category = |token: &Token| match token.kind {
            Kind::Bare(name) if self.names.is_defined(name) => true,
            Kind::Bare(_) | Kind::Part => {
                self.is_quoted || looks_like_category(self.file.text(*token))
            }
            _ => false,
        };

        let is_list = separator == Separator::Symbols(',')
            && self.reading.weight_tokens == 0
            && !tokens.iter().any(|token| token.kind == Kind::Weight || is_category(token));
        if is_list { statement.tokens.to_vec() } else { tokens }
    }

    fn set_weight(&mut self, span: Span) {
        if self.weight.replace(span).is_some() {
            self.error(span, "this alternative has a weight already", "put | between alternatives");
        } else if self.depth > 0 {
            self.error(span, "a weight stands inside brackets", "put it at the end of the rule");
        }
    }

    fn alternative(&mut self, statement: Statement, span: Span) {
        let (source, head) = (self.file.source, statement.head());
        let weight = match self.weight.take() {
            Some(span) => {
                Weight::Written(number::checked(source.get(span), source.place(span), self.report))
            }
            // Alternatives after one count each have it.
            None if head.front != Span::default() => {
                number::count(source.get(head.front), source.place(head.front), self.report)
            }
            None => Weight::Absent,
        };
        if weight == Weight::Absent && self.reading.weight_tokens > 0 {
            let fix =
                format!("add one; if the numbers are words, pass {}", Dialect::Plain.option());
            self.error(span, "this rule does not end in a weight, as the others do", fix);
        }
        let index = statement.lines.partition_point(|line| line.body.end < span.start);
        let line =
            source.written_line(statement.lines.get(index).unwrap_or(head).number, span.start);
        let items =
            std::mem::replace(&mut self.first_item, self.draft.items.len())..self.draft.items.len();
        let whole =
            Alternative { lhs: head.lhs, left: head.left, weight, span, line, list: None, items };
        let list = (weight == Weight::Absent && whole.items.len() > 2)
            .then(|| self.word_list(whole.items.clone()));
        let Some(list) = list.flatten() else { return self.draft.alternatives.push(whole) };
        let mut start = list.start;
        for member in self.draft.items[list]
            .split(|item| matches!(item.part, Part::Comma | Part::Operator(_)))
        {
            let span = member[0].span.to(member[member.len() - 1].span);
            self.draft.alternatives.push(Alternative {
                span,
                list: Some(whole.span),
                items: start..start + member.len(),
                ..whole
            });
            start += member.len() + 1;
        }
    }

    /// The members of `N -> snow, sky` or `N -> {snow, sky}`, which is a rule for each.
    fn word_list(&mut self, range: Range<usize>) -> Option<Range<usize>> {
        let are_words = |items: &[Item], divider: Part| {
            let is_word = |part| {
                matches!(part, Part::Quoted | Part::Word | Part::Bare | Part::Class | Part::Empty)
            };
            items.iter().all(|item| item.part == divider || is_word(item.part))
                && items.iter().any(|item| item.part == divider)
                && items.split(|item| item.part == divider).all(|member| !member.is_empty())
        };
        let layout = &self.file.layout;
        match &self.draft.items[range.clone()] {
            _ if layout.declares_dialect || layout.dialect == Some(Dialect::Plain) => None,
            [
                Item { part: Part::Operator(Mark::Open('{')), .. },
                inside @ ..,
                Item { part: Part::Operator(Mark::Close('{')), .. },
            ] => (!self.file.is_bnf() && are_words(inside, Part::Operator(Mark::Or)))
                .then_some(range.start + 1..range.end - 1),
            items @ [first, .., last] if are_words(items, Part::Comma) => {
                self.say_once("word list", first.span.to(last.span), || {
                    Diagnostic::note(
                        "commas between words are read as dividing alternatives, as | does",
                    )
                    .suggest(format!(
                        "if they are words themselves, pass {}",
                        Dialect::Plain.option()
                    ))
                });
                Some(range)
            }
            _ => None,
        }
    }
}
