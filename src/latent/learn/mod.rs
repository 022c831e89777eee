//! Learning refinements by split and merge (Petrov and others 2006).
//!
//! Each cycle splits every class in two, lets expectation-maximization (EM) tell the halves apart,
//! and merges again those that it helped least to split.

mod expect;
mod regroup;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use chacha20::ChaCha8Rng;
use rand::SeedableRng;
use rayon::prelude::*;

use super::packing::pack;
use super::{Triple, Vocabulary};
use crate::watch::{self, Scopes};
use expect::Learner;

const ROUNDS_AFTER_SPLIT: usize = 14;
const ROUNDS_AFTER_MERGE: usize = 4;
/// Counts below these are not stored: the smoothing gives about as much.
const LEAST_RULE_COUNT: f32 = 0.01;
const LEAST_WORD_COUNT: f32 = 0.02;

/// A node of a binarized tree.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// A tag over a word, by its entry in the vocabulary.
    Word(u32),
    /// A rule over earlier nodes of the same tree, counted from 1. A missing left child is 0.
    Rule(u32, [u32; 2]),
}

/// The trees to learn from.
#[derive(Default)]
pub(crate) struct Corpus {
    /// By symbol, how many nodes have it, or 0 if it is not to be split.
    pub(crate) symbols: Vec<f32>,
    /// Each rule, and how often it is used.
    pub(crate) rules: Vec<(Triple, f32)>,
    pub(crate) vocabulary: Vocabulary,
    /// The nodes of each tree, children first.
    pub(crate) trees: Vec<Vec<Step>>,
}

impl Corpus {
    #[inline(always)]
    fn symbol(&self, step: Step) -> u32 {
        match step {
            Step::Word(entry) => self.vocabulary.entries[entry as usize].symbol,
            Step::Rule(rule, _) => self.rules[rule as usize].0[0],
        }
    }
}

/// A refinement as it is stored: the [packed](super::packing) shares of the classes.
pub(crate) struct Learnt {
    pub(crate) symbols: Vec<String>,
    pub(crate) rules: Vec<String>,
    pub(crate) entries: Vec<String>,
}

/// Learns so many refinements. Each has one thread and its own random numbers, so the number of
/// threads does not matter to the result.
pub(crate) fn learn(corpus: &Corpus, refinements: usize, cycles: usize, seed: u64) -> Vec<Learnt> {
    // A round takes about twice as long as one of the cycle before.
    let total = refinements * (ROUNDS_AFTER_SPLIT + ROUNDS_AFTER_MERGE) * ((1 << cycles) - 1);
    let (scopes, done) = (Scopes::current(), AtomicUsize::new(0));
    let evidence = corpus.vocabulary.evidence_of_entries();
    let learn_one = |index: usize| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(index as u64);
        let mut learner = Learner::new(corpus, &evidence);
        for cycle in 0..cycles {
            let run = |learner: &mut Learner<'_>, rounds: usize| {
                for _ in 0..rounds {
                    learner.round(None);
                    let done = done.fetch_add(1 << cycle, Relaxed) + (1 << cycle);
                    watch::progress("learning latent classes", done, total);
                }
            };
            let mut twins = learner.split(&mut random);
            run(&mut learner, ROUNDS_AFTER_SPLIT);
            learner.round(Some(&mut twins));
            learner.merge(&twins);
            run(&mut learner, ROUNDS_AFTER_MERGE);
        }
        learner.packed()
    };
    let indices = (0..refinements).into_par_iter().with_max_len(1);
    indices.map(|index| scopes.enter(|| learn_one(index))).collect()
}

impl Learner<'_> {
    fn packed(&self) -> Learnt {
        let symbols = 0..self.priors.len() as u32;
        let rules = self.counts.iter().zip(&self.corpus.rules);
        let entries = self.corpus.vocabulary.entries.iter().zip(0..);
        let pack = |counts: &[f32], least| pack(counts.iter().copied(), least);
        Learnt {
            symbols: symbols.map(|symbol| pack(self.priors.get(symbol), 0.0)).collect(),
            rules: rules
                .map(|(counts, (_, uses))| pack(&counts.values(), LEAST_RULE_COUNT / uses))
                .collect(),
            entries: entries
                .map(|(entry, number)| {
                    pack(self.words.shares.get(number), LEAST_WORD_COUNT / entry.tokens)
                })
                .collect(),
        }
    }
}
