//! Showing the work on a sentence: its table, a derivation, and why it has the readings it has.
//!
//! | question | answer |
//! | --- | --- |
//! | What does CYK find over each span? | [`Table`] |
//! | By which steps does a tree come about? | [`Derivation`] |
//! | How is its meaning put together? | [`Composition`] |
//! | How do the readings differ? | [`Ambiguity`] |
//! | Why is there none? | [`rejection_summary`], [`Rejection`], [`Clash`] |
//! | Does the grammar agree with a judgement? | [`Judged`], [`Coverage`] |

mod ambiguity;
mod clash;
mod composition;
mod dead_end;
mod derivation;
mod fragments;
mod judged;
mod latex;
mod near_miss;
mod rejection;
mod table;
mod ways;
pub(crate) mod wording;

pub use ambiguity::{Ambiguity, Choice, ChoiceKind, Side};
pub use clash::{Clash, ClashingPhrase};
pub use composition::{Composition, CompositionStep};
pub use dead_end::{DeadEnd, Expected, UnknownWord, rejection_summary};
pub use derivation::{Derivation, Direction, Step};
pub(crate) use fragments::best_fragments;
pub use judged::{Coverage, Expectation, Judged, Outcome};
pub use near_miss::{Fault, NearMiss};
pub use rejection::{Fragment, Rejection};
pub(crate) use table::Place;
pub use table::{
    Cell, Child, Detail, Entry, Layout, Table, TableError, TableOptions, TableStyle, Way,
};
