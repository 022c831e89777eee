//! A grammar's useful rules in two parts each, with as many trees for each sentence as it had.

use crate::grammar::{Grammar, Symbol};
use crate::sorting::Order;
use crate::transform::{OrderedSet, rules_by_category, useful_rules};

/// The first part of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Item {
    /// A token or, once there is an alphabet, a letter.
    Letter(u32),
    Node(u32),
}

impl Item {
    pub(super) fn node(self) -> Option<u32> {
        match self {
            Self::Node(node) => Some(node),
            Self::Letter(_) => None,
        }
    }
}

/// A category, or what remains of its rules after some symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    /// How many rules end here, counted up to 2.
    pub(super) endings: u8,
    /// A next symbol, and the node for what remains after it.
    pub(super) branches: Vec<(Item, u32)>,
}

/// The categories under their own indexes, then the root above the start symbols, then the rests.
#[derive(Debug)]
pub(super) struct Skeleton {
    pub(super) nodes: Vec<Node>,
    pub(super) root: u32,
}

impl Skeleton {
    /// Of a grammar without patterns, whose tokens are all in `tokens`.
    pub(super) fn new(grammar: &Grammar, tokens: &OrderedSet<&str>) -> Self {
        let root = grammar.categories().len();
        let rules = rules_by_category(grammar);
        // A category that is only a word's name would hide that the word is like others.
        let seen_through = |symbol: Symbol| match symbol.as_category().map(|c| rules.get(c.0)) {
            Some([only]) if matches!(only.rhs(), [Symbol::Word(_)]) => only.rhs()[0],
            _ => symbol,
        };
        let items = |symbols: &[Symbol]| {
            let mut items = Vec::with_capacity(symbols.len());
            for &symbol in symbols {
                match seen_through(symbol) {
                    Symbol::Category(category) => items.push(Item::Node(category.0)),
                    word => items.extend(grammar.name(word).split_whitespace().map(|token| {
                        Item::Letter(tokens.get_index_of(token).expect("a known token") as u32)
                    })),
                }
            }
            items
        };
        let mut right_sides: Vec<Vec<Vec<Item>>> = vec![Vec::new(); root + 1];
        for rule in useful_rules(grammar) {
            right_sides[rule.lhs().index()].push(items(rule.rhs()));
        }
        for &start in grammar.starts() {
            if !right_sides[start.index()].is_empty() {
                right_sides[root].push(items(&[start.into()]));
            }
        }
        let mut is_used = vec![false; root + 1];
        is_used[root] = true;
        for node in right_sides.iter().flatten().flatten().filter_map(|item| item.node()) {
            is_used[node as usize] = true;
        }
        let mut rests = OrderedSet::default();
        let mut nodes: Vec<Node> = std::iter::zip(right_sides, is_used)
            .map(|(own, is_used)| {
                trie(if is_used { own } else { Vec::new() }, &mut rests, root + 1)
            })
            .collect();
        nodes.extend(rests);
        Self { nodes, root: root as u32 }
    }

    /// Every branch, after the node that has it.
    pub(super) fn branches(&self) -> impl Iterator<Item = (u32, Item, u32)> + Clone {
        self.nodes.iter().zip(0..).flat_map(|(node, id)| {
            node.branches.iter().map(move |&(first, rest)| (id, first, rest))
        })
    }
}

/// The top of a trie of right sides. Its other nodes go into `rests`, equal ones once, where their
/// ids count from `first_id` (Daciuk et al. 2000).
fn trie(mut right_sides: Vec<Vec<Item>>, rests: &mut OrderedSet<Node>, first_id: usize) -> Node {
    right_sides.order();
    let mut path = vec![Node::default()];
    let mut close = |path: &mut Vec<Node>, spelled: &[Item], depth: usize| {
        for at in (depth..spelled.len()).rev() {
            let rest = rests.insert_full(path.pop().expect("a node for each symbol")).0;
            path[at].branches.push((spelled[at], (first_id + rest) as u32));
        }
    };
    let mut previous: &[Item] = &[];
    for rhs in &right_sides {
        close(
            &mut path,
            previous,
            std::iter::zip(previous, rhs).take_while(|(a, b)| a == b).count(),
        );
        path.resize(rhs.len() + 1, Node::default());
        path[rhs.len()].endings = 2.min(path[rhs.len()].endings + 1);
        previous = rhs;
    }
    close(&mut path, previous, 0);
    path.swap_remove(0)
}
