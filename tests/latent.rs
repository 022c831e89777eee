//! Grammars with latent classes: learning them, their files, and parsing with them.

mod common;

use std::collections::BTreeSet;

use chartwood::parser::{ParserOptions, Refusal};
use chartwood::treebank::{InducedGrammar, LatentOptions};
use chartwood::{Grammar, Parser, Watch};
use common::Folder;

/// Written by the first release that had latent classes. Never write it again.
const STORED: &str = include_str!("stored/induced-v2.grammar");

/// After "eat" a PP belongs to the verb, and after "like" to the noun. No label shows which verb
/// is which, so only latent classes can learn it.
fn attachments() -> String {
    let mut trees = String::new();
    for subject in ["owls", "cats", "we"] {
        for object in ["mice", "fish", "voles", "figs"] {
            let subject = format!("(NP (N {subject}))");
            let (object, pp) = (format!("(NP (N {object}))"), "(PP (P with) (NP (N sauce)))");
            trees += &format!("(TOP (S {subject} (VP (V eat) {object} {pp})))\n");
            trees += &format!("(TOP (S {subject} (VP (V like) (NP {object} {pp}))))\n");
        }
    }
    trees
}

fn induce(trees: &str, change: impl FnOnce(&mut LatentOptions)) -> InducedGrammar {
    let mut options = LatentOptions::default();
    (options.grammars, options.cycles) = (2, 2);
    change(&mut options);
    InducedGrammar::latent(&trees.parse().unwrap(), &options).unwrap()
}

fn best(grammar: &Grammar, sentence: &str) -> String {
    let parser = Parser::new(grammar).unwrap();
    let trees = parser.best(&parser.tokenize(sentence), 1).unwrap();
    trees.first().map(ToString::to_string).unwrap_or_default()
}

fn is_on_verb(tree: &str) -> bool {
    assert!(tree.contains("(PP"), "{tree}");
    !tree.contains("(NP (NP")
}

#[test]
fn classes_learn_what_the_labels_do_not_show() {
    let learnt = induce(&attachments(), |_| {}).grammar().unwrap();
    for grammar in [learnt, STORED.parse().unwrap()] {
        assert!(is_on_verb(&best(&grammar, "cats eat wugs with sauce")));
        assert!(!is_on_verb(&best(&grammar, "cats like wugs with sauce")));
    }
}

#[test]
fn listed_words_get_their_tags_and_the_ways_of_their_kind() {
    let list = "word,tag,weight,kind\neat,V,,act\ndevour,V,,act\nlike,V,,feel\nadore,V,,feel";
    let induced = induce(&attachments(), |options| options.words.add_text("l", list).unwrap());
    for grammar in [induced.grammar().unwrap(), STORED.parse().unwrap()] {
        assert!(is_on_verb(&best(&grammar, "we devour figs with sauce")));
        assert!(!is_on_verb(&best(&grammar, "we adore figs with sauce")));
    }
}

#[test]
fn a_bad_word_list_is_refused_with_its_line() {
    let folder = Folder::with(&[("t.mrg", &attachments())]);
    for (list, cause) in [
        ("a,N\nb,NN", "no tag NN"),
        ("a,N\nb", "a word and a tag"),
        ("a,N\n\"b,N\nc,N", "a word and a tag"),
        ("a,N\nb,N,-1", "above 0"),
        ("\nword,tag,wieght\nb,N,1", "no column \"wieght\""),
        ("word,tag\nb,N,1", "at most 2 cells"),
    ] {
        folder.write("more.csv", list);
        let run = folder.run(&["induce", "--latent", "t.mrg", "-l", "more.csv"]);
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains(cause) && run.stderr.contains("more.csv:2"), "{run:?}");
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let folder = Folder::with(&[("t.mrg", &attachments())]);
    let induce = |more: &[&str]| {
        let run = folder
            .run(&[&["induce", "--latent", "--grammars=3", "--cycles=1", "t.mrg"], more].concat());
        assert!(run.stdout.starts_with("%chartwood induced-grammar 2\n"), "{run:?}");
        run.stdout.lines().filter(|line| !line.starts_with('#')).collect::<String>()
    };
    assert_eq!(induce(&["-j1"]), induce(&["-j3"]));
    assert_ne!(induce(&[]), induce(&["--seed=2"]));
}

#[test]
fn options_out_of_range_or_of_the_other_kind_are_refused() {
    let folder = Folder::with(&[("t.mrg", &attachments())]);
    for (options, named) in [
        (&["--latent", "--grammars=0"][..], "--grammars"),
        (&["--latent", "--cycles=7"], "--cycles"),
        (&["--latent", "--vertical=3"], "--vertical"),
        (&["--cycles=2"], "--latent"),
    ] {
        let run = folder.run(&[&["induce", "t.mrg"], options].concat());
        assert!(run.status == 2 && run.stderr.contains(named), "{run:?}");
    }
}

#[test]
fn learning_reports_progress_and_can_be_cancelled() {
    let watch = Watch::new();
    watch.run(|| induce(&attachments(), |options| options.grammars = 1)).unwrap();
    assert!(watch.progress().is_some_and(|last| last.done == last.total && last.done > 1));
    watch.cancel();
    assert_eq!(watch.run(|| induce(&attachments(), |_| {})).err(), Some(Refusal::Cancelled));
}

#[test]
fn the_forest_has_each_tree_once_and_the_best_first() {
    let grammar: Grammar = STORED.parse().unwrap();
    let (parser, text) = (Parser::new(&grammar).unwrap(), "we gleep figs with sauce with sauce");
    let forest = parser.parse(text).unwrap();
    let trees: Vec<_> = forest.trees().collect();
    assert_eq!(trees[0].to_string(), best(&grammar, text));
    let distinct: BTreeSet<_> = trees.iter().map(ToString::to_string).collect();
    assert!(trees.len() > 1 && distinct.len() == trees.len());
    let total: f64 = trees.iter().map(|tree| tree.log_prob().unwrap().exp()).sum();
    assert!((total.ln() - forest.log_probability().unwrap()).abs() < 1e-6);
}

#[test]
fn the_sentence_probability_is_the_refined_one() {
    let total = |text: &str| {
        let forest = Parser::new(&text.parse().unwrap()).unwrap().parse("cats eat figs with sauce");
        forest.unwrap().log_probability().unwrap().exp()
    };
    let backbone = format!("{}\nend\n", STORED.split_once("\n# latent ").unwrap().0);
    let (refined, plain) = (total(STORED), total(&backbone));
    // The sentence is one of the treebank's 24.
    assert!(2.0 * plain < refined && refined < 1.0 / 24.0, "{refined} beside {plain}");
}

#[test]
fn constraints_tags_starts_and_added_words_work() {
    let folder = Folder::with(&[("g", STORED), ("more.csv", "word,category\nNew York,N")]);
    let parse = |args: &[&str]| {
        let run = folder.run(&[&["parse", "-g", "g", "--best", "-f", "bracket"], args].concat());
        assert_eq!(run.status, 0, "{run:?}");
        run.stdout
    };
    let sentence = "cats eat figs with sauce";
    assert!(!is_on_verb(&parse(&["--require", "NP: figs with sauce", sentence])));
    // A constraint takes the other coarse pass, which must agree.
    assert_eq!(parse(&["--require", "PP: with sauce", sentence]), parse(&[sentence]));
    assert!(parse(&["--tagged", "eat/N cats/V figs/N"]).contains("(NP (N eat)) (VP (V cats)"));
    assert_eq!(parse(&["--start", "PP", "with figs"]), "(PP (P with) (NP (N figs)))\n");
    assert!(!is_on_verb(&parse(&["-l", "more.csv", "we like New York with sauce"])));
}

#[test]
fn every_sentence_gets_a_tree_unless_the_fallback_is_off() {
    let grammar: Grammar = STORED.parse().unwrap();
    for sentence in ["with", "with with with", &"we eat ".repeat(30)] {
        assert!(best(&grammar, sentence).starts_with("(TOP "), "{sentence}");
    }
    let strict = induce(&attachments(), |options| options.fallback = false).grammar().unwrap();
    assert_eq!(best(&strict, "with"), "");
}

#[test]
fn a_chart_past_the_memory_limit_is_refused() {
    let mut options = ParserOptions::default();
    options.max_memory = 100_000;
    let parser = Parser::with_options(&STORED.parse().unwrap(), &options).unwrap();
    assert!(parser.parse("we eat figs with sauce").is_ok());
    assert!(parser.parse(&format!("we eat figs{}", " with sauce".repeat(40))).is_err());
}

#[test]
fn odd_trees_come_back_as_they_were() {
    for (tree, sentence) in [
        ("(TOP (A (B (A (A (X a) (Y b))))))", "a b"),
        ("(S (S (X a)) and (S (Y b)))", "a and b"),
        ("(X a)", "a"),
        ("(TOP (N New\u{a0}York) (V sleeps))", "New York sleeps"),
    ] {
        let found = best(&induce(tree, |_| {}).grammar().unwrap(), sentence);
        assert_eq!(found.replace('\u{a0}', " "), tree.replace('\u{a0}', " "));
    }
}

#[test]
fn a_rich_tag_set_is_grouped_so_that_unseen_pairs_parse() {
    let tree = |d: usize, n: usize| {
        format!("(TOP (S (NP (DT{d} the{d}) (NN{n} owl{n})) (VP (V sleeps))))")
    };
    let trees: String = (0..50).flat_map(|one| [tree(one, one), tree(one, one)]).collect();
    let grammar = induce(&trees, |options| options.fallback = false).grammar().unwrap();
    assert_eq!(best(&grammar, "the3 owl7 sleeps"), tree(3, 7));
}

#[test]
fn a_damaged_line_is_refused_with_its_number() {
    for keyword in ["latent ", "unary ", "binary ", "seen ", "kind "] {
        let (index, line) =
            STORED.lines().enumerate().find(|one| one.1.starts_with(keyword)).unwrap();
        for damaged in [format!("{line}é"), line.replacen(' ', " 0 ", 1)] {
            let text = STORED.replace(&format!("\n{line}\n"), &format!("\n{damaged}\n"));
            let error = text.parse::<Grammar>().unwrap_err();
            assert_eq!(error.diagnostics[0].line, Some(index + 1), "{damaged}");
        }
    }
}

#[test]
fn a_count_says_that_it_is_of_the_likely_trees_only() {
    let folder = Folder::with(&[("g", STORED)]);
    let parse = |options: &[&str]| {
        folder.run(&[&["parse", "-g", "g", "cats eat fish with sauce"], options].concat())
    };
    assert!(parse(&["-n", "0"]).stdout.contains("(latent classes keep only likely ones)"));
    assert_eq!(parse(&["-f", "jsonl"]).json()["likely_only"], true);
    assert!(parse(&["-f", "jsonl", "--best"]).json().get("likely_only").is_none());
}

#[test]
fn a_word_list_reads_the_same_however_a_spreadsheet_saves_it() {
    let learnt = |list: &str| {
        induce(&attachments(), |options| options.words.add_text("l", list).unwrap()).to_string()
    };
    let plain = learnt("devour,V,3,act\ndevour,N,1");
    for list in [
        "word;tag;weight;kind\ndevour;V;3;act\n;;;\ndevour;N;1;",
        "devour\tV\t3\tact\ndevour\tN\t1",
        "Kind,Count,Tag,Word,\nact,3,V,\"devour\",\n,1,N,devour,",
    ] {
        assert!(learnt(list) == plain, "{list}");
    }
    assert!(learnt("devour,V,1,act\ndevour,N,3") != plain);
}
