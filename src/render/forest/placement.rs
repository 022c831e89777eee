//! Where a forest's nodes go: each over its words, as low as it can stand above its children.
//!
//! Drawn as branches, the analyses of one constituent cross each other and all that they share. So
//! such a constituent is a *box* as wide as its words, with a row for each analysis, which is
//! divided among the children. From a part of a row, the child lies straight down.

use std::ops::Range;

use super::awaited::Awaited;
use super::columns::{Columns, Edges};
use super::excerpt::{Analysis, Excerpt, Shape, Vertex};
use crate::render::canvas::FONT_SIZE;
use crate::render::glyphs::width;
use crate::sorting::Order;
use crate::watch::checkpoint;

pub(super) const ROW_FONT_SIZE: i64 = 14;
/// How far a label reaches above and below its baseline.
pub(super) const ASCENT: i64 = 16;
pub(super) const DESCENT: i64 = 6;
/// From one row of a box to the next, and the room around a row's parts.
pub(super) const ROW: i64 = 25;
pub(super) const PADDING: i64 = 3;
/// The room for the branches under a label, and the room under a box.
pub(super) const BRANCH: i64 = 17;
const UNDER_BOX: i64 = 8;
const GAP: i64 = 14;
const MOST_SIDE_BY_SIDE: usize = 8;
/// A single crossing is better than a picture that is taller than this.
const WINDOW_HEIGHT: i64 = 620;
/// A larger picture is left as it is, to keep the cost down.
const MOST_UNTANGLED_VERTICES: usize = 250;

pub(super) type Point = (i64, i64);

/// A rectangle, with y growing downwards.
#[derive(Clone, Debug, Default)]
pub(super) struct Area {
    pub(super) across: Range<i64>,
    pub(super) down: Range<i64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Spot {
    /// The middle of the label's baseline.
    pub(super) label: Point,
    /// A box's rows, from the top. None if the vertex has branches.
    pub(super) rows: Vec<Row>,
    /// The room of the box, or else of the label.
    pub(super) area: Area,
}

/// One analysis in a box.
#[derive(Clone, Debug)]
pub(super) struct Row {
    /// Its place among the vertex's analyses.
    pub(super) analysis: usize,
    /// The room of each child.
    pub(super) parts: Vec<Range<i64>>,
}

#[derive(Debug)]
pub(super) struct Placement {
    pub(super) spots: Vec<Spot>,
    /// The x of each position between tokens.
    pub(super) posts: Vec<i64>,
    /// The baseline of the words.
    pub(super) floor: i64,
}

pub(super) fn label_width(vertex: &Vertex) -> i64 {
    let padding = if vertex.shape == Shape::Constituent { 10 } else { 0 };
    width(&vertex.label, FONT_SIZE) + padding + if vertex.has_more { 12 } else { 0 }
}

/// The width of the figures beside a box.
pub(super) fn shares_width(vertex: &Vertex) -> i64 {
    let widths = vertex.analyses.iter().map(|analysis| width(&analysis.share.text, ROW_FONT_SIZE));
    widths.max().filter(|&widest| widest > 0).map_or(0, |widest| widest + 8)
}

/// Each vertex's longest path down to a leaf, not counting the edges that close a cycle.
fn heights(excerpt: &Excerpt) -> Vec<usize> {
    let mut heights = vec![0; excerpt.vertices.len()];
    let mut is_seen = vec![false; excerpt.vertices.len()];
    let mut pending = Vec::from_iter(excerpt.root.map(|root| (root, false)));
    while let Some((index, is_done)) = pending.pop() {
        let vertex = &excerpt.vertices[index];
        if is_done {
            heights[index] = vertex.children().map(|child| heights[child] + 1).max().unwrap_or(0);
        } else if !std::mem::replace(&mut is_seen[index], true) {
            pending.push((index, true));
            pending.extend(vertex.children().map(|child| (child, false)));
        }
    }
    heights
}

/// The room that a child needs in a row: for its label and, if it is one word, for that.
fn part_width(excerpt: &Excerpt, child: &Vertex) -> i64 {
    let word = (child.span.len() == 1 && child.shape == Shape::Constituent)
        .then(|| width(&excerpt.vertices[child.span.start].label, ROW_FONT_SIZE) + 5);
    width(&child.label, ROW_FONT_SIZE) + word.unwrap_or(0) + 4 * PADDING + 4
}

/// An analysis's children in runs that share a column: empty ones at one position.
fn runs<'e>(excerpt: &'e Excerpt, children: &'e [usize]) -> impl Iterator<Item = &'e [usize]> {
    children.chunk_by(|&a, &b| excerpt.vertices[a].span == excerpt.vertices[b].span)
}

impl Placement {
    /// A vertex with one analysis becomes a box as well, where its branches would make a tangle.
    pub(super) fn new(excerpt: &Excerpt, tokens: usize) -> Self {
        let (vertices, heights) = (&excerpt.vertices, heights(excerpt));
        // A branch cannot lead up, round a cycle.
        let needs_box = |(vertex, &height): (&Vertex, &usize)| {
            vertex.analyses.len() > 1 || vertex.children().any(|child| heights[child] >= height)
        };
        let mut is_box: Vec<bool> = vertices.iter().zip(&heights).map(needs_box).collect();
        let mut placement = Self::with_boxes(excerpt, tokens, &heights, &is_box);
        if vertices.len() > MOST_UNTANGLED_VERTICES {
            return placement;
        }
        loop {
            let crossings = placement.crossings(excerpt);
            let tangled = (0..vertices.len()).filter(|&at| crossings[at] > 0);
            let Some(worst) = tangled.max_by_key(|&at| (crossings[at], heights[at])) else {
                return placement;
            };
            is_box[worst] = true;
            let untangled = Self::with_boxes(excerpt, tokens, &heights, &is_box);
            if crossings[worst] == 1 && untangled.floor > WINDOW_HEIGHT.max(placement.floor) {
                return placement;
            }
            placement = untangled;
        }
    }

    fn with_boxes(excerpt: &Excerpt, tokens: usize, heights: &[usize], is_box: &[bool]) -> Self {
        let (vertices, groups) = (&excerpt.vertices, groups(excerpt, heights, is_box));
        let width =
            |group: &[usize]| group.iter().map(|&at| label_width(&vertices[at])).sum::<i64>();
        let mut columns = Columns::new(tokens);
        for group in &groups {
            let vertex = &vertices[group[0]];
            let analyses = vertex.analyses.iter().filter(|_| is_box[group[0]]);
            for run in analyses.flat_map(|analysis| runs(excerpt, &analysis.children)) {
                let widest = run.iter().map(|&at| part_width(excerpt, &vertices[at])).max();
                columns.widen(&vertices[run[0]].span, widest.unwrap_or(0) * run.len() as i64);
            }
            columns.widen(&vertex.span, width(group) + GAP);
        }
        let edges = columns.edges();
        let posts = (0..=tokens).map(|position| edges.middle(&(position..position))).collect();
        let mut placement = Self { spots: vec![Spot::default(); vertices.len()], posts, floor: 0 };
        let mut taken: Vec<Area> = Vec::new();
        let mut awaited = Awaited::new(excerpt, is_box);
        for (done, group) in groups.iter().enumerate() {
            checkpoint();
            let (vertex, room) = (&vertices[group[0]], edges.room(&vertices[group[0]].span));
            // As in a tree, a label with branches stands over the middle of them.
            let ends = [vertex.children().next(), vertex.children().last()];
            let middle = match ends.map(|end| end.map(|child| placement.spots[child].label.0)) {
                [Some(first), Some(last)] if !is_box[group[0]] => (first + last) / 2,
                _ => edges.middle(&vertex.span),
            };
            group.iter().for_each(|&index| awaited.arrive_from(index));
            // A line that passed behind another box would seem to come from that.
            let later = groups[done + 1..].iter().filter(|_| awaited.hangs(group));
            let boxes = later.filter(|later| is_box[later[0]]).map(|later| &vertices[later[0]]);
            let between = boxes.take_while(|one| one.children().all(|child| child != group[0]));
            let between: Vec<Range<i64>> = between
                .map(|one| {
                    edges.room(&one.span).start..edges.room(&one.span).end + shares_width(one)
                })
                .collect();
            let left = awaited.clear_place(middle - width(group) / 2, width(group), room, &between);
            let rows = if is_box[group[0]] { rows(excerpt, vertex, &edges) } else { Vec::new() };
            let area = placement.stack(excerpt, group, left..left + width(group), rows, &taken);
            group.iter().for_each(|&index| awaited.add(index, placement.spots[index].label.0));
            taken.push(area);
        }
        placement.lower_by(-taken.iter().map(|area| area.down.start).min().unwrap_or(0));
        placement
    }

    /// Places a box, or labels side by side, and returns the room that they take.
    fn stack(
        &mut self,
        excerpt: &Excerpt,
        group: &[usize],
        labels: Range<i64>,
        rows: Vec<Row>,
        taken: &[Area],
    ) -> Area {
        let vertices = &excerpt.vertices;
        let parts = rows.iter().flat_map(|row| row.parts.iter().cloned());
        let frame = parts.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let (height, clearance) = match rows.len() as i64 {
            0 => (ASCENT + DESCENT, BRANCH),
            rows => (ASCENT + DESCENT + rows * ROW + 1, UNDER_BOX),
        };
        let mut across = frame.clone().unwrap_or(labels.clone());
        across.end += shares_width(&vertices[group[0]]);
        let below = group.iter().flat_map(|&index| vertices[index].children());
        let floor = below.map(|child| self.spots[child].area.down.start - clearance).min();
        let bottom = floor.map_or(0, |floor| lowest_free(taken, &across, floor, height, clearance));
        let (mut left, down) = (labels.start, bottom - height..bottom);
        for &index in group {
            let own = left..left + label_width(&vertices[index]);
            left = own.end;
            self.spots[index] = Spot {
                label: ((own.start + own.end) / 2, down.start + ASCENT),
                area: Area { across: frame.clone().unwrap_or(own), down: down.clone() },
                rows: rows.clone(),
            };
        }
        Area { across, down }
    }

    /// Heights are found from the words up, and so are negative until this.
    fn lower_by(&mut self, distance: i64) {
        self.floor = distance - DESCENT;
        for Spot { label, area, .. } in &mut self.spots {
            label.1 += distance;
            area.down = area.down.start + distance..area.down.end + distance;
        }
    }
}

/// The vertices from the bottom up, with boxes above all that they can be above. A word's
/// categories are a group, which stands side by side.
fn groups(excerpt: &Excerpt, heights: &[usize], is_box: &[bool]) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..heights.len()).filter(|&at| Some(at) != excerpt.root).collect();
    order.order_by_key(|&index| heights[index]);
    let mut has_box_below = is_box.to_vec();
    for &index in &order {
        has_box_below[index] |=
            excerpt.vertices[index].children().any(|child| has_box_below[child]);
    }
    let key = |&index: &usize| {
        let span = &excerpt.vertices[index].span;
        let place = (span.len(), heights[index], span.start);
        (has_box_below[index], place, (is_box[index] || heights[index] > 1).then_some(index))
    };
    order.order_by_key(key);
    let alike = order.chunk_by(|a, b| key(a) == key(b));
    alike.flat_map(|alike| alike.chunks(MOST_SIDE_BY_SIDE)).map(<[usize]>::to_vec).collect()
}

/// A box's rows: the likeliest first or, without weights, in the order of their splits.
fn rows(excerpt: &Excerpt, vertex: &Vertex, edges: &Edges) -> Vec<Row> {
    let row = |(analysis, one): (usize, &Analysis)| {
        let parts = runs(excerpt, &one.children).flat_map(|run| {
            let Range { start, end } = edges.room(&excerpt.vertices[run[0]].span);
            let edge = move |index: usize| start + (end - start) * index as i64 / run.len() as i64;
            (0..run.len()).map(move |index| edge(index)..edge(index + 1))
        });
        Row { analysis, parts: parts.collect() }
    };
    let mut rows: Vec<Row> = vertex.analyses.iter().enumerate().map(row).collect();
    rows.sort_by_cached_key(|row| row.parts.iter().map(|part| part.end).collect::<Vec<_>>());
    let probability = |row: &Row| vertex.analyses[row.analysis].share.probability;
    rows.order_by(|a, b| probability(b).total_cmp(&probability(a)));
    rows
}

/// The lowest bottom, at or above `floor`, for something that keeps clear of all that is taken.
fn lowest_free(
    taken: &[Area],
    across: &Range<i64>,
    floor: i64,
    height: i64,
    clearance: i64,
) -> i64 {
    let is_in_the_way = |area: &&Area| {
        area.across.start < across.end
            && across.start < area.across.end
            && area.down.start - clearance < floor
    };
    let mut in_the_way: Vec<&Area> = taken.iter().filter(is_in_the_way).collect();
    in_the_way.order_by_key(|area| -area.down.end);
    in_the_way.into_iter().fold(floor, |bottom, area| {
        match area.down.end + BRANCH <= bottom - height {
            true => bottom,
            false => bottom.min(area.down.start - clearance),
        }
    })
}
