//! Guessing from a grammar's own lexicon.

use chartwood::parser::ParserOptions;
use chartwood::{Grammar, Parser};

/// The categories guessed for a word, the likeliest first, given each category's words.
fn guesses(lexicon: &[(&str, &str)], word: &str) -> Vec<String> {
    let mut text = String::new();
    for (category, words) in lexicon {
        text += &format!("S -> 'the' {category} '!' [1]\n");
        let weight = 1.0 / words.split(' ').count() as f64;
        words.split(' ').for_each(|word| text += &format!("{category} -> '{word}' [{weight}]\n"));
    }
    let grammar: Grammar = text.parse().unwrap();
    let mut options = ParserOptions::default();
    options.guess = Some(true);
    let parser = Parser::with_options(&grammar, &options).unwrap();
    let trees = parser.best(&parser.tokenize(&format!("the {word} !")), 100).unwrap();
    assert!(trees.iter().all(|tree| tree.leaves().nth(1).unwrap().is_guessed()));
    trees.iter().map(|tree| tree.root().children().nth(1).unwrap().label().to_owned()).collect()
}

const ENGLISH: [(&str, &str); 8] = [
    ("Det", "a every this"),
    ("Prep", "in with during"),
    ("Stop", ". ?"),
    ("N", "owls voles feathers meadows herons chicks"),
    ("Ving", "hunting flying hiding waiting landing calling"),
    ("Adv", "softly slowly rarely nightly warily boldly"),
    ("Name", "Tawny Ada Linus Hedwig"),
    ("Num", "1 12 300 4.5"),
];

#[test]
fn ending_and_shape_pick_the_class() {
    for (word, expected) in
        [("wugs", "N"), ("glorping", "Ving"), ("frumly", "Adv"), ("Zoë", "Name"), ("1984", "Num")]
    {
        assert_eq!(guesses(&ENGLISH, word)[0], expected, "{word}");
    }
    assert!(!guesses(&ENGLISH, "glorping").contains(&"Num".to_owned()));
}

#[test]
fn closed_classes_take_no_new_words() {
    for word in ["thus", "enduring", "§", "Within"] {
        let guessed = guesses(&ENGLISH, word);
        assert!(!guessed.is_empty());
        assert!(
            guessed.iter().all(|name| !["Det", "Prep", "Stop"].contains(&&**name)),
            "{guessed:?}"
        );
    }
}

#[test]
fn a_toy_lexicon_keeps_its_open_classes_open() {
    let toy = [("D", "a"), ("N", "elephant telescope pajamas"), ("V", "saw ate"), ("P", "in")];
    assert_eq!(guesses(&toy, "wug").len(), 2);
    assert_eq!(guesses(&[("Det", "a an")], "wug"), ["Det"]);
}

#[test]
fn neither_names_nor_endings_need_be_english() {
    let russian = [
        ("Predlog", "в на с по"),
        ("Glagol", "читает думает играет летает"),
        ("Imya", "сова книга трава река"),
    ];
    assert_eq!(guesses(&russian, "работает")[0], "Glagol");
    assert_eq!(guesses(&russian, "голова")[0], "Imya");
    assert!(!guesses(&russian, "до").contains(&"Predlog".to_owned()));
}
