//! The part of a forest that is drawn.
//!
//! It reads the stored backpointers, not [`Forest::graph`], so that a forest of millions of
//! analyses costs little more than a small one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashMap;
use indexmap::IndexMap;

use crate::Forest;
use crate::forest::{Alternatives, Backpointer, Choice, Kind, NodeId, ROOT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Token,
    Guessed,
    /// The ε at a position between tokens.
    Empty,
    /// A word of several tokens.
    Compound,
    Constituent,
    /// The first children of a long rule, where they have several analyses.
    Partial,
}

#[derive(Debug)]
pub(super) struct Vertex {
    pub(super) shape: Shape,
    pub(super) label: String,
    pub(super) span: Range<usize>,
    pub(super) analyses: Vec<Analysis>,
    /// Whether it has analyses that are left out.
    pub(super) has_more: bool,
}

impl Vertex {
    pub(super) fn is_leaf(&self) -> bool {
        self.analyses.is_empty()
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.analyses.len() > 1 || self.has_more
    }
}

#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) rule: Option<String>,
    pub(super) children: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Excerpt {
    /// The tokens come first.
    pub(super) vertices: Vec<Vertex>,
    pub(super) roots: Vec<usize>,
    pub(super) analyses_shown: usize,
    pub(super) analyses_in_all: usize,
}

/// A node that is drawn.
struct Kept {
    choices: Vec<Choice>,
    /// How many of the choices are drawn.
    shown: usize,
    /// How far the tree that brought it in scores below the best.
    loss: f64,
}

/// Keeps the first tree, then further analyses, each with the best trees of its children, until
/// one would bring more than `budget` further nodes and analyses. So whatever is drawn is part of a
/// whole tree. The likeliest come first; among equals, second analyses before third ones and wide
/// nodes before narrow ones.
fn select(forest: &Forest, mut budget: usize) -> IndexMap<NodeId, Kept> {
    let forest = &mut forest.clone();
    let mut kept: IndexMap<NodeId, Kept> = IndexMap::new();
    kept.insert(ROOT, Kept { choices: forest.choices(ROOT), shown: 0, loss: 0.0 });
    let place_in_queue = |forest: &Forest, id: NodeId, node: &Kept| {
        let loss = node.loss + node.choices.get(node.shown)?.loss;
        let span = forest.node(id).end - forest.node(id).start;
        // Rounded, so that equal weights multiplied in another order still tie.
        let loss = if forest.is_weighted() { (loss * 1e6).round() as u64 } else { 0 };
        Some(Reverse((loss, node.shown, Reverse(span), id)))
    };
    let mut queue: BinaryHeap<_> = place_in_queue(forest, ROOT, &kept[0]).into_iter().collect();
    while let Some(Reverse((.., id))) = queue.pop() {
        let (node, before) = (&kept[&id], kept.len());
        let (choice, is_first_tree) = (node.choices[node.shown], node.shown == 0);
        let loss = node.loss + choice.loss;
        let mut pending: Vec<NodeId> = choice.analysis.children().collect();
        while let Some(child) = pending.pop() {
            if !kept.contains_key(&child) && !forest.node(child).is_leaf() {
                let choices = forest.choices(child);
                pending
                    .extend(choices.first().into_iter().flat_map(|best| best.analysis.children()));
                kept.insert(child, Kept { shown: choices.len().min(1), choices, loss });
            }
        }
        let cost = if is_first_tree { 0 } else { 1 + kept.len() - before };
        if cost > budget {
            kept.truncate(before);
            break;
        }
        budget -= cost;
        kept[&id].shown += 1;
        let changed = kept[before..].iter().chain([(&id, &kept[&id])]);
        queue.extend(changed.filter_map(|(&id, node)| place_in_queue(forest, id, node)));
    }
    kept
}

struct Builder<'f> {
    forest: &'f Forest,
    kept: IndexMap<NodeId, Kept>,
    vertices: Vec<Vertex>,
    of_node: HashMap<NodeId, usize>,
    of_empty_position: HashMap<u32, usize>,
    /// Nodes whose vertices have no analyses yet.
    pending: Vec<NodeId>,
}

impl Excerpt {
    pub(super) fn new(forest: &Forest, budget: usize) -> Self {
        let kept = select(forest, budget);
        let analyses_shown = kept.values().skip(1).map(|node| node.shown).sum();
        let analyses_in_all = forest.analysis_count();
        let tops: Vec<NodeId> =
            kept[0].choices[..kept[0].shown].iter().map(|top| top.analysis.right).collect();
        let mut builder = Builder {
            forest,
            kept,
            vertices: Vec::new(),
            of_node: HashMap::default(),
            of_empty_position: HashMap::default(),
            pending: Vec::new(),
        };
        for (position, token) in forest.tokens().iter().enumerate() {
            builder.add(Shape::Token, token.text.clone(), position..position + 1);
        }
        let roots = tops.into_iter().map(|top| builder.vertex(top)).collect();
        while let Some(id) = builder.pending.pop() {
            builder.add_analyses(id);
        }
        Self { vertices: builder.vertices, roots, analyses_shown, analyses_in_all }
    }
}

impl Builder<'_> {
    fn add(&mut self, shape: Shape, label: String, span: Range<usize>) -> usize {
        self.vertices.push(Vertex { shape, label, span, analyses: Vec::new(), has_more: false });
        self.vertices.len() - 1
    }

    fn is_partial(&self, id: NodeId) -> bool {
        match self.forest.node(id).kind {
            Kind::Category(category) => self.forest.context().label(category).is_none(),
            kind => matches!(kind, Kind::Partial(_)),
        }
    }

    fn vertex(&mut self, id: NodeId) -> usize {
        if let Some(&vertex) = self.of_node.get(&id) {
            return vertex;
        }
        let node = self.forest.node(id);
        let (span, label) = (node.start as usize..node.end as usize, self.forest.node_label(id));
        let vertex = match node.kind {
            Kind::Word { is_guessed } if span.len() == 1 => {
                if is_guessed {
                    self.vertices[span.start].shape = Shape::Guessed;
                }
                span.start
            }
            Kind::Word { .. } => {
                let vertex = self.add(Shape::Compound, label, span.clone());
                self.vertices[vertex]
                    .analyses
                    .push(Analysis { rule: None, children: span.collect() });
                vertex
            }
            _ => {
                self.pending.push(id);
                self.add(
                    if self.is_partial(id) { Shape::Partial } else { Shape::Constituent },
                    label,
                    span,
                )
            }
        };
        self.of_node.insert(id, vertex);
        vertex
    }

    fn add_analyses(&mut self, id: NodeId) {
        let node = &self.kept[&id];
        let mut has_more = node.shown < node.choices.len();
        let mut shown: Vec<Backpointer> =
            node.choices[..node.shown].iter().map(|choice| choice.analysis).collect();
        shown.sort_by_key(|analysis| analysis.split);
        let mut analyses = Vec::new();
        for analysis in shown {
            let mut children = Vec::new();
            let mut parts: Vec<NodeId> = analysis.children().collect();
            while let Some(part) = parts.pop() {
                match self
                    .kept
                    .get(&part)
                    .filter(|inner| inner.shown == 1 && self.can_dissolve(part))
                {
                    Some(inner) => {
                        has_more |= inner.choices.len() > 1;
                        parts.extend(inner.choices[0].analysis.children());
                    }
                    None => children.push(self.vertex(part)),
                }
            }
            children.reverse();
            if children.is_empty() {
                children.push(self.epsilon(self.forest.node(id).start));
            }
            analyses
                .push(Analysis { rule: self.forest.context().rule_text(analysis.rule), children });
        }
        let vertex = &mut self.vertices[self.of_node[&id]];
        (vertex.analyses, vertex.has_more) = (analyses, has_more);
    }

    /// Whether a node's children can stand in its place. Those of nested empty categories could
    /// multiply exponentially.
    fn can_dissolve(&self, id: NodeId) -> bool {
        let node = self.forest.node(id);
        self.is_partial(id) && (node.start < node.end || matches!(node.kind, Kind::Partial(_)))
    }

    fn epsilon(&mut self, position: u32) -> usize {
        if !self.of_empty_position.contains_key(&position) {
            let vertex =
                self.add(Shape::Empty, "ε".to_owned(), position as usize..position as usize);
            self.of_empty_position.insert(position, vertex);
        }
        self.of_empty_position[&position]
    }
}
