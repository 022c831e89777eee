//! Gathering files and options, and what comes of them.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::Serialize;

use super::assemble::assemble;
use super::options::Options;
use super::source::{Report, Source};
use super::text::{self, Text};
use super::{Dialect, Encoding, LexiconOrder};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;

/// Makes one grammar of grammar files and lexicons.
///
/// ```
/// use chartwood::read::Loader;
///
/// let loaded = Loader::new()
///     .grammar_text("rules", "S -> N V")
///     .lexicon_text("words.csv", "word,category\nsnow,N\nsnow,V\nfalls,V")
///     .load()?;
/// assert_eq!(loaded.grammar.rules().len(), 4);
/// assert!(loaded.diagnostics.is_empty());
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    grammars: Vec<Input>,
    lexicons: Vec<Input>,
    options: Options,
}

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Text { name: String, text: String },
}

impl Input {
    fn read(self, options: &Options) -> Result<(String, Text), Diagnostic> {
        match self {
            Self::File(path) => {
                let text = text::read_text(&path, options.encoding, options.max_file_size)?;
                Ok((path.display().to_string(), text))
            }
            Self::Text { name, text } => {
                text::check_size(&name, text.len() as u64, options.max_file_size)?;
                let text = text::decode(&name, text.into(), Encoding(Some(encoding_rs::UTF_8)))?;
                Ok((name, text))
            }
        }
    }
}

impl Loader {
    /// A loader without files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a grammar file.
    pub fn grammar_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.grammars.push(Input::File(path.into()));
        self
    }

    /// Adds a grammar's text, under the name that messages give it.
    pub fn grammar_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.grammars.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Adds a lexicon file.
    pub fn lexicon_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.lexicons.push(Input::File(path.into()));
        self
    }

    /// Adds a lexicon's text, under the name that messages give it.
    pub fn lexicon_text(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.lexicons.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Adds a start symbol. Those given here replace the ones that the files declare.
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.options.starts.push(name.into());
        self
    }

    /// Reads the grammars in this notation instead of guessing.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = Some(dialect);
        self
    }

    /// Reads lexicons that have no header in this order instead of guessing.
    pub fn lexicon_order(mut self, order: LexiconOrder) -> Self {
        self.options.lexicon_order = Some(order);
        self
    }

    /// Reads files that have no byte-order mark in this encoding instead of guessing.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.options.encoding = encoding;
        self
    }

    /// Refuses a file of more bytes than this. The default is
    /// [`DEFAULT_MAX_FILE_SIZE`](super::DEFAULT_MAX_FILE_SIZE), and the most is 1 GiB.
    pub fn max_file_size(mut self, bytes: u64) -> Self {
        // Offsets are 32 bits wide, and decoding can triple a file's size.
        self.options.max_file_size = bytes.min(1 << 30);
        self
    }

    /// Refuses a rule whose brackets nest deeper than this. The default is
    /// [`DEFAULT_MAX_NESTING`](super::DEFAULT_MAX_NESTING).
    pub fn max_nesting(mut self, depth: usize) -> Self {
        self.options.max_nesting = depth;
        self
    }

    /// Scales the weights of each left side to sum to 1.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.options.normalize = normalize;
        self
    }

    /// Says that sentences will come as `word/TAG`, so that a category needs no rules.
    pub fn tagged(mut self, tagged: bool) -> Self {
        self.options.tagged = tagged;
        self
    }

    /// Makes a grammar under which parsers guess unknown words unless they are told not to.
    pub(crate) fn guessing(mut self) -> Self {
        self.options.guesses = true;
        self
    }

    /// Reads everything.
    pub fn load(self) -> Result<Loaded, LoadError> {
        let Self { grammars, lexicons, options } = self;
        let (mut report, mut encodings) = (Report::default(), Vec::new());
        let mut read = |input: Input| {
            let (name, Text { text, encoding, note }) =
                input.read(&options).map_err(|error| report.push(error)).ok()?;
            note.into_iter().for_each(|note| report.push(note));
            encodings.push(encoding);
            Some(Source::new(name, text))
        };
        let mut grammars: Vec<Source> = grammars.into_iter().filter_map(&mut read).collect();
        let mut lexicons: Vec<Source> = lexicons.into_iter().filter_map(&mut read).collect();
        let assembled = (!report.has_errors())
            .then(|| assemble(&mut grammars, &mut lexicons, &options, &mut report));
        let diagnostics = report.finish();
        let Some((grammar, notations)) = assembled.flatten() else {
            return Err(LoadError { diagnostics });
        };
        let grammar = if options.guesses { grammar.guessing() } else { grammar };
        let sources = grammars.into_iter().chain(lexicons).zip(encodings).zip(notations);
        let files = sources.map(|((source, encoding), notation)| LoadedFile {
            name: source.name,
            notation: notation.description,
            dialect: notation.dialect,
            encoding: encoding.to_string(),
        });
        Ok(Loaded { grammar, diagnostics, files: files.collect() })
    }
}

/// A grammar, and what its author should know about how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The grammar, with the words of its lexicons.
    pub grammar: Grammar,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// How each file was read: the grammars, then the lexicons.
    pub files: Vec<LoadedFile>,
}

/// How one file was read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LoadedFile {
    /// Its path, or the name given with its text.
    pub name: String,
    /// Its notation, for people: "compact notation", "lexicon table, word first".
    pub notation: String,
    /// Its dialect, unless it is a lexicon or an induced grammar.
    #[serde(serialize_with = "dialect_name")]
    pub dialect: Option<Dialect>,
    /// The name of its encoding.
    pub encoding: String,
}

fn dialect_name<S: serde::Serializer>(dialect: &Option<Dialect>, to: S) -> Result<S::Ok, S::Error> {
    dialect.map(Dialect::name).serialize(to)
}

/// Why a grammar could not be loaded. It displays every error with its line and a caret.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadError {
    /// At least one error, then any warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        formatter.write_str(&errors.map(|e| e.render(false)).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for LoadError {}

/// Reads a grammar in any notation, and drops the warnings.
///
/// ```
/// let grammar: chartwood::Grammar = "S -> 'a' S 'b' |".parse()?;
/// assert_eq!(grammar.words().len(), 2);
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
impl FromStr for Grammar {
    type Err = LoadError;

    fn from_str(text: &str) -> Result<Self, LoadError> {
        Ok(Loader::new().grammar_text("grammar", text).load()?.grammar)
    }
}
