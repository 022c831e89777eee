//! From text to tokens, and from tokens to the words and categories that they may be.

mod chunk;
mod lexicon;
mod lookup;
mod nearest;
mod sentence;
mod vocabulary;

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

pub(crate) use lookup::Lookup;
pub(crate) use sentence::{Entry, ExtraRule, Match, joined};
pub use sentence::{Sentence, Token};
use vocabulary::Vocabulary;

/// How text is cut into tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokenizer {
    /// Guided by the vocabulary. A known chunk stays whole; otherwise punctuation and clitics split
    /// off, and text without spaces is cut into known words.
    #[default]
    Auto,
    /// At white space alone, with no case folding and nothing left out.
    Whitespace,
    /// Each character is a token.
    Chars,
}

/// The stretches of text between white space.
fn chunks(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_space =
        |character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}');
    text.split(is_space).filter(|chunk| !chunk.is_empty()).map(move |chunk| {
        let start = chunk.as_ptr().addr() - text.as_ptr().addr();
        start..start + chunk.len()
    })
}

fn is_final_punctuation(text: &str) -> bool {
    text.chars().all(|character| ".!?…‼⁇⁈⁉。．！？｡؟۔।॥։።".contains(character))
}

/// Where the tokens of `text` lie.
fn split(
    text: &str,
    tokenizer: Tokenizer,
    vocabulary: &Vocabulary,
    guesses: bool,
) -> Vec<Range<usize>> {
    let mut tokens = Vec::new();
    match tokenizer {
        Tokenizer::Whitespace => tokens.extend(chunks(text)),
        Tokenizer::Chars => {
            for chunk in chunks(text) {
                let graphemes = text[chunk.clone()].grapheme_indices(true);
                tokens.extend(
                    graphemes
                        .map(|(at, grapheme)| chunk.start + at..chunk.start + at + grapheme.len()),
                );
            }
        }
        Tokenizer::Auto => {
            let last = text.split_whitespace().next_back();
            let is_tokenized = last.is_some_and(|last| !last.contains(char::is_alphanumeric));
            let mut chunks = chunks(text).peekable();
            while let Some(range) = chunks.next() {
                let chunk = &text[range.clone()];
                if vocabulary.find(chunk).is_some() {
                    tokens.push(range);
                    continue;
                }
                let setting = chunk::Setting {
                    vocabulary,
                    guesses,
                    is_tokenized,
                    is_last: chunks.peek().is_none(),
                };
                let cuts = setting.cuts(chunk);
                tokens.extend(
                    cuts.windows(2).map(|pair| range.start + pair[0]..range.start + pair[1]),
                );
            }
        }
    }
    tokens
}
