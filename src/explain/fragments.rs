//! The best row of constituents that covers a sentence without a parse.

use std::cmp::Reverse;

use crate::forest::{Alternatives, Forest, Kind, NodeId, Span};
use crate::grammar::Category;
use crate::lists::Lists;
use crate::parser::{Extent, Parser, Refusal};
use crate::tokenize::Sentence;
use crate::tree::{Tree, TreeBuilder};

/// The label over a row of fragments.
const ROOT_LABEL: &str = "FRAGMENTS";

/// The spans of the fewest pieces that cover so many tokens: a shortest path through the positions.
/// `pieces` gives the end and score of each constituent that starts at one. Any token may also stay
/// bare. Among equals, the fewest bare tokens win, then the best score, then the longer piece first.
pub(super) fn fewest_pieces<I: Iterator<Item = (u32, f64)>>(
    tokens: usize,
    pieces: impl Fn(u32) -> I,
) -> Vec<Span> {
    // For each position: the pieces from there on, the bare ones, their loss, and the first's end.
    let mut best = vec![(0, 0, 0, Reverse(0)); tokens + 1];
    for start in (0..tokens as u32).rev() {
        let path = |end: u32, is_bare: bool, score: f64| {
            let (pieces, bare, loss, _) = best[end as usize];
            // Rounded, so that equal weights multiplied in another order still tie.
            let loss = i64::saturating_add(loss, (-score * 1e6).round() as i64);
            (pieces + 1, bare + usize::from(is_bare), loss, Reverse(end))
        };
        let paths = pieces(start).map(|(end, score)| path(end, false, score));
        best[start as usize] = paths.fold(path(start + 1, true, 0.0), Ord::min);
    }
    let piece = |start: u32| ((start as usize) < tokens).then(|| (start, best[start as usize].3.0));
    std::iter::successors(piece(0), |&(_, end)| piece(end)).collect()
}

/// The [`fewest_pieces`], each as its best tree, under one root.
pub(crate) fn best_fragments(parser: &Parser, sentence: &Sentence) -> Result<Tree, Refusal> {
    let forest = &parser.forest_of(sentence, Extent::Table)?;
    let is_piece =
        |&id: &NodeId| forest.label(id).is_some() && forest.span(id).0 < forest.span(id).1;
    let pieces = forest.ids().filter(is_piece).map(|id| (forest.span(id).0, id));
    let by_start = Lists::new(forest.tokens().len(), pieces);
    let score = |id| if forest.is_weighted() { forest.best_score(id) } else { 0.0 };
    let scored = |start| by_start.get(start).iter().map(|&id| (forest.span(id).1, score(id)));

    let mut row = TreeBuilder::new(ROOT_LABEL);
    for span in fewest_pieces(forest.tokens().len(), scored) {
        let over = by_start.get(span.0).iter().copied().filter(|&id| forest.span(id) == span);
        match best_phrase(forest, &over.collect::<Vec<_>>(), parser.grammar().starts()) {
            Some(phrase) => row.subtree(forest.best_subtree(phrase).root()),
            None => row.leaf(&forest.tokens()[span.0 as usize].text),
        };
    }
    Ok(row.finish(None))
}

/// One of the constituents over a span. The best tree is always a lowest one, such as `N` over
/// "Kim", but it is phrases that are wanted. So this climbs the best unit rules from there, though
/// not to a start symbol, which would call a noun phrase a sentence.
fn best_phrase(forest: &Forest, over: &[NodeId], starts: &[Category]) -> Option<NodeId> {
    let best = |ids: &mut dyn Iterator<Item = NodeId>| {
        ids.min_by(|&a, &b| forest.best_score(b).total_cmp(&forest.best_score(a)))
    };
    let is_start = |id: NodeId| {
        matches!(forest.node(id).kind, Kind::Category(category)
            if forest.context().grammar_category(category).is_some_and(|one| starts.contains(&one)))
    };
    let climb = |&child: &NodeId| {
        let is_above = |&id: &NodeId| {
            !is_start(id)
                && forest.clone().choices(id)[0].analysis.children().any(|one| one == child)
        };
        best(&mut over.iter().copied().filter(is_above))
    };
    std::iter::successors(best(&mut over.iter().copied()), climb).last()
}
