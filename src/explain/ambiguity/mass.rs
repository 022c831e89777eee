//! Exact sizes of sets of readings, from inside and outside sums (Baker 1979).

use std::cell::OnceCell;

use foldhash::HashMap;
use num_bigint::BigUint;

use crate::components::Component;
use crate::equations::{Equations, LOG_ZERO, log_add, log_multiply};
use crate::explain::ways::{Span, label, span};
use crate::forest::{Count, Forest, Kind, ROOT};

/// How many trees a set holds, and the logarithm of their summed weight.
#[derive(Clone, Debug)]
pub(super) struct Mass {
    pub(super) count: Count,
    pub(super) log_weight: f64,
}

impl Mass {
    pub(super) const ZERO: Self =
        Self { count: Count::Finite(BigUint::ZERO), log_weight: LOG_ZERO };

    pub(super) fn is_zero(&self) -> bool {
        self.count.is_zero()
    }

    /// Adds `a` times `b`, under a rule of this weight.
    pub(super) fn add_product(&mut self, a: &Self, b: &Self, log_weight: f64) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        match (&mut self.count, &a.count, &b.count) {
            (Count::Finite(sum), Count::Finite(a), Count::Finite(b)) => *sum += a * b,
            _ => self.count = Count::Infinite,
        }
        let product = log_multiply(log_weight, log_multiply(a.log_weight, b.log_weight));
        self.log_weight = log_add(self.log_weight, product);
    }
}

/// A constituent that a tree may have: a span, under one label or under any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bracket<'f> {
    pub(super) span: Span,
    pub(super) label: Option<&'f str>,
}

pub(super) struct Masses<'f> {
    pub(super) forest: &'f Forest,
    pub(super) inside: Vec<Mass>,
    /// For a node over some tokens, the contexts in which it stands.
    pub(super) outside: Vec<Mass>,
    /// The part of `outside` that comes straight from longer spans.
    entering: Vec<Mass>,
    /// For each span, its nodes' components, parents first.
    components: HashMap<Span, Vec<Component<'f>>>,
    /// The spans of the constituents that are in infinitely many trees.
    endless: OnceCell<Vec<Span>>,
}

impl<'f> Masses<'f> {
    pub(super) fn new(forest: &'f Forest) -> Self {
        let size = forest.nodes.len();
        let log_sums = forest.is_weighted().then(|| forest.log_sums());
        let inside = (0..size).map(|node| Mass {
            count: forest.count_of(node as u32),
            log_weight: log_sums.map_or(LOG_ZERO, |sums| sums[node]),
        });
        let mut masses = Self {
            forest,
            inside: inside.collect(),
            outside: vec![Mass::ZERO; size],
            entering: vec![Mass::ZERO; size],
            components: HashMap::default(),
            endless: OnceCell::new(),
        };
        for component in forest.components().iter().rev() {
            masses
                .components
                .entry(span(forest, component.members[0]))
                .or_default()
                .push(component);
        }
        masses.entering[ROOT as usize] = Mass { count: 1.into(), log_weight: 0.0 };

        let mut spans: Vec<Span> =
            masses.components.keys().copied().filter(|(start, end)| start < end).collect();
        spans.sort_unstable_by_key(|&(start, end)| (std::cmp::Reverse(end - start), start));
        for here in spans {
            for (node, outside) in masses.descend(here, |_| false) {
                for (child, sibling, log_weight) in edges(forest, node) {
                    let (start, end) = span(forest, child);
                    if start < end && (start, end) != here {
                        let sibling = &masses.inside[sibling as usize];
                        masses.entering[child as usize].add_product(&outside, sibling, log_weight);
                    }
                }
                masses.outside[node as usize] = outside;
            }
        }
        masses
    }

    pub(super) fn total(&self) -> &Mass {
        &self.inside[ROOT as usize]
    }

    /// Hands the contexts that enter a span down through its unit steps, but not out of the nodes
    /// at which it `stops`. Where one of those lies on a cycle, only their counts are exact.
    fn descend(&self, here: Span, stops: impl Fn(u32) -> bool) -> Vec<(u32, Mass)> {
        let components = self.components.get(&here).map_or(&[][..], Vec::as_slice);
        let members = components.iter().flat_map(|component| component.members);
        let mut reached: Vec<(u32, Mass)> =
            members.map(|&node| (node, self.entering[node as usize].clone())).collect();
        let places: HashMap<u32, usize> =
            reached.iter().zip(0..).map(|(one, place)| (one.0, place)).collect();
        let steps = |node: u32| {
            let all = (!stops(node)).then(|| edges(self.forest, node)).into_iter().flatten();
            all.filter(|&(child, ..)| span(self.forest, child) == here).map(
                |(child, sibling, log_weight)| {
                    (places[&child], &self.inside[sibling as usize], log_weight)
                },
            )
        };
        let mut first = 0;
        for component in components {
            let own = first..first + component.members.len();
            first = own.end;
            if component.is_cyclic && reached[own.clone()].iter().any(|one| !one.1.is_zero()) {
                let mut equations = Equations::new(own.len());
                for ((node, entering), from) in reached[own.clone()].iter().zip(0..) {
                    equations.add_term(from, entering.log_weight, []);
                    for (place, sibling, log_weight) in
                        steps(*node).filter(|step| own.contains(&step.0))
                    {
                        let factor = log_multiply(log_weight, sibling.log_weight);
                        equations.add_term((place - own.start) as u32, factor, [from]);
                    }
                }
                let sums = if self.forest.is_weighted() {
                    equations.sums()
                } else {
                    vec![LOG_ZERO; own.len()]
                };
                for (one, log_weight) in reached[own.clone()].iter_mut().zip(sums) {
                    one.1 = Mass { count: Count::Infinite, log_weight };
                }
            }
            let (done, below) = reached.split_at_mut(own.end);
            for (node, outside) in &done[own.start..] {
                for (place, sibling, log_weight) in steps(*node).filter(|step| step.0 >= own.end) {
                    below[place - own.end].1.add_product(outside, sibling, log_weight);
                }
            }
        }
        reached
    }

    /// The readings that have a bracket over some tokens. Each is counted at its highest node.
    pub(super) fn having(&self, bracket: Bracket<'_>) -> Mass {
        let is_named = |node: u32| match (bracket.label, self.forest.nodes[node as usize].kind) {
            (Some(name), Kind::Category(category))
                if self.forest.context.name(category) == name =>
            {
                true
            }
            (Some(name), _) => label(self.forest, node) == Some(name),
            (None, _) => label(self.forest, node).is_some(),
        };
        let mut mass = Mass::ZERO;
        for (node, outside) in
            self.descend(bracket.span, is_named).iter().filter(|one| is_named(one.0))
        {
            mass.add_product(outside, &self.inside[*node as usize], 0.0);
        }
        mass
    }

    /// Whether infinitely many readings have a constituent that crosses the span.
    pub(super) fn is_endlessly_crossed(&self, here: Span) -> bool {
        let endless = self.endless.get_or_init(|| {
            let is_endless = |node: &u32| {
                let masses = [&self.inside[*node as usize], &self.outside[*node as usize]];
                label(self.forest, *node).is_some()
                    && masses.iter().any(|mass| mass.count == Count::Infinite)
            };
            let nodes = (0..self.forest.nodes.len() as u32).filter(is_endless);
            nodes.map(|node| span(self.forest, node)).collect()
        });
        endless.iter().any(|&other| crosses(here, other))
    }

    /// The share of the sentence's probability, where it has one that is finite and above zero.
    pub(super) fn probability(&self, log_weight: f64) -> Option<f64> {
        let total = self.forest.log_probability().filter(|total| total.is_finite())?;
        Some((log_weight - total).exp().min(1.0))
    }
}

/// Whether two spans overlap, with neither inside the other.
pub(super) fn crosses(a: Span, b: Span) -> bool {
    let (first, second) = (a.min(b), a.max(b));
    first.0 < second.0 && second.0 < first.1 && first.1 < second.1
}

/// Each child of each analysis, with its sibling and the weight of the rule.
pub(super) fn edges(forest: &Forest, node: u32) -> impl Iterator<Item = (u32, u32, f64)> {
    forest.analyses(node).iter().flat_map(|one| {
        let log_weight = forest.context.log_weight(one.rule);
        [(one.left, one.right, log_weight), (one.right, one.left, log_weight)]
    })
}
