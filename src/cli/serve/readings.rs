//! A page of readings, to show or to download.

use anyhow::{Context, Result, anyhow, bail, ensure};
use chartwood::explain::{Derivation, Direction};
use chartwood::forest::TreeError;
use chartwood::render::{self, Group, Style};
use chartwood::request::{Amount, AnswerError, Mode, Request};
use chartwood::{Count, Forest, Tree};
use num_bigint::BigUint;
use serde::Serialize;

use super::compile::Engine;
use super::question::{Format, Page};

const MAX_PAGE_SIZE: usize = 24;
/// Ranked trees are found one after the other, so there is a last one that can be reached.
const MAX_RANK: usize = 100_000;
/// A tree with more nodes is not drawn in the page.
pub const MAX_DRAWN_NODES: usize = 3000;
/// A derivation's size is about the square of its tree's.
const MAX_DERIVED_NODES: usize = 1000;

#[derive(Serialize)]
pub struct Readings {
    /// The number of the first tree, from 0.
    first: String,
    weighted: bool,
    /// Whether they are in order of probability, which a page past `max_rank` is not.
    ranked: bool,
    max_rank: usize,
    trees: Vec<Reading>,
}

#[derive(Serialize)]
struct Reading {
    svg: Option<String>,
    bracket: String,
    nodes: usize,
    probability: Option<String>,
    /// Its part of the sentence's probability.
    share: Option<f64>,
}

/// `log_total` is the sentence's probability before any constraint.
pub fn show(
    forest: &Forest,
    page: &Page,
    style: &Style,
    (trees, ranked): (Vec<Tree>, bool),
    log_total: Option<f64>,
) -> Readings {
    let fits = |tree: &Tree| tree.nodes().len() <= MAX_DRAWN_NODES;
    let drawn: Vec<Tree> = trees.iter().filter(|tree| fits(tree)).cloned().collect();
    let mut pictures = render::svg_apart(&drawn, style).into_iter();
    let trees = trees.iter().map(|tree| Reading {
        svg: fits(tree).then(|| pictures.next()).flatten(),
        bracket: tree.to_string(),
        nodes: tree.nodes().len(),
        probability: tree.log_prob().map(render::probability),
        share: tree
            .log_prob()
            .zip(log_total.filter(|total| total.is_finite()))
            .map(|(own, total)| (own - total).exp()),
    });
    Readings {
        first: page.first.to_string(),
        weighted: forest.is_weighted(),
        ranked,
        max_rank: MAX_RANK,
        trees: trees.collect(),
    }
}

pub fn file(trees: &[Tree], page: &Page, style: &Style, format: Format) -> Result<String> {
    // A tree by itself is for a paper, where its number would mean nothing.
    let first = if page.size == 1 { BigUint::ZERO } else { page.first.clone() };
    let groups = [Group::new("", trees).numbered_from(first + 1u8)];
    Ok(match format {
        Format::Svg => render::svg_groups(&groups, style),
        Format::Dot => render::dot_groups(&groups, style),
        Format::Latex => render::latex_groups(&groups, style),
        Format::Grammar => bail!("readings come as svg, dot or latex"),
    })
}

pub fn derivation(tree: &Tree, rightmost: bool) -> Result<Derivation<'_>> {
    ensure!(
        tree.nodes().len() <= MAX_DERIVED_NODES,
        "the derivation is too long for the page; `chartwood derive` can write it"
    );
    Ok(Derivation::new(tree, if rightmost { Direction::Rightmost } else { Direction::Leftmost }))
}

/// The reading with this number, from 0.
pub fn tree(
    number: &BigUint,
    engine: &mut Engine,
    sentence: &str,
    request: &mut Request,
) -> Result<Tree> {
    let (first, triangles) = (number.clone(), Vec::new());
    let page = Page { first, size: 1, ranked: true, triangles, features: None };
    trees_on(&page, engine, sentence, request)?.0.pop().context("there is no such reading")
}

/// The page's trees, and whether they are ranked. `request` is for the sentence's forest.
pub fn trees_on(
    page: &Page,
    engine: &mut Engine,
    sentence: &str,
    request: &mut Request,
) -> Result<(Vec<Tree>, bool)> {
    ensure!((1..=MAX_PAGE_SIZE).contains(&page.size), "a page holds 1 to {MAX_PAGE_SIZE} readings");
    let can_rank = page.ranked && page.first < MAX_RANK.into();
    request.mode = if can_rank { Mode::Count } else { Mode::Numbered };
    (request.first, request.max_trees) = (page.first.clone(), Some(Amount::AtMost(page.size)));
    let (_, found) = engine.ask(sentence, request).map_err(|error| match error.downcast_ref() {
        Some(AnswerError::Tree(TreeError::NoSuchTree { count, .. })) => {
            anyhow!("there is no such reading: the sentence has {count}")
        }
        Some(AnswerError::Tree(TreeError::RankTooLow)) => {
            anyhow!("of readings without end, only the first {MAX_RANK} can be shown")
        }
        _ => error,
    })?;
    let trees: Vec<Tree> = found.trees.by_ref().collect::<Result<_, _>>()?;
    let is_ranked = found.record.count == Some(Count::Infinite)
        || trees.iter().any(|tree| tree.log_prob().is_some());
    Ok((trees, is_ranked))
}
