//! A tokenized sentence.

use std::ops::Range;

use crate::grammar::{Category, Word};

/// A piece of a sentence, as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The text, without its tag.
    pub text: String,
    /// Where the text lies in the sentence, in bytes.
    pub offsets: Range<usize>,
    /// The `TAG` of `word/TAG`.
    pub tag: Option<String>,
}

/// The tokens' text, with a space wherever the sentence had any.
pub(crate) fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && tokens[index - 1].offsets.end != token.offsets.start {
            text.push(' ');
        }
        text.push_str(&token.text);
    }
    text
}

/// A run of tokens that is one terminal.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// Absent for a word that has only a guessed or tagged category.
    pub(crate) word: Option<Word>,
    pub(crate) is_guessed: bool,
    pub(super) entries: Range<usize>,
}

/// A category of a [`Match`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) category: Category,
    /// The index of the grammar's rule or, counting on from those, of an [`ExtraRule`].
    pub(crate) rule: u32,
}

/// A rule that the grammar lacks: a guess or a tag.
#[derive(Clone, Debug)]
pub(crate) struct ExtraRule {
    pub(crate) text: String,
    pub(crate) log_weight: f64,
}

/// A sentence cut into tokens and looked up in a grammar, by
/// [`Parser::tokenize`](crate::Parser::tokenize).
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    pub(super) tokens: Vec<Token>,
    pub(super) dropped: Vec<Token>,
    /// In order of their starts.
    pub(crate) matches: Vec<Match>,
    pub(super) entries: Vec<Entry>,
    pub(crate) extra_rules: Vec<ExtraRule>,
    pub(super) unknown: Vec<usize>,
    /// Set where the sentence is past the limit on tokens, and so was not looked up.
    pub(crate) is_too_long: bool,
    /// Whether the tokens count as given, with nothing folded or left out.
    pub(super) is_exact: bool,
    /// Names the [`Lookup`](super::Lookup) whose ids the matches hold.
    pub(super) maker: u64,
}

impl Sentence {
    /// The tokens to be parsed.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Final punctuation that was left out because the grammar does not know it.
    pub fn dropped(&self) -> &[Token] {
        &self.dropped
    }

    /// The tokens that are no word of the grammar, nor part of one, and have no guessed category.
    pub fn unknown(&self) -> impl Iterator<Item = &Token> {
        self.unknown.iter().map(|&index| &self.tokens[index])
    }

    /// The tokens whose categories are guessed.
    pub fn guessed(&self) -> impl Iterator<Item = &Token> {
        self.matches
            .iter()
            .filter(|found| found.is_guessed)
            .map(|found| &self.tokens[found.start as usize])
    }

    pub(crate) fn entries(&self, found: &Match) -> &[Entry] {
        &self.entries[found.entries.clone()]
    }

    /// The indices of the matches that begin at a token.
    pub(crate) fn matches_from(&self, start: u32) -> Range<usize> {
        let first = self.matches.partition_point(|found| found.start < start);
        first..first + self.matches[first..].iter().take_while(|found| found.start == start).count()
    }
}
