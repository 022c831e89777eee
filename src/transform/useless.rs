//! USELESS: first the categories that derive no string of words go, then those that the start no
//! longer reaches. The other order can leave some behind.

use super::draft::{Draft, Result, categories_in, rules_by_category};
use crate::grammar::{Grammar, Rule};

/// For each category's index, whether a start symbol reaches it by rules that `is_open` lets pass.
pub(crate) fn reachable(grammar: &Grammar, is_open: impl Fn(Rule<'_>) -> bool) -> Vec<bool> {
    let rules = rules_by_category(grammar);
    let mut reached = vec![false; grammar.categories().len()];
    let mut pending = grammar.starts().to_vec();
    while let Some(category) = pending.pop() {
        if !std::mem::replace(&mut reached[category.index()], true) {
            let open = rules.get(category.0).iter().filter(|&&rule| is_open(rule));
            pending.extend(open.flat_map(|rule| categories_in(rule.rhs())));
        }
    }
    reached
}

/// For each category's index in a grammar without patterns, whether it takes part in a sentence.
pub(crate) fn useful(grammar: &Grammar) -> Vec<bool> {
    let productive = grammar.productive();
    let reached =
        reachable(grammar, |rule| categories_in(rule.rhs()).all(|c| productive[c.index()]));
    reached.iter().zip(productive).map(|(&reached, productive)| reached && productive).collect()
}

/// The rules that take part in a sentence, of a grammar without patterns.
pub(crate) fn useful_rules(grammar: &Grammar) -> impl Iterator<Item = Rule<'_>> {
    let useful = useful(grammar);
    grammar.rules().filter(move |rule| {
        categories_in(rule.rhs()).chain([rule.lhs()]).all(|category| useful[category.index()])
    })
}

pub(super) fn useless(mut draft: Draft<'_>) -> Result<Grammar> {
    useful_rules(draft.old).try_for_each(|rule| draft.copy(rule))?;
    Ok(draft.finish())
}
