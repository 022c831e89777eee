//! `chartwood practice`.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use chartwood::analyse::NormalForm;
use chartwood::coursework::{FilledTable, check_cnf, check_table};
use chartwood::explain::{Detail, Layout, Table, TableOptions, TableStyle};
use chartwood::transform::{CnfOptions, Order, cnf_with};

use super::{SearchArgs, read, reported};
use crate::grammar_args::GrammarArgs;
use crate::output::{Format, OutputArgs};
use crate::parser_args::ParserArgs;
use crate::progress::{is_shown, watched};
use crate::{Answer, messages};

#[derive(clap::Subcommand)]
pub enum Practice {
    /// Check a CYK table that you filled in, or print an empty one
    Table(TablePractice),
    /// Check your own conversion of a grammar to Chomsky normal form
    Cnf(CnfPractice),
}

#[derive(clap::Args)]
#[command(after_help = "Your table has a line for each cell, such as `[0,2] = A, B` or \
`V[1,2] = {A, B}`; or it is a pyramid with | between the cells, or the CSV or JSON of `table`.

Exit status: 1 if the table has a mistake or is not finished.

Examples:
  chartwood practice table -g cyk-exercise abba -o mine.txt
  chartwood practice table -g cyk-exercise abba mine.txt")]
pub struct TablePractice {
    /// The sentence
    sentence: String,

    /// Your table, or - for standard input; without it, an empty table is printed
    #[arg(value_name = "FILE")]
    answer: Option<PathBuf>,

    /// In the empty table, name the cells V[i,j], counted from 1
    #[arg(long, conflicts_with = "answer")]
    sets: bool,

    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    parser: ParserArgs,
}

#[derive(clap::Args)]
#[command(after_help = "Exit status: 1 if your grammar has a mistake.

Examples:
  chartwood practice cnf -g cnf-exercise mine.cfg
  chartwood practice cnf -g homework.cfg mine.cfg --ignore-empty --reveal --order linz")]
pub struct CnfPractice {
    /// Your grammar
    #[arg(value_name = "FILE")]
    answer: PathBuf,

    /// The form that it must have: cnf, strict-cnf (the start symbol on no right side) or gnf
    #[arg(long, value_name = "FORM", default_value = "cnf")]
    form: NormalForm,

    /// The order of the steps that --reveal shows, as for `cnf`
    #[arg(long, value_name = "ORDER", default_value = "default", hide_default_value = true)]
    order: Order,

    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// After the feedback, show the worked answer
    #[arg(long, requires = "answer")]
    reveal: bool,

    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Practice {
    pub fn run(self) -> Result<Answer> {
        match self {
            Self::Table(command) => command.run(),
            Self::Cnf(command) => command.run(),
        }
    }
}

impl TablePractice {
    fn run(self) -> Result<Answer> {
        let Common { grammar, output, .. } = &self.common;
        let parser = self.parser.parser(grammar)?;
        let sentence = parser.tokenize(&self.sentence);
        let mut options = TableOptions::default();
        let Some(path) = &self.answer else {
            // This refuses a sentence that is past a limit.
            parser.recognize(&sentence)?;
            let layout = if self.sets { Layout::Sets } else { Layout::Pyramid };
            let sheet = parser.limited(|| FilledTable::worksheet(&sentence, layout))?;
            ensure!(output.format()? == Format::Pretty, "an empty table is text, not JSON");
            let mut output = output.open(&self.common.inputs(None))?;
            output.write_all(sheet.as_bytes())?;
            return output.finish().map(|()| Answer::Done);
        };
        let (name, text) = read(path, grammar)?;
        let answer = FilledTable::read(&name, &text, sentence.tokens().len()).map_err(reported)?;
        let feedback = watched(is_shown(grammar.quiet()), "the table", || {
            check_table(&parser, &sentence, &answer)
        })?;
        self.common.report(path, &feedback, feedback.is_right, || {
            let mut style = TableStyle::default();
            (options.detail, style.layout, style.trace) = (Detail::Ways, answer.layout, true);
            Ok(parser.limited(|| {
                Table::new(&parser, &sentence, &options).map(|one| one.text(&style))
            })??)
        })
    }
}

impl CnfPractice {
    fn run(self) -> Result<Answer> {
        let args = &self.common.grammar;
        ensure!(!args.grammars().is_empty(), "name the grammar that you converted with -g");
        let original = args.load_with(|loader| loader)?.grammar;
        let answer = args.load_from(args.loader_of(std::slice::from_ref(&self.answer))?)?.grammar;
        let feedback = check_cnf(&original, &answer, self.form, &self.search.options())?;
        self.common.report(&self.answer, &feedback, feedback.is_right, || {
            if self.form == NormalForm::Gnf {
                return Ok(
                    chartwood::transform::gnf_with(&original, &Default::default())?.to_string()
                );
            }
            let mut options = CnfOptions::default();
            options.order = self.order;
            Ok(cnf_with(&original, &options)?.to_string())
        })
    }
}

impl Common {
    fn inputs(&self, answer: Option<&Path>) -> Vec<PathBuf> {
        self.grammar.paths().into_iter().chain(answer).map(Path::to_owned).collect()
    }

    fn report(
        &self,
        answer: &Path,
        feedback: &(impl Display + serde::Serialize),
        is_right: bool,
        solve: impl FnOnce() -> Result<String>,
    ) -> Result<Answer> {
        let format = self.output.format()?;
        let solution = self.reveal.then(solve).transpose()?;
        let mut output = self.output.open(&self.inputs(Some(answer)))?;
        match (format, solution) {
            (Format::Json, solution) => {
                let mut record = serde_json::to_value(feedback)?;
                solution.into_iter().for_each(|solution| record["solution"] = solution.into());
                output.json_line(&record)?;
            }
            (Format::Pretty, Some(solution)) => write!(output, "{feedback}\n{solution}")?,
            (Format::Pretty, None) => write!(output, "{feedback}")?,
        }
        output.finish()?;
        if !is_right && !self.reveal && format == Format::Pretty && !self.grammar.quiet() {
            messages::note("--reveal shows the answer");
        }
        Ok(if is_right { Answer::Done } else { Answer::No })
    }
}
