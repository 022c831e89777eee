//! Reachability and strongly connected components (Tarjan 1972), with explicit stacks.
//!
//! petgraph's Tarjan recurses, and wants the graph copied into its own types.

/// The components of a graph, each after all that it can reach.
#[derive(Clone, Debug, Default)]
pub(crate) struct Components<Node = u32> {
    order: Vec<Node>,
    /// Where each component ends in `order`, and whether it holds a cycle.
    ends: Vec<(u32, bool)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Component<'c, Node = u32> {
    pub(crate) members: &'c [Node],
    pub(crate) is_cyclic: bool,
}

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

struct Visit<I> {
    node: u32,
    successors: I,
    /// The lowest depth on the path that the node can reach.
    lowest: u32,
}

impl Components {
    /// Of the graph on the nodes `0..size`.
    pub(crate) fn new<I: Iterator<Item = u32>>(size: usize, successors: impl Fn(u32) -> I) -> Self {
        let mut found = Self { order: Vec::with_capacity(size), ends: Vec::with_capacity(size) };
        let mut depths = vec![UNSEEN; size];
        let mut path: Vec<u32> = Vec::new();
        let mut visits: Vec<Visit<I>> = Vec::new();
        for root in 0..size as u32 {
            let mut entering = (depths[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    path.push(node);
                    depths[node as usize] = path.len() as u32;
                    visits.push(Visit { node, successors: successors(node), lowest: FINISHED });
                }
                let Some(Visit { node, successors, lowest }) = visits.last_mut() else { break };
                entering = successors.find(|&next| match depths[next as usize] {
                    UNSEEN => true,
                    depth => {
                        *lowest = depth.min(*lowest);
                        false
                    }
                });
                if entering.is_some() {
                    continue;
                }
                let (depth, lowest) = (depths[*node as usize], *lowest);
                visits.pop();
                crate::watch::step("ordering the nodes", found.order.len(), size);
                if lowest >= depth {
                    for member in path.drain(depth as usize - 1..).rev() {
                        depths[member as usize] = FINISHED;
                        found.order.push(member);
                    }
                    found.ends.push((found.order.len() as u32, lowest == depth));
                } else if let Some(parent) = visits.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
            }
        }
        found
    }

    /// The same components, with each number turned into an id.
    pub(crate) fn with_ids<Node>(self, id: impl Fn(u32) -> Node) -> Components<Node> {
        Components { order: self.order.into_iter().map(id).collect(), ends: self.ends }
    }
}

impl<Node: Copy + Eq + std::hash::Hash> Components<Node> {
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = Component<'_, Node>> + Clone {
        self.ends.iter().enumerate().map(|(index, &(end, is_cyclic))| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
            Component { members: &self.order[start as usize..end as usize], is_cyclic }
        })
    }

    /// One cycle, as its nodes in order, given the successors that the components were made from.
    pub(crate) fn a_cycle<I: Iterator<Item = Node>>(
        &self,
        successors: impl Fn(Node) -> I,
    ) -> Option<Vec<Node>> {
        let members = self.iter().find(|component| component.is_cyclic)?.members;
        let inside: foldhash::HashSet<Node> = members.iter().copied().collect();
        let mut walk: indexmap::IndexSet<Node, foldhash::fast::RandomState> = Default::default();
        let mut node = *members.last()?;
        loop {
            if let (first, false) = walk.insert_full(node) {
                return Some(walk.into_iter().skip(first).collect());
            }
            node = successors(node).find(|next| inside.contains(next))?;
        }
    }
}

/// For each of the nodes `0..size`, whether it is in `pending` or can be reached from there.
pub(crate) fn reachable<I: Iterator<Item = u32>>(
    size: usize,
    mut pending: Vec<u32>,
    successors: impl Fn(u32) -> I,
) -> Vec<bool> {
    let mut is_reached = vec![false; size];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node as usize], true) {
            pending.extend(successors(node));
        }
    }
    is_reached
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_what_they_reach() {
        let edges: [&[u32]; 6] = [&[1], &[2, 4], &[3], &[1], &[4, 5], &[]];
        let successors = |node: u32| edges[node as usize].iter().copied();
        let components = Components::new(6, successors);
        let found: Vec<_> = components.iter().map(|c| (c.members.to_vec(), c.is_cyclic)).collect();
        assert_eq!(
            found,
            [(vec![5], false), (vec![4], true), (vec![3, 2, 1], true), (vec![0], false)]
        );
        assert_eq!(components.a_cycle(successors), Some(vec![4]));
    }
}
