//! Grammars as they stand in lecture notes, exercise sheets and students' programs.

use chartwood::read::Dialect;

#[path = "readers/cases.rs"]
mod cases;

use cases::{REFUSED, check, joined, loaded, loader, rules};

/// Each text gives these rules, and a message that holds `remark`; or none, if that is empty.
#[track_caller]
fn all(texts: &[&str], expected: &str, remark: &str) {
    check(&texts.iter().map(|&text| (text, expected, remark)).collect::<Vec<_>>());
}

const NESTED: &str = "S -> 'a' S 'b'; S -> ε";
const TWO: &str = "S -> 'a' T; T -> 'b' S; T -> 'c'";
const BEES: &str = "S -> NP VP; NP -> 'bees'; NP -> 'wasps'; VP -> 'hum'";

#[test]
fn latex_source() {
    all(
        &[
            r"$S \to aSb \mid \varepsilon$",
            r"\[ S \rightarrow a\,S\,b \;|\; \epsilon \]",
            r"\( S \longrightarrow \mathtt{a}S\mathtt{b} \mid \lambda \)",
            r"S $\to$ aSb $|$ $\epsilon$ % nested",
            r"S -> aSb \mid $ \lambda $",
            r"$S \to aSb$ $S \to \lambda$",
            "S -> aSb \\\\\nS -> ε \\\\",
            "\\begin{align*}\n S &\\to aSb \\\\[2pt]\n &\\mid \\varepsilon \\label{g}\n\\end{align*}",
            "$$\n\\begin{array}{lcl}\nS & \\to & aSb \\\\ S & \\to & \\varepsilon\n\\end{array}\n$$",
            r"$S \to aSb \qquad S \to \varepsilon$",
            r"$P = \{S \to aSb,\ S \to \varepsilon\}$",
            "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\begin{itemize}\n\
             \\item $S \\to aSb$\n\\item $S \\to \\varepsilon$\n\\end{itemize}\n\\end{document}",
        ],
        NESTED,
        "",
    );
    all(
        &[
            "\\text{S} &\\to \\text{NP}\\;\\text{VP} \\\\\n\\text{NP} &\\to \\textit{bees} \\mid \\textit{wasps}\\\\\n\\text{VP} &\\to \\textit{hum}",
            "S & -> & \\text{NP}\\text{VP} \\\\\nNP & -> & bees | wasps \\\\\nVP & -> & hum",
            "\\langle S \\rangle ::= \\langle NP\\rangle\\langle \\text{VP} \\rangle\n\\langle NP \\rangle ::= bees | wasps\n\\langle VP \\rangle ::= hum",
        ],
        BEES,
        "",
    );
    check(&[
        (
            r"$S_{0} \to \$S_0\# \mid \{\} \mid S_{0}\&$",
            "S_0 -> '$' S_0 '#'; S_0 -> '{' '}'; S_0 -> S_0 '&'",
            "",
        ),
        (r"$E \to E \times E \mid \neg E \mid x$", "E -> E '×' E; E -> '¬' E; E -> 'x'", ""),
        (
            "S &\\to a \\\\\nS &\\to \\mymacro b",
            REFUSED,
            "g.cfg:2:8: the LaTeX command `\\mymacro` is not known",
        ),
        ("S -> $ S $ | S & S | x", "S -> '$' S '$'; S -> S '&' S; S -> 'x'", ""),
        (r"S -> '\to' '$'", r"S -> '\to' '$'", ""),
    ]);
}

#[test]
fn signs_that_look_alike() {
    all(&["S → aSb ∣ ε", "S→aSb｜ε", "𝑆 → 𝑎𝑆𝑏 | 𝜀", "S → aSb\n  ∣ ε"], NESTED, "");
    check(&[
        (
            "⟨a b⟩ → ⟨ c d ⟩⟨c d⟩\n⟨c d⟩ → x ∣ y",
            "<a b> -> <c d> <c d>; <c d> -> 'x'; <c d> -> 'y'",
            "",
        ),
        ("S -> ⟨ S ⟩ | x", "S -> '⟨' S '⟩'; S -> 'x'", ""),
        ("S -> '∣' | '｜'", "S -> '∣'; S -> '｜'", ""),
    ]);
}

#[test]
fn declarations() {
    all(
        &[
            "Non-terminals: S T\nTerminals: a b c\nStart: S\nProductions:\nS -> aT\nT -> bS | c",
            "Terminals:\na b c\nVariables:\nS T\nProductions:\nS -> a T;\nT -> b S | c",
            "Variáveis\nS,T\nTerminais\na,b,c\nProduções\nS->aT\nT->bS\nT->c\nInicial\nS",
            "Grammar with 3 productions (start state = S)\n    S -> 'a' T\n    T -> 'b' S\n    T -> 'c'",
            "G = (V, Σ, R, S)\nV = {S, T}\nΣ = {a, b, c}\nR = {S → aT, T → bS, T → c}",
            "G = <N, T, S, P>\nN = {S, T}\nT = {a, b, c}\nS = S\nP = {\n  S -> a T,\n  T -> b S | c\n}",
            "G = ({S, T}, {a, b, c}, {S → aT; T → bS | c}, S)",
            "Let G = ({S,T},{a,b,c},P,S), where P = {S→aT, T→bS, T→c}.",
            "G = (V, T, P, S) with\nV = {S, T}, T = {a, b, c}, and\nP: S → aT\n   T → bS | c",
            "{S → aT, T → bS | c}",
            "G[S]: S → aT, T → bS, T → c.",
            "S → aT      T → bS | c",
            "3\na\nb\nc\n2\nS\nT\nS\n3\nS --> aT\nT --> bS\nT --> c",
        ],
        TWO,
        "",
    );
    all(
        &["S,T\na,b,c\nS\nS->aT\nT->bS\nT->c", "a b c\nS T\nS -> aT\nT -> bS | c"],
        TWO,
        "read as a list",
    );
    all(&["Exercise 4\nS -> aT\nT -> bS | c"], TWO, "skipped as a title");
    all(&["S a T\nT b S\nT c"], TWO, "no arrows");
    all(&["S > a T\nT > b S | c"], TWO, "");
    check(&[
        ("S -> aT\nT -> bS | c\nS", TWO, ""),
        ("Terminals: a, b\nS -> ab | ba", "S -> 'a' 'b'; S -> 'b' 'a'", ""),
        ("Terminals: A, let\nS -> letS | A", "S -> 'let' S; S -> 'A'", ""),
        ("Terminals: a, b\nS -> aSb | e", NESTED, "`e` is read as the empty string"),
        ("Terminals: a, b, e\nS -> aSb | e", "S -> 'a' S 'b'; S -> 'e'", ""),
        (
            "Terminals: a\nS -> a S | b",
            "S -> 'a' S; S -> 'b'",
            "g.cfg:2:12: `b` is read as a word, but is not among",
        ),
        ("Variables: Top, Low\nTop -> a | Low", "Top -> 'a'; Top -> Low", "`Low` has no rules"),
        ("Start: X\nS -> a", REFUSED, "g.cfg:1:8: the start symbol `X` has no rules"),
        ("S NP VP\nNP -> bees\nVP -> hum", REFUSED, "did you mean `S -> NP VP`?"),
        ("S -> N\nN: bees, wasps", REFUSED, "did you mean `N -> bees, wasps`?"),
    ]);
    for text in [
        "B\nA -> a\nB -> A A",
        "G = ({A, B}, {a}, P, B)\nA -> a\nB -> AA",
        "A -> a\nB -> AA\nS = B",
    ] {
        let loaded = loaded(loader(text));
        assert_eq!(
            (loaded.grammar.name(loaded.grammar.starts()[0]), joined(&loaded.diagnostics)),
            ("B", String::new())
        );
        assert_eq!(
            loaded.grammar.rules().map(|rule| rule.origin().unwrap().1).sum::<usize>(),
            if text.starts_with('A') { 3 } else { 5 }
        );
    }
}

#[test]
fn other_signs_between_alternatives() {
    all(
        &["S -> aSb/ε", "S -> aSb / ε", "S->aSb,ε", "S -> aSb, lambda", "S -> 'a' S 'b' / ''"],
        NESTED,
        "dividing alternatives",
    );
    all(
        &["S -> NP VP\nNP -> bees / wasps\nVP -> hum", "S -> NP VP\nNP -> bees,wasps\nVP -> hum"],
        BEES,
        "dividing alternatives",
    );
    check(&[
        (
            "S -> A B, B\nA -> a, a A\nB -> b",
            "S -> A B; S -> B; A -> 'a'; A -> 'a' A; B -> 'b'",
            "dividing",
        ),
        ("E->E+E,(E),x", "E -> E '+' E; E -> '(' E ')'; E -> 'x'", "dividing"),
        ("S->aSb;c", "S -> 'a' S 'b'; S -> 'c'", "dividing"),
        ("S->[S],SS,x", "S -> '[' S ']'; S -> S S; S -> 'x'", "dividing"),
        (
            "S -> NP\nNP -> bees/wasps/ants",
            "S -> NP; NP -> 'bees'; NP -> 'wasps'; NP -> 'ants'",
            "dividing",
        ),
        ("T -> T/F\nT -> F\nF -> x", "T -> T '/' F; T -> F; F -> 'x'", ""),
        (
            "Date -> Day / Year\nDay -> 1\nYear -> 2",
            "Date -> Day '/' Year; Day -> '1'; Year -> '2'",
            "`/` is read as a word",
        ),
        ("S -> Conj\nConj -> and/or", "S -> Conj; Conj -> 'and/or'", "`/` is read as a word"),
        ("S -> S , S\nS -> 1,000", "S -> S ',' S; S -> '1,000'", ""),
    ]);
}

#[test]
fn signs_between_symbols() {
    all(
        &[
            "S -> NP, VP\nNP -> bees | wasps\nVP -> hum",
            "S->NP,VP\nNP->bees\nNP->wasps\nVP->hum",
            "S -> NP, VP\nNP -> 'bees' | 'wasps'\nVP -> 'hum'",
        ],
        BEES,
        "`,` is read as joining",
    );
    all(
        &[
            "S -> NP + VP\nNP -> bees | wasps\nVP -> hum",
            "S -> NP+VP\nNP -> 'bees' | 'wasps'\nVP -> 'hum'",
        ],
        BEES,
        "`+` is read as joining",
    );
    check(&[
        (
            "NP -> (Det) + N\nDet -> the\nN -> bee",
            "NP -> (Det) N; Det -> 'the'; N -> 'bee'",
            "joining",
        ),
        (
            "NP -> Det, N\nDet -> the, a\nN -> bee",
            "NP -> Det N; Det -> 'the'; Det -> 'a'; N -> 'bee'",
            "joining",
        ),
        ("Sum -> Num + Num\nNum -> 1", "Sum -> Num '+' Num; Num -> '1'", "`+` is read as a word"),
        (
            "S -> NP + hum\nNP -> the bee NP | it",
            "S -> NP '+' 'hum'; NP -> 'the' 'bee' NP; NP -> 'it'",
            "`+` is read as a word",
        ),
        ("L -> L,x\nL -> x", "L -> L ',' 'x'; L -> 'x'", "`,` is read as a word"),
    ]);
}

#[test]
fn signs_that_close_every_rule() {
    all(
        &["S -> aT.\nT -> bS | c.", "S -> a T,\nT -> b S,\nT -> c", "S -> aT ,\nT -> bS | c ."],
        TWO,
        "read as closing",
    );
    all(&["S = 'a' T .\nT = 'b' S | 'c'."], TWO, "");
    check(&[(
        "S -> T .\nT -> a\nT -> p.m.\nT -> b",
        "S -> T '.'; T -> 'a'; T -> 'p.m.'; T -> 'b'",
        "",
    )]);
}

#[test]
fn ranges() {
    let digits = "D -> '0'; D -> '1'; D -> '2'; D -> '3'";
    all(
        &[
            "D -> 0 | 1 | ... | 3",
            "D -> 0|…|3",
            "D ::= '0' | .. | '3'",
            "D -> 0..3",
            "D ::= \"0\"..\"3\"",
            r"D \to 0 \mid \cdots \mid 3",
        ],
        digits,
        "",
    );
    all(&["D -> 0, 1, ..., 3"], digits, "dividing alternatives");
    all(&["D -> [0-3]"], digits, "any one character");
    check(&[
        (
            "Tens -> 10 | 20 | ... | 40",
            "Tens -> '10'; Tens -> '20'; Tens -> '30'; Tens -> '40'",
            "",
        ),
        ("B -> A | ... | C", "B -> 'A'; B -> 'B'; B -> 'C'", "any one character"),
        ("id ::= [a-b_] [0-1]* '!'", "id -> {'a' | 'b' | '_'} {'0' | '1'}* '!'", ""),
        ("n ::= '-' '0'..'1' [01]+", "n -> '-' {'0' | '1'} {'0' | '1'}+", ""),
        ("S -> [S-T] | x\nT -> y", "S -> '[' S '-' T ']'; S -> 'x'; T -> 'y'", ""),
        (
            "Num -> one | ... | ten",
            "Num -> 'one'; Num -> '...'; Num -> 'ten'",
            "`...` is read as a word",
        ),
        ("s ::= '\"' [^a-z]", REFUSED, "negated"),
    ]);
}

#[test]
fn glued_names() {
    check(&[
        (
            "S -> XaY | XaXb\nY -> SXb\nXa -> a\nXb -> b",
            "S -> Xa Y; S -> Xa Xb; Y -> S Xb; Xa -> 'a'; Xb -> 'b'",
            "`XaY` is read as several names",
        ),
        ("S -> aSXb | ε\nXb -> b", "S -> 'a' S Xb; S -> ε; Xb -> 'b'", ""),
        ("S -> NPVP\nNP -> bees | wasps\nVP -> hum", BEES, "several names"),
        (
            "E -> E'+'T | T\nT -> '('E')' | \"n\"",
            "E -> E '+' T; E -> T; T -> '(' E ')'; T -> 'n'",
            "",
        ),
        ("S -> S'and'S | 'x'", "S -> S 'and' S; S -> 'x'", ""),
    ]);
}

#[test]
fn one_word_does_not_turn_a_file() {
    for word in ["Sad", "Sam", "Nab", "SOS", "Sa"] {
        let loaded = loaded(loader(&format!("S -> N\nN -> cats | dogs | {word}")));
        assert_eq!(rules(&loaded), format!("S -> N; N -> 'cats'; N -> 'dogs'; N -> '{word}'"));
    }
    let nouns: String = ('a'..='z').map(|letter| format!("N -> bee{letter}\n")).collect();
    let bare = loaded(loader(&format!("S -> N\n{nouns}N -> 'n'")));
    assert_eq!((bare.grammar.words().len(), joined(&bare.diagnostics)), (27, String::new()));
    check(&[(
        "S -> aSb | bSa | SS | cat",
        "S -> 'a' S 'b'; S -> 'b' S 'a'; S -> S S; S -> 'c' 'a' 't'",
        "",
    )]);
}

#[test]
fn stand_ins_for_the_empty_string() {
    all(
        &[
            "S -> aSb | lambda",
            "S -> a S b\nS -> Lambda",
            "S -> 'a' S 'b' | lambda",
            "S -> aSb | ∈",
        ],
        NESTED,
        "",
    );
    for word in ["e", "&", "#", "$", "~", "null"] {
        let text = format!("S -> aSb | {word}");
        check(&[(&text, &format!("S -> 'a' S 'b'; S -> '{word}'"), "not as the empty string")]);
    }
    check(&[
        ("S -> eS | e", "S -> 'e' S; S -> 'e'", ""),
        ("L -> c | d | e", "L -> 'c'; L -> 'd'; L -> 'e'", ""),
        ("Op -> + | &", "Op -> '+'; Op -> '&'", ""),
        ("Term -> lambda Term | lambda", "Term -> 'lambda' Term; Term -> 'lambda'", ""),
    ]);
}

#[test]
fn weights_in_other_places() {
    let expected = "S -> 'a' S [0.25]; S -> 'b' [0.75]";
    all(
        &[
            "S -> a S # 0.25\nS -> b #0.75",
            "S -> a S // p=0.25\nS -> b // p=0.75",
            "S -> a S # [0.25]\nS -> b # [0.75]",
            "S -> 'a' S\t# 0,25\nS -> 'b'\t# 0,75",
        ],
        expected,
        "read as the rule's weight",
    );
    all(
        &["S -> a S, 0.25\nS -> b, 0.75", "S -> 'a' S,0.25 | 'b',0.75", "S->a S->0.25\nS->b->0.75"],
        expected,
        "",
    );
    check(&[
        ("S -> a S # 1\nS -> b # 2", "S -> 'a' S; S -> 'b'", "start of a comment"),
        (
            "S -> 'a' S # 30\nS -> 'b' # 70",
            "S -> 'a' S; S -> 'b'",
            "this number is read as a comment",
        ),
        (
            "4 NONTERMINAL S\n1 BINARYRULE S S .\n3 UNARYRULE S S\n1 NONTERMINAL .\n1 UNARYRULE . .",
            "S -> S . [0.25]; S -> 'S' [0.75]; . -> '.' [1]",
            "",
        ),
        (
            "S -> # N [1]\n# -> '£' [1]\nN -> '5' [1] # sure",
            "S -> <#> N [1]; <#> -> '£' [1]; N -> '5' [1]",
            "",
        ),
    ]);
}

#[test]
fn rules_inside_other_text() {
    all(
        &[
            "import nltk\n\ng = nltk.CFG.fromstring('''\n  S -> 'a' S 'b' |\n''')\nprint(g)",
            "g = CFG.fromstring(\n    r\"\"\"S -> 'a' S 'b'\n    S -> \"\"\"\n)",
            "g = CFG.fromstring(\"S -> 'a' S 'b'\\nS -> \")",
            ">>> g = CFG.fromstring(\"\"\"\n... S -> 'a' S 'b' |\n... \"\"\")",
            "Some words about it.\n\n```text\nS -> aSb | ε\n```\nAnd more.",
            "(* nested\n   pairs *)\nS = 'a', S, 'b' (* deeper *) | ; (* done *)",
        ],
        NESTED,
        "",
    );
    check(&[
        (
            "RULES = \"\"\"\nS -> NP VP\n\"\"\"\nWORDS = \"\"\"\nNP -> 'bees' | 'wasps'\nVP -> 'hum'\n\"\"\"",
            BEES,
            "",
        ),
        (
            "a = f(\"\"\"\nS -> 'a'\n\"\"\")\nb = f(\"\"\"\nS -> 'b'\n\"\"\")",
            "S -> 'a'",
            "g.cfg:5:1: this program has another grammar",
        ),
        ("x = 1\ng = f(\"\"\"\nS -> 'a\n\"\"\")", REFUSED, "g.cfg:3:6: this quote is never closed"),
        ("E -> (* E E ) | x", "E -> '(*' E E ')'; E -> 'x'", ""),
    ]);
}

#[test]
fn other_formats_are_refused_by_name() {
    all(
        &["{\"S\": [[\"a\", \"S\"], []]}", "[\n  {\"lhs\": \"S\"}\n]", "[\"S -> a\", \"S -> b\"]"],
        REFUSED,
        "JSON",
    );
    all(
        &["{'S': ['aS', '']}", "import re\nrules = {\n  \"S\": [[\"a\"]],\n}"],
        REFUSED,
        "a Python dictionary",
    );
    all(&["rules = [\n ('S', 'a'),\n]"], REFUSED, "a Python list");
    all(&["%token NUM\n%%\ne : e '+' NUM | NUM ;", "%%\ne : 'n' { $$ = 1; } ;"], REFUSED, "yacc");
    all(&["grammar Sums;\ne : e '+' e | N ;"], REFUSED, "ANTLR");
    all(&["lhs,rhs\nS,a", "S,NP,VP\nNP,bees\nVP,hum", "S;->;NP VP\nNP;->;bees"], REFUSED, "CSV");
}

#[test]
fn a_left_side_must_be_one_category() {
    all(
        &[
            "S -> aSBC | aBC\nCB -> BC\naB -> ab\nbC -> bc",
            "S -> ABa\nBa -> aB\nA -> a\nB -> b",
            "S -> a A\naA -> b\nA -> c",
            "S -> AB\nAB -> BA\nA -> a\nB -> b",
        ],
        REFUSED,
        "not context-free",
    );
    check(&[("S -> CaC\nCa -> a\nC -> c", "S -> Ca C; Ca -> 'a'; C -> 'c'", "several names")]);
}

#[test]
fn what_could_be_read_otherwise_is_said() {
    check(&[
        (
            "Stmt -> while (Test) Stmt | x\nTest -> y",
            "Stmt -> 'while' '(' Test ')' Stmt; Stmt -> 'x'; Test -> 'y'",
            "--dialect textbook",
        ),
        ("VP -> give (NP) up\nNP -> it", "VP -> 'give' (NP) 'up'; NP -> 'it'", "--dialect plain"),
        (
            "S -> N\nN -> bee wasp | ant",
            "S -> N; N -> 'bee' 'wasp'; N -> 'ant'",
            "one sequence of 2 words",
        ),
        ("Low -> 'a'\nTop -> Low Low", "Low -> 'a'; Top -> Low Low", "--start Top"),
        ("S -> 'a'\nA -> 'b'\nB -> 'c'", "S -> 'a'; A -> 'b'; B -> 'c'", "reaches only 1 of the 3"),
        (
            "S -> if (E) S | x\nE -> y",
            "S -> 'if' '(' E ')' S; S -> 'x'; E -> 'y'",
            "--dialect textbook",
        ),
        ("S -> 1.0 A\nA -> 1.0 b", "S -> '1.0' A; A -> '1.0' 'b'", "`1.0` is not read as a weight"),
        ("s -> asb | c", "s -> 'asb'; s -> 'c'", "--dialect compact"),
        ("S -> aS", "S -> 'a' S", "has no sentences"),
        ("S -> a | b C", "S -> 'a'; S -> 'b' C", "the category `C` has no rules"),
        ("NP -> Det 'bee'\nD -> 'a'", "NP -> Det 'bee'; D -> 'a'", "did you mean `D`?"),
    ]);
}

#[test]
fn advice_is_given_only_where_it_makes_sense() {
    for text in [
        "S -> 'a'\nprint(S) now",
        "S -> 'a'\nS is the start symbol",
        "S -> NP VP\nNP -> 'a'",
        "S -> 'a'\nS 'b",
    ] {
        let said =
            loader(text).load().map_or_else(|error| error.diagnostics, |loaded| loaded.diagnostics);
        assert!(!said.is_empty() && !joined(&said).contains("did you mean"), "{}", joined(&said));
    }
}

#[test]
fn a_declared_dialect_skips_the_guessing() {
    for (text, dialect, expected) in [
        ("S -> a/b", Dialect::Compact, "S -> 'a' '/' 'b'"),
        (
            "S -> a | lambda | e | [0-9] .",
            Dialect::Plain,
            "S -> 'a'; S -> 'lambda'; S -> 'e'; S -> '[' '0' '-' '9' ']' '.'",
        ),
        ("S -> if (x) y", Dialect::Textbook, "S -> 'if' ('x') 'y'"),
    ] {
        let loaded = loaded(loader(text).dialect(dialect));
        assert_eq!((rules(&loaded).as_str(), joined(&loaded.diagnostics).as_str()), (expected, ""));
    }
}
