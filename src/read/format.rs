//! Which reader a grammar file goes to.

use super::dialect::Dialect;
use super::source::Source;
use super::{features, induced, jflap};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Induced,
    Jflap,
    Features(Dialect),
    /// Context-free rules, in any of the notations that [`arrow`](super::arrow) reads.
    Rules,
}

impl Format {
    pub(super) fn of(source: &Source, dialect: Option<Dialect>) -> Self {
        match dialect {
            _ if induced::is_induced(&source.text) => Self::Induced,
            Some(Dialect::Jflap) => Self::Jflap,
            None if jflap::is_jflap(&source.text) => Self::Jflap,
            Some(dialect @ (Dialect::Fcfg | Dialect::Dcg)) => Self::Features(dialect),
            // NLTK's notation, whether or not this file has features.
            None | Some(Dialect::Nltk) => {
                features::dialect_of(source).map_or(Self::Rules, Self::Features)
            }
            _ => Self::Rules,
        }
    }
}
