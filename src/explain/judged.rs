//! Checking a grammar against sentences that are judged good or bad.

mod table;

use std::fmt;

use super::rejection::Rejection;
use super::wording::counted;
use crate::diagnostic::Diagnostic;
use crate::forest::{Count, Forest};
use crate::grammar::{Grammar, Rule, RuleId};
use crate::parser::{Parser, Refusal};
use crate::tokenize::Sentence;

/// What a judged sentence asks of a grammar. It displays as `a parse`, `no parse` or `2 trees`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// At least one tree.
    Parses,
    /// No tree.
    Fails,
    /// Exactly so many trees.
    Trees(Count),
}

impl fmt::Display for Expectation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parses => formatter.write_str("a parse"),
            Self::Fails => formatter.write_str("no parse"),
            Self::Trees(count) => formatter.write_str(&counted(count, "tree")),
        }
    }
}

/// A line of a file of judged sentences.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::Judged};
///
/// let parser = Parser::new(&"S -> S S | 'a'".parse::<Grammar>()?)?;
/// let mut passed = Vec::new();
/// for judged in Judged::read("suite.txt", "# Pairs\na a\n* a\n2 : a a a") {
///     passed.push(judged?.check(&parser)?.passed);
/// }
/// assert_eq!(passed, [true, false, true]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judged {
    /// The line, counted from 1.
    pub line: usize,
    /// The sentence, without its mark.
    pub text: String,
    /// What the mark asks.
    pub expectation: Expectation,
}

/// How a [`Judged`] sentence fared.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the grammar does as the judgement asks.
    pub passed: bool,
    /// The sentence's tokens.
    pub sentence: Sentence,
    /// Its forest. Where that is too large and no count is asked, the sentence is only recognized.
    pub forest: Option<Forest>,
    /// Why it has no parse, where it should have.
    pub rejection: Option<Rejection>,
}

impl Judged {
    /// Reads a sentence from each line. A plain one must parse, one after `*` must not, and one
    /// after `N :` must have N trees, where N may be `infinite`. Blank lines and those that begin
    /// with `#` are skipped. A `\` in front keeps what looks like a mark as part of the sentence.
    ///
    /// The text may also be a table, as its header or the extension of `file` shows: CSV or TSV with
    /// a column of sentences and one of judgements, or with columns of good and bad sentences.
    pub fn read<'t>(
        file: &'t str,
        text: &'t str,
    ) -> impl Iterator<Item = Result<Self, Diagnostic>> + 't {
        let by_line = || {
            let is_sentence =
                |(text, _): &(&str, _)| !matches!(text.trim().chars().next(), None | Some('#'));
            let lines = text.lines().zip(1..).filter(is_sentence);
            lines.map(|(text, line)| Self::of_line(file, line, text)).collect()
        };
        table::read(file, text).unwrap_or_else(by_line).into_iter()
    }

    fn of_line(file: &str, line: usize, text: &str) -> Result<Self, Diagnostic> {
        let (expectation, sentence) = split_mark(text.trim()).map_err(|(problem, width)| {
            let indent = text.len() - text.trim_start().len();
            Diagnostic::error(problem)
                .suggest("write `* sentence` or `2 : sentence`, or put \\ before a sentence that begins so")
                .in_line(file, line, text, indent..indent + width)
        })?;
        let is_mark =
            |rest: &&str| rest.starts_with(['*', '#', '\\']) || split_count(rest).is_some();
        let sentence = sentence.strip_prefix('\\').filter(is_mark).unwrap_or(sentence);
        Ok(Self { line, text: sentence.to_owned(), expectation })
    }

    /// Parses the sentence, and compares.
    pub fn check(&self, parser: &Parser) -> Result<Outcome, Refusal> {
        let sentence = parser.tokenize(&self.text);
        let (forest, parses) = match (parser.forest(&sentence), &self.expectation) {
            (Ok(forest), _) => {
                let parses = !forest.is_empty();
                (Some(forest), parses)
            }
            (
                Err(Refusal::ForestTooLarge { .. } | Refusal::TreeTooLarge { .. }),
                Expectation::Parses | Expectation::Fails,
            ) => (None, parser.recognize(&sentence)?),
            (Err(refusal), _) => return Err(refusal),
        };
        let passed = match &self.expectation {
            Expectation::Parses => parses,
            Expectation::Fails => !parses,
            Expectation::Trees(count) => {
                forest.as_ref().is_some_and(|forest| forest.count() == *count)
            }
        };
        let rejection =
            (!passed && !parses).then(|| Rejection::of(parser, &sentence)).transpose()?;
        Ok(Outcome { passed, sentence, forest, rejection })
    }
}

/// The expectation and the sentence, or the problem and how many bytes it takes up.
fn split_mark(line: &str) -> Result<(Expectation, &str), (String, usize)> {
    if let Some(rest) = line.strip_prefix('*').map(str::trim_start) {
        return match split_count(rest) {
            Some((_, sentence)) => Err((
                "the sentence has both a * and a count".to_owned(),
                line.len() - sentence.len(),
            )),
            None => Ok((Expectation::Fails, rest)),
        };
    }
    let Some((number, sentence)) = split_count(line) else {
        return Ok((Expectation::Parses, line));
    };
    let count = count_of(number)
        .ok_or_else(|| (format!("{number} is no number of trees"), number.len()))?;
    Ok((Expectation::Trees(count), sentence))
}

fn count_of(number: &str) -> Option<Count> {
    let infinite = number.eq_ignore_ascii_case("infinite").then_some(Count::Infinite);
    infinite.or_else(|| number.parse().ok().map(Count::Finite))
}

/// Splits at a colon after what is meant as a number. With no space beside it, as in "12:30", the
/// colon is part of the sentence.
fn split_count(line: &str) -> Option<(&str, &str)> {
    let (before, after) = line.split_once(':')?;
    let number = before.trim_end();
    let is_apart =
        number.len() < before.len() || after.chars().next().is_none_or(char::is_whitespace);
    let digits = number.trim_start_matches('-');
    let is_numeric = digits.starts_with(|first: char| first.is_ascii_digit())
        && digits.chars().all(|character| character.is_ascii_digit() || ".,".contains(character));
    (is_apart && (is_numeric || number.eq_ignore_ascii_case("infinite")))
        .then(|| (number, after.trim_start()))
}

/// The rules that the trees of some sentences use.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    used: foldhash::HashSet<RuleId>,
}

impl Coverage {
    /// The rules of every tree in a forest.
    pub fn of(forest: &Forest) -> Self {
        let analyses = forest.ids().flat_map(|node| forest.analyses(node));
        Self {
            used: analyses.filter_map(|analysis| forest.context().rule_id(analysis.rule)).collect(),
        }
    }

    /// Adds the rules of other sentences under the same grammar.
    pub fn merge(&mut self, other: Self) {
        self.used.extend(other.used);
    }

    /// The grammar's other rules and lexicon entries, in the order written.
    pub fn unused<'g>(&self, grammar: &'g Grammar) -> impl Iterator<Item = Rule<'g>> {
        grammar.rules().filter(|rule| !self.used.contains(&rule.id()))
    }
}
