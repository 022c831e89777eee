//! What `table`, `derive` and `explain` share: a grammar, and a text for each sentence.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use chartwood::Parser;
use chartwood::report::{Record, Status};
use chartwood::transform::{CnfOptions, DEFAULT_MAX_SIZE, cnf_with};

use crate::Answer;
use crate::batch::{BatchArgs, Sink, Work};
use crate::destination::Destination;
use crate::grammar_args::GrammarArgs;
use crate::parser_args::ParserArgs;

#[derive(clap::Args)]
pub struct SentenceArgs {
    #[command(flatten)]
    pub grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    batch: BatchArgs,
}

// The options of the commands whose output is coursework.
#[derive(clap::Args)]
pub struct CourseArgs {
    /// Write LaTeX as a whole document, not as a fragment
    #[arg(long)]
    pub standalone: bool,

    /// Convert the grammar to Chomsky normal form first, as `cnf` does by default
    #[arg(long)]
    cnf: bool,

    /// With --cnf, refuse a step that takes the grammar past this many symbols
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE)]
    max_size: usize,
}

/// What stands between the results of several sentences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// A heading over each.
    Headings,
    /// A line of JSON each, also for a sentence that is refused.
    JsonLines,
    /// A line each, which is blank for a sentence without a result.
    Lines,
    /// A file of this extension holds one sentence.
    File(&'static str),
}

impl SentenceArgs {
    pub fn parser(&self, course: Option<&CourseArgs>) -> Result<Parser> {
        self.batch.require_input()?;
        let mut grammar = self.parser.grammar(&self.grammar)?;
        let mut options = self.parser.options();
        options.guess.get_or_insert(grammar.guesses());
        if let Some(args) = course.filter(|args| args.cnf) {
            let mut conversion = CnfOptions::default();
            (conversion.max_size, conversion.max_listed) = (args.max_size, 0);
            grammar = cnf_with(&grammar, &conversion)?.grammar;
        }
        Ok(Parser::with_options(&grammar, &options)?)
    }

    pub fn writer(&self, path: Option<&Path>, framing: Framing) -> Result<Writer> {
        let extension = match framing {
            Framing::Headings | Framing::Lines => "txt",
            Framing::JsonLines => "json",
            Framing::File(extension) => extension,
        };
        let destination = Destination::open(path, extension, self.batch.inputs(&self.grammar))?;
        let is_one_each = matches!(framing, Framing::File(_));
        let destination = if is_one_each { destination.for_one_each() } else { destination };
        let is_several = self.batch.is_several();
        Ok(Writer { destination, framing, is_several, shows_reasons: false, is_first: true })
    }

    /// Writes what `show` makes of each sentence. It tells in the record how the sentence fared.
    pub fn run(&self, parser: &Parser, writer: Writer, show: Work<'_, String>) -> Result<Answer> {
        self.batch.run(&self.grammar, parser, show, writer)
    }
}

/// A record and more fields, as a line of JSON.
pub fn json_line(record: &Record, rest: impl serde::Serialize) -> Result<String> {
    #[derive(serde::Serialize)]
    struct Line<'r, T> {
        #[serde(flatten)]
        record: &'r Record,
        #[serde(flatten)]
        rest: T,
    }
    Ok(serde_json::to_string(&Line { record, rest })? + "\n")
}

pub struct Writer {
    pub destination: Destination,
    /// Whether the results say why a sentence has no tree.
    pub shows_reasons: bool,
    framing: Framing,
    is_several: bool,
    is_first: bool,
}

impl Sink<String> for Writer {
    fn accept(&mut self, record: &Record, text: Option<String>) -> Result<()> {
        let text = text.unwrap_or_default();
        if text.is_empty() && (!self.is_several || matches!(self.framing, Framing::File(_))) {
            return Ok(());
        }
        let follows = !std::mem::take(&mut self.is_first) && self.destination.stream().is_some();
        let (framing, is_several) = (self.framing, self.is_several);
        self.destination.write(&record.id, |output| {
            match framing {
                Framing::Headings if is_several => {
                    let gap = if follows { "\n" } else { "" };
                    writeln!(output, "{gap}# {}", crate::messages::printable(&record.text))?;
                    if text.is_empty() {
                        writeln!(output, "{}", record.reason.as_deref().unwrap_or_default())?;
                    }
                }
                Framing::JsonLines if record.status == Status::Refused => {
                    output.json_line(record)?
                }
                Framing::Lines if text.is_empty() => writeln!(output)?,
                _ => {}
            }
            Ok(output.write_all(text.as_bytes())?)
        })
    }

    fn destination(&mut self) -> Option<&mut Destination> {
        Some(&mut self.destination)
    }

    fn shows_reasons(&self) -> bool {
        self.shows_reasons
    }

    fn finish(self) -> Result<()> {
        self.destination.finish()
    }
}
