//! Where a tree's movement arrows run: under the words, the short ones inside the long ones.

use super::layout::Layout;
use super::sketch::Sketch;
use crate::sorting::Order;

/// An arrow that goes down from one x, along a lane, and up at another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Route {
    pub(super) from: i64,
    pub(super) to: i64,
    /// The items that it leaves and reaches.
    pub(super) items: [usize; 2],
    /// Counted downwards from 0.
    pub(super) lane: usize,
}

/// Where one arrow arrives at a trace and another leaves it, each gives way by `shift`.
pub(super) fn routes(sketch: &Sketch, layout: &Layout, shift: i64) -> Vec<Route> {
    let (starts, ends): (foldhash::HashSet<usize>, foldhash::HashSet<usize>) =
        sketch.arrows.iter().copied().unzip();
    let route = |&(from, to): &(usize, usize)| {
        let shift = shift * (layout.centres[to] - layout.centres[from]).signum();
        Route {
            from: layout.centres[from] + if ends.contains(&from) { shift } else { 0 },
            to: layout.centres[to] - if starts.contains(&to) { shift } else { 0 },
            items: [from, to],
            lane: 0,
        }
    };
    let mut routes: Vec<Route> = sketch.arrows.iter().map(route).collect();
    routes.retain(|route| route.from != route.to);
    routes.order_by_key(|route| route.from.abs_diff(route.to));
    for index in 0..routes.len() {
        let [left, right] = routes[index].ends();
        let met =
            routes[..index].iter().filter(|one| one.ends()[0] <= right && left <= one.ends()[1]);
        routes[index].lane = met.map(|one| one.lane + 1).max().unwrap_or(0);
    }
    routes
}

impl Route {
    /// Left and right.
    pub(super) fn ends(&self) -> [i64; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}
