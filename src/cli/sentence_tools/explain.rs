//! `chartwood explain`.

use anyhow::Result;
use chartwood::explain::{Ambiguity, Rejection};

use super::sentences::{Framing, SentenceArgs, json_line};
use crate::Answer;
use crate::constraint_args::ConstraintArgs;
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

    /// Count the readings without regard to their weights
    #[arg(long)]
    unweighted: bool,

    #[command(flatten)]
    source: SentenceArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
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
        self.source.run(&parser, writer, |sentence, record| {
            let forest = self.constraints.forest(&parser, sentence, record)?;
            let forest = if self.unweighted { forest.unweighted() } else { forest };
            let is_rejected = forest.is_empty()
                && (self.constraints.is_empty() || !parser.recognize(sentence)?);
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
