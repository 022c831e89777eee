//! The categories of each word, and of each tag.

use foldhash::{HashMap, HashSet};

use super::Entry;
use crate::grammar::{Category, Grammar, Symbol};
use crate::lists::Lists;

/// For each word, the rules that have it as their whole right side.
pub(super) fn entries_by_word(grammar: &Grammar) -> Lists<Entry> {
    let has_automaton: HashSet<Category> =
        grammar.automata().iter().map(|automaton| automaton.category).collect();
    let plain = grammar.rules().filter_map(|rule| match rule.rhs() {
        [Symbol::Word(word)] if !has_automaton.contains(&rule.lhs()) => {
            Some((word.0, Entry { category: rule.lhs(), rule: rule.id().0 }))
        }
        _ => None,
    });
    let from_patterns = grammar.automata().iter().flat_map(|automaton| {
        automaton.states[0].transitions.iter().filter_map(|&(symbol, next)| {
            let entry =
                Entry { category: automaton.category, rule: automaton.states[next].accepts?.0 };
            Some((symbol.as_word()?.0, entry))
        })
    });
    Lists::new(grammar.words().len(), plain.chain(from_patterns))
}

/// For each label, the categories that a token with that tag may have. An induced grammar splits
/// `IN` into several; those that have words are the ones meant.
pub(super) fn categories_by_tag(
    grammar: &Grammar,
    entries: &Lists<Entry>,
) -> HashMap<String, Vec<Category>> {
    let mut has_words = vec![false; grammar.categories().len()];
    for entry in grammar.words().flat_map(|word| entries.get(word.0)) {
        has_words[entry.category.index()] = true;
    }
    let mut tags: HashMap<String, Vec<Category>> = HashMap::default();
    for category in grammar.categories() {
        if let Some(label) = grammar.label(category) {
            tags.entry(label.to_owned()).or_default().push(category);
        }
    }
    for categories in tags.values_mut() {
        if categories.iter().any(|category| has_words[category.index()]) {
            categories.retain(|category| has_words[category.index()]);
        }
    }
    tags
}
