//! `chartwood grade`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use chartwood::analyse::NormalForm;
use chartwood::coursework::{Assignment, Gradebook, Mark, submissions};
use chartwood::explain::Judged;
use chartwood::parallel::map_in_order;
use chartwood::read::Loader;

use super::{SearchArgs, read, reported};
use crate::grammar_args::{GrammarArgs, parse_size};
use crate::jobs_args::JobsArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;
use crate::{Answer, messages};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// A table for the terminal
    #[value(alias = "text")]
    Pretty,
    /// A row for each file
    Csv,
    /// A page in one file
    Html,
    /// A JSON object for each file
    #[value(alias = "json")]
    Jsonl,
}

#[derive(clap::Args)]
#[command(after_help = "Each file is loaded by itself, with any -l lexicons. Its status is pass, \
fail, or error if it cannot be read or is past a limit. The exit status is 0 whatever the marks.

Examples:
  chartwood grade --reference model.cfg submissions/ -o marks.csv
  chartwood grade --reference model.cfg --form cnf --ignore-empty submissions/*.cfg
  chartwood grade --judged sentences.txt submissions/ -o marks.html")]
pub struct Grade {
    /// The grammars to mark, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Each must have this grammar's sentences, and no others; -g says the same
    #[arg(long, value_name = "GRAMMAR", conflicts_with = "grammars")]
    reference: Option<PathBuf>,

    /// Each must agree with this file of judged sentences, as for `test`; may repeat
    #[arg(long, value_name = "FILE", alias = "sentences", alias = "tests")]
    judged: Vec<PathBuf>,

    /// Each must have this form: cnf, strict-cnf, gnf, regular, right-linear or left-linear
    #[arg(long, value_name = "FORM")]
    form: Option<NormalForm>,

    /// Do not read a submission that is larger than this
    #[arg(long, value_name = "SIZE", default_value = "8MiB", value_parser = parse_size)]
    max_submission_size: u64,

    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    jobs: JobsArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Grade {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let reference = [self.grammar.grammars(), self.reference.as_slice()].concat();
        let marker = self.assignment(&reference)?.marker()?;
        for warning in marker.warnings().iter().filter(|_| !self.grammar.quiet()) {
            messages::warning(format_args!("the reference would not pass. {warning}"));
        }
        let mut inputs = [&reference, self.grammar.lexicons(), &self.judged].concat();
        let files = submissions(&self.paths, &[&inputs, self.output.output.as_slice()].concat());
        ensure!(!files.is_empty(), "there is no file to mark");
        inputs.extend(files.iter().flatten().cloned());
        let mut output = self.output.open(&inputs)?;

        let loader =
            self.grammar.lexicons().iter().fold(self.grammar.bare_loader(), Loader::lexicon_file);
        let mark = |file: Result<PathBuf, Box<Mark>>| match file {
            Err(mark) => *mark,
            Ok(path) => {
                let name = path.display().to_string();
                if path.metadata().is_ok_and(|file| file.len() > self.max_submission_size) {
                    return Mark::error(&name, "It is too large; raise --max-submission-size.");
                }
                marker.mark(&name, loader.clone().grammar_file(path))
            }
        };
        let mut marks = Vec::new();
        map_in_order(self.jobs.threads(), files.into_iter(), mark, |done| {
            marks.extend(done);
            anyhow::Ok(())
        })?;

        let book = Gradebook::new(marker.assignment(), marks);
        match format {
            Format::Pretty => write!(output, "{book}")?,
            Format::Csv => output.write_all(book.csv().as_bytes())?,
            Format::Html => output.write_all(book.html().as_bytes())?,
            Format::Jsonl => book.marks.iter().try_for_each(|mark| output.json_line(mark))?,
        }
        let shows_totals = format == Format::Pretty && output.is_stdout();
        output.finish()?;
        if !shows_totals && !self.grammar.quiet() {
            messages::plain(book.totals());
        }
        Ok(Answer::Done)
    }

    fn assignment(&self, reference: &[PathBuf]) -> Result<Assignment> {
        let mut assignment = Assignment::default();
        if !reference.is_empty() {
            assignment.reference =
                Some(self.grammar.load_from(self.grammar.loader_of(reference)?)?.grammar);
        }
        for path in &self.judged {
            let (name, text) = read(path, &self.grammar)?;
            let judged: Vec<Judged> =
                Judged::read(&name, &text).collect::<Result<_, _>>().map_err(reported)?;
            ensure!(!judged.is_empty(), "{name} holds no sentence");
            assignment.judged.extend(judged);
        }
        (assignment.form, assignment.compare) = (self.form, self.search.options());
        assignment.parser = self.parser.options();
        // A word that a student left out must not be guessed.
        assignment.parser.guess = Some(false);
        Ok(assignment)
    }
}
