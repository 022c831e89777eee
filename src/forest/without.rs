//! Narrowing a forest to the trees that fail some constraints.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Backpointer, Constraint, ConstraintError, Forest, NOTHING, Node, ROOT};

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
        let (nodes, backpointers) = union.finish();
        let joined = Self::new(Arc::clone(&self.context), nodes, backpointers);
        Ok(Self { is_weighted: self.is_weighted, ..joined.trimmed() })
    }
}

/// Forests of one sentence that have no tree in common, with the nodes shared that are alike.
struct Union {
    nodes: Vec<Node>,
    analyses: Vec<Vec<Backpointer>>,
    by_span: HashMap<(u32, u32), Vec<u32>>,
}

impl Union {
    fn new(tokens: usize) -> Self {
        let nodes = Node::preamble(tokens);
        Self { analyses: vec![Vec::new(); nodes.len()], nodes, by_span: HashMap::default() }
    }

    fn push(&mut self, node: Node, analyses: Vec<Backpointer>) -> u32 {
        self.nodes.push(node);
        self.analyses.push(analyses);
        self.nodes.len() as u32 - 1
    }

    fn add(&mut self, part: &Forest) {
        let mut ids = vec![NOTHING; part.nodes.len()];
        let renamed = |id: u32, ids: &[u32]| -> Vec<Backpointer> {
            let rename = |one: &Backpointer| Backpointer {
                left: ids[one.left as usize],
                right: ids[one.right as usize],
                ..*one
            };
            part.analyses(id).iter().map(rename).collect()
        };
        for component in part.components().iter() {
            let members = component.members.iter().copied().filter(|&id| id > ROOT);
            // The nodes of a cycle need each other's ids first, and so are not shared.
            for id in members.clone() {
                let node = part.nodes[id as usize];
                ids[id as usize] = match component.is_cyclic {
                    true => self.push(node, Vec::new()),
                    false => self.shared(node, renamed(id, &ids)),
                };
            }
            for id in members.filter(|_| component.is_cyclic) {
                self.analyses[ids[id as usize] as usize] = renamed(id, &ids);
            }
        }
        renamed(ROOT, &ids).into_iter().for_each(|top| self.add_top(top));
    }

    fn shared(&mut self, node: Node, analyses: Vec<Backpointer>) -> u32 {
        let (span, next) = ((node.start, node.end), self.nodes.len() as u32);
        let others = self.by_span.entry(span).or_default();
        let is_alike = |&&id: &&u32| {
            self.nodes[id as usize].kind == node.kind && self.analyses[id as usize] == analyses
        };
        if let Some(&id) = others.iter().find(is_alike) {
            return id;
        }
        others.push(next);
        self.push(node, analyses)
    }

    /// Each start symbol has one node under the root, with the analyses of all parts.
    fn add_top(&mut self, top: Backpointer) {
        let node = self.nodes[top.right as usize];
        let analyses = self.analyses[top.right as usize].clone();
        let kind_of = |id: u32| self.nodes[id as usize].kind;
        match self.analyses[ROOT as usize].iter().find(|other| kind_of(other.right) == node.kind) {
            Some(&Backpointer { right, .. }) => self.analyses[right as usize].extend(analyses),
            None => {
                let right = self.push(node, analyses);
                self.analyses[ROOT as usize].push(Backpointer { right, ..top });
            }
        }
    }

    fn finish(mut self) -> (Vec<Node>, Vec<Backpointer>) {
        let mut backpointers = Vec::new();
        for (node, analyses) in self.nodes.iter_mut().zip(self.analyses) {
            node.first = backpointers.len() as u32;
            backpointers.extend(analyses);
            node.last = backpointers.len() as u32;
        }
        (self.nodes, backpointers)
    }
}
