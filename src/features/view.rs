//! A constituent's features and a tree's meaning, for reading.

use std::fmt;

use serde::ser::SerializeMap;

use super::table::{Entry, Shown};
use super::{AtomId, Kind, Table, text};

/// A structure that is nested deeper than this is given as text, so that any walk may recurse.
const MAX_DEPTH: usize = 32;

/// The feature structure of a constituent, with all that the whole tree says of it.
///
/// It displays on one line, as `NP[CASE=nom,NUM=pl]`, and serializes as an object. The arguments of
/// a Prolog nonterminal are its features `1`, `2` and so on.
#[derive(Clone, Copy, Debug)]
pub struct Features<'t> {
    pub(super) table: &'t Table,
    index: usize,
    depth: usize,
    /// The features to show, or none for all.
    chosen: Option<&'t [String]>,
}

/// The value of a feature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value<'t> {
    /// A symbol or a string, such as `sg`.
    Symbol(&'t str),
    /// A whole number, in decimal digits.
    Integer(&'t str),
    /// `+F` or `-F`.
    Boolean(bool),
    /// A value that stays open but is shared, such as `?n`. One name is one value in a whole tree.
    Variable(&'t str),
    /// A beta-reduced formula, in NLTK's syntax.
    Formula(&'t str),
    /// A tuple, a list, a set or a Prolog term, as text.
    Term(String),
    /// A nested structure.
    Structure(Features<'t>),
    /// A structure that an earlier feature of this constituent has too. It may hold this one.
    Shared(Features<'t>),
}

/// A line of an attribute-value matrix, from [`Features::rows`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row<'t> {
    /// How many structures lie between it and the constituent's own.
    pub depth: usize,
    /// The feature. A gap is `SLASH`, and a nested category's name `CAT`.
    pub name: &'t str,
    /// The value. It is absent where deeper rows follow, and where a tag stands alone.
    pub value: Option<String>,
    /// The tag of a shared structure. Tags count from 1 through a whole tree.
    pub tag: Option<u32>,
}

/// The value of `SEM` or `sem`. It displays in NLTK's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meaning {
    /// The formula, beta-reduced; or whatever other value the feature has.
    pub text: String,
    /// Why the formula is not reduced, if reduction had to stop at a limit.
    pub warning: Option<String>,
}

impl fmt::Display for Meaning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// A part as it is shown: whole if its feature is chosen, and otherwise only for the sake of a
/// chosen feature inside it. A gap belongs to a category's name, so it always shows.
pub(super) fn is_shown(part: Features<'_>) -> Option<Features<'_>> {
    let Some(chosen) = part.chosen else { return Some(part) };
    let is_chosen =
        |entry: &Entry| chosen.iter().any(|name| name == part.table.slice(&entry.feature_name));
    if is_chosen(part.entry()) {
        return Some(Features { chosen: None, ..part });
    }
    let first = if let Shown::Repeat(first) = part.entry().shown { first } else { part.index };
    let inside = &part.table.entries[first..part.table.entries[first].next];
    let holds_one = inside[0].shown == Shown::Node(Kind::Structure) && inside.iter().any(is_chosen);
    (holds_one || part.entry().feature == AtomId::SLASH).then_some(part)
}

impl<'t> Features<'t> {
    pub(super) fn new(table: &'t Table, index: usize) -> Self {
        Self { table, index, depth: 0, chosen: None }
    }

    pub(super) fn entry(self) -> &'t Entry {
        &self.table.entries[self.index]
    }

    pub(super) fn own_text(self) -> &'t str {
        self.table.slice(&self.entry().text)
    }

    pub(super) fn feature_name(self) -> &'t str {
        self.table.slice(&self.entry().feature_name)
    }

    pub(super) fn is_root(self) -> bool {
        self.depth == 0
    }

    pub(super) fn parts(self) -> impl Iterator<Item = Self> {
        self.table.parts(self.index).map(move |index| Self { index, depth: self.depth + 1, ..self })
    }

    /// The category's name, such as `NP`. Most nested structures have none.
    pub fn name(self) -> Option<&'t str> {
        Some(self.own_text()).filter(|name| !name.is_empty())
    }

    /// The structure's tag, if it is shared with another feature anywhere in the tree.
    pub fn tag(self) -> Option<u32> {
        Some(self.entry().tag).filter(|&tag| tag > 0)
    }

    /// The features in alphabetical order, with their values. As in NLTK, the gap of `VP/NP` is
    /// the feature `*slash*`.
    pub fn iter(self) -> impl Iterator<Item = (&'t str, Value<'t>)> {
        self.parts().filter_map(is_shown).map(|part| (part.feature_name(), part.value()))
    }

    /// The value of a feature.
    pub fn get(self, feature: &str) -> Option<Value<'t>> {
        let mut parts = self.parts().filter_map(is_shown);
        parts.find(|part| part.feature_name() == feature).map(Self::value)
    }

    /// The same structure with only the features of these names, at any depth.
    #[must_use]
    pub fn only(self, features: &'t [String]) -> Self {
        Self { chosen: Some(features), ..self }
    }

    /// The lines of the attribute-value matrix, from the top.
    pub fn rows(self) -> Vec<Row<'t>> {
        let mut rows = Vec::new();
        self.add_rows(0, &mut rows);
        rows
    }

    fn add_rows(self, depth: usize, rows: &mut Vec<Row<'t>>) {
        for (name, value) in self.iter() {
            let name = if name == "*slash*" { "SLASH" } else { name };
            match value {
                Value::Structure(inner) if inner.iter().next().is_some() => {
                    rows.push(Row { depth, name, value: None, tag: inner.tag() });
                    if let Some(category) = inner.name() {
                        let value = Some(category.to_owned());
                        rows.push(Row { depth: depth + 1, name: "CAT", value, tag: None });
                    }
                    inner.add_rows(depth + 1, rows);
                }
                Value::Structure(inner) => {
                    let value = Some(inner.name().unwrap_or("[]").to_owned());
                    rows.push(Row { depth, name, value, tag: inner.tag() });
                }
                Value::Shared(first) => {
                    rows.push(Row { depth, name, value: None, tag: first.tag() })
                }
                _ => rows.push(Row { depth, name, value: Some(value.to_string()), tag: None }),
            }
        }
    }

    /// The structure's `SEM` or `sem`, if anything is known of it.
    pub fn meaning(self) -> Option<Meaning> {
        let find = |name| self.parts().find(|part| part.feature_name() == name);
        let is_known = |part: &Self| part.entry().shown != Shown::Variable;
        let part = ["SEM", "sem"].into_iter().filter_map(find).find(is_known)?;
        let text = text::write(Self { chosen: None, ..part }, true);
        Some(Meaning { text, warning: self.table.warning.clone() })
    }

    /// The short form without `SEM` or `sem`.
    pub(crate) fn text_without_meaning(self) -> String {
        let names =
            self.iter().map(|(name, _)| name).filter(|name| !matches!(*name, "SEM" | "sem"));
        let names: Vec<String> = names.map(str::to_owned).collect();
        Features::new(self.table, self.index).only(&names).to_string()
    }

    /// The feature at the end of a path, with its value: `NUM=pl` or `+AUX`. A Prolog argument is
    /// only its value.
    pub(crate) fn feature_text<'n>(
        self,
        mut path: impl Iterator<Item = &'n str>,
    ) -> Option<String> {
        let part = path.try_fold(self, |above, name| {
            let part = above.parts().find(|part| part.feature_name() == name)?;
            let Shown::Repeat(index) = part.entry().shown else { return Some(part) };
            Some(Self { index, ..part })
        })?;
        Some(match part.entry().shown {
            _ if self.table.is_prolog => part.to_string(),
            Shown::Boolean(_) => format!("{}{}", part.value(), part.feature_name()),
            _ => format!("{}={part}", part.feature_name()),
        })
    }

    fn value(self) -> Value<'t> {
        let is_structure = |index: usize| {
            self.table.entries[index].shown == Shown::Node(Kind::Structure)
                && self.depth <= MAX_DEPTH
        };
        match self.entry().shown {
            Shown::Symbol => Value::Symbol(self.own_text()),
            Shown::Integer => Value::Integer(self.own_text()),
            Shown::Boolean(value) => Value::Boolean(value),
            Shown::Variable => Value::Variable(self.own_text()),
            Shown::Formula => Value::Formula(self.own_text()),
            Shown::Repeat(index) if is_structure(index) => Value::Shared(Self { index, ..self }),
            _ if is_structure(self.index) => Value::Structure(self),
            _ => Value::Term(text::write(self, true)),
        }
    }

    fn holds_a_repeat(self) -> bool {
        let inside = &self.table.entries[self.index..self.entry().next];
        inside.iter().any(|entry| matches!(entry.shown, Shown::Repeat(_)))
    }
}

impl fmt::Display for Features<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&text::write(*self, false))
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(text)
            | Self::Integer(text)
            | Self::Variable(text)
            | Self::Formula(text) => formatter.write_str(text),
            Self::Boolean(value) => formatter.write_str(if *value { "+" } else { "-" }),
            Self::Term(text) => formatter.write_str(text),
            Self::Structure(features) => features.fmt(formatter),
            Self::Shared(first) => write!(formatter, "->({})", first.entry().tag),
        }
    }
}

/// As `{"AGR": {"NUM": "sg", "PER": 3}, "WH": false}`. A nested category's name is its `*type*`.
/// A shared structure is written out in each place, unless that could go on without end: then it
/// has a `*tag*`, and is `"->(1)"` from there on.
impl serde::Serialize for Features<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        if let Some(name) = self.name().filter(|_| !self.is_root()) {
            fields.serialize_entry("*type*", name)?;
        }
        if self.entry().is_repeated && self.holds_a_repeat() {
            fields.serialize_entry("*tag*", &self.entry().tag)?;
        }
        self.iter().try_for_each(|(name, value)| fields.serialize_entry(name, &value))?;
        fields.end()
    }
}

impl serde::Serialize for Value<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Boolean(value) => value.serialize(serializer),
            Self::Integer(digits) => match digits.parse::<i64>() {
                Ok(number) => number.serialize(serializer),
                Err(_) => digits.serialize(serializer),
            },
            Self::Structure(features) => features.serialize(serializer),
            Self::Shared(first) if !first.holds_a_repeat() => first.serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}
