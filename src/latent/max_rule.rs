//! Max-rule scores for the analyses of a sentence (Petrov and Klein 2007; Petrov 2010).
//!
//! The most probable tree, summed over its classes, is NP-hard to find. So each refinement gives
//! each analysis its posterior probability, by inside and outside over the classes, and the tree
//! is chosen whose analyses have the highest product of those.

use super::lanes::{self, NO_CLASSES, Rows, vectorized};
use super::tensor::{MAX_CONTRACTED, Scratch, Tensor, add_inside};
use super::words::Evidence;
use super::{Model, PLAIN, Refinement};
use crate::watch;

/// An analysis is dropped when no refinement so far gives it this probability. The bar rises with
/// each refinement, up to the second figure.
const FIRST_BAR: f32 = 2e-4;
const LAST_BAR: f32 = 1e-3;
/// No refinement can rule an analysis out by itself.
const FLOOR: f32 = 1e-12;
/// A node or a class that is less probable hands nothing down.
const NEGLIGIBLE: f32 = 1e-6;

/// How an analysis ties the classes of its parent to those of its children.
#[derive(Clone, Debug)]
pub(crate) enum Link {
    /// By the tensor of this rule.
    Rule(u32),
    /// The parent has the class of its one child.
    Same,
    /// Not at all: the treebank never had this rule.
    Free,
    /// The parent is a tag over this word.
    Word(Box<Evidence>),
}

/// One analysis of a node.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) parent: u32,
    /// Node 0 stands for a word, and for a missing child.
    pub(crate) children: [u32; 2],
    /// In the backbone.
    pub(crate) log_weight: f32,
    pub(crate) link: Link,
}

/// A forest without cycles. Children come before their parents, and the root is last.
pub(crate) struct Graph {
    /// By node.
    pub(crate) symbols: Vec<u32>,
    /// In the order of their parents.
    pub(crate) edges: Vec<Edge>,
}

pub(crate) struct Scores {
    /// The index of each edge that is kept, and the mean logarithm of its posterior probability.
    pub(crate) edges: Vec<(usize, f32)>,
    /// The mean logarithm of the sentence's probability.
    pub(crate) log_total: f64,
}

/// An edge that is still in the running.
struct Candidate<'g> {
    index: usize,
    edge: &'g Edge,
    /// What scales its share of its parent's inside values, in the refinement in hand.
    factor: f32,
    posterior: f32,
    highest_posterior: f32,
    summed_logs: f32,
}

impl Graph {
    pub(crate) fn new() -> Self {
        Self { symbols: vec![PLAIN], edges: Vec::new() }
    }

    /// The memory that scoring takes, at most.
    pub(crate) fn bytes(nodes: usize, edges: usize) -> usize {
        nodes * 2 * size_of_val(&NO_CLASSES) + edges * size_of::<(Edge, Candidate<'_>)>()
    }
}

impl Model {
    /// Scores the edges of a graph that has a tree. Those that are kept have a tree too.
    pub(crate) fn max_rule_scores(&self, graph: &Graph) -> Scores {
        let mut candidates: Vec<_> = (graph.edges.iter().enumerate())
            .map(|(index, edge)| {
                let (factor, posterior, highest_posterior, summed_logs) = Default::default();
                Candidate { index, edge, factor, posterior, highest_posterior, summed_logs }
            })
            .collect();
        let (mut charts, mut log_total) = (Default::default(), 0.0);
        for (refinement, done) in self.refinements.iter().zip(1..) {
            preload(refinement, &candidates);
            log_total += vectorized(
                #[inline(always)]
                || self.find_posteriors(refinement, graph, &mut candidates, &mut charts),
            );
            for candidate in &mut candidates {
                candidate.highest_posterior = candidate.highest_posterior.max(candidate.posterior);
                candidate.summed_logs += candidate.posterior.max(FLOOR).ln();
            }
            // The first refinement prunes for the rest, which then take little time.
            let least =
                (FIRST_BAR * done as f32).min(LAST_BAR).min(widest_tree(graph, &candidates));
            candidates.retain(|candidate| candidate.highest_posterior >= least);
        }
        let count = self.refinements.len() as f32;
        let edges = candidates.iter().map(|one| (one.index, one.summed_logs / count)).collect();
        Scores { edges, log_total: log_total / f64::from(count) }
    }

    /// Returns the logarithm of the sentence's probability.
    #[inline(always)]
    fn find_posteriors(
        &self,
        refinement: &Refinement,
        graph: &Graph,
        candidates: &mut [Candidate<'_>],
        (inside, outside): &mut (Rows, Rows),
    ) -> f64 {
        let priors = &refinement.priors;
        let classes = graph.symbols.iter().map(|&symbol| priors.get(symbol).len());
        inside.reset(classes);
        outside.zeros_like(inside);
        let mut contracted = [Default::default(); MAX_CONTRACTED];
        inside.get_mut(0)[0] = 1.0;

        // A node's inside values sum to 1, and the logarithm of their true sum is kept apart.
        let mut log_sums = vec![f64::NEG_INFINITY; graph.symbols.len()];
        log_sums[0] = 0.0;
        for analyses in candidates.chunk_by_mut(same_parent) {
            watch::checkpoint();
            let parent = analyses[0].edge.parent;
            let log_size = |edge: &Edge| {
                let [left, right] = edge.children;
                f64::from(edge.log_weight) + log_sums[left as usize] + log_sums[right as usize]
            };
            let largest = analyses.iter().map(|one| log_size(one.edge)).fold(f64::MIN, f64::max);
            let mut values = NO_CLASSES;
            let values = &mut values[..inside.lanes(parent).len()];
            for candidate in &mut *analyses {
                let factor = ((log_size(candidate.edge) - largest) as f32).exp();
                candidate.factor = if factor < FLOOR { 0.0 } else { factor };
                let [left, right] = candidate.edge.children;
                match &candidate.edge.link {
                    _ if factor < FLOOR => {}
                    &Link::Rule(rule) => {
                        refinement.weights(rule).contract(inside.get(right), &mut contracted);
                        add_inside(values, factor, &contracted, inside.get(left));
                    }
                    Link::Same => lanes::add(values, factor, inside.lanes(right)),
                    Link::Free => {
                        lanes::add(values, factor, priors.lanes(graph.symbols[parent as usize]));
                    }
                    Link::Word(evidence) => {
                        lanes::add(values, factor, &self.word_classes(refinement, evidence));
                    }
                }
            }
            let sum = lanes::sum(values);
            if sum > 0.0 {
                lanes::add(inside.lanes_mut(parent), sum.recip(), values);
                analyses.iter_mut().for_each(|candidate| candidate.factor /= sum);
                log_sums[parent as usize] = largest + f64::from(sum.ln());
            }
        }

        // The outside values are scaled so that inside × outside is a class's probability.
        let root = graph.symbols.len() - 1;
        outside.get_mut(root as u32).fill(1.0);
        let mut scratch = Scratch::new();
        for analyses in candidates.chunk_by_mut(same_parent).rev() {
            watch::checkpoint();
            let (node, mut parent) = (analyses[0].edge.parent, NO_CLASSES);
            lanes::add(&mut parent, 1.0, outside.lanes(node));
            let (probability, is_alone) =
                (lanes::dot(&parent, inside.lanes(node)), analyses.len() == 1);
            for candidate in analyses {
                let (children, factor) = (candidate.edge.children, candidate.factor);
                candidate.posterior = match &candidate.edge.link {
                    _ if probability < NEGLIGIBLE || factor == 0.0 => 0.0,
                    &Link::Rule(rule) => {
                        let (weights, mut scaled) = (refinement.weights(rule), NO_CLASSES);
                        let scaled = &mut scaled[..inside.lanes(node).len()];
                        lanes::add(scaled, factor, &parent);
                        weights.contract(inside.get(children[1]), &mut contracted);
                        weights.outside(
                            (scaled, &contracted),
                            (children, NEGLIGIBLE),
                            (inside, outside),
                            (&mut scratch, None),
                        )
                    }
                    Link::Same => {
                        lanes::add(outside.lanes_mut(children[1]), factor, &parent);
                        factor * lanes::dot(&parent, inside.lanes(children[1]))
                    }
                    Link::Free => {
                        let priors = priors.lanes(graph.symbols[node as usize]);
                        let handed = factor * lanes::dot(&parent, priors);
                        for child in children {
                            outside.get_mut(child).iter_mut().for_each(|value| *value += handed);
                        }
                        handed
                    }
                    Link::Word(_) if is_alone => probability,
                    Link::Word(evidence) => {
                        factor * lanes::dot(&parent, &self.word_classes(refinement, evidence))
                    }
                };
            }
        }
        log_sums[root]
    }

    fn word_classes(&self, refinement: &Refinement, evidence: &Evidence) -> lanes::Classes {
        let mut classes = NO_CLASSES;
        let lanes = &mut classes[..refinement.priors.lanes(evidence.symbol).len()];
        refinement.words.estimate((&self.vocabulary, &refinement.priors), evidence, lanes);
        classes
    }
}

fn preload(refinement: &Refinement, candidates: &[Candidate<'_>]) {
    let mut is_used = vec![false; refinement.rules.len()];
    let tensors = candidates.iter().filter_map(|candidate| match candidate.edge.link {
        Link::Rule(rule) if !std::mem::replace(&mut is_used[rule as usize], true) => {
            Some(refinement.weights(rule))
        }
        _ => None,
    });
    Tensor::preload(&tensors.collect::<Vec<_>>());
}

fn same_parent(one: &Candidate<'_>, other: &Candidate<'_>) -> bool {
    one.edge.parent == other.edge.parent
}

/// The highest threshold that leaves a whole tree.
fn widest_tree(graph: &Graph, candidates: &[Candidate<'_>]) -> f32 {
    let mut widths = vec![0.0; graph.symbols.len()];
    widths[0] = f32::INFINITY;
    for Candidate { edge, highest_posterior, .. } in candidates {
        let [left, right] = edge.children.map(|child| widths[child as usize]);
        let width = &mut widths[edge.parent as usize];
        *width = width.max(highest_posterior.min(left).min(right));
    }
    widths[graph.symbols.len() - 1]
}
