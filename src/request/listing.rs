//! The trees of an answer.

use std::iter::Take;
use std::time::Duration;

use crate::forest::Trees;
use crate::parser::{Parser, Refusal};
use crate::tree::Tree;
use crate::watch;

/// A few trees, which are found already, or many, which are found one at a time. Then the parser's
/// limits hold for each, and a refusal ends the listing.
#[derive(Debug, Default)]
pub struct Listing {
    held: std::vec::IntoIter<Tree>,
    lazy: Option<Box<Lazy>>,
}

#[derive(Debug)]
struct Lazy {
    trees: Take<Trees<'static>>,
    max_time: Option<Duration>,
    max_memory: usize,
}

impl Listing {
    /// More trees than this are not held.
    pub const MOST_HELD: usize = 1000;

    pub(super) fn holding(trees: impl Iterator<Item = Tree>) -> Self {
        let trees = trees.inspect(|tree| watch::hold("the trees", tree.bytes()));
        Self { held: trees.collect::<Vec<_>>().into_iter(), lazy: None }
    }

    pub(super) fn lazy(parser: &Parser, trees: Take<Trees<'static>>) -> Self {
        let (max_time, max_memory) = (parser.options().max_time, parser.options().max_memory);
        Self { lazy: Some(Box::new(Lazy { trees, max_time, max_memory })), ..Self::default() }
    }

    /// The trees, unless they are too many to hold.
    pub fn held(&self) -> Option<&[Tree]> {
        self.lazy.is_none().then_some(self.held.as_slice())
    }
}

impl Iterator for Listing {
    type Item = Result<Tree, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(mut lazy) = self.lazy.take() else { return self.held.next().map(Ok) };
        let next = watch::limited(lazy.max_time, lazy.max_memory, || lazy.trees.next());
        self.lazy = next.is_ok().then_some(lazy);
        next.transpose()
    }
}
