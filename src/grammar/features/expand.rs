//! A feature grammar as a context-free one, with a category for each combination of features.
//!
//! This is parsing without a sentence: categories are built from the words up, those of the
//! shortest phrases first. Where there are too many, the result still holds for short sentences.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::steps::Step;
use super::{Daughter, Outcome, Plan, StateId, Steps};
use crate::components::reachable;
use crate::grammar::{Category, Grammar, GrammarBuilder, RuleId, Symbol};
use crate::lists::Lists;
use crate::sorting::Order;

/// The steps that [`Grammar::expanded`] may take: a second or two, and at most 100 MB.
const MAX_WORK: u64 = 40_000_000;
/// A category with more features than this is named by a number.
const MOST_FEATURES_IN_NAME: usize = 12;

/// A feature grammar that no context-free grammar of a practical size stands for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "this needs the feature grammar as a context-free one, and its features combine into too many \
     categories, perhaps without end: there were {categories} when {rule} made another"
)]
#[non_exhaustive]
pub struct ExpandError {
    /// How many categories had been found.
    pub categories: usize,
    /// The rule that made the last, as in "the rule at line 3".
    pub rule: String,
}

/// A context-free grammar for the sentences of a feature grammar.
#[derive(Debug)]
pub(crate) struct Expansion {
    pub(crate) grammar: Grammar,
    /// The length of the shortest sentence that it may lack, unless it has them all.
    pub(crate) incomplete_from: Option<u64>,
    /// For each of the feature grammar's rules, whether it was found to apply to anything.
    pub(crate) is_applied: Vec<bool>,
    shortfall: Option<ExpandError>,
}

impl Expansion {
    pub(crate) fn has_sentences(&self) -> bool {
        self.grammar.rules().len() > 0
    }
}

impl Grammar {
    /// A context-free grammar with the same sentences, trees and weights: `NP[NUM=?n]` becomes
    /// `NP_sg` and `NP_pl`, which trees still call `NP`. A grammar without features is unchanged.
    ///
    /// ```
    /// let rules = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[NUM=pl] -> 'hunt'";
    /// let plain = rules.parse::<chartwood::Grammar>()?.expanded()?;
    /// assert!(plain.rules().any(|rule| rule.to_string() == "S -> N_pl V_pl"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expanded(&self) -> Result<Self, ExpandError> {
        let Expansion { grammar, shortfall, .. } = self.expansion(None, MAX_WORK);
        shortfall.map_or(Ok(grammar), Err)
    }

    /// As much as there is up to a length of sentence, or as much as so many steps can find.
    pub(crate) fn expansion(&self, max_length: Option<u64>, max_work: u64) -> Expansion {
        let Some(plan) = Plan::new(self) else {
            let (grammar, is_applied) = (self.clone(), Vec::new());
            return Expansion { grammar, incomplete_from: None, is_applied, shortfall: None };
        };
        let (found, by_length, rules) = Default::default();
        let steps = Steps::new(&Arc::new(plan), false);
        let mut search = Search { steps, found, by_length, rules, work: 0, max_work };
        let incomplete_from = search.run(self, max_length.unwrap_or(u64::MAX));
        let mut is_applied = vec![false; self.rules().len()];
        for rule in search.rules.iter().filter_map(|rule| rule.rule) {
            is_applied[rule.index()] = true;
        }
        // A rule may have applied unseen, where a rival stood for it.
        for rivals in &search.steps.plan().rivals {
            let has_applied = rivals.rules.iter().any(|rule| is_applied[rule.index()]);
            rivals.rules.iter().for_each(|rule| is_applied[rule.index()] = has_applied);
        }
        let last = search.rules.iter().rev().find_map(|rule| rule.rule);
        let shortfall = incomplete_from.map(|_| ExpandError {
            categories: search.found.iter().filter(|it| matches!(it, Found::Daughter(_))).count(),
            rule: last.map_or("a rule".to_owned(), |rule| self.rule(rule).reference()),
        });
        Expansion { grammar: search.grammar(self), incomplete_from, is_applied, shortfall }
    }
}

/// A symbol of the new grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Found {
    Daughter(Daughter),
    /// The first daughters of a longer rule.
    Partial(StateId),
}

/// A rule of the new grammar, over indices into [`Search::found`].
#[derive(Clone, Copy)]
struct NewRule {
    lhs: u32,
    rhs: [Option<u32>; 2],
    rule: Option<RuleId>,
}

/// What was found with one length as its shortest, by the symbol that it is or waits for.
#[derive(Default)]
struct Level {
    daughters: BTreeMap<Symbol, Vec<(Daughter, u32)>>,
    waiting: BTreeMap<Symbol, Vec<(StateId, u32)>>,
}

struct Search {
    steps: Steps,
    found: IndexSet<Found, RandomState>,
    by_length: BTreeMap<u64, Level>,
    rules: Vec<NewRule>,
    work: u64,
    max_work: u64,
}

impl Search {
    /// Returns the length at which it had to stop, if any.
    fn run(&mut self, grammar: &Grammar, max_length: u64) -> Option<u64> {
        let mut words: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for word in grammar.words() {
            words.entry(grammar.name(word).split(' ').count() as u64).or_default().push(word);
        }
        let entries = grammar.rules().filter_map(|rule| match rule.rhs() {
            [Symbol::Word(word)] => Some((word.0, rule.id())),
            _ => None,
        });
        let entries = Lists::new(grammar.words().len(), entries);
        let mut lengths: std::collections::BTreeSet<u64> =
            words.keys().copied().chain([0]).collect();
        let mut next = 0;
        while let Some(length) = lengths.pop_first() {
            if length > max_length {
                return Some(length);
            }
            for empty in self.steps.firsts(None).filter(|_| length == 0) {
                self.add(self.steps.first(empty).1, [None, None]);
            }
            for &word in words.get(&length).into_iter().flatten() {
                let rhs = [None, Some(self.intern(Found::Daughter(Daughter::Word(word))))];
                for &rule in entries.get(word.0) {
                    let mother = Daughter::Category(self.steps.of_entry(rule));
                    let lhs = self.intern(Found::Daughter(mother));
                    self.rules.push(NewRule { lhs, rhs, rule: Some(rule) });
                }
            }
            if self.join_shorter(length).and_then(|()| self.close(length, &mut next)).is_none() {
                return Some(length);
            }
            if self.by_length.contains_key(&length) {
                let shorter = self.by_length.keys().filter(|&&other| other > 0 && length > 0);
                lengths.extend(shorter.filter_map(|other| other.checked_add(length)));
            }
        }
        None
    }

    /// Joins two phrases of one word or more into one of this length. `None` when out of work.
    fn join_shorter(&mut self, length: u64) -> Option<()> {
        let levels = std::mem::take(&mut self.by_length);
        for (first, left) in levels.iter().filter(|(first, _)| **first > 0) {
            self.work += 8;
            let Some(right) = levels.get(&(length - first)) else { continue };
            for (symbol, waiting) in &left.waiting {
                self.join(waiting, right.daughters.get(symbol).map_or(&[], Vec::as_slice))?;
            }
        }
        self.by_length = levels;
        Some(())
    }

    /// Begins rules with what is new at this length, and joins it with the empty phrases.
    fn close(&mut self, length: u64, next: &mut usize) -> Option<()> {
        while let Some(&found) = self.found.get_index(*next) {
            let index = *next as u32;
            *next += 1;
            match found {
                Found::Partial(state) => self.wait(length, state, index)?,
                Found::Daughter(daughter) => {
                    let symbol = self.steps.symbol(daughter);
                    let waiting = self.by_length.get(&0).and_then(|it| it.waiting.get(&symbol));
                    self.join(&waiting.cloned().unwrap_or_default(), &[(daughter, index)])?;
                    let level = self.by_length.entry(length).or_default();
                    level.daughters.entry(symbol).or_default().push((daughter, index));
                    for first in self.steps.firsts(Some(daughter)) {
                        match self.steps.first(first).1 {
                            (Outcome::Waits(state), _) => self.wait(length, state, index)?,
                            done => self.add(done, [None, Some(index)]),
                        }
                    }
                }
            }
            self.spend(1)?;
        }
        Some(())
    }

    fn wait(&mut self, length: u64, state: StateId, left: u32) -> Option<()> {
        let symbol = self.steps.dotted(state).1[0];
        let level = self.by_length.entry(length).or_default();
        level.waiting.entry(symbol).or_default().push((state, left));
        let empty = self.by_length.get(&0).and_then(|level| level.daughters.get(&symbol));
        self.join(&[(state, left)], &empty.cloned().unwrap_or_default())
    }

    fn join(&mut self, waiting: &[(StateId, u32)], daughters: &[(Daughter, u32)]) -> Option<()> {
        for &(state, left) in waiting {
            let wanted = self.steps.wanted(state);
            for &(daughter, right) in daughters {
                if !wanted.clashes(self.steps.had(daughter))
                    && let Some(step) = self.steps.take(state, daughter)
                {
                    self.add(step, [Some(left), Some(right)]);
                    self.spend(0)?;
                }
            }
            self.spend(daughters.len() as u64)?;
        }
        Some(())
    }

    /// Memory counts as work too, so that one limit bounds both.
    fn spend(&mut self, work: u64) -> Option<()> {
        self.work += work;
        crate::watch::step("expanding the features", self.work as usize, self.max_work as usize);
        let bytes = self.steps.bytes() + 160 * self.rules.len();
        (self.work + bytes as u64 / 2 <= self.max_work).then_some(())
    }

    fn intern(&mut self, found: Found) -> u32 {
        self.found.insert_full(found).0 as u32
    }

    fn add(&mut self, (outcome, _): Step, rhs: [Option<u32>; 2]) {
        let made: Vec<(Found, Option<RuleId>)> = match outcome {
            Outcome::Waits(state) => vec![(Found::Partial(state), None)],
            Outcome::Done(list) => (self.steps.mothers(list).iter())
                .map(|&(rule, mother)| (Found::Daughter(Daughter::Category(mother)), Some(rule)))
                .collect(),
        };
        for (found, rule) in made {
            let lhs = self.intern(found);
            self.rules.push(NewRule { lhs, rhs, rule });
        }
    }

    /// The rules that a start symbol reaches, in the order of those that they come from.
    fn grammar(mut self, given: &Grammar) -> Grammar {
        let is_start = |&index: &u32| match self.found[index as usize] {
            Found::Daughter(Daughter::Category(it)) => self.steps.as_start(it).is_some(),
            _ => false,
        };
        let starts: Vec<u32> = (0..self.found.len() as u32).filter(is_start).collect();
        let parts =
            self.rules.iter().flat_map(|it| it.rhs.iter().flatten().map(|&to| (it.lhs, to)));
        let parts = Lists::new(self.found.len(), parts);
        let is_used =
            reachable(self.found.len(), starts.clone(), |it| parts.get(it).iter().copied());
        let mut rules = std::mem::take(&mut self.rules);
        rules.retain(|rule| is_used[rule.lhs as usize]);
        rules.order_by_key(|rule| rule.rule.map_or(u32::MAX, |rule| rule.0));

        let (builder, symbols, numbers) = Default::default();
        let mut new = NewGrammar { search: self, given, builder, symbols, numbers };
        if starts.is_empty() {
            let start = new.builder.category(given.name(given.starts()[0]));
            new.builder.start(start);
        }
        for start in
            starts.into_iter().filter_map(|it| new.symbol(it).as_category()).collect::<Vec<_>>()
        {
            new.builder.start(start);
        }
        rules.into_iter().for_each(|rule| new.add(rule));
        new.builder.build().expect("plain rules with a start and sound weights always build")
    }
}

struct NewGrammar<'g> {
    search: Search,
    given: &'g Grammar,
    builder: GrammarBuilder,
    symbols: HashMap<u32, Symbol>,
    /// The last number that was put after each name.
    numbers: HashMap<String, usize>,
}

impl NewGrammar<'_> {
    fn add(&mut self, NewRule { lhs, rhs, rule }: NewRule) {
        let Some(lhs) = self.symbol(lhs).as_category() else { return };
        let rhs: Vec<Symbol> = rhs.into_iter().flatten().map(|part| self.symbol(part)).collect();
        let rule = rule.map(|rule| self.given.rule(rule));
        let weight = rule.filter(|_| self.given.is_weighted()).map(|rule| rule.weight());
        let place = rule.and_then(|rule| rule.origin());
        let origin = place.map_or_else(Default::default, |(file, line)| crate::grammar::Origin {
            file: self.builder.file(file),
            line: line as u32,
        });
        // Rules that differ only in a feature that is left out still give two trees.
        if self.builder.rule_at(lhs, &rhs, weight, origin).is_err() {
            let twin = self.category(rule.map_or("X", |it| self.given.name(it.lhs())), None);
            let _ = self.builder.rule_at(lhs, &[twin.into()], weight, origin);
            let _ = self.builder.rule_at(twin, &rhs, None, origin);
        }
    }

    fn symbol(&mut self, index: u32) -> Symbol {
        if let Some(&symbol) = self.symbols.get(&index) {
            return symbol;
        }
        let (steps, given) = (&mut self.search.steps, self.given);
        let symbol = match self.search.found[index as usize] {
            Found::Daughter(Daughter::Word(word)) => self.builder.word(given.name(word)).into(),
            Found::Daughter(Daughter::Category(category)) => {
                let label = given.name(steps.backbone(category));
                let text = steps.text(category, MOST_FEATURES_IN_NAME);
                let name = text.map_or(label.to_owned(), |text| plain_name(label, &text));
                self.category(&name, Some(label)).into()
            }
            Found::Partial(state) => {
                let label = given.name(steps.dotted(state).0);
                self.category(label, None).into()
            }
        };
        self.symbols.insert(index, symbol);
        symbol
    }

    /// A new category, with a number after its name if that is taken or no tree shows it.
    fn category(&mut self, name: &str, label: Option<&str>) -> Category {
        let category = match label.is_some() && self.builder.find_category(name).is_none() {
            true => self.builder.category(name),
            false => {
                self.builder.numbered_category(name, self.numbers.entry(name.into()).or_default())
            }
        };
        self.builder.label(category, label);
        category
    }
}

/// `VP[-AUX,NUM=sg]/NP` as `VP_noAUX_sg/NP`, which any reader of grammars takes for a name.
fn plain_name(label: &str, text: &str) -> String {
    let mut name = label.to_owned();
    for piece in text[label.len()..].split(['[', ']', ',']) {
        let value = piece.rsplit('=').next().unwrap_or(piece);
        let letters: String = value.chars().filter(|c| c.is_alphanumeric()).collect();
        match value.chars().next() {
            Some('/') if !letters.is_empty() => name.push('/'),
            Some('-') => name.push_str("_no"),
            Some('?') => continue,
            _ if letters.is_empty() => continue,
            _ => name.push('_'),
        }
        name.push_str(&letters);
    }
    name
}
