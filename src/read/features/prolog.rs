//! Prolog's terms, with its operators.

use foldhash::HashMap;

use super::cursor::{Cursor, Fault, is_name_part};
use crate::features::{ARGUMENT, Grouping, OPERATORS};

const CLAUSE: u32 = 1200;
const PREFIXES: &[(&str, u32)] = &[
    (":-", 1200),
    ("?-", 1200),
    ("table", 1150),
    ("dynamic", 1150),
    ("discontiguous", 1150),
    ("initialization", 1150),
    ("multifile", 1150),
    ("\\+", 900),
    ("~", 300),
    ("-", 200),
    ("+", 200),
    ("\\", 200),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Variable,
    Number,
    /// Text in double quotes.
    String,
    /// An atom, or a functor with its arguments.
    Compound,
    /// Its members. The last is its tail if it has one, as `[a|T]` does.
    List {
        has_tail: bool,
    },
    /// Goals in braces.
    Braces,
}

/// A term. Its parts are indices into [`Terms::all`], and come before it.
#[derive(Clone, Debug)]
pub(super) struct Term<'a> {
    pub(super) form: Form,
    pub(super) name: String,
    pub(super) parts: Vec<usize>,
    pub(super) text: &'a str,
}

/// The terms of one clause, and the operators in force.
pub(super) struct Terms<'a> {
    pub(super) all: Vec<Term<'a>>,
    infixes: HashMap<String, (u32, Grouping)>,
    prefixes: HashMap<String, u32>,
}

fn is_sign(character: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(character)
}

/// Moves past white space and comments.
pub(super) fn skip_layout(cursor: &mut Cursor) {
    loop {
        cursor.take_while(char::is_whitespace);
        if cursor.peek() == Some('%') {
            cursor.skip_line();
        } else if let Some(length) = cursor.rest().strip_prefix("/*").and_then(|it| it.find("*/")) {
            cursor.take(length + "/**/".len());
        } else {
            return;
        }
    }
}

pub(super) fn is_at_full_stop(cursor: Cursor) -> bool {
    let after = cursor.rest().strip_prefix('.');
    after.is_some_and(|after| after.chars().next().is_none_or(|c| c.is_whitespace() || c == '%'))
}

/// The name of an atom or an operator that is written without quotes; empty if none comes next.
fn bare_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    match cursor.peek() {
        _ if is_at_full_stop(*cursor) => "",
        Some('!' | ';') => cursor.take(1),
        Some(next) if is_sign(next) => cursor.take_while(is_sign),
        Some(next) if next.is_alphabetic() && !next.is_uppercase() => {
            cursor.take_while(is_name_part)
        }
        _ => "",
    }
}

impl<'a> Terms<'a> {
    pub(super) fn new() -> Self {
        let infixes = OPERATORS.iter().map(|&(name, priority, how)| (name.into(), (priority, how)));
        let prefixes = PREFIXES.iter().map(|&(name, priority)| (name.into(), priority));
        Self { all: Vec::new(), infixes: infixes.collect(), prefixes: prefixes.collect() }
    }

    /// What `:- op(Priority, Type, Name).` does.
    pub(super) fn declare(&mut self, priority: u32, kind: &str, name: String) {
        let priority = priority.clamp(1, CLAUSE);
        match kind {
            "xfx" => _ = self.infixes.insert(name, (priority, Grouping::Neither)),
            "xfy" => _ = self.infixes.insert(name, (priority, Grouping::Right)),
            "yfx" => _ = self.infixes.insert(name, (priority, Grouping::Left)),
            "fx" | "fy" => _ = self.prefixes.insert(name, priority),
            _ => {}
        }
    }

    /// Reads a whole term, up to its full stop.
    pub(super) fn clause(&mut self, cursor: &mut Cursor<'a>) -> Result<usize, Fault<'a>> {
        self.all.clear();
        self.term(cursor, CLAUSE)
    }

    fn add(
        &mut self,
        form: Form,
        name: impl Into<String>,
        parts: Vec<usize>,
        text: &'a str,
    ) -> usize {
        self.all.push(Term { form, name: name.into(), parts, text });
        self.all.len() - 1
    }

    /// Reads a term of at most this priority. A chain of operators takes no recursion.
    fn term(&mut self, cursor: &mut Cursor<'a>, limit: u32) -> Result<usize, Fault<'a>> {
        // The operators that wait for their right operands: where the left one begins, that
        // operand, the name, and the highest priority that the right one may have.
        let mut waiting: Vec<(Cursor<'a>, usize, &str, u32)> = Vec::new();
        loop {
            skip_layout(cursor);
            let mut start = *cursor;
            let mut operand = cursor.nested(|cursor| self.operand(cursor, limit))?;
            let mut ahead = *cursor;
            skip_layout(&mut ahead);
            let is_mark = ahead.rest().starts_with([',', '|']);
            let name = if is_mark { ahead.take(1) } else { bare_name(&mut ahead) };
            let operator = self.infixes.get(name).copied();
            // An argument may hold any operator but the marks that end it.
            let fits = |priority: u32| priority <= limit || limit == ARGUMENT && !is_mark;
            let operator = operator.filter(|&(priority, _)| fits(priority));
            let priority = operator.map_or(u32::MAX, |(priority, _)| priority);
            while let Some((from, left, name, _)) = waiting.pop_if(|it| it.3 < priority) {
                operand = self.add(Form::Compound, name, vec![left, operand], cursor.since(from));
                start = from;
            }
            let Some((priority, grouping)) = operator else { return Ok(operand) };
            waiting.push((start, operand, name, grouping.operands(priority)[1]));
            *cursor = ahead;
        }
    }

    fn operand(&mut self, cursor: &mut Cursor<'a>, limit: u32) -> Result<usize, Fault<'a>> {
        let start = *cursor;
        let unsigned = cursor.rest().strip_prefix('-').unwrap_or(cursor.rest());
        let (form, name, parts) = match cursor.peek() {
            _ if unsigned.starts_with(|c: char| c.is_ascii_digit()) => {
                cursor.eat("-");
                cursor.take_while(is_name_part);
                let mut fraction = *cursor;
                if fraction.eat(".") && !fraction.take_while(|c| c.is_ascii_digit()).is_empty() {
                    *cursor = fraction;
                }
                (Form::Number, cursor.since(start).to_owned(), Vec::new())
            }
            Some(next) if next == '_' || next.is_uppercase() => {
                (Form::Variable, cursor.take_while(is_name_part).to_owned(), Vec::new())
            }
            Some('"' | '`') => (Form::String, cursor.quoted()?, Vec::new()),
            Some('(') => {
                cursor.eat("(");
                let inside = self.term(cursor, CLAUSE)?;
                return Self::close(cursor, start, ")").map(|()| inside);
            }
            Some('[') => self.list(cursor)?,
            Some('{') => {
                cursor.eat("{");
                skip_layout(cursor);
                let goals = (cursor.peek() != Some('}')).then(|| self.term(cursor, CLAUSE));
                let parts = Vec::from_iter(goals.transpose()?);
                Self::close(cursor, start, "}")?;
                (Form::Braces, "{}".to_owned(), parts)
            }
            Some('\'') => {
                let name = cursor.quoted()?;
                (Form::Compound, name, self.arguments(cursor)?)
            }
            _ => {
                let name = bare_name(cursor);
                if name.is_empty() || name.starts_with("/*") {
                    let fix = "write a rule as: s --> np(Num), vp(Num).";
                    return Err(start.fault("a term should come here", fix));
                }
                let mut parts = self.arguments(cursor)?;
                let mut ahead = *cursor;
                skip_layout(&mut ahead);
                let has_operand = ahead.peek().is_some_and(|next| !")]},|.".contains(next))
                    && !self.infixes.contains_key(bare_name(&mut ahead));
                if let Some(&priority) = self.prefixes.get(name)
                    && parts.is_empty()
                    && has_operand
                {
                    parts.push(self.term(cursor, priority.min(limit))?);
                }
                (Form::Compound, name.to_owned(), parts)
            }
        };
        Ok(self.add(form, name, parts, cursor.since(start)))
    }

    fn several(&mut self, cursor: &mut Cursor<'a>) -> Result<Vec<usize>, Fault<'a>> {
        let mut parts = Vec::new();
        loop {
            parts.push(self.term(cursor, ARGUMENT)?);
            skip_layout(cursor);
            if !cursor.eat(",") {
                return Ok(parts);
            }
        }
    }

    fn arguments(&mut self, cursor: &mut Cursor<'a>) -> Result<Vec<usize>, Fault<'a>> {
        let opening = *cursor;
        if !cursor.eat("(") {
            return Ok(Vec::new());
        }
        let parts = self.several(cursor)?;
        Self::close(cursor, opening, ")").map(|()| parts)
    }

    fn list(&mut self, cursor: &mut Cursor<'a>) -> Result<(Form, String, Vec<usize>), Fault<'a>> {
        let opening = *cursor;
        cursor.eat("[");
        skip_layout(cursor);
        let mut parts = if cursor.peek() == Some(']') { Vec::new() } else { self.several(cursor)? };
        let has_tail = cursor.eat("|");
        if has_tail {
            parts.push(self.term(cursor, ARGUMENT)?);
        }
        Self::close(cursor, opening, "]").map(|()| (Form::List { has_tail }, String::new(), parts))
    }

    fn close(cursor: &mut Cursor<'a>, opening: Cursor<'a>, mark: &str) -> Result<(), Fault<'a>> {
        skip_layout(cursor);
        if cursor.eat(mark) {
            Ok(())
        } else if cursor.peek().is_none() || is_at_full_stop(*cursor) {
            Err(opening.fault("this bracket is never closed", format!("add {mark}")))
        } else {
            let fix = "put commas between the parts, and quotes around a word with signs in it";
            Err(cursor.fault(format!("a comma or {mark} should come here"), fix))
        }
    }
}
