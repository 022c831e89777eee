//! Interned strings.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Distinct strings, numbered in order of arrival. One buffer holds them all, so a lexicon of a
/// million words costs no allocation per word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    ids: HashTable<u32>,
    hasher: RandomState,
}

fn slice<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let id = id as usize;
    &text[id.checked_sub(1).map_or(0, |before| ends[before])..ends[id]]
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, id: u32) -> &str {
        slice(&self.text, &self.ends, id)
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.ids.find(self.hasher.hash_one(name), |&id| self.get(id) == name).copied()
    }

    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        let Self { text, ends, ids, hasher } = self;
        let hash = hasher.hash_one(name);
        if let Some(&id) = ids.find(hash, |&id| slice(text, ends, id) == name) {
            return id;
        }
        let id = ends.len() as u32;
        text.push_str(name);
        ends.push(text.len());
        ids.insert_unique(hash, id, |&id| hasher.hash_one(slice(text, ends, id)));
        id
    }
}

/// The text in Unicode normal form C.
pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

/// A terminal as it is stored: in NFC, with single spaces between its parts.
pub(crate) fn canonical_word(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_whitespace) {
        Cow::Owned(nfc(text).split_whitespace().collect::<Vec<_>>().join(" "))
    } else {
        nfc(text)
    }
}
