//! Relations between nodes. Each is followed from a whole set of nodes in one pass over the tree.

use super::description::{Description, Packed};
use crate::tree::Tree;

/// For each node of a tree in preorder, whether it belongs to the set.
pub(super) type Set = Vec<bool>;

/// Which child, or which leaf.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Any,
    /// Counted from 1 at the left.
    Nth(u32),
    NthLast(u32),
    Only,
}

impl Place {
    /// Whether this is the place of item `index`, counted from 0, among `count`.
    fn holds(self, index: u32, count: u32) -> bool {
        match self {
            Self::Any => true,
            Self::Nth(number) => index + 1 == number,
            Self::NthLast(number) => count - index == number,
            Self::Only => count == 1,
        }
    }
}

/// One step down or to the right, from a node A to a node B.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    /// B is a child of A.
    Child(Place),
    /// B is A's next sister.
    NextSister,
    /// B begins where A ends.
    Next,
    /// B is a leaf below A.
    Leaf(Place),
    /// B is a sister of A, on either side.
    Sister,
    /// B is A or a child of A.
    SelfOrChild,
    Same,
    /// B is any node of the tree.
    Anywhere,
}

#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub(super) step: Step,
    /// Whether the step leads from the right side of the relation to its left side, as in `A > B`.
    pub(super) is_converse: bool,
    /// Whether the step may be repeated, as in `A << B`.
    pub(super) repeats: bool,
    /// What the nodes between the repeated steps must be, as in `A <+(VP) B`.
    pub(super) through: Option<Description>,
}

/// Where a node stands. As in Tregex, an empty constituent counts as a leaf.
#[derive(Clone, Copy, Default)]
struct Position {
    parent: u32,
    /// How many sisters it has to its left.
    rank: u32,
    children: u32,
    /// The leaves that it covers.
    start: u32,
    end: u32,
}

/// A tree as the relations see it.
pub(super) struct Layout<'t> {
    /// Each node's label, with a parenthesis spelt as treebanks spell it.
    pub(super) labels: Vec<&'t str>,
    packed: Vec<Option<Packed>>,
    positions: Vec<Position>,
}

impl<'t> Layout<'t> {
    pub(super) fn new(tree: &'t Tree) -> Self {
        let mut positions = vec![Position::default(); tree.nodes().len()];
        let (mut labels, mut leaves) = (Vec::with_capacity(positions.len()), 0);
        for node in tree.nodes() {
            labels.push(match node.label() {
                "(" => "-LRB-",
                ")" => "-RRB-",
                label => label,
            });
            let mut children = 0;
            for child in node.children() {
                let position = &mut positions[child.index()];
                (position.parent, position.rank) = (node.index() as u32, children);
                children += 1;
            }
            let position = &mut positions[node.index()];
            (position.children, position.start, position.end) = (children, leaves, leaves + 1);
            leaves += u32::from(children == 0);
        }
        for index in (1..positions.len()).rev() {
            let Position { parent, end, .. } = positions[index];
            positions[parent as usize].end = end.max(positions[parent as usize].end);
        }
        let packed = labels.iter().map(|label| Packed::of(label)).collect();
        Self { labels, packed, positions }
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn fitting(&self, description: &Description) -> Set {
        description.fitting(&self.labels, &self.packed)
    }

    /// The nodes A for which `A relation B` holds with some B in the set.
    pub(super) fn left_sides(&self, relation: &Relation, set: &[bool]) -> Set {
        self.follow(relation, !relation.is_converse, set)
    }

    /// The nodes B for which it holds with some A in the set.
    pub(super) fn right_sides(&self, relation: &Relation, set: &[bool]) -> Set {
        self.follow(relation, relation.is_converse, set)
    }

    /// The nodes that the relation's steps lead to from a set, or backwards to it.
    fn follow(&self, relation: &Relation, is_backward: bool, set: &[bool]) -> Set {
        let through = relation.through.as_ref().map(|description| self.fitting(description));
        let mut reached = vec![false; self.len()];
        // Whether a step may start at a node: it is in the set, or a chain may pass through it.
        let leads_on = |node: usize, reached: &[bool]| {
            set[node]
                || (relation.repeats
                    && reached[node]
                    && through.as_ref().is_none_or(|through| through[node]))
        };
        // A step goes to a later node in preorder, so one pass in its direction follows any chain.
        let in_order =
            (0..self.len()).map(|index| if is_backward { self.len() - 1 - index } else { index });
        match relation.step {
            Step::Child(place) => {
                for child in in_order.filter(|&node| node > 0) {
                    let Position { parent, rank, .. } = self.positions[child];
                    let (from, to) = if is_backward {
                        (child, parent as usize)
                    } else {
                        (parent as usize, child)
                    };
                    reached[to] |= leads_on(from, &reached)
                        && place.holds(rank, self.positions[parent as usize].children);
                }
            }
            Step::NextSister => {
                // For each parent, whether the last of its children that was seen leads on.
                let mut is_open = vec![false; self.len()];
                for node in in_order.filter(|&node| node > 0) {
                    let parent = self.positions[node].parent as usize;
                    reached[node] = is_open[parent];
                    is_open[parent] = leads_on(node, &reached);
                }
            }
            Step::Next => {
                // For each position between leaves, whether a node that leads on has an edge there.
                let mut is_open = vec![false; self.positions[0].end as usize + 1];
                for node in in_order {
                    let Position { start, end, .. } = self.positions[node];
                    let (near, far) = if is_backward { (end, start) } else { (start, end) };
                    reached[node] = is_open[near as usize];
                    is_open[far as usize] |= leads_on(node, &reached);
                }
            }
            Step::Leaf(place) => return self.follow_to_leaves(place, is_backward, set),
            Step::Sister => {
                let mut members = vec![0u32; self.len()];
                let parent = |node: usize| self.positions[node].parent as usize;
                (1..self.len()).for_each(|node| members[parent(node)] += u32::from(set[node]));
                (1..self.len())
                    .for_each(|node| reached[node] = members[parent(node)] > u32::from(set[node]));
            }
            Step::SelfOrChild => {
                let to_child = Relation { step: Step::Child(Place::Any), ..relation.clone() };
                let moved = self.follow(&to_child, is_backward, set);
                return moved.iter().zip(set).map(|(moved, stayed)| moved | stayed).collect();
            }
            Step::Same => reached.copy_from_slice(set),
            Step::Anywhere => reached.fill(set.contains(&true)),
        }
        reached
    }

    fn follow_to_leaves(&self, place: Place, is_backward: bool, set: &[bool]) -> Set {
        let is_leaf = |node: usize| self.positions[node].children == 0;
        if place == Place::Any {
            let below = Relation {
                step: Step::Child(place),
                is_converse: false,
                repeats: true,
                through: None,
            };
            let leaves_of = |set: &[bool]| {
                (0..self.len()).map(|node| set[node] && is_leaf(node)).collect::<Set>()
            };
            return match is_backward {
                true => self.follow(&below, true, &leaves_of(set)),
                false => leaves_of(&self.follow(&below, false, set)),
            };
        }
        let leaves: Vec<usize> = (0..self.len()).filter(|&node| is_leaf(node)).collect();
        let mut reached = vec![false; self.len()];
        for node in (0..self.len()).filter(|&node| !is_leaf(node)) {
            let own =
                &leaves[self.positions[node].start as usize..self.positions[node].end as usize];
            let leaf = match place {
                Place::Nth(number) => own.get(number as usize - 1),
                Place::NthLast(number) => own.iter().nth_back(number as usize - 1),
                Place::Any | Place::Only => None,
            };
            if let Some(&leaf) = leaf {
                let (from, to) = if is_backward { (leaf, node) } else { (node, leaf) };
                reached[to] |= set[from];
            }
        }
        reached
    }
}
