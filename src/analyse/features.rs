//! Questions about a feature grammar's sentences, put to the context-free grammar that it stands
//! for. Where that is too large, the answers hold up to the length that could be expanded.

use super::{
    Ambiguity, CheckOptions, CompareOptions, Comparison, Extent, GenerateError, GenerateOptions,
    Language,
};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::read::features::{Severity, idle_rules, slips};
use crate::transform::Listed;

/// The expanded grammar, and options that keep within what it has.
pub(super) fn for_sampling(
    grammar: &Grammar,
    options: &GenerateOptions,
) -> Result<(Grammar, GenerateOptions), GenerateError> {
    let expansion = grammar.expansion(options.max_length, options.max_work);
    let Some(length) = expansion.incomplete_from else {
        return Ok((expansion.grammar, options.clone()));
    };
    let max_length = match options.max_length {
        Some(most) if most < length => most,
        None if options.min_length < length && expansion.has_sentences() => {
            options.min_length.saturating_add(20).min(length - 1)
        }
        _ => return Err(GenerateError::TooMuchWork { length, limit: options.max_work }),
    };
    Ok((expansion.grammar, GenerateOptions { max_length: Some(max_length), ..options.clone() }))
}

pub(super) fn compare_expanded(
    grammars: [&Grammar; 2],
    options: &CompareOptions,
    compare: fn(&Grammar, &Grammar, &CompareOptions) -> Comparison,
) -> Comparison {
    let [first, second] = grammars.map(|it| it.expansion(None, options.max_work));
    let Some(length) = first.incomplete_from.into_iter().chain(second.incomplete_from).min() else {
        return compare(&first.grammar, &second.grammar, options);
    };
    let Some(max_length) = length.checked_sub(1).map(|most| most.min(options.max_length)) else {
        return Comparison { hit_limit: true, ..Comparison::default() };
    };
    let found =
        compare(&first.grammar, &second.grammar, &CompareOptions { max_length, ..options.clone() });
    let hit_limit =
        found.hit_limit || found.difference.is_none() && max_length < options.max_length;
    Comparison { is_equivalent: false, are_empty: false, hit_limit, ..found }
}

pub(super) fn check_expanded(
    grammar: &Grammar,
    options: &CheckOptions,
    search: fn(&Grammar, &CheckOptions) -> (Language, Ambiguity),
) -> (Language, Ambiguity, Option<Listed<Diagnostic>>) {
    let expansion = grammar.expansion(None, options.max_work);
    let is_applied = expansion.incomplete_from.is_none().then_some(&expansion.is_applied[..]);
    let warnings = [slips(grammar, Severity::Possible), idle_rules(grammar, is_applied)].concat();
    let warnings = Some(Listed::new(warnings.into_iter(), options.max_listed, |it| it));
    let Some(length) = expansion.incomplete_from else {
        let (language, ambiguity) = search(&expansion.grammar, options);
        return (language, ambiguity, warnings);
    };
    let max_length = options.max_length.min(length.saturating_sub(1));
    let (found, mut ambiguity) =
        search(&expansion.grammar, &CheckOptions { max_length, ..options.clone() });
    let shortest_length = found.shortest_length.filter(|&shortest| shortest <= length);
    let shortest = found.shortest.filter(|_| shortest_length.is_some());
    // Sentences without end in a part of the grammar are so in the whole.
    let extent = if found.extent == Extent::Infinite && shortest.is_some() {
        Extent::Infinite
    } else {
        Extent::Unknown
    };
    ambiguity.is_unambiguous = false;
    ambiguity.hit_limit |= ambiguity.sentence.is_none() && max_length < options.max_length;
    ambiguity.searched_length = ambiguity.searched_length.filter(|_| length > 0);
    (Language { extent, shortest_length, longest_length: None, shortest }, ambiguity, warnings)
}
