//! Splitting classes in two, and merging the halves again.

use chacha20::ChaCha8Rng;
use rand::RngExt;

use super::expect::Learner;
use crate::latent::lanes::{self, Rows};
use crate::latent::tensor::Tensor;
use crate::sorting::Order;

/// A class is split only if it has so many nodes.
const LEAST_NODES: f32 = 10.0;
/// How far the counts of two halves are pushed apart at random, as a share.
const NOISE: f32 = 0.5;
/// The share of the splits that are undone.
const MERGED_SHARE: f32 = 0.5;

/// The halves of a class: `first`, and the one after it.
pub(super) struct Twins {
    first: usize,
    /// How much the treebank's log likelihood would fall if they were merged.
    loss: f64,
}

impl Twins {
    /// Adds the loss at one node, as if the classes were merged there alone.
    pub(super) fn observe(&mut self, priors: &[f32], inside: &[f32], outside: &[f32]) {
        let (x, y) = (self.first, self.first + 1);
        let apart = inside[x] * outside[x] + inside[y] * outside[y];
        let mean_outside =
            (priors[x] * outside[x] + priors[y] * outside[y]) / (priors[x] + priors[y]);
        let merged = (inside[x] + inside[y]) * mean_outside;
        self.loss -= f64::from((1.0 - apart + merged).max(f32::EPSILON).ln());
    }
}

/// A share of an old class goes to a new one.
#[derive(Clone, Copy)]
struct Move {
    old: usize,
    new: usize,
    share: f32,
}

impl Learner<'_> {
    /// Returns the twins of each symbol.
    pub(super) fn split(&mut self, random: &mut ChaCha8Rng) -> Vec<Vec<Twins>> {
        let (mut all_moves, mut all_twins) = (Vec::new(), Vec::new());
        for (&nodes, symbol) in self.corpus.symbols.iter().zip(0..) {
            let (mut moves, mut twins) = (Vec::new(), Vec::new());
            for (old, prior) in self.priors.get(symbol).iter().enumerate() {
                let first = moves.len();
                if prior * nodes < LEAST_NODES {
                    moves.push(Move { old, new: first, share: 1.0 });
                } else {
                    moves.extend([first, first + 1].map(|new| Move { old, new, share: 0.5 }));
                    twins.push(Twins { first, loss: 0.0 });
                }
            }
            all_moves.push(moves);
            all_twins.push(twins);
        }
        self.regroup(&all_moves, &mut || 1.0 + NOISE * (2.0 * random.random::<f32>() - 1.0));
        all_twins
    }

    pub(super) fn merge(&mut self, twins: &[Vec<Twins>]) {
        let mut losses: Vec<f64> = twins.iter().flatten().map(|twins| twins.loss).collect();
        losses.order_by(f64::total_cmp);
        let least_kept = losses.get((losses.len() as f32 * MERGED_SHARE) as usize);
        let is_merged = |twins: &Twins| least_kept.is_none_or(|&least| twins.loss < least);
        let moves = twins.iter().zip(0..).map(|(twins, symbol)| {
            let to_new = |old: usize| {
                let gone = twins.iter().filter(|twins| twins.first < old && is_merged(twins));
                Move { old, new: old - gone.count(), share: 1.0 }
            };
            (0..self.priors.get(symbol).len()).map(to_new).collect()
        });
        self.regroup(&moves.collect::<Vec<_>>(), &mut || 1.0);
    }

    /// Moves all counts to new classes. `moves` has a list for each symbol, sorted by new class.
    fn regroup(&mut self, moves: &[Vec<Move>], noise: &mut dyn FnMut() -> f32) {
        let classes = |moves: &[Move]| moves.last().map_or(0, |last| last.new + 1);
        let regrouped = |old: &Rows, symbols: &mut dyn Iterator<Item = u32>| {
            let mut new = Rows::default();
            for (symbol, row) in symbols.zip(0..) {
                let (moves, old) = (&moves[symbol as usize], old.get(row));
                let new = new.push(classes(moves));
                moves.iter().for_each(|one| new[one.new] += one.share * old[one.old]);
            }
            new
        };
        let corpus = self.corpus;
        let symbol_of = |entry: u32| corpus.vocabulary.entries[entry as usize].symbol;
        self.priors = regrouped(&self.priors, &mut (0..moves.len() as u32));
        self.tokens = regrouped(&self.tokens, &mut corpus.tokens().map(symbol_of));
        for token in 0..self.tokens.len() as u32 {
            self.tokens.get_mut(token).iter_mut().for_each(|share| *share *= noise());
            let scale = lanes::sum(self.tokens.lanes(token)).recip();
            lanes::scale(self.tokens.lanes_mut(token), scale);
        }
        self.count_words();

        for (counts, (triple, _)) in self.counts.iter_mut().zip(&corpus.rules) {
            let [parents, lefts, rights] = triple.map(|symbol| &moves[symbol as usize][..]);
            let mut new = Tensor::zeros([parents, lefts, rights].map(classes));
            for a in parents {
                for b in lefts {
                    for c in rights {
                        let share = a.share * b.share * c.share * noise();
                        *new.at_mut([a.new, b.new, c.new]) +=
                            share * counts.at([a.old, b.old, c.old]);
                    }
                }
            }
            *counts = new;
        }
    }
}
