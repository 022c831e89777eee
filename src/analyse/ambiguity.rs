//! The search for a shortest sentence with two trees.

use serde::Serialize;

use super::search::{Alphabet, Diagrams, Slices};
use crate::parser::ParserOptions;
use crate::tokenize::Tokenizer;
use crate::transform::without_weights;
use crate::{Count, Grammar, Parser, Tree};

/// How the search for an ambiguous sentence ended.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ambiguity {
    /// A shortest ambiguous sentence, if one was found.
    pub sentence: Option<AmbiguousSentence>,
    /// No sentence of up to this many tokens is ambiguous. None if the empty sentence may be.
    pub searched_length: Option<u64>,
    /// Whether the grammar has no sentence beyond those searched, and so is unambiguous.
    pub is_unambiguous: bool,
    /// Whether the limit on work ended the search before the length asked for.
    pub hit_limit: bool,
}

/// A sentence with more than one tree.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AmbiguousSentence {
    /// Its tokens.
    pub tokens: Vec<String>,
    /// How many trees it has, unless it is past the parser's limits.
    pub count: Option<Count>,
    /// Two of its trees, on the same condition. In JSON they are in brackets.
    #[serde(serialize_with = "as_brackets")]
    pub trees: Vec<Tree>,
}

fn as_brackets<S: serde::Serializer>(trees: &[Tree], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(trees.iter().map(Tree::to_string))
}

/// A parser that takes tokens exactly as the search spells them.
pub(crate) fn literal_parser(grammar: &Grammar) -> Option<Parser> {
    let options = ParserOptions {
        tokenizer: Tokenizer::Whitespace,
        guess: Some(false),
        ..Default::default()
    };
    Parser::with_options(&without_weights(grammar), &options).ok()
}

/// The diagrams must count trees.
pub(super) fn search(
    grammar: &Grammar,
    alphabet: &Alphabet,
    slices: &mut Slices,
    diagrams: &mut Diagrams,
    max_length: u64,
) -> Ambiguity {
    let searched_length = Some(max_length);
    let open =
        Ambiguity { sentence: None, searched_length, is_unambiguous: false, hit_limit: false };
    let mut from = 0;
    while let Some(length) = slices.next_length(from) {
        if length > max_length {
            return open;
        }
        let searched_length = length.checked_sub(1);
        let Ok(set) = slices.sentences(length, diagrams) else {
            return Ambiguity { searched_length, hit_limit: true, ..open };
        };
        if let Some(letters) = set.and_then(|set| diagrams.first_ambiguous(set)) {
            let tokens = alphabet.spell(&letters);
            let forest =
                literal_parser(grammar).and_then(|parser| parser.parse(&tokens.join(" ")).ok());
            let count = forest.as_ref().map(|forest| forest.count());
            let trees = forest.iter().flat_map(|forest| forest.trees().take(2)).collect();
            let sentence = Some(AmbiguousSentence { tokens, count, trees });
            return Ambiguity { sentence, searched_length, ..open };
        }
        from = length + 1;
    }
    Ambiguity { is_unambiguous: true, ..open }
}
