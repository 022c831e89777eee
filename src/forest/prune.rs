//! Pruning: keeping the analyses that are likely, given the sentence.

use std::sync::Arc;

use foldhash::HashSet;

use super::{Backpointer, Forest, NodeId, ROOT, Ranking, Weighing};

/// How a forest was pruned.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Pruning {
    /// The probability, given the sentence, that an analysis needed in order to stay.
    #[serde(rename = "pruned")]
    pub threshold: f64,
    /// The share of the sentence's probability that the remaining trees have, from 0 to 1.
    #[serde(rename = "probability_kept")]
    pub kept: f64,
    /// The natural logarithm of the sentence's probability, with the trees that are gone.
    pub total_log_prob: f64,
}

/// The least probability of an analysis that stays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold(pub(crate) f64);

impl Threshold {
    /// What an analysis must exceed. It allows for rounding, so that a half reaches 0.5.
    pub(crate) fn least(self) -> f64 {
        self.0 * (1.0 - 1e-9)
    }

    pub(crate) fn is_reached_by(self, probability: f64) -> bool {
        probability > self.least()
    }
}

/// A probability for each node and each analysis, which a forest was given since its own weights do
/// not tell them.
#[derive(Debug)]
pub(crate) struct Probabilities {
    nodes: Vec<f64>,
    analyses: Vec<f64>,
    /// Where each node's analyses begin, and where the last one's end.
    bounds: Vec<usize>,
}

/// With [`NOTHING`](super::NOTHING) alone, so that the root comes next.
impl Default for Probabilities {
    fn default() -> Self {
        Self { nodes: vec![1.0], analyses: Vec::new(), bounds: vec![0, 0] }
    }
}

impl Probabilities {
    /// Adds the next node. An expected count above 1, as on a cycle, becomes 1.
    pub(crate) fn push(&mut self, node: f64, analyses: impl IntoIterator<Item = f64>) {
        self.nodes.push(node.min(1.0));
        self.analyses.extend(analyses.into_iter().map(|expected| expected.min(1.0)));
        self.bounds.push(self.analyses.len());
    }

    pub(crate) fn of_node(&self, id: NodeId) -> f64 {
        self.nodes[id]
    }

    pub(crate) fn of_analyses(&self, id: NodeId) -> &[f64] {
        &self.analyses[self.bounds[id]..self.bounds[id.index() + 1]]
    }
}

impl Forest {
    /// The forest of the analyses whose probability, given the sentence, is at least `threshold`,
    /// as far as they make whole trees, and always of the best tree. Its nodes keep the
    /// probabilities that they have here.
    ///
    /// A forest without weights, or whose weights have no finite sum above zero, stays whole.
    ///
    /// ```
    /// use chartwood::{Grammar, Parser};
    ///
    /// let grammar: Grammar =
    ///     "S -> A [0.6] | B [0.3] | C [0.1]\nA -> 'x' [1]\nB -> 'x' [1]\nC -> 'x' [1]".parse()?;
    /// let forest = Parser::new(&grammar)?.parse("x")?.pruned(0.2);
    /// assert_eq!(forest.count().to_string(), "2");
    /// assert!((forest.pruning().unwrap().kept - 0.9).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pruned(&self, threshold: f64) -> Self {
        let Some((probabilities, log_total)) =
            self.probabilities().zip(self.whole_log_probability())
        else {
            return self.clone();
        };
        let best = Ranking::new(self.clone()).next_derivation().unwrap_or_default();
        self.cut(Threshold(threshold), log_total, &probabilities, &best)
    }

    /// How the forest was pruned, if it was.
    pub fn pruning(&self) -> Option<Pruning> {
        let (threshold, total_log_prob) = self.context().pruned?;
        let kept = (self.log_sums()[ROOT] - total_log_prob).exp();
        let kept = if kept > 1.0 - 1e-12 { 1.0 } else { kept };
        Some(Pruning { threshold, kept, total_log_prob })
    }

    /// As [`Self::log_probability`], with the trees that were pruned away.
    pub(crate) fn whole_log_probability(&self) -> Option<f64> {
        let own = self.log_probability()?;
        Some(self.context().pruned.map_or(own, |(_, whole)| whole))
    }

    /// The probabilities that the forest was given, or else those that its weights give.
    pub(crate) fn probabilities(&self) -> Option<Arc<Probabilities>> {
        if let Some(given) = &self.weighing.given {
            return Some(Arc::clone(given));
        }
        let marginals = self.marginals()?;
        let (nodes, mut probabilities) = (marginals.of_all_nodes(), Probabilities::default());
        for id in self.ids().skip(ROOT.index()) {
            let analyses = self.analyses(id).iter().map(|one| marginals.of_analysis(id, one));
            probabilities.push(nodes[id], analyses);
        }
        Some(Arc::new(probabilities))
    }

    /// The same forest, whose parts have these probabilities whatever its weights say.
    pub(crate) fn with_probabilities(self, given: Probabilities) -> Self {
        let given = Some(Arc::new(given));
        let weighing = Weighing { is_weighted: self.is_weighted(), given, ..Weighing::default() };
        Self { weighing: Arc::new(weighing), ..self }
    }

    /// Prunes by these probabilities. `best` is the derivation of the best tree, and `log_total`
    /// the logarithm of the whole sentence's probability.
    pub(crate) fn cut(
        &self,
        threshold: Threshold,
        log_total: f64,
        probabilities: &Probabilities,
        best: &[(NodeId, Backpointer)],
    ) -> Self {
        let is_best: HashSet<(NodeId, Backpointer)> = best.iter().copied().collect();
        let mut is_on_best = vec![false; self.ids().len()];
        best.iter().for_each(|&(id, _)| is_on_best[id] = true);
        let is_best =
            |id: NodeId, one: &Backpointer| is_on_best[id] && is_best.contains(&(id, *one));
        let likely = |id: NodeId| {
            let all = self.analyses(id).iter().zip(probabilities.of_analyses(id));
            all.filter(move |&(one, &share)| threshold.is_reached_by(share) || is_best(id, one))
        };
        let has_tree = self.has_tree(|id| likely(id).map(|(analysis, _)| analysis));

        let (mut kept_probabilities, mut best_choices) = (Probabilities::default(), vec![None]);
        let mut cut = self.copy((), |id, (), copies, kept| {
            let staying = likely(id).filter(|(one, _)| one.children().all(|child| has_tree[child]));
            kept.extend(staying.clone().map(|(analysis, _)| copies.of(analysis, [(); 2])));
            kept_probabilities.push(probabilities.of_node(id), staying.clone().map(|one| *one.1));
            best_choices.push(staying.into_iter().position(|(analysis, _)| is_best(id, analysis)));
        });

        if let Some(store) = Arc::get_mut(&mut cut.store) {
            Arc::make_mut(&mut store.context).pruned = Some((threshold.0, log_total));
        }
        // Of trees that tie, the one that was best stays so.
        let mut best = cut.best().to_vec();
        for (best, choice) in best.iter_mut().zip(best_choices) {
            best.analysis = choice.map_or(best.analysis, |choice| choice as u32);
        }
        let cut = cut.with_probabilities(kept_probabilities);
        cut.weighing.best.get_or_init(|| best);
        cut
    }
}
