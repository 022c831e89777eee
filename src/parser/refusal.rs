//! Why a sentence was not parsed at all.

/// A sentence that is past one of the parser's limits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// It has more tokens than allowed, or far more text than so many tokens would take.
    #[error("the sentence is longer than the limit of {limit} tokens; raise it with --max-tokens")]
    #[non_exhaustive]
    TooLong {
        /// The limit on tokens.
        limit: usize,
    },
    /// Its forest would take more memory than allowed.
    #[error(
        "the sentence's forest would take more than {}; --best and --recognize need no forest, or raise --max-memory",
        bytes(*.limit)
    )]
    #[non_exhaustive]
    ForestTooLarge {
        /// The limit in bytes.
        limit: usize,
    },
    /// Its chart alone would take more memory than allowed.
    #[error("the sentence's chart would take more than {}; raise --max-memory", bytes(*.limit))]
    #[non_exhaustive]
    ChartTooLarge {
        /// The limit in bytes.
        limit: usize,
    },
    /// Nested empty rules give it a tree that is too large to count or build.
    #[error(
        "empty rules nest into a tree of more than {limit} nodes; use --recognize, or raise --max-memory"
    )]
    #[non_exhaustive]
    TreeTooLarge {
        /// The limit in nodes, which follows from that on memory.
        limit: usize,
    },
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
