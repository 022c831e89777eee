//! Unification, by union-find (Huet 1976): of two unified nodes, one forwards to the other.
//!
//! There is no occurs check, as in NLTK and Prolog, so a value may contain itself.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{AtomId, Atoms, Cell, Graph, Kind, Node, Ref};

/// Where graphs are copied in order to be unified, and from where the results are extracted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heap {
    pub(crate) atoms: Atoms,
    pub(super) cells: Vec<Cell>,
    /// The formulas and concatenations that wait for their members.
    pub(super) suspended: Vec<Ref>,
    /// Every pair of values that the present unification has met, in order.
    pairs: Vec<Pair>,
    /// For each node that [`Self::extract`] has copied, one more than its new index.
    copies: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Pair {
    left: Ref,
    right: Ref,
    /// The pair in which these are the values of `step`.
    parent: u32,
    /// The position of the value among the left node's cells, with its feature.
    step: (u32, AtomId),
}

/// Two values that do not unify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mismatch {
    /// The way down to them. Each step has the position among a node's members, and the feature,
    /// which is what counts in a structure.
    pub(crate) path: Vec<(u32, AtomId)>,
    pub(crate) left: Ref,
    pub(crate) right: Ref,
}

impl Heap {
    /// An empty heap for the graphs of one grammar.
    pub(crate) fn above(atoms: &Arc<Atoms>) -> Self {
        let (cells, suspended, pairs, copies) = Default::default();
        Self { atoms: Atoms::above(atoms), cells, suspended, pairs, copies }
    }

    /// Forgets every node, but no atom.
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.suspended.clear();
    }

    /// Adds a copy of a graph, with variables of its own.
    pub(crate) fn load(&mut self, graph: &Graph) -> Ref {
        let offset = self.cells.len();
        let moved = |cell: &Cell| Cell { value: cell.value.moved(offset), ..*cell };
        self.cells.extend(graph.0.iter().map(moved));
        if graph.0.iter().fold(false, |any, cell| any | cell.is_suspended()) {
            let headers = (offset..self.cells.len()).filter(|&at| self.cells[at].is_suspended());
            // Members come before what holds them, so that one pass evaluates both.
            self.suspended.extend(headers.rev().map(Ref::node));
        }
        Ref::node(offset)
    }

    /// Adds a node. A structure's cells must be sorted by feature.
    pub(crate) fn add(&mut self, kind: Kind, cells: &[Cell]) -> Ref {
        let (node, header) = (Ref::node(self.cells.len()), Cell::header(kind, cells.len()));
        self.cells.push(header);
        self.cells.extend_from_slice(cells);
        if header.is_suspended() {
            self.suspended.push(node);
        }
        node
    }

    /// Adds a node that has members, not features.
    pub(crate) fn sequence(&mut self, kind: Kind, members: impl IntoIterator<Item = Ref>) -> Ref {
        self.add(kind, &members.into_iter().map(Cell::member).collect::<Vec<_>>())
    }

    pub(crate) fn variable(&mut self, name: Option<AtomId>) -> Ref {
        self.cells.push(Cell::variable(name));
        Ref::node(self.cells.len() - 1)
    }

    /// What a value has become through unification.
    #[inline]
    pub(crate) fn resolve(&self, mut value: Ref) -> Ref {
        while let Some(header) = value.index().map(|index| self.cells[index])
            && header.is_forward()
        {
            value = header.value;
        }
        value
    }

    /// The node that a value has become, unless that is an atom.
    #[inline]
    pub(crate) fn node(&self, value: Ref) -> Option<Node<'_>> {
        Node::at(&self.cells, self.resolve(value))
    }

    /// The members of a list, such as the categories of a rule.
    pub(crate) fn members(&self, list: Ref) -> Vec<Ref> {
        self.node(list).map(|node| node.values().collect()).unwrap_or_default()
    }

    pub(super) fn forward(&mut self, from: Ref, to: Ref) {
        if let Some(index) = from.index() {
            self.cells[index] = Cell::forward(to);
        }
    }

    /// Unifies two values. After a failure, the heap's nodes are of no more use.
    pub(crate) fn unify(&mut self, left: Ref, right: Ref) -> bool {
        self.begin(left, right);
        self.next_mismatch(0).is_none()
    }

    /// Unifies as much of two values as will, and returns the rest.
    pub(crate) fn mismatches(&mut self, left: Ref, right: Ref) -> Vec<Mismatch> {
        self.begin(left, right);
        let (mut found, mut next) = (Vec::new(), 0);
        while let Some(index) = self.next_mismatch(next) {
            let up = |&at: &usize| Some(self.pairs[at].parent as usize);
            let below_top = std::iter::successors(Some(index), up).take_while(|&at| at > 0);
            let mut path: Vec<_> = below_top.map(|at| self.pairs[at].step).collect();
            path.reverse();
            let Pair { left, right, .. } = self.pairs[index];
            found.push(Mismatch { path, left: self.resolve(left), right: self.resolve(right) });
            next = index + 1;
        }
        found
    }

    fn begin(&mut self, left: Ref, right: Ref) {
        self.pairs.clear();
        self.pairs.push(Pair { left, right, parent: 0, step: (0, AtomId::NAME) });
    }

    /// Unifies the pairs from `next` on, up to the first that fails. That one's index is returned.
    fn next_mismatch(&mut self, mut next: usize) -> Option<usize> {
        while let Some(pair) = self.pairs.get(next) {
            let (left, right) = (self.resolve(pair.left), self.resolve(pair.right));
            let kind = |value: Ref| value.index().map(|index| self.cells[index].kind());
            match (kind(left), kind(right)) {
                _ if left == right => {}
                (_, Some(Kind::Variable)) => self.forward(right, left),
                (Some(Kind::Variable), _) => self.forward(left, right),
                (Some(Kind::Structure), Some(Kind::Structure)) => self.merge(left, right, next),
                (Some(one), Some(other)) if one == other && self.zip(left, right, next) => {}
                _ => return Some(next),
            }
            next += 1;
        }
        None
    }

    fn cell_range(&self, node: Ref) -> std::ops::Range<usize> {
        node.index().map_or(0..0, |index| index + 1..index + 1 + self.cells[index].length())
    }

    /// Makes one structure of two. The values of the features that both have are unified later.
    fn merge(&mut self, left: Ref, right: Ref, parent: usize) {
        let (mut lefts, mut rights) = (self.cell_range(left), self.cell_range(right));
        let merged = self.cells.len();
        self.cells.push(Cell::header(Kind::Structure, 0));
        loop {
            let order = match (lefts.is_empty(), rights.is_empty()) {
                (true, true) => break,
                (false, true) => Ordering::Less,
                (true, false) => Ordering::Greater,
                _ => self.cells[lefts.start].feature.cmp(&self.cells[rights.start].feature),
            };
            let take = |range: &mut std::ops::Range<usize>| range.next().map(|at| self.cells[at]);
            let one = if order.is_le() { take(&mut lefts) } else { None };
            let other = if order.is_ge() { take(&mut rights) } else { None };
            let Some(cell) = one.or(other) else { break };
            self.cells.push(cell);
            // No slash means no gap, so this one feature cannot be left open.
            if order.is_eq() || cell.feature == AtomId::SLASH {
                let value = |cell: Option<Cell>| cell.map_or(AtomId::FALSE.into(), |it| it.value);
                let (left, right) = (value(one), value(other));
                if left != right {
                    self.pairs.push(Pair {
                        left,
                        right,
                        parent: parent as u32,
                        step: (0, cell.feature),
                    });
                }
            }
        }
        self.cells[merged] = Cell::header(Kind::Structure, self.cells.len() - merged - 1);
        self.forward(left, Ref::node(merged));
        self.forward(right, Ref::node(merged));
    }

    /// Pairs the members of two sequences, if they have the same length and functor.
    fn zip(&mut self, left: Ref, right: Ref, parent: usize) -> bool {
        let (lefts, rights) = (self.cell_range(left), self.cell_range(right));
        let has_functor = matches!(self.cells[lefts.start - 1].kind(), Kind::Term | Kind::Formula);
        if lefts.len() != rights.len()
            || has_functor && self.cells[lefts.start] != self.cells[rights.start]
        {
            return false;
        }
        let pairs = lefts.zip(rights).zip(0..).map(|((one, other), position)| Pair {
            left: self.cells[one].value,
            right: self.cells[other].value,
            parent: parent as u32,
            step: (position, AtomId::NAME),
        });
        self.pairs.extend(pairs);
        self.forward(right, left);
        true
    }

    /// Copies out a node and all that is under it, breadth first (Cheney 1970).
    pub(crate) fn extract(&mut self, root: Ref) -> Graph {
        let mut copies = std::mem::take(&mut self.copies);
        copies.clear();
        copies.resize(self.cells.len(), 0);
        let mut cells: Vec<Cell> = Vec::with_capacity(self.cells.len().min(256));
        let mut copy = |value: Ref, cells: &mut Vec<Cell>| {
            let value = self.resolve(value);
            let Some(index) = value.index() else { return value };
            if copies[index] == 0 {
                copies[index] = cells.len() as u32 + 1;
                cells.extend_from_slice(&self.cells[index..=index + self.cells[index].length()]);
            }
            Ref::node(copies[index] as usize - 1)
        };
        copy(root, &mut cells);
        let mut next = 0;
        // A header's value is stored as an atom, so it is passed over like one.
        while let Some(cell) = cells.get(next) {
            cells[next].value = copy(cell.value, &mut cells);
            next += 1;
        }
        self.copies = copies;
        Graph(cells.as_slice().into())
    }
}
