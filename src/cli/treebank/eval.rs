//! `chartwood eval`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use chartwood::treebank::{EvalOptions, Evaluation, Treebank};

use super::{InputArgs, eval_report, is_standard_input, reported};
use crate::grammar_args::print_diagnostics;
use crate::output::OutputArgs;
use crate::{Answer, messages};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A summary, and a table by label
    Pretty,
    /// The same as one object, with each sentence's counts
    Json,
    /// The table by label
    Csv,
    /// The report that evalb prints, with evalb's figures
    Evalb,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  chartwood parse -g news.grammar --best -f bracket -i test.txt -o parsed.mrg
  chartwood eval gold.mrg parsed.mrg")]
pub struct Args {
    /// The right trees: a file or a folder
    gold: PathBuf,

    /// The trees to score, in the same order, with (()) for a failed parse; - is standard input
    test: PathBuf,

    /// Also give the scores of the sentences with at most this many tokens
    #[arg(long, value_name = "N", default_value_t = EvalOptions::default().cutoff)]
    cutoff: usize,

    /// Ignore this label too, as TOP and punctuation are ignored; may repeat
    #[arg(long = "delete-label", value_name = "LABEL", allow_hyphen_values = true)]
    deleted_labels: Vec<String>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        if is_standard_input(&self.gold) && is_standard_input(&self.test) {
            bail!("only one of GOLD and TEST can be standard input");
        }
        let format = self.output.format()?;
        let mut options = EvalOptions::default();
        options.cutoff = self.cutoff;
        options.deleted_labels = self.deleted_labels;

        let (gold, test) = (self.input.read(&[self.gold])?, self.input.read(&[self.test])?);
        let evaluation = Evaluation::new(&gold, &test, &options).map_err(reported)?;
        print_diagnostics(&evaluation.diagnostics, self.input.quiet);
        if let Some(root) = counted_root(&evaluation, [&gold, &test]).filter(|_| !self.input.quiet)
        {
            messages::note(format_args!(
                "{root} brackets are counted, as evalb counts them; --delete-label {root} ignores them"
            ));
        }

        let mut output = self.output.open(&[gold.paths(), test.paths()].concat())?;
        match format {
            Format::Pretty => eval_report::pretty(&mut output, &evaluation, options.cutoff)?,
            Format::Json => output.json_line(&eval_report::json(&evaluation, options.cutoff))?,
            Format::Csv => eval_report::csv(&mut output, &evaluation)?,
            Format::Evalb => eval_report::evalb(&mut output, &evaluation, options.cutoff)?,
        }
        output.finish()?;
        Ok(Answer::Done)
    }
}

/// A root label that plays the part of `TOP`, and yet is in the score.
fn counted_root<'t>(evaluation: &Evaluation, sides: [&'t Treebank; 2]) -> Option<&'t str> {
    let mut roots = sides.into_iter().flat_map(Treebank::trees).map(|tree| tree.root().label());
    let root = roots.find(|label| matches!(*label, "ROOT" | "VROOT" | "S1"))?;
    evaluation.labels.iter().any(|(label, _)| label == root).then_some(root)
}
