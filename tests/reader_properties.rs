//! What is printed reads back the same, and no bytes make a reader panic.

use chartwood::Grammar;
use chartwood::grammar::{GrammarBuilder, Symbol};
use chartwood::read::{CorpusFormat, Dialect, Loader};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[path = "readers/checks.rs"]
mod checks;

/// What the readers give a meaning to, and some of everything else.
const FRAGMENTS: &[&str] = &[
    "S", "A", "NP", "a", "b", "id", "0", "1", "0.5", "1/2", "e", "é", "\u{301}", "名", "_", "₀",
    " ", " ", " ", "\t", "\n", "\r", "->", " -> ", "→", "-->", "::=", "=", ":", "-", "|", " | ",
    "|<", "'", "''", "\"", "‘", "’", "«", "»", "\\", "\\u{", "\\u{41}", "#", "//", "/*", "*/", "%",
    "%start ", ";", ",", ".", "/", "(", ")", "[", "]", "{", "}", "<", ">", "*", "+", "?", "ε", "λ",
    "eps", "[0.5]", "[N=?n]", "word", "category", "text", "\u{A0}", "\u{FEFF}", "\u{2028}",
    "\u{3000}", "\u{1A}", "\u{1B}", "\0",
];

const SAMPLES: &[&str] = &[
    "%start S\nS -> A 'é' [0.5] | \\\n NP [1/2] # c\nA -> \"'s\";",
    "S_0 → aS₀b | (S')S' | ε\nS' → #",
    "NP -> (D) A* {N/NP}+\nN -> fog, hail\n1. D -> the",
    "<a b> ::= [<c>] {\",\" <a b>}\n  | <c>+<c>\n<c> ::= x",
    "S ; 1.0\nS -> A b 0,5\nA -> a : (0.5)",
    "G = ({S}, {é}, P, S)\nTerminals: é, →\nP = {S → éS, S → 0 | ... | 3}",
    "\\begin{array}{l}$\\langle S \\rangle &\\to \\text{é} \\mid [a-c]$ \\\\",
    "g = f(\"\"\"\n:S -> 'é' (* c *) # 0.5\n\"\"\")",
    "1\tS\tA é # c\n2,000\tA\t#\t'a'",
    " <?xml version=\"1.0\"?>\n<structure><type>grammar</type><production><left>É</left><right>a&lt;É</right></production></structure>",
    "Title;;\nword;pos;weight\né;\"A,\nNP\";0,5\n\"b\";A;",
    "é\tA 3\tNP 1\nb\tA 2",
    "A -> 'é' [0.5] | b c 0.5\n | {d}\né: A, NP",
    "1,A,é,0.5\n2,NP,b,1",
    "id,text\n1,\"é,\n\"\"b\"\" \"\n2,Dr. É. Is it? 好。",
    "{\"id\":1e99,\"text\":\"é\"}\n{\"text\":[\"a\"]}",
];

fn soup(length: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(FRAGMENTS), length).prop_map(|parts| parts.concat())
}

fn rule_soup() -> impl Strategy<Value = String> {
    let left = prop::sample::select(&["S -> ", "A->", "<A> ::= ", "NP → ", "1 S ", "  | ", ""][..]);
    let line = (left, soup(0..7)).prop_map(|(left, right)| format!("{left}{right}\n"));
    prop::collection::vec(line, 1..4).prop_map(|lines| lines.concat())
}

fn weight() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop_oneof![0.0..1.0, POSITIVE | NORMAL | SUBNORMAL | ZERO]
}

/// A grammar whose names and words are anything at all.
fn grammar() -> impl Strategy<Value = Grammar> {
    use prop::collection::vec;
    let rule = (0..4usize, vec((any::<bool>(), 0..4usize), 0..4), weight());
    (vec(soup(0..4), 4), vec(rule, 0..8), vec(0..4usize, 1..3), any::<bool>()).prop_map(
        |(names, rules, starts, is_weighted)| {
            let mut builder = GrammarBuilder::new();
            for (lhs, rhs, weight) in rules {
                let lhs = builder.category(&names[lhs]);
                let symbol = |(is_word, index): (bool, usize)| match is_word {
                    true => Symbol::from(builder.word(&names[index])),
                    false => builder.category(&names[index]).into(),
                };
                let rhs: Vec<Symbol> = rhs.into_iter().map(symbol).collect();
                builder.rule(lhs, &rhs, is_weighted.then_some(weight));
            }
            for start in starts {
                let start = builder.category(&names[start]);
                builder.start(start);
            }
            builder.build().unwrap()
        },
    )
}

fn pattern() -> impl Strategy<Value = String> {
    let leaf =
        prop::sample::select(&["A", "N'", "<S/NP>", "'a'", "')'", "ε"][..]).prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, |part| {
        (part.clone(), part, 0..6).prop_map(|(one, two, shape)| match shape {
            0 => format!("{one} {two}"),
            1 => format!("{{{one} | {two}}}"),
            2 => format!("({one})"),
            3 => format!("{one}*"),
            4 => format!("({one} {two})+"),
            _ => format!("[{one} | {two}]"),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_grammar_reads_back_the_same(grammar in grammar()) {
        checks::reads_back(&grammar);
    }

    #[test]
    fn a_pattern_reads_back_with_the_same_language(pattern in pattern()) {
        let grammar: Grammar = format!("# dialect: nltk\nS -> {pattern}\nA -> 'b'\nN' -> 'c'").parse().unwrap();
        let again = checks::reads_back(&grammar);
        let [before, after] = [&grammar, &again].map(|grammar| chartwood::Parser::new(grammar).unwrap());
        for sentence in ["", "a", "b", "a a", "a b", "b a", "b c", "c a b", "a a a"] {
            let count = |parser: &chartwood::Parser| parser.parse(sentence).unwrap().count().to_string();
            prop_assert_eq!(count(&before), count(&after));
        }
    }

    #[test]
    fn no_text_troubles_the_grammar_reader(text in rule_soup()) {
        checks::load(Loader::new().grammar_text("g", &text));
        for &dialect in Dialect::ALL {
            checks::load(Loader::new().grammar_text("g", &text).dialect(dialect));
        }
    }

    #[test]
    fn no_edit_of_a_sound_file_troubles_a_reader(
        sample in prop::sample::select(SAMPLES),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, soup(0..2)), 1..4),
    ) {
        let mut text = sample.to_owned();
        for (place, length, insertion) in edits {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            text.replace_range(start..text.ceil_char_boundary(start + length), &insertion);
        }
        checks::load(Loader::new().grammar_text("g", &text));
        checks::lexicon(&text);
        CorpusFormat::ALL.iter().for_each(|&format| checks::corpus(text.as_bytes(), format));
    }

    #[test]
    fn no_text_troubles_the_lexicon_reader(text in soup(0..24)) {
        checks::lexicon(&text);
    }

    #[test]
    fn no_bytes_trouble_the_decoder_or_the_corpus_reader(
        bytes in prop_oneof![prop::collection::vec(any::<u8>(), 0..40), soup(0..30).prop_map(String::into_bytes)],
    ) {
        checks::decoded(&bytes);
        CorpusFormat::ALL.iter().for_each(|&format| checks::corpus(&bytes, format));
    }
}

#[test]
fn odd_names_and_signs_survive_printing() {
    for text in ["N -> 0,2000 | ,ps\nV -> 'v'", "E -> E '{$$' | 'x'", "E -> E [++] | a"] {
        checks::reads_back(&text.parse().unwrap());
    }
    let mut builder = chartwood::grammar::GrammarBuilder::new();
    let (start, without_rules) = (builder.category("S"), builder.category("A,B"));
    builder.rule(start, &[without_rules.into()], None);
    checks::reads_back(&builder.build().unwrap());
}
