//! `chartwood derive`.

use anyhow::Result;
use chartwood::Count;
use chartwood::explain::{Derivation, Direction};
use chartwood::request::Amount;
use num_bigint::BigUint;

use super::sentences::{CourseArgs, Framing, SentenceArgs, json_line};
use crate::Answer;
use crate::narrowing_args::NarrowingArgs;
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
    #[arg(long, value_name = "K", value_parser = crate::parse::parse_tree_number)]
    tree: Option<BigUint>,

    /// Rewrite the first category at each step [default]
    #[arg(long, overrides_with = "rightmost")]
    leftmost: bool,

    /// Rewrite the last category at each step
    #[arg(long)]
    rightmost: bool,

    #[command(flatten)]
    course: CourseArgs,

    #[command(flatten)]
    source: SentenceArgs,

    #[command(flatten)]
    narrowing: NarrowingArgs,

    #[command(flatten)]
    output: OutputArgs<Format>,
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
        let mut request = self.narrowing.request();
        (request.first, request.max_trees) = (&number - 1u32, Some(Amount::AtMost(1)));
        request.check(&parser)?;
        self.source.run(&parser, writer, &|answer| {
            request.fill(&parser, answer)?;
            let record = &answer.record;
            let (Some(tree), Some(count)) = (answer.trees.next().transpose()?, &record.count)
            else {
                return if format == Format::Json {
                    json_line(record, ())
                } else {
                    Ok(String::new())
                };
            };
            let derivation = Derivation::new(&tree, direction);
            let which = match count {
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
