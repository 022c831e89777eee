//! Pictures of a shared forest.
//!
//! The SVG is made in four stages: [`selection`] chooses the analyses to draw, [`excerpt`] makes a
//! small graph of them, [`placement`] lays that out over the words, and [`svg`] writes it.

mod awaited;
mod branches;
mod columns;
mod dot;
mod excerpt;
mod placement;
mod readings;
mod selection;
mod shares;
mod svg;

pub use dot::{forest_dot, forest_dot_with};
pub use svg::forest_svg;

use super::numbers::{pruning_in_words, short_count};
use crate::{Count, Forest};

/// Such as `5 trees`.
fn count_in_words(forest: &Forest) -> String {
    // Where categories share a label, several derivations are one tree to a reader.
    let noun = if forest.context().has_labels() { "derivation" } else { "tree" };
    match forest.count() {
        Count::Infinite => format!("infinitely many {noun}s"),
        count if count.is_zero() => format!("no {noun}"),
        count if count == 1.into() => format!("1 {noun}"),
        count => format!("{} {noun}s", short_count(&count)),
    }
}

/// A sentence that says how the forest was pruned, or nothing.
fn pruning_note(forest: &Forest) -> String {
    forest.pruning().map(|one| pruning_in_words(one.threshold, one.kept)).unwrap_or_default()
}
