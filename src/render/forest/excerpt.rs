//! The part of a forest that is drawn, as a graph of its own.

use std::ops::Range;

use foldhash::HashMap;

use super::selection::{Selection, merging_key};
use super::shares::{Share, Shares};
use crate::Forest;
use crate::forest::{Kind, NodeId, ROOT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Token,
    Guessed,
    /// The ε at a position between tokens.
    Empty,
    /// A word of several tokens.
    Compound,
    Constituent,
    /// Above the start symbols. It is not drawn.
    Root,
}

#[derive(Debug)]
pub(super) struct Vertex {
    pub(super) shape: Shape,
    pub(super) label: String,
    /// The category with its features, and its probability, where it has either.
    pub(super) tooltip: Option<String>,
    pub(super) span: Range<usize>,
    /// The first is in the vertex's best tree.
    pub(super) analyses: Vec<Analysis>,
    /// Whether it has analyses that are left out.
    pub(super) has_more: bool,
}

impl Vertex {
    pub(super) fn is_ambiguous(&self) -> bool {
        self.analyses.len() > 1 || self.has_more
    }

    pub(super) fn children(&self) -> impl Iterator<Item = usize> {
        self.analyses.iter().flat_map(|analysis| analysis.children.iter().copied())
    }
}

#[derive(Debug)]
pub(super) struct Analysis {
    pub(super) rule: Option<String>,
    pub(super) children: Vec<usize>,
    /// The trees that use it, as a number or a percentage, if it is one of several.
    pub(super) share: Share,
}

#[derive(Debug)]
pub(super) struct Excerpt {
    /// The tokens come first.
    pub(super) vertices: Vec<Vertex>,
    /// Absent where the forest is empty.
    pub(super) root: Option<usize>,
    /// How many of the forest's backpointers are drawn.
    pub(super) backpointers: usize,
    /// As [`Shares::meaning`].
    pub(super) meaning_of_shares: &'static str,
}

struct Builder<'f> {
    forest: &'f Forest,
    vertices: Vec<Vertex>,
    of_node: HashMap<NodeId, usize>,
    of_empty_position: HashMap<usize, usize>,
}

impl Excerpt {
    pub(super) fn new(forest: &Forest, budget: usize) -> Self {
        let selection = Selection::new(forest, budget);
        let shares = Shares::new(forest, &selection);
        let (vertices, of_node, of_empty_position) = Default::default();
        let mut builder = Builder { forest, vertices, of_node, of_empty_position };
        for (position, token) in forest.tokens().iter().enumerate() {
            builder.add(Shape::Token, token.text.clone(), position..position + 1);
        }
        for (&id, shown) in &selection.nodes {
            let index = builder.vertex(id);
            let vertex = &mut builder.vertices[index];
            vertex.has_more = shown.has_more;
            if let Some(probability) = shares.of_node(forest, id) {
                let name = vertex.tooltip.as_ref().unwrap_or(&vertex.label);
                vertex.tooltip = Some(format!("{name}: {probability}"));
            }
            for analysis in &shown.analyses {
                let mut children =
                    Vec::from_iter(analysis.children.iter().map(|&one| builder.vertex(one)));
                if children.is_empty() {
                    children.push(builder.epsilon(forest.node(id).start as usize));
                }
                let share = (shown.analyses.len() > 1).then(|| shares.of(forest, id, analysis));
                let rule = builder.rule_text(id, analysis.rule, &children);
                let analysis = Analysis { rule, children, share: share.unwrap_or_default() };
                builder.vertices[index].analyses.push(analysis);
            }
        }
        Self {
            root: builder.of_node.get(&ROOT).copied(),
            vertices: builder.vertices,
            backpointers: selection.backpointers,
            meaning_of_shares: shares.meaning(),
        }
    }
}

impl Builder<'_> {
    fn add(&mut self, shape: Shape, label: String, span: Range<usize>) -> usize {
        let (tooltip, analyses) = (None, Vec::new());
        self.vertices.push(Vertex { shape, label, tooltip, span, analyses, has_more: false });
        self.vertices.len() - 1
    }

    fn vertex(&mut self, id: NodeId) -> usize {
        if let Some(&vertex) = self.of_node.get(&id) {
            return vertex;
        }
        let (forest, node) = (self.forest, self.forest.node(id));
        let span = node.start as usize..node.end as usize;
        let vertex = match node.kind {
            Kind::Root => self.add(Shape::Root, String::new(), span),
            Kind::Word { is_guessed } if span.len() == 1 => {
                if is_guessed {
                    self.vertices[span.start].shape = Shape::Guessed;
                }
                span.start
            }
            Kind::Word { .. } => {
                let vertex = self.add(Shape::Compound, forest.node_label(id), span.clone());
                let analysis =
                    Analysis { rule: None, children: span.collect(), share: Share::default() };
                self.vertices[vertex].analyses.push(analysis);
                vertex
            }
            kind => {
                let vertex = self.add(Shape::Constituent, forest.node_label(id), span);
                if let (Kind::Category(category), None) = (kind, merging_key(forest, id)) {
                    self.vertices[vertex].tooltip =
                        Some(forest.context().name(category).to_owned());
                }
                vertex
            }
        };
        self.of_node.insert(id, vertex);
        vertex
    }

    /// The rule as written or, where the reader sees other labels than its own, in those.
    fn rule_text(&self, id: NodeId, rule: u32, children: &[usize]) -> Option<String> {
        let (context, Kind::Category(category)) =
            (self.forest.context(), self.forest.node(id).kind)
        else {
            return None;
        };
        match merging_key(self.forest, id) {
            Some((label, _)) if label != context.name(category) => {
                let labels: Vec<&str> =
                    children.iter().map(|&one| &*self.vertices[one].label).collect();
                Some(format!("{label} -> {}", labels.join(" ")))
            }
            _ => context.rule_text(rule),
        }
    }

    fn epsilon(&mut self, position: usize) -> usize {
        if !self.of_empty_position.contains_key(&position) {
            let vertex = self.add(Shape::Empty, "ε".to_owned(), position..position);
            self.of_empty_position.insert(position, vertex);
        }
        self.of_empty_position[&position]
    }
}
