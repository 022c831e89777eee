//! One round of expectation-maximization. The trees are known, and only the classes are hidden.

use super::regroup::Twins;
use super::{Corpus, Step};
use crate::latent::PLAIN;
use crate::latent::lanes::{self, NO_CLASSES, Rows, vectorized};
use crate::latent::tensor::{Scratch, Tensor, add_inside};
use crate::latent::words::{self, Evidence, WordClasses};
use crate::watch;

/// What a class that no node has still counts for, so that its prior can be divided by.
const LEAST_CLASS_COUNT: f32 = 0.01;
/// A class that is less probable at a node adds nothing to its rule's counts, which saves time.
const LEAST_COUNTED: f32 = 0.002;

/// One refinement, as the expected counts of the last round.
pub(super) struct Learner<'c> {
    pub(super) corpus: &'c Corpus,
    evidence: &'c [Evidence],
    /// By symbol.
    pub(super) priors: Rows,
    /// By rule.
    pub(super) counts: Vec<Tensor>,
    pub(super) words: WordClasses,
    /// The classes of each token of the corpus. A token is left out of its own word's counts, so
    /// that a word seen once is as hard in training as an unknown one is later.
    pub(super) tokens: Rows,
}

impl<'c> Learner<'c> {
    /// The refinement in which every symbol has one class.
    pub(super) fn new(corpus: &'c Corpus, evidence: &'c [Evidence]) -> Self {
        let ones = |rows: usize| {
            let mut ones = Rows::default();
            (0..rows).for_each(|_| ones.push(1)[0] = 1.0);
            ones
        };
        let mut one = Tensor::zeros([1; 3]);
        *one.at_mut([0; 3]) = 1.0;
        let priors = ones(corpus.symbols.len());
        let words = WordClasses::new(&corpus.vocabulary, ones(evidence.len()), &priors);
        let (counts, tokens) = (vec![one; corpus.rules.len()], ones(corpus.tokens().count()));
        Self { corpus, evidence, priors, counts, words, tokens }
    }

    /// Replaces the counts by those that they lead us to expect. With `twins`, it also measures
    /// what merging each pair would lose.
    pub(super) fn round(&mut self, twins: Option<&mut [Vec<Twins>]>) {
        vectorized(
            #[inline(always)]
            || self.round_inlined(twins),
        );
    }

    #[inline(always)]
    fn round_inlined(&mut self, mut twins: Option<&mut [Vec<Twins>]>) {
        let (corpus, entries) = (self.corpus, &self.corpus.vocabulary.entries);
        let mut weights = self.counts.clone();
        for (weights, &(triple, uses)) in weights.iter_mut().zip(&corpus.rules) {
            weights.counts_to_weights(uses, triple.map(|symbol| self.priors.get(symbol)));
        }
        self.counts.iter_mut().for_each(Tensor::clear);
        let classes = |symbol: u32| self.priors.get(symbol).len();
        let mut borrowed = Rows::zeros(entries.iter().map(|entry| classes(entry.symbol)));
        for (evidence, entry) in self.evidence.iter().zip(0..) {
            let known = (&corpus.vocabulary, &self.priors);
            self.words.borrow(known, evidence, Some(entry), borrowed.lanes_mut(entry));
        }

        let mut of_symbols = Rows::zeros((0..self.priors.len() as u32).map(classes));
        let (mut inside, mut outside) = (Rows::default(), Rows::default());
        let (mut scales, mut scratch) = (Vec::new(), Scratch::new());
        // The contracted tensors of the tree's rules, one after another.
        let mut contracted = Vec::new();
        let least = if twins.is_some() { 0.0 } else { LEAST_COUNTED };
        let mut tokens_so_far = 0;
        for tree in &corpus.trees {
            watch::checkpoint();
            let symbols = std::iter::once(PLAIN).chain(tree.iter().map(|&one| corpus.symbol(one)));
            inside.reset(symbols.map(classes));
            outside.zeros_like(&inside);
            inside.get_mut(0)[0] = 1.0;

            // Each node's inside values are scaled to sum to 1.
            scales.clear();
            let mut end = 0;
            for (index, &step) in tree.iter().enumerate() {
                let node = index as u32 + 1;
                let mut values = NO_CLASSES;
                let values = &mut values[..inside.lanes(node).len()];
                match step {
                    Step::Word(entry) => {
                        lanes::add(values, 1.0, borrowed.lanes(entry));
                        words::add_own_tokens(
                            values,
                            (self.words.shares.lanes(entry), entries[entry as usize].tokens),
                            Some(self.tokens.lanes(tokens_so_far)),
                            self.priors.lanes(corpus.symbol(step)),
                        );
                        tokens_so_far += 1;
                    }
                    Step::Rule(rule, [left, right]) => {
                        let (weights, first) = (&weights[rule as usize], end);
                        end += weights.contracted_lanes();
                        contracted.resize(contracted.len().max(end), Default::default());
                        weights.contract(inside.get(right), &mut contracted[first..]);
                        add_inside(values, 1.0, &contracted[first..], inside.get(left));
                    }
                }
                let scale = lanes::sum(values).recip();
                lanes::add(inside.lanes_mut(node), scale, values);
                scales.push(scale);
            }

            // The outside values are scaled so that inside × outside is a class's probability.
            outside.get_mut(tree.len() as u32).fill(1.0);
            let mut token = tokens_so_far;
            for (index, &step) in tree.iter().enumerate().rev() {
                let (node, symbol) = (index as u32 + 1, corpus.symbol(step));
                let mut parent = NO_CLASSES;
                let parent = &mut parent[..outside.lanes(node).len()];
                lanes::add(parent, 1.0, outside.lanes(node));
                lanes::add_products(of_symbols.lanes_mut(symbol), parent, inside.lanes(node));
                if let Some(twins) = &mut twins {
                    for twins in &mut twins[symbol as usize] {
                        twins.observe(self.priors.get(symbol), inside.get(node), outside.get(node));
                    }
                }
                match step {
                    Step::Word(_) => {
                        token -= 1;
                        let classes = self.tokens.lanes_mut(token);
                        lanes::scale(classes, 0.0);
                        lanes::add_products(classes, parent, inside.lanes(node));
                    }
                    Step::Rule(rule, children) => {
                        let weights = &weights[rule as usize];
                        end -= weights.contracted_lanes();
                        lanes::scale(parent, scales[index]);
                        weights.outside(
                            (parent, &contracted[end..]),
                            (children, least),
                            (&inside, &mut outside),
                            (&mut scratch, Some(&mut self.counts[rule as usize])),
                        );
                    }
                }
            }
        }

        // The weight is the same in every use of a rule, so it comes in once, here.
        for (counts, weights) in self.counts.iter_mut().zip(&weights) {
            counts.multiply(weights);
        }
        for symbol in 0..of_symbols.len() as u32 {
            of_symbols.get_mut(symbol).iter_mut().for_each(|count| *count += LEAST_CLASS_COUNT);
            let scale = lanes::sum(of_symbols.lanes(symbol)).recip();
            lanes::scale(of_symbols.lanes_mut(symbol), scale);
        }
        self.priors = of_symbols;
        self.count_words();
    }

    /// Brings the words' classes up to date with their tokens'.
    #[inline(always)]
    pub(super) fn count_words(&mut self) {
        let vocabulary = &self.corpus.vocabulary;
        let entries = vocabulary.entries.iter();
        let mut shares = Rows::zeros(entries.map(|entry| self.priors.get(entry.symbol).len()));
        for (entry, token) in self.corpus.tokens().zip(0..) {
            let share = vocabulary.entries[entry as usize].tokens.recip();
            lanes::add(shares.lanes_mut(entry), share, self.tokens.lanes(token));
        }
        self.words = WordClasses::new(vocabulary, shares, &self.priors);
    }
}

impl Corpus {
    /// The entry of each token.
    pub(super) fn tokens(&self) -> impl Iterator<Item = u32> {
        self.trees.iter().flatten().filter_map(|step| match *step {
            Step::Word(entry) => Some(entry),
            Step::Rule(..) => None,
        })
    }
}
