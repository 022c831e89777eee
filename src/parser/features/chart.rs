//! The chart of a feature grammar, filled from left to right and from the words up.
//!
//! Constituents over one span are packed into one node where their categories are equal.

use foldhash::HashMap;

use super::FeatureParser;
use crate::features::{Graph, Signature};
use crate::forest::NO_RULE;
use crate::grammar::features::{CategoryId, Daughter, LEAST_CLASH_COST, Outcome, StateId, Steps};
use crate::grammar::{Category, RuleId, Symbol};
use crate::parser::Extent;
use crate::refusal::Refusal;
use crate::tokenize::Sentence;
use crate::watch;

/// How many categories over one span a rule may build on its own results, before it is taken to
/// go on for ever.
const MAX_GROWTH: usize = 1000;
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) extent: Extent,
    pub(super) keeps_backpointers: bool,
    /// What the clashes in one tree may cost.
    pub(super) clash_budget: u8,
    /// How many steps may be tried.
    pub(super) max_steps: usize,
}

impl Goal {
    /// Without clashes, and without a limit on steps.
    pub(super) fn exact(extent: Extent, keeps_backpointers: bool) -> Self {
        Self { extent, keeps_backpointers, clash_budget: 0, max_steps: usize::MAX }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item {
    /// One of the sentence's matches.
    Word(u32),
    Complete(CategoryId),
    /// Two or more daughters of a longer rule.
    Partial(StateId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) item: Item,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Its newest analysis.
    pub(super) last: u32,
    /// The rule of its first analysis, and the child of that which has the same span, if any.
    rule: u32,
    below: u32,
    cost: u8,
}

/// A backpointer, linked to the one that its node got before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Analysis {
    pub(super) rule: u32,
    pub(super) children: [u32; 2],
    pub(super) previous: u32,
}

/// A rule that has taken the daughters of a node, and waits for the next.
#[derive(Clone, Copy)]
struct Waiting {
    state: StateId,
    node: u32,
    cost: u8,
}

pub(super) struct Chart<'c> {
    pub(super) parser: &'c FeatureParser,
    pub(super) steps: &'c mut Steps,
    pub(super) sentence: &'c Sentence,
    pub(super) goal: Goal,
    pub(super) nodes: Vec<Node>,
    pub(super) analyses: Vec<Analysis>,
    /// The entries that were guessed: the sentence's extra rule, and the features it was given.
    pub(super) guesses: Vec<(u32, Graph)>,
    /// For each position, the rules that wait there, by the symbol that they want.
    waiting: Vec<HashMap<Symbol, Vec<(Signature, Waiting)>>>,
    waiting_count: usize,
    pub(super) steps_tried: usize,
    /// For each position before the present one, the categories that may begin there.
    predicted: Vec<Vec<bool>>,
    column: Column,
}

/// What is known only of the position being filled.
#[derive(Default)]
struct Column {
    end: u32,
    /// The nodes that end here, by item, start and cost.
    nodes: HashMap<(Item, u32, u8), u32>,
    empties: HashMap<Symbol, Vec<(Signature, Daughter, u32)>>,
    /// The categories that can begin with the next token.
    can_begin: Vec<bool>,
    /// For each start, how many nodes a rule has built on its own results.
    growth: HashMap<u32, usize>,
}

impl<'c> Chart<'c> {
    pub(super) fn fill(
        parser: &'c FeatureParser,
        steps: &'c mut Steps,
        sentence: &'c Sentence,
        goal: Goal,
    ) -> Result<Self, Refusal> {
        let (nodes, analyses, guesses, waiting, predicted, column) = Default::default();
        let mut chart = Self {
            parser,
            steps,
            sentence,
            goal,
            nodes,
            analyses,
            guesses,
            waiting,
            waiting_count: 0,
            steps_tried: 0,
            predicted,
            column,
        };
        let length = sentence.tokens().len();
        let mut words: Vec<usize> = (0..sentence.matches.len()).collect();
        words.sort_by_key(|&word| sentence.matches[word].end);
        let mut words = words.into_iter().peekable();
        for end in 0..=length as u32 {
            let mut next = chart.nodes.len();
            chart.open_column(end)?;
            while let Some(word) = words.next_if(|&word| sentence.matches[word].end == end) {
                chart.add_word(word)?;
            }
            while next < chart.nodes.len() {
                chart.use_node(next as u32)?;
                next += 1;
                if next.is_multiple_of(64) {
                    watch::progress("filling the chart", end as usize, length);
                }
            }
            chart.close_column();
            chart.check_memory()?;
        }
        Ok(chart)
    }

    pub(super) fn bytes(&self) -> usize {
        // A growing list may be half empty.
        let lists = size_of_val(&self.nodes[..]) + size_of_val(&self.analyses[..]);
        2 * (lists
            + self.waiting_count * size_of::<(Signature, Waiting)>()
            + self.column.nodes.len() * 24)
            + self.predicted.len() * self.column.can_begin.len()
            + self.steps.bytes()
    }

    fn check_memory(&self) -> Result<(), Refusal> {
        let limit = self.parser.max_memory;
        // Nodes and analyses are numbered in 32 bits.
        match self.bytes() as u64 <= (limit as u64).min(64 << 30) {
            // A search that runs out of steps is given up.
            true if self.steps_tried > self.goal.max_steps => Err(Refusal::Cancelled),
            true => Ok(()),
            false => Err(Refusal::ChartTooLarge { limit }),
        }
    }

    /// The empty rule: `A -> ε` gives `A` over no words, at every position.
    fn open_column(&mut self, end: u32) -> Result<(), Refusal> {
        watch::progress("filling the chart", end as usize, self.sentence.tokens().len());
        let column = &mut self.column;
        (column.end, column.can_begin) = (end, self.parser.backbone.beginning(self.sentence, end));
        column.nodes.clear();
        column.empties.clear();
        column.growth.clear();
        self.waiting.push(HashMap::default());
        for empty in self.steps.firsts(None) {
            let (lhs, (outcome, _)) = self.steps.first(empty);
            if self.may_begin(lhs, end) {
                self.add(outcome, end, [NONE, NONE], 0)?;
            }
        }
        Ok(())
    }

    /// Prediction: a category may begin here only if a rule that began earlier wants it, or wants
    /// something that can begin with it.
    fn close_column(&mut self) {
        let (end, nodes) = (self.column.end, &self.nodes);
        let waiting = &mut self.waiting[end as usize];
        let is_earlier = |(_, one): &(Signature, Waiting)| nodes[one.node as usize].start < end;
        let wanted = waiting.iter().filter(|(_, all)| all.iter().any(is_earlier));
        let wanted = wanted.filter_map(|(symbol, _)| symbol.as_category());
        let starts = self.parser.plan.grammar.starts().iter().copied().filter(|_| end == 0);
        let predicted = match self.goal.extent {
            Extent::Sentence => self.parser.backbone.predicted(wanted.chain(starts)),
            Extent::Table => vec![true; self.column.can_begin.len()],
        };
        for all in waiting.values_mut() {
            all.retain(|one| {
                is_earlier(one) || predicted[self.steps.dotted(one.1.state).0.index()]
            });
        }
        self.predicted.push(predicted);
    }

    fn may_begin(&self, category: Category, start: u32) -> bool {
        match self.predicted.get(start as usize) {
            Some(predicted) => predicted[category.index()],
            None if self.goal.extent == Extent::Table => true,
            None => self.parser.backbone.is_reachable[category.index()],
        }
    }

    /// Whether the next token can begin these symbols, or they can be empty.
    fn may_follow(&self, symbols: &[Symbol]) -> bool {
        for &symbol in symbols {
            let Symbol::Category(category) = symbol else {
                let words = &self.sentence.matches[self.sentence.matches_from(self.column.end)];
                return words.iter().any(|word| word.word == symbol.as_word());
            };
            if self.column.can_begin[category.index()] {
                return true;
            } else if !self.parser.backbone.is_nullable[category.index()] {
                return false;
            }
        }
        true
    }

    /// The lexical rule: a word gives each of its entries' categories.
    fn add_word(&mut self, index: usize) -> Result<(), Refusal> {
        let (word, grammar) = (&self.sentence.matches[index], &self.parser.plan.grammar);
        let leaf = self.node(Item::Word(index as u32), word.start, NO_RULE, [NONE, NONE], 0)?;
        for entry in self.sentence.entries(word) {
            if !self.may_begin(entry.category, word.start) {
                continue;
            }
            let Some(extra) = (entry.rule as usize).checked_sub(grammar.rules().len()) else {
                let category = self.steps.of_entry(RuleId(entry.rule));
                self.link(Item::Complete(category), word.start, entry.rule, [NONE, leaf], 0)?;
                continue;
            };
            let token = &self.sentence.tokens()[word.start as usize].text;
            for shape in self.parser.shapes_for(entry.category, word.is_guessed.then_some(token)) {
                let category = self.steps.of_shape(entry.category, &shape);
                let rule =
                    grammar.rules().len() + self.sentence.extra_rules.len() + self.guesses.len();
                self.guesses.push((extra as u32, shape));
                self.link(Item::Complete(category), word.start, rule as u32, [NONE, leaf], 0)?;
            }
        }
        Ok(())
    }

    /// Combines a node with all that came before it. Each pair meets once: when the later is used.
    fn use_node(&mut self, node: u32) -> Result<(), Refusal> {
        let Node { item, start, end, cost, .. } = self.nodes[node as usize];
        let daughter = match item {
            Item::Partial(state) => return self.wait(Waiting { state, node, cost }),
            Item::Complete(category) => Daughter::Category(category),
            Item::Word(index) => match self.sentence.matches[index as usize].word {
                Some(word) => Daughter::Word(word),
                None => return Ok(()),
            },
        };
        let (symbol, had) = (self.steps.symbol(daughter), self.steps.had(daughter));
        // The fundamental rule: [A -> α • B β][i:j] and [B][j:k] give [A -> α B • β][i:k].
        if let Some(all) = self.waiting[start as usize].get_mut(&symbol).map(std::mem::take) {
            let may_forgive = self.may_forgive(cost);
            for &(_, waiting) in
                all.iter().filter(|(wanted, _)| may_forgive || !wanted.clashes(had))
            {
                self.join(waiting, daughter, node)?;
            }
            self.waiting[start as usize].insert(symbol, all);
        }
        if start == end {
            self.column.empties.entry(symbol).or_default().push((had, daughter, node));
        }
        // The left-corner rule: [B][j:k] gives [A -> B • β][j:k].
        let firsts = self.steps.firsts(Some(daughter));
        self.steps_tried += firsts.len();
        for first in firsts {
            let (lhs, (outcome, more)) = self.steps.first(first);
            match outcome {
                _ if !self.may_begin(lhs, start) || cost + more > self.goal.clash_budget => {}
                Outcome::Waits(state) => self.wait(Waiting { state, node, cost: cost + more })?,
                Outcome::Done(_) => self.add(outcome, start, [NONE, node], cost + more)?,
            }
        }
        self.check_memory()
    }

    fn wait(&mut self, waiting: Waiting) -> Result<(), Refusal> {
        let rest = self.steps.dotted(waiting.state).1;
        if !self.may_follow(rest) {
            return Ok(());
        }
        let (symbol, wanted) = (rest[0], self.steps.wanted(waiting.state));
        self.waiting[self.column.end as usize].entry(symbol).or_default().push((wanted, waiting));
        self.waiting_count += 1;
        if let Some(empties) = self.column.empties.get_mut(&symbol).map(std::mem::take) {
            let may_forgive = self.may_forgive(waiting.cost);
            for &(_, daughter, node) in
                empties.iter().filter(|it| may_forgive || !wanted.clashes(it.0))
            {
                self.join(waiting, daughter, node)?;
            }
            self.column.empties.insert(symbol, empties);
        }
        Ok(())
    }

    fn may_forgive(&self, cost: u8) -> bool {
        cost + LEAST_CLASH_COST <= self.goal.clash_budget
    }

    #[inline]
    fn join(&mut self, waiting: Waiting, daughter: Daughter, right: u32) -> Result<(), Refusal> {
        let cost = waiting.cost + self.nodes[right as usize].cost;
        self.steps_tried += 1;
        let step =
            (cost <= self.goal.clash_budget).then(|| self.steps.take(waiting.state, daughter));
        match step.flatten().filter(|(_, more)| cost + more <= self.goal.clash_budget) {
            Some((outcome, more)) => {
                let start = self.nodes[waiting.node as usize].start;
                self.add(outcome, start, [waiting.node, right], cost + more)
            }
            None => Ok(()),
        }
    }

    fn add(
        &mut self,
        outcome: Outcome,
        start: u32,
        children: [u32; 2],
        cost: u8,
    ) -> Result<(), Refusal> {
        match outcome {
            Outcome::Waits(state) if !self.may_follow(self.steps.dotted(state).1) => Ok(()),
            Outcome::Waits(state) => {
                self.link(Item::Partial(state), start, NO_RULE, children, cost)
            }
            Outcome::Done(list) => (0..self.steps.mothers(list).len()).try_for_each(|index| {
                let (rule, mother) = self.steps.mothers(list)[index];
                self.link(Item::Complete(mother), start, rule.0, children, cost)
            }),
        }
    }

    /// Gives an item from `start` to here one more analysis.
    fn link(
        &mut self,
        item: Item,
        start: u32,
        rule: u32,
        children: [u32; 2],
        cost: u8,
    ) -> Result<(), Refusal> {
        let node = match self.column.nodes.get(&(item, start, cost)) {
            Some(&node) => node,
            None => self.node(item, start, rule, children, cost)?,
        };
        if self.goal.keeps_backpointers {
            let last = &mut self.nodes[node as usize].last;
            let previous = std::mem::replace(last, self.analyses.len() as u32);
            self.analyses.push(Analysis { rule, children, previous });
        }
        Ok(())
    }

    fn node(
        &mut self,
        item: Item,
        start: u32,
        rule: u32,
        children: [u32; 2],
        cost: u8,
    ) -> Result<u32, Refusal> {
        let (end, id) = (self.column.end, self.nodes.len() as u32);
        let has_this_span = |&child: &u32| {
            self.nodes.get(child as usize).is_some_and(|it| (it.start, it.end) == (start, end))
        };
        let below = children.into_iter().filter(has_this_span).max().unwrap_or(NONE);
        self.check_growth(rule, below, start)?;
        self.nodes.push(Node { item, start, end, last: NONE, rule, below, cost });
        self.column.nodes.insert((item, start, cost), id);
        self.check_memory().map(|()| id)
    }

    /// There are finitely many spans, so categories without end must come from a rule that applies
    /// to its own result over the same span.
    fn check_growth(&mut self, rule: u32, below: u32, start: u32) -> Result<(), Refusal> {
        let node = |id: u32| self.nodes.get(id as usize);
        let mut chain = std::iter::successors(node(below), |it| node(it.below)).take(MAX_GROWTH);
        if rule == NO_RULE || !chain.any(|it| it.rule == rule) {
            return Ok(());
        }
        let count = self.column.growth.entry(start).or_default();
        *count += 1;
        if *count <= MAX_GROWTH {
            return Ok(());
        }
        let rule = self.parser.plan.grammar.rule(RuleId(rule));
        let rule = rule.line().map_or(rule.to_string(), |line| format!("at {line}, {rule},"));
        Err(Refusal::EndlessGrowth { rule, limit: MAX_GROWTH })
    }

    /// The nodes that can be the root of a tree; with clashes, those where they cost least.
    pub(super) fn roots(&mut self) -> Vec<u32> {
        let length = self.sentence.tokens().len() as u32;
        let last = self.nodes.iter().enumerate().rev().take_while(|(_, node)| node.end == length);
        let mut roots: Vec<(u8, u32)> = Vec::new();
        for (id, node) in last.filter(|(_, node)| node.start == 0) {
            if let Item::Complete(category) = node.item {
                roots.extend(
                    self.steps.as_start(category).map(|more| (node.cost + more, id as u32)),
                );
            }
        }
        roots.sort_unstable();
        let least = roots.first().map_or(0, |first| first.0).min(self.goal.clash_budget);
        roots.iter().filter(|root| root.0 == least).map(|root| root.1).collect()
    }

    pub(super) fn constituents(&self) -> Vec<(Category, u32, u32)> {
        let found = self.nodes.iter().filter_map(|node| match node.item {
            Item::Complete(category) if node.start < node.end => {
                Some((self.steps.backbone(category), node.start, node.end))
            }
            _ => None,
        });
        let mut found: Vec<_> = found.collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}
