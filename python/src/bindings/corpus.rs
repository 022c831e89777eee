//! Work on many trees: reading, inducing, scoring and searching.

use std::path::PathBuf;

use chartwood::Watch;
use chartwood::diagnostic::Diagnostic;
use chartwood::search::{self, PatternError};
use chartwood::treebank::{
    EvalOptions, Evaluation, InduceOptions, InducedGrammar, LatentOptions, Leaves, ReadOptions,
    TreeReader, Treebank,
};
use pyo3::prelude::*;

use super::failure::{Failure, Note, invalid, notes};
use super::tree::{Tree, copies};
use super::{json, work};
use crate::treebank::eval_report;

fn treebank(trees: &[PyRef<'_, Tree>]) -> Treebank {
    let mut treebank = Treebank::new();
    copies(trees).into_iter().for_each(|tree| treebank.push(tree));
    treebank
}

/// The trees, the notes on their files, and an error for each broken tree.
#[pyfunction]
pub fn read_trees(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    encoding: &str,
    leaves: &str,
    max_size: Option<u64>,
) -> PyResult<(Vec<Tree>, Vec<Note>, Vec<Note>)> {
    let mut options = ReadOptions::default();
    options.encoding = encoding.parse().map_err(invalid)?;
    options.max_size = max_size.unwrap_or(options.max_size);
    options.leaves = match leaves {
        "auto" => Leaves::Auto,
        "words" => Leaves::Words,
        "word-lemma" => Leaves::WordAndLemma,
        _ => Err(invalid(format!("leaves is auto, words or word-lemma, not {leaves}")))?,
    };
    work::apart(py, move || {
        let read =
            Treebank::read(paths.iter().try_fold(TreeReader::new(&options), TreeReader::path)?)?;
        let trees = read.trees().iter().cloned().map(Tree).collect();
        Ok((trees, notes(read.diagnostics()), notes(read.broken())))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Induction {
    vertical: Option<usize>,
    horizontal: Option<usize>,
    splits: bool,
    smoothing: bool,
    fallback: bool,
    function_tags: bool,
    latent: bool,
    grammars: Option<usize>,
    cycles: Option<usize>,
    seed: Option<u64>,
    jobs: usize,
}

/// The text of the grammar's file.
#[pyfunction]
pub fn induce(py: Python<'_>, trees: Vec<PyRef<'_, Tree>>, asked: Induction) -> PyResult<String> {
    let treebank = treebank(&trees);
    if !asked.latent {
        let mut options = InduceOptions::default();
        options.vertical = asked.vertical.unwrap_or(options.vertical);
        options.horizontal = asked.horizontal.unwrap_or(options.horizontal);
        (options.splits, options.smoothing) = (asked.splits, asked.smoothing);
        (options.fallback, options.function_tags) = (asked.fallback, asked.function_tags);
        return work::apart(py, move || Ok(InducedGrammar::new(&treebank, &options)?.to_string()));
    }
    let mut options = LatentOptions::default();
    options.grammars = asked.grammars.unwrap_or(options.grammars);
    options.cycles = asked.cycles.unwrap_or(options.cycles);
    options.seed = asked.seed.unwrap_or(options.seed);
    (options.fallback, options.function_tags) = (asked.fallback, asked.function_tags);
    // The threads of rayon's global pool would be missing in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(asked.jobs).build().map_err(invalid)?;
    let watch = Watch::new();
    let watched = watch.clone();
    let text = work::apart(py, move || {
        let learn = || watched.run(|| InducedGrammar::latent(&treebank, &options));
        Ok(pool.install(learn)??.to_string())
    });
    text.inspect_err(|_| watch.cancel())
}

/// The scores as text and as JSON, and the warnings.
#[pyfunction]
pub fn evaluate(
    py: Python<'_>,
    gold: Vec<PyRef<'_, Tree>>,
    test: Vec<PyRef<'_, Tree>>,
    cutoff: Option<usize>,
    deleted_labels: Vec<String>,
) -> PyResult<(String, String, Vec<Note>)> {
    let (gold, test, mut options) = (treebank(&gold), treebank(&test), EvalOptions::default());
    options.cutoff = cutoff.unwrap_or(options.cutoff);
    options.deleted_labels = deleted_labels;
    work::apart(py, move || {
        let (scores, mut text) = (Evaluation::new(&gold, &test, &options)?, Vec::new());
        eval_report::pretty(&mut text, &scores, options.cutoff).map_err(invalid)?;
        let data = json(&eval_report::json(&scores, options.cutoff))?;
        Ok((String::from_utf8(text).map_err(invalid)?, data, notes(&scores.diagnostics)))
    })
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Pattern(search::Pattern);

#[pymethods]
impl Pattern {
    #[new]
    fn new(text: &str) -> Result<Self, Failure> {
        text.parse().map(Self).map_err(|error: PatternError| {
            Diagnostic::error(error.mistake.to_string()).at("<pattern>", text, error.offsets).into()
        })
    }

    fn names(&self) -> Vec<&str> {
        self.0.names().collect()
    }

    /// The position in preorder of each node that matches, and of the named nodes.
    fn find(&self, py: Python<'_>, tree: &Tree) -> PyResult<Vec<(usize, Vec<Option<usize>>)>> {
        work::here(py, || {
            let matches = self.0.find(&tree.0).into_iter().map(|found| {
                let named = found.named.iter().map(|node| node.map(|node| node.index()));
                (found.node.index(), named.collect())
            });
            Ok(matches.collect())
        })
    }
}
