//! Applying a tree's rules from the words up, and following a value back down.

use super::Failure;
use crate::features::{AtomId, FeatureRules, Graph, Heap, Kind, Ref};
use crate::tree::Tree;

/// The way down to a value, as in a [`Mismatch`](crate::features::Mismatch).
pub(super) type Path = [(u32, AtomId)];

/// Constituents are numbered in preorder.
pub(super) struct Replay<'t> {
    shapes: Vec<&'t Graph>,
    daughters: Vec<Vec<usize>>,
    /// What the words and rules under each constituent say of it.
    categories: Vec<Option<Graph>>,
    /// It has the formulas that those categories hold.
    pub(super) heap: Heap,
}

impl<'t> Replay<'t> {
    pub(super) fn new(tree: &'t Tree) -> Self {
        let shapes: Vec<&Graph> =
            tree.feature_rules().into_iter().flat_map(|it| it.shapes()).collect();
        let (mut daughters, mut orphans) = (vec![Vec::new(); shapes.len()], Vec::new());
        for (constituent, shape) in shapes.iter().enumerate().rev() {
            let count = shape.root().cells.len() - 1;
            daughters[constituent] =
                orphans.drain(orphans.len().saturating_sub(count)..).rev().collect();
            orphans.push(constituent);
        }
        Self { categories: vec![None; shapes.len()], shapes, daughters, heap: Heap::default() }
    }

    pub(super) fn category(&self, constituent: usize) -> &Graph {
        self.categories[constituent].as_ref().expect("daughters are replayed before their mother")
    }

    /// As in the parser, a rule goes on as it is written after a clash.
    pub(super) fn run(&mut self, rules: &FeatureRules) -> Vec<Failure> {
        let (mut heap, mut failures) = (Heap::above(&rules.atoms), Vec::new());
        for mother in (0..self.shapes.len()).rev() {
            crate::watch::checkpoint();
            heap.clear();
            let mut rule = heap.load(self.shapes[mother]);
            for (position, &daughter) in (1..).zip(&self.daughters[mother]) {
                if let Some(failure) = self.attempt(&mut heap, rule, position, daughter) {
                    failures.push(Failure { mother: Some(mother), ..failure });
                    rule = heap.load(self.shapes[mother]);
                }
                heap.evaluate();
            }
            self.categories[mother] = Some(heap.extract(heap.members(rule)[0]));
        }
        let name = self.category(0).root().get(AtomId::NAME);
        let starts =
            rules.starts.iter().filter(|start| start.category(0).get(AtomId::NAME) == name);
        let misfits = starts.map(|start| {
            let start = heap.load(start);
            self.attempt(&mut heap, start, 0, 0)
        });
        failures
            .extend(misfits.min_by_key(|it| it.as_ref().map(|it| it.mismatches.len())).flatten());
        heap.clear();
        self.heap = heap;
        failures
    }

    fn attempt(
        &self,
        heap: &mut Heap,
        rule: Ref,
        position: usize,
        daughter: usize,
    ) -> Option<Failure> {
        let asked = heap.members(rule)[position];
        let (wanted, found) = (heap.extract(asked), heap.load(self.category(daughter)));
        let mismatches = heap.mismatches(asked, found);
        (!mismatches.is_empty()).then_some(Failure {
            mother: None,
            position,
            daughter,
            wanted,
            mismatches,
        })
    }

    /// The daughter, and the path in it, that gave a value to a category of the rule. Only the
    /// daughters before that category count or, for the mother at position 0, all of them.
    pub(super) fn source(
        &self,
        mother: usize,
        position: usize,
        path: &Path,
    ) -> Option<(usize, Vec<(u32, AtomId)>)> {
        let shape = self.shapes[mother];
        let passed = descend(shape, shape.root().cells[position].value, path);
        if has_value(shape, &passed, path) {
            return None;
        }
        let earlier =
            (1..).zip(&self.daughters[mother]).filter(|(at, _)| position == 0 || *at < position);
        earlier.into_iter().find_map(|(at, &daughter)| {
            let (places, category) =
                (places(shape, shape.root().cells[at].value), self.category(daughter));
            let shared = places.iter().filter_map(|(value, place)| {
                let depth = passed.iter().position(|passed| passed == value)?;
                Some([&place[..], &path[depth..]].concat())
            });
            let holds =
                |path: &Vec<_>| has_value(category, &descend(category, Ref::ROOT, path), path);
            shared.into_iter().find(holds).map(|path| (daughter, path))
        })
    }

    /// The lowest constituent to which a value can be traced: the one whose rule writes it.
    pub(super) fn origin(&self, constituent: usize, path: &Path) -> usize {
        let below = |(constituent, path): &(usize, Vec<_>)| self.source(*constituent, 0, path);
        let mut lowest = std::iter::successors(Some((constituent, path.to_vec())), below)
            .last()
            .map_or(constituent, |(lowest, _)| lowest);
        // A gap is written in every rule that hands it up.
        let has_gap = |&&it: &&usize| self.category(it).root().get(AtomId::SLASH).is_some();
        while matches!(path, [(_, AtomId::SLASH)])
            && has_gap(&&lowest)
            && let Some(&daughter) = self.daughters[lowest].iter().find(has_gap)
        {
            lowest = daughter;
        }
        lowest
    }
}

/// The values along a path, from `top` for as far as it goes.
fn descend(graph: &Graph, top: Ref, path: &Path) -> Vec<Ref> {
    let mut passed = vec![top];
    for &(position, feature) in path {
        let next = graph.node(passed[passed.len() - 1]).and_then(|node| match node.kind() {
            Kind::Structure => node.get(feature),
            _ => node.values().nth(position as usize),
        });
        let Some(next) = next else { break };
        passed.push(next);
    }
    passed
}

/// Whether a path ends in something other than a variable.
fn has_value(graph: &Graph, passed: &[Ref], path: &Path) -> bool {
    let end = passed.get(path.len());
    end.is_some_and(|&end| graph.node(end).is_none_or(|node| node.kind() != Kind::Variable))
}

/// Each node under a category of a rule, with a path to it.
fn places(shape: &Graph, top: Ref) -> Vec<(Ref, Vec<(u32, AtomId)>)> {
    // A rule is small, but a list in it can be long, and its paths would be too.
    const MOST_PLACES: usize = 1000;
    let (mut places, mut next) = (vec![(top, Vec::new())], 0);
    while let Some((value, path)) = places.get(next).filter(|_| next < MOST_PLACES).cloned() {
        let cells = shape.node(value).into_iter().flat_map(|node| node.cells).zip(0..);
        let nodes = cells.filter(|(cell, _)| cell.value.atom().is_none());
        places.extend(
            nodes.map(|(cell, at)| (cell.value, [&path[..], &[(at, cell.feature)]].concat())),
        );
        next += 1;
    }
    places
}
