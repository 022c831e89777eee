//! Turning counts into probabilities, filling in missing weights, and checking the sums.

use super::rules::{Rules, WeightKind};
use super::source::{Report, quote};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Category, Grammar, RuleId};

/// How far from 1 a sum of rounded probabilities may be.
const TOLERANCE: f64 = 0.005;

#[derive(Clone, Default)]
struct Tally {
    counts: f64,
    sum: f64,
    /// The file of the last weight added.
    file: Option<u32>,
    /// Whether the weights summed to 1 before a later file added to them.
    was_complete: bool,
    largest: f64,
    /// The smallest weight above 0 of any rule, and of a rule for one word.
    smallest: Option<f64>,
    smallest_word: Option<f64>,
    unweighted: usize,
}

impl Tally {
    fn is_complete(&self) -> bool {
        (self.sum - 1.0).abs() <= TOLERANCE
    }

    fn has_rest(&self) -> bool {
        self.sum < 1.0 - TOLERANCE
    }

    /// The weight of each rule that has none.
    fn share(&self) -> f64 {
        if self.has_rest() {
            (1.0 - self.sum) / self.unweighted as f64
        } else {
            self.smallest_word.or(self.smallest).unwrap_or(1.0)
        }
    }

    fn is_sound(&self) -> bool {
        self.is_complete()
            || self.was_complete && self.largest <= 1.0
            || self.unweighted > 0 && self.has_rest()
    }
}

/// Gives every rule its final weight. Returns the categories whose weights do not sum to 1.
pub(super) fn settle(rules: &mut Rules, report: &mut Report) -> Vec<(Category, f64)> {
    if rules.facts.iter().all(|rule| rule.weight == WeightKind::Absent) {
        return Vec::new();
    }
    let Rules { builder, facts, .. } = rules;
    let of_kinds = |kinds: &'static [WeightKind]| {
        let all = facts.iter().enumerate().map(|(index, rule)| (RuleId::from_index(index), rule));
        all.filter(|(_, rule)| kinds.contains(&rule.weight))
    };
    let categories = facts.iter().map(|rule| rule.lhs.index() + 1).max().unwrap_or(0);
    let mut tallies = vec![Tally::default(); categories];
    for (id, rule) in of_kinds(&[WeightKind::Count]) {
        tallies[rule.lhs.index()].counts += *builder.weight_mut(id);
    }
    for (id, rule) in of_kinds(&[WeightKind::Written, WeightKind::Count]) {
        let (tally, file) = (&mut tallies[rule.lhs.index()], builder.origin(id).file);
        let weight = builder.weight_mut(id);
        if rule.weight == WeightKind::Count && *weight > 0.0 {
            *weight /= tally.counts;
        }
        tally.was_complete |= tally.file.replace(file) != Some(file) && tally.is_complete();
        tally.sum += *weight;
        tally.largest = tally.largest.max(*weight);
        let lower =
            |least: &mut Option<f64>| *least = Some(least.map_or(*weight, |w| w.min(*weight)));
        if *weight > 0.0 {
            lower(&mut tally.smallest);
            if rule.is_one_word {
                lower(&mut tally.smallest_word);
            }
        }
    }
    of_kinds(&[WeightKind::Absent]).for_each(|(_, rule)| tallies[rule.lhs.index()].unweighted += 1);
    let mut remark = None;
    for (id, rule) in of_kinds(&[WeightKind::Absent]) {
        let tally = &tallies[rule.lhs.index()];
        *builder.weight_mut(id) = tally.share();
        let is_forgotten = tally.file == Some(builder.origin(id).file);
        // Words added to a finished grammar need no remark, nor does a category's only rule.
        let is_shared = tally.has_rest() && tally.share() != 1.0;
        if is_forgotten && remark.is_none_or(|(_, was_forgotten, _): (_, bool, _)| !was_forgotten)
            || is_shared && remark.is_none()
        {
            remark = Some((id, is_forgotten, tally.share()));
        }
    }
    if let Some((id, is_forgotten, share)) = remark {
        let make = if is_forgotten { Diagnostic::warning } else { Diagnostic::note };
        let (file, line) = rules.origin(id);
        let message = format!("no weight is given here, so it gets {}", rounded(share));
        let rule = "rules and words without a weight share evenly what their category's other \
                    weights leave; if nothing is left, they get its smallest weight";
        report.push(make(message).suggest(rule).at_line(file, line));
    }
    let written = tallies.iter().enumerate().filter(|(_, tally)| tally.file.is_some());
    let unsound = written.filter(|(_, tally)| !tally.is_sound());
    unsound.map(|(index, tally)| (Category::from_index(index), tally.sum)).collect()
}

pub(super) fn warn_of_sums(
    sums: &[(Category, f64)],
    grammar: &Grammar,
    rules: &Rules,
    report: &mut Report,
) {
    let Some((&(category, sum), others)) = sums.split_first() else { return };
    let mut message = format!(
        "the weights of {} do not sum to 1, but to {}",
        quote(grammar.name(category)),
        rounded(sum)
    );
    if !others.is_empty() {
        let names: Vec<&str> = others.iter().map(|&(other, _)| grammar.name(other)).collect();
        message += &format!(
            "; nor do those of {}",
            super::rules::listing("the category", "the categories", &names)
        );
    }
    let warning = Diagnostic::warning(message)
        .suggest(format!("they are used as written; pass {} to scale them", Setting("normalize")));
    report.push(match rules.first_rule(category) {
        Some(place) => place.locate(warning),
        None => warning,
    });
}

fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if (1e-6..1e9).contains(&rounded) || rounded == 0.0 {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
