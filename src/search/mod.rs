//! Finding the nodes of trees that match a pattern, in the language of Tregex (Levy and Andrew
//! 2006).
//!
//! ```
//! use chartwood::{Tree, search::Pattern};
//!
//! let pattern: Pattern = "VP < /^V/=verb !< NP".parse()?;
//! let tree: Tree = "(S (NP owls) (VP (VBP hunt) (PP (IN at) (NP dusk))))".parse()?;
//! let found = pattern.find(&tree);
//! assert_eq!(found[0].node.span(), 1..4);
//! assert_eq!(found[0].named[0].unwrap().to_string(), "(VBP hunt)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A pattern is matched against all the nodes of a tree at once. Each of its parts gives a set of
//! nodes, and a relation turns one set into another in a pass over the tree. So the time is the
//! pattern's size times the tree's, with no backtracking. Only what a pattern refers back to must
//! be tried value by value: see [`Pattern::caution`].

mod description;
mod evaluate;
mod found;
mod lexer;
mod mistake;
mod parse;
mod pattern;
mod relation;
mod syntax;
mod tally;

pub use found::{Findings, Match, words_around};
pub use mistake::{PatternError, PatternMistake};
pub use pattern::Pattern;
pub use tally::{Key, Tally};
