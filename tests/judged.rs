//! `chartwood test`.
#![cfg(feature = "cli")]

mod common;

use common::{Folder, Run};

const RULES: &str =
    "S -> NP V\nNP -> N | NP 'and' NP | 'the' N\nN -> 'owls' | 'bats' | 'élans'\nV -> 'hunt'";

fn test(rules: &str, suite: impl AsRef<[u8]>, more: &[&str]) -> Run {
    let folder = Folder::with(&[("g.cfg", rules)]);
    folder.write("suite.txt", suite);
    folder.run(&[&["test", "-g", "g.cfg", "suite.txt"], more].concat())
}

#[test]
fn every_mark_is_understood_and_unused_rules_are_listed() {
    let suite =
        "# birds\n\nowls hunt\r\n*hunt owls\n  * owls\n2 : owls and bats and owls hunt\n0: hunt\n";
    let run = test(RULES, suite, &[]);
    assert_eq!(run.status, 0, "{run:?}");
    assert!(run.stdout.contains("no sentence used: 1 of 4\n  g.cfg:2: NP -> 'the' N\n"), "{run:?}");
    assert!(run.stdout.ends_with("g.cfg:3: N -> 'élans'\n5 passed, 0 failed\n"), "{run:?}");
    assert_eq!(test("S -> S | 'a'", "infinite : a", &[]).status, 0);
    assert_eq!(test("S -> S | 'a'", "1 : a", &[]).status, 1);
}

#[test]
fn each_failure_is_explained_at_its_line() {
    let run = test(RULES, "the hunt\n* owls hunt\n1 : owls and bats and élans hunt", &[]);
    assert_eq!(run.status, 1);
    for expected in [
        "FAILED suite.txt:1: the hunt\n  Expected a parse, but got no parse.",
        r#"NP -> 'the' N lacks an N after "the""#,
        "suite.txt:2: owls hunt\n  Expected no parse, but got 1 tree.\n  (S (NP (N owls)) (V hunt))",
        "Expected 1 tree, but got 2 trees.",
        r#""bats" attaches inside the NP "owls and bats" (1 reading) or inside"#,
        "0 passed, 3 failed",
    ] {
        assert!(run.stdout.contains(expected), "{expected}\n{}", run.stdout);
    }
}

#[test]
fn malformed_and_refused_lines_fail_and_the_rest_run() {
    let suite = "-1 : owls hunt\n* 2 : owls\nowls and bats and owls hunt\nowls hunt";
    let report = test(RULES, suite, &["-f", "json", "--max-tokens", "4"]).json();
    assert_eq!((&report["passed"], &report["failed"]), (&1.into(), &3.into()));
    for (index, cause) in
        ["no number of trees", "both a * and a count", "--max-tokens"].iter().enumerate()
    {
        let sentence = &report["sentences"][index];
        assert_eq!(sentence["line"], index + 1);
        assert!(sentence["reason"].as_str().unwrap().contains(cause), "{sentence}");
    }
    assert_eq!(test(RULES, "# nothing\n", &[]).status, 2);
}

#[test]
fn what_looks_like_a_mark_can_be_a_word() {
    let rules = "S -> '*' 'a' | '#' | '1' ':' '2' | '12:30'";
    let run = test(rules, "\\* a\n\\#\n\\1 : 2\n1 : 1 : 2\n12:30\n* * a a\n*", &[]);
    assert!(run.stdout.ends_with("7 passed, 0 failed\n"), "{run:?}");
}

#[test]
fn a_starred_sentence_with_an_unknown_word_draws_a_warning() {
    let run = test(RULES, "* owls hnut\n0 : owls hnut", &[]);
    assert_eq!((run.status, run.stderr.matches("warning").count()), (0, 1), "{run:?}");
    assert!(run.stderr.contains("suite.txt:1"));
}

#[test]
fn a_suite_may_be_in_another_encoding_or_piped() {
    let utf16: Vec<u8> = "\u{feff}élans hunt".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(test(RULES, utf16, &[]).status, 0);
    assert_eq!(test(RULES, b"\xe9lans hunt", &[]).status, 0);
    let folder = Folder::with(&[("g.cfg", RULES)]);
    assert_eq!(folder.run_with_input(&["test", "-g", "g.cfg"], "* owls hunt").status, 1);
}

#[test]
fn any_number_of_threads_writes_the_same_report() {
    let suite: String = (0..60)
        .map(|index| {
            format!("{}owls hunt\n", "* ".repeat(index % 2) + &"bats and ".repeat(index % 5))
        })
        .collect();
    for format in ["pretty", "html"] {
        let run = |jobs| test(RULES, &suite, &["-f", format, "-j", jobs]).stdout;
        assert!(run("1").contains("Expected no parse, but got 14 trees"));
        assert_eq!(run("1"), run("4"));
    }
}

fn judged(name: &str, text: &str) -> Vec<String> {
    let show = |line: Result<chartwood::explain::Judged, _>| match line {
        Ok(judged) => format!("{}: {} = {}", judged.line, judged.text, judged.expectation),
        Err(error) => format!("{error}"),
    };
    chartwood::explain::Judged::read(name, text).map(show).collect()
}

#[test]
fn a_table_is_read_by_its_header_or_by_its_judgements() {
    let expected = ["2: owls hunt, too = a parse", "3: hunt owls = no parse"];
    for (name, table) in [
        ("a.csv", "sentence,grammatical\n\"owls hunt, too\",yes\nhunt owls,no"),
        ("a.csv", "ID;Label;Text\n1;1;owls hunt, too\n2;0;hunt owls"),
        ("a.csv", "id,text,my verdict\n0,\"owls hunt, too\",TRUE\n1,hunt owls,FALSE"),
        ("a.csv", "sentence\n\"owls hunt, too\"\n* hunt owls"),
        ("a.csv", "\n\"owls hunt, too\",good\n*hunt owls,bad"),
        ("a.tsv", "\nsrc\t1\t\towls hunt, too\nsrc\t0\t*\thunt owls"),
        ("<stdin>", "judgement\tsentence\n\towls hunt, too\n*\thunt owls"),
    ] {
        assert_eq!(judged(name, table), expected, "{table}");
    }
    assert_eq!(
        judged("a.csv", "Week 2\nstring,trees\n,1\nab,infinite\nba,many"),
        [
            "3:  = 1 tree",
            "4: ab = infinitely many trees",
            "a.csv:5: `many` is no judgement; write a number of trees, or `infinite`"
        ]
    );
    assert_eq!(
        judged("a.csv", "sentence_good,sentence_bad\nowls hunt,owls hunts"),
        ["2: owls hunt = a parse", "2: owls hunts = no parse"]
    );
    assert_eq!(judged("a.csv", "01,1\n110,0"), ["1: 01 = a parse", "2: 110 = no parse"]);
    assert!(judged("a.csv", "x,owls hunt\nz,bats hunt")[0].contains("add a header"));
    assert_eq!(judged("a.txt", "text\nwell, no"), ["1: text = a parse", "2: well, no = a parse"]);
}

#[test]
fn a_formal_language_is_tested_symbol_for_symbol() {
    let run = test("S -> pSq | ε", "ε\nλ\npq\n* PQ\n* pq.\n* pεq", &[]);
    assert!(run.stdout.ends_with("6 passed, 0 failed\n"), "{run:?}");
}

#[test]
fn grammars_that_were_meant_to_be_tested_apart_draw_a_warning() {
    let folder = Folder::with(&[
        ("ann.cfg", "S -> 'p' S | 'p'"),
        ("bo.cfg", "S -> S 'p' | 'p'"),
        ("words.cfg", "T -> 'q'"),
        ("suite.txt", "p p"),
    ]);
    let warning = |args: &[&str]| folder.run(args).stderr;
    assert!(
        warning(&["test", "-g", "ann.cfg", "-g", "bo.cfg", "suite.txt"])
            .contains("one merged grammar")
    );
    assert!(
        !warning(&["test", "-g", "ann.cfg", "-g", "words.cfg", "suite.txt"]).contains("merged")
    );
    assert!(
        warning(&["test", "-g", "ann.cfg", "bo.cfg", "suite.txt"])
            .contains("bo.cfg looks like a grammar")
    );
}
