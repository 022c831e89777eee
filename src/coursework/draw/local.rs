//! Which categories a grammar gives one node of a tree, from those of its children.
//!
//! With plain rules that is a look-up. But a pattern, or the binarized rule of an induced grammar,
//! is spread over categories that no tree shows. So the children are parsed as if they were a
//! sentence, by Earley's algorithm, which here predicts only those hidden categories.

use foldhash::{HashMap, HashSet};

use crate::grammar::{Category, Grammar, RuleId, Symbol, Word};
use crate::lists::Lists;
use crate::watch::{checkpoint, require_room};

/// Something that the children from one position up to `end` can be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) symbol: Symbol,
    pub(super) end: usize,
}

/// `[A -> α • β, origin]`
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: RuleId,
    dot: usize,
    origin: usize,
}

pub(super) struct LocalRules {
    /// Without patterns.
    pub(super) grammar: Grammar,
    /// For each category, its rules but for the lexicon's.
    phrasal: Lists<RuleId>,
    /// For each word, its categories.
    lexical: Lists<Category>,
}

impl LocalRules {
    pub(super) fn new(given: &Grammar) -> Self {
        let grammar = given.without_patterns();
        let word_of = |rhs: &[Symbol]| rhs.first()?.as_word().filter(|_| rhs.len() == 1);
        let phrasal = grammar.rules().filter(|rule| word_of(rule.rhs()).is_none());
        let phrasal = phrasal.map(|rule| (rule.lhs().0, rule.id()));
        let lexical = grammar.rules().filter_map(|rule| Some((word_of(rule.rhs())?.0, rule.lhs())));
        Self {
            phrasal: Lists::new(grammar.categories().len(), phrasal),
            lexical: Lists::new(grammar.words().len(), lexical),
            grammar,
        }
    }

    pub(super) fn categories_of(&self, word: Word) -> &[Category] {
        self.lexical.get(word.0)
    }

    /// Those of `candidates` that a rule gives the children. For each child, `edges` has what
    /// begins there.
    pub(super) fn parents(&self, candidates: &[Category], edges: &[Vec<Edge>]) -> Vec<Category> {
        let predict = |category: Category, origin: usize| {
            self.phrasal.get(category.0).iter().map(move |&rule| Item { rule, dot: 0, origin })
        };
        let advanced = |item: &Item| Item { dot: item.dot + 1, ..*item };
        let is_hidden = |category: Category| self.grammar.label(category).is_none();
        let mut agendas: Vec<Vec<Item>> = vec![Vec::new(); edges.len() + 1];
        agendas[0].extend(candidates.iter().flat_map(|&category| predict(category, 0)));
        let mut waiting: HashMap<(usize, Category), Vec<Item>> = HashMap::default();
        let (mut found, mut kept) = (HashSet::default(), 0);
        for position in 0..=edges.len() {
            checkpoint();
            require_room("checking the tree", kept * size_of::<Item>());
            let (mut seen, mut empty) = (HashSet::default(), HashSet::default());
            while let Some(item) = agendas[position].pop() {
                if !seen.insert(item) {
                    continue;
                }
                let rule = self.grammar.rule(item.rule);
                let Some(&next) = rule.rhs().get(item.dot) else {
                    // Complete: [B -> γ •, k] and [A -> α • B β] at k give [A -> α B • β].
                    if item.origin == position {
                        empty.insert(rule.lhs());
                    }
                    if item.origin == 0 && position == edges.len() {
                        found.insert(rule.lhs());
                    }
                    let parents = waiting.get(&(item.origin, rule.lhs())).into_iter().flatten();
                    agendas[position].extend(parents.map(advanced));
                    continue;
                };
                kept += 1;
                // Scan: [A -> α • X β] and a child X give [A -> α X • β].
                for edge in edges.get(position).into_iter().flatten() {
                    if edge.symbol == next {
                        agendas[edge.end].push(advanced(&item));
                    }
                }
                // Predict: [A -> α • B β] gives [B -> • γ].
                if let Some(hidden) = next.as_category().filter(|&next| is_hidden(next)) {
                    let parents = waiting.entry((position, hidden)).or_default();
                    if parents.is_empty() {
                        agendas[position].extend(predict(hidden, position));
                    }
                    parents.push(item);
                    agendas[position].extend(empty.contains(&hidden).then(|| advanced(&item)));
                }
            }
        }
        candidates.iter().copied().filter(|category| found.contains(category)).collect()
    }
}
