//! Formulas in NLTK's syntax: `<\P Q.all x.(P(x) -> Q(x))>`.

use super::cursor::{Cursor, Fault, is_name_part};
use super::structure::Scope;
use crate::features::{
    Atom, AtomId, Binder, Connective, Formula, Hint, Kind, MAX_FORMULA_SIZE, Op, Ref,
};

/// How loosely each construction binds, as in NLTK. So the body of a lambda is the least that it
/// can be: `\x.P(x) & Q(x)` is `(\x.P(x)) & Q(x)`.
const LAMBDA: u8 = 1;
const NEGATION: u8 = 2;
const APPLICATION: u8 = 3;
const EQUALITY: u8 = 4;
const QUANTIFIER: u8 = 5;
const WHOLE: u8 = 10;

/// A sign comes before any shorter one that begins it.
const CONNECTIVES: &[(&[&str], Connective, u8)] = &[
    (&["<->", "<=>", "↔", "iff"], Connective::Iff, 9),
    (&["->", "=>", "→", "implies"], Connective::Implies, 8),
    (&["|", "∨", "or"], Connective::Or, 7),
    (&["&", "^", "∧", "and"], Connective::And, 6),
    (&["==", "=", "!=", "≠"], Connective::Equals, EQUALITY),
];
const BINDERS: &[(&[&str], Binder)] = &[
    (&["\\", "λ"], Binder::Lambda),
    (&["all", "forall", "∀"], Binder::All),
    (&["exists", "exist", "some", "∃"], Binder::Exists),
    (&["iota"], Binder::Iota),
];

/// Reads a formula with its angle brackets.
pub(super) fn read<'a>(
    scope: &mut Scope<'a, '_>,
    cursor: &mut Cursor<'a>,
) -> Result<Ref, Fault<'a>> {
    let rest = cursor.rest();
    let ends = rest.match_indices(['>', '\n']);
    let end = ends.map(|(at, _)| at).find(|&at| !rest[..at].ends_with(['-', '=']));
    let Some(end) = end.filter(|&end| rest[end..].starts_with('>')) else {
        return Err(cursor.fault("this formula is never closed", "end it with >"));
    };
    let text = &cursor.take(end + 1)[1..end];
    refuse_other_logics(text)?;
    // NLTK's older way to write `?a(?b)`.
    let application = text.strip_prefix("app(?").filter(|rest| rest.matches(',').count() == 1);
    let application = application.and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    let application = application.and_then(|(a, b)| Some([a.trim(), b.trim().strip_prefix('?')?]));
    let mut reader = Reader { scope, ops: Vec::new(), bound: Vec::new(), holes: Vec::new() };
    match application.filter(|names| names.iter().all(|name| name.chars().all(is_name_part))) {
        Some(names) => {
            reader.ops.push(Op::Apply);
            names.into_iter().for_each(|name| reader.hole(name));
        }
        None => {
            let mut inside = cursor.within(text);
            reader.formula(&mut inside, WHOLE)?;
            if inside.peek().is_some() {
                let fix = "join the parts with & | -> or brackets";
                return Err(inside.fault("the formula should end here", fix));
            }
        }
    }
    let Reader { ops, holes, .. } = reader;
    let formula =
        if holes.is_empty() { Formula::new(ops).normal_form() } else { Formula::new(ops) };
    let formula = Ref::from(scope.heap.atoms.intern(Atom::Formula(formula)));
    Ok(match holes.is_empty() {
        true => formula,
        false => scope.heap.sequence(Kind::Formula, std::iter::once(formula).chain(holes)),
    })
}

fn refuse_other_logics(text: &str) -> Result<(), Fault<'_>> {
    if let Some(at) = ["DRS([", "(["].iter().find_map(|mark| text.find(mark)) {
        let message = "discourse representation structures (DRS) are not supported";
        return Err(Fault::new(&text[at..], message, "write the meaning in first-order logic"));
    }
    match text.find('@') {
        Some(at) => Err(Fault::new(
            &text[at..=at],
            "Cooper storage, with its @ variables, is not supported",
            "give each scope a rule or an entry of its own",
        )),
        None => Ok(()),
    }
}

/// Moves past one of these signs or keywords, and returns it.
fn eat_any(cursor: &mut Cursor, spellings: &[&'static str]) -> Option<&'static str> {
    let is_next = |spelling: &&str| {
        let is_keyword = spelling.starts_with(|c: char| c.is_ascii_alphabetic());
        let after = cursor.rest().strip_prefix(spelling);
        after.is_some_and(|after| !is_keyword || !after.starts_with(is_name_character))
    };
    spellings.iter().copied().find(is_next).inspect(|spelling| _ = cursor.take(spelling.len()))
}

fn is_name_character(character: char) -> bool {
    !character.is_whitespace() && !"\\λ.(),-!¬&^∧|∨=≠<>→↔∀∃[]".contains(character)
}

struct Reader<'a, 'h, 's> {
    scope: &'s mut Scope<'a, 'h>,
    ops: Vec<Op>,
    /// The names of the variables that are bound here, the innermost last.
    bound: Vec<AtomId>,
    holes: Vec<Ref>,
}

impl<'a> Reader<'a, '_, '_> {
    fn hole(&mut self, name: &str) {
        let variable = self.scope.variable(name);
        let number = self.holes.iter().position(|&hole| hole == variable).unwrap_or_else(|| {
            self.holes.push(variable);
            self.holes.len() - 1
        });
        self.ops.push(Op::Hole(number as u32));
    }

    fn check_size(&self, cursor: &Cursor<'a>) -> Result<(), Fault<'a>> {
        match self.ops.len() > MAX_FORMULA_SIZE {
            true => Err(cursor.fault(
                format!("the formula has more than {MAX_FORMULA_SIZE} symbols"),
                "shorten it",
            )),
            false => Ok(()),
        }
    }

    /// Reads as much as binds more tightly than `context`, and the blanks after it.
    fn formula(&mut self, cursor: &mut Cursor<'a>, context: u8) -> Result<(), Fault<'a>> {
        let start = self.ops.len();
        cursor.nested(|cursor| self.operand(cursor))?;
        loop {
            self.check_size(cursor)?;
            cursor.skip_blanks();
            if context >= APPLICATION && cursor.peek() == Some('(') {
                self.arguments(cursor, start)?;
                continue;
            }
            let mut ahead = *cursor;
            let found = CONNECTIVES.iter().find_map(|&(spellings, connective, looseness)| {
                Some((eat_any(&mut ahead, spellings)?, connective, looseness))
            });
            let Some((sign, connective, looseness)) = found.filter(|it| it.2 < context) else {
                return Ok(());
            };
            *cursor = ahead;
            self.ops.insert(start, Op::Join(connective));
            if matches!(sign, "!=" | "≠") {
                self.ops.insert(start, Op::Not);
            }
            self.formula(cursor, looseness)?;
        }
    }

    fn operand(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Fault<'a>> {
        cursor.skip_blanks();
        let opening = *cursor;
        if let Some(&(_, binder)) = BINDERS.iter().find(|it| eat_any(cursor, it.0).is_some()) {
            return self.binder(cursor, binder);
        } else if eat_any(cursor, &["-", "!", "¬", "not"]).is_some() {
            self.ops.push(Op::Not);
            return self.formula(cursor, NEGATION);
        } else if cursor.eat("(") {
            self.formula(cursor, WHOLE)?;
            return Self::close(cursor, opening);
        }
        let start = self.ops.len();
        match cursor.take_while(is_name_character) {
            "" | "?" => {
                let fix = r"write a formula such as \x.(dog(x) & bark(x))";
                return Err(opening.fault("a name or a formula should come here", fix));
            }
            name if name.starts_with('?') => self.hole(&name[1..]),
            name => {
                let name = self.scope.symbol(name);
                let index = self.bound.iter().rev().position(|&bound| bound == name);
                self.ops.push(index.map_or(Op::Name(name), |index| Op::Bound(index as u32)));
            }
        }
        cursor.skip_blanks();
        if cursor.peek() == Some('(') { self.arguments(cursor, start) } else { Ok(()) }
    }

    fn close(cursor: &mut Cursor<'a>, opening: Cursor<'a>) -> Result<(), Fault<'a>> {
        match cursor.peek() {
            _ if cursor.eat(")") => Ok(()),
            None => Err(opening.fault("this bracket is never closed", "add )")),
            _ => Err(cursor.fault("a ) should come here", "join the parts with & | or ->")),
        }
    }

    fn binder(&mut self, cursor: &mut Cursor<'a>, binder: Binder) -> Result<(), Fault<'a>> {
        let outside = self.bound.len();
        loop {
            self.check_size(cursor)?;
            cursor.skip_blanks();
            match cursor.take_while(is_name_character) {
                "" => break,
                name if name.starts_with('?') => {
                    let message = "a variable of the rule cannot be bound in a formula";
                    return Err(Fault::new(name, message, "bind a plain variable, such as x"));
                }
                name => {
                    let name = self.scope.symbol(name);
                    self.bound.push(name);
                    self.ops.push(Op::Bind(binder, Hint(name)));
                }
            }
        }
        if self.bound.len() == outside
            || !cursor.eat(".") && !cursor.rest().starts_with(['(', '\\'])
        {
            let fix = r"write them as in \x y.see(x,y) or all x.dog(x)";
            return Err(cursor.fault("variables and a dot should come here", fix));
        }
        self.formula(cursor, if binder == Binder::Lambda { LAMBDA } else { QUANTIFIER })?;
        self.bound.truncate(outside);
        Ok(())
    }

    /// Applies the formula that begins at `function` to `(a, b)`, one argument at a time.
    fn arguments(&mut self, cursor: &mut Cursor<'a>, function: usize) -> Result<(), Fault<'a>> {
        let opening = *cursor;
        cursor.eat("(");
        loop {
            self.ops.insert(function, Op::Apply);
            cursor.nested(|cursor| self.formula(cursor, WHOLE))?;
            if !cursor.eat(",") {
                return Self::close(cursor, opening);
            }
        }
    }
}
