//! How a tree's meaning is composed from those of its words.

use std::fmt;

use serde::Serialize;

use super::latex;
use super::wording::quoted;
use crate::escape::visible;
use crate::features::Reduction;
use crate::tree::{Tree, TreeNode};

/// The beta-reductions of one constituent that are spelt out.
const MOST_REDUCTIONS: usize = 20;
const MOST_WORDS: usize = 8;

/// The meaning of each constituent that has one, daughters before mothers.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::Composition};
///
/// let rules = r"
///     S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
///     N[SEM=<kim>] -> 'Kim'
///     V[SEM=<\x.sleep(x)>] -> 'sleeps'";
/// let tree = Parser::new(&rules.parse::<Grammar>()?)?.parse("Kim sleeps")?.tree(0u32)?;
/// let composition = Composition::of(&tree).expect("the tree has a meaning");
/// assert_eq!(composition.steps[2].formulas, [r"(\x.sleep(x))(kim)", "sleep(kim)"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Composition {
    /// In postorder, so the root is last.
    pub steps: Vec<CompositionStep>,
    /// Why a formula is not reduced, if reduction had to stop at a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
}

/// One constituent of a [`Composition`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CompositionStep {
    /// Its label.
    pub category: String,
    /// Its words, without the middle of a long run.
    pub words: String,
    /// Its rule's formula with the daughters' meanings in it, and then that after each
    /// beta-reduction. The last is its meaning; `...` stands for the middle of a long reduction.
    pub formulas: Vec<String>,
}

impl Composition {
    /// `None` for a tree whose root has no meaning.
    pub fn of(tree: &Tree) -> Option<Self> {
        let warning = tree.meaning()?.warning;
        let reductions = tree.feature_rules()?.reductions(MOST_REDUCTIONS + 1);
        let words: Vec<TreeNode> = tree.leaves().collect();
        let (mut steps, mut open) = (Vec::new(), Vec::<(TreeNode, _)>::new());
        let mut close = |(node, reduction)| steps.extend(step(node, reduction, &words));
        let constituents = tree.nodes().filter(|node| !node.is_word());
        for (node, reduction) in constituents.zip(reductions) {
            let is_elsewhere = |(above, _): &mut (TreeNode, _)| {
                above.children().all(|it| it.index() != node.index())
            };
            std::iter::from_fn(|| open.pop_if(is_elsewhere)).for_each(&mut close);
            open.push((node, reduction));
        }
        open.into_iter().rev().for_each(close);
        Some(Self { steps, warning })
    }

    pub(super) fn tabular(&self) -> String {
        let rows = self.steps.iter().flat_map(|step| {
            step.formulas.iter().enumerate().map(|(index, formula)| match index {
                0 => vec![
                    latex::text(&step.category),
                    latex::text(&step.words),
                    latex::text(formula),
                ],
                _ => vec![String::new(), String::new(), format!("$=$ {}", latex::text(formula))],
            })
        });
        latex::tabular("lll", rows)
    }
}

fn step(
    node: TreeNode,
    reduction: Option<Reduction>,
    words: &[TreeNode],
) -> Option<CompositionStep> {
    let meaning = node.features()?.meaning()?.text;
    let mut formulas = reduction.map_or_else(Vec::new, |it| [vec![it.filled], it.steps].concat());
    if formulas.len() > MOST_REDUCTIONS + 1 {
        formulas.truncate(MOST_REDUCTIONS);
        formulas.push("...".to_owned());
    } else {
        formulas.pop();
    }
    formulas.push(meaning);
    let from = |position: usize| words.partition_point(|word| word.span().start < position);
    let mut own: Vec<&str> =
        words[from(node.span().start)..from(node.span().end)].iter().map(|it| it.label()).collect();
    if own.len() > MOST_WORDS {
        own.splice(MOST_WORDS / 2..own.len() - MOST_WORDS / 2, ["…"]);
    }
    Some(CompositionStep { category: node.label().to_owned(), words: own.join(" "), formulas })
}

impl fmt::Display for Composition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "The meaning, from the words up:")?;
        for CompositionStep { category, words, formulas } in &self.steps {
            writeln!(formatter, "  {} {}", visible(category), quoted(words))?;
            for (index, formula) in formulas.iter().enumerate() {
                writeln!(
                    formatter,
                    "    {} {}",
                    if index == 0 { ' ' } else { '=' },
                    visible(formula)
                )?;
            }
        }
        self.warning.iter().try_for_each(|warning| writeln!(formatter, "Stopped: {warning}."))
    }
}
