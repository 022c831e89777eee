//! Keeping labels out of the way of lines that are still to come straight down. A label on such a
//! line would look like the parent of what the line leads to.

use std::collections::BTreeMap;
use std::ops::Range;

use super::excerpt::Excerpt;

/// Between a line and a label beside it.
const CLEARANCE: i64 = 5;

/// The vertices that are placed, and that a line will reach from straight above.
pub(super) struct Awaited<'e> {
    excerpt: &'e Excerpt,
    is_box: &'e [bool],
    /// For each vertex, how many branches will come down to it from a label with the same span.
    stalks: Vec<usize>,
    /// For each vertex, whether a line will come from a box, since it has no branch to hang from.
    hangs: Vec<bool>,
    /// Each one's x.
    waiting: BTreeMap<usize, i64>,
}

impl<'e> Awaited<'e> {
    pub(super) fn new(excerpt: &'e Excerpt, is_box: &'e [bool]) -> Self {
        let size = excerpt.vertices.len();
        let (mut stalks, mut hangs) = (vec![0; size], vec![true; size]);
        for (parent, vertex) in excerpt.vertices.iter().enumerate() {
            for child in
                vertex.children().filter(|_| !is_box[parent] || Some(parent) == excerpt.root)
            {
                hangs[child] = false;
                let is_stalk =
                    Some(parent) != excerpt.root && excerpt.vertices[child].span == vertex.span;
                stalks[child] += usize::from(is_stalk);
            }
        }
        Self { excerpt, is_box, stalks, hangs, waiting: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, vertex: usize, x: i64) {
        let is_word = self.excerpt.vertices[vertex].analyses.is_empty();
        if !is_word && (self.hangs[vertex] || self.stalks[vertex] > 0) {
            self.waiting.insert(vertex, x);
        }
    }

    /// Notes that the lines from a vertex have come.
    pub(super) fn arrive_from(&mut self, parent: usize) {
        let vertices = &self.excerpt.vertices;
        for child in vertices[parent].children() {
            if self.is_box[parent] {
                self.hangs[child] = false;
            } else if vertices[child].span == vertices[parent].span {
                self.stalks[child] -= 1;
            }
            if !self.hangs[child] && self.stalks[child] == 0 {
                self.waiting.remove(&child);
            }
        }
    }

    /// Whether this is a box that a line will reach from another. Its label can stand anywhere on it.
    pub(super) fn hangs(&self, group: &[usize]) -> bool {
        matches!(*group, [only] if self.hangs[only] && self.is_box[only])
    }

    /// The left edge nearest to `left` at which a label is in its room and in no line's way and, if
    /// possible, has its middle outside the `shaded` stretches.
    pub(super) fn clear_place(
        &self,
        left: i64,
        width: i64,
        room: Range<i64>,
        shaded: &[Range<i64>],
    ) -> i64 {
        let left = left.min(room.end - width).max(room.start);
        let lines: Vec<i64> = self.waiting.values().copied().filter(|x| room.contains(x)).collect();
        let is_clear = |&left: &i64| {
            (room.start..=room.end - width).contains(&left)
                && lines.iter().all(|&x| x + CLEARANCE <= left || left + width + CLEARANCE <= x)
        };
        let is_shaded = |left: i64| shaded.iter().any(|one| one.contains(&(left + width / 2)));
        let beside_lines = lines.iter().flat_map(|x| [x + CLEARANCE, x - CLEARANCE - width]);
        let beside_shade = shaded.iter().flat_map(|one| [one.start - width, one.end]);
        let places = std::iter::once(left).chain(beside_lines).chain(beside_shade).filter(is_clear);
        places.min_by_key(|&place| (is_shaded(place), place.abs_diff(left))).unwrap_or(left)
    }
}
