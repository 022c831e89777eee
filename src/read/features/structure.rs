//! Categories and feature structures in NLTK's notation: `VP[+FIN, AGR=(1)[NUM=?n]]/NP`.

use foldhash::HashMap;

use super::cursor::{Cursor, Fault, is_name_part};
use super::formula;
use crate::features::{Atom, AtomId, Cell, Heap, Kind, Ref};
use crate::grammar::nfc;
use crate::read::number;
use crate::read::source::quote;
use crate::sorting::Order;

/// The variables and tags of one rule.
pub(super) struct Scope<'a, 'h> {
    pub(super) heap: &'h mut Heap,
    variables: HashMap<AtomId, Ref>,
    /// Each tag's value and its first use, and whether it has been defined.
    tags: indexmap::IndexMap<&'a str, (Ref, bool), foldhash::fast::RandomState>,
}

/// The length of the `[0.5]` that opens the text.
pub(super) fn weight_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let length = inside.find(|c: char| !c.is_ascii_digit() && !" .,+-eE/%".contains(c))?;
    let is_weight =
        inside[length..].starts_with(']') && number::parse(inside[..length].trim()).is_some();
    is_weight.then_some(length + 2)
}

/// Reads a name. It may have hyphens, but stops before an arrow.
fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = *cursor;
    while !cursor.take_while(is_name_part).is_empty() {
        match cursor.rest().as_bytes() {
            [b'-' | b'.' | b'^', ..] if cursor.rest()[1..].starts_with(is_name_part) => {
                cursor.take(1)
            }
            _ => break,
        };
    }
    cursor.since(start)
}

/// Moves past the blanks after a comma or an opening bracket, where a line may end.
fn skip_to_member(cursor: &mut Cursor) {
    cursor.skip_blanks();
    let mut below = *cursor;
    if below.peek() == Some('#') {
        below.skip_line();
    }
    if below.eat("\n") && below.peek().is_some_and(|next| " \t]".contains(next)) {
        *cursor = below;
        cursor.skip_blanks();
    }
}

pub(super) fn integer(text: &str) -> Option<Atom> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    number::is_integer(digits).then(|| match digits.trim_start_matches('0') {
        "" => Atom::Integer("0".into()),
        plain => Atom::Integer([&text[..text.len() - digits.len()], plain].concat().into()),
    })
}

impl<'a, 'h> Scope<'a, 'h> {
    pub(super) fn new(heap: &'h mut Heap) -> Self {
        Self { heap, variables: HashMap::default(), tags: Default::default() }
    }

    pub(super) fn symbol(&mut self, text: &str) -> AtomId {
        self.heap.atoms.symbol(&nfc(text))
    }

    /// The variable of this name, which is without its `?`.
    pub(super) fn variable(&mut self, name: &str) -> Ref {
        let name = self.symbol(name);
        *self.variables.entry(name).or_insert_with(|| self.heap.variable(Some(name)))
    }

    pub(super) fn finish(self) -> Result<(), Fault<'a>> {
        match self.tags.iter().find(|(_, (_, is_defined))| !is_defined) {
            Some((tag, _)) => Err(Fault::new(
                tag,
                format!("no value in this rule has the tag ({tag})"),
                format!("put the tag before one, as in AGR=({tag})[NUM=sg]"),
            )),
            None => Ok(()),
        }
    }

    /// A category of a rule: its name, and its structure.
    pub(super) fn category(
        &mut self,
        cursor: &mut Cursor<'a>,
    ) -> Result<(&'a str, Ref), Fault<'a>> {
        let start = *cursor;
        if name(cursor).is_empty() {
            let (message, fix) = match cursor.peek() {
                Some('?') => (
                    "a variable cannot stand for a whole category",
                    "write a rule for each category, or use one name and a feature: X[CAT=?c]",
                ),
                Some('(' | '{' | '*' | '+') => (
                    "a feature grammar has no optional or repeated parts",
                    "write a rule for each choice",
                ),
                Some('[') => ("this category has no name", "put one before it, as in NP[NUM=sg]"),
                _ => {
                    ("a category should come here", "write one as NP[NUM=sg], and a word in quotes")
                }
            };
            return Err(cursor.fault(message, fix));
        }
        // The bar of N', and the dollar of PRP$.
        while cursor.rest().starts_with(['\'', '$'])
            && !cursor.rest()[1..].starts_with(is_name_part)
        {
            cursor.take(1);
        }
        let written = cursor.since(start);
        let mut after_space = *cursor;
        after_space.skip_blanks();
        if after_space.peek() == Some('[') {
            *cursor = after_space;
        }
        let name = self.symbol(written).into();
        Ok((written, self.structure(Some(name), cursor)?))
    }

    /// What follows a name: features in brackets, then a slash and a gap, if either is there.
    fn structure(&mut self, name: Option<Ref>, cursor: &mut Cursor<'a>) -> Result<Ref, Fault<'a>> {
        let mut cells = Vec::from_iter(name.map(|value| Cell { feature: AtomId::NAME, value }));
        let opening = *cursor;
        if weight_length(cursor.rest()).is_none() && cursor.eat("[") {
            cursor.nested(|cursor| {
                self.members(cursor, opening, "]", &mut |scope, cursor| {
                    scope.feature(cursor).map(|cell| cells.push(cell))
                })
            })?;
        }
        let mut slash = *cursor;
        slash.skip_blanks();
        if slash.eat("/") {
            *cursor = slash;
            cursor.skip_blanks();
            let value = cursor.nested(|cursor| self.gap(cursor))?;
            cells.push(Cell { feature: AtomId::SLASH, value });
        }
        cells.order_by_key(|cell| cell.feature);
        if let Some(twice) = cells.windows(2).find(|pair| pair[0].feature == pair[1].feature) {
            let feature = quote(self.heap.atoms.text(twice[0].feature));
            let message = format!("the feature {feature} is given twice");
            return Err(Fault::new(cursor.since(opening), message, "remove one of the two"));
        }
        Ok(self.heap.add(Kind::Structure, &cells))
    }

    /// As in NLTK, the `?x` of `VP/?x` stands for the name of the gap's category.
    fn gap(&mut self, cursor: &mut Cursor<'a>) -> Result<Ref, Fault<'a>> {
        match cursor.peek() {
            Some('?') => {
                let name = self.read_variable(cursor)?;
                self.structure(Some(name), cursor)
            }
            Some('[' | '(') => {
                let (start, value) = (*cursor, self.value(cursor)?);
                let is_structure =
                    self.heap.node(value).is_some_and(|it| it.kind() == Kind::Structure);
                let fault = || start.fault("a gap is a category", "write one, as in VP/NP");
                is_structure.then_some(value).ok_or_else(fault)
            }
            _ => Ok(self.category(cursor)?.1),
        }
    }

    /// Reads members up to the closing bracket, with commas between them and perhaps after.
    fn members(
        &mut self,
        cursor: &mut Cursor<'a>,
        opening: Cursor<'a>,
        close: &str,
        read: &mut dyn FnMut(&mut Self, &mut Cursor<'a>) -> Result<(), Fault<'a>>,
    ) -> Result<(), Fault<'a>> {
        let unclosed = |cursor: &Cursor| {
            matches!(cursor.peek(), None | Some('\n')) || cursor.rest().starts_with("-> ")
        };
        let never_closed = || opening.fault("this bracket is never closed", format!("add {close}"));
        loop {
            skip_to_member(cursor);
            if cursor.eat(close) {
                return Ok(());
            } else if unclosed(cursor) {
                return Err(never_closed());
            }
            read(self, cursor)?;
            skip_to_member(cursor);
            if unclosed(cursor) {
                return Err(never_closed());
            } else if !cursor.eat(",") && !cursor.eat(";") && !cursor.rest().starts_with(close) {
                let fix = match cursor.peek() {
                    Some('|') => "a value has no alternatives: write a rule for each",
                    _ => "put commas between features, and quotes around a value with signs in it",
                };
                return Err(cursor.fault(format!("a comma or {close} should come here"), fix));
            }
        }
    }

    fn feature(&mut self, cursor: &mut Cursor<'a>) -> Result<Cell, Fault<'a>> {
        let sign =
            [("+", AtomId::TRUE), ("-", AtomId::FALSE)].into_iter().find(|it| cursor.eat(it.0));
        let written = name(cursor);
        if written.is_empty() {
            return Err(cursor.fault("a feature should come here", "write NUM=sg, +AUX or -AUX"));
        }
        let feature = self.symbol(written);
        cursor.skip_blanks();
        let value = if let Some((_, value)) = sign {
            value.into()
        } else if cursor.eat("=") {
            cursor.skip_blanks();
            self.value(cursor)?
        } else if cursor.eat("->") {
            cursor.skip_blanks();
            let fault = cursor.fault("a tag should come here", "write it as AGR->(1)");
            let tag = Self::read_tag(cursor).ok_or(fault)?;
            self.tag(tag).0
        } else {
            let fix = format!("write FEATURE={written}, {written}=value or +{written}");
            return Err(Fault::new(written, format!("{} has no value", quote(written)), fix));
        };
        Ok(Cell { feature, value })
    }

    fn read_tag(cursor: &mut Cursor<'a>) -> Option<&'a str> {
        let mut ahead = *cursor;
        let tag = ahead.eat("(").then(|| ahead.take_while(|c| c.is_ascii_digit()))?;
        (!tag.is_empty() && ahead.eat(")")).then(|| *cursor = ahead).map(|()| tag)
    }

    fn tag(&mut self, tag: &'a str) -> &mut (Ref, bool) {
        self.tags.entry(tag).or_insert_with(|| (self.heap.variable(None), false))
    }

    fn read_variable(&mut self, cursor: &mut Cursor<'a>) -> Result<Ref, Fault<'a>> {
        cursor.eat("?");
        match cursor.take_while(is_name_part) {
            "" => Err(cursor.fault("this variable has no name", "write one as ?n")),
            name => Ok(self.variable(name)),
        }
    }

    fn value(&mut self, cursor: &mut Cursor<'a>) -> Result<Ref, Fault<'a>> {
        let start = *cursor;
        let atom = match cursor.peek() {
            Some('(') => return self.tagged_or_tuple(cursor),
            Some('{') => return self.sequence(cursor, "}", [Kind::Set, Kind::Union]),
            Some('[') if is_list(*cursor) => return self.sequence(cursor, "]", [Kind::List; 2]),
            Some('[') => return self.structure(None, cursor),
            Some('<') => return formula::read(self, cursor),
            Some('\'' | '"') => return cursor.quoted().map(|text| self.symbol(&text).into()),
            Some('?') => self.read_variable(cursor)?,
            _ if cursor.eat("+") => AtomId::TRUE.into(),
            _ => {
                cursor.eat("-");
                name(cursor);
                match cursor.since(start) {
                    "" => return Err(cursor.fault("a value should come here", "write one, as sg")),
                    "True" => AtomId::TRUE.into(),
                    "False" | "-" => AtomId::FALSE.into(),
                    text => match integer(text) {
                        Some(integer) => self.heap.atoms.intern(integer).into(),
                        None => self.symbol(text).into(),
                    },
                }
            }
        };
        match cursor.peek() {
            Some('[' | '/') => self.structure(Some(atom), cursor),
            _ => Ok(atom),
        }
    }

    fn tagged_or_tuple(&mut self, cursor: &mut Cursor<'a>) -> Result<Ref, Fault<'a>> {
        let mut ahead = *cursor;
        let tag = Self::read_tag(&mut ahead).filter(|_| {
            ahead.skip_blanks();
            ahead.peek().is_some_and(|next| is_name_part(next) || "[?'\"<".contains(next))
        });
        let Some(tag) = tag else {
            return self.sequence(cursor, ")", [Kind::Tuple, Kind::Concatenation]);
        };
        *cursor = ahead;
        let value = self.value(cursor)?;
        let (tagged, is_defined) = self.tag(tag);
        let tagged = *tagged;
        if std::mem::replace(is_defined, true) {
            let fix = format!("refer to the first with ->({tag}), or use another number");
            return Err(Fault::new(tag, format!("two values have the tag ({tag})"), fix));
        }
        self.heap.unify(value, tagged);
        Ok(value)
    }

    /// A list, tuple or set. With a `+` between members, it is the second of `kinds`.
    fn sequence(
        &mut self,
        cursor: &mut Cursor<'a>,
        close: &str,
        kinds: [Kind; 2],
    ) -> Result<Ref, Fault<'a>> {
        let (opening, mut members, mut is_joined) = (*cursor, Vec::new(), false);
        cursor.take(1);
        // NLTK writes the empty set as {/}.
        cursor.eat("/");
        let mut read = |scope: &mut Self, cursor: &mut Cursor<'a>| loop {
            let mut ahead = *cursor;
            members.push(match ahead.eat("->").then(|| Self::read_tag(&mut ahead)).flatten() {
                Some(tag) => {
                    *cursor = ahead;
                    scope.tag(tag).0
                }
                None => scope.value(cursor)?,
            });
            cursor.skip_blanks();
            if kinds[0] == kinds[1] || !cursor.eat("+") {
                return Ok(());
            }
            is_joined = true;
            skip_to_member(cursor);
        };
        cursor.nested(|cursor| self.members(cursor, opening, close, &mut read))?;
        Ok(self.heap.sequence(kinds[usize::from(is_joined)], members))
    }
}

/// Whether the bracket that comes next opens a list of values, and not features.
fn is_list(mut cursor: Cursor) -> bool {
    cursor.eat("[");
    skip_to_member(&mut cursor);
    if cursor.eat("+") || cursor.eat("-") {
        return !cursor.peek().is_some_and(char::is_alphabetic);
    }
    let is_named = !name(&mut cursor).is_empty();
    cursor.skip_blanks();
    match is_named {
        true => !cursor.eat("=") && !cursor.eat("->"),
        false => !cursor.eat("]"),
    }
}
