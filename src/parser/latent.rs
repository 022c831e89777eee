//! Parsing with latent classes: the backbone's pruned forest, weighed anew by max-rule.

mod coarse;

pub(super) use coarse::Backbone;

use super::{Parser, Refusal};
use crate::forest::{
    Backpointer, Constraint, Context, Forest, ForestBuilder, Kind, NOTHING, NodeId, OwnRule, ROOT,
};
use crate::grammar::{Grammar, RuleId, Symbol, canonical_word};
use crate::latent::{Edge, Form, Graph, Link, Model, PLAIN};
use crate::tokenize::Sentence;
use crate::watch;

/// The backbone's analyses that are less probable than this are not looked at again.
const COARSE_THRESHOLD: f32 = 1e-5;
/// A tree's max-rule score counts each choice in several analyses, so as a probability it would be
/// too sure of itself. This power of it ranks the trees alike.
const TEMPER: f32 = 0.5;

impl Parser {
    /// The forest of the likely trees that meet the constraints.
    pub(super) fn latent_forest(
        &self,
        model: &Model,
        sentence: &Sentence,
        constraints: &[Constraint],
    ) -> Result<Forest, Refusal> {
        let sentence = &*self.admit(sentence)?;
        self.limited(|| {
            let grammar = self.grammar();
            let context = || Context::new(grammar, &self.compiled.log_weights, sentence);
            if constraints.is_empty()
                && !sentence.tokens().is_empty()
                && let Some(backbone) = self.backbone.get_or_init(|| Backbone::new(grammar))
                && let coarse = backbone.likely(sentence, context(), COARSE_THRESHOLD)
                && let Some(forest) = rescored(&coarse, context(), grammar, model)
            {
                return Ok(forest);
            }
            // The dense chart knows constraints, the fallback and any rules that a user adds, and
            // it always keeps a tree.
            let coarse = self.pruned_by_rules(sentence, constraints, COARSE_THRESHOLD.into())?;
            Ok(rescored(&coarse, context(), grammar, model).unwrap_or(coarse))
        })?
    }
}

/// The same trees, but for those that the model finds unlikely. A tree's weight is its share of
/// the max-rule scores, times the sentence's probability. `None` where there is no tree.
fn rescored(
    coarse: &Forest,
    mut context: Context,
    grammar: &Grammar,
    model: &Model,
) -> Option<Forest> {
    // Only rules that a user adds can make a cycle. They leave the backbone's weights in force.
    if coarse.is_empty() || coarse.components().iter().any(|component| component.is_cyclic) {
        return None;
    }
    let (nodes, edges) = (coarse.ids().len(), coarse.analysis_count());
    watch::require_room("the latent classes", coarse.bytes() + Graph::bytes(nodes, edges));
    let (graph, origins) = graph(coarse, grammar, model);
    let scores = model.max_rule_scores(&graph);
    if !scores.log_total.is_finite() {
        return None;
    }

    let mut builder = ForestBuilder::new(coarse.tokens().len());
    for id in coarse.ids().skip(ROOT.index() + 1) {
        let node = coarse.node(id);
        builder.add_node(node.kind, node.start, node.end);
    }
    // The root's analyses are no rules, and have no weight.
    let log_weight = |&(edge, score): &(usize, f32)| match origins[edge].0 {
        ROOT => 0.0,
        _ => f64::from(TEMPER * score),
    };
    let by_node = || scores.edges.chunk_by(|one, other| origins[one.0].0 == origins[other.0].0);
    let mut log_sums = vec![f64::NEG_INFINITY; graph.symbols.len()];
    log_sums[0] = 0.0;
    for run in by_node() {
        log_sums[graph.edges[run[0].0].parent as usize] = log_sum(run.iter().map(|scored| {
            let [left, right] =
                graph.edges[scored.0].children.map(|child| log_sums[child as usize]);
            log_weight(scored) + left + right
        }));
    }
    // Every tree has one analysis over the first word, so that one can scale them all.
    let log_scale = scores.log_total - log_sums[graph.symbols.len() - 1];
    let is_first_word = |id| coarse.node(id).is_leaf() && coarse.node(id).start == 0;
    for run in by_node() {
        let analyses = run.iter().map(|scored| match origins[scored.0] {
            (ROOT, analysis) => analysis,
            (_, analysis) => {
                let scale = if analysis.children().any(is_first_word) { log_scale } else { 0.0 };
                reweighed(&mut context, analysis, log_weight(scored) + scale)
            }
        });
        builder.set_analyses(origins[run[0].0].0, &analyses.collect::<Vec<_>>());
    }
    Some(builder.finish(context).trimmed())
}

fn log_sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::MIN, f64::max);
    largest + logs.map(|log| (log - largest).exp()).sum::<f64>().ln()
}

fn reweighed(context: &mut Context, analysis: Backpointer, log_weight: f64) -> Backpointer {
    let refines = context.rule_id(analysis.rule);
    let text = refines.map_or_else(|| context.rule_text(analysis.rule).map(Into::into), |_| None);
    Backpointer { rule: context.add_rule(OwnRule { text, refines, log_weight }), ..analysis }
}

/// The forest as the model reads it, and the node and analysis behind each edge.
fn graph(forest: &Forest, grammar: &Grammar, model: &Model) -> (Graph, Vec<(NodeId, Backpointer)>) {
    let (mut graph, mut origins) = (Graph::new(), Vec::new());
    let mut numbers = vec![0; forest.ids().len()];
    let in_order = forest.components().iter().map(|component| component.members[0]);
    let inner = in_order.filter(|&id| id != ROOT && !forest.node(id).is_leaf());
    for id in inner.chain([ROOT]) {
        watch::checkpoint();
        let category = match forest.node(id).kind {
            Kind::Category(category) => Some(category.index()),
            _ => None,
        };
        let (parent, symbol) = (graph.symbols.len() as u32, category.map(|one| model.symbol(one)));
        numbers[id] = parent;
        graph.symbols.push(symbol.unwrap_or(PLAIN));
        for analysis in forest.analyses(id) {
            let children = [numbers[analysis.left], numbers[analysis.right]];
            let child = forest.node(analysis.right);
            let link = match (category, child.kind, analysis.left) {
                (Some(tag), Kind::Word { .. }, NOTHING) => {
                    let typed = forest.context().words(child.start, child.end);
                    let known = known_word(grammar, forest.context().rule_id(analysis.rule));
                    let text = known.map_or_else(|| canonical_word(&typed), Into::into);
                    let find = |text: &str| grammar.word(text).map(|word| word.index() as u32);
                    model.word_link(tag, Form::new(&text, find))
                }
                (None, ..) => Link::Free,
                _ => model.rule_link(
                    [parent, children[0], children[1]].map(|node| graph.symbols[node as usize]),
                ),
            };
            let log_weight = forest.context().log_weight(analysis.rule) as f32;
            graph.edges.push(Edge { parent, children, log_weight, link });
            origins.push((id, *analysis));
        }
    }
    (graph, origins)
}

/// The word of a lexicon entry. The token may be spelt otherwise, as a quotation mark is.
fn known_word(grammar: &Grammar, rule: Option<RuleId>) -> Option<&str> {
    match *grammar.rule(rule?).rhs() {
        [Symbol::Word(word)] => Some(grammar.name(word)),
        _ => None,
    }
}
