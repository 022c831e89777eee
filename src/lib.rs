//! An exact CYK chart parser for any context-free grammar.

pub mod analyse;
pub mod builtin;
mod components;
pub mod diagnostic;
mod equations;
pub mod explain;
pub mod forest;
pub mod grammar;
mod guess;
mod lists;
pub mod parser;
pub mod read;
pub mod render;
pub mod report;
pub mod tokenize;
pub mod transform;
pub mod tree;
pub mod treebank;

pub use forest::{Count, Forest};
pub use grammar::Grammar;
pub use parser::Parser;
pub use tree::Tree;
