//! Feature grammars, from their notations to every command.

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod english;
mod explanations;
mod meanings;
mod notations;
mod oracle;
mod properties;
mod readings;

use chartwood::read::{Loaded, Loader};
use chartwood::{Parser, Tree};

const AGREEMENT: &str = "\
% start S
S -> NP[CASE=nom, NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
VP[NUM=?n] -> V[NUM=?n, -OBJ] | V[NUM=?n, +OBJ] NP[CASE=acc]
NP[NUM=sg, CASE=nom] -> 'she'
NP[NUM=sg, CASE=acc] -> 'her'
Det -> 'the'
Det[NUM=sg] -> 'this'
N[NUM=sg] -> 'owl'
N[NUM=pl] -> 'owls'
V[NUM=sg, -OBJ] -> 'hoots'
V[NUM=pl, -OBJ] -> 'hoot'
V[+OBJ] -> 'saw'
";

fn load(text: &str) -> Loaded {
    Loader::new().grammar_text("g", text).load().unwrap_or_else(|error| panic!("{error}"))
}

fn parser(text: &str) -> Parser {
    Parser::new(&load(text).grammar).unwrap()
}

/// The number of readings, which recognition and the best tree must agree with.
fn count(grammar: &str, sentence: &str) -> String {
    let parser = parser(grammar);
    let sentence = parser.tokenize(sentence);
    let count = parser.forest(&sentence).unwrap().count();
    assert_eq!(parser.recognize(&sentence).unwrap(), !count.is_zero());
    assert_eq!(parser.best(&sentence, 1).unwrap().is_empty(), count.is_zero());
    count.to_string()
}

fn tree(grammar: &str, sentence: &str) -> Tree {
    parser(grammar).parse(sentence).unwrap().tree(0u32).unwrap()
}

/// The first tree's categories, in preorder.
fn categories(grammar: &str, sentence: &str) -> String {
    let tree = tree(grammar, sentence);
    let all: Vec<String> = tree.nodes().filter_map(|it| Some(it.features()?.to_string())).collect();
    all.join(" ")
}

fn warnings(grammar: &str) -> Vec<String> {
    let line =
        |it: &chartwood::diagnostic::Diagnostic| format!("{}: {}", it.line.unwrap(), it.message);
    load(grammar).diagnostics.iter().map(line).collect()
}

/// The first error, as `line:column: message`.
fn error(grammar: &str) -> String {
    let failure = Loader::new().grammar_text("g", grammar).load().expect_err(grammar);
    let first = &failure.diagnostics[0];
    format!("{}:{}: {}", first.line.unwrap(), first.column.unwrap(), first.message)
}
