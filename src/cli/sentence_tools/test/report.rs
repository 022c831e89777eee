//! The results of a test, written as they come.

use std::fmt;
use std::io::Write;

use anyhow::Result;
use chartwood::Grammar;
use chartwood::explain::Coverage;
use chartwood::grammar::{Rule, Symbol};
use chartwood::render::{HtmlReport, Style};

use super::Format;
use super::case::Case;
use crate::messages;
use crate::output::Output;

const MOST_UNUSED_SHOWN: usize = 20;

#[derive(Default)]
pub struct Totals {
    passed: usize,
    pub failed: usize,
}

impl fmt::Display for Totals {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} passed, {} failed", self.passed, self.failed)
    }
}

enum Writer<'o> {
    Text(&'o mut Output),
    Json(&'o mut Output),
    JsonLines(&'o mut Output),
    Html(Box<HtmlReport<&'o mut Output>>),
}

pub struct Report<'o> {
    writer: Writer<'o>,
    is_quiet: bool,
    totals: Totals,
    coverage: Coverage,
}

#[derive(serde::Serialize)]
struct Unused<'g> {
    rule: String,
    file: Option<&'g str>,
    line: Option<usize>,
}

impl<'g> Unused<'g> {
    fn new(rule: &Rule<'g>) -> Self {
        let (file, line) = rule.origin().unzip();
        Self { rule: rule.to_string(), file, line }
    }
}

impl<'o> Report<'o> {
    pub fn new(
        output: &'o mut Output,
        format: Format,
        title: &str,
        is_quiet: bool,
    ) -> Result<Self> {
        let writer = match format {
            Format::Pretty => Writer::Text(output),
            Format::Json => {
                write!(output, r#"{{"sentences":["#)?;
                Writer::Json(output)
            }
            Format::Jsonl => Writer::JsonLines(output),
            Format::Html => {
                Writer::Html(Box::new(HtmlReport::new(output, title, &Style::default())?))
            }
        };
        Ok(Self { writer, is_quiet, totals: Totals::default(), coverage: Coverage::default() })
    }

    pub fn add(&mut self, mut case: Case) -> Result<()> {
        let unseen = || {
            format!(
                "{}: the forest is past --max-memory, so its rules count as unused",
                case.record.id
            )
        };
        let warnings = case.warning().into_iter().chain(case.coverage.is_none().then(unseen));
        warnings.filter(|_| !self.is_quiet).for_each(messages::warning);
        match &mut self.writer {
            Writer::Text(_) if case.passed() => {}
            Writer::Text(output) => {
                let text = crate::messages::printable(&case.record.text);
                writeln!(output, "{}", format!("FAILED {}: {text}", case.record.id).trim_end())?;
                case.explanation().lines().try_for_each(|line| writeln!(output, "  {line}"))?;
                writeln!(output)?;
            }
            Writer::Json(output) => {
                if self.totals.passed + self.totals.failed > 0 {
                    write!(output, ",")?;
                }
                serde_json::to_writer(output, &case)?;
            }
            Writer::JsonLines(output) => output.json_line(&case)?,
            Writer::Html(page) => {
                if !case.passed() {
                    case.record.reason = Some(case.explanation().trim_end().to_owned());
                }
                page.add(&case.record, &case.trees)?;
            }
        }
        *(if case.passed() { &mut self.totals.passed } else { &mut self.totals.failed }) += 1;
        self.coverage.merge(case.coverage.unwrap_or_default());
        Ok(())
    }

    pub fn finish(self, grammar: &Grammar, lists_all: bool) -> Result<Totals> {
        let is_entry =
            |rule: &Rule<'_>| matches!(rule.rhs(), [Symbol::Word(_)]) && !rule.is_pattern();
        let (entries, rules): (Vec<_>, Vec<_>) = self.coverage.unused(grammar).partition(is_entry);
        match self.writer {
            Writer::Text(output) => {
                let all_entries = grammar.rules().filter(is_entry).count();
                let all_rules = grammar.rules().len() - all_entries;
                let most = if lists_all { usize::MAX } else { MOST_UNUSED_SHOWN };
                write_unused(output, "Rules", &rules, all_rules, most)?;
                let most = if entries.len() <= most { most } else { 0 };
                write_unused(output, "Lexicon entries", &entries, all_entries, most)?;
                writeln!(output, "{}", self.totals)?;
            }
            Writer::Json(output) => {
                let Totals { passed, failed } = self.totals;
                write!(output, r#"],"passed":{passed},"failed":{failed}"#)?;
                for (key, unused) in [("unused_rules", rules), ("unused_entries", entries)] {
                    write!(output, r#","{key}":"#)?;
                    serde_json::to_writer(
                        &mut *output,
                        &unused.iter().map(Unused::new).collect::<Vec<_>>(),
                    )?;
                }
                writeln!(output, "}}")?;
            }
            Writer::JsonLines(_) => {}
            Writer::Html(page) => drop(page.finish()?),
        }
        Ok(self.totals)
    }
}

fn write_unused(
    output: &mut Output,
    kind: &str,
    unused: &[Rule<'_>],
    all: usize,
    most: usize,
) -> Result<()> {
    if unused.is_empty() {
        return Ok(());
    }
    let hint = if unused.len() > most { "; --all-unused lists all" } else { "" };
    writeln!(output, "{kind} that no sentence used: {} of {all}{hint}", unused.len())?;
    for rule in unused.iter().take(most) {
        let place = rule.origin().map(|(file, line)| format!("{file}:{line}: "));
        writeln!(output, "  {}{rule}", place.unwrap_or_default())?;
    }
    Ok(())
}
