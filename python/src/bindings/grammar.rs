//! Grammars: loading, examining and converting them.

use std::path::PathBuf;
use std::sync::Mutex;

use chartwood::analyse::{self, CheckOptions, CompareOptions, GenerateOptions};
use chartwood::builtin::Builtin;
use chartwood::grammar::{GrammarBuilder, Symbol};
use chartwood::read::{self, Loader};
use chartwood::transform::{self, CnfOptions, GnfMethod, GnfOptions, TransformError};
use pyo3::prelude::*;

use super::failure::{Failure, Note, invalid, limit, notes};
use super::{json, work};

/// Each built-in grammar's name and description.
#[pyfunction]
pub fn builtins() -> Vec<(&'static str, &'static str)> {
    Builtin::all().iter().map(|one| (one.name(), one.description())).collect()
}

#[pyfunction]
pub fn builtin_text(name: &str) -> Option<&'static str> {
    Builtin::named(name).map(Builtin::grammar)
}

#[pyfunction]
pub fn read_text(
    py: Python<'_>,
    path: PathBuf,
    encoding: &str,
    max_size: Option<u64>,
) -> PyResult<(String, Vec<Note>)> {
    let encoding = encoding.parse().map_err(invalid)?;
    work::apart(py, move || {
        let file = read::read_text(path, encoding, max_size.unwrap_or(read::DEFAULT_MAX_FILE_SIZE))
            .map_err(|error| Failure::Grammar(vec![error]))?;
        Ok((file.text, notes(file.note.as_slice())))
    })
}

#[derive(FromPyObject)]
pub struct Sources {
    builtin: Option<String>,
    /// Each file's name and text.
    grammars: Vec<(String, String)>,
    lexicons: Vec<(String, String)>,
    starts: Vec<String>,
    dialect: Option<String>,
    lexicon_order: Option<String>,
    normalize: bool,
    tagged: bool,
    max_file_size: Option<u64>,
    max_nesting: Option<usize>,
}

impl Sources {
    fn loader(self) -> Result<Loader, Failure> {
        let builtin = self.builtin.as_deref().and_then(Builtin::named);
        let mut loader = builtin.map_or_else(Loader::new, Builtin::loader);
        for (name, text) in self.grammars {
            loader = loader.grammar_text(name, text);
        }
        for (name, text) in self.lexicons {
            loader = loader.lexicon_text(name, text);
        }
        if let Some(dialect) = self.dialect {
            loader = loader.dialect(dialect.parse().map_err(invalid)?);
        }
        if let Some(order) = self.lexicon_order {
            loader = loader.lexicon_order(order.parse().map_err(invalid)?);
        }
        loader = self.max_file_size.into_iter().fold(loader, Loader::max_file_size);
        loader = self.max_nesting.into_iter().fold(loader, Loader::max_nesting);
        loader = self.starts.into_iter().fold(loader, Loader::start);
        Ok(loader.normalize(self.normalize).tagged(self.tagged))
    }
}

/// A left side, a right side and a weight. On the right, each name says whether it is a word.
type NamedRule = (String, Vec<(String, bool)>, Option<f64>);

#[pyclass(frozen, module = "chartwood._native")]
pub struct Grammar(pub chartwood::Grammar);

#[pymethods]
impl Grammar {
    #[staticmethod]
    fn load(py: Python<'_>, sources: Sources) -> PyResult<(Self, Vec<Note>)> {
        work::apart(py, move || match sources.loader()?.load() {
            Ok(loaded) => Ok((Self(loaded.grammar), notes(&loaded.diagnostics))),
            Err(error) => Err(Failure::Grammar(error.diagnostics)),
        })
    }

    #[staticmethod]
    fn build(py: Python<'_>, start: String, rules: Vec<NamedRule>) -> PyResult<Self> {
        work::apart(py, move || {
            let mut builder = GrammarBuilder::new();
            let start = builder.category(&start);
            builder.start(start);
            for (lhs, rhs, weight) in rules {
                let lhs = builder.category(&lhs);
                let symbol = |(name, is_word): &(String, bool)| match is_word {
                    true => Symbol::Word(builder.word(name)),
                    false => Symbol::Category(builder.category(name)),
                };
                let rhs: Vec<Symbol> = rhs.iter().map(symbol).collect();
                builder.rule(lhs, &rhs, weight);
            }
            builder.build().map(Self).map_err(invalid)
        })
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }

    fn starts(&self) -> Vec<&str> {
        self.0.starts().iter().map(|&start| self.0.name(start)).collect()
    }

    fn categories(&self) -> Vec<&str> {
        self.0.categories().map(|category| self.0.name(category)).collect()
    }

    fn words(&self) -> Vec<&str> {
        self.0.words().map(|word| self.0.name(word)).collect()
    }

    fn size(&self) -> usize {
        self.0.rules().len()
    }

    /// Each rule's left side, right side, weight, text and line.
    fn rules(&self) -> Vec<(&str, Vec<&str>, f64, String, Option<usize>)> {
        let rules = self.0.rules().map(|rule| {
            let rhs = rule.rhs().iter().map(|&symbol| self.0.name(symbol)).collect();
            let line = rule.origin().map(|(_, line)| line);
            (self.0.name(rule.lhs()), rhs, rule.weight(), rule.to_string(), line)
        });
        rules.collect()
    }

    fn is_weighted(&self) -> bool {
        self.0.is_weighted()
    }

    fn has_features(&self) -> bool {
        self.0.has_features()
    }

    /// The report as text and as JSON.
    fn check(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let grammar = self.0.clone();
        work::apart(py, move || {
            let report = analyse::check(&grammar, &CheckOptions::default());
            Ok((report.to_string(), json(&report)?))
        })
    }

    fn compare(
        &self,
        py: Python<'_>,
        other: &Self,
        max_length: Option<u64>,
        max_work: Option<u64>,
    ) -> PyResult<String> {
        let (first, second) = (self.0.clone(), other.0.clone());
        let mut options = CompareOptions::default();
        options.max_length = max_length.unwrap_or(options.max_length);
        options.max_work = max_work.unwrap_or(options.max_work);
        work::apart(py, move || json(&analyse::compare(&first, &second, &options)))
    }

    /// The sentences in order or, with a seed, at random.
    fn generate(
        &self,
        py: Python<'_>,
        lengths: (u64, Option<u64>),
        seed: Option<u64>,
        max_work: Option<u64>,
    ) -> PyResult<Sentences> {
        let (grammar, mut options) = (self.0.clone(), GenerateOptions::default());
        (options.min_length, options.max_length) = lengths;
        options.max_work = max_work.unwrap_or(options.max_work);
        work::apart(py, move || {
            let sentences: Box<SentenceIterator> = match seed {
                Some(seed) => {
                    Box::new(analyse::sample(&grammar, seed, &options).map_err(limit)?.map(Ok))
                }
                None => Box::new(analyse::generate(&grammar, &options)),
            };
            Ok(Sentences(Mutex::new(sentences)))
        })
    }

    fn cnf(
        &self,
        py: Python<'_>,
        order: Option<&str>,
        keep_useless: bool,
        max_size: Option<usize>,
    ) -> PyResult<Conversion> {
        let (grammar, mut options) = (self.0.clone(), CnfOptions::default());
        if let Some(order) = order {
            options.order = order.parse().map_err(invalid)?;
        }
        options.keep_useless = keep_useless;
        options.max_size = max_size.unwrap_or(options.max_size);
        work::apart(py, move || converted(transform::cnf_with(&grammar, &options)))
    }

    fn gnf(&self, py: Python<'_>, method: &str, max_size: Option<usize>) -> PyResult<Conversion> {
        let (grammar, mut options) = (self.0.clone(), GnfOptions::default());
        options.method = match method {
            "auto" => GnfMethod::Auto,
            "textbook" => GnfMethod::Textbook,
            "left-corner" => GnfMethod::LeftCorner,
            _ => {
                Err(invalid(format!("the method is auto, textbook or left-corner, not {method}")))?
            }
        };
        options.max_size = max_size.unwrap_or(options.max_size);
        work::apart(py, move || converted(transform::gnf_with(&grammar, &options)))
    }
}

fn converted(result: Result<transform::Conversion, TransformError>) -> Result<Conversion, Failure> {
    result.map(Conversion).map_err(|error| match error {
        TransformError::TooLarge { .. } => limit(error),
        _ => invalid(error),
    })
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Conversion(transform::Conversion);

#[pymethods]
impl Conversion {
    fn grammar(&self) -> Grammar {
        Grammar(self.0.grammar.clone())
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn latex(&self, standalone: bool) -> String {
        self.0.latex(standalone)
    }

    fn json(&self) -> Result<String, Failure> {
        json(&self.0)
    }
}

type SentenceIterator = dyn Iterator<Item = Result<Vec<String>, analyse::GenerateError>> + Send;

#[pyclass(frozen, module = "chartwood._native")]
pub struct Sentences(Mutex<Box<SentenceIterator>>);

#[pymethods]
impl Sentences {
    fn next(&self, py: Python<'_>) -> PyResult<Option<Vec<String>>> {
        work::here(py, || work::lock(&self.0).next().transpose().map_err(limit))
    }
}
