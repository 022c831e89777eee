//! What the backbone alone rules out, so that the chart need not unify it.

use crate::components::reachable;
use crate::grammar::features::Plan;
use crate::grammar::{Category, Symbol};
use crate::lists::Lists;
use crate::tokenize::Sentence;

#[derive(Debug)]
pub(super) struct Backbone {
    pub(super) is_nullable: Vec<bool>,
    /// Whether a start symbol leads to the category.
    pub(super) is_reachable: Vec<bool>,
    /// For each category, its left corners: the categories that its rules can begin with.
    corners: Lists<u32>,
    /// For each category, and for each word, the categories whose left corner it is.
    above_category: Lists<u32>,
    above_word: Lists<u32>,
}

impl Backbone {
    pub(super) fn new(plan: &Plan) -> Self {
        let (grammar, is_nullable) = (&plan.grammar, plan.grammar.nullable());
        let mut corners: Vec<(Category, Symbol)> = Vec::new();
        for (lhs, rhs) in plan.backbones() {
            let is_solid =
                |symbol: &Symbol| symbol.as_category().is_none_or(|it| !is_nullable[it.index()]);
            let last = rhs.iter().position(is_solid).map_or(rhs.len(), |solid| solid + 1);
            corners.extend(rhs[..last].iter().map(|&symbol| (lhs, symbol)));
        }
        corners.sort_unstable();
        corners.dedup();
        let categories = corners.iter().filter_map(|(lhs, it)| Some((lhs.0, it.as_category()?.0)));
        let words = corners.iter().filter_map(|(lhs, it)| Some((it.as_word()?.0, lhs.0)));
        let daughters = plan.backbones().flat_map(|(lhs, rhs)| {
            rhs.iter().filter_map(move |symbol| Some((lhs.0, symbol.as_category()?.0)))
        });
        let size = is_nullable.len();
        let (daughters, starts) = (Lists::new(size, daughters), grammar.starts().iter());
        Self {
            is_reachable: closure(size, starts.map(|start| start.0).collect(), &daughters),
            corners: Lists::new(size, categories.clone()),
            above_category: Lists::new(size, categories.map(|(lhs, corner)| (corner, lhs))),
            above_word: Lists::new(grammar.words().len(), words),
            is_nullable,
        }
    }

    /// The categories that can begin where these are wanted.
    pub(super) fn predicted(&self, wanted: impl Iterator<Item = Category>) -> Vec<bool> {
        closure(self.is_nullable.len(), wanted.map(|category| category.0).collect(), &self.corners)
    }

    /// The categories that can begin with the token after a position.
    pub(super) fn beginning(&self, sentence: &Sentence, position: u32) -> Vec<bool> {
        let mut found = Vec::new();
        for word in &sentence.matches[sentence.matches_from(position)] {
            found.extend(sentence.entries(word).iter().map(|entry| entry.category.0));
            found.extend(word.word.iter().flat_map(|word| self.above_word.get(word.0)));
        }
        closure(self.is_nullable.len(), found, &self.above_category)
    }
}

fn closure(size: usize, first: Vec<u32>, next: &Lists<u32>) -> Vec<bool> {
    reachable(size, first, |category| next.get(category).iter().copied())
}
