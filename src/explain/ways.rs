//! A node's analyses as its grammar's author sees them: one rule, with all of its children.

use std::collections::VecDeque;

use crate::forest::{Backpointer, Forest, Kind};
use crate::lists::Lists;

/// What a tree calls a node. Words have no label, nor have the nodes that no tree shows.
pub(super) fn label(forest: &Forest, node: u32) -> Option<&str> {
    match forest.nodes[node as usize].kind {
        Kind::Category(category) => forest.context.label(category),
        _ => None,
    }
}

/// Whether a node's children take its place in a tree.
pub(super) fn is_spliced(forest: &Forest, node: u32) -> bool {
    !forest.nodes[node as usize].is_leaf() && label(forest, node).is_none()
}

pub(super) type Span = (u32, u32);

pub(super) fn span(forest: &Forest, node: u32) -> Span {
    let node = &forest.nodes[node as usize];
    (node.start, node.end)
}

/// One way to build a node.
pub(super) struct FlatWay {
    pub(super) rule: u32,
    /// Constituents and words, left to right.
    pub(super) children: Vec<u32>,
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
        let within = move |node: u32, analysis: &Backpointer| {
            analysis.children().filter(move |&child| {
                span(forest, child) == span(forest, node) && !forest.nodes[child as usize].is_leaf()
            })
        };
        let analyses = (0..forest.nodes.len() as u32)
            .flat_map(|node| forest.analyses(node).iter().zip(0..).map(move |one| (node, one)));
        let uses = analyses.clone().flat_map(|(node, (analysis, index))| {
            within(node, analysis).map(move |child| (child, (node, index)))
        });
        let uses = Lists::new(forest.nodes.len(), uses);

        let mut shallowest = vec![(u32::MAX, 0); forest.nodes.len()];
        let mut built = VecDeque::new();
        for (node, (analysis, index)) in analyses {
            if shallowest[node as usize].0 > 0 && within(node, analysis).next().is_none() {
                shallowest[node as usize] = (0, index);
                built.push_back(node);
            }
        }
        while let Some(child) = built.pop_front() {
            let depth = shallowest[child as usize].0;
            for &(node, index) in uses.get(child) {
                let mut children = within(node, &forest.analyses(node)[index as usize]);
                if shallowest[node as usize].0 == u32::MAX
                    && children.all(|child| shallowest[child as usize].0 <= depth)
                {
                    shallowest[node as usize] = (depth + 1, index);
                    built.push_back(node);
                }
            }
        }
        Self { forest, shallowest }
    }

    /// Above that of every child of the node's first way that has the node's own span.
    pub(super) fn depth(&self, node: u32) -> u32 {
        self.shallowest[node as usize].0
    }

    /// Lazily, since a pattern has exponentially many and a cycle infinitely many.
    pub(super) fn of(&self, node: u32) -> impl Iterator<Item = FlatWay> {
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
    fn follow(&self, top: u32, picks: &mut Vec<(usize, usize)>) -> FlatWay {
        let forest = self.forest;
        let mut way = FlatWay { rule: 0, children: Vec::new(), log_weight: 0.0 };
        let (mut pending, mut expanded) = (vec![top], 0);
        while let Some(node) = pending.pop() {
            if expanded > 0 && !is_spliced(forest, node) {
                way.children.push(node);
                continue;
            }
            let analyses = forest.analyses(node);
            if expanded == picks.len() {
                picks.push((0, analyses.len()));
            }
            let (pick, first) = (picks[expanded].0, self.shallowest[node as usize].1 as usize);
            let analysis =
                analyses[if pick == 0 { first } else { pick - usize::from(pick <= first) }];
            if expanded == 0 {
                way.rule = analysis.rule;
            }
            way.log_weight += forest.context.log_weight(analysis.rule);
            pending.extend(analysis.children());
            expanded += 1;
        }
        way.children.reverse();
        way
    }
}
