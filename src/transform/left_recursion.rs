//! LEFT and SUBST. Both take a grammar without unit rules, in which only a start symbol on no right
//! side has an empty rule.

use super::draft::{
    Draft, OrderedMap, OrderedSet, Result, categories_in, left_sides, rules_by_category,
};
use crate::components::Components;
use crate::grammar::{Category, Grammar, Rule, Symbol};
use crate::lists::Lists;
use crate::sorting::Order;

/// How many groups of left-recursive categories the report names.
const MAX_REMARKS: usize = 10;

type RightSides = OrderedSet<Vec<Symbol>>;

fn first_category(rhs: &[Symbol]) -> Option<Category> {
    rhs.first()?.as_category()
}

/// The groups of categories that begin with each other, each after those that it begins with.
fn left_corner_components(grammar: &Grammar, rules: &Lists<Rule<'_>>) -> Components {
    Components::new(grammar.categories().len(), |category| {
        rules.get(category).iter().filter_map(|rule| Some(first_category(rule.rhs())?.0))
    })
}

/// The rules of every category while they are rewritten.
struct Table {
    right_sides: OrderedMap<Category, RightSides>,
    /// The symbols written so far, those of rules since replaced included.
    written: usize,
}

impl Table {
    fn new(grammar: &Grammar) -> Self {
        let mut right_sides: OrderedMap<Category, RightSides> =
            left_sides(grammar).into_iter().map(|lhs| (lhs, RightSides::default())).collect();
        for rule in grammar.rules() {
            right_sides[&rule.lhs()].insert(rule.rhs().to_vec());
        }
        Self { right_sides, written: 0 }
    }

    /// Replaces the first category of each rule of `lhs` by its right sides, for as long as it is
    /// one that `is_replaced`.
    fn expand(
        &mut self,
        lhs: Category,
        is_replaced: impl Fn(Category) -> bool,
        draft: &Draft<'_>,
    ) -> Result<()> {
        let Some(own) = self.right_sides.get_mut(&lhs) else { return Ok(()) };
        let mut pending: Vec<Vec<Symbol>> = std::mem::take(own).into_iter().rev().collect();
        let mut done = RightSides::default();
        while let Some(rhs) = pending.pop() {
            let Some(first) = first_category(&rhs).filter(|&first| is_replaced(first)) else {
                done.insert(rhs);
                continue;
            };
            for beginning in self.right_sides.get(&first).into_iter().flatten().rev() {
                self.written += beginning.len() + rhs.len();
                draft.check_room(self.written)?;
                pending.push([beginning, &rhs[1..]].concat());
            }
        }
        self.right_sides[&lhs] = done;
        Ok(())
    }

    /// `A -> A x | y` becomes `A -> y | y A_rest` and `A_rest -> x | x A_rest`.
    fn turn_around(&mut self, lhs: Category, draft: &mut Draft<'_>) {
        let own = std::mem::take(&mut self.right_sides[&lhs]);
        let (recursive, others): (Vec<_>, Vec<_>) =
            own.into_iter().partition(|rhs| first_category(rhs) == Some(lhs));
        if recursive.is_empty() {
            self.right_sides[&lhs] = others.into_iter().collect();
            return;
        }
        let rest = draft.named(&format!("{}_rest", draft.old.name(lhs)));
        let both_ways = |parts: Vec<Vec<Symbol>>| {
            let continued: Vec<_> =
                parts.iter().map(|part| [part, &[rest.into()][..]].concat()).collect();
            parts.into_iter().chain(continued).collect()
        };
        self.right_sides[&lhs] = both_ways(others);
        self.right_sides
            .insert(rest, both_ways(recursive.iter().map(|rhs| rhs[1..].to_vec()).collect()));
    }

    fn finish(self, mut draft: Draft<'_>) -> Result<Grammar> {
        for (lhs, right_sides) in self.right_sides {
            right_sides.into_iter().try_for_each(|rhs| draft.add(lhs, &rhs, 1.0))?;
        }
        Ok(draft.finish())
    }
}

/// LEFT as in Hopcroft and Ullman (1979), within each group of categories that begin with each
/// other: a rule may begin only with a later category of its group.
pub(super) fn by_ordering(mut draft: Draft<'_>, remarks: &mut Vec<String>) -> Result<Grammar> {
    let old = draft.old;
    let components = left_corner_components(old, &rules_by_category(old));
    let mut table = Table::new(old);
    for component in components.iter().filter(|component| component.is_cyclic) {
        let mut members: Vec<Category> = component.members.iter().map(|&id| Category(id)).collect();
        members.order_by_key(|member| table.right_sides.get_index_of(member));
        if remarks.len() < MAX_REMARKS {
            let names: Vec<&str> = members.iter().map(|&member| old.name(member)).collect();
            remarks.push(match names[..] {
                [only] => format!("{only} is left-recursive."),
                _ => format!(
                    "Left-recursive through each other, and taken in this order: {}.",
                    names.join(", ")
                ),
            });
        }
        let mut earlier = OrderedSet::default();
        for member in members {
            table.expand(member, |first| earlier.contains(&first), &draft)?;
            table.turn_around(member, &mut draft);
            earlier.insert(member);
        }
    }
    table.finish(draft)
}

/// LEFT by the left-corner transform (Rosenkrantz and Lewis 1970), for the categories that stand
/// anywhere but first (Moore 2000), and without its empty rules.
pub(super) fn by_left_corners(mut draft: Draft<'_>) -> Result<Grammar> {
    let old = draft.old;
    let rules = rules_by_category(old);
    let mut goals: OrderedSet<Category> = old.starts().iter().copied().collect();
    goals.extend(old.rules().flat_map(|rule| categories_in(rule.rhs().get(1..).unwrap_or(&[]))));
    for goal in goals {
        // For each category that the goal can begin with, the one for the rest of the goal.
        let mut rests: OrderedMap<Category, Category> = OrderedMap::default();
        let mut corners: OrderedSet<Category> = [goal].into_iter().collect();
        let mut next = 0;
        while let Some(&corner) = corners.get_index(next) {
            for first in rules.get(corner.0).iter().filter_map(|rule| first_category(rule.rhs())) {
                let name = || draft.named(&format!("{}_after_{}", old.name(goal), old.name(first)));
                rests.entry(first).or_insert_with(name);
                corners.insert(first);
            }
            next += 1;
        }
        for rule in corners.iter().flat_map(|corner| rules.get(corner.0)) {
            let (lhs, rhs) = match first_category(rule.rhs()) {
                Some(first) => (rests[&first], &rule.rhs()[1..]),
                None => (goal, rule.rhs()),
            };
            if rule.lhs() == goal {
                draft.add(lhs, rhs, 1.0)?;
            }
            if let Some(&rest) = rests.get(&rule.lhs()) {
                draft.add(lhs, &[rhs, &[rest.into()]].concat(), 1.0)?;
            }
        }
    }
    Ok(draft.finish())
}

/// SUBST, for a grammar without left recursion: from the categories that begin with words, upward.
pub(super) fn substitute(draft: Draft<'_>) -> Result<Grammar> {
    let components = left_corner_components(draft.old, &rules_by_category(draft.old));
    let mut table = Table::new(draft.old);
    for &category in components.iter().flat_map(|component| component.members) {
        table.expand(Category(category), |_| true, &draft)?;
    }
    table.finish(draft)
}
