//! What the user has said about how to read the files.

use super::dialect::{Dialect, LexiconOrder};
use super::encoding::Encoding;
use super::text::DEFAULT_MAX_FILE_SIZE;

/// How deep brackets may nest in a rule unless the limit is raised.
pub const DEFAULT_MAX_NESTING: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub(super) starts: Vec<String>,
    pub(super) dialect: Option<Dialect>,
    pub(super) lexicon_order: Option<LexiconOrder>,
    pub(super) encoding: Encoding,
    pub(super) max_file_size: u64,
    pub(super) max_nesting: usize,
    pub(super) normalize: bool,
    pub(super) tagged: bool,
    pub(super) guesses: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            starts: Vec::new(),
            dialect: None,
            lexicon_order: None,
            encoding: Encoding::default(),
            max_file_size: DEFAULT_MAX_FILE_SIZE,
            max_nesting: DEFAULT_MAX_NESTING,
            normalize: false,
            tagged: false,
            guesses: false,
        }
    }
}
