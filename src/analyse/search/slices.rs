//! A language cut into slices, one for each length.

use std::cmp::Reverse;

use super::Exhausted;
use super::diagram::{Diagrams, Product, Set};
use super::lengths::{self, Lengths, of_length, splits};
use super::skeleton::{Item, Skeleton};
use crate::components::Components;
use crate::sorting::Order;

/// Nodes that derive each other with nothing beside them, and so have the same strings.
#[derive(Debug)]
struct Group {
    members: Vec<u32>,
    /// Whether they do so in a cycle, which gives each string trees without end.
    is_cyclic: bool,
    /// The fewest tokens that a sentence has outside them.
    margin: u64,
    lengths: Lengths,
}

/// Round n finds each node's strings of n tokens less its margin, and so the sentences of n.
#[derive(Debug)]
pub(in crate::analyse) struct Slices {
    skeleton: Skeleton,
    /// Each after those whose strings it needs in the same round.
    groups: Vec<Group>,
    /// For each node, its sets so far, by rising length.
    sets: Vec<Vec<(u64, Set)>>,
    next_round: u64,
    /// None for the empty language.
    pub(in crate::analyse) lengths: Option<Lengths>,
}

impl Slices {
    pub(super) fn new(skeleton: Skeleton) -> Self {
        let shortest = lengths::shortest(&skeleton);
        let (margins, longest) =
            (lengths::margins(&skeleton, &shortest), lengths::longest(&skeleton));
        let lengths_of = |node: u32| {
            Some(Lengths { shortest: shortest[node as usize]?, longest: longest[node as usize] })
        };
        let vanishes = |item: Item| lengths::of_item(item, &shortest) == Some(0);
        let components = Components::new(skeleton.nodes.len(), |node| {
            skeleton.nodes[node as usize].branches.iter().flat_map(|&(first, rest)| {
                let first_alone = first.node().filter(|_| vanishes(Item::Node(rest)));
                first_alone.into_iter().chain(vanishes(first).then_some(rest))
            })
        });
        let groups = components.iter().filter_map(|component| {
            Some(Group {
                margin: margins[component.members[0] as usize]?,
                lengths: lengths_of(component.members[0])?,
                members: component.members.to_vec(),
                is_cyclic: component.is_cyclic,
            })
        });
        let mut groups: Vec<Group> = groups.collect();
        groups.order_by_key(|group| Reverse(group.margin));
        let lengths = lengths_of(skeleton.root);
        let next_round = lengths.map_or(0, |lengths| lengths.shortest);
        Self { sets: vec![Vec::new(); skeleton.nodes.len()], skeleton, groups, next_round, lengths }
    }

    /// The least length from `length` up that the shortest and longest sentences leave open.
    pub(in crate::analyse) fn next_length(&self, length: u64) -> Option<u64> {
        let Lengths { shortest, longest } = self.lengths?;
        longest.is_none_or(|longest| length <= longest).then_some(length.max(shortest))
    }

    /// The sentences of a length, if there are any.
    pub(in crate::analyse) fn sentences(
        &mut self,
        length: u64,
        diagrams: &mut Diagrams,
    ) -> Result<Option<Set>, Exhausted> {
        if self.next_length(length) != Some(length) {
            return Ok(None);
        }
        // Even one sentence takes a step for each token. This also keeps sums from saturating.
        if length > diagrams.budget.0.min(u32::MAX.into()) {
            return Err(Exhausted);
        }
        while self.next_round <= length {
            self.round(diagrams)?;
        }
        Ok(of_length(&self.sets[self.skeleton.root as usize], length))
    }

    fn round(&mut self, diagrams: &mut Diagrams) -> Result<(), Exhausted> {
        diagrams.budget.spend(self.groups.len())?;
        for Group { members, is_cyclic, margin, lengths } in &self.groups {
            let Some(length) = self.next_round.checked_sub(*margin) else { continue };
            if length < lengths.shortest || lengths.longest.is_some_and(|longest| length > longest)
            {
                continue;
            }
            let mut products = Vec::new();
            for &member in members {
                self.add_products(member, length, diagrams, &mut products)?;
            }
            if *is_cyclic {
                products.extend_from_within(..);
            }
            if let Some(set) = diagrams.sum(products)? {
                members.iter().for_each(|&member| self.sets[member as usize].push((length, set)));
            }
        }
        self.next_round += 1;
        Ok(())
    }

    /// Each way in which a node's rules give strings of a length from the sets found so far.
    fn add_products(
        &self,
        node: u32,
        length: u64,
        diagrams: &mut Diagrams,
        products: &mut Vec<Product>,
    ) -> Result<(), Exhausted> {
        let node = &self.skeleton.nodes[node as usize];
        if length == 0 {
            products.extend((0..node.endings).map(|_| (Set::ONCE, Set::ONCE)));
        }
        for &(first, rest) in &node.branches {
            let rests = &self.sets[rest as usize];
            let firsts = match first {
                Item::Letter(letter) => &[(1, diagrams.letter(letter))][..],
                Item::Node(first) => &self.sets[first as usize],
            };
            diagrams.budget.spend(1 + firsts.len().min(rests.len()))?;
            products.extend(splits(firsts, rests, length).map(|(_, first, rest)| (first, rest)));
        }
        Ok(())
    }
}
