//! Lexicons in every form, and their weights.

use chartwood::builtin::Builtin;
use chartwood::read::{LexiconOrder, Loader};

/// The sorted entries as `N:fog`, with `=weight` if there are weights; and all that was said.
fn read(loader: Loader) -> (String, String) {
    let said = |all: &[chartwood::diagnostic::Diagnostic]| {
        all.iter().map(|one| format!("{one}\n")).collect()
    };
    let loaded = match loader.load() {
        Ok(loaded) => loaded,
        Err(error) => return (REFUSED.into(), said(&error.diagnostics)),
    };
    let grammar = &loaded.grammar;
    let mut entries: Vec<String> = (grammar.rules())
        .filter(|rule| rule.origin().is_some_and(|(file, _)| file != "g.cfg"))
        .map(|rule| {
            let word = rule.rhs().first().map_or("", |&word| grammar.name(word));
            let weight =
                if grammar.is_weighted() { format!("={}", rule.weight()) } else { String::new() };
            format!("{}:{word}{weight}", grammar.name(rule.lhs()))
        })
        .collect();
    entries.sort();
    (entries.join(" "), said(&loaded.diagnostics))
}

const REFUSED: &str = "(refused)";

fn under(grammar: &str, lexicon: &str) -> Loader {
    chartwood::Setting::spell_with(|name| format!("--{}", name.replace('_', "-")));
    Loader::new().grammar_text("g.cfg", grammar).lexicon_text("words", lexicon)
}

/// Each lexicon gives these entries, and a message that holds `remark`; or none, if that is empty.
#[track_caller]
fn check(lexicons: &[&str], expected: &str, remark: &str) {
    let faults: Vec<String> = (lexicons.iter())
        .filter_map(|lexicon| {
            let (found, said) = read(under("S -> N V", lexicon));
            let is_right =
                found == expected && said.contains(remark) && said.is_empty() == remark.is_empty();
            (!is_right).then(|| {
                format!("{lexicon:?}\n  gives {found}\n  not   {expected}\n  says  {said}")
            })
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const ENTRIES: &str = "N:fog N:hail V:hail";

#[test]
fn tables_with_a_header() {
    check(
        &[
            "word,category\nfog,N\nhail,N\nhail,V",
            "CATEGORY\tWord\nN\tfog\nN\thail\nV\thail\n",
            "Weather words;;\r\n\r\n Part of Speech ; Notes ; WORD \r\nN;thick, wet; fog\r\n;;\r\nN;;hail\r\nV;;hail",
            "Weather words, 2nd edition\nword,pos\nfog,N\nhail,\"N, V\"",
            "sep=;\nid;word;tag\n1;fog;N\n2;hail;N|V",
            "\"word\", \"category\", \"note\"\n\"fog\", \"N\", \"two\nlines\"\n\"hail\", \"N V\", \"\"",
            "word,category 1,category 2\nfog,N,\nhail,N,V",
            "word,category\nfog,N\n# cold\nword,category\nhail,N,V",
            "category,words\nN,\"fog, hail\"\nV,hail",
            "Stichwort,POS\nfog,N\nhail,N\nhail,V",
            "word,Wortklasse\nfog,N\nhail,N\nhail,V",
            ",word,category\n,fog,N\n,hail,N/V",
            "N,V\nfog,hail\nhail,",
            "```csv\nword,category\nfog,N\nhail,N,V\n```",
        ],
        ENTRIES,
        "",
    );
}

#[test]
fn tables_without_a_header() {
    check(
        &[
            "fog,N\nhail,N,V",
            "N,fog,hail\nV,hail,",
            "fog;N\nhail;N,V",
            "fog\tN\nhail\tN V",
            "fog | N\nhail | N | V",
            "fog  N\nhail N V # both",
            "N fog hail\nV hail",
            "fog/N\nhail/N\nhail/V",
            "1,fog,N\n2,hail,N\n3,hail,V",
            ",fog,N\n,hail,N\n,hail,V",
        ],
        ENTRIES,
        "",
    );
    check(
        &["Weather words\nfog,N\nhail,N,V", "Weather words\nfog: N\nhail: N V"],
        ENTRIES,
        "title",
    );
}

#[test]
fn lines_with_a_sign() {
    check(
        &[
            "fog → N\nhail → N, V",
            "fog: N\nhail: N V  # both",
            "fog:N\nhail:N,V",
            "fog = N\nhail = N | V",
            "N -> fog | hail\nV -> hail",
            "N -> 'fog'\n  | \"hail\"\nV->‘hail’;",
            "N: fog, hail\nV: hail",
            "N → {fog, hail}\nV → {hail}",
            "fog, hail -> N\nhail -> V",
            "N → fog ∣ hail.\nV → hail.",
            "N -> fog / hail\nV -> hail",
            "N $\\to$ fog $\\mid$ hail \\\\\nV $\\to$ hail",
            "fog → N\nhail → N\nV -> 'hail'",
        ],
        ENTRIES,
        "",
    );
    check(&["N: fog hail\nV: hail"], ENTRIES, "spaces are read as dividing");
}

#[test]
fn odd_words_survive() {
    let several =
        ["New  York,N\ngo,V", "N -> New York\nV -> go", "New York: N\ngo: V", "N\tNew York\nV\tgo"];
    check(&several, "N:New York V:go", "");
    check(&["\",\",N\n\",N\n#,N\n:,N\n12:30,N\n->,V"], "N:\" N:# N:, N:12:30 N:: V:->", "");
    check(&["1,000\tN\n\"\tN\n,\tN\n\"a\tV"], "N:\" N:, N:1,000 V:\"a", "");
    check(&["N -> 1,000 | , | 's\nV -> ε | 'eps'"], "N:'s N:, N:1,000 V: V:eps", "");
    check(&["N,1,2,3\nV,4"], "N:1 N:2 N:3 V:4", "");
    check(&["word,category\nword,N\ncategory,N\nN,V"], "N:category N:word V:N", "");
    check(&["#fog,N\nhail,N,V"], "N:hail V:hail", "read as a comment");
}

#[test]
fn weights_and_counts() {
    let expected = "N:fog=0.75 N:hail=0.25 V:hail=1";
    check(
        &[
            "word,category,weight\nfog,N,0.75\nhail,N,1/4\nhail,V,1",
            "Word;POS;Probability\nfog;N;0,75\nhail;N;25%\nhail;V;",
            "fog,N,0.75\nhail,N,0.25,V,1",
            "N,fog,0.75\nN,hail,0.25\nV,hail,1",
            "fog\tN 3\nhail\tN 1\tV 7",
            "3 N fog\n1 N hail\n7 V hail",
            "N -> fog [0.75] | hail [0.25]\nV -> 'hail' [1]",
            "N -> fog 0.75 | hail 0.25\nV -> hail 1.0",
            "N -> fog, 0.75\nN -> hail, 0.25\nV -> hail, 1",
            "fog: N 0.75\nhail: N 0.25 V [1]",
        ],
        expected,
        "",
    );
    check(&["word,pos,count\nfog,N,\"3,000\"\nhail,N,1000\nhail,V,2"], expected, "read as counts");
    check(&["word,pos,weight\nfog,N,2\nhail,V,1"], "N:fog=2 V:hail=1", "--normalize");
}

#[test]
fn numbers_as_other_countries_write_them() {
    let expected = "N:fog=0.75 N:hail=0.25 V:hail=1";
    check(
        &[
            "N fog 0,75\nN hail 0,25\nV hail 1",
            "fog N 0,75\nhail N 0,25 V 1,0",
            "0,75 N fog\n0,25 N hail\n1 V hail",
            "fog;N;0.750\nhail;N;0.250\nhail;V;1.000",
        ],
        expected,
        "",
    );
    check(
        &[
            "word;pos;count\nfog;N;4.500\nhail;N;1.500\nhail;V;2.000.000",
            "4.500;N;fog\n1.500;N;hail\n7;V;hail",
        ],
        expected,
        "`4.500` is read as 4500",
    );
    check(
        &["word,pos,count\nfog,N,4.500\nhail,N,1.5\nhail,V,2"],
        expected,
        "`4.500` is read as 4.5",
    );
    check(&["word;pos;count\nfog;N;3 000\nhail;N;1'000\nhail;V;2"], expected, "read as counts");
}

#[test]
fn the_treebank_tag_hash_has_words() {
    for lexicon in [
        "CD 5 1\n# # 0.5\n# £ 0.5",
        "5\tCD 1\n#\t# 2\n£\t# 2",
        "5 CD 1\n# # 0.5\n£ # 0.5",
        "1 CD 5\n2 # #\n2 # £",
    ] {
        for grammar in [
            "S -> QP 1.0\nQP -> # CD 1.0",
            "S -> QP [1]\nQP -> # CD [1]",
            "3 S QP\n3 QP # CD",
            "3\tS\tQP\n3\tQP\t#\tCD",
        ] {
            let loader = under(grammar, lexicon);
            assert_eq!(
                read(loader.clone()),
                ("#:#=0.5 #:£=0.5 CD:5=1".into(), String::new()),
                "{grammar}\n{lexicon}"
            );
            let rule = loader.load().unwrap().grammar.rules().nth(1).map(|rule| rule.to_string());
            assert_eq!(rule.unwrap(), "QP -> <#> CD");
        }
    }
}

#[test]
fn words_without_weights_under_a_weighted_grammar() {
    let (entries, said) = read(under("S -> N V [1]\nN -> 'ice' [0.5]", "fog,N\nhail,N,V"));
    assert_eq!(entries, "N:fog=0.25 N:hail=0.25 V:hail=1");
    assert!(said.contains("share evenly") && !said.contains("sum"), "{said}");
    let finished = "S -> N [1]\nN -> 'ice' [0.9] | 'dew' [0.1]";
    assert_eq!(read(under(finished, "fog,N\nice,N")), ("N:fog=0.1".into(), String::new()));
    assert_eq!(read(under(finished, "fog,N,0.2")), ("N:fog=0.2".into(), String::new()));
}

#[test]
fn words_added_to_a_built_in_grammar_need_no_remark() {
    for builtin in Builtin::all() {
        let loaded = builtin.loader().load().unwrap();
        assert_eq!(loaded.diagnostics, [], "{}", builtin.name());
        let grammar = loaded.grammar;
        let lexical =
            grammar.rules().filter(|rule| matches!(rule.rhs(), [only] if only.as_word().is_some()));
        let Some(category) = lexical.last().map(|rule| grammar.name(rule.lhs())) else { continue };
        let more =
            builtin.loader().lexicon_text("more", format!("zorb,{category}")).load().unwrap();
        assert_eq!(more.diagnostics, [], "{}", builtin.name());
        let weight = more.grammar.rules().last().unwrap().weight();
        assert!(weight > 0.0 && weight <= 1.0);
    }
}

#[test]
fn bad_rows_are_errors_at_their_lines() {
    let missing = [
        "fog,N\nhail\nice,V",
        "word,pos\nhail,\nice,V",
        "fog: N\nhail\nice: V",
        "fog -> N\nhail ->",
    ];
    check(&missing, REFUSED, "words:2:1");
    check(&["word,category\n,,N"], REFUSED, "a word that is a comma needs quotes");
    check(&["fog,N\n\"hail,V\nice,V"], REFUSED, "words:2:1: this quote is never closed");
    check(
        &["word,pos,weight\nfog,N,lots"],
        REFUSED,
        "words:2:7: the weight `lots` is not a number",
    );
    check(&["word,pos,weight\nfog,N,-1"], REFUSED, "negative");
    check(&["word,pos,weight\nfog,N,0,5"], REFUSED, "more cells than the header");
}

#[test]
fn slips_get_warnings() {
    check(&["fog,N\nfog,N\nhail,N,V"], ENTRIES, "words:2:1: duplicate entry");
    check(&["fog,N\nhail,V\nice,n"], "N:fog V:hail n:ice", "did you mean `N`");
    check(&[""], "", "no entries");
    check(&["word,pos,count\nfog,N,3\nhail,N,n/a\nhail,V,1"], ENTRIES, "`count` is left out");
    check(&["N -> fog hail\nV -> go"], "N:fog hail V:go", "`fog hail` is read as one entry");
    check(&["{\"fog\": [\"N\"]}"], REFUSED, "JSON");
}

#[test]
fn an_order_that_the_grammar_does_not_show_names_its_flag() {
    let (entries, said) = read(under("S -> 'x'", "noun,fog"));
    assert!(entries == "fog:noun" && said.contains("--lexicon-order"), "{entries} {said}");
    let (entries, said) =
        read(under("S -> 'x'", "noun,fog").lexicon_order(LexiconOrder::CategoryFirst));
    assert!(entries == "noun:fog" && !said.contains("--lexicon-order"), "{entries} {said}");
}

#[test]
fn a_lexicon_makes_categories_of_bare_names_in_any_notation() {
    for grammar in ["S -> noun verb", "<s> ::= <noun> <verb>", "S -> (noun) verb+", "1 S noun verb"]
    {
        let loaded = under(grammar, "noun,fog\nverb,lifts").load().unwrap();
        assert_eq!(
            (loaded.grammar.words().len(), &loaded.diagnostics[..]),
            (2, &[][..]),
            "{grammar}"
        );
    }
    assert_eq!(read(under("S -> AB", "A,x\nB,y")), ("A:x B:y".into(), String::new()));
}
