//! Finding a grammar's word by its spelling: exactly first, and with case folded second.

use std::borrow::Cow;

use crate::grammar::{Grammar, Names, Word, nfc};

/// No token or entry is matched across more bytes without a space than this.
const MAX_JOINED_BYTES: usize = 256;

/// What treebanks write for brackets and curly quotes.
const TREEBANK_SPELLINGS: [(&str, &str); 10] = [
    ("(", "-LRB-"),
    (")", "-RRB-"),
    ("{", "-LCB-"),
    ("}", "-RCB-"),
    ("[", "-LSB-"),
    ("]", "-RSB-"),
    ("“", "``"),
    ("”", "''"),
    ("“", "\""),
    ("”", "\""),
];

/// How a grammar's words may follow each other without spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    /// They are words of a language: "carpet" is not "car" and "pet".
    Words,
    /// They are mostly symbols, so a run of letters that is all known words may be cut.
    Symbols,
    /// They are single characters.
    Characters,
}

#[derive(Debug)]
pub(super) struct Vocabulary {
    pub(super) grammar: Grammar,
    /// The folded forms of the words that folding changes, and the first word with each.
    folded: Names,
    folded_words: Vec<Word>,
    /// For entries of several words, the folded text before each space.
    phrase_beginnings: Names,
    /// How many bytes of typed text one word can cover between spaces.
    pub(super) reach: usize,
    pub(super) alphabet: Alphabet,
}

/// Lower case in NFC, with straight apostrophes and one form of each letter.
pub(super) fn fold(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return Cow::Borrowed(text);
    }
    let mut folded = String::with_capacity(text.len());
    for character in text.chars().flat_map(char::to_lowercase) {
        match character {
            '’' | '‘' | 'ʼ' => folded.push('\''),
            '‐' | '‑' => folded.push('-'),
            'ς' => folded.push('σ'),
            'ß' => folded.push_str("ss"),
            '\u{ad}' => {}
            // The dot that is left of a Turkish capital İ.
            '\u{307}' if folded.ends_with('i') => {}
            _ => folded.push(character),
        }
    }
    match nfc(&folded) {
        Cow::Owned(composed) => Cow::Owned(composed),
        Cow::Borrowed(_) => Cow::Owned(folded),
    }
}

impl Vocabulary {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let (mut folded, mut folded_words) = (Names::default(), Vec::new());
        let mut phrase_beginnings = Names::default();
        let (mut reach, mut singles, mut longest_alphanumeric) = (0, 0, 0);
        for word in grammar.words() {
            let text = grammar.name(word);
            let key = fold(text);
            if key != text && folded.intern(&key) as usize == folded_words.len() {
                folded_words.push(word);
            }
            for (space, _) in key.match_indices(' ').take(MAX_JOINED_BYTES) {
                phrase_beginnings.intern(&key[..space]);
            }
            // Decomposed accents and curly apostrophes take up to three times the bytes.
            reach = reach.max(3 * text.len());
            let characters = text.chars().take(3).count();
            singles += usize::from(characters == 1);
            if text.contains(char::is_alphanumeric) {
                longest_alphanumeric = characters.max(longest_alphanumeric);
            }
        }
        let alphabet = match longest_alphanumeric {
            0 | 1 => Alphabet::Characters,
            2 => Alphabet::Symbols,
            _ if 2 * singles > grammar.words().len() => Alphabet::Symbols,
            _ => Alphabet::Words,
        };
        let reach = reach.min(MAX_JOINED_BYTES);
        Self { grammar: grammar.clone(), folded, folded_words, phrase_beginnings, reach, alphabet }
    }

    pub(super) fn find_exactly(&self, text: &str) -> Option<Word> {
        self.grammar.word(text)
    }

    /// The word with this spelling or, failing that, with these letters in another case.
    pub(super) fn find(&self, text: &str) -> Option<Word> {
        self.find_exactly(text).or_else(|| {
            // A curly apostrophe is no reason to prefer "we'll" to "We'll".
            let straight = text.contains('’').then(|| text.replace('’', "'"));
            let key = fold(text);
            let spellings = TREEBANK_SPELLINGS.iter().filter(|(typed, _)| *typed == text);
            let others =
                straight.as_deref().into_iter().chain([&*key]).chain(spellings.map(|pair| pair.1));
            let found =
                others.filter(|&other| other != text).find_map(|other| self.find_exactly(other));
            found.or_else(|| Some(self.folded_words[self.folded.find(&key)? as usize]))
        })
    }

    /// Whether some entry is this text, a space, and more.
    pub(super) fn begins_phrase(&self, text: &str) -> bool {
        self.phrase_beginnings.len() > 0 && self.phrase_beginnings.find(&fold(text)).is_some()
    }
}
