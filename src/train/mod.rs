//! Estimating a grammar's weights from a corpus, by the inside-outside algorithm (Baker 1979).
//!
//! A round first finds how often each rule is *expected* in the corpus's trees, under the present
//! weights. Each rule's new weight is then its share of the count of its left side. No round lowers
//! the likelihood of the corpus (Dempster, Laird and Rubin 1977).
//!
//! ```
//! use chartwood::Grammar;
//! use chartwood::train::{Example, TrainOptions, Training};
//!
//! let grammar: Grammar = "S -> 'a' S | 'a'".parse()?;
//! let corpus = ["a", "a a a"].map(Example::sentence);
//! let mut training = Training::new(&grammar, corpus, &TrainOptions::default())?;
//! let before = training.next_round(|_, _| ())?;
//! let after = training.next_round(|_, _| ())?;
//! assert!(after.log_likelihood >= before.log_likelihood);
//! assert_eq!(training.counts().map(|(_, count)| count.round()).collect::<Vec<_>>(), [2.0, 2.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod brackets;
mod error;
mod estimate;
mod example;
mod file;
mod given;

use std::num::NonZeroUsize;

use rayon::prelude::*;

pub use error::{Omission, TrainError};
pub use example::Example;

use crate::grammar::{Grammar, Rule};
use crate::parser::{Expectation, Parser, ParserOptions, TreeMatcher};
use crate::sorting::Order;
use crate::watch::{self, Scopes};
use estimate::Estimator;
use example::{Evidence, Labels};

/// How many examples' counts are held at once for each thread, to be added in the corpus's order.
const EXAMPLES_PER_THREAD: usize = 32;

/// How a grammar is trained. By default its weights are neither smoothed nor perturbed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TrainOptions {
    /// What is added to each rule's expected count, so that no rule's weight becomes 0.
    pub smoothing: f64,
    /// A seed for starting from random weights, in place of the grammar's. A weight of 0 stays.
    pub random_start: Option<u64>,
    /// How many threads work: by default, one for each core. The result does not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// How sentences are read, and how much one may cost.
    pub parser: ParserOptions,
}

/// How well the weights fit the corpus after some rounds.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Round {
    /// How often the weights have been estimated anew: 0 for those at the start.
    pub round: usize,
    /// The natural logarithm of the probability of all examples that are not left out.
    pub log_likelihood: f64,
    /// With smoothing, what it adds to that: the smoothing times the sum of the weights' logarithms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_prior: Option<f64>,
    /// How many examples count.
    pub examples: usize,
    /// How many tokens they have.
    pub tokens: usize,
}

impl Round {
    /// What training raises: the log likelihood and, with smoothing, the log prior.
    pub fn objective(&self) -> f64 {
        self.log_likelihood + self.log_prior.unwrap_or(0.0)
    }
}

/// A grammar in training.
#[derive(Debug)]
pub struct Training {
    parser: Parser,
    estimator: Estimator,
    smoothing: f64,
    threads: rayon::ThreadPool,
    /// Each with its position among the examples.
    corpus: Vec<(usize, Evidence)>,
    left_out: Vec<(usize, Omission)>,
    /// By rule, under the parser's weights.
    counts: Vec<f64>,
    latest: Option<Round>,
}

impl Training {
    /// Prepares to train any context-free grammar, with or without weights.
    ///
    /// Training starts from probabilities. So a left side whose weights sum to more than 1 is
    /// scaled down, and the rules of a grammar without weights start as equally likely.
    pub fn new(
        grammar: &Grammar,
        examples: impl IntoIterator<Item = Example>,
        options: &TrainOptions,
    ) -> Result<Self, TrainError> {
        if !(0.0..=estimate::MOST_SMOOTHING).contains(&options.smoothing) {
            return Err(TrainError::BadSmoothing);
        }
        if grammar.has_features() {
            return Err(TrainError::Features);
        }
        if grammar.latent().is_some() {
            return Err(TrainError::Latent);
        }
        file::check(grammar)?;
        let estimator = Estimator::new(grammar);
        let grammar = estimator.start(grammar, options.random_start);
        let parser = Parser::with_options(&grammar, &options.parser)?;
        let (labels, mut corpus, mut left_out) = (Labels::new(&grammar), Vec::new(), Vec::new());
        for (position, example) in examples.into_iter().enumerate() {
            watch::checkpoint();
            match example.read(&parser, &labels) {
                Ok(evidence) => corpus.push((position, evidence)),
                Err(omission) => left_out.push((position, omission)),
            }
        }
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(options.threads.map_or(0, usize::from));
        let threads = threads.build().map_err(|error| TrainError::NoThreads(error.to_string()))?;
        let (smoothing, counts) = (options.smoothing, vec![0.0; grammar.rules().len()]);
        Ok(Self { parser, estimator, smoothing, threads, corpus, left_out, counts, latest: None })
    }

    /// Estimates the weights from the latest counts, and then counts anew. The first call only
    /// counts, and settles which examples are [left out](Self::left_out).
    ///
    /// `progress` is told how many examples are done, and how many there are.
    pub fn next_round(
        &mut self,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Round, TrainError> {
        let smoothing = self.smoothing;
        if self.latest.is_some() {
            let estimated = self.estimator.estimate(self.grammar(), &self.counts, smoothing);
            self.parser.take_weights(&estimated);
        }
        let grammar = self.parser.grammar();
        let log_weights = grammar.written_rules().map(|rule| rule.weight().ln());
        let mut round = Round {
            round: self.latest.map_or(0, |latest| latest.round + 1),
            log_likelihood: 0.0,
            log_prior: (smoothing > 0.0).then(|| smoothing * log_weights.sum::<f64>()),
            examples: 0,
            tokens: 0,
        };
        let (mut counts, mut omitted) = (vec![0.0; self.counts.len()], Vec::new());
        let (matcher, scopes) = (TreeMatcher::new(&self.parser), Scopes::current());
        let expect =
            |(_, evidence): &(usize, Evidence)| scopes.enter(|| self.expect(evidence, &matcher));
        for batch in self.corpus.chunks(EXAMPLES_PER_THREAD * self.threads.current_num_threads()) {
            let outcomes: Vec<_> =
                self.threads.install(|| batch.par_iter().with_max_len(1).map(expect).collect());
            for (&(position, ref evidence), outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok(expectation) => {
                        for (rule, count) in expectation.counts {
                            counts.get_mut(rule as usize).into_iter().for_each(|sum| *sum += count);
                        }
                        round.log_likelihood += expectation.log_total;
                        round.examples += 1;
                        round.tokens += evidence.sentence.tokens().len();
                    }
                    Err(omission) if round.round == 0 => omitted.push((position, omission)),
                    Err(cause) => {
                        return Err(TrainError::Lost { position, round: round.round, cause });
                    }
                }
            }
            progress(round.examples + omitted.len(), self.corpus.len());
        }
        self.counts = estimate::shared_out(grammar, counts);
        self.corpus
            .retain(|example| omitted.binary_search_by_key(&example.0, |one| one.0).is_err());
        self.left_out.extend(omitted);
        self.left_out.order_by_key(|&(position, _)| position);
        if self.corpus.is_empty() {
            return Err(TrainError::NothingToLearn);
        }
        Ok(*self.latest.insert(round))
    }

    fn expect(
        &self,
        evidence: &Evidence,
        matcher: &TreeMatcher<'_>,
    ) -> Result<Expectation, Omission> {
        self.parser.limited(|| evidence.expectation(&self.parser, matcher))?
    }

    /// The grammar with the weights of the latest round.
    pub fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    /// That grammar as the text of a file. An induced one keeps its labels and its unknown words.
    pub fn grammar_file(&self) -> impl std::fmt::Display {
        file::GrammarFile(self.grammar())
    }

    /// Each rule, and how often it is expected in the corpus under the weights of the latest round.
    pub fn counts(&self) -> impl Iterator<Item = (Rule<'_>, f64)> {
        self.grammar().written_rules().zip(self.counts.iter().copied())
    }

    /// The examples that cannot be learnt from, each with its position, counted from 0.
    pub fn left_out(&self) -> &[(usize, Omission)] {
        &self.left_out
    }
}
