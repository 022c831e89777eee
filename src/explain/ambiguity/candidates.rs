//! The choices that the witnesses suggest, the most telling first.

use super::mass::{Bracket, crosses};
use super::witness::{Level, Placement, Sample, Set, Sightings};
use crate::forest::Span;
use crate::sorting::Order;

/// One choice can be told in many ways: "with a fork" attaches high or low, and so "eats" has a
/// longer or shorter object. These factors put first the way that a linguist would tell it.
const WORD_CLASS: f64 = 8.0;
const ADJUNCT: f64 = 4.0;
const LABEL: f64 = 1.4;
const PHRASE: f64 = 1.5;
const PULLED_BOTH_WAYS: f64 = 1.2;
const LAST_CHILD: f64 = 1.1;
const PRESENCE: f64 = 0.3;
const EMPTY_PRESENCE: f64 = 0.01;

const LARGE_SIDES: usize = 4;

pub(super) enum Question<'t> {
    /// Which of these labels does a span have? No witness has two of them.
    Label(Vec<Bracket<'t>>),
    /// Which is the next larger constituent?
    Attachment(Span),
    /// Is this constituent there?
    Presence(Bracket<'t>),
}

pub(super) struct Candidate<'t> {
    pub(super) question: Question<'t>,
    /// The witnesses on each side.
    pub(super) sides: Vec<Set>,
    pub(super) is_word_class: bool,
    score: f64,
}

pub(super) fn candidates<'t>(sample: &Sample, seen: &Sightings<'t>) -> Vec<Candidate<'t>> {
    let mut found = Vec::new();
    let mut add = |question, sides: Vec<Set>, factor: f64| {
        let weights = sides.iter().map(|&side| sample.weight(side)).collect();
        let score = factor * stake(weights);
        found.push(Candidate { question, sides, is_word_class: factor == WORD_CLASS, score });
    };

    for (&(span, level), labels) in seen.labels.iter().filter(|(_, labels)| labels.len() > 1) {
        let brackets = labels.iter().map(|&label| Bracket { span, label: Some(label) });
        let mut brackets: Vec<(Bracket<'t>, Set)> =
            brackets.map(|one| (one, seen.brackets[&one])).collect();
        // A label that stands above the others would shut them all out.
        brackets.order_by(|a, b| sample.weight(a.1).total_cmp(&sample.weight(b.1)));
        let mut taken = Set::default();
        brackets.retain(|&(_, set)| {
            let is_apart = (taken & set).is_empty();
            taken = if is_apart { taken ^ set } else { taken };
            is_apart
        });
        if brackets.len() > 1 {
            brackets.order();
            let is_word_class = level == Level::Lowest && span.1 - span.0 == 1;
            let (brackets, sides) = brackets.into_iter().unzip();
            add(Question::Label(brackets), sides, if is_word_class { WORD_CLASS } else { LABEL });
        }
    }
    for (&span, places) in seen.placements.iter().filter(|(_, places)| places.len() > 1) {
        let adjuncts = places.values().filter(|place| is_adjunct(place)).count();
        let is_pulled = places.keys().any(|&a| places.keys().any(|&b| crosses(a, b)));
        let traits = [
            (span.1 - span.0 > 1, PHRASE),
            (is_pulled, PULLED_BOTH_WAYS),
            (places.keys().all(|parent| parent.1 == span.1), LAST_CHILD),
        ];
        let factor: f64 = traits.iter().filter(|one| one.0).map(|one| one.1).product();
        let factor = factor * ADJUNCT.powf(adjuncts as f64 / places.len() as f64);
        add(Question::Attachment(span), places.values().map(|place| place.set).collect(), factor);
    }
    let all = sample.all();
    for (&bracket, &set) in seen.brackets.iter().filter(|(_, set)| **set != all) {
        let factor = if bracket.span.0 == bracket.span.1 { EMPTY_PRESENCE } else { PRESENCE };
        add(Question::Presence(bracket), vec![set, all ^ set], factor);
    }
    found.order_by(|a, b| b.score.total_cmp(&a.score));
    found
}

/// How much a choice decides: the weight of its few large sides but the largest. It counts for
/// less where many readings are on its small sides, since those may not be listed.
fn stake(mut weights: Vec<f64>) -> f64 {
    weights.order_by(|a, b| b.total_cmp(a));
    let rivals: f64 = weights.iter().take(LARGE_SIDES).skip(1).sum();
    rivals * ((weights[0] + rivals) / weights.iter().sum::<f64>()).powi(2)
}

/// Whether the rule is `X -> X Y` or `X -> Y X`, and the child is its Y.
fn is_adjunct(place: &Placement<'_>) -> bool {
    let mut others = place.parent.children().filter(|other| other.index() != place.child.index());
    let is_host =
        others.next().is_some_and(|host| !host.is_word() && host.label() == place.parent.label());
    is_host && others.next().is_none()
}
