//! Cycles and left recursion, through nullable symbols too.

use serde::Serialize;

use crate::components::Components;
use crate::grammar::{Category, Grammar, Rule, Symbol};
use crate::lists::Lists;
use crate::sorting::Order;
use crate::transform::{Listed, OrderedMap, OrderedSet, categories_in};

/// Categories that lead back to each other.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Recursion {
    /// The categories.
    pub categories: Listed<String>,
    /// The rules on a shortest way from the first of them back to itself.
    pub rules: Listed<String>,
}

/// A grammar with its patterns written out.
pub(super) struct Recursions<'g> {
    given: &'g Grammar,
    plain: &'g Grammar,
    nullable: Vec<bool>,
    limit: usize,
}

impl<'g> Recursions<'g> {
    pub(super) fn new(given: &'g Grammar, plain: &'g Grammar, limit: usize) -> Self {
        Self { given, plain, nullable: plain.nullable(), limit }
    }

    fn vanishes(&self, symbol: Symbol) -> bool {
        symbol.as_category().is_some_and(|category| self.nullable[category.index()])
    }

    /// Where a category derives itself and nothing else.
    pub(super) fn cycles(&self) -> Listed<Recursion> {
        self.find(|rhs| {
            let mut solid = rhs.iter().filter(|&&symbol| !self.vanishes(symbol));
            match (solid.next(), solid.next()) {
                (None, _) => rhs,
                (Some(only), None) => std::slice::from_ref(only),
                _ => &[],
            }
        })
    }

    /// Where a category derives a string that begins with itself.
    pub(super) fn left(&self) -> Listed<Recursion> {
        self.find(|rhs| match rhs.iter().position(|&symbol| !self.vanishes(symbol)) {
            Some(first_solid) => &rhs[..=first_solid],
            None => rhs,
        })
    }

    /// The cyclic components of the graph from each left side to some of its right side.
    fn find(&self, targets: impl Fn(&'g [Symbol]) -> &'g [Symbol]) -> Listed<Recursion> {
        let edges: Vec<(u32, (u32, Rule<'g>))> = (self.plain.rules())
            .flat_map(|rule| {
                categories_in(targets(rule.rhs())).map(move |to| (rule.lhs().0, (to.0, rule)))
            })
            .collect();
        let size = self.plain.categories().len();
        let edges = Lists::new(size, edges.iter().copied());
        let components = Components::new(size, |from| edges.get(from).iter().map(|edge| edge.0));
        let cyclic = components.iter().filter(|component| component.is_cyclic);
        let mut groups: Vec<Vec<u32>> =
            cyclic.map(|component| component.members.to_vec()).collect();
        groups.iter_mut().for_each(|members| members.order());
        groups.order();
        let owners = self.owners();
        Listed::new(groups.into_iter(), self.limit, |members| {
            let categories: OrderedSet<Category> =
                members.iter().map(|&id| owners[id as usize]).collect();
            let mut rules: Vec<Rule<'_>> = way_round(&members, &edges)
                .into_iter()
                .map(|rule| self.as_written(rule, &owners))
                .collect();
            rules.dedup_by_key(|rule| rule.to_string());
            Recursion {
                categories: Listed::new(categories.into_iter(), self.limit, |category| {
                    self.given.name(category).to_owned()
                }),
                rules: Listed::new(rules.into_iter(), self.limit, |rule| rule.to_string()),
            }
        })
    }

    /// For each category, itself or, if it stands for part of a pattern, that pattern's left side.
    fn owners(&self) -> Vec<Category> {
        let mut owners: Vec<Category> = self.plain.categories().collect();
        // A part is mentioned before its own rules come.
        for rule in self.plain.rules() {
            for part in categories_in(rule.rhs()).filter(|&category| self.is_part(category)) {
                owners[part.index()] = owners[rule.lhs().index()];
            }
        }
        owners
    }

    fn is_part(&self, category: Category) -> bool {
        category.index() >= self.given.categories().len()
    }

    /// A rule that came from a pattern is shown as the first pattern that has its first symbol.
    fn as_written(&self, rule: Rule<'g>, owners: &[Category]) -> Rule<'g> {
        if !categories_in(rule.rhs()).chain([rule.lhs()]).any(|category| self.is_part(category)) {
            return rule;
        }
        let own = self.given.rules().filter(|written| written.lhs() == owners[rule.lhs().index()]);
        let likely = own.filter(|written| written.rhs().contains(&rule.rhs()[0]));
        likely.min_by_key(|written| !written.is_pattern()).unwrap_or(rule)
    }
}

/// The rules of a shortest cycle through the first of a component's members, which are sorted.
fn way_round<'g>(members: &[u32], edges: &Lists<(u32, Rule<'g>)>) -> Vec<Rule<'g>> {
    let first = members[0];
    let mut arrivals: OrderedMap<u32, Rule<'g>> = OrderedMap::default();
    let (mut from, mut next) = (first, 0);
    loop {
        for &(to, rule) in
            edges.get(from).iter().filter(|edge| members.binary_search(&edge.0).is_ok())
        {
            arrivals.entry(to).or_insert(rule);
        }
        match arrivals.get_index(next) {
            Some((&node, _)) if !arrivals.contains_key(&first) => (from, next) = (node, next + 1),
            _ => break,
        }
    }
    let before =
        |rule: &Rule<'g>| arrivals.get(&rule.lhs().0).copied().filter(|_| rule.lhs().0 != first);
    let mut rules: Vec<Rule<'g>> =
        std::iter::successors(arrivals.get(&first).copied(), before).collect();
    rules.reverse();
    rules
}
