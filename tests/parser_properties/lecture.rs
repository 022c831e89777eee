//! The parser against the lecture's CYK, on long sentences and on rules with optional and repeated
//! parts. The conversion to Chomsky normal form here keeps every tree, and is not the library's.

#[allow(dead_code)]
#[path = "../../examples/cyk.rs"]
mod cyk;

use std::collections::{BTreeMap, BTreeSet};

use chacha20::ChaCha8Rng;
use chartwood::explain::{Table, TableOptions};
use chartwood::{Count, Grammar, Parser};
use cyk::Rule::{Binary, Lexical};
use num_bigint::BigUint;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

const CATEGORIES: [&str; 4] = ["S", "A", "B", "C"];
const WORDS: [&str; 3] = ["x", "y", "z"];

/// A left side, and its children, each marked "", "?" or "*". No two children are alike, and no two
/// rules of a left side begin alike, so a sequence matches in one way at most.
type Pattern = (&'static str, Vec<(&'static str, &'static str)>);

struct Case {
    patterns: Vec<Pattern>,
    lexicon: Vec<(&'static str, &'static str)>,
}

impl Case {
    fn new(random: &mut ChaCha8Rng) -> Self {
        let mut patterns = Vec::new();
        for lhs in CATEGORIES {
            let mut children = CATEGORIES;
            children.shuffle(random);
            for first in children.into_iter().take(random.random_range(1..=2)) {
                let mut rest: Vec<_> = CATEGORIES.into_iter().filter(|&one| one != first).collect();
                rest.shuffle(random);
                rest.truncate(random.random_range(1..=3));
                let needed = random.random_range(0..rest.len());
                let marked = rest.into_iter().enumerate().map(|(at, child)| {
                    (child, if at == needed { "" } else { *["", "?", "*"].choose(random).unwrap() })
                });
                patterns.push((lhs, [(first, "")].into_iter().chain(marked).collect()));
            }
        }
        let lexicon = CATEGORIES.map(|category| (category, *WORDS.choose(random).unwrap()));
        Self { patterns, lexicon: lexicon.to_vec() }
    }

    fn grammar(&self) -> Grammar {
        let rules = self.patterns.iter().map(|(lhs, children)| {
            let written = children.iter().map(|&(child, mark)| match mark {
                "?" => format!(" ({child})"),
                _ => format!(" {child}{mark}"),
            });
            format!("{lhs} ->{}\n", written.collect::<String>())
        });
        let entries =
            self.lexicon.iter().map(|(category, word)| format!("{category} -> '{word}'\n"));
        rules.chain(entries).collect::<String>().parse().unwrap()
    }

    /// `_r.p` stands for two or more children of rule r that follow its child p.
    fn binary_rules(&self) -> Vec<[String; 3]> {
        let mut rules = Vec::new();
        for (number, (lhs, children)) in self.patterns.iter().enumerate() {
            let is_needed = |at: &usize| children[*at].1.is_empty();
            let next_needed = |at: usize| (at + 1..children.len()).find(is_needed);
            let followers = |at: usize| {
                let last = next_needed(at).unwrap_or(children.len() - 1);
                if children[at].1 == "*" { at..=last } else { at + 1..=last }
            };
            let rest = |at: usize| format!("_{number}.{at}");
            let inner =
                (0..children.len()).flat_map(|at| followers(at).map(move |next| (rest(at), next)));
            for (parent, at) in inner.chain([(lhs.to_string(), 0)]) {
                let lasts = followers(at).filter(|&next| next_needed(next).is_none());
                for right in lasts.map(|last| children[last].0.to_owned()).chain([rest(at)]) {
                    rules.push([parent.clone(), children[at].0.to_owned(), right]);
                }
            }
        }
        rules
    }

    /// A sentence of the grammar, of about so many tokens.
    fn sentence(&self, length: usize, random: &mut ChaCha8Rng) -> Vec<&'static str> {
        let mut form = vec!["S"];
        while form.len() + 6 <= length {
            let at = random.random_range(0..form.len());
            let rules: Vec<_> = self.patterns.iter().filter(|rule| rule.0 == form[at]).collect();
            let children = rules.choose(random).unwrap().1.iter().flat_map(|&(child, mark)| {
                let times = if mark.is_empty() {
                    1
                } else {
                    random.random_range(0..=mark.len() + usize::from(mark == "*"))
                };
                std::iter::repeat_n(child, times)
            });
            form.splice(at..=at, children.collect::<Vec<_>>());
        }
        let word = |category| self.lexicon.iter().find(|entry| entry.0 == category).unwrap().1;
        form.into_iter().map(word).collect()
    }
}

fn count(table: &cyk::Table<'_>, top: cyk::Constituent<'_>) -> BigUint {
    let mut by_width: Vec<_> = table.iter().collect();
    by_width.sort_by_key(|((_, i, j), _)| j - i);
    let mut counts: BTreeMap<_, BigUint> = BTreeMap::new();
    for (&(a, i, j), backpointers) in by_width {
        let trees = backpointers.iter().map(|&(rule, k)| match rule {
            Lexical(..) => 1u8.into(),
            Binary(_, b, c) => &counts[&(b, i, k)] * &counts[&(c, k, j)],
        });
        counts.insert((a, i, j), trees.sum());
    }
    counts.get(&top).cloned().unwrap_or_default()
}

/// The tree without the constituents that the conversion added.
fn flattened(tree: &str) -> String {
    let (mut flat, mut are_shown) = (String::new(), Vec::new());
    for piece in tree.replace(')', " )").split(' ') {
        if piece.starts_with('(') {
            are_shown.push(!piece.starts_with("(_"));
        }
        match piece {
            ")" if are_shown.pop().unwrap() => flat.push(')'),
            _ if piece == ")" || piece.starts_with("(_") => {}
            _ => flat += &format!(" {piece}"),
        }
    }
    flat.trim().to_owned()
}

#[test]
fn tables_counts_and_trees_are_those_of_the_lectures_algorithm() {
    let (mut long_and_ambiguous, mut listed, mut rejected) = (0, 0, 0);
    for seed in 0..40 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let case = Case::new(&mut random);
        let mut words = case.sentence([10, 14, 18, 30][seed as usize % 4], &mut random);
        if seed % 5 == 4 {
            words.shuffle(&mut random);
        }
        let binary = case.binary_rules();
        let binary = binary.iter().map(|[a, b, c]| Binary(a, b, c));
        let rules: Vec<_> =
            binary.chain(case.lexicon.iter().map(|&(a, word)| Lexical(a, word))).collect();
        let (expected, top) = (cyk::cyk(&rules, &words), ("S", 0, words.len()));

        let parser = Parser::new(&case.grammar()).unwrap();
        let sentence = parser.lookup(&words);
        let table = Table::new(&parser, &sentence, &TableOptions::default()).unwrap();
        let found = table.cells.iter().flat_map(|cell| {
            cell.symbols.iter().map(|symbol| (symbol.as_str(), cell.start, cell.end))
        });
        let own = expected.keys().copied().filter(|(label, ..)| !label.starts_with('_'));
        assert_eq!(found.collect::<BTreeSet<_>>(), own.collect(), "seed {seed}");

        let (forest, trees) = (parser.forest(&sentence).unwrap(), count(&expected, top));
        assert_eq!(forest.count(), Count::Finite(trees.clone()), "seed {seed}");
        rejected += usize::from(forest.is_empty());
        long_and_ambiguous += usize::from(words.len() >= 25 && trees > 1u8.into());
        if !forest.is_empty() && trees <= 300u16.into() {
            let (graph, nodes) = cyk::forest(&expected);
            let lectures = cyk::trees(&graph, nodes[&top]).into_iter().map(|tree| flattened(&tree));
            assert_eq!(super::sorted(forest.trees()), super::sorted(lectures), "seed {seed}");
            listed += usize::from(trees > 1u8.into());
        }
    }
    assert!(
        long_and_ambiguous >= 4 && listed >= 6 && rejected >= 2,
        "{long_and_ambiguous} {listed} {rejected}"
    );
}
