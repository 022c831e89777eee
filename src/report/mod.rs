//! The result for one sentence, and the summary of many.

mod record;
mod summary;

pub use record::{Judgement, Record, Status};
pub use summary::Summary;
