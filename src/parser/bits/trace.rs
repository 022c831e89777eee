//! The second pass: backpointers `(rule, split)` for the items that the root reaches.

use super::{ActiveEdge, Chart, Slot, has_bit};
use crate::forest::{Backpointer, Context, Forest, NOTHING, NodeId, ROOT};
use crate::lists::Lists;
use crate::parser::compile::{Item, NO_ITEM};
use crate::parser::nodes::Nodes;
use crate::parser::{Extent, Refusal};
use crate::watch;

/// Counting a tree's readings takes memory and time far beyond the tree's own.
const BYTES_PER_TREE_NODE: usize = 1024;

struct Trace<'c, 'p> {
    chart: &'c Chart<'p>,
    by_parent: &'c Lists<ActiveEdge>,
    nodes: Nodes<'p>,
    /// For each of the chart's cells, where in `ids` the node that starts at 0 would be. It is 0
    /// until the cell is needed.
    row_ids: Vec<u32>,
    /// By row, for the starts from its first to its last.
    ids: Vec<NodeId>,
    /// Of the node in hand.
    analyses: Vec<Backpointer>,
}

impl Chart<'_> {
    pub(in crate::parser) fn forest(
        &self,
        extent: Extent,
        max_memory: usize,
    ) -> Result<Forest, Refusal> {
        let compiled = self.compiled;
        let context = Context::new(&compiled.grammar, &compiled.log_weights, self.sentence);
        let nodes = Nodes::new(compiled, self.sentence);
        if extent == Extent::Sentence && !self.is_accepted() {
            return Ok(nodes.forest.finish(context));
        }
        let by_parent = self.by_parent();
        if !self.forest_fits(&by_parent, extent, max_memory) {
            return Err(Refusal::ForestTooLarge { limit: max_memory });
        }
        let mut trace = Trace {
            chart: self,
            by_parent: &by_parent,
            nodes,
            row_ids: vec![0; self.cells.len()],
            ids: vec![NOTHING; self.positions],
            analyses: Vec::new(),
        };
        trace.add_roots();
        if extent == Extent::Table {
            for (category, start, end) in self.constituents() {
                trace.node(self.slot(category.0), start, end);
            }
        }
        trace.add_analyses();

        let may_explode = compiled.nests_empties && trace.nodes.has_empties();
        let forest = trace.nodes.forest.finish(context);
        let limit = (max_memory / BYTES_PER_TREE_NODE).max(4 * forest.ids().len());
        if may_explode && forest.has_tree_larger_than(limit as f64) {
            return Err(Refusal::TreeTooLarge { limit });
        }
        Ok(forest)
    }
}

impl Trace<'_, '_> {
    /// The node of an item that the chart has over a span.
    #[inline(always)]
    fn node(&mut self, slot: Slot, start: u32, end: u32) -> NodeId {
        let cell = self.chart.cell_index(slot, end);
        if self.row_ids[cell] == 0 {
            self.row_ids[cell] = self.add_row(slot, end);
        }
        let id = &mut self.ids[(self.row_ids[cell] + start) as usize];
        if *id == NOTHING {
            *id = self.nodes.create(self.chart.items[slot], start, end);
        }
        *id
    }

    fn add_row(&mut self, slot: Slot, end: u32) -> u32 {
        let starts = self.chart.starts(slot, end);
        let mut words = starts.iter().enumerate().filter(|(_, word)| **word != 0);
        let first =
            words.clone().next().map_or(0, |(at, word)| 64 * at as u32 + word.trailing_zeros());
        let last = words.next_back().map_or(0, |(at, word)| 64 * at as u32 + word.ilog2());
        let offset = self.ids.len() as u32 - first;
        self.ids.resize((offset + last + 1) as usize, NOTHING);
        if starts.len() > 1 {
            watch::require_room("the sentence's forest", size_of_val(&self.ids[..]));
        }
        offset
    }

    fn add_roots(&mut self) {
        let chart = self.chart;
        let top = |root| match chart.length() {
            0 => self.nodes.empty(root, 0),
            length => self.node(chart.slot(root), 0, length),
        };
        let tops: Vec<Backpointer> = chart.roots().map(top).map(Backpointer::from_root).collect();
        self.nodes.forest.set_analyses(ROOT, &tops);
    }

    /// Breadth first: an analysis creates the nodes of its children, which get their own in turn.
    fn add_analyses(&mut self) {
        let mut id = ROOT;
        while let Some(next) = self.nodes.forest.after(id) {
            id = next;
            watch::step("building the forest", id.index(), self.nodes.items.len());
            let (item, node) = (self.nodes.items[id], self.nodes.forest.node(id));
            if item != NO_ITEM {
                self.analyses.clear();
                self.analyse(item, node.start, node.end);
                self.analyses.sort_by_key(|analysis| (analysis.split, analysis.rule));
                self.nodes.forest.set_analyses(id, &self.analyses);
            }
        }
    }

    /// Finds every inference that gives `[item, start, end]`.
    fn analyse(&mut self, item: Item, start: u32, end: u32) {
        let (chart, compiled) = (self.chart, self.chart.compiled);
        if start == end {
            let productions = compiled.empties_by_parent.get(item).iter();
            self.analyses
                .extend(productions.map(|production| self.nodes.empty_analysis(production, start)));
            return;
        }
        self.nodes.add_lexical(item, start, end, &mut self.analyses);
        for step in compiled.units_by_parent.get(item) {
            let slot = chart.slot(step.child());
            if chart.covers(slot, start, end) {
                let child = self.node(slot, start, end);
                self.analyses.push(self.nodes.unit_analysis(step, child, start, end));
            }
        }
        let candidates = self.by_parent.get(chart.slot(item).0);
        let inside = &candidates[candidates.partition_point(|edge| edge.split <= start)..];
        for &ActiveEdge { left, right, left_row, split, rule, .. } in
            inside.iter().take_while(|edge| edge.split < end)
        {
            if has_bit(&chart.bits, left_row.index(), start) && chart.covers(right, split, end) {
                let (left, right) = (self.node(left, start, split), self.node(right, split, end));
                self.analyses.push(Backpointer { rule, split, left, right });
            }
        }
    }
}
