//! Every notation for grammars, the tie-breakers between them, and their errors.

use chartwood::read::{Dialect, Encoding, Loaded, Loader, decode};

#[path = "readers/cases.rs"]
mod cases;

use cases::{REFUSED, check, joined, loaded, loader, rules};

#[test]
fn every_arrow_spaced_or_glued() {
    for arrow in ["->", "→", "-->", "::=", "–>", "—>", "⟶", "=>", ":", "=", ":="] {
        for gap in ["", " ", "\t", "\u{A0}"] {
            let text = format!("Top{gap}{arrow}{gap}Noun 'fly'\nNoun{gap}{arrow}{gap}'bees'");
            check(&[(&text, "Top -> Noun 'fly'; Noun -> 'bees'", "")]);
        }
    }
}

#[test]
fn quotes_and_apostrophes() {
    check(&[
        ("S -> ‘a’ “b” „c“ «d» ’e’", "S -> 'a' 'b' 'c' 'd' 'e'", ""),
        (
            "S -> \"'s\" '\"' 'don't' 'won\\'t' ‘can’t’",
            "S -> \"'s\" '\"' \"don't\" \"won't\" 'can’t'",
            "",
        ),
        ("S -> '#' '|' '->' ';' '\\' '[1]' 'eps'", "S -> '#' '|' '->' ';' '\\' '[1]' 'eps'", ""),
        ("S -> 'a''b'|'c'S'd'", "S -> 'a' 'b'; S -> 'c' S 'd'", ""),
        ("S -> 'New   York'", "S -> 'New York'", ""),
        (
            "Clitic -> 's | 'd | n't | '",
            "Clitic -> \"'s\"; Clitic -> \"'d\"; Clitic -> \"n't\"; Clitic -> \"'\"",
            "",
        ),
        (
            "S -> 'D 0 ; 1\n'D -> 'd ; 1\n0 -> 0 ; 1",
            "S -> <'D> 0 [1]; <'D> -> \"'d\" [1]; 0 -> '0' [1]",
            "",
        ),
        ("S -> 'bees", REFUSED, "g.cfg:1:6: this quote is never closed"),
        ("S -> 'a | 'b'", REFUSED, "g.cfg:1:6: this quote is never closed"),
    ]);
}

#[test]
fn comments_continuations_and_closers() {
    let two = "S -> 'a' S; S -> 'b'";
    check(&[
        (
            "# top\nS -> 'a' S # one\n// two\n% three\n; four\n/* five\nsix */\nS -> 'b' // end",
            two,
            "",
        ),
        ("S -> 'a' \\\n  S | \\\n'b'", two, ""),
        ("S -> 'a' S\n\n  # why\n  | 'b'", two, ""),
        ("S -> 'a' S |\n     'b'", two, ""),
        ("S -> 'a' S\n  -> 'b'", two, ""),
        ("S -> 'a' S;\nS -> 'b' ; # end", two, ""),
        ("S -> a S ;\nS -> b;", two, ""),
        ("S : a S\n  | b\n  ;", two, ""),
        ("Grammar:\n-----\n1. S -> a S\n(2) S -> b", two, ""),
        ("1 S -> a S\n2 S -> b", two, "read as labels"),
        ("S -> a S # the first\nS -> b #second", two, ""),
        ("Stmt -> go ;\nStmt -> stop", "Stmt -> 'go' ';'; Stmt -> 'stop'", "--dialect plain"),
    ]);
}

#[test]
fn a_hash_can_be_a_bare_word() {
    check(&[
        ("A -> 0A1 | B\nB -> #", "A -> '0' A '1'; A -> B; B -> '#'", ""),
        ("S -> S#S | #a | b", "S -> S '#' S; S -> '#' 'a'; S -> 'b'", ""),
        ("S -> a # S", "S -> 'a'", "start of a comment"),
        ("S -> #\nS -> 'a'", "S -> ε; S -> 'a'", ""),
    ]);
}

#[test]
fn labels_of_linguists_and_treebanks() {
    for label in [
        "N'",
        "V''",
        "PRP$",
        "-NONE-",
        "S/NP",
        "VP|<NP-PP>",
        "NP^<S>",
        "@VP->_V",
        "S+VP",
        ",",
        ".",
        "``",
        "X/<-LRB->",
        "名詞",
    ] {
        let expected = format!("S -> {label} {label}; {label} -> 'x'");
        check(&[
            (&format!("S -> {label} {label}\n{label} -> 'x'"), &expected, ""),
            (&format!("S -> {label} {label}\n{label} -> x"), &expected, ""),
        ]);
    }
    check(&[
        (
            "S -> -LRB- A|B\n-LRB-->x\nA|B -> y",
            "S -> -LRB- <A\\u{7c}B>; -LRB- -> 'x'; <A\\u{7c}B> -> 'y'",
            "",
        ),
        (
            "S -> # '' ,\n# -> #\n'' -> ''\n, -> ,",
            "S -> <#> <''> ,; <#> -> '#'; <''> -> \"''\"; , -> ','",
            "",
        ),
    ]);
}

#[test]
fn the_empty_string() {
    for empty in ["ε", "ϵ", "λ", "Λ", "eps", "EPS", "Epsilon", "''", "\"\"", "‘’", "", "∅"]
    {
        for first in ["'a' S", "a S", "aS"] {
            check(&[(&format!("S -> {first} | {empty}"), "S -> 'a' S; S -> ε", "")]);
        }
    }
    check(&[
        ("S -> Eps\nEps -> 'x'", "S -> Eps; Eps -> 'x'", ""),
        ("Term -> λ x . Term | x", "Term -> 'λ' 'x' '.' Term; Term -> 'x'", "read as a word"),
    ]);
}

#[test]
fn compact_notation() {
    check(&[
        ("S->aSb|SS|ε", "S -> 'a' S 'b'; S -> S S; S -> ε", ""),
        (
            "S -> S0S₁\nS0 -> 0\nS₁ -> 1S_1 | 1",
            "S -> S0 S₁; S0 -> '0'; S₁ -> '1' S₁; S₁ -> '1'",
            "",
        ),
        ("S' -> SS'|a\nS -> [S]|()", "S' -> S S'; S' -> 'a'; S -> '[' S ']'; S -> '(' ')'", ""),
        ("S -> (S)S | λ", "S -> '(' S ')' S; S -> ε", ""),
        (
            "E -> TE'\nE' -> +TE' | ε\nT -> (E) | id",
            "E -> T E'; E' -> '+' T E'; E' -> ε; T -> '(' E ')'; T -> 'id'",
            "",
        ),
        (
            "E -> E+E | E*E | E-E | (E) | id",
            "E -> E '+' E; E -> E '*' E; E -> E '-' E; E -> '(' E ')'; E -> 'id'",
            "",
        ),
        ("S -> Sab | c", "S -> S 'a' 'b'; S -> 'c'", ""),
        ("S -> AB | a\nA -> b", "S -> A B; S -> 'a'; A -> 'b'", "`B` has no rules"),
        ("S -> aSb [0.5] | ab [0.5]", "S -> 'a' S 'b' [0.5]; S -> 'a' 'b' [0.5]", ""),
        ("S -> a S b | SS", "S -> 'a' S 'b'; S -> S S", "--dialect"),
        ("S -> A B\nA -> Alice\nB -> Boris", "S -> A B; A -> 'Alice'; B -> 'Boris'", ""),
        ("S -> ab | ba", "S -> 'ab'; S -> 'ba'", "--dialect compact"),
        ("S -> NP VP\nN -> x\nV -> y", "S -> 'NP' 'VP'; N -> 'x'; V -> 'y'", "`NP` has no rules"),
    ]);
}

#[test]
fn brackets_and_signs_as_words() {
    check(&[
        (
            "Sum -> Sum + Sum | Sum * Sum | ( Sum ) | n",
            "Sum -> Sum '+' Sum; Sum -> Sum '*' Sum; Sum -> '(' Sum ')'; Sum -> 'n'",
            "",
        ),
        (
            "Sum -> Sum+Sum | (Sum) | f(Sum) | n",
            "Sum -> Sum '+' Sum; Sum -> '(' Sum ')'; Sum -> 'f' '(' Sum ')'; Sum -> 'n'",
            "",
        ),
        ("S -> ( S ) S | [ S ] | ε", "S -> '(' S ')' S; S -> '[' S ']'; S -> ε", ""),
        ("S -> L S R | x\nL -> (\nR -> )", "S -> L S R; S -> 'x'; L -> '('; R -> ')'", ""),
        ("S -> (L) | a\nL -> L,S | S", "S -> '(' L ')'; S -> 'a'; L -> L ',' S; L -> S", ""),
        (
            "Word -> p.m. | C++ | and/or | why? | :-)",
            "Word -> 'p.m.'; Word -> 'C++'; Word -> 'and/or'; Word -> 'why?'; Word -> ':-)'",
            "",
        ),
        ("NP -> ( D ) n\nD -> d", "NP -> '(' D ')' 'n'; D -> 'd'", "--dialect textbook"),
        ("E -> E + E | ( E ) | 'n'", "E -> E '+' E; E -> '(' E ')'; E -> 'n'", "has no quotes"),
    ]);
}

#[test]
fn phrase_structure_rules() {
    let with_words = |rule: &str| format!("{rule}\nD -> d\nA -> a\nN -> n");
    for (written, read, remark) in [
        ("(D) A* N+", "(D) A* N+", ""),
        ("(D)(A+) N?", "(D) (A+) (N)", ""),
        ("{D/A} {A, N} {D | A N}", "{D | A} {A | N} {D | A N}", ""),
        ("({D/A}) (D A)* N", "({D | A}) {D A}* N", ""),
        ("(D (A (N))) N", "(D (A (N))) N", ""),
        ("[D] (very) N", "(D) ('very') N", ""),
        ("(D/A) N", "({D | A}) N", "--dialect bnf"),
    ] {
        let expected = format!("NP -> {read}; D -> 'd'; A -> 'a'; N -> 'n'");
        check(&[(&with_words(&format!("NP -> {written}")), &expected, remark)]);
    }
    check(&[
        ("S -> ('a') {'b'/'c'}+ 'd'*", "S -> ('a') {'b' | 'c'}+ 'd'*", ""),
        ("N -> {fog, hail}", "N -> 'fog'; N -> 'hail'", ""),
        ("N -> fog, freezing rain", "N -> 'fog'; N -> 'freezing' 'rain'", "--dialect plain"),
        (&with_words("NP -> (D N"), REFUSED, "g.cfg:1:7: this `(` is never closed"),
        ("S -> 'a' 'b')", REFUSED, "g.cfg:1:13"),
    ]);
}

#[test]
fn rules_that_match_one_sequence_add_their_weights() {
    let written = "S -> ('a') 'b' [0.125]; S -> 'b' [0.25]; S -> 'a'* 'b' [0.625]";
    let loaded = loaded(loader(&written.replace("; ", "\n")));
    assert_eq!(rules(&loaded), written);
    let parser = chartwood::Parser::new(&loaded.grammar).unwrap();
    for (sentence, weight) in [("b", 1.0), ("a b", 0.75), ("a a b", 0.625)] {
        let forest = parser.parse(sentence).unwrap();
        assert_eq!(forest.count().to_string(), "1");
        assert!((forest.trees().next().unwrap().log_prob().unwrap().exp() - weight).abs() < 1e-6);
    }
}

#[test]
fn hundreds_of_optional_slots_stay_one_rule() {
    let slots: String = (0..300).map(|slot| format!(" ('w{slot}')")).collect();
    let grammar = loaded(loader(&format!("S ->{slots}"))).grammar;
    assert_eq!(grammar.rules().len(), 1);
    let parser = chartwood::Parser::new(&grammar).unwrap();
    assert_eq!(parser.parse("w3 w11 w19").unwrap().count().to_string(), "1");
}

#[test]
fn bnf() {
    check(&[
        (
            "<a list> ::= <x> \",\" <a list>\n  | \"\"\n<x>::='x'",
            "<a list> -> x ',' <a list>; <a list> -> ε; x -> 'x'",
            "",
        ),
        (
            "<e> ::= <e>+<id>|(<e>)|<id> <= <id>\n<id> ::= id",
            "e -> e '+' id; e -> '(' e ')'; e -> id '<=' id; id -> 'id'",
            "",
        ),
        (
            "<n> ::= [<s>] <d> {<d>}\n<s> ::= + | -\n<d> ::= 0",
            "n -> (s) d d*; s -> '+'; s -> '-'; d -> '0'",
            "",
        ),
        ("<s> ::= x <s> | <empty>", "s -> 'x' s; s -> ε", ""),
        ("n = 'a', ('b' | 'c'), { 'd' } ;", "n -> 'a' {'b' | 'c'} 'd'*", ""),
        ("<s> ::= a\n    b <t>", "s -> 'a' 'b' t", "the category `t` has no rules"),
    ]);
}

#[test]
fn weights_in_every_place() {
    let expected = "S -> 'a' S [0.25]; S -> 'b' [0.75]";
    for text in [
        "S -> 'a' S [0.25] | 'b' [.75]",
        "S -> 'a' S[2.5e-01]|'b'[ 3/4 ]",
        "S -> a S [0,25] | b [75%]",
        "S ; 1.0\nS -> a S ; 0.25\nS -> b;7.5e-1 # most",
        "S -> a S 0.25 | b 0.75",
        "S -> 'a' S\t0,25\nS -> 'b'\t0,75",
        "S -> a S (0.25)\nS -> b (0.75)",
        "S -> a S : 1/4\nS -> b : 3/4",
        "S -> aS 0.25\nS -> b 0.75",
        "# counts\n2\tS\ta S\n6 S b  # most",
        "1\tS\ta\tS\n3\tS\tb",
        "0.25 S -> a S\n0.75 S -> b",
    ] {
        check(&[(text, expected, "")]);
    }
    check(&[
        (
            "S -> A 0 | A 1\nA -> a 0",
            "S -> A '0'; S -> A '1'; A -> 'a' '0'",
            "--dialect weight-last",
        ),
        ("Num -> 0.5 | 1.5", "Num -> '0.5'; Num -> '1.5'", ""),
        (
            "S -> a 0.5\nS -> b 0.5\nS -> c",
            REFUSED,
            "g.cfg:3:6: this rule does not end in a weight",
        ),
        ("1 S a\nS b\n1 S c", REFUSED, "g.cfg:2:1"),
    ]);
}

#[test]
fn weights_that_are_odd() {
    check(&[
        (
            "S -> 'a' [0.2] | 'b' [0.3]",
            "S -> 'a' [0.2]; S -> 'b' [0.3]",
            "sum to 1, but to 0.5; they are used as written; pass --normalize",
        ),
        (
            "S -> 'a' [0.5] | 'b' | 'c'",
            "S -> 'a' [0.5]; S -> 'b' [0.25]; S -> 'c' [0.25]",
            "no weight",
        ),
        ("S -> 'a' [1]\nS -> 'a' [0.5]", "S -> 'a' [1]", "first one's weight"),
        ("1 S a\n2 S b\n1 S a", "S -> 'a' [0.5]; S -> 'b' [0.5]", "counts are added"),
        ("S -> 'a' [1]\nS -> 'b' [-0.5]", REFUSED, "g.cfg:2:11: the weight `-0.5` is negative"),
        ("S -> 'a' [1/0]", REFUSED, "not finite"),
        ("S -> 'a' [1e-999]", REFUSED, "too small"),
        ("S -> 'a' [0.5.1]", REFUSED, "not a number"),
        ("S -> 'a' [0.5", REFUSED, "never closed"),
        ("S -> 'a' [0.5] 'b' [0.5]", REFUSED, "has a weight already"),
    ]);
    let scaled = loaded(loader("S -> 'a' [1] | 'b' [3]").normalize(true));
    assert_eq!(rules(&scaled), "S -> 'a' [0.25]; S -> 'b' [0.75]");
    assert_eq!(scaled.diagnostics, []);
}

#[test]
fn jflap() {
    let file = |kind: &str, rules: &str| {
        format!(
            "<?xml version=\"1.0\"?><!--JFLAP--><structure>\n<type>{kind}</type>\n{rules}</structure>"
        )
    };
    let rule = |left: &str, right: &str| {
        format!("<production><left>{left}</left><right>{right}</right></production>\n")
    };
    check(&[
        (
            &file("grammar", &(rule("T", "&lt;Sb") + &rule("S", "T") + &rule("S", ""))),
            "T -> '<' S 'b'; S -> T; S -> ε",
            "",
        ),
        (&file("grammar", &rule("aS", "b")), REFUSED, "g.cfg:3:1: the left side `aS`"),
        (&file("fa", ""), REFUSED, "is not a grammar"),
        (&file("grammar", "<production>"), REFUSED, "g.cfg:3"),
        (&file("grammar", &"<a>".repeat(100_000)), REFUSED, "too deep"),
    ]);
}

#[test]
fn undefined_names() {
    check(&[
        (
            "S -> Nown 'fly'\nNoun -> 'bees'",
            "S -> Nown 'fly'; Noun -> 'bees'",
            "g.cfg:1:6: the category `Nown` has no rules or words; did you mean `Noun`?",
        ),
        ("S -> bees 'fly'", "S -> bees 'fly'", "put it in quotes"),
        (
            "S -> NP fly\nNP -> Dett bees | Maria\nDet -> the",
            "S -> NP 'fly'; NP -> 'Dett' 'bees'; NP -> 'Maria'; Det -> 'the'",
            "did you mean `Det`?",
        ),
        (
            "S -> NP VP\nNP -> I | Maria",
            "S -> NP 'VP'; NP -> 'I'; NP -> 'Maria'",
            "`VP` has no rules, so it is read as a word",
        ),
        ("S -> 'a'\nS -> 'a'", "S -> 'a'", "g.cfg:2:6: duplicate rule"),
    ]);
    let tagged = loaded(loader("S -> NNS VBP .").tagged(true));
    assert_eq!((rules(&tagged).as_str(), &tagged.diagnostics[..]), ("S -> NNS VBP .", &[][..]));
}

#[test]
fn the_start_symbol() {
    let starts = |loader: Loader| {
        let Loaded { grammar, diagnostics, .. } = loaded(loader);
        let names: Vec<&str> = grammar.starts().iter().map(|&start| grammar.name(start)).collect();
        (names.join(" "), diagnostics.len())
    };
    for (text, expected, notes) in [
        ("A -> 'a'\nB -> A", "A", 1),
        ("A -> 'a'\nS -> A", "S", 1),
        ("A -> 'a' S\nS -> A | 'b'", "S", 1),
        ("A -> S\nS -> 'b'", "A", 0),
        ("A -> 'a'\nS -> 'b'", "A", 1),
        ("S -> 'a'\nROOT -> S", "ROOT", 1),
        ("A -> 'a'\nTOP -> A\nS -> TOP", "S", 1),
        ("S -> 'a' | TOP\nTOP -> S 'b'", "S", 0),
        ("% start B\nS -> B\nB -> 'b'", "B", 0),
        ("%start B, S\nS -> B\nB -> 'b'", "B S", 0),
        ("Start symbol: B\nS -> B\nB -> 'b'", "B", 0),
    ] {
        assert_eq!(starts(loader(text)), (expected.into(), notes), "{text}");
    }
    assert_eq!(starts(loader("%start S\nS -> B\nB -> 'b'").start("B")).0, "B");
    assert_eq!(starts(loader("<s> ::= <b c>\n<b c> ::= x").start("<b c>")).0, "b c");
    let error = loader("Clause -> 'a'").start("Clase").load().unwrap_err();
    assert!(joined(&error.diagnostics).contains("did you mean `Clause`?"));
    check(&[("%start T\nS -> 'a'", REFUSED, "g.cfg:1:8: the start symbol `T` has no rules")]);
}

#[test]
fn a_dialect_overrides_the_guess() {
    for (text, dialect, expected) in [
        ("S -> ab", Dialect::Compact, "S -> 'a' 'b'"),
        ("S -> xSy", Dialect::Plain, "S -> 'xSy'"),
        ("S -> (x) '|' y", Dialect::Plain, "S -> '(' 'x' ')' '|' 'y'"),
        ("S -> ( x ) y", Dialect::Textbook, "S -> ('x') 'y'"),
        ("S -> ( x | y ) z", Dialect::Bnf, "S -> {'x' | 'y'} 'z'"),
        ("S -> a 1", Dialect::WeightLast, "S -> 'a' [1]"),
        ("S -> a 0.5", Dialect::Plain, "S -> 'a' '0.5'"),
        ("0 S -> a\n1 S -> b", Dialect::WeightFirst, "S -> 'a' [0]; S -> 'b' [1]"),
        ("S -> a", Dialect::Nltk, "S -> a"),
    ] {
        let flagged = loaded(loader(text).dialect(dialect));
        assert_eq!((rules(&flagged).as_str(), flagged.files[0].dialect), (expected, Some(dialect)));
        assert_eq!(rules(&loaded(loader(&format!("# dialect: {dialect}\n{text}")))), expected);
    }
}

#[test]
fn rules_in_one_file_make_categories_in_another() {
    let both = loaded(loader("S -> Noun fly").grammar_text("more.cfg", "Noun -> 'bees'"));
    assert_eq!(rules(&both), "S -> Noun 'fly'; Noun -> 'bees'");
    assert_eq!(both.grammar.rules().last().unwrap().origin(), Some(("more.cfg", 1)));
}

#[test]
fn what_is_no_context_free_grammar_is_refused_by_name() {
    for text in
        ["S -> N[NUM=?n] V[NUM=?n]", "S -> N\nN[NUM=pl, PER=3] -> 'bees'", "S -> V[+aux] 'x'"]
    {
        let error = loader(text).dialect(Dialect::Textbook).load().unwrap_err();
        assert!(
            joined(&error.diagnostics).contains("feature grammar; pass --dialect fcfg"),
            "{text}"
        );
    }
    check(&[
        ("S -> a B\na B -> b", REFUSED, "g.cfg:2:1: the left side is more than one symbol"),
        ("S -> a A A -> b", REFUSED, "second arrow"),
        ("fog,N\nhail,N", REFUSED, "pass it with --lexicon"),
        ("# nothing", REFUSED, "has no rules"),
        ("%strat S\nS -> a", REFUSED, "unknown directive"),
    ]);
}

#[test]
fn errors_come_together_with_a_caret_and_a_suggestion() {
    let error = loader("S -> É V\nÉ 'bees'\nV -> 'é' 'fly\nV -> 'hum' [-1]").load().unwrap_err();
    let places: Vec<_> = error.diagnostics.iter().map(|error| (error.line, error.column)).collect();
    assert_eq!(places, [(Some(2), Some(1)), (Some(3), Some(10)), (Some(4), Some(13))]);
    let first = error.diagnostics[0].render(false);
    for part in ["g.cfg:2:1", "2 | É 'bees'", "^^^^^^^^", "did you mean `É -> 'bees'`?"] {
        assert!(first.contains(part), "{first}");
    }
    assert!(loader(&"no arrow\n".repeat(5000)).load().unwrap_err().diagnostics.len() <= 101);
}

#[test]
fn limits_name_their_flags() {
    let nested = |depth: usize| format!("S -> 'a' {}'b'{}", "(".repeat(depth), ")".repeat(depth));
    check(&[(&nested(101), REFUSED, "--max-nesting")]);
    let deep = loaded(loader(&nested(100_000)).max_nesting(100_000));
    assert_eq!(rules(&deep), nested(100_000));
    let error = loader("S -> 'abc'").max_file_size(9).load().unwrap_err();
    assert!(error.to_string().contains("--max-file-size"));
}

#[test]
fn encodings_and_line_ends_give_the_same_text() {
    let text = "S -> 'crème' 'brûlée'\nS -> ‘déjà’\n";
    let wide = |swap: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(swap).collect();
    let marked = format!("\u{FEFF}{text}");
    let files: [Vec<u8>; 8] = [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{A0}").into(),
        wide(u16::to_le_bytes, &marked),
        wide(u16::to_be_bytes, &marked),
        wide(u16::to_le_bytes, text),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for bytes in files {
        assert_eq!(decode("g", bytes, Encoding::default()).unwrap().text, text);
    }
    assert_eq!(
        decode("g", b"A -> 'na\xEFve'".into(), Encoding::default()).unwrap().text,
        "A -> 'naïve'"
    );
    let russian = "S -> 'собака' 'громко' 'лает'";
    let bytes = encoding_rs::WINDOWS_1251.encode(russian).0.into_owned();
    let guessed = decode("g", bytes.clone(), Encoding::default()).unwrap();
    assert_eq!(guessed.text, russian);
    assert!(guessed.note.unwrap().to_string().contains("name its encoding"));
    assert_eq!(decode("g", bytes.clone(), "cp1251".parse().unwrap()).unwrap().note, None);
    assert_eq!(decode("g", bytes, "utf-8".parse().unwrap()).unwrap_err().column, Some(7));
}

#[test]
fn damaged_and_foreign_files_are_errors() {
    let error =
        |bytes: &[u8]| decode("g", bytes.into(), Encoding::default()).unwrap_err().to_string();
    assert!(
        error(b"S -> '\xC3\xA9'\nS -> '\xE9'")
            .starts_with("g:2:7: this line has bytes that are not valid UTF-8")
    );
    assert!(error(b"PK\x03\x04....").contains(".xlsx"));
    assert_eq!(decode("g", b"# Andr\xE9\nS -> a".into(), Encoding::default()).unwrap().note, None);
}
