//! What `table`, `derive` and `explain` share: a grammar, and a text for each sentence.

use std::error::Error;
use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use chartwood::Parser;
use chartwood::report::{Record, Status};
use chartwood::tokenize::Sentence;
use chartwood::transform::{CnfOptions, DEFAULT_MAX_SIZE, cnf_with};

use crate::Answer;
use crate::batch::{BatchArgs, Sink};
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

/// A sentence's result, or why it is refused.
pub type Shown = Result<String, Box<dyn Error>>;

impl SentenceArgs {
    pub fn parser(&self, course: Option<&CourseArgs>) -> Result<Parser> {
        self.batch.require_input()?;
        let mut grammar = self.parser.grammar(&self.grammar)?;
        if let Some(args) = course.filter(|args| args.cnf) {
            let mut options = CnfOptions::default();
            (options.max_size, options.max_listed) = (args.max_size, 0);
            grammar = cnf_with(&grammar, &options)?.grammar;
        }
        Ok(Parser::with_options(&grammar, &self.parser.options(&self.grammar))?)
    }

    pub fn writer(&self, path: Option<&Path>, framing: Framing) -> Result<Writer> {
        let extension = match framing {
            Framing::Headings | Framing::Lines => "txt",
            Framing::JsonLines => "json",
            Framing::File(extension) => extension,
        };
        let destination = Destination::open(path, extension, self.batch.inputs(&self.grammar))?;
        let is_several = self.batch.is_several();
        Ok(Writer { destination, framing, is_several, shows_reasons: false, is_first: true })
    }

    /// Writes what `show` makes of each sentence. It tells in the record how the sentence fared.
    pub fn run(
        &self,
        parser: &Parser,
        writer: Writer,
        show: impl Fn(&Sentence, &mut Record) -> Shown + Sync,
    ) -> Result<Answer> {
        let work = |id, text: String| {
            let sentence = parser.tokenize(&text);
            let mut record = Record::new(id, text, &sentence);
            let shown = show(&sentence, &mut record).map_err(|refusal| record.refuse(refusal));
            (record, shown.unwrap_or_default())
        };
        self.batch.run(&self.grammar, work, |_| String::new(), writer)
    }
}

/// A record and more fields, as a line of JSON.
pub fn json_line(record: &Record, rest: impl serde::Serialize) -> Shown {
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
    fn accept(&mut self, record: &Record, text: String) -> Result<()> {
        if text.is_empty() && (!self.is_several || matches!(self.framing, Framing::File(_))) {
            return Ok(());
        }
        let follows = !std::mem::take(&mut self.is_first) && self.destination.stream().is_some();
        ensure!(
            !(follows && matches!(self.framing, Framing::File(_))),
            "this format holds one sentence; for several, give --output a folder, such as out/"
        );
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
