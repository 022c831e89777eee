//! The CYK table and the steps to Chomsky normal form, at sizes that a page can show, and the
//! checking of a student's own.

use anyhow::{Result, anyhow, bail, ensure};
use chartwood::analyse::{CompareOptions, NormalForm};
use chartwood::coursework::{FilledCell, FilledTable, TableFeedback, check_cnf, check_table};
use chartwood::diagnostic::Diagnostic;
use chartwood::explain::{Detail, Layout, Table, TableError, TableOptions, TableStyle};
use chartwood::tokenize::Sentence;
use chartwood::transform::{CnfOptions, Conversion, Stage, TransformError, cnf_with};
use chartwood::{Grammar, Parser, render};
use serde::Serialize;

use super::compile::Engine;
use super::question::{Attempt, Format, Shape, TableView, WrittenCell};

const MAX_TABLE_TOKENS: usize = 60;
/// Entries, and the children of their ways.
const MAX_TABLE_SYMBOLS: usize = 150_000;
const MAX_CNF_SIZE: usize = 1_000_000;
const MAX_COMPARISON_WORK: u64 = 4_000_000;
const MAX_DIAGNOSTICS: usize = 20;
const ELSEWHERE: &str = "`chartwood table` can write it";

/// A conversion without the text of its result, which can run to megabytes.
#[derive(Serialize)]
pub struct Steps {
    input: Stage,
    steps: Vec<Stage>,
    result: Stage,
    notes: Vec<String>,
}

impl From<&Conversion> for Steps {
    fn from(conversion: &Conversion) -> Self {
        let Conversion { input, steps, result, notes, .. } = conversion.clone();
        Self { input, steps, result, notes }
    }
}

impl TableView {
    /// The table or, for a student who fills it in, only the first mistake.
    pub fn answer(
        &self,
        engine: &mut Engine,
        text: &str,
    ) -> Result<(Option<Table>, Option<TableFeedback>)> {
        let (parser, sentence) = self.prepare(engine, text)?;
        let Some(written) = &self.practice else {
            return Ok((Some(table(parser, &sentence)?), None));
        };
        let (mut answer, length) = (FilledTable::default(), sentence.tokens().len());
        for (start, end) in (0..length).flat_map(|i| (i + 1..=length).map(move |j| (i, j))) {
            let is_here = |cell: &&WrittenCell| (cell.start, cell.end) == (start, end);
            let text = written.iter().find(is_here).map(|cell| cell.text.trim());
            // A blank cell is one that the student has not come to.
            let text = text.filter(|text| !text.is_empty()).unwrap_or("?");
            answer.cells.push(FilledCell::new(start..end, text));
        }
        let mut blank = Table::new(parser, &sentence, &TableOptions::default())?;
        blank.cells.clear();
        Ok((Some(blank), Some(check_table(parser, &sentence, &answer)?)))
    }

    /// The table with just those entries that the page shows.
    pub fn file(
        &self,
        engine: &mut Engine,
        text: &str,
        black_and_white: bool,
        format: Format,
    ) -> Result<String> {
        let (parser, sentence) = self.prepare(engine, text)?;
        let (mut table, mut left) = (table(parser, &sentence)?, self.filled.unwrap_or(usize::MAX));
        for cell in &mut table.cells {
            cell.entries.retain(|entry| entry.in_parse || !self.only_parses);
            cell.entries.truncate(left);
            left -= cell.entries.len();
            cell.symbols = cell.entries.iter().map(|entry| entry.symbol.clone()).collect();
        }
        table.cells.retain(|cell| !cell.entries.is_empty());
        let mut style = TableStyle::default();
        (style.standalone, style.black_and_white) = (true, black_and_white);
        style.layout = match self.layout {
            Shape::Pyramid => Layout::Pyramid,
            Shape::Triangle => Layout::Triangle,
        };
        match format {
            Format::Svg => Ok(render::table_svg(&table, &style)),
            Format::Latex => Ok(table.latex(&style)),
            Format::Dot | Format::Grammar => bail!("a table comes as svg or latex"),
        }
    }

    fn prepare<'e>(&self, engine: &'e mut Engine, text: &str) -> Result<(&'e Parser, Sentence)> {
        let order = self.order.as_deref().unwrap_or("default");
        let parser =
            if self.cnf { engine.normal_parser(order, self.keep_useless)? } else { &engine.parser };
        let sentence = parser.tokenize(text);
        ensure!(
            sentence.tokens().len() <= MAX_TABLE_TOKENS,
            "the page shows the table of up to {MAX_TABLE_TOKENS} tokens; {ELSEWHERE}"
        );
        Ok((parser, sentence))
    }
}

fn table(parser: &Parser, sentence: &Sentence) -> Result<Table> {
    let mut options = TableOptions::default();
    (options.detail, options.max_symbols) = (Detail::Ways, MAX_TABLE_SYMBOLS);
    Table::new(parser, sentence, &options).map_err(|error| match error {
        TableError::TooLarge { .. } => anyhow!("the table is too large for the page; {ELSEWHERE}"),
        other => other.into(),
    })
}

/// How a student's conversion was read and, if it could be, how it fared.
#[derive(Serialize)]
pub struct CnfPractice {
    diagnostics: Vec<Diagnostic>,
    feedback: Option<chartwood::coursework::CnfFeedback>,
}

pub fn practise_cnf(engine: &Engine, attempt: &Attempt) -> Result<CnfPractice> {
    let mut options = CompareOptions::default();
    (options.ignore_empty, options.max_work) = (attempt.ignore_empty, MAX_COMPARISON_WORK);
    let loader = engine.without_rules.clone().grammar_text("your answer", &attempt.text);
    let (mut diagnostics, feedback) = match loader.load() {
        _ if attempt.text.trim().is_empty() => (Vec::new(), None),
        Ok(loaded) => {
            let original = engine.parser.grammar();
            let feedback = check_cnf(original, &loaded.grammar, NormalForm::Cnf, &options)?;
            (loaded.diagnostics, Some(feedback))
        }
        Err(error) => (error.diagnostics, None),
    };
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    diagnostics.truncate(MAX_DIAGNOSTICS);
    Ok(CnfPractice { diagnostics, feedback })
}

pub fn convert(grammar: &Grammar, order: &str, keep_useless: bool) -> Result<Conversion> {
    let mut options = CnfOptions::default();
    (options.order, options.max_size) = (order.parse()?, MAX_CNF_SIZE);
    options.keep_useless = keep_useless;
    cnf_with(grammar, &options).map_err(|error| match error {
        TransformError::TooLarge { step, limit, .. } => anyhow!(
            "{step} would take the grammar past {limit} symbols; try another order, or `chartwood cnf`"
        ),
        other => other.into(),
    })
}
