//! Conversions of particular grammars: course examples, odd ones, and very large ones.

use chartwood::transform::{
    Change, CnfOptions, Conversion, Order, Step, TransformError, cnf, cnf_with, gnf, gnf_with,
};
use chartwood::{Grammar, Parser};

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn convert(text: &str, order: &str) -> Result<Conversion, TransformError> {
    let mut options = CnfOptions::default();
    options.order = order.parse().unwrap();
    options.max_size = 100_000;
    cnf_with(&grammar(text), &options)
}

fn weights(grammar: &Grammar) -> Vec<(String, f64)> {
    let rounded = |weight: f64| (weight * 1e9).round() / 1e9;
    let name = |text: String| text.trim_end_matches(['ε', ' ']).to_owned();
    grammar.rules().map(|rule| (name(rule.to_string()), rounded(rule.weight()))).collect()
}

/// Each snapshot was checked step by step against the definitions.
#[test]
fn course_examples_convert_as_their_snapshots_show() {
    let sipser = "S → ASA | aB \n A → B | S \n B → b | ε";
    let examples = [
        ("empty-language", "S → ASB \n A → aAS | a | ε \n B → SbS | A | bb", "default"),
        ("nullable", sipser, "default"),
        ("nullable-sipser", sipser, "sipser"),
        ("nullable-linz", sipser, "linz"),
        ("unit-cycle", "S → A0 | B \n B → A | 11 \n A → 0 | 23 | B", "default"),
        ("long-rules", "S → 0S1 | AAA \n A → 0 | SA", "default"),
        ("unreachable", "S → bC \n C → B \n B → bAE \n A → bE \n E → e", "default"),
    ];
    for (name, text, order) in examples {
        assert_snapshot(name, &convert(text, order).unwrap());
    }
    let indirect = grammar("A1 -> A2 A3 \n A2 -> A3 A1 | 'b' \n A3 -> A1 A2 | 'a'");
    assert_snapshot("greibach", &gnf_with(&indirect, &Default::default()).unwrap());
}

fn assert_snapshot(name: &str, conversion: &Conversion) {
    let path = format!("{}/tests/transform_snapshots/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let expected = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    assert!(conversion.to_string() == expected, "{path} differs from:\n{conversion}");
}

#[test]
fn linz_says_that_the_empty_string_is_lost() {
    let conversion = convert("S -> 'a' S 'b' |", "linz").unwrap();
    assert!(conversion.notes[0].contains("loses the empty string"));
    assert_eq!(conversion.result.starts, ["S"]);
    assert!(convert("S -> 'a' S 'b' | 'c'", "linz").unwrap().notes.is_empty());
}

#[test]
fn a_step_that_a_later_one_undoes_runs_again() {
    let conversion = convert("S -> A B \n A -> 'a' | \n B -> 'b'", "unit,del").unwrap();
    let steps: Vec<Step> = conversion.steps.iter().filter_map(|stage| stage.step).collect();
    assert_eq!(steps, [Step::Unit, Step::Del, Step::Unit, Step::Useless]);
    assert!(conversion.notes[0].contains("UNIT"));
    assert!("del,bim".parse::<Order>().unwrap_err().to_string().contains("`bim`"));
}

fn nullable_rule(count: usize) -> String {
    let names: Vec<String> = (0..count).map(|index| format!("A{index}")).collect();
    let rules = names.iter().map(|name| format!("{name} -> '{name}!' |\n"));
    format!("S -> {}\n{}", names.join(" "), rules.collect::<String>())
}

#[test]
fn del_before_bin_grows_exponentially_and_is_refused_past_the_limit() {
    let del = &convert(&nullable_rule(8), "sipser").unwrap().steps[1];
    assert_eq!(del.size.rules, 1 + (1 << 8) - 1 + 8 + 1);
    assert_eq!((del.rules.items.len(), del.rules.total), (200, Some(del.size.rules + 8)));
    assert!(del.rules.items.iter().all(|rule| rule.change != Change::Kept));
    let refusal = convert(&nullable_rule(60), "sipser").unwrap_err();
    assert!(matches!(refusal, TransformError::TooLarge { step: Step::Del, .. }));
    assert!(refusal.to_string().contains("`max_size`"));
    assert!(convert(&nullable_rule(60), "default").unwrap().result.size.rules < 60 * 62);
}

#[test]
fn one_nullable_symbol_many_times_is_no_blow_up() {
    let text = format!("S -> {}\nA -> 'a' |", "A ".repeat(60));
    assert_eq!(convert(&text, "del").unwrap().steps[0].size.rules, 62);
}

#[test]
fn new_names_avoid_categories_and_words() {
    let text = "S -> 'a' S 'S0' | S_1 N_a \n S_1 -> 'x' \n N_a -> 'y'";
    let converted = convert(text, "default").unwrap().grammar.to_string();
    assert!(converted.contains("S0_1 -> N_a_1 S_2\n"), "{converted}");
}

#[test]
fn probabilities_stay_probabilities() {
    // A is empty with the chance e = 0.25 + 0.75 e², which is 1/3.
    let text = "S -> A 'b' [1] \n A -> A A [0.75] | [0.25]";
    let only_empty = weights(&cnf(&grammar(text)).unwrap());
    assert_eq!(only_empty, [("S -> 'b'".to_owned(), 0.333333333)]);
    let converted = cnf(&grammar("S -> 'a' S [0.5] | S [0.25] | [0.25]")).unwrap();
    let expected = [
        ("S0 ->", 0.333333333),
        ("S0 -> N_a S", 0.444444444),
        ("S0 -> 'a'", 0.222222222),
        ("S -> N_a S", 0.666666667),
        ("S -> 'a'", 0.333333333),
        ("N_a -> 'a'", 1.0),
    ];
    assert_eq!(weights(&converted), expected.map(|(rule, weight)| (rule.to_owned(), weight)));
}

#[test]
fn a_divergent_sum_is_refused_by_name() {
    let cycle = convert("S -> B B [1] \n B -> B [1] | 'b' [0.5]", "default").unwrap_err();
    assert!(cycle.to_string().contains("unit cycles of B"), "{cycle}");
    let empty = convert("S -> E 'a' [1] \n E -> E E [1] | [1]", "default").unwrap_err();
    assert!(empty.to_string().contains("empty derivations of E"), "{empty}");
    let tiny = convert("S -> A [1e-200] \n A -> 'a' [1e-200]", "default").unwrap_err();
    assert!(matches!(tiny, TransformError::WeightOutOfRange { .. }), "{tiny}");
}

#[test]
fn patterns_become_plain_rules_whose_categories_show_in_trees() {
    let given = grammar("NP -> (D) Adj* N \n D -> 'the' \n Adj -> 'old' \n N -> 'New York'");
    for converted in [cnf(&given).unwrap(), gnf(&given).unwrap()] {
        assert!(converted.categories().all(|c| converted.label(c) == Some(converted.name(c))));
        let parser = Parser::new(&converted).unwrap();
        let parses = |text: &str| !parser.parse(text).unwrap().is_empty();
        assert!(
            parses("New York") && parses("the old old New York") && !parses("old the New York")
        );
    }
}

#[test]
fn long_chains_and_long_rules_convert() {
    const LENGTH: usize = 10_000;
    let chain = |extra: &dyn Fn(usize) -> String| {
        let links = (0..LENGTH).map(|at| format!("A{at} -> A{}{}\n", at + 1, extra(at)));
        links.collect::<String>() + &format!("A{LENGTH} -> 'a'")
    };
    let bare = convert(&chain(&|_| String::new()), "default").unwrap();
    assert_eq!(bare.result.size.rules, 1);
    assert_eq!(bare.steps[4].unit_pairs.as_ref().unwrap().total, None);
    let with_words = convert(&chain(&|at| format!(" | 'w{at}'")), "default").unwrap();
    assert_eq!(with_words.result.size.rules, LENGTH + 1);
    let long = convert(&format!("S -> {}", "'a' ".repeat(LENGTH)), "default").unwrap();
    assert_eq!(long.result.size.rules, LENGTH);
}
