//! The commands that work on treebanks.

mod eval;
mod eval_report;
mod induce;

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use chartwood::diagnostic::Diagnostic;
use chartwood::read::Encoding;
use chartwood::treebank::Treebank;

use crate::grammar_args::{parse_size, print_diagnostics};
use crate::{Answer, messages};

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

    /// Print no warnings or notes
    #[arg(short, long)]
    quiet: bool,
}

impl InputArgs {
    /// The trees of files and folders, and of standard input for `-`.
    fn read(&self, paths: &[PathBuf]) -> Result<Treebank> {
        let mut treebank = Treebank::new();
        for path in paths {
            if is_standard_input(path) {
                treebank.add_bytes("standard input", self.standard_input()?, self.encoding)
            } else {
                treebank.add_path(path, self.encoding, self.max_file_size)
            }
            .map_err(reported)?;
        }
        print_diagnostics(treebank.diagnostics(), self.quiet);
        Ok(treebank)
    }

    fn standard_input(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut limited = std::io::stdin().take(self.max_file_size.saturating_add(1));
        limited.read_to_end(&mut bytes).context("cannot read standard input")?;
        if bytes.len() as u64 > self.max_file_size {
            bail!("standard input is larger than the limit; raise it with --max-file-size");
        }
        Ok(bytes)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn reported(error: Diagnostic) -> anyhow::Error {
    print_diagnostics(&[error], true);
    messages::Reported.into()
}

/// `1 tree`, `2 trees`.
fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
