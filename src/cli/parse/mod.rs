//! `chartwood parse`.

mod html;
mod selection;
mod text;
mod writer;

use anyhow::{Result, ensure};
use chartwood::render::Style;

use crate::Answer;
use crate::batch::BatchArgs;
use crate::destination::{Destination, is_folder};
use crate::grammar_args::GrammarArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;
use selection::Selection;
pub use selection::parse_tree_number;
use writer::{Formatter, Writer};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Trees drawn in the terminal
    Pretty,
    /// A tree on each line
    Bracket,
    /// A JSON object for each sentence
    #[value(alias = "json")]
    Jsonl,
    /// A row for each sentence, with its first tree
    Csv,
    /// A Graphviz graph for each sentence
    Dot,
    /// One picture
    Svg,
    /// Trees for LaTeX's forest package
    Latex,
    /// A report in one file
    Html,
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Pretty => "txt",
            Self::Bracket => "mrg",
            Self::Jsonl => "jsonl",
            Self::Csv => "csv",
            Self::Dot => "dot",
            Self::Svg => "svg",
            Self::Latex => "tex",
            Self::Html => "html",
        }
    }
}

/// Count and list the trees of each sentence
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood parse \"I saw the man with the telescope\"
  chartwood parse -g anbn aaabbb -o tree.svg
  chartwood parse -g my.cfg -l words.csv -i corpus.txt -f jsonl
  chartwood parse -i corpus.txt -f dot -o pictures/")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    output: OutputArgs<Format>,

    /// Draw the phrases with these labels as triangles, such as NP,PP
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    triangles: Vec<String>,

    /// Show only these features in trees, such as NUM,CASE; or none [default: all but the meaning]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    features: Option<Vec<String>>,

    /// Draw pictures in black and white
    #[arg(long, visible_alias = "bw")]
    black_and_white: bool,

    /// Write LaTeX as a whole document, not as a fragment
    #[arg(long)]
    standalone: bool,

    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    batch: BatchArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        self.batch.require_input()?;
        let path = self.output.output.as_deref();
        let is_folder = is_folder(path);
        let format = self.output.chosen_format()?.unwrap_or(if is_folder {
            Format::Dot
        } else {
            Format::Pretty
        });
        let is_one_file = matches!(format, Format::Csv | Format::Html);
        ensure!(
            !(is_folder && is_one_file),
            "{} is one file for all sentences; give --output a file",
            format.extension()
        );

        let parser = self.parser.parser(&self.grammar)?;
        let request = self.selection.request();
        request.check(&parser)?;
        let destination =
            Destination::open(path, format.extension(), self.batch.inputs(&self.grammar))?;
        let mut style = Style::default();
        style.width = destination.stream().and_then(|output| output.width());
        style.color = destination.stream().is_some_and(|output| output.has_color());
        (style.triangles, style.standalone) = (self.triangles, self.standalone);
        (style.black_and_white, style.features) = (self.black_and_white, self.features);
        let destination = match destination {
            Destination::Stream(output) if format == Format::Html => {
                let report = html::Report::new(output, &self.grammar, &self.batch, &style)?;
                let work = |answer: &mut _| {
                    request.fill(&parser, answer)?;
                    writer::held_trees(answer)
                };
                return self.batch.run(&self.grammar, &parser, &work, report);
            }
            other => other,
        };
        let formatter = Formatter {
            parser: &parser,
            format,
            style,
            request: &request,
            is_one_by_number: self.selection.tree.is_some(),
            is_several: self.batch.is_several(),
            is_folder,
        };
        let work = |answer: &mut _| {
            request.fill(&parser, answer)?;
            formatter.prepare(answer)
        };
        let writer = Writer::new(&formatter, destination);
        let answer = self.batch.run(&self.grammar, &parser, &work, writer);
        // The process is about to end, which frees a large grammar at no cost.
        std::mem::forget(parser);
        answer
    }
}
