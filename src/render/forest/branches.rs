//! The way that a branch takes through a forest's picture, and what it crosses.

use super::excerpt::Excerpt;
use super::placement::{Area, BRANCH, Placement, Point};

/// In a larger picture branches are straight, to keep the cost down.
const MOST_ROUTED_VERTICES: usize = 600;

impl Placement {
    /// A branch from one vertex down to another: straight or, to keep clear of what lies between,
    /// with a knee from which it drops.
    pub(super) fn branch(&self, parent: usize, child: usize) -> Vec<Point> {
        let (above, below) = (&self.spots[parent], &self.spots[child]);
        let from = (above.label.0, above.area.down.end);
        let to = (below.label.0, below.area.down.start);
        if self.spots.len() > MOST_ROUTED_VERTICES || from.0 == to.0 {
            return vec![from, to];
        }
        let is_clear =
            |&knee: &i64| self.cut_by(parent, child, from, (to.0, knee)).next().is_none();
        let highest = (from.1 + BRANCH).min(to.1);
        match (highest..=to.1).rev().step_by(4).find(is_clear).unwrap_or(highest) {
            knee if knee == to.1 => vec![from, to],
            knee => vec![from, (to.0, knee), to],
        }
    }

    /// The other vertices through which a piece of a branch passes.
    fn cut_by(
        &self,
        parent: usize,
        child: usize,
        from: Point,
        to: Point,
    ) -> impl Iterator<Item = usize> {
        let others = (0..self.spots.len()).filter(move |&other| other != parent && other != child);
        others.filter(move |&other| self.spots[other].area.is_cut_by(from, to))
    }

    /// For each vertex, how many other branches, labels and boxes its branches cross.
    pub(super) fn crossings(&self, excerpt: &Excerpt) -> Vec<usize> {
        let mut pieces: Vec<(usize, Point, Point)> = Vec::new();
        let mut crossings = vec![0; self.spots.len()];
        for (parent, vertex) in excerpt.vertices.iter().enumerate() {
            let has_branches = self.spots[parent].rows.is_empty() && Some(parent) != excerpt.root;
            for child in vertex.children().filter(|_| has_branches) {
                for piece in self.branch(parent, child).windows(2) {
                    crossings[parent] += self.cut_by(parent, child, piece[0], piece[1]).count();
                    pieces.push((parent, piece[0], piece[1]));
                }
            }
        }
        for (index, &(first, a, b)) in pieces.iter().enumerate() {
            for &(second, c, d) in &pieces[..index] {
                if side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0 {
                    crossings[first] += 1;
                    crossings[second] += 1;
                }
            }
        }
        crossings
    }
}

/// On which side of a line a point lies: 1 or -1, or 0 if on it.
fn side(from: Point, to: Point, point: Point) -> i64 {
    ((to.0 - from.0) * (point.1 - from.1) - (to.1 - from.1) * (point.0 - from.0)).signum()
}

impl Area {
    /// Whether a line that leads downwards passes through it.
    fn is_cut_by(&self, from: Point, to: Point) -> bool {
        let (top, bottom) = (self.down.start.max(from.1), self.down.end.min(to.1));
        let x_at = |y: i64| from.0 + (to.0 - from.0) * (y - from.1) / (to.1 - from.1);
        top < bottom
            && x_at(top).min(x_at(bottom)) < self.across.end
            && x_at(top).max(x_at(bottom)) > self.across.start
    }
}
