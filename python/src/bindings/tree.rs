//! Trees, and their pictures.

use chartwood::diagnostic::Diagnostic;
use chartwood::explain::{Derivation, Direction};
use chartwood::render::{self, Style};
use chartwood::tree::{BracketError, TreeBuilder, TreeNode};
use pyo3::prelude::*;

use super::failure::{Failure, invalid};
use super::{json, work};

/// A label, a number of children (none for a word), a span, and a rule's index.
type Node<'t> = (&'t str, Option<usize>, usize, usize, Option<usize>);

#[pyclass(frozen, module = "chartwood._native")]
pub struct Tree(pub chartwood::Tree);

#[pymethods]
impl Tree {
    #[staticmethod]
    fn from_string(py: Python<'_>, text: &str) -> PyResult<Self> {
        work::here(py, || {
            text.parse().map(Self).map_err(|error: BracketError| {
                let message = Diagnostic::error(error.mistake.to_string());
                message.at("<string>", text, error.offsets).into()
            })
        })
    }

    /// From each node's label and number of children, in preorder.
    #[staticmethod]
    fn from_nodes(
        nodes: Vec<(String, Option<usize>)>,
        log_prob: Option<f64>,
    ) -> Result<Self, Failure> {
        let Some(((root, Some(children)), rest)) = nodes.split_first() else {
            return Err(invalid("a tree's root must be a constituent"));
        };
        let (mut builder, mut awaited) = (TreeBuilder::new(root), vec![*children]);
        for (label, children) in rest {
            while awaited.pop_if(|left| *left == 0).is_some() {
                builder.close();
            }
            *awaited.last_mut().ok_or_else(|| invalid("a node follows the tree's end"))? -= 1;
            match children {
                Some(_) => builder.open(label),
                None => builder.leaf(label),
            };
            awaited.extend(children);
        }
        Ok(Self(builder.finish(log_prob)))
    }

    fn nodes(&self) -> Vec<Node<'_>> {
        let nodes = self.0.nodes().map(|node| {
            let children = (!node.is_word()).then(|| node.children().count());
            let rule = node.rule().map(|rule| rule.index());
            (node.label(), children, node.span().start, node.span().end, rule)
        });
        nodes.collect()
    }

    fn bracket(&self) -> String {
        self.0.to_string()
    }

    fn log_prob(&self) -> Option<f64> {
        self.0.log_prob()
    }

    /// Each node's features and meaning, as JSON, unless the tree has none.
    fn features(&self, py: Python<'_>) -> PyResult<Option<String>> {
        work::here(py, || {
            if self.0.root().features().is_none() {
                return Ok(None);
            }
            let features = self.0.nodes().map(TreeNode::features);
            let with_meanings =
                features.map(|one| (one, one.and_then(|one| one.meaning()).map(|sem| sem.text)));
            json(&with_meanings.collect::<Vec<_>>()).map(Some)
        })
    }

    fn derivation(&self, py: Python<'_>, rightmost: bool) -> PyResult<Vec<Vec<&str>>> {
        let direction = if rightmost { Direction::Rightmost } else { Direction::Leftmost };
        work::here(py, || {
            Ok(Derivation::new(&self.0, direction).steps().map(|step| step.form).collect())
        })
    }
}

pub fn copies(trees: &[PyRef<'_, Tree>]) -> Vec<chartwood::Tree> {
    trees.iter().map(|tree| tree.0.clone()).collect()
}

#[pyfunction]
pub fn draw(
    py: Python<'_>,
    trees: Vec<PyRef<'_, Tree>>,
    format: String,
    triangles: Vec<String>,
    standalone: bool,
) -> PyResult<String> {
    let (trees, mut style) = (copies(&trees), Style::default());
    (style.triangles, style.standalone) = (triangles, standalone);
    work::apart(py, move || {
        Ok(match &*format {
            "svg" => render::svg(&trees, &style),
            "dot" => render::dot(&trees, &style),
            "latex" => render::latex(&trees, &style),
            _ => trees.iter().map(|tree| render::text(tree, &style)).collect(),
        })
    })
}
