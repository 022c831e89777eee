//! `chartwood generate`.

use std::io::Write;

use anyhow::ensure;
use chartwood::Grammar;
use chartwood::analyse::{DEFAULT_MAX_WORK, GenerateOptions, generate, sample};

use super::{Source, count_or_all, tokens};
use crate::output::{Output, OutputArgs};
use crate::{Answer, messages};

const DEFAULT_COUNT: usize = 20;

/// Whoever names a length wants all sentences up to it, unless they are far too many to read.
const DEFAULT_COUNT_WITHIN_LENGTH: usize = 10_000;

const JSON_OPENING: &str = r#"{"sentences":["#;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood generate -g homework.cfg --max-length 6
  chartwood generate -g english --seed 7 -n 5 --min-length 8")]
pub struct Generate {
    /// How many sentences [default: 20, or 10000 in a list with --max-length]
    #[arg(short = 'n', long, value_name = "N|all", value_parser = count_or_all)]
    count: Option<usize>,

    /// The fewest tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_length: u64,

    /// The most tokens in a sentence [default: no bound in a list, 20 in a sample]
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,

    /// Draw sentences at random: by the weights, or with a category's rules equally likely
    #[arg(long)]
    sample: bool,

    /// The seed for --sample, which it implies [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Of the words that no rule tells apart, list only the first
    #[arg(long, conflicts_with_all = ["sample", "seed"])]
    group_words: bool,

    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_WORK)]
    max_work: u64,

    #[command(flatten)]
    grammar: Source,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A sentence on each line
    #[value(alias = "text")]
    Pretty,
    /// An object on each line, with its text and its tokens
    Jsonl,
    /// One object, with all sentences and how far they are complete
    Json,
}

/// Writes sentences as they come.
struct Writer {
    output: Output,
    format: Format,
    written: usize,
}

/// What can be said of the sentences that were not written.
#[derive(serde::Serialize)]
struct Ending {
    /// Whether there are none within the lengths asked for.
    is_complete: bool,
    /// In a list that was cut off, the length up to which there are none.
    complete_length: Option<u64>,
    #[serde(skip)]
    note: Option<String>,
}

impl Writer {
    fn sentence(&mut self, tokens: &[String]) -> std::io::Result<()> {
        let text = tokens.join(" ");
        let record = || serde_json::json!({ "text": text, "tokens": tokens });
        self.written += 1;
        match self.format {
            Format::Pretty if text.is_empty() && self.output.is_terminal() => {
                writeln!(self.output, "ε")
            }
            Format::Pretty => writeln!(self.output, "{text}"),
            Format::Jsonl => self.output.json_line(&record()),
            Format::Json => {
                let before = if self.written > 1 { "," } else { JSON_OPENING };
                write!(self.output, "{before}{}", record())
            }
        }
    }
}

impl Generate {
    pub fn run(self) -> anyhow::Result<Answer> {
        ensure!(
            self.max_length.is_none_or(|most| self.min_length <= most),
            "--min-length is greater than --max-length"
        );
        let format = self.output.format()?;
        let grammar = self.grammar.load()?.grammar;
        let mut writer =
            Writer { output: self.output.open(&self.grammar.inputs())?, format, written: 0 };
        let mut options = GenerateOptions::default();
        options.min_length = self.min_length;
        options.max_length = self.max_length;
        options.group_words = self.group_words;
        options.max_work = self.max_work;
        let ending = if self.sample || self.seed.is_some() {
            self.draw(&grammar, &options, &mut writer)?
        } else {
            self.list(&grammar, &options, &mut writer)?
        };
        if format == Format::Json {
            let before = if writer.written > 0 { "" } else { JSON_OPENING };
            // The ending's fields go into the object that is open.
            writeln!(writer.output, "{before}],{}", &serde_json::to_string(&ending)?[1..])?;
        }
        writer.output.finish()?;
        ending.note.filter(|_| !self.grammar.args.quiet()).into_iter().for_each(messages::note);
        Ok(Answer::Done)
    }

    fn draw(
        &self,
        grammar: &Grammar,
        options: &GenerateOptions,
        writer: &mut Writer,
    ) -> anyhow::Result<Ending> {
        ensure!(self.count != Some(usize::MAX), "a sample has no end; give -n a number");
        let mut samples = sample(grammar, self.seed.unwrap_or(0), options)?.peekable();
        let is_complete = samples.peek().is_none();
        samples
            .take(self.count.unwrap_or(DEFAULT_COUNT))
            .try_for_each(|tokens| writer.sentence(&tokens))?;
        let note = is_complete.then(|| "there is no sentence of these lengths to draw".to_owned());
        Ok(Ending { is_complete, complete_length: None, note })
    }

    fn list(
        &self,
        grammar: &Grammar,
        options: &GenerateOptions,
        writer: &mut Writer,
    ) -> anyhow::Result<Ending> {
        let mut sentences = generate(grammar, options);
        let default = self.max_length.map_or(DEFAULT_COUNT, |_| DEFAULT_COUNT_WITHIN_LENGTH);
        let count = self.count.unwrap_or(default);
        ensure!(
            count < usize::MAX || self.max_length.is_some() || sentences.is_finite(),
            "the language is infinite, so -n all needs --max-length"
        );
        let mut last_length = 0;
        for sentence in sentences.by_ref().take(count) {
            let sentence = sentence?;
            writer.sentence(&sentence)?;
            last_length = sentence.len() as u64;
        }
        let written = writer.written;
        let Some(next) = sentences.next() else {
            let from = if self.min_length > 0 {
                format!(" from {}", tokens(self.min_length))
            } else {
                String::new()
            };
            let to =
                self.max_length.map_or_else(String::new, |most| format!(" up to {}", tokens(most)));
            let grouped = if self.group_words { ", with one word for each group" } else { "" };
            let note = match written {
                0 => format!("there is no sentence{from}{to}"),
                _ => format!("that is every sentence{from}{to}{grouped}: {written} in all"),
            };
            return Ok(Ending {
                is_complete: true,
                complete_length: self.max_length,
                note: Some(note),
            });
        };
        let complete_length = next.map_or(last_length + 1, |next| next.len() as u64).checked_sub(1);
        let complete_length =
            complete_length.filter(|&length| written > 0 && length >= self.min_length);
        let complete = complete_length
            .filter(|&length| length > 0)
            .map_or_else(String::new, |length| format!(", complete up to {}", tokens(length)));
        let note = format!("stopped after {written}{complete}; -n lists more");
        Ok(Ending { is_complete: false, complete_length, note: Some(note) })
    }
}
