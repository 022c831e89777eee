//! `parse` and `forest` as a user runs them, and the command's frame.
#![cfg(feature = "cli")]

mod common;

use std::io::{BufRead, BufReader, Read, Write};

use common::Folder;
use serde_json::json;

const GRAMMAR: &str = "S -> N V | S 'and' S\nN -> 'snow' | 'rain'\nV -> 'falls' | 'snow'";
const THREE_CLAUSES: &str = "snow falls and rain falls and snow falls";

fn folder() -> Folder {
    Folder::with(&[("g.cfg", GRAMMAR), ("cycle.cfg", "S -> A\nA -> S | 'x'")])
}

/// `parse -g g.cfg`, the options, and the sentences.
fn parse<'a>(options: &'a str, sentences: &[&'a str]) -> Vec<&'a str> {
    ["parse", "-g", "g.cfg"]
        .into_iter()
        .chain(options.split_whitespace())
        .chain(sentences.iter().copied())
        .collect()
}

#[test]
fn the_readmes_first_command_draws_two_readings() {
    let run = folder().run(&["parse", "I saw the man with the telescope"]);
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    assert!(run.stdout.starts_with("2 readings"), "{}", run.stdout);
    assert_eq!(run.stdout.matches("telescope").count(), 2);
}

#[test]
fn a_record_has_the_contracts_fields() {
    let run = folder().run(&parse("-f jsonl", &["Snow falls.", "falls snow", "snow fals"]));
    let records = run.json_lines();
    assert_eq!(run.status, 1);
    assert_eq!(
        records[0],
        json!({"id": "1", "text": "Snow falls.", "tokens": ["Snow", "falls"], "offsets": [[0, 4], [5, 10]],
            "status": "parsed", "count": "1", "dropped": ["."], "trees": [{"bracket": "(S (N Snow) (V falls))"}]})
    );
    assert_eq!((&records[1]["status"], &records[1]["count"]), (&json!("no_parse"), &json!("0")));
    assert_eq!(
        (&records[2]["status"], &records[2]["unknown_words"]),
        (&json!("unknown_words"), &json!(["fals"]))
    );
    assert_eq!(records[2]["suggestions"], json!({"fals": ["falls"]}));
    assert!(run.stderr.contains("left out"), "{}", run.stderr);
}

#[test]
fn best_and_recognize_do_not_count() {
    for (mode, trees) in
        [("--best -f jsonl", 1), ("--best -n all -f jsonl", 2), ("--recognize -f jsonl", 0)]
    {
        let records = folder().run(&parse(mode, &[THREE_CLAUSES, "falls"])).json_lines();
        assert!(records.iter().all(|record| record.get("count").is_none()));
        assert_eq!(
            (&records[0]["status"], &records[1]["status"]),
            (&json!("parsed"), &json!("no_parse"))
        );
        assert_eq!(records[0]["trees"].as_array().unwrap().len(), trees);
    }
}

#[test]
fn best_brackets_line_up_with_a_gold_file() {
    let run = folder().run_with_input(
        &parse("--best -f bracket --max-tokens 3", &[]),
        "snow falls\nfalls\nsnow snow snow snow\nrain snow",
    );
    assert_eq!(
        (run.status, run.stdout.as_str()),
        (0, "(S (N snow) (V falls))\n(())\n(())\n(S (N rain) (V snow))\n")
    );
    assert!(run.stderr.contains("2 of 4") && run.stderr.contains("<stdin>:3"), "{}", run.stderr);
}

#[test]
fn trees_come_by_number_by_seed_and_by_constraint() {
    let lines = |options| folder().run(&parse(options, &["-f", "bracket", THREE_CLAUSES])).stdout;
    let all = lines("-n all");
    assert_eq!(all, lines("--tree 1") + &lines("--tree 2"));
    assert_eq!(lines("--require S:0-5"), lines("--tree 2"));
    assert_eq!(lines("--forbid 0-5"), lines("--tree 1"));
    assert_eq!(lines("--sample --seed 3"), lines("--sample --seed 3"));
    assert_ne!(lines("--sample --seed 3"), lines("--sample --seed 4"));
    for (options, status, says) in [
        ("--tree 3", 2, "has 2"),
        ("--require XP:0-2", 2, "no category XP"),
        ("--require N:snow", 2, "0-1 and 6-7"),
        ("--forbid S:0-2", 1, "leave none"),
    ] {
        let run = folder().run(&parse(options, &["-f", "bracket", THREE_CLAUSES]));
        assert!(run.status == status && run.stderr.contains(says), "{run:?}");
    }
}

#[test]
fn all_trees_of_an_infinite_forest_are_refused() {
    let run = folder().run(&["parse", "-g", "cycle.cfg", "-n", "all", "-f", "jsonl", "x"]);
    assert_eq!(
        (run.status, &run.json()["status"], run.json().get("count")),
        (2, &json!("refused"), None)
    );
    assert!(run.stderr.contains("S -> A -> S"), "{}", run.stderr);
}

#[test]
fn a_corpus_gives_the_same_bytes_on_any_number_of_threads() {
    let sentences = [THREE_CLAUSES, "snow", "sleet falls", "rain falls"];
    let corpus: String = (0..3000).map(|number| format!("{}\n", sentences[number % 4])).collect();
    let [one, five] = ["-f jsonl -j1", "-f jsonl -j5"]
        .map(|options| folder().run_with_input(&parse(options, &[]), &corpus));
    assert_eq!((&one.stdout, &one.stderr), (&five.stdout, &five.stderr));
    assert!(
        five.json_lines()
            .iter()
            .zip(1..)
            .all(|(record, id): (_, u32)| record["id"] == id.to_string().as_str())
    );
    for says in ["1500 of 3000", "750 ambiguous", "sleet (750)"] {
        assert!(five.stderr.contains(says), "{}", five.stderr);
    }
}

#[test]
fn a_bad_record_costs_only_itself() {
    let folder = folder();
    folder.write("in.jsonl", "{\"id\": \"a\", \"text\": \"snow falls\"}\n{broken\n{\"id\": 7, \"text\": \"rain falls\"}\n");
    let run = folder.run(&parse("-i in.jsonl -f jsonl", &[]));
    let found: Vec<_> = run
        .json_lines()
        .iter()
        .map(|record| format!("{} {}", record["id"], record["status"]))
        .collect();
    assert_eq!(found, [r#""a" "parsed""#, r#""2" "refused""#, r#""7" "parsed""#]);
    assert!(run.status == 0 && run.stderr.contains("in.jsonl:2"), "{run:?}");
}

#[test]
fn a_csv_cell_never_runs_as_a_formula() {
    let run = folder().run(&parse("-f csv", &["=1+1, \"snow\""]));
    let row =
        csv::Reader::from_reader(run.stdout.as_bytes()).into_records().next().unwrap().unwrap();
    assert_eq!(&row[1], "'=1+1, \"snow\"");
    assert!(row.iter().all(|cell| !cell.starts_with('=')));
}

#[test]
fn a_piped_line_is_answered_before_the_next_comes() {
    for options in ["--best -f bracket -j1", "--best -f bracket -j2"] {
        let folder = folder();
        let mut child = folder.command(&parse(options, &[])).spawn().unwrap();
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        for noun in ["snow", "rain"] {
            writeln!(input, "{noun} falls").unwrap();
            assert_eq!(output.next().unwrap().unwrap(), format!("(S (N {noun}) (V falls))"));
        }
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly() {
    for format in ["bracket", "jsonl", "pretty"] {
        let folder = folder();
        let mut child = folder
            .command(&["parse", "-g", "catalan", "-n", "all", "-f", format, &"a".repeat(40)])
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn a_folder_gets_a_file_for_each_sentence_whatever_its_id() {
    let folder = folder();
    folder.write("in.csv", "id,text\na,snow falls\nA,rain falls\n../b,snow snow\n");
    for (command, target) in [("parse", "trees/"), ("forest", "forests/")] {
        assert_eq!(folder.run(&[command, "-g", "g.cfg", "-i", "in.csv", "-o", target]).status, 0);
        let mut names: Vec<_> = std::fs::read_dir(folder.path(target))
            .unwrap()
            .map(|entry| entry.unwrap().file_name())
            .collect();
        names.sort();
        assert_eq!(names, ["A~2.dot", "_b.dot", "a.dot"]);
        assert!(folder.read(&format!("{target}A~2.dot")).contains("rain"));
    }
}

#[test]
fn an_output_is_replaced_only_when_complete_and_never_when_it_is_an_input() {
    let folder = folder();
    folder.write("in.txt", "snow falls\n");
    folder.write("out.jsonl", "old");
    for options in [
        "-i in.txt -o in.txt",
        "-i in.txt -o ./g.cfg",
        "-i missing.txt -o out.jsonl",
        "--max-tokens 0 -o out.jsonl snow",
    ] {
        assert_eq!(folder.run(&parse(options, &[])).status, 2, "{options}");
    }
    assert_eq!(
        ["in.txt", "g.cfg", "out.jsonl"].map(|name| folder.read(name)),
        ["snow falls\n", GRAMMAR, "old"]
    );
    assert_eq!(folder.run(&parse("-i in.txt -o out.jsonl", &[])).status, 0);
    assert!(folder.read("out.jsonl").starts_with("{\"id\":\"1\""));
    assert_eq!(std::fs::read_dir(folder.path(".")).unwrap().count(), 4, "no draft is left behind");
}

#[test]
fn an_exported_forest_opens_in_the_library() {
    let run = folder().run(&["forest", "-g", "g.cfg", "-f", "json", THREE_CLAUSES]);
    assert_eq!((&run.json()["version"], &run.json()["count"]), (&json!(1), &json!("2")));
    let trees: String = chartwood::Forest::from_json(&run.stdout)
        .unwrap()
        .trees()
        .map(|tree| format!("{tree}\n"))
        .collect();
    assert_eq!(trees, folder().run(&parse("-f bracket", &[THREE_CLAUSES])).stdout);
}

#[test]
fn every_command_has_an_example_a_manual_page_and_completions() {
    let folder = folder();
    let help = folder.run(&["--help"]).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.len() >= 16, "{commands:?}");
    let completions = folder.run(&["completions", "bash"]).stdout;
    assert_eq!(folder.run(&["man", "-o", "pages"]).status, 0);
    for command in commands {
        assert!(
            folder.run(&[command, "--help"]).stdout.contains(&format!("  chartwood {command}")),
            "{command}"
        );
        assert!(folder.read(&format!("pages/chartwood-{command}.1")).contains(".SH SYNOPSIS"));
        assert!(completions.contains(&format!("chartwood,{command})")), "{command}");
    }
}
