//! The options that say which grammar to load, and how.

use std::path::{Path, PathBuf};

use chartwood::builtin::Builtin;
use chartwood::diagnostic::{Diagnostic, Severity};
use chartwood::read::{DEFAULT_MAX_NESTING, Dialect, Encoding, LexiconOrder, Loaded, Loader};

use crate::messages;

const DEFAULT_GRAMMAR: &str = "english";

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Grammar")]
pub struct GrammarArgs {
    /// A grammar file, or the name of a built-in grammar; may repeat [default: english]
    #[arg(short, long = "grammar", value_name = "FILE")]
    grammars: Vec<PathBuf>,

    /// A lexicon, which adds to the grammar's words; may repeat
    #[arg(short, long = "lexicon", value_name = "FILE")]
    lexicons: Vec<PathBuf>,

    /// A start symbol, in place of the grammar's own; may repeat
    #[arg(long = "start", value_name = "SYMBOL")]
    starts: Vec<String>,

    /// The grammar's notation: nltk, plain, compact, textbook, bnf, weight-first, weight-last,
    /// jflap, fcfg or dcg [default: told from the file]
    #[arg(long, value_name = "NAME")]
    dialect: Option<Dialect>,

    /// The order in a lexicon without a header: word-first or category-first [default: told from
    /// the file]
    #[arg(long, value_name = "ORDER")]
    lexicon_order: Option<LexiconOrder>,

    /// The encoding of the input files, such as utf-8, utf-16, latin-1 or windows-1251
    #[arg(long, value_name = "NAME", default_value = "auto")]
    encoding: Encoding,

    /// Scale the weights of each left side to sum to 1
    #[arg(long)]
    normalize: bool,

    /// Refuse a grammar or lexicon larger than this
    #[arg(long, value_name = "SIZE", default_value = "256MiB", value_parser = parse_size)]
    max_file_size: u64,

    /// Refuse a rule whose brackets nest deeper than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_NESTING)]
    max_nesting: usize,

    /// Print no warnings, notes, progress or summary
    #[arg(short, long)]
    quiet: bool,
}

impl GrammarArgs {
    /// As [`Self::load`], after a change to the loader.
    pub fn load_with(&self, change: impl FnOnce(Loader) -> Loader) -> anyhow::Result<Loaded> {
        self.load_from(change(self.loader()?))
    }

    /// Runs a loader, and prints its warnings or errors.
    pub fn load_from(&self, loader: Loader) -> anyhow::Result<Loaded> {
        match loader.load() {
            Ok(loaded) => {
                print_diagnostics(&loaded.diagnostics, self.quiet);
                Ok(loaded)
            }
            Err(error) => {
                print_diagnostics(&error.diagnostics, self.quiet);
                Err(messages::Reported.into())
            }
        }
    }

    /// A loader with every file and option, not yet run.
    pub fn loader(&self) -> anyhow::Result<Loader> {
        self.loader_of(&self.grammars)
    }

    /// As [`Self::loader`], with these files or built-in names in place of the `-g` options.
    pub fn loader_of(&self, grammars: &[PathBuf]) -> anyhow::Result<Loader> {
        let mut loader = self.bare_loader();
        if let Some(default) = Builtin::named(DEFAULT_GRAMMAR).filter(|_| grammars.is_empty()) {
            loader = default.add_to(loader);
        }
        for path in grammars {
            let is_bare_name = path.extension().is_none() && path.components().count() == 1;
            loader = match builtin(path) {
                Some(builtin) => builtin.add_to(loader),
                None if is_bare_name && !path.exists() => return Err(unknown_grammar(path)),
                None => loader.grammar_file(path),
            };
        }
        Ok(self.lexicons.iter().fold(loader, Loader::lexicon_file))
    }

    /// A loader with every option, but no grammar or lexicon.
    pub fn bare_loader(&self) -> Loader {
        let mut loader = Loader::new()
            .encoding(self.encoding)
            .max_file_size(self.max_file_size)
            .max_nesting(self.max_nesting)
            .normalize(self.normalize);
        loader = self.starts.iter().fold(loader, Loader::start);
        loader = self.dialect.into_iter().fold(loader, Loader::dialect);
        self.lexicon_order.into_iter().fold(loader, Loader::lexicon_order)
    }

    /// The `-g` options as given: files, or names of built-in grammars.
    pub fn grammars(&self) -> &[PathBuf] {
        &self.grammars
    }

    /// The `-l` options as given.
    pub fn lexicons(&self) -> &[PathBuf] {
        &self.lexicons
    }

    /// The files that loading reads, which no output may replace.
    pub fn paths(&self) -> Vec<&Path> {
        let named = self.grammars.iter().chain(&self.lexicons);
        named.map(PathBuf::as_path).filter(|path| path.exists()).collect()
    }

    /// The options that say how the rules are read, as `(name, value)`, where they are given.
    #[cfg(feature = "workbench")]
    pub fn reading_options(&self) -> Vec<(&'static str, serde_json::Value)> {
        let options = [
            ("start", (!self.starts.is_empty()).then(|| self.starts.join(" ").into())),
            ("dialect", self.dialect.map(|dialect| dialect.name().into())),
            ("lexicon-order", self.lexicon_order.map(|order| order.name().into())),
            ("normalize", self.normalize.then_some(true.into())),
        ];
        options.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn max_file_size(&self) -> u64 {
        self.max_file_size
    }

    pub fn quiet(&self) -> bool {
        self.quiet
    }
}

/// The built-in grammar that a `-g` option names, unless a file has that name.
pub fn builtin(path: &Path) -> Option<&'static Builtin> {
    Builtin::named(path.to_str()?).filter(|_| !path.exists() || path.is_dir())
}

fn unknown_grammar(path: &Path) -> anyhow::Error {
    let lines =
        Builtin::all().iter().map(|one| format!("\n  {:22}{}", one.name(), one.description()));
    let list: String = lines.collect();
    anyhow::anyhow!(
        "no file or built-in grammar is named `{}`. Built in are:{list}",
        path.display()
    )
}

/// Prints the first few diagnostics of each severity to standard error; if `quiet`, only errors.
pub fn print_diagnostics(diagnostics: &[Diagnostic], quiet: bool) {
    let color = messages::has_color(&std::io::stderr());
    let kinds = [
        (Severity::Error, 20, "errors"),
        (Severity::Warning, 10, "warnings"),
        (Severity::Note, 10, "notes"),
    ];
    for (severity, shown, plural) in kinds.into_iter().take(if quiet { 1 } else { 3 }) {
        let mut alike = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity);
        alike.by_ref().take(shown).for_each(|diagnostic| messages::plain(diagnostic.render(color)));
        match (alike.next(), alike.count()) {
            (None, _) => {}
            (Some(last), 0) => messages::plain(last.render(color)),
            (Some(_), rest) => messages::plain(format_args!("... and {} more {plural}", rest + 1)),
        }
    }
}

/// Reads a number of bytes such as `4096`, `512MiB`, `2G` or `1.5 GB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let power = |prefix: &str| ["k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let scale = match unit.split_at_checked(1) {
        None if unit.is_empty() => Some(1.0),
        Some(("b", "")) => Some(1.0),
        Some((prefix, "" | "i" | "ib")) => power(prefix).map(|n| 1024f64.powi(n as i32 + 1)),
        Some((prefix, "b")) => power(prefix).map(|n| 1000f64.powi(n as i32 + 1)),
        _ => None,
    };
    match (number.trim().parse::<f64>(), scale) {
        (Ok(number), Some(scale)) if number >= 0.0 => Ok((number * scale) as u64),
        _ => Err("expected a size such as 4096, 512MiB or 2GB".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_binary_and_decimal_units() {
        assert_eq!(parse_size("256MiB"), Ok(chartwood::read::DEFAULT_MAX_FILE_SIZE));
        assert_eq!(parse_size("1.5 GB"), Ok(1_500_000_000));
        assert_eq!(parse_size("2g"), Ok(2 << 30));
        assert_eq!(parse_size("17"), Ok(17));
        for bad in ["", "MiB", "-1", "3 parsecs", "1é"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
