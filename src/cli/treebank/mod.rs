//! The commands that work on treebanks.

mod eval;
pub mod eval_report;
mod induce;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use chartwood::diagnostic::{Diagnostic, Severity};
use chartwood::read::Encoding;
use chartwood::treebank::{Leaves, ReadOptions, TreeReader, Treebank};

use crate::grammar_args::{parse_size, print_diagnostics};
use crate::{Answer, messages};

/// So many broken trees are shown with their line. The rest are only named.
const MOST_SHOWN: usize = 10;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Learn a probabilistic grammar from a treebank
    Induce(induce::Args),
    /// Score trees against gold trees, as evalb does
    Eval(eval::Args),
}

impl Command {
    pub fn run(self) -> Result<Answer> {
        match self {
            Self::Induce(args) => args.run(),
            Self::Eval(args) => args.run(),
        }
    }
}

/// How tree files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
struct InputArgs {
    /// The encoding of the tree files, such as utf-8, utf-16, latin-1 or gb18030
    #[arg(long, value_name = "NAME", default_value = "auto")]
    encoding: Encoding,

    /// Refuse a tree file larger than this
    #[arg(long, value_name = "SIZE", default_value = "256MiB", value_parser = parse_size)]
    max_file_size: u64,

    #[command(flatten)]
    trees: TreeFileArgs,

    /// Print no warnings or notes
    #[arg(short, long)]
    quiet: bool,
}

impl InputArgs {
    /// The trees of files, folders and archives, and of standard input for `-`.
    fn read(&self, paths: &[PathBuf]) -> Result<Treebank> {
        let reader = self.trees.open(paths, self.encoding, self.max_file_size)?;
        let treebank = Treebank::read(reader).map_err(reported)?;
        print_diagnostics(treebank.diagnostics(), self.quiet);
        for (earlier, error) in treebank.broken().iter().enumerate() {
            self.trees.name_broken(error.clone(), earlier, self.quiet);
        }
        self.trees.check_broken(treebank.broken().len(), treebank.trees().len())?;
        Ok(treebank)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LeavesName {
    /// Told from each file
    Auto,
    /// Every leaf is a word: (NP the owl)
    Words,
    /// A word is followed by its lemma: (NNS owls owl)
    WordLemma,
}

/// What every command that reads trees has.
#[derive(clap::Args)]
pub struct TreeFileArgs {
    /// What stands under a tag in the tree files
    #[arg(long, value_enum, value_name = "FORM", default_value = "auto")]
    leaves: LeavesName,

    /// Name each broken tree, and go on without it
    #[arg(long)]
    skip_broken: bool,
}

impl TreeFileArgs {
    pub fn open(&self, paths: &[PathBuf], encoding: Encoding, max_size: u64) -> Result<TreeReader> {
        let mut options = ReadOptions::default();
        (options.encoding, options.max_size) = (encoding, max_size);
        options.leaves = match self.leaves {
            LeavesName::Auto => Leaves::Auto,
            LeavesName::Words => Leaves::Words,
            LeavesName::WordLemma => Leaves::WordAndLemma,
        };
        let add = |reader: TreeReader, path: &PathBuf| match is_standard_input(path) {
            true => reader.stream("standard input", std::io::stdin()),
            false => reader.path(path),
        };
        paths.iter().try_fold(TreeReader::new(&options), add).map_err(reported)
    }

    /// Reports a broken tree, after so many earlier ones.
    pub fn name_broken(&self, mut error: Diagnostic, earlier: usize, quiet: bool) {
        if self.skip_broken {
            error.severity = Severity::Warning;
            error.message.insert_str(0, "a tree is left out: ");
        }
        match (earlier < MOST_SHOWN, self.skip_broken) {
            (true, _) => print_diagnostics(&[error], quiet),
            (false, true) if quiet => {}
            (false, true) => messages::warning(messages::printable(&error.to_string())),
            (false, false) => messages::error(messages::printable(&error.to_string())),
        }
    }

    /// Fails if any tree was broken, unless those may be skipped and others are left.
    pub fn check_broken(&self, broken: usize, whole: usize) -> Result<()> {
        if broken > 0 && whole == 0 {
            return Err(messages::Reported.into());
        }
        if broken > 0 && !self.skip_broken {
            let (broken, whole) =
                (counted(broken, "tree is", "trees are"), counted(whole, "tree", "trees"));
            bail!("{broken} broken; --skip-broken goes on with the other {whole}");
        }
        Ok(())
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn reported(error: Diagnostic) -> anyhow::Error {
    print_diagnostics(&[error], true);
    messages::Reported.into()
}

/// `1 tree`, `2 trees`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
