//! The limits on memory and time: every command keeps them, and refuses only what is past them.

#![cfg(all(feature = "cli", target_os = "linux"))]

mod common;

use std::process::Command;

use common::{Folder, Run};

/// Far above the limit that the commands get, and far below what they would take without it.
const CAP_KIB: usize = 200 << 10;

fn a_times(count: usize) -> String {
    "a ".repeat(count)
}

/// Runs a command line in a process that cannot allocate more than [`CAP_KIB`].
fn capped(folder: &Folder, line: &str) -> Run {
    let output = Command::new("sh")
        .args([
            "-c",
            &format!("ulimit -v {CAP_KIB}; exec \"$0\" {line}"),
            env!("CARGO_BIN_EXE_chartwood"),
        ])
        .envs([("MALLOC_ARENA_MAX", "1"), ("RAYON_NUM_THREADS", "1")])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().unwrap_or_else(|| panic!("{line}: {}", text(&output.stderr)));
    Run { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

#[test]
fn every_command_refuses_what_is_past_the_limit_on_memory() {
    let aliases: String = (0..160).map(|number| format!("A{number} -> S\n")).collect();
    let wide: String = (0..400).map(|n| format!("S -> A{n} A{n}\nA{n} -> S | 'a'\n")).collect();
    let folder = Folder::with(&[
        ("pairs.cfg", "S -> S S [0.5] | 'a' [0.5]"),
        ("chain.cfg", "S -> 'a' S | 'a'"),
        ("aliases.cfg", &format!("S -> 'a' S | 'a'\n{aliases}")),
        ("loop.cfg", "S -> S [0.99999999] | 'a' [0.00000001]"),
        ("long.txt", &a_times(400)),
        ("longer.txt", &a_times(1900)),
        ("short.txt", &a_times(90)),
        ("failing.txt", &(a_times(400) + "b")),
        ("empty.txt", "[0,1] = S"),
        ("wide.cfg", &wide),
        ("pairs.fcfg", "S[F=?x] -> S[F=?x] S[F=?x]\nS[F=1] -> 'a'"),
        ("comb.tree", &format!("{}[S a]{}", "[S [S a] ".repeat(399), "]".repeat(399))),
        ("judged.txt", &format!("1 : {}", a_times(400))),
    ]);
    let cases = [
        "parse -g pairs.cfg -i long.txt",
        "parse -g pairs.cfg -i long.txt --prune 0",
        "parse -g pairs.cfg -i failing.txt --fragments",
        "parse -g loop.cfg a --sample",
        "forest -g pairs.cfg -i long.txt -f json",
        "forest -g pairs.cfg -i short.txt -f dot",
        "table -g aliases.cfg -i long.txt -f json",
        "table -g chain.cfg -i longer.txt -f svg",
        "table -g pairs.cfg -i long.txt --backpointers",
        "derive -g pairs.cfg -i long.txt",
        "derive -g chain.cfg -i longer.txt -f json",
        "explain -g pairs.cfg -i long.txt",
        "explain -g aliases.cfg -i failing.txt",
        "test -g pairs.cfg judged.txt",
        "search -g pairs.cfg -n 5000 S long.txt",
        "train -g wide.cfg -i long.txt -o out.cfg",
        "grade --judged judged.txt pairs.cfg -f csv",
        "practice table -g aliases.cfg \"$(cat long.txt)\" empty.txt",
        "draw -g pairs.fcfg -i comb.tree",
    ];
    for case in cases {
        let run = capped(&folder, &format!("{case} --max-memory 10MiB"));
        let says_so = (run.stdout.clone() + &run.stderr).contains("more than 10 MiB");
        assert!(says_so && run.status <= 2, "{case}: {} {}", run.status, run.stderr);
    }

    // tests/serve.rs takes the workbench past its limit.
    let manual = folder.run(&["completions", "fish"]).stdout;
    for line in manual.lines().filter(|line| line.contains("-l max-memory")) {
        let command =
            line.split("using_subcommand ").nth(1).unwrap().split(['"', ';']).next().unwrap();
        let has_case = cases.iter().any(|case| case.split(' ').next() == Some(command));
        assert!(
            has_case || command == "serve",
            "`{command}` takes --max-memory, and has no case here"
        );
    }
    assert!(manual.matches("-l max-memory").count() >= 7);
}

#[test]
fn a_small_forest_in_a_crowded_chart_is_not_refused() {
    let pairs = "A0 A0 | A0 A1 | A1 A0 | A1 A1 | 'a'";
    let grammar = format!("S -> L | A0 'b'\nL -> L 'a' | 'a'\nA0 -> {pairs}\nA1 -> {pairs}");
    let folder = Folder::with(&[("g.cfg", &grammar)]);
    let run = folder.run(&["parse", "-g", "g.cfg", "--max-memory", "2MiB", "-n0", &a_times(400)]);
    assert_eq!(run.stdout, "1 reading\n", "{}", run.stderr);
}

#[test]
fn a_chart_is_refused_only_when_it_passes_the_limit() {
    // Every category is live in the first column, and takes 3.3 KB there.
    let choices: String =
        (0..1000).map(|number| format!("T -> A{number}\nA{number} -> 'b'\n")).collect();
    let folder = Folder::with(&[("g.cfg", &format!("S -> S 'a' | T\n{choices}"))]);
    let sentence = format!("b {}", a_times(400));
    let within = |limit| {
        folder.run(&["parse", "-g", "g.cfg", "--recognize", "--max-memory", limit, &sentence])
    };
    assert_eq!(within("4MiB").stdout, "parsed\n");
    assert!(within("3MiB").stderr.contains("chart would take more than 3 MiB"));
}

#[test]
fn a_sentence_that_runs_out_of_time_costs_only_its_own_record() {
    // A sample of "a" goes round the cycle 10^8 times, while "b" has none.
    let folder =
        Folder::with(&[("g.cfg", "S -> A [0.5] | 'b' [0.5]\nA -> A [0.99999999] | 'a' [1e-8]")]);
    let args =
        ["parse", "-g", "g.cfg", "--sample", "-fjsonl", "--max-memory", "1TB", "--max-time", "0.5"];
    let records = folder.run_with_input(&args, "a\nb\n").json_lines();
    assert_eq!(records[0]["reason"], "stopped after 0.5 s; raise --max-time");
    assert_eq!(records[1]["status"], "parsed");
}
