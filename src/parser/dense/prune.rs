//! Unfolding the likely analyses into a forest, from the root down.

use foldhash::HashMap;

use super::Stop;
use super::best::Viterbi;
use super::closure::Closure;
use super::mask::Needs;
use super::semiring::{Semiring, SumProduct};
use super::sums::Sums;
use super::tables::Unit;
use super::unfold::{Place, Unfolding};
use crate::equations::log_multiply;
use crate::forest::{
    BYTES_PER_NODE, Backpointer, Forest, MAX_CORRECTED_CYCLE, NodeId, Probabilities, ROOT,
    Threshold,
};
use crate::parser::Refusal;
use crate::parser::compile::{Item, NO_ITEM};
use crate::watch;

impl Sums<'_> {
    /// The forest of the analyses that reach the threshold, and of the best tree.
    pub(super) fn pruned(&mut self, threshold: Threshold) -> Result<Forest, Stop> {
        self.fill_outside(false)?;
        let task = self.task;
        let mut unfolding = Unfolding::new(task);
        let best = Viterbi::new(task)?.derivation(&mut unfolding)?;
        let mut pruner = Pruner {
            sums: self,
            unfolding,
            empty_outside: self.empty_outside_by_position()?,
            likely_lanes: self.likely_lanes(threshold),
            visits: HashMap::default(),
        };
        let mut on_best_tree: HashMap<NodeId, Vec<Backpointer>> = HashMap::default();
        best.iter().for_each(|&(id, analysis)| on_best_tree.entry(id).or_default().push(analysis));

        let mut probabilities = Probabilities::default();
        let (mut next, mut bytes) = (Some(ROOT), 0);
        while let Some(id) = next {
            let mut analyses = Vec::new();
            let probability = if pruner.unfolding.nodes.forest.node(id).is_leaf() {
                pruner.of_word(id)
            } else {
                analyses = pruner.analyses(id, threshold);
                for &analysis in on_best_tree.get(&id).into_iter().flatten() {
                    if !analyses.contains(&analysis) {
                        analyses.push(analysis);
                    }
                }
                pruner.of_node(id)
            };
            probabilities.push(probability, analyses.iter().map(|one| pruner.of_analysis(id, one)));
            pruner.unfolding.nodes.forest.set_analyses(id, &analyses);
            next = pruner.unfolding.nodes.forest.after(id);

            // The forest is copied twice, and each backpointer has a probability.
            bytes += 3 * (BYTES_PER_NODE + size_of_val(&analyses[..]) + 8 * analyses.len());
            if bytes + 2 * self.chart.bytes() > task.max_memory {
                return Err(Stop::Refused(Refusal::ForestTooLarge { limit: task.max_memory }));
            }
            watch::checkpoint();
        }
        let unfolded = pruner.unfolding.nodes.forest.finish(task.context.clone());
        Ok(unfolded.cut(threshold, self.log_total, &probabilities, &best))
    }

    /// For each of the chart's vectors, the lanes that reach the threshold, as bits. No analysis is
    /// likelier than its children.
    fn likely_lanes(&self, threshold: Threshold) -> Vec<u8> {
        // The outside values of a masked cell are elsewhere, and its lanes hold 0.
        let has_masked_cells = !self.task.mask.cells.is_empty();
        let likely = |(inside, outside): (&SumProduct, &SumProduct)| {
            (0..SumProduct::LANES).fold(0, |lanes, lane| {
                let (inside, outside) = (inside.lanes()[lane], outside.lanes()[lane]);
                let is_likely = threshold.is_reached_by(inside * outside)
                    | (has_masked_cells & (outside == 0.0));
                lanes | u8::from(is_likely) << lane
            })
        };
        self.chart.vectors.iter().zip(&self.outside.vectors).map(likely).collect()
    }

    /// For each position of the sentence, the outside values of the empty nodes there, if any.
    fn empty_outside_by_position(&self) -> Result<Vec<Vec<f64>>, Stop> {
        let (task, length) = (self.task, self.task.length);
        let mut expected = vec![Vec::new(); length as usize + 1];
        for parent in task.compiled.items() {
            let steps = task.compiled.units_by_parent.get(parent).iter();
            let steps = steps.zip(self.weights.unit_steps.get(parent));
            for (step, weight) in steps.filter(|(step, _)| step.sibling() != NO_ITEM) {
                watch::checkpoint();
                for (start, end) in
                    (1..=length).flat_map(|end| (0..end).map(move |start| (start, end)))
                {
                    let cell = task.mask.find(start, end).map(|index| &task.mask.cells[index]);
                    let layers = (0..=cell.map_or(0, |cell| cell.needs))
                        .filter(|&needs| cell.is_none_or(|cell| cell.is_built(parent, needs)));
                    let products = layers.map(|needs| {
                        let place = |item: Item| Place { item, start, end, needs };
                        self.outside_at(place(parent)) * self.inside_at(place(step.child()))
                    });
                    let count = weight * products.sum::<f64>();
                    if count > 0.0 {
                        let (start, end) = task.tables.oriented(start, end, length);
                        let here =
                            &mut expected[if step.child_is_left { end } else { start } as usize];
                        here.resize(task.tables.items, 0.0);
                        here[step.sibling() as usize] += count;
                    }
                }
            }
        }
        let outside =
            |here: Vec<f64>| if here.is_empty() { Ok(here) } else { self.empty_outside(here) };
        expected.into_iter().map(outside).collect()
    }

    /// For each item, how often a tree that has it over a span is expected to have it there: more
    /// than once on a cycle of the kept unit steps.
    fn visits(&self, is_kept: impl Fn(&Unit) -> bool) -> Vec<f64> {
        let tables = self.task.tables;
        let (mut visits, mut values) = (vec![1.0; tables.items], vec![0.0; tables.items]);
        for cycle in &tables.cycles {
            let units =
                tables.units[cycle.clone()].iter().zip(&self.weights.unit_logs[cycle.clone()]);
            let mut members: Vec<usize> =
                units.clone().map(|(unit, _)| unit.child as usize).collect();
            members.dedup();
            if members.len() > MAX_CORRECTED_CYCLE {
                continue;
            }
            let mut closure = Closure::<SumProduct>::default();
            let kept = units.filter(|(unit, _)| is_kept(unit));
            closure.eliminate(kept.map(|(unit, &log)| (unit.parent, unit.child, log)));
            for &member in &members {
                members.iter().for_each(|&other| values[other] = f64::from(other == member));
                closure.apply(&mut values);
                visits[member] = values[member];
            }
        }
        visits
    }
}

struct Pruner<'p, 't> {
    sums: &'p Sums<'t>,
    unfolding: Unfolding<'t>,
    likely_lanes: Vec<u8>,
    empty_outside: Vec<Vec<f64>>,
    /// [`Sums::visits`] in the layers of masked cells.
    visits: HashMap<(usize, Needs), Vec<f64>>,
}

impl Pruner<'_, '_> {
    fn outside(&self, id: NodeId) -> f64 {
        match self.unfolding.place(id) {
            Some(place) => self.sums.outside_at(place),
            None if id == ROOT => 1.0 / self.sums.task.total(&self.sums.chart),
            None => {
                let here = &self.empty_outside[self.unfolding.nodes.forest.node(id).start as usize];
                here.get(self.unfolding.nodes.items[id] as usize).copied().unwrap_or(0.0)
            }
        }
    }

    fn inside(&self, id: NodeId) -> f64 {
        let (Sums { task, chart, weights, .. }, nodes) = (self.sums, &self.unfolding.nodes);
        match (nodes.forest.node(id), self.unfolding.place(id)) {
            (node, _) if node.is_leaf() => {
                let (start, end) = task.tables.oriented(node.start, node.end, task.length);
                chart.scaled(0.0, start, end)
            }
            (_, Some(place)) => self.sums.inside_at(place),
            _ if id == ROOT => task.total(chart),
            _ => weights.empty_logs[nodes.items[id] as usize].exp(),
        }
    }

    /// Those analyses of a node that reach the threshold.
    fn analyses(&mut self, id: NodeId, threshold: Threshold) -> Vec<Backpointer> {
        let Sums { task, chart, weights, .. } = self.sums;
        let outside = self.outside(id);
        if id != ROOT && self.unfolding.place(id).is_none() {
            let nodes = &mut self.unfolding.nodes;
            let position = nodes.forest.node(id).start;
            let likely =
                task.compiled.empties_by_parent.get(nodes.items[id]).iter().filter(|one| {
                    let children = one.children().map(|child| weights.empty_logs[child as usize]);
                    let log = children.fold(task.compiled.log_weight(one.rule), log_multiply);
                    threshold.is_reached_by(outside * log.exp())
                });
            return likely.map(|production| nodes.empty_analysis(production, position)).collect();
        }
        let likely = self.unfolding.candidates(
            (chart, weights),
            |at| self.likely_lanes[at].into(),
            id,
            threshold.least() / outside,
        );
        likely.into_iter().map(|(_, candidate)| self.unfolding.analysis(id, candidate)).collect()
    }

    fn of_analysis(&self, id: NodeId, analysis: &Backpointer) -> f64 {
        let Sums { task, chart, .. } = self.sums;
        let log_weight = task.context.log_weight(analysis.rule);
        let [parent, child] = [id, analysis.right].map(|id| self.unfolding.nodes.forest.node(id));
        // A word's weight may be too small for an `f64` until it is scaled.
        let inside = if child.is_leaf() && child.start < child.end && child.span() == parent.span()
        {
            let (start, end) = task.tables.oriented(child.start, child.end, task.length);
            chart.scaled(log_weight, start, end) * self.inside(analysis.left)
        } else {
            log_weight.exp() * self.inside(analysis.left) * self.inside(analysis.right)
        };
        self.outside(id) * inside
    }

    fn of_node(&mut self, id: NodeId) -> f64 {
        let (sums, expected) = (self.sums, self.outside(id) * self.inside(id));
        let mask = &sums.task.mask;
        let layer = (self.unfolding.place(id))
            .and_then(|place| Some((mask.find(place.start, place.end)?, place.needs)));
        let visits = match layer {
            Some((index, needs)) => self.visits.entry((index, needs)).or_insert_with(|| {
                sums.visits(|unit| mask.cells[index].is_built(unit.parent, needs))
            }),
            None => sums.weights.visits.get_or_init(|| sums.visits(|_| true)),
        };
        expected / visits.get(self.unfolding.nodes.items[id] as usize).unwrap_or(&1.0)
    }

    /// Below 1 only where another word covers some of the same tokens.
    fn of_word(&self, id: NodeId) -> f64 {
        let (task, node) = (self.sums.task, self.unfolding.nodes.forest.node(id));
        let (start, end) = task.tables.oriented(node.start, node.end, task.length);
        let seeds = task.seeds_by_end.get(end).iter().filter(|seed| seed.start == start);
        let shares = seeds.map(|seed| {
            let place = task.place(seed.item, start, end, 0);
            let weight = self.sums.chart.scaled(task.context.log_weight(seed.rule), start, end);
            if self.sums.inside_at(place) > 0.0 {
                weight * self.sums.outside_at(place)
            } else {
                0.0
            }
        });
        shares.sum()
    }
}
