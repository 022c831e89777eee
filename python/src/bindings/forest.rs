//! Forests, and their lazy trees.

use std::sync::{Arc, Mutex};

use chartwood::Count;
use chartwood::explain::Ambiguity;
use chartwood::forest::{self, Constraint, ForestNode, TreeError};
use chartwood::render::{self, Style};
use num_bigint::BigUint;
use pyo3::prelude::*;
use serde_json::{Value, json};

use super::failure::{Failure, invalid, limit};
use super::tree::Tree;
use super::work;

/// Python reads hexadecimal numbers of any length, but not decimal ones.
pub fn hexadecimal(count: &Count) -> String {
    match count {
        Count::Finite(count) => format!("{count:x}"),
        _ => "infinite".to_owned(),
    }
}

#[pyclass(frozen, module = "chartwood._native")]
#[derive(Clone)]
pub struct Forest {
    pub forest: chartwood::Forest,
    /// Whose limits hold for work on the forest, unless it was read from JSON.
    pub parser: Option<Arc<chartwood::Parser>>,
}

impl Forest {
    fn limited<T>(
        &self,
        work: impl FnOnce(&chartwood::Forest) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        match &self.parser {
            Some(parser) => parser.limited(|| work(&self.forest))?,
            None => work(&self.forest),
        }
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&chartwood::Forest) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        work::here(py, || self.limited(work))
    }

    /// Writing a large forest out has long stretches that cannot be stopped, so it gets a thread.
    fn export<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&chartwood::Forest) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let source = self.clone();
        work::apart(py, move || source.limited(work))
    }

    fn with(&self, forest: chartwood::Forest) -> Self {
        Self { forest, parser: self.parser.clone() }
    }
}

#[pymethods]
impl Forest {
    #[staticmethod]
    fn from_json(py: Python<'_>, text: String) -> PyResult<Self> {
        work::apart(py, move || {
            Ok(Self { forest: chartwood::Forest::from_json(&text).map_err(invalid)?, parser: None })
        })
    }

    fn tokens(&self) -> Vec<&str> {
        self.forest.tokens().iter().map(|token| &*token.text).collect()
    }

    fn is_empty(&self) -> bool {
        self.forest.is_empty()
    }

    fn count(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, |forest| Ok(hexadecimal(&forest.count())))
    }

    fn log_prob(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        self.run(py, |forest| Ok(forest.log_probability()))
    }

    /// The tree whose number has these bytes, the lowest first.
    fn tree(&self, py: Python<'_>, index: &[u8]) -> PyResult<Tree> {
        self.run(py, |forest| match forest.tree(BigUint::from_bytes_le(index)) {
            Ok(tree) => Ok(Tree(tree)),
            Err(error @ TreeError::RankTooLow) => Err(limit(error)),
            Err(error) => Err(invalid(error)),
        })
    }

    /// The trees in their usual order, best first, or with a seed at random.
    fn trees(&self, py: Python<'_>, best_first: bool, seed: Option<u64>) -> PyResult<Trees> {
        let trees = self.run(py, |forest| match seed {
            Some(seed) => forest.samples(seed).map_err(invalid),
            None if best_first => Ok(forest.best_first()),
            None => Ok(forest.trees()),
        })?;
        Ok(Trees { trees: Mutex::new(trees), source: self.clone() })
    }

    fn constrained(&self, py: Python<'_>, places: Vec<String>, required: bool) -> PyResult<Self> {
        self.run(py, |forest| {
            let constraints = places.iter().map(|place| forest.constraint(place, required));
            let constraints = constraints.collect::<Result<Vec<_>, _>>().map_err(invalid)?;
            Ok(self.with(forest.constrained(&constraints).map_err(invalid)?))
        })
    }

    /// The trees that meet all the constraints, which are in JSON, or else the other trees.
    fn picked(&self, py: Python<'_>, constraints: &str, meets: bool) -> PyResult<Self> {
        let constraints: Vec<Constraint> = serde_json::from_str(constraints).map_err(invalid)?;
        let narrow =
            if meets { chartwood::Forest::constrained } else { chartwood::Forest::without };
        self.run(py, |forest| Ok(self.with(narrow(forest, &constraints).map_err(invalid)?)))
    }

    fn pruned(&self, py: Python<'_>, threshold: f64) -> PyResult<Self> {
        self.run(py, |forest| Ok(self.with(forest.pruned(threshold))))
    }

    fn unweighted(&self, py: Python<'_>) -> PyResult<Self> {
        self.run(py, |forest| Ok(self.with(forest.clone().unweighted())))
    }

    /// The points of choice, as text and as JSON.
    fn ambiguity(&self, py: Python<'_>, max_choices: usize) -> PyResult<(String, String)> {
        self.run(py, |forest| {
            let ambiguity = Ambiguity::of(forest, max_choices);
            Ok((ambiguity.to_string(), super::json(&ambiguity)?))
        })
    }

    fn svg(&self, py: Python<'_>, max_nodes: Option<usize>) -> PyResult<String> {
        let mut style = Style::default();
        style.max_nodes = max_nodes.unwrap_or(style.max_nodes);
        self.export(py, move |forest| Ok(render::forest_svg(forest, &style)))
    }

    fn dot(&self, py: Python<'_>) -> PyResult<String> {
        self.export(py, |forest| Ok(render::forest_dot(forest)))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.export(py, |forest| {
            let mut bytes = Vec::new();
            forest.write_json(&mut bytes, None).map_err(invalid)?;
            String::from_utf8(bytes).map_err(invalid)
        })
    }

    /// Each node's attributes as JSON, each edge with its position, and the roots.
    fn graph(&self, py: Python<'_>) -> PyResult<(Vec<String>, Vec<[usize; 3]>, Vec<usize>)> {
        self.export(py, |forest| {
            let graph = forest.graph();
            let nodes = graph.node_weights().map(|node| attributes(node).to_string());
            let edges = graph.raw_edges().iter();
            let edges =
                edges.map(|edge| [edge.source().index(), edge.target().index(), edge.weight as _]);
            Ok((
                nodes.collect(),
                edges.collect(),
                forest.roots().map(|root| root.index()).collect(),
            ))
        })
    }
}

fn attributes(node: &ForestNode) -> Value {
    match node {
        ForestNode::Symbol(symbol) => json!({
            "kind": symbol.kind, "label": symbol.label, "start": symbol.span.start,
            "end": symbol.span.end, "probability": symbol.probability,
        }),
        ForestNode::Packed(packed) => json!({
            "kind": "packed", "rule": packed.rule.as_deref(), "split": packed.split,
            "log_weight": packed.log_weight, "probability": packed.probability,
        }),
        _ => json!({}),
    }
}

#[pyclass(frozen, module = "chartwood._native")]
pub struct Trees {
    trees: Mutex<forest::Trees<'static>>,
    source: Forest,
}

#[pymethods]
impl Trees {
    fn next(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        self.source.run(py, |_| Ok(work::lock(&self.trees).next().map(Tree)))
    }
}
