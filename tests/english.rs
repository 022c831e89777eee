//! The built-in grammars: they load cleanly, and English parses with its natural reading first.

use std::sync::LazyLock;

use chartwood::builtin::Builtin;
use chartwood::explain::Judged;
use chartwood::parser::ParserOptions;
use chartwood::{Parser, Tree};

static ENGLISH: LazyLock<Parser> = LazyLock::new(|| parser(Builtin::named("english").unwrap()));

fn parser(builtin: &Builtin) -> Parser {
    let loaded = builtin.loader().load().unwrap();
    assert!(loaded.diagnostics.is_empty(), "{}: {:?}", builtin.name(), loaded.diagnostics);
    let mut options = ParserOptions::default();
    options.guess = Some(builtin.guesses());
    Parser::with_options(&loaded.grammar, &options).unwrap()
}

fn parses(parser: &Parser, text: &str) -> bool {
    parser.recognize(&parser.tokenize(text)).unwrap()
}

fn readings(text: &str) -> Vec<Tree> {
    ENGLISH.parse(text).unwrap().trees().take(5).collect()
}

/// Whether the tree has a constituent, written as its label and then its tokens.
fn has(tree: &Tree, constituent: &str) -> bool {
    let (label, text) = constituent.split_once(' ').unwrap();
    let words: Vec<&str> = tree.leaves().map(|leaf| leaf.label()).collect();
    tree.nodes().any(|node| node.label() == label && words[node.span()].join(" ") == text)
}

fn assert_judgements_hold(corpus: &str) {
    let judged: Vec<Judged> = Judged::read("corpus", corpus).map(Result::unwrap).collect();
    assert!(!judged.is_empty());
    let failed: Vec<_> = judged.iter().filter(|j| !j.check(&ENGLISH).unwrap().passed).collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn every_built_in_loads_without_a_warning_and_parses_its_examples() {
    for builtin in Builtin::all() {
        assert_eq!(Builtin::named(builtin.name()), Some(builtin));
        let parser = parser(builtin);
        for example in builtin.examples() {
            assert!(parses(&parser, example), "{}: {example}", builtin.name());
        }
    }
}

#[test]
fn textbook_grammars_count_as_their_comments_say() {
    for (name, text, count) in [
        ("pp-attachment", "I saw the man on the hill in the park with a telescope", 14),
        ("snow", "the snow clouds the sky", 1),
        ("anbn", "", 1),
        ("anbn", "aab", 0),
        ("dyck", "[()]()", 1),
        ("dyck", "([)]", 0),
        ("palindromes", "abab", 0),
        ("arithmetic", "8 - 4 - 2 - 1", 1),
        ("ambiguous-arithmetic", "8 - 4 - 2 - 1", 5),
        ("dangling-else", "if red then if clear then go else stop", 2),
        ("catalan", "aaaaaa", 42),
        ("cyk-exercise", "aabba", 0),
    ] {
        let forest = parser(Builtin::named(name).unwrap()).parse(text).unwrap();
        assert_eq!(forest.count().to_u64(), Some(count), "{name}: {text}");
    }
}

#[test]
fn each_construction_is_judged_as_its_corpus_says() {
    assert_judgements_hold(include_str!("../corpora/english-constructions.txt"));
}

#[test]
fn the_classic_ambiguities_have_their_counts() {
    assert_judgements_hold(include_str!("../corpora/english-ambiguities.txt"));
}

#[test]
fn everyday_sentences_parse() {
    assert_judgements_hold(include_str!("../corpora/english-everyday.txt"));
}

#[test]
fn ordinary_sentences_parse_and_few_of_their_scrambles_do() {
    let share = |corpus: &str| {
        let parsed = corpus.lines().filter(|text| parses(&ENGLISH, text)).count();
        parsed as f64 / corpus.lines().count() as f64
    };
    let ordinary = share(include_str!("../corpora/english-held-out.txt"));
    let scrambled = share(include_str!("../corpora/english-held-out-scrambled.txt"));
    assert!(ordinary > 0.94 && scrambled < 0.06, "{ordinary} and {scrambled}");
}

#[test]
fn the_telescope_has_two_textbook_trees() {
    let trees = readings("I saw the man with the telescope");
    let pp = "(PP (P with) (NP (Det the) (N telescope)))";
    assert_eq!(
        trees.iter().map(Tree::to_string).collect::<Vec<_>>(),
        [
            format!("(S (NP (Pron I)) (VP (Vt saw) (NP (Det the) (N man)) {pp}))"),
            format!("(S (NP (Pron I)) (VP (Vt saw) (NP (Det the) (Nom (N man) {pp}))))"),
        ]
    );
}

#[test]
fn the_classic_readings_come_in_order() {
    let cases: &[(&str, &[&str])] = &[
        ("Old men and women sat outside.", &["Coord-pl men and women", "NP Old men"]),
        (
            "Time flies like an arrow.",
            &["Vi flies", "NP Time flies", "NP flies", "NP flies like an arrow"],
        ),
        ("Visiting relatives can be boring.", &["NP Visiting relatives", "Vt-ing Visiting"]),
        ("I saw her duck.", &["NP her duck", "VP-base duck"]),
        ("The chicken is ready to eat.", &["InfP/NP to eat", "InfP to eat"]),
        ("The snow clouds the sky.", &["VP clouds the sky"]),
        ("The snow clouds disappeared.", &["N-pl snow clouds"]),
        ("The horse raced past the barn fell.", &["VP-pass raced past the barn"]),
        ("The old man the boats.", &["VP man the boats"]),
        ("While Anna dressed the baby slept.", &["S the baby slept"]),
    ];
    for (text, constituents) in cases {
        let trees = readings(text);
        for (rank, constituent) in constituents.iter().enumerate() {
            assert!(has(&trees[rank], constituent), "{constituent} is not in {}", trees[rank]);
        }
    }
}

#[test]
fn the_natural_reading_comes_first() {
    for (text, constituent) in [
        ("The quick brown fox jumps over the lazy dog.", "NP The quick brown fox"),
        ("My sister doesn't like coffee.", "Vt-base like"),
        ("Can you help me with my homework?", "Q Can you help me with my homework"),
        ("The book that I bought yesterday is interesting.", "RelCl that I bought yesterday"),
        ("I think that he is right.", "CP that he is right"),
        ("John's dog chased the neighbor's cat.", "Det the neighbor 's"),
        ("John's sleeping.", "Be 's"),
        ("She's eaten the cake.", "Have 's"),
        ("The window was broken by the children.", "VP-pass broken by the children"),
        ("She gave him a beautiful red rose.", "Vditr gave"),
        ("Prices rose by 5% last year.", "NP-time last year"),
        ("Turn off the lights before you leave.", "Prt off"),
        ("He ran up the hill.", "PP up the hill"),
        ("I'm going to visit my grandmother.", "InfP to visit my grandmother"),
        ("I'm going to school.", "PP to school"),
        ("I bought apples, oranges, and bananas.", "NP apples , oranges , and bananas"),
        ("How many apples did you eat?", "Q/NP did you eat"),
        ("Who are you talking to?", "PP/NP to"),
        ("He told me not to worry.", "Vt_inf told"),
        ("She made me laugh.", "VP-base laugh"),
        ("Someone left the door open.", "AdjP open"),
        ("Light travels faster than sound.", "Vi travels"),
        ("The company plans to hire 500 workers.", "V_inf plans"),
        ("The city council voted to close the library.", "N city council"),
        ("Everest is the highest mountain in the world.", "NP the highest mountain in the world"),
        ("Book that flight.", "Imp Book that flight"),
        ("Will Bill come in May?", "Aux Will"),
        ("Mark the correct answer.", "Vt-base Mark"),
    ] {
        let trees = readings(text);
        let first = trees.first().unwrap_or_else(|| panic!("no parse: {text}"));
        assert!(has(first, constituent), "{constituent} is not in {first}");
    }
}

#[test]
fn unknown_words_are_guessed_from_suffix_and_shape_and_marked() {
    let tree = &readings("Zelda gleeped 617 flumpous zorbs snarfily.")[0];
    for word in
        ["Name Zelda", "Vt gleeped", "Num 617", "Adj flumpous", "N-pl zorbs", "Adv snarfily"]
    {
        assert!(has(tree, word), "{word} is not in {tree}");
    }
    assert_eq!(tree.leaves().filter(|leaf| leaf.is_guessed()).count(), 6);
}

#[test]
fn the_lexicon_spells_its_inflections() {
    let grammar = ENGLISH.grammar();
    assert!(grammar.words().len() > 10_000);
    let right = "stopped visited preferred carries played dying seeing making panicked quitting \
        went written children knives boxes potatoes bigger happiest worse gently happily basically";
    let wrong = "stoped visitted prefered carrys plaied dieing seing makeing paniced quiting \
        goed writed childs knifes boxs potatos biger happyest badder gentlely happyly basicly";
    for (right, wrong) in right.split(' ').zip(wrong.split(' ')) {
        assert!(grammar.word(right).is_some(), "{right}");
        assert!(grammar.word(wrong).is_none(), "{wrong}");
    }
}
