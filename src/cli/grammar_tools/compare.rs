//! `chartwood compare`.

use std::io::Write;

use anyhow::bail;
use chartwood::analyse::{CompareOptions, Comparison, DEFAULT_MAX_WORK, Side, compare};

use super::{Format, Source, tokens};
use crate::Answer;
use crate::output::OutputArgs;

#[derive(clap::Args)]
#[command(after_help = "It takes two grammars; lexicons and other options go for both.

Exit status: 0 if no difference was found, 1 if one was, and 2 if the search \
could not reach a --max-length that you gave.

Examples:
  chartwood compare assignment.cfg answer.cfg
  chartwood compare -g assignment.cfg -g answer.cfg --max-length 16 --ignore-empty")]
pub struct Compare {
    /// Compare the sentences of up to this many tokens [default: 12, or as far as --max-work goes]
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,

    /// Let the grammars differ on the empty sentence
    #[arg(long)]
    ignore_empty: bool,

    /// Stop the complete search after this many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_WORK)]
    max_work: u64,

    /// Where it stops early, try this many longer sentences of each grammar
    #[arg(long, value_name = "N", default_value_t = CompareOptions::default().samples)]
    samples: usize,

    #[command(flatten)]
    grammar: Source,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    first: &'a str,
    second: &'a str,
    ignores_empty: bool,
    #[serde(flatten)]
    comparison: &'a Comparison,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<Answer> {
        let paths = self.grammar.grammars();
        let [first, second] = &paths[..] else {
            bail!(
                "compare takes two grammars, not {}: chartwood compare FIRST SECOND",
                paths.len()
            );
        };
        let format = self.output.format()?;
        let load = |path| self.grammar.load_only(std::slice::from_ref(path));
        let grammars = (load(first)?.grammar, load(second)?.grammar);
        let mut output = self.output.open(&self.grammar.inputs())?;
        let mut options = CompareOptions::default();
        options.max_length = self.max_length.unwrap_or(options.max_length);
        options.ignore_empty = self.ignore_empty;
        options.max_work = self.max_work;
        options.samples = self.samples;
        let comparison = &compare(&grammars.0, &grammars.1, &options);
        let (first, second) = (&*first.to_string_lossy(), &*second.to_string_lossy());
        let record = Record { first, second, ignores_empty: self.ignore_empty, comparison };
        match format {
            Format::Json => output.json_line(&record)?,
            Format::Pretty => record.write(&mut output)?,
        }
        output.finish()?;
        if comparison.difference.is_some() {
            return Ok(Answer::No);
        }
        if let Some(length) = self.max_length.filter(|_| comparison.hit_limit) {
            bail!(
                "the search did not reach {}; raise --max-work or lower --max-length",
                tokens(length)
            );
        }
        Ok(Answer::Done)
    }
}

impl Record<'_> {
    fn write(&self, output: &mut impl Write) -> std::io::Result<()> {
        let Comparison { difference, searched_length, sampled, .. } = self.comparison;
        let apart = if self.ignores_empty { ", the empty one apart" } else { "" };
        let agreed = searched_length
            .map(|length| format!("agree on every sentence of up to {}{apart}", tokens(length)));
        if let Some(difference) = difference {
            let (has, lacks) = match difference.only_in {
                Side::First => (self.first, self.second),
                _ => (self.second, self.first),
            };
            let sentence = match &difference.tokens[..] {
                [] => "the empty sentence".to_owned(),
                tokens => format!("\"{}\"", tokens.join(" ")),
            };
            writeln!(
                output,
                "The grammars differ on {sentence}: {has} has it, and {lacks} does not."
            )?;
            return match agreed {
                _ if difference.tokens.is_empty() => {
                    writeln!(output, "--ignore-empty looks past that.")
                }
                _ if difference.is_shortest => {
                    writeln!(output, "They agree on every shorter sentence{apart}.")
                }
                Some(agreed) => writeln!(
                    output,
                    "They {agreed}. This one was drawn at random, and may not be the shortest."
                ),
                None => Ok(()),
            };
        }
        if self.comparison.are_empty {
            return writeln!(output, "Both languages are empty: neither grammar has a sentence.");
        }
        if self.comparison.is_equivalent {
            return writeln!(
                output,
                "The grammars have the same sentences{apart}: both are finite, and all were compared."
            );
        }
        agreed.into_iter().try_for_each(|agreed| writeln!(output, "The grammars {agreed}."))?;
        if !self.comparison.hit_limit {
            return writeln!(output, "Longer sentences were not compared (see --max-length).");
        }
        write!(output, "The complete search stopped at --max-work")?;
        match sampled {
            0 => writeln!(output, "."),
            _ => writeln!(
                output,
                "; {sampled} longer sentences drawn at random showed no difference."
            ),
        }
    }
}
