//! `chartwood derive`.

use std::io::Write;

use anyhow::Result;
use chartwood::explain::{Derivation, Direction, rejection_summary};
use num_bigint::BigUint;

use super::sentences::{CnfArgs, Framing, NO_TREE_LEFT, Record, SentenceArgs, unanswered};
use crate::constraint_args::ConstraintArgs;
use crate::output::OutputArgs;
use crate::{Answer, messages};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A step on each line, with its rule
    #[value(alias = "text")]
    Pretty,
    /// All the steps on one line
    Line,
    /// A line of JSON for each sentence
    #[value(alias = "jsonl")]
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood derive -g cyk-exercise abba
  chartwood derive -g pp-attachment --tree 2 --rightmost \"I saw the man in the park\"
  chartwood derive -g cnf-exercise --cnf acb")]
pub struct Derive {
    /// Which tree, counted from 1 in the order of `parse` [default: 1]
    #[arg(long, value_name = "K", value_parser = tree_number)]
    tree: Option<BigUint>,

    /// Rewrite the first category at each step [default]
    #[arg(long, overrides_with = "rightmost")]
    leftmost: bool,

    /// Rewrite the last category at each step
    #[arg(long)]
    rightmost: bool,

    /// Number the trees without regard to their weights
    #[arg(long)]
    unweighted: bool,

    #[command(flatten)]
    cnf: CnfArgs,

    #[command(flatten)]
    source: SentenceArgs,

    #[command(flatten)]
    constraints: ConstraintArgs,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

fn tree_number(text: &str) -> Result<BigUint, &'static str> {
    text.parse().ok().filter(|number| *number > BigUint::ZERO).ok_or("trees are counted from 1")
}

impl Derive {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let parser = self.source.parser(Some(&self.cnf))?;
        let direction = if self.rightmost { Direction::Rightmost } else { Direction::Leftmost };
        let framing = match format {
            Format::Pretty => Framing::Headings,
            Format::Json => Framing::JsonLines,
            Format::Line => Framing::Plain,
        };
        let output = self.output.open(&self.source.inputs())?;
        self.source.each(&parser, output, framing, |sentence, output| {
            let whole = parser.forest(sentence).map_err(unanswered)?;
            let is_rejected = whole.is_empty();
            let forest = self.constraints.apply(whole).map_err(unanswered)?;
            let forest = if self.unweighted { forest.unweighted() } else { forest };
            if forest.is_empty() {
                let reason = match is_rejected {
                    true => rejection_summary(&parser, sentence),
                    false => NO_TREE_LEFT.to_owned(),
                };
                match format {
                    Format::Json => {
                        let reason = serde_json::json!({ "reason": reason });
                        output.json_line(&Record::new(sentence, false, reason))?;
                    }
                    _ => writeln!(output, "No parse: {reason}")?,
                }
                return Ok(Answer::No);
            }
            let index = self.tree.as_ref().map_or(BigUint::ZERO, |number| number - 1u32);
            let tree = forest.tree(index).map_err(unanswered)?;
            let derivation = Derivation::new(&tree, direction);
            match format {
                Format::Pretty => write!(output, "{derivation}")?,
                Format::Line => writeln!(output, "{}", derivation.chain())?,
                Format::Json => output.json_line(&Record::new(sentence, true, derivation))?,
            }
            let count = forest.count();
            if self.tree.is_none() && count.to_u64() != Some(1) && !self.source.grammar.quiet() {
                output.flush()?;
                let count = count.to_string().replace("infinite", "infinitely many");
                messages::note(format_args!("this is tree 1 of {count}; --tree K chooses another"));
            }
            Ok(Answer::Done)
        })
    }
}
