//! The answer to a question: how the grammar was read, the sentence's count, and one view.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use chartwood::explain::{Ambiguity, Rejection, Table};
use chartwood::render::{self, Style};
use chartwood::tokenize::{Sentence, Token};
use chartwood::{Count, Forest};
use serde::Serialize;

use super::compile::{Compiler, Engine, Report};
use super::coursework::{self, Steps};
use super::question::{Format, Pick, Question, View};
use super::readings::{self, Readings};

const MAX_CONSTRAINTS: usize = 200;
const MAX_CHOICES: usize = 12;
/// The most nodes and analyses that a forest's picture shows beyond its first tree.
const MAX_FOREST_DETAIL: usize = 1000;
/// DOT holds a forest whole.
const MAX_FOREST_DOT_NODES: usize = 200_000;

#[derive(Serialize)]
pub struct Answer {
    grammar: Report,
    #[serde(flatten)]
    parts: Parts,
}

/// What does not apply, or was not asked for, is null.
#[derive(Default, Serialize)]
struct Parts {
    /// Why a part that was asked for is missing.
    problem: Option<String>,
    sentence: Option<Summary>,
    readings: Option<Readings>,
    ambiguity: Option<Ambiguity>,
    rejection: Option<Rejection>,
    table: Option<Table>,
    forest: Option<String>,
    cnf: Option<Steps>,
    file: Option<String>,
}

#[derive(Serialize)]
struct Summary {
    tokens: Vec<String>,
    /// Where each token lies in the sentence, in bytes.
    offsets: Vec<Range<usize>>,
    guessed: Vec<String>,
    dropped: Vec<String>,
    /// The readings that the picks leave.
    count: Count,
    total: Count,
    /// Of all readings together.
    probability: Option<String>,
}

pub fn answer(compiler: &mut Compiler<'_>, question: &Question) -> Answer {
    let compiled = compiler.compile(&question.source);
    let mut parts = Parts::default();
    if let Some(engine) = &mut compiled.engine {
        let outcome = match question.format {
            Some(format) => file(engine, question, format).map(|text| parts.file = Some(text)),
            None => parts.fill(engine, question),
        };
        parts.problem = outcome.err().map(|error| error.to_string());
    }
    Answer { grammar: compiled.report.clone(), parts }
}

impl Parts {
    fn fill(&mut self, engine: &mut Engine, question: &Question) -> Result<()> {
        // A table and a conversion do not depend on the sentence's forest, which may be refused.
        let of_forest = self.fill_from_forest(engine, question);
        match &question.view {
            View::Table { cnf, .. } => {
                self.table = Some(coursework::table(engine, &question.sentence, *cnf)?);
            }
            View::Cnf { order } => self.cnf = Some(engine.conversion(order)?.into()),
            View::Readings(_) | View::Forest { .. } => {}
        }
        of_forest
    }

    fn fill_from_forest(&mut self, engine: &mut Engine, question: &Question) -> Result<()> {
        let (parser, sentence, whole) = engine.parse(&question.sentence)?;
        let summary = self.sentence.insert(Summary::new(sentence, whole));
        if whole.is_empty() {
            if matches!(question.view, View::Readings(_)) && !sentence.tokens().is_empty() {
                self.rejection = Some(Rejection::of(parser, sentence)?);
            }
            return Ok(());
        }
        let forest = narrowed(whole, &question.picks)?;
        summary.count = forest.count();
        ensure!(!forest.is_empty(), "no reading fits all the choices made; take one back");
        match &question.view {
            View::Readings(page) => {
                self.ambiguity = Some(Ambiguity::of(&forest, MAX_CHOICES));
                self.readings = Some(readings::show(&forest, page, whole.log_probability())?);
            }
            View::Forest { detail } => self.forest = Some(forest_svg(&forest, *detail)),
            View::Table { .. } | View::Cnf { .. } => {}
        }
        Ok(())
    }
}

fn file(engine: &mut Engine, question: &Question, format: Format) -> Result<String> {
    let Question { sentence, picks, view, .. } = question;
    match (view, format) {
        (View::Readings(page), _) => {
            readings::file(&*narrowed(engine.parse(sentence)?.2, picks)?, page, format)
        }
        (View::Forest { detail }, Format::Svg) => {
            Ok(forest_svg(&*narrowed(engine.parse(sentence)?.2, picks)?, *detail))
        }
        (View::Forest { .. }, Format::Dot) => {
            forest_dot(&*narrowed(engine.parse(sentence)?.2, picks)?)
        }
        (View::Table { cnf, layout }, _) => {
            coursework::table_file(&coursework::table(engine, sentence, *cnf)?, *layout, format)
        }
        (View::Cnf { order }, Format::Grammar) => Ok(engine.conversion(order)?.grammar.to_string()),
        _ => bail!("this view does not come in that format"),
    }
}

fn narrowed<'f>(forest: &'f Forest, picks: &[Pick]) -> Result<Cow<'f, Forest>> {
    let size: usize = picks.iter().map(|pick| pick.constraints.len().max(1)).sum();
    ensure!(size <= MAX_CONSTRAINTS, "that is too many choices; take some back");
    picks.iter().try_fold(Cow::Borrowed(forest), |forest, pick| {
        Ok(Cow::Owned(match pick.meets {
            true => forest.constrained(&pick.constraints)?,
            false => forest.without(&pick.constraints)?,
        }))
    })
}

fn forest_svg(forest: &Forest, detail: usize) -> String {
    let mut style = Style::default();
    style.max_nodes = detail.min(MAX_FOREST_DETAIL);
    render::forest_svg(forest, &style)
}

fn forest_dot(forest: &Forest) -> Result<String> {
    ensure!(
        forest.graph().node_count() <= MAX_FOREST_DOT_NODES,
        "the forest has more than {MAX_FOREST_DOT_NODES} nodes; `chartwood forest` can write it"
    );
    Ok(render::forest_dot(forest))
}

impl Summary {
    fn new(sentence: &Sentence, forest: &Forest) -> Self {
        let text = |token: &Token| token.text.clone();
        let probability = forest.log_probability().filter(|_| !forest.is_empty());
        Self {
            tokens: sentence.tokens().iter().map(text).collect(),
            offsets: sentence.tokens().iter().map(|token| token.offsets.clone()).collect(),
            guessed: sentence.guessed().map(text).collect(),
            dropped: sentence.dropped().iter().map(text).collect(),
            count: forest.count(),
            total: forest.count(),
            probability: probability.map(render::probability),
        }
    }
}
