//! A tree as every format draws it: with ε, triangles, arrows and differences worked out.

use std::ops::{Range, RangeInclusive};

use foldhash::{HashMap, HashSet};

use super::glyphs::is_unspaced;
use super::matrix::{Matrix, shown_features};
use super::notation::{Marked, Notation};
use super::{Group, Style};
use crate::Tree;
use crate::escape::{Script, visible};
use crate::sorting::Order;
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
    pub(super) subscript: String,
    pub(super) superscript: String,
    pub(super) matrix: Matrix,
    /// The label with its features on one line, where the grammar has features.
    short_form: Option<String>,
    pub(super) role: Role,
    pub(super) depth: usize,
    pub(super) span: Range<usize>,
    pub(super) children: Vec<usize>,
    /// Whether another reading lacks this constituent, or one that this triangle hides.
    pub(super) differs: bool,
    /// Whether the caller asked for a box around it, or around something that this triangle hides.
    pub(super) is_highlighted: bool,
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
    /// Each movement, from item to item.
    pub(super) arrows: Vec<(usize, usize)>,
    /// The tree's formula in NLTK's syntax, or nothing. Safe to show.
    pub(super) meaning: String,
    /// Whether each word stands right under its category, as syntacticians draw it.
    pub(super) is_ragged: bool,
}

/// What follows a guessed word.
pub(super) const GUESS_MARK: &str = "?";

impl Sketch {
    pub(super) fn new(tree: &Tree, style: &Style) -> Self {
        Self::marking(tree, style, &[], |_| false)
    }

    /// Readings of one sentence, with the constituents marked that not all of them have.
    pub(super) fn compared(group: &Group<'_>, style: &Style) -> Vec<Self> {
        let trees = group.trees;
        let identities: Vec<_> = trees.iter().map(identities).collect();
        let mut holders: HashMap<&Identity<'_>, usize> = HashMap::default();
        for identity in identities.iter().flatten().flatten() {
            *holders.entry(identity).or_default() += 1;
        }
        let sketch = |(tree, own): (&Tree, &Vec<Option<Identity<'_>>>)| {
            Self::marking(tree, style, group.highlighted, |node| {
                own[node.index()].as_ref().is_some_and(|identity| holders[identity] < trees.len())
            })
        };
        trees.iter().zip(&identities).map(sketch).collect()
    }

    fn marking(
        tree: &Tree,
        style: &Style,
        highlighted: &[usize],
        differs: impl Fn(TreeNode<'_>) -> bool,
    ) -> Self {
        let Notation { nodes: marks, arrows } = match style.notation {
            true => Notation::read(tree),
            false => Notation::none(tree),
        };
        let highlighted: HashSet<&usize> = highlighted.iter().chain(&style.highlighted).collect();
        let is_highlighted = |node: TreeNode<'_>| highlighted.contains(&node.index());
        let meaning =
            tree.meaning().map_or_else(String::new, |one| visible(&one.text).into_owned());
        let mut sketch = Self {
            items: Vec::with_capacity(marks.len()),
            arrows,
            meaning,
            is_ragged: style.notation,
        };
        let mut item_of = vec![0; marks.len()];
        let mut pending = vec![(tree.root(), None)];
        while let Some((node, parent)) = pending.pop() {
            let role = match (node.is_word(), node.is_guessed()) {
                (false, _) => Role::Constituent,
                (true, false) => Role::Word,
                (true, true) => Role::Guessed,
            };
            let index = sketch.items.len();
            let item = sketch.add(parent, &marks[node.index()], role, node.span());
            (item.differs, item.is_highlighted) = (differs(node), is_highlighted(node));
            if let Some((matrix, short_form)) =
                node.features().map(|all| shown_features(all, style))
            {
                (item.matrix, item.short_form) = (matrix, Some(short_form));
            }
            item_of[node.index()] = index;
            if node.is_word() {
                continue;
            }
            let marked = &marks[node.index()];
            let is_named = style.triangles.iter().any(|label| label == marked.text);
            let is_triangle = marked.is_triangle
                || (parent.is_some() && is_named)
                || (style.notation && is_flat_phrase(node, &marks));
            if is_triangle && !node.span().is_empty() {
                let hidden = descendants(node);
                hidden.iter().for_each(|inner| item_of[inner.index()] = index + 1);
                let words = hidden.iter().filter(|inner| inner.is_word()).map(|word| {
                    let Marked { text, subscript, superscript, .. } = marks[word.index()];
                    (with_scripts(text, subscript, superscript), word.is_guessed())
                });
                let words = join(words);
                let item =
                    sketch.add(Some(index), &Marked::plain(&words), Role::Covered, node.span());
                item.differs = hidden.iter().any(|&inner| differs(inner));
                item.is_highlighted = hidden.iter().any(|&inner| is_highlighted(inner));
            } else if node.children().next().is_none() {
                sketch.add(Some(index), &Marked::plain("ε"), Role::Empty, node.span());
            } else {
                let first = pending.len();
                pending.extend(node.children().map(|child| (child, Some(index))));
                pending[first..].reverse();
            }
        }
        for (from, to) in &mut sketch.arrows {
            (*from, *to) = (item_of[*from], item_of[*to]);
        }
        sketch
    }

    fn add(
        &mut self,
        parent: Option<usize>,
        marked: &Marked<'_>,
        role: Role,
        span: Range<usize>,
    ) -> &mut Item {
        let index = self.items.len();
        let depth = parent.map_or(0, |parent| {
            self.items[parent].children.push(index);
            self.items[parent].depth + 1
        });
        let [text, subscript, superscript] = [marked.text, marked.subscript, marked.superscript]
            .map(|text| visible(text).into_owned());
        self.items.push_mut(Item {
            text,
            subscript,
            superscript,
            matrix: Matrix::default(),
            short_form: None,
            role,
            depth,
            span,
            children: Vec::new(),
            differs: false,
            is_highlighted: false,
        })
    }

    /// The same with all of each item's text in one string, for a format with one size of type.
    pub(super) fn in_plain_text(mut self) -> Self {
        for item in &mut self.items {
            let text = item.short_form.as_ref().unwrap_or(&item.text);
            item.text = with_scripts(text, &item.subscript, &item.superscript);
            item.matrix = Matrix::default();
            item.subscript.clear();
            item.superscript.clear();
        }
        self
    }

    /// The depth of the deepest leaf.
    pub(super) fn depth(&self) -> usize {
        self.items.iter().map(|item| item.depth).max().unwrap_or(0)
    }

    /// An item's first leaf, which may be the item itself.
    pub(super) fn first_leaf(&self, item: usize) -> usize {
        (item..self.items.len()).find(|&at| self.items[at].is_leaf()).unwrap_or(item)
    }

    /// The depth of the deepest leaf among some items and all that is below them.
    pub(super) fn depth_under(&self, items: RangeInclusive<usize>) -> usize {
        let last = &self.items[*items.end()];
        let below_last =
            self.items[items.end() + 1..].iter().take_while(|one| one.depth > last.depth);
        self.items[items].iter().chain(below_last).map(|item| item.depth).max().unwrap_or(0)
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
    found.order_by_key(|inner| inner.index());
    found
}

/// Whether a phrase stands directly over several words, as in `[NP the dog]`, which by custom is
/// a triangle. The `[S a b]` of a formal language is not.
fn is_flat_phrase(node: TreeNode<'_>, marks: &[Marked<'_>]) -> bool {
    let is_long = |word: TreeNode<'_>| marks[word.index()].text.chars().nth(1).is_some();
    node.children().nth(1).is_some()
        && node.children().all(|child| child.is_word() && !marks[child.index()].is_trace)
        && node.children().any(is_long)
}

fn with_scripts(text: &str, subscript: &str, superscript: &str) -> String {
    [text, &Script::Sub.applied_to(subscript), &Script::Super.applied_to(superscript)].concat()
}

pub(super) fn join_words<'t>(words: impl Iterator<Item = TreeNode<'t>>) -> String {
    join(words.map(|word| (word.label().to_owned(), word.is_guessed())))
}

/// Words, each with whether it is guessed, as their script writes them in a row.
pub(super) fn join(words: impl Iterator<Item = (String, bool)>) -> String {
    let mut text = String::new();
    for (word, is_guessed) in words {
        let runs_on = text.ends_with(is_unspaced) && word.starts_with(is_unspaced);
        if !text.is_empty() && !runs_on {
            text.push(' ');
        }
        text.push_str(&word);
        if is_guessed {
            text.push_str(GUESS_MARK);
        }
    }
    text
}
