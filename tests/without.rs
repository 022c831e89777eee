//! `Forest::without`, against the list of all trees.

use std::collections::BTreeSet;

use chartwood::explain::Ambiguity;
use chartwood::forest::Constraint;
use chartwood::render::{Style, forest_svg};
use chartwood::{Count, Forest, Grammar, Parser};

fn parse(grammar: &str, sentence: &str) -> Forest {
    Parser::new(&grammar.parse::<Grammar>().unwrap()).unwrap().parse(sentence).unwrap()
}

fn brackets(forest: &Forest) -> BTreeSet<String> {
    forest.trees().map(|tree| tree.to_string()).collect()
}

fn is_invertible(constraints: &[Constraint]) -> bool {
    !constraints.is_empty() && constraints.iter().all(|one| one.start < one.end)
}

/// Rejects each side of each choice, and then does the same in what is left.
fn check_rejections(forest: &Forest, depth: usize) {
    let choices = Ambiguity::of(forest, 3).choices;
    let sides = choices.iter().flat_map(|choice| &choice.sides);
    for side in sides.filter(|side| is_invertible(&side.keep)) {
        let (kept, rest) =
            (forest.constrained(&side.keep).unwrap(), forest.without(&side.keep).unwrap());
        assert_eq!(kept.count(), side.count);
        let expected = &brackets(forest) - &brackets(&kept);
        assert_eq!(brackets(&rest), expected);
        assert_eq!(rest.count(), (expected.len() as u64).into());
        if let Some(whole) = forest.log_probability() {
            let share = |part: &Forest| (part.log_probability().unwrap() - whole).exp();
            assert!((share(&kept) + share(&rest) - 1.0).abs() < 1e-9);
            assert!((share(&kept) - side.probability.unwrap()).abs() < 1e-9);
        }
        if depth > 0 {
            check_rejections(&rest, depth - 1);
        }
    }
}

#[test]
fn rejecting_a_side_leaves_exactly_the_other_trees() {
    let attachment = "S -> NP 'saw' NP [0.6] | S PP [0.4]\nPP -> 'on' NP [1]
NP -> NP PP [0.3] | 'we' [0.2] | 'owls' [0.5]";
    for (grammar, sentence) in [
        (attachment, "we saw owls on owls on owls on owls"),
        ("S -> S S | 'a'", "a a a a a"),
        ("R -> S\nS -> S O S | 'a'\nO -> 'a' |", "a a a a"),
        ("%start S\n%start T\nS -> S T | T T T | 'a'\nT -> T S | 'a'", "a a a a"),
    ] {
        let forest = parse(grammar, sentence);
        assert!(!Ambiguity::of(&forest, 3).choices.is_empty());
        check_rejections(&forest, 1);
    }
}

#[test]
fn what_the_parts_share_is_drawn_once() {
    let halves = [Constraint::require(None, 0..2), Constraint::require(None, 2..4)];
    let rest = parse("S -> S S | 'a' | 'b' | 'c' | 'd'", "a b c d").without(&halves).unwrap();
    assert_eq!(rest.roots().count(), 1);
    let svg = forest_svg(&rest, &Style::default());
    assert!(svg.contains("4 trees"));
    assert_eq!(svg.matches("class=\"word\"").count(), 4);
    assert_eq!(constituents_over(&rest, 0..1), 1);

    let below = parse("R -> 'x' S\nS -> S S | 'a'", "x a a a a");
    let halves = [Constraint::require(None, 1..3), Constraint::require(None, 3..5)];
    assert_eq!(constituents_over(&below.without(&halves).unwrap(), 1..5), 1);
}

fn constituents_over(forest: &chartwood::Forest, span: std::ops::Range<usize>) -> usize {
    use chartwood::forest::{ForestNode, SymbolKind};
    let nodes = forest.graph().node_weights().filter(|node| {
        matches!(node, ForestNode::Symbol(it) if it.kind == SymbolKind::Constituent && it.span == span)
    });
    nodes.count()
}

#[test]
fn a_cycle_stays() {
    let forest = parse("S -> S S | T | 'a'\nT -> S", "a a a");
    let both = [Constraint::require(Some("T"), 0..2), Constraint::require(Some("T"), 2..3)];
    let rest = forest.without(&both).unwrap();
    assert_eq!(rest.count(), Count::Infinite);
    assert!(rest.constrained(&both).unwrap().is_empty());
    assert_eq!(
        rest.trees().take(200).map(|tree| tree.to_string()).collect::<BTreeSet<_>>().len(),
        200
    );
    assert!(!rest.constrained(&both[..1]).unwrap().is_empty());
    assert!(forest.without(&[]).unwrap().is_empty());
}
