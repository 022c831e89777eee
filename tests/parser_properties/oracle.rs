//! A plain search through derivations. It shares no code with the parser, and has no chart order,
//! no binarization and no components.

use std::collections::{BTreeSet, HashSet};

use proptest::prelude::*;

pub const CATEGORIES: [&str; 4] = ["S", "A", "B", "C"];

/// A rule's left side, right side and weight. Lower-case symbols are words.
pub type Rule = (&'static str, Vec<&'static str>, f64);

#[derive(Clone, Debug)]
pub struct Case {
    pub rules: Vec<Rule>,
    pub words: Vec<&'static str>,
}

/// Small grammars with long, unit and empty rules, cycles, and a word of two tokens. A left side's
/// weights sum to less than 1.
pub fn cases() -> impl Strategy<Value = Case> {
    let symbol = prop::sample::select(vec!["S", "A", "A", "B", "B", "C", "x", "x", "y", "x y"]);
    let length = prop::sample::select(vec![0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4]);
    let rhs =
        (length, prop::collection::vec(symbol, 4)).prop_map(|(length, all)| all[..length].to_vec());
    let rule = (prop::sample::select(&CATEGORIES[..]), rhs, 1..20u8);
    let words = prop::collection::vec(prop::sample::select(vec!["x", "x", "y"]), 0..5);
    (prop::collection::vec(rule, 3..11), words).prop_map(|(mut drawn, words)| {
        drawn.extend([("A", vec!["x"], 7), ("B", vec!["y"], 5), ("S", vec!["A", "B"], 3)]);
        let mut seen = HashSet::new();
        drawn.retain(|(lhs, rhs, _)| seen.insert((*lhs, rhs.clone())));
        let total = |lhs| {
            drawn.iter().filter(|rule| rule.0 == lhs).map(|rule| f64::from(rule.2)).sum::<f64>()
        };
        let rules = drawn.iter().map(|(lhs, rhs, weight)| {
            (*lhs, rhs.clone(), f64::from(*weight) / (4.0 + total(*lhs)))
        });
        Case { rules: rules.collect(), words }
    })
}

/// A symbol from one position to another.
pub type Span = (&'static str, usize, usize);

#[derive(Clone, Debug)]
pub struct Derivation {
    pub bracket: String,
    pub probability: f64,
    /// The number of rules used.
    pub size: usize,
    pub constituents: BTreeSet<Span>,
}

pub struct Oracle<'c> {
    case: &'c Case,
    derivable: BTreeSet<Span>,
}

fn is_word(symbol: &str) -> bool {
    symbol.starts_with(char::is_lowercase)
}

impl<'c> Oracle<'c> {
    pub fn new(case: &'c Case) -> Self {
        let mut oracle = Self { case, derivable: BTreeSet::new() };
        loop {
            let found: BTreeSet<Span> =
                oracle.spans().filter(|&span| !oracle.expansions(span).is_empty()).collect();
            if found == oracle.derivable {
                return oracle;
            }
            oracle.derivable = found;
        }
    }

    fn spans(&self) -> impl Iterator<Item = Span> {
        let length = self.case.words.len();
        let ranges =
            (0..=length).flat_map(move |start| (start..=length).map(move |end| (start, end)));
        ranges.flat_map(|(start, end)| CATEGORIES.map(|category| (category, start, end)))
    }

    pub fn root(&self) -> Span {
        ("S", 0, self.case.words.len())
    }

    pub fn derives(&self, span @ (symbol, start, end): Span) -> bool {
        if is_word(symbol) {
            self.case.words[start..end].join(" ") == symbol
        } else {
            self.derivable.contains(&span)
        }
    }

    /// Each rule for a span, with each way to share the span among its right side.
    fn expansions(&self, (category, start, end): Span) -> Vec<(f64, Vec<Span>)> {
        let mut found = Vec::new();
        for (_, rhs, weight) in self.case.rules.iter().filter(|rule| rule.0 == category) {
            let mut ways = vec![(start, Vec::new())];
            for &symbol in rhs {
                let longer = ways.iter().flat_map(|(from, children)| {
                    let spans = (*from..=end)
                        .map(move |to| (symbol, *from, to))
                        .filter(|&span| self.derives(span));
                    spans.map(move |span| (span.2, [&children[..], &[span]].concat()))
                });
                ways = longer.collect();
            }
            found.extend(ways.into_iter().filter(|way| way.0 == end).map(|way| (*weight, way.1)));
        }
        found
    }

    fn descendants(&self, top: Span) -> BTreeSet<Span> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![top]);
        while let Some(span) = pending.pop() {
            pending.extend(
                self.expansions(span)
                    .into_iter()
                    .flat_map(|way| way.1)
                    .filter(|&child| seen.insert(child)),
            );
        }
        seen
    }

    /// Whether some constituent of a tree can contain itself.
    pub fn is_infinite(&self) -> bool {
        self.descendants(self.root()).into_iter().any(|span| self.descendants(span).contains(&span))
    }

    /// Every tree of at most `size` rules and at least this probability. `None` once `steps` run out.
    pub fn trees(
        &self,
        span: Span,
        size: usize,
        floor: f64,
        steps: &mut usize,
    ) -> Option<Vec<Derivation>> {
        let leaf = |bracket: String, probability, size| Derivation {
            bracket,
            probability,
            size,
            constituents: BTreeSet::new(),
        };
        if is_word(span.0) {
            return Some(vec![leaf(span.0.replace(' ', "\u{a0}"), 1.0, 0)]);
        }
        let mut found = Vec::new();
        for (weight, children) in
            self.expansions(span).into_iter().filter(|way| size > 0 && way.0 >= floor)
        {
            let mut partial = vec![leaf(format!("({}", span.0), weight, 1)];
            for child in children {
                let mut longer = Vec::new();
                for so_far in &partial {
                    *steps = steps.checked_sub(1)?;
                    for tree in
                        self.trees(child, size - so_far.size, floor / so_far.probability, steps)?
                    {
                        *steps = steps.checked_sub(1)?;
                        longer.push(Derivation {
                            bracket: format!("{} {}", so_far.bracket, tree.bracket),
                            probability: so_far.probability * tree.probability,
                            size: so_far.size + tree.size,
                            constituents: &so_far.constituents | &tree.constituents,
                        });
                    }
                }
                partial = longer;
            }
            for mut tree in partial {
                tree.bracket.push(')');
                tree.constituents.insert(span);
                found.push(tree);
            }
        }
        Some(found)
    }

    /// The summed probability of the trees without `banned`, by summing ever deeper ones.
    pub fn total(&self, banned: Option<Span>) -> f64 {
        let spans: Vec<Span> =
            self.derivable.iter().copied().filter(|&span| Some(span) != banned).collect();
        let expansions: Vec<_> = spans.iter().map(|&span| self.expansions(span)).collect();
        let value = |sums: &[f64], span: Span| match spans.binary_search(&span) {
            Ok(index) => sums[index],
            Err(_) => f64::from(is_word(span.0)),
        };
        let mut sums = vec![0.0; spans.len()];
        loop {
            let term = |(weight, children): &(f64, Vec<Span>)| {
                weight * children.iter().map(|&child| value(&sums, child)).product::<f64>()
            };
            let deeper: Vec<f64> =
                expansions.iter().map(|ways| ways.iter().map(term).sum()).collect();
            if deeper.iter().zip(&sums).all(|(new, old)| new - old <= 1e-14 * new) {
                return value(&deeper, self.root());
            }
            sums = deeper;
        }
    }
}
