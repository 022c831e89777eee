//! The plain grammar that latent classes refine: one category for each label, and binary rules.
//!
//! A phrase's children are taken off from the right, and `@NP` stands for those that are left. It
//! remembers nothing of the others: the latent classes learn what is worth remembering.

use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::word_list::Additions;
use super::{tag_groups, unit_chains};
use crate::latent::{Corpus, Form, PLAIN, Step};
use crate::sorting::Order;
use crate::treebank::induce::rules::{FALLBACK_NAMES, Piece, Rule, fallback_rules};
use crate::treebank::induce::sample::{Sample, UNTAGGED, tag_name};
use crate::watch;

/// The count of a rule that puts a phrase's child in a place where it was never seen.
const UNSEEN_COUNT: f64 = 0.1;
/// A new pair of first children gets a rule if chance alone would have brought it so often.
const LEAST_BY_CHANCE: f64 = 0.1;

/// Each names a label of the sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Category {
    Root(u32),
    /// With its [depth](unit_chains::depths).
    Phrase(u32, u32),
    /// The first children of a phrase.
    Part(u32),
    Tag(u32),
    /// Several tags, by the commonest.
    Group(u32),
    Fallback(&'static str),
}

/// A rule's parent, left child if it has two, and right child.
type Production = (usize, Option<usize>, usize);

enum Node {
    /// A tag's category, and a word.
    Word(usize, u32),
    /// A production, and its children as in a [`Step`].
    Phrase(usize, [u32; 2]),
}

#[derive(Default)]
pub(super) struct Backbone {
    pub(super) categories: IndexSet<Category, RandomState>,
    pub(super) starts: Vec<usize>,
    pub(super) rules: Vec<Rule>,
    /// For each tag's category, the one that rules have in its place: its group, or itself.
    stand_ins: BTreeMap<usize, usize>,
    /// The categories that have latent classes, in the order of their symbols.
    refined: IndexSet<usize, RandomState>,
    /// With their counts.
    productions: IndexMap<Production, f64, RandomState>,
    /// By category.
    counts: Vec<f64>,
    /// The binarized trees, children first.
    trees: Vec<Vec<Node>>,
}

impl Backbone {
    pub(super) fn new(sample: &Sample, has_fallback: bool) -> Self {
        let mut backbone = Self::default();
        let (groups, depths) = (tag_groups::groups(sample), unit_chains::depths(sample));
        let mut roots: BTreeMap<usize, f64> = BTreeMap::new();
        // For each node of the sample, its category in rules and its place in its binarized tree.
        let mut placed = vec![(0, 0); sample.nodes.len()];
        let mut tree = Vec::new();
        for (index, node) in sample.nodes.iter().enumerate().rev() {
            let category = backbone.add(match (node.word, node.parent) {
                (Some(_), _) => Category::Tag(node.label),
                (None, None) => Category::Root(node.label),
                (None, Some(_)) => Category::Phrase(node.label, depths[index]),
            });
            backbone.counts[category] += 1.0;
            let mut stand_in = category;
            if let Some(word) = node.word {
                if let Some(&group) = groups.get(&node.label) {
                    stand_in = backbone.add(Category::Group(group));
                    backbone.counts[stand_in] += 1.0;
                }
                backbone.stand_ins.insert(category, stand_in);
                tree.push(Node::Word(category, word));
            } else {
                let children: Vec<_> = sample.children(index).map(|child| placed[child]).collect();
                backbone.binarize((category, node.label), &children, &mut tree);
            }
            backbone.refined.insert(stand_in);
            placed[index] = (stand_in, tree.len() as u32);
            if node.parent.is_none() {
                *roots.entry(category).or_default() += 1.0 / sample.trees as f64;
                backbone.trees.push(std::mem::take(&mut tree));
            }
        }
        backbone.starts = roots.keys().copied().collect();
        backbone.starts.order_by(|a, b| roots[b].total_cmp(&roots[a]));
        backbone.add_rules(&roots);
        if has_fallback {
            backbone.add_fallback();
        }
        backbone
    }

    fn add(&mut self, category: Category) -> usize {
        let index = self.categories.insert_full(category).0;
        self.counts.resize(self.categories.len(), 0.0);
        index
    }

    /// Each child comes with its category and its place in the tree.
    fn binarize(
        &mut self,
        (phrase, label): (usize, u32),
        children: &[(usize, u32)],
        tree: &mut Vec<Node>,
    ) {
        let (mut left, rest) = match children {
            [first, rest @ ..] if !rest.is_empty() => (Some(*first), rest),
            _ => (None, children),
        };
        for (index, &right) in rest.iter().enumerate() {
            let mut parent = phrase;
            if index + 1 < rest.len() {
                parent = self.add(Category::Part(label));
                self.counts[parent] += 1.0;
                self.refined.insert(parent);
            }
            let entry = self.productions.entry((parent, left.map(|left| left.0), right.0));
            tree.push(Node::Phrase(entry.index(), [left.map_or(0, |left| left.1), right.1]));
            *entry.or_default() += 1.0;
            left = Some((parent, tree.len() as u32));
        }
    }

    /// The productions, and those that put a phrase's children in an order that was never seen.
    fn smoothed_productions(&self) -> BTreeMap<Production, f64> {
        let mut counts: BTreeMap<_, _> = self.productions.clone().into_iter().collect();
        // By label, how often each category is the first of several children, and a later one.
        let mut children: BTreeMap<u32, [BTreeMap<usize, f64>; 2]> = BTreeMap::new();
        for (&(parent, left, right), count) in &self.productions {
            if let (
                Category::Phrase(label, _) | Category::Root(label) | Category::Part(label),
                Some(left),
            ) = (self.categories[parent], left)
            {
                let [firsts, laters] = children.entry(label).or_default();
                *laters.entry(right).or_default() += count;
                if self.categories[left] != Category::Part(label) {
                    *firsts.entry(left).or_default() += count;
                }
            }
        }
        for (label, [firsts, laters]) in children {
            let [phrase, root, part] =
                [Category::Phrase(label, 0), Category::Root(label), Category::Part(label)]
                    .map(|category| self.categories.get_index_of(&category));
            let mut add = |left: usize, right: usize, count: f64| {
                for parent in [phrase, root, part].into_iter().flatten() {
                    counts.entry((parent, Some(left), right)).or_insert(count);
                }
            };
            if let Some(part) = part {
                firsts
                    .keys()
                    .chain(laters.keys())
                    .for_each(|&child| add(part, child, UNSEEN_COUNT));
            }
            let all_laters: f64 = laters.values().sum();
            for (&first, as_first) in &firsts {
                watch::checkpoint();
                for (&second, as_later) in &laters {
                    let by_chance = as_first * as_later / all_laters;
                    if by_chance >= LEAST_BY_CHANCE {
                        add(first, second, UNSEEN_COUNT * by_chance.min(1.0));
                    }
                }
            }
        }
        counts
    }

    /// `roots` has each root's share of the trees.
    fn add_rules(&mut self, roots: &BTreeMap<usize, f64>) {
        let mut counts = self.smoothed_productions();
        counts
            .extend(self.grouped_tags().map(|(tag, group)| ((group, None, tag), self.counts[tag])));
        let mut totals = vec![0.0; self.categories.len()];
        counts.iter().for_each(|(&(parent, ..), count)| totals[parent] += count);
        self.rules.extend(counts.into_iter().map(|((lhs, left, right), count)| Rule {
            lhs,
            rhs: left.into_iter().chain([right]).collect(),
            weight: roots.get(&lhs).unwrap_or(&1.0) * count / totals[lhs],
        }));
    }

    fn add_fallback(&mut self) {
        let is_phrase = |&root: &usize| matches!(self.categories[root], Category::Root(_));
        let Some(root) = self.starts.iter().copied().find(is_phrase) else { return };
        let pieces = self.categories.iter().enumerate().filter_map(|(category, kind)| {
            let is_tag = matches!(kind, Category::Tag(_));
            let piece = Piece { category, frequency: self.counts[category], is_tag };
            (is_tag || matches!(kind, Category::Phrase(_, 0))).then_some(piece)
        });
        let pieces: Vec<_> = pieces.collect();
        let parts = FALLBACK_NAMES.map(|name| self.add(Category::Fallback(name)));
        self.rules.extend(fallback_rules(root, parts, &pieces));
    }

    /// The category of a tag, by its label.
    pub(super) fn tag(&self, label: u32) -> Option<usize> {
        self.categories.get_index_of(&Category::Tag(label))
    }

    /// Each tag that is in a group, and that group.
    pub(super) fn grouped_tags(&self) -> impl Iterator<Item = (usize, usize)> {
        self.stand_ins.iter().map(|(&tag, &group)| (tag, group)).filter(|(tag, group)| tag != group)
    }

    fn symbol(&self, category: usize) -> u32 {
        self.refined.get_index_of(&category).map_or(PLAIN, |index| index as u32 + 1)
    }

    pub(super) fn category_of(&self, symbol: u32) -> usize {
        self.refined[symbol as usize - 1]
    }

    /// The trees, in the numbers that the learner works with.
    pub(super) fn corpus(&self, sample: &Sample, additions: &Additions<'_>) -> Corpus {
        let mut corpus = Corpus::default();
        // Nothing stands above a root to tell its classes apart.
        let nodes = |&category: &usize| match self.categories[category] {
            Category::Root(_) => 0.0,
            _ => self.counts[category] as f32,
        };
        corpus.symbols = std::iter::once(0.0).chain(self.refined.iter().map(nodes)).collect();
        corpus.rules.extend(self.productions.iter().map(|(&(parent, left, right), &count)| {
            let left = left.map_or(PLAIN, |left| self.symbol(left));
            ([self.symbol(parent), left, self.symbol(right)], count as f32)
        }));

        let mut kinds: IndexSet<&str, RandomState> = IndexSet::default();
        for (word, readings) in additions {
            let Some(word) = sample.words.find(word) else { continue };
            for reading in readings.iter().filter(|reading| !reading.kind.is_empty()) {
                let kind = kinds.insert_full(reading.kind).0 as u32;
                corpus.vocabulary.set_kind(reading.tag as u32, word, kind);
            }
        }
        let mut entries: IndexMap<(usize, u32), f32, RandomState> = IndexMap::default();
        let mut step = |node: &Node| match *node {
            Node::Phrase(production, children) => Step::Rule(production as u32, children),
            Node::Word(tag, word) => {
                let entry = entries.entry((tag, word));
                let step = Step::Word(entry.index() as u32);
                *entry.or_default() += 1.0;
                step
            }
        };
        corpus.trees = self.trees.iter().map(|tree| tree.iter().map(&mut step).collect()).collect();
        for ((tag, word), tokens) in entries {
            let form = Form::new(sample.words.get(word), |text| sample.words.find(text));
            corpus.vocabulary.add(self.symbol(self.stand_ins[&tag]), tag as u32, form, tokens);
        }
        corpus
    }
}

impl Category {
    /// What trees call it, unless they leave it out.
    pub(super) fn label(self, sample: &Sample) -> Option<&str> {
        let (Self::Root(label) | Self::Phrase(label, _) | Self::Tag(label)) = self else {
            return None;
        };
        Some(sample.labels.get(label)).filter(|&label| label != UNTAGGED)
    }

    pub(super) fn name(self, sample: &Sample) -> String {
        let text = |label: u32| tag_name(sample.labels.get(label));
        match self {
            Self::Root(label) | Self::Tag(label) | Self::Phrase(label, 0) => text(label).to_owned(),
            Self::Phrase(label, depth) => format!("{}~inner{depth}", text(label)),
            Self::Part(label) => format!("@{}", text(label)),
            Self::Group(label) => format!("@like-{}", text(label)),
            Self::Fallback(name) => name.to_owned(),
        }
    }
}
