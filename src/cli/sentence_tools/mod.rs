//! The commands that show the work on a sentence.

mod derive;
mod explain;
mod sentences;
mod table;
mod test;

use crate::Answer;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show the CYK table
    Table(table::Args),
    /// Show a leftmost or rightmost derivation
    Derive(derive::Args),
    /// Say how a sentence's readings differ, or why it has none
    Explain(explain::Args),
    /// Check a grammar against a file of judged sentences
    Test(test::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {
            Self::Table(command) => command.run(),
            Self::Derive(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Test(command) => command.run(),
        }
    }
}
