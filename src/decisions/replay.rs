//! Whether a decision still holds under another grammar.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Decision, Verdict};
use crate::coursework::Drawing;
use crate::parser::Refusal;
use crate::request::{Answer, AnswerError, Request};
use crate::{Count, Forest, Parser};

/// So many trees are searched for the chosen one, before the grammar's rules are asked.
const MOST_TREES_SEARCHED: usize = 100;

/// Enough of a forest to tell that its readings have changed. Weights do not count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fingerprint {
    /// The number of readings in decimal digits, or `infinite`.
    pub count: String,
    /// A hash of their labelled spans.
    pub hash: String,
}

impl Fingerprint {
    /// The hash is 64-bit FNV-1a, since it is stored and so must be the same in every release.
    pub fn of(forest: &Forest) -> Self {
        let spans = forest.ids().filter_map(|id| Some((forest.span(id), forest.label(id)?)));
        let spans: BTreeSet<_> = spans.filter(|_| !forest.is_empty()).collect();
        let lines = spans.iter().map(|((start, end), label)| format!("{start} {end} {label}\n"));
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = lines.flat_map(String::into_bytes).fold(0xcbf2_9ce4_8422_2325, mix);
        Self { count: forest.count().to_string(), hash: format!("{hash:016x}") }
    }

    fn has_more_readings_than(&self, forest: &Forest) -> bool {
        self.count.parse().map_or(Count::Infinite, Count::Finite) > forest.count()
    }
}

/// How a [`Decision`] fares under a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It holds. Anything else needs another look.
    Holds,
    /// The sentence is cut into other tokens, so the choices are about other words.
    OtherTokens,
    /// The grammar does not give the chosen tree.
    TreeLost,
    /// The choices leave readings that were not there when the verdict was given.
    NewReadings,
    /// The choices leave no reading, or name a category that is gone.
    ChoicesFail,
}

impl Decision {
    /// Makes the choices again on the sentence's forest, which may be [pruned](Request::prune).
    ///
    /// What pruning leaves shifts with every weight, so a chosen tree then holds as long as the
    /// grammar allows it.
    pub fn replay(
        &self,
        parser: &Parser,
        text: &str,
        prune: Option<f64>,
    ) -> Result<Standing, AnswerError> {
        if self.verdict == Verdict::Open && self.discriminants.is_empty() {
            return Ok(Standing::Holds);
        }
        let mut answer = Answer::new(parser, "", text);
        if answer.record.tokens != self.tokens {
            return Ok(Standing::OtherTokens);
        }
        let picks = self.discriminants.iter().map(|one| one.pick.clone()).collect();
        let left = match (Request { picks, prune, ..Request::forest() }).fill(parser, &mut answer) {
            Ok(()) => answer.forest.filter(|forest| !forest.is_empty()),
            Err(AnswerError::Constraint(_)) => None,
            Err(error) => return Err(error),
        };
        let is_same = left.as_ref().map(Fingerprint::of) == self.seen;
        Ok(match (&self.verdict, &left) {
            (Verdict::Chosen(tree), _) if !allows(parser, left.as_ref(), tree)? => {
                Standing::TreeLost
            }
            (Verdict::Chosen(_), _) if prune.is_some() => Standing::Holds,
            (Verdict::Chosen(_), Some(forest)) => {
                let seen = self.seen.as_ref();
                let are_fewer = seen.is_some_and(|seen| seen.has_more_readings_than(forest));
                match is_same || are_fewer || forest.count() == 1.into() {
                    true => Standing::Holds,
                    false => Standing::NewReadings,
                }
            }
            (Verdict::NoTree, Some(_)) if !is_same => Standing::NewReadings,
            (Verdict::NoTree, _) | (Verdict::Open, Some(_)) => Standing::Holds,
            (_, None) => Standing::ChoicesFail,
        })
    }
}

fn allows(parser: &Parser, forest: Option<&Forest>, bracket: &str) -> Result<bool, Refusal> {
    let is_among_first = |forest: &Forest| {
        forest.trees().take(MOST_TREES_SEARCHED).any(|tree| tree.to_string() == bracket)
    };
    if parser.limited(|| forest.is_some_and(is_among_first))? {
        return Ok(true);
    }
    let Ok(drawing) = Drawing::read(bracket) else { return Ok(false) };
    Ok(drawing.checked(parser)?.check.is_some_and(|check| check.is_allowed))
}
