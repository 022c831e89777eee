//! A node's analyses as its grammar's author sees them: one rule, with all of its children.

use std::collections::VecDeque;

use crate::forest::{Backpointer, Forest, NodeId};
use crate::lists::Lists;

/// One way to build a node.
pub(super) struct FlatWay {
    pub(super) rule: u32,
    /// Constituents and words, left to right.
    pub(super) children: Vec<NodeId>,
    /// Of the rule, and of any rules of spliced nodes.
    pub(super) log_weight: f64,
}

pub(super) struct Ways<'f> {
    forest: &'f Forest,
    /// For each node, the fewest steps within its own span that build it, and the index of the
    /// analysis that takes so few. Following those never goes round a cycle.
    shallowest: Vec<(u32, u32)>,
}

impl<'f> Ways<'f> {
    pub(super) fn new(forest: &'f Forest) -> Self {
        let within = move |node: NodeId, analysis: &Backpointer| {
            analysis.children().filter(move |&child| {
                forest.span(child) == forest.span(node) && !forest.node(child).is_leaf()
            })
        };
        let analyses = forest
            .ids()
            .flat_map(|node| forest.analyses(node).iter().zip(0..).map(move |one| (node, one)));
        let uses = analyses.clone().flat_map(|(node, (analysis, index))| {
            within(node, analysis).map(move |child| (child.index() as u32, (node, index)))
        });
        let uses = Lists::new(forest.ids().len(), uses);

        let mut shallowest = vec![(u32::MAX, 0); forest.ids().len()];
        let mut built = VecDeque::new();
        for (node, (analysis, index)) in analyses {
            if shallowest[node].0 > 0 && within(node, analysis).next().is_none() {
                shallowest[node] = (0, index);
                built.push_back(node);
            }
        }
        while let Some(child) = built.pop_front() {
            let depth = shallowest[child].0;
            for &(node, index) in uses.get(child.index() as u32) {
                let mut children = within(node, &forest.analyses(node)[index as usize]);
                if shallowest[node].0 == u32::MAX
                    && children.all(|child| shallowest[child].0 <= depth)
                {
                    shallowest[node] = (depth + 1, index);
                    built.push_back(node);
                }
            }
        }
        Self { forest, shallowest }
    }

    /// Above that of every child of the node's first way that has the node's own span.
    pub(super) fn depth(&self, node: NodeId) -> u32 {
        self.shallowest[node].0
    }

    /// Lazily, since a pattern has exponentially many and a cycle infinitely many.
    pub(super) fn of(&self, node: NodeId) -> impl Iterator<Item = FlatWay> {
        // An odometer: for each node expanded, which analysis it takes and how many it has.
        let mut picks: Option<Vec<(usize, usize)>> = Some(Vec::new());
        std::iter::from_fn(move || {
            let mut current = picks.take()?;
            let way = self.follow(node, &mut current);
            while current.pop_if(|(pick, choices)| *pick + 1 == *choices).is_some() {}
            current.last_mut().into_iter().for_each(|(pick, _)| *pick += 1);
            picks = (!current.is_empty()).then_some(current);
            Some(way)
        })
    }

    /// Takes the analyses that `picks` names, and after those the first of each node.
    fn follow(&self, top: NodeId, picks: &mut Vec<(usize, usize)>) -> FlatWay {
        let forest = self.forest;
        let mut way = FlatWay { rule: 0, children: Vec::new(), log_weight: 0.0 };
        let (mut pending, mut expanded) = (vec![top], 0);
        while let Some(node) = pending.pop() {
            if expanded > 0 && !forest.is_spliced(node) {
                way.children.push(node);
                continue;
            }
            let analyses = forest.analyses(node);
            if expanded == picks.len() {
                picks.push((0, analyses.len()));
            }
            let (pick, first) = (picks[expanded].0, self.shallowest[node].1 as usize);
            let analysis =
                analyses[if pick == 0 { first } else { pick - usize::from(pick <= first) }];
            if expanded == 0 {
                way.rule = analysis.rule;
            }
            way.log_weight += forest.context().log_weight(analysis.rule);
            pending.extend(analysis.children());
            expanded += 1;
        }
        way.children.reverse();
        way
    }
}
