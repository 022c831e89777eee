//! Narrowing a forest to the trees that fail some constraints.

use std::sync::Arc;

use foldhash::HashMap;

use super::{
    Backpointer, Constraint, ConstraintError, Forest, ForestBuilder, NOTHING, Node, NodeId, ROOT,
};

impl Forest {
    /// The forest of the trees that [`Self::constrained`] leaves out: those that fail at least one
    /// of the constraints. It is an error for one to forbid an empty constituent.
    ///
    /// ```
    /// use chartwood::{Grammar, Parser, forest::Constraint};
    ///
    /// let grammar: Grammar = "S -> S S | 'a'".parse()?;
    /// let forest = Parser::new(&grammar)?.parse("a a a a")?;
    /// let halves = [Constraint::require(None, 0..2), Constraint::require(None, 2..4)];
    /// assert_eq!(forest.constrained(&halves)?.count(), 1.into());
    /// assert_eq!(forest.without(&halves)?.count(), 4.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn without(&self, constraints: &[Constraint]) -> Result<Self, ConstraintError> {
        let mut union = Union::new(self.tokens().len());
        // Each tree is in one part: that of the first constraint that it fails.
        for failed in 0..constraints.len() {
            let mut part = constraints[..=failed].to_vec();
            part[failed].required ^= true;
            union.add(&self.constrained(&part)?);
        }
        union.factor(self.components().iter().any(|component| component.is_cyclic));
        let joined = union.finish().finish(Arc::clone(&self.store.context));
        Ok(self.weighted_alike(joined.trimmed()))
    }
}

/// Forests of one sentence that have no tree in common, with the nodes shared that are alike.
struct Union {
    nodes: ForestBuilder,
    analyses: Vec<Vec<Backpointer>>,
    by_span: HashMap<(u32, u32), Vec<NodeId>>,
}

impl Union {
    fn new(tokens: usize) -> Self {
        let nodes = ForestBuilder::new(tokens);
        Self { analyses: vec![Vec::new(); ROOT.index() + 1], nodes, by_span: HashMap::default() }
    }

    fn push(&mut self, node: Node, analyses: Vec<Backpointer>) -> NodeId {
        self.analyses.push(analyses);
        self.nodes.add_node(node.kind, node.start, node.end)
    }

    fn next_id(&self) -> NodeId {
        NodeId(self.analyses.len() as u32)
    }

    fn add(&mut self, part: &Forest) {
        let mut ids = vec![NOTHING; part.ids().len()];
        let renamed = |id: NodeId, ids: &[NodeId]| -> Vec<Backpointer> {
            let rename = |one: &Backpointer| Backpointer {
                left: ids[one.left],
                right: ids[one.right],
                ..*one
            };
            part.analyses(id).iter().map(rename).collect()
        };
        for component in part.components().iter() {
            let members = component.members.iter().copied().filter(|&id| id > ROOT);
            // The nodes of a cycle need each other's ids first, and so are not shared.
            for id in members.clone() {
                let node = part.node(id);
                ids[id] = match component.is_cyclic {
                    true => self.push(node, Vec::new()),
                    false => self.shared(node, renamed(id, &ids)),
                };
            }
            for id in members.filter(|_| component.is_cyclic) {
                self.analyses[ids[id]] = renamed(id, &ids);
            }
        }
        self.analyses[ROOT].extend(renamed(ROOT, &ids));
    }

    fn shared(&mut self, node: Node, analyses: Vec<Backpointer>) -> NodeId {
        let (next, others) = (self.next_id(), self.by_span.entry(node.span()).or_default());
        let is_alike =
            |&&id: &&NodeId| self.nodes.node(id).kind == node.kind && self.analyses[id] == analyses;
        if let Some(&id) = others.iter().find(is_alike) {
            return id;
        }
        others.push(next);
        self.push(node, analyses)
    }

    /// From the root down, makes one analysis of two that differ only in the copy of one child, so
    /// that the parts do not show as an ambiguity of their own.
    fn factor(&mut self, may_cycle: bool) {
        let mut united: HashMap<(NodeId, NodeId), NodeId> = HashMap::default();
        let mut pending = vec![ROOT];
        while let Some(id) = pending.pop() {
            let mut kept: Vec<Backpointer> = Vec::new();
            for one in self.analyses[id].clone() {
                // Down a cycle, uniting would never end.
                let must_shrink = may_cycle && id != ROOT;
                let twin = kept.iter_mut().find_map(|other| {
                    let pair = self.copies(other, &one)?;
                    let is_shorter = self.length(pair.0) < self.length(id);
                    (is_shorter || !must_shrink).then_some((other, pair))
                });
                let Some((other, (first, second))) = twin else {
                    kept.push(one);
                    continue;
                };
                let both = *united.entry((first, second)).or_insert_with(|| {
                    let lists = [first, second].map(|copy| &self.analyses[copy][..]);
                    pending.push(self.next_id());
                    self.push(self.nodes.node(first), lists.concat())
                });
                *(if other.left == one.left { &mut other.right } else { &mut other.left }) = both;
            }
            self.analyses[id] = kept;
        }
    }

    /// The two copies of a node in which alone two analyses differ.
    fn copies(&self, a: &Backpointer, b: &Backpointer) -> Option<(NodeId, NodeId)> {
        let (first, second) = match (a.left == b.left, a.right == b.right) {
            (true, false) => (a.right, b.right),
            (false, true) => (a.left, b.left),
            _ => return None,
        };
        let [one, other] = [first, second].map(|id| self.nodes.node(id));
        let are_copies = (a.rule, a.split, one.kind) == (b.rule, b.split, other.kind);
        (are_copies && !one.is_leaf()).then_some((first, second))
    }

    fn length(&self, id: NodeId) -> u32 {
        self.nodes.node(id).end - self.nodes.node(id).start
    }

    fn finish(mut self) -> ForestBuilder {
        for (analyses, id) in self.analyses.iter().zip(0..) {
            self.nodes.set_analyses(NodeId(id), analyses);
        }
        self.nodes
    }
}
