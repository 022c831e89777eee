//! The CYK table and the steps to Chomsky normal form, at sizes that a page can show.

use anyhow::{Result, anyhow, bail, ensure};
use chartwood::explain::{Detail, Layout, Table, TableError, TableOptions, TableStyle};
use chartwood::transform::{CnfOptions, Conversion, Stage, TransformError, cnf_with};
use chartwood::{Grammar, render};
use serde::Serialize;

use super::compile::Engine;
use super::question::{Format, Shape};

const MAX_TABLE_TOKENS: usize = 60;
/// Entries, and the children of their ways.
const MAX_TABLE_SYMBOLS: usize = 150_000;
const MAX_CNF_SIZE: usize = 1_000_000;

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

pub fn table(engine: &mut Engine, text: &str, in_cnf: bool) -> Result<Table> {
    let parser = if in_cnf { engine.normal_parser()? } else { &engine.parser };
    let sentence = parser.tokenize(text);
    let elsewhere = "`chartwood table` can write it";
    ensure!(
        sentence.tokens().len() <= MAX_TABLE_TOKENS,
        "the page shows the table of up to {MAX_TABLE_TOKENS} tokens; {elsewhere}"
    );
    let mut options = TableOptions::default();
    (options.detail, options.max_symbols) = (Detail::Ways, MAX_TABLE_SYMBOLS);
    Table::new(parser, &sentence, &options).map_err(|error| match error {
        TableError::TooLarge { .. } => anyhow!("the table is too large for the page; {elsewhere}"),
        other => other.into(),
    })
}

pub fn table_file(table: &Table, shape: Shape, format: Format) -> Result<String> {
    let mut style = TableStyle::default();
    style.standalone = true;
    style.layout = match shape {
        Shape::Pyramid => Layout::Pyramid,
        Shape::Triangle => Layout::Triangle,
    };
    match format {
        Format::Svg => Ok(render::table_svg(table, &style)),
        Format::Latex => Ok(table.latex(&style)),
        Format::Dot | Format::Grammar => bail!("a table comes as svg or latex"),
    }
}

pub fn convert(grammar: &Grammar, order: &str) -> Result<Conversion> {
    let mut options = CnfOptions::default();
    (options.order, options.max_size) = (order.parse()?, MAX_CNF_SIZE);
    cnf_with(grammar, &options).map_err(|error| match error {
        TransformError::TooLarge { step, limit, .. } => anyhow!(
            "{step} would take the grammar past {limit} symbols; try another order, or `chartwood cnf`"
        ),
        other => other.into(),
    })
}
