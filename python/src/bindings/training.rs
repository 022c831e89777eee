//! Training a grammar's weights, a round at a time.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use chartwood::train::{self, Example, TrainOptions};
use pyo3::prelude::*;

use super::failure::invalid;
use super::parser::Parser;
use super::tree::Tree;
use super::work;

#[derive(FromPyObject)]
pub enum Evidence<'py> {
    Text(String),
    Tree(PyRef<'py, Tree>),
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Training(Arc<Mutex<train::Training>>);

#[pymethods]
impl Training {
    #[new]
    fn new(
        py: Python<'_>,
        parser: &Parser,
        examples: Vec<Evidence<'_>>,
        brackets: bool,
        smoothing: f64,
        random_start: Option<u64>,
        jobs: usize,
    ) -> PyResult<Self> {
        let example = |evidence| match evidence {
            Evidence::Text(text) if brackets => Example::bracketed(text),
            Evidence::Text(text) => Example::sentence(text),
            Evidence::Tree(tree) => Example::tree(tree.0.clone()),
        };
        let examples: Vec<Example> = examples.into_iter().map(example).collect();
        let (grammar, mut options) = (parser.0.grammar().clone(), TrainOptions::default());
        (options.smoothing, options.random_start) = (smoothing, random_start);
        (options.threads, options.parser) = (NonZeroUsize::new(jobs), parser.0.options().clone());
        work::apart(py, move || {
            let training = train::Training::new(&grammar, examples, &options).map_err(invalid)?;
            Ok(Self(Arc::new(Mutex::new(training))))
        })
    }

    /// The round's log likelihood, and what training raises.
    fn next_round(&self, py: Python<'_>) -> PyResult<(f64, f64)> {
        let training = Arc::clone(&self.0);
        work::apart(py, move || {
            let round = work::lock(&training).next_round(|_, _| ()).map_err(invalid)?;
            Ok((round.log_likelihood, round.objective()))
        })
    }

    fn left_out(&self) -> Vec<(usize, String)> {
        let training = work::lock(&self.0);
        training.left_out().iter().map(|(position, why)| (*position, why.to_string())).collect()
    }

    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| work::lock(&self.0).grammar_file().to_string())
    }
}
