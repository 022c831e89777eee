//! Formulas, their reduction, and concatenation.

use chartwood::builtin::Builtin;
use chartwood::explain::Composition;

use super::*;

/// The meaning that a rule makes of two words' meanings, `?a` and `?b`.
fn composed(rule: &str, a: &str, b: &str) -> String {
    let grammar =
        format!("P[SEM={rule}] -> A[SEM=?a] B[SEM=?b]\nA[SEM={a}] -> 'a'\nB[SEM={b}] -> 'b'");
    tree(&grammar, "a b").meaning().unwrap().text
}

#[test]
fn formulas_are_read_and_written_as_in_nltk() {
    for (written, read) in [
        (r"\x.\y.(f(x)(y))", r"\x y.f(x,y)"),
        (r"\x.f(x)(c)", "f(c)"),
        ("a1 & b1 | c1 -> d1 <-> g1", "((((a1 & b1) | c1) -> d1) <-> g1)"),
        ("a1 and (b1 and not c1) implies d1", "((a1 & b1 & -c1) -> d1)"),
        ("exists x.f(x) & g(c)", "(exists x.f(x) & g(c))"),
        ("all x y.x != y", "all x y.-(x = y)"),
        ("λp.∀x.(p(x) → ¬q1)", r"\p.all x.(p(x) -> -q1)"),
        ("allow(ornament, android)", "allow(ornament,android)"),
        (r"(\x y.f(y, x))(a, b)", "f(b,a)"),
    ] {
        let found = tree(&format!("P[SEM=<{written}>] -> 'p'"), "p").meaning().unwrap().text;
        assert_eq!(found, read, "{written}");
    }
}

#[test]
fn reduction_captures_no_variable() {
    assert_eq!(composed("<?b(?a)>", "<sam>", r"<\x.nap(x)>"), "nap(sam)");
    assert_eq!(composed("<app(?b,?a)>", "sam", "<nap>"), "nap(sam)");
    assert_eq!(
        composed("<exists z.?a(z)>", r"<\x.all z.fear(x,z)>", "b"),
        "exists z.all z1.fear(z,z1)"
    );
    assert_eq!(composed("<exists y.?a>", "<nap(y)>", "b"), "exists y1.nap(y)");
    assert_eq!(composed("<?a | ?b>", "<q2 | nap(y)>", "<fly(y)>"), "(q2 | nap(y) | fly(y))");
    let three = composed("<?a(?b)>", r"<\n f x.f(n(f,x))>", r"<\f x.f(f(x))>");
    assert_eq!(three, r"\f x.f(f(f(x)))");
}

#[test]
fn a_formula_without_a_normal_form_is_left_as_it_is() {
    for endless in [r"\F.F(F)", r"\F.F(F,F)"] {
        let grammar = format!("P[SEM=<?m(?m)>] -> Q[SEM=?m]\nQ[SEM=<{endless}>] -> 'q'");
        let meaning = tree(&grammar, "q").meaning().unwrap();
        assert_eq!(meaning.text, format!("({endless})({endless})"));
        assert!(
            meaning.warning.unwrap().contains("no normal form within the limits of 10000 steps")
        );
    }
    // Normal order drops an argument before it would reduce it.
    assert_eq!(composed("<?a(?b(?b))>", r"<\x.c>", r"<\F.F(F)>"), "c");
}

#[test]
fn a_meaning_may_be_handed_down() {
    let grammar = "P[sem=?v] -> N[sem=?n] V[WHO=?n, sem=?v]\nN[sem=<sam>] -> 'Sam'\n\
                   V[WHO=?who, sem=<nap(?who)>] -> 'naps'";
    assert_eq!(tree(grammar, "Sam naps").meaning().unwrap().text, "nap(sam)");
    assert_eq!(warnings(grammar), [""; 0]);
}

#[test]
fn a_reduced_meaning_can_be_tested_by_a_rule() {
    let grammar = "P -> Q[SEM=<nap(sam)>]\nQ[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]\n\
        N[SEM=<sam>] -> 'Sam'\nN[SEM=<kim>] -> 'Kim'\nV[SEM=<\\x.nap(x)>] -> 'naps'";
    assert_eq!([count(grammar, "Sam naps"), count(grammar, "Kim naps")], ["1", "0"]);
}

#[test]
fn concatenation_flattens_tuples() {
    assert_eq!(composed("(?a + AND + ?b)", "(x, 'y z')", "''"), "(x, y z, AND, )");
    assert_eq!(composed("{?a + ?b}", "{c, a}", "{b, a}"), "{a, b, c}");
}

#[test]
fn entries_are_distinct_unless_only_bound_names_differ() {
    let entries =
        |other: &str| format!("P -> Q\nQ[SEM=<\\x.bat(x)>] -> 'q'\nQ[SEM=<{other}>] -> 'q'");
    assert_eq!(count(&entries(r"\z.bat(z)"), "q"), "1");
    assert_eq!(count(&entries(r"\x.club(x)"), "q"), "2");
    let scopes = "P[SEM=<?a(?b)>] -> Q[SEM=?a] Q[SEM=?b]\nP[SEM=<?b(?a)>] -> Q[SEM=?a] Q[SEM=?b]\n\
                  Q[SEM=<f>] -> 'f'\nQ[SEM=<g>] -> 'g'";
    assert_eq!(count(scopes, "f g"), "2");
}

#[test]
fn meanings_and_parse_trees_do_not_defeat_packing() {
    let meanings = Builtin::named("meanings").unwrap().loader().load().unwrap().grammar;
    let sentence = "Kim watches an owl".to_owned() + &" in a barn".repeat(20);
    let forest = Parser::new(&meanings).unwrap().parse(&sentence).unwrap();
    assert_eq!(forest.count().to_string(), "24466267020");
    assert!(forest.graph().node_count() < 10_000);
    let last = forest.tree(24466267019u64).unwrap().meaning().unwrap().text;
    assert_eq!(last.matches("barn").count(), 20);

    let trees = "s(s(A, B)) --> s(A), s(B).\ns(a) --> [a].";
    assert_eq!(count(trees, &"a ".repeat(21)), "6564120420");
}

#[test]
fn the_composition_goes_from_the_words_up() {
    let tree = tree(Builtin::named("meanings").unwrap().grammar(), "every owl sleeps");
    let steps = Composition::of(&tree).unwrap().steps;
    let order: Vec<&str> = steps.iter().map(|step| step.category.as_str()).collect();
    assert_eq!(order, ["Det", "N", "Nom", "NP", "IV", "VP", "S"]);
    assert_eq!(
        steps[6].formulas,
        [r"(\Q.all x.(owl(x) -> Q(x)))(sleep)", "all x.(owl(x) -> sleep(x))"]
    );
    assert_eq!(Composition::of(&super::tree(AGREEMENT, "she hoots")), None);
}
