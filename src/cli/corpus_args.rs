//! The options that say where sentences come from.

use std::path::{Path, PathBuf};

use chartwood::diagnostic::Diagnostic;
use chartwood::read::{Corpus, CorpusFormat, Encoding};

use crate::grammar_args::{parse_size, print_diagnostics};
use crate::messages;

/// What to tell someone whose `-g *.cfg` gave the option only the first file.
pub const ONE_FILE_EACH: &str = "each -g takes one file, and `chartwood grade` marks many grammars";

/// Whether a file's name, or an arrow on most of its lines, shows a grammar.
pub fn looks_like_grammar(name: &str, text: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    let lines =
        || text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_rule = |line: &&str| ["->", "→", "::="].iter().any(|arrow| line.contains(arrow));
    ["cfg", "pcfg", "fcfg", "bnf", "gr", "jff", "grammar"].iter().any(|&known| extension == known)
        || 2 * lines().filter(is_rule).count() > lines().count()
}

/// Warns of arguments that will be parsed as sentences, and are the names of files.
pub fn warn_of_file_names(sentences: &[String], quiet: bool) {
    let is_file =
        |text: &&String| Path::new(text).extension().is_some() && Path::new(text).is_file();
    let mut files = sentences.iter().filter(is_file);
    let Some(first) = files.next().filter(|_| !quiet) else { return };
    let more = match files.count() {
        0 => String::new(),
        others => format!(", and so are {others} more"),
    };
    let fix =
        if looks_like_grammar(first, "") { ONE_FILE_EACH } else { "-i reads a file of sentences" };
    let first = messages::printable(first);
    messages::warning(format_args!(
        "{first} is a file, but its name is read as a sentence{more}; {fix}"
    ));
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Corpus")]
pub struct CorpusArgs {
    /// A file of sentences, or - for standard input, which is also the default when it is piped
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// lines, csv, tsv, jsonl, or text to split running text into sentences [default: by the
    /// extension, else lines]
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<CorpusFormat>,

    /// The column or field that holds the sentence, by name or number [default: text or sentence]
    #[arg(long, value_name = "COLUMN")]
    text_column: Option<String>,

    /// The column or field that holds the id [default: id, else the record's number]
    #[arg(long, value_name = "COLUMN")]
    id_column: Option<String>,

    /// Refuse a line or record longer than this
    #[arg(long, value_name = "SIZE", default_value = "4MiB", value_parser = parse_size)]
    max_record_size: u64,
}

impl CorpusArgs {
    /// Whether `-i` was given, as a file or as `-`.
    pub fn is_given(&self) -> bool {
        self.input.is_some()
    }

    /// The input file, unless the input is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.input.as_deref().filter(|&path| path != "-")
    }

    /// Opens the input file, or else standard input. Unless `quiet`, guesses go to standard error.
    pub fn open_with(&self, encoding: Encoding, quiet: bool) -> anyhow::Result<Corpus> {
        Ok(self.open_at(self.path().unwrap_or(Path::new("-")), encoding, quiet)?)
    }

    /// The same for any file, or for standard input at `-`.
    pub fn open_at(
        &self,
        path: &Path,
        encoding: Encoding,
        quiet: bool,
    ) -> Result<Corpus, Diagnostic> {
        let mut options = Corpus::options()
            .encoding(encoding)
            .max_record_size(self.max_record_size)
            .on_note(move |note| print_diagnostics(&[note], quiet));
        if let Some(format) = self.input_format {
            options = options.format(format);
        }
        if let Some(column) = &self.text_column {
            options = options.text_column(column);
        }
        if let Some(column) = &self.id_column {
            options = options.id_column(column);
        }
        if path == "-" { options.read("<stdin>", std::io::stdin()) } else { options.open(path) }
    }
}
