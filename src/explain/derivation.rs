//! A tree as a derivation: a rule for each step.

use std::fmt;

use serde::Serialize;
use serde::ser::SerializeStruct;
use unicode_width::UnicodeWidthStr;

use super::{Composition, latex};
use crate::escape::visible;
use crate::tree::{Tree, TreeNode};
use crate::watch;

/// A symbol of a sentential form, as a value and as text.
const BYTES_PER_SYMBOL: usize = 24;
/// Rules line up after forms of at most this many columns.
const MOST_PADDING: usize = 72;
/// A derivation that fits in this many columns is also written on one line.
const LINE_WIDTH: usize = 100;

/// Which category each step of a [`Derivation`] rewrites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Direction {
    /// The first.
    #[default]
    Leftmost,
    /// The last.
    Rightmost,
}

/// The derivation of a tree. It displays as a step on each line, with its rule, and then as the
/// [`Composition`] of its meaning, if it has one.
///
/// ```
/// use chartwood::explain::{Derivation, Direction};
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> N V\nN -> 'owls'\nV -> 'hunt'".parse()?;
/// let tree = Parser::new(&grammar)?.parse("owls hunt")?.tree(0u32)?;
/// let derivation = Derivation::new(&tree, Direction::Rightmost);
/// assert_eq!(derivation.chain(), "S ⇒ N V ⇒ N hunt ⇒ owls hunt");
/// assert_eq!(derivation.steps().nth(1).unwrap().rule, "V -> 'hunt'");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Derivation<'t> {
    tree: &'t Tree,
    direction: Direction,
}

/// One step of a [`Derivation`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step<'t> {
    /// The rule as the tree uses it: a pattern is spelt out, features have their values, and words
    /// are as typed.
    pub rule: String,
    /// The index, in the form before, of the category that is rewritten.
    pub position: usize,
    /// The sentential form after the step.
    pub form: Vec<&'t str>,
}

impl<'t> Derivation<'t> {
    /// The leftmost or rightmost derivation of a tree.
    pub fn new(tree: &'t Tree, direction: Direction) -> Self {
        Self { tree, direction }
    }

    /// The steps, one for each constituent. Each is made when it is asked for.
    pub fn steps(&self) -> impl Iterator<Item = Step<'t>> + use<'t> {
        let (mut form, direction) = (vec![self.tree.root()], self.direction);
        let mut bytes = 0;
        std::iter::from_fn(move || {
            // Written out, the forms take room in proportion to the square of the tree.
            bytes += form.len() * BYTES_PER_SYMBOL;
            watch::checkpoint();
            watch::require_room("the derivation", bytes);
            let position = match direction {
                Direction::Leftmost => form.iter().position(|node| !node.is_word()),
                Direction::Rightmost => form.iter().rposition(|node| !node.is_word()),
            }?;
            let node = form[position];
            form.splice(position..=position, node.children());
            Some(Step {
                rule: rule_at(node),
                position,
                form: form.iter().map(|node| node.label()).collect(),
            })
        })
    }

    /// All the forms on one line: `S ⇒ AB ⇒ aB ⇒ ab`.
    pub fn chain(&self) -> String {
        self.forms().collect::<Vec<_>>().join(" ⇒ ")
    }

    /// The steps as a LaTeX table that needs no package, or as a whole document.
    pub fn latex(&self, standalone: bool) -> String {
        let rules = std::iter::once(String::new()).chain(self.steps().map(|step| step.rule));
        let rows = self.forms().zip(rules).map(|(form, rule)| {
            let arrow = if rule.is_empty() { "" } else { r"$\Rightarrow$" };
            vec![arrow.to_owned(), latex::text(&form), latex::text(&rule)]
        });
        let composition = Composition::of(self.tree).map(|composition| composition.tabular());
        let tables: Vec<String> =
            [latex::tabular("lll", rows)].into_iter().chain(composition).collect();
        latex::document(&tables, standalone)
    }

    /// The start symbol, and the form after each step. As in textbooks, there are no spaces where
    /// every symbol is one character.
    fn forms(&self) -> impl Iterator<Item = String> {
        let is_compact = self.tree.nodes().all(|node| node.label().chars().count() == 1);
        let forms = self.steps().map(move |step| match step.form.is_empty() {
            true => "ε".to_owned(),
            false => visible(&step.form.join(if is_compact { "" } else { " " })).into_owned(),
        });
        std::iter::once(visible(self.tree.root().label()).into_owned()).chain(forms)
    }
}

fn rule_at(node: TreeNode<'_>) -> String {
    let symbol = |child: TreeNode<'_>| match child.label() {
        _ if let Some(features) = child.features() => features.text_without_meaning(),
        label if !child.is_word() => label.to_owned(),
        word if word.contains('\'') => format!("\"{word}\""),
        word => format!("'{word}'"),
    };
    let symbols: Vec<String> = node.children().map(symbol).collect();
    let right_side = if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") };
    format!("{} -> {right_side}", symbol(node))
}

impl fmt::Display for Derivation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut widest, mut chain_width, mut steps) = (0, 0, 0);
        for (index, form) in self.forms().enumerate() {
            widest = widest.max(form.width()).min(MOST_PADDING);
            chain_width += form.width() + " ⇒ ".width();
            steps = index;
        }
        let name = if self.direction == Direction::Leftmost { "Leftmost" } else { "Rightmost" };
        writeln!(
            formatter,
            "{name} derivation in {steps} step{}:",
            if steps == 1 { "" } else { "s" }
        )?;
        let mut forms = self.forms();
        writeln!(formatter, "  {}", forms.next().unwrap_or_default())?;
        for (form, step) in forms.zip(self.steps()) {
            let padding = " ".repeat(widest.saturating_sub(form.width()));
            writeln!(formatter, "⇒ {form}{padding}    {}", visible(&step.rule))?;
        }
        if chain_width <= LINE_WIDTH {
            writeln!(formatter, "\n{}", self.chain())?;
        }
        Composition::of(self.tree).iter().try_for_each(|it| write!(formatter, "\n{it}"))
    }
}

impl Serialize for Derivation<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Derivation", 4)?;
        fields.serialize_field("bracket", &self.tree.to_string())?;
        fields.serialize_field("direction", &self.direction)?;
        fields.serialize_field("start", self.tree.root().label())?;
        fields.serialize_field("steps", &self.steps().collect::<Vec<_>>())?;
        if let Some(composition) = Composition::of(self.tree) {
            fields.serialize_field("composition", &composition)?;
        }
        fields.end()
    }
}
