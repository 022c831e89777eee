//! `chartwood search`.

mod rows;
mod sources;
mod writer;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use chartwood::diagnostic::Diagnostic;
use chartwood::parallel::map_in_order;
use chartwood::render::Style;
use chartwood::search::{Key, Pattern, PatternError};

use crate::Answer;
use crate::corpus_args::CorpusArgs;
use crate::destination::{Destination, is_folder};
use crate::grammar_args::{GrammarArgs, print_diagnostics};
use crate::jobs_args::JobsArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;
use crate::treebank::{TreeFileArgs, reported};
use rows::{Listing, Plan};
use sources::Input;
use writer::{Enough, Writer};

/// How many matches are drawn, unless more are asked for.
const DEFAULT_PICTURES: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// Each match in brackets, after its file and line
    #[value(alias = "text")]
    Pretty,
    /// Each match in brackets, alone on its line
    Bracket,
    /// Each match's words, between those before and after
    #[value(alias = "kwic")]
    Concordance,
    /// A row for each match, with ids
    Csv,
    /// The same as JSON objects
    Jsonl,
    /// Each match highlighted in its tree, drawn as text
    Tree,
    /// The same as a picture
    Svg,
    /// The same for Graphviz
    Dot,
    /// The same for LaTeX's forest package
    Latex,
}

impl Format {
    fn draws(self) -> bool {
        matches!(self, Self::Tree | Self::Svg | Self::Dot | Self::Latex)
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Dot => "dot",
            Self::Latex => "tex",
            _ => "txt",
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Grouping {
    /// The node's words, in small letters
    Words,
    /// Its label
    Label,
    /// Its label and those of its children
    Rule,
    /// Its file
    File,
}

fn parse_readings(text: &str) -> Result<usize, &'static str> {
    let number = text.parse().ok().filter(|&number| number > 0);
    number
        .or(text.eq_ignore_ascii_case("all").then_some(usize::MAX))
        .ok_or("expected a number from 1, or all")
}

/// Find the nodes of trees that match a Tregex pattern
#[derive(clap::Args)]
#[command(after_help = "Patterns:
  NP < PP          an NP with a PP as a child       NP << PP     with one anywhere below it
  NP > S           an NP whose parent is an S       NP !< DT     with no DT as a child
  NP $+ VP         whose next sister is a VP        NP . VBD     just before a VBD
  S < (VP < NP)    brackets move on to a new node   /^VB/=verb   a regular expression, and a name

Examples:
  chartwood search 'NP < (NP $+ SBAR)' corpora/treebank
  chartwood search 'VP < /^VB/=verb < (NP $+ NP)' corpora/treebank --show verb --count-by words
  chartwood search -g english-wide --input-format text -f concordance 'SBAR < WHNP' novel.txt")]
pub struct Args {
    /// What to look for, in quotes; put -- before a pattern that begins with a hyphen
    pattern: String,

    /// Files, folders or zip archives of trees, or the JSON Lines of `parse`; with -g, files of
    /// sentences to parse; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print only how many nodes match
    #[arg(short, long, group = "listing")]
    count: bool,

    /// Print a table of how many nodes match, commonest first
    #[arg(long, value_enum, value_name = "KEY", group = "listing")]
    count_by: Option<Grouping>,

    /// Print a row for every sentence: how many nodes match, and with -n how probably any does
    #[arg(long, group = "listing")]
    by_sentence: bool,

    /// Print or tabulate the node with this name, in place of the pattern's first node
    #[arg(long, value_name = "NAME", conflicts_with_all = ["count", "by_sentence"])]
    show: Option<String>,

    /// Search so many of each sentence's best readings, and give shares of their probability
    #[arg(short = 'n', long, value_name = "N|all", default_value = "1", value_parser = parse_readings)]
    max_trees: usize,

    /// With -g, search the best row of constituents where a sentence has no parse
    #[arg(long, requires = "grammars")]
    fragments: bool,

    /// Stop after so many matches [default: 10 in pictures, otherwise all]
    #[arg(short, long, value_name = "N", conflicts_with = "listing")]
    max_matches: Option<u64>,

    /// How many columns of a concordance go to the words on each side
    #[arg(long, value_name = "N", default_value_t = 35)]
    context: u16,

    #[command(flatten)]
    trees: TreeFileArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    corpus: CorpusArgs,
    #[command(flatten)]
    jobs: JobsArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let pattern: Pattern = self.pattern.parse().map_err(|error: PatternError| {
            reported(Diagnostic::error(error.to_string()).at(
                "pattern",
                &self.pattern,
                error.offsets,
            ))
        })?;
        let quiet = self.grammar.quiet();
        print_diagnostics(pattern.caution().as_slice(), quiet);
        let (format, listing) = (self.output.format()?, self.listing());
        ensure!(
            listing == Listing::Matches
                || matches!(format, Format::Pretty | Format::Csv | Format::Jsonl),
            "counts come as pretty, csv or jsonl"
        );
        let path = self.output.output.as_deref();
        ensure!(
            format.draws() || !is_folder(path),
            "only pictures can go into a folder; give --output a file"
        );
        let shown = self.show.as_deref().map(|name| index_of_name(&pattern, name)).transpose()?;

        let Input { items, parsing, paths } = Input::open(&self)?;
        let destination = Destination::open(path, format.extension(), paths)?;
        let mut style = Style::default();
        if let Some(output) = destination.stream() {
            (style.width, style.color) = (output.width(), output.has_color());
        }
        style.standalone = path.is_some();
        let limit = self.max_matches.or(format.draws().then_some(DEFAULT_PICTURES));
        let (readings, context) = (self.max_trees, self.context.into());
        let plan = Plan { pattern, format, listing, shown, readings, context, limit, style };

        let mut writer = Writer::new(&plan, destination, &self)?;
        let work = |item: Result<sources::Item, Diagnostic>| {
            item.map(|item| {
                item.read(parsing.as_ref(), readings).map(|sentence| plan.search(&sentence))
            })
        };
        let outcome = map_in_order(self.jobs.threads(), items, work, |batch| {
            batch.into_iter().try_for_each(|result| writer.accept(result.map_err(reported)?))?;
            writer.flush_if_watched()
        });
        match outcome {
            Err(error) if !error.is::<Enough>() => Err(error),
            outcome => writer.finish(outcome.is_err()).map(|()| Answer::Done),
        }
    }

    fn listing(&self) -> Listing {
        match self.count_by {
            _ if self.count => Listing::Count,
            _ if self.by_sentence => Listing::Sentences,
            None => Listing::Matches,
            Some(Grouping::Words) => Listing::Table(Some(Key::Words)),
            Some(Grouping::Label) => Listing::Table(Some(Key::Label)),
            Some(Grouping::Rule) => Listing::Table(Some(Key::Rule)),
            Some(Grouping::File) => Listing::Table(None),
        }
    }
}

fn index_of_name(pattern: &Pattern, name: &str) -> Result<usize> {
    match pattern.names().position(|known| known == name) {
        Some(index) => Ok(index),
        None => {
            bail!("the pattern names no node `{name}`; write ={name} after one, as in NP={name}")
        }
    }
}
