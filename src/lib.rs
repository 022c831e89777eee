//! An exact CYK chart parser for any context-free grammar. It builds a shared forest, and from that
//! counts, ranks, lists, explains and draws every reading of a sentence.
//!
//! ```
//! use chartwood::{Parser, read::Loader};
//!
//! let rules = "
//!     S  -> NP VP
//!     VP -> V NP | VP PP
//!     NP -> Pro | D N | NP PP
//!     PP -> P NP";
//! let words = "word,category\nI,Pro\nsaw,V\nsaw,N\nthe,D\nman,N\ntelescope,N\nwith,P";
//! let loaded = Loader::new().grammar_text("g.cfg", rules).lexicon_text("words.csv", words).load()?;
//!
//! let forest = Parser::new(&loaded.grammar)?.parse("I saw the man with the telescope.")?;
//! assert_eq!(forest.count().to_u64(), Some(2));
//! for tree in forest.trees() {
//!     println!("{tree}");
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The algorithm as a lecture teaches it, in three loops, is `examples/cyk.rs`
//! (`cargo run --example cyk`). `docs/architecture.md` leads from there to the parser's own loop.
//!
//! The library never prints or exits, and bad input is an error, not a panic. With
//! `default-features = false` it builds without the command and the workbench.
//!
//! # The way through
//!
//! | to | use |
//! | --- | --- |
//! | get a [`Grammar`] | [`read::Loader`], [`str::parse`], [`builtin`], [`grammar::GrammarBuilder`] or [`treebank`] |
//! | convert or examine it | [`transform`], [`analyse`] |
//! | parse | [`Parser`], with sentences from [`read::Corpus`] |
//! | ask what the command asks, on all cores | [`request`], [`parallel`] |
//! | cancel long work, or see its progress | [`Watch`] |
//! | count, list, sample, narrow or export readings | [`Forest`] |
//! | show the work, or why there is no parse | [`explain`] |
//! | find nodes in trees, or learn weights | [`search`], [`train`] |
//! | read a tree's features, or check a student's answer | [`features`], [`coursework`] |
//! | draw or report | [`render`], [`report`] |
//!
//! # Glossary
//!
//! - A **category** is a nonterminal, such as `NP`. A **preterminal** is one that stands directly
//!   over a word.
//! - A **word** is a terminal of the grammar. A **token** is a piece of the sentence. One word can
//!   cover several tokens, as "New York" does.
//! - A **lexicon** gives words their categories. Its entries are rules like any other.
//! - A **unit rule** has one category as its right side, and an **empty rule** nothing. A category
//!   that derives the empty string is **nullable**. A **pattern** is a rule with optional or
//!   repeated parts, such as `NP -> (D) Adj* N`.
//! - A **position** lies between tokens, and 0 is before the first. A **span** is the tokens
//!   between two positions. A **constituent** is a category over a span.
//! - The **chart**, or table, holds the constituents of each span.
//! - A **backpointer**, or **analysis**, is one way to build a constituent: a rule, and the
//!   **split**, which is the position where its last child begins.
//! - A **tree**, or **reading**, is one derivation of the sentence, in the grammar's own symbols.
//! - The **forest** holds all readings, with each constituent stored once. Its **symbol nodes** are
//!   constituents, words and **partial nodes**, which are the first children of a long rule. Its
//!   **packed nodes** are backpointers.
//! - A rule's **weight** is its probability, or any number from 0 up. A tree's is the product of its
//!   rules' weights. `log_prob` is always a natural logarithm.

#![warn(missing_docs)]

pub mod analyse;
pub mod builtin;
mod components;
pub mod coursework;
pub mod decisions;
pub mod diagnostic;
mod equations;
mod escape;
pub mod explain;
pub mod features;
pub mod forest;
pub mod grammar;
mod guess;
mod latent;
mod lists;
pub mod parallel;
pub mod parser;
pub mod read;
mod refusal;
pub mod render;
pub mod report;
pub mod request;
pub mod search;
mod setting;
mod sorting;
pub mod tokenize;
pub mod train;
pub mod transform;
pub mod tree;
pub mod treebank;
mod watch;

pub use forest::{Count, Forest};
pub use grammar::Grammar;
pub use parser::Parser;
pub use setting::Setting;
pub use tree::Tree;
pub use watch::{Progress, Watch};
