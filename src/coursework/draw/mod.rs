//! A tree that a person wrote in brackets, drawn and held against a grammar.

mod check;
mod hints;
mod local;
mod unified;
mod verdict;

use serde::Serialize;
use serde::ser::SerializeMap;

pub use verdict::{TreeCheck, TreeFault, TreeFaultKind};

use crate::escape::csv_record;
use crate::parser::Refusal;
use crate::render::{self, Group, Style};
use crate::tree::BracketError;
use crate::{Grammar, Parser, Tree};

/// A labelled bracketing, with the marks of [`Style::notation`].
///
/// ```
/// use chartwood::coursework::{Drawing, Picture};
/// use chartwood::{Grammar, Parser, render::Style};
///
/// let grammar: Grammar = "S -> NP VP\nNP -> 'Kim'\nVP -> 'left'".parse()?;
/// let drawing = Drawing::read("[S [VP left] [NP_i Kim]]")?.checked(&Parser::new(&grammar)?)?;
/// assert_eq!(drawing.check.as_ref().unwrap().faults[0].message, "No rule gives S -> VP NP.");
/// assert!(drawing.picture(Picture::Svg, &Style::default()).contains("highlighted"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    /// The tree, with its labels and words as written.
    pub tree: Tree,
    /// What a grammar says of it, once it is [checked](Self::checked).
    pub check: Option<TreeCheck>,
}

/// The formats in which a [`Drawing`] is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Picture {
    /// For a terminal.
    Text,
    /// SVG.
    Svg,
    /// Graphviz's language.
    Dot,
    /// LaTeX's `forest` package.
    Latex,
    /// A web page in one file.
    Html,
}

impl Drawing {
    /// Reads round or square brackets.
    pub fn read(text: &str) -> Result<Self, BracketError> {
        Ok(Self { tree: text.parse()?, check: None })
    }

    /// Whether text that was typed as a sentence is meant as a tree: it opens with a bracket and a
    /// label. Where the grammar has that bracket as a word, the label must be a category.
    pub fn is_meant(text: &str, grammar: &Grammar) -> bool {
        let Some((bracket @ ("[" | "("), rest)) = text.trim_start().split_at_checked(1) else {
            return false;
        };
        let mut parts =
            rest.trim_start_matches([' ', '.', '^']).split([' ', '\n', '[', '(', ']', ')']);
        let label = parts.next().unwrap_or_default();
        match grammar.word(bracket) {
            Some(_) => grammar.category(label).is_some() && grammar.word(label).is_none(),
            None => label.starts_with(char::is_uppercase) || rest.contains(bracket),
        }
    }

    /// Finds out whether the parser's grammar allows the tree.
    pub fn checked(self, parser: &Parser) -> Result<Self, Refusal> {
        Ok(Self { check: Some(parser.limited(|| TreeCheck::new(parser, &self.tree))??), ..self })
    }

    /// The picture, with the grammar's verdict and a box around each node that is at fault.
    pub fn picture(&self, format: Picture, style: &Style) -> String {
        let faults = self.check.iter().flat_map(|check| &check.faults);
        let mut style = style.clone();
        style.notation = true;
        style.highlighted.extend(faults.map(|fault| fault.node));
        let verdict = self.check.as_ref().map(TreeCheck::to_string).unwrap_or_default();
        let (trees, caption) = (std::slice::from_ref(&self.tree), self.caption());
        let groups = [Group::new("", trees).with_note(&caption)];
        match format {
            Picture::Text if verdict.is_empty() => render::text(&self.tree, &style),
            Picture::Text => format!("{}\n{verdict}", render::text(&self.tree, &style)),
            Picture::Svg => render::svg_groups(&groups, &style),
            Picture::Dot => render::dot_groups(&groups, &style),
            Picture::Latex => render::latex_groups(&groups, &style),
            Picture::Html => render::picture_page("Tree", &render::svg(trees, &style), &verdict),
        }
    }

    /// A header and one record: the words, the brackets and, if it is checked, the verdict.
    pub fn csv(&self) -> String {
        let words: Vec<&str> = self.tree.leaves().map(|word| word.label()).collect();
        let allowed = self.check.as_ref().map(|check| check.is_allowed.to_string());
        let faults = self.check.iter().flat_map(|check| &check.faults);
        let faults: Vec<&str> = faults.map(|fault| fault.message.as_str()).collect();
        let record =
            [words.join(" "), self.tree.to_string(), allowed.unwrap_or_default(), faults.join(" ")];
        format!("sentence,bracket,is_allowed,faults\n{}", csv_record(&record))
    }

    /// A picture for a handout needs no caption to say that all is well.
    fn caption(&self) -> String {
        let faults = self.check.iter().flat_map(|check| &check.faults);
        let messages: Vec<&str> = faults.map(|fault| fault.message.as_str()).collect();
        messages.join(" ").replace(" -> ", " → ")
    }
}

/// As `{"bracket": "(S ...)", "tokens": [...]}`, and the fields of the check if there is one.
impl Serialize for Drawing {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("bracket", &self.tree.to_string())?;
        let tokens: Vec<&str> = self.tree.leaves().map(|word| word.label()).collect();
        fields.serialize_entry("tokens", &tokens)?;
        if let Some(check) = &self.check {
            fields.serialize_entry("is_allowed", &check.is_allowed)?;
            fields.serialize_entry("faults", &check.faults)?;
        }
        fields.end()
    }
}
