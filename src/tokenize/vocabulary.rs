//! Finding a grammar's word by its spelling: exactly first, and with case folded second.

use std::borrow::Cow;

use super::treebank::{stand_ins, usual_spellings};
use crate::grammar::{Grammar, Names, Word, nfc};

/// No token or entry is matched across more bytes without a space than this.
const MAX_JOINED_BYTES: usize = 256;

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
    /// Whether the words are the symbols of a formal language, where `A` is not `a`, and a stop is
    /// no more to be left out than any other symbol.
    pub(super) is_formal: bool,
    /// Whether the grammar was learnt from a treebank, and so has its tokens.
    pub(super) is_treebank: bool,
    /// Whether that treebank takes `well-known` as three tokens.
    pub(super) splits_hyphens: bool,
}

/// Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han.
pub(super) fn is_unspaced(character: char) -> bool {
    let is_in_block = matches!(u32::from(character),
        0xe00..=0x109f | 0x1780..=0x17ff | 0x3005..=0x30ff | 0x3400..=0x9fff | 0xf900..=0xfaff
        | 0xff66..=0xff9f | 0x20000..=0x3ffff);
    is_in_block && character.is_alphanumeric()
}

/// Short words make a formal language, except in scripts where real words are short. So do a few
/// keywords with an operator or a variable among them, as in `if b then x`.
fn is_formal(grammar: &Grammar, alphabet: Alphabet) -> bool {
    const MOST_KEYWORDS: usize = 40;
    let words = || grammar.words().map(|word| grammar.name(word));
    let is_syllabic = |c: char| is_unspaced(c) || ('가'..='힣').contains(&c);
    let is_symbol = |word: &str| word == ":=" || (word.len() == 1 && "+*=<>{}bcpqx".contains(word));
    match alphabet {
        Alphabet::Words => words().len() <= MOST_KEYWORDS && words().any(is_symbol),
        _ => !words().any(|word| word.contains(is_syllabic)),
    }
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
        let is_formal = is_formal(grammar, alphabet);
        let is_treebank = grammar.guesser().is_some() && !is_formal;
        let splits_hyphens =
            is_treebank && grammar.categories().any(|tag| grammar.label(tag) == Some("HYPH"));
        let grammar = grammar.clone();
        Self {
            grammar,
            folded,
            folded_words,
            phrase_beginnings,
            reach,
            alphabet,
            is_formal,
            is_treebank,
            splits_hyphens,
        }
    }

    pub(super) fn find_exactly(&self, text: &str) -> Option<Word> {
        self.grammar.word(text)
    }

    /// The word with this spelling, whichever apostrophe it has. A curly one is no reason to prefer
    /// "we'll" to "We'll".
    pub(super) fn find_in_case(&self, text: &str) -> Option<Word> {
        let replaced = |marks: &[char], spell: fn(&str) -> String| {
            text.contains(marks).then(|| self.find_exactly(&spell(text))).flatten()
        };
        (self.find_exactly(text))
            .or_else(|| replaced(&['’'], |text| text.replace('’', "'")))
            .or_else(|| {
                replaced(&['(', ')'], |text| text.replace('(', "-LRB-").replace(')', "-RRB-"))
            })
    }

    /// The same or, failing that, the word with these letters in another case, or as a treebank
    /// spells it.
    pub(super) fn find(&self, text: &str) -> Option<Word> {
        let first_known =
            |spellings: &[&str]| spellings.iter().find_map(|other| self.find_exactly(other));
        self.find_in_case(text).or_else(|| first_known(usual_spellings(text))).or_else(|| {
            let key = Some(text).filter(|_| !self.is_formal).map(fold)?;
            (key != text)
                .then(|| self.find_exactly(&key))
                .flatten()
                .or_else(|| Some(self.folded_words[self.folded.find(&key)? as usize]))
                .or_else(|| first_known(if self.is_treebank { stand_ins(text) } else { &[] }))
        })
    }

    /// Whether some entry is this text, a space, and more.
    pub(super) fn begins_phrase(&self, text: &str) -> bool {
        self.phrase_beginnings.len() > 0 && self.phrase_beginnings.find(&fold(text)).is_some()
    }
}
