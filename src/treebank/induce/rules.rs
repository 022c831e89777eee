//! The categories that a root can reach, and their rules.

use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::InduceOptions;
use super::events::{Context, Events, PlacedTag, Stage};
use super::sample::{Sample, UNTAGGED, tag_name};
use super::splits::{Splits, Symbol};
use crate::sorting::Order;

/// The probability of falling back on a row of pieces: far below what any tree pays for a rare rule.
const FALLBACK: f64 = 1e-30;
/// The probability of one more piece.
const ANOTHER_PIECE: f64 = 1e-3;
pub(super) const FALLBACK_NAMES: [&str; 3] = ["@word", "@piece", "@pieces"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Category {
    /// A phrase or, at [`Stage::Later`], the rest of one.
    Phrase(Context),
    Tag(PlacedTag),
    /// A part of the fallback, by name.
    Fallback(&'static str),
}

pub(super) struct Rule {
    pub(super) lhs: usize,
    pub(super) rhs: Vec<usize>,
    pub(super) weight: f64,
}

/// A grammar without its words. Categories are known by their index.
#[derive(Default)]
pub(super) struct Rules {
    pub(super) categories: IndexSet<Category, RandomState>,
    pub(super) starts: Vec<usize>,
    pub(super) rules: Vec<Rule>,
    /// For each tag and phrase, its most frequent category, and that one's frequency.
    pub(super) commonest: BTreeMap<Symbol, (usize, f64)>,
}

impl Rules {
    pub(super) fn new(
        sample: &Sample,
        splits: &Splits<'_>,
        events: &Events<'_>,
        options: &InduceOptions,
    ) -> Self {
        let mut rules = Self::default();
        // Roots may have several labels, each with its share of the trees.
        let mut shares: BTreeMap<usize, f64> = BTreeMap::new();
        for (node, &symbol) in sample.nodes.iter().zip(&splits.symbols) {
            if node.parent.is_none() {
                let root = rules.child(events, symbol, &[], false);
                *shares.entry(root).or_default() += 1.0 / sample.trees as f64;
            }
        }
        rules.starts = shares.keys().copied().collect();
        rules.starts.order_by(|a, b| shares[b].total_cmp(&shares[a]));

        let mut lhs = 0;
        while let Some(category) = rules.categories.get_index(lhs) {
            if let Category::Phrase(context) = category.clone() {
                rules.expand(events, lhs, &context, shares.get(&lhs).copied().unwrap_or(1.0));
            }
            lhs += 1;
        }
        rules.find_commonest(events);
        if options.fallback {
            rules.add_fallback();
        }
        rules
    }

    fn add(&mut self, category: Category) -> usize {
        self.categories.insert_full(category).0
    }

    fn child(
        &mut self,
        events: &Events<'_>,
        symbol: Symbol,
        above: &[u32],
        is_alone: bool,
    ) -> usize {
        self.add(match symbol.is_tag {
            true => Category::Tag(events.settled_tag(events.tag(symbol, above, is_alone))),
            false => Category::Phrase(events.settled(events.phrase(symbol, above))),
        })
    }

    fn expand(&mut self, events: &Events<'_>, lhs: usize, context: &Context, share: f64) {
        let above: Vec<u32> = [&[context.label], &context.ancestors[..]].concat();
        for ((child, rest), probability) in events.probabilities(context) {
            let is_alone = rest.is_none() && context.stage != Stage::Later;
            let mut rhs = vec![self.child(events, child, &above, is_alone)];
            if let Some(marks) = rest {
                let later = events.settled(events.after(context, child, marks));
                rhs.push(self.add(Category::Phrase(later)));
            }
            self.rules.push(Rule { lhs, rhs, weight: share * probability });
        }
    }

    fn find_commonest(&mut self, events: &Events<'_>) {
        for (index, category) in self.categories.iter().enumerate() {
            let (symbol, frequency) = match category {
                Category::Tag(tag) => (tag.symbol, events.tag_frequency(tag)),
                Category::Phrase(context @ Context { stage: Stage::First, label, marks, .. }) => (
                    Symbol { label: *label, is_tag: false, marks: *marks },
                    events.frequency(context),
                ),
                _ => continue,
            };
            let best = self.commonest.entry(symbol).or_insert((index, frequency));
            if frequency > best.1 {
                *best = (index, frequency);
            }
        }
    }

    /// Lets the commonest root stand over one word, or over any row of words and phrases.
    fn add_fallback(&mut self) {
        let is_phrase = |&root: &usize| matches!(self.categories[root], Category::Phrase(_));
        let Some(root) = self.starts.iter().copied().find(is_phrase) else { return };
        let parts = FALLBACK_NAMES.map(|name| self.add(Category::Fallback(name)));
        let pieces = self.commonest.iter().map(|(symbol, &(category, frequency))| Piece {
            category,
            frequency,
            is_tag: symbol.is_tag,
        });
        self.rules.extend(fallback_rules(root, parts, &pieces.collect::<Vec<_>>()));
    }
}

/// A category that the fallback's row may hold.
pub(super) struct Piece {
    pub(super) category: usize,
    pub(super) frequency: f64,
    pub(super) is_tag: bool,
}

/// The rules of the fallback, whose own categories have the [`FALLBACK_NAMES`].
pub(super) fn fallback_rules(
    root: usize,
    [word, piece, pieces]: [usize; 3],
    all_pieces: &[Piece],
) -> Vec<Rule> {
    let total = |is_tag: bool| -> f64 {
        all_pieces.iter().filter(|one| one.is_tag == is_tag).map(|one| one.frequency).sum()
    };
    let (tags, all) = (total(true), total(true) + total(false));
    let rule = |lhs, rhs: &[usize], weight| Rule { lhs, rhs: rhs.to_vec(), weight };
    let mut rules = vec![
        rule(root, &[word], FALLBACK),
        rule(root, &[piece, pieces], FALLBACK),
        rule(pieces, &[piece, pieces], ANOTHER_PIECE),
        rule(pieces, &[piece], 1.0 - ANOTHER_PIECE),
        rule(piece, &[word], tags / all),
    ];
    rules.extend(all_pieces.iter().map(|one| match one.is_tag {
        true => rule(word, &[one.category], one.frequency / tags),
        false => rule(piece, &[one.category], one.frequency / all),
    }));
    rules
}

impl Category {
    /// What trees call it, unless they leave it out.
    pub(super) fn label<'s>(&self, sample: &'s Sample) -> Option<&'s str> {
        let label = match self {
            Self::Phrase(context) if context.stage != Stage::Later => context.label,
            Self::Tag(tag) => tag.symbol.label,
            _ => return None,
        };
        Some(sample.labels.get(label)).filter(|&label| label != UNTAGGED)
    }

    /// A name such as `NP~flat^S`, or `@NP~flat^S>DT` for what follows a DT in that.
    pub(super) fn name(&self, sample: &Sample, splits: &Splits<'_>) -> String {
        let joined = |mark: &'static str, labels: &mut dyn Iterator<Item = u32>| -> String {
            labels.flat_map(|label| [mark, sample.labels.get(label)]).collect()
        };
        match self {
            Self::Fallback(name) => (*name).to_owned(),
            Self::Tag(PlacedTag { symbol, ancestors, is_alone }) => format!(
                "{}{}{}{}",
                tag_name(sample.labels.get(symbol.label)),
                splits.suffix(symbol.marks),
                if *is_alone { "~alone" } else { "" },
                joined("^", &mut ancestors.iter().copied()),
            ),
            Self::Phrase(Context { label, stage, marks, ancestors, siblings }) => format!(
                "{}{}{}{}{}",
                if *stage == Stage::Later { "@" } else { "" },
                sample.labels.get(*label),
                splits.suffix(*marks),
                joined("^", &mut ancestors.iter().copied()),
                joined(">", &mut siblings.iter().rev().copied()),
            ),
        }
    }
}
