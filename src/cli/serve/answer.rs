//! The answer to a question: how the grammar was read, the sentence's count, and one view.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use chartwood::coursework::TableFeedback;
use chartwood::decisions::Fingerprint;
use chartwood::explain::{Ambiguity, Rejection, Table};
use chartwood::forest::Pruning;
use chartwood::render;
use chartwood::request::Request;
use chartwood::tokenize::{Sentence, Token};
use chartwood::{Count, Forest};
use serde::Serialize;

use super::compile::{Compiler, Engine, Report};
use super::coursework::{self, CnfPractice, Steps};
use super::drawing::{self, Drawn};
use super::grammar_tools::{self, Batch, Generated, Judgement, Properties, Replayed};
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
    drawing: Option<Drawn>,
    ambiguity: Option<Ambiguity>,
    rejection: Option<Rejection>,
    table: Option<Table>,
    table_feedback: Option<TableFeedback>,
    forest: Option<String>,
    cnf: Option<Steps>,
    cnf_practice: Option<CnfPractice>,
    derivation: Option<serde_json::Value>,
    check: Option<Properties>,
    generated: Option<Generated>,
    judged: Option<Batch<Judgement>>,
    replayed: Option<Batch<Replayed>>,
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
    /// Where the chart was crowded. The counts are then of what is left.
    pruning: Option<Pruning>,
    /// Of the readings that the picks leave, for a decision on them.
    seen: Option<Fingerprint>,
}

pub fn answer(compiler: &mut Compiler<'_>, question: &Question) -> Answer {
    let compiled = compiler.compile(&question.source);
    let mut parts = Parts::default();
    let outcome = parts.fill(compiled.engine.as_mut(), question);
    parts.problem = outcome.err().map(|error| error.to_string());
    Answer { grammar: compiled.report.clone(), parts }
}

impl Parts {
    fn fill(&mut self, engine: Option<&mut Engine>, question: &Question) -> Result<()> {
        let parser = engine.as_ref().map(|engine| &engine.parser);
        let drawing = drawing::read(question, parser).transpose();
        // The other views are of a drawn tree's words.
        let text = match (drawing, &question.view, question.format) {
            (Ok(Some(drawing)), View::Readings(_), Some(format)) => {
                self.file = Some(drawing::file(&drawing, &question.style(), format)?);
                return Ok(());
            }
            (Ok(Some(drawing)), View::Readings(_), None) => {
                self.drawing = Some(drawing::show(drawing, question.style()));
                return Ok(());
            }
            (Ok(Some(drawing)), ..) => drawing::words(&drawing),
            (Ok(None), ..) => question.sentence.clone(),
            (Err(_), View::Cnf { .. } | View::Check { .. } | View::Generate(_), _) => String::new(),
            (Err(error), ..) => return Err(error),
        };
        match (engine, question.format) {
            (Some(engine), Some(format)) => {
                self.file = Some(file(engine, question, &text, format)?)
            }
            (Some(engine), None) => self.fill_view(engine, question, &text)?,
            (None, _) => {}
        }
        Ok(())
    }

    fn fill_view(&mut self, engine: &mut Engine, question: &Question, text: &str) -> Result<()> {
        // Most views do not depend on the sentence's forest, which may be refused.
        let of_forest = match question.view {
            View::Judged { .. } | View::Replay { .. } => Ok(()),
            _ => self.fill_from_forest(engine, question, text),
        };
        let parser = &engine.parser;
        match &question.view {
            View::Table(view) => (self.table, self.table_feedback) = view.answer(engine, text)?,
            View::Cnf { order, keep_useless, practice: None } => {
                self.cnf = Some(engine.conversion(order, *keep_useless)?.into());
            }
            View::Cnf { practice: Some(attempt), .. } => {
                self.cnf_practice = Some(coursework::practise_cnf(engine, attempt)?);
            }
            View::Check { max_length } => {
                self.check = Some(grammar_tools::properties(parser.grammar(), *max_length));
            }
            View::Generate(asked) => {
                self.generated = Some(grammar_tools::generated(parser.grammar(), asked)?);
            }
            View::Judged { file, text, skip } => {
                self.judged = Some(grammar_tools::judge(parser, file, text, *skip));
            }
            View::Replay { decided } => {
                self.replayed = Some(grammar_tools::replay(parser, decided, question.prune));
            }
            View::Readings(_) | View::Forest { .. } | View::Derivation { .. } => {}
        }
        of_forest
    }

    fn fill_from_forest(
        &mut self,
        engine: &mut Engine,
        question: &Question,
        text: &str,
    ) -> Result<()> {
        let mut request = request(engine, question, text)?;
        let (parser, found) = engine.ask(text, &request)?;
        let whole = found.forest_before_picks().context("a count comes with its forest")?.clone();
        let forest = found.forest.clone().unwrap_or_else(|| whole.clone());
        let seen = question.in_corpus.then(|| Fingerprint::of(&forest));
        let summary = Summary::new(&found.sentence, &whole);
        self.sentence = Some(Summary { count: forest.count(), seen, ..summary });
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
                let trees = readings::trees_on(page, engine, text, &mut request)?;
                let (style, total) = (question.style(), log_total(&whole));
                self.readings = Some(readings::show(&forest, page, &style, trees, total));
            }
            View::Forest { detail } => {
                self.forest = Some(parser.limited(|| forest_svg(&forest, question, *detail))?)
            }
            View::Derivation { reading, rightmost } => {
                let tree = readings::tree(reading, engine, text, &mut request)?;
                let derivation = readings::derivation(&tree, *rightmost)?;
                self.derivation = Some(serde_json::to_value(derivation)?);
            }
            _ => {}
        }
        Ok(())
    }
}

fn file(engine: &mut Engine, question: &Question, text: &str, format: Format) -> Result<String> {
    match (&question.view, format) {
        (View::Readings(page), _) => {
            let mut request = request(engine, question, text)?;
            let (trees, _) = readings::trees_on(page, engine, text, &mut request)?;
            readings::file(&trees, page, &question.style(), format)
        }
        (View::Forest { detail }, Format::Svg | Format::Dot) => {
            let request = request(engine, question, text)?;
            let (parser, found) = engine.ask(text, &request)?;
            let forest = found.forest.as_ref().context("a count comes with its forest")?;
            parser.limited(|| match format {
                Format::Svg => Ok(forest_svg(forest, question, *detail)),
                _ => forest_dot(forest, question),
            })?
        }
        (View::Derivation { reading, rightmost }, Format::Latex) => {
            let mut request = request(engine, question, text)?;
            let tree = readings::tree(reading, engine, text, &mut request)?;
            Ok(readings::derivation(&tree, *rightmost)?.latex(true))
        }
        (View::Table(view), _) => view.file(engine, text, question.black_and_white, format),
        (View::Cnf { order, keep_useless, .. }, Format::Grammar) => {
            Ok(engine.conversion(order, *keep_useless)?.grammar.to_string())
        }
        (View::Cnf { order, keep_useless, .. }, Format::Latex) => {
            Ok(engine.conversion(order, *keep_useless)?.latex(true))
        }
        _ => bail!("this view does not come in that format"),
    }
}

/// A request for the forest that the question's picks leave.
fn request(engine: &mut Engine, question: &Question, text: &str) -> Result<Request> {
    let size: usize = question.picks.iter().map(|pick| pick.constraints.len().max(1)).sum();
    ensure!(size <= MAX_CONSTRAINTS, "that is too many choices; take some back");
    let mut request = Request::forest();
    request.picks.clone_from(&question.picks);
    request.prune = if question.prune { engine.threshold(text)? } else { None };
    Ok(request)
}

fn forest_svg(forest: &Forest, question: &Question, detail: usize) -> String {
    let mut style = question.style();
    style.max_nodes = detail.min(MAX_FOREST_DETAIL);
    render::forest_svg(forest, &style)
}

fn forest_dot(forest: &Forest, question: &Question) -> Result<String> {
    ensure!(
        forest.size() <= MAX_FOREST_DOT_NODES,
        "the forest has more than {MAX_FOREST_DOT_NODES} nodes; `chartwood forest` can write it"
    );
    Ok(render::forest_dot_with(forest, &question.style()))
}

/// The sentence's probability, with the trees that pruning took away.
fn log_total(forest: &Forest) -> Option<f64> {
    let own = forest.log_probability().filter(|_| !forest.is_empty());
    own.map(|own| forest.pruning().map_or(own, |pruning| pruning.total_log_prob))
}

impl Summary {
    fn new(sentence: &Sentence, forest: &Forest) -> Self {
        let text = |token: &Token| token.text.clone();
        Self {
            tokens: sentence.tokens().iter().map(text).collect(),
            offsets: sentence.tokens().iter().map(|token| token.offsets.clone()).collect(),
            guessed: sentence.guessed().map(text).collect(),
            dropped: sentence.dropped().iter().map(text).collect(),
            count: forest.count(),
            total: forest.count(),
            probability: log_total(forest).map(render::probability),
            pruning: forest.pruning().filter(|_| !forest.is_empty()),
            seen: None,
        }
    }
}
