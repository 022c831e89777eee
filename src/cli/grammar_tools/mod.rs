//! The commands that work on a grammar alone.

use crate::Answer;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {}
    }
}
