//! Feature structures and meanings.
//!
//! Under a feature grammar, each constituent of a [`Tree`](crate::Tree) has its [`Features`], and
//! the tree may have a [`Meaning`].
//!
//! - A **feature structure** maps features to values: `[NUM=sg, PER=3]`.
//! - To **unify** two structures is to find the least that holds all that both say. Where they give
//!   one feature two values they **clash**, and there is none.
//! - A value is **shared** if two features have the very same one, so that what is learnt of it
//!   through either holds for both. A **tag** marks it.
//! - A grammar's **backbone** is what is left without its features: a context-free grammar.

mod atoms;
mod evaluate;
mod formula;
mod graph;
mod resolve;
mod rules;
mod signature;
mod table;
mod text;
mod unify;
mod view;

pub(crate) use atoms::{Atom, AtomId, Atoms};
pub(crate) use formula::{Binder, Connective, Formula, Hint, MAX_FORMULA_SIZE, Op};
pub(crate) use graph::{Cell, Graph, Kind, Node, Ref};
pub(crate) use resolve::{Reduction, TreeFeatures};
pub(crate) use rules::{FeatureRules, ShapeId};
pub(crate) use signature::Signature;
pub(crate) use table::Table;
pub(crate) use text::{ARGUMENT, Grouping, OPERATORS, prolog_atom};
pub(crate) use unify::{Heap, Mismatch};
pub use view::{Features, Meaning, Row, Value};
