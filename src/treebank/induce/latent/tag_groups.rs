//! Grouping the tags that are found in the same places.
//!
//! A tag set that spells out case, number and person has hundreds of tags, and most are too rare
//! for rules of their own. So rules name groups of tags, and the latent classes tell a group's
//! members apart where that matters. A rare tag is found in few places, so the first letters of
//! its name count too, and whether its words are marks.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::sorting::Order;
use crate::treebank::induce::sample::Sample;
use crate::watch;

const MOST_GROUPS: usize = 60;
/// Groups are joined if the log likelihood of their traits falls by less than this. It rises until
/// few enough are left.
const FIRST_TOLERANCE: f64 = 5.0;

/// One thing that is true of a token. Each token has one trait of each kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trait {
    /// Its parent's label, and its sibling's if it has one. A tag as a sibling is `Some(None)`.
    Left(Option<u32>, Option<Option<u32>>),
    Right(Option<u32>, Option<Option<u32>>),
    /// The labels of its parent and grandparent.
    Above(Option<u32>, Option<u32>),
    Initial(Option<char>),
    Initials(Option<char>, Option<char>),
    IsMark(bool),
}
const KINDS_OF_TRAIT: f64 = 6.0;

#[derive(Default)]
struct Group {
    /// The commonest first.
    tags: Vec<u32>,
    tokens: f64,
    traits: BTreeMap<Trait, f64>,
}

/// How much the log likelihood falls when two counts become one.
fn pooling(one: f64, other: f64) -> f64 {
    one * (other / one).ln_1p() + other * (one / other).ln_1p()
}

impl Group {
    fn loss(&self, other: &Self) -> f64 {
        let shared = self
            .traits
            .iter()
            .filter_map(|(one, &count)| other.traits.get(one).map(|&other| pooling(count, other)));
        pooling(self.tokens, other.tokens) - shared.sum::<f64>() / KINDS_OF_TRAIT
    }

    fn absorb(&mut self, other: Self) {
        self.tags.extend(other.tags);
        self.tokens += other.tokens;
        for (one, count) in other.traits {
            *self.traits.entry(one).or_default() += count;
        }
    }
}

/// For each tag that has company, the label that stands for its group.
pub(super) fn groups(sample: &Sample) -> HashMap<u32, u32> {
    let mut groups = single_tags(sample);
    // Joining is for tags that are too many, not for a treebank that is small.
    let mut tolerance = FIRST_TOLERANCE;
    while groups.len() > MOST_GROUPS {
        groups.order_by(|one, other| other.tokens.total_cmp(&one.tokens));
        for rarer in (1..groups.len()).rev() {
            watch::checkpoint();
            let losses = groups[..rarer].iter().map(|other| groups[rarer].loss(other)).enumerate();
            let nearest = losses.min_by(|one, other| one.1.total_cmp(&other.1));
            if let Some((nearest, _)) = nearest.filter(|&(_, loss)| loss < tolerance) {
                let rarer = groups.remove(rarer);
                groups[nearest].absorb(rarer);
            }
        }
        tolerance *= 1.5;
    }
    let joined = groups.iter().filter(|group| group.tags.len() > 1);
    joined.flat_map(|group| group.tags.iter().map(|&tag| (tag, group.tags[0]))).collect()
}

fn single_tags(sample: &Sample) -> Vec<Group> {
    let as_sibling = |index: u32| {
        let node = sample.nodes[index as usize];
        node.word.is_none().then_some(node.label)
    };
    let mut groups: BTreeMap<u32, Group> = BTreeMap::new();
    let mut left_siblings = vec![None; sample.nodes.len()];
    for (index, node) in sample.nodes.iter().enumerate() {
        if let Some(next) = node.next_sibling {
            left_siblings[next as usize] = Some(index as u32);
        }
        let Some(word) = node.word else { continue };
        let single = || Group { tags: vec![node.label], ..Group::default() };
        let group = groups.entry(node.label).or_insert_with(single);
        group.tokens += 1.0;
        let mut ancestors = sample.ancestors(index);
        let parent = ancestors.next();
        let mut name = sample.labels.get(node.label).chars();
        let initial = name.next();
        for one in [
            Trait::Left(parent, left_siblings[index].map(as_sibling)),
            Trait::Right(parent, node.next_sibling.map(as_sibling)),
            Trait::Above(parent, ancestors.next()),
            Trait::Initial(initial),
            Trait::Initials(initial, name.next()),
            Trait::IsMark(!sample.words.get(word).contains(char::is_alphanumeric)),
        ] {
            *group.traits.entry(one).or_default() += 1.0;
        }
    }
    groups.into_values().collect()
}
