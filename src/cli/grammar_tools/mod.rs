//! The commands that work on a grammar alone.

mod check;
mod compare;
mod convert;
mod generate;

use std::path::PathBuf;

use chartwood::read::Loaded;

use crate::Answer;
use crate::grammar_args::GrammarArgs;
use crate::output::Format;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Report how a grammar was read, its properties and its problems
    Check(check::Check),
    /// Convert a grammar to Chomsky normal form
    Cnf(convert::Cnf),
    /// Convert a grammar to Greibach normal form
    Gnf(convert::Gnf),
    /// List a grammar's sentences shortest first, or draw them at random
    Generate(generate::Generate),
    /// Find a shortest sentence on which two grammars disagree
    Compare(compare::Compare),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {
            Self::Check(command) => command.run(),
            Self::Cnf(command) => command.run(),
            Self::Gnf(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Compare(command) => command.run(),
        }
    }
}

/// A command's grammar, whose files may come without `-g`: no sentence could be mistaken for one.
#[derive(clap::Args)]
struct Source {
    /// Grammar files or names of built-in grammars, as with -g
    #[arg(value_name = "GRAMMAR")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    args: GrammarArgs,
}

impl Source {
    fn grammars(&self) -> Vec<PathBuf> {
        [self.args.grammars(), &self.files].concat()
    }

    fn load(&self) -> anyhow::Result<Loaded> {
        self.load_only(&self.grammars())
    }

    fn load_only(&self, grammars: &[PathBuf]) -> anyhow::Result<Loaded> {
        self.args.load_from(self.args.loader_of(grammars)?)
    }

    /// The files that no output may replace.
    fn inputs(&self) -> Vec<PathBuf> {
        [&self.grammars(), self.args.lexicons()].concat()
    }
}

/// A number, or `all`.
fn count_or_all(text: &str) -> Result<usize, String> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(usize::MAX);
    }
    text.parse().map_err(|_| "expected a number, or `all`".into())
}

/// "1 token", "2 tokens".
fn tokens(length: u64) -> String {
    format!("{length} token{}", if length == 1 { "" } else { "s" })
}
