//! Pattern rules such as `NP -> (D) Adj* N`, compiled to one deterministic automaton per category
//! (Thompson's construction, then subsets). A sequence of children has one path, so a flat tree
//! comes once however many rules or slots match it.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use indexmap::IndexSet;

use super::{Category, Grammar, GrammarBuilder, Parts, Rule, RuleId, Symbol};

/// One step of a pattern in postfix order, which needs no recursion to walk or drop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PatternOp {
    Symbol(Symbol),
    /// The last so many parts, one after the other. Of none, the empty string.
    Sequence(usize),
    /// One of the last so many parts.
    Choice(usize),
    Optional,
    Star,
    Plus,
}

impl PatternOp {
    pub(crate) fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }
}

/// All right sides of one category. State 0 is the start, and no transition returns to it.
#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub(crate) category: Category,
    pub(crate) states: Vec<State>,
    /// Each [joint rule](Parts::add_joint_rule), by the written rules that it sums.
    joint_rules: BTreeMap<Vec<RuleId>, RuleId>,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) transitions: Vec<(Symbol, usize)>,
    /// The rule that matches the symbols read so far. Of several, the first; or, if they have
    /// weights, a [joint rule](Parts::add_joint_rule) that has their sum.
    pub(crate) accepts: Option<RuleId>,
}

#[derive(Default)]
struct NfaState {
    free_moves: Vec<usize>,
    reads: Option<(Symbol, usize)>,
    accepts: Option<RuleId>,
}

#[derive(Default)]
struct Nfa(Vec<NfaState>);

impl Nfa {
    fn state(&mut self) -> usize {
        self.0.push(NfaState::default());
        self.0.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.0[from].free_moves.push(to);
    }

    /// Adds a pattern and returns its entry and exit. Parts left over are read as a sequence.
    fn add(&mut self, pattern: impl Iterator<Item = PatternOp>) -> (usize, usize) {
        let mut parts: Vec<(usize, usize)> = Vec::new();
        for op in pattern.chain([PatternOp::Sequence(usize::MAX)]) {
            let (entry, exit) = (self.state(), self.state());
            let arity = match op {
                PatternOp::Symbol(_) => 0,
                PatternOp::Sequence(count) | PatternOp::Choice(count) => count,
                PatternOp::Optional | PatternOp::Star | PatternOp::Plus => 1,
            };
            let operands = parts.split_off(parts.len().saturating_sub(arity));
            match op {
                PatternOp::Symbol(symbol) => self.0[entry].reads = Some((symbol, exit)),
                PatternOp::Sequence(_) => {
                    let mut last = entry;
                    for (first, end) in operands {
                        self.link(last, first);
                        last = end;
                    }
                    self.link(last, exit);
                }
                _ => {
                    for (first, end) in operands {
                        self.link(entry, first);
                        self.link(end, exit);
                        if matches!(op, PatternOp::Star | PatternOp::Plus) {
                            self.link(end, first);
                        }
                    }
                    if matches!(op, PatternOp::Star | PatternOp::Optional) {
                        self.link(entry, exit);
                    }
                }
            }
            parts.push((entry, exit));
        }
        parts[0]
    }

    /// The states that read or accept among those reached from `seeds` without reading.
    fn closure(&self, mut seeds: Vec<usize>, budget: &mut usize) -> Option<Vec<usize>> {
        let mut seen: foldhash::HashSet<usize> = seeds.iter().copied().collect();
        let mut found = Vec::new();
        while let Some(id) = seeds.pop() {
            *budget = budget.checked_sub(1)?;
            let state = &self.0[id];
            if state.reads.is_some() || state.accepts.is_some() {
                found.push(id);
            }
            seeds.extend(state.free_moves.iter().filter(|&&next| seen.insert(next)));
        }
        found.sort_unstable();
        Some(found)
    }
}

impl Automaton {
    /// The steps that a grammar's automata may take to build. Subsets can be exponentially many,
    /// so the allowance is a fraction of a second and a linear share.
    fn budget(grammar_size: usize) -> usize {
        10_000_000 + 64 * grammar_size
    }

    /// `None` once the budget is spent.
    fn new(
        parts: &mut Parts,
        category: Category,
        rules: &[RuleId],
        budget: &mut usize,
    ) -> Option<Self> {
        let mut nfa = Nfa::default();
        let mut entries = Vec::new();
        for &id in rules {
            let plain = parts.rules[id.index()].rhs(&parts.right_sides);
            let (entry, exit) = match parts.patterns.get(&id) {
                Some(pattern) => nfa.add(pattern.iter().copied()),
                None => nfa.add(plain.iter().copied().map(PatternOp::Symbol)),
            };
            nfa.0[exit].accepts = Some(id);
            entries.push(entry);
        }
        // The start's subset stays out of the table, so that no transition leads back to it.
        let mut subset = nfa.closure(entries, budget)?;
        let mut later: IndexSet<Vec<usize>, foldhash::fast::RandomState> = IndexSet::default();
        // Many transitions share their targets: in `(A) (B) (C) ...`, all those on one symbol.
        let mut state_after: foldhash::HashMap<Vec<usize>, usize> = Default::default();
        let mut joint_rules: BTreeMap<Vec<RuleId>, RuleId> = BTreeMap::new();
        let mut states = Vec::new();
        loop {
            *budget = budget.checked_sub(subset.len())?;
            let mut moves: BTreeMap<Symbol, Vec<usize>> = BTreeMap::new();
            for (symbol, next) in subset.iter().filter_map(|&id| nfa.0[id].reads) {
                moves.entry(symbol).or_default().push(next);
            }
            let mut transitions = Vec::with_capacity(moves.len());
            for (symbol, targets) in moves {
                let next = match state_after.entry(targets) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        let closure = nfa.closure(new.key().clone(), budget)?;
                        *new.insert(later.insert_full(closure).0 + 1)
                    }
                };
                transitions.push((symbol, next));
            }
            let matching: Vec<RuleId> = subset.iter().filter_map(|&id| nfa.0[id].accepts).collect();
            let accepts = if parts.weighted && matching.len() > 1 {
                let joint = joint_rules.entry(matching);
                Some(*joint.or_insert_with_key(|rules| parts.add_joint_rule(rules)))
            } else {
                matching.first().copied()
            };
            states.push(State { transitions, accepts });
            match later.get_index(states.len() - 1) {
                Some(next) => subset = next.clone(),
                None => return Some(Self { category, states, joint_rules }),
            }
        }
    }
}

impl Parts {
    /// Gives each category with a pattern rule its automaton. The error is the first pattern rule
    /// of a category that is too complex.
    pub(super) fn compile_patterns(&mut self) -> Result<(), RuleId> {
        let mut with_patterns: BTreeMap<Category, Vec<RuleId>> =
            self.patterns.keys().map(|id| (self.rules[id.index()].lhs, Vec::new())).collect();
        for (index, stored) in self.rules.iter().enumerate() {
            if let Some(rules) = with_patterns.get_mut(&stored.lhs) {
                rules.push(RuleId::from_index(index));
            }
        }
        self.automata.clear();
        let mut budget = Automaton::budget(self.right_sides.len());
        for (category, rules) in with_patterns {
            let pattern =
                *rules.iter().find(|id| self.patterns.contains_key(id)).unwrap_or(&rules[0]);
            let automaton = Automaton::new(self, category, &rules, &mut budget).ok_or(pattern)?;
            self.automata.push(automaton);
        }
        Ok(())
    }

    /// Adds the rule that trees use where several rules match one sequence: a copy of the first,
    /// with the sum of their weights.
    fn add_joint_rule(&mut self, rules: &[RuleId]) -> RuleId {
        let id = RuleId::from_index(self.rules.len());
        let mut joint = self.rules[rules[0].index()].clone();
        let sum: f64 = rules.iter().map(|rule| self.rules[rule.index()].weight).sum();
        joint.weight = sum.min(f64::MAX);
        self.rules.push(joint);
        if let Some(pattern) = self.patterns.get(&rules[0]).cloned() {
            self.patterns.insert(id, pattern);
        }
        id
    }
}

impl Grammar {
    /// The rules without the [joint ones](Parts::add_joint_rule), which come last.
    pub(crate) fn written_rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        let joint: usize =
            self.automata().iter().map(|automaton| automaton.joint_rules.len()).sum();
        self.rules().take(self.rules().len() - joint)
    }

    /// Each joint rule, with the written rules whose weights it sums.
    pub(crate) fn joint_rules(&self) -> impl Iterator<Item = (RuleId, &[RuleId])> {
        let all = self.automata().iter().flat_map(|automaton| &automaton.joint_rules);
        all.map(|(written, &joint)| (joint, &written[..]))
    }

    /// The same grammar with another weight for each written rule.
    pub(crate) fn with_weights(&self, weights: impl IntoIterator<Item = f64>) -> Self {
        let mut parts = Parts::clone(&self.0);
        let written = self.written_rules().len();
        parts.rules.truncate(written);
        parts.patterns.retain(|id, _| id.index() < written);
        parts.rules.iter_mut().zip(weights).for_each(|(rule, weight)| rule.weight = weight);
        parts.weighted = true;
        parts.compile_patterns().expect("the same patterns compiled before");
        Self(Arc::new(parts))
    }

    /// An equivalent grammar of plain rules, with a tree of the same weight for each tree of this
    /// one. Symbols keep their ids. The new categories (`NP_1`, ...) come last and have no label.
    pub(crate) fn without_patterns(&self) -> Self {
        if self.automata().is_empty() {
            return self.clone();
        }
        let mut builder = GrammarBuilder::with_symbols_of(self);
        self.starts().iter().for_each(|&start| builder.start(start));
        let weight = |id: RuleId| self.is_weighted().then(|| self.rule(id).weight());
        let mut waiting: BTreeMap<Category, Option<&Automaton>> =
            self.automata().iter().map(|automaton| (automaton.category, Some(automaton))).collect();
        for rule in self.rules() {
            match waiting.get_mut(&rule.lhs()).map(Option::take) {
                None => drop(builder.rule(rule.lhs(), rule.rhs(), weight(rule.id()))),
                Some(Some(automaton)) => {
                    automaton.write_rules(self.name(rule.lhs()), weight, &mut builder)
                }
                Some(None) => {}
            }
        }
        builder.build().expect("plain rules with a start and checked weights always build")
    }
}

impl Automaton {
    /// Writes a right-linear rule for each transition.
    fn write_rules(
        &self,
        name: &str,
        weight: impl Fn(RuleId) -> Option<f64>,
        builder: &mut GrammarBuilder,
    ) {
        let mut rests = vec![Some(self.category)];
        let mut number = 0;
        for state in &self.states[1..] {
            rests.push((!state.transitions.is_empty()).then(|| {
                let rest = builder.numbered_category(name, &mut number);
                builder.label(rest, None);
                rest
            }));
        }
        if let Some(rule) = self.states[0].accepts {
            builder.rule(self.category, &[], weight(rule));
        }
        for (state, lhs) in
            self.states.iter().zip(&rests).filter_map(|(state, lhs)| Some((state, (*lhs)?)))
        {
            for &(symbol, next) in &state.transitions {
                if let Some(rest) = rests[next] {
                    builder.rule(lhs, &[symbol, rest.into()], None);
                }
                if let Some(rule) = self.states[next].accepts {
                    builder.rule(lhs, &[symbol], weight(rule));
                }
            }
        }
    }
}
