//! Parsing with a feature grammar. It ends in the same [`Forest`] as any other parsing.

mod backbone;
mod chart;
mod guess;
mod unfold;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::backbone::Backbone;
use self::chart::{Chart, Goal};
use self::guess::Endings;
use super::Extent;
use crate::forest::{Context, Forest};
use crate::grammar::features::{Plan, Steps};
use crate::grammar::{Category, Grammar};
use crate::refusal::Refusal;
use crate::tokenize::Sentence;

/// The unifications that are remembered from earlier sentences are dropped past this size.
const MAX_REMEMBERED_BYTES: usize = 96 << 20;
/// The costs of clashes up to which an explanation is searched for: each takes 2 to 6.
const CLASH_BUDGETS: [u8; 4] = [3, 6, 10, 20];

#[derive(Debug)]
pub(crate) struct FeatureParser {
    plan: Arc<Plan>,
    backbone: Backbone,
    log_weights: Arc<[f64]>,
    max_memory: usize,
    /// What earlier sentences left. A thread takes one for as long as it parses.
    /// The second list is for the search for clashes, which has a plan of its own.
    remembered: [Mutex<Vec<Steps>>; 2],
    forgiving_plan: OnceLock<Arc<Plan>>,
    endings: OnceLock<Endings>,
}

impl super::Parser {
    /// Under a feature grammar, the trees that only a few clashes keep from the sentence.
    pub(crate) fn nearest_within(
        &self,
        sentence: &Sentence,
        effort: usize,
    ) -> Result<Option<Forest>, Refusal> {
        let found = self.by_unification(sentence, |it, words| Ok(it.nearest_within(words, effort)));
        found.unwrap_or(Ok(None))
    }
}

impl FeatureParser {
    /// `None` for a grammar without features. `log_weights` are those of its rules.
    pub(super) fn new(
        grammar: &Grammar,
        log_weights: &Arc<[f64]>,
        max_memory: usize,
    ) -> Option<Self> {
        let plan = Plan::new(grammar)?;
        Some(Self {
            backbone: Backbone::new(&plan),
            plan: Arc::new(plan),
            log_weights: Arc::clone(log_weights),
            max_memory,
            remembered: Default::default(),
            forgiving_plan: OnceLock::new(),
            endings: OnceLock::new(),
        })
    }

    pub(super) fn forest(&self, sentence: &Sentence, extent: Extent) -> Result<Forest, Refusal> {
        let goal = Goal::exact(extent, true);
        self.on_chart(sentence, goal, &mut |chart| chart.forest(self.context(sentence)))
    }

    pub(super) fn recognize(&self, sentence: &Sentence) -> Result<bool, Refusal> {
        let goal = Goal::exact(Extent::Sentence, false);
        self.on_chart(sentence, goal, &mut |mut chart| Ok(!chart.roots().is_empty()))
    }

    /// Every category over one token or more, with its start and end, whatever its features.
    pub(super) fn constituents(
        &self,
        sentence: &Sentence,
    ) -> Result<Vec<(Category, u32, u32)>, Refusal> {
        let goal = Goal::exact(Extent::Table, false);
        self.on_chart(sentence, goal, &mut |chart| Ok(chart.constituents()))
    }

    /// The trees that the backbone allows with the fewest and likeliest clashes. `None` if there
    /// are many, or if finding them would copy more than `effort` bytes: the sentence is then left
    /// without this explanation, and not refused.
    fn nearest_within(&self, sentence: &Sentence, effort: usize) -> Option<Forest> {
        let mut max_steps = effort / self.plan.mean_rule_bytes().max(1);
        for clash_budget in CLASH_BUDGETS {
            let goal = Goal { clash_budget, max_steps, ..Goal::exact(Extent::Sentence, true) };
            let mut read =
                |chart: Chart| Ok((chart.steps_tried, chart.forest(self.context(sentence))?));
            let (steps, forest) = self.on_chart(sentence, goal, &mut read).ok()?;
            if !forest.is_empty() {
                return Some(forest);
            }
            max_steps = max_steps.saturating_sub(steps);
        }
        None
    }

    fn context(&self, sentence: &Sentence) -> Context {
        Context::new(&self.plan.grammar, &self.log_weights, sentence)
    }

    fn on_chart<T>(
        &self,
        sentence: &Sentence,
        goal: Goal,
        read: &mut dyn FnMut(Chart<'_>) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        let is_forgiving = goal.clash_budget > 0;
        let plan = match is_forgiving {
            true => self.forgiving_plan.get_or_init(|| Arc::new(self.plan.without_rivals())),
            false => &self.plan,
        };
        let remembered = || {
            self.remembered[usize::from(is_forgiving)]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let mut attempt = |mut steps: Steps| {
            let result = Chart::fill(self, &mut steps, sentence, goal).and_then(&mut *read);
            if steps.bytes() <= MAX_REMEMBERED_BYTES.min(self.max_memory / 4) {
                remembered().push(steps);
            }
            result
        };
        let earlier = remembered().pop();
        match earlier.map(&mut attempt) {
            // Whether a sentence fits must not depend on what came before it.
            None | Some(Err(Refusal::ChartTooLarge { .. } | Refusal::ForestTooLarge { .. })) => {
                attempt(Steps::new(plan, is_forgiving))
            }
            Some(outcome) => outcome,
        }
    }
}
