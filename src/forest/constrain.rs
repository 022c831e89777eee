//! Narrowing a forest to the trees that have, or lack, given constituents.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;

use super::{Backpointer, Forest, Kind, NOTHING, Node, ROOT};
use crate::lists::Lists;

/// A set of required constituents, a bit for each.
type Needs = u128;

/// A constituent that every tree must have, or that none may.
///
/// ```
/// use chartwood::{Grammar, Parser, forest::Constraint};
///
/// let grammar: Grammar = "S -> S S | 'a' | 'b' | 'c'".parse()?;
/// let forest = Parser::new(&grammar)?.parse("a b c")?;
/// let narrowed = forest.constrained(&[Constraint::require(Some("S"), 0..2)])?;
/// assert_eq!(narrowed.tree(0u32)?.to_string(), "(S (S (S a) (S b)) (S c))");
/// assert_eq!(forest.locate("S:a b")?, (Some("S"), 0..2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Constraint {
    /// Whether the constituent is required, rather than forbidden.
    pub required: bool,
    /// Its label, or `None` for any.
    pub label: Option<String>,
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
}

impl Constraint {
    /// Keeps the trees that have this constituent.
    pub fn require(label: Option<&str>, span: Range<usize>) -> Self {
        Self { required: true, label: label.map(str::to_owned), start: span.start, end: span.end }
    }

    /// Keeps the trees that lack this constituent.
    pub fn forbid(label: Option<&str>, span: Range<usize>) -> Self {
        Self { required: false, ..Self::require(label, span) }
    }

    fn lies_within(&self, node: &Node) -> bool {
        node.start as usize <= self.start && self.end <= node.end as usize
    }
}

/// Why a constraint does not fit a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConstraintError(String);

impl Forest {
    /// The forest of the trees that meet every constraint.
    pub fn constrained(&self, constraints: &[Constraint]) -> Result<Self, ConstraintError> {
        constraints.iter().try_for_each(|constraint| self.check(constraint))?;
        let (required, forbidden): (Vec<&Constraint>, Vec<_>) =
            constraints.iter().partition(|one| one.required);
        if required.len() > Needs::BITS as usize {
            return Err(ConstraintError(format!(
                "at most {} constituents can be required",
                Needs::BITS
            )));
        }
        let among = |needs: Needs, test: &dyn Fn(&Constraint) -> bool| {
            let bits =
                (0..required.len()).filter(|&bit| needs >> bit & 1 == 1 && test(required[bit]));
            bits.fold(0, |set: Needs, bit| set | 1 << bit)
        };

        // A node is copied for each set of constituents that must still come at or below it.
        let mut copies: IndexSet<(u32, Needs), foldhash::fast::RandomState> =
            [(NOTHING, 0), (ROOT, among(Needs::MAX, &|_| true))].into_iter().collect();
        let (mut nodes, mut backpointers) = (Vec::new(), Vec::new());
        while let Some(&(id, needs)) = copies.get_index(nodes.len()) {
            let node = self.nodes[id as usize];
            let first = backpointers.len() as u32;
            let needs = among(needs, &|constraint| !self.is_named_by(&node, constraint));
            let is_forbidden =
                forbidden.iter().any(|constraint| self.is_named_by(&node, constraint));
            for analysis in self.analyses(id).iter().filter(|_| !is_forbidden) {
                let [left, right] = [analysis.left, analysis.right].map(|child| {
                    let node = &self.nodes[child as usize];
                    (
                        child,
                        if needs == 0 || node.is_leaf() {
                            0
                        } else {
                            among(needs, &|one| one.lies_within(node))
                        },
                    )
                });
                if left.1 | right.1 == needs {
                    let [left, right] = [left, right].map(|copy| copies.insert_full(copy).0 as u32);
                    backpointers.push(Backpointer { left, right, ..*analysis });
                }
            }
            nodes.push(Node { first, last: backpointers.len() as u32, ..node });
        }
        let copied = Self::new(Arc::clone(&self.context), nodes, backpointers);
        Ok(Self { is_weighted: self.is_weighted, ..copied.trimmed() })
    }

    /// Reads a constituent as a label and a span. It is written `NP:2-4` or `NP:the man`, or
    /// without the label and its colon.
    pub fn locate<'t>(
        &self,
        text: &'t str,
    ) -> Result<(Option<&'t str>, Range<usize>), ConstraintError> {
        let labelled =
            text.match_indices(':').map(|(colon, _)| (text[..colon].trim(), &text[colon + 1..]));
        let (label, place) = match labelled.clone().find(|(label, _)| self.knows_label(label)) {
            Some((label, place)) => (Some(label), place),
            None if self.spans_of(text).is_empty() => labelled
                .into_iter()
                .next()
                .map_or((None, text), |(label, place)| (Some(label), place)),
            None => (None, text),
        };
        let numbers =
            place.split_once('-').map(|(start, end)| (start.trim().parse(), end.trim().parse()));
        if let Some((Ok(start), Ok(end))) = numbers {
            return Ok((label, start..end));
        }
        match &self.spans_of(place)[..] {
            [span] => Ok((label, span.clone())),
            [] => Err(ConstraintError(format!(
                "the sentence has no \"{}\"; write a constituent as NP:2-4 or as \"NP:the man\"",
                place.trim()
            ))),
            spans => {
                let spans: Vec<String> =
                    spans.iter().map(|span| format!("{}-{}", span.start, span.end)).collect();
                Err(ConstraintError(format!(
                    "\"{}\" stands at {}; give one of these",
                    place.trim(),
                    spans.join(" and ")
                )))
            }
        }
    }

    /// Where the sentence has these words, in any case and spacing.
    fn spans_of(&self, words: &str) -> Vec<Range<usize>> {
        let wanted: String = words.to_lowercase().split_whitespace().collect();
        let tokens: Vec<String> =
            self.tokens().iter().map(|token| token.text.to_lowercase()).collect();
        let span_from = |start: usize| {
            let mut rest = wanted.as_str();
            for (end, token) in tokens.iter().enumerate().skip(start) {
                rest = rest.strip_prefix(token.as_str())?;
                if rest.is_empty() {
                    return Some(start..end + 1);
                }
            }
            None
        };
        (0..tokens.len()).filter_map(span_from).collect()
    }

    fn knows_label(&self, label: &str) -> bool {
        self.context.grammar.as_ref().is_none_or(|grammar| {
            grammar.category(label).is_some()
                || grammar.categories().any(|one| grammar.label(one) == Some(label))
        })
    }

    fn check(&self, constraint: &Constraint) -> Result<(), ConstraintError> {
        let (Constraint { start, end, .. }, length) = (constraint, self.tokens().len());
        let problem = match &constraint.label {
            Some(label) if !self.knows_label(label) => {
                format!("the grammar has no category {label}")
            }
            _ if start > end || *end > length => {
                format!("{start}-{end} is no span of this sentence, which is 0-{length}")
            }
            _ if start == end && constraint.required => {
                "an empty constituent cannot be required; forbid its alternative instead".to_owned()
            }
            _ => return Ok(()),
        };
        Err(ConstraintError(problem))
    }

    fn is_named_by(&self, node: &Node, constraint: &Constraint) -> bool {
        let Kind::Category(category) = node.kind else { return false };
        (node.start as usize, node.end as usize) == (constraint.start, constraint.end)
            && match constraint.label.as_deref() {
                Some(label) => {
                    self.context.label(category) == Some(label)
                        || self.context.name(category) == label
                }
                None => self.context.label(category).is_some(),
            }
    }

    /// Without the nodes that have no tree, or that the root does not reach.
    pub(super) fn trimmed(&self) -> Self {
        let analyses = (0..self.nodes.len() as u32).flat_map(|parent| {
            self.analyses(parent).iter().flat_map(move |one| {
                [(one.left, (parent, one.right)), (one.right, (parent, one.left))]
            })
        });
        let uses = Lists::new(self.nodes.len(), analyses);
        let mut has_tree: Vec<bool> = self.nodes.iter().map(Node::is_leaf).collect();
        let mut pending: Vec<u32> =
            (0..).zip(&has_tree).filter_map(|(id, &has)| has.then_some(id)).collect();
        while let Some(child) = pending.pop() {
            for &(parent, sibling) in uses.get(child) {
                if has_tree[sibling as usize]
                    && !std::mem::replace(&mut has_tree[parent as usize], true)
                {
                    pending.push(parent);
                }
            }
        }

        let mut kept: IndexSet<u32, foldhash::fast::RandomState> =
            [NOTHING, ROOT].into_iter().collect();
        let (mut nodes, mut backpointers) = (Vec::new(), Vec::new());
        while let Some(&id) = kept.get_index(nodes.len()) {
            let first = backpointers.len() as u32;
            for analysis in self
                .analyses(id)
                .iter()
                .filter(|one| one.children().all(|child| has_tree[child as usize]))
            {
                let [left, right] =
                    [analysis.left, analysis.right].map(|child| kept.insert_full(child).0 as u32);
                backpointers.push(Backpointer { left, right, ..*analysis });
            }
            nodes.push(Node { first, last: backpointers.len() as u32, ..self.nodes[id as usize] });
        }
        Self::new(Arc::clone(&self.context), nodes, backpointers)
    }
}
