//! Treebanks: reading them, learning a grammar from them, and scoring trees against them.
//!
//! ```
//! use chartwood::treebank::{EvalOptions, Evaluation, Treebank};
//!
//! let gold: Treebank = "( (S (NP-SBJ (N owls)) (VP (V hunt) (NP (N mice)))) )".parse()?;
//! let test: Treebank = "(TOP (S (NP (N owls) (N hunt)) (VP (V mice))))".parse()?;
//! let evaluation = Evaluation::new(&gold, &test, &EvalOptions::default())?;
//! assert_eq!(evaluation.all.brackets.recall(), 25.0);
//! # Ok::<(), chartwood::diagnostic::Diagnostic>(())
//! ```

mod archive;
mod code_page;
mod eval;
mod files;
mod induce;
pub(crate) mod labels;
mod lemmas;
mod reader;
mod sources;
mod split;
mod tree_text;

pub use eval::{BracketCounts, EvalOptions, Evaluation, SentenceScore, SentenceStatus, Totals};
pub use files::Treebank;
pub use induce::{InduceOptions, InducedGrammar, LatentOptions, WordList};
pub use lemmas::Leaves;
pub use reader::{ReadOptions, TreeReader};
pub use tree_text::{Readings, TreeText};
