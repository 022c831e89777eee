//! The solution where a sum is its greatest term: Bellman-Ford with a queue.

use std::collections::VecDeque;

use super::{Equations, LOG_ZERO};
use crate::components::Components;

/// An unknown's greatest value, and the term that gives it. Following terms never cycles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Best {
    pub(crate) value: f64,
    pub(crate) term: Option<u32>,
}

impl Equations {
    /// A gain of at most `tolerance` counts as rounding. The error is a cycle that gains more.
    pub(crate) fn best(&self, tolerance: f64) -> Result<Vec<Best>, Vec<u32>> {
        let uses = self.uses();
        let mut values = vec![LOG_ZERO; self.size];
        let mut chosen: Vec<Option<u32>> = vec![None; self.size];
        let mut queue: VecDeque<u32> = (0..self.terms.len() as u32).collect();
        let mut is_queued = vec![true; self.terms.len()];
        let mut improvements = 0;
        while let Some(number) = queue.pop_front() {
            is_queued[number as usize] = false;
            let term = &self.terms[number as usize];
            let (value, old) = (self.evaluate(term, &values), values[term.unknown as usize]);
            if value > old && (old == LOG_ZERO || value - old > tolerance * (1.0 + old.abs())) {
                values[term.unknown as usize] = value;
                chosen[term.unknown as usize] = Some(number);
                let woken = uses.get(term.unknown).iter();
                queue.extend(
                    woken.filter(|&&user| !std::mem::replace(&mut is_queued[user as usize], true)),
                );
                improvements += 1;
                // The choices form a cycle only where one gains; looking now and then stays linear.
                if improvements % (2 * self.size) == 0 {
                    self.refuse_cycle(&chosen)?;
                }
            }
        }
        if improvements > chosen.iter().flatten().count() {
            self.refuse_cycle(&chosen)?;
        }
        Ok(values.into_iter().zip(chosen).map(|(value, term)| Best { value, term }).collect())
    }

    fn refuse_cycle(&self, chosen: &[Option<u32>]) -> Result<(), Vec<u32>> {
        let successors = |unknown: u32| {
            let term = chosen[unknown as usize].map(|number| &self.terms[number as usize]);
            term.map_or(&[][..], |term| self.factors(term)).iter().copied()
        };
        Components::new(self.size, successors).a_cycle(successors).map_or(Ok(()), Err)
    }
}
