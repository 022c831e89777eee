//! `chartwood table`.

use anyhow::Result;
use chartwood::Parser;
use chartwood::explain::{Detail, Layout, Table, TableError, TableOptions, TableStyle};
use chartwood::parser::Refusal;
use chartwood::render::table_svg;
use chartwood::tokenize::Sentence;
use unicode_width::UnicodeWidthStr;

use super::sentences::{CourseArgs, Framing, SentenceArgs};
use crate::output::OutputArgs;
use crate::{Answer, messages};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Text for people
    #[value(alias = "text")]
    Pretty,
    /// A line of JSON for each sentence
    #[value(alias = "jsonl")]
    Json,
    /// The grid or, with --backpointers, a record for each
    Csv,
    /// A tabular environment
    Latex,
    /// A picture
    Svg,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LayoutName {
    /// The longest span on top, over the words
    Pyramid,
    /// The upper triangle, with fenceposts 0..n
    Triangle,
    /// A list of sets V[i,j], counted from 1
    #[value(alias = "list")]
    Sets,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood table -g cyk-exercise abba
  chartwood table -g pp-attachment --layout triangle --backpointers \"I saw the man in the park\"
  chartwood table -g cnf-exercise --cnf --layout sets --trace acb")]
pub struct Args {
    /// The layout [default: pyramid, or sets where that is wider than the terminal]
    #[arg(long, value_enum)]
    layout: Option<LayoutName>,

    /// List each entry's rule and split k
    #[arg(long)]
    backpointers: bool,

    /// Go through the cells in filling order, with each entry's reason
    #[arg(long)]
    trace: bool,

    /// Draw in black and white
    #[arg(long, visible_alias = "bw")]
    black_and_white: bool,

    /// The most backpointers for one entry
    #[arg(long, value_name = "N", default_value_t = TableOptions::default().max_ways)]
    max_ways: usize,

    /// Refuse a table that holds more symbols than this
    #[arg(long, value_name = "N", default_value_t = TableOptions::default().max_symbols)]
    max_symbols: usize,

    #[command(flatten)]
    course: CourseArgs,

    #[command(flatten)]
    source: SentenceArgs,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let parser = self.source.parser(Some(&self.course))?;
        let framing = match format {
            Format::Pretty => Framing::Headings,
            Format::Json => Framing::JsonLines,
            Format::Csv => Framing::File("csv"),
            Format::Latex => Framing::File("tex"),
            Format::Svg => Framing::File("svg"),
        };
        let writer = self.source.writer(self.output.output.as_deref(), framing)?;
        let stream = writer.destination.stream();
        let style = self.style(stream.is_some_and(|output| output.has_color()));
        let columns = stream.and_then(|output| output.width());
        self.source.run(&parser, writer, &|answer| {
            let (sentence, record) = (&answer.sentence, &mut answer.record);
            let table = self.fill(&parser, sentence, format)?;
            if !table.is_accepted {
                record.reject(&parser, sentence);
            }
            Ok(match format {
                Format::Pretty => self.text(&table, style.clone(), columns),
                Format::Json => serde_json::to_string(&table)? + "\n",
                Format::Csv => table.csv(&style),
                Format::Latex => table.latex(&style),
                Format::Svg => table_svg(&table, &style),
            })
        })
    }

    fn fill(
        &self,
        parser: &Parser,
        sentence: &Sentence,
        format: Format,
    ) -> Result<Table, TableError> {
        let mut options = TableOptions::default();
        (options.max_ways, options.max_symbols) = (self.max_ways, self.max_symbols);
        options.detail = match format {
            _ if self.backpointers || self.trace => Detail::Ways,
            Format::Json | Format::Csv => Detail::Symbols,
            _ => Detail::Marks,
        };
        match Table::new(parser, sentence, &options) {
            Err(TableError::Refused(
                Refusal::ForestTooLarge { .. }
                | Refusal::TreeTooLarge { .. }
                | Refusal::TooLarge { .. },
            )) if options.detail == Detail::Marks => {
                messages::warning(
                    "complete parses are not marked: the forest is past --max-memory",
                );
                options.detail = Detail::Symbols;
                Table::new(parser, sentence, &options)
            }
            result => result,
        }
    }

    fn style(&self, color: bool) -> TableStyle {
        let mut style = TableStyle::default();
        style.layout = match self.layout {
            None | Some(LayoutName::Pyramid) => Layout::Pyramid,
            Some(LayoutName::Triangle) => Layout::Triangle,
            Some(LayoutName::Sets) => Layout::Sets,
        };
        (style.backpointers, style.trace) = (self.backpointers, self.trace);
        (style.color, style.standalone) = (color, self.course.standalone);
        style.black_and_white = self.black_and_white;
        style
    }

    fn text(&self, table: &Table, mut style: TableStyle, columns: Option<usize>) -> String {
        if let (None, Some(columns)) = (self.layout, columns) {
            let pyramid = table.text(&TableStyle::default());
            if pyramid
                .lines()
                .take_while(|line| !line.is_empty())
                .any(|line| line.width() > columns)
            {
                if !self.source.grammar.quiet() {
                    messages::note(
                        "the pyramid is wider than the terminal; --layout pyramid shows it anyway",
                    );
                }
                style.layout = Layout::Sets;
            }
        }
        table.text(&style)
    }
}
