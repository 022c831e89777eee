//! A draft's alternatives as the grammar's rules.

use super::class;
use super::draft::{Alternative, Drafter, Item, Part};
use super::file::RuleFile;
use super::pattern::{Doubt, Element, Pattern};
use super::reading::Reading;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{category_name, looks_like_category, unquote};
use crate::grammar::{Category, Symbol};
use crate::read::names::{NameId, NameTable};
use crate::read::options::Options;
use crate::read::rules::{Body, Rules};
use crate::read::source::{Report, Span};

struct Emitter<'a, 'r> {
    file: &'r RuleFile<'a>,
    names: &'r NameTable,
    rules: &'r mut Rules<'a>,
    options: &'r Options,
    drafter: Drafter<'a, 'r>,
    /// The symbol of each name with rules that has been used so far.
    categories: Vec<Option<Symbol>>,
    last_left_side: Option<(NameId, Category)>,
    symbols: Vec<Symbol>,
}

pub(super) fn emit<'a>(
    file: &RuleFile<'a>,
    reading: &Reading,
    names: &NameTable,
    rules: &mut Rules<'a>,
    options: &Options,
    report: &mut Report,
) {
    let drafter = Drafter::new(file, reading, names, report);
    let categories = vec![None; names.ids().len()];
    let mut emitter = Emitter {
        file,
        names,
        rules,
        options,
        drafter,
        categories,
        last_left_side: None,
        symbols: Vec::new(),
    };
    for statement in file.statements() {
        emitter.drafter.statement(statement);
        let mut draft = std::mem::take(&mut emitter.drafter.draft);
        draft.rules().for_each(|(alternative, items)| emitter.alternative(alternative, items));
        draft.clear();
        emitter.drafter.draft = draft;
    }
}

impl Emitter<'_, '_> {
    fn alternative(&mut self, alternative: &Alternative, items: &[Item]) {
        let &Alternative { lhs: name, weight, span, line, .. } = alternative;
        let lhs = match self.last_left_side {
            Some((same, lhs)) if same == name => lhs,
            _ => self.rules.builder.category(&category_name(self.names.get(name))),
        };
        self.last_left_side = Some((name, lhs));
        let at = (self.file.source.place(span), line);
        if let [Item { part: Part::Class, span }] = *items {
            for word in self.members(span) {
                self.rules.add((lhs, Body::Plain(&[word]), weight), at, self.drafter.report);
            }
        } else if items.iter().any(|item| matches!(item.part, Part::Operator(_) | Part::Class)) {
            if let Some(pattern) = self.pattern(items) {
                self.rules.add((lhs, Body::Pattern(&pattern.ops), weight), at, self.drafter.report);
            }
        } else {
            self.symbols.clear();
            for index in 0..items.len() {
                if let Some(symbol) = self.symbol(items, index) {
                    self.symbols.push(symbol);
                }
            }
            self.rules.add((lhs, Body::Plain(&self.symbols), weight), at, self.drafter.report);
        }
    }

    fn members(&mut self, class: Span) -> Vec<Symbol> {
        let members = class::members(self.file.source.get(class)).into_iter();
        members
            .map(|member| self.rules.builder.word(member.encode_utf8(&mut [0; 4])).into())
            .collect()
    }

    fn pattern(&mut self, items: &[Item]) -> Option<Pattern> {
        let mut elements = Vec::with_capacity(items.len());
        for (index, &Item { part, span }) in items.iter().enumerate() {
            let element = match part {
                Part::Operator(mark) => Element::Operator(mark),
                Part::Class => {
                    let members = self.members(span);
                    elements.extend(members.iter().map(|&member| (Element::Symbol(member), span)));
                    Element::OneOf(members.len())
                }
                _ => self.symbol(items, index).map_or(Element::Empty, Element::Symbol),
            };
            elements.push((element, span));
        }
        let parsed = Pattern::parse(&elements, self.file.is_bnf(), self.options.max_nesting);
        let pattern = parsed.map_err(|(span, Diagnostic { message, suggestion, .. })| {
            self.drafter.report.error(
                self.file.source.place(span),
                message,
                suggestion.unwrap_or_default(),
            );
        });
        let pattern = pattern.ok()?;
        if let Some((span, Doubt { read_as, advice: (dialect, when) })) =
            pattern.doubt.filter(|_| self.file.is_guessing())
        {
            self.drafter.say_once(read_as, span, || {
                Diagnostic::warning(format!("this part is read as {read_as}"))
                    .suggest(format!("pass {} {when}", dialect.option()))
            });
        }
        Some(pattern)
    }

    /// `None` for the empty string.
    fn symbol(&mut self, items: &[Item], index: usize) -> Option<Symbol> {
        let (source, Item { part, span }) = (self.file.source, items[index]);
        Some(match part {
            Part::Category(name) => *self.categories[name as usize].get_or_insert_with(|| {
                self.rules.used_category(&category_name(self.names.get(name)), source.place(span))
            }),
            Part::Undefined => {
                self.rules.used_category(&category_name(source.get(span)), source.place(span))
            }
            Part::Quoted => return self.quoted(span),
            Part::Word | Part::Comma => self.rules.builder.word(source.get(span)).into(),
            Part::Bare => self.bare_word(items, index),
            Part::Empty | Part::Class | Part::Operator(_) => return None,
        })
    }

    fn quoted(&mut self, span: Span) -> Option<Symbol> {
        let token = self.file.source.get(span);
        let word = unquote(token);
        if !word.trim_start().is_empty() || token == "«\\u{}»" {
            return Some(self.rules.builder.word(&word).into());
        }
        if !word.is_empty() {
            self.drafter.say_once("quoted space", span, || {
                Diagnostic::warning("a quoted space is read as the empty string")
                    .suggest("spaces divide the words of a sentence, and need no rule")
            });
        }
        None
    }

    fn bare_word(&mut self, items: &[Item], index: usize) -> Symbol {
        let place = self.file.source.place(items[index].span);
        let text = self.file.source.get(place.span);
        // A capital beside a category is suspect, as in `NP -> Dett N`, but not alone: `NP -> Maria`.
        let mut beside =
            [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| items.get(at));
        let is_capitalized = text.starts_with(char::is_uppercase) && text != "I";
        let is_suspect = looks_like_category(text)
            || is_capitalized
                && beside.any(|item| matches!(item.part, Part::Category(_) | Part::Undefined));
        if self.options.tagged && (is_suspect || !text.contains(char::is_alphanumeric)) {
            return self.rules.used_category(&category_name(text), place);
        }
        let word = self.rules.builder.word(text);
        // Where categories are written `<name>`, capitals are the custom for words.
        let is_custom =
            self.file.layout.has_angled_names && !self.names.defines(&format!("<{text}>"));
        if !is_custom && (is_suspect || is_capitalized && text.len() > 2) {
            self.rules.suspects.entry(word).or_insert((place, false)).1 |= is_suspect;
        }
        word.into()
    }
}
