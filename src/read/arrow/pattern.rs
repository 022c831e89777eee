//! One alternative's items as a pattern in postfix order, without recursion.

use super::pieces::Mark;
use crate::diagnostic::Diagnostic;
use crate::grammar::{PatternOp, Symbol};
use crate::read::source::{Span, quote};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Symbol(Symbol),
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

struct Group {
    opener: Option<(char, Span)>,
    finished_choices: usize,
    parts: usize,
}

pub(super) struct Pattern {
    pub(super) ops: Vec<PatternOp>,
    /// A place that textbooks and EBNF read differently, and how it was read.
    pub(super) doubt: Option<(Span, &'static str)>,
}

impl Pattern {
    fn end_choice(&mut self, group: &mut Group) {
        if group.parts != 1 {
            self.ops.push(PatternOp::Sequence(group.parts));
        }
        (group.parts, group.finished_choices) = (0, group.finished_choices + 1);
    }

    pub(super) fn parse(
        items: &[Item],
        is_bnf: bool,
        max_nesting: usize,
    ) -> Result<Self, (Span, Diagnostic)> {
        const AS_WORD: &str = "if it is a word, put it in quotes or pass --dialect plain";
        let mut pattern = Self { ops: Vec::with_capacity(items.len() + 1), doubt: None };
        let mut group = Group { opener: None, finished_choices: 0, parts: 0 };
        let mut outer: Vec<Group> = Vec::new();
        for (index, &Item { part, span }) in items.iter().enumerate() {
            let fail =
                |message: String, fix: String| Err((span, Diagnostic::error(message).suggest(fix)));
            match part {
                Part::Symbol(symbol) => {
                    pattern.ops.push(PatternOp::Symbol(symbol));
                    group.parts += 1;
                }
                Part::Empty => {
                    pattern.ops.push(PatternOp::Sequence(0));
                    group.parts += 1;
                }
                Part::Operator(Mark::Open(_)) if outer.len() >= max_nesting => {
                    let message = format!("brackets nest deeper than the limit of {max_nesting}");
                    return fail(message, "raise the limit with --max-nesting".into());
                }
                Part::Operator(Mark::Open(kind)) => {
                    let inner = Group { opener: Some((kind, span)), finished_choices: 0, parts: 0 };
                    outer.push(std::mem::replace(&mut group, inner));
                }
                Part::Operator(Mark::Or) => pattern.end_choice(&mut group),
                Part::Operator(Mark::Close(kind)) => {
                    let (Some((_, opener)), Some(around)) =
                        (group.opener.filter(|&(open, _)| open == kind), outer.pop())
                    else {
                        return fail(
                            format!("no `{kind}` matches this bracket"),
                            format!("add one; {AS_WORD}"),
                        );
                    };
                    pattern.end_choice(&mut group);
                    let next = items.get(index + 1).map(|item| item.part);
                    let is_repeated = matches!(next, Some(Part::Operator(Mark::Repeat(_))));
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
                Part::Operator(Mark::Repeat(sign)) if group.parts == 0 => {
                    return fail(format!("nothing stands before this `{sign}`"), AS_WORD.into());
                }
                Part::Operator(Mark::Repeat(sign)) => pattern.ops.push(match sign {
                    '*' => PatternOp::Star,
                    '+' => PatternOp::Plus,
                    _ => PatternOp::Optional,
                }),
                Part::Comma | Part::Operator(Mark::Name) => {}
            }
        }
        if let Some((kind, span)) = group.opener {
            let message = format!("this {} is never closed", quote(kind.encode_utf8(&mut [0; 4])));
            return Err((span, Diagnostic::error(message).suggest(format!("close it; {AS_WORD}"))));
        }
        pattern.end_choice(&mut group);
        Ok(pattern)
    }

    fn close(&mut self, kind: char, span: Span, choices: usize, is_repeated: bool, is_bnf: bool) {
        if choices > 1 {
            self.ops.push(PatternOp::Choice(choices));
        }
        let (op, doubt) = match (kind, choices) {
            ('[', _) => (Some(PatternOp::Optional), None),
            // Before `*`, `+` or `?`, brackets only say what it applies to.
            _ if is_repeated => (None, None),
            ('{', _) if is_bnf => (Some(PatternOp::Star), None),
            ('(', 1) if is_bnf => {
                (None, Some("needed once, as in BNF; pass --dialect textbook if it is optional"))
            }
            _ if is_bnf => (None, None),
            ('(', 1) => (Some(PatternOp::Optional), None),
            ('(', _) => (
                Some(PatternOp::Optional),
                Some(
                    "optional, as in syntax textbooks; if one of the choices is needed, use { } or pass --dialect bnf",
                ),
            ),
            (_, 1) => (
                Some(PatternOp::Star),
                Some("repeated any number of times, as in BNF; pass --dialect bnf to confirm this"),
            ),
            _ => (None, None),
        };
        self.ops.extend(op);
        self.doubt = self.doubt.or(doubt.map(|reading| (span, reading)));
    }
}
