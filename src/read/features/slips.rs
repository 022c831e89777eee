//! The usual slips in a feature grammar, which make a rule fail or a meaning stay open in silence.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use crate::diagnostic::Diagnostic;
use crate::features::{Atom, AtomId, FeatureRules, Graph, Heap, Kind, Node, Op, Ref};
use crate::grammar::{Category, Grammar, Rule, Symbol};
use crate::read::nearest::Nearest;
use crate::read::source::quote;
use crate::sorting::Order;

const MOST_OF_A_KIND: usize = 50;
/// A daughter is tried against at most so many mothers.
const MOST_MOTHERS_TRIED: usize = 2000;

/// Which slips to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    /// Those that are hardly ever meant. They are reported whenever the grammar is loaded.
    Certain,
    /// Those that a sound grammar may have too.
    Possible,
}

/// Where something was first written, and in how many places.
type Uses<'g, Key> = IndexMap<Key, (Rule<'g>, usize), RandomState>;

struct Survey<'g> {
    features: &'g FeatureRules,
    /// The first rule of each shape, with that shape and how many rules have it.
    rules: Vec<(Rule<'g>, &'g Graph, usize)>,
    names: Uses<'g, AtomId>,
    values: Uses<'g, (AtomId, AtomId)>,
    /// The features that some rule gives a category.
    given: HashSet<(Category, AtomId)>,
    found: Vec<Diagnostic>,
    /// Where in `found` the slips of the present kind begin.
    kind_start: usize,
}

/// Warnings about a grammar's features.
pub(crate) fn slips(grammar: &Grammar, severity: Severity) -> Vec<Diagnostic> {
    let Some(features) = grammar.features() else { return Vec::new() };
    let mut survey = Survey::new(grammar, features);
    let kinds: &[fn(&mut Survey)] = match severity {
        Severity::Certain => &[
            |survey| survey.twin_features(),
            |survey| survey.twin_values(),
            |survey| survey.open_holes(),
            |survey| survey.free_variables(),
            |survey| survey.misused_values(),
            |survey| survey.lost_gap_features(),
        ],
        Severity::Possible => &[
            |survey| survey.lone_features(),
            |survey| survey.lone_values(),
            |survey| survey.lone_variables(),
        ],
    };
    for kind in kinds {
        survey.kind_start = survey.found.len();
        kind(&mut survey);
    }
    survey.found
}

/// Warnings of the rules that can never apply. `is_applied` is known if the grammar has finitely
/// many categories; otherwise a rule is found only if one of its daughters fits no rule at all.
pub(crate) fn idle_rules(grammar: &Grammar, is_applied: Option<&[bool]>) -> Vec<Diagnostic> {
    let Some(features) = grammar.features() else { return Vec::new() };
    let mut survey = Survey::new(grammar, features);
    let mut mothers: HashMap<Category, Vec<&Graph>> = HashMap::default();
    survey
        .rules
        .iter()
        .for_each(|&(rule, shape, _)| mothers.entry(rule.lhs()).or_default().push(shape));
    let mut heap = Heap::above(&features.atoms);
    for rule in grammar.rules().filter(|rule| is_applied.is_none_or(|it| !it[rule.id().index()])) {
        crate::watch::checkpoint();
        let shape = features.of_rule(rule.id().index());
        let fits_nothing = |&(position, category): &(usize, Category)| {
            let mut fits = |mother: &&Graph| {
                !shape.category(position).surely_clashes(mother.category(0)) && {
                    heap.clear();
                    let (rule, mother) = (heap.load(shape), heap.load(mother));
                    heap.unify(heap.members(rule)[position], heap.members(mother)[0])
                }
            };
            let all = mothers.get(&category).filter(|all| all.len() <= MOST_MOTHERS_TRIED);
            all.is_some_and(|all| !all.iter().any(&mut fits))
        };
        // A category without any rule has been reported as such.
        let reason = match categories(rule).enumerate().skip(1).find(fits_nothing) {
            Some((position, _)) => {
                format!("no rule or word gives {}", features.written(shape)[position])
            }
            None if is_applied.is_some()
                && categories(rule).all(|it| mothers.contains_key(&it)) =>
            {
                "no phrases have all the features that it asks of its daughters".to_owned()
            }
            None => continue,
        };
        survey.warn(rule, format!("this rule can never apply: {reason}"), "check its values");
    }
    survey.found
}

/// The mother and the daughters, as in the rule's shape.
fn categories(rule: Rule<'_>) -> impl Iterator<Item = Category> {
    std::iter::once(rule.lhs()).chain(rule.rhs().iter().filter_map(|it| it.as_category()))
}

fn is_kind(shape: &Graph, value: Ref, kind: Kind) -> bool {
    shape.node(value).is_some_and(|node| node.kind() == kind)
}

/// The nodes whose values are computed from their members.
fn computed(shape: &Graph) -> impl Iterator<Item = (Ref, Node<'_>)> {
    shape
        .nodes()
        .filter(|(_, it)| matches!(it.kind(), Kind::Formula | Kind::Concatenation | Kind::Union))
}

impl<'g> Survey<'g> {
    fn new(grammar: &'g Grammar, features: &'g FeatureRules) -> Self {
        let mut by_shape: Uses<_> = Uses::default();
        for rule in grammar.rules() {
            by_shape.entry(features.shape_ids[rule.id().index()]).or_insert((rule, 0)).1 += 1;
        }
        let rules =
            by_shape.into_iter().map(|(id, (rule, count))| (rule, features.shape(id), count));
        let (names, values, given, found) = Default::default();
        let mut survey =
            Self { features, rules: rules.collect(), names, values, given, found, kind_start: 0 };
        for &(rule, shape, count) in &survey.rules {
            survey
                .given
                .extend(shape.category(0).cells.iter().map(|cell| (rule.lhs(), cell.feature)));
            let structures = shape.nodes().filter(|(_, node)| node.kind() == Kind::Structure);
            for cell in
                structures.flat_map(|(_, it)| it.cells).filter(|it| it.feature.is_ordinary())
            {
                survey.names.entry(cell.feature).or_insert((rule, 0)).1 += count;
                if let Some(value) = cell.value.atom() {
                    survey.values.entry((cell.feature, value)).or_insert((rule, 0)).1 += count;
                }
            }
        }
        survey
    }

    fn text(&self, atom: AtomId) -> &'g str {
        self.features.atoms.text(atom)
    }

    fn variable(&self, shape: &Graph, variable: Ref) -> Option<String> {
        let name = self.text(shape.node(variable)?.variable_name()?);
        Some(quote(&if self.features.is_prolog { name.to_owned() } else { format!("?{name}") }))
    }

    fn warn(&mut self, rule: Rule, message: String, fix: impl Into<String>) {
        let warning = Diagnostic::warning(message).suggest(fix);
        if self.found.len() - self.kind_start < MOST_OF_A_KIND {
            self.found.push(match rule.origin() {
                Some((file, line)) => warning.at_line(file, line),
                None => warning,
            });
        }
    }

    /// `sem` beside `SEM`.
    fn twin_features(&mut self) {
        let names = self.names.iter().map(|(&name, &uses)| (AtomId::NAME, name, uses));
        for (rule, _, rare, usual) in self.twins(names.collect()) {
            let (rare, usual) = (quote(self.text(rare)), quote(self.text(usual)));
            let message = format!("the features {rare} and {usual} differ only in case");
            self.warn(rule, message, format!("they are two features; did you mean {usual} here?"));
        }
    }

    /// `NUM=Sg` beside `NUM=sg`, and `PER='3'` beside `PER=3`.
    fn twin_values(&mut self) {
        let is_plain = |value| self.features.atoms.formula(value).is_none();
        let meanings: Vec<AtomId> = self.features.meaning_features().collect();
        let values = self.values.iter().map(|(&(feature, value), &uses)| (feature, value, uses));
        let values = values.filter(|it| is_plain(it.1) && !meanings.contains(&it.0));
        for (rule, feature, rare, usual) in self.twins(values.collect()) {
            let written = |value| match self.features.atoms.get(value) {
                Atom::Symbol(text) if self.text(rare) == self.text(usual) => {
                    quote(&format!("'{text}'"))
                }
                _ => quote(self.text(value)),
            };
            let (feature, rare, usual) = (quote(self.text(feature)), written(rare), written(usual));
            let message = format!("the values {rare} and {usual} of {feature} do not unify");
            self.warn(rule, message, format!("did you mean {usual} here?"));
        }
    }

    /// Among the atoms of one owner, each that is spelt like a commoner one, and that one.
    fn twins(
        &self,
        mut all: Vec<(AtomId, AtomId, (Rule<'g>, usize))>,
    ) -> Vec<(Rule<'g>, AtomId, AtomId, AtomId)> {
        all.order_by_key(|&(_, _, (_, count))| std::cmp::Reverse(count));
        let mut usual = HashMap::default();
        let twin = |(owner, atom, (rule, _))| {
            let first = *usual.entry((owner, self.text(atom).to_lowercase())).or_insert(atom);
            (first != atom).then_some((rule, owner, atom, first))
        };
        all.into_iter().filter_map(twin).collect()
    }

    /// A variable in a formula that nothing can give a value.
    fn open_holes(&mut self) {
        for (rule, shape, _) in self.rules.clone() {
            let holes = computed(shape).flat_map(|(_, node)| node.values());
            let mut holes: Vec<Ref> =
                holes.filter(|&it| is_kind(shape, it, Kind::Variable)).collect();
            holes.order();
            holes.dedup();
            for (position, category) in
                categories(rule).enumerate().take_while(|_| !holes.is_empty()).collect::<Vec<_>>()
            {
                // A mother's feature may get its value from above; a daughter's only if it has one.
                let binds = |feature| position == 0 || self.given.contains(&(category, feature));
                for cell in shape.category(position).cells.iter().filter(|cell| binds(cell.feature))
                {
                    let nodes = shape.under(cell.value).into_iter().filter_map(|it| shape.node(it));
                    let nodes = nodes.filter(|it| {
                        !matches!(it.kind(), Kind::Formula | Kind::Concatenation | Kind::Union)
                    });
                    let bound: HashSet<Ref> =
                        nodes.flat_map(Node::values).chain([cell.value]).collect();
                    holes.retain(|hole| !bound.contains(hole));
                }
            }
            for name in
                holes.into_iter().filter_map(|hole| self.variable(shape, hole)).collect::<Vec<_>>()
            {
                let fix =
                    "give it to a feature of a daughter, spelt as in that daughter's own rules";
                self.warn(rule, format!("the variable {name} is never bound"), fix);
            }
        }
    }

    /// The `x` of `<bark(x)>`, or of `<\x.dog(x) & bark(x)>`.
    fn free_variables(&mut self) {
        for (rule, shape, _) in self.rules.clone() {
            let atoms = shape.nodes().flat_map(|(_, node)| node.values()).filter_map(Ref::atom);
            let formulas = atoms.filter_map(|atom| self.features.atoms.formula(atom));
            // As in NLTK, a variable is a letter, perhaps with digits. Small p, q and r are
            // usually propositions, and the first letters individuals.
            let is_variable = |name: &&str| {
                let letter = name.trim_end_matches(|c: char| c.is_ascii_digit());
                matches!(
                    letter,
                    "e" | "u" | "v" | "w" | "x" | "y" | "z" | "P" | "Q" | "R" | "X" | "Y"
                )
            };
            let names = formulas.flat_map(|formula| formula.ops()).filter_map(|op| match op {
                Op::Name(name) => Some(self.text(*name)),
                _ => None,
            });
            if let Some(name) = names.into_iter().find(is_variable) {
                let fix =
                    r"no binder in another rule captures it; bind it here, as in \x.(P(x) & Q(x))";
                self.warn(rule, format!("{} is free in this formula", quote(name)), fix);
            }
        }
    }

    /// A set that is meant as a choice, and a formula that is meant as a pattern.
    fn misused_values(&mut self) {
        let has_atoms: HashSet<AtomId> = self.values.keys().map(|&(feature, _)| feature).collect();
        for (rule, shape, _) in self.rules.clone() {
            let mut cells = shape.nodes().flat_map(|(_, node)| node.cells);
            let is_choice = |value| {
                shape.node(value).is_some_and(|it| it.kind() == Kind::Set && it.cells.len() > 1)
            };
            let tested = |feature| {
                has_atoms.contains(&feature)
                    || !self.features.meaning_features().any(|it| it == feature)
            };
            if let Some(cell) = cells
                .find(|it| it.feature.is_ordinary() && is_choice(it.value) && tested(it.feature))
            {
                let message = format!(
                    "this value of {} is a set, not a choice",
                    quote(self.text(cell.feature))
                );
                self.warn(
                    rule,
                    message,
                    "a set unifies only with an equal set; write a rule for each value",
                );
            }
            let mut computed = computed(shape).peekable();
            if computed.peek().is_some() {
                let daughters = shape.root().values().skip(1);
                let below: HashSet<Ref> = daughters.flat_map(|it| shape.under(it)).collect();
                if computed.any(|(node, _)| below.contains(&node)) {
                    let message =
                        "a formula or a concatenation on a right side takes no value apart";
                    self.warn(
                        rule,
                        message.into(),
                        "it is computed from earlier daughters, then compared",
                    );
                }
            }
        }
    }

    /// `S/NP[NUM=?n]` beside `VP/?x`, which hands on only the gap's name.
    fn lost_gap_features(&mut self) {
        let gaps = self.rules.iter().flat_map(|&(rule, shape, _)| {
            shape
                .nodes()
                .filter_map(move |(_, node)| Some((rule, shape.node(node.get(AtomId::SLASH)?)?)))
        });
        let is_open = |gap: Node| gap.cells.len() == 1 && gap.cells[0].value.atom().is_none();
        let detailed = gaps.clone().find(|(_, gap)| gap.cells.len() > 1);
        if let Some(((rule, _), (other, _))) =
            gaps.into_iter().find(|it| is_open(it.1)).zip(detailed)
        {
            let message = format!(
                "as in NLTK, a variable after a slash hands on only the gap's name, and not the \
                 features that {} gives it",
                other.reference()
            );
            self.warn(
                rule,
                message,
                "name them on both sides, as in VP/?x[NUM=?n] -> V NP/?x[NUM=?n]",
            );
        }
    }

    fn lone_features(&mut self) {
        let lone = |count: usize| count == 1 && !self.features.is_prolog;
        let names =
            self.names.iter().map(|(&name, &(rule, count))| (self.text(name), rule, lone(count)));
        let names: Vec<_> = names.collect();
        let mut nearest = Nearest::new(names.iter().filter(|it| !it.2).map(|it| it.0));
        for &(name, rule, _) in names.iter().filter(|it| it.2).take(MOST_OF_A_KIND) {
            let fix = nearest.find(name).map_or("so it rules nothing out".to_owned(), |near| {
                format!("did you mean {}?", quote(near))
            });
            self.warn(rule, format!("the feature {} occurs only once", quote(name)), fix);
        }
    }

    /// Only features with a few values: others, such as a lemma, have each value once.
    fn lone_values(&mut self) {
        let mut by_feature: IndexMap<AtomId, Vec<(&str, Rule, usize)>, RandomState> =
            IndexMap::default();
        for (&(feature, value), &(rule, count)) in &self.values {
            let is_meaning = self.features.meaning_features().any(|it| it == feature);
            if matches!(self.features.atoms.get(value), Atom::Symbol(_)) && !is_meaning {
                by_feature.entry(feature).or_default().push((self.text(value), rule, count));
            }
        }
        for (feature, values) in by_feature {
            let (lone, usual): (Vec<_>, Vec<_>) = values.into_iter().partition(|it| it.2 == 1);
            if self.names[&feature].1 == 1 || lone.len() > 2 * usual.len().max(2) {
                continue;
            }
            let mut nearest = Nearest::new(usual.iter().map(|it| it.0));
            for (value, rule, _) in lone {
                let fix = nearest.find(value).map_or("check its spelling".to_owned(), |near| {
                    format!("did you mean {}?", quote(near))
                });
                let owner = match self.features.is_prolog {
                    true => format!("argument {}", self.text(feature)),
                    false => quote(self.text(feature)),
                };
                self.warn(
                    rule,
                    format!("the value {} of {owner} occurs only once", quote(value)),
                    fix,
                );
            }
        }
    }

    /// A variable that links nothing. In an entry, it is the usual way to leave a feature open.
    fn lone_variables(&mut self) {
        for (rule, shape, _) in self.rules.clone() {
            let mut uses: IndexMap<Ref, usize, RandomState> = IndexMap::default();
            for value in shape.nodes().flat_map(|(_, node)| node.values()) {
                *uses.entry(value).or_default() += 1;
            }
            for (_, node) in computed(shape) {
                node.values().for_each(|hole| uses[&hole] += 1);
            }
            let has_daughters = rule.rhs().iter().any(|it| matches!(it, Symbol::Category(_)));
            let lone = uses.into_iter().filter(|&(_, count)| count == 1 && has_daughters);
            let names: Vec<String> = lone.filter_map(|(it, _)| self.variable(shape, it)).collect();
            for name in names.into_iter().filter(|name| !name.starts_with("`_")) {
                let message = format!(
                    "the variable {name} occurs only once in this rule, so it is never bound to another"
                );
                self.warn(rule, message, "repeat it where the values must agree");
            }
        }
    }
}
