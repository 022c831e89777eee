//! `chartwood serve`: the workbench in the browser.

use crate::Answer;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> anyhow::Result<Answer> {
        match self {}
    }
}
