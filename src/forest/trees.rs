//! A forest's trees: in order, by number, and at random.

use num_bigint::BigUint;
use num_traits::Zero;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::build_tree::{Picker, build_tree};
use super::{Backpointer, Count, Forest, Node, Ranking};
use crate::equations::log_multiply;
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
        "only the first {MAX_RANK} trees can be had by rank; with --unweighted, any tree of a finite forest can"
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

/// A lazy sequence of a forest's trees.
#[derive(Debug)]
pub struct Trees<'f> {
    forest: &'f Forest,
    order: Order<'f>,
}

#[derive(Debug)]
enum Order<'f> {
    Numbered { next: BigUint, count: BigUint },
    Ranked { ranking: Ranking<&'f Forest>, ceiling: f64 },
    Uniform { random: Box<ChaCha8Rng>, count: BigUint },
    Weighted(Box<ChaCha8Rng>),
}

impl Iterator for Trees<'_> {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        let forest = self.forest;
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
                let mut tree = ranking.next(&forest.context, forest.is_weighted)?;
                // Equal products can differ in their last bit, which must not show as disorder.
                if let Some(log_prob) = tree.log_prob_mut() {
                    *ceiling = log_prob.min(*ceiling);
                    *log_prob = *ceiling;
                }
                Some(tree)
            }
            Order::Uniform { random, count } => Some(forest.unrank(random_below(count, random))),
            Order::Weighted(random) => {
                Some(build_tree(&forest.context, true, &mut Draw { forest, random }, ()))
            }
        }
    }

    fn nth(&mut self, skipped: usize) -> Option<Tree> {
        match &mut self.order {
            Order::Numbered { next, .. } => *next += skipped,
            Order::Ranked { ranking, .. } => (0..skipped).try_for_each(|_| ranking.skip())?,
            _ => self.take(skipped).for_each(drop),
        }
        self.next()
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
    pub fn trees(&self) -> Trees<'_> {
        match (!self.is_weighted).then(|| self.count()) {
            Some(Count::Finite(count)) => {
                Trees { forest: self, order: Order::Numbered { next: BigUint::ZERO, count } }
            }
            _ => self.best_first(),
        }
    }

    /// As [`Self::trees`], unless they would never end.
    pub fn all_trees(&self) -> Result<Trees<'_>, TreeError> {
        self.require_finite().map(|()| self.trees())
    }

    /// The trees best first: the most probable or, without weights, the smallest.
    pub fn best_first(&self) -> Trees<'_> {
        Trees {
            forest: self,
            order: Order::Ranked { ranking: Ranking::new(self), ceiling: f64::INFINITY },
        }
    }

    /// The tree at this position of [`Self::trees`], counted from 0.
    ///
    /// In a finite forest without weights it is found directly, at any position. See
    /// [`Self::unweighted`].
    pub fn tree(&self, index: impl Into<BigUint>) -> Result<Tree, TreeError> {
        let (index, count) = (index.into(), self.count());
        match &count {
            Count::Finite(finite) if &index >= finite => Err(TreeError::NoSuchTree { count }),
            Count::Finite(_) if !self.is_weighted => Ok(self.unrank(index)),
            _ => {
                let rank = u32::try_from(index)
                    .ok()
                    .filter(|&rank| rank < MAX_RANK)
                    .ok_or(TreeError::RankTooLow)?;
                self.trees().nth(rank as usize).ok_or(TreeError::NoSuchTree { count })
            }
        }
    }

    /// Trees drawn at random without end: by probability where there are weights, and otherwise
    /// uniformly. The same seed gives the same trees.
    pub fn samples(&self, seed: u64) -> Result<Trees<'_>, TreeError> {
        let random = Box::new(ChaCha8Rng::seed_from_u64(seed));
        let order = match self.log_probability() {
            Some(total) if total.is_finite() || self.is_empty() => Order::Weighted(random),
            Some(_) => return Err(TreeError::NoDistribution),
            None => {
                self.require_finite()?;
                Order::Uniform { random, count: self.finite_count(super::ROOT).into_owned() }
            }
        };
        Ok(Trees { forest: self, order })
    }

    fn require_finite(&self) -> Result<(), TreeError> {
        match self.is_infinite().then(|| self.cycle()).flatten() {
            Some(cycle) => Err(TreeError::Infinite { cycle }),
            None => Ok(()),
        }
    }

    fn finite_count(&self, node: u32) -> std::borrow::Cow<'_, BigUint> {
        self.tallies()[node as usize].finite().expect("only a finite forest is unranked")
    }

    fn unrank(&self, index: BigUint) -> Tree {
        build_tree(&self.context, false, &mut Unrank(self), index)
    }
}

/// Reads a tree's number as a choice of analysis, and a number for each child.
struct Unrank<'f>(&'f Forest);

impl Picker for Unrank<'_> {
    type State = BigUint;

    fn node(&self, id: u32) -> Node {
        self.0.nodes[id as usize]
    }

    fn pick(&mut self, id: u32, mut index: BigUint) -> (Backpointer, [BigUint; 2]) {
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

    fn node(&self, id: u32) -> Node {
        self.forest.nodes[id as usize]
    }

    fn pick(&mut self, id: u32, (): ()) -> (Backpointer, [(); 2]) {
        let (sums, analyses) = (self.forest.log_sums(), self.forest.analyses(id));
        let mut remaining: f64 = self.random.random();
        let mut picked = analyses[0];
        for &analysis in analyses {
            let children =
                log_multiply(sums[analysis.left as usize], sums[analysis.right as usize]);
            let share = (log_multiply(self.forest.context.log_weight(analysis.rule), children)
                - sums[id as usize])
                .exp();
            if share > 0.0 && remaining >= 0.0 {
                picked = analysis;
                remaining -= share;
            }
        }
        (picked, [(), ()])
    }
}
