//! One request and its answer, in the library and through the command.

#[cfg(feature = "cli")]
mod common;

use chartwood::builtin::Builtin;
use chartwood::forest::{Constraint, ConstraintError};
use chartwood::report::Status;
use chartwood::request::{Answer, AnswerError, Mode, Pick, Request};
use chartwood::{Grammar, Parser};

const RULES: &str = "S -> NP VP [1]\nNP -> D N [0.6] | Name [0.4]\nVP -> V [0.5] | V NP [0.5]
D -> 'the' [1]\nN -> 'dog' [0.5] | 'New York' [0.5]\nName -> 'Kim' [1]\nV -> 'saw' [1]";

fn parser(rules: &str) -> Parser {
    Parser::new(&rules.parse::<Grammar>().unwrap()).unwrap()
}

#[test]
fn tokens_are_taken_as_given() {
    let status =
        |tokens: Vec<&str>| Request::default().answer(&parser(RULES), "", tokens).record.status;
    assert_eq!(status(vec!["the", "New York", "saw"]), Status::Parsed);
    assert_eq!(status(vec!["The", "dog", "saw"]), Status::UnknownWords);
    assert_eq!(status(vec!["Kim", "saw", "."]), Status::UnknownWords);
}

#[test]
fn a_built_in_grammar_guesses_in_the_library_as_in_the_command() {
    let guesses = |name| {
        let grammar = Builtin::named(name).unwrap().loader().load().unwrap().grammar;
        Parser::new(&grammar).unwrap().options().guess
    };
    assert_eq!([guesses("snow"), guesses("anbn")], [Some(true), Some(false)]);
}

#[test]
fn errors_are_typed_and_name_no_flag() {
    let (parser, mut request) = (parser("S -> S S | 'a'"), Request::default());
    let fill = |request: &Request| request.fill(&parser, &mut Answer::new(&parser, "", "a a"));
    request.require = vec!["S:0-9".to_owned()];
    assert!(matches!(
        fill(&request),
        Err(AnswerError::Constraint(ConstraintError::NoSuchSpan { length: 2, .. }))
    ));
    request.prune = Some(0.5);
    assert!(fill(&request).unwrap_err().to_string().starts_with("`prune` needs weights"));
}

#[test]
fn an_answer_can_be_filled_again_with_other_picks() {
    let (parser, mut request) = (parser("S -> S S | 'a'"), Request::forest());
    let mut answer = Answer::new(&parser, "", "a a a a");
    let left = vec![Constraint::require(None, 0..2)];
    let right = vec![Constraint::require(None, 1..3)];
    let picks = [Pick::new(left.clone(), true), Pick::new(right, true), Pick::new(left, false)];
    for (picks, count) in [(&picks[..0], 5), (&picks[..1], 2), (&picks[..2], 0), (&picks[2..], 3)] {
        request.picks = picks.to_vec();
        request.fill(&parser, &mut answer).unwrap();
        assert_eq!(answer.record.count, Some(count.into()));
        assert_eq!(answer.record.status == Status::Parsed, count > 0);
        assert_eq!(answer.forest_before_picks().unwrap().count(), 5.into());
    }
}

#[test]
fn fragments_are_the_fewest_phrases_in_every_mode() {
    let mut request = Request::default();
    request.fragments = true;
    for mode in [Mode::Count, Mode::Best, Mode::Recognize] {
        request.mode = mode;
        let row = |text| {
            request.answer(&parser(RULES), "", text).record.fragments.map(|row| row.to_string())
        };
        assert_eq!(
            row("the dog oh Kim").unwrap(),
            "(FRAGMENTS (NP (D the) (N dog)) oh (NP (Name Kim)))"
        );
        assert_eq!(
            row("Kim saw the").unwrap(),
            "(FRAGMENTS (S (NP (Name Kim)) (VP (V saw))) (D the))"
        );
        assert_eq!(row("").unwrap(), "(FRAGMENTS)");
        assert_eq!(row("Kim saw"), None);
    }
}

#[test]
fn among_rows_of_as_many_fragments_the_likelier_wins() {
    let mut request = Request::default();
    request.fragments = true;
    for (weight, row) in
        [(0.1, "(FRAGMENTS (A a) (R b (C c)))"), (0.9, "(FRAGMENTS (L (A a) b) (C c))")]
    {
        let rules = format!(
            "S -> L R [1]\nL -> A 'b' [{weight}]\nR -> 'b' C [0.5]\nA -> 'a' [1]\nC -> 'c' [1]"
        );
        assert_eq!(
            request.answer(&parser(&rules), "", "a b c").record.fragments.unwrap().to_string(),
            row
        );
    }
}

#[test]
#[cfg(feature = "cli")]
fn every_format_marks_fragments_and_keeps_the_status() {
    let folder = common::Folder::with(&[("g.cfg", RULES)]);
    let run =
        |format| folder.run(&["parse", "-g", "g.cfg", "--fragments", "-f", format, "the dog Kim"]);
    for format in ["pretty", "bracket", "jsonl", "csv", "dot", "svg", "latex", "html"] {
        let run = run(format);
        assert!(run.stdout.contains("FRAGMENTS") && run.status == 1, "{format}: {run:?}");
    }
    let record = run("jsonl").json();
    assert_eq!(record["status"], "no_parse");
    assert_eq!(record["trees"], serde_json::json!([]));
    assert_eq!(record["fragments"], "(FRAGMENTS (NP (D the) (N dog)) (NP (Name Kim)))");
}

#[test]
#[cfg(feature = "cli")]
fn totals_and_pruning_say_what_they_did() {
    let rules = "S -> A [0.9] | B [0.1]\nA -> 'x' [0.5]\nB -> 'x' [0.5]";
    let folder = common::Folder::with(&[("g.cfg", rules)]);
    let run = |more: &[&str]| folder.run(&[&["parse", "-g", "g.cfg", "x"], more].concat());
    let is_half = |value: &serde_json::Value| (value.as_f64().unwrap() - 0.5f64.ln()).abs() < 1e-6;

    let total = run(&["--total", "-fjsonl"]).json();
    assert!(is_half(&total["total_log_prob"]) && total.get("count").is_none());
    assert_eq!(total["trees"], serde_json::json!([]));
    assert_eq!(run(&["--total", "--best", "-fjsonl"]).json()["trees"][0]["bracket"], "(S (A x))");

    let pruned = run(&["--prune", "0.2", "-fjsonl"]).json();
    assert_eq!((&pruned["pruned"], &pruned["count"]), (&0.2.into(), &"1".into()));
    assert!(is_half(&pruned["total_log_prob"]));
    assert!(run(&["--prune", "0.2"]).stdout.contains("pruned at 0.2, keeping 90.00%"));
    assert_eq!(run(&["--prune", "2"]).status, 2);
}
