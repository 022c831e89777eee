//! How much of the sentence's ambiguity goes through each analysis: in trees, or in probability.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use super::selection::{FlatAnalysis, Selection, merging_key};
use crate::Forest;
use crate::forest::{NodeId, OutsideCounts, Probabilities, Span};

/// Greater counts tell a reader nothing, and take long to find.
const MOST_COUNTED: u64 = 9999;

/// The figure beside one analysis.
#[derive(Debug, Default)]
pub(super) struct Share {
    /// Such as `2` or `37%`, or nothing.
    pub(super) text: String,
    /// 0 without weights.
    pub(super) probability: f64,
}

pub(super) enum Shares<'f> {
    None,
    Counts(OutsideCounts<'f>),
    Probabilities {
        of: std::sync::Arc<Probabilities>,
        /// The nodes that are drawn as one.
        merged: HashMap<(&'f str, Span), Vec<NodeId>>,
    },
}

impl<'f> Shares<'f> {
    pub(super) fn new(forest: &'f Forest, selection: &Selection) -> Self {
        if selection.nodes.values().all(|shown| shown.analyses.len() == 1)
            && forest.pruning().is_none()
        {
            return Self::None;
        }
        if let Some(of) = forest.probabilities() {
            let keys = selection.nodes.keys().filter_map(|&id| merging_key(forest, id));
            let mut merged: HashMap<_, Vec<NodeId>> = keys.map(|key| (key, Vec::new())).collect();
            for id in forest.ids() {
                let alike = merging_key(forest, id).and_then(|key| merged.get_mut(&key));
                alike.into_iter().for_each(|alike| alike.push(id));
            }
            return Self::Probabilities { of, merged };
        }
        let is_small = forest.count().to_u64().is_some_and(|count| count <= MOST_COUNTED);
        if is_small && !forest.context().has_labels() {
            Self::Counts(forest.outside_counts())
        } else {
            Self::None
        }
    }

    /// What the figures mean, as a sentence's end.
    pub(super) fn meaning(&self) -> &'static str {
        match self {
            Self::None => "",
            Self::Counts(_) => ", with the number of trees that use it",
            Self::Probabilities { .. } => ", with its probability given the sentence",
        }
    }

    /// How likely the sentence's tree is to have a node, as a percentage.
    pub(super) fn of_node(&self, forest: &Forest, node: NodeId) -> Option<String> {
        let Self::Probabilities { of, merged } = self else { return None };
        let alike = merging_key(forest, node).and_then(|key| merged.get(&key));
        let nodes = alike.map_or(std::slice::from_ref(&node), Vec::as_slice);
        Some(percentage(nodes.iter().map(|&id| of.of_node(id)).sum()))
    }

    pub(super) fn of(&self, forest: &Forest, node: NodeId, analysis: &FlatAnalysis) -> Share {
        match self {
            Self::None => Share::default(),
            Self::Counts(outside) => {
                let inside = analysis.children.iter().map(|&child| forest.count_of(child));
                let factors =
                    inside.chain([outside.of(node)]).map(|count| count.to_u64().unwrap_or(0));
                Share { text: factors.fold(1, u64::saturating_mul).to_string(), probability: 0.0 }
            }
            Self::Probabilities { of, merged } => {
                let alike = merging_key(forest, node).and_then(|key| merged.get(&key));
                let nodes = alike.map_or(std::slice::from_ref(&node), Vec::as_slice);
                let probability = probability(forest, of, nodes, &analysis.children);
                Share { text: percentage(probability), probability }
            }
        }
    }
}

fn percentage(probability: f64) -> String {
    match 100.0 * probability {
        ..0.05 => "<0.1%".to_owned(),
        percent @ (..0.95 | 99.5..99.95) => format!("{percent:.1}%"),
        99.999_999.. => "100%".to_owned(),
        99.95.. => ">99.9%".to_owned(),
        percent => format!("{percent:.0}%"),
    }
}

/// The probability that one of `nodes` has just these children, by any way through hidden nodes.
fn probability(forest: &Forest, of: &Probabilities, nodes: &[NodeId], children: &[NodeId]) -> f64 {
    let name = |id: NodeId| merging_key(forest, id).ok_or(id);
    let wanted: HashSet<_> = children.iter().map(|&child| name(child)).collect();
    let bounds: HashSet<u32> =
        children.iter().flat_map(|&child| <[u32; 2]>::from(forest.span(child))).collect();
    let can_fit =
        |id: NodeId| <[u32; 2]>::from(forest.span(id)).iter().all(|end| bounds.contains(end));
    // For each hidden node, the part of its probability that leads to these children.
    let mut fitting: HashMap<NodeId, f64> = HashMap::default();
    let sum = |id: NodeId, fitting: &HashMap<NodeId, f64>| -> f64 {
        let factor = |child: NodeId| match wanted.contains(&name(child)) {
            true => 1.0,
            false => fitting.get(&child).copied().unwrap_or(0.0),
        };
        let analyses = forest.analyses(id).iter().zip(of.of_analyses(id));
        // An empty rule fits only where there are no children.
        let analyses =
            analyses.filter(|(one, _)| children.is_empty() || one.children().count() > 0);
        analyses.map(|(one, share)| share * one.children().map(factor).product::<f64>()).sum()
    };
    let hidden_below = |id: NodeId| {
        let below = forest.analyses(id).iter().flat_map(|one| one.children());
        below
            .filter(|&child| forest.is_spliced(child) && can_fit(child))
            .map(|child| (child, false))
    };
    let mut pending: Vec<(NodeId, bool)> = nodes.iter().flat_map(|&id| hidden_below(id)).collect();
    while let Some((id, has_children_done)) = pending.pop() {
        if has_children_done {
            let share = sum(id, &fitting) / of.of_node(id).max(f64::MIN_POSITIVE);
            fitting.insert(id, share.min(1.0));
        } else if let Entry::Vacant(unknown) = fitting.entry(id) {
            unknown.insert(0.0);
            pending.push((id, true));
            pending.extend(hidden_below(id));
        }
    }
    nodes.iter().map(|&id| sum(id, &fitting)).sum()
}
