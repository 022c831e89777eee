//! Running a command over sentences: those given as arguments, or a corpus.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use chartwood::report::{Record, Status, Summary};
use chartwood::tokenize::Sentence;
use indicatif::{ProgressBar, ProgressStyle};

use crate::corpus_args::CorpusArgs;
use crate::destination::Destination;
use crate::grammar_args::GrammarArgs;
use crate::pipeline::{JobsArgs, map_in_order};
use crate::{Answer, messages};

#[derive(clap::Args)]
pub struct BatchArgs {
    /// Each argument is one sentence; "" is the empty sentence
    #[arg(value_name = "SENTENCE", conflicts_with = "input", help_heading = "Arguments")]
    sentences: Vec<String>,

    #[command(flatten)]
    corpus: CorpusArgs,

    #[command(flatten)]
    jobs: JobsArgs,
}

/// Where a command's results go.
pub trait Sink<T>: Send {
    fn accept(&mut self, record: &Record, result: T) -> Result<()>;

    /// `None` for results that are of no use until they are complete.
    fn destination(&mut self) -> Option<&mut Destination>;

    fn flush(&mut self) -> Result<()> {
        self.destination().map_or(Ok(()), Destination::flush)
    }

    /// Whether the results say why a sentence has no tree, so that standard error need not.
    fn shows_reasons(&self) -> bool {
        false
    }

    fn finish(self) -> Result<()>;
}

struct Input {
    id: String,
    /// The sentence, or why its record could not be read.
    text: Result<String, String>,
    line: usize,
    bytes_read: u64,
}

/// How many refusals in a corpus are shown as they come. All are in the records and the summary.
const MOST_REFUSALS_SHOWN: u64 = 10;

impl BatchArgs {
    /// Whether there may be more than one sentence.
    pub fn is_several(&self) -> bool {
        self.sentences.len() != 1
    }

    /// The corpus's file.
    pub fn path(&self) -> Option<&Path> {
        self.corpus.path()
    }

    /// The files that the command reads.
    pub fn inputs(&self, grammar: &GrammarArgs) -> Vec<PathBuf> {
        grammar.paths().into_iter().chain(self.corpus.path()).map(PathBuf::from).collect()
    }

    pub fn require_input(&self) -> Result<()> {
        if self.sentences.is_empty() && !self.corpus.is_given() && std::io::stdin().is_terminal() {
            bail!(
                "no sentence: give one in quotes, such as \"snow falls\", or a corpus with --input"
            );
        }
        Ok(())
    }

    /// Calls `work` with each sentence's id and text on all threads, and hands the results to
    /// `sink` in order. `unreadable` gives the result for a record that has no text.
    pub fn run<T: Send>(
        &self,
        grammar: &GrammarArgs,
        work: impl Fn(String, String) -> (Record, T) + Sync,
        unreadable: impl Fn(&Record) -> T + Sync,
        mut sink: impl Sink<T>,
    ) -> Result<Answer> {
        let (quiet, threads) = (grammar.quiet(), self.jobs.threads());
        if !self.sentences.is_empty() {
            let mut outcome = Answer::Done;
            let numbered = self.sentences.clone().into_iter().zip(1..);
            map_in_order(
                threads,
                numbered,
                |(text, number): (_, u64)| work(number.to_string(), text),
                |batch| {
                    for (record, result) in batch {
                        sink.accept(&record, result)?;
                        sink.flush()?;
                        outcome = outcome.max(remark_on(&record, sink.shows_reasons(), quiet));
                    }
                    Ok(())
                },
            )?;
            // A refusal leaves an existing file as it is, unless other sentences have results.
            if outcome != Answer::Refused || self.is_several() {
                sink.finish()?;
            }
            return Ok(outcome);
        }

        let mut corpus = self.corpus.open_with(grammar.encoding(), quiet)?;
        let (name, total_bytes) = (corpus.name().to_owned(), corpus.total_bytes());
        // A bar would tear results that go to the same terminal.
        let is_on_terminal = sink
            .destination()
            .and_then(|to| to.stream())
            .is_some_and(|output| output.is_terminal());
        let progress = progress_bar(total_bytes, quiet || is_on_terminal);
        let is_live = total_bytes.is_none() || is_on_terminal;
        let inputs = std::iter::from_fn(move || {
            Some(corpus.next()?.map(|entry| Input {
                id: entry.id,
                text: entry.text.map_err(|problem| problem.to_string()),
                line: entry.line,
                bytes_read: corpus.bytes_read(),
            }))
        });
        let process = |Input { id, text, line, bytes_read }| {
            let (record, result, line) = match text {
                Ok(text) => {
                    let (record, result) = work(id, text);
                    (record, result, Some(line))
                }
                Err(problem) => {
                    let mut record = Record::new(id, "", &Sentence::default());
                    record.refuse(problem);
                    let result = unreadable(&record);
                    (record, result, None)
                }
            };
            (record, result, line, bytes_read)
        };
        let mut summary = Summary::default();
        map_in_order(
            threads,
            inputs,
            |input| input.map(&process),
            |batch| {
                for done in batch {
                    let (record, result, line, bytes_read) = done?;
                    sink.accept(&record, result)?;
                    summary.add(&record);
                    if record.status == Status::Refused
                        && !quiet
                        && summary.with_status(Status::Refused) <= MOST_REFUSALS_SHOWN
                    {
                        let place = line.map(|line| format!("{name}:{line}: ")).unwrap_or_default();
                        let reason = record.reason.as_deref().unwrap_or_default();
                        progress.suspend(|| messages::warning(format_args!("{place}{reason}")));
                    }
                    if !progress.is_hidden() {
                        progress.set_position(if total_bytes.is_some() {
                            bytes_read
                        } else {
                            summary.sentences()
                        });
                    }
                }
                if is_live { sink.flush() } else { Ok(()) }
            },
        )?;
        progress.finish_and_clear();
        sink.finish()?;
        if !quiet {
            messages::plain(&summary);
        }
        Ok(Answer::Done)
    }
}

fn progress_bar(total_bytes: Option<u64>, is_hidden: bool) -> ProgressBar {
    if is_hidden || !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let (bar, template) = match total_bytes {
        Some(total) => (ProgressBar::new(total), "parsing {wide_bar} {percent}%, {eta} left"),
        None => (ProgressBar::no_length(), "parsing {spinner} {human_pos} sentences"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the templates are well formed"))
}

/// Tells on standard error what happened to a sentence that was given as an argument.
fn remark_on(record: &Record, reason_is_shown: bool, quiet: bool) -> Answer {
    let quoted = |words: &[String]| {
        words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(", ")
    };
    if !quiet && !record.dropped.is_empty() {
        messages::note(format_args!(
            "the final {} is left out, since the grammar does not know it",
            quoted(&record.dropped)
        ));
    }
    if !quiet && !record.guessed_words.is_empty() {
        messages::note(format_args!(
            "not in the lexicon, so guessed: {}",
            quoted(&record.guessed_words)
        ));
    }
    let reason = record.reason.as_deref().unwrap_or_default();
    match record.status {
        Status::Parsed => Answer::Done,
        Status::Refused => {
            messages::error(reason);
            Answer::Refused
        }
        _ => {
            if !quiet && !reason_is_shown {
                messages::plain(format_args!("no parse: {reason}"));
            }
            Answer::No
        }
    }
}
