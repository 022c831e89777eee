//! The searches over sentences agree with plain iteration on random grammars.

mod random_grammars;

use chartwood::Grammar;
use chartwood::analyse::{
    CheckOptions, CompareOptions, Extent, GenerateOptions, Side, check, compare, generate, sample,
};
use random_grammars::{random_grammar, sentence_values};

const LENGTH: usize = 5;

fn shortest_first(sentences: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut sentences: Vec<String> = sentences.into_iter().collect();
    sentences.sort_by_key(|sentence| (sentence.len(), sentence.clone()));
    sentences
}

fn language(grammar: &Grammar) -> Vec<String> {
    shortest_first(sentence_values(grammar, LENGTH, 1.0).into_keys())
}

fn lengths(min_length: u64, max_length: Option<u64>) -> GenerateOptions {
    let mut options = GenerateOptions::default();
    (options.min_length, options.max_length) = (min_length, max_length);
    options
}

#[test]
fn generate_lists_each_sentence_once_shortest_first() {
    for seed in 0..500 {
        let (grammar, least) = (random_grammar(seed, None), seed % 3);
        let listed = generate(&grammar, &lengths(least, Some(LENGTH as u64)));
        let mut expected = language(&grammar);
        expected.retain(|sentence| sentence.len() as u64 >= least);
        assert_eq!(
            listed.map(|tokens| tokens.unwrap().concat()).collect::<Vec<_>>(),
            expected,
            "{grammar}"
        );
    }
}

#[test]
fn check_finds_the_first_ambiguous_sentence() {
    let mut options = CheckOptions::default();
    options.max_length = LENGTH as u64;
    let mut ambiguous = 0;
    for seed in 1000..1500 {
        let grammar = random_grammar(seed, None);
        let counts = sentence_values(&grammar, LENGTH, 2.0);
        let expected =
            shortest_first(counts.into_iter().filter(|pair| pair.1 > 1.0).map(|pair| pair.0));
        let found = check(&grammar, &options).ambiguity.sentence;
        assert_eq!(
            found.as_ref().map(|found| found.tokens.concat()).as_ref(),
            expected.first(),
            "{grammar}"
        );
        if let Some(found) = found {
            assert_ne!(found.trees[0], found.trees[1], "{grammar}");
            ambiguous += 1;
        }
    }
    assert!((50..450).contains(&ambiguous), "{ambiguous}");
}

#[test]
fn check_tells_the_extent_of_the_language() {
    for seed in 2000..2400 {
        let grammar = random_grammar(seed, None);
        let found = check(&grammar, &CheckOptions::default()).language;
        let known = language(&grammar);
        let shortest =
            found.shortest.map(|tokens| tokens.concat()).filter(|text| text.len() <= LENGTH);
        assert_eq!(shortest.as_ref(), known.first(), "{grammar}");
        match (found.extent, found.longest_length) {
            (Extent::Finite, Some(longest)) if longest < 7 => {
                let all = sentence_values(&grammar, 8, 1.0);
                assert_eq!(all.keys().map(String::len).max(), Some(longest as usize), "{grammar}");
            }
            (Extent::Infinite, _) => {
                assert!(
                    generate(&grammar, &lengths(12, None)).next().unwrap().is_ok(),
                    "{grammar}"
                );
            }
            (extent, _) => assert!(extent == Extent::Finite || known.is_empty(), "{grammar}"),
        }
    }
}

#[test]
fn compare_finds_the_first_difference() {
    let mut options = CompareOptions::default();
    options.max_length = LENGTH as u64;
    for seed in 3000..3400 {
        // Without its last rule, a grammar mostly differs from itself only late, or not at all.
        let whole = random_grammar(seed, None);
        let text = whole.to_string();
        let cut = text.trim_end().rsplit_once('\n').and_then(|(rest, _)| rest.parse().ok());
        let other = cut
            .filter(|cut: &Grammar| cut.words().all(|word| whole.word(cut.name(word)).is_some()));
        let mut pair = [whole, other.unwrap_or_else(|| random_grammar(seed + 1, None))];
        pair.rotate_left(seed as usize % 2);
        let [first, second] = pair.each_ref().map(language);
        let differing =
            first.iter().chain(&second).filter(|&s| first.contains(s) != second.contains(s));
        let expected = shortest_first(differing.cloned()).into_iter().next();
        let expected =
            expected.map(|s| (if first.contains(&s) { Side::First } else { Side::Second }, s));
        let found = compare(&pair[0], &pair[1], &options).difference;
        assert_eq!(
            found.map(|d| (d.only_in, d.tokens.concat())),
            expected,
            "{}\n{}",
            pair[0],
            pair[1]
        );
    }
}

#[test]
fn samples_follow_the_weights_within_the_lengths() {
    const DRAWS: usize = 2000;
    for seed in 4000..4040 {
        let grammar = random_grammar(seed, Some(0.9));
        let mut weights = sentence_values(&grammar, 4, f64::MAX);
        weights.remove("");
        let samples = sample(&grammar, seed, &lengths(1, Some(4))).unwrap();
        let drawn: Vec<String> = samples.take(DRAWS).map(|tokens| tokens.concat()).collect();
        assert_eq!(drawn.len(), if weights.is_empty() { 0 } else { DRAWS }, "{grammar}");
        assert!(drawn.iter().all(|sentence| weights.contains_key(sentence)), "{grammar}");
        for (sentence, weight) in &weights {
            let expected = DRAWS as f64 * weight / weights.values().sum::<f64>();
            let seen = drawn.iter().filter(|&other| other == sentence).count() as f64;
            assert!((seen - expected).abs() < 2.0 + 4.0 * expected.sqrt(), "{sentence}\n{grammar}");
        }
    }
}
