//! The best trees without a forest: Viterbi CYK on vectors of scores.
//!
//! An item has a row of `f32` for each span length, with the start position as the vector lane. A
//! [`Plan`] drops the productions that this sentence cannot use and lays out the rest, so that the
//! kernel runs through flat lists without a test on any score. Nothing that could win is pruned.
//! Backpointers are recovered afterwards, along the trees asked for alone.

mod extents;
mod kernel;
mod plan;
mod tables;
#[cfg(test)]
mod tests;
mod unfold;

use std::cell::Cell;

pub(super) use kernel::Backend;
use plan::Plan;
pub(super) use tables::Tables;
use unfold::Unfolding;

use super::Refusal;
use super::compile::Compiled;
use crate::forest::{Context, Ranking};
use crate::tokenize::Sentence;
use crate::tree::Tree;

/// A thread keeps a chart of up to so many scores for its next sentence.
const MOST_SCORES_KEPT: usize = 16 << 20;
/// How many trees past the last one wanted are scored again, where `f32` cannot tell them apart.
const MOST_NEAR_TIES: usize = 32;
/// Below this, an `f32` could round away what a cycle loses. A tree of weight 0 lies there too.
const LOWEST_SCORE: f64 = -1e5;

thread_local! {
    static SCORES: Cell<Vec<f32>> = const { Cell::new(Vec::new()) };
}

/// The best trees in order, or `None` where only a forest gives them exactly.
pub(super) fn best(
    compiled: &Compiled,
    tables: &Tables,
    backend: Backend,
    sentence: &Sentence,
    count: usize,
    max_memory: usize,
) -> Result<Option<Vec<Tree>>, Refusal> {
    let context = Context::new(&compiled.grammar, &compiled.log_weights, sentence);
    let is_weighted = compiled.grammar.is_weighted();
    let plan = Plan::new(compiled, tables, sentence, &context);
    if plan.size > (max_memory / size_of::<f32>()).min(u32::MAX as usize) {
        return Err(Refusal::ChartTooLarge { limit: max_memory });
    }
    let mut scores = SCORES.take();
    if scores.len() < plan.size {
        scores.resize(plan.size, 0.0);
    }
    backend.fill(&plan, &mut scores);

    let unfolding = Unfolding::new(compiled, tables, sentence, &context, &plan, &scores, count);
    let (top, rounding) = (unfolding.top_score(), unfolding.rounding());
    let mut trees = Vec::new();
    let mut is_reliable = true;
    let mut ranking = Ranking::new(unfolding);
    let mut last_loss = 0.0;
    while let Some(loss) = ranking.next_loss() {
        is_reliable = f64::from(top) - loss > LOWEST_SCORE;
        if !is_reliable {
            break;
        }

        if trees.len() < count {
            last_loss = loss;
        } else if !is_weighted
            || loss > last_loss + rounding
            || trees.len() - count == MOST_NEAR_TIES
        {
            break;
        }
        trees.extend(ranking.next(&context, is_weighted));
    }
    if scores.len() <= MOST_SCORES_KEPT {
        SCORES.set(scores);
    }
    // Each tree's probability was summed again in f64.
    trees.sort_by(|a, b| b.log_prob().unwrap_or(0.0).total_cmp(&a.log_prob().unwrap_or(0.0)));
    trees.truncate(count);
    Ok(is_reliable.then_some(trees))
}
