//! Counting which child comes next, in contexts of several sizes.

use std::collections::BTreeMap;
use std::hash::Hash;

use foldhash::HashMap;

use super::InduceOptions;
use super::sample::Sample;
use super::splits::{Marks, Splits, Symbol};

/// How often a context must be seen to become a category: with one sibling or none, and with more.
const LEAST_FREQUENCY: f64 = 4.0;
const LEAST_LONG_FREQUENCY: f64 = 15.0;
/// How many observations the wider context is worth for each distinct outcome of a narrow one.
const DOUBT_PER_OUTCOME: f64 = 3.0;
/// An outcome that only wider contexts have seen needs this probability to become a rule.
const LEAST_PROBABILITY: f64 = 0.001;
/// Tags that are split by their grandparent too: prepositions differ in what they attach to.
const ATTACHING_TAGS: [&str; 2] = ["IN", "TO"];

/// Where in a phrase a context is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Stage {
    /// Before the first child of a tree's root.
    Root,
    /// Before the first child.
    First,
    /// After some children.
    Later,
}

/// What the next child of a phrase depends on.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Context {
    pub(super) label: u32,
    pub(super) stage: Stage,
    /// The marks of the children still to come.
    pub(super) marks: Marks,
    /// The labels above, innermost first.
    pub(super) ancestors: Vec<u32>,
    /// The labels of the children before, latest first.
    pub(super) siblings: Vec<u32>,
}

/// A child, and the marks of the children after it, if there are any.
pub(super) type Outcome = (Symbol, Option<Marks>);

/// A tag in its place. The labels above it are innermost first.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PlacedTag {
    pub(super) symbol: Symbol,
    pub(super) ancestors: Vec<u32>,
    /// Whether it is an only child.
    pub(super) is_alone: bool,
}

/// How often each of several things was seen.
struct Tally<T> {
    counts: BTreeMap<T, f64>,
    total: f64,
}

fn record<K: Hash + Eq, T: Ord>(tallies: &mut HashMap<K, Tally<T>>, key: K, seen: T) {
    let tally = tallies.entry(key).or_insert(Tally { counts: BTreeMap::new(), total: 0.0 });
    *tally.counts.entry(seen).or_default() += 1.0;
    tally.total += 1.0;
}

pub(super) struct Events<'s> {
    sample: &'s Sample,
    options: &'s InduceOptions,
    outcomes: HashMap<Context, Tally<Outcome>>,
    words: HashMap<PlacedTag, Tally<u32>>,
}

impl<'s> Events<'s> {
    pub(super) fn count(
        sample: &'s Sample,
        splits: &Splits<'_>,
        options: &'s InduceOptions,
    ) -> Self {
        let (outcomes, words) = Default::default();
        let mut events = Self { sample, options, outcomes, words };
        for (index, node) in sample.nodes.iter().enumerate() {
            let symbol = splits.symbols[index];
            let ancestors: Vec<u32> = sample.ancestors(index).take(options.vertical).collect();
            if let Some(word) = node.word {
                let is_first = node.parent.is_some_and(|parent| parent as usize + 1 == index);
                let tag = events.tag(symbol, &ancestors, is_first && node.next_sibling.is_none());
                for tag in std::iter::successors(Some(tag), PlacedTag::wider) {
                    record(&mut events.words, tag, word);
                }
                continue;
            }
            let mut context = events.phrase(symbol, &ancestors);
            for child in sample.children(index) {
                let rest = sample.nodes[child].next_sibling.map(|next| splits.runs[next as usize]);
                let outcome = (splits.symbols[child], rest);
                for context in events.widening(context.clone()) {
                    record(&mut events.outcomes, context, outcome);
                }
                if let Some(rest) = rest {
                    context = events.after(&context, outcome.0, rest);
                }
            }
        }
        events
    }

    /// The context of a phrase's first child. A phrase without ancestors is a root.
    pub(super) fn phrase(&self, symbol: Symbol, ancestors: &[u32]) -> Context {
        let (stage, marks) = match ancestors {
            [] => (Stage::Root, Marks::default()),
            _ => (Stage::First, symbol.marks),
        };
        let ancestors = ancestors.iter().copied().take(self.options.vertical - 1).collect();
        Context { label: symbol.label, stage, marks, ancestors, siblings: Vec::new() }
    }

    /// The context after one more child.
    pub(super) fn after(&self, context: &Context, child: Symbol, marks: Marks) -> Context {
        let siblings = std::iter::once(child.label).chain(context.siblings.iter().copied());
        Context {
            label: context.label,
            stage: Stage::Later,
            marks,
            ancestors: context.ancestors.clone(),
            siblings: siblings.take(self.options.horizontal).collect(),
        }
    }

    pub(super) fn tag(&self, symbol: Symbol, ancestors: &[u32], is_alone: bool) -> PlacedTag {
        let is_attaching = ATTACHING_TAGS.contains(&self.sample.labels.get(symbol.label));
        let depth = if self.options.splits { 1 + usize::from(is_attaching) } else { 0 };
        let ancestors = ancestors.iter().copied().take(depth).collect();
        PlacedTag { symbol, ancestors, is_alone: is_alone && self.options.splits }
    }

    /// A context, then those that say less and less.
    fn widening(&self, context: Context) -> impl Iterator<Item = Context> + use<> {
        let levels = if self.options.smoothing { usize::MAX } else { 1 };
        std::iter::successors(Some(context), Context::wider).take(levels)
    }

    pub(super) fn frequency(&self, context: &Context) -> f64 {
        self.outcomes.get(context).map_or(0.0, |tally| tally.total)
    }

    pub(super) fn tag_frequency(&self, tag: &PlacedTag) -> f64 {
        self.words.get(tag).map_or(0.0, |tally| tally.total)
    }

    /// The narrowest widening of a context that was seen often enough to be a category. It keeps
    /// the latest sibling, however rare.
    pub(super) fn settled(&self, mut context: Context) -> Context {
        let is_rare = |context: &Context| match context.siblings.len() {
            0 | 1 => !context.ancestors.is_empty() && self.frequency(context) < LEAST_FREQUENCY,
            _ => self.frequency(context) < LEAST_LONG_FREQUENCY,
        };
        while self.options.smoothing
            && is_rare(&context)
            && let Some(wider) = context.wider()
        {
            context = wider;
        }
        context
    }

    /// As [`Self::settled`], for a tag.
    pub(super) fn settled_tag(&self, mut tag: PlacedTag) -> PlacedTag {
        while self.options.smoothing
            && self.tag_frequency(&tag) < LEAST_FREQUENCY
            && let Some(wider) = tag.wider()
        {
            tag = wider;
        }
        tag
    }

    /// The words seen with a tag in its place, and how often.
    pub(super) fn words(&self, tag: &PlacedTag) -> Option<&BTreeMap<u32, f64>> {
        self.words.get(tag).map(|tally| &tally.counts)
    }

    /// The probability of each outcome, mixed with those of wider contexts (Witten and Bell 1991).
    pub(super) fn probabilities(&self, context: &Context) -> Vec<(Outcome, f64)> {
        let levels: Vec<_> =
            self.widening(context.clone()).filter_map(|wider| self.outcomes.get(&wider)).collect();
        let mut mixed: BTreeMap<Outcome, f64> = BTreeMap::new();
        let mut left = 1.0;
        for (level, Tally { counts, total }) in levels.iter().enumerate() {
            let is_widest = level + 1 == levels.len();
            let doubt = if is_widest { 0.0 } else { DOUBT_PER_OUTCOME * counts.len() as f64 };
            for (&outcome, count) in counts {
                *mixed.entry(outcome).or_default() += left * count / (total + doubt);
            }
            left *= doubt / (total + doubt);
        }
        mixed.retain(|outcome, probability| {
            *probability >= LEAST_PROBABILITY || levels[0].counts.contains_key(outcome)
        });
        let total: f64 = mixed.values().sum();
        mixed.into_iter().map(|(outcome, probability)| (outcome, probability / total)).collect()
    }
}

impl Context {
    /// The same without one label: the earlier siblings go first, then the ancestors.
    fn wider(&self) -> Option<Self> {
        let mut wider = self.clone();
        if wider.siblings.len() > 1 || wider.ancestors.pop().is_none() {
            wider.siblings.pop()?;
        }
        Some(wider)
    }
}

impl PlacedTag {
    /// The same tag with less said about its place.
    fn wider(&self) -> Option<Self> {
        let mut wider = self.clone();
        if wider.ancestors.len() > 1 || !std::mem::take(&mut wider.is_alone) {
            wider.ancestors.pop()?;
        }
        Some(wider)
    }
}
