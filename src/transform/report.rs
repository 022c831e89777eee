//! What a conversion reports.

use serde::Serialize;

use super::Step;
use super::draft::{OrderedMap, OrderedSet, categories_in, left_sides};
use crate::grammar::{Category, Grammar, Rule, Symbol};

/// A converted grammar, and how it came about. It displays as a worked solution.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conversion {
    /// The result. In JSON, it is the text of a grammar file.
    #[serde(serialize_with = "as_text")]
    pub grammar: Grammar,
    /// The grammar as given, with its patterns written out as plain rules.
    pub input: Stage,
    /// The grammar after each step.
    pub steps: Vec<Stage>,
    /// The rules of the result, without marks.
    pub result: Stage,
    /// What the user should know about the result, such as that it lost the empty string.
    pub notes: Vec<String>,
}

fn as_text<S: serde::Serializer>(grammar: &Grammar, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(grammar)
}

/// The grammar at one point of a conversion.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// The step that led here; none for the input and the result.
    pub step: Option<Step>,
    /// What the step is for.
    pub purpose: &'static str,
    /// Why it ran, or ran as it did, where that is not plain.
    pub remarks: Vec<String>,
    /// For DEL: the categories that derived the empty string.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nullable: Option<Listed<String>>,
    /// For UNIT: each A with each other B that it derived by unit rules alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_pairs: Option<Listed<[String; 2]>>,
    /// For USELESS: the categories that derived no string of words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unproductive: Option<Listed<String>>,
    /// For USELESS: those that the start did not reach, once the unproductive ones were gone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreachable: Option<Listed<String>>,
    /// The start symbols.
    pub starts: Vec<String>,
    /// The rules, with those that the step removed. Where not all fit, changed ones come first.
    pub rules: Listed<ListedRule>,
    /// How many rules the step added.
    pub added: usize,
    /// How many rules the step removed.
    pub removed: usize,
    /// The grammar's size.
    pub size: Size,
}

/// A rule in a [`Stage`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ListedRule {
    /// The left side.
    pub lhs: String,
    /// The right side, its words in quotes.
    pub rhs: Vec<String>,
    /// The weight, where the grammar has weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// What the step did to it.
    pub change: Change,
}

/// What a step did to a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// It was there before, if perhaps with another weight.
    Kept,
    /// It is gone.
    Removed,
    /// It is new.
    Added,
}

/// The size of a grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Its rules, lexicon entries included.
    pub rules: usize,
    /// The categories that its rules mention.
    pub categories: usize,
    /// The symbols on both sides of all its rules, which is what textbooks call its size.
    pub symbols: usize,
}

impl Size {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        Self {
            rules: grammar.written_rules().len(),
            categories: mentioned(grammar).iter().filter(|&&is| is).count(),
            symbols: grammar.written_rules().map(|rule| 1 + rule.rhs().len()).sum(),
        }
    }
}

/// For each category's index, whether a rule mentions it.
pub(super) fn mentioned(grammar: &Grammar) -> Vec<bool> {
    let mut found = vec![false; grammar.categories().len()];
    for rule in grammar.rules() {
        categories_in(rule.rhs()).chain([rule.lhs()]).for_each(|c| found[c.index()] = true);
    }
    found
}

/// A list in a report, cut off where it is long.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Listed<T> {
    /// The first entries.
    pub items: Vec<T>,
    /// How many there are in all; none where there are more, and counting them would take long.
    pub total: Option<usize>,
}

impl<T> Default for Listed<T> {
    fn default() -> Self {
        Self { items: Vec::new(), total: Some(0) }
    }
}

impl<T> Listed<T> {
    /// Describes the first `limit` entries, and counts the rest.
    pub(crate) fn new<E>(
        mut entries: impl Iterator<Item = E>,
        limit: usize,
        describe: impl FnMut(E) -> T,
    ) -> Self {
        let items: Vec<T> = entries.by_ref().take(limit).map(describe).collect();
        let rest = if items.len() == limit { entries.count() } else { 0 };
        Self { total: Some(items.len() + rest), items }
    }

    pub(crate) fn uncounted(mut entries: impl Iterator<Item = T>, limit: usize) -> Self {
        let items: Vec<T> = entries.by_ref().take(limit).collect();
        let is_complete = items.len() < limit || entries.next().is_none();
        Self { total: is_complete.then_some(items.len()), items }
    }

    /// Whether there are no entries, shown or not.
    pub fn is_empty(&self) -> bool {
        self.total == Some(0)
    }

    /// Whether every entry is shown.
    pub fn is_complete(&self) -> bool {
        self.total == Some(self.items.len())
    }
}

impl Listed<String> {
    /// The names of the categories whose index passes a test.
    pub(crate) fn categories(
        grammar: &Grammar,
        limit: usize,
        test: impl Fn(usize) -> bool,
    ) -> Self {
        let chosen = grammar.categories().filter(|category| test(category.index()));
        Self::new(chosen, limit, |category| grammar.name(category).to_owned())
    }
}

impl Stage {
    /// A grammar that no step led to.
    pub(super) fn unmarked(grammar: &Grammar, purpose: &'static str, limit: usize) -> Self {
        let mut stage = Self { purpose, ..Self::default() };
        stage.list(
            grammar,
            grammar,
            grammar.rules().map(|rule| (Change::Kept, rule)).collect(),
            limit,
        );
        stage
    }

    /// Fills in the rules and their counts. Symbols must have the same ids in both grammars.
    pub(super) fn record(&mut self, before: &Grammar, after: &Grammar, limit: usize) {
        let mut gone: OrderedMap<(Category, &[Symbol]), Option<Rule<'_>>> =
            before.rules().map(|rule| ((rule.lhs(), rule.rhs()), Some(rule))).collect();
        let mut rules: Vec<(Change, Rule<'_>)> = Vec::with_capacity(after.rules().len());
        for rule in after.rules() {
            let earlier = gone.get_mut(&(rule.lhs(), rule.rhs())).and_then(Option::take);
            rules.push((if earlier.is_some() { Change::Kept } else { Change::Added }, rule));
        }
        rules.extend(gone.into_values().flatten().map(|rule| (Change::Removed, rule)));
        self.list(before, after, rules, limit);
    }

    fn list(
        &mut self,
        before: &Grammar,
        after: &Grammar,
        mut rules: Vec<(Change, Rule<'_>)>,
        limit: usize,
    ) {
        let count = |wanted| rules.iter().filter(|&&(change, _)| change == wanted).count();
        (self.added, self.removed) = (count(Change::Added), count(Change::Removed));
        self.size = Size::of(after);
        self.starts = after.starts().iter().map(|&start| after.name(start).to_owned()).collect();
        if limit > 0 {
            let mut order: OrderedSet<Category> = after.starts().iter().copied().collect();
            order.extend(left_sides(before).into_iter().chain(left_sides(after)));
            let is_cut = rules.len() > limit;
            rules.sort_by_cached_key(|&(change, rule)| {
                (is_cut && change == Change::Kept, order.get_index_of(&rule.lhs()), change)
            });
        }
        self.rules = Listed::new(rules.into_iter(), limit, |(change, rule)| ListedRule {
            lhs: after.name(rule.lhs()).to_owned(),
            rhs: rule.rhs().iter().map(|&symbol| spelled(after, symbol)).collect(),
            weight: before.is_weighted().then(|| tidy(rule.weight())),
            change,
        });
    }
}

fn spelled(grammar: &Grammar, symbol: Symbol) -> String {
    match (symbol, grammar.name(symbol)) {
        (Symbol::Category(_), name) => name.to_owned(),
        (Symbol::Word(_), word) if word.contains('\'') => format!("\"{word}\""),
        (Symbol::Word(_), word) => format!("'{word}'"),
    }
}

/// 0.3 for 0.30000000000000004: the short decimal from which only rounding parts a weight.
pub(super) fn tidy(weight: f64) -> f64 {
    let short: f64 = format!("{weight:.9e}").parse().unwrap_or(weight);
    if (short - weight).abs() <= weight * 1e-13 { short } else { weight }
}
