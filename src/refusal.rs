//! Why work on a sentence was given up.

use std::time::Duration;

use crate::Setting;

const MAX_MEMORY: Setting = Setting("max_memory");

/// Work that is past one of its limits, or was cancelled. A refusal states a fact, not a forecast.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The sentence has more tokens than allowed, or far more text than so many tokens would take.
    #[error(
        "the sentence is longer than the limit of {limit} tokens; raise it with {}",
        Setting("max_tokens")
    )]
    #[non_exhaustive]
    TooLong {
        /// The limit on tokens.
        limit: usize,
    },
    /// Its forest would take more memory than allowed.
    #[error(
        "the sentence's forest would take more than {}; {} and {} need no forest, or raise {MAX_MEMORY}",
        bytes(*.limit), Setting("best"), Setting("recognize")
    )]
    #[non_exhaustive]
    ForestTooLarge {
        /// The limit in bytes.
        limit: usize,
    },
    /// Its chart alone would take more memory than allowed.
    #[error("the sentence's chart would take more than {}; raise {MAX_MEMORY}", bytes(*.limit))]
    #[non_exhaustive]
    ChartTooLarge {
        /// The limit in bytes.
        limit: usize,
    },
    /// Nested empty rules give it a tree that is too large to count or build.
    #[error(
        "empty rules nest into a tree of more than {limit} nodes; use {}, or raise {MAX_MEMORY}",
        Setting("recognize")
    )]
    #[non_exhaustive]
    TreeTooLarge {
        /// The limit in nodes, which follows from that on memory.
        limit: usize,
    },
    /// Something made from the chart or the forest would take more memory than is left.
    #[error("{what} would take more than {}; raise {MAX_MEMORY}", bytes(*.limit))]
    #[non_exhaustive]
    TooLarge {
        /// What it is, such as "the picture".
        what: &'static str,
        /// The limit in bytes.
        limit: usize,
    },
    /// A rule of a feature grammar keeps building new categories on its own results.
    #[error(
        "categories grow without end: the rule {rule} keeps applying to its own result; stopped \
         at the limit of {limit} such categories over the same words"
    )]
    #[non_exhaustive]
    EndlessGrowth {
        /// The rule, with its line.
        rule: String,
        /// The limit.
        limit: usize,
    },
    /// The work took longer than allowed.
    #[error("stopped after {} s; raise {}", .limit.as_secs_f64(), Setting("max_time"))]
    #[non_exhaustive]
    OutOfTime {
        /// The limit.
        limit: Duration,
    },
    /// The work's [`Watch`](crate::Watch) was cancelled.
    #[error("cancelled")]
    Cancelled,
}

fn bytes(count: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(shift, _)| count >> shift > 0) {
        Some((shift, unit)) => {
            format!("{} {unit}", (count as f64 / (1u64 << shift) as f64 * 10.0).round() / 10.0)
        }
        None => format!("{count} bytes"),
    }
}
