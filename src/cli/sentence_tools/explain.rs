//! `chartwood explain`.

use anyhow::{Context, Result};
use chartwood::explain::{Ambiguity, Rejection};

use super::sentences::{Framing, SentenceArgs, json_line};
use crate::Answer;
use crate::narrowing_args::NarrowingArgs;
use crate::output::{Format, OutputArgs};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood explain -g pp-attachment \"I saw the man on the hill with a telescope\"
  chartwood explain -g pp-attachment \"I saw the man on the hill with a telescope\" --require NP:5-10
  chartwood explain -g pp-attachment \"I saw man\"")]
pub struct Args {
    /// The most points of choice to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    max_choices: usize,

    #[command(flatten)]
    source: SentenceArgs,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

#[derive(serde::Serialize)]
struct Explanation {
    #[serde(flatten)]
    ambiguity: Ambiguity,
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let parser = self.source.parser(None)?;
        let framing = if format == Format::Json { Framing::JsonLines } else { Framing::Headings };
        let mut writer = self.source.writer(self.output.output.as_deref(), framing)?;
        writer.shows_reasons = true;
        let request = self.narrowing.request();
        request.check(&parser)?;
        self.source.run(&parser, writer, &|answer| {
            request.fill(&parser, answer)?;
            let forest = answer.forest.take().context("a count comes with its forest")?;
            // The explanation has these.
            (answer.record.count, answer.record.total_log_prob) = (None, None);
            let (record, sentence) = (&answer.record, &answer.sentence);
            let is_rejected = forest.is_empty() && !parser.recognize(sentence)?;
            let rejection = is_rejected.then(|| Rejection::of(&parser, sentence)).transpose()?;
            let ambiguity = Ambiguity::of(&forest, self.max_choices);
            match (format, rejection, &record.reason) {
                (Format::Json, rejection, _) => {
                    json_line(record, Explanation { ambiguity, rejection })
                }
                (_, Some(rejection), _) => Ok(format!("No parse.\n{rejection}")),
                (_, None, Some(reason)) => Ok(format!("No parse: {reason}.\n")),
                (_, None, None) => Ok(ambiguity.to_string()),
            }
        })
    }
}
