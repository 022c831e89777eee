//! The features of one tree.
//!
//! The chart knows of a constituent only what lies below it, and leaves meanings out. Unifying all
//! the rules of a tree at once gives each constituent what lies above and beside it too.

use std::sync::{Arc, OnceLock};

use super::table::VariableNames;
use super::{FeatureRules, Features, Formula, Graph, Heap, Kind, Ref, Table};

/// The rules of a tree, from which its features are computed when they are first asked for.
#[derive(Clone, Debug)]
pub(crate) struct TreeFeatures {
    rules: Arc<FeatureRules>,
    /// The shapes of the rules that the grammar lacks: guesses and tags.
    extra: Arc<[Graph]>,
    /// For each constituent in preorder, its rule in the grammar or, counting on, in `extra`.
    used: Vec<u32>,
    /// For each constituent, its index among the tree's nodes, which include the words.
    nodes: Vec<u32>,
    table: OnceLock<Table>,
}

impl PartialEq for TreeFeatures {
    fn eq(&self, other: &Self) -> bool {
        self.shapes().eq(other.shapes())
    }
}

/// How a rule computes its constituent's meaning.
pub(crate) struct Reduction {
    /// The rule's formula, with the daughters' meanings in it.
    pub(crate) filled: String,
    /// That after each beta-reduction.
    pub(crate) steps: Vec<String>,
}

/// A tree's rules, unified.
struct Unified {
    heap: Heap,
    categories: Vec<Ref>,
    /// For each constituent whose rule gives it a formula with holes, that node's members.
    formulas: Vec<Option<Vec<Ref>>>,
}

impl TreeFeatures {
    /// `constituents` has each one's node and rule, in preorder.
    pub(crate) fn new(
        rules: &Arc<FeatureRules>,
        extra: &Arc<[Graph]>,
        constituents: impl Iterator<Item = (u32, u32)>,
    ) -> Self {
        let (nodes, used) = constituents.unzip();
        let (rules, extra) = (Arc::clone(rules), Arc::clone(extra));
        Self { rules, extra, used, nodes, table: OnceLock::new() }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + 2 * size_of_val(&self.used[..])
            + self.table.get().map_or(0, Table::bytes)
    }

    /// The rule of a constituent, which is counted in preorder.
    fn shape(&self, constituent: usize) -> &Graph {
        let rule = self.used[constituent] as usize;
        match rule.checked_sub(self.rules.shape_ids.len()) {
            Some(extra) => &self.extra[extra],
            None => self.rules.of_rule(rule),
        }
    }

    pub(crate) fn shapes(&self) -> impl Iterator<Item = &Graph> {
        (0..self.used.len()).map(|constituent| self.shape(constituent))
    }

    /// The features of one of the tree's nodes, unless that is a word.
    pub(crate) fn get(&self, node: usize) -> Option<Features<'_>> {
        let constituent = self.nodes.binary_search(&(node as u32)).ok()?;
        let spell_out = || {
            let Unified { mut heap, categories, .. } = self.unified();
            Table::of_categories(&mut heap, &categories, self.rules.is_prolog)
        };
        Some(self.table.get_or_init(spell_out).get(constituent))
    }

    /// For each constituent whose rule computes its meaning, the first `most` steps of that.
    pub(crate) fn reductions(&self, most: usize) -> Vec<Option<Reduction>> {
        let Unified { mut heap, formulas, .. } = self.unified();
        let mut names = VariableNames::default();
        let reduction = |members: Option<Vec<Ref>>| {
            let filled = heap.fill(&members?, &mut |heap, hole| names.name(heap, hole))?;
            let text = |formula: Formula| formula.text(&heap.atoms);
            let steps = filled.reductions().take(most).map(text).collect();
            Some(Reduction { filled: text(filled), steps })
        };
        formulas.into_iter().map(reduction).collect()
    }

    /// The rules are unified in the chart's order, so each unification succeeds as it did there.
    fn unified(&self) -> Unified {
        let mut heap = Heap::above(&self.rules.atoms);
        let (mut categories, mut formulas) = (Vec::new(), Vec::new());
        // The constituents that have no mother yet, the leftmost last.
        let mut orphans: Vec<Ref> = Vec::new();
        for constituent in (0..self.used.len()).rev() {
            crate::watch::checkpoint();
            let rule = heap.load(self.shape(constituent));
            let members = heap.members(rule);
            let meaning = (self.rules.meaning_features())
                .find_map(|feature| heap.node(heap.node(members[0])?.get(feature)?))
                .filter(|node| node.kind() == Kind::Formula);
            formulas.push(meaning.map(|node| node.values().collect()));
            for &daughter in &members[1..] {
                if let Some(child) = orphans.pop() {
                    heap.unify(daughter, child);
                    heap.evaluate();
                }
            }
            orphans.push(members[0]);
            categories.push(members[0]);
        }
        categories.reverse();
        formulas.reverse();
        let with_start = self.rules.starts.iter().find_map(|start| {
            let mut heap = heap.clone();
            let list = heap.load(start);
            heap.unify(categories[0], heap.members(list)[0]).then_some(heap)
        });
        let mut heap = with_start.unwrap_or(heap);
        heap.evaluate();
        Unified { heap, categories, formulas }
    }
}
