//! A few hundred readings that stand for all.
//!
//! They suggest choices, rank them and show when two choices are one. No number comes from them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{BitAnd, BitXor};

use super::mass::Bracket;
use crate::forest::{Constraint, Count, Forest, Span};
use crate::tree::{Tree, TreeNode};

/// How many trees are listed or drawn, at most.
const MOST_DRAWN: usize = 240;
/// How many more are fetched, each for a constituent that those lack.
const MOST_FETCHED: usize = 16;
/// Very large trees are drawn until they have so many nodes together.
const MOST_TREE_NODES: usize = 500_000;
/// Fetching copies the forest, which is worth it only up to so many nodes.
const MOST_NODES_TO_FETCH: usize = 20_000;
/// No witness weighs less, so that improbable choices keep some order.
const LEAST_WEIGHT: f64 = 1e-12;

/// A set of witnesses, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Set([u64; (MOST_DRAWN + MOST_FETCHED) / 64]);

impl Set {
    pub(super) fn insert(&mut self, witness: usize) {
        self.0[witness / 64] |= 1 << (witness % 64);
    }

    pub(super) fn is_empty(self) -> bool {
        self == Self::default()
    }

    fn members(self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len())
            .filter(move |witness| self.0[witness / 64] >> (witness % 64) & 1 == 1)
    }
}

impl BitAnd for Set {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitXor for Set {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] ^ other.0[index]))
    }
}

/// The sets that the choices so far tell apart: all sums of their sides, as vectors of bits.
#[derive(Default)]
pub(super) struct Known {
    /// No two have the same highest bit, and they are in descending order.
    basis: Vec<Set>,
}

impl Known {
    fn remainder(&self, set: Set) -> Set {
        self.basis.iter().fold(set, |set, &known| set.min(set ^ known))
    }

    pub(super) fn contains(&self, set: Set) -> bool {
        self.remainder(set).is_empty()
    }

    pub(super) fn insert(&mut self, set: Set) {
        let rest = self.remainder(set);
        if !rest.is_empty() {
            self.basis.insert(self.basis.partition_point(|&known| known > rest), rest);
        }
    }
}

/// The trees that serve as witnesses.
pub(super) struct Sample {
    pub(super) trees: Vec<Tree>,
    weights: Vec<f64>,
    /// Whether they are all the readings there are.
    pub(super) is_complete: bool,
    /// Whether every constituent of the forest is in one of them.
    pub(super) has_every_bracket: bool,
}

impl Sample {
    pub(super) fn of(forest: &Forest) -> Self {
        let count = forest.count();
        let is_few = count <= Count::from(MOST_DRAWN as u64);
        let random = (!is_few).then(|| forest.samples(0).ok()).flatten();
        // Where one reading has nearly all the probability, its rivals are never drawn.
        let listed = match &random {
            None => MOST_DRAWN,
            Some(_) if forest.is_weighted() => MOST_DRAWN / 3,
            Some(_) => 0,
        };
        let mut nodes = 0;
        let trees =
            forest.trees().take(listed).chain(random.into_iter().flatten()).take(MOST_DRAWN);
        let mut trees: Vec<Tree> = (trees.enumerate())
            .take_while(|(index, tree)| {
                nodes += tree.nodes().len();
                *index < 2 || nodes <= MOST_TREE_NODES
            })
            .map(|(_, tree)| tree)
            .collect();
        let best = trees.first().and_then(Tree::log_prob).filter(|best| best.is_finite());
        let weight = |(index, tree): (usize, &Tree)| match (best, tree.log_prob()) {
            (Some(best), Some(log_prob)) if index < listed => {
                let share = if listed < MOST_DRAWN { 0.1 } else { 1.0 };
                (share * (log_prob - best).exp()).max(LEAST_WEIGHT)
            }
            _ => 1.0,
        };
        let mut weights: Vec<f64> = trees.iter().enumerate().map(weight).collect();
        let is_complete = count == Count::from(trees.len() as u64);
        let has_every_bracket = is_complete || fetch_unseen(forest, &mut trees);
        weights.resize(trees.len(), LEAST_WEIGHT);
        Self { trees, weights, is_complete, has_every_bracket }
    }

    pub(super) fn all(&self) -> Set {
        let mut all = Set::default();
        (0..self.trees.len()).for_each(|witness| all.insert(witness));
        all
    }

    /// Roughly, how much of the readings a set stands for.
    pub(super) fn weight(&self, set: Set) -> f64 {
        set.members().map(|witness| self.weights[witness]).sum()
    }
}

/// Adds trees for constituents that none has yet, and tells whether all now have one.
fn fetch_unseen(forest: &Forest, trees: &mut Vec<Tree>) -> bool {
    let labelled = forest.ids().filter_map(|node| Some((forest.span(node), forest.label(node)?)));
    let mut unseen: BTreeSet<(Span, &str)> =
        labelled.filter(|((start, end), _)| start < end).collect();
    let strike = |unseen: &mut BTreeSet<(Span, &str)>, trees: &[Tree]| {
        let nodes = trees.iter().flat_map(Tree::nodes).filter(|node| !node.is_word());
        let seen: foldhash::HashSet<_> = nodes.map(|node| (span_of(node), node.label())).collect();
        unseen.retain(|bracket| !seen.contains(bracket));
    };
    strike(&mut unseen, trees);
    for _ in (0..MOST_FETCHED).filter(|_| forest.ids().len() <= MOST_NODES_TO_FETCH) {
        let Some(&((start, end), label)) = unseen.first() else { break };
        let required = Constraint::require(Some(label), start as usize..end as usize);
        trees.extend(
            forest.constrained(&[required]).ok().and_then(|narrowed| narrowed.trees().next()),
        );
        strike(&mut unseen, &trees[trees.len() - 1..]);
    }
    unseen.is_empty()
}

pub(super) fn span_of(node: TreeNode<'_>) -> Span {
    (node.span().start as u32, node.span().end as u32)
}

/// The witnesses in which one span is a child of another.
pub(super) struct Placement<'t> {
    pub(super) set: Set,
    /// The two constituents in the first of those.
    pub(super) child: TreeNode<'t>,
    pub(super) parent: TreeNode<'t>,
    /// The parent in each of them.
    pub(super) parents: Vec<TreeNode<'t>>,
}

/// What the witnesses hold.
#[derive(Default)]
pub(super) struct Sightings<'t> {
    pub(super) brackets: BTreeMap<Bracket<'t>, Set>,
    /// For each span, by the next larger one.
    pub(super) placements: BTreeMap<Span, BTreeMap<Span, Placement<'t>>>,
    /// For each span and for its lowest and its highest constituent, the labels that those have.
    pub(super) labels: BTreeMap<(Span, Level), BTreeSet<&'t str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Lowest,
    Highest,
}

impl<'t> Sightings<'t> {
    pub(super) fn of(trees: &'t [Tree]) -> Self {
        let mut seen = Self::default();
        for (witness, tree) in trees.iter().enumerate() {
            seen.note_label(tree.root(), Level::Highest);
            for parent in tree.nodes().filter(|node| !node.is_word()) {
                let bracket = Bracket { span: span_of(parent), label: Some(parent.label()) };
                seen.brackets.entry(bracket).or_default().insert(witness);
                let children =
                    parent.children().filter(|child| !child.is_word() && !child.span().is_empty());
                if children.clone().all(|child| child.span() != parent.span()) {
                    seen.note_label(parent, Level::Lowest);
                }
                for child in children.filter(|child| child.span() != parent.span()) {
                    seen.note_label(child, Level::Highest);
                    let places = seen.placements.entry(span_of(child)).or_default();
                    let first =
                        Placement { set: Set::default(), child, parent, parents: Vec::new() };
                    let place = places.entry(bracket.span).or_insert(first);
                    place.set.insert(witness);
                    place.parents.push(parent);
                }
            }
        }
        seen
    }

    fn note_label(&mut self, node: TreeNode<'t>, level: Level) {
        if !node.span().is_empty() {
            self.labels.entry((span_of(node), level)).or_default().insert(node.label());
        }
    }
}
