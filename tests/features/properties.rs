//! The parser against plain enumeration, and the readers on damaged files.

use chacha20::ChaCha8Rng;
use chartwood::analyse::{GenerateOptions, generate};
use chartwood::builtin::Builtin;
use chartwood::explain::Rejection;
use chartwood::features::Value;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::oracle::RandomGrammar;
use super::*;

const LONGEST: usize = 3;

/// `FEATURE_SEEDS=5000` makes a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("FEATURE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn sentences() -> impl Iterator<Item = Vec<&'static str>> {
    let of_length = |length: usize| {
        (0..1 << length).map(move |bits| (0..length).map(|at| ["x", "y"][bits >> at & 1]).collect())
    };
    (1..=LONGEST).flat_map(of_length)
}

fn reading(tree: &Tree) -> (String, Vec<serde_json::Value>) {
    let atoms = tree.nodes().filter_map(|node| node.features()).map(|features| {
        let atom = |(name, value): (&str, Value)| match value {
            Value::Symbol(text) => Some((name.to_owned(), json!(text))),
            _ => None,
        };
        serde_json::Value::Object(features.iter().filter_map(atom).collect())
    });
    (tree.to_string(), atoms.collect())
}

#[test]
fn every_answer_agrees_with_plain_enumeration() {
    let (mut ambiguous, mut clashing) = (0, 0);
    for seed in seeds(60) {
        let random = RandomGrammar::new(seed);
        let (text, mut language) = (random.text(), Vec::new());
        let parser = parser(&text);
        for words in sentences() {
            let sentence = parser.lookup(&words);
            let forest = parser.forest(&sentence).unwrap();
            let sorted = |mut readings: Vec<(String, Vec<serde_json::Value>)>| {
                readings.sort_by_cached_key(|reading| format!("{reading:?}"));
                readings
            };
            let expected = sorted(random.readings(&words));
            let found = sorted(forest.trees().map(|tree| reading(&tree)).collect());
            assert_eq!(found, expected, "seed {seed}, {words:?}:\n{text}");
            assert_eq!(parser.recognize(&sentence), Ok(!expected.is_empty()));
            ambiguous += usize::from(expected.len() > 1);
            if expected.is_empty() {
                let why = Rejection::of(&parser, &sentence).unwrap().dead_end;
                assert_ne!(why.description, "the grammar accepts the sentence");
                clashing += usize::from(!why.clashes.is_empty());
            } else {
                language.push(words.join(" "));
            }
        }
        let mut options = GenerateOptions::default();
        options.max_length = Some(LONGEST as u64);
        let mut generated: Vec<String> =
            generate(parser.grammar(), &options).map(|words| words.unwrap().join(" ")).collect();
        generated.sort();
        language.sort();
        assert_eq!(generated, language, "seed {seed}:\n{text}");
    }
    assert!(ambiguous > 100 && clashing > 10, "{ambiguous} ambiguous, {clashing} clashing");
}

#[test]
fn a_damaged_file_is_refused_or_reads_back_the_same() {
    let sound = [
        AGREEMENT,
        &Builtin::named("meanings").unwrap().grammar()[..900],
        "P[K=(1)[L=(a + ?b)], M->(1), N={a, 'b'}, O=[Q[+Z], 2]]/?x -> Q[K=?b]/?x 'p' [0.5]",
        "s(X^f(Y, [a|T]), 'A b') --> ( np(X, T) ; [w] ), \"c\", v(Y - 1).\nv(_) --> [].",
    ];
    let pieces: Vec<&str> = r#"[ ] ( ) { } < > , = + - ? / | ' " \ . % # ; -> --> é 0 ?x (1) * ^ _ !"#.split(' ').chain(["\n", " "]).collect();
    for seed in seeds(1500) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut text = sound[seed as usize % sound.len()].to_owned();
        for _ in 0..random.random_range(1..4) {
            let start = text.floor_char_boundary(random.random_range(0..text.len()));
            let end = text.floor_char_boundary(start + random.random_range(0..3));
            text.replace_range(start..end, pieces[random.random_range(0..pieces.len())]);
        }
        match Loader::new().grammar_text("g", &text).load() {
            Ok(loaded) => {
                let printed = loaded.grammar.to_string();
                assert_eq!(load(&printed).grammar.to_string(), printed, "{text}");
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}
