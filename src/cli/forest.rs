//! `chartwood forest`.

use std::io::Write;

use anyhow::{Context, Result};
use chartwood::render::{self, Style};
use chartwood::report::Record;
use chartwood::{Forest, request};

use crate::Answer;
use crate::batch::{BatchArgs, Sink};
use crate::destination::Destination;
use crate::grammar_args::GrammarArgs;
use crate::narrowing_args::NarrowingArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;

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
    narrowing: NarrowingArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,

    /// How many nodes and analyses an SVG shows beyond the first tree; a larger forest is cut down
    #[arg(long, value_name = "N", default_value_t = Style::default().max_nodes)]
    max_nodes: usize,

    /// Draw in black and white
    #[arg(long, visible_alias = "bw")]
    black_and_white: bool,

    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    batch: BatchArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        self.batch.require_input()?;
        let (format, path) = (self.output.format()?, self.output.output.as_deref());
        let (parser, request) = (self.parser.parser(&self.grammar)?, self.narrowing.request());
        request.check(&parser)?;
        let mut style = Style::default();
        (style.max_nodes, style.black_and_white) = (self.max_nodes, self.black_and_white);

        let work = |answer: &mut request::Answer| {
            request.fill(&parser, answer)?;
            let forest = answer.forest.take().context("a count comes with its forest")?;
            Ok(match format {
                Format::Dot => Export::Text(render::forest_dot_with(&forest, &style)),
                Format::Svg => Export::Text(render::forest_svg(&forest, &style)),
                Format::Json => Export::Json(forest),
            })
        };
        let extension = match format {
            Format::Dot => "dot",
            Format::Json => "json",
            Format::Svg => "svg",
        };
        let destination = Destination::open(path, extension, self.batch.inputs(&self.grammar))?;
        let destination =
            if format == Format::Svg { destination.for_one_each() } else { destination };
        let lists_refusals = format == Format::Json && self.batch.is_several();
        self.batch.run(&self.grammar, &parser, &work, Writer { destination, lists_refusals })
    }
}

enum Export {
    Text(String),
    /// Written straight to the output, since the text is far larger than the forest.
    Json(Forest),
}

struct Writer {
    destination: Destination,
    /// Whether a refused sentence gets its record, so that lines and sentences stay in step.
    lists_refusals: bool,
}

impl Sink<Export> for Writer {
    fn accept(&mut self, record: &Record, export: Option<Export>) -> Result<()> {
        if export.is_none() && !self.lists_refusals {
            return Ok(());
        }
        self.destination.write(&record.id, |output| {
            match export {
                Some(Export::Text(text)) => output.write_all(text.as_bytes())?,
                Some(Export::Json(forest)) => {
                    forest.write_json(&mut *output, Some(&record.id))?;
                    writeln!(output)?;
                }
                None => output.json_line(record)?,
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
