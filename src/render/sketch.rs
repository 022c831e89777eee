//! A tree as every format draws it: with ε, triangles and differences worked out.

use std::ops::Range;

use foldhash::HashMap;

use super::Style;
use super::glyphs::is_unspaced;
use crate::Tree;
use crate::escape::visible;
use crate::tree::TreeNode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Constituent,
    Word,
    /// A word whose category was guessed.
    Guessed,
    /// The ε under a constituent without children.
    Empty,
    /// The words under a triangle.
    Covered,
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// Safe to show.
    pub(super) text: String,
    pub(super) role: Role,
    pub(super) depth: usize,
    pub(super) span: Range<usize>,
    pub(super) children: Vec<usize>,
    /// Whether another reading lacks this constituent, or one that this triangle hides.
    pub(super) differs: bool,
}

impl Item {
    pub(super) fn is_leaf(&self) -> bool {
        self.role != Role::Constituent
    }
}

/// Items in preorder. Every constituent has a child.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub(super) items: Vec<Item>,
}

/// What follows a guessed word.
pub(super) const GUESS_MARK: &str = "?";

impl Sketch {
    pub(super) fn new(tree: &Tree, style: &Style) -> Self {
        Self::marking(tree, style, |_| false)
    }

    /// Readings of one sentence, with the constituents marked that not all of them have.
    pub(super) fn compared(trees: &[Tree], style: &Style) -> Vec<Self> {
        let identities: Vec<_> = trees.iter().map(identities).collect();
        let mut holders: HashMap<&Identity<'_>, usize> = HashMap::default();
        for identity in identities.iter().flatten().flatten() {
            *holders.entry(identity).or_default() += 1;
        }
        let sketch = |(tree, own): (&Tree, &Vec<Option<Identity<'_>>>)| {
            Self::marking(tree, style, |node| {
                own[node.index()].as_ref().is_some_and(|identity| holders[identity] < trees.len())
            })
        };
        trees.iter().zip(&identities).map(sketch).collect()
    }

    fn marking(tree: &Tree, style: &Style, differs: impl Fn(TreeNode<'_>) -> bool) -> Self {
        let mut sketch = Self { items: Vec::with_capacity(tree.nodes().len()) };
        let mut pending = vec![(tree.root(), None)];
        while let Some((node, parent)) = pending.pop() {
            let role = match (node.is_word(), node.is_guessed()) {
                (false, _) => Role::Constituent,
                (true, false) => Role::Word,
                (true, true) => Role::Guessed,
            };
            let index = sketch.add(parent, node.label(), role, node.span(), differs(node));
            if node.is_word() {
                continue;
            }
            let is_triangle = parent.is_some()
                && !node.span().is_empty()
                && style.triangles.iter().any(|label| label == node.label());
            if is_triangle {
                let hidden = descendants(node);
                let hides_difference = hidden.iter().any(|&inner| differs(inner));
                let words = join_words(hidden.into_iter().filter(|inner| inner.is_word()));
                sketch.add(Some(index), &words, Role::Covered, node.span(), hides_difference);
            } else if node.children().next().is_none() {
                sketch.add(Some(index), "ε", Role::Empty, node.span(), false);
            } else {
                let first = pending.len();
                pending.extend(node.children().map(|child| (child, Some(index))));
                pending[first..].reverse();
            }
        }
        sketch
    }

    fn add(
        &mut self,
        parent: Option<usize>,
        text: &str,
        role: Role,
        span: Range<usize>,
        differs: bool,
    ) -> usize {
        let index = self.items.len();
        let depth = parent.map_or(0, |parent| {
            self.items[parent].children.push(index);
            self.items[parent].depth + 1
        });
        let text = visible(text).into_owned();
        self.items.push(Item { text, role, depth, span, children: Vec::new(), differs });
        index
    }

    /// The depth of the deepest leaf.
    pub(super) fn depth(&self) -> usize {
        self.items.iter().map(|item| item.depth).max().unwrap_or(0)
    }

    /// The leaf that is an item's only child.
    pub(super) fn only_leaf(&self, item: &Item) -> Option<&Item> {
        match item.children[..] {
            [child] => Some(&self.items[child]).filter(|child| child.is_leaf()),
            _ => None,
        }
    }
}

/// A label, a span, and how many such came before in the tree, since a cycle repeats them.
type Identity<'t> = (&'t str, Range<usize>, usize);

/// For each node, its identity if it is a constituent.
fn identities(tree: &Tree) -> Vec<Option<Identity<'_>>> {
    let mut seen: HashMap<(&str, Range<usize>), usize> = HashMap::default();
    tree.nodes()
        .map(|node| {
            (!node.is_word()).then(|| {
                let repeats = seen.entry((node.label(), node.span())).or_default();
                *repeats += 1;
                (node.label(), node.span(), *repeats)
            })
        })
        .collect()
}

/// The nodes below one, in preorder.
fn descendants(node: TreeNode<'_>) -> Vec<TreeNode<'_>> {
    let mut found: Vec<_> = node.children().collect();
    let mut next = 0;
    while let Some(&inner) = found.get(next) {
        found.extend(inner.children());
        next += 1;
    }
    found.sort_unstable_by_key(|inner| inner.index());
    found
}

pub(super) fn join_words<'t>(words: impl Iterator<Item = TreeNode<'t>>) -> String {
    let mut text = String::new();
    for word in words {
        let runs_on = text.ends_with(is_unspaced) && word.label().starts_with(is_unspaced);
        if !text.is_empty() && !runs_on {
            text.push(' ');
        }
        text.push_str(word.label());
        if word.is_guessed() {
            text.push_str(GUESS_MARK);
        }
    }
    text
}
