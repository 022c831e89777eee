//! DEL: each rule comes in a version for each way to leave out its nullable symbols.

use super::draft::{
    Draft, OrderedMap, OrderedSet, Result, categories_in, is_probabilistic, on_right_sides,
};
use crate::equations::{Equations, LOG_ZERO, log_add, log_multiply};
use crate::grammar::{Category, Grammar, Symbol};

/// Whether there is an empty rule other than that of a start symbol on no right side.
pub(super) fn needs_del(grammar: &Grammar) -> bool {
    let on_right = on_right_sides(grammar);
    let mut left_sides =
        grammar.rules().filter(|rule| rule.rhs().is_empty()).map(|rule| rule.lhs());
    left_sides.any(|lhs| on_right[lhs.index()] || !grammar.starts().contains(&lhs))
}

/// The logarithms of the factors that a nullable category gives to the rules that use it.
#[derive(Clone, Copy)]
struct Nullable {
    /// The total weight of its derivations of the empty string.
    left_out: f64,
    /// Its own rules are divided by this, so any value keeps the weights of sentences. The chance
    /// of not being empty keeps each left side's sum at 1, too.
    kept: f64,
}

/// The empty string stays as an empty rule of the start symbol. Where that stands on a right side,
/// it takes a new one (Aho and Ullman 1972).
pub(super) fn del(mut draft: Draft<'_>, keeps_empty_string: bool) -> Result<Grammar> {
    let old = draft.old;
    let mut nullable = nullable_categories(&draft)?;
    let on_right = on_right_sides(old);
    let empty_starts: Vec<(Category, Nullable)> =
        old.starts().iter().filter_map(|&start| Some((start, nullable[start.index()]?))).collect();
    let mut empty_rules = Vec::new();
    if keeps_empty_string && empty_starts.iter().any(|(start, _)| on_right[start.index()]) {
        let kept = |start: Category| nullable[start.index()].map_or(0.0, |factors| factors.kept);
        let start = draft.new_start(kept)?;
        for (_, factors) in empty_starts {
            draft.add_scaled(start, &[], 1.0, factors.left_out)?;
        }
    } else {
        for (start, factors) in empty_starts {
            // Nothing stands above the start to make up for a division.
            nullable[start.index()] = Some(Nullable { kept: 0.0, ..factors });
            empty_rules.extend(keeps_empty_string.then_some((start, factors.left_out)));
        }
    }
    for rule in old.rules() {
        let divisor = nullable[rule.lhs().index()].map_or(0.0, |factors| factors.kept);
        for (rhs, log_factor) in versions(rule.rhs(), &nullable, &draft)? {
            if !rhs.is_empty() {
                draft.add_scaled(rule.lhs(), &rhs, rule.weight(), log_factor - divisor)?;
            }
        }
    }
    for (start, log_weight) in empty_rules {
        draft.add_scaled(start, &[], 1.0, log_weight)?;
    }
    Ok(draft.finish())
}

/// The weights of the empty derivations are the least solution of one equation for each category.
fn nullable_categories(draft: &Draft<'_>) -> Result<Vec<Option<Nullable>>> {
    let old = draft.old;
    let is_nullable = old.nullable();
    let mut sums = vec![0.0; is_nullable.len()];
    if old.is_weighted() {
        let mut equations = Equations::new(is_nullable.len());
        let vanishes =
            |symbol: &Symbol| symbol.as_category().is_some_and(|c| is_nullable[c.index()]);
        for rule in old.rules().filter(|rule| rule.rhs().iter().all(vanishes)) {
            let factors = categories_in(rule.rhs()).map(|category| category.0);
            equations.add_term(rule.lhs().0, rule.weight().ln(), factors);
        }
        sums = equations.sums();
    }
    if let Some(index) = sums.iter().rposition(|&sum| sum == f64::INFINITY) {
        return Err(draft.divergent(Category::from_index(index)));
    }
    let rescales = is_probabilistic(old);
    let factors = |left_out: f64| {
        let rest = -left_out.exp_m1();
        Nullable { left_out, kept: if rescales && rest > 1e-6 { rest.ln() } else { 0.0 } }
    };
    Ok(is_nullable.iter().zip(sums).map(|(is, sum)| is.then(|| factors(sum))).collect())
}

/// The distinct versions of a right side, the whole one first, each with its factor's logarithm.
///
/// They grow as paths in a trie, so `B B ... B` costs no more than the few versions that it has.
fn versions(
    rhs: &[Symbol],
    nullable: &[Option<Nullable>],
    draft: &Draft<'_>,
) -> Result<Vec<(Vec<Symbol>, f64)>> {
    let factors = |symbol: Symbol| nullable[symbol.as_category()?.index()];
    if rhs.iter().all(|&symbol| factors(symbol).is_none()) {
        return Ok(vec![(rhs.to_vec(), 0.0)]);
    }
    /// The last node of a path in the trie, and the path's length.
    type Path = (Option<usize>, usize);
    let mut trie: OrderedSet<(Option<usize>, Symbol)> = OrderedSet::default();
    let mut paths: OrderedMap<Path, f64> = [((None, 0), 0.0)].into_iter().collect();
    for &symbol in rhs {
        let mut longer: OrderedMap<Path, f64> = OrderedMap::default();
        let mut add = |path: Path, before: f64, factor: f64| {
            let sum = longer.entry(path).or_insert(LOG_ZERO);
            *sum = log_add(*sum, log_multiply(before, factor));
        };
        for ((node, length), before) in paths {
            let extended = (Some(trie.insert_full((node, symbol)).0), length + 1);
            add(extended, before, factors(symbol).map_or(0.0, |factors| factors.kept));
            if let Some(factors) = factors(symbol) {
                add((node, length), before, factors.left_out);
            }
        }
        draft.check_room(longer.keys().map(|&(_, length)| length).sum())?;
        paths = longer;
    }
    let spelled = |last: Option<usize>| {
        let nodes = std::iter::successors(last, |&node| trie[node].0);
        let mut symbols: Vec<Symbol> = nodes.map(|node| trie[node].1).collect();
        symbols.reverse();
        symbols
    };
    Ok(paths.into_iter().map(|((last, _), log_factor)| (spelled(last), log_factor)).collect())
}
