//! Telling a file's notation from its tokens.

use super::compact::Glue;
use super::lexer::{Kind, Token};
use super::{RuleFile, brackets, compact};
use crate::diagnostic::Diagnostic;
use crate::read::dialect::Notation;
use crate::read::names::NameTable;
use crate::read::source::{Report, Span};
use crate::read::{Dialect, number};

/// How a bare run without rules of its own divides into symbols.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Division {
    /// It does not.
    None,
    /// At brackets and operators, which are words: `(E)`, `E+T`.
    Literal,
    /// At every character: `aSb`.
    Compact,
    /// At brackets and operators, which make parts optional or repeated: `(D)`, `PP*`.
    Pattern,
}

pub(super) struct Style {
    pub(super) division: Division,
    /// Words are quoted, so a bare name is a category.
    pub(super) is_quoted: bool,
    /// `( )` groups, `[ ]` is optional and `{ }` repeats.
    pub(super) is_bnf: bool,
    pub(super) has_closing_semicolons: bool,
    /// How many bare tokens end each alternative: the weight, and perhaps a `:` before it.
    pub(super) weight_tokens: usize,
}

impl Style {
    pub(super) fn of(file: &RuleFile, names: &NameTable, report: &mut Report) -> Self {
        let (layout, dialect) = (&file.layout, file.layout.dialect);
        let is_quoted = match dialect {
            Some(Dialect::Nltk) => true,
            Some(Dialect::Plain | Dialect::Compact) => false,
            _ => file.tokens.has_quoted_words,
        };
        let has_bnf_marks =
            layout.has_angled_names || matches!(layout.arrow, "::=" | "=" | ":=" | ":");
        let is_bnf = match dialect {
            Some(Dialect::Nltk | Dialect::Textbook) => false,
            _ => dialect == Some(Dialect::Bnf) || has_bnf_marks,
        };
        let mut style = Self {
            division: Division::None,
            is_quoted,
            is_bnf,
            has_closing_semicolons: false,
            weight_tokens: 0,
        };
        if !layout.has_arrows() {
            return style;
        }
        style.has_closing_semicolons = is_quoted || closes_with_semicolons(file, report);
        if matches!(dialect, None | Some(Dialect::WeightLast)) || !layout.declares_dialect {
            style.weight_tokens = style.count_weight_tokens(file, names, report);
        }
        style.division = match dialect {
            Some(Dialect::Plain) => Division::Literal,
            Some(Dialect::Compact) => Division::Compact,
            Some(Dialect::Nltk | Dialect::Textbook | Dialect::Bnf) => Division::Pattern,
            _ if is_quoted => brackets::division(file, &style, names, report),
            _ => match compact::glue(file, &style, names, report) {
                Glue::Symbols => Division::Compact,
                glue => match brackets::division(file, &style, names, report) {
                    Division::Literal if glue == Glue::Signs => Division::Compact,
                    division => division,
                },
            },
        };
        if dialect.is_none() {
            refuse_prolog(file, report);
        }
        if let Some((span, is_word)) = file.tokens.doubtful_hash.filter(|_| !is_quoted) {
            let warning = if is_word {
                Diagnostic::warning("this `#` is read as a word")
                    .suggest("if it is an empty comment, remove it")
            } else {
                Diagnostic::warning("this `#` is read as the start of a comment")
                    .suggest("if it is a word, write it as '#' and pass --dialect plain")
            };
            report.add(file.source.place(span), warning);
        }
        style
    }

    /// An alternative without its closing `;` and its weight at the end.
    pub(super) fn symbols<'t>(&self, mut tokens: &'t [Token]) -> &'t [Token] {
        while let [rest @ .., Token { kind: Kind::Weight | Kind::Semicolon, .. }] = tokens {
            tokens = rest;
        }
        &tokens[..tokens.len().saturating_sub(self.weight_tokens)]
    }

    fn count_weight_tokens(
        &self,
        file: &RuleFile,
        names: &NameTable,
        report: &mut Report,
    ) -> usize {
        let is_forced = file.layout.dialect == Some(Dialect::WeightLast);
        let has_front = file.layout.lines.first().is_some_and(|line| line.front != Span::default());
        if (file.tokens.has_weights || has_front) && !is_forced {
            return 0;
        }
        let (mut total, mut numbers, mut after_symbols, mut fractions, mut separated) =
            (0, 0, 0, 0, 0);
        let mut first = None;
        for tokens in file.statements().flat_map(|statement| statement.alternatives()) {
            total += 1;
            // The opening rules show whether this is worth going on with.
            if total > 100 && numbers == 0 && !is_forced {
                return 0;
            }
            let Some((&last, before)) = self.symbols(tokens).split_last() else { continue };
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
        if self.is_quoted {
            return width;
        }
        let are_weights = !compact::has_one_letter_names(file, names);
        let warning = if are_weights {
            Diagnostic::warning("the number that ends each rule is read as its weight").suggest(
                "pass --dialect weight-last to confirm this, or --dialect plain if they are words",
            )
        } else {
            Diagnostic::warning("the number that ends each rule is read as a word")
                .suggest("pass --dialect plain to confirm this, or --dialect weight-last if they are weights")
        };
        report.add(file.source.place(first), warning);
        usize::from(are_weights) * width
    }

    pub(super) fn notation(&self, file: &RuleFile) -> Notation {
        let words = if self.is_quoted { "quoted words" } else { "bare words" };
        let (dialect, rules) = match self.division {
            Division::None => (Dialect::WeightFirst, "rules with a count in front"),
            Division::Compact => (Dialect::Compact, "compact rules"),
            _ if self.is_bnf
                && (self.division == Division::Pattern || file.layout.has_angled_names) =>
            {
                (Dialect::Bnf, "BNF")
            }
            _ if file.layout.dialect == Some(Dialect::Nltk) => (Dialect::Nltk, "arrow rules"),
            Division::Pattern => (Dialect::Textbook, "phrase-structure rules"),
            Division::Literal if self.is_quoted => (Dialect::Nltk, "arrow rules"),
            Division::Literal => (Dialect::Plain, "arrow rules"),
        };
        let description = match dialect {
            Dialect::WeightFirst => rules.into(),
            Dialect::Compact => "compact rules, one character to a symbol".into(),
            _ => format!("{rules} with {words}"),
        };
        if self.weight_tokens > 0 {
            let description = format!("{description}, each ending in a weight");
            return Notation { description, dialect: Some(Dialect::WeightLast) };
        }
        Notation { description, dialect: file.layout.dialect.or(Some(dialect)) }
    }
}

/// The number in `0.5` or `(0.5)`.
pub(super) fn final_weight(token: &str) -> Option<&str> {
    let text = token.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(token);
    number::parse(text).map(|_| text)
}

/// Among bare words, a `;` closes rules if most of them end in one. Otherwise it is a word.
fn closes_with_semicolons(file: &RuleFile, report: &mut Report) -> bool {
    let last = file.statements().filter_map(|statement| statement.tokens.last());
    let closers = last.filter(|token| token.kind == Kind::Semicolon);
    let (closed, total) = (closers.clone().count(), file.statements().count());
    let is_forced = file.layout.dialect == Some(Dialect::Plain);
    let closes = closed == total || 2 * closed > total && !is_forced;
    if let Some(first) = closers.take(1).find(|_| closed < total && !is_forced) {
        let warning = if closes {
            Diagnostic::warning("most rules end in `;`, so it is read as closing them")
                .suggest("end every rule with it, or pass --dialect plain if it is a word")
        } else {
            Diagnostic::note("only some rules end in `;`, so it is read as a word")
                .suggest("pass --dialect plain to confirm this; to close rules, end each with it")
        };
        report.add(file.source.place(first.span), warning);
    }
    closes
}

/// `s --> np, vp.` would otherwise be read as rules for the words `,` and `vp.`.
fn refuse_prolog(file: &RuleFile, report: &mut Report) {
    let is_clause = |line: &super::Line| {
        file.source.get(line.left).starts_with(char::is_lowercase)
            && file.source.get(line.body).ends_with('.')
    };
    if file.layout.arrow == "-->" && file.layout.lines.iter().all(is_clause) {
        let fix =
            "write `s --> np, [word].` as s -> np 'word'; if it is no Prolog, pass --dialect plain";
        report.error(
            file.source.at(file.layout.arrow),
            "this is a Prolog definite clause grammar",
            fix,
        );
    }
}
