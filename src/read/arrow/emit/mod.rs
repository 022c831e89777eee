//! The last pass: tokens as symbols, and alternatives as rules.

use super::compact::Splitter;
use super::layout::Join;
use super::lexer::{Kind, Token};
use super::pattern::{Item, Part, Pattern};
use super::pieces::{Mark, literal_pieces, pattern_pieces};
use super::style::{Division, Style, final_weight};
use super::{RuleFile, Statement};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::category_name;
use crate::grammar::{Category, Symbol};
use crate::read::Dialect;
use crate::read::names::{NameId, NameTable};
use crate::read::number::{self, Weight};
use crate::read::options::Options;
use crate::read::rules::{Body, Rules};
use crate::read::source::{Report, Span};

mod symbols;

struct Emitter<'a, 'r> {
    file: &'r RuleFile<'a>,
    style: &'r Style,
    names: &'r NameTable,
    rules: &'r mut Rules<'a>,
    options: &'r Options,
    report: &'r mut Report,
    splitter: Option<Splitter>,
    /// The symbol of each name with rules that has been used so far.
    categories: Vec<Option<Symbol>>,
    /// The current alternative, its weight, and how many of its brackets are open.
    items: Vec<Item>,
    weight: Option<Span>,
    depth: usize,
    symbols: Vec<Symbol>,
    /// What has been said of this file, and need not be said again.
    said: Vec<&'static str>,
}

pub(super) fn emit<'a>(
    file: &RuleFile<'a>,
    style: &Style,
    names: &NameTable,
    rules: &mut Rules<'a>,
    options: &Options,
    report: &mut Report,
) {
    let mut emitter = Emitter {
        file,
        style,
        names,
        rules,
        options,
        report,
        splitter: (style.division == Division::Compact).then(|| Splitter::new(names)),
        categories: vec![None; names.ids().len()],
        items: Vec::new(),
        weight: None,
        depth: 0,
        symbols: Vec::new(),
        said: Vec::new(),
    };
    let mut last: Option<(NameId, Category)> = None;
    for statement in file.statements() {
        let name = statement.head().lhs;
        let lhs = match last {
            Some((same, lhs)) if same == name => lhs,
            _ => emitter.rules.builder.category(&category_name(names.get(name))),
        };
        last = Some((name, lhs));
        emitter.statement(statement, lhs);
    }
}

impl<'a> Emitter<'a, '_> {
    fn error(&mut self, span: Span, message: impl Into<String>, fix: impl Into<String>) {
        self.report.error(self.file.source.place(span), message, fix);
    }

    fn say_once(&mut self, topic: &'static str, span: Span, make: impl FnOnce() -> Diagnostic) {
        if !self.said.contains(&topic) {
            self.said.push(topic);
            self.report.add(self.file.source.place(span), make());
        }
    }

    fn is_guessing(&self) -> bool {
        self.file.layout.dialect.is_none()
    }

    fn statement(&mut self, statement: Statement, lhs: Category) {
        let mut tokens = statement.tokens;
        if let [rest @ .., Token { kind: Kind::Semicolon, .. }] = tokens
            && self.style.has_closing_semicolons
        {
            tokens = rest;
        }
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
        self.depth = 0;
        for index in 0..=tokens.len() {
            match tokens.get(index) {
                Some(bar @ Token { kind: Kind::Bar, .. }) if self.depth > 0 => {
                    self.items.push(Item { part: Part::Operator(Mark::Or), span: bar.span });
                }
                end @ (None | Some(Token { kind: Kind::Bar, .. })) => {
                    let own = &tokens[first..index];
                    let span =
                        own.first().zip(own.last()).map_or(anchor, |(a, b)| a.span.to(b.span));
                    self.alternative(statement, lhs, span);
                    (first, anchor) = (index + 1, end.map_or(anchor, |bar| bar.span));
                }
                Some(&token) => {
                    let ends = |offset: usize| {
                        tokens.get(index + offset).is_none_or(|next| next.kind == Kind::Bar)
                    };
                    let is_alone = index == first
                        && (ends(1 + self.style.weight_tokens)
                            || tokens[index + 1].kind == Kind::Weight);
                    let weight = (self.style.weight_tokens > 0 && ends(1))
                        .then(|| final_weight(self.file.text(token)));
                    match weight.flatten() {
                        Some(text) => self.set_weight(self.file.source.span(text)),
                        None if self.style.weight_tokens == 2 && !ends(1) && ends(2) => {}
                        None => self.token(token, statement, is_alone),
                    }
                }
            }
        }
    }

    fn set_weight(&mut self, span: Span) {
        if self.weight.replace(span).is_some() {
            self.error(span, "this alternative has a weight already", "put | between alternatives");
        } else if self.depth > 0 {
            self.error(span, "a weight stands inside brackets", "put it at the end of the rule");
        }
    }

    fn token(&mut self, token: Token, statement: Statement, is_alone: bool) {
        let (text, span, lhs) = (self.file.text(token), token.span, statement.head().lhs);
        match token.kind {
            Kind::Weight => self.set_weight(span),
            Kind::Quoted => self.quoted(text),
            Kind::Semicolon if self.style.is_quoted => {}
            Kind::Bar | Kind::Semicolon => self.word(text),
            Kind::Bare(name) if name == lhs && is_alone && self.is_own_word(statement) => {
                self.word(text)
            }
            Kind::Bare(name) if self.names.is_defined(name) => self.category(name, span),
            Kind::Bare(_) if self.is_whole(text, is_alone) => {}
            Kind::Bare(_) => self.divide(text, lhs),
        }
    }

    /// Whether a rule such as `, -> ,` or `the -> the` gives a category the word that it is named
    /// after, and is no cycle.
    fn is_own_word(&self, statement: Statement) -> bool {
        let lhs = statement.head().lhs;
        let name = self.names.get(lhs);
        let is_only_rule = self.names.left_sides(lhs) == 1
            && statement.tokens.iter().take(4).all(|token| token.kind != Kind::Bar);
        !self.style.is_quoted
            && (!name.contains(char::is_alphanumeric)
                || is_only_rule && !name.contains(char::is_uppercase))
    }

    fn divide(&mut self, run: &'a str, lhs: NameId) {
        match self.style.division {
            Division::None => self.bare(run),
            Division::Literal if self.style.is_quoted && !run.contains(['(', ')', ',']) => {
                self.bare(run)
            }
            Division::Literal => {
                literal_pieces(run, self.names.get(lhs), self.names)
                    .into_iter()
                    .for_each(|piece| self.bare(piece));
            }
            Division::Compact => {
                let symbols: Vec<_> =
                    self.splitter.iter().flat_map(|splitter| splitter.split(run)).collect();
                for (text, name) in symbols {
                    match name {
                        Some(name) => self.category(name, self.file.source.span(text)),
                        None => self.bare(text),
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
        let touches = self.items.last().is_some_and(|last| last.span.end == span.start);
        match (mark, text.strip_suffix(',')) {
            (Mark::Name, Some(name)) if !name.is_empty() && !self.names.defines(text) => {
                self.bare(name);
                self.bare(&text[name.len()..]);
            }
            (Mark::Name, _) => self.bare(text),
            // Among bare words, a sign that stands apart is one of them: `End -> . | ?`.
            (Mark::Repeat(_), _) if text == run && !touches && !self.style.is_quoted => {
                self.bare(text)
            }
            (Mark::Or, Some(_)) if self.style.is_bnf => self.bare(text),
            _ => self.items.push(Item { part: Part::Operator(mark), span }),
        }
    }

    fn alternative(&mut self, statement: Statement, lhs: Category, span: Span) {
        let (source, front) = (self.file.source, statement.head().front);
        let weight = match self.weight.take() {
            Some(span) => {
                Weight::Written(number::checked(source.get(span), source.place(span), self.report))
            }
            // Alternatives after one count each have it.
            None if front != Span::default() => {
                number::count(source.get(front), source.place(front), self.report)
            }
            None => Weight::Absent,
        };
        if weight == Weight::Absent && self.style.weight_tokens > 0 {
            let fix = "add one; if the numbers are words, pass --dialect plain";
            self.error(span, "this rule does not end in a weight, as the others do", fix);
        }
        let index = statement.lines.partition_point(|line| line.body.end < span.start);
        let at =
            (source.place(span), statement.lines.get(index).unwrap_or(statement.head()).number);
        let mut items = std::mem::take(&mut self.items);
        if let Some(members) = self.word_list(&items).filter(|_| weight == Weight::Absent) {
            for member in members.split(|item| matches!(item.part, Part::Comma | Part::Operator(_)))
            {
                self.collect_symbols(member);
                if !member.is_empty() {
                    self.rules.add((lhs, Body::Plain(&self.symbols), weight), at, self.report);
                }
            }
        } else if items.iter().any(|item| matches!(item.part, Part::Operator(_))) {
            self.commas_as_words(&mut items);
            match Pattern::parse(&items, self.style.is_bnf, self.options.max_nesting) {
                Ok(Pattern { ops, doubt }) => {
                    if let Some((span, reading)) = doubt.filter(|_| self.is_guessing()) {
                        let (reading, fix) = reading.split_once("; ").unwrap_or_default();
                        self.say_once(reading, span, || {
                            Diagnostic::warning(format!("this part is read as {reading}"))
                                .suggest(fix)
                        });
                    }
                    self.rules.add((lhs, Body::Pattern(&ops), weight), at, self.report);
                }
                Err((span, error)) => {
                    self.error(span, error.message, error.suggestion.unwrap_or_default())
                }
            }
        } else {
            self.commas_as_words(&mut items);
            self.collect_symbols(&items);
            self.rules.add((lhs, Body::Plain(&self.symbols), weight), at, self.report);
        }
        items.clear();
        self.items = items;
    }

    fn collect_symbols(&mut self, items: &[Item]) {
        self.symbols.clear();
        self.symbols.extend(items.iter().filter_map(|item| match item.part {
            Part::Symbol(symbol) => Some(symbol),
            _ => None,
        }));
    }

    fn commas_as_words(&mut self, items: &mut [Item]) {
        for item in items.iter_mut().filter(|item| item.part == Part::Comma) {
            item.part = Part::Symbol(self.rules.builder.word(",").into());
        }
    }

    /// The members of `N -> snow, sky` or `N -> {snow, sky}`, which is a rule for each.
    fn word_list<'i>(&mut self, items: &'i [Item]) -> Option<&'i [Item]> {
        let are_words = |items: &[Item], divider: Part| {
            items.iter().all(|item| {
                item.part == divider || matches!(item.part, Part::Symbol(Symbol::Word(_)))
            }) && items.iter().any(|item| item.part == divider)
                && items.split(|item| item.part == divider).all(|member| !member.is_empty())
        };
        match items {
            _ if self.file.layout.declares_dialect
                || self.file.layout.dialect == Some(Dialect::Plain) =>
            {
                None
            }
            [
                Item { part: Part::Operator(Mark::Open('{')), .. },
                inside @ ..,
                Item { part: Part::Operator(Mark::Close('{')), .. },
            ] => (!self.style.is_bnf && are_words(inside, Part::Operator(Mark::Or)))
                .then_some(inside),
            [first, .., last] if are_words(items, Part::Comma) => {
                self.say_once("word list", first.span.to(last.span), || {
                    Diagnostic::note(
                        "commas between words are read as dividing alternatives, as | does",
                    )
                    .suggest("if they are words themselves, pass --dialect plain")
                });
                Some(items)
            }
            _ => None,
        }
    }
}
