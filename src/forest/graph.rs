//! The forest as a petgraph graph.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Forest, Kind, NOTHING, NodeId, Probabilities, ROOT};
use crate::watch;

/// How many children a partial node's label names.
const MOST_NAMED_CHILDREN: usize = 4;
/// A node of the graph with its edges.
const BYTES_PER_GRAPH_NODE: usize = 128;

/// A forest as a graph. Edges lead from a symbol node to a packed node for each of its analyses,
/// and from a packed node to its at most two children.
///
/// An edge's weight is its position among the edges that leave its node, from 0. Sort by it:
/// petgraph lists neighbours newest first.
pub type ForestGraph = DiGraph<ForestNode, u32>;

/// A node of a [`ForestGraph`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ForestNode {
    /// A constituent, a word, or the first children of a long rule.
    Symbol(SymbolNode),
    /// One analysis of a symbol node.
    Packed(PackedNode),
}

/// What a [`SymbolNode`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SymbolKind {
    /// A category of the grammar.
    Constituent,
    /// A word of the sentence.
    Word,
    /// The first children of a long rule, shared by all that begin so. No tree shows it.
    Partial,
}

/// A symbol over a span of tokens.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SymbolNode {
    /// What the node stands for.
    pub kind: SymbolKind,
    /// The category's label, the word as typed, or a partial node's children, such as `V NP …`.
    pub label: String,
    /// The tokens that it covers.
    pub span: Range<usize>,
    /// Whether it is a word whose category was guessed.
    pub is_guessed: bool,
    /// With weights, the probability that the sentence's tree has this node.
    pub probability: Option<f64>,
}

/// A backpointer: a rule and a split.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackedNode {
    /// The rule that it completes, such as `NP -> D N`. A partial node's analyses complete none.
    pub rule: Option<Arc<str>>,
    /// The position where its last child begins.
    pub split: usize,
    /// The natural logarithm of the rule's weight; 0 without one.
    pub log_weight: f64,
    /// With weights, the probability that the sentence's tree has this analysis.
    pub probability: Option<f64>,
}

/// Symbol nodes come first in the graph, without the two that every stored forest begins with.
pub(super) fn public_id(node: NodeId) -> usize {
    node.index() - ROOT.index() - 1
}

impl Forest {
    /// The forest as a petgraph graph, built from the backpointers on first use. It takes about
    /// seven times their memory.
    pub fn graph(&self) -> &ForestGraph {
        self.weighing.graph.get_or_init(|| {
            let ids = self.ids().skip(ROOT.index() + 1);
            let analyses = self.store.backpointers.len();
            watch::hold("the forest's graph", (ids.len() + analyses) * BYTES_PER_GRAPH_NODE);
            let mut graph = ForestGraph::with_capacity(ids.len() + analyses, 3 * analyses);
            let probabilities = self.probabilities();
            for id in ids.clone() {
                graph.add_node(ForestNode::Symbol(self.symbol_node(id, probabilities.as_deref())));
            }
            let mut rules: HashMap<u32, Option<Arc<str>>> = HashMap::default();
            for id in ids {
                watch::step("building the graph", id.index(), self.ids().len());
                for (analysis, position) in self.analyses(id).iter().zip(0..) {
                    let rule = rules
                        .entry(analysis.rule)
                        .or_insert_with(|| self.context().rule_text(analysis.rule).map(Arc::from));
                    let packed = graph.add_node(ForestNode::Packed(PackedNode {
                        rule: rule.clone(),
                        split: analysis.split as usize,
                        log_weight: self.context().log_weight(analysis.rule),
                        probability: (probabilities.as_ref())
                            .map(|all| all.of_analyses(id)[position as usize]),
                    }));
                    graph.add_edge(NodeIndex::new(public_id(id)), packed, position);
                    for (child, position) in analysis.children().zip(0..) {
                        graph.add_edge(packed, NodeIndex::new(public_id(child)), position);
                    }
                }
            }
            graph
        })
    }

    /// The nodes of [`Self::graph`] that are a start symbol over the whole sentence.
    pub fn roots(&self) -> impl Iterator<Item = NodeIndex> + Clone {
        self.analyses(ROOT).iter().map(|top| NodeIndex::new(public_id(top.right)))
    }

    pub(super) fn symbol_node(
        &self,
        id: NodeId,
        probabilities: Option<&Probabilities>,
    ) -> SymbolNode {
        let node = self.node(id);
        let kind = match node.kind {
            Kind::Word { .. } => SymbolKind::Word,
            _ if self.label(id).is_some() => SymbolKind::Constituent,
            _ => SymbolKind::Partial,
        };
        SymbolNode {
            kind,
            label: self.node_label(id),
            span: node.start as usize..node.end as usize,
            is_guessed: node.kind == Kind::Word { is_guessed: true },
            probability: probabilities.map(|all| all.of_node(id)),
        }
    }

    /// A node's label, as [`SymbolNode::label`] has it.
    pub(crate) fn node_label(&self, id: NodeId) -> String {
        let simple_label = |id: NodeId| {
            let node = self.node(id);
            match node.kind {
                Kind::Category(category) => Some(
                    self.context()
                        .label(category)
                        .unwrap_or(self.context().name(category))
                        .to_owned(),
                ),
                Kind::Partial(Some(category)) => {
                    Some(format!("{} → …", self.context().name(category)))
                }
                Kind::Word { .. } => Some(self.context().words(node.start, node.end)),
                _ => None,
            }
        };
        simple_label(id).unwrap_or_else(|| {
            let mut parts = vec!["…".to_owned()];
            let mut rest = id;
            while let Some(analysis) =
                self.analyses(rest).first().filter(|_| parts.len() <= MOST_NAMED_CHILDREN)
            {
                parts.push(simple_label(analysis.right).unwrap_or_default());
                rest = analysis.left;
                if let Some(first) = simple_label(rest) {
                    parts.push(first);
                    rest = NOTHING;
                }
            }
            parts.extend((rest != NOTHING).then(|| "…".to_owned()));
            parts.reverse();
            parts.join(" ")
        })
    }
}
