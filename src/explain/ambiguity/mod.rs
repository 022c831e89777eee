//! How a sentence's readings differ: its points of choice.
//!
//! A sample of the readings suggests choices and ranks them (`witness`, `candidates`). Those that
//! earlier ones do not settle are then measured exactly on the forest (`chooser`, `mass`).

mod attachment;
mod candidates;
mod chooser;
mod mass;
mod rules;
mod text;
mod witness;

use serde::Serialize;

use crate::forest::{Constraint, Count, Forest, Pruning, Span};
use crate::sorting::Order;
use chooser::Chooser;
use mass::Masses;
use witness::{Sample, Set, Sightings};

const MOST_SIDES: usize = 6;

/// The points at which a sentence's readings part. It displays as a numbered list.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::Ambiguity};
///
/// let grammar: Grammar = "N -> Adj N | N Conj N | 'cats' | 'dogs'\nAdj -> 'old'\nConj -> 'and'".parse()?;
/// let forest = Parser::new(&grammar)?.parse("old cats and dogs")?;
/// let choice = &Ambiguity::of(&forest, 10).choices[0];
/// assert_eq!(
///     choice.to_string(),
///     r#""old" attaches to the N "cats" (1 reading) or to the N "cats and dogs" (1 reading)"#
/// );
/// assert_eq!(forest.constrained(&choice.sides[0].keep)?.count(), choice.sides[0].count);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The number of readings.
    pub count: Count,
    /// The natural logarithm of their summed probability, where the grammar has weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_log_prob: Option<f64>,
    /// Where they are infinitely many, a cycle that makes them so, such as `S -> A -> S`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycle: Option<String>,
    /// The most telling first. None but a word's category follows from those before it.
    pub choices: Vec<Choice>,
    /// Whether choices were left out. They come up as the forest is narrowed.
    pub has_more_choices: bool,
    /// How the forest was pruned, if it was. Counts are then of what is left, and probabilities
    /// are still shares of the whole.
    #[serde(skip)]
    pub pruning: Option<Pruning>,
    /// Under an induced grammar, the best reading's share of the sentence's probability. Nearly
    /// anything is a reading there, so the counts tell nothing, and the text leaves them out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_probability: Option<f64>,
}

/// What a [`Choice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChoiceKind {
    /// Which category a word or a phrase has.
    Category,
    /// Which larger constituent a word or a phrase belongs to.
    Attachment,
    /// Whether some words are a constituent of some category.
    Constituent,
    /// Which rule builds a constituent, in readings that have the same constituents.
    Rule,
}

/// One point of choice. It displays as one sentence with all its sides.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What it is about.
    pub kind: ChoiceKind,
    /// The position before the words in question.
    pub start: usize,
    /// The position after them.
    pub end: usize,
    /// The beginning of a sentence that each side finishes: `"with a fork" attaches`.
    pub description: String,
    /// Two or more, the largest first. Readings without the constituent in question are on none.
    pub sides: Vec<Side>,
    /// Whether sides were left out.
    pub has_more_sides: bool,
}

/// The readings that make a [`Choice`] in one way.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Side {
    /// The end of the choice's sentence: `to the NP "a fish"`.
    pub description: String,
    /// How many they are.
    pub count: Count,
    /// Their share of the sentence's probability, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    /// Constraints that leave exactly these readings. It is empty where none can.
    pub keep: Vec<Constraint>,
    /// Constraints that leave exactly the other readings. It is empty where none are known to.
    pub reject: Vec<Constraint>,
    #[serde(skip)]
    witnesses: Set,
    #[serde(skip)]
    shows_count: bool,
}

impl Ambiguity {
    /// Finds at most `max_choices` choices. The cost follows the size of the forest, not the
    /// number of its trees.
    pub fn of(forest: &Forest, max_choices: usize) -> Self {
        let count = forest.count();
        let total_log_prob = forest.whole_log_probability().filter(|_| !forest.is_empty());
        let of_best =
            |total: f64| Some((forest.best_first().next()?.log_prob()? - total).exp().min(1.0));
        let is_induced = forest.context().has_labels();
        let mut ambiguity = Self {
            total_log_prob,
            pruning: forest.pruning(),
            best_probability: total_log_prob
                .filter(|total| is_induced && total.is_finite())
                .and_then(of_best),
            cycle: (count == Count::Infinite).then(|| forest.cycle()).flatten(),
            choices: Vec::new(),
            has_more_choices: false,
            count,
        };
        if ambiguity.count <= 1.into() {
            return ambiguity;
        }
        let (masses, sample) = (Masses::new(forest), Sample::of(forest));
        let seen = Sightings::of(&sample.trees);
        let (mut choices, is_cut) = Chooser::new(&masses, &sample, &seen).choose(max_choices);
        if choices.is_empty() && !is_cut && !is_induced && ambiguity.count != Count::Infinite {
            choices.extend(rules::choice_of_rule(&masses));
        }
        ambiguity.has_more_choices =
            is_cut || !sample.has_every_bracket || choices.len() > max_choices;
        choices.truncate(max_choices);
        choices.iter_mut().for_each(|choice| choice.add_rejections(&ambiguity.count));
        for side in choices.iter_mut().flat_map(|choice| &mut choice.sides) {
            side.shows_count = ambiguity.best_probability.is_none();
        }
        ambiguity.choices = choices;
        ambiguity
    }
}

impl Choice {
    fn new(
        kind: ChoiceKind,
        span: Span,
        description: String,
        mut sides: Vec<Side>,
        has_more: bool,
    ) -> Self {
        if kind != ChoiceKind::Constituent {
            sides.order_by(|a, b| match (a.probability, b.probability) {
                (Some(a), Some(b)) => b.total_cmp(&a),
                _ => b.count.cmp(&a.count),
            });
        }
        let has_more_sides = has_more || sides.len() > MOST_SIDES;
        sides.truncate(MOST_SIDES);
        Self {
            kind,
            start: span.0 as usize,
            end: span.1 as usize,
            description,
            sides,
            has_more_sides,
        }
    }

    /// One constraint can be turned round. Several can only give way to those of the other side.
    fn add_rejections(&mut self, total: &Count) {
        let are_all = match (&self.sides[..], total) {
            (
                [Side { count: Count::Finite(a), .. }, Side { count: Count::Finite(b), .. }],
                Count::Finite(total),
            ) => a + b == *total,
            _ => false,
        };
        for index in 0..self.sides.len() {
            self.sides[index].reject = match &self.sides[index].keep[..] {
                [only] if only.start < only.end => {
                    vec![Constraint { required: !only.required, ..only.clone() }]
                }
                _ if are_all => self.sides[1 - index].keep.clone(),
                _ => Vec::new(),
            };
        }
    }
}
