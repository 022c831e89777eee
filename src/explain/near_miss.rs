//! Rules that miss by one symbol, found by asking from the top what each would still need
//! (Mellish 1989, "Some chart-based techniques for parsing ill-formed input").

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use serde::Serialize;

use super::dead_end::label_of;
use super::rejection::Fragment;
use super::wording::{located, quoted, with_article};
use crate::grammar::{Category, Grammar, RuleId, Symbol};
use crate::lists::Lists;
use crate::parser::Parser;
use crate::sorting::Order;
use crate::tokenize::Sentence;

const MOST_NEAR_MISSES: usize = 5;
/// The search ends with what it has after so many steps, which take a fraction of a second.
const MOST_STEPS: usize = 8_000_000;
/// Where no one change gives a parse, rules are tried over up to so many fragments in a row.
const MOST_FRAGMENTS_JOINED: usize = 3;

/// How a rule misses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Fault {
    /// One of its symbols is not there.
    Missing,
    /// Something else stands in the place of one of its symbols.
    Different,
    /// There is a token too many.
    Extra,
}

/// A rule that would apply but for one symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// The rule, as the grammar has it.
    pub rule: String,
    /// How it misses.
    pub fault: Fault,
    /// The category or word that it needs, unless the fault is an extra token.
    pub symbol: Option<String>,
    /// The position where the fault begins.
    pub start: usize,
    /// The position where it ends: `start` again for a missing symbol.
    pub end: usize,
    /// Whether the sentence would parse without this one fault.
    pub completes_parse: bool,
    /// All that in words.
    pub description: String,
}

type Goal = (Category, u32, u32);
/// A fault's span, and the symbol that is needed there.
type Gap = (u32, u32, Option<Symbol>);

pub(super) fn near_misses(
    parser: &Parser,
    sentence: &Sentence,
    constituents: &[Goal],
    fragments: &[Fragment],
    dead_end: usize,
) -> Vec<NearMiss> {
    let grammar = parser.grammar();
    let length = sentence.tokens().len() as u32;
    let mut search = Search::new(grammar, sentence, constituents);
    search.run(grammar.starts().iter().map(|&start| (start, 0, length)), true);
    let completes_parse = !search.found.is_empty();
    if !completes_parse {
        let near = fragments.partition_point(|fragment| fragment.end < dead_end);
        let nearby = &fragments[near.saturating_sub(MOST_FRAGMENTS_JOINED - 1)..];
        let runs = (0..nearby.len()).flat_map(|first| {
            let lasts = nearby[first..].iter().take(MOST_FRAGMENTS_JOINED).skip(1);
            lasts.map(move |last| (nearby[first].start as u32, last.end as u32))
        });
        search.run(
            runs.flat_map(|(start, end)| grammar.categories().map(move |one| (one, start, end))),
            false,
        );
    }

    let mut found: Vec<(Gap, (RuleId, Goal))> = search.found.into_iter().collect();
    found.order_by_key(|&((start, end, symbol), (rule, goal))| {
        let distance = (dead_end as u32).abs_diff((dead_end as u32).clamp(start, end));
        let width = goal.2 - goal.1;
        // A rule that joins much is the better guess where none gives a parse.
        let fit = if completes_parse { width } else { length - width };
        ((end - start).max(1), distance, fault_of((start, end, symbol)), fit, rule)
    });
    let mut said = HashSet::default();
    let misses = found.into_iter().map(|(gap, (rule, goal))| {
        let (rule, tokens) = (grammar.rule(rule).to_string(), sentence.tokens());
        let (start, end, symbol) = gap;
        let name = |symbol: Symbol| {
            symbol.as_category().map_or(grammar.name(symbol), |one| label_of(grammar, one))
        };
        let needed = symbol.map_or_else(String::new, |symbol| match symbol {
            Symbol::Category(_) => with_article(name(symbol)),
            Symbol::Word(_) => quoted(name(symbol)),
        });
        let here = located(tokens, (start, end));
        let problem = match fault_of(gap) {
            Fault::Extra => format!("has no place for {here}"),
            Fault::Different => format!("needs {needed} in place of {here}"),
            Fault::Missing if start > goal.1 => {
                format!("lacks {needed} after {}", located(tokens, (goal.1, start)))
            }
            Fault::Missing => format!("lacks {needed} before {}", located(tokens, (end, goal.2))),
        };
        NearMiss {
            description: format!("{rule} {problem}"),
            rule,
            fault: fault_of(gap),
            symbol: symbol.map(|symbol| name(symbol).to_owned()),
            start: start as usize,
            end: end as usize,
            completes_parse,
        }
    });
    misses
        .filter(|miss| said.insert((miss.start, miss.end, miss.symbol.clone())))
        .take(MOST_NEAR_MISSES)
        .collect()
}

fn fault_of((start, end, symbol): Gap) -> Fault {
    match symbol {
        None => Fault::Extra,
        Some(_) if start == end => Fault::Missing,
        Some(_) => Fault::Different,
    }
}

/// The right sides of one category as an automaton that starts at state 0.
struct RightSides {
    /// For each state, the moves out of it, and then the moves into it.
    moves: [Lists<(Symbol, u32)>; 2],
    accepting: Vec<(u32, RuleId)>,
}

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

impl RightSides {
    fn new(grammar: &Grammar, category: Category, rules: &[RuleId]) -> Self {
        let (mut moves, mut accepting, mut states) = (Vec::new(), Vec::new(), 1);
        if let Some(automaton) = grammar.automata().iter().find(|one| one.category == category) {
            states = automaton.states.len() as u32;
            for (state, from) in automaton.states.iter().zip(0..) {
                moves.extend(
                    state.transitions.iter().map(|&(symbol, to)| (from, symbol, to as u32)),
                );
                accepting.extend(state.accepts.map(|rule| (from, rule)));
            }
        } else {
            for &rule in rules {
                let mut from = 0;
                for &symbol in grammar.rule(rule).rhs() {
                    moves.push((from, symbol, states));
                    (from, states) = (states, states + 1);
                }
                accepting.push((from, rule));
            }
        }
        let forward = moves.iter().map(|&(from, symbol, to)| (from, (symbol, to)));
        let backward = moves.iter().map(|&(from, symbol, to)| (to, (symbol, from)));
        Self {
            moves: [Lists::new(states as usize, forward), Lists::new(states as usize, backward)],
            accepting,
        }
    }
}

/// States of a [`RightSides`], each at a position, and with the rule that it leads to.
type Reached = BTreeMap<(u32, u32), Option<RuleId>>;

struct Search<'g> {
    grammar: &'g Grammar,
    rules: Lists<RuleId>,
    is_nullable: Vec<bool>,
    /// For a symbol and where it starts, its ends; and then for its end, its starts.
    reach: [HashMap<(Symbol, u32), Vec<u32>>; 2],
    spans: HashSet<(u32, u32)>,
    found: BTreeMap<Gap, (RuleId, Goal)>,
    steps: usize,
}

impl<'g> Search<'g> {
    fn new(grammar: &'g Grammar, sentence: &Sentence, constituents: &[Goal]) -> Self {
        let phrasal = grammar.rules().filter(|rule| !matches!(rule.rhs(), [Symbol::Word(_)]));
        let words =
            sentence.matches.iter().filter_map(|one| Some((one.word?.into(), one.start, one.end)));
        let categories =
            constituents.iter().map(|&(category, start, end)| (category.into(), start, end));
        let mut reach: [HashMap<_, Vec<u32>>; 2] = Default::default();
        for (symbol, start, end) in words.chain(categories) {
            reach[FORWARD].entry((symbol, start)).or_default().push(end);
            reach[BACKWARD].entry((symbol, end)).or_default().push(start);
        }
        Self {
            grammar,
            rules: Lists::new(
                grammar.categories().len(),
                phrasal.map(|rule| (rule.lhs().0, rule.id())),
            ),
            is_nullable: grammar.nullable(),
            reach,
            spans: constituents.iter().map(|&(_, start, end)| (start, end)).collect(),
            found: BTreeMap::new(),
            steps: 0,
        }
    }

    /// Tries the rules of each goal and, if it `descends`, of what they in turn would need.
    fn run(&mut self, goals: impl Iterator<Item = Goal>, descends: bool) {
        let mut goals: IndexSet<Goal, foldhash::fast::RandomState> =
            goals.take(MOST_STEPS / 8).collect();
        let mut right_sides: HashMap<Category, RightSides> = HashMap::default();
        self.steps = 0;
        let mut next = 0;
        while let Some(&goal) = goals.get_index(next).filter(|_| self.steps < MOST_STEPS) {
            next += 1;
            let (category, start, end) = goal;
            if self.reach[FORWARD]
                .get(&(category.into(), start))
                .is_some_and(|ends| ends.contains(&end))
            {
                continue;
            }
            let sides = right_sides.entry(category).or_insert_with(|| {
                RightSides::new(self.grammar, category, self.rules.get(category.0))
            });
            for (gap @ (from, to, symbol), rule) in self.gaps(sides, goal) {
                if let Some(Symbol::Category(needed)) = symbol.filter(|_| descends && from < to) {
                    goals.insert((needed, from, to));
                }
                // A rule of which nothing is there does not miss narrowly.
                if (from, to) != (start, end)
                    && (to - from <= 1 || self.spans.contains(&(from, to)))
                {
                    let known = self.found.entry(gap).or_insert((rule, goal));
                    if descends && end - start < known.1.2 - known.1.1 {
                        *known = (rule, goal);
                    }
                }
            }
        }
    }

    /// Each place where a rule's beginning and its end both match, one symbol or token apart.
    fn gaps(&mut self, sides: &RightSides, goal: Goal) -> Vec<(Gap, RuleId)> {
        let (_, start, end) = goal;
        let before = self.spread(sides, FORWARD, [((0, start), None)].into(), goal);
        let ends = sides.accepting.iter().map(|&(state, rule)| ((state, end), Some(rule)));
        let after = self.spread(sides, BACKWARD, ends.collect(), goal);
        let mut gaps = Vec::new();
        for &(state, from) in before.keys() {
            // A token before or after the whole rule belongs between the symbols of a higher one.
            let is_inside = start < from && from + 1 < end;
            let is_top = self.grammar.starts().contains(&goal.0);
            if let Some(&Some(rule)) = after.get(&(state, from + 1)).filter(|_| is_inside || is_top)
            {
                gaps.push(((from, from + 1, None), rule));
            }
            let moves = sides.moves[FORWARD].get(state);
            for &(symbol, next) in moves {
                let rests = after.range((next, from)..=(next, end));
                gaps.extend(
                    rests.filter_map(|(&(_, to), &rule)| Some(((from, to, Some(symbol)), rule?))),
                );
            }
            self.steps += moves.len();
        }
        self.steps += gaps.len();
        gaps
    }

    /// All that the chart lets the automaton reach from these states, within the goal's span.
    fn spread(
        &mut self,
        sides: &RightSides,
        direction: usize,
        mut reached: Reached,
        goal: Goal,
    ) -> Reached {
        let mut pending: Vec<_> = reached.iter().map(|(&place, &rule)| (place, rule)).collect();
        while let Some(((state, position), rule)) =
            pending.pop().filter(|_| self.steps < MOST_STEPS)
        {
            for &(symbol, next) in sides.moves[direction].get(state) {
                let others =
                    self.reach[direction].get(&(symbol, position)).map_or(&[][..], Vec::as_slice);
                let is_nullable =
                    symbol.as_category().is_some_and(|one| self.is_nullable[one.index()]);
                self.steps += 1 + others.len();
                for &other in others.iter().chain(is_nullable.then_some(&position)) {
                    if (goal.1..=goal.2).contains(&other) && !reached.contains_key(&(next, other)) {
                        reached.insert((next, other), rule);
                        pending.push(((next, other), rule));
                    }
                }
            }
        }
        reached
    }
}
