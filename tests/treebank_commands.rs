//! `induce` and `eval`, as a user runs them.
#![cfg(feature = "cli")]

mod common;

use common::Folder;

const TREES: &str = include_str!("stored/induced-v1.mrg");
const ONE: &str = "(TOP (S (NP (N owls)) (VP (V hunt))))\n";

#[test]
fn induce_parse_and_eval_line_up() {
    let folder = Folder::with(&[("gold.mrg", TREES)]);
    let induced = folder.run(&["induce", "gold.mrg", "-o", "g"]);
    assert!(induced.status == 0 && induced.stderr.starts_with("6 trees: "), "{induced:?}");
    let sentences = "The owl watched the meadow .\nvoles tried to hide .\nTawny counted 12 feathers .\n\
                     Her chicks waited in the hollow oak .\nA heron -LRB- grey -RRB- landed softly .\n\
                     `` Zoë '' weighed # 3\\/4 .\n";
    let parsed = folder.run_with_input(&["parse", "-g", "g", "--best", "-f", "bracket"], sentences);
    assert!(!parsed.stderr.contains("warning"), "{parsed:?}");
    let scores =
        folder.run_with_input(&["eval", "gold.mrg", "-", "-f", "json"], parsed.stdout).json();
    assert_eq!([&scores["precision"], &scores["recall"], &scores["f1"]], [100.0; 3]);
    assert_eq!(scores["labels"]["VP"]["gold"], 8);
}

#[test]
fn a_folder_gives_its_tree_files_in_order() {
    let second = ONE.replace("owls", "bats");
    let folder = Folder::with(&[
        ("bank/01/a.mrg", ONE),
        ("bank/02/b", &second),
        ("bank/README", "(C) its makers"),
        ("bank/.hidden/c.mrg", ONE),
        ("bank/notes.txt", "no trees here"),
        ("both.mrg", &format!("{ONE}{second}")),
    ]);
    let run = folder.run(&["eval", "bank", "both.mrg", "-f", "json"]);
    assert_eq!(run.json()["f1"], 100.0);
    assert!(run.stderr.contains("notes.txt") && !run.stderr.contains("README"), "{run:?}");

    folder.write("bank/03/damaged.mrg", "S (N owls))");
    let run = folder.run(&["induce", "bank", "-o", "g"]);
    assert!(run.status == 2 && run.stderr.contains("damaged.mrg:1:1"), "{run:?}");
    assert!(!folder.path("g").exists());
}

#[test]
fn the_treebank_is_never_overwritten() {
    let folder = Folder::with(&[("bank/a.mrg", ONE)]);
    assert_eq!(folder.run(&["induce", "bank", "-o", "bank/a.mrg"]).status, 2);
    assert_eq!(folder.read("bank/a.mrg"), ONE);
}

#[test]
fn evalbs_figure_stands_beside_ours_only_where_they_differ() {
    let folder = Folder::with(&[("gold", &ONE.repeat(2)), ("test", &format!("{ONE}(())\n"))]);
    assert!(!folder.run(&["eval", "gold", "gold"]).stdout.contains("evalb"));
    let pretty = folder.run(&["eval", "gold", "test"]).stdout;
    assert!(pretty.contains("F1                   66.67  100.00\n"), "{pretty}");
    assert!(pretty.contains("1 sentence has no parse"), "{pretty}");

    let json = folder.run(&["eval", "gold", "test", "-f", "json"]).json();
    assert_eq!([&json["recall"], &json["evalb"]["recall"]], [50.0, 100.0]);
    let report = folder.run(&["eval", "gold", "test", "-f", "evalb"]).stdout;
    assert!(report.contains("Number of Skip  sentence  =      1\n"), "{report}");
    let csv = folder.run(&["eval", "gold", "test", "-f", "csv"]).stdout;
    assert!(csv.contains("\nNP,2,1,1,50.00,100.00,66.67\n"), "{csv}");
}

#[test]
fn another_root_label_is_counted_until_it_is_deleted() {
    let folder = Folder::with(&[("gold", ONE), ("test", &ONE.replace("TOP", "ROOT"))]);
    let run = folder.run(&["eval", "gold", "test", "-f", "json"]);
    assert!(run.json()["precision"] == 75.0 && run.stderr.contains("--delete-label ROOT"));
    let run = folder.run(&["eval", "gold", "test", "-f", "json", "--delete-label", "ROOT"]);
    assert!(run.json()["precision"] == 100.0 && run.stderr.is_empty(), "{run:?}");
}

#[test]
fn no_label_in_the_csv_is_a_formula() {
    let folder = Folder::with(&[("gold", "(TOP (@X (N owls) (V hunt)))\n")]);
    let csv = folder.run(&["eval", "gold", "gold", "-f", "csv"]).stdout;
    assert!(csv.contains("\n'@X,1,1,1,"), "{csv}");
}

#[test]
fn a_label_as_the_start_stands_for_all_its_splits() {
    let folder = Folder::with(&[("gold.mrg", TREES), ("more.csv", "word,category\nstoat,NN\n")]);
    assert_eq!(folder.run(&["induce", "gold.mrg", "-o", "g"]).status, 0);
    let options = ["-g", "g", "-l", "more.csv", "--no-guess", "--start", "PP", "-f", "bracket"];
    let run = folder.run(&[&["parse", "--best"], &options[..], &["in the stoat"]].concat());
    assert_eq!(run.stdout, "(PP (IN in) (NP (DT the) (NN stoat)))\n", "{run:?}");
}

#[test]
fn printed_trees_teach_a_grammar_their_words() {
    let folder = Folder::with(&[("g.cfg", "S -> N V\nN -> 'New York' | 'f(x)'\nV -> 'grows'")]);
    let parse = |grammar| {
        folder
            .run(&[
                "parse",
                "-g",
                grammar,
                "--best",
                "--no-guess",
                "-f",
                "bracket",
                "New York grows",
                "f(x) grows",
            ])
            .stdout
    };
    let trees = parse("g.cfg");
    assert_eq!(trees, "(S (N New\u{a0}York) (V grows))\n(S (N f-LRB-x-RRB-) (V grows))\n");
    assert_eq!(folder.run_with_input(&["induce", "-", "-o", "learnt"], &trees).status, 0);
    assert_eq!(parse("learnt"), trees);
}

#[test]
fn every_broken_tree_is_named_and_can_be_skipped() {
    let folder = Folder::with(&[("t.mrg", &"(S (N owls))\n(S (N bats)\n".repeat(30))]);
    let run = folder.run(&["induce", "t.mrg"]);
    assert_eq!((run.status, run.stderr.matches("t.mrg:").count()), (2, 30), "{run:?}");
    let run = folder.run(&["induce", "t.mrg", "--skip-broken"]);
    assert!(
        run.status == 0 && run.stderr.contains("30 trees:") && !run.stdout.contains("bats"),
        "{run:?}"
    );
}
