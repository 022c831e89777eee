//! The commands that show the work on a sentence.

mod derive;
mod sentences;
mod table;

use crate::Answer;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show the CYK table
    Table(table::TableCommand),
    /// Show a leftmost or rightmost derivation
    Derive(derive::Derive),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {
            Self::Table(command) => command.run(),
            Self::Derive(command) => command.run(),
        }
    }
}
