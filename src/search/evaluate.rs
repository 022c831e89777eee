//! Matching a pattern against all the nodes of one tree at once.

use super::description::basic_category;
use super::relation::{Layout, Set};
use super::syntax::{Condition, Node, Test, Variable};
use crate::sorting::Order;
use crate::watch::checkpoint;

/// What a variable that the pattern refers back to is held to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value<'t> {
    /// Not chosen yet. Each use of it is then taken in whichever way lets most nodes match.
    Open,
    /// It is in an alternative that is not taken.
    Absent,
    Node(usize),
    Text(&'t str),
}

pub(super) struct Evaluation<'e, 't> {
    layout: &'e Layout<'t>,
    values: Vec<Value<'t>>,
    /// For each node of the pattern, the nodes of the tree that it matched last.
    matched: Vec<Set>,
    /// For each variable, the values that it could have had then.
    candidates: Vec<Vec<Value<'t>>>,
    /// The variables that the pattern refers back to.
    shared: Vec<usize>,
}

impl<'e, 't> Evaluation<'e, 't> {
    pub(super) fn new(layout: &'e Layout<'t>, nodes: usize, variables: &[Variable]) -> Self {
        Self {
            layout,
            values: vec![Value::Open; variables.len()],
            matched: vec![Set::new(); nodes],
            candidates: vec![Vec::new(); variables.len()],
            shared: (0..variables.len())
                .filter(|&variable| variables[variable].is_shared)
                .collect(),
        }
    }

    /// Calls `on_match` once for each node that matches, with the node of each variable.
    pub(super) fn run(&mut self, root: &Node, mut on_match: impl FnMut(usize, Vec<Option<usize>>)) {
        let mut is_found = vec![false; self.layout.len()];
        // For each shared variable that has a value, the values still to try.
        let mut untried: Vec<Vec<Value<'t>>> = Vec::new();
        loop {
            checkpoint();
            self.candidates.iter_mut().for_each(Vec::clear);
            self.match_node(root, true);
            let new: Vec<usize> =
                members(&self.matched[root.id]).filter(|&node| !is_found[node]).collect();
            match self.shared.get(untried.len()) {
                // No choice for the open variables can add a match.
                _ if new.is_empty() => {}
                Some(&next) => {
                    let mut values = std::mem::take(&mut self.candidates[next]);
                    values.order_by(|a, b| b.cmp(a));
                    values.dedup();
                    values.insert(0, Value::Absent);
                    untried.push(values);
                }
                None => {
                    for node in new {
                        is_found[node] = true;
                        let mut named = vec![None; self.values.len()];
                        if !named.is_empty() {
                            self.name_nodes(root, node, &mut named);
                        }
                        on_match(node, named);
                    }
                }
            }
            while untried.pop_if(|values| values.is_empty()).is_some() {
                self.values[self.shared[untried.len()]] = Value::Open;
            }
            let Some(value) = untried.last_mut().and_then(Vec::pop) else { return };
            self.values[self.shared[untried.len() - 1]] = value;
        }
    }

    /// Fills `matched` for a node of the pattern. `is_positive` is false under an odd number of `!`.
    fn match_node(&mut self, node: &Node, is_positive: bool) {
        let mut set = self.passing(&node.test, is_positive);
        for &name in &node.names {
            if self.values[name] != Value::Open {
                keep(&mut set, |index| self.values[name] == Value::Node(index));
            }
        }
        for condition in &node.conditions {
            if set.contains(&true) {
                self.match_nodes_in(condition, is_positive);
                let holding = self.holding(condition);
                keep(&mut set, |index| holding[index]);
            }
        }
        if !self.shared.is_empty() {
            self.note_candidates(node, &set);
        }
        self.matched[node.id] = set;
    }

    fn match_nodes_in(&mut self, condition: &Condition, is_positive: bool) {
        match condition {
            Condition::Related(_, node) => self.match_node(node, is_positive),
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().for_each(|part| self.match_nodes_in(part, is_positive));
            }
            Condition::Not(inner) => self.match_nodes_in(inner, !is_positive),
            Condition::Optional(inner) => self.match_nodes_in(inner, is_positive),
        }
    }

    fn note_candidates(&mut self, node: &Node, set: &[bool]) {
        for &name in &node.names {
            self.candidates[name].extend(members(set).map(Value::Node));
        }
        if let Test::Label(description) = &node.test {
            for &(group, variable) in &description.groups {
                let texts = members(set)
                    .filter_map(|index| description.group(self.layout.labels[index], group));
                self.candidates[variable].extend(texts.map(Value::Text));
            }
        }
    }

    /// The nodes that pass a test.
    fn passing(&self, test: &Test, is_positive: bool) -> Set {
        let labels = &self.layout.labels;
        let mut set = match test {
            Test::Label(description) => self.layout.fitting(description),
            _ => vec![true; labels.len()],
        };
        match *test {
            Test::Label(ref description) => {
                for &(group, variable) in
                    description.groups.iter().filter(|(_, variable)| self.shared.contains(variable))
                {
                    keep(&mut set, |index| match self.values[variable] {
                        Value::Open => is_positive,
                        value => {
                            description.group(labels[index], group).map(Value::Text) == Some(value)
                        }
                    });
                }
            }
            Test::SameNode(variable) => keep(&mut set, |index| match self.values[variable] {
                Value::Open => is_positive,
                value => value == Value::Node(index),
            }),
            Test::SameLabel { variable, is_basic, is_negated } => {
                let part = |index: usize| {
                    if is_basic { basic_category(labels[index]) } else { labels[index] }
                };
                keep(&mut set, |index| match self.values[variable] {
                    Value::Open => is_positive,
                    Value::Node(other) => (part(index) == part(other)) != is_negated,
                    _ => false,
                });
            }
        }
        set
    }

    /// The nodes of which a condition holds, once the pattern's nodes in it have been matched.
    fn holding(&self, condition: &Condition) -> Set {
        let combined = |parts: &[Condition], is_all: bool| {
            let mut set = vec![is_all; self.layout.len()];
            for part in parts {
                for (member, holds) in set.iter_mut().zip(self.holding(part)) {
                    *member = if is_all { *member & holds } else { *member | holds };
                }
            }
            set
        };
        match condition {
            Condition::Related(relation, node) => {
                self.layout.left_sides(relation, &self.matched[node.id])
            }
            Condition::All(parts) => combined(parts, true),
            Condition::Any(parts) => combined(parts, false),
            Condition::Not(inner) => self.holding(inner).into_iter().map(|holds| !holds).collect(),
            Condition::Optional(_) => vec![true; self.layout.len()],
        }
    }

    /// Gives names to the nodes of one match, which has the pattern's `node` at the tree's `index`.
    fn name_nodes(&self, node: &Node, index: usize, named: &mut [Option<usize>]) {
        node.names.iter().for_each(|&name| named[name] = Some(index));
        node.conditions.iter().for_each(|condition| self.name_nodes_in(condition, index, named));
    }

    /// Where there is a choice, the first alternative and the first node in preorder are taken.
    fn name_nodes_in(&self, condition: &Condition, index: usize, named: &mut [Option<usize>]) {
        let holds = |part: &&Condition| self.holding(part)[index];
        match condition {
            Condition::Related(relation, node) => {
                let alone: Set = (0..self.layout.len()).map(|other| other == index).collect();
                let related = self.layout.right_sides(relation, &alone);
                if let Some(first) = members(&related).find(|&other| self.matched[node.id][other]) {
                    self.name_nodes(node, first, named);
                }
            }
            Condition::All(parts) => {
                parts.iter().for_each(|part| self.name_nodes_in(part, index, named))
            }
            Condition::Any(parts) => parts
                .iter()
                .find(holds)
                .into_iter()
                .for_each(|part| self.name_nodes_in(part, index, named)),
            Condition::Optional(inner) if holds(&&**inner) => {
                self.name_nodes_in(inner, index, named)
            }
            Condition::Optional(_) | Condition::Not(_) => {}
        }
    }
}

fn members(set: &[bool]) -> impl Iterator<Item = usize> {
    (0..set.len()).filter(|&index| set[index])
}

fn keep(set: &mut [bool], mut stays: impl FnMut(usize) -> bool) {
    set.iter_mut().enumerate().for_each(|(index, member)| *member = *member && stays(index));
}
