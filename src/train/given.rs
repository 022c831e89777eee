//! Bringing a chosen tree into the grammar's terms: its labels, its root and its tokens.

use std::borrow::Cow;

use super::example::Labels;
use crate::parser::{Given, Parser};
use crate::tokenize::Sentence;
use crate::tree::{Tree, TreeNode};
use crate::treebank::labels::{EMPTY_ELEMENT, without_function_tags, without_indices};

/// What treebanks call the bracket around a sentence.
const OUTER_LABELS: [&str; 3] = ["TOP", "ROOT", "S1"];

/// The tree's sentence, and the tree as it is matched: `None` if its words are not the tokens.
pub(super) fn read(
    tree: &Tree,
    parser: &Parser,
    labels: &Labels<'_>,
) -> (Sentence, Option<Vec<Given>>) {
    let grammar = parser.grammar();
    // A trace goes, and with it each phrase that holds nothing else.
    let mut is_trace = vec![false; tree.nodes().len()];
    for node in tree.nodes().rev().filter(|node| !node.is_word() && !labels.has(EMPTY_ELEMENT)) {
        let mut children = node.children().peekable();
        is_trace[node.index()] = node.label() == EMPTY_ELEMENT
            || (children.peek().is_some() && children.all(|child| is_trace[child.index()]));
    }
    for node in tree.nodes() {
        node.children().for_each(|child| is_trace[child.index()] |= is_trace[node.index()]);
    }

    let mut root = tree.root();
    if OUTER_LABELS.contains(&root.label())
        && !labels.has(root.label())
        && root.children().count() == 1
    {
        root = root.children().next().unwrap_or(root);
    }
    let label = |node: TreeNode<'_>| {
        let written = node.label();
        let spellings = [
            Cow::from(written),
            without_indices(written).into(),
            without_function_tags(written).into(),
        ];
        let respelt = [with_parentheses(written), written.replace('_', " ").into()];
        spellings
            .into_iter()
            .chain(respelt)
            .find(|one| labels.has(one))
            .unwrap_or(written.into())
            .into_owned()
    };
    let starts = || grammar.starts().iter().filter_map(|&start| grammar.label(start));
    let lacks_outer = !starts().any(|start| start == label(root));
    let outer = starts().find(|start| lacks_outer && OUTER_LABELS.contains(start));

    let leaves: Vec<TreeNode<'_>> = tree.leaves().filter(|leaf| !is_trace[leaf.index()]).collect();
    let words = leaves.iter().map(|leaf| match grammar.word(leaf.label()) {
        Some(_) => leaf.label().into(),
        None => with_parentheses(leaf.label()),
    });
    let (sentence, positions) = tokens(parser, &words.collect::<Vec<_>>());
    let Some(positions) = positions else { return (sentence, None) };

    let words_before =
        |node: TreeNode<'_>| leaves.partition_point(|leaf| leaf.index() < node.index());
    let mut given: Vec<Given> = Vec::new();
    given.extend(outer.map(|outer| Given {
        label: Some(outer.to_owned()),
        start: 0,
        end: positions[leaves.len()],
        children: 1..2,
    }));
    // Level by level, so that siblings lie side by side. Each node comes with the words before its end.
    let (mut nodes, offset) = (vec![(root, leaves.len())], given.len());
    while let Some(&(node, end)) = nodes.get(given.len() - offset) {
        let children = node.children().filter(|child| !is_trace[child.index()]);
        let ends = children.clone().skip(1).map(words_before).chain([end]);
        let first = offset + nodes.len();
        nodes.extend(children.zip(ends));
        given.push(Given {
            label: (!node.is_word()).then(|| label(node)),
            start: positions[words_before(node)],
            end: positions[end],
            children: first..offset + nodes.len(),
        });
    }
    (sentence, Some(given))
}

fn with_parentheses(text: &str) -> Cow<'_, str> {
    if text.contains("RB-") {
        text.replace("-LRB-", "(").replace("-RRB-", ")").into()
    } else {
        text.into()
    }
}

/// The sentence of some words, with the position before each and after the last. It is read as typed
/// text is, unless that cuts it elsewhere.
fn tokens(parser: &Parser, words: &[Cow<'_, str>]) -> (Sentence, Option<Vec<u32>>) {
    let positions = |sentence: &Sentence| {
        let (mut positions, mut bytes) = (vec![0], 0);
        for word in words {
            bytes += word.len() + 1;
            let start = positions[positions.len() - 1];
            let end = sentence.tokens().partition_point(|token| token.offsets.start < bytes) as u32;
            sentence.matches[sentence.matches_from(start)].iter().find(|found| found.end == end)?;
            positions.push(end);
        }
        Some(positions)
    };
    let typed = parser.tokenize(&words.join(" "));
    if let Some(found) = positions(&typed) {
        return (typed, Some(found));
    }
    let exact = parser.lookup(words);
    let found = positions(&exact);
    (exact, found)
}
