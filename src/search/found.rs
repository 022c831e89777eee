//! Matches, and their share of a sentence's probability.

use std::collections::BTreeMap;

use crate::tree::{Tree, TreeNode};
use crate::treebank::labels::EMPTY_ELEMENT;

/// A node that matches a pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match<'t> {
    /// The best tree in which it does.
    pub tree: &'t Tree,
    /// The node.
    pub node: TreeNode<'t>,
    /// The node that each of the pattern's [names](super::Pattern::names) stands for, if any. Where
    /// several could, it is the first in preorder.
    pub named: Vec<Option<TreeNode<'t>>>,
    /// That tree's index among the readings.
    pub reading: usize,
    /// The share of the readings' probability in which a node with this label and span matches.
    pub share: f64,
}

/// The words before, of and after a node of a tree, without a treebank's traces: a line of a
/// concordance.
pub fn words_around(tree: &Tree, node: TreeNode<'_>) -> [String; 3] {
    let (mut parts, mut tag) = (<[String; 3]>::default(), "");
    for other in tree.nodes() {
        if other.is_word() && tag != EMPTY_ELEMENT {
            let start = other.span().start;
            let part = &mut parts
                [usize::from(start >= node.span().start) + usize::from(start >= node.span().end)];
            part.extend([if part.is_empty() { "" } else { " " }, other.label()]);
        }
        tag = other.label();
    }
    parts
}

/// What a pattern finds in the readings of one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<'t> {
    /// The matches of the best reading in preorder, then those that each later one adds.
    pub matches: Vec<Match<'t>>,
    /// The share of the readings' probability in which the pattern holds somewhere. Readings
    /// without probabilities count alike.
    pub share: f64,
}

impl<'t> Findings<'t> {
    pub(super) fn gather(readings: &'t [Tree], find: impl Fn(&'t Tree) -> Vec<Match<'t>>) -> Self {
        if let [only] = readings {
            let matches = find(only);
            return Self { share: f64::from(u8::from(!matches.is_empty())), matches };
        }
        let weights = relative_weights(readings);
        let (mut matches, mut holding) = (Vec::<Match<'t>>::new(), 0.0);
        // The matches with each label and span. A chain of unit rules can have several.
        let mut known: BTreeMap<(&str, usize, usize), Vec<usize>> = BTreeMap::new();
        for (reading, (tree, weight)) in readings.iter().zip(&weights).enumerate() {
            let mut seen = BTreeMap::new();
            for found in find(tree) {
                let key = (found.node.label(), found.node.span().start, found.node.span().end);
                let (alike, earlier) =
                    (known.entry(key).or_default(), seen.entry(key).or_insert(0));
                if alike.len() == *earlier {
                    alike.push(matches.len());
                    matches.push(Match { reading, share: 0.0, ..found });
                }
                matches[alike[*earlier]].share += weight;
                *earlier += 1;
            }
            holding += if seen.is_empty() { 0.0 } else { *weight };
        }
        let total: f64 = weights.iter().sum();
        matches.iter_mut().for_each(|found| found.share /= total);
        Self { matches, share: if readings.is_empty() { 0.0 } else { holding / total } }
    }
}

/// Each reading's probability as a multiple of the best one's, which cannot underflow.
fn relative_weights(readings: &[Tree]) -> Vec<f64> {
    let logs = readings.iter().map(|tree| tree.log_prob().unwrap_or(0.0));
    let best = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    logs.map(|log| if log == best { 1.0 } else { (log - best).exp() }).collect()
}
