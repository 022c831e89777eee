//! The forest of one given tree: the derivations that would be shown as it.
//!
//! Mostly there is one. Under an induced grammar there are several, since a label stands for many
//! categories. The search goes from the root down, and a *goal* is an item that must yield some
//! adjacent children of one of the tree's constituents.

use std::ops::Range;

use foldhash::HashMap;

use super::Parser;
use super::compile::{Item, ItemKind, NO_ITEM, Production};
use super::nodes::Nodes;
use crate::forest::{BYTES_PER_NODE, Backpointer, Context, Forest, NOTHING, NodeId, ROOT};
use crate::lists::Lists;
use crate::tokenize::Sentence;
use crate::watch;

/// A constituent or a word of the given tree.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    /// `None` for a word.
    pub(crate) label: Option<String>,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// Its children lie side by side in the list of all, where the root is first.
    pub(crate) children: Range<usize>,
}

/// A parser's productions by parent, for matching trees.
pub(crate) struct TreeMatcher<'p> {
    parser: &'p Parser,
    productions: Lists<Production>,
    /// For each item, what trees call it, unless it is a word or they leave it out.
    labels: Vec<Option<&'p str>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Goal {
    item: Item,
    children: Range<usize>,
    start: u32,
    end: u32,
}

impl<'p> TreeMatcher<'p> {
    pub(crate) fn new(parser: &'p Parser) -> Self {
        let compiled = &parser.compiled;
        let productions = compiled.items().flat_map(|item| {
            let units = compiled.units_by_parent.get(item).iter().map(|step| &step.production);
            let empties = compiled.empties_by_parent.get(item).iter();
            (compiled.binary_by_left.get(item).iter())
                .chain(units.filter(|one| one.left == NO_ITEM))
                .chain(empties.filter(|one| one.right == NO_ITEM))
        });
        let label = |kind: &ItemKind| match *kind {
            ItemKind::Category(category) => compiled.grammar.label(category),
            _ => None,
        };
        Self {
            parser,
            productions: Lists::new(
                compiled.kinds.len(),
                productions.map(|&one| (one.parent, one)),
            ),
            labels: compiled.kinds.iter().map(label).collect(),
        }
    }

    /// The forest is empty where the grammar does not allow the tree.
    pub(crate) fn forest(&self, sentence: &Sentence, tree: &[Given]) -> Forest {
        let compiled = &self.parser.compiled;
        let nodes = Nodes::new(compiled, sentence);
        let mut search = Search {
            matcher: self,
            sentence,
            tree,
            nodes,
            ids: HashMap::default(),
            agenda: Vec::new(),
        };
        let starts =
            compiled.grammar.starts().iter().filter_map(|start| search.goal(start.0, 0..1));
        let tops: Vec<Goal> = starts.collect();
        let tops: Vec<_> =
            tops.into_iter().map(|top| Backpointer::from_root(search.node(top))).collect();
        search.nodes.forest.set_analyses(ROOT, &tops);
        let mut bytes = 0;
        while let Some((id, goal)) = search.agenda.pop() {
            let analyses = search.analyses(&goal);
            search.nodes.forest.set_analyses(id, &analyses);
            bytes += BYTES_PER_NODE + size_of_val(&analyses[..]);
            watch::checkpoint();
            watch::require_room("the tree's derivations", bytes);
        }
        let context = Context::new(&compiled.grammar, &compiled.log_weights, sentence);
        search.nodes.forest.finish(context).trimmed()
    }
}

struct Search<'s> {
    matcher: &'s TreeMatcher<'s>,
    sentence: &'s Sentence,
    tree: &'s [Given],
    nodes: Nodes<'s>,
    ids: HashMap<(Item, Range<usize>), NodeId>,
    agenda: Vec<(NodeId, Goal)>,
}

impl Search<'_> {
    fn is_word(&self, item: Item) -> bool {
        matches!(self.matcher.parser.compiled.kinds[item as usize], ItemKind::Word(_))
    }

    /// Whether an item is one child by itself, and not a part of a constituent that trees leave out.
    fn is_shown(&self, item: Item) -> bool {
        self.matcher.labels[item as usize].is_some() || self.is_word(item)
    }

    /// The goal that an item stands in the place of some children, unless it plainly cannot.
    fn goal(&self, item: Item, children: Range<usize>) -> Option<Goal> {
        let (first, last) = (&self.tree[children.start], &self.tree[children.end - 1]);
        let fits = match self.matcher.labels[item as usize] {
            Some(label) => children.len() == 1 && first.label.as_deref() == Some(label),
            None if self.is_word(item) => {
                let compiled = &self.matcher.parser.compiled;
                let mut matches =
                    self.sentence.matches[self.sentence.matches_from(first.start)].iter();
                (children.len(), &first.label) == (1, &None)
                    && matches.any(|one| {
                        one.end == first.end && compiled.word_item(one.word) == Some(item)
                    })
            }
            None => true,
        };
        fits.then_some(Goal { item, children, start: first.start, end: last.end })
    }

    fn node(&mut self, goal: Goal) -> NodeId {
        let is_word = self.is_word(goal.item);
        *self.ids.entry((goal.item, goal.children.clone())).or_insert_with(|| {
            let id = self.nodes.create(goal.item, goal.start, goal.end);
            self.agenda.extend((!is_word).then_some((id, goal)));
            id
        })
    }

    fn analyses(&mut self, &Goal { item, ref children, start, end }: &Goal) -> Vec<Backpointer> {
        let below =
            if self.is_shown(item) { &self.tree[children.start].children } else { children };
        let (first, last, mut analyses) = (below.start, below.end, Vec::new());
        if below.len() == 1 && self.tree[first].label.is_none() {
            self.nodes.add_lexical(item, start, end, &mut analyses);
        }
        for &Production { left, right, rule, .. } in self.matcher.productions.get(item) {
            if right == NO_ITEM || first == last {
                let is_empty = right == NO_ITEM && first == last;
                analyses.extend(is_empty.then_some(Backpointer {
                    rule,
                    split: start,
                    left: NOTHING,
                    right: NOTHING,
                }));
            } else if left == NO_ITEM {
                let right = self.goal(right, first..last).map(|goal| self.node(goal));
                analyses.extend(right.map(|right| Backpointer {
                    rule,
                    split: start,
                    left: NOTHING,
                    right,
                }));
            } else {
                let lowest =
                    if self.is_shown(right) { (last - 1).max(first + 1) } else { first + 1 };
                let highest =
                    if self.is_shown(left) { (first + 1).min(last - 1) } else { last - 1 };
                for middle in lowest..=highest {
                    if let Some(left) = self.goal(left, first..middle)
                        && let Some(right) = self.goal(right, middle..last)
                    {
                        let (split, left, right) = (right.start, self.node(left), self.node(right));
                        analyses.push(Backpointer { rule, split, left, right });
                    }
                }
            }
        }
        analyses
    }
}
