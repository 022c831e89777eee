//! Readings that have the same constituents, and differ in how rules join them.

use super::mass::{Mass, Masses};
use super::witness::Set;
use super::{Choice, ChoiceKind, MOST_SIDES, Side};
use crate::explain::ways::Ways;
use crate::explain::wording::located;
use crate::forest::{Count, ROOT};

/// The highest node of a finite forest that is built in several ways. Every tree has it.
pub(super) fn choice_of_rule(masses: &Masses<'_>) -> Option<Choice> {
    let (forest, ways) = (masses.forest, Ways::new(masses.forest));
    let mut node = ROOT;
    while ways.of(node).nth(1).is_none() {
        let children = ways.of(node).next()?.children;
        node = children.into_iter().find(|&child| forest.count_of(child) != 1.into())?;
    }
    let inside = masses.inside(node);
    let (Count::Finite(total), Count::Finite(below)) = (&masses.total().count, &inside.count)
    else {
        return None;
    };
    let context = Mass {
        count: Count::Finite(total / below),
        log_weight: masses.total().log_weight - inside.log_weight,
    };

    let mut all = ways.of(node);
    let sides = all.by_ref().take(MOST_SIDES).map(|way| {
        let mut mass = Mass { log_weight: context.log_weight + way.log_weight, ..context.clone() };
        let mut parts = Vec::new();
        for &child in &way.children {
            let so_far = std::mem::replace(&mut mass, Mass::ZERO);
            mass.add_product(&so_far, &masses.inside(child), 0.0);
            let (start, end) = forest.span(child);
            parts.extend(forest.label(child).map(|label| format!("{label}:{start}-{end}")));
        }
        let rule =
            forest.context().rule_text(way.rule).unwrap_or_else(|| "the start symbol".to_owned());
        Side {
            description: if parts.is_empty() {
                format!("by {rule}")
            } else {
                format!("by {rule}, with {}", parts.join(" "))
            },
            probability: masses.probability(mass.log_weight),
            count: mass.count,
            keep: Vec::new(),
            reject: Vec::new(),
            witnesses: Set::default(),
            shows_count: true,
        }
    });
    let sides: Vec<Side> = sides.collect();
    let here = forest.span(node);
    let description = format!(
        "the {} {} is built",
        forest.label(node).unwrap_or("sentence"),
        located(forest.tokens(), here)
    );
    Some(Choice::new(ChoiceKind::Rule, here, description, sides, all.next().is_some()))
}
