//! `table`, `derive` and `explain`, as commands.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use serde_json::json;

fn folder() -> Folder {
    Folder::with(&[
        ("digits", "S -> A B | C C\nA -> C C\nB -> B C | '0'\nC -> '0' | '1'"),
        ("pairs", "S -> S S | 'a'"),
        ("nested", "S -> 'a' S 'b' |"),
    ])
}

#[test]
fn plain_json_of_a_table_has_symbols_alone_and_needs_no_forest() {
    let run = folder().run(&["table", "-g", "nested", "-f", "json", "aabb"]);
    let cells =
        json!([{"start": 1, "end": 3, "symbols": ["S"]}, {"start": 0, "end": 4, "symbols": ["S"]}]);
    assert_eq!(run.json(), json!({"tokens": ["a", "a", "b", "b"], "cells": cells}));

    let long = "a".repeat(100);
    let tight = |more: &[&str]| {
        folder().run(&[&["table", "-g", "pairs", "--max-memory", "1MiB", &long], more].concat())
    };
    assert_eq!(tight(&["-f", "json"]).json()["cells"].as_array().unwrap().len(), 5050);
    assert_eq!(tight(&["--backpointers"]).status, 2);
    let unmarked = tight(&["--layout", "sets"]);
    assert!(unmarked.stdout.contains("V[1,100] = {S}") && unmarked.stderr.contains("not marked"));
}

#[test]
fn a_rejected_sentence_has_a_table_and_a_reason() {
    let run = folder().run(&["table", "-g", "nested", "--layout", "sets", "aab"]);
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("V[2,3] = {S}\nV[1,3] = ∅\n\nRejected: V[1,3] does not hold S."));
    assert!(run.stderr.contains(r#"ends too early; expected "b""#), "{run:?}");
    assert_eq!(folder().run(&["table", "-g", "nested", ""]).status, 0);
}

#[test]
fn backpointers_are_capped_and_say_so() {
    let run = folder().run(&["table", "-g", "pairs", "--backpointers", "--max-ways", "2", "aaaa"]);
    let top =
        "[0,4]  S*  S -> S S (k = 1)\n           S -> S S (k = 2)\n           and in more ways";
    assert!(run.stdout.contains(top), "{}", run.stdout);
    let run = folder().run(&["table", "-g", "pairs", "--max-symbols", "9", "aaaa"]);
    assert!(run.status == 2 && run.stderr.contains("--max-symbols"), "{run:?}");
}

#[test]
fn a_table_goes_to_csv_latex_and_svg_by_extension() {
    let folder = folder();
    for file in ["t.csv", "t.tex", "t.svg"] {
        assert_eq!(
            folder.run(&["table", "-g", "digits", "--layout", "triangle", "10", "-o", file]).status,
            0
        );
    }
    assert_eq!(folder.read("t.csv"), ",1,0\n,1,2\n0,C,S A\n1,,B C\n");
    assert!(folder.read("t.tex").contains(r"\textit{0} & \textbf{C} & \textbf{S}, {A} \\"));
    assert!(folder.read("t.svg").contains("<svg"));
    let two = folder.run(&["table", "-g", "digits", "-f", "csv", "10", "11"]);
    assert!(two.status == 2 && two.stderr.contains("folder"), "{two:?}");
}

#[test]
fn derivations_go_from_either_end() {
    let line = |more: &[&str]| {
        folder().run(&[&["derive", "-g", "digits", "-f", "line", "1101"], more].concat()).stdout
    };
    assert_eq!(line(&[]), "S ⇒ AB ⇒ CCB ⇒ 1CB ⇒ 11B ⇒ 11BC ⇒ 110C ⇒ 1101\n");
    assert_eq!(line(&["--rightmost"]), "S ⇒ AB ⇒ ABC ⇒ AB1 ⇒ A01 ⇒ CC01 ⇒ C101 ⇒ 1101\n");
    assert_eq!(folder().run(&["derive", "-g", "nested", "-f", "line", ""]).stdout, "S ⇒ ε\n");
}

#[test]
fn a_derivation_in_normal_form_has_2n_minus_1_steps() {
    let run = folder().run(&["derive", "-g", "nested", "--cnf", "-f", "json", "aaabbb"]);
    assert_eq!(run.json()["steps"].as_array().unwrap().len(), 11);
}

#[test]
fn a_tree_is_chosen_by_number_or_by_constraint() {
    let run = |more: &[&str]| {
        folder().run(&[&["derive", "-g", "pairs", "-f", "json", "aaa"], more].concat())
    };
    let left_branching = "(S (S (S a) (S a)) (S a))";
    assert_ne!(run(&[]).json()["bracket"], left_branching);
    assert_eq!(run(&["--tree", "2"]).json()["bracket"], left_branching);
    assert_eq!(run(&["--require", "S:0-2"]).json()["bracket"], left_branching);
    assert_eq!([run(&["--tree", "3"]).status, run(&["--tree", "0"]).status], [2, 2]);
}

#[test]
fn printed_flags_keep_their_side() {
    let (folder, sentence) = (folder(), "aaaaaa");
    let text = folder.run(&["explain", "-g", "pairs", "--max-choices", "1", sentence]).stdout;
    assert!(text.starts_with("42 readings.") && text.contains("There are more choices"), "{text}");
    let lines: Vec<&str> = text.lines().collect();
    let sides: Vec<_> = lines.windows(2).filter(|pair| pair[1].trim().starts_with("--")).collect();
    assert!(sides.len() > 1);
    for pair in sides {
        let flags = pair[1].split_whitespace();
        let args: Vec<&str> =
            ["parse", "-g", "pairs", "-f", "jsonl", sentence].into_iter().chain(flags).collect();
        let count = folder.run(&args).json()["count"].as_str().unwrap().to_owned();
        assert!(pair[0].contains(&format!("({count} reading")), "{pair:?}");
    }
}

#[test]
fn a_corpus_gets_a_line_for_each_sentence() {
    let args = ["explain", "-g", "pairs", "-f", "json", "--max-tokens", "4"];
    let run = folder().run_with_input(&args, "a a a\na c\na a a a a a\n");
    let lines = run.json_lines();
    assert_eq!(run.status, 0);
    assert_eq!(
        lines.iter().map(|line| &line["status"]).collect::<Vec<_>>(),
        ["parsed", "unknown_words", "refused"]
    );
    assert_eq!(lines[0]["choices"][0]["sides"][0]["count"], "1");
    assert_eq!(lines[1]["rejection"]["dead_end"]["position"], 1);
}

#[test]
fn constraints_that_leave_nothing_are_not_blamed_on_the_grammar() {
    let run =
        folder().run(&["explain", "-g", "pairs", "aaa", "--require", "0-2", "--require", "1-3"]);
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("--require") && !run.stdout.contains("Dead end"), "{run:?}");
}

#[test]
fn no_cell_of_a_table_is_a_formula() {
    let folder = Folder::with(&[("g.cfg", "S -> '=A1' '@b'\n")]);
    let csv = folder.run(&["table", "-g", "g.cfg", "-f", "csv", "=A1 @b"]).stdout;
    assert!(csv.contains("'=A1,'@b\n"), "{csv}");
}
