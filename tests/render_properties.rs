//! Pictures of forests and checks of drawn trees, on random grammars with cycles and empty rules.

#[allow(dead_code)]
mod random_grammars;

use chartwood::coursework::Drawing;
use chartwood::render::{Style, forest_svg};
use chartwood::{Parser, Tree};
use random_grammars::random_grammar;
use roxmltree::{Document, Node};

const SENTENCES: [&str; 6] = ["", "a", "b", "a b", "b a a", "a b a b"];

fn number(node: Node<'_, '_>, name: &str) -> i64 {
    node.attribute(name).unwrap().parse().unwrap()
}

#[test]
fn nothing_in_a_forest_overlaps_and_every_part_is_in_a_reading() {
    let mut rows = 0;
    for seed in 0..60 {
        let grammar = random_grammar(seed, (seed % 2 == 0).then_some(0.8));
        let parser = Parser::new(&grammar).unwrap();
        for sentence in SENTENCES {
            let picture = forest_svg(&parser.parse(sentence).unwrap(), &Style::default());
            let document = Document::parse(&picture).unwrap();
            let is_own = |rect: &Node<'_, '_>| {
                let in_label = rect.parent_element().and_then(|group| group.attribute("class"));
                rect.has_tag_name("rect")
                    && (in_label == Some("node") || rect.attribute("class") == Some("paper part"))
            };
            let edges = |rect| {
                [("x", "width"), ("y", "height")]
                    .map(|(from, size)| number(rect, from)..number(rect, from) + number(rect, size))
            };
            let boxes: Vec<_> = document.descendants().filter(is_own).map(edges).collect();
            for (index, one) in boxes.iter().enumerate() {
                assert!(
                    one.iter().all(|side| side.start >= 0 && !side.is_empty()),
                    "{grammar}{sentence}"
                );
                for other in &boxes[..index] {
                    let meet = |axis: usize| {
                        one[axis].start < other[axis].end && other[axis].start < one[axis].end
                    };
                    assert!(!(meet(0) && meet(1)), "{grammar}{sentence}");
                }
            }
            for group in document.descendants().filter(|node| node.has_attribute("data-reading")) {
                let mut readings = group.attribute("data-readings").unwrap().split(' ');
                assert!(readings.any(|one| Some(one) == group.attribute("data-reading")));
                rows += usize::from(group.attribute("class") == Some("analysis"));
            }
        }
    }
    assert!(rows > 200, "{rows}");
}

/// A tree is a grammar's if its root is a start, and each node with its children a rule.
fn is_allowed(grammar: &chartwood::Grammar, tree: &Tree) -> bool {
    let has_rule = |node: chartwood::tree::TreeNode<'_>| {
        grammar.rules().any(|rule| {
            let rhs = rule.rhs().iter().map(|&one| (grammar.name(one), one.as_word().is_some()));
            let children = node.children().map(|child| (child.label(), child.is_word()));
            grammar.name(rule.lhs()) == node.label() && rhs.eq(children)
        })
    };
    grammar.starts().iter().any(|&start| grammar.name(start) == tree.root().label())
        && tree.nodes().filter(|node| !node.is_word()).all(has_rule)
}

#[test]
fn a_drawn_tree_is_allowed_just_where_each_node_has_its_rule() {
    // Brackets cannot tell the word "a b" from the words "a" and "b" for certain.
    let grammars = (0..120).map(|seed| random_grammar(seed, None));
    let grammars = grammars.filter(|grammar| !grammar.to_string().contains("'a b'"));
    let parsers: Vec<Parser> = grammars.map(|grammar| Parser::new(&grammar).unwrap()).collect();
    let mut verdicts = [0; 2];
    for (index, source) in parsers.iter().enumerate() {
        let forests = SENTENCES.map(|sentence| source.parse(sentence).unwrap());
        for tree in forests.iter().flat_map(|forest| forest.best_first().take(3)) {
            for judge in parsers[index..].iter().take(6) {
                let drawing = Drawing::read(&tree.to_string()).unwrap().checked(judge).unwrap();
                let verdict = drawing.check.unwrap().is_allowed;
                assert_eq!(
                    verdict,
                    is_allowed(judge.grammar(), &tree),
                    "{}{tree}",
                    judge.grammar()
                );
                verdicts[usize::from(verdict)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}
