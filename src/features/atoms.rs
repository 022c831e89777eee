//! The values that have no parts to unify, each stored once.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::{Equivalent, IndexSet};

use super::Formula;

/// An [`Atom`]'s number. The names of features, categories and variables are atoms too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AtomId(pub(super) u32);

impl AtomId {
    /// The feature that holds a category's name.
    pub(crate) const NAME: Self = Self(0);
    /// The feature that holds the gap of `VP/NP`.
    pub(crate) const SLASH: Self = Self(1);
    /// The feature that holds the number of arguments of a Prolog nonterminal.
    pub(crate) const ARITY: Self = Self(2);
    pub(crate) const TRUE: Self = Self(3);
    pub(crate) const FALSE: Self = Self(4);
    /// The functor of a Prolog list's cells.
    pub(crate) const CONS: Self = Self(5);
    /// The empty Prolog list.
    pub(crate) const NIL: Self = Self(6);

    /// Whether this is a feature that users write by its name.
    pub(crate) fn is_ordinary(self) -> bool {
        self > Self::ARITY
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    Symbol(Box<str>),
    /// Without leading zeros. As in NLTK and Prolog, `3` is not `'3'`.
    Integer(Box<str>),
    Boolean(bool),
    Formula(Formula),
}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Symbol(text) | Self::Integer(text) => text.hash(state),
            Self::Boolean(value) => value.hash(state),
            Self::Formula(formula) => formula.hash(state),
        }
    }
}

/// Finds a symbol without copying its text.
impl Equivalent<Atom> for str {
    fn equivalent(&self, atom: &Atom) -> bool {
        matches!(atom, Atom::Symbol(text) if **text == *self)
    }
}

/// Atoms by number. Reducing formulas makes new ones, which go in a layer above the grammar's.
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    below: Option<Arc<Atoms>>,
    first: u32,
    own: IndexSet<Atom, RandomState>,
    formula_bytes: usize,
}

impl Default for Atoms {
    fn default() -> Self {
        let symbol = |text: &str| Atom::Symbol(text.into());
        let reserved = [
            symbol("*type*"),
            symbol("*slash*"),
            symbol("*arity*"),
            Atom::Boolean(true),
            Atom::Boolean(false),
            symbol("[|]"),
            symbol("[]"),
        ];
        Self { below: None, first: 0, own: reserved.into_iter().collect(), formula_bytes: 0 }
    }
}

impl Atoms {
    /// An empty layer above a grammar's atoms.
    pub(super) fn above(below: &Arc<Self>) -> Self {
        let first = below.first + below.own.len() as u32;
        Self { below: Some(Arc::clone(below)), first, own: IndexSet::default(), formula_bytes: 0 }
    }

    pub(crate) fn get(&self, id: AtomId) -> &Atom {
        match &self.below {
            Some(below) if id.0 < self.first => below.get(id),
            _ => &self.own[(id.0 - self.first) as usize],
        }
    }

    fn find<Q: Hash + Equivalent<Atom> + ?Sized>(&self, atom: &Q) -> Option<AtomId> {
        let own = || Some(AtomId(self.first + self.own.get_index_of(atom)? as u32));
        self.below.as_ref().and_then(|below| below.find(atom)).or_else(own)
    }

    pub(crate) fn find_symbol(&self, text: &str) -> Option<AtomId> {
        self.find(text)
    }

    pub(crate) fn intern(&mut self, atom: Atom) -> AtomId {
        self.find(&atom).unwrap_or_else(|| {
            if let Atom::Formula(formula) = &atom {
                self.formula_bytes += size_of_val(formula.ops()) + size_of::<Atom>();
            }
            AtomId(self.first + self.own.insert_full(atom).0 as u32)
        })
    }

    pub(crate) fn symbol(&mut self, text: &str) -> AtomId {
        self.find(text).unwrap_or_else(|| self.intern(Atom::Symbol(text.into())))
    }

    /// An atom as it is written inside a formula or a tuple: a symbol has no quotes there.
    pub(crate) fn text(&self, id: AtomId) -> &str {
        match self.get(id) {
            Atom::Symbol(text) | Atom::Integer(text) => text,
            Atom::Boolean(true) => "True",
            Atom::Boolean(false) => "False",
            Atom::Formula(_) => "<formula>",
        }
    }

    pub(crate) fn formula(&self, id: AtomId) -> Option<&Formula> {
        match self.get(id) {
            Atom::Formula(formula) => Some(formula),
            _ => None,
        }
    }

    /// The memory that this layer's formulas take.
    pub(crate) fn bytes(&self) -> usize {
        self.formula_bytes
    }
}
