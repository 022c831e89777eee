//! `chartwood train`.

mod corpus;
mod report;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use chartwood::train::{Round, TrainError, TrainOptions, Training};

use crate::grammar_args::GrammarArgs;
use crate::jobs_args::JobsArgs;
use crate::output::{Format, Output};
use crate::parser_args::ParserArgs;
use crate::{Answer, messages, progress};
use corpus::{ExampleArgs, Places};
use report::Report;

/// Without --iterations, training ends after so many rounds, or once one gains less than this share.
const MOST_ROUNDS: usize = 100;
const LEAST_GAIN: f64 = 1e-6;

/// Re-estimate a grammar's weights on a corpus
#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood train -g pp-attachment -i sentences.txt --iterations 5 -o trained.pcfg
  chartwood train -g mine.cfg --trees chosen.mrg --smoothing 0.1 -o trained.pcfg
  chartwood train -g mine.cfg -i bracketed.txt --brackets --counts -o trained.pcfg")]
pub struct Args {
    /// How often to re-estimate; 0 only measures [default: until the likelihood settles, at most 100]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,

    /// Add this to each rule's count, so that no weight becomes 0
    #[arg(long, value_name = "COUNT", default_value_t = 0.0)]
    smoothing: f64,

    /// Start from random weights, in place of the grammar's
    #[arg(long)]
    random_start: bool,

    /// The seed for --random-start
    #[arg(long, value_name = "N", default_value_t = 0, requires = "random_start")]
    seed: u64,

    /// Show each rule's weight and expected count in each round
    #[arg(long)]
    counts: bool,

    /// Write the grammar to this file [default: standard output, and the rounds to standard error]
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,

    /// How the rounds are shown
    #[arg(short, long, value_enum, ignore_case = true, default_value = "pretty")]
    format: Format,

    #[command(flatten)]
    examples: ExampleArgs,
    #[command(flatten)]
    jobs: JobsArgs,
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

impl Args {
    pub fn run(self) -> Result<Answer> {
        self.examples.require_input()?;
        let (grammar, quiet) = (self.parser.grammar(&self.grammar)?, self.grammar.quiet());
        let mut options = TrainOptions::default();
        options.smoothing = self.smoothing;
        options.random_start = self.random_start.then_some(self.seed);
        options.threads = self.jobs.threads().try_into().ok();
        options.parser = self.parser.options();

        let (examples, places) = self.examples.read(&self.grammar)?;
        let mut inputs: Vec<PathBuf> =
            self.grammar.paths().into_iter().map(Path::to_owned).collect();
        inputs.extend(places.paths.iter().cloned());
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let mut report = Report::new(self.format, self.counts, output.is_stdout(), quiet);

        let mut training = Training::new(&grammar, examples, &options)?;
        let mut before: Option<Round> = None;
        loop {
            let round = self.next_round(&mut training, &places, before)?;
            report.round(&training, round, before)?;
            let is_last = match self.iterations {
                Some(iterations) => round.round == iterations,
                None => {
                    round.round == MOST_ROUNDS || before.is_some_and(|old| has_settled(old, round))
                }
            };
            if is_last {
                break;
            }
            before = Some(round);
        }
        write!(output, "{}", training.grammar_file())?;
        output.finish()?;

        let zeros = |grammar: &chartwood::Grammar| {
            grammar.rules().filter(|rule| rule.weight() == 0.0).count()
        };
        let unused = zeros(training.grammar()).saturating_sub(zeros(&grammar));
        if unused > 0 && !quiet {
            let rules = crate::treebank::counted(unused, "rule is", "rules are");
            messages::note(format_args!(
                "{rules} in no tree of the corpus, and so left with weight 0; --smoothing avoids that"
            ));
        }
        Ok(Answer::Done)
    }

    fn next_round(
        &self,
        training: &mut Training,
        places: &Places,
        before: Option<Round>,
    ) -> Result<Round> {
        let quiet = self.grammar.quiet();
        let bar =
            progress::is_shown(quiet).then(|| report::bar(before.map_or(0, |old| old.round + 1)));
        let round = training.next_round(|done, total| {
            bar.iter().for_each(|bar| {
                bar.update(|state| {
                    state.set_len(total as u64);
                    state.set_pos(done as u64);
                })
            });
        });
        bar.iter().for_each(indicatif::ProgressBar::finish_and_clear);
        if before.is_none() && !(quiet && round.is_ok()) {
            places.name_left_out(training.left_out());
        }
        match round {
            Err(TrainError::NothingToLearn) if places.has_unread_brackets => {
                bail!(
                    "{}; for trees use --trees, and for partial brackets --brackets",
                    TrainError::NothingToLearn
                )
            }
            Err(error @ TrainError::Lost { position, .. }) => {
                bail!("{}: {error}", places.of(position))
            }
            round => Ok(round?),
        }
    }
}

fn has_settled(before: Round, after: Round) -> bool {
    after.objective() - before.objective() <= LEAST_GAIN * after.objective().abs()
}
