//! Which normal forms a grammar is in, and the rules that break each.

use serde::Serialize;

use crate::grammar::{Grammar, Rule, Symbol};
use crate::transform::{Listed, categories_in, on_right_sides};

/// The forms that courses ask about. In the first three, a start symbol that stands on no right
/// side may have an empty rule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Forms {
    /// Chomsky normal form: `A -> B C` or `A -> 'a'`, with the start symbol on no right side.
    pub strict_cnf: Form,
    /// The same, but the start symbol may stand on a right side.
    pub cnf: Form,
    /// Greibach normal form: a word, then any categories.
    pub gnf: Form,
    /// Regular: any words, then at most one category.
    pub right_linear: Form,
    /// Regular: at most one category, then any words.
    pub left_linear: Form,
}

/// Whether a grammar is in a form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Form {
    /// Whether it is.
    pub holds: bool,
    /// The rules that break it.
    pub violations: Listed<Violation>,
}

/// A rule that breaks a form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule, as text.
    pub rule: String,
    /// What is wrong with it.
    pub reason: &'static str,
    /// The file where it was written.
    pub file: Option<String>,
    /// Its line there.
    pub line: Option<usize>,
}

/// Why a rule breaks a form, if it does.
type Fault = Option<&'static str>;

fn has_category(symbols: &[Symbol]) -> bool {
    categories_in(symbols).next().is_some()
}

fn has_word(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|symbol| symbol.as_word().is_some())
}

impl Forms {
    pub(super) fn of(grammar: &Grammar, limit: usize) -> Self {
        let on_right = on_right_sides(grammar);
        let mut is_start = vec![false; on_right.len()];
        grammar.starts().iter().for_each(|start| is_start[start.index()] = true);
        let empty = |rule: Rule<'_>| match rule.lhs().index() {
            lhs if !is_start[lhs] => Some("an empty rule"),
            lhs => {
                on_right[lhs].then_some("an empty rule, and the start symbol is on a right side")
            }
        };
        let cnf = |rule: Rule<'_>| match rule.rhs() {
            [] => empty(rule),
            [only] => only.as_category().map(|_| "a unit rule"),
            pair @ [_, _] => has_word(pair).then_some("a word that does not stand alone"),
            _ => Some("more than two symbols"),
        };
        let strict_cnf = |rule: Rule<'_>| {
            let has_start = categories_in(rule.rhs()).any(|category| is_start[category.index()]);
            cnf(rule).or(has_start.then_some("the start symbol on the right side"))
        };
        let gnf = |rule: Rule<'_>| match rule.rhs() {
            [] => empty(rule),
            [Symbol::Category(_), ..] => Some("begins with a category"),
            [_, rest @ ..] => has_word(rest).then_some("a word that is not first"),
        };
        let right_linear = |rule: Rule<'_>| {
            has_category(rule.rhs().split_last()?.1).then_some("a category that is not last")
        };
        let left_linear = |rule: Rule<'_>| {
            has_category(rule.rhs().split_first()?.1).then_some("a category that is not first")
        };
        Self {
            strict_cnf: Form::of(grammar, limit, strict_cnf),
            cnf: Form::of(grammar, limit, cnf),
            gnf: Form::of(grammar, limit, gnf),
            right_linear: Form::of(grammar, limit, right_linear),
            left_linear: Form::of(grammar, limit, left_linear),
        }
    }
}

impl Form {
    fn of(grammar: &Grammar, limit: usize, fault: impl Fn(Rule<'_>) -> Fault) -> Self {
        let faulty = grammar.rules().filter_map(|rule| {
            let pattern = rule.is_pattern().then_some("optional, repeated or alternative parts");
            Some((rule, pattern.or_else(|| fault(rule))?))
        });
        let violations = Listed::new(faulty, limit, |(rule, reason)| Violation {
            rule: match rule.to_string() {
                text if text.trim_end().ends_with("->") => format!("{} ε", text.trim_end()),
                text => text,
            },
            reason,
            file: rule.origin().map(|(file, _)| file.to_owned()),
            line: rule.origin().map(|(_, line)| line),
        });
        Self { holds: violations.is_empty(), violations }
    }
}
