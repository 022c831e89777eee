//! Where a phrase attaches: its readings by the next larger constituent.

use std::collections::BTreeMap;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::chooser::Chooser;
use super::mass::{Bracket, Mass, Masses};
use super::witness::{Placement, span_of};
use super::{Choice, ChoiceKind};
use crate::explain::wording::{listed, located, with_article};
use crate::forest::{Constraint, Count, Edge, NodeId, Span};
use crate::tokenize::Token;
use crate::tree::TreeNode;

/// A side that takes more constraints than this is too much to paste, and is left out.
const MOST_CONSTRAINTS: usize = 8;
const MOST_LABELS: usize = 3;

/// The readings in which one span is the next larger constituent around another.
struct Host {
    mass: Mass,
    /// Whether in all of them the rest of the larger span is one constituent.
    is_binary: bool,
}

/// `None` where a rule such as `A*`, with an empty A, loops above the span.
fn hosts(masses: &Masses<'_>, here: Span) -> Option<BTreeMap<Span, Host>> {
    let forest = masses.forest;
    let mut hosts: BTreeMap<Span, Host> = BTreeMap::new();
    // For a spliced node, its trees that have the span among the children that take its place.
    let mut passing: HashMap<NodeId, Mass> = HashMap::default();
    let around = forest.components().iter().filter(|component| {
        let (start, end) = forest.span(component.members[0]);
        start <= here.0 && here.1 <= end
    });
    for component in around {
        crate::watch::checkpoint();
        let members = component.members.iter();
        let (spliced, shown): (Vec<NodeId>, Vec<NodeId>) =
            members.partition(|&&node| forest.is_spliced(node));
        let shown = shown.into_iter().filter(|&node| forest.span(node) != here);
        for node in spliced.iter().copied().chain(shown) {
            let (mut mass, mut is_binary) = (Mass::ZERO, true);
            for Edge { child, sibling, rule } in forest.edges(node) {
                let is_phrase = forest.span(child) == here && forest.label(child).is_some();
                let within = match is_phrase {
                    true => Some(masses.inside(child)),
                    false if !forest.is_spliced(child) => continue,
                    false => passing.get(&child).cloned(),
                };
                if let Some(within) = within {
                    let log_weight = forest.context().log_weight(rule);
                    mass.add_product(&within, &masses.inside(sibling), log_weight);
                    is_binary &= is_phrase && forest.label(sibling).is_some();
                }
            }
            if mass.is_zero() {
                continue;
            }
            if !forest.is_spliced(node) {
                let host =
                    hosts.entry(forest.span(node)).or_insert(Host { mass: Mass::ZERO, is_binary });
                host.mass.add_product(&masses.outside(node), &mass, 0.0);
                host.is_binary &= is_binary;
            } else if component.is_cyclic && is_child_of_any(masses, node, &spliced) {
                return None;
            } else {
                passing.insert(node, mass);
            }
        }
    }
    Some(hosts)
}

/// Whether some spliced node of a cycle has this one as a child, and so may have come too early.
fn is_child_of_any(masses: &Masses<'_>, node: NodeId, spliced: &[NodeId]) -> bool {
    spliced.iter().any(|&parent| masses.forest.edges(parent).any(|edge| edge.child == node))
}

impl<'t, 'f: 't> Chooser<'t, 'f> {
    pub(super) fn attachment(&self, here: Span) -> Option<Choice> {
        let (places, hosts) = (&self.seen.placements[&here], hosts(self.masses, here)?);
        let heaviest = |a: &&Placement<'_>, b: &&Placement<'_>| {
            self.sample.weight(a.set).total_cmp(&self.sample.weight(b.set))
        };
        let main = places.values().max_by(heaviest)?;
        let mut sides = Vec::new();
        for (parent, place) in places {
            let Some(host) = hosts.get(parent) else { continue };
            let keep = self.selection(place, &hosts);
            if keep.len() <= MOST_CONSTRAINTS {
                let description = describe_host(self.tokens(), place);
                sides.push(self.side(description, &host.mass, keep, place.set));
            } else if place.set == main.set {
                return None;
            }
        }
        let is_certain =
            places.values().fold(self.sample.all(), |rest, place| rest ^ place.set).is_empty()
                && self.could_be_certain(Bracket { span: here, label: None });
        let is_one_label = places.values().all(|place| place.child.label() == main.child.label());
        let role = match is_certain {
            true => String::new(),
            false if is_one_label => format!(", where it is {},", with_article(main.child.label())),
            false => ", where it is a constituent,".to_owned(),
        };
        let description = format!("{}{role} attaches", located(self.tokens(), here));
        let has_more = hosts.len() > sides.len();
        (sides.len() > 1)
            .then(|| Choice::new(ChoiceKind::Attachment, here, description, sides, has_more))
    }

    /// Constraints that keep just the readings in which the child's span is right below the
    /// parent's: both are there, and so is the rest of the parent, or else nothing between them.
    fn selection(&self, place: &Placement<'t>, hosts: &BTreeMap<Span, Host>) -> Vec<Constraint> {
        let (child, parent) = (span_of(place.child), span_of(place.parent));
        let host = &hosts[&parent];
        let rest = if child.0 == parent.0 { (child.1, parent.1) } else { (parent.0, child.0) };
        let is_between =
            |other: &&Span| **other != parent && parent.0 <= other.0 && other.1 <= parent.1;
        let between: Vec<Span> = hosts.keys().filter(is_between).copied().collect();
        if !host.is_binary && between.len() > MOST_CONSTRAINTS {
            return between
                .iter()
                .map(|&span| Bracket { span, label: None }.constraint(false))
                .collect();
        }

        let spans = [Some(parent), host.is_binary.then_some(rest), Some(child)];
        let required: Vec<(Bracket<'t>, Count)> =
            spans.into_iter().flatten().map(|span| self.named(span)).collect();
        let is_finite = host.mass.count != Count::Infinite;
        if let Some((enough, _)) =
            required.iter().find(|(_, count)| is_finite && *count == host.mass.count)
        {
            return vec![enough.constraint(true)];
        }
        let whole = (0, self.tokens().len() as u32);
        let total = &self.masses.total().count;
        let is_needed = |(bracket, count): &&(Bracket<'t>, Count)| {
            let is_certain = bracket.span == whole || (count == total && *total != Count::Infinite);
            !is_certain && (bracket.span != rest || !between.is_empty())
        };
        let required =
            required.iter().filter(is_needed).map(|(bracket, _)| bracket.constraint(true));
        let forbidden = between
            .iter()
            .filter(|_| !host.is_binary)
            .map(|&span| self.named(span).0.constraint(false));
        required.chain(forbidden).collect()
    }
}

/// `to the NP "the man"`, in words that hold for all the witnesses.
fn describe_host(tokens: &[Token], place: &Placement<'_>) -> String {
    let (child, parent) = (span_of(place.child), span_of(place.parent));
    let hosts = place.parents.iter().map(|&parent| host_of(place.child, parent));
    let (mut spans, mut labels): (Vec<Span>, Vec<&str>) = hosts.unzip();
    spans.dedup();
    let host = if let [host] = spans[..] { host } else { parent };
    if spans.len() > 1 {
        labels = place.parents.iter().map(|parent| parent.label()).collect();
    }
    let labels: IndexSet<&str, foldhash::fast::RandomState> = labels.into_iter().collect();
    let labels: Vec<String> = labels.into_iter().map(str::to_owned).collect();
    let noun =
        if labels.len() > MOST_LABELS { "constituent".to_owned() } else { listed(&labels, "or") };
    let is_around = host.0 <= child.0 && child.1 <= host.1;
    format!("{} the {noun} {}", if is_around { "inside" } else { "to" }, located(tokens, host))
}

/// What a child is said to attach to: its only sibling, the part of the parent that a last phrase
/// modifies, or else the whole parent.
fn host_of<'t>(child: TreeNode<'_>, parent: TreeNode<'t>) -> (Span, &'t str) {
    let (inner, outer) = (span_of(child), span_of(parent));
    let others: Vec<_> = parent
        .children()
        .filter(|other| !other.span().is_empty() && span_of(*other) != inner)
        .collect();
    let is_modifier = inner.1 == outer.1
        && child.label() != parent.label()
        && inner.1 - inner.0 > 1
        && others.last().is_some_and(|other| !other.is_word());
    match others[..] {
        [sibling] if !sibling.is_word() => (span_of(sibling), sibling.label()),
        _ if is_modifier => ((outer.0, inner.0), parent.label()),
        _ => (outer, parent.label()),
    }
}
