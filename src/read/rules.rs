//! Where every reader puts its rules: the builder, and what the later checks need to know.

use indexmap::IndexMap;

use super::number::Weight;
use super::source::{Place, Report, Source, quote};
use crate::diagnostic::Diagnostic;
use crate::features::ShapeId;
use crate::grammar::{Category, Grammar, GrammarBuilder, Origin, PatternOp, RuleId, Symbol, Word};

#[derive(Clone, Copy)]
pub(super) enum Body<'b> {
    Plain(&'b [Symbol]),
    Pattern(&'b [PatternOp]),
    /// The backbone of a rule with features.
    Shaped(&'b [Symbol], ShapeId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum WeightKind {
    Absent,
    Written,
    Count,
}

#[derive(Clone, Copy)]
pub(super) struct RuleFacts {
    pub(super) lhs: Category,
    pub(super) weight: WeightKind,
    pub(super) is_one_word: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CategoryFacts<'a> {
    pub(super) first_rule: Option<Place<'a>>,
    pub(super) first_use: Option<Place<'a>>,
    pub(super) is_used: bool,
    pub(super) has_grammar_rule: bool,
}

#[derive(Default)]
pub(super) struct Rules<'a> {
    pub(super) builder: GrammarBuilder,
    /// By rule id.
    pub(super) facts: Vec<RuleFacts>,
    /// Each left side's index, with each category on its right sides.
    pub(super) edges: Vec<(u32, Category)>,
    /// Bare words with capitals, and whether they look like categories by themselves.
    pub(super) suspects: IndexMap<Word, (Place<'a>, bool), foldhash::fast::RandomState>,
    categories: Vec<CategoryFacts<'a>>,
    files: Vec<(u32, &'a Source)>,
    file: u32,
    in_lexicon: bool,
}

impl<'a> Rules<'a> {
    /// Says which file the next rules come from.
    pub(super) fn enter(&mut self, source: &'a Source, is_lexicon: bool) {
        (self.file, self.in_lexicon) = (self.builder.file(&source.name), is_lexicon);
        self.files.push((self.file, source));
    }

    /// Takes note of the rules that the builder has already.
    pub(super) fn adopt(&mut self, grammar: &Grammar) {
        for rule in grammar.rules() {
            let is_one_word = matches!(rule.rhs(), [Symbol::Word(_)]);
            self.facts.push(RuleFacts {
                lhs: rule.lhs(),
                weight: WeightKind::Written,
                is_one_word,
            });
            let facts = self.facts_of(rule.lhs());
            (facts.has_grammar_rule, facts.is_used) = (true, true);
        }
    }

    fn facts_of(&mut self, category: Category) -> &mut CategoryFacts<'a> {
        if self.categories.len() <= category.index() {
            self.categories.resize(category.index() + 1, CategoryFacts::default());
        }
        &mut self.categories[category.index()]
    }

    /// A category that stands on a right side here.
    pub(super) fn used_category(&mut self, name: &str, place: Place<'a>) -> Symbol {
        let category = self.builder.category(name);
        let facts = self.facts_of(category);
        facts.is_used = true;
        facts.first_use.get_or_insert(place);
        category.into()
    }

    pub(super) fn categories(
        &self,
    ) -> impl Iterator<Item = (Category, &CategoryFacts<'a>)> + Clone {
        self.categories
            .iter()
            .enumerate()
            .map(|(index, facts)| (Category::from_index(index), facts))
    }

    pub(super) fn has_rules(&self, category: Category) -> bool {
        let facts = self.categories.get(category.index());
        facts.is_some_and(|facts| facts.has_grammar_rule || facts.first_rule.is_some())
    }

    pub(super) fn first_rule(&self, category: Category) -> Option<Place<'a>> {
        self.categories.get(category.index())?.first_rule
    }

    /// The name of a rule's file and its line.
    pub(super) fn origin(&self, rule: RuleId) -> (&'a str, usize) {
        let Origin { file, line } = self.builder.origin(rule);
        let source = self.files.iter().find(|&&(id, _)| id == file);
        (source.map_or("", |(_, source)| &source.name), line as usize)
    }

    pub(super) fn add(
        &mut self,
        (lhs, body, weight): (Category, Body, Weight),
        (place, line): (Place<'a>, u32),
        report: &mut Report,
    ) {
        let (kind, value) = match weight {
            Weight::Absent => (WeightKind::Absent, None),
            Weight::Written(value) => (WeightKind::Written, Some(value)),
            Weight::Count(value) => (WeightKind::Count, Some(value)),
        };
        let origin = Origin { file: self.file, line };
        let edge = |symbol: Symbol| Some((lhs.0, symbol.as_category()?));
        let added = match body {
            Body::Plain(rhs) => {
                self.edges.extend(rhs.iter().copied().filter_map(edge));
                self.builder.rule_at(lhs, rhs, value, origin)
            }
            Body::Shaped(rhs, shape) => {
                self.edges.extend(rhs.iter().copied().filter_map(edge));
                self.builder.shaped_at((lhs, rhs, shape), value, origin)
            }
            Body::Pattern(ops) => {
                self.edges.extend(ops.iter().filter_map(|op| edge(op.symbol()?)));
                self.builder.pattern_at(lhs, ops, value, origin)
            }
        };
        if let Err(first) = added {
            return self.duplicate(first, weight, place, report);
        }
        let is_one_word =
            matches!(body, Body::Plain([Symbol::Word(_)]) | Body::Shaped([Symbol::Word(_)], _));
        self.facts.push(RuleFacts { lhs, weight: kind, is_one_word });
        let in_lexicon = self.in_lexicon;
        let facts = self.facts_of(lhs);
        facts.has_grammar_rule |= !in_lexicon;
        facts.first_rule.get_or_insert(place);
    }

    fn duplicate(&mut self, first: RuleId, weight: Weight, place: Place, report: &mut Report) {
        let kept = self.builder.weight_mut(first);
        let outcome = match weight {
            Weight::Count(count) if self.facts[first.index()].weight == WeightKind::Count => {
                *kept += count;
                Some("their counts are added")
            }
            Weight::Count(other) | Weight::Written(other) if other != *kept => {
                Some("it counts once, with the first one's weight")
            }
            _ => None,
        };
        // Lexicons are expected to overlap with each other and with the grammar.
        if self.in_lexicon && outcome.is_none() && self.builder.origin(first).file != self.file {
            return;
        }
        report.repeated("duplicate rules or entries in all", place, || {
            let what = if self.in_lexicon { "entry" } else { "rule" };
            let (file, line) = self.origin(first);
            Diagnostic::warning(format!(
                "duplicate {what}: {}",
                outcome.unwrap_or("it counts once")
            ))
            .suggest(format!("it is also at {file}:{line}; remove one of the two"))
        });
    }
}

/// "category `A`", or "categories `A`, `B` and 3 more".
pub(super) fn listing(one: &str, many: &str, names: &[&str]) -> String {
    let shown: Vec<String> = names.iter().take(6).map(|name| quote(name)).collect();
    match names.len() {
        1 => format!("{one} {}", shown[0]),
        count if count == shown.len() => format!("{many} {}", shown.join(", ")),
        count => format!("{many} {} and {} more", shown.join(", "), count - shown.len()),
    }
}
