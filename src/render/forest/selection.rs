//! Which analyses of a forest are drawn, each with all of its children as a tree has them.
//!
//! It reads the stored backpointers, not [`Forest::graph`], so that a forest of millions of
//! analyses costs little more than a small one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashSet};

use crate::Forest;
use crate::forest::{Alternatives, Choice, Kind, NodeId, ROOT, Span};
use crate::transform::{OrderedMap, OrderedSet};
use crate::watch::checkpoint;

/// How many candidates may turn out to add nothing to the picture, beyond one for each of its nodes.
const MOST_FRUITLESS: usize = 2000;

/// The analyses that are drawn. Following each node's first leads down to the words.
#[derive(Debug, Default)]
pub(super) struct Selection {
    /// [`ROOT`] is first, unless the forest is empty, and a node comes after one of its parents.
    pub(super) nodes: OrderedMap<NodeId, Shown>,
    /// How many of the forest's backpointers that takes.
    pub(super) backpointers: usize,
}

#[derive(Debug, Default)]
pub(super) struct Shown {
    pub(super) analyses: Vec<FlatAnalysis>,
    /// Whether some are left out.
    pub(super) has_more: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct FlatAnalysis {
    pub(super) rule: u32,
    pub(super) children: Vec<NodeId>,
}

/// An analysis that may be drawn.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// How far the best tree with it scores below the best of all, in millionths. Rounded, so that
    /// equal weights multiplied in another order still tie.
    loss: u64,
    /// The sum of the ranks, so that second analyses come before third ones.
    detours: usize,
    width: Reverse<u32>,
    node: NodeId,
    /// Which choice to take at the node, and at each hidden node below it. After these, the best.
    ranks: Vec<usize>,
}

/// What drawing a candidate brings with it: itself, and a tree for each child that is new.
#[derive(Default)]
struct Plan {
    analyses: Vec<(NodeId, FlatAnalysis)>,
    opened: OrderedSet<NodeId>,
    backpointers: Vec<(NodeId, usize)>,
    successors: Vec<Candidate>,
}

struct Selector<'f> {
    forest: &'f Forest,
    choices: HashMap<NodeId, Vec<Choice>>,
    /// The first node that was met of each label and span.
    first_called: HashMap<(&'f str, Span), NodeId>,
    opened: HashSet<NodeId>,
}

/// The label and span by which a node is drawn as one with others. The `NP^S` and `NP^VP` of an
/// induced grammar are one NP to a reader, but two NPs with different features are not.
///
/// Unlike [`Forest::by_label`], this joins only whole analyses, so that each row is some tree's.
pub(super) fn merging_key(forest: &Forest, id: NodeId) -> Option<(&str, Span)> {
    let (Kind::Category(category), context) = (forest.node(id).kind, forest.context()) else {
        return None;
    };
    let has_features = context.grammar_category(category).is_some_and(|own| own != category);
    let label = context.label(category)?;
    (!has_features || label == context.name(category)).then_some((label, forest.span(id)))
}

impl Selection {
    /// Keeps the first tree, then further analyses, each with the best trees of its children, until
    /// one would bring more than `budget` further nodes and analyses. So whatever is drawn is part
    /// of a whole tree. The likeliest come first; among equals, second analyses before third ones
    /// and wide nodes before narrow ones.
    pub(super) fn new(forest: &Forest, mut budget: usize) -> Self {
        let (choices, first_called, opened) = Default::default();
        let mut selector = Selector { forest, choices, first_called, opened };
        let (mut selection, mut queue) = (Self::default(), BinaryHeap::new());
        queue
            .extend((!forest.is_empty()).then(|| Reverse(selector.candidate(ROOT, Vec::new(), 0))));
        let (mut drawn, mut backpointers, mut fruitless) =
            (HashSet::default(), HashSet::default(), 0);
        while let Some(Reverse(candidate)) = queue.pop() {
            checkpoint();
            let owner = selector.drawn_as(candidate.node);
            if fruitless > MOST_FRUITLESS {
                selection.nodes[&owner].has_more = true;
                continue;
            }
            let plan = selector.plan(candidate);
            let mut new: OrderedMap<_, FlatAnalysis> = OrderedMap::default();
            for (node, analysis) in plan.analyses {
                // Under features, two rules with the same children are two readings.
                let rule = merging_key(forest, node).is_none().then_some(analysis.rule);
                let key = (node, rule, analysis.children.clone());
                if !drawn.contains(&key) {
                    new.entry(key).or_insert(analysis);
                }
            }
            let cost = if selection.nodes.is_empty() { 0 } else { new.len() };
            fruitless += usize::from(new.is_empty() || cost > budget);
            if cost > budget {
                (budget, selection.nodes[&owner].has_more) = (0, true);
                continue;
            }
            budget -= cost;
            for (key, analysis) in new {
                selection.nodes.entry(key.0).or_default().analyses.push(analysis);
                drawn.insert(key);
            }
            selector.opened.extend(plan.opened);
            backpointers.extend(plan.backpointers.into_iter().filter(|&(node, _)| node != ROOT));
            queue.extend(plan.successors.into_iter().map(Reverse));
        }
        Self { backpointers: backpointers.len(), ..selection }
    }
}

impl Selector<'_> {
    fn candidate(&self, node: NodeId, ranks: Vec<usize>, loss: u64) -> Candidate {
        let (start, end) = self.forest.span(node);
        Candidate { loss, detours: ranks.iter().sum(), width: Reverse(end - start), node, ranks }
    }

    fn drawn_as(&mut self, id: NodeId) -> NodeId {
        let Some(key) = merging_key(self.forest, id) else { return id };
        *self.first_called.entry(key).or_insert(id)
    }

    fn plan(&mut self, candidate: Candidate) -> Plan {
        let (mut plan, loss) = (Plan::default(), candidate.loss);
        let mut pending = vec![candidate];
        while let Some(candidate) = pending.pop() {
            let (rule, children) = self.flatten(&candidate, &mut plan);
            for &child in children.iter().rev() {
                let is_new = !self.forest.node(child).is_leaf() && !self.opened.contains(&child);
                if is_new && plan.opened.insert(child) {
                    pending.push(self.candidate(child, Vec::new(), loss));
                }
            }
            let children = children.into_iter().map(|child| self.drawn_as(child)).collect();
            plan.analyses.push((self.drawn_as(candidate.node), FlatAnalysis { rule, children }));
        }
        plan
    }

    /// The candidate's rule and children. Its successors differ from it at its last rank or later,
    /// so that each analysis is a candidate once (Lawler 1972).
    fn flatten(&mut self, candidate: &Candidate, plan: &mut Plan) -> (u32, Vec<NodeId>) {
        let (mut pending, mut taken) = (vec![candidate.node], Vec::new());
        let (mut rule, mut children) = (0, Vec::new());
        while let Some(id) = pending.pop() {
            if !taken.is_empty() && !self.dissolves(id, candidate.node) {
                children.push(id);
                continue;
            }
            let rank = candidate.ranks.get(taken.len()).copied().unwrap_or(0);
            let choices = self.choices.entry(id).or_insert_with(|| self.forest.clone().choices(id));
            let (choice, next) = (choices[rank], choices.get(rank + 1).copied());
            if let Some(next) = next.filter(|_| taken.len() + 1 >= candidate.ranks.len()) {
                let extra =
                    if self.forest.is_weighted() { (next.loss - choice.loss) * 1e6 } else { 0.0 };
                let loss = candidate.loss.saturating_add(extra.round() as u64);
                let ranks = taken.iter().copied().chain([rank + 1]).collect();
                plan.successors.push(self.candidate(candidate.node, ranks, loss));
            }
            if taken.is_empty() {
                rule = choice.analysis.rule;
            }
            taken.push(rank);
            plan.backpointers.push((id, rank));
            pending.extend(choice.analysis.children());
        }
        children.reverse();
        (rule, children)
    }

    /// Whether a node's children stand in its place, under `parent`.
    fn dissolves(&self, id: NodeId, parent: NodeId) -> bool {
        let (forest, node) = (self.forest, self.forest.node(id));
        // The children of nested empty categories could multiply exponentially.
        let is_bounded = node.start < node.end || matches!(node.kind, Kind::Partial(_));
        let key = merging_key(forest, id);
        let repeats_parent = id != parent && key.is_some() && key == merging_key(forest, parent);
        parent != ROOT && is_bounded && (forest.is_spliced(id) || repeats_parent)
    }
}
