//! A forest's picture from left to right: a column for each token, and one for what is empty at
//! each position between them.

use std::ops::Range;

/// A short sentence is spread over this many pixels, as far as [`WIDEST_SPREAD`] for each token.
const SPREAD: i64 = 900;
const WIDEST_SPREAD: i64 = 84;

/// The widths: even columns are positions between tokens, and odd ones tokens.
pub(super) struct Columns(Vec<i64>);

/// Where each column begins, and where the last ends.
pub(super) struct Edges(Vec<i64>);

fn columns_of(span: &Range<usize>) -> Range<usize> {
    let (start, end) = (2 * span.start, 2 * span.end);
    if start == end { start..start + 1 } else { start + 1..end }
}

impl Columns {
    pub(super) fn new(tokens: usize) -> Self {
        let least = (SPREAD / tokens.max(1) as i64).min(WIDEST_SPREAD);
        Self((0..=2 * tokens).map(|column| if column % 2 == 1 { least } else { 0 }).collect())
    }

    /// Makes a span at least so wide.
    pub(super) fn widen(&mut self, span: &Range<usize>, needed: i64) {
        let columns = &mut self.0[columns_of(span)];
        let lack = (needed - columns.iter().sum::<i64>()).max(0) as usize;
        let share = lack.div_ceil(span.len().max(1)) as i64;
        columns.iter_mut().step_by(2).for_each(|column| *column += share);
    }

    pub(super) fn edges(self) -> Edges {
        let mut edges = vec![0];
        self.0.iter().for_each(|width| edges.push(edges[edges.len() - 1] + width));
        Edges(edges)
    }
}

impl Edges {
    pub(super) fn room(&self, span: &Range<usize>) -> Range<i64> {
        self.0[columns_of(span).start]..self.0[columns_of(span).end]
    }

    pub(super) fn middle(&self, span: &Range<usize>) -> i64 {
        (self.room(span).start + self.room(span).end) / 2
    }
}
