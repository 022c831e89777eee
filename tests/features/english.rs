//! The built-in `english-features`. The judgements are model-labelled.

use chartwood::builtin::Builtin;
use chartwood::explain::rejection_summary;

use super::*;

#[test]
fn it_tells_good_sentences_from_their_minimal_pairs() {
    let loaded = Builtin::named("english-features").unwrap().loader().load().unwrap();
    let parser = Parser::new(&loaded.grammar).unwrap();
    let parses = |sentence: &str| parser.recognize(&parser.tokenize(sentence)).unwrap();
    for (good, bad) in [
        ("These geese sleep.", "These geese sleeps."),
        ("I am happy.", "I is happy."),
        ("You were singing.", "You was singing."),
        ("She admires him.", "She admires he."),
        ("They have eaten.", "They have ate."),
        ("We can't swim.", "We can't swims."),
        ("He put the box on a shelf.", "He arrived the box on a shelf."),
        ("The owl near the trees is hungry.", "The owl near the trees are hungry."),
        ("Kim bought those old chairs.", "Kim bought those old chair."),
        ("Kim and Sam agree.", "Kim and Sam agrees."),
        ("Which book did you say he wanted?", "Which book did you say he wanted it?"),
        ("I like the dogs that bark.", "I like the dog that bark."),
        ("Does it rain?", "Do it rains?"),
        ("These zorbs are happy.", "This zorbs are happy."),
    ] {
        assert!(parses(good), "{good}");
        assert!(!parses(bad), "{bad}");
    }
    let why = rejection_summary(&parser, &parser.tokenize("The geese arrives."));
    assert!(why.ends_with(r#"NUM=pl comes from "geese" and NUM=sg from "arrives""#), "{why}");
}
