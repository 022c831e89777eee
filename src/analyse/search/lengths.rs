//! How short and how long the strings of each node are. Sums stop at `u64::MAX`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::skeleton::{Item, Skeleton};
use crate::components::Components;
use crate::lists::Lists;

/// The lengths of a grammar's sentences.
#[derive(Clone, Copy, Debug)]
pub(in crate::analyse) struct Lengths {
    pub(in crate::analyse) shortest: u64,
    /// None where there is no end to them.
    pub(in crate::analyse) longest: Option<u64>,
}

pub(super) fn of_item(item: Item, lengths: &[Option<u64>]) -> Option<u64> {
    item.node().map_or(Some(1), |node| lengths[node as usize])
}

/// Dijkstra's algorithm, where `offers` gives the new candidates once a node is settled.
fn settle(
    size: usize,
    seeds: impl Iterator<Item = (u64, u32)>,
    offers: impl Fn(u32, &[Option<u64>], &mut dyn FnMut(u64, u32)),
) -> Vec<Option<u64>> {
    let mut settled = vec![None; size];
    let mut queue: BinaryHeap<Reverse<(u64, u32)>> = seeds.map(Reverse).collect();
    while let Some(Reverse((length, node))) = queue.pop() {
        if settled[node as usize].is_none() {
            settled[node as usize] = Some(length);
            offers(node, &settled, &mut |length, node| queue.push(Reverse((length, node))));
        }
    }
    settled
}

/// For each node, the length of its shortest string, if it has any (Knuth 1977).
pub(super) fn shortest(skeleton: &Skeleton) -> Vec<Option<u64>> {
    let uses = skeleton.branches().flat_map(|branch @ (_, first, rest)| {
        first.node().into_iter().chain([rest]).map(move |part| (part, branch))
    });
    let uses = Lists::new(skeleton.nodes.len(), uses);
    let ends = skeleton.nodes.iter().zip(0..).filter(|(node, _)| node.endings > 0);
    settle(skeleton.nodes.len(), ends.map(|(_, id)| (0, id)), |part, known, offer| {
        for &(node, first, rest) in uses.get(part) {
            if let (Some(first), Some(rest)) = (of_item(first, known), known[rest as usize]) {
                offer(first.saturating_add(rest), node);
            }
        }
    })
}

/// For each node in a sentence, the fewest tokens that such a sentence has outside it.
pub(super) fn margins(skeleton: &Skeleton, shortest: &[Option<u64>]) -> Vec<Option<u64>> {
    settle(skeleton.nodes.len(), [(0, skeleton.root)].into_iter(), |node, known, offer| {
        let beside = |sibling: Item| {
            let parts = [known[node as usize], of_item(sibling, shortest)];
            parts.into_iter().flatten().fold(0, u64::saturating_add)
        };
        for &(first, rest) in &skeleton.nodes[node as usize].branches {
            offer(beside(first), rest);
            if let Item::Node(first) = first {
                offer(beside(Item::Node(rest)), first);
            }
        }
    })
}

/// For each node, the length of its longest string; none where it has no longest.
pub(super) fn longest(skeleton: &Skeleton) -> Vec<Option<u64>> {
    let branches = |node: u32| skeleton.nodes[node as usize].branches.iter().copied();
    let components = Components::new(skeleton.nodes.len(), |node| {
        branches(node).flat_map(|(first, rest)| first.node().into_iter().chain([rest]))
    });
    let mut longest = vec![Some(0); skeleton.nodes.len()];
    let mut is_done = vec![false; skeleton.nodes.len()];
    for component in components.iter() {
        // Members count as empty here. If a way round the component adds a token, it never ends.
        let (mut length, mut grows, mut doubles) = (0, false, false);
        for (first, rest) in component.members.iter().flat_map(|&member| branches(member)) {
            let parts = first.node().into_iter().chain([rest]);
            let inside = parts.filter(|&part| !is_done[part as usize]).count();
            match (of_item(first, &longest), longest[rest as usize]) {
                (Some(first), Some(rest)) if inside == 0 => {
                    length = length.max(first.saturating_add(rest))
                }
                (Some(0), Some(0)) => doubles |= inside == 2,
                _ => grows = true,
            }
        }
        for &member in component.members {
            longest[member as usize] = (!(grows || doubles && length > 0)).then_some(length);
            is_done[member as usize] = true;
        }
    }
    longest
}

/// The value for a length, among values by rising length.
pub(super) fn of_length<T: Copy>(values: &[(u64, T)], length: u64) -> Option<T> {
    values.binary_search_by_key(&length, |&(length, _)| length).ok().map(|index| values[index].1)
}

/// The pairs of a left and a right value whose lengths add up to `length`, each after the length of
/// its left one. The cost follows the shorter list.
pub(in crate::analyse) fn splits<'a, T: Copy>(
    lefts: &'a [(u64, T)],
    rights: &'a [(u64, T)],
    length: u64,
) -> impl Iterator<Item = (u64, T, T)> + 'a {
    let is_swapped = rights.len() < lefts.len();
    let (few, many) = if is_swapped { (rights, lefts) } else { (lefts, rights) };
    few.iter().filter_map(move |&(taken, one)| {
        let rest = length.checked_sub(taken)?;
        let other = of_length(many, rest)?;
        Some(if is_swapped { (rest, other, one) } else { (taken, one, other) })
    })
}
