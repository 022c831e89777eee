//! The first mistake in a CYK table that a student filled in.

use std::fmt;

use foldhash::HashMap;
use serde::Serialize;

use super::{FilledTable, PracticeError};
use crate::escape::visible;
use crate::explain::wording::{first_few, listed, quoted};
use crate::explain::{Cell, Detail, Layout, Table, TableError, TableOptions};
use crate::grammar::{Grammar, Rule, Symbol};
use crate::tokenize::Sentence;
use crate::{Parser, transform::counted};

const MOST_RULES_SHOWN: usize = 6;
const MOST_SPLITS_SHOWN: usize = 4;

/// How a student's table fared. It displays as a few sentences, which give no later cell away.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TableFeedback {
    /// Whether every cell is filled in, and right.
    pub is_right: bool,
    /// The first mistake in filling order: shorter spans first, then from left to right.
    pub mistake: Option<TableMistake>,
    /// How many cells are right before it, or in all if there is none.
    pub cells_right: usize,
    /// How many cells are not filled in yet.
    pub cells_open: usize,
    /// How many cells the table has.
    pub cells: usize,
    /// What the top cell says of the sentence, once all is right.
    pub verdict: Option<String>,
}

/// A symbol that a cell lacks, or should not have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TableMistake {
    /// The position before the cell's first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// The symbol.
    pub symbol: String,
    /// Which of the two it is.
    pub kind: TableMistakeKind,
    /// What is wrong, as a sentence.
    pub message: String,
    /// Why, in sentences that speak only of this cell and earlier ones.
    pub reasons: Vec<String>,
}

/// The kinds of [`TableMistake`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TableMistakeKind {
    /// The cell lacks the symbol.
    Missing,
    /// The symbol does not belong in the cell.
    Extra,
}

impl fmt::Display for TableFeedback {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cells_right, cells_open, cells, .. } = *self;
        if let Some(TableMistake { message, reasons, .. }) = &self.mistake {
            writeln!(out, "{message}")?;
            reasons.iter().try_for_each(|reason| writeln!(out, "  {reason}"))?;
            return match cells_right {
                0 => Ok(()),
                1 => writeln!(out, "The cell before it is right."),
                _ => writeln!(out, "The {cells_right} cells before it are right."),
            };
        }
        match &self.verdict {
            Some(verdict) => writeln!(out, "The table is right. {verdict}"),
            None => {
                let all = counted(cells, "cell");
                writeln!(out, "No mistake so far: {cells_right} of {all}, and {cells_open} to go.")
            }
        }
    }
}

/// Holds a student's table against the right one.
///
/// ```
/// use chartwood::coursework::{FilledTable, check_table};
/// use chartwood::{Grammar, Parser};
///
/// let parser = Parser::new(&"S -> A B\nA -> 'a'\nB -> 'b'".parse::<Grammar>()?)?;
/// let answer = FilledTable::read("answer.txt", "[0,1] = A\n[1,2] = B\n[0,2] = -", 2)?;
/// let mistake = check_table(&parser, &parser.tokenize("a b"), &answer)?.mistake.unwrap();
/// assert_eq!(mistake.message, "[0,2] lacks S.");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_table(
    parser: &Parser,
    sentence: &Sentence,
    answer: &FilledTable,
) -> Result<TableFeedback, PracticeError> {
    parser.limited(|| compare_tables(parser, sentence, answer)).map_err(TableError::from)?
}

fn compare_tables(
    parser: &Parser,
    sentence: &Sentence,
    answer: &FilledTable,
) -> Result<TableFeedback, PracticeError> {
    let options = TableOptions { detail: Detail::Ways, max_ways: 1, ..TableOptions::default() };
    let table = Table::new(parser, sentence, &options)?;
    let (grammar, tokens, layout) = (parser.grammar(), table.tokens.len(), answer.layout);
    let mut written: HashMap<(usize, usize), Option<Vec<&str>>> = HashMap::default();
    for cell in &answer.cells {
        let (start, end) = (cell.start, cell.end);
        if start >= end || end > tokens {
            return Err(PracticeError::NoSuchCell { start, end, tokens });
        }
        // A printed table has a star on what is part of a complete parse.
        let symbols = cell.symbols.as_ref().map(|symbols| {
            let unstarred = symbols.iter().map(|symbol| match grammar.category(symbol) {
                Some(_) => symbol.as_str(),
                None => symbol.strip_suffix('*').unwrap_or(symbol),
            });
            unstarred.collect()
        });
        written.insert((start, end), symbols);
    }
    let cells_open = written.values().filter(|symbols| symbols.is_none()).count();
    let (tutor, mut mistake, mut cells_right) = (Tutor { grammar, table: &table, layout }, None, 0);
    for (start, end, cell) in table.spans() {
        let Some(own) = written.remove(&(start, end)).unwrap_or(Some(Vec::new())) else { continue };
        mistake = tutor.mistake(start, end, cell, &own);
        if mistake.is_some() {
            break;
        }
        cells_right += 1;
    }
    let is_right = mistake.is_none() && cells_open == 0;
    let (cells, verdict) = (tokens * (tokens + 1) / 2, is_right.then(|| table.verdict(layout)));
    Ok(TableFeedback { is_right, mistake, cells_right, cells_open, cells, verdict })
}

struct Tutor<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    layout: Layout,
}

impl Tutor<'_> {
    fn mistake(
        &self,
        start: usize,
        end: usize,
        cell: Option<&Cell>,
        own: &[&str],
    ) -> Option<TableMistake> {
        let name = self.layout.cell_name(start, end);
        let found = |symbol: &str, kind, message, reasons| {
            Some(TableMistake { start, end, symbol: symbol.to_owned(), kind, message, reasons })
        };
        if let Some(extra) = own.iter().find(|symbol| !self.holds(symbol, start, end)) {
            let message = format!("{} does not belong in {name}.", visible(extra));
            return found(extra, TableMistakeKind::Extra, message, self.why_not(extra, start, end));
        }
        // Entries are in filling order, so this one's reason needs none that the student lacks.
        let entry = cell?.entries.iter().find(|entry| !own.contains(&entry.symbol.as_str()))?;
        let reasons = entry.ways.iter().map(|way| {
            format!("{} applies, since {}.", way.backpointer(), self.layout.reason(way))
        });
        let message = format!("{name} lacks {}.", visible(&entry.symbol));
        found(&entry.symbol, TableMistakeKind::Missing, message, reasons.collect())
    }

    fn holds(&self, symbol: &str, start: usize, end: usize) -> bool {
        self.table.cell(start, end).is_some_and(|cell| cell.symbols.iter().any(|one| one == symbol))
    }

    fn why_not(&self, symbol: &str, start: usize, end: usize) -> Vec<String> {
        let (grammar, shown) = (self.grammar, visible(symbol));
        let words = quoted(&self.table.tokens[start..end].join(" "));
        let Some(category) = grammar.category(symbol) else {
            return vec![if grammar.categories().any(|one| grammar.label(one) == Some(symbol)) {
                format!("{shown} does not derive {words}.")
            } else if grammar.word(symbol).is_some() {
                format!("{shown} is a word, and a cell holds only categories.")
            } else {
                format!("The grammar has no category {shown}.")
            }];
        };
        let can_apply = |rule: &Rule<'_>| match rule.rhs() {
            _ if rule.is_pattern() => true,
            [] | [Symbol::Word(_)] => false,
            [_, _] => end - start > 1,
            _ => true,
        };
        let rules = grammar.written_rules().filter(|rule| rule.lhs() == category);
        let rules: Vec<Rule<'_>> = rules.filter(can_apply).collect();
        let mut reasons = Vec::new();
        if end - start == 1 {
            reasons.push(format!("No rule gives {shown} the word {words}."));
        } else if rules.is_empty() {
            reasons.push(format!("{shown} has no rule for more than one word."));
        }
        let failures =
            rules.iter().take(MOST_RULES_SHOWN).map(|&rule| self.failure(rule, start, end));
        reasons.extend(failures);
        if let rest @ 1.. = rules.len().saturating_sub(MOST_RULES_SHOWN) {
            reasons.push(format!("The same goes for {} of {shown}.", counted(rest, "more rule")));
        }
        reasons
    }

    /// Why a rule does not put its left side in a cell.
    fn failure(&self, rule: Rule<'_>, start: usize, end: usize) -> String {
        let has = |symbol: Symbol, start: usize, end: usize| match symbol {
            Symbol::Word(_) => self.table.tokens[start..end].join(" ") == self.grammar.name(symbol),
            Symbol::Category(_) => self.holds(self.grammar.name(symbol), start, end),
        };
        let lack = |symbol: Symbol, start: usize, end: usize| {
            let (cell, name) = (self.layout.cell_name(start, end), self.grammar.name(symbol));
            let name = if symbol.as_word().is_some() { quoted(name) } else { visible(name).into() };
            (!has(symbol, start, end)).then(|| format!("{cell} has no {name}"))
        };
        let clash = || "the features clash".to_owned();
        match *rule.rhs() {
            [only] if !rule.is_pattern() => {
                format!("{rule} does not apply: {}.", lack(only, start, end).unwrap_or_else(clash))
            }
            [left, right] if !rule.is_pattern() => {
                let splits = (start + 1..end).map(|split| {
                    let lack = lack(left, start, split).or_else(|| lack(right, split, end));
                    format!("at k = {split}, {}", lack.unwrap_or_else(clash))
                });
                let splits = first_few(splits, MOST_SPLITS_SHOWN).join("; ");
                let mut reason = format!("{rule} does not apply: {splits}.");
                let is_swapped = |&split: &usize| has(right, start, split) && has(left, split, end);
                if let Some(split) = (start + 1..end).find(is_swapped).filter(|_| left != right) {
                    let names =
                        [left, right].map(|one| visible(self.grammar.name(one)).into_owned());
                    let both = listed(&names, "and");
                    reason += &format!(" At k = {split} there are {both}, but in the other order.");
                }
                reason
            }
            _ => {
                format!("{rule} does not apply: the words cannot be divided among its right side.")
            }
        }
    }
}
