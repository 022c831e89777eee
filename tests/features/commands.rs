//! Every command respects features.

use super::AGREEMENT;
use super::common::{Folder, Run};

const COUNTING: &str = "s --> as(N), bs(N), cs(N).\nas(1) --> [a].\nas(s(N)) --> [a], as(N).\n\
    bs(1) --> [b].\nbs(s(N)) --> [b], bs(N).\ncs(1) --> [c].\ncs(s(N)) --> [c], cs(N).\n";
const PAIRS: &str = "NP -> D[K=?k] N[K=?k]\nD[K=one] -> 'an'\nD[K=many] -> 'ten'\n\
    N[K=one] -> 'owl'\nN[K=many] -> 'owls'\n";

fn run(args: &[&str]) -> Run {
    let weighted = AGREEMENT.replace("'owl'", "'owl' [0.5]");
    let files = [
        ("g.fcfg", AGREEMENT),
        ("weighted.fcfg", &weighted),
        ("counting.pl", COUNTING),
        ("pairs.fcfg", PAIRS),
        ("pairs.cfg", "NP -> 'an' 'owl' | 'ten' 'owls'"),
        ("backbone.cfg", "NP -> D N\nD -> 'an' | 'ten'\nN -> 'owl' | 'owls'"),
        ("judged.txt", "the owls hoot\n*the owls hoots\n"),
    ];
    Folder::with(&files).run(args)
}

#[test]
fn no_mode_of_parsing_gets_round_unification() {
    let commands: [&[&str]; 11] = [
        &["parse"],
        &["parse", "--recognize"],
        &["parse", "--best"],
        &["parse", "--total"],
        &["parse", "--prune", "0.01"],
        &["parse", "--fragments"],
        &["forest"],
        &["table"],
        &["table", "--backpointers"],
        &["derive"],
        &["explain"],
    ];
    for command in commands {
        for (sentence, status) in [("the owls hoot", 0), ("the owls hoots", 1)] {
            let done = run(&[command, &["-g", "weighted.fcfg", sentence]].concat());
            assert_eq!(done.status, status, "{command:?} {done:?}");
        }
    }
    assert_eq!(run(&["test", "-g", "g.fcfg", "judged.txt"]).status, 0);
    assert_eq!(run(&["draw", "-g", "pairs.fcfg", "(NP (D an) (N owl))"]).status, 0);
    assert_eq!(run(&["draw", "-g", "pairs.fcfg", "(NP (D an) (N owls))"]).status, 1);
}

#[test]
fn records_have_bare_brackets_features_and_meanings() {
    let record = run(&["parse", "-g", "meanings", "-f", "jsonl", "Kim sleeps"]).json();
    let tree = &record["trees"][0];
    assert_eq!(tree["bracket"], "(S (NP (Name Kim)) (VP (IV sleeps)))");
    assert_eq!(tree["sem"], "sleep(kim)");
    assert_eq!(tree["features"][3], serde_json::json!({"NUM": "sg", "SEM": "sleep"}));
    let table = run(&["table", "-g", "g.fcfg", "-f", "json", "this owls hoot"]).json();
    let symbols: Vec<_> =
        table["cells"].as_array().unwrap().iter().map(|it| &it["symbols"][0]).collect();
    assert_eq!(symbols, ["Det", "N", "VP"]);
}

#[test]
fn tools_for_grammars_work_on_the_expanded_grammar() {
    assert_eq!(run(&["generate", "-g", "pairs.fcfg"]).stdout, "an owl\nten owls\n");
    let drawn = run(&["generate", "-g", "pairs.fcfg", "--sample", "-n", "30"]).stdout;
    assert!(drawn.lines().all(|line| ["an owl", "ten owls"].contains(&line)) && !drawn.is_empty());
    assert_eq!(run(&["compare", "pairs.fcfg", "pairs.cfg"]).status, 0);
    assert_eq!(run(&["compare", "pairs.fcfg", "backbone.cfg"]).status, 1);
    for form in ["cnf", "gnf"] {
        let converted = run(&[form, "-g", "pairs.fcfg"]).stdout;
        let folder = Folder::with(&[("new.cfg", &converted), ("pairs.fcfg", PAIRS)]);
        assert_eq!(folder.run(&["compare", "new.cfg", "pairs.fcfg"]).status, 0, "{converted}");
    }
}

#[test]
fn a_language_that_is_not_context_free_is_listed_as_far_as_the_work_reaches() {
    let listed = run(&["generate", "-g", "counting.pl", "--max-length", "9"]);
    assert_eq!(listed.stdout.replace(' ', ""), "abc\naabbcc\naaabbbccc\n");
    let stopped = run(&["generate", "-g", "counting.pl", "-n", "500", "--max-work", "50000"]);
    assert!(stopped.stdout.starts_with("a b c\n") || stopped.stdout.starts_with("abc\n"));
    assert_eq!(stopped.status, 2, "{stopped:?}");
}
