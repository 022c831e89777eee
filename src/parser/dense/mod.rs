//! The best trees without a forest: Viterbi CYK on vectors of scores.
//!
//! The chart is filled a column at a time, where column `j` holds what ends at `j`. An item's row
//! in a column has an `f32` for each start. For a split `k`, a production's *near* child, from `k`
//! to `j`, is a single score, and its *far* child is a whole row of column `k`: so one vector
//! operation serves 16 starts. Sets of productions, as bits, pick those whose children both exist
//! and whose parent the next word can follow. Nothing that could win is pruned.
//!
//! Backpointers are recovered afterwards, along the trees asked for alone.

mod kernel;
mod scores;
mod tables;
#[cfg(test)]
mod tests;
mod unfold;

use std::cell::Cell;

pub(super) use kernel::Backend;
use kernel::{Buffers, Kernel, Seed};
use scores::Scores;
pub(super) use tables::Tables;
use unfold::Unfolding;

use super::Refusal;
use super::compile::Compiled;
use crate::forest::{Context, Ranking};
use crate::tokenize::Sentence;
use crate::tree::Tree;

/// A thread keeps a chart of up to so many bytes for its next sentence.
const MOST_BYTES_KEPT: usize = 64 << 20;
/// So many columns tell how large the rest will be.
const TYPICAL_AFTER: usize = 64;
/// How many trees past the last one wanted are scored again, where `f32` cannot tell them apart.
const MOST_NEAR_TIES: usize = 32;
/// Below this, an `f32` could round away what a cycle loses. A tree of weight 0 lies there too.
const LOWEST_SCORE: f64 = -1e5;

thread_local! {
    static BUFFERS: Cell<Buffers> = Cell::default();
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
    let buffers = fill(compiled, tables, backend, sentence, &context, max_memory)?;
    let trees = rank(
        Unfolding::new(compiled, tables, sentence, &context, &buffers.scores, count),
        &context,
        count,
        compiled.grammar.is_weighted(),
    );
    if buffers.scores.bytes() <= MOST_BYTES_KEPT {
        BUFFERS.set(buffers);
    }
    Ok(trees)
}

fn fill(
    compiled: &Compiled,
    tables: &Tables,
    backend: Backend,
    sentence: &Sentence,
    context: &Context,
    limit: usize,
) -> Result<Buffers, Refusal> {
    let length = sentence.tokens().len();
    let mut seeds = Vec::new();
    for found in &sentence.matches {
        let (start, end) = tables.oriented(found.start, found.end, length as u32);
        let score = |rule: u32| context.score(rule, compiled.grammar.is_weighted()) as f32;
        let categories =
            sentence.entries(found).iter().map(|entry| (entry.category.0, score(entry.rule)));
        let items = categories.chain(compiled.word_item(found.word).map(|item| (item, 0.0)));
        seeds.extend(items.map(|(item, score)| Seed {
            item,
            start: start as usize,
            end: end as usize,
            score,
        }));
    }

    // The column in hand and the table of rows have a place for every item at every position.
    let fixed = 2 * size_of::<f32>() * compiled.kinds.len() * length;
    let room =
        limit.min(Scores::MOST_BYTES).checked_sub(fixed).ok_or(Refusal::ChartTooLarge { limit })?;
    let mut kernel = Kernel::new(compiled, tables, seeds, length, BUFFERS.take());
    let area = |columns: usize| (columns * (columns + scores::LANES)) as f64;
    for end in 1..=length {
        backend.fill_column(&mut kernel, end);
        // Columns are alike but for their width, so a chart that will not fit is known early.
        let used = size_of_val(&kernel.buffers.scores.vectors[..]) as f64;
        if used * if end < TYPICAL_AFTER { 1.0 } else { area(length) / area(end) } > room as f64 {
            return Err(Refusal::ChartTooLarge { limit });
        }
    }
    Ok(kernel.buffers)
}

fn rank(
    unfolding: Unfolding<'_>,
    context: &Context,
    count: usize,
    is_weighted: bool,
) -> Option<Vec<Tree>> {
    let (top, rounding) = (f64::from(unfolding.top_score()), unfolding.rounding());
    let mut ranking = Ranking::new(unfolding);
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
            return None;
        }
        trees.extend(ranking.next(context, is_weighted));
    }
    // Each tree's probability was summed again in f64.
    trees
        .sort_by(|a: &Tree, b| b.log_prob().unwrap_or(0.0).total_cmp(&a.log_prob().unwrap_or(0.0)));
    trees.truncate(count);
    Some(trees)
}
