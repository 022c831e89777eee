//! The tidy layout of a tree, in columns or in pixels.
//!
//! It keeps the rules of Reingold and Tilford 1981, "Tidier drawings of trees": a parent is centred
//! over its children, and a subtree looks the same wherever it stands. Since the words share a line,
//! every subtree reaches the bottom, and one interval stands for its contour.

use super::sketch::{Item, Sketch};

#[derive(Debug)]
pub(super) struct Layout {
    /// For each item. An item of width `w` begins at `centre - (w - 1) / 2`.
    pub(super) centres: Vec<i64>,
    pub(super) width: i64,
}

impl Layout {
    /// Places items so that at least `gap` lies between any two subtrees.
    pub(super) fn new(sketch: &Sketch, gap: i64, width_of: impl Fn(&Item) -> i64) -> Self {
        let items = &sketch.items;
        // How far each subtree reaches to the left and to the right of its top's centre.
        let mut reach = vec![(0, 0); items.len()];
        // Relative to the parent's centre, until the last loop.
        let mut centres = vec![0; items.len()];
        for (index, item) in items.iter().enumerate().rev() {
            let width = width_of(item).max(1);
            let (mut left, mut right) = ((width - 1) / 2, width - (width - 1) / 2);
            if let (Some(&first), Some(&last)) = (item.children.first(), item.children.last()) {
                let mut edge = -gap;
                for &child in &item.children {
                    centres[child] = edge + gap + reach[child].0;
                    edge = centres[child] + reach[child].1;
                }
                let middle = (centres[first] + centres[last]) / 2;
                // A branch that is almost upright looks like a slip.
                let inner = item.children.iter().filter(|&&child| child != first && child != last);
                let mut near = inner.map(|&child| centres[child]);
                let centre = near.find(|centre| (centre - middle).abs() <= gap).unwrap_or(middle);
                item.children.iter().for_each(|&child| centres[child] -= centre);
                (left, right) = (left.max(centre), right.max(edge - centre));
            }
            reach[index] = (left, right);
        }
        centres[0] = reach[0].0;
        for (index, item) in items.iter().enumerate() {
            for &child in &item.children {
                centres[child] += centres[index];
            }
        }
        Self { centres, width: reach[0].0 + reach[0].1 }
    }
}
