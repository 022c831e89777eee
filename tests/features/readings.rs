//! What counts as a reading, and what its nodes show.

use chartwood::features::Value;
use chartwood::parser::{ParserOptions, Refusal};
use serde_json::json;

use super::*;

#[test]
fn a_node_shows_what_the_whole_tree_says_of_it() {
    assert_eq!(
        categories(AGREEMENT, "the owls saw her"),
        "S NP[CASE=nom,NUM=pl] Det[NUM=pl] N[NUM=pl] VP[NUM=pl] V[NUM=pl,+OBJ] NP[CASE=acc,NUM=sg]"
    );
    assert_eq!(categories("P -> Q[+z]\nQ[-y] -> 'q'", "q"), "P Q[-y,+z]");
    assert_eq!(categories("P -> Q[A=?a, B=?a, C=?c]\nQ -> 'q'", "q"), "P Q[A=?a,B=?a]");
}

#[test]
fn a_tag_holds_across_a_rule() {
    let grammar = "P[G=(1)[K=2]] -> Q[G->(1)] R[G->(1), H->(1)]\nQ[G=[L=m]] -> 'q'\nR -> 'r'";
    let tree = tree(grammar, "q r");
    assert_eq!(
        categories(grammar, "q r"),
        "P[G=[K=2,L=m]] Q[G=[K=2,L=m]] R[G=(1)[K=2,L=m],H->(1)]"
    );
    let shared = json!({"K": 2, "L": "m"});
    assert_eq!(
        serde_json::to_value(&tree).unwrap()["features"],
        json!([{"G": shared}, {"G": shared}, {"G": shared, "H": shared}])
    );
    let Some(Value::Structure(top)) = tree.root().features().unwrap().get("G") else { panic!() };
    assert_eq!(top.tag(), Some(1));
    let last = tree.nodes().filter_map(|node| node.features()).next_back().unwrap();
    let rows: Vec<_> = last.rows().into_iter().map(|it| (it.depth, it.name, it.tag)).collect();
    assert_eq!(rows, [(0, "G", Some(1)), (1, "K", None), (1, "L", None), (0, "H", Some(1))]);
    assert_eq!(last.only(&["L".into()]).to_string(), "R[G=(1)[L=m],H->(1)]");
}

#[test]
fn analyses_are_one_reading_where_their_local_trees_are_the_same() {
    for (rules, readings) in [
        ("P -> Q\nQ[A=?i, B=?i] -> 'q'\nQ[A=?j, B=?j] -> 'q'", "1"),
        ("P -> Q\nQ[A=?i, B=?i] -> 'q'\nQ[A=?i, B=?j] -> 'q'", "2"),
        ("P[K=?k] -> Q[K=?k]\nP[K=two] -> Q[K=two]\nQ[K=two] -> 'q'", "1"),
        ("P -> Q[-z] | Q\nQ[-z] -> 'q'", "1"),
        ("P -> Q[K=one] | Q[K=two]\nQ -> 'q'", "2"),
        ("P -> Q[K=one]\nQ -> 'q'\nQ[K=one] -> 'q'", "2"),
        ("P[K=?k] -> Q[K=?k]\nP[K=one] -> Q\nQ[K=one] -> 'q'", "1"),
        ("P -> Q[K=?k] E[K=?k] E | Q[K=one] E E[K=one]\nQ[K=one] -> 'q'\nE[K=one] ->", "1"),
        ("p(K) --> q(K).\np(f(one)) --> q(f(one)).\nq(f(one)) --> [q].", "1"),
    ] {
        assert_eq!(count(rules, "q"), readings, "{rules}");
    }
}

#[test]
fn a_category_wanted_with_two_values_is_found_with_either() {
    let grammar =
        "P -> H[K=?k] O[K=?k]\nH[K=a] -> 'h'\nH[K=b] -> 'h'\nO[K=a] -> 'x'\nO[K=b] -> 'y'";
    let parser = parser(grammar);
    for sentence in ["h y", "h x", "h y"] {
        assert_eq!(parser.parse(sentence).unwrap().count().to_u64(), Some(1));
    }
}

#[test]
fn values_unify_only_where_they_should() {
    for (wanted, given, readings) in [
        ("+K", "K=True", "1"),
        ("+K", "K=1", "0"),
        ("K=7", "K='7'", "0"),
        ("K=7", "K=007", "1"),
        ("K=a", "K='a'", "1"),
        ("K=a", "K={a, b}", "0"),
        ("K={b, a}", "K={a, b, a}", "1"),
        ("K=(a + b)", "K=(a, b)", "1"),
        ("K=[a, ?x]", "K=[?y, b]", "1"),
        ("K=[a]", "K=[a, b]", "0"),
        ("K=A[+z]", "K=B[+z]", "0"),
        (r"K=<\a.f(a)>", r"K=<\b.f(b)>", "1"),
        (r"K=<\a b.f(a,b)>", r"K=<\b a.f(a,b)>", "0"),
        ("K=[M=a], L=[M=b]", "K=?same, L=?same", "0"),
        ("K=[M=a], L=[N=b]", "K=?same, L=?same", "1"),
    ] {
        assert_eq!(
            count(&format!("P -> Q[{wanted}]\nQ[{given}] -> 'q'"), "q"),
            readings,
            "{given}"
        );
    }
}

#[test]
fn what_a_variable_has_learnt_stays_with_it() {
    let three = "P -> A[K=?k] B[K=?k] C[K=?k]\nA[K=[I=1]] -> 'a'\nB[K=[J=1]] -> 'b'\n\
                 C[K=[J=2]] -> 'c'\nC[K=[J=1]] -> 'd'";
    assert_eq!([count(three, "a b c"), count(three, "a b d")], ["0", "1"]);
    let split = "P -> Q[K=[J=1], L=[J=2]]\nQ[K=?k, L=?k] -> R[K=?k]\nR[K=[I=1]] -> 'r'";
    assert_eq!(count(split, "r"), "0");
}

#[test]
fn no_slash_means_no_gap() {
    assert_eq!(count("P -> Q/?x\nQ -> 'q'", "q"), "0");
    let gaps = "S -> NP VP | NP S/NP\nS/?x -> NP VP/?x\nVP -> V NP\nVP/?x -> V NP/?x\nNP/NP ->\n\
                NP -> 'owls' | 'mice'\nV -> 'hunt'";
    assert_eq!(
        tree(gaps, "mice owls hunt").to_string(),
        "(S (NP mice) (S (NP owls) (VP (V hunt) (NP))))"
    );
    assert_eq!(categories(gaps, "mice owls hunt"), "S NP S/NP NP VP/NP V NP/NP");
    assert_eq!([count(gaps, "owls hunt"), count(gaps, "mice owls hunt mice")], ["0", "0"]);
}

#[test]
fn the_start_symbol_has_only_the_features_that_are_asked_for() {
    let entries = "W[K=one] -> 'a'\nW[K=two] -> 'b'";
    assert_eq!(count(entries, "b"), "1");
    assert_eq!(
        warnings(entries),
        ["1: without a %start line, the start symbol may have any features"]
    );
    let declared = format!("%start W[K=one]\n{entries}");
    assert_eq!([count(&declared, "a"), count(&declared, "b")], ["1", "0"]);
    let named = Loader::new().grammar_text("g", declared).start("W[K=two, +L]").load().unwrap();
    let tree = Parser::new(&named.grammar).unwrap().parse("b").unwrap().tree(0u32).unwrap();
    assert_eq!(tree.root().features().unwrap().to_string(), "W[K=two,+L]");
}

#[test]
fn a_cycle_gives_infinitely_many_readings() {
    assert_eq!(count("P -> Q[K=a]\nQ[K=?k] -> Q[K=?k]\nQ[K=a] -> 'q'", "q"), "infinite");
    assert_eq!(count("P -> Q\nQ[SEM=<f(?m)>] -> Q[SEM=?m]\nQ[SEM=<c>] -> 'q'", "q"), "infinite");
    assert_eq!(count("P -> Q\nQ[+K] -> Q[-K]\nQ[-K] -> 'q'", "q"), "2");
}

#[test]
fn categories_that_grow_for_ever_are_stopped_at_their_rule() {
    for growing in [
        "Q[K=[L=?k]] -> Q[K=?k]",
        "Q[K=[L=?k]] -> Q[K=?k] E | E Q[K=[M=?k]]",
        "E[K=[L=?k, M=?m]] -> E[K=?k] E[K=?m]",
    ] {
        let parser = parser(&format!("P -> Q E\n{growing}\nQ[K=a] -> 'q'\nE[K=a] ->"));
        let refusal = parser.parse("q").unwrap_err();
        assert!(matches!(refusal, Refusal::EndlessGrowth { limit: 1000, .. }), "{refusal}");
        assert!(refusal.to_string().contains("the rule at line 2"), "{refusal}");
    }
    // Growth with the sentence is no fault, nor is growth that no start symbol reaches.
    let counter = "s --> as(N), bs(N), cs(N).\nas(0) --> [].\nas(s(N)) --> [a], as(N).\n\
        bs(0) --> [].\nbs(s(N)) --> [b], bs(N).\ncs(0) --> [].\ncs(s(N)) --> [c], cs(N).\n\
        idle(s(N)) --> idle(N).\nidle(0) --> [].";
    let word = |a, b, c| ["a ".repeat(a), "b ".repeat(b), "c ".repeat(c)].concat();
    assert_eq!([count(counter, &word(30, 30, 30)), count(counter, &word(30, 29, 30))], ["1", "0"]);
}

#[test]
fn a_value_may_contain_itself() {
    let tree = tree("P[T=?t] -> Q[K=?t, L=[M=?t]]\nQ[K=?k, L=?k] -> 'q'", "q");
    assert_eq!(tree.root().features().unwrap().to_string(), "P[T=(1)[M->(1)]]");
    let json = serde_json::to_value(&tree).unwrap();
    assert_eq!(json["features"][0], json!({"T": {"*tag*": 1, "M": "->(1)"}}));
}

#[test]
fn deep_and_doubling_values_are_shown_without_recursion() {
    let deep = tree("P[K=[L=?k]] -> 'a' P[K=?k]\nP[K=end] -> 'b'", &("a ".repeat(200) + "b"));
    assert_eq!(deep.root().features().unwrap().to_string().matches('L').count(), 200);
    let text = serde_json::to_string(&deep).unwrap();
    assert!(serde_json::from_str::<serde_json::Value>(&text).is_ok());
    let doubled = tree("p(f(X, X)) --> [a], p(X).\np(end) --> [b].", &("a ".repeat(60) + "b"));
    assert!(doubled.root().features().unwrap().to_string().len() < 2000);
}

#[test]
fn weights_rank_the_readings_that_unify() {
    let grammar = "P -> Q[K=?k] R[K=?k]\nQ[K=a] -> 'q' [0.7]\nQ[K=b] -> 'q' [0.2]\nQ[K=c] -> 'q' [0.1]\n\
                   R[K=b] -> 'r' [0.1]\nR[K=c] -> 'r' [0.9]";
    let parser = parser(grammar);
    let best = parser.best(&parser.tokenize("q r"), 5).unwrap();
    let weights: Vec<f64> =
        best.iter().map(|it| (it.log_prob().unwrap().exp() * 100.0).round()).collect();
    assert_eq!(weights, [9.0, 2.0]);
}

#[test]
fn memory_is_refused_alike_whatever_was_parsed_before() {
    let grammar = load("P[K=?k] -> P[K=?k] P[K=?k]\nP[K=a] -> 'a'").grammar;
    let mut options = ParserOptions::default();
    options.max_memory = 200_000;
    let parser = Parser::with_options(&grammar, &options).unwrap();
    for _ in 0..2 {
        assert_eq!(parser.parse(&"a ".repeat(5)).unwrap().count().to_u64(), Some(14));
        assert!(matches!(parser.parse(&"a ".repeat(60)), Err(Refusal::ChartTooLarge { .. })));
    }
    assert_eq!(parser.recognize(&parser.tokenize(&"a ".repeat(30))), Ok(true));
}

#[test]
fn a_tagged_word_that_is_unknown_has_its_features_open() {
    let mut options = ParserOptions::default();
    options.tagged = true;
    let parser = Parser::with_options(&load(AGREEMENT).grammar, &options).unwrap();
    let tree = parser.parse("the/Det wug/N hoot/V").unwrap().tree(0u32).unwrap();
    assert_eq!(tree.nodes().nth(4).unwrap().features().unwrap().to_string(), "N[NUM=pl]");
    assert!(parser.parse("the/Det owl/N hoot/V").unwrap().is_empty());
}
