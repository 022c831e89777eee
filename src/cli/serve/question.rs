//! What the page asks. Each question is complete, so the server keeps no session.

use chartwood::request::Pick;
use num_bigint::BigUint;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

/// No forest that fits in memory has a count that is longer.
const MAX_DIGITS: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pub source: Source,
    pub sentence: String,
    #[serde(default)]
    pub picks: Vec<Pick>,
    pub view: View,
    /// Asks for the view as a file.
    pub format: Option<Format>,
}

/// All that a parser is made from.
#[derive(Clone, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub files: Vec<File>,
    /// The built-in grammar whose options hold; without one, the command line's do.
    pub example: Option<String>,
    /// Overrides whether unknown words are guessed.
    pub guess: Option<bool>,
}

/// An editor's content. The name is for messages, and is never opened.
#[derive(Clone, Deserialize, Serialize, PartialEq, Hash)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub role: Role,
    pub name: String,
    pub text: String,
}

#[derive(Clone, Copy, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Grammar,
    Lexicon,
}

/// The panel on show, which is the only one worked out.
#[derive(Deserialize)]
#[serde(tag = "name", rename_all = "lowercase", deny_unknown_fields)]
pub enum View {
    Readings(Page),
    Table {
        /// Whether the table is that of the grammar in Chomsky normal form.
        cnf: bool,
        /// For a download; the page lays a table out by itself.
        layout: Shape,
    },
    Forest {
        detail: usize,
    },
    Cnf {
        order: String,
    },
}

/// Some readings in a row.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    /// Counted from 0.
    #[serde(deserialize_with = "decimal")]
    pub first: BigUint,
    pub size: usize,
    /// Whether the most probable come first, where there are weights.
    pub ranked: bool,
    /// The labels of the phrases to draw as triangles.
    #[serde(default)]
    pub triangles: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Svg,
    Dot,
    Latex,
    Grammar,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Pyramid,
    Triangle,
}

fn decimal<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BigUint, D::Error> {
    let digits = String::deserialize(deserializer)?;
    let number = (digits.len() <= MAX_DIGITS).then(|| digits.parse().ok()).flatten();
    number.ok_or_else(|| D::Error::custom("a reading's number is a string of decimal digits"))
}
