//! The commands `check`, `cnf`, `gnf`, `generate` and `compare`.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use serde_json::json;

fn folder() -> Folder {
    Folder::with(&[
        ("pairs.cfg", "S -> 'a' S 'b' S |\n"),
        ("nested.cfg", "S -> 'a' S 'b' |\n"),
        ("typo.cfg", "S -> NP 'sleeps' | Np 'runs'\nNP -> 'she'\n"),
    ])
}

#[test]
fn converted_files_load_and_have_the_same_sentences() {
    let folder = folder();
    for (command, form) in [("cnf", "strict_cnf"), ("gnf", "gnf")] {
        assert_eq!(folder.run(&[command, "-g", "pairs.cfg", "-o", "out.cfg"]).status, 0);
        let report = folder.run(&["check", "-g", "out.cfg", "-f", "json"]).json();
        assert_eq!(report["forms"][form]["holds"], true);
        assert_eq!(report["diagnostics"], json!([]));
        let same = folder.run(&["compare", "-g", "pairs.cfg", "-g", "out.cfg", "-f", "json"]);
        assert_eq!((same.status, &same.json()["searched_length"]), (0, &json!(12)));
    }
}

#[test]
fn the_steps_come_as_json() {
    let found = folder().run(&["cnf", "nested.cfg", "--only", "del", "-f", "json"]).json();
    let [del] = &found["steps"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!((&del["step"], &del["nullable"]["items"]), (&json!("DEL"), &json!(["S"])));
    let added = json!({"lhs": "S", "rhs": ["'a'", "'b'"], "change": "added"});
    assert!(del["rules"]["items"].as_array().unwrap().contains(&added), "{del}");
    assert!(found["grammar"].as_str().unwrap().starts_with("%start S0\n"));
}

#[test]
fn check_shows_how_the_file_was_read() {
    let folder = folder();
    let text = folder.run(&["check", "typo.cfg"]);
    assert!(text.stdout.contains("warning         typo.cfg:1: "), "{text:?}");
    let found = folder.run(&["check", "typo.cfg", "-f", "json"]).json();
    assert_eq!(found["files"][0]["dialect"], "nltk");
    assert_eq!(found["diagnostics"][0]["line"], 1);
    assert_eq!(found["undefined"]["items"], json!(["Np"]));
}

#[test]
fn generate_says_how_far_its_list_is_complete() {
    let folder = folder();
    let cut = folder.run(&["generate", "pairs.cfg", "-n", "3", "-f", "json"]).json();
    assert_eq!(cut["sentences"][2], json!({"text": "a a b b", "tokens": ["a", "a", "b", "b"]}));
    assert_eq!((&cut["is_complete"], &cut["complete_length"]), (&json!(false), &json!(3)));
    let none = folder.run(&["generate", "typo.cfg", "--max-length", "1", "-f", "json"]).json();
    assert_eq!(none, json!({"sentences": [], "is_complete": true, "complete_length": 1}));
    let drawn = folder.run(&["generate", "pairs.cfg", "--seed", "1", "-n", "7", "-f", "jsonl"]);
    assert_eq!(drawn.json_lines().len(), 7);
}

#[test]
fn compare_exits_with_1_on_a_difference() {
    let run = folder().run(&["compare", "nested.cfg", "pairs.cfg", "-f", "json"]);
    let difference =
        json!({"tokens": ["a", "b", "a", "b"], "only_in": "second", "is_shortest": true});
    assert_eq!((run.status, &run.json()["difference"]), (1, &difference));
}

#[test]
fn refusals_exit_with_2_and_name_the_remedy() {
    let folder = folder();
    let cases: [(&[&str], &str); 8] = [
        (&["cnf", "pairs.cfg", "--max-size", "10"], "--max-size"),
        (&["gnf", "pairs.cfg", "--max-size", "10"], "--max-size"),
        (&["cnf", "pairs.cfg", "--order", "del,left"], "none of the steps"),
        (&["cnf", "pairs.cfg", "-o", "pairs.cfg"], "also an input"),
        (&["generate", "pairs.cfg", "-n", "all"], "--max-length"),
        (&["generate", "pairs.cfg", "--min-length", "40", "--max-work", "99"], "--max-work"),
        (&["compare", "pairs.cfg"], "two grammars"),
        (
            &["compare", "pairs.cfg", "pairs.cfg", "--max-length", "40", "--max-work", "99"],
            "--max-work",
        ),
    ];
    for (args, remedy) in cases {
        let run = folder.run(args);
        assert!(run.status == 2 && run.stderr.contains(remedy), "{args:?}: {run:?}");
    }
    assert_eq!(folder.read("pairs.cfg"), "S -> 'a' S 'b' S |\n");
}
