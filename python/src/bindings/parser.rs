//! Parsers, and their requests and answers.

use std::sync::Arc;
use std::time::Duration;

use chartwood::diagnostic::Diagnostic;
use chartwood::explain::{self, Detail, Layout, Rejection, TableOptions, TableStyle};
use chartwood::parser::{CompileError, ParserOptions};
use chartwood::render;
use chartwood::report;
use chartwood::request::{self, Amount, AnswerError, Mode};
use chartwood::tokenize::Tokenizer;
use pyo3::prelude::*;

use super::failure::{Failure, invalid, limit};
use super::forest::{Forest, hexadecimal};
use super::grammar::Grammar;
use super::tree::Tree;
use super::{json, work};

#[derive(FromPyObject)]
pub enum Input {
    Text(String),
    Tokens(Vec<String>),
}

impl From<Input> for request::Input {
    fn from(input: Input) -> Self {
        match input {
            Input::Text(text) => Self::Text(text),
            Input::Tokens(tokens) => Self::Tokens(tokens),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    tokenizer: String,
    tagged: bool,
    guess: Option<bool>,
    max_tokens: Option<usize>,
    max_memory: Option<usize>,
    max_time: Option<f64>,
}

impl Options {
    fn checked(self) -> Result<ParserOptions, Failure> {
        let mut options = ParserOptions::default();
        options.tokenizer = match &*self.tokenizer {
            "auto" => Tokenizer::Auto,
            "whitespace" => Tokenizer::Whitespace,
            "chars" => Tokenizer::Chars,
            name => {
                Err(invalid(format!("the tokenizer is auto, whitespace or chars, not {name}")))?
            }
        };
        (options.tagged, options.guess) = (self.tagged, self.guess);
        options.max_tokens = self.max_tokens.unwrap_or(options.max_tokens);
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        let max_time = self.max_time.map(Duration::try_from_secs_f64).transpose();
        options.max_time = max_time.map_err(|_| invalid("max_time is a number of seconds"))?;
        Ok(options)
    }
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Parser(pub Arc<chartwood::Parser>);

#[pymethods]
impl Parser {
    #[new]
    fn new(py: Python<'_>, grammar: &Grammar, options: Options) -> PyResult<Self> {
        let (grammar, options) = (grammar.0.clone(), options.checked()?);
        work::apart(py, move || {
            chartwood::Parser::with_options(&grammar, &options)
                .map(Arc::new)
                .map(Self)
                .map_err(placed)
        })
    }

    fn tokenize(&self, py: Python<'_>, text: &str) -> PyResult<Vec<String>> {
        work::here(py, || {
            Ok(self.0.tokenize(text).tokens().iter().map(|token| token.text.clone()).collect())
        })
    }

    fn answer(&self, py: Python<'_>, request: &Request, input: Input) -> PyResult<Answer> {
        work::here(py, || {
            let (answer, error) = Answer::find(&self.0, &request.0, input);
            error.map_or(Ok(answer), |error| Err(error.into()))
        })
    }

    fn recognize(&self, py: Python<'_>, input: Input) -> PyResult<bool> {
        work::here(py, || {
            Ok(self.0.recognize(&request::Answer::new(&self.0, "", input).sentence)?)
        })
    }

    /// Why there is no parse, as text and as JSON, unless there is one.
    fn rejection(&self, py: Python<'_>, input: Input) -> PyResult<Option<(String, String)>> {
        work::here(py, || {
            let sentence = request::Answer::new(&self.0, "", input).sentence;
            if self.0.recognize(&sentence)? {
                return Ok(None);
            }
            let rejection = self.0.limited(|| Rejection::of(&self.0, &sentence))??;
            Ok(Some((rejection.to_string(), json(&rejection)?)))
        })
    }

    fn table(
        &self,
        py: Python<'_>,
        input: Input,
        layout: &str,
        backpointers: bool,
        max_symbols: Option<usize>,
    ) -> PyResult<Table> {
        let (mut options, mut style) = (TableOptions::default(), TableStyle::default());
        options.detail = if backpointers { Detail::Ways } else { Detail::Marks };
        options.max_symbols = max_symbols.unwrap_or(options.max_symbols);
        style.backpointers = backpointers;
        style.layout = match layout {
            "pyramid" => Layout::Pyramid,
            "triangle" => Layout::Triangle,
            "sets" => Layout::Sets,
            _ => Err(invalid(format!("the layout is pyramid, triangle or sets, not {layout}")))?,
        };
        work::here(py, || {
            let sentence = request::Answer::new(&self.0, "", input).sentence;
            let table = self.0.limited(|| explain::Table::new(&self.0, &sentence, &options))?;
            Ok(Table { table: table.map_err(limit)?, style, parser: self.0.clone() })
        })
    }
}

fn placed(error: CompileError) -> Failure {
    let text = error.to_string();
    Failure::Grammar(vec![match &error {
        CompileError::GainingCycle { origin: Some((file, line)), .. } => {
            let message = text.trim_start_matches(&format!("{file}:{line}: "));
            Diagnostic::error(message).at_line(file, *line)
        }
        _ => Diagnostic::error(text),
    }])
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Request(pub request::Request);

#[pymethods]
impl Request {
    #[new]
    #[pyo3(signature = (max_trees, *, count=true, total=false, require=Vec::new(), forbid=Vec::new(), prune=None, fragments=false))]
    fn new(
        max_trees: usize,
        count: bool,
        total: bool,
        require: Vec<String>,
        forbid: Vec<String>,
        prune: Option<f64>,
        fragments: bool,
    ) -> Self {
        let mut request = request::Request::default();
        request.mode = if count { Mode::Count } else { Mode::Best };
        request.max_trees = Some(Amount::AtMost(max_trees));
        (request.require, request.forbid) = (require, forbid);
        (request.total, request.prune, request.fragments) = (total, prune, fragments);
        Self(request)
    }
}

#[pyclass(frozen, module = "chartwood._native")]
#[derive(serde::Serialize)]
pub struct Answer {
    #[serde(flatten)]
    record: report::Record,
    trees: Vec<chartwood::Tree>,
    #[serde(skip)]
    pub forest: Option<Forest>,
}

impl Answer {
    /// An error is also in the record, as a refusal.
    pub fn find(
        parser: &Arc<chartwood::Parser>,
        request: &request::Request,
        input: Input,
    ) -> (Self, Option<AnswerError>) {
        let mut answer = request::Answer::new(parser, "", input);
        let trees = request
            .fill(parser, &mut answer)
            .and_then(|()| Ok(std::mem::take(&mut answer.trees).collect::<Result<Vec<_>, _>>()?));
        let error = trees.as_ref().err().cloned().inspect(|error| answer.refuse(error));
        let forest = answer.forest.map(|forest| Forest { forest, parser: Some(parser.clone()) });
        (Self { record: answer.record, trees: trees.unwrap_or_default(), forest }, error)
    }
}

#[pymethods]
impl Answer {
    /// A line of `parse --format jsonl`.
    fn json(&self, py: Python<'_>) -> PyResult<String> {
        work::here(py, || json(self))
    }

    fn record(&self) -> Record {
        Record(self.record.clone())
    }

    fn count(&self) -> Option<String> {
        self.record.count.as_ref().map(hexadecimal)
    }

    fn total_log_prob(&self) -> Option<f64> {
        self.record.total_log_prob
    }

    fn forest(&self) -> Option<Forest> {
        self.forest.clone()
    }

    fn trees(&self) -> Vec<Tree> {
        self.trees.iter().cloned().map(Tree).collect()
    }

    fn fragments(&self) -> Option<Tree> {
        self.record.fragments.clone().map(Tree)
    }
}

/// An answer without its forest and trees.
#[pyclass(frozen, module = "chartwood._native")]
pub struct Record(report::Record);

#[pymethods]
impl Record {
    fn json(&self) -> Result<String, Failure> {
        json(&self.0)
    }
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Table {
    table: explain::Table,
    style: TableStyle,
    parser: Arc<chartwood::Parser>,
}

#[pymethods]
impl Table {
    fn is_accepted(&self) -> bool {
        self.table.is_accepted
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let Self { table, style, parser } = self;
        work::here(py, || {
            parser.limited(|| match format {
                "svg" => Ok(render::table_svg(table, style)),
                "latex" => Ok(table.latex(style)),
                "json" => json(table),
                _ => Ok(table.text(style)),
            })?
        })
    }
}
