//! What must hold on any input of the readers of sentences, trees and patterns. The property test
//! and the fuzz target share it.

use std::io::Cursor;
use std::sync::LazyLock;

use chartwood::explain::Judged;
use chartwood::read::{Corpus, CorpusFormat};
use chartwood::search::Pattern;
use chartwood::treebank::{InduceOptions, InducedGrammar, ReadOptions, TreeReader};
use chartwood::{Parser, Tree};

const TREE: &str =
    "(S (`` ``) (NP (DT no) (NN No.)) (VP (VB can) (RB not) (: ...) (HYPH -)) (. .))";

pub fn all(bytes: &[u8]) {
    tree_file(bytes);
    for &format in CorpusFormat::ALL {
        if let Ok(corpus) = Corpus::options().format(format).read("a", Cursor::new(bytes.to_vec()))
        {
            assert!(corpus.count() <= bytes.len());
        }
    }
    let text = String::from_utf8_lossy(bytes);
    prose(&text);
    tokens(&text);
    Judged::read("suite.csv", &text).for_each(drop);
    match text.parse::<Tree>() {
        Ok(tree) => reads_back(&tree),
        Err(error) => assert!(text.get(error.offsets).is_some()),
    }
    match text.parse::<Pattern>() {
        Ok(pattern) if pattern.caution().is_none() => drop(pattern.find(&TREE.parse().unwrap())),
        Ok(_) => {}
        Err(error) => assert!(text.get(error.offsets).is_some()),
    }
}

fn reads_back(tree: &Tree) {
    let printed = tree.to_string();
    assert_eq!(printed.parse::<Tree>().unwrap().to_string(), printed);
}

fn tree_file(bytes: &[u8]) {
    let reader = TreeReader::new(&ReadOptions::default()).stream("t", Cursor::new(bytes.to_vec()));
    let mut last_line = 0;
    for text in reader.into_iter().flatten().flatten() {
        assert!(text.line() >= std::mem::replace(&mut last_line, text.line()));
        match text.readings() {
            Ok(readings) => readings.trees.iter().for_each(reads_back),
            Err(error) => assert!(!error.render(false).is_empty()),
        }
    }
}

fn letters(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).collect()
}

/// No letter is lost, and each sentence is where it says it is.
fn prose(text: &str) {
    if text.contains('\0') {
        return;
    }
    let options = Corpus::options().format(CorpusFormat::Text);
    let Ok(corpus) = options.read("a", Cursor::new(text.to_owned())) else { return };
    let mut all = String::new();
    for entry in corpus.flatten() {
        let (own, source) = (letters(&entry.text.unwrap()), entry.source.unwrap());
        assert_eq!(own, letters(&text[source.start as usize..source.end as usize]));
        all += &own;
    }
    assert_eq!(all, letters(text));
}

/// The tokens are the text, in order.
fn tokens(text: &str) {
    static PARSER: LazyLock<Parser> = LazyLock::new(|| {
        let induced = InducedGrammar::new(&TREE.parse().unwrap(), &InduceOptions::default());
        Parser::new(&induced.unwrap().to_string().parse().unwrap()).unwrap()
    });
    let sentence = PARSER.tokenize(text);
    let tokens = sentence.tokens().iter().chain(sentence.dropped());
    assert!(
        tokens
            .clone()
            .all(|token| !token.text.is_empty() && text[token.offsets.clone()] == token.text)
    );
    let joined: String = tokens.map(|token| token.text.as_str()).collect();
    assert!(joined.is_empty() || letters(&joined) == letters(text));
}
