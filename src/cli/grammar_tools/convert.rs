//! `chartwood cnf` and `chartwood gnf`.

use std::io::Write;

use chartwood::Grammar;
use chartwood::transform::{
    CnfOptions, Conversion, DEFAULT_MAX_LISTED, DEFAULT_MAX_SIZE, GnfMethod, GnfOptions, Order,
    TransformError, cnf_with, gnf_with,
};

use super::{Source, count_or_all};
use crate::output::{Output, OutputArgs};
use crate::{Answer, messages};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood cnf -g homework.cfg -o homework-cnf.cfg
  chartwood cnf -g homework.cfg --steps --order sipser
  chartwood cnf -g homework.cfg --steps --only del
  chartwood cnf -g homework.cfg --steps --standalone -o solution.tex")]
pub struct Cnf {
    /// default (START, TERM, BIN, DEL, UNIT), sipser (START, DEL, UNIT, BIN, TERM), linz (DEL, UNIT,
    /// USELESS, TERM, BIN), or a list such as bin,del,unit,term; any step still needed runs after it
    #[arg(long, value_name = "ORDER", default_value = "default", hide_default_value = true)]
    order: Order,

    /// Run this step, or these steps, and no other: start, term, bin, del, unit or useless
    #[arg(long, value_name = "STEP", conflicts_with = "order")]
    only: Option<Order>,

    /// Do not end by removing the categories that take part in no sentence
    #[arg(long)]
    keep_useless: bool,

    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood gnf -g homework.cfg
  chartwood gnf -g homework.cfg --steps --method textbook")]
pub struct Gnf {
    /// How to remove left recursion
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,

    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// The textbook's while the grammar stays small, else whichever fits the limit
    Auto,
    /// Order the categories and substitute; can be exponential
    Textbook,
    /// The left-corner transform; polynomial
    LeftCorner,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A grammar file or, with --steps, text for people
    #[value(alias = "text")]
    Pretty,
    /// One object, with every step
    #[value(alias = "jsonl")]
    Json,
    /// The rules or, with --steps, the worked solution
    Latex,
}

#[derive(clap::Args)]
struct Common {
    /// Show the grammar after each step, with the rules added (+) and removed (-)
    #[arg(long)]
    steps: bool,

    /// Write LaTeX as a whole document, not as a fragment
    #[arg(long)]
    standalone: bool,

    /// With --steps, JSON or LaTeX, cut each list off after this many entries
    #[arg(long, value_name = "N|all", value_parser = count_or_all, default_value_t = DEFAULT_MAX_LISTED)]
    max_listed: usize,

    /// Refuse a step that takes the grammar past this many symbols
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE)]
    max_size: usize,

    #[command(flatten)]
    grammar: Source,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Cnf {
    pub fn run(self) -> anyhow::Result<Answer> {
        let mut options = CnfOptions::default();
        options.order = self.only.map_or(self.order, Order::alone);
        options.keep_useless = self.keep_useless;
        options.max_size = self.common.max_size;
        self.common.run(|grammar, max_listed| {
            options.max_listed = max_listed;
            cnf_with(grammar, &options)
        })
    }
}

impl Gnf {
    pub fn run(self) -> anyhow::Result<Answer> {
        let mut options = GnfOptions::default();
        options.method = match self.method {
            Method::Auto => GnfMethod::Auto,
            Method::Textbook => GnfMethod::Textbook,
            Method::LeftCorner => GnfMethod::LeftCorner,
        };
        options.max_size = self.common.max_size;
        self.common.run(|grammar, max_listed| {
            options.max_listed = max_listed;
            gnf_with(grammar, &options)
        })
    }
}

impl Common {
    fn run(
        self,
        convert: impl FnOnce(&Grammar, usize) -> Result<Conversion, TransformError>,
    ) -> anyhow::Result<Answer> {
        let format = self.output.format()?;
        let grammar = self.grammar.load()?.grammar;
        let mut output = self.output.open(&self.grammar.inputs())?;
        let is_plain = format == Format::Pretty && !self.steps;
        let conversion = convert(&grammar, if is_plain { 0 } else { self.max_listed })?;
        match format {
            Format::Json => output.json_line(&conversion)?,
            Format::Latex if self.steps => write!(output, "{}", conversion.latex(self.standalone))?,
            Format::Latex => write!(output, "{}", conversion.result_latex(self.standalone))?,
            Format::Pretty if self.steps => write_steps(&conversion, &mut output)?,
            Format::Pretty => write!(output, "{}", conversion.grammar)?,
        }
        output.finish()?;
        if is_plain && !self.grammar.args.quiet() {
            messages::plain(conversion.sizes().to_string().trim_end());
        }
        if format != Format::Json && !self.steps && !self.grammar.args.quiet() {
            conversion.notes.iter().for_each(messages::note);
        }
        Ok(Answer::Done)
    }
}

fn write_steps(conversion: &Conversion, output: &mut Output) -> std::io::Result<()> {
    let has_color = output.has_color();
    for line in conversion.to_string().lines() {
        let style = match line.as_bytes() {
            [b' ', b' ', b'+', b' ', ..] => Some(32),
            [b' ', b' ', b'-', b' ', ..] => Some(31),
            [] | [b' ', ..] => None,
            _ => Some(1),
        };
        match style.filter(|_| has_color) {
            Some(style) => writeln!(output, "\x1b[{style}m{line}\x1b[0m")?,
            None => writeln!(output, "{line}")?,
        }
    }
    Ok(())
}
