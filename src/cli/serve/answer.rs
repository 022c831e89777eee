//! The answer to a question: how the grammar was read, the sentence's count, and one view.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use chartwood::explain::{Ambiguity, Rejection, Table};
use chartwood::render::{self, Style};
use chartwood::request::Request;
use chartwood::tokenize::{Sentence, Token};
use chartwood::{Count, Forest};
use serde::Serialize;

use super::compile::{Compiler, Engine, Report};
use super::coursework::{self, Steps};
use super::question::{Format, Question, View};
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
        let mut request = request(question)?;
        let (parser, found) = engine.ask(&question.sentence, &request)?;
        let whole = found.forest_before_picks().context("a count comes with its forest")?.clone();
        let forest = found.forest.clone().unwrap_or_else(|| whole.clone());
        self.sentence =
            Some(Summary { count: forest.count(), ..Summary::new(&found.sentence, &whole) });
        if whole.is_empty() {
            if matches!(question.view, View::Readings(_)) && !whole.tokens().is_empty() {
                self.rejection = Some(Rejection::of(parser, &found.sentence)?);
            }
            return Ok(());
        }
        ensure!(!forest.is_empty(), found.record.reason.take().unwrap_or_default());
        match &question.view {
            View::Readings(page) => {
                self.ambiguity = Some(parser.limited(|| Ambiguity::of(&forest, MAX_CHOICES))?);
                let trees = readings::trees_on(page, engine, &question.sentence, &mut request)?;
                self.readings = Some(readings::show(&forest, page, trees, whole.log_probability()));
            }
            View::Forest { detail } => {
                self.forest = Some(parser.limited(|| forest_svg(&forest, *detail))?)
            }
            View::Table { .. } | View::Cnf { .. } => {}
        }
        Ok(())
    }
}

fn file(engine: &mut Engine, question: &Question, format: Format) -> Result<String> {
    let (Question { sentence, view, .. }, mut request) = (question, request(question)?);
    match (view, format) {
        (View::Readings(page), _) => readings::file(
            &readings::trees_on(page, engine, sentence, &mut request)?.0,
            page,
            format,
        ),
        (View::Forest { detail }, Format::Svg | Format::Dot) => {
            let (parser, found) = engine.ask(sentence, &request)?;
            let forest = found.forest.as_ref().context("a count comes with its forest")?;
            parser.limited(|| match format {
                Format::Svg => Ok(forest_svg(forest, *detail)),
                _ => forest_dot(forest),
            })?
        }
        (View::Table { cnf, layout }, _) => {
            coursework::table_file(&coursework::table(engine, sentence, *cnf)?, *layout, format)
        }
        (View::Cnf { order }, Format::Grammar) => Ok(engine.conversion(order)?.grammar.to_string()),
        _ => bail!("this view does not come in that format"),
    }
}

/// A request for the forest that the question's picks leave.
fn request(question: &Question) -> Result<Request> {
    let size: usize = question.picks.iter().map(|pick| pick.constraints.len().max(1)).sum();
    ensure!(size <= MAX_CONSTRAINTS, "that is too many choices; take some back");
    let mut request = Request::forest();
    request.picks.clone_from(&question.picks);
    Ok(request)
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
