//! `draw`, `practice` and `grade`.

mod common;

use chartwood::analyse::{CompareOptions, NormalForm};
use chartwood::coursework::{
    Assignment, Drawing, FilledTable, Picture, Status, TreeFaultKind, check_cnf, check_table,
};
use chartwood::explain::{Detail, Layout, Table, TableOptions, TableStyle};
use chartwood::read::Loader;
use chartwood::render::Style;
use chartwood::{Grammar, Parser};
use common::Folder;

const SYNTAX: &str = "S -> NP VP\nNP -> (D) Adj* N | 'Kim' | 'New York' |\nVP -> V (NP)
D -> 'the'\nAdj -> 'old'\nN -> 'owl'\nV -> 'saw' | 'left'";
const EQUAL: &str = "S -> A B | B A | S S\nA -> 'a'\nB -> 'b'";

fn parser(grammar: &str) -> Parser {
    Parser::new(&grammar.parse::<Grammar>().unwrap()).unwrap()
}

fn faults(parser: &Parser, tree: &str) -> Vec<(TreeFaultKind, String)> {
    let check = Drawing::read(tree).unwrap().checked(parser).unwrap().check.unwrap();
    assert_eq!(check.is_allowed, check.faults.is_empty());
    check.faults.into_iter().map(|fault| (fault.kind, fault.message)).collect()
}

fn picture(tree: &str, format: Picture) -> String {
    Drawing::read(tree).unwrap().picture(format, &Style::default())
}

#[test]
fn marks_become_scripts_triangles_and_arrows() {
    let tree = "[CP [DP_i which owl] [C^0 left] t_i]";
    assert_eq!(
        picture(tree, Picture::Text),
        "            CP\n    ┌───────┼────┐\n   DPᵢ      C⁰   │\n    △       │    │\n\
         which owl  left  tᵢ\n    ↑            │\n    └────────────┘\n"
    );
    let latex = picture(tree, Picture::Latex);
    for part in [r"DP\textsubscript{i}", r"C\textsuperscript{0}", "{which owl}, roof", r"\draw[->"]
    {
        assert!(latex.contains(part), "{latex}");
    }
    assert!(picture(tree, Picture::Dot).contains("constraint=false"));
    let arrows = [
        (tree, 1),
        ("[S [NP_i Kim] [VP saw [NP_i herself]]]", 0),
        ("[S [NP_1 who] [S t_1 [VP said t_1]]]", 2),
        ("[S [NP_i who] [NP_i t] left]", 1),
        ("[S [T_j did] [NP Kim] did<j>]", 1),
        ("(S (WHNP-1 who) (NP (-NONE- *T*-1)))", 1),
        ("[S t_i <b> a<c>]", 0),
    ];
    for (tree, count) in arrows {
        assert_eq!(picture(tree, Picture::Svg).matches("class=\"arrow\"").count(), count, "{tree}");
    }
    let plain = picture("[S New_York <b> [X a b] ^]", Picture::Text);
    assert!(plain.ends_with("New_York  <b>  a  b  ^\n") && !plain.contains('△'), "{plain}");
}

#[test]
fn a_grammar_allows_its_own_trees_in_any_notation() {
    let parser = parser(SYNTAX);
    for tree in [
        "[S [NP [D The] [Adj old] [Adj old] [N owl]] [VP [V left]]]",
        "(S (NP New York) (VP (V saw) (NP)))",
        "[S [NP_i Kim] [VP [V saw] [NP t_i]]]",
        "[S [^NP the old owl] [^VP saw Kim]]",
    ] {
        assert_eq!(faults(&parser, tree), [], "{tree}");
    }
}

#[test]
fn one_slip_in_a_tree_is_one_fault() {
    use TreeFaultKind::*;
    let parser = parser(SYNTAX);
    let cases = [
        ("[S [NP [N owl] [D the]] [VP [V left]]]", NoRule, "No rule gives NP -> N D."),
        ("[S [NP Kim] [VP left]]", NoRule, "No rule gives VP -> 'left'."),
        ("[S [DP Kim] [VP [V left]]]", UnknownCategory, "The grammar has no category DP."),
        ("[S [NP Lee] [VP [V left]]]", UnknownWord, "The grammar does not know the word \"Lee\"."),
        ("[S [^NP owl the] [VP [V left]]]", NotDerived, "The grammar makes no NP of \"owl the\"."),
        ("[VP [V left]]", NotAStart, "The root is VP, but the start is S."),
    ];
    for (tree, kind, message) in cases {
        assert_eq!(faults(&parser, tree), [(kind, message.to_owned())]);
    }
}

#[test]
fn an_induced_grammar_allows_what_it_parses() {
    let parser = parser(include_str!("stored/induced-v1.grammar"));
    let gold =
        Drawing::read(include_str!("stored/induced-v1.mrg").lines().next().unwrap()).unwrap();
    let words: Vec<&str> = gold.tree.leaves().map(|word| word.label()).collect();
    let trees = parser.best(&parser.lookup(&words), 5).unwrap();
    assert!(!trees.is_empty());
    for tree in trees {
        assert_eq!(faults(&parser, &tree.to_string()), [], "{tree}");
        let wrong = tree.to_string().replacen("(NP ", "(VP ", 1);
        assert!(!faults(&parser, &wrong).is_empty(), "{wrong}");
    }
}

#[test]
fn brackets_are_told_from_sentences() {
    let (syntax, sums): (Grammar, Grammar) =
        (SYNTAX.parse().unwrap(), "E -> '(' E ')' | 'n'".parse().unwrap());
    assert!(Drawing::is_meant(" [S [NP Kim] left]", &syntax) && Drawing::is_meant("(E n)", &sums));
    assert!(!Drawing::is_meant("(the) owl left", &syntax) && !Drawing::is_meant("((n))", &sums));
}

#[test]
fn draw_writes_every_format_and_answers_by_its_status() {
    let folder = Folder::with(&[("g.cfg", SYNTAX)]);
    for format in ["pretty", "bracket", "jsonl", "csv", "dot", "svg", "latex", "html"] {
        let run = folder.run(&["draw", "[S [NP Kim] [VP left]]", "-f", format]);
        assert!(run.status == 0 && run.stdout.contains("Kim"), "{run:?}");
    }
    let run = folder.run(&["draw", "-g", "g.cfg", "[S [NP Kim] [VP left]]", "-f", "json"]);
    assert_eq!((run.status, &run.json()["faults"][0]["label"]), (1, &"VP".into()));
    let run = folder.run_with_input(&["draw", "-g", "g.cfg"], "(S (NP Kim)\n (VP (V left)))");
    assert!(run.status == 0 && run.stdout.ends_with("The grammar allows this tree.\n"), "{run:?}");
    let run = folder.run(&["draw", "[S [NP Kim]"]);
    assert!(run.status == 2 && run.stderr.contains("lacks 1 `]`"), "{run:?}");
}

fn table_feedback(answer: &str) -> String {
    let parser = parser(EQUAL);
    let answer = FilledTable::read("mine.txt", answer, 3).unwrap();
    check_table(&parser, &parser.tokenize("a b a"), &answer).unwrap().to_string()
}

#[test]
fn a_table_gets_its_first_mistake_and_no_more() {
    assert_eq!(
        table_feedback("S\nS | -\nA | B | A"),
        "[1,3] lacks S.\n  S -> B A (k = 2) applies, since B is in [1,2] and A is in [2,3].\n\
         The 4 cells before it are right.\n"
    );
    assert_eq!(
        table_feedback("V[1,1] = {A, B}"),
        "B does not belong in V[1,1].\n  No rule gives B the word \"a\".\n"
    );
    let extra = table_feedback("A | B | A\nS | S\nS");
    assert!(
        extra.contains(
            "S -> S S does not apply: at k = 1, [0,1] has no S; at k = 2, [2,3] has no S."
        )
    );
    assert_eq!(table_feedback("A | B | ?"), "No mistake so far: 2 of 6 cells, and 4 to go.\n");
}

#[test]
fn every_table_that_is_printed_reads_back_as_right() {
    let parser = parser(EQUAL);
    let (sentence, mut options) = (parser.tokenize("a b b a"), TableOptions::default());
    options.detail = Detail::Marks;
    let table = Table::new(&parser, &sentence, &options).unwrap();
    let (mut texts, mut style) =
        (vec![serde_json::to_string(&table).unwrap()], TableStyle::default());
    for layout in [Layout::Pyramid, Layout::Triangle, Layout::Sets] {
        style.layout = layout;
        texts.push(table.csv(&style));
    }
    texts.push(table.text(&style));
    // As a spreadsheet may save them: with semicolons or tabs, and from the second column on.
    let indented = |csv: &String, mark: &str| {
        csv.lines().map(|row| format!(",{row}\r\n").replace(',', mark)).collect()
    };
    texts.extend::<[String; 3]>(
        [(1, "\t"), (2, ";"), (3, ",")].map(|(at, mark)| indented(&texts[at], mark)),
    );
    let check = |text: &str| {
        check_table(&parser, &sentence, &FilledTable::read("t", text, 4).unwrap()).unwrap()
    };
    for text in texts {
        assert!(check(&text).is_right, "{text}");
    }
    assert_eq!(check(&FilledTable::worksheet(&sentence, Layout::Sets)).cells_open, 10);
}

#[test]
fn a_table_that_cannot_be_read_names_its_line() {
    for text in [
        "[0,1] = A\n[0,9] = S",
        "[0,1] = A\n[0,1] = B",
        "A | B\nA | B",
        "\nA|B|A|B",
        "[0,1] = A\nS",
    ] {
        assert_eq!(FilledTable::read("mine.txt", text, 3).unwrap_err().line, Some(2), "{text}");
    }
}

#[test]
fn a_conversion_gets_its_first_mistake_and_the_step_that_mends_it() {
    let original: Grammar = "S -> A 'b' | B\nA -> 'a' |\nB -> 'c' 'c'".parse().unwrap();
    let feedback = |rules: &str| {
        let answer =
            format!("S -> {rules}\nA -> 'a'\nX -> 'b'\nC -> 'c'\nB -> C C").parse().unwrap();
        check_cnf(&original, &answer, NormalForm::Cnf, &CompareOptions::default())
            .unwrap()
            .to_string()
    };
    let cases = [
        ("A X | B", "S -> B (line 1) is not in Chomsky normal form: a unit rule.\n  UNIT is"),
        ("A X | C C", "A is empty there, so DEL has to add that rule without it."),
        (
            "A X | 'b'",
            "Its S derives \"c c\", by S -> B. Your S does not. UNIT has to give S the rules of B.",
        ),
        (
            "A X | 'b' | C C | A A",
            "Your S derives \"a a\", by S -> A A. The original's S does not.",
        ),
        ("A X | 'b' | C C", "has the same sentences as the original"),
    ];
    for (rules, expected) in cases {
        assert!(feedback(rules).contains(expected), "{}", feedback(rules));
    }
}

#[test]
fn practice_keeps_the_answer_back_until_asked() {
    let folder = Folder::with(&[("g.cfg", EQUAL), ("mine.txt", "A | B\n-")]);
    let run = folder.run(&["practice", "table", "-g", "g.cfg", "ab", "mine.txt"]);
    assert!(run.status == 1 && !run.stdout.contains("Accepted"), "{run:?}");
    let run = folder.run(&["practice", "table", "-g", "g.cfg", "ab", "mine.txt", "--reveal"]);
    assert!(run.stdout.contains("Accepted"), "{run:?}");
    assert_eq!(folder.run(&["practice", "cnf", "-g", "g.cfg", "g.cfg"]).status, 0);
    assert_eq!(
        folder.run(&["practice", "cnf", "-g", "g.cfg", "g.cfg", "--form", "strict-cnf"]).status,
        1
    );
}

#[test]
fn each_submission_gets_a_row_whatever_the_others_do() {
    let doubling: String = (0..60).map(|n| format!("A{n} -> A{0} A{0}\n", n + 1)).collect();
    let folder = Folder::with(&[
        ("in/model.cfg", "S -> aSb | ab"),
        ("in/=right.cfg", "S -> AB | AX\nX -> SB\nA -> a\nB -> b"),
        ("in/broken.cfg", "S -> 'a\n"),
        ("in/doubling.cfg", &(doubling + "A60 -> 'a'")),
        ("in/late/loose.cfg", "S -> AB | AS\nA -> a\nB -> b"),
        ("in/plain.cfg", "S -> aSb | ab"),
        ("in/.hidden", "junk"),
        ("judged.txt", "ab\n* aab"),
    ]);
    folder.write("in/photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0");
    let options = [
        "--reference",
        "in/model.cfg",
        "--form",
        "cnf",
        "--judged",
        "judged.txt",
        "in",
        "gone.cfg",
    ];
    let run = folder.run(&[&["grade", "-f", "csv"], &options[..]].concat());
    assert_eq!(run.status, 0, "{run:?}");
    let rows = run.stdout.lines().map(|row| row.split(',').take(7).collect::<Vec<_>>().join(","));
    assert_eq!(
        rows.map(|row| row.replace('\\', "/")).collect::<Vec<_>>(),
        [
            "file,status,counterexample,only_in,searched_length,form,judged_passed",
            "in/=right.cfg,pass,,,12,yes,2",
            "in/broken.cfg,error,,,,,",
            "in/doubling.cfg,fail,a b,reference,1,yes,1",
            "in/late/loose.cfg,fail,a a b,submission,2,yes,1",
            "in/photo.png,error,,,,,",
            "in/plain.cfg,fail,,,12,no,2",
            "gone.cfg,error,,,,,",
        ]
    );
    let page = folder.run(&[&["grade", "-f", "html"], &options[..]].concat()).stdout;
    assert_eq!(page.matches("<tr>").count(), 8);
    assert_eq!(folder.run(&["grade", "in"]).status, 2);
}

#[test]
fn a_submission_that_runs_away_is_an_error_and_no_pass() {
    let mut assignment = Assignment::default();
    assignment.reference = Some("S -> 'a' S | 'b' S |".parse().unwrap());
    assignment.compare.max_work = 20_000;
    // The same sentences, but also by way of all palindromes, whose automaton is exponential.
    let submission = "S -> T | P\nT -> 'a' T | 'b' T |\nP -> 'a' P 'a' | 'b' P 'b' |";
    let mark = |assignment: &Assignment| {
        assignment.marker().unwrap().mark("s", Loader::new().grammar_text("s", submission))
    };
    assert_eq!(mark(&assignment).status, Status::Pass);
    assignment.compare.max_length = 30;
    assert_eq!(mark(&assignment).status, Status::Error);
    (assignment.compare.max_work, assignment.parser.max_time) =
        (u64::MAX, Some(Default::default()));
    assert!(mark(&assignment).reasons[0].starts_with("It is past a limit"));
}

#[test]
fn an_empty_language_is_called_so() {
    let folder =
        Folder::with(&[("a.cfg", "S -> 'a' S B\nB -> 'b'"), ("b.cfg", "S -> S S | 'b' S")]);
    assert!(
        folder.run(&["compare", "a.cfg", "b.cfg"]).stdout.starts_with("Both languages are empty")
    );
    for (order, advice) in [("sipser", "use --keep-useless"), ("linz", "--order del,unit,term,bin")]
    {
        let run = folder.run(&["cnf", "a.cfg", "--order", order]);
        assert!(run.stderr.contains(advice), "{run:?}");
    }
    let run = folder.run(&["cnf", "a.cfg", "--keep-useless", "--order", "del,unit,term,bin"]);
    assert!(run.stdout.contains("B -> 'b'") && !run.stderr.contains("lecture"), "{run:?}");
    let steps = folder.run(&["cnf", "a.cfg", "--steps", "-f", "latex"]).stdout;
    assert!(
        steps.contains(r"\>$+$\>\textit{S}\textsubscript{0}\>$\rightarrow$\>\textit{S}"),
        "{steps}"
    );
}

const AGREEMENT: &str =
    "S -> NP[AGR=?a] VP[AGR=?a]\nNP[AGR=?a] -> N[AGR=?a]\nVP[AGR=?a] -> V[AGR=?a]
N[AGR=[NUM=pl]] -> 'owls'\nV[AGR=[NUM=pl]] -> 'hunt'\nV[AGR=[NUM=sg]] -> 'hunts'";

#[test]
fn features_must_unify_along_a_drawn_tree() {
    let parser = parser(AGREEMENT);
    assert_eq!(faults(&parser, "[S [NP [N owls]] [VP [V hunt]]]"), []);
    assert_eq!(faults(&parser, "[S [^NP owls] [^VP hunt]]"), []);
    for tree in ["[S [NP [N owls]] [VP [V hunts]]]", "[S [^NP owls] [^VP hunts]]"] {
        let expected = (TreeFaultKind::Clash, "The features of this S clash.".to_owned());
        assert_eq!(faults(&parser, tree), [expected]);
    }
}

#[test]
fn a_feature_grammar_is_marked_by_its_sentences() {
    let mut assignment = Assignment::default();
    assignment.reference = Some(AGREEMENT.parse().unwrap());
    let mark =
        |text: &str| assignment.marker().unwrap().mark("s", Loader::new().grammar_text("s", text));
    assert_eq!(mark("S -> 'owls' 'hunt'").status, Status::Pass);
    let careless = mark(&AGREEMENT.replacen("VP[AGR=?a]", "VP", 1));
    assert_eq!(careless.counterexample.unwrap().tokens, ["owls", "hunts"]);
}
