//! Chomsky and Greibach normal form, step by step as a course does it.
//!
//! These forms are for people: the parser takes any grammar as it is. [`cnf`] and [`gnf`] give the
//! converted grammar; [`cnf_with`] and [`gnf_with`] also report each step.

mod chomsky;
mod conversion;
mod display;
mod draft;
mod empty_rules;
mod greibach;
mod latex;
mod left_recursion;
mod names;
mod order;
mod report;
mod shape;
mod unit_rules;
mod useless;

pub use chomsky::{CnfOptions, cnf, cnf_with};
pub use greibach::{GnfMethod, GnfOptions, gnf, gnf_with};
pub use order::{Order, Step, UnknownStep};
pub use report::{Change, Conversion, Listed, ListedRule, Size, Stage};

pub(crate) use chomsky::cnf_for_sampling;
pub(crate) use display::{counted, pair_lines, write_wrapped};
pub(crate) use draft::{
    OrderedMap, OrderedSet, categories_in, on_right_sides, rules_by_category, without_weights,
};
pub(crate) use unit_rules::unit_pairs;
pub(crate) use useless::{reachable, useful, useful_rules};

use crate::Setting;

/// The largest [`Size::symbols`] that a step may reach, unless the limit is raised.
pub const DEFAULT_MAX_SIZE: usize = 5_000_000;

/// How many entries a list in a report holds, unless the limit is raised.
pub const DEFAULT_MAX_LISTED: usize = 200;

const EXPANDED: &str = "the features are first spelt out as categories, such as NP_sg and NP_pl";

/// Why a grammar was not converted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TransformError {
    /// A feature grammar is converted as the context-free grammar that it stands for.
    #[error(transparent)]
    Features(#[from] crate::grammar::ExpandError),
    /// A step would make the grammar larger than the limit.
    #[error(
        "{step} would take the grammar past the limit of {limit} symbols; {}raise {}",
        if *.step == Step::Del { "it doubles a rule for each nullable symbol in it, so run BIN first, or " } else { "" },
        Setting("max_size")
    )]
    #[non_exhaustive]
    TooLarge {
        /// The step.
        step: Step,
        /// The limit.
        limit: usize,
    },
    /// The weights of a cycle have no finite sum.
    #[error(
        "{step} cannot keep the weights: those of the {} of {category} add up to infinity; lower \
         them, or scale them with {}",
        if *.step == Step::Del { "empty derivations" } else { "unit cycles" },
        Setting("normalize")
    )]
    #[non_exhaustive]
    Divergent {
        /// The step.
        step: Step,
        /// A category whose sum diverges.
        category: String,
    },
    /// A new rule's weight is too small or too large for an `f64`.
    #[error("{step} would give a rule for {category} a weight too small or too large to write")]
    #[non_exhaustive]
    WeightOutOfRange {
        /// The step.
        step: Step,
        /// The rule's left side.
        category: String,
    },
}
