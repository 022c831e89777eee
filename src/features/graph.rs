//! Feature structures as flat lists of cells.
//!
//! A node is a header cell, followed by one cell for each feature or member. A value is an atom or
//! the index of a node, so two cells with one index share their value.

use super::AtomId;

/// A value: an atom, or the index of a node's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ref(u32);

impl Ref {
    /// The top node of a [`Graph`].
    pub(crate) const ROOT: Self = Self(0);

    pub(super) fn node(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub(super) fn index(self) -> Option<usize> {
        (self.0 & 1 == 0).then_some((self.0 >> 1) as usize)
    }

    pub(crate) fn atom(self) -> Option<AtomId> {
        (self.0 & 1 == 1).then_some(AtomId(self.0 >> 1))
    }

    /// The same value, after its graph has moved up by so many cells.
    pub(super) fn moved(self, cells: usize) -> Self {
        self.index().map_or(self, |index| Self::node(index + cells))
    }
}

impl From<AtomId> for Ref {
    fn from(atom: AtomId) -> Self {
        Self(atom.0 << 1 | 1)
    }
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A value of which nothing is known yet.
    Variable,
    /// A node that was unified with another, and now stands for it.
    Forward,
    /// Features with their values, sorted by feature. Unification may add more.
    Structure,
    /// A Prolog term: its functor, then its arguments.
    Term,
    /// `[a, b]`. A rule is the list of its categories, mother first.
    List,
    /// `(a, b)`
    Tuple,
    /// `{a, b}`
    Set,
    /// `(?a + ?b)`, which becomes a tuple once its members are known.
    Concatenation,
    /// `{?a + ?b}`, which becomes a set.
    Union,
    /// A formula with holes, then the value of each hole. It becomes an atom once they are known.
    Formula,
}

const KINDS: [Kind; 10] = {
    use Kind::*;
    [Variable, Forward, Structure, Term, List, Tuple, Set, Concatenation, Union, Formula]
};
/// A header's key has this bit, then four bits for the kind, then a variable's name.
const HEADER: u32 = 1 << 31;
const NAME_BITS: u32 = 27;

/// A feature with its value, or a node's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    /// [`AtomId::NAME`] for the members of anything but a structure.
    pub(crate) feature: AtomId,
    pub(crate) value: Ref,
}

impl Cell {
    pub(crate) fn member(value: Ref) -> Self {
        Self { feature: AtomId::NAME, value }
    }

    /// The length is stored as an atom, which stays as it is when a graph moves.
    pub(super) fn header(kind: Kind, length: usize) -> Self {
        let feature = AtomId(HEADER | (kind as u32) << NAME_BITS);
        Self { feature, value: AtomId(length as u32).into() }
    }

    pub(super) fn variable(name: Option<AtomId>) -> Self {
        let header = Self::header(Kind::Variable, 0);
        let name = name.map_or(0, |name| name.0);
        let name = if name >> NAME_BITS == 0 { name } else { 0 };
        Self { feature: AtomId(header.feature.0 | name), ..header }
    }

    pub(super) fn forward(value: Ref) -> Self {
        Self { value, ..Self::header(Kind::Forward, 0) }
    }

    /// The kind of the node whose header this is.
    #[inline]
    pub(super) fn kind(self) -> Kind {
        KINDS[((self.feature.0 & !HEADER) >> NAME_BITS) as usize]
    }

    #[inline]
    pub(super) fn is_forward(self) -> bool {
        self.feature == Self::header(Kind::Forward, 0).feature
    }

    /// Whether this is the header of a node that has to be evaluated.
    #[inline]
    pub(super) fn is_suspended(self) -> bool {
        self.feature >= Self::header(Kind::Set, 0).feature
    }

    #[inline]
    pub(super) fn length(self) -> usize {
        (self.value.0 >> 1) as usize
    }
}

/// A node, borrowed from a [`Graph`] or a [`Heap`](super::Heap).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<'c> {
    header: Cell,
    pub(crate) cells: &'c [Cell],
}

impl<'c> Node<'c> {
    #[inline]
    pub(super) fn at(cells: &'c [Cell], value: Ref) -> Option<Self> {
        let index = value.index()?;
        let header = cells[index];
        Some(Self { header, cells: &cells[index + 1..][..header.length()] })
    }

    pub(crate) fn kind(self) -> Kind {
        self.header.kind()
    }

    /// The name that a variable was written with.
    pub(crate) fn variable_name(self) -> Option<AtomId> {
        Some(AtomId(self.header.feature.0 & ((1 << NAME_BITS) - 1))).filter(|name| name.0 > 0)
    }

    /// The value of a structure's feature.
    pub(crate) fn get(self, feature: AtomId) -> Option<Ref> {
        let place = self.cells.binary_search_by_key(&feature, |cell| cell.feature);
        place.ok().filter(|_| self.kind() == Kind::Structure).map(|at| self.cells[at].value)
    }

    /// Whether two structures give a feature different atoms, or only one of them has a gap.
    #[inline]
    pub(crate) fn surely_clashes(self, other: Node<'_>) -> bool {
        let (mut mine, mut theirs) = (self.cells, other.cells);
        while let ([one, my_rest @ ..], [another, their_rest @ ..]) = (mine, theirs) {
            if one.feature == another.feature {
                if one.value != another.value && one.value.0 & another.value.0 & 1 == 1 {
                    return true;
                }
            } else if one.feature.min(another.feature) == AtomId::SLASH {
                return true;
            }
            mine = if one.feature <= another.feature { my_rest } else { mine };
            theirs = if another.feature <= one.feature { their_rest } else { theirs };
        }
        false
    }

    pub(crate) fn values(self) -> impl ExactSizeIterator<Item = Ref> + Clone + use<'c> {
        self.cells.iter().map(|cell| cell.value)
    }
}

/// A value that no longer changes. Its nodes are in breadth-first order, so two graphs that differ
/// only in the names of variables are equal once they are [`anonymous`](Self::anonymous).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Graph(pub(super) Box<[Cell]>);

impl Graph {
    /// The node that a value is, unless it is an atom.
    pub(crate) fn node(&self, value: Ref) -> Option<Node<'_>> {
        Node::at(&self.0, value)
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { header: self.0[0], cells: &self.0[1..][..self.0[0].length()] }
    }

    /// A category of a rule: the mother is 0, and the daughters follow.
    pub(crate) fn category(&self, position: usize) -> Node<'_> {
        self.node(self.root().cells[position].value).expect("a rule is a list of structures")
    }

    /// Every node, the root first.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (Ref, Node<'_>)> + Clone {
        let next = |&index: &usize| Some(index + 1 + self.0[index].length());
        let starts = std::iter::successors(Some(0), move |index| {
            next(index).filter(|&next| next < self.0.len())
        });
        starts.filter_map(|index| Some((Ref::node(index), self.node(Ref::node(index))?)))
    }

    /// A value and every node under it, each once.
    pub(crate) fn under(&self, value: Ref) -> Vec<Ref> {
        let mut found: indexmap::IndexSet<Ref, foldhash::fast::RandomState> =
            [value].into_iter().collect();
        let mut next = 0;
        while let Some(&value) = found.get_index(next) {
            let parts = self.node(value).into_iter().flat_map(Node::values);
            found.extend(parts.filter(|part| part.atom().is_none()));
            next += 1;
        }
        found.into_iter().collect()
    }

    pub(crate) fn anonymous(mut self) -> Self {
        let mut index = 0;
        while let Some(header) = self.0.get_mut(index) {
            index += 1 + header.length();
            if header.kind() == Kind::Variable {
                *header = Cell::variable(None);
            }
        }
        self
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.0) + size_of::<Self>()
    }

    /// Whether two anonymous graphs say the same. Sharing matters only for structures and variables: nothing
    /// can be added to a term or a tuple, so two equal ones are as good as one.
    pub(crate) fn is_variant_of(&self, other: &Self) -> bool {
        let has_sequences = |graph: &Self| {
            let mut below = graph.nodes().skip(1);
            below.any(|(_, node)| !matches!(node.kind(), Kind::Structure | Kind::Variable))
        };
        if self == other || !has_sequences(self) {
            return self == other;
        }
        let mut partners: [foldhash::HashMap<Ref, Ref>; 2] = Default::default();
        let mut compared = foldhash::HashSet::default();
        let mut pending = vec![(Ref::ROOT, Ref::ROOT)];
        while let Some((a, b)) = pending.pop() {
            let (mine, theirs) = match (self.node(a), other.node(b)) {
                (Some(mine), Some(theirs)) => (mine, theirs),
                (None, None) if a == b => continue,
                _ => return false,
            };
            let features = |node: Node<'_>| node.cells.iter().map(|cell| cell.feature).collect();
            let [my_features, their_features]: [Vec<AtomId>; 2] = [mine, theirs].map(features);
            let is_paired_otherwise = matches!(mine.kind(), Kind::Structure | Kind::Variable)
                && (*partners[0].entry(a).or_insert(b) != b
                    || *partners[1].entry(b).or_insert(a) != a);
            if mine.kind() != theirs.kind() || my_features != their_features || is_paired_otherwise
            {
                return false;
            }
            if compared.insert((a, b)) {
                pending.extend(mine.values().zip(theirs.values()));
            }
        }
        true
    }
}
