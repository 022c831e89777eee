// The `chartwood` command. python/src/lib.rs includes this file, which rules out a `//!` comment.

mod about;
mod batch;
mod corpus_args;
mod coursework;
mod destination;
mod draft;
mod forest;
mod grammar_args;
mod grammar_tools;
mod help;
mod interruption;
mod jobs_args;
mod messages;
mod narrowing_args;
mod output;
mod parse;
mod parser_args;
mod progress;
mod search;
mod sentence_tools;
#[cfg(feature = "workbench")]
mod serve;
mod train;
mod treebank;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::{CommandFactory, FromArgMatches, Parser};

/// An exact chart parser: counts, ranks, explains and draws every reading of a sentence.
#[derive(Parser)]
#[command(name = "chartwood", version, max_term_width = 100)]
#[command(after_help = "Examples:
  chartwood parse \"I saw the man with the telescope\"
  chartwood explain \"old men and women left\"
  chartwood table -g cyk-exercise abba

Exit status: 0 done; 1 the answer is no; 2 wrong usage, a bad file or a sentence past a limit.
Set NO_COLOR to turn colour off.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Parse(Box<parse::Args>),
    Forest(Box<forest::Args>),
    #[command(flatten)]
    Sentence(sentence_tools::Command),
    #[command(flatten)]
    Grammar(grammar_tools::Command),
    #[command(flatten)]
    Coursework(Box<coursework::Command>),
    #[command(flatten)]
    Treebank(treebank::Command),
    Train(Box<train::Args>),
    Search(Box<search::Args>),
    #[cfg(feature = "workbench")]
    #[command(flatten)]
    Serve(serve::Command),
    #[command(flatten)]
    About(about::Command),
}

/// How a command that ran to its end turned out. An error is exit status 2.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// The job is done.
    Done = 0,
    /// No parse, a failed test, or two grammars that differ.
    No = 1,
    /// A sentence given as an argument is past a limit.
    Refused = 2,
}

/// The words that start the command, and its arguments. Where Python hosts it, the system knows
/// only the interpreter's.
static HOSTED_AS: OnceLock<(Vec<OsString>, Vec<OsString>)> = OnceLock::new();

fn arguments() -> Vec<OsString> {
    let hosted = HOSTED_AS.get().map(|(_, arguments)| arguments.clone());
    hosted.unwrap_or_else(|| std::env::args_os().skip(1).collect())
}

/// The words that start this command in another process.
#[cfg(feature = "workbench")]
fn program() -> std::io::Result<Vec<OsString>> {
    match HOSTED_AS.get() {
        Some((program, _)) => Ok(program.clone()),
        None => Ok(vec![std::env::current_exe()?.into()]),
    }
}

fn main() -> ExitCode {
    ExitCode::from(run())
}

/// Runs the command, and returns its exit status.
fn run() -> u8 {
    chartwood::Setting::spell_with(|name| format!("--{}", name.replace('_', "-")));
    let words = std::iter::once("chartwood".into()).chain(arguments());
    let cli = Cli::from_arg_matches_mut(&mut help::grouped(Cli::command()).get_matches_from(words));
    let result = match cli.unwrap_or_else(|error| error.exit()).command {
        Command::Parse(args) => args.run(),
        Command::Forest(args) => args.run(),
        Command::Sentence(command) => command.run(),
        Command::Grammar(command) => command.run(),
        Command::Coursework(command) => command.run(),
        Command::Treebank(command) => command.run(),
        Command::Train(args) => args.run(),
        Command::Search(args) => args.run(),
        #[cfg(feature = "workbench")]
        Command::Serve(command) => command.run(),
        Command::About(command) => command.run(),
    };
    match result {
        Ok(answer) => answer as u8,
        Err(error) if output::is_closed_pipe(&error) => 0,
        Err(error) => {
            if !error.is::<messages::Reported>() {
                messages::error(format_args!("{error:#}"));
            }
            2
        }
    }
}
