//! Running a command over sentences: those given as arguments, or a corpus.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use chartwood::parallel::map_in_order;
use chartwood::read::Entry;
use chartwood::report::{Record, Status, Summary};
use chartwood::{Parser, request};
use indicatif::ProgressBar;

use crate::corpus_args::{CorpusArgs, warn_of_file_names};
use crate::destination::Destination;
use crate::grammar_args::GrammarArgs;
use crate::jobs_args::JobsArgs;
use crate::{Answer, messages, progress};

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
    /// A sentence that is refused has no result.
    fn accept(&mut self, record: &Record, result: Option<T>) -> Result<()>;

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

/// A command's work on one sentence. An error refuses that sentence alone.
pub type Work<'w, T> = &'w (dyn Fn(&mut request::Answer) -> Result<T> + Sync);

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

    /// Does `work` on all threads, and hands the results to `sink` in order. Every command's work
    /// on a sentence goes through here, and so is held to the parser's limits from start to end.
    pub fn run<T: Send>(
        &self,
        grammar: &GrammarArgs,
        parser: &Parser,
        work: Work<'_, T>,
        sink: impl Sink<T>,
    ) -> Result<Answer> {
        let shows_progress = progress::is_shown(grammar.quiet());
        let process = |mut answer: request::Answer| {
            let id = if shows_progress { answer.record.id.clone() } else { String::new() };
            let result =
                progress::watched(shows_progress, &id, || parser.limited(|| work(&mut answer))?);
            let result = result.map_err(|error| answer.refuse(error)).ok();
            (answer.record, result)
        };
        if self.sentences.is_empty() {
            self.run_on_corpus(grammar, parser, &process, sink)
        } else {
            self.run_on_arguments(grammar, parser, &process, sink)
        }
    }

    fn run_on_arguments<T: Send>(
        &self,
        grammar: &GrammarArgs,
        parser: &Parser,
        process: Process<'_, T>,
        mut sink: impl Sink<T>,
    ) -> Result<Answer> {
        let (mut outcome, quiet) = (Answer::Done, grammar.quiet());
        warn_of_file_names(&self.sentences, quiet);
        let mut has_failed = false;
        map_in_order(
            self.jobs.threads(),
            self.sentences.clone().into_iter().zip(1..),
            |(text, number): (_, u64)| {
                process(request::Answer::new(parser, number.to_string(), text))
            },
            |batch| -> Result<()> {
                for (record, result) in batch {
                    sink.accept(&record, result)?;
                    sink.flush()?;
                    let fared = remark_on(&record, sink.shows_reasons(), quiet);
                    has_failed |= fared == Answer::No;
                    outcome = outcome.max(fared);
                }
                Ok(())
            },
        )?;
        // A refusal leaves an existing file as it is, unless other sentences have results.
        if outcome != Answer::Refused || self.is_several() {
            sink.finish()?;
        }
        if has_failed {
            suggest_wider_grammar(grammar);
        }
        Ok(outcome)
    }

    fn run_on_corpus<T: Send>(
        &self,
        grammar: &GrammarArgs,
        parser: &Parser,
        process: Process<'_, T>,
        mut sink: impl Sink<T>,
    ) -> Result<Answer> {
        let quiet = grammar.quiet();
        let mut corpus = self.corpus.open_with(grammar.encoding(), quiet)?;
        let (name, total_bytes) = (corpus.name().to_owned(), corpus.total_bytes());
        // A bar would tear results that go to the same terminal.
        let is_on_terminal = sink
            .destination()
            .and_then(|to| to.stream())
            .is_some_and(|output| output.is_terminal());
        let bar = match progress::is_shown(quiet) && !is_on_terminal {
            true => progress::corpus_bar(total_bytes),
            false => ProgressBar::hidden(),
        };
        let is_live = total_bytes.is_none() || is_on_terminal;
        let entries =
            std::iter::from_fn(move || Some(corpus.next()?.map(|one| (one, corpus.bytes_read()))));
        let work = |(Entry { id, text, line, source, .. }, bytes_read)| {
            let (text, problem) =
                text.map_or_else(|problem| (String::new(), Some(problem)), |text| (text, None));
            let mut answer = request::Answer::new(parser, id, text);
            answer.record.source = source;
            match problem {
                None => (process(answer), Some(line), bytes_read),
                // The problem names its own line.
                Some(problem) => {
                    answer.refuse(problem);
                    ((answer.record, None), None, bytes_read)
                }
            }
        };
        let mut summary = Summary::default();
        map_in_order(
            self.jobs.threads(),
            entries,
            |entry| entry.map(&work),
            |batch| {
                for done in batch {
                    let ((record, result), line, bytes_read) = done?;
                    sink.accept(&record, result)?;
                    summary.add(&record);
                    let is_shown =
                        !quiet && summary.with_status(Status::Refused) <= MOST_REFUSALS_SHOWN;
                    if record.status == Status::Refused && is_shown {
                        let place = line.map(|line| format!("{name}:{line}: ")).unwrap_or_default();
                        let reason = record.reason.as_deref().unwrap_or_default();
                        bar.suspend(|| messages::warning(format_args!("{place}{reason}")));
                    }
                    if !bar.is_hidden() {
                        bar.set_position(total_bytes.map_or(summary.sentences(), |_| bytes_read));
                    }
                }
                if is_live { sink.flush() } else { Ok(()) }
            },
        )?;
        bar.finish_and_clear();
        sink.finish()?;
        if !quiet {
            messages::plain(&summary);
        }
        if 10 * summary.with_status(Status::NoParse) > summary.sentences() {
            suggest_wider_grammar(grammar);
        }
        Ok(Answer::Done)
    }
}

/// [`Work`], within the limits.
type Process<'p, T> = &'p (dyn Fn(request::Answer) -> (Record, Option<T>) + Sync);

fn suggest_wider_grammar(grammar: &GrammarArgs) {
    let is_english = grammar.grammars().iter().all(|name| name == Path::new("english"));
    if is_english && !grammar.quiet() {
        messages::note(
            "`english` covers everyday sentences; -g english-wide --best gives any English text a tree",
        );
    }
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
