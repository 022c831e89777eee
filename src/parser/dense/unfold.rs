//! Recovering a node's backpointers from the values in the chart.

use foldhash::HashMap;

use super::chart::Chart;
use super::mask::Needs;
use super::semiring::Semiring;
use super::task::Task;
use super::weights::Weights;
use crate::forest::{Backpointer, NodeId, ROOT};
use crate::parser::compile::{Item, Production, UnitStep};
use crate::parser::nodes::Nodes;

/// An item over one token or more, in one layer. The span is as the chart has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) item: Item,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The requirements on this span that something below it must meet.
    pub(super) needs: Needs,
}

/// An analysis whose children have no nodes yet.
#[derive(Clone, Copy)]
pub(super) enum Candidate<'t> {
    Start(Item),
    Word(Backpointer),
    Unit(&'t UnitStep),
    /// With its split, both as the chart has them.
    Binary(&'t Production, u32),
}

impl Task<'_> {
    /// The place of an item, at or below which these requirements must be met.
    pub(super) fn place(&self, item: Item, start: u32, end: u32, needs: Needs) -> Place {
        let cell = self.mask.find(start, end).map(|index| &self.mask.cells[index]);
        let needs = cell.map_or(0, |cell| needs & cell.needs & !cell.meets[item as usize]);
        Place { item, start, end, needs }
    }

    /// The place of an item as a longer span, or the root, sees it.
    pub(super) fn top_place(&self, item: Item, start: u32, end: u32) -> Place {
        self.place(item, start, end, Needs::MAX)
    }

    /// The value at a place among vectors and layers that lie as the chart's do.
    #[inline]
    pub(super) fn read<V: Semiring>(
        &self,
        chart: &Chart<V>,
        (vectors, layers): (&[V], &[Vec<V::Value>]),
        Place { item, start, end, needs }: Place,
    ) -> V::Value {
        match self.mask.find(start, end) {
            Some(index) => {
                let place = self.mask.cells[index].place(item, needs);
                layers[index].get(place).copied().unwrap_or(V::ZERO)
            }
            None => vectors[chart.place(item, start, end)].lanes()[start as usize % V::LANES],
        }
    }

    #[inline]
    pub(super) fn inside<V: Semiring>(&self, chart: &Chart<V>, place: Place) -> V::Value {
        self.read(chart, (&chart.vectors, &chart.layers), place)
    }

    /// The value of the whole sentence.
    pub(super) fn total<V: Semiring>(&self, chart: &Chart<V>) -> V::Value {
        self.starts().map(|start| chart.get(start, 0, self.length)).fold(V::ZERO, V::plus)
    }
}

/// The nodes of a forest that has been unfolded so far. Charts of one sentence can share them.
pub(super) struct Unfolding<'t> {
    task: &'t Task<'t>,
    pub(super) nodes: Nodes<'t>,
    ids: HashMap<Place, NodeId>,
    places: HashMap<NodeId, Place>,
}

impl<'t> Unfolding<'t> {
    pub(super) fn new(task: &'t Task<'t>) -> Self {
        let nodes = Nodes::new(task.compiled, task.sentence);
        Self { task, nodes, ids: HashMap::default(), places: HashMap::default() }
    }

    /// `None` for the root and for an empty node.
    pub(super) fn place(&self, id: NodeId) -> Option<Place> {
        self.places.get(&id).copied()
    }

    /// A span of the chart as the sentence has it.
    fn in_sentence(&self, start: u32, end: u32) -> (u32, u32) {
        self.task.tables.oriented(start, end, self.task.length)
    }

    fn node_at(&mut self, place: Place) -> NodeId {
        let (start, end) = self.in_sentence(place.start, place.end);
        *self.ids.entry(place).or_insert_with(|| {
            let id = self.nodes.create(place.item, start, end);
            self.places.insert(id, place);
            id
        })
    }

    /// The analyses of the root, or of a node over some tokens, whose values are above `floor`.
    /// `right_lanes` has the lanes of each of the chart's vectors that may hold their right children.
    pub(super) fn candidates<V: Semiring>(
        &mut self,
        (chart, weights): (&Chart<V>, &Weights<V>),
        right_lanes: impl Fn(usize) -> u16,
        id: NodeId,
        floor: V::Value,
    ) -> Vec<(V::Value, Candidate<'t>)> {
        let (task, mut found) = (self.task, Vec::new());
        let mut offer = |value: V::Value, candidate: Candidate<'t>| {
            if value > floor {
                found.push((value, candidate));
            }
        };
        let Some(Place { item, start, end, needs }) = self.place(id).filter(|_| id != ROOT) else {
            task.starts()
                .for_each(|one| offer(chart.get(one, 0, task.length), Candidate::Start(one)));
            return found;
        };
        if needs == 0 && task.mask.allows_word(start, end) {
            let ((first, last), mut words) = (self.in_sentence(start, end), Vec::new());
            self.nodes.add_lexical(item, first, last, &mut words);
            for word in words {
                offer(
                    chart.scaled(task.log_value::<V>(word.rule), start, end),
                    Candidate::Word(word),
                );
            }
        }
        let steps = task.compiled.units_by_parent.get(item).iter();
        for (step, &weight) in steps.zip(weights.unit_steps.get(item)) {
            let child = task.inside(chart, Place { item: step.child(), start, end, needs });
            offer(V::times(weight, child), Candidate::Unit(step));
        }
        if needs == 0 && end - start > 1 {
            let right_rows = chart.rows(end as usize);
            let productions = task.tables.productions.get(item).iter();
            for (production, &weight) in productions.zip(weights.productions.get(item)) {
                let row = right_rows[production.right as usize];
                if row == 0 {
                    continue;
                }
                let is_long =
                    |item: Item| task.has_long_words || task.tables.is_phrase[item as usize];
                let first = if is_long(production.right) { start + 1 } else { end - 1 };
                let last = if is_long(production.left) { end } else { start + 2 };
                chart.for_each_value(
                    row as usize,
                    first as usize..last as usize,
                    &right_lanes,
                    |split, right| {
                        let left = chart.get(production.left, start, split);
                        let value = V::times(V::times(weight, right), left);
                        offer(value, Candidate::Binary(production, split));
                    },
                );
            }
        }
        found
    }

    /// One of a node's candidates, with nodes for its children.
    pub(super) fn analysis(&mut self, id: NodeId, candidate: Candidate<'_>) -> Backpointer {
        let task = self.task;
        let (start, end, needs) = self
            .place(id)
            .map_or((0, task.length, 0), |place| (place.start, place.end, place.needs));
        match candidate {
            Candidate::Start(item) => {
                Backpointer::from_root(self.node_at(task.top_place(item, start, end)))
            }
            Candidate::Word(analysis) => analysis,
            Candidate::Unit(step) => {
                let child = self.node_at(task.place(step.child(), start, end, needs));
                let (start, end) = self.in_sentence(start, end);
                self.nodes.unit_analysis(step, child, start, end)
            }
            Candidate::Binary(&Production { left, right, rule, .. }, split) => {
                let mut children = [(left, start, split), (right, split, end)];
                if task.tables.is_mirrored {
                    children.reverse();
                }
                let [left, right] = children
                    .map(|(item, start, end)| self.node_at(task.top_place(item, start, end)));
                Backpointer { rule, split: self.in_sentence(split, split).0, left, right }
            }
        }
    }
}
