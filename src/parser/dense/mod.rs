//! The dense chart: CYK on vectors of weights, for grammars under which nearly every analysis is
//! possible. It gives best trees, sums and expected counts without building the forest.
//!
//! The chart is filled a column at a time, where column `j` holds what ends at `j`. An item's *row*
//! in a column has a value for each start. For `A -> B C` and a split `k`, C over `k..j` is a
//! single value, and B is a whole row of column `k`: so one vector operation serves 8 or 16 starts.
//! Sets of productions, as bits, pick those whose children both exist and whose parent the next
//! word can follow. Nothing that could be in a tree is left out.
//!
//! Backpointers are recovered afterwards, only for the nodes that are asked for.
//!
//! | modules | job |
//! | --- | --- |
//! | `tables`, `lookahead` | the grammar's structure |
//! | `semiring`, `weights`, `closure` | its weights |
//! | `task`, `mask` | one sentence, and its constraints |
//! | `chart`, `inside`, `outside` | the two passes |
//! | `unfold`, `best`, `sums`, `prune`, `counts` | what is read from them |
//! | `queries` | the choice between this chart and a forest |

mod best;
mod chart;
mod closure;
mod counts;
mod inside;
mod lookahead;
mod mask;
mod outside;
mod prune;
mod queries;
mod semiring;
mod sums;
mod tables;
mod task;
#[cfg(test)]
mod tests;
mod unfold;
mod weights;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::compile::{Compiled, Item};
use crate::forest::Constraint;
pub(crate) use queries::Expectation;
use semiring::{SumProduct, UpperBound};
use tables::Tables;
use weights::{Scores, Weights};

/// A thread keeps a chart of up to so many bytes for its next sentence, so that the pages are
/// touched once.
const MOST_BYTES_KEPT: usize = 64 << 20;

/// All that the dense chart needs of a grammar. Each part is made when it is first needed, so a
/// sparse grammar pays for none.
#[derive(Debug, Default)]
pub(super) struct Dense {
    /// The items that are left out, in order.
    banned: Vec<Item>,
    /// The latest result of [`Self::without`], since a corpus has the same constraints throughout.
    narrowed: Mutex<Option<Arc<Self>>>,
    tables: OnceLock<Tables>,
    scores: OnceLock<Option<Scores>>,
    sums: OnceLock<Option<Weights<SumProduct>>>,
    upper_bounds: OnceLock<Option<Weights<UpperBound>>>,
}

impl Dense {
    /// The same without the categories that are forbidden over every span, if there are any.
    fn without(&self, compiled: &Compiled, constraints: &[Constraint]) -> Option<Arc<Self>> {
        let forbidden = constraints.iter().filter(|one| one.anywhere && !one.required);
        let mut banned: Vec<Item> =
            forbidden.flat_map(|one| mask::named(&compiled.grammar, one)).collect();
        if banned.is_empty() {
            return None;
        }
        banned.sort_unstable();
        let mut latest = self.narrowed.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|latest| latest.banned != banned);
        Some(Arc::clone(latest.get_or_insert_with(|| Arc::new(Self { banned, ..Self::default() }))))
    }

    fn tables(&self, compiled: &Compiled) -> &Tables {
        self.tables.get_or_init(|| Tables::new(compiled, &self.banned))
    }

    fn scores(&self, compiled: &Compiled) -> Option<&Scores> {
        self.scores.get_or_init(|| Scores::new(compiled, self.tables(compiled))).as_ref()
    }

    fn sums(&self, compiled: &Compiled) -> Option<&Weights<SumProduct>> {
        self.sums.get_or_init(|| Weights::for_sums(compiled, self.tables(compiled))).as_ref()
    }

    fn upper_bounds(&self, compiled: &Compiled) -> Option<&Weights<UpperBound>> {
        let new = || Weights::for_sums(compiled, self.tables(compiled));
        self.upper_bounds.get_or_init(new).as_ref()
    }

    /// Drops what follows from the weights, and keeps the structure.
    fn forget_weights(&mut self) {
        *self = Self { tables: std::mem::take(&mut self.tables), ..Self::default() };
    }
}

/// Why the dense chart gives no answer.
#[derive(Debug, PartialEq)]
enum Stop {
    Refused(super::Refusal),
    /// Only a forest gives it exactly.
    Inexact,
}
