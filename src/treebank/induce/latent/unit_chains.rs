//! Keeping cycles of unit rules out of the backbone, so that its forests have none.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::components::reachable;
use crate::sorting::Order;
use crate::treebank::induce::sample::Sample;
use crate::watch;

/// For each phrase, how many of the unit rules right above it would close a cycle. Phrases of
/// different depths are different categories, so `NP -> NP` becomes `NP -> NP~inner1`.
pub(super) fn depths(sample: &Sample) -> Vec<u32> {
    // The labels of the unit rule that has this node as its child. A root is a category apart.
    let unit_above = |index: usize| {
        let node = sample.nodes[index];
        let parent = node.parent.filter(|&parent| parent as usize + 1 == index)?;
        let parent = sample.nodes[parent as usize];
        let is_unit = node.next_sibling.is_none() && node.word.is_none() && parent.parent.is_some();
        is_unit.then_some((parent.label, node.label))
    };
    let mut counts: BTreeMap<(u32, u32), usize> = BTreeMap::new();
    for unit in (0..sample.nodes.len()).filter_map(unit_above) {
        *counts.entry(unit).or_default() += 1;
    }
    // Of the rules in a cycle, the rarest is the one said to close it.
    let mut units: Vec<_> = counts.keys().copied().collect();
    units.order_by_key(|unit| Reverse(counts[unit]));
    let (mut children, mut closing) = (vec![Vec::new(); sample.labels.len()], BTreeSet::new());
    for (parent, child) in units {
        watch::checkpoint();
        let below = |label: u32| children[label as usize].iter().copied();
        if reachable(children.len(), vec![child], below)[parent as usize] {
            closing.insert((parent, child));
        } else {
            children[parent as usize].push(child);
        }
    }
    let mut depths = vec![0; sample.nodes.len()];
    for index in 0..depths.len() {
        if let Some(unit) = unit_above(index) {
            depths[index] = depths[index - 1] + u32::from(closing.contains(&unit));
        }
    }
    depths
}
