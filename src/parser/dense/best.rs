//! The best trees, from a chart of Viterbi scores.

use std::cell::Cell;

use super::chart::Chart;
use super::inside::{self, Purpose};
use super::semiring::{MaxPlus, Semiring};
use super::task::Task;
use super::unfold::Unfolding;
use super::weights::Scores;
use super::{MOST_BYTES_KEPT, Stop};
use crate::forest::{Alternatives, Backpointer, Choice, Node, NodeId, ROOT, Ranking};
use crate::tree::Tree;

/// How many trees past the last one wanted are scored again, where `f32` cannot tell them apart.
const MOST_NEAR_TIES: usize = 32;
/// Below this, an `f32` could round away what a cycle loses. A tree of weight 0 lies there too.
const LOWEST_SCORE: f64 = -1e5;

thread_local! {
    static SPARE: Cell<Chart<MaxPlus>> = Cell::default();
}

/// A sentence's chart of best scores.
pub(super) struct Viterbi<'t> {
    task: &'t Task<'t>,
    scores: &'t Scores,
    chart: Chart<MaxPlus>,
}

impl Drop for Viterbi<'_> {
    fn drop(&mut self) {
        if self.chart.bytes() <= MOST_BYTES_KEPT {
            SPARE.set(std::mem::take(&mut self.chart));
        }
    }
}

impl<'t> Viterbi<'t> {
    pub(super) fn new(task: &'t Task<'t>) -> Result<Self, Stop> {
        let scores = task.dense.scores(task.compiled).ok_or(Stop::Inexact)?;
        let chart = inside::fill(task, &scores.weights, Purpose::Inside, SPARE.take())?;
        Ok(Self { task, scores, chart })
    }

    /// Whether there is a tree, even one of weight 0.
    pub(super) fn has_tree(&self) -> bool {
        self.task.total(&self.chart) > MaxPlus::ZERO
    }

    /// The `count` best derivations as trees, in order.
    pub(super) fn trees(&self, count: usize) -> Result<Vec<Tree>, Stop> {
        let ranked = self.rank(&mut Unfolding::new(self.task), count)?;
        Ok(ranked.into_iter().map(|(_, tree)| tree).collect())
    }

    /// The nodes and analyses of the first of [`Self::trees`].
    pub(super) fn derivation(
        &self,
        unfolding: &mut Unfolding<'t>,
    ) -> Result<Vec<(NodeId, Backpointer)>, Stop> {
        let position = self.rank(unfolding, 1)?.first().map_or(0, |best| best.0);
        let mut ranking = Ranking::new(Choices { viterbi: self, unfolding, count: 1 });
        Ok(std::iter::from_fn(|| ranking.next_derivation()).nth(position).unwrap_or_default())
    }

    /// The best trees by their `f64` scores, each with its position by `f32` scores.
    fn rank(
        &self,
        unfolding: &mut Unfolding<'t>,
        count: usize,
    ) -> Result<Vec<(usize, Tree)>, Stop> {
        let is_weighted = self.task.compiled.grammar.is_weighted();
        let (top, rounding) = (f64::from(self.task.total(&self.chart)), self.rounding());
        let mut ranking = Ranking::new(Choices { viterbi: self, unfolding, count });
        let (mut trees, mut last_loss) = (Vec::new(), 0.0);
        while let Some(loss) = ranking.next_loss() {
            if trees.len() < count {
                last_loss = loss;
            } else if !is_weighted
                || loss > last_loss + rounding
                || trees.len() - count == MOST_NEAR_TIES
            {
                break;
            }
            if top - loss < LOWEST_SCORE {
                return Err(Stop::Inexact);
            }
            let position = trees.len();
            trees
                .extend(ranking.next(&self.task.context, is_weighted).map(|tree| (position, tree)));
        }
        let score = |(_, tree): &(usize, Tree)| tree.log_prob().unwrap_or(0.0);
        trees.sort_by(|a, b| score(b).total_cmp(&score(a)));
        trees.truncate(count);
        Ok(trees)
    }

    /// How far two trees' scores may be off against each other. A sum is rounded once for each
    /// node above it, but only the top few are as large as the whole.
    fn rounding(&self) -> f64 {
        let unit = (1.0 + self.task.total(&self.chart).abs()) * f32::EPSILON;
        f64::from(unit) * f64::from(4 + self.task.length / 4)
    }
}

/// The chart as a [`Ranking`] asks for it.
struct Choices<'c, 't> {
    viterbi: &'c Viterbi<'t>,
    unfolding: &'c mut Unfolding<'t>,
    /// How many trees are wanted. No node can need more analyses than that, but for near ties.
    count: usize,
}

impl Choices<'_, '_> {
    fn of_empty(&mut self, id: NodeId, position: u32) -> Vec<Choice> {
        let (Viterbi { task, scores, .. }, nodes) = (self.viterbi, &mut self.unfolding.nodes);
        let item = nodes.items[id];
        let best = scores.empties[item as usize];
        let choices = task.compiled.empties_by_parent.get(item).iter().map(|production| {
            let children = production.children().map(|child| scores.empties[child as usize].value);
            let score = task.log_value::<MaxPlus>(production.rule) + children.sum::<f64>();
            Choice::new(best.value, score, nodes.empty_analysis(production, position))
        });
        Choice::ranked(choices.collect(), best.term.unwrap_or(0))
    }
}

impl Alternatives for Choices<'_, '_> {
    fn node(&self, id: NodeId) -> Node {
        self.unfolding.nodes.forest.node(id)
    }

    fn choices(&mut self, id: NodeId) -> Vec<Choice> {
        let Viterbi { task, scores, chart } = self.viterbi;
        let rounding = self.viterbi.rounding() as f32;
        let floor = match self.unfolding.place(id) {
            None if id != ROOT => return self.of_empty(id, self.node(id).start),
            Some(place) if self.count == 1 => (task.inside(chart, place) - rounding).next_down(),
            _ => MaxPlus::ZERO,
        };
        let mut found =
            self.unfolding.candidates((chart, &scores.weights), |_| u16::MAX, id, floor);
        if found.len() > self.count {
            let mut scores: Vec<f32> = found.iter().map(|&(score, _)| score).collect();
            let last_wanted =
                *scores.select_nth_unstable_by(self.count - 1, |a, b| b.total_cmp(a)).1;
            found.retain(|&(score, _)| score >= last_wanted - rounding);
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.truncate(self.count.saturating_add(MOST_NEAR_TIES));
        let best = found.first().map_or(0.0, |&(score, _)| score.into());
        let choice = |(score, candidate): (f32, _)| {
            Choice::new(best, score.into(), self.unfolding.analysis(id, candidate))
        };
        found.into_iter().map(choice).collect()
    }
}
