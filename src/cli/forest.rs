//! `chartwood forest`.

use std::io::Write;

use anyhow::{Result, ensure};
use chartwood::render::{self, Style};
use chartwood::report::{Record, Status};
use chartwood::{Forest, Parser};

use crate::Answer;
use crate::batch::{BatchArgs, Sink};
use crate::constraint_args::ConstraintArgs;
use crate::destination::{Destination, is_folder};
use crate::grammar_args::GrammarArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;

/// The graph and its picture take about this many times the memory of the backpointers.
const PICTURE_OVERHEAD: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The whole forest, for Graphviz
    Dot,
    /// The whole forest on one line, which the library reads back
    #[value(alias = "jsonl")]
    Json,
    /// A picture, laid out by span over the words
    Svg,
}

/// Export a sentence's shared forest
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood forest \"I saw the man with the telescope\" -o forest.svg
  chartwood forest -g catalan aaaa | dot -Tpdf > forest.pdf
  chartwood forest -g my.cfg -i corpus.txt -f json -o forests/")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,

    /// How many nodes and analyses an SVG shows beyond the first tree; a larger forest is cut down
    #[arg(long, value_name = "N", default_value_t = Style::default().max_nodes)]
    max_nodes: usize,

    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    batch: BatchArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        self.batch.require_input()?;
        let (format, path) = (self.output.format()?, self.output.output.as_deref());
        ensure!(
            format != Format::Svg || !self.batch.is_several() || is_folder(path),
            "an SVG holds one forest; for several sentences, give --output a folder, such as forests/"
        );
        let mut options = self.parser.options(&self.grammar);
        if format != Format::Json {
            options.max_memory /= PICTURE_OVERHEAD;
        }
        let parser = Parser::with_options(&self.parser.grammar(&self.grammar)?, &options)?;
        let mut style = Style::default();
        style.max_nodes = self.max_nodes;

        let work = |id, text: String| {
            let sentence = parser.tokenize(&text);
            let mut record = Record::new(id, text, &sentence);
            let export = match self.constraints.forest(&parser, &sentence, &mut record) {
                Ok(forest) => {
                    record.count = Some(forest.count());
                    match format {
                        Format::Dot => Export::Text(render::forest_dot(&forest)),
                        Format::Svg => Export::Text(render::forest_svg(&forest, &style)),
                        Format::Json => Export::Json(Box::new(forest)),
                    }
                }
                Err(error) => {
                    let is_scaled =
                        format != Format::Json && error.to_string().contains("--max-memory");
                    let hint = format!(
                        " (a picture's forest gets 1/{PICTURE_OVERHEAD} of it; --format json gets all)"
                    );
                    record.refuse(format_args!("{error}{}", if is_scaled { &hint } else { "" }));
                    Export::Nothing
                }
            };
            (record, export)
        };
        let extension = match format {
            Format::Dot => "dot",
            Format::Json => "json",
            Format::Svg => "svg",
        };
        let destination = Destination::open(path, extension, self.batch.inputs(&self.grammar))?;
        let lists_refusals = format == Format::Json && self.batch.is_several();
        self.batch.run(
            &self.grammar,
            work,
            |_| Export::Nothing,
            Writer { destination, lists_refusals },
        )
    }
}

enum Export {
    Text(String),
    /// Written straight to the output, since the text is far larger than the forest.
    Json(Box<Forest>),
    Nothing,
}

struct Writer {
    destination: Destination,
    /// Whether a refused sentence gets its record, so that lines and sentences stay in step.
    lists_refusals: bool,
}

impl Sink<Export> for Writer {
    fn accept(&mut self, record: &Record, export: Export) -> Result<()> {
        if record.status == Status::Refused && !self.lists_refusals {
            return Ok(());
        }
        self.destination.write(&record.id, |output| {
            match export {
                Export::Text(text) => output.write_all(text.as_bytes())?,
                Export::Json(forest) => {
                    forest.write_json(&mut *output, Some(&record.id))?;
                    writeln!(output)?;
                }
                Export::Nothing => output.json_line(record)?,
            }
            Ok(())
        })
    }

    fn destination(&mut self) -> Option<&mut Destination> {
        Some(&mut self.destination)
    }

    fn finish(self) -> Result<()> {
        self.destination.finish()
    }
}
