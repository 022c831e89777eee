//! Interned strings.

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::ids::IdTable;

/// Distinct strings, numbered in order of arrival. One buffer holds them all, so a lexicon of a
/// million words costs no allocation per word.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    ids: IdTable,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    fn range(&self, id: u32) -> std::ops::Range<usize> {
        let id = id as usize;
        id.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[id]
    }

    pub(crate) fn get(&self, id: u32) -> &str {
        &self.text[self.range(id)]
    }

    fn find_hashed(&self, hash: u32, name: &str) -> Option<u32> {
        self.ids.find(hash, |id| &self.text.as_bytes()[self.range(id)] == name.as_bytes())
    }

    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        self.find_hashed(self.ids.hash(name), name)
    }

    pub(crate) fn intern(&mut self, name: &str) -> u32 {
        let hash = self.ids.hash(name);
        self.find_hashed(hash, name).unwrap_or_else(|| {
            let id = self.ends.len() as u32;
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.ids.insert(hash, id);
            id
        })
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
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        Cow::Borrowed(text)
    } else if text.contains(char::is_whitespace) {
        Cow::Owned(nfc(text).split_whitespace().collect::<Vec<_>>().join(" "))
    } else {
        nfc(text)
    }
}
