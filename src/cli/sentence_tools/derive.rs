//! `chartwood derive`.

use anyhow::Result;
use chartwood::Count;
use chartwood::explain::{Derivation, Direction};
use num_bigint::BigUint;

use super::sentences::{CourseArgs, Framing, SentenceArgs, json_line};
use crate::Answer;
use crate::constraint_args::ConstraintArgs;
use crate::output::OutputArgs;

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
    /// A tabular environment
    Latex,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood derive -g cyk-exercise abba
  chartwood derive -g pp-attachment --tree 2 --rightmost \"I saw the man in the park\"
  chartwood derive -g cnf-exercise --cnf acb")]
pub struct Args {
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
    course: CourseArgs,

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

impl Args {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let parser = self.source.parser(Some(&self.course))?;
        let direction = if self.rightmost { Direction::Rightmost } else { Direction::Leftmost };
        let framing = match format {
            Format::Pretty => Framing::Headings,
            Format::Json => Framing::JsonLines,
            Format::Line => Framing::Lines,
            Format::Latex => Framing::File("tex"),
        };
        let number = self.tree.clone().unwrap_or(1u32.into());
        let writer = self.source.writer(self.output.output.as_deref(), framing)?;
        self.source.run(&parser, writer, |sentence, record| {
            let forest = self.constraints.forest(&parser, sentence, record)?;
            let forest = if self.unweighted { forest.unweighted() } else { forest };
            record.count(&forest);
            if forest.is_empty() {
                return if format == Format::Json {
                    json_line(record, ())
                } else {
                    Ok(String::new())
                };
            }
            let tree = forest.tree(&number - 1u32)?;
            let derivation = Derivation::new(&tree, direction);
            let which = match forest.count() {
                count if count.to_u64() == Some(1) => String::new(),
                Count::Infinite => {
                    format!("Tree {number} of infinitely many; --tree chooses another.\n")
                }
                count => format!("Tree {number} of {count}; --tree chooses another.\n"),
            };
            match format {
                Format::Pretty => Ok(format!("{which}{derivation}")),
                Format::Line => Ok(derivation.chain() + "\n"),
                Format::Json => json_line(record, derivation),
                Format::Latex => Ok(derivation.latex(self.course.standalone)),
            }
        })
    }
}
