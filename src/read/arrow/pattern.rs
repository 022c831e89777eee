//! One alternative's items as a pattern in postfix order, without recursion.

use super::pieces::Mark;
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::{PatternOp, Symbol};
use crate::read::dialect::Dialect;
use crate::read::source::{Span, quote};

/// What a pattern is written with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Element {
    Symbol(Symbol),
    /// One of the last so many symbols, which are the members of a class.
    OneOf(usize),
    /// The empty string.
    Empty,
    /// Anything but [`Mark::Name`].
    Operator(Mark),
}

struct Group {
    opener: Option<(char, Span)>,
    finished_choices: usize,
    parts: usize,
}

pub(super) struct Pattern {
    pub(super) ops: Vec<PatternOp>,
    pub(super) doubt: Option<(Span, Doubt)>,
}

/// A part that textbooks and EBNF read differently.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub(super) read_as: &'static str,
    /// The dialect to pass, and when.
    pub(super) advice: (Dialect, &'static str),
}

impl Pattern {
    fn end_choice(&mut self, group: &mut Group) {
        if group.parts != 1 {
            self.ops.push(PatternOp::Sequence(group.parts));
        }
        (group.parts, group.finished_choices) = (0, group.finished_choices + 1);
    }

    pub(super) fn parse(
        items: &[(Element, Span)],
        is_bnf: bool,
        max_nesting: usize,
    ) -> Result<Self, (Span, Diagnostic)> {
        let as_word =
            || format!("if it is a word, put it in quotes or pass {}", Dialect::Plain.option());
        let mut pattern = Self { ops: Vec::with_capacity(items.len() + 1), doubt: None };
        let mut group = Group { opener: None, finished_choices: 0, parts: 0 };
        let mut outer: Vec<Group> = Vec::new();
        for (index, &(part, span)) in items.iter().enumerate() {
            let fail =
                |message: String, fix: String| Err((span, Diagnostic::error(message).suggest(fix)));
            match part {
                Element::Symbol(symbol) => {
                    pattern.ops.push(PatternOp::Symbol(symbol));
                    group.parts += 1;
                }
                Element::OneOf(count) => {
                    pattern.ops.push(PatternOp::Choice(count));
                    group.parts = group.parts + 1 - count;
                }
                Element::Empty => {
                    pattern.ops.push(PatternOp::Sequence(0));
                    group.parts += 1;
                }
                Element::Operator(Mark::Open(_)) if outer.len() >= max_nesting => {
                    let message = format!("brackets nest deeper than the limit of {max_nesting}");
                    return fail(
                        message,
                        format!("raise the limit with {}", Setting("max_nesting")),
                    );
                }
                Element::Operator(Mark::Open(kind)) => {
                    let inner = Group { opener: Some((kind, span)), finished_choices: 0, parts: 0 };
                    outer.push(std::mem::replace(&mut group, inner));
                }
                Element::Operator(Mark::Or) => pattern.end_choice(&mut group),
                Element::Operator(Mark::Close(kind)) => {
                    let (Some((_, opener)), Some(around)) =
                        (group.opener.filter(|&(open, _)| open == kind), outer.pop())
                    else {
                        return fail(
                            format!("no `{kind}` matches this bracket"),
                            format!("add one; {}", as_word()),
                        );
                    };
                    pattern.end_choice(&mut group);
                    let next = items.get(index + 1).map(|item| item.0);
                    let is_repeated = matches!(next, Some(Element::Operator(Mark::Repeat(_))));
                    pattern.close(
                        kind,
                        opener.to(span),
                        group.finished_choices,
                        is_repeated,
                        is_bnf,
                    );
                    group = around;
                    group.parts += 1;
                }
                Element::Operator(Mark::Repeat(sign)) if group.parts == 0 => {
                    return fail(format!("nothing stands before this `{sign}`"), as_word());
                }
                Element::Operator(Mark::Repeat(sign)) => pattern.ops.push(match sign {
                    '*' => PatternOp::Star,
                    '+' => PatternOp::Plus,
                    _ => PatternOp::Optional,
                }),
                Element::Operator(Mark::Name) => {}
            }
        }
        if let Some((kind, span)) = group.opener {
            let message = format!("this {} is never closed", quote(kind.encode_utf8(&mut [0; 4])));
            return Err((
                span,
                Diagnostic::error(message).suggest(format!("close it; {}", as_word())),
            ));
        }
        pattern.end_choice(&mut group);
        Ok(pattern)
    }

    fn close(&mut self, kind: char, span: Span, choices: usize, is_repeated: bool, is_bnf: bool) {
        if choices > 1 {
            self.ops.push(PatternOp::Choice(choices));
        }
        let doubt = |read_as, dialect, when| Some(Doubt { read_as, advice: (dialect, when) });
        let (op, doubt) = match (kind, choices) {
            ('[', _) => (Some(PatternOp::Optional), None),
            // Before `*`, `+` or `?`, brackets only say what it applies to.
            _ if is_repeated => (None, None),
            ('{', _) if is_bnf => (Some(PatternOp::Star), None),
            ('(', 1) if is_bnf => {
                (None, doubt("needed once, as in BNF", Dialect::Textbook, "if it is optional"))
            }
            _ if is_bnf => (None, None),
            ('(', 1) => (Some(PatternOp::Optional), None),
            ('(', _) => (
                Some(PatternOp::Optional),
                doubt(
                    "optional, as in syntax textbooks",
                    Dialect::Bnf,
                    "or use { } if one of the choices is needed",
                ),
            ),
            (_, 1) => (
                Some(PatternOp::Star),
                doubt("repeated any number of times, as in BNF", Dialect::Bnf, "to confirm this"),
            ),
            _ => (None, None),
        };
        self.ops.extend(op);
        self.doubt = self.doubt.or(doubt.map(|reading| (span, reading)));
    }
}
