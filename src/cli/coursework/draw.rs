//! `chartwood draw`.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use chartwood::coursework::{Drawing, Picture};
use chartwood::diagnostic::Diagnostic;
use chartwood::render::Style;

use super::{read, reported};
use crate::grammar_args::GrammarArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;
use crate::progress::{is_shown, watched};
use crate::{Answer, messages};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The tree drawn in the terminal
    #[value(alias = "text")]
    Pretty,
    /// Round brackets on one line
    Bracket,
    /// One JSON object
    #[value(alias = "json")]
    Jsonl,
    /// A header and one row
    Csv,
    /// A Graphviz graph
    Dot,
    /// A picture
    Svg,
    /// A tree for LaTeX's forest package
    Latex,
    /// A web page in one file
    Html,
}

#[derive(clap::Args)]
#[command(after_help = "Marks in the brackets:
  NP_i  X^0  V_{past}   a subscript or a superscript
  [^NP the old dog]     a triangle, whose inside -g does not ask for
  [DP_i what] ... t_i   a trace, with an arrow to the phrase that has its index
  what<i>               an arrow from any other word or label

Exit status: with -g, 1 if the grammar does not allow the tree.

Examples:
  chartwood draw \"[S [NP Kim] [VP left]]\"
  chartwood draw \"[CP [DP_i who] [TP [DP t_i] [VP left]]]\" -o tree.svg
  chartwood draw -g pp-attachment \"(S (NP I) (VP (V saw) (^NP the man)))\"")]
pub struct Draw {
    /// The tree, in square or round brackets [default: standard input]
    #[arg(value_name = "TREE")]
    tree: Option<String>,

    /// Read the tree from this file, or - for standard input
    #[arg(short, long, value_name = "FILE", conflicts_with = "tree")]
    input: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArgs<Format>,

    /// Draw the phrases with these labels as triangles, such as NP,PP
    #[arg(long, value_name = "LABELS", value_delimiter = ',')]
    triangles: Vec<String>,

    /// Draw without colour, for print
    #[arg(long, visible_alias = "bw")]
    black_and_white: bool,

    /// Write LaTeX as a whole document, not as a fragment
    #[arg(long)]
    standalone: bool,

    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

impl Draw {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let mut drawing = self.read()?;
        if !self.grammar.grammars().is_empty() || !self.grammar.lexicons().is_empty() {
            let (parser, is_shown) =
                (self.parser.parser(&self.grammar)?, is_shown(self.grammar.quiet()));
            drawing = watched(is_shown, "the tree", || drawing.checked(&parser))?;
        }
        let inputs = self.grammar.paths().into_iter().map(Path::to_owned).chain(self.input.clone());
        let mut output = self.output.open(&inputs.collect::<Vec<_>>())?;
        let mut style = Style::default();
        (style.width, style.color) = (output.width(), output.has_color() && !self.black_and_white);
        (style.black_and_white, style.standalone) = (self.black_and_white, self.standalone);
        style.triangles = self.triangles;
        let text = match format {
            Format::Pretty => drawing.picture(Picture::Text, &style),
            Format::Bracket => format!("{}\n", drawing.tree),
            Format::Jsonl => serde_json::to_string(&drawing)? + "\n",
            Format::Csv => drawing.csv(),
            Format::Dot => drawing.picture(Picture::Dot, &style),
            Format::Svg => drawing.picture(Picture::Svg, &style),
            Format::Latex => drawing.picture(Picture::Latex, &style),
            Format::Html => drawing.picture(Picture::Html, &style),
        };
        output.write_all(text.as_bytes())?;
        let is_verdict_shown = format == Format::Pretty && output.is_stdout();
        output.finish()?;
        let Some(check) = drawing.check else { return Ok(Answer::Done) };
        if !is_verdict_shown && !self.grammar.quiet() {
            messages::plain(check.to_string().trim_end());
        }
        Ok(if check.is_allowed { Answer::Done } else { Answer::No })
    }

    fn read(&self) -> Result<Drawing> {
        let (name, text) = match (self.tree.as_deref(), &self.input) {
            (Some("-"), _) => read(Path::new("-"), &self.grammar)?,
            (Some(tree), _) if !tree.contains(['(', '[']) && Path::new(tree).is_file() => {
                anyhow::bail!("{tree} is a file, not a tree; read it with -i {tree}")
            }
            (Some(tree), _) => ("<argument>".to_owned(), tree.to_owned()),
            (None, Some(path)) => read(path, &self.grammar)?,
            (None, None) => {
                let example = "chartwood draw \"[S [NP Kim] [VP left]]\"";
                ensure!(!std::io::stdin().is_terminal(), "give a tree, as in {example}");
                read(Path::new("-"), &self.grammar)?
            }
        };
        Drawing::read(&text).map_err(|error| {
            reported(Diagnostic::error(error.mistake.to_string()).at(&name, &text, error.offsets))
        })
    }
}
