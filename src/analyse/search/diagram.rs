//! Sets of strings of one length, as minimal acyclic automata that share their states, in the way
//! of decision diagrams (Bryant 1986). Equal sets have the same id.

use super::{Budget, Exhausted};
use crate::transform::OrderedSet;

/// A set of strings of one length, never empty. Where trees are counted, each string is in it once
/// or more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::analyse) struct Set(u32);

impl Set {
    /// The empty string.
    pub(super) const ONCE: Self = Self(0);
    /// The empty string, with more than one tree.
    const OFTEN: Self = Self(1);

    pub(in crate::analyse) fn is_end(self) -> bool {
        self <= Self::OFTEN
    }
}

/// The strings of the first set, each followed by those of the second.
pub(super) type Product = (Set, Set);

/// What a stored state costs beyond its edges, in steps: it keeps memory in step with the budget.
const STATE_COST: usize = 8;

#[derive(Debug)]
pub(in crate::analyse) struct Diagrams {
    /// Each state's edges, by rising letter. The ids 0 and 1 are the two ends.
    states: OrderedSet<Box<[(u32, Set)]>>,
    is_ambiguous: Vec<bool>,
    sums: foldhash::HashMap<Box<[Product]>, Set>,
    counts_trees: bool,
    pub(super) budget: Budget,
}

/// A sum whose state is being built.
struct Frame {
    products: Box<[Product]>,
    /// What is left of the products after each letter, by falling letter.
    moves: Vec<(u32, Product)>,
    edges: Vec<(u32, Set)>,
    /// The letter that led here.
    letter: u32,
}

impl Diagrams {
    pub(in crate::analyse) fn new(counts_trees: bool, budget: Budget) -> Self {
        let (states, sums) = Default::default();
        Self { states, is_ambiguous: vec![false, true], sums, counts_trees, budget }
    }

    pub(in crate::analyse) fn edges(&self, set: Set) -> &[(u32, Set)] {
        if set.is_end() { &[] } else { &self.states[set.0 as usize - 2] }
    }

    fn state(&mut self, edges: Vec<(u32, Set)>) -> Set {
        let is_ambiguous = edges.iter().any(|&(_, next)| self.is_ambiguous[next.0 as usize]);
        let (index, is_new) = self.states.insert_full(edges.into());
        self.is_ambiguous.extend(is_new.then_some(is_ambiguous));
        Set(index as u32 + 2)
    }

    pub(super) fn letter(&mut self, letter: u32) -> Set {
        self.state(vec![(letter, Set::ONCE)])
    }

    /// Brings a sum into its one form, and returns its set if that takes no work.
    fn look_up(&self, products: &mut Vec<Product>) -> Option<Set> {
        let mut index = 0;
        while let Some(&(first, second)) = products.get(index) {
            if first.is_end() && (first, second) != (Set::ONCE, Set::ONCE) {
                products[index] = (second, Set::ONCE);
                products.extend((first == Set::OFTEN).then_some((second, Set::ONCE)));
            } else {
                index += 1;
            }
        }
        products.sort_unstable();
        let (mut previous, mut repeats) = (None, 0);
        products.retain(|&product| {
            repeats = if previous.replace(product) == Some(product) { repeats + 1 } else { 0 };
            repeats <= usize::from(self.counts_trees)
        });
        match products[..] {
            [(only, Set::ONCE)] => Some(only),
            [(Set::ONCE, _), ..] => Some(Set::OFTEN),
            _ => self.sums.get(&products[..]).copied(),
        }
    }

    fn frame(&mut self, products: &[Product], letter: u32) -> Result<Frame, Exhausted> {
        let count: usize = products.iter().map(|&(first, _)| self.edges(first).len()).sum();
        self.budget.spend(count + STATE_COST)?;
        let mut moves = Vec::with_capacity(count);
        for &(first, second) in products {
            let edges = self.edges(first).iter().rev();
            moves.extend(edges.map(|&(letter, next)| (letter, (next, second))));
        }
        moves.sort_by_key(|&(letter, _)| std::cmp::Reverse(letter));
        Ok(Frame { products: products.into(), moves, edges: Vec::new(), letter })
    }

    /// The union of products of one length, by the subset construction; none of no products.
    pub(super) fn sum(&mut self, mut products: Vec<Product>) -> Result<Option<Set>, Exhausted> {
        if products.is_empty() {
            return Ok(None);
        }
        if let Some(known) = self.look_up(&mut products) {
            return Ok(Some(known));
        }
        let mut waiting: Vec<Frame> = Vec::new();
        let mut frame = self.frame(&products, 0)?;
        loop {
            if let Some(&(letter, _)) = frame.moves.last() {
                products.clear();
                while let Some((_, product)) = frame.moves.pop_if(|(next, _)| *next == letter) {
                    products.push(product);
                }
                match self.look_up(&mut products) {
                    Some(known) => frame.edges.push((letter, known)),
                    None => {
                        waiting.push(std::mem::replace(&mut frame, self.frame(&products, letter)?))
                    }
                }
                continue;
            }
            let set = self.state(frame.edges);
            self.sums.insert(frame.products, set);
            let Some(mut parent) = waiting.pop() else { return Ok(Some(set)) };
            parent.edges.push((frame.letter, set));
            frame = parent;
        }
    }

    /// The letters of the first path from `set` on which every state passes a test.
    fn first_path(&self, set: Set, test: impl Fn(Set) -> bool) -> Vec<u32> {
        let next = |set: Set| self.edges(set).iter().find(|&&(_, next)| test(next));
        std::iter::successors(next(set), |&&(_, set)| next(set))
            .map(|&(letter, _)| letter)
            .collect()
    }

    pub(in crate::analyse) fn first(&self, set: Set) -> Vec<u32> {
        self.first_path(set, |_| true)
    }

    /// The first string with more than one tree.
    pub(in crate::analyse) fn first_ambiguous(&self, set: Set) -> Option<Vec<u32>> {
        let is_ambiguous = |set: Set| self.is_ambiguous[set.0 as usize];
        is_ambiguous(set).then(|| self.first_path(set, is_ambiguous))
    }

    /// The first string in only one of two sets, and whether that is the first of them.
    pub(in crate::analyse) fn first_difference(
        &self,
        mut sets: [Option<Set>; 2],
    ) -> Option<(Vec<u32>, bool)> {
        let mut letters = Vec::new();
        while let [Some(first), Some(second)] = sets {
            let edges = [self.edges(first), self.edges(second)];
            let shared = std::iter::zip(edges[0], edges[1]).take_while(|(a, b)| a == b).count();
            let next = edges.map(|edges| edges.get(shared));
            let letter = next.iter().flatten().map(|&&(letter, _)| letter).min()?;
            letters.push(letter);
            sets = next.map(|edge| edge.filter(|edge| edge.0 == letter).map(|edge| edge.1));
        }
        letters.extend(self.first(sets[0].or(sets[1])?));
        Some((letters, sets[0].is_some()))
    }
}
