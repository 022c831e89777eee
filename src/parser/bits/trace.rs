//! The second pass: backpointers `(rule, split)` for the items that the root reaches.

use std::sync::Arc;

use super::{Chart, Slot, Waiting, has_bit};
use crate::forest::{Backpointer, Context, Forest, NOTHING, ROOT};
use crate::lists::Lists;
use crate::parser::Refusal;
use crate::parser::compile::{Item, NO_ITEM};
use crate::parser::nodes::Nodes;

/// Counting a tree's readings takes memory and time far beyond the tree's own.
const BYTES_PER_TREE_NODE: usize = 1024;

struct Trace<'c, 'p> {
    chart: &'c Chart<'p>,
    /// In order of their splits.
    by_parent: &'c Lists<Waiting>,
    nodes: Nodes<'p>,
    /// For each of the chart's cells, where the nodes of its row begin in `ids`; 0 until needed.
    row_ids: Vec<u32>,
    /// By row and start.
    ids: Vec<u32>,
    backpointers: Vec<Backpointer>,
}

impl Chart<'_> {
    /// With `whole`, the forest also has the constituents that are in no tree of the sentence.
    pub(in crate::parser) fn forest(
        &self,
        whole: bool,
        max_memory: usize,
    ) -> Result<Forest, Refusal> {
        let compiled = self.compiled;
        let context =
            Arc::new(Context::new(&compiled.grammar, &compiled.log_weights, self.sentence));
        let nodes = Nodes::new(compiled, self.sentence);
        if !whole && !self.is_accepted() {
            return Ok(Forest::new(context, nodes.all, Vec::new()));
        }
        let by_parent = Lists::new(
            self.items.len(),
            self.waiting[1..].iter().map(|&waiting| (waiting.parent, waiting)),
        );
        if !self.forest_fits(&by_parent, whole, max_memory) {
            return Err(Refusal::ForestTooLarge { limit: max_memory });
        }
        let row_ids = vec![0; self.cells.len()];
        let mut trace = Trace {
            chart: self,
            by_parent: &by_parent,
            nodes,
            row_ids,
            ids: vec![NOTHING],
            backpointers: Vec::new(),
        };
        trace.add_roots();
        if whole {
            for (category, start, end) in self.constituents() {
                trace.node(self.slot(category.0), start, end);
            }
        }
        trace.add_analyses();

        let may_explode = compiled.nests_empties && trace.nodes.has_empties();
        let forest = Forest::new(context, trace.nodes.all, trace.backpointers);
        let limit = (max_memory / BYTES_PER_TREE_NODE).max(4 * forest.nodes.len());
        if may_explode && forest.has_tree_larger_than(limit as f64) {
            return Err(Refusal::TreeTooLarge { limit });
        }
        Ok(forest)
    }
}

impl Trace<'_, '_> {
    #[inline(always)]
    fn node(&mut self, slot: Slot, start: u32, end: u32) -> u32 {
        let cell = self.chart.cell_index(slot, end);
        if self.row_ids[cell] == 0 {
            self.row_ids[cell] = self.ids.len() as u32;
            self.ids.resize(self.ids.len() + end as usize, NOTHING);
        }
        let id = &mut self.ids[(self.row_ids[cell] + start) as usize];
        if *id == NOTHING {
            *id = self.nodes.create(self.chart.items[slot as usize], start, end);
        }
        *id
    }

    fn add_roots(&mut self) {
        let chart = self.chart;
        for root in chart.roots() {
            let child = match chart.length() {
                0 => self.nodes.empty(root, 0),
                length => self.node(chart.slot(root), 0, length),
            };
            self.backpointers.push(Nodes::root_analysis(child));
        }
        self.nodes.all[ROOT as usize].last = self.backpointers.len() as u32;
    }

    /// Analyses name their children, which then wait their turn at the end of the list.
    fn add_analyses(&mut self) {
        let mut id = 0;
        while let Some(&item) = self.nodes.items.get(id) {
            if item != NO_ITEM {
                let (first, node) = (self.backpointers.len(), self.nodes.all[id]);
                self.analyse(item, node.start, node.end);
                self.backpointers[first..].sort_by_key(|analysis| (analysis.split, analysis.rule));
                self.nodes.all[id].first = first as u32;
                self.nodes.all[id].last = self.backpointers.len() as u32;
            }
            id += 1;
        }
    }

    fn analyse(&mut self, item: Item, start: u32, end: u32) {
        let (chart, compiled) = (self.chart, self.chart.compiled);
        if start == end {
            let productions = compiled.empties_by_parent.get(item).iter();
            self.backpointers
                .extend(productions.map(|production| self.nodes.empty_analysis(production, start)));
            return;
        }
        self.nodes.add_lexical(item, start, end, &mut self.backpointers);
        for step in compiled.units_by_parent.get(item) {
            let slot = chart.slot(step.child());
            if chart.covers(slot, start, end) {
                let child = self.node(slot, start, end);
                self.backpointers.push(self.nodes.unit_analysis(step, child, start, end));
            }
        }
        let candidates = self.by_parent.get(chart.slot(item));
        let inside = &candidates[candidates.partition_point(|waiting| waiting.split <= start)..];
        for &Waiting { left, right, left_row, split, rule, .. } in
            inside.iter().take_while(|waiting| waiting.split < end)
        {
            if has_bit(&chart.bits, left_row, start) && chart.covers(right, split, end) {
                let (left, right) = (self.node(left, start, split), self.node(right, split, end));
                self.backpointers.push(Backpointer { rule, split, left, right });
            }
        }
    }
}
