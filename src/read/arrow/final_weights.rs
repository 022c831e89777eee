//! Bare numbers at the ends of rules: `S -> NP VP 0.8`.

use super::file::RuleFile;
use super::lexer::{Kind, Token};
use crate::diagnostic::Diagnostic;
use crate::read::dialect::Dialect;
use crate::read::names::NameTable;
use crate::read::number;
use crate::read::source::{Report, Span};

/// The number in `0.5` or `(0.5)`.
pub(super) fn final_weight(token: &str) -> Option<&str> {
    let text = token.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(token);
    number::parse(text).map(|_| text)
}

/// An alternative without a `;` and its weight at the end.
pub(super) fn symbols(mut tokens: &[Token], weight_tokens: usize) -> &[Token] {
    while let [rest @ .., Token { kind: Kind::Weight | Kind::Semicolon, .. }] = tokens {
        tokens = rest;
    }
    &tokens[..tokens.len().saturating_sub(weight_tokens)]
}

/// How many bare tokens end each alternative: none, or the weight and perhaps a `:` before it.
pub(super) fn width(file: &RuleFile, names: &NameTable, report: &mut Report) -> usize {
    let is_declared =
        file.layout.declares_dialect && file.layout.dialect != Some(Dialect::WeightLast);
    if is_declared || !file.layout.has_arrows() {
        return 0;
    }
    let is_forced = file.layout.dialect == Some(Dialect::WeightLast);
    let has_front = file.layout.lines.first().is_some_and(|line| line.front != Span::default());
    if (file.tokens.has_weights || has_front) && !is_forced {
        return 0;
    }
    let (mut total, mut numbers, mut after_symbols, mut fractions, mut separated) = (0, 0, 0, 0, 0);
    let mut first = None;
    for tokens in file.statements().flat_map(|statement| statement.alternatives()) {
        total += 1;
        // The opening rules show whether this is worth going on with.
        if total > 100 && numbers == 0 && !is_forced {
            return 0;
        }
        let Some((&last, before)) = symbols(tokens, 0).split_last() else { continue };
        let Some(text) = file.undefined(last, names).and_then(final_weight) else { continue };
        first.get_or_insert(last.span);
        numbers += 1;
        after_symbols += usize::from(!before.is_empty());
        fractions += usize::from(!before.is_empty() && !number::is_integer(text));
        separated += usize::from(before.last().is_some_and(|&token| {
            matches!(file.undefined(token, names), Some(":" | "," | "=" | "@"))
        }));
    }
    let width = 1 + usize::from(separated == total);
    let Some(first) = first.filter(|_| !is_forced) else {
        return usize::from(is_forced) * width;
    };
    let may_guess = file.layout.dialect != Some(Dialect::Plain);
    if fractions > 0 && (numbers == total || may_guess && 2 * after_symbols > total) {
        return if may_guess { width } else { 0 };
    }
    if after_symbols < total || !may_guess {
        return 0;
    }
    // Whole numbers may as well be words, as in `S -> A 0 | B 1`.
    if file.is_quoted() {
        return width;
    }
    let are_weights = !file.has_one_letter_names(names);
    let [plain, last] = [Dialect::Plain, Dialect::WeightLast].map(Dialect::option);
    let warning = if are_weights {
        Diagnostic::warning("the number that ends each rule is read as its weight")
            .suggest(format!("pass {last} to confirm this, or {plain} if they are words"))
    } else {
        Diagnostic::warning("the number that ends each rule is read as a word")
            .suggest(format!("pass {plain} to confirm this, or {last} if they are weights"))
    };
    report.add(file.source.place(first), warning);
    usize::from(are_weights) * width
}
