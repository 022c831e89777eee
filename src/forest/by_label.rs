//! An induced grammar's forest as people see it: one node for a label and a span.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::{
    Backpointer, Context, Forest, ForestBuilder, Kind, NO_RULE, NOTHING, NodeId, OwnCategory,
    OwnRule, Probabilities, ROOT, Span,
};
use crate::watch;

/// A merged analysis, with the backpointer, rule and text that it becomes.
const BYTES_PER_ANALYSIS: usize = 160;

/// What the nodes that are merged into one have in common, beside their span.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Look<'f> {
    Nothing,
    Root,
    Word {
        is_guessed: bool,
    },
    Constituent(&'f str),
    /// Several children of a constituent with this label.
    Part(&'f str),
}

#[derive(Default)]
struct Merged {
    probability: f64,
    /// By their children.
    analyses: IndexMap<[NodeId; 2], f64, RandomState>,
}

type Merging<'f> = IndexMap<(Look<'f>, Span), Merged, RandomState>;

impl Forest {
    /// The forest for a picture. Where several categories have one label, their nodes over a span
    /// are merged, and so are their probabilities. Any other forest stays as it is.
    ///
    /// Merging joins analyses that no tree has together, so the result is not for counting.
    pub(crate) fn by_label<'f>(&'f self) -> Self {
        if !self.context().has_labels() || self.is_empty() {
            return self.clone();
        }
        let probabilities = self.probabilities();
        let (mut merging, looks) = (Merging::default(), self.looks());
        let id_of = |merging: &mut Merging<'f>, look: Look<'f>, id: NodeId| {
            let entry = merging.entry((look, self.span(id)));
            let merged = NodeId(entry.index() as u32);
            entry.or_default();
            merged
        };
        for id in [NOTHING, ROOT] {
            id_of(&mut merging, looks[id], id);
        }

        // What stands in a node's place, and how often. A part with one child gives way to it.
        let mut stand_ins: Vec<Vec<(NodeId, f64)>> = vec![Vec::new(); self.ids().len()];
        let mut analyses = 0;
        for (done, component) in self.components().iter().enumerate() {
            watch::step("merging labels", done, self.ids().len());
            watch::require_room("the picture", analyses * BYTES_PER_ANALYSIS);
            for &id in component.members {
                stand_ins[id] = vec![(id_of(&mut merging, looks[id], id), 1.0)];
            }
            for &id in component.members {
                let merged = stand_ins[id][0].0;
                let own = probabilities.as_ref().map_or(1.0, |all| all.of_node(id));
                let gives_way = matches!(looks[id], Look::Part(_)) && !component.is_cyclic;
                let mut shares: IndexMap<NodeId, f64, RandomState> = IndexMap::default();
                let node = &mut merging[merged.index()];
                node.probability += own;
                for (index, &Backpointer { left, right, .. }) in
                    self.analyses(id).iter().enumerate()
                {
                    let whole =
                        probabilities.as_ref().map_or(1.0, |all| all.of_analyses(id)[index]);
                    for (&(left, a), &(right, b)) in pairs(&stand_ins[left], &stand_ins[right]) {
                        let probability = whole * a * b;
                        let is_replaced = gives_way && left == NOTHING && right != NOTHING;
                        let stand_in = if is_replaced { right } else { merged };
                        *shares.entry(stand_in).or_default() +=
                            probability / own.max(f64::MIN_POSITIVE);
                        // An NP over an NP of the same span counts once.
                        if is_replaced || right == merged {
                            node.probability -= probability;
                        }
                        if !is_replaced {
                            analyses += usize::from(!node.analyses.contains_key(&[left, right]));
                            *node.analyses.entry([left, right]).or_default() += probability;
                        }
                    }
                }
                if gives_way {
                    stand_ins[id] = shares.into_iter().collect();
                }
            }
        }
        self.built_from(&merging, probabilities.is_some())
    }

    fn looks(&self) -> Vec<Look<'_>> {
        let look = |id: NodeId| match self.node(id).kind {
            Kind::Nothing => Look::Nothing,
            Kind::Root => Look::Root,
            Kind::Word { is_guessed } => Look::Word { is_guessed },
            _ => self.label(id).map_or(Look::Part(""), Look::Constituent),
        };
        let mut looks: Vec<Look<'_>> = self.ids().map(look).collect();
        for &id in self.components().iter().rev().flat_map(|component| component.members) {
            if let Look::Constituent(label) | Look::Part(label) = looks[id] {
                for child in self.children(id) {
                    if looks[child] == Look::Part("") {
                        looks[child] = Look::Part(label);
                    }
                }
            }
        }
        looks
    }

    /// An analysis weighs its share of its node, so that the likely ones are drawn first.
    fn built_from(&self, merging: &Merging<'_>, is_weighted: bool) -> Self {
        let mut context = Context::without_grammar(self.tokens().to_vec(), is_weighted);
        let (mut builder, mut categories) = (ForestBuilder::new(self.tokens().len()), Vec::new());
        let mut looks: IndexSet<Look<'_>, RandomState> = IndexSet::default();
        let name =
            |id: NodeId| match *merging.get_index(id.index()).expect("ids are places in it").0 {
                (Look::Word { .. }, (start, end)) => {
                    format!(" {:?}", self.context().words(start, end))
                }
                (Look::Constituent(label), _) => format!(" {label}"),
                (Look::Part(_), _) => " …".to_owned(),
                (Look::Nothing | Look::Root, _) => String::new(),
            };
        // A part that always gave way is in no analysis.
        let children =
            |id: u32| merging[id as usize].analyses.keys().flatten().map(|child| child.0);
        let mut is_kept = crate::components::reachable(merging.len(), vec![ROOT.0], children);
        is_kept[NOTHING] = true;
        let numbers = is_kept.iter().scan(0, |next, &is_kept| {
            Some(NodeId(std::mem::replace(next, *next + u32::from(is_kept))))
        });
        let (numbers, mut probabilities) = (numbers.collect::<Vec<_>>(), Probabilities::default());

        for (index, (&(look, (start, end)), merged)) in
            merging.iter().enumerate().filter(|one| is_kept[one.0])
        {
            let mut category = |name: String, label: Option<String>| {
                let (number, is_new) = looks.insert_full(look);
                categories.extend(
                    is_new
                        .then(|| context.add_category(OwnCategory { name, label, refines: None })),
                );
                Kind::Category(categories[number])
            };
            let id = match look {
                Look::Nothing => continue,
                Look::Root => ROOT,
                Look::Word { is_guessed } => {
                    builder.add_node(Kind::Word { is_guessed }, start, end)
                }
                Look::Constituent(label) => {
                    builder.add_node(category(label.into(), Some(label.into())), start, end)
                }
                Look::Part(label) => {
                    builder.add_node(category(format!("… {label}"), None), start, end)
                }
            };
            let sum = merged.analyses.values().sum::<f64>().max(f64::MIN_POSITIVE);
            let analyses = merged.analyses.iter().map(|(&[left, right], probability)| {
                let text = format!(
                    "{} ->{}{}",
                    name(NodeId(index as u32)).trim_start(),
                    name(left),
                    name(right)
                );
                let log_weight = (probability / sum).max(f64::MIN_POSITIVE).ln();
                let own = OwnRule { text: Some(text.into()), refines: None, log_weight };
                let rule = if id == ROOT { NO_RULE } else { context.add_rule(own) };
                let split = merging
                    .get_index(left.index())
                    .filter(|_| left != NOTHING)
                    .map_or(start, |one| one.0.1.1);
                Backpointer { rule, split, left: numbers[left], right: numbers[right] }
            });
            builder.set_analyses(id, &analyses.collect::<Vec<_>>());
            probabilities.push(merged.probability.max(0.0), merged.analyses.values().copied());
        }
        let forest = builder.finish(context);
        if is_weighted { forest.with_probabilities(probabilities) } else { forest }
    }
}

fn pairs<'a, T>(first: &'a [T], second: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    first.iter().flat_map(move |a| second.iter().map(move |b| (a, b)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parser;
    use crate::treebank::{InduceOptions, InducedGrammar};

    #[test]
    fn a_label_and_span_has_one_node_with_the_probability_of_the_trees_that_have_it() {
        let trees = "
            (TOP (S (NP (DT the) (NN owl))
                (VP (VBD saw) (NP (NP (NNS voles)) (PP (IN in) (NP (NN snow)))))))
            (TOP (S (NP (NNS herons)) (VP (VBD ate) (NP (NNS frogs)) (PP (IN at) (NP (NN dawn))))))
            (TOP (S (NP (DT the) (JJ old) (NN heron)) (VP (VBD left))))
            (TOP (NP (DT the) (NN snow)))";
        let induced = InducedGrammar::new(&trees.parse().unwrap(), &InduceOptions::default());
        let parser = Parser::new(&induced.unwrap().grammar().unwrap()).unwrap();
        let forest = parser.parse("herons saw voles in snow").unwrap();
        let (merged, marginals) = (forest.by_label(), forest.marginals().unwrap());
        let brackets = |forest: &Forest| -> Vec<(String, Span)> {
            forest
                .ids()
                .filter_map(|id| Some((forest.label(id)?.to_owned(), forest.span(id))))
                .collect()
        };
        let distinct: IndexSet<_, RandomState> = brackets(&forest).into_iter().collect();
        assert!(distinct.len() < brackets(&forest).len());
        assert_eq!(distinct.len(), brackets(&merged).len());
        assert_eq!(merged.trimmed().size(), merged.size());

        let probabilities = merged.probabilities().unwrap();
        for id in merged.ids().filter(|&id| merged.label(id).is_some()) {
            let is_alike = |other| forest.label(other) == merged.label(id);
            let right =
                marginals.log_weight_having(merged.span(id), &is_alike) - forest.log_sums()[ROOT];
            assert!((probabilities.of_node(id) - right.exp()).abs() < 1e-9);
        }
    }
}
