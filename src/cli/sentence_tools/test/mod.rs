//! `chartwood test`.

mod case;
mod report;

use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use chartwood::Grammar;
use chartwood::explain::Judged;
use chartwood::parallel::map_in_order;
use chartwood::read::{Text, decode, read_text};

use crate::corpus_args::{ONE_FILE_EACH, looks_like_grammar};
use crate::grammar_args::{GrammarArgs, print_diagnostics};
use crate::jobs_args::JobsArgs;
use crate::output::OutputArgs;
use crate::parser_args::ParserArgs;
use crate::{Answer, messages, progress};
use case::Case;
use report::Report;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The failures, the unused rules and the totals
    #[value(alias = "text")]
    Pretty,
    /// One JSON object
    Json,
    /// A JSON object for each sentence
    Jsonl,
    /// A report in one file
    Html,
}

#[derive(clap::Args)]
#[command(after_help = "A file has a sentence on each line:
  # a comment
  she saw the dog                  must parse
  * she saw the                    must not
  2 : she saw a dog in the park    must have 2 trees; `infinite : ...` works too
Or it is CSV, with a header such as `sentence,grammatical` or `sentence,trees`.

Examples:
  chartwood test -g my.cfg sentences.txt
  chartwood test -g my.cfg sentences.txt -o report.html")]
pub struct Args {
    /// Files of judged sentences, or - for standard input, which is the default when it is piped
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The same as FILE
    #[arg(short, long, value_name = "FILE")]
    input: Vec<PathBuf>,

    /// List every unused rule and lexicon entry, not the first 20 rules
    #[arg(long)]
    all_unused: bool,

    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    jobs: JobsArgs,
    #[command(flatten)]
    output: OutputArgs<Format>,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        let format = self.output.format()?;
        let mut files = [&self.files[..], &self.input[..]].concat();
        if files.is_empty() {
            ensure!(!std::io::stdin().is_terminal(), "give a file of judged sentences; see --help");
            files.push("-".into());
        }
        let (mut lines, mut names) = (Vec::new(), Vec::new());
        for path in &files {
            let name = if path == "-" { "<stdin>".to_owned() } else { path.display().to_string() };
            let text = self.read(path, &name)?;
            print_diagnostics(text.note.as_slice(), self.grammar.quiet());
            if !self.grammar.quiet() && looks_like_grammar(&name, &text.text) {
                messages::warning(format_args!(
                    "{name} looks like a grammar, but is read as judged sentences; {ONE_FILE_EACH}"
                ));
            }
            let before = lines.len();
            lines.extend(Judged::read(&name, &text.text).map(|line| (name.clone(), line)));
            ensure!(lines.len() > before, "{name} holds no sentence");
            names.push(name);
        }
        let parser = self.parser.parser(&self.grammar)?;
        if let Some([one, other]) = rival_files(parser.grammar()).filter(|_| !self.grammar.quiet())
        {
            messages::warning(format_args!(
                "{one} and {other} both have rules for the start symbol, and are tested as one merged grammar; `chartwood grade` marks each by itself"
            ));
        }

        files.extend(self.grammar.paths().into_iter().map(Path::to_owned));
        let mut output = self.output.open(&files)?;
        let mut report = Report::new(&mut output, format, &names.join(", "), self.grammar.quiet())?;
        let shows_progress = progress::is_shown(self.grammar.quiet());
        let work = |(file, line)| Case::new(&parser, file, line, format, shows_progress);
        map_in_order(self.jobs.threads(), lines.into_iter(), work, |cases| {
            cases.into_iter().try_for_each(|case| report.add(case))
        })?;
        let totals = report.finish(parser.grammar(), self.all_unused)?;
        let shows_totals = format == Format::Pretty && self.output.output.is_none();
        output.finish()?;
        if !shows_totals && !self.grammar.quiet() {
            messages::plain(&totals);
        }
        Ok(if totals.failed == 0 { Answer::Done } else { Answer::No })
    }

    fn read(&self, path: &Path, name: &str) -> Result<Text> {
        let (encoding, limit) = (self.grammar.encoding(), self.grammar.max_file_size());
        let text = if path == "-" {
            let mut bytes = Vec::new();
            let mut input = std::io::stdin().take(limit.saturating_add(1));
            input.read_to_end(&mut bytes).context("cannot read standard input")?;
            if bytes.len() as u64 > limit {
                bail!("standard input is larger than {limit} bytes; raise --max-file-size");
            }
            decode(name, bytes, encoding)
        } else {
            read_text(path, encoding, limit)
        };
        text.map_err(|problem| {
            print_diagnostics(&[problem], false);
            messages::Reported.into()
        })
    }
}

/// Two files that each give rules to a start symbol, as two students' answers would.
fn rival_files(grammar: &Grammar) -> Option<[&str; 2]> {
    let of_start = grammar.rules().filter(|rule| grammar.starts().contains(&rule.lhs()));
    let mut files = of_start.filter_map(|rule| Some(rule.origin()?.0));
    let first = files.next()?;
    files.find(|&file| file != first).map(|other| [first, other])
}
