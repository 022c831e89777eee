//! What weights do in empty rules and in cycles.

use super::compile::{Compiled, Item, ItemKind, NO_ITEM, Production};
use crate::Setting;
use crate::equations::{Best, Equations};
use crate::forest::name_cycle;

/// A cycle whose weights multiply to 1 may seem to gain this much by rounding.
const ROUNDING: f64 = 1e-12;

/// Why a grammar cannot be parsed with.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CompileError {
    /// Going round a cycle makes a tree better, so that none is best.
    #[error(
        "{}the cycle {cycle} gains weight each time round, so no tree is best; lower its weights or use {}",
        .origin.as_ref().map(|(file, line)| format!("{file}:{line}: ")).unwrap_or_default(),
        Setting("normalize")
    )]
    #[non_exhaustive]
    GainingCycle {
        /// The cycle, such as `S -> A -> S`.
        cycle: String,
        /// The file and line of its heaviest rule.
        origin: Option<(String, usize)>,
    },
}

impl Compiled {
    /// Refuses a grammar in which going round a cycle makes a tree better, so that none is best.
    pub(super) fn check_cycles(&self) -> Result<(), CompileError> {
        if self.log_weights.iter().all(|&log_weight| log_weight <= 0.0) {
            return Ok(());
        }
        self.best_empties(|rule| self.log_weight(rule))
            .map(drop)
            .map_err(|cycle| self.gaining_cycle(&cycle))
    }

    /// For each item, its best tree of the empty string under these rule scores; its term is the
    /// position among the item's empty productions. The error is a cycle that gains.
    pub(super) fn best_empties(&self, score: impl Fn(u32) -> f64) -> Result<Vec<Best>, Vec<Item>> {
        let mut empties = Equations::new(self.kinds.len());
        for production in self.items().flat_map(|item| self.empties_by_parent.get(item)) {
            empties.add_term(production.parent, score(production.rule), production.children());
        }
        let mut best = empties.best(ROUNDING)?;
        let mut first_term = 0;
        for (item, best) in self.items().zip(&mut best) {
            best.term = best.term.map(|term| term - first_term);
            first_term += self.empties_by_parent.get(item).len() as u32;
        }

        let mut units = Equations::new(self.kinds.len());
        self.items().for_each(|item| units.add_term(item, 0.0, []));
        for step in self.items().flat_map(|item| self.units_by_parent.get(item)) {
            let Production { parent, rule, .. } = step.production;
            let sibling =
                if step.sibling() == NO_ITEM { 0.0 } else { best[step.sibling() as usize].value };
            units.add_term(parent, score(rule) + sibling, [step.child()]);
        }
        units.best(ROUNDING).map(|_| best)
    }

    fn gaining_cycle(&self, cycle: &[Item]) -> CompileError {
        let category = |&item: &Item| match self.kinds[item as usize] {
            ItemKind::Category(category) | ItemKind::Partial(Some(category)) => {
                Some(self.grammar.name(category))
            }
            _ => None,
        };
        let mut names: Vec<&str> = cycle.iter().filter_map(category).collect();
        names.dedup();
        let steps = cycle.iter().flat_map(|&item| self.units_by_parent.get(item));
        let on_cycle: foldhash::HashSet<Item> = cycle.iter().copied().collect();
        let rules = steps
            .filter(|step| on_cycle.contains(&step.child()))
            .map(|step| step.production.rule as usize);
        let rules = rules.filter(|&rule| rule < self.log_weights.len());
        let heaviest = rules.max_by(|&a, &b| self.log_weights[a].total_cmp(&self.log_weights[b]));
        let origin = heaviest
            .and_then(|rule| self.grammar.rule(crate::grammar::RuleId::from_index(rule)).origin());
        let origin = origin.map(|(file, line)| (file.to_owned(), line));
        CompileError::GainingCycle { cycle: name_cycle(&names), origin }
    }
}
