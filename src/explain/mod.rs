//! Showing the work on a sentence: its table, a derivation, and why it has the readings it has.

mod dead_end;
mod derivation;
mod table;
mod ways;
mod wording;

pub(crate) use dead_end::Examples;
pub use dead_end::{DeadEnd, Expected, UnknownWord, rejection_summary};
pub use derivation::{Derivation, Direction, Step};
pub use table::{
    Cell, Child, Detail, Entry, Layout, Table, TableError, TableOptions, TableStyle, Way,
};
