//! What to draw, and how.

use num_bigint::BigUint;

use super::probability;
use crate::Tree;

/// How to draw. Each format reads the fields that concern it.
///
/// ```
/// let mut style = chartwood::render::Style::default();
/// style.triangles.push("NP".to_owned());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// The terminal's columns. A wider tree is shown as an outline.
    pub width: Option<usize>,
    /// Whether terminal trees have ANSI colours.
    pub color: bool,
    /// The labels of the phrases to draw as a triangle over their words. The root never is.
    pub triangles: Vec<String>,
    /// Whether LaTeX is a whole document, not a fragment.
    pub standalone: bool,
    /// How many nodes and analyses a forest's SVG shows beyond its first tree; 30 by default.
    pub max_nodes: usize,
    /// The nodes to draw in a box, each by its [`index`](crate::tree::TreeNode::index). They go for
    /// every tree drawn; [`Group::highlighting`] gives some trees their own.
    pub highlighted: Vec<usize>,
    /// Whether SVG, DOT and LaTeX do without colour, for print.
    pub black_and_white: bool,
    /// Whether labels and words hold a linguist's marks: `NP_i` has a subscript, `X^0` a
    /// superscript, `^NP` is a triangle, and an arrow leads from the trace `t_i` to `NP_i`.
    pub notation: bool,
    /// Under a feature grammar, the features that nodes show. `None` shows all but the meaning,
    /// which stands under the tree.
    pub features: Option<Vec<String>>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            width: None,
            color: false,
            triangles: Vec::new(),
            standalone: false,
            max_nodes: 30,
            highlighted: Vec::new(),
            black_and_white: false,
            notation: false,
            features: None,
        }
    }
}

/// The readings of one sentence, in a picture or document that may hold several sentences.
#[derive(Clone, Debug)]
pub struct Group<'a> {
    pub(super) title: &'a str,
    pub(super) trees: &'a [Tree],
    note: Option<&'a str>,
    first_number: BigUint,
    pub(super) highlighted: &'a [usize],
}

impl<'a> Group<'a> {
    /// Trees under a title, which may be empty.
    pub fn new(title: &'a str, trees: &'a [Tree]) -> Self {
        Self { title, trees, note: None, first_number: 1u8.into(), highlighted: &[] }
    }

    /// Puts a line under the title, such as how many trees are left out or why there is none.
    pub fn with_note(self, note: &'a str) -> Self {
        Self { note: Some(note).filter(|note| !note.is_empty()), ..self }
    }

    /// Numbers the trees from here, not from 1.
    pub fn numbered_from(self, first: impl Into<BigUint>) -> Self {
        Self { first_number: first.into(), ..self }
    }

    /// Draws these nodes of the group's trees in a box, as [`Style::highlighted`] does for all.
    pub fn highlighting(self, nodes: &'a [usize]) -> Self {
        Self { highlighted: nodes, ..self }
    }

    pub(super) fn note(&self) -> Option<&'a str> {
        self.note.or(self.trees.is_empty().then_some("no tree"))
    }

    /// A tree's number and probability. A first tree that stands alone needs no number.
    pub(super) fn caption(&self, index: usize) -> String {
        let is_alone = self.trees.len() == 1 && self.first_number == 1u8.into();
        let number = (!is_alone).then(|| format!("({})", &self.first_number + index));
        let weight = self.trees[index].log_prob().map(|log| format!("p = {}", probability(log)));
        number.into_iter().chain(weight).collect::<Vec<_>>().join(" ")
    }
}
