//! The cheapest way from a request to its answer.

use num_traits::Zero;

use super::answer::Unpicked;
use super::{Amount, Answer, AnswerError, Input, Listing, Mode, Request};
use crate::explain::best_fragments;
use crate::forest::{Constraint, ConstraintError, Count, Forest};
use crate::parser::Parser;
use crate::report::{Record, Status};
use crate::tokenize::Sentence;
use crate::{Setting, watch};

impl Request {
    /// Answers for one sentence. An error is in the record, as a refusal with its reason.
    pub fn answer(
        &self,
        parser: &Parser,
        id: impl Into<String>,
        input: impl Into<Input>,
    ) -> Answer {
        let mut answer = Answer::new(parser, id, input);
        if let Err(error) = self.fill(parser, &mut answer) {
            answer.refuse(error);
        }
        answer
    }

    /// Finds the faults that would refuse every sentence.
    pub fn check(&self, parser: &Parser) -> Result<(), AnswerError> {
        let has_weights = parser.grammar().is_weighted();
        Err(match self.prune {
            Some(threshold) if !(0.0..=1.0).contains(&threshold) => {
                AnswerError::Threshold(threshold)
            }
            Some(_) if !has_weights => AnswerError::NoWeights(Setting("prune")),
            _ if self.total && !has_weights => AnswerError::NoWeights(Setting("total")),
            _ if matches!((self.mode, self.max_trees), (Mode::Sample(_), Some(Amount::All))) => {
                AnswerError::EndlessSamples
            }
            _ => return Ok(()),
        })
    }

    /// Parses the answer's sentence. If the answer was filled before by the same parser, and only
    /// the picks or the choice of trees differ, its forest serves again.
    pub fn fill(&self, parser: &Parser, answer: &mut Answer) -> Result<(), AnswerError> {
        self.check(parser)?;
        answer.record.reset();
        (answer.forest, answer.trees) = (None, Listing::default());
        parser.limited(|| {
            let constraints = self.constraints(parser, &answer.sentence)?;
            let is_narrowed = !constraints.is_empty() || !self.picks.is_empty();
            let has_tree = match self.needs_forest() {
                true => self.find_in_forest(parser, constraints, answer)?,
                false => self.find_without_forest(parser, &constraints, answer)?,
            };
            let Answer { sentence, record, .. } = answer;
            if has_tree {
                return Ok(());
            }
            if is_narrowed && parser.recognize(sentence)? {
                self.blame_narrowing(record);
                return Ok(());
            }
            record.reject(parser, sentence);
            if self.fragments {
                record.fragments = Some(best_fragments(parser, sentence)?);
            }
            Ok(())
        })?
    }

    fn counts(&self) -> bool {
        !matches!(self.mode, Mode::Best | Mode::Recognize)
    }

    fn needs_forest(&self) -> bool {
        let changes_forest = self.prune.is_some() || self.unweighted || !self.picks.is_empty();
        self.counts() || changes_forest || self.limit() > Listing::MOST_HELD
    }

    fn constraints(
        &self,
        parser: &Parser,
        sentence: &Sentence,
    ) -> Result<Vec<Constraint>, ConstraintError> {
        // Its words are not known if it is too long, and the parser will refuse it.
        if (self.require.is_empty() && self.forbid.is_empty()) || sentence.is_too_long {
            return Ok(Vec::new());
        }
        let places = parser.empty_forest(sentence);
        let required = self.require.iter().map(|text| places.constraint(text, true));
        let forbidden = self.forbid.iter().map(|text| places.constraint(text, false));
        let constraints = required.chain(forbidden).collect::<Result<Vec<_>, _>>();
        match constraints.and_then(|all| places.constrained(&all).map(|_| all)) {
            // That there is no parse at all is the more useful thing to know.
            Err(_) if parser.recognize(sentence) == Ok(false) => Ok(Vec::new()),
            constraints => constraints,
        }
    }

    /// Tells whether there is a tree.
    fn find_without_forest(
        &self,
        parser: &Parser,
        constraints: &[Constraint],
        Answer { sentence, record, trees, .. }: &mut Answer,
    ) -> Result<bool, AnswerError> {
        if self.total {
            record.total_log_prob = parser.total_within(sentence, constraints)?;
        }
        let limit = self.limit();
        if limit == 0 && self.total {
            return Ok(record.total_log_prob.is_some());
        }
        if limit == 0 && constraints.is_empty() {
            return Ok(parser.recognize(sentence)?);
        }
        let best = parser.best_within(sentence, constraints, limit.max(1))?;
        let has_tree = !best.is_empty();
        *trees = Listing::holding(best.into_iter().take(limit));
        Ok(has_tree)
    }

    /// Tells whether there is a tree.
    fn find_in_forest(
        &self,
        parser: &Parser,
        constraints: Vec<Constraint>,
        answer: &mut Answer,
    ) -> Result<bool, AnswerError> {
        let recipe = (constraints, self.prune);
        let mut forest = match answer.unpicked.take().filter(|earlier| earlier.recipe == recipe) {
            Some(earlier) => earlier.forest,
            None => match &recipe {
                (constraints, Some(threshold)) => {
                    parser.pruned(&answer.sentence, constraints, *threshold)?
                }
                (constraints, None) if constraints.is_empty() => parser.forest(&answer.sentence)?,
                (constraints, None) => parser.forest(&answer.sentence)?.constrained(constraints)?,
            },
        };
        watch::hold("the sentence's forest", forest.bytes());
        answer.unpicked = Some(Unpicked { forest: forest.clone(), recipe });
        if !forest.is_empty() {
            for pick in &self.picks {
                let narrow = if pick.meets { Forest::constrained } else { Forest::without };
                forest = narrow(&forest, &pick.constraints)?;
            }
        }
        if self.unweighted {
            forest = forest.unweighted();
        }

        let (record, pruning) = (&mut answer.record, forest.pruning());
        if self.counts() {
            record.count(&forest);
            record.likely_only = parser.grammar().latent().is_some() && !forest.is_empty();
        } else if self.total {
            record.total_log_prob = forest.log_probability().filter(|_| !forest.is_empty());
        }
        record.pruned = self.prune;
        record.probability_kept = pruning.map(|pruning| pruning.kept);
        // The sentence's probability is that of all its trees, also of those that were pruned.
        if let (Some(total), Some(pruning)) = (&mut record.total_log_prob, pruning) {
            *total = pruning.total_log_prob;
        }
        answer.forest = Some(forest.clone());
        if !forest.is_empty() && self.limit() > 0 {
            answer.trees = self.list(parser, &forest)?;
        }
        Ok(!forest.is_empty())
    }

    fn list(&self, parser: &Parser, forest: &Forest) -> Result<Listing, AnswerError> {
        if self.max_trees == Some(Amount::All) {
            forest.all_trees()?;
        }
        let trees = match self.mode {
            Mode::Sample(seed) => forest.samples(seed)?,
            Mode::Best => forest.best_first(),
            Mode::Numbered if forest.count() != Count::Infinite => {
                forest.clone().unweighted().trees_from(self.first.clone())?
            }
            _ if self.first.is_zero() => forest.trees(),
            _ => forest.trees_from(self.first.clone())?,
        };
        let (limit, is_endless) = (self.limit(), matches!(self.mode, Mode::Sample(_)));
        let are_few = limit <= Listing::MOST_HELD
            || (!is_endless && forest.count() <= Count::from(Listing::MOST_HELD as u64));
        let trees = trees.take(limit);
        Ok(if are_few { Listing::holding(trees) } else { Listing::lazy(parser, trees) })
    }

    fn blame_narrowing(&self, record: &mut Record) {
        record.status = Status::NoParse;
        record.reason = Some(match self.picks.is_empty() {
            true => format!(
                "the sentence has readings, but {} and {} leave none",
                Setting("require"),
                Setting("forbid")
            ),
            false => "no reading fits all the choices made; take one back".to_owned(),
        });
    }
}
