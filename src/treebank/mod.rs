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

mod brackets;
mod eval;
mod files;
mod induce;
mod labels;

pub use eval::{BracketCounts, EvalOptions, Evaluation, SentenceScore, SentenceStatus, Totals};
pub use files::Treebank;
pub use induce::{InduceOptions, InducedGrammar};
