//! The features that a grammar's rules have beyond their backbone.

use std::sync::Arc;

use super::{AtomId, Atoms, Graph, Heap, Table};

/// The number of a rule's *shape*: its categories with their features, without its words. The
/// entries of a large lexicon share a few shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ShapeId(pub(crate) u32);

#[derive(Debug)]
pub(crate) struct FeatureRules {
    pub(crate) atoms: Arc<Atoms>,
    /// Each is a list of categories: the mother, then the daughters.
    pub(crate) shapes: Vec<Graph>,
    /// For each of the grammar's rules.
    pub(crate) shape_ids: Vec<ShapeId>,
    /// What the root of a tree must unify with, each as a list of one category.
    pub(crate) starts: Vec<Graph>,
    /// Whether the grammar was written in Prolog, and so is shown in it.
    pub(crate) is_prolog: bool,
}

impl FeatureRules {
    pub(crate) fn shape(&self, id: ShapeId) -> &Graph {
        &self.shapes[id.0 as usize]
    }

    pub(crate) fn of_rule(&self, rule: usize) -> &Graph {
        self.shape(self.shape_ids[rule])
    }

    /// The features that hold a meaning, if the grammar has them.
    pub(crate) fn meaning_features(&self) -> impl Iterator<Item = AtomId> {
        ["SEM", "sem"].into_iter().filter_map(|name| self.atoms.find_symbol(name))
    }

    /// The categories of a rule or a start symbol, as they are written in a grammar file.
    pub(crate) fn written(&self, shape: &Graph) -> Vec<String> {
        let mut heap = Heap::above(&self.atoms);
        let list = heap.load(shape);
        let categories = heap.members(list);
        let table = Table::of_rule(&mut heap, &categories, self.is_prolog);
        (0..categories.len()).map(|position| table.get(position).to_string()).collect()
    }
}
