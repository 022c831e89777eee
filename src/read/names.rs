//! The bare tokens of all files, and which of them have rules.

use crate::grammar::{Names, nfc};

pub(super) type NameId = u32;

#[derive(Clone, Copy, Default)]
struct Facts {
    /// How many lines have it as their left side.
    left_sides: u32,
    /// Whether it is a category for another reason, such as its words in a lexicon.
    is_category: bool,
}

/// Left sides are entered first, so their ids follow the order of their first rules.
#[derive(Default)]
pub(super) struct NameTable {
    names: Names,
    facts: Vec<Facts>,
}

impl NameTable {
    pub(super) fn intern(&mut self, token: &str) -> NameId {
        let id = self.names.intern(&nfc(token));
        self.facts.resize(self.names.len(), Facts::default());
        id
    }

    pub(super) fn find(&self, token: &str) -> Option<NameId> {
        self.names.find(&nfc(token))
    }

    pub(super) fn get(&self, id: NameId) -> &str {
        self.names.get(id)
    }

    pub(super) fn ids(&self) -> std::ops::Range<NameId> {
        0..self.facts.len() as NameId
    }

    pub(super) fn add_left_side(&mut self, id: NameId) {
        self.facts[id as usize].left_sides += 1;
    }

    pub(super) fn left_sides(&self, id: NameId) -> u32 {
        self.facts[id as usize].left_sides
    }

    pub(super) fn add_category(&mut self, token: &str) -> NameId {
        let id = self.intern(token);
        self.facts[id as usize].is_category = true;
        id
    }

    /// Whether it has rules or lexicon entries.
    pub(super) fn is_defined(&self, id: NameId) -> bool {
        let facts = self.facts[id as usize];
        facts.left_sides > 0 || facts.is_category
    }

    pub(super) fn find_defined(&self, token: &str) -> Option<NameId> {
        self.find(token).filter(|&id| self.is_defined(id))
    }

    pub(super) fn defines(&self, token: &str) -> bool {
        self.find_defined(token).is_some()
    }
}
