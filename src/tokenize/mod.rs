//! From text to tokens, and from tokens to the words and categories that they may be.

mod chunk;
mod lexicon;
mod lookup;
mod nearest;
mod sentence;
mod treebank;
mod units;
mod vocabulary;

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

pub(crate) use lookup::Lookup;
pub(crate) use sentence::{Entry, ExtraRule, Match, joined};
pub use sentence::{Sentence, Token};
use units::{Chunk, indivisible_part};
use vocabulary::{Alphabet, Vocabulary};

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
            let is_tokenized = is_tokenized(text);
            let chunk = |range: &Range<usize>| Chunk {
                text: &text[range.clone()],
                before: &text[..range.start],
                after: &text[range.end..],
                vocabulary,
                guesses,
                is_tokenized,
            };
            let cut = |range: Range<usize>, tokens: &mut Vec<Range<usize>>| {
                let cuts = if range.is_empty() { Vec::new() } else { chunk(&range).cuts() };
                tokens.extend(
                    cuts.windows(2).map(|pair| range.start + pair[0]..range.start + pair[1]),
                );
            };
            let keeps_addresses = guesses && vocabulary.alphabet == Alphabet::Words;
            for range in chunks(text) {
                if chunk(&range).is_known(0, range.len()) {
                    tokens.push(range);
                } else if keeps_addresses && let Some(part) = indivisible_part(&text[range.clone()])
                {
                    let (start, end) = (range.start + part.start, range.start + part.end);
                    cut(range.start..start, &mut tokens);
                    tokens.push(start..end);
                    cut(end..range.end, &mut tokens);
                } else {
                    cut(range, &mut tokens);
                }
            }
            if vocabulary.is_treebank {
                join_spaced_dots(text, &mut tokens);
            }
        }
    }
    tokens
}

/// Whether the last punctuation stands apart, as in a treebank.
fn is_tokenized(text: &str) -> bool {
    let is_closer = |chunk: &&str| matches!(*chunk, "''" | "'" | "\"" | ")" | "-RRB-" | "-RCB-");
    let mut chunks = text.split_whitespace().rev().skip_while(is_closer);
    matches!(chunks.next(), Some("." | "?" | "!" | ":" | ";")) && chunks.next() != Some(".")
}

/// Makes one token of each `. . .`, which is a typesetter's ellipsis.
fn join_spaced_dots(text: &str, tokens: &mut Vec<Range<usize>>) {
    if text.contains(". . .") {
        let mut joined: Vec<Range<usize>> = Vec::with_capacity(tokens.len());
        for token in tokens.drain(..) {
            match joined.last_chunk() {
                Some([first, _]) if &text[first.start..token.end] == ". . ." => {
                    let start = first.start;
                    joined.truncate(joined.len() - 2);
                    joined.push(start..token.end);
                }
                _ => joined.push(token),
            }
        }
        *tokens = joined;
    }
}
