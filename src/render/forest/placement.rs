//! Where a forest's nodes go: centred over their words, in the lowest free row above their children.

use std::collections::BTreeMap;
use std::ops::Range;

use super::excerpt::{Excerpt, Shape, Vertex};
use crate::render::canvas::{FONT_SIZE, SMALL_FONT_SIZE};
use crate::render::glyphs::width;

pub(super) const SPAN_FONT_SIZE: i64 = 10;
/// Between the dots of a node's analyses, and from its baseline down to them.
pub(super) const DOT_SPACING: i64 = 16;
pub(super) const DOT_DROP: i64 = 20;
/// How far a label reaches above and below its baseline.
pub(super) const ASCENT: i64 = 17;
pub(super) const DESCENT: i64 = 7;
const ROW: i64 = 50;
const GAP: i64 = 16;
const MOST_SIDE_BY_SIDE: usize = 8;
/// A branch that crosses more rows is drawn straight, to keep the cost linear.
const MOST_ROUTED_ROWS: usize = 40;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot {
    pub(super) x: i64,
    pub(super) width: i64,
    /// The words are in row 0.
    pub(super) row: usize,
}

#[derive(Debug, Default)]
struct Row {
    /// The right edge of each label, by its left edge.
    labels: BTreeMap<i64, i64>,
    has_dots: bool,
    baseline: i64,
}

impl Row {
    fn meets(&self, left: i64, right: i64) -> bool {
        self.labels.range(..right).next_back().is_some_and(|(_, &edge)| edge > left)
    }
}

#[derive(Debug)]
pub(super) struct Placement {
    pub(super) spots: Vec<Spot>,
    /// The x of each position between tokens.
    pub(super) posts: Vec<i64>,
    rows: Vec<Row>,
}

pub(super) fn span_text(vertex: &Vertex) -> String {
    format!("{}–{}", vertex.span.start, vertex.span.end)
}

/// How many dots stand under a vertex, with one for those left out.
pub(super) fn dots(vertex: &Vertex) -> i64 {
    if vertex.is_ambiguous() {
        vertex.analyses.len() as i64 + i64::from(vertex.has_more)
    } else {
        0
    }
}

pub(super) fn label_width(vertex: &Vertex) -> i64 {
    let span = width(&span_text(vertex), SPAN_FONT_SIZE) + 12;
    match vertex.shape {
        Shape::Constituent => width(&vertex.label, FONT_SIZE) + span,
        Shape::Partial => width(&vertex.label, SMALL_FONT_SIZE) + span,
        _ => width(&vertex.label, FONT_SIZE),
    }
}

fn children(vertex: &Vertex) -> impl Iterator<Item = usize> {
    vertex.analyses.iter().flat_map(|analysis| analysis.children.iter().copied())
}

/// Each vertex's longest path down to a leaf, not counting the edges that close a cycle.
fn heights(excerpt: &Excerpt) -> Vec<usize> {
    let mut heights = vec![0; excerpt.vertices.len()];
    let mut is_seen = vec![false; excerpt.vertices.len()];
    let mut pending: Vec<(usize, bool)> = excerpt.roots.iter().map(|&root| (root, false)).collect();
    while let Some((index, is_done)) = pending.pop() {
        let vertex = &excerpt.vertices[index];
        if is_done {
            heights[index] = children(vertex).map(|child| heights[child] + 1).max().unwrap_or(0);
        } else if !std::mem::replace(&mut is_seen[index], true) {
            pending.push((index, true));
            pending.extend(children(vertex).map(|child| (child, false)));
        }
    }
    heights
}

/// The vertices that stand side by side, such as a word's categories: those of one span and one
/// height. Children come before parents, except round a cycle.
fn rivals(excerpt: &Excerpt) -> Vec<Vec<usize>> {
    let heights = heights(excerpt);
    let key = |&index: &usize| {
        let span = &excerpt.vertices[index].span;
        (span.len(), heights[index], span.start)
    };
    let mut order: Vec<usize> = (0..heights.len()).collect();
    order.sort_by_key(key);
    let alike = order.chunk_by(|a, b| key(a) == key(b));
    alike.flat_map(|alike| alike.chunks(MOST_SIDE_BY_SIDE)).map(<[usize]>::to_vec).collect()
}

impl Placement {
    pub(super) fn new(excerpt: &Excerpt, tokens: usize) -> Self {
        let widths = excerpt
            .vertices
            .iter()
            .map(|vertex| label_width(vertex).max(dots(vertex) * DOT_SPACING));
        let widths: Vec<i64> = widths.collect();
        let groups = rivals(excerpt);
        let span = |group: &[usize]| &excerpt.vertices[group[0]].span;
        let width = |group: &[usize]| group.iter().map(|&index| widths[index]).sum::<i64>();
        // Even columns are positions between tokens, and odd ones tokens.
        let mut columns = vec![0; 2 * tokens + 1];
        for group in groups.iter().filter(|group| span(group).len() <= 1) {
            let column = &mut columns[span(group).start + span(group).end];
            *column = (width(group) + GAP + 2).max(*column);
        }
        let mut edge = 0;
        for column in &mut columns {
            (*column, edge) = (edge + *column / 2, edge + *column);
        }
        let left = |group: &[usize]| {
            let (start, end) = (2 * span(group).start, 2 * span(group).end);
            let centre = if start == end {
                columns[start]
            } else {
                (columns[start + 1] + columns[end - 1]) / 2
            };
            centre - width(group) / 2
        };
        let overhang = groups.iter().map(|group| -left(group)).fold(4, i64::max);
        let mut placement = Self {
            spots: widths.iter().map(|&width| Spot { width, ..Spot::default() }).collect(),
            posts: columns.iter().step_by(2).map(|x| x + overhang).collect(),
            rows: vec![Row::default()],
        };
        for group in &groups {
            let left = left(group) + overhang;
            placement.stack(excerpt, group, left..left + width(group));
        }
        let mut baseline = ASCENT;
        for row in placement.rows.iter_mut().rev() {
            row.baseline = baseline;
            baseline += ROW + if row.has_dots { DOT_DROP } else { 0 };
        }
        placement
    }

    fn stack(&mut self, excerpt: &Excerpt, group: &[usize], room: Range<i64>) {
        let below = group.iter().flat_map(|&index| children(&excerpt.vertices[index]));
        let mut row = below.map(|child| self.spots[child].row + 1).max().unwrap_or(0);
        while row > 0
            && self.rows.get(row).is_some_and(|row| row.meets(room.start - GAP, room.end + GAP))
        {
            row += 1;
        }
        if row == self.rows.len() {
            self.rows.push(Row::default());
        }
        self.rows[row].labels.insert(room.start, room.end);
        let mut left = room.start;
        for &index in group {
            let spot = &mut self.spots[index];
            (spot.x, spot.row) = (left + spot.width / 2, row);
            left += spot.width;
            self.rows[row].has_dots |= excerpt.vertices[index].is_ambiguous();
        }
    }

    pub(super) fn baseline(&self, row: usize) -> i64 {
        self.rows[row].baseline
    }

    /// How far sideways to move the control point of a branch from one row down to another, so
    /// that it passes through the fewest labels.
    pub(super) fn bend(&self, from: (i64, i64), to: (i64, i64), rows_between: Range<usize>) -> i64 {
        if rows_between.len() > MOST_ROUTED_ROWS {
            return 0;
        }
        let x_at = |y: i64, bend: i64| {
            let along = (y - from.1) as f64 / (to.1 - from.1) as f64;
            from.0
                + (along * (to.0 - from.0) as f64 + 2.0 * along * (1.0 - along) * bend as f64)
                    as i64
        };
        let hits = |bend: i64| {
            let is_hit = |row: &&Row| {
                let depth = if row.has_dots { DOT_DROP } else { DESCENT };
                let (upper, lower) =
                    (x_at(row.baseline - ASCENT, bend), x_at(row.baseline + depth, bend));
                row.meets(upper.min(lower) - 2, upper.max(lower) + 2)
            };
            self.rows[rows_between.clone()].iter().filter(is_hit).count()
        };
        if hits(0) == 0 {
            return 0;
        }
        let outwards = if to.0 < from.0 { -1 } else { 1 };
        let bends = (0..=20).flat_map(|step| [step * 16 * outwards, -step * 16 * outwards]);
        // A bend to the left must stay inside the picture.
        bends
            .filter(|bend| (from.0 + to.0) / 2 + bend >= -GAP)
            .min_by_key(|&bend| hits(bend))
            .unwrap_or(0)
    }
}
