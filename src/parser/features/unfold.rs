//! From the chart to a forest, whose categories are its own: `NP[NUM=sg]`, labelled `NP`.

use std::sync::Arc;

use foldhash::HashMap;

use super::chart::{Analysis, Chart, Item, NONE};
use crate::features::{FeatureRules, Graph, TreeFeatures};
use crate::forest::{
    Annotator, BYTES_PER_NODE, Backpointer, Context, Forest, ForestBuilder, Kind, NOTHING, NodeId,
    OwnCategory, OwnRule, ROOT,
};
use crate::grammar::Category;
use crate::grammar::features::CategoryId;
use crate::parser::Extent;
use crate::refusal::Refusal;
use crate::tree::Tree;
use crate::watch;

/// A category with more features than this is named by a number.
const MOST_FEATURES_IN_NAME: usize = 10;

/// Gives each tree the rules from which its features follow.
#[derive(Debug)]
struct FeatureAnnotator {
    rules: Arc<FeatureRules>,
    guesses: Arc<[Graph]>,
    /// The rules that stand between the grammar's and the guesses, and that no analysis has.
    unused_rules: u32,
}

impl Annotator for FeatureAnnotator {
    fn annotate(&self, tree: &mut Tree, derivation: &[(Category, u32)]) {
        let nodes = tree.nodes().filter(|node| !node.is_word()).map(|node| node.index() as u32);
        let rules = derivation.iter().map(|&(_, rule)| {
            match (rule as usize) < self.rules.shape_ids.len() {
                true => rule,
                false => rule - self.unused_rules,
            }
        });
        let features = TreeFeatures::new(&self.rules, &self.guesses, nodes.zip(rules));
        tree.set_feature_rules(features);
    }
}

struct Unfolding<'c> {
    chart: Chart<'c>,
    context: Context,
    builder: ForestBuilder,
    /// For each of the chart's nodes, the forest's.
    ids: Vec<NodeId>,
    /// The chart's nodes that are in the forest, in its order.
    reached: Vec<u32>,
    categories: HashMap<CategoryId, Category>,
}

impl Chart<'_> {
    pub(super) fn forest(mut self, mut context: Context) -> Result<Forest, Refusal> {
        let (extra_rules, limit) = (&self.sentence.extra_rules, self.parser.max_memory);
        let (sources, shapes): (Vec<u32>, Vec<Graph>) =
            std::mem::take(&mut self.guesses).into_iter().unzip();
        for source in sources.into_iter().map(|source| &extra_rules[source as usize]) {
            let text = Some(source.text.as_str().into());
            context.add_rule(OwnRule { text, refines: None, log_weight: source.log_weight });
        }
        context.set_annotator(Arc::new(FeatureAnnotator {
            rules: Arc::clone(&self.parser.plan.features),
            guesses: shapes.into(),
            unused_rules: extra_rules.len() as u32,
        }));
        let roots = self.roots();
        let mut unfolding = Unfolding {
            builder: ForestBuilder::new(self.sentence.tokens().len()),
            ids: vec![NOTHING; self.nodes.len()],
            reached: Vec::new(),
            categories: HashMap::default(),
            chart: self,
            context,
        };
        let roots: Vec<_> =
            roots.iter().map(|&it| Backpointer::from_root(unfolding.id(it))).collect();
        unfolding.builder.set_analyses(ROOT, &roots);
        for node in (0..unfolding.ids.len())
            .filter(|_| unfolding.chart.goal.extent == Extent::Table)
            .collect::<Vec<_>>()
        {
            let found = unfolding.chart.nodes[node];
            if matches!(found.item, Item::Complete(_)) && found.start < found.end {
                unfolding.id(node as u32);
            }
        }
        let (mut next, mut bytes) = (0, 0);
        while let Some(&node) = unfolding.reached.get(next) {
            watch::step("building the forest", next, unfolding.reached.len());
            next += 1;
            bytes += BYTES_PER_NODE + unfolding.add_analyses(node) * size_of::<Backpointer>();
            if unfolding.chart.bytes() + bytes > limit {
                return Err(Refusal::ForestTooLarge { limit });
            }
        }
        Ok(unfolding.builder.finish(unfolding.context))
    }
}

impl Unfolding<'_> {
    /// The forest's node for one of the chart's, which is added if it is new.
    fn id(&mut self, node: u32) -> NodeId {
        if node == NONE {
            return NOTHING;
        } else if self.ids[node as usize] == NOTHING {
            let found = self.chart.nodes[node as usize];
            let kind = match found.item {
                Item::Word(index) => Kind::Word {
                    is_guessed: self.chart.sentence.matches[index as usize].is_guessed,
                },
                Item::Complete(category) => Kind::Category(self.category(category)),
                Item::Partial(_) => Kind::Partial(None),
            };
            self.ids[node as usize] = self.builder.add_node(kind, found.start, found.end);
            self.reached.push(node);
        }
        self.ids[node as usize]
    }

    fn category(&mut self, id: CategoryId) -> Category {
        let number = self.categories.len() + 1;
        *self.categories.entry(id).or_insert_with(|| {
            let backbone = self.chart.steps.backbone(id);
            let label = self.chart.parser.plan.grammar.name(backbone);
            let name = self.chart.steps.text(id, MOST_FEATURES_IN_NAME);
            self.context.add_category(OwnCategory {
                name: name.unwrap_or_else(|| format!("{label}[{number}]")),
                label: Some(label.to_owned()),
                refines: Some(backbone),
            })
        })
    }

    /// Returns how many there are.
    fn add_analyses(&mut self, node: u32) -> usize {
        let (mut found, mut analyses) = (self.chart.nodes[node as usize].last, Vec::new());
        while let Some(&Analysis { rule, children, previous }) =
            self.chart.analyses.get(found as usize)
        {
            let last_child = if children[1] == NONE { node } else { children[1] };
            let split = self.chart.nodes[last_child as usize].start;
            let [left, right] = children.map(|child| self.id(child));
            analyses.push(Backpointer { rule, split, left, right });
            found = previous;
        }
        analyses.reverse();
        analyses.sort_by_key(|analysis| (analysis.split, analysis.rule));
        self.builder.set_analyses(self.ids[node as usize], &analyses);
        analyses.len()
    }
}
