//! An exact CYK chart parser for any context-free grammar.

pub mod analyse;
pub mod builtin;
mod components;
pub mod diagnostic;
mod equations;
pub mod explain;
pub mod grammar;
mod guess;
mod lists;
pub mod read;
pub mod render;
pub mod transform;
pub mod tree;
pub mod treebank;

pub use grammar::Grammar;
pub use tree::Tree;
