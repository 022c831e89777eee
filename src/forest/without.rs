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
        union.factor(self.components().iter().any(|component| component.is_cyclic));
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
        self.analyses[ROOT as usize].extend(renamed(ROOT, &ids));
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

    /// From the root down, makes one analysis of two that differ only in the copy of one child, so
    /// that the parts do not show as an ambiguity of their own.
    fn factor(&mut self, may_cycle: bool) {
        let mut united: HashMap<(u32, u32), u32> = HashMap::default();
        let mut pending = vec![ROOT];
        while let Some(id) = pending.pop() {
            let mut kept: Vec<Backpointer> = Vec::new();
            for one in self.analyses[id as usize].clone() {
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
                    let lists = [first, second].map(|copy| &self.analyses[copy as usize][..]);
                    pending.push(self.nodes.len() as u32);
                    self.push(self.nodes[first as usize], lists.concat())
                });
                *(if other.left == one.left { &mut other.right } else { &mut other.left }) = both;
            }
            self.analyses[id as usize] = kept;
        }
    }

    /// The two copies of a node in which alone two analyses differ.
    fn copies(&self, a: &Backpointer, b: &Backpointer) -> Option<(u32, u32)> {
        let (first, second) = match (a.left == b.left, a.right == b.right) {
            (true, false) => (a.right, b.right),
            (false, true) => (a.left, b.left),
            _ => return None,
        };
        let [one, other] = [first, second].map(|id| self.nodes[id as usize]);
        let are_copies = (a.rule, a.split, one.kind) == (b.rule, b.split, other.kind);
        (are_copies && !one.is_leaf()).then_some((first, second))
    }

    fn length(&self, id: u32) -> u32 {
        self.nodes[id as usize].end - self.nodes[id as usize].start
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
