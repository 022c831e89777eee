//! A hash table of ids, whose values are stored elsewhere.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Each id keeps part of its hash, so that the table grows without a look at the values.
#[derive(Clone, Debug, Default)]
pub(super) struct IdTable {
    entries: HashTable<(u32, u32)>,
    hasher: RandomState,
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl IdTable {
    #[inline]
    pub(super) fn hash(&self, value: impl Hash) -> u32 {
        self.hasher.hash_one(value) as u32
    }

    #[inline]
    pub(super) fn find(&self, hash: u32, is_it: impl Fn(u32) -> bool) -> Option<u32> {
        let found = self.entries.find(spread(hash), |&(kept, id)| kept == hash && is_it(id));
        found.map(|&(_, id)| id)
    }

    /// Adds the id of a value that [`Self::find`] did not find.
    pub(super) fn insert(&mut self, hash: u32, id: u32) {
        self.entries.insert_unique(spread(hash), (hash, id), |&(kept, _)| spread(kept));
    }
}
