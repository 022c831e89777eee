//! Totals, pruning and training, through the library and the command.
#![cfg(feature = "cli")]

mod common;

use chacha20::ChaCha8Rng;
use chartwood::explain::Ambiguity;
use chartwood::forest::ForestNode;
use chartwood::grammar::{GrammarBuilder, Symbol};
use chartwood::train::{Example, Omission, TrainOptions, Training};
use chartwood::treebank::{InduceOptions, InducedGrammar};
use chartwood::{Forest, Grammar, Parser};
use common::Folder;
use rand::{RngExt, SeedableRng};

const TREES: &str = "\
(TOP (S (NP (DT the) (NN owl)) (VP (VBD saw) (NP (NP (NNS voles)) (PP (IN in) (NP (NN snow)))))))
(TOP (S (NP (NNS herons)) (VP (VBD ate) (NP (NNS frogs)) (PP (IN at) (NP (NN dawn))))))
(TOP (S (NP (DT the) (JJ old) (NN heron)) (VP (VBD left))))
(TOP (NP (DT the) (NN snow)))
";

const THREE_WAYS: &str =
    "S -> A [0.6] | B [0.3] | C [0.1]\nA -> 'x' [1]\nB -> 'x' [1]\nC -> 'x' [1]";

fn induced() -> InducedGrammar {
    InducedGrammar::new(&TREES.parse().unwrap(), &InduceOptions::default()).unwrap()
}

#[track_caller]
fn assert_near(found: impl IntoIterator<Item = f64>, right: &[f64]) {
    let found: Vec<f64> = found.into_iter().collect();
    let are_near = found.iter().zip(right).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(are_near && found.len() == right.len(), "{found:?} for {right:?}");
}

fn trained(
    grammar: &Grammar,
    examples: Vec<Example>,
    options: &TrainOptions,
    rounds: usize,
) -> Training {
    let mut training = Training::new(grammar, examples, options).unwrap();
    (0..=rounds).for_each(|_| _ = training.next_round(|_, _| ()).unwrap());
    training
}

fn after_one_round(grammar: &str, examples: Vec<Example>) -> Training {
    trained(&grammar.parse().unwrap(), examples, &TrainOptions::default(), 1)
}

fn weights(training: &Training) -> Vec<f64> {
    training.counts().map(|(rule, _)| rule.weight()).collect()
}

fn tree(text: &str) -> Example {
    Example::tree(text.parse().unwrap())
}

#[test]
fn a_pruned_forest_keeps_the_probabilities_of_the_whole_also_in_a_file() {
    let forest = Parser::new(&THREE_WAYS.parse().unwrap()).unwrap().parse("x").unwrap().pruned(0.3);
    let mut file = Vec::new();
    forest.write_json(&mut file, None).unwrap();
    let read = Forest::from_json(&String::from_utf8(file).unwrap()).unwrap();
    for forest in [&forest, &read] {
        let analyses = forest.graph().node_weights().filter_map(|node| match node {
            ForestNode::Packed(packed) => packed.probability,
            _ => None,
        });
        assert_near(analyses, &[0.6, 0.3, 0.6, 0.3]);
        assert_near(forest.pruning().map(|pruning| pruning.kept), &[0.9]);
        let ambiguity = Ambiguity::of(forest, 5);
        assert_near(
            ambiguity.choices[0].sides.iter().flat_map(|side| side.probability),
            &[0.6, 0.3],
        );
        assert!(ambiguity.to_string().contains("Pruned at 0.3: what is left has 90.0%"));
    }
    assert_eq!(
        forest.pruned(1.0).trees().map(|tree| tree.to_string()).collect::<Vec<_>>(),
        ["(S (A x))"]
    );
}

#[test]
fn an_induced_grammar_gives_each_tree_once_and_explains_by_probabilities() {
    let file = "%chartwood induced-grammar 1\ncategory S S\ncategory A~1 A\ncategory A~2 A\n\
        category B B\nstart S\nrule 0.5 S -> A~1 A~1\nrule 0.3 S -> A~2 A~1\n\
        rule 0.2 S -> B A~1\nword x A~1 1 A~2 1 B 1\nend\n";
    let parser = Parser::new(&file.parse().unwrap()).unwrap();
    let (sentence, distinct) = (parser.tokenize("x x"), [0.5f64.ln(), 0.2f64.ln()]);
    assert_near(
        parser.forest(&sentence).unwrap().trees().flat_map(|tree| tree.log_prob()),
        &distinct,
    );
    assert_near(
        parser.best(&sentence, 2).unwrap().iter().flat_map(|tree| tree.log_prob()),
        &distinct,
    );

    let parser = Parser::new(&induced().grammar().unwrap()).unwrap();
    let text = Ambiguity::of(&parser.parse("herons saw voles in snow").unwrap(), 5).to_string();
    assert!(text.starts_with("The best reading has ") && text.contains("%)"), "{text}");
    assert!(!text.contains("readings,") && !text.contains(['^', '~', '@']), "{text}");
}

#[test]
fn one_round_gives_each_rule_its_share_of_the_expected_counts() {
    let grammar =
        "S -> A [0.6] | B [0.4]\nA -> 'x' [1]\nB -> 'x' [0.5] | 'y' [0.5]\nC -> 'x' [0.3]";
    // "x" is an A three times in four. C never comes up, and so stays as it is.
    let training = after_one_round(grammar, ["x", "y"].map(Example::sentence).into());
    assert_near(weights(&training), &[0.375, 0.625, 1.0, 0.2, 0.8, 0.3]);

    let mut options = TrainOptions::default();
    options.smoothing = 1.0;
    let smoothed =
        trained(&"S -> 'x' | 'y'".parse().unwrap(), vec![Example::sentence("x")], &options, 1);
    assert_near(weights(&smoothed), &[2.0 / 3.0, 1.0 / 3.0]);
}

#[test]
fn cycles_empty_rules_and_overlapping_patterns_are_counted() {
    // S comes round once on average, so its two rules are used equally often.
    assert_near(
        weights(&after_one_round("S -> S | 'x'", vec![Example::sentence("x")])),
        &[0.5, 0.5],
    );
    let with_empty = after_one_round("S -> 'x' S | ", ["", "x x x"].map(Example::sentence).into());
    assert_near(weights(&with_empty), &[0.6, 0.4]);
    // Both rules match "x", and share it.
    let patterns =
        after_one_round("S -> 'x'+ | ('y') 'x'", ["x", "x x"].map(Example::sentence).into());
    assert_near(weights(&patterns), &[0.75, 0.25]);
    let read: Grammar = patterns.grammar_file().to_string().parse().unwrap();
    assert_near(
        Parser::new(&read).unwrap().parse("y x").unwrap().log_probability(),
        &[0.25f64.ln()],
    );
}

#[test]
fn training_keeps_to_chosen_trees_and_to_brackets() {
    let grammar = "S -> L 'c' | 'a' R | 'a' 'b' 'c'\nL -> 'a' 'b' E\nR -> 'b' 'c'\nE -> | 'e'";
    let shares = |example: Example| weights(&after_one_round(grammar, vec![example]))[..3].to_vec();
    assert_near(shares(tree("(S (L a b (E)) c)")), &[1.0, 0.0, 0.0]);
    assert_near(shares(tree("( (S-TPC a b (NP (-NONE- *)) c))")), &[0.0, 0.0, 1.0]);
    assert_near(shares(Example::bracketed("a [R b c]")), &[0.0, 1.0, 0.0]);
    assert_near(shares(Example::bracketed("(a b) c")), &[1.0, 0.0, 0.0]);
    assert_near(shares(Example::bracketed("[a b c]")), &[0.2, 0.4, 0.4]);

    let bad = [
        tree("(S (L a b) c)"),
        Example::bracketed("a [L b c]"),
        Example::bracketed("a [b c"),
        Example::sentence("a b"),
        Example::sentence("a z"),
        Example::sentence("a b c"),
    ];
    let omissions = [
        Omission::TreeNotAllowed,
        Omission::NoTreeWithBrackets,
        Omission::UnpairedBracket(3),
        Omission::NoParse,
        Omission::UnknownWords(vec!["z".into()]),
    ];
    assert_eq!(
        after_one_round(grammar, bad.into()).left_out(),
        (0..).zip(omissions).collect::<Vec<_>>()
    );
}

#[test]
fn the_likelihood_never_falls_on_random_grammars() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for case in 0..40 {
        let mut builder = GrammarBuilder::new();
        let categories = ["S", "A", "B"].map(|name| builder.category(name));
        let words = ["x", "y"].map(|text| Symbol::from(builder.word(text)));
        let symbols = [&categories.map(Symbol::from)[..], &words].concat();
        for rhs in [&[symbols[0], symbols[0]], &words[..1], &words[1..]] {
            builder.rule(categories[0], rhs, None);
        }
        for _ in 0..random.random_range(3..30) {
            let rhs: Vec<Symbol> = (0..random.random_range(0..4))
                .map(|_| symbols[random.random_range(0..5)])
                .collect();
            builder.rule(
                categories[random.random_range(0..3)],
                &rhs,
                Some(random.random_range(0.1..3.0)),
            );
        }
        let sentence = |_| {
            let words =
                (0..random.random_range(1..9)).map(|_| ["x", "y"][random.random_range(0..2)]);
            words.collect::<Vec<_>>().join(" ")
        };
        let corpus: Vec<String> = (0..4).map(sentence).collect();
        let mut options = TrainOptions::default();
        (options.smoothing, options.random_start) =
            ([0.0, 0.3][case % 2], (case % 3 == 0).then_some(7));
        let grammar = builder.build().unwrap();
        let mut training =
            Training::new(&grammar, corpus.iter().map(Example::sentence), &options).unwrap();
        let rounds: Vec<_> = (0..5).map(|_| training.next_round(|_, _| ()).unwrap()).collect();
        assert!(
            rounds.is_sorted_by(|a, b| a.objective() <= b.objective() + 1e-9),
            "{rounds:?}\n{grammar}"
        );

        let parser = Parser::new(&training.grammar_file().to_string().parse().unwrap()).unwrap();
        let totals =
            corpus.iter().map(|text| parser.parse(text).unwrap().log_probability().unwrap());
        assert_near([totals.sum()], &[rounds[4].log_likelihood]);
    }
}

#[test]
fn an_induced_grammar_is_trained_and_written_with_its_labels_and_unknown_words() {
    let raw = "the owl ate frogs at dawn\nherons saw the old otter\n".repeat(40);
    let folder = Folder::with(&[
        ("owls.mrg", TREES),
        ("owls.grammar", &induced().to_string()),
        ("raw.txt", &raw),
    ]);
    let train = |options: &str| {
        let args = format!(
            "train -g owls.grammar -i raw.txt --trees owls.mrg --iterations 2 -f json {options}"
        );
        let run = folder.run(&args.split(' ').collect::<Vec<_>>());
        assert_eq!(run.status, 0, "{run:?}");
        run.json_lines()
    };
    let rounds = train("-j1 -o one.grammar");
    assert_eq!((rounds.len(), &rounds[0]["examples"]), (3, &84.into()));
    assert!(rounds.is_sorted_by_key(|round| round["log_likelihood"].as_f64()));
    assert_eq!(train("-j3 -o three.grammar"), rounds);
    assert_eq!(folder.read("one.grammar"), folder.read("three.grammar"));

    let run = folder.run(&[
        "parse",
        "-g",
        "one.grammar",
        "--best",
        "-f",
        "bracket",
        "the old otter left",
    ]);
    assert_eq!(run.stdout, "(TOP (S (NP (DT the) (JJ old) (NN otter)) (VP (VBD left))))\n");
    let again = folder.run(&[
        "train",
        "-g",
        "one.grammar",
        "-i",
        "raw.txt",
        "--trees",
        "owls.mrg",
        "--iterations",
        "0",
        "-f",
        "json",
        "-o",
        "again.grammar",
    ]);
    assert_near(
        again.json()["log_likelihood"].as_f64(),
        &[rounds[2]["log_likelihood"].as_f64().unwrap()],
    );
}

#[test]
fn the_command_says_what_it_cannot_train() {
    let folder = Folder::with(&[
        ("plain.cfg", "S -> 'a' S | 'a'"),
        ("agree.fcfg", "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'a'\nV[NUM=sg] -> 'a'"),
        ("some.txt", "a a\na b\n"),
        ("bracketed.txt", "a [a a]\n"),
        ("kept.cfg", "kept"),
    ]);
    let run = folder.run(&["train", "-g", "plain.cfg", "-i", "some.txt", "--iterations", "1"]);
    assert_eq!(run.stdout, "%start S\nS -> 'a' S [0.5]\nS -> 'a' [0.5]\n");
    assert!(
        run.stderr.contains("some.txt:2: left out: the grammar does not know \"b\""),
        "{run:?}"
    );
    for (args, message) in [
        ("-g agree.fcfg -i some.txt", "a feature grammar cannot be trained"),
        ("-g plain.cfg -i bracketed.txt", "--brackets"),
        ("-g plain.cfg -i some.txt --smoothing=-1", "--smoothing takes a number from 0 up"),
    ] {
        let run = folder.run(&format!("train {args} -o kept.cfg").split(' ').collect::<Vec<_>>());
        assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
        assert_eq!(folder.read("kept.cfg"), "kept");
    }
}
