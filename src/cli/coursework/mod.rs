//! The commands that check a student's own answers.

mod draw;
mod grade;
mod practice;

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use chartwood::analyse::{CompareOptions, DEFAULT_MAX_WORK};
use chartwood::diagnostic::Diagnostic;
use chartwood::read::{decode, read_text};

use crate::grammar_args::{GrammarArgs, print_diagnostics};
use crate::{Answer, messages};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Draw a tree given as labelled brackets; with -g, check it against the grammar
    Draw(draw::Draw),
    /// Find the first mistake in your own CYK table or Chomsky normal form
    #[command(subcommand)]
    #[command(after_help = "Examples:
  chartwood practice table -g cyk-exercise abba mine.txt
  chartwood practice cnf -g cnf-exercise mine.cfg")]
    Practice(practice::Practice),
    /// Mark many grammars against a reference, judged sentences and a form
    Grade(grade::Grade),
}

impl Command {
    pub fn run(self) -> Result<Answer> {
        match self {
            Self::Draw(command) => command.run(),
            Self::Practice(command) => command.run(),
            Self::Grade(command) => command.run(),
        }
    }
}

/// How far an answer is compared with the grammar that it should equal.
#[derive(clap::Args)]
struct SearchArgs {
    /// Compare the sentences of up to this many tokens
    #[arg(long, value_name = "N", default_value_t = CompareOptions::default().max_length)]
    max_length: u64,

    /// Let the grammars differ on the empty sentence
    #[arg(long)]
    ignore_empty: bool,

    /// Stop a comparison after this many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_WORK)]
    max_work: u64,
}

impl SearchArgs {
    fn options(&self) -> CompareOptions {
        let mut options = CompareOptions::default();
        (options.max_length, options.max_work) = (self.max_length, self.max_work);
        options.ignore_empty = self.ignore_empty;
        options
    }
}

/// Prints a problem with its line, and gives the error that ends the command.
fn reported(problem: Diagnostic) -> anyhow::Error {
    print_diagnostics(&[problem], false);
    messages::Reported.into()
}

/// The name and the text of a file or, for `-`, of standard input.
fn read(path: &Path, args: &GrammarArgs) -> Result<(String, String)> {
    let (encoding, limit) = (args.encoding(), args.max_file_size());
    let (name, text) = if path == "-" {
        let mut bytes = Vec::new();
        let mut input = std::io::stdin().take(limit.saturating_add(1));
        input.read_to_end(&mut bytes).context("cannot read standard input")?;
        ensure!(bytes.len() as u64 <= limit, "standard input is too large; raise --max-file-size");
        ("<stdin>".to_owned(), decode("<stdin>", bytes, encoding))
    } else {
        (path.display().to_string(), read_text(path, encoding, limit))
    };
    let text = text.map_err(reported)?;
    print_diagnostics(text.note.as_slice(), args.quiet());
    Ok((name, text.text))
}
