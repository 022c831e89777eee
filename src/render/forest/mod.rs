//! Pictures of a shared forest.

mod dot;
mod excerpt;
mod placement;
mod svg;

pub use dot::{forest_dot, forest_dot_with};
pub use svg::forest_svg;

use super::numbers::short_count;
use crate::{Count, Forest};

/// Such as `5 trees`.
fn count_in_words(forest: &Forest) -> String {
    match forest.count() {
        Count::Infinite => "infinitely many trees".to_owned(),
        count if count.is_zero() => "no tree".to_owned(),
        count if count == 1.into() => "1 tree".to_owned(),
        count => format!("{} trees", short_count(&count)),
    }
}
