//! The commands that show the work on a sentence.

use crate::Answer;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {}
    }
}
