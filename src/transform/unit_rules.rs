//! UNIT: wherever A derives B by unit rules alone, A takes over B's other rules.

use super::Listed;
use super::draft::{Draft, OrderedSet, Result, categories_in, left_sides, unit_target};
use crate::equations::Equations;
use crate::grammar::{Category, Grammar, Rule};
use crate::lists::Lists;
use crate::watch::checkpoint;

/// How much of the work that finds a step's rules may be duplicates, or lead to no rule.
const WORK_PER_SYMBOL: usize = 4;

/// The unit rules as weighted edges, all forward or all backward.
struct UnitGraph {
    edges: Lists<(Category, f64)>,
    is_weighted: bool,
}

impl UnitGraph {
    fn new(grammar: &Grammar, backward: bool) -> Self {
        let edges = grammar.rules().filter_map(|rule| {
            let (from, to) = (rule.lhs(), unit_target(rule)?);
            let (from, to) = if backward { (to, from) } else { (from, to) };
            Some((from.0, (to, rule.weight().ln())))
        });
        Self {
            edges: Lists::new(grammar.categories().len(), edges),
            is_weighted: grammar.is_weighted(),
        }
    }

    /// The categories that paths from `source` reach, nearest first, starting with itself.
    fn reach(&self, source: Category) -> OrderedSet<Category> {
        checkpoint();
        let mut reached: OrderedSet<Category> = [source].into_iter().collect();
        let mut next = 0;
        while let Some(&category) = reached.get_index(next) {
            reached.extend(self.edges.get(category.0).iter().map(|&(to, _)| to));
            next += 1;
        }
        reached
    }

    /// As [`Self::reach`], each with the logarithm of the total weight of the paths to it.
    fn closure(
        &self,
        source: Category,
        draft: &Draft<'_>,
        work: &mut usize,
    ) -> Result<Vec<(Category, f64)>> {
        let reached = self.reach(source);
        *work += reached.iter().map(|from| self.edges.get(from.0).len()).sum::<usize>();
        draft.check_room(*work / WORK_PER_SYMBOL)?;
        if !self.is_weighted {
            return Ok(reached.into_iter().map(|category| (category, 0.0)).collect());
        }
        let mut equations = Equations::new(reached.len());
        equations.add_term(0, 0.0, []);
        for (from, place) in reached.iter().zip(0..) {
            for (to, log_weight) in self.edges.get(from.0) {
                let to = reached.get_index_of(to).expect("an edge's end is reached");
                equations.add_term(to as u32, *log_weight, [place]);
            }
        }
        let closure: Vec<(Category, f64)> = reached.into_iter().zip(equations.sums()).collect();
        match closure.iter().find(|(_, sum)| *sum == f64::INFINITY) {
            Some(&(category, _)) => Err(draft.divergent(category)),
            None => Ok(closure),
        }
    }
}

/// The pairs of different categories (A, B) in which A derives B by unit rules alone. Only the
/// first `categories` are taken as an A.
pub(crate) fn unit_pairs(
    grammar: &Grammar,
    categories: usize,
    limit: usize,
) -> Listed<[String; 2]> {
    let graph = UnitGraph::new(grammar, false);
    let sources = left_sides(grammar).into_iter().filter(|source| source.index() < categories);
    let pairs = sources.flat_map(|source| {
        let targets = graph.reach(source).into_iter().skip(1);
        targets.map(move |target| [source, target].map(|end| grammar.name(end).to_owned()))
    });
    Listed::uncounted(pairs, limit)
}

fn other_rules(grammar: &Grammar) -> Lists<Rule<'_>> {
    let rules = grammar.rules().filter(|&rule| unit_target(rule).is_none());
    Lists::new(grammar.categories().len(), rules.map(|rule| (rule.lhs().0, rule)))
}

fn size(rules: &[Rule<'_>]) -> usize {
    rules.iter().map(|rule| 1 + rule.rhs().len()).sum()
}

/// Walks back from each category that has rules to hand on, so a bare chain takes linear time.
pub(super) fn unit(mut draft: Draft<'_>) -> Result<Grammar> {
    let old = draft.old;
    let (graph, rules, order) = (UnitGraph::new(old, true), other_rules(old), left_sides(old));
    let (mut pairs, mut work) = (Vec::new(), 0);
    for &giver in order.iter().filter(|giver| !rules.get(giver.0).is_empty()) {
        let takers = graph.closure(giver, &draft, &mut work)?;
        work += takers.len() * size(rules.get(giver.0));
        pairs.extend(takers.into_iter().map(|(taker, log_sum)| (taker.0, (giver, log_sum))));
    }
    let givers = Lists::new(old.categories().len(), pairs.into_iter());
    for taker in order {
        let (own, others): (Vec<_>, Vec<_>) =
            givers.get(taker.0).iter().partition(|&&(giver, _)| giver == taker);
        for (giver, log_sum) in own.into_iter().chain(others) {
            take_over(&mut draft, taker, rules.get(giver.0), log_sum)?;
        }
    }
    Ok(draft.finish())
}

/// As [`unit()`], but writes no rules for the categories that the step leaves unreachable.
pub(super) fn unit_where_reachable(mut draft: Draft<'_>) -> Result<Grammar> {
    let old = draft.old;
    let (graph, rules) = (UnitGraph::new(old, false), other_rules(old));
    let mut takers: OrderedSet<Category> = old.starts().iter().copied().collect();
    let (mut next, mut work) = (0, 0);
    while let Some(&taker) = takers.get_index(next) {
        for (giver, log_sum) in graph.closure(taker, &draft, &mut work)? {
            let given = rules.get(giver.0);
            work += size(given);
            takers.extend(given.iter().flat_map(|rule| categories_in(rule.rhs())));
            take_over(&mut draft, taker, given, log_sum)?;
        }
        next += 1;
    }
    Ok(draft.finish())
}

fn take_over(
    draft: &mut Draft<'_>,
    taker: Category,
    rules: &[Rule<'_>],
    log_sum: f64,
) -> Result<()> {
    rules.iter().try_for_each(|rule| draft.add_scaled(taker, rule.rhs(), rule.weight(), log_sum))
}
