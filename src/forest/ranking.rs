//! Trees best first, lazily (Lawler 1972; the sidetracks of Eppstein 1998).
//!
//! A tree is the best one with some detours: at these steps of the walk, take that analysis
//! instead of the best. Its score is the best score less what each detour loses. So a heap of
//! detours gives the trees in order, through cycles too, and touches only the nodes on them.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::build_tree::{Picker, build_tree};
use super::{Backpointer, Context, Forest, Node, NodeId, ROOT};
use crate::tree::Tree;
use crate::watch;

const BYTES_PER_DETOUR: usize = size_of::<Detour>() + size_of::<Waiting>();

/// An analysis, and how far its best tree scores below the node's best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) loss: f64,
    pub(crate) analysis: Backpointer,
}

impl Choice {
    pub(crate) fn new(best_score: f64, score: f64, analysis: Backpointer) -> Self {
        Self { loss: (best_score - score).max(0.0), analysis }
    }

    /// Orders choices by loss. The one at `best` goes first even in a tie, where another could lead
    /// round a cycle.
    pub(crate) fn ranked(mut choices: Vec<Self>, best: u32) -> Vec<Self> {
        if let Some(ahead) = choices.get_mut(..=best as usize) {
            ahead.rotate_right(1);
            choices[1..].sort_by(|a, b| a.loss.total_cmp(&b.loss));
        }
        choices
    }
}

/// A forest, or something that can unfold into one, whose best scores are known.
pub(crate) trait Alternatives {
    fn node(&self, id: NodeId) -> Node;

    /// A node's analyses by rising loss. Following the first ones never leads round a cycle.
    fn choices(&mut self, id: NodeId) -> Vec<Choice>;
}

impl Alternatives for Forest {
    fn node(&self, id: NodeId) -> Node {
        Self::node(self, id)
    }

    fn choices(&mut self, id: NodeId) -> Vec<Choice> {
        let best = self.best();
        let choice = |&analysis: &Backpointer| {
            let rule = self.context().score(analysis.rule, self.is_weighted());
            let score = rule + best[analysis.left].score + best[analysis.right].score;
            Choice::new(best[id].score, score, analysis)
        };
        Choice::ranked(self.analyses(id).iter().map(choice).collect(), best[id].analysis)
    }
}

/// A tree: the earlier tree `base`, but with the choice of this rank at this step.
#[derive(Clone, Copy, Debug)]
struct Detour {
    base: usize,
    step: usize,
    rank: usize,
    loss: f64,
}

/// A place in the heap. Among equals the older one wins, so that no tree waits for ever.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    loss: f64,
    detour: usize,
}

impl Ord for Waiting {
    fn cmp(&self, other: &Self) -> Ordering {
        self.loss.total_cmp(&other.loss).then(self.detour.cmp(&other.detour))
    }
}

impl PartialOrd for Waiting {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Waiting {}

#[derive(Debug)]
pub(crate) struct Ranking<A> {
    alternatives: A,
    choices: HashMap<NodeId, Vec<Choice>>,
    /// The first is the best tree, which has no base.
    detours: Vec<Detour>,
    heap: BinaryHeap<Reverse<Waiting>>,
}

impl<A: Alternatives> Ranking<A> {
    pub(crate) fn new(mut alternatives: A) -> Self {
        let top = alternatives.choices(ROOT);
        let heap = (!top.is_empty())
            .then_some(Reverse(Waiting { loss: 0.0, detour: 0 }))
            .into_iter()
            .collect();
        let detours = vec![Detour { base: 0, step: 0, rank: 0, loss: 0.0 }];
        Self { alternatives, choices: [(ROOT, top)].into_iter().collect(), detours, heap }
    }

    /// How far the next tree scores below the best.
    pub(crate) fn next_loss(&self) -> Option<f64> {
        self.heap.peek().map(|next| next.0.loss)
    }

    pub(crate) fn next(&mut self, context: &Context, is_weighted: bool) -> Option<Tree> {
        Some(build_tree(context, is_weighted, &mut self.next_walk()?, ()))
    }

    /// The next tree as its nodes in preorder, each with its analysis.
    pub(crate) fn next_derivation(&mut self) -> Option<Vec<(NodeId, Backpointer)>> {
        let mut walk = self.next_walk()?;
        let (mut pending, mut derivation) = (vec![ROOT], Vec::new());
        while let Some(id) = pending.pop() {
            if !walk.node(id).is_leaf() {
                let (analysis, _) = walk.pick(id, ());
                pending.extend([analysis.right, analysis.left]);
                derivation.push((id, analysis));
            }
        }
        Some(derivation)
    }

    fn next_walk(&mut self) -> Option<Walk<'_, A>> {
        watch::checkpoint();
        watch::require_room("ranking the trees", self.detours.len() * BYTES_PER_DETOUR);
        let current = self.heap.pop()?.0.detour;
        let bases = std::iter::successors(Some(current), |&index| {
            (index > 0).then(|| self.detours[index].base)
        });
        let plan = bases.filter(|&index| index > 0).map(|index| self.detours[index]).collect();
        Some(Walk { ranking: self, current, plan, step: 0 })
    }
}

/// Follows one tree's detours, and queues the trees that differ from it only after the last.
struct Walk<'r, A> {
    ranking: &'r mut Ranking<A>,
    current: usize,
    /// The detours still ahead, the nearest last.
    plan: Vec<Detour>,
    step: usize,
}

impl<A: Alternatives> Picker for Walk<'_, A> {
    type State = ();

    fn node(&self, id: NodeId) -> Node {
        self.ranking.alternatives.node(id)
    }

    fn pick(&mut self, id: NodeId, (): ()) -> (Backpointer, [(); 2]) {
        let Ranking { alternatives, choices, detours, heap } = &mut *self.ranking;
        let choices = choices.entry(id).or_insert_with(|| alternatives.choices(id));
        let step = self.step;
        self.step += 1;
        let taken = self.plan.pop_if(|detour| detour.step == step);
        let (base, rank) = taken.map_or((self.current, 0), |detour| (detour.base, detour.rank));
        if let Some(next) = choices.get(rank + 1).filter(|_| self.plan.is_empty()) {
            let loss = detours[base].loss + next.loss;
            heap.push(Reverse(Waiting { loss, detour: detours.len() }));
            detours.push(Detour { base, step, rank: rank + 1, loss });
        }
        (choices[rank].analysis, [(), ()])
    }
}
