//! The outside pass, generic over a semiring (Baker 1979; Goodman 1999).
//!
//! A node's *outside* value sums its contexts: the trees of the sentence with that node's subtree
//! cut out. So outside times inside, the *marginal*, sums the trees that go through the node.

use std::cell::{OnceCell, RefCell};

use foldhash::HashMap;

use super::inside::{Semiring, places};
use super::{Backpointer, Forest, NO_RULE, NodeId, ROOT, Span};
use crate::components::Component;
use crate::watch;

/// One child of one analysis. It gets its parent's outside value, times the rule's weight and its
/// sibling's inside value.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) child: NodeId,
    pub(crate) sibling: NodeId,
    pub(crate) rule: u32,
}

/// An [`Edge`] within a cycle, between places in its component.
pub(super) struct CycleEdge<'v, Value> {
    pub(super) parent: u32,
    pub(super) child: u32,
    pub(super) rule: u32,
    pub(super) sibling: &'v Value,
}

/// A semiring that can sum the endless paths round a cycle.
pub(super) trait Closed: Semiring {
    /// The members' outside values, from those that enter the cycle at each.
    fn close(
        &self,
        entering: Vec<Self::Value>,
        edges: &[CycleEdge<'_, Self::Value>],
    ) -> Vec<Self::Value>;
}

pub(super) struct Outside<'f, S: Semiring> {
    forest: &'f Forest,
    semiring: S,
    inside: &'f [S::Value],
    values: Vec<S::Value>,
    by_span: OnceCell<BySpan<'f, S::Value>>,
}

/// What it takes to go over one span again.
struct BySpan<'f, Value> {
    /// Parents first.
    components: HashMap<Span, Vec<Component<'f, NodeId>>>,
    /// The part of each outside value that comes straight from longer spans.
    entering: Vec<Value>,
    scratch: RefCell<Vec<Value>>,
}

impl Forest {
    /// Each child of each of a node's analyses.
    pub(crate) fn edges(&self, id: NodeId) -> impl Iterator<Item = Edge> {
        self.analyses(id).iter().flat_map(|&Backpointer { rule, left, right, .. }| {
            [Edge { child: left, sibling: right, rule }, Edge { child: right, sibling: left, rule }]
        })
    }
}

impl<'f, S: Closed> Outside<'f, S> {
    pub(super) fn new(forest: &'f Forest, semiring: S, inside: &'f [S::Value]) -> Self {
        let mut values = vec![semiring.zero(); inside.len()];
        values[ROOT] = semiring.one();
        let outside =
            Self { forest, semiring, inside, values: Vec::new(), by_span: OnceCell::new() };
        for (done, component) in forest.components().iter().rev().enumerate() {
            watch::step("the outside pass", done, inside.len());
            outside.hand_down(component, &mut values, &|_, _| true);
        }
        Self { values, ..outside }
    }

    pub(super) fn of(&self, id: NodeId) -> &S::Value {
        &self.values[id]
    }

    /// Completes a component's values, and hands them on along the edges that it `follows`:
    ///
    /// ```text
    /// outside(B) += outside(A) × weight(A → B C) × inside(C),  and likewise for C
    /// ```
    fn hand_down(
        &self,
        component: Component<'_, NodeId>,
        values: &mut [S::Value],
        follows: &impl Fn(NodeId, Edge) -> bool,
    ) {
        let members = component.members;
        let solution = component.is_cyclic.then(|| {
            let entering = members.iter().map(|&member| values[member].clone()).collect();
            self.semiring.close(entering, &self.cycle_edges(members, follows))
        });
        for (place, &parent) in members.iter().enumerate() {
            let own = solution.as_ref().map_or(&values[parent], |solved| &solved[place]).clone();
            for edge in self.forest.edges(parent).filter(|&edge| follows(parent, edge)) {
                let sibling = &self.inside[edge.sibling];
                self.semiring.add_product(&mut values[edge.child], 0, edge.rule, &own, sibling);
            }
        }
        // The solution already has what the members of a cycle hand to each other.
        for (&member, value) in members.iter().zip(solution.into_iter().flatten()) {
            values[member] = value;
        }
    }

    /// The edges among the members of a cycle, as far as it `follows` them.
    pub(super) fn cycle_edges(
        &self,
        members: &[NodeId],
        follows: &impl Fn(NodeId, Edge) -> bool,
    ) -> Vec<CycleEdge<'f, S::Value>> {
        let (places, mut edges) = (places(members), Vec::new());
        for (&member, parent) in members.iter().zip(0..) {
            for edge in self.forest.edges(member).filter(|&edge| follows(member, edge)) {
                let (rule, sibling) = (edge.rule, &self.inside[edge.sibling]);
                let child = places.get(&edge.child);
                edges.extend(child.map(|&child| CycleEdge { parent, child, rule, sibling }));
            }
        }
        edges
    }

    /// Sums the trees that have a `wanted` node over a span of one token or more. A tree with
    /// several, one above the other, counts once: at the highest.
    pub(super) fn having(&self, span: Span, wanted: &dyn Fn(NodeId) -> bool) -> S::Value {
        let by_span = self.by_span.get_or_init(|| self.sort_by_span());
        let components = by_span.components.get(&span).map_or(&[][..], Vec::as_slice);
        let members = components.iter().flat_map(|component| component.members).copied();
        let values = &mut *by_span.scratch.borrow_mut();
        members.clone().for_each(|member| values[member] = by_span.entering[member].clone());
        let follows = |parent, edge: Edge| self.forest.span(edge.child) == span && !wanted(parent);
        components.iter().for_each(|&component| self.hand_down(component, values, &follows));
        let mut sum = self.semiring.zero();
        for id in members.filter(|&id| wanted(id)) {
            self.semiring.add_product(&mut sum, 0, NO_RULE, &values[id], &self.inside[id]);
        }
        sum
    }

    fn sort_by_span(&self) -> BySpan<'f, S::Value> {
        let forest = self.forest;
        let mut components: HashMap<Span, Vec<_>> = HashMap::default();
        let mut entering = vec![self.semiring.zero(); self.values.len()];
        let scratch = RefCell::new(entering.clone());
        entering[ROOT] = self.semiring.one();
        for (done, component) in forest.components().iter().rev().enumerate() {
            watch::step("weighing constituents", done, self.values.len());
            let span = forest.span(component.members[0]);
            components.entry(span).or_default().push(component);
            for &parent in component.members {
                for edge in forest.edges(parent).filter(|edge| forest.span(edge.child) != span) {
                    let (own, sibling) = (&self.values[parent], &self.inside[edge.sibling]);
                    self.semiring.add_product(
                        &mut entering[edge.child],
                        0,
                        edge.rule,
                        own,
                        sibling,
                    );
                }
            }
        }
        BySpan { components, entering, scratch }
    }
}
