//! Tests on trees that no small grammar gives: random, hostile and very deep ones.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use unicode_width::UnicodeWidthStr;

use super::glyphs::width;
use super::*;
use crate::Tree;
use crate::escape::visible;
use crate::tree::TreeBuilder;

const TEXTS: [&str; 12] = [
    "a",
    "NP",
    "AVeryLongCategoryName",
    "望远镜",
    "e\u{301}te\u{301}",
    "שלום",
    "👩‍🔬",
    "</text><script>",
    "\"\\",
    "]]>&amp;",
    "\u{1b}[2J\0\n",
    "\u{202e}\u{ffff}",
];

fn any_tree() -> impl Strategy<Value = Tree> {
    let steps = prop::collection::vec((0..3, prop::sample::select(&TEXTS[..])), 0..30);
    steps.prop_map(|steps| {
        let mut builder = TreeBuilder::new("S");
        for (step, text) in steps {
            match step {
                0 => builder.open(text),
                1 => builder.leaf(text),
                _ => builder.close(),
            };
        }
        builder.finish(None)
    })
}

/// The words and an ε for each empty constituent, as shown.
fn bottom_line(tree: &Tree) -> Vec<String> {
    let ends = tree.nodes().filter(|node| node.children().next().is_none());
    ends.map(|node| if node.is_word() { visible(node.label()).into() } else { "ε".into() })
        .collect()
}

/// The columns of a line's characters that are among `wanted`.
fn columns_of(line: &str, wanted: &str) -> Vec<usize> {
    line.match_indices(|character| wanted.contains(character))
        .map(|(at, _)| line[..at].width())
        .collect()
}

/// The columns that a line's labels and stems cover, a range for each.
fn runs(line: &str) -> Vec<std::ops::Range<usize>> {
    let mut column = 0;
    let all = line.split(' ').map(|run| {
        column += run.width() + 1;
        column - run.width() - 1..column - 1
    });
    all.filter(|run| !run.is_empty()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn every_branch_in_the_terminal_meets_what_is_below_it(tree in any_tree()) {
        let drawing = text(&tree, &Style::default()).replace('\u{200e}', "");
        let lines: Vec<&str> = drawing.lines().collect();
        prop_assert_eq!(lines[lines.len() - 1].split_whitespace().collect::<Vec<_>>(), bottom_line(&tree));
        for pair in lines[1..].chunks(2) {
            let (ends, below) = (columns_of(pair[0], "│┌┐┬┼"), runs(pair[1]));
            prop_assert_eq!(ends.len(), below.len(), "{}", drawing);
            prop_assert!(ends.iter().zip(below).all(|(end, run)| run.contains(end)), "{}", drawing);
        }
    }

    #[test]
    fn svg_keeps_text_as_text_and_apart(tree in any_tree()) {
        let picture = svg(std::slice::from_ref(&tree), &Style::default());
        let document = roxmltree::Document::parse(&picture).unwrap();
        let texts: Vec<_> = document.descendants().filter(|node| node.has_tag_name("text")).collect();
        let words = texts.iter().filter(|node| node.attribute("class") != Some("label"));
        prop_assert_eq!(words.map(|node| node.text().unwrap()).collect::<Vec<_>>(), bottom_line(&tree));
        let mut line_ends = std::collections::BTreeMap::new();
        for node in texts {
            let x: i64 = node.attribute("x").unwrap().parse().unwrap();
            let half = width(node.text().unwrap(), canvas::FONT_SIZE) / 2;
            let end = line_ends.insert(node.attribute("y"), x + half).unwrap_or(-2);
            prop_assert!(end < x - half, "{}", picture);
        }
    }
}

#[test]
fn a_very_deep_tree_takes_linear_room_in_every_format() {
    const DEPTH: usize = 100_000;
    let mut builder = TreeBuilder::new("S");
    for _ in 1..DEPTH {
        builder.open("S");
    }
    builder.word("end", 1, false);
    let (trees, style) = ([builder.finish(None)], Style::default());
    let outline = text(&trees[0], &style);
    assert!(outline.ends_with("[depth 99999] └╴S ─ end\n"));
    for output in [outline, svg(&trees, &style), dot(&trees, &style), latex(&trees, &style)] {
        assert!((DEPTH..200 * DEPTH).contains(&output.len()));
    }
}

fn flat_tree(words: &[&str], is_guessed: bool) -> Tree {
    let mut builder = TreeBuilder::new("S");
    words.iter().for_each(|word| builder.word(word, 1, is_guessed));
    builder.finish(None)
}

#[test]
fn a_guessed_word_is_marked_in_every_format() {
    let (trees, style) = ([flat_tree(&["wug"], true)], Style::default());
    assert_eq!(text(&trees[0], &style), " S\n │\nwug?\n");
    assert!(svg(&trees, &style).contains("class=\"word guessed\""));
    assert!(dot(&trees, &style).contains("style=dashed"));
    assert!(latex(&trees, &style).contains(r"wug\textsuperscript{?}"));
}

#[test]
fn dot_and_latex_escape_their_own_syntax() {
    let trees = [flat_tree(&["PRP$", "R&D", "a=[b],%", r#"\N""#, "--", "\n"], false)];
    let (graph, fragment) = (dot(&trees, &Style::default()), latex(&trees, &Style::default()));
    for label in [r#""R&amp;D""#, r#""\\N\"""#, r#""\\n""#] {
        assert!(graph.contains(label), "{graph}");
    }
    for node in [
        r"[{PRP\$}]",
        r"[{R\&D}]",
        r"[{a=[b],\%}]",
        r"[{\textbackslash{}N\texttt{\char34}}]",
        "[{-{}-}]",
    ] {
        assert!(fragment.contains(node), "{fragment}");
    }
}
