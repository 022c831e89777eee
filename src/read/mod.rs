//! Reading grammars, lexicons and corpora as people write them.
//!
//! A [`Loader`] makes one grammar of any number of files. Each file's encoding and notation are
//! told from its content.

mod arrow;
mod assemble;
pub(crate) mod cells;
pub(crate) mod corpus;
mod dialect;
mod encoding;
pub(crate) mod features;
mod format;
mod induced;
mod jflap;
mod lexicon;
mod loader;
mod names;
mod nearest;
mod number;
mod options;
mod rules;
mod slips;
mod source;
mod start;
mod text;
mod weights;

pub use corpus::{Corpus, CorpusFormat, CorpusOptions, Entry, SourceSpan};
pub use dialect::{Dialect, LexiconOrder, UnknownName};
pub use encoding::Encoding;
pub use loader::{LoadError, Loaded, LoadedFile, Loader};
pub use options::DEFAULT_MAX_NESTING;
pub use text::{DEFAULT_MAX_FILE_SIZE, Text, decode, read_text};
