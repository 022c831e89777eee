//! Applying a rule one daughter at a time, and remembering each step.
//!
//! A *state* is a dotted rule `A -> α • B β`, unified with the daughters before its dot. States and
//! categories are numbered as they turn up, so each unification is done once, for all sentences.
//! The numbers depend on which sentences came before, so nothing may be ordered by them.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::Plan;
use crate::features::{AtomId, Cell, Graph, Heap, Kind, Mismatch, Ref, ShapeId, Signature, Table};
use crate::grammar::{Category, RuleId, Symbol, Word};

/// A category with those of its features that the chart needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CategoryId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Daughter {
    Category(CategoryId),
    Word(Word),
}

/// What a rule has become by taking a daughter.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    Waits(StateId),
    /// The number of a list of [`Steps::mothers`].
    Done(u32),
}

pub(crate) const LEAST_CLASH_COST: u8 = 2;

/// An outcome, with the cost of the clashes that were forgiven on the way to it.
pub(crate) type Step = (Outcome, u8);

#[derive(Debug, PartialEq, Eq, Hash)]
struct State {
    rivals: usize,
    dot: usize,
    /// Each rule that is still alive, as a list: its mother, the daughters to come, and then, for
    /// as long as it has a rival, the daughters that it has taken.
    rules: Arc<[(RuleId, Graph)]>,
}

#[derive(Debug)]
pub(crate) struct Steps {
    plan: Arc<Plan>,
    /// Whether a rule goes on after a clash, so that the clash can be explained.
    is_forgiving: bool,
    heap: Heap,
    categories: IndexSet<(Category, Graph), RandomState>,
    states: IndexSet<State, RandomState>,
    /// What each category has, and what each state wants next.
    had: Vec<Signature>,
    wanted: Vec<Signature>,
    mothers: Vec<Vec<(RuleId, CategoryId)>>,
    of_entries: HashMap<ShapeId, CategoryId>,
    taken: HashMap<(StateId, Daughter), Option<Step>>,
    firsts: Vec<(Category, Step)>,
    first_ranges: HashMap<Option<Daughter>, Range<usize>>,
    graph_bytes: usize,
}

impl Steps {
    pub(crate) fn new(plan: &Arc<Plan>, is_forgiving: bool) -> Self {
        let (categories, states, mothers, of_entries, taken, firsts, first_ranges) =
            Default::default();
        Self {
            plan: Arc::clone(plan),
            is_forgiving,
            heap: Heap::above(&plan.features.atoms),
            categories,
            states,
            had: Vec::new(),
            wanted: Vec::new(),
            mothers,
            of_entries,
            taken,
            firsts,
            first_ranges,
            graph_bytes: 0,
        }
    }

    pub(crate) fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// The memory that it takes. A table may be half empty.
    pub(crate) fn bytes(&self) -> usize {
        let entries = self.taken.len() + self.firsts.len() + 2 * self.mothers.len();
        self.graph_bytes + self.heap.atoms.bytes() + 64 * entries
    }

    pub(crate) fn backbone(&self, category: CategoryId) -> Category {
        self.categories[category.0 as usize].0
    }

    pub(crate) fn symbol(&self, daughter: Daughter) -> Symbol {
        match daughter {
            Daughter::Category(category) => self.backbone(category).into(),
            Daughter::Word(word) => word.into(),
        }
    }

    #[inline]
    pub(crate) fn had(&self, daughter: Daughter) -> Signature {
        match daughter {
            Daughter::Category(category) => self.had[category.0 as usize],
            Daughter::Word(_) => Signature::default(),
        }
    }

    #[inline]
    pub(crate) fn wanted(&self, state: StateId) -> Signature {
        self.wanted[state.0 as usize]
    }

    /// A state's left side, and the symbols after its dot.
    pub(crate) fn dotted(&self, state: StateId) -> (Category, &[Symbol]) {
        let State { rivals, dot, .. } = self.states[state.0 as usize];
        let rivals = &self.plan.rivals[rivals];
        (rivals.lhs, &rivals.rhs[dot..])
    }

    /// The categories that a rule and its rivals have built: one for each distinct local tree.
    pub(crate) fn mothers(&self, list: u32) -> &[(RuleId, CategoryId)] {
        &self.mothers[list as usize]
    }

    /// As `NP[NUM=sg]`, unless it has more than so many features and parts.
    pub(crate) fn text(&mut self, category: CategoryId, most: usize) -> Option<String> {
        let graph = &self.categories[category.0 as usize].1;
        (graph.bytes() <= (most + 4) * size_of::<Cell>()).then(|| {
            self.heap.clear();
            let root = self.heap.load(graph);
            Table::of_categories(&mut self.heap, &[root], false).get(0).to_string()
        })
    }

    /// The category that a lexicon's entry gives its word.
    pub(crate) fn of_entry(&mut self, rule: RuleId) -> CategoryId {
        let shape = self.plan.features.shape_ids[rule.index()];
        self.of_entries.get(&shape).copied().unwrap_or_else(|| {
            let plan = Arc::clone(&self.plan);
            let category = self.of_shape(plan.grammar.rule(rule).lhs(), plan.features.shape(shape));
            self.of_entries.insert(shape, category);
            category
        })
    }

    /// The mother of a shape without daughters.
    pub(crate) fn of_shape(&mut self, lhs: Category, shape: &Graph) -> CategoryId {
        self.heap.clear();
        let list = self.heap.load(shape);
        self.mother(lhs, list)
    }

    /// What it costs to make a category the root of a tree, if it can be one.
    pub(crate) fn as_start(&mut self, category: CategoryId) -> Option<u8> {
        let (plan, graph) = (&self.plan, &self.categories[category.0 as usize].1);
        let name = graph.root().get(AtomId::NAME);
        let starts = plan.features.starts.iter();
        let costs =
            starts.filter(|start| start.category(0).get(AtomId::NAME) == name).map(|start| {
                let mismatches = mismatches(&mut self.heap, start, 0, graph);
                clash_cost(&mismatches, true)
            });
        costs.min().filter(|&cost| cost == 0 || self.is_forgiving)
    }

    /// The steps of all rules that can begin with a daughter or, given none, that are empty. The
    /// range is for [`Self::first`].
    pub(crate) fn firsts(&mut self, daughter: Option<Daughter>) -> Range<usize> {
        if let Some(range) = self.first_ranges.get(&daughter) {
            return range.clone();
        }
        let (plan, first) = (Arc::clone(&self.plan), self.firsts.len());
        let symbol = daughter.map(|daughter| self.symbol(daughter));
        let had =
            daughter.filter(|_| !self.is_forgiving).map(|it| self.had(it)).unwrap_or_default();
        let candidates = plan.by_first.get(&symbol).into_iter().flatten();
        for &rivals in candidates.filter(|&&rivals| !plan.first_signatures[rivals].clashes(had)) {
            let rules = plan.rivals[rivals].rules.iter();
            let mut rules = rules.map(|&rule| (rule, plan.features.of_rule(rule.index())));
            let step = self.advance(rivals, 0, &mut rules, daughter);
            self.firsts.extend(step.map(|step| (plan.rivals[rivals].lhs, step)));
        }
        self.first_ranges.insert(daughter, first..self.firsts.len());
        first..self.firsts.len()
    }

    /// A rule's left side, and its first step.
    pub(crate) fn first(&self, index: usize) -> (Category, Step) {
        self.firsts[index]
    }

    /// The fundamental rule: `A -> α • B β` and `B'` give `A -> α B • β`, if `B` unifies with `B'`.
    #[inline]
    pub(crate) fn take(&mut self, state: StateId, daughter: Daughter) -> Option<Step> {
        match self.taken.get(&(state, daughter)) {
            Some(&step) => step,
            None => self.take_anew(state, daughter),
        }
    }

    #[inline(never)]
    fn take_anew(&mut self, state: StateId, daughter: Daughter) -> Option<Step> {
        let State { rivals, dot, ref rules } = self.states[state.0 as usize];
        let rules = Arc::clone(rules);
        let mut rules = rules.iter().map(|(id, rule)| (*id, rule));
        let step = self.advance(rivals, dot, &mut rules, Some(daughter));
        self.taken.insert((state, daughter), step);
        step
    }

    fn advance(
        &mut self,
        rivals: usize,
        dot: usize,
        rules: &mut dyn ExactSizeIterator<Item = (RuleId, &Graph)>,
        daughter: Option<Daughter>,
    ) -> Option<Step> {
        let (lhs, length) = (self.plan.rivals[rivals].lhs, self.plan.rivals[rivals].rhs.len());
        let (has_rivals, is_done) = (rules.len() > 1, dot + 1 >= length);
        let (mut alive, mut mothers, mut cost) = (Vec::<(RuleId, Graph)>::new(), Vec::new(), 0);
        for (id, rule) in rules {
            self.heap.clear();
            let mut list = self.heap.load(rule);
            if let Some(Daughter::Category(category)) = daughter {
                let mut members = self.heap.members(list);
                let found = self.heap.load(&self.categories[category.0 as usize].1);
                let wanted = members.remove(1);
                if self.heap.unify(wanted, found) {
                    members.extend(has_rivals.then_some(wanted));
                } else if self.is_forgiving {
                    (members, cost) = self.forgive(id, rule, category);
                } else {
                    continue;
                }
                self.heap.evaluate();
                list = self.heap.sequence(Kind::List, members);
            }
            if has_rivals || !is_done {
                let graph = self.heap.extract(list).anonymous();
                if alive.iter().any(|(_, other)| graph.is_variant_of(other)) {
                    continue;
                }
                alive.push((id, graph));
            }
            if is_done {
                mothers.push((id, self.mother(lhs, list)));
            }
        }
        let outcome = if !mothers.is_empty() {
            self.mothers.push(mothers);
            Outcome::Done(self.mothers.len() as u32 - 1)
        } else if !alive.is_empty() {
            let bytes = alive.iter().map(|(_, graph)| graph.bytes()).sum::<usize>() + 192;
            let (index, is_new) =
                self.states.insert_full(State { rivals, dot: dot + 1, rules: alive.into() });
            if is_new {
                let rules = self.states[index].rules.iter().map(|(_, rule)| rule);
                self.wanted
                    .push(self.plan.wanted(self.plan.rivals[rivals].rhs.get(dot + 1), rules));
                self.graph_bytes += bytes;
            }
            Outcome::Waits(StateId(index as u32))
        } else {
            return None;
        };
        Some((outcome, cost))
    }

    /// After a clash, a rule goes on as it is written, so that one slip causes no second clash.
    /// Returns its mother and the daughters to come, in the heap, and the cost.
    fn forgive(&mut self, id: RuleId, rule: &Graph, category: CategoryId) -> (Vec<Ref>, u8) {
        let written = self.plan.features.of_rule(id.index());
        let position = written.root().cells.len() - rule.root().cells.len() + 1;
        let found = &self.categories[category.0 as usize].1;
        let fits_alone = mismatches(&mut self.heap, written, position, found).is_empty();
        let cost = clash_cost(&mismatches(&mut self.heap, rule, 1, found), !fits_alone);
        self.heap.clear();
        let list = self.heap.load(written);
        let mut members = self.heap.members(list);
        members.drain(1..=position);
        (members, cost)
    }

    /// The first member of a list in the heap, with only the features that the chart needs.
    fn mother(&mut self, lhs: Category, list: Ref) -> CategoryId {
        let mother = self.heap.node(list).and_then(|list| self.heap.node(list.cells[0].value));
        let cells = mother.into_iter().flat_map(|mother| mother.cells).copied();
        let cells: Vec<Cell> =
            cells.filter(|cell| self.plan.is_needed(lhs, cell.feature)).collect();
        let root = self.heap.add(Kind::Structure, &cells);
        let graph = self.heap.extract(root).anonymous();
        let bytes = graph.bytes() + 128;
        let (index, is_new) = self.categories.insert_full((lhs, graph));
        if is_new {
            let graph = &self.categories[index].1;
            self.had.push(Signature::of(graph, graph.root(), &self.plan.needed[lhs.index()]));
            self.graph_bytes += bytes;
        }
        CategoryId(index as u32)
    }
}

fn mismatches(heap: &mut Heap, rule: &Graph, position: usize, found: &Graph) -> Vec<Mismatch> {
    heap.clear();
    let (list, found) = (heap.load(rule), heap.load(found));
    heap.mismatches(heap.members(list)[position], found)
}

/// How unlikely a clash is as the explanation of a rejected sentence. Two words that disagree are
/// the likeliest, then a word that lacks what a rule asks for, and last a gap.
fn clash_cost(mismatches: &[Mismatch], is_against_rule: bool) -> u8 {
    let is_of_gap = |mismatch: &Mismatch| mismatch.path.iter().any(|step| step.1 == AtomId::SLASH);
    match mismatches.len() {
        0 => 0,
        count => {
            let gap = u8::from(mismatches.iter().any(is_of_gap));
            LEAST_CLASH_COST + u8::from(is_against_rule) + 2 * gap + u8::from(count > 1)
        }
    }
}
