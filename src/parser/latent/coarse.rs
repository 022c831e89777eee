//! The coarse pass: inside and outside under the backbone, to find the analyses worth refining.
//!
//! The dense chart does this for any grammar. A backbone has few categories, most of which fit most
//! spans, and neither empty rules nor cycles. So here eight spans of one width go through each rule
//! together, which is several times as fast.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use crate::components::{Components, reachable};
use crate::forest::{Backpointer, Context, Forest, ForestBuilder, Kind, NOTHING, NodeId, ROOT};
use crate::grammar::{Category, Grammar, Symbol};
use crate::latent::lanes::{Lane, WIDTH, add_product, add_scaled, product, vectorized};
use crate::tokenize::Sentence;
use crate::watch;

/// Lighter rules, which are those of the fallback, are left to the dense chart.
const LEAST_WEIGHT: f64 = 1e-20;
/// A smaller share of a span's inside values is taken for 0, as tiny numbers are slow.
const LEAST_VALUE: f32 = 1e-14;

#[derive(Clone, Copy, Debug)]
struct Rule {
    id: u32,
    parent: usize,
    weight: f32,
}

/// A grammar's rules, arranged for the coarse pass.
#[derive(Debug)]
pub(crate) struct Backbone {
    categories: usize,
    starts: Vec<usize>,
    /// Two children, and the rules that have them.
    pairs: Vec<([usize; 2], Vec<Rule>)>,
    /// Each with its child. A category's rules come before those that use it.
    units: Vec<(usize, Rule)>,
}

impl Backbone {
    /// `None` unless each rule has one word, or one or two categories, and none is in a cycle.
    pub(super) fn new(grammar: &Grammar) -> Option<Self> {
        let categories = grammar.categories().len();
        let mut rules = vec![Vec::new(); categories];
        for rule in grammar.rules().filter(|rule| rule.weight() >= LEAST_WEIGHT) {
            let children = match *rule.rhs() {
                [Symbol::Word(_)] => continue,
                [Symbol::Category(only)] => (None, only.index()),
                [Symbol::Category(left), Symbol::Category(right)] => {
                    (Some(left.index()), right.index())
                }
                _ => return None,
            };
            let (parent, weight) = (rule.lhs().index(), rule.weight() as f32);
            rules[parent].push((children, Rule { id: rule.id().index() as u32, parent, weight }));
        }
        let children = |parent: u32| rules[parent as usize].iter().map(|&(children, _)| children);
        let starts: Vec<usize> = grammar.starts().iter().map(|start| start.index()).collect();
        let is_used =
            reachable(categories, starts.iter().map(|&start| start as u32).collect(), |parent| {
                children(parent)
                    .flat_map(|(left, right)| left.into_iter().chain([right]))
                    .map(|child| child as u32)
            });
        let order: Components = Components::new(categories, |parent| {
            children(parent).filter(|(left, _)| left.is_none()).map(|(_, only)| only as u32)
        });
        if !grammar.automata().is_empty() || order.iter().any(|component| component.is_cyclic) {
            return None;
        }
        let (mut pairs, mut units) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let parents = order.iter().map(|component| component.members[0] as usize);
        for parent in parents.filter(|&parent| is_used[parent]) {
            for &((left, right), rule) in &rules[parent] {
                match left {
                    Some(left) => pairs.entry([left, right]).or_default().push(rule),
                    None => units.push((right, rule)),
                }
            }
        }
        Some(Self { categories, starts, pairs: pairs.into_iter().collect(), units })
    }

    /// The analyses whose probability is at least `least`. Some of their nodes may have no tree.
    pub(super) fn likely(&self, sentence: &Sentence, context: Context, least: f32) -> Forest {
        let mut chart = Chart::new(self, sentence.tokens().len());
        let mut found = Found::new(chart.length);
        vectorized(
            #[inline(always)]
            || {
                chart.fill_inside(sentence, &context);
                chart.fill_outside(least, &mut found);
            },
        );
        found.add_words(sentence);
        found.finish(context)
    }
}

struct Chart<'b> {
    backbone: &'b Backbone,
    length: usize,
    /// By width, where its rows begin and how long each is. A category's row has a value for each
    /// start, and is padded to whole lanes.
    rows: Vec<(usize, usize)>,
    /// Scaled, so that the largest value of a span is 1.
    inside: Vec<f32>,
    /// By width and start, the logarithm of what the values were divided by.
    log_scales: Vec<Vec<f32>>,
    /// By category, the widest span that it has so far.
    widest: Vec<usize>,
}

#[inline(always)]
fn lane(values: &[f32], at: usize) -> &Lane {
    values[at..].first_chunk().expect("the rows end in padding")
}

#[inline(always)]
fn lane_mut(values: &mut [f32], at: usize) -> &mut Lane {
    values[at..].first_chunk_mut().expect("the rows end in padding")
}

#[inline(always)]
fn larger(one: Lane, other: Lane) -> Lane {
    let mut larger = one;
    for index in 0..WIDTH {
        larger[index] = if other[index] > one[index] { other[index] } else { one[index] };
    }
    larger
}

#[inline(always)]
fn reaches(values: &Lane, least: f32) -> bool {
    let mut reaches = false;
    for &value in values {
        reaches |= value >= least;
    }
    reaches
}

/// One way to cut eight spans in two.
struct Split {
    /// Where the children's lanes are for category 0, and how far apart those of categories lie.
    places: [(usize, usize); 2],
    /// What brings the product of the children's values into their parent's scale.
    factors: Lane,
}

impl Split {
    #[inline(always)]
    fn at(&self, [left, right]: [usize; 2]) -> [usize; 2] {
        [self.places[0].0 + left * self.places[0].1, self.places[1].0 + right * self.places[1].1]
    }
}

impl<'b> Chart<'b> {
    fn new(backbone: &'b Backbone, length: usize) -> Self {
        let (mut rows, mut size) = (vec![(0, 0)], 0);
        for width in 1..=length {
            let row = (length + 1 - width).next_multiple_of(WIDTH);
            rows.push((size, row));
            size += row * backbone.categories;
        }
        watch::require_room("the chart", 2 * size * size_of::<f32>());
        let (inside, widest) = (vec![0.0; size + WIDTH], vec![0; backbone.categories]);
        Self { backbone, length, rows, inside, log_scales: vec![Vec::new()], widest }
    }

    #[inline(always)]
    fn at(&self, category: usize, width: usize, start: usize) -> usize {
        self.rows[width].0 + category * self.rows[width].1 + start
    }

    /// The widths that the left child may have.
    #[inline(always)]
    fn left_widths(&self, [left, right]: [usize; 2], width: usize) -> RangeInclusive<usize> {
        width.saturating_sub(self.widest[right]).max(1)..=self.widest[left].min(width - 1)
    }

    fn log_scale_of_children(&self, width: usize, start: usize, left: usize) -> f32 {
        self.log_scales[left][start] + self.log_scales[width - left][start + left]
    }

    /// For the spans from `first` on, by the width of the left child less 1.
    fn splits(&self, width: usize, first: usize, log_scales: &[f32]) -> Vec<Split> {
        let split = |left: usize| {
            let mut factors = [0.0; WIDTH];
            for start in first..log_scales.len().min(first + WIDTH) {
                let log = self.log_scale_of_children(width, start, left) - log_scales[start];
                // A span without values has no scale, and the difference is then not finite.
                factors[start - first] = if log.abs() < 40.0 { log.exp() } else { 0.0 };
            }
            let place = |width: usize, start| (self.at(0, width, start), self.rows[width].1);
            Split { places: [place(left, first), place(width - left, first + left)], factors }
        };
        (1..width).map(split).collect()
    }

    /// `inside(A) += weight(A → B C) × inside(B) × inside(C)`
    #[inline(always)]
    fn fill_inside(&mut self, sentence: &Sentence, context: &Context) {
        let backbone = self.backbone;
        for width in 1..=self.length {
            let highest = |start: usize| {
                let logs = (1..width).map(|left| self.log_scale_of_children(width, start, left));
                Some(logs.fold(f32::NEG_INFINITY, f32::max)).filter(|log| log.is_finite())
            };
            let starts = 0..=self.length - width;
            let mut log_scales: Vec<f32> = starts.map(|at| highest(at).unwrap_or(0.0)).collect();
            for word in
                sentence.matches.iter().filter(|one| (one.end - one.start) as usize == width)
            {
                let start = word.start as usize;
                for entry in sentence.entries(word) {
                    let at = self.at(entry.category.index(), width, start);
                    self.inside[at] +=
                        (context.log_weight(entry.rule) as f32 - log_scales[start]).exp();
                }
            }
            for first in (0..log_scales.len()).step_by(WIDTH) {
                watch::checkpoint();
                let splits = self.splits(width, first, &log_scales);
                for (children, rules) in &backbone.pairs {
                    let (widths, mut sum) = (self.left_widths(*children, width), [0.0; WIDTH]);
                    let Some(splits) = splits.get(widths.start() - 1..*widths.end()) else {
                        continue;
                    };
                    for split in splits {
                        let [left, right] = split.at(*children);
                        let left = product(&split.factors, lane(&self.inside, left));
                        add_product(&mut sum, &left, lane(&self.inside, right));
                    }
                    for rule in if splits.is_empty() { &[] } else { &rules[..] } {
                        let at = self.at(rule.parent, width, first);
                        add_scaled(lane_mut(&mut self.inside, at), rule.weight, &sum);
                    }
                }
                for &(child, rule) in &backbone.units {
                    let child = *lane(&self.inside, self.at(child, width, first));
                    let at = self.at(rule.parent, width, first);
                    add_scaled(lane_mut(&mut self.inside, at), rule.weight, &child);
                }
                self.rescale(width, first, &mut log_scales);
            }
            self.log_scales.push(log_scales);
        }
    }

    #[inline(always)]
    fn rescale(&mut self, width: usize, first: usize, log_scales: &mut [f32]) {
        let (mut largest, mut factors) = ([0.0; WIDTH], [0.0; WIDTH]);
        for category in 0..self.backbone.categories {
            largest = larger(largest, *lane(&self.inside, self.at(category, width, first)));
        }
        for start in first..log_scales.len().min(first + WIDTH) {
            let largest = largest[start - first];
            factors[start - first] = if largest.is_normal() { largest.recip() } else { 0.0 };
            log_scales[start] += largest.ln();
        }
        for category in 0..self.backbone.categories {
            let at = self.at(category, width, first);
            let mut values = product(&factors, lane(&self.inside, at));
            for value in &mut values {
                *value = if *value < LEAST_VALUE { 0.0 } else { *value };
            }
            *lane_mut(&mut self.inside, at) = values;
            if reaches(&values, LEAST_VALUE) {
                self.widest[category] = width;
            }
        }
    }

    /// `outside(B) += outside(A) × weight(A → B C) × inside(C)`, and likewise for C. The values are
    /// scaled so that inside × outside is a probability.
    #[inline(always)]
    fn fill_outside(&self, least: f32, found: &mut Found) {
        let (backbone, inside, length) = (self.backbone, &self.inside[..], self.length);
        let mut outside = vec![0.0; inside.len()];
        let roots = backbone.starts.iter().map(|&start| (start, self.at(start, length, 0)));
        let total: f32 = roots.clone().map(|(_, at)| inside[at]).sum();
        for (start, at) in roots.filter(|&(_, at)| inside[at] > 0.0) {
            outside[at] = total.recip();
            let root = Backpointer::from_root(found.node(start, length, 0));
            found.analyses.push((ROOT, root));
        }
        for width in (1..=length).rev() {
            for first in (0..=length - width).step_by(WIDTH) {
                watch::checkpoint();
                for &(child, rule) in backbone.units.iter().rev() {
                    let parent = *lane(&outside, self.at(rule.parent, width, first));
                    let at = self.at(child, width, first);
                    add_scaled(lane_mut(&mut outside, at), rule.weight, &parent);
                    let shares = product(&parent, lane(inside, at));
                    found.add(&shares, least, (rule, width, first), (None, child));
                }
                let splits = self.splits(width, first, &self.log_scales[width]);
                for &(children, ref rules) in &backbone.pairs {
                    let widths = self.left_widths(children, width);
                    let possible = splits.get(widths.start() - 1..*widths.end());
                    let Some(splits) = possible.filter(|all| !all.is_empty()) else { continue };
                    let mut parents = [0.0; WIDTH];
                    for rule in rules {
                        let parent = lane(&outside, self.at(rule.parent, width, first));
                        add_scaled(&mut parents, rule.weight, parent);
                    }
                    for (index, split) in splits.iter().enumerate() {
                        let at = split.at(children);
                        let parents = product(&parents, &split.factors);
                        let (left, right) = (lane(inside, at[0]), lane(inside, at[1]));
                        let both = product(left, right);
                        let shares = product(&parents, &both);
                        // What is far less likely than `least` cannot add up to it.
                        if !reaches(&shares, least * 1e-3) {
                            continue;
                        }
                        add_product(lane_mut(&mut outside, at[0]), &parents, right);
                        add_product(lane_mut(&mut outside, at[1]), &parents, left);
                        for &rule in if reaches(&shares, least) { &rules[..] } else { &[] } {
                            let parent = lane(&outside, self.at(rule.parent, width, first));
                            let shares = product(&product(parent, &split.factors), &both);
                            let left = Some((children[0], widths.start() + index));
                            found.add(&shares, least, (rule, width, first), (left, children[1]));
                        }
                    }
                }
            }
        }
    }
}

/// The likely analyses, as they are found.
struct Found {
    builder: ForestBuilder,
    /// By category, width and start.
    nodes: HashMap<(usize, usize, usize), NodeId>,
    analyses: Vec<(NodeId, Backpointer)>,
}

impl Found {
    fn new(length: usize) -> Self {
        Self {
            builder: ForestBuilder::new(length),
            nodes: HashMap::default(),
            analyses: Vec::new(),
        }
    }

    fn node(&mut self, category: usize, width: usize, start: usize) -> NodeId {
        *self.nodes.entry((category, width, start)).or_insert_with(|| {
            let kind = Kind::Category(Category::from_index(category));
            self.builder.add_node(kind, start as u32, (start + width) as u32)
        })
    }

    /// Adds the likely uses of a rule over eight spans. `shares` lack the rule's weight, and the
    /// left child comes with its width.
    #[inline(always)]
    fn add(
        &mut self,
        shares: &Lane,
        least: f32,
        (rule, width, first): (Rule, usize, usize),
        (left, right): (Option<(usize, usize)>, usize),
    ) {
        if !reaches(shares, least / rule.weight) {
            return;
        }
        for start in
            (first..first + WIDTH).filter(|start| shares[start - first] * rule.weight >= least)
        {
            let split = start + left.map_or(0, |(_, width)| width);
            let left = left.map_or(NOTHING, |(left, width)| self.node(left, width, start));
            let right = self.node(right, start + width - split, split);
            let parent = self.node(rule.parent, width, start);
            self.analyses
                .push((parent, Backpointer { rule: rule.id, split: split as u32, left, right }));
        }
        watch::require_room("the forest", size_of_val(&self.analyses[..]));
    }

    fn add_words(&mut self, sentence: &Sentence) {
        for word in &sentence.matches {
            let kind = Kind::Word { is_guessed: word.is_guessed };
            let right = self.builder.add_node(kind, word.start, word.end);
            let (width, start) = ((word.end - word.start) as usize, word.start as usize);
            for entry in sentence.entries(word) {
                let analysis =
                    Backpointer { rule: entry.rule, split: word.start, left: NOTHING, right };
                let tag = self.nodes.get(&(entry.category.index(), width, start));
                self.analyses.extend(tag.map(|&tag| (tag, analysis)));
            }
        }
    }

    fn finish(mut self, context: Context) -> Forest {
        self.analyses.sort_by_key(|&(parent, _)| parent);
        for run in self.analyses.chunk_by(|one, other| one.0 == other.0) {
            let analyses: Vec<_> = run.iter().map(|&(_, analysis)| analysis).collect();
            self.builder.set_analyses(run[0].0, &analyses);
        }
        self.builder.finish(context)
    }
}
