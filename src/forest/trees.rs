//! A forest's trees: in order, by number, and at random.

use std::marker::PhantomData;

use chacha20::ChaCha8Rng;
use num_bigint::BigUint;
use num_traits::Zero;
use rand::{Rng, RngExt, SeedableRng};

use super::build_tree::{Picker, build_subtree, build_tree};
use super::{Backpointer, Count, Forest, Node, NodeId, Ranking};
use crate::Setting;
use crate::tree::Tree;

/// How far [`Forest::tree`] walks through trees that are ranked.
const MAX_RANK: u32 = 100_000;

/// Why a forest cannot give the trees asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// The number is past the last tree.
    #[error("there is no such tree: the sentence has {count}")]
    #[non_exhaustive]
    NoSuchTree {
        /// How many there are.
        count: Count,
    },
    /// Ranked trees are found one after the other, and this one is too far down.
    #[error(
        "only the first {MAX_RANK} trees can be had by rank; with {}, any tree of a finite forest can",
        Setting("unweighted")
    )]
    RankTooLow,
    /// All trees were asked for, or a uniform sample, and they are infinitely many.
    #[error("the sentence has infinitely many trees, through the cycle {cycle}")]
    #[non_exhaustive]
    Infinite {
        /// One cycle, such as `S -> A -> S`.
        cycle: String,
    },
    /// A sample by probability needs weights whose sum is finite and above zero.
    #[error(
        "the trees' weights have no finite sum above zero, so none can be drawn by probability"
    )]
    NoDistribution,
}

/// A lazy sequence of a forest's trees. It shares the forest, and so may outlive it.
#[derive(Debug)]
pub struct Trees<'f> {
    forest: Forest,
    order: Order,
    /// The ranked trees so far, where several derivations can look alike.
    seen: Option<Seen>,
    /// Programs name this lifetime, though nothing is borrowed.
    lifetime: PhantomData<&'f ()>,
}

/// Some trees, by their brackets.
#[derive(Debug, Default)]
pub(crate) struct Seen {
    brackets: foldhash::HashSet<String>,
    bytes: usize,
}

impl Seen {
    /// Adds a tree, and says whether none looked like it.
    pub(crate) fn is_new(&mut self, tree: &Tree) -> bool {
        let brackets = tree.to_string();
        self.bytes += brackets.len();
        crate::watch::require_room("ranking the trees", self.bytes);
        self.brackets.insert(brackets)
    }
}

#[derive(Debug)]
enum Order {
    Numbered { next: BigUint, count: BigUint },
    Ranked { ranking: Ranking<Forest>, ceiling: f64 },
    Uniform { random: Box<ChaCha8Rng>, count: BigUint },
    Weighted(Box<ChaCha8Rng>),
}

impl Iterator for Trees<'_> {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        let forest = &self.forest;
        if forest.is_empty() {
            return None;
        }
        match &mut self.order {
            Order::Numbered { next, count } => (next < count).then(|| {
                let tree = forest.unrank(next.clone());
                *next += 1u32;
                tree
            }),
            Order::Ranked { ranking, ceiling } => {
                let mut ranked =
                    std::iter::from_fn(|| ranking.next(forest.context(), forest.is_weighted()));
                let mut tree =
                    ranked.find(|tree| self.seen.as_mut().is_none_or(|seen| seen.is_new(tree)))?;
                // Equal products can differ in their last bit, which must not show as disorder.
                if let Some(log_prob) = tree.log_prob_mut() {
                    *ceiling = log_prob.min(*ceiling);
                    *log_prob = *ceiling;
                }
                Some(tree)
            }
            Order::Uniform { random, count } => Some(forest.unrank(random_below(count, random))),
            Order::Weighted(random) => {
                Some(build_tree(forest.context(), true, &mut Draw { forest, random }, ()))
            }
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<Tree> {
        self.pass(skipped);
        self.next()
    }
}

impl Trees<'_> {
    /// Steps past so many trees, without building them where that can be.
    fn pass(&mut self, skipped: usize) {
        match &mut self.order {
            Order::Numbered { next, .. } => *next += skipped,
            Order::Ranked { ranking, .. } if self.seen.is_none() => {
                (0..skipped).map_while(|_| ranking.next_derivation()).for_each(drop)
            }
            _ => self.take(skipped).for_each(drop),
        }
    }
}

fn random_below(bound: &BigUint, random: &mut ChaCha8Rng) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let number = BigUint::new((0..words).map(|_| random.next_u32()).collect())
            >> (words * 32 - bound.bits());
        if &number < bound {
            return number;
        }
    }
}

impl Forest {
    /// The trees, each once and in the same order on every run: best first where there are
    /// weights, smallest first where they are infinitely many, and otherwise by split and rule.
    pub fn trees(&self) -> Trees<'static> {
        match (!self.is_weighted()).then(|| self.count()) {
            Some(Count::Finite(count)) => {
                self.in_order(Order::Numbered { next: BigUint::ZERO, count })
            }
            _ => self.best_first(),
        }
    }

    /// As [`Self::trees`], unless they would never end.
    pub fn all_trees(&self) -> Result<Trees<'static>, TreeError> {
        self.require_finite().map(|()| self.trees())
    }

    /// The trees best first: the most probable or, without weights, the smallest. Under an induced
    /// grammar a tree may have several derivations, and comes once, as the best of them.
    pub fn best_first(&self) -> Trees<'static> {
        self.in_order(Order::Ranked { ranking: Ranking::new(self.clone()), ceiling: f64::INFINITY })
    }

    fn in_order(&self, order: Order) -> Trees<'static> {
        let seen = self.context().has_labels().then(Seen::default);
        Trees { forest: self.clone(), order, seen, lifetime: PhantomData }
    }

    /// The tree at this position of [`Self::trees`], counted from 0.
    ///
    /// In a finite forest without weights it is found directly, at any position. See
    /// [`Self::unweighted`].
    pub fn tree(&self, index: impl Into<BigUint>) -> Result<Tree, TreeError> {
        let tree = self.trees_from(index.into())?.next();
        tree.ok_or_else(|| TreeError::NoSuchTree { count: self.count() })
    }

    /// [`Self::trees`], from this position on.
    pub(crate) fn trees_from(&self, first: BigUint) -> Result<Trees<'static>, TreeError> {
        match self.count() {
            Count::Finite(count) if first >= count => {
                Err(TreeError::NoSuchTree { count: Count::Finite(count) })
            }
            Count::Finite(count) if !self.is_weighted() => {
                Ok(self.in_order(Order::Numbered { next: first, count }))
            }
            _ => {
                let rank = u32::try_from(first).ok().filter(|&rank| rank < MAX_RANK);
                let mut trees = self.best_first();
                trees.pass(rank.ok_or(TreeError::RankTooLow)? as usize);
                Ok(trees)
            }
        }
    }

    /// Trees drawn at random without end: by probability where there are weights, and otherwise
    /// uniformly. The same seed gives the same trees.
    pub fn samples(&self, seed: u64) -> Result<Trees<'static>, TreeError> {
        let random = Box::new(ChaCha8Rng::seed_from_u64(seed));
        let order = match self.log_probability() {
            Some(total) if total.is_finite() || self.is_empty() => Order::Weighted(random),
            Some(_) => return Err(TreeError::NoDistribution),
            None => {
                self.require_finite()?;
                Order::Uniform { random, count: self.finite_count(super::ROOT).into_owned() }
            }
        };
        Ok(self.in_order(order))
    }

    /// The score of [`Self::best_subtree`].
    pub(crate) fn best_score(&self, id: NodeId) -> f64 {
        self.best()[id].score
    }

    /// The best tree under a constituent.
    pub(crate) fn best_subtree(&self, id: NodeId) -> Tree {
        build_subtree(self.context(), self.is_weighted(), &mut Greedy(self), id, ())
    }

    fn require_finite(&self) -> Result<(), TreeError> {
        match self.is_infinite().then(|| self.cycle()).flatten() {
            Some(cycle) => Err(TreeError::Infinite { cycle }),
            None => Ok(()),
        }
    }

    fn finite_count(&self, node: NodeId) -> std::borrow::Cow<'_, BigUint> {
        self.tallies()[node].finite().expect("only a finite forest is unranked")
    }

    fn unrank(&self, index: BigUint) -> Tree {
        build_tree(self.context(), false, &mut Unrank(self), index)
    }
}

/// Picks the best analysis of each node.
struct Greedy<'f>(&'f Forest);

impl Picker for Greedy<'_> {
    type State = ();

    fn node(&self, id: NodeId) -> Node {
        self.0.node(id)
    }

    fn pick(&mut self, id: NodeId, (): ()) -> (Backpointer, [(); 2]) {
        (self.0.analyses(id)[self.0.best()[id].analysis as usize], [(), ()])
    }
}

/// Reads a tree's number as a choice of analysis, and a number for each child.
struct Unrank<'f>(&'f Forest);

impl Picker for Unrank<'_> {
    type State = BigUint;

    fn node(&self, id: NodeId) -> Node {
        self.0.node(id)
    }

    fn pick(&mut self, id: NodeId, mut index: BigUint) -> (Backpointer, [BigUint; 2]) {
        for &analysis in self.0.analyses(id) {
            if index.is_zero() {
                return (analysis, [BigUint::ZERO, BigUint::ZERO]);
            }
            let right = self.0.finite_count(analysis.right);
            let trees = &*self.0.finite_count(analysis.left) * &*right;
            if index < trees {
                return (analysis, [&index / &*right, &index % &*right]);
            }
            index -= trees;
        }
        unreachable!("a tree's number is below its node's count")
    }
}

/// Picks each analysis by its share of the node's weight.
struct Draw<'f> {
    forest: &'f Forest,
    random: &'f mut ChaCha8Rng,
}

impl Picker for Draw<'_> {
    type State = ();

    fn node(&self, id: NodeId) -> Node {
        self.forest.node(id)
    }

    fn pick(&mut self, id: NodeId, (): ()) -> (Backpointer, [(); 2]) {
        let (sums, analyses) = (self.forest.log_sums(), self.forest.analyses(id));
        let mut remaining: f64 = self.random.random();
        let mut picked = analyses[0];
        for &analysis in analyses {
            let share = (self.forest.log_sum_of(&analysis) - sums[id]).exp();
            if share > 0.0 && remaining >= 0.0 {
                picked = analysis;
                remaining -= share;
            }
        }
        (picked, [(), ()])
    }
}
