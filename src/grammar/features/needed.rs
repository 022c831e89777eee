//! Which features the chart needs.
//!
//! Constituents are packed together only if their categories are equal, and two readings seldom
//! mean the same. So a feature that is only handed up, as `SEM` usually is, stays out of the chart:
//! it cannot make a rule fail, and each tree computes it later.

use foldhash::{HashMap, HashSet};

use super::plan::Rivals;
use crate::components::Components;
use crate::features::{AtomId, FeatureRules, Graph, Kind, Ref};
use crate::grammar::{Category, Grammar, Symbol};

/// A feature of a category.
type Slot = (Category, AtomId);

#[derive(Default)]
struct Needs {
    sure: Vec<Slot>,
    /// The daughters' slots that each mother's slot is built from.
    sources: HashMap<Slot, Vec<Slot>>,
}

/// For each category, the sorted features that can make a rule fail or tell two readings apart.
pub(super) fn needed_features(
    grammar: &Grammar,
    features: &FeatureRules,
    all_rivals: &[Rivals],
) -> Vec<Vec<AtomId>> {
    let mut needs = Needs::default();
    for start in features.starts.iter().map(|start| start.category(0)) {
        let name = start.get(AtomId::NAME).and_then(Ref::atom);
        let category = name.and_then(|name| grammar.category(features.atoms.text(name)));
        needs.sure.extend(start.cells.iter().filter_map(|cell| Some((category?, cell.feature))));
    }
    let (meanings, is_in_cycle) = (meaning_features(features), unit_cycles(grammar, all_rivals));
    for (rivals, is_in_cycle) in all_rivals.iter().zip(is_in_cycle) {
        let daughters = rivals.rhs.iter().filter_map(|symbol| symbol.as_category());
        let categories: Vec<Category> = std::iter::once(rivals.lhs).chain(daughters).collect();
        let shapes = rivals.rules.iter().map(|rule| features.of_rule(rule.index()));
        for shape in shapes.clone() {
            needs.add_rule(shape, &categories);
            // A category that may grow for ever is left to do so, so that the rule is named.
            let grows = shape.category(0).cells.iter().filter(|cell| {
                let kind = shape.node(cell.value).map(|node| node.kind());
                is_in_cycle
                    && !meanings.contains(&cell.feature)
                    && matches!(kind, Some(Kind::Structure | Kind::Term | Kind::List))
            });
            needs.sure.extend(grows.map(|cell| (rivals.lhs, cell.feature)));
        }
        if rivals.rules.len() > 1 {
            needs.add_rivals(&shapes.collect::<Vec<_>>(), &categories, &meanings);
        }
    }
    let mut needed = vec![Vec::new(); grammar.categories().len()];
    while let Some(slot @ (category, feature)) = needs.sure.pop() {
        needed[category.index()].push(feature);
        needs.sure.extend(needs.sources.remove(&slot).unwrap_or_default());
    }
    for features in &mut needed {
        features.sort_unstable();
        features.dedup();
    }
    needed
}

impl Needs {
    /// A daughter's feature cannot fail if its value is a variable that no other daughter's has.
    fn add_rule(&mut self, shape: &Graph, categories: &[Category]) {
        let (mut handed_up, mut uses) = (HashMap::<Ref, Slot>::default(), HashSet::default());
        let mut tested = Vec::new();
        for (position, &category) in categories.iter().enumerate().skip(1) {
            for cell in shape.category(position).cells {
                let slot = (category, cell.feature);
                match shape.node(cell.value).map(|node| node.kind()) {
                    Some(Kind::Variable) if uses.insert(cell.value) => {
                        handed_up.insert(cell.value, slot);
                        continue;
                    }
                    Some(_) => tested.extend(shape.under(cell.value)),
                    None => {}
                }
                self.sure.push(slot);
            }
        }
        self.sure.extend(tested.iter().filter_map(|variable| handed_up.remove(variable)));
        for cell in shape.category(0).cells.iter().filter(|cell| cell.value.atom().is_none()) {
            let sources = shape.under(cell.value).into_iter().filter_map(|it| handed_up.get(&it));
            match cell.feature.is_ordinary() {
                true => {
                    self.sources.entry((categories[0], cell.feature)).or_default().extend(sources)
                }
                false => self.sure.extend(sources),
            }
        }
    }

    /// Whether rivals build one tree depends on all that they mention. Only the meanings that all
    /// of them take from a daughter are compared as they are written.
    fn add_rivals(
        &mut self,
        shapes: &[&Graph],
        categories: &[Category],
        meanings: &HashSet<AtomId>,
    ) {
        for (position, &category) in categories.iter().enumerate().skip(1) {
            let mut mentions: HashMap<AtomId, usize> = HashMap::default();
            for cell in shapes.iter().flat_map(|shape| shape.category(position).cells) {
                *mentions.entry(cell.feature).or_default() += 1;
            }
            mentions.retain(|feature, count| *count < shapes.len() || !meanings.contains(feature));
            self.sure.extend(mentions.into_keys().map(|feature| (category, feature)));
        }
    }
}

/// `SEM`, `sem`, and any other feature that some rule gives a formula or a concatenation.
fn meaning_features(features: &FeatureRules) -> HashSet<AtomId> {
    let mut found: HashSet<AtomId> = features.meaning_features().collect();
    for shape in &features.shapes {
        let computed = shape.category(0).cells.iter().filter(|cell| {
            let kind = shape.node(cell.value).map(|node| node.kind());
            matches!(kind, Some(Kind::Formula | Kind::Concatenation))
        });
        found.extend(computed.map(|cell| cell.feature));
    }
    found
}

/// For each rule, whether the backbone lets it apply to its own result over the same words.
fn unit_cycles(grammar: &Grammar, all_rivals: &[Rivals]) -> Vec<bool> {
    let nullable = grammar.nullable();
    let is_nullable =
        |symbol: &&Symbol| symbol.as_category().is_some_and(|it| nullable[it.index()]);
    // The daughters that can cover all of a mother's words.
    let sole_daughters = |rivals: &Rivals| -> Vec<u32> {
        let solid: Vec<&Symbol> = rivals.rhs.iter().filter(|symbol| !is_nullable(symbol)).collect();
        let candidates = match solid.len() {
            0 => rivals.rhs.iter().collect(),
            1 => solid,
            _ => Vec::new(),
        };
        candidates.iter().filter_map(|symbol| Some(symbol.as_category()?.0)).collect()
    };
    let daughters: Vec<Vec<u32>> = all_rivals.iter().map(sole_daughters).collect();
    let mut below = vec![Vec::new(); nullable.len()];
    all_rivals.iter().zip(&daughters).for_each(|(it, all)| below[it.lhs.index()].extend(all));
    let mut component = vec![0; nullable.len()];
    let components =
        Components::new(below.len(), |category| below[category as usize].iter().copied());
    for (index, found) in components.iter().enumerate() {
        found.members.iter().for_each(|&member| component[member as usize] = index);
    }
    let returns = |(rivals, daughters): (&Rivals, &Vec<u32>)| {
        daughters.iter().any(|&it| component[it as usize] == component[rivals.lhs.index()])
    };
    all_rivals.iter().zip(&daughters).map(returns).collect()
}
