//! What is worked out once about a feature grammar, before any sentence.

use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::needed::needed_features;
use crate::features::{AtomId, FeatureRules, Graph, Heap, Kind, Signature};
use crate::grammar::{Category, Grammar, RuleId, Symbol};
use crate::sorting::Order;

/// Among more rules with one backbone than this, all count as rivals, untested.
const MOST_RULES_COMPARED: usize = 300;

/// Rules with one backbone that might build the same local tree, which then counts once. They are
/// applied together, so that it shows when they do. Most rules have no rival, and are alone.
#[derive(Debug)]
pub(crate) struct Rivals {
    /// The heaviest first: it stands for the others.
    pub(super) rules: Vec<RuleId>,
    pub(super) lhs: Category,
    pub(super) rhs: Vec<Symbol>,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) grammar: Grammar,
    pub(crate) features: Arc<FeatureRules>,
    /// Every rule but the lexicon's entries.
    pub(super) rivals: Vec<Rivals>,
    /// The indices of the rivals whose right side begins with a symbol, or is empty.
    pub(super) by_first: HashMap<Option<Symbol>, Vec<usize>>,
    /// For each category, the sorted features that can make a rule fail.
    pub(super) needed: Vec<Vec<AtomId>>,
    /// For each of the rivals, what they ask of their first daughter.
    pub(super) first_signatures: Vec<Signature>,
}

impl Plan {
    /// `None` for a grammar without features.
    pub(crate) fn new(grammar: &Grammar) -> Option<Self> {
        Some(Self::with(grammar, grammar.features()?, group_rivals))
    }

    /// A plan with each rule alone, for a search that does not count trees.
    pub(crate) fn without_rivals(&self) -> Self {
        Self::with(&self.grammar, &self.features, |_, rules| {
            rules.iter().map(|&rule| vec![rule]).collect()
        })
    }

    fn with(
        grammar: &Grammar,
        features: &Arc<FeatureRules>,
        group: fn(&FeatureRules, &[RuleId]) -> Vec<Vec<RuleId>>,
    ) -> Self {
        let features = Arc::clone(features);
        let mut by_backbone: IndexMap<_, Vec<RuleId>, RandomState> = IndexMap::default();
        for rule in grammar.rules().filter(|rule| !matches!(rule.rhs(), [Symbol::Word(_)])) {
            by_backbone.entry((rule.lhs(), rule.rhs())).or_default().push(rule.id());
        }
        let (mut rivals, mut by_first) = (Vec::new(), HashMap::<_, Vec<usize>>::default());
        for ((lhs, rhs), mut rules) in by_backbone {
            let weight = |&rule: &RuleId| grammar.rule(rule).weight();
            rules.order_by(|one, other| weight(other).total_cmp(&weight(one)));
            for rules in group(&features, &rules) {
                by_first.entry(rhs.first().copied()).or_default().push(rivals.len());
                rivals.push(Rivals { rules, lhs, rhs: rhs.to_vec() });
            }
        }
        let needed = needed_features(grammar, &features, &rivals);
        let first_signatures = Vec::new();
        let plan =
            Self { grammar: grammar.clone(), features, rivals, by_first, needed, first_signatures };
        let first_signatures = plan.rivals.iter().map(|rivals| {
            let shapes = rivals.rules.iter().map(|rule| plan.features.of_rule(rule.index()));
            plan.wanted(rivals.rhs.first(), shapes)
        });
        Self { first_signatures: first_signatures.collect(), ..plan }
    }

    /// What all these rules ask of their next daughter, which is the second of their categories.
    pub(super) fn wanted<'g>(
        &self,
        next: Option<&Symbol>,
        rules: impl Iterator<Item = &'g Graph>,
    ) -> Signature {
        let Some(Symbol::Category(next)) = next else { return Signature::default() };
        let signatures =
            rules.map(|rule| Signature::of(rule, rule.category(1), &self.needed[next.index()]));
        signatures.reduce(Signature::common).unwrap_or_default()
    }

    /// The usual size of a rule, by which the cost of a unification goes.
    pub(crate) fn mean_rule_bytes(&self) -> usize {
        let bytes = self.rivals.iter().map(|it| self.features.of_rule(it.rules[0].index()).bytes());
        bytes.sum::<usize>() / self.rivals.len().max(1)
    }

    /// The backbones of the rules, but for the lexicon's entries.
    pub(crate) fn backbones(&self) -> impl Iterator<Item = (Category, &[Symbol])> + Clone {
        self.rivals.iter().map(|rivals| (rivals.lhs, &rivals.rhs[..]))
    }

    pub(crate) fn is_needed(&self, category: Category, feature: AtomId) -> bool {
        !feature.is_ordinary() || self.needed[category.index()].binary_search(&feature).is_ok()
    }
}

/// Divides the rules of one backbone, so that any two that unify are together.
fn group_rivals(features: &FeatureRules, rules: &[RuleId]) -> Vec<Vec<RuleId>> {
    if rules.len() == 1 || rules.len() > MOST_RULES_COMPARED {
        return vec![rules.to_vec()];
    }
    let mut heap = Heap::above(&features.atoms);
    let shape = |position: usize| features.of_rule(rules[position].index());
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for position in 0..rules.len() {
        let is_rival = |group: &mut Vec<usize>| {
            group.iter().any(|&other| may_coincide(&mut heap, shape(position), shape(other)))
        };
        let mut joined: Vec<usize> = groups.extract_if(.., is_rival).flatten().collect();
        joined.push(position);
        joined.order();
        groups.push(joined);
    }
    groups.iter().map(|group| group.iter().map(|&position| rules[position]).collect()).collect()
}

fn may_coincide(heap: &mut Heap, one: &Graph, other: &Graph) -> bool {
    // Daughters add no feature to a mother, so two mothers must be written with the same ones.
    let features = |shape| Graph::category(shape, 0).cells.iter().map(|cell| cell.feature);
    let mut pairs = (0..one.root().cells.len()).map(|at| (one.category(at), other.category(at)));
    if !features(one).eq(features(other)) || pairs.any(|(one, other)| one.surely_clashes(other)) {
        return false;
    }
    heap.clear();
    let (one, other) = (heap.load(one), heap.load(other));
    heap.unify(one, other) && {
        // No meaning is a part of itself, as `?v` would be of `<lift(?v)>`.
        let both = heap.extract(one);
        let mut formulas = both.nodes().filter(|(_, node)| node.kind() == Kind::Formula);
        !formulas.any(|(formula, node)| node.values().any(|it| both.under(it).contains(&formula)))
    }
}
