//! What the page asks. Each question is complete, so the server keeps no session.

use chartwood::decisions::Decision;
use chartwood::render::Style;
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
    /// Whether a crowded chart is pruned.
    #[serde(default)]
    pub prune: bool,
    /// Whether the sentence is the corpus's. It is then never read as a tree.
    #[serde(default)]
    pub in_corpus: bool,
    #[serde(default)]
    pub black_and_white: bool,
}

impl Question {
    pub fn style(&self) -> Style {
        let mut style = Style::default();
        style.standalone = true;
        style.black_and_white = self.black_and_white && self.format.is_some();
        if let View::Readings(page) = &self.view {
            style.triangles.clone_from(&page.triangles);
            style.features.clone_from(&page.features);
        }
        style
    }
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
    /// Whether the grammar was made or opened in the page, and so takes no options from elsewhere.
    #[serde(default)]
    pub is_own: bool,
    /// Learnt built-in grammars, which come before the files.
    #[serde(default)]
    pub learnt: Vec<String>,
    #[serde(default)]
    pub settings: Settings,
}

/// What the page overrides. Each is as the command's option of that name.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub dialect: Option<String>,
    pub lexicon_order: Option<String>,
    pub start: Vec<String>,
    pub normalize: bool,
    pub tokenizer: Option<Tokens>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Tokens {
    Whitespace,
    Chars,
    Tagged,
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
    Table(TableView),
    Forest {
        detail: usize,
    },
    Cnf {
        order: String,
        #[serde(default)]
        keep_useless: bool,
        /// A student's own conversion, which is checked in place of showing the steps.
        practice: Option<Attempt>,
    },
    Derivation {
        /// Counted from 0.
        #[serde(deserialize_with = "decimal")]
        reading: BigUint,
        rightmost: bool,
    },
    Check {
        max_length: u64,
    },
    Generate(Generate),
    /// The judged sentences after the first `skip`.
    Judged {
        file: String,
        text: String,
        skip: usize,
    },
    Replay {
        decided: Vec<Decided>,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableView {
    /// Whether the table is that of the grammar in Chomsky normal form.
    pub cnf: bool,
    /// The steps to that form.
    pub order: Option<String>,
    #[serde(default)]
    pub keep_useless: bool,
    /// A student's own cells, which are checked in place of showing the table.
    pub practice: Option<Vec<WrittenCell>>,
    /// This and the next two are for a download; the page lays a table out by itself.
    pub layout: Shape,
    #[serde(default)]
    pub only_parses: bool,
    /// How many entries are filled in, if not all.
    pub filled: Option<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WrittenCell {
    pub start: usize,
    pub end: usize,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Attempt {
    pub text: String,
    pub ignore_empty: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Generate {
    pub count: usize,
    pub min_length: u64,
    pub max_length: Option<u64>,
    pub group_words: bool,
    /// Asks for a sample, not for the shortest.
    pub seed: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Decided {
    pub text: String,
    pub decision: Decision,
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
    /// The features to draw, if not all.
    pub features: Option<Vec<String>>,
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
