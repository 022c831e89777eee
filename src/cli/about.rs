//! The commands that tell about Chartwood itself.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use chartwood::builtin::Builtin;
use clap::CommandFactory;
use clap::builder::PossibleValuesParser;

use crate::output::Output;
use crate::{Answer, Cli};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the built-in grammars, or print one
    #[command(after_help = "Examples:
  chartwood grammars
  chartwood grammars english > my.cfg
  chartwood grammars english --lexicon > my.csv")]
    Grammars {
        /// The grammar to print
        #[arg(value_parser = PossibleValuesParser::new(Builtin::all().iter().map(Builtin::name)))]
        name: Option<String>,

        /// Print its lexicon in place of its rules
        #[arg(long, requires = "name")]
        lexicon: bool,
    },

    /// Print a script that completes chartwood's commands in a shell
    #[command(after_help = "Example:
  chartwood completions bash > ~/.local/share/bash-completion/completions/chartwood")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },

    /// Print the manual page, or write one for each command
    #[command(after_help = "Examples:
  chartwood man | man -l -
  chartwood man -o ~/.local/share/man/man1")]
    Man {
        /// Write a page for each command into this folder
        #[arg(short, long, value_name = "FOLDER")]
        output: Option<PathBuf>,
    },
}

impl Command {
    pub fn run(self) -> Result<Answer> {
        let mut output = Output::open(None, &[])?;
        match self {
            Self::Grammars { name, lexicon } => match name.as_deref().and_then(Builtin::named) {
                Some(builtin) if lexicon => {
                    let absent = || {
                        format!("{} has no lexicon; its words stand in its rules", builtin.name())
                    };
                    output.write_all(builtin.lexicon().with_context(absent)?.as_bytes())?;
                }
                Some(builtin) => output.write_all(builtin.grammar().as_bytes())?,
                None => {
                    let width = Builtin::all()
                        .iter()
                        .map(|builtin| builtin.name().len())
                        .max()
                        .unwrap_or(0);
                    for builtin in Builtin::all() {
                        writeln!(output, "{:width$}  {}", builtin.name(), builtin.description())?;
                    }
                }
            },
            Self::Completions { shell } => {
                // clap_complete panics on a closed pipe, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "chartwood", &mut script);
                output.write_all(&script)?;
            }
            Self::Man { output: None } => {
                clap_mangen::Man::new(Cli::command()).render(&mut output)?
            }
            Self::Man { output: Some(folder) } => std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
                .with_context(|| format!("cannot write to {}", folder.display()))?,
        }
        output.finish()?;
        Ok(Answer::Done)
    }
}
