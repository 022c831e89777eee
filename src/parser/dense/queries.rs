//! Questions that need no whole forest. Each is put to the forest where the chart is sparse, to the
//! dense chart where it is crowded, and to the forest again where the dense chart is not exact.

use std::sync::Arc;

use super::Stop;
use super::best::Viterbi;
use super::inside::Purpose;
use super::semiring::Backend;
use super::sums::Sums;
use super::task::Task;
use crate::equations::LOG_ZERO;
use crate::forest::{Constraint, Forest, ForestBuilder, ROOT, Seen, Threshold};
use crate::grammar::Grammar;
use crate::parser::{Extent, Parser, Refusal, bits};
use crate::tokenize::Sentence;
use crate::tree::Tree;

/// What a sentence adds to a round of training.
#[derive(Debug)]
pub(crate) struct Expectation {
    /// The logarithm of the summed weight of its trees. The counts are empty unless it is finite.
    pub(crate) log_total: f64,
    /// Indices of rules, each with a part of its expected count. Some are past the grammar's rules.
    pub(crate) counts: Vec<(u32, f64)>,
}

impl Expectation {
    pub(crate) fn of(forest: &Forest) -> Self {
        let mut counts = Vec::new();
        if let Some(marginals) = forest.marginals() {
            for id in forest.ids() {
                let analyses = forest.analyses(id).iter();
                counts.extend(analyses.map(|one| (one.rule, marginals.of_analysis(id, one))));
            }
        }
        counts.sort_by_key(|&(rule, _)| rule);
        counts.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        Self { log_total: forest.log_sums()[ROOT], counts }
    }
}

/// These take constraints that [`Forest::constrained`] has let pass on the sentence's empty forest.
impl Parser {
    /// The `count` best trees that meet the constraints, in order.
    pub(crate) fn best_within(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        count: usize,
    ) -> Result<Vec<Tree>, Refusal> {
        let on_forest = |forest: Forest| forest.best_first().take(count).collect();
        self.ask(sentence, constraints, on_forest, |task| best_trees(task, count))
    }

    /// The logarithm of the summed weight of the trees that meet the constraints: infinity where
    /// that sum diverges, and `None` where there is no such tree.
    pub(crate) fn total_within(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
    ) -> Result<Option<f64>, Refusal> {
        let on_forest = |forest: Forest| (!forest.is_empty()).then(|| forest.log_sums()[ROOT]);
        self.ask(sentence, constraints, on_forest, total)
    }

    /// As [`Forest::pruned`] of the constrained forest, which under a treebank grammar is not built.
    pub(crate) fn pruned(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        threshold: f64,
    ) -> Result<Forest, Refusal> {
        let on_forest = |forest: Forest| forest.pruned(threshold);
        self.ask(sentence, constraints, on_forest, |task| pruned(task, threshold))
    }

    /// As [`Self::pruned`], by the rules' own weights, whatever latent classes refine them.
    pub(in crate::parser) fn pruned_by_rules(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        threshold: f64,
    ) -> Result<Forest, Refusal> {
        let on_forest = |forest: Forest| forest.pruned(threshold);
        self.ask_rules(sentence, constraints, on_forest, |task| pruned(task, threshold))
    }

    /// The expected counts of the rules, among the trees that meet the constraints.
    pub(crate) fn expectation(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
    ) -> Result<Expectation, Refusal> {
        self.ask(sentence, constraints, |forest| Expectation::of(&forest), expectation)
    }

    /// Takes the weights of a grammar that is otherwise this parser's own, without compiling it.
    /// None of its cycles may gain weight. The weights of guessed words stay as they were.
    pub(crate) fn take_weights(&mut self, grammar: &Grammar) {
        let log_weights: Arc<[f64]> = grammar.rules().map(|rule| rule.weight().ln()).collect();
        (self.compiled.grammar, self.compiled.log_weights) = (grammar.clone(), log_weights);
        self.dense.forget_weights();
    }

    fn ask<T>(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        on_forest: impl FnOnce(Forest) -> T,
        on_chart: impl FnOnce(&Task<'_>) -> Result<T, Stop>,
    ) -> Result<T, Refusal> {
        match self.grammar().latent() {
            Some(model) => {
                self.limited(|| self.latent_forest(model, sentence, constraints).map(on_forest))?
            }
            None => self.ask_rules(sentence, constraints, on_forest, on_chart),
        }
    }

    fn ask_rules<T>(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        on_forest: impl FnOnce(Forest) -> T,
        on_chart: impl FnOnce(&Task<'_>) -> Result<T, Stop>,
    ) -> Result<T, Refusal> {
        let sentence = &*self.admit(sentence)?;
        self.limited(|| {
            // An induced grammar crowds every chart, and finding that out takes long.
            let is_induced = self.grammar().guesser().is_some();
            let forest = match (!is_induced).then(|| self.forest_unless_crowded(sentence)).flatten()
            {
                Some(forest) => forest,
                None => {
                    match self.on_dense_chart(sentence, constraints, Backend::detect(), on_chart) {
                        Ok(answer) => return Ok(answer),
                        Err(Stop::Refused(refusal)) => return Err(refusal),
                        Err(Stop::Inexact) if self.features.is_some() => self.forest(sentence)?,
                        Err(Stop::Inexact) => {
                            self.on_chart(sentence, bits::Purpose::Forest, |chart| {
                                chart.forest(Extent::Sentence, self.options.max_memory)
                            })??
                        }
                    }
                }
            };
            Ok(on_forest(match constraints {
                [] => forest,
                _ => forest.constrained(constraints).expect("the constraints were checked"),
            }))
        })?
    }

    pub(super) fn on_dense_chart<T>(
        &self,
        sentence: &Sentence,
        constraints: &[Constraint],
        backend: Backend,
        query: impl FnOnce(&Task<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let narrowed = self.dense.without(&self.compiled, constraints);
        let grammar = (&self.compiled, narrowed.as_deref().unwrap_or(&self.dense));
        let task = Task::new(grammar, sentence, constraints, backend, self.options.max_memory);
        query(&task.ok_or(Stop::Inexact)?)
    }
}

/// Where trees show labels in place of categories, several derivations can give one tree.
pub(super) fn best_trees(task: &Task<'_>, count: usize) -> Result<Vec<Tree>, Stop> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let viterbi = Viterbi::new(task)?;
    let mut derivations = count;
    loop {
        let mut trees = viterbi.trees(derivations)?;
        let are_all = trees.len() < derivations;
        if count > 1 && task.context.has_labels() {
            let mut seen = Seen::default();
            trees.retain(|tree| seen.is_new(tree));
        }
        if are_all || trees.len() >= count {
            trees.truncate(count);
            return Ok(trees);
        }
        derivations = derivations.saturating_mul(2);
    }
}

pub(super) fn total(task: &Task<'_>) -> Result<Option<f64>, Stop> {
    let log_total = Sums::new(task, Purpose::Inside)?.log_total;
    Ok((log_total > LOG_ZERO || Viterbi::new(task)?.has_tree()).then_some(log_total))
}

pub(super) fn pruned(task: &Task<'_>, threshold: f64) -> Result<Forest, Stop> {
    if !task.compiled.grammar.is_weighted() {
        return Err(Stop::Inexact);
    }
    let mut sums = Sums::new(task, Purpose::InsideAndOutside)?;
    if sums.log_total > LOG_ZERO {
        sums.pruned(Threshold(threshold))
    } else if Viterbi::new(task)?.has_tree() {
        Err(Stop::Inexact)
    } else {
        Ok(ForestBuilder::new(task.length as usize).finish(task.context.clone()))
    }
}

pub(super) fn expectation(task: &Task<'_>) -> Result<Expectation, Stop> {
    let mut sums = Sums::new(task, Purpose::InsideAndOutside)?;
    let counts = if sums.log_total > LOG_ZERO { sums.expected_counts()? } else { Vec::new() };
    Ok(Expectation { log_total: sums.log_total, counts })
}
