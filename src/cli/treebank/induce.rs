//! `chartwood induce`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use chartwood::treebank::{InduceOptions, InducedGrammar};

use super::{InputArgs, counted, reported};
use crate::output::Output;
use crate::{Answer, messages};

#[derive(clap::Args)]
#[command(after_help = "Example:
  chartwood induce treebank/ -o news.grammar
  chartwood parse -g news.grammar --best \"Prices rose sharply .\"")]
pub struct Args {
    /// Files or folders of trees in Penn-style brackets; - is standard input
    #[arg(required = true, value_name = "TREEBANK")]
    treebanks: Vec<PathBuf>,

    /// Write the grammar to this file [default: standard output]
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,

    /// Parent annotation: 1 is none, 2 adds a phrase's parent, 3 its grandparent too
    #[arg(long, value_name = "N", default_value_t = InduceOptions::default().vertical)]
    vertical: usize,

    /// Horizontal Markovization: how many earlier siblings a child depends on
    #[arg(long, value_name = "N", default_value_t = InduceOptions::default().horizontal)]
    horizontal: usize,

    /// Leave out the splits of tags and phrases after Klein and Manning 2003
    #[arg(long)]
    no_splits: bool,

    /// Use the relative frequencies of rules and known words as they are
    #[arg(long)]
    no_smoothing: bool,

    /// Let a sentence that no rules cover fail, rather than parse as a row of phrases
    #[arg(long)]
    no_fallback: bool,

    /// Keep function tags, so that NP-SBJ and NP are two labels
    #[arg(long)]
    function_tags: bool,

    #[command(flatten)]
    input: InputArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let mut options = InduceOptions::default();
        options.vertical = self.vertical;
        options.horizontal = self.horizontal;
        options.splits = !self.no_splits;
        options.smoothing = !self.no_smoothing;
        options.fallback = !self.no_fallback;
        options.function_tags = self.function_tags;

        let treebank = self.input.read(&self.treebanks)?;
        let mut output = Output::open(self.output.as_deref(), treebank.paths())?;
        let grammar = InducedGrammar::new(&treebank, &options).map_err(reported)?;
        write!(output, "{grammar}")?;
        output.finish()?;

        if !self.input.quiet {
            let wordless = treebank.trees().len() - grammar.trees;
            if wordless > 0 {
                let trees = counted(wordless, "tree has", "trees have");
                messages::warning(format_args!("{trees} no words to learn from"));
            }
            messages::plain(format_args!(
                "{}: {}, {}, {}",
                counted(grammar.trees, "tree", "trees"),
                counted(grammar.categories, "category", "categories"),
                counted(grammar.rules, "rule", "rules"),
                counted(grammar.words, "word", "words"),
            ));
        }
        Ok(Answer::Done)
    }
}
