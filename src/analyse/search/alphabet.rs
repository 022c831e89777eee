//! Tokens that stand in just the same places are one letter: a lexicon of a million nouns costs a
//! search no more than one noun does.

use super::skeleton::{Item, Skeleton};
use crate::grammar::Grammar;
use crate::lists::Lists;
use crate::transform::OrderedSet;

/// Tokens are numbered in alphabetical order, and letters in the order of their first tokens.
#[derive(Debug)]
pub(in crate::analyse) struct Alphabet {
    tokens: Vec<String>,
    members: Lists<u32>,
}

pub(super) fn sorted_tokens(grammars: &[Grammar]) -> OrderedSet<&str> {
    let words = grammars.iter().flat_map(|grammar| grammar.words().map(|word| grammar.name(word)));
    let mut tokens: OrderedSet<&str> = words.flat_map(str::split_whitespace).collect();
    tokens.sort_unstable();
    tokens
}

impl Alphabet {
    /// Groups the tokens, and rewrites the skeletons from tokens to letters.
    pub(super) fn new(tokens: &OrderedSet<&str>, skeletons: &mut [Skeleton]) -> Self {
        let places = skeletons.iter().zip(0u32..).flat_map(|(skeleton, grammar)| {
            skeleton.branches().filter_map(move |(node, first, rest)| match first {
                Item::Letter(token) => Some((token, (grammar, node, rest))),
                Item::Node(_) => None,
            })
        });
        let places = Lists::new(tokens.len(), places);
        let mut letters = OrderedSet::default();
        let letter_of: Vec<u32> = (0..tokens.len() as u32)
            .map(|token| letters.insert_full(places.get(token)).0 as u32)
            .collect();
        let members = Lists::new(letters.len(), letter_of.iter().copied().zip(0..));
        for node in skeletons.iter_mut().flat_map(|skeleton| &mut skeleton.nodes) {
            node.branches.retain_mut(|(first, _)| match *first {
                Item::Letter(token) => {
                    let letter = letter_of[token as usize];
                    *first = Item::Letter(letter);
                    members.get(letter)[0] == token
                }
                Item::Node(_) => true,
            });
        }
        Self { tokens: tokens.iter().map(|&token| token.to_owned()).collect(), members }
    }

    pub(in crate::analyse) fn members(&self, letter: u32) -> &[u32] {
        self.members.get(letter)
    }

    pub(in crate::analyse) fn token(&self, token: u32) -> String {
        self.tokens[token as usize].clone()
    }

    /// The first sentence, in alphabetical order, of those that a string of letters stands for.
    pub(in crate::analyse) fn spell(&self, letters: &[u32]) -> Vec<String> {
        letters.iter().map(|&letter| self.token(self.members(letter)[0])).collect()
    }
}
