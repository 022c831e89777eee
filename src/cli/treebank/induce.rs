//! `chartwood induce`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;
use chartwood::Watch;
use chartwood::diagnostic::Diagnostic;
use chartwood::read::read_text;
use chartwood::treebank::{InduceOptions, InducedGrammar, LatentOptions};
use indicatif::{ProgressBar, ProgressStyle};

use super::{InputArgs, counted, reported};
use crate::grammar_args::print_diagnostics;
use crate::output::Output;
use crate::{Answer, messages, progress};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood induce treebank/ -o quick.grammar
  chartwood induce treebank/ --latent -o news.grammar
  chartwood parse -g news.grammar --best \"Prices rose sharply .\"")]
pub struct Args {
    /// Files or folders of trees in Penn-style brackets; - is standard input
    #[arg(required = true, value_name = "TREEBANK")]
    treebanks: Vec<PathBuf>,

    /// Write the grammar to this file [default: standard output]
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,

    /// Parent annotation: 1 is none, 2 adds a phrase's parent, 3 its grandparent too
    #[arg(long, value_name = "N", default_value_t = InduceOptions::default().vertical)]
    vertical: usize,

    /// Horizontal Markovization: how many earlier siblings a child depends on
    #[arg(long, value_name = "N", default_value_t = InduceOptions::default().horizontal)]
    horizontal: usize,

    /// Leave out the splits of tags and phrases after Klein and Manning 2003
    #[arg(long)]
    no_splits: bool,

    /// Use the relative frequencies of rules and known words as they are
    #[arg(long)]
    no_smoothing: bool,

    /// Let a sentence that no rules cover fail, rather than parse as a row of phrases
    #[arg(long)]
    no_fallback: bool,

    /// Keep function tags, so that NP-SBJ and NP are two labels
    #[arg(long)]
    function_tags: bool,

    #[command(flatten)]
    latent: LatentArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Latent classes")]
struct LatentArgs {
    /// Learn how to split the labels: slower, and more accurate
    #[arg(long, conflicts_with_all = ["vertical", "horizontal", "no_splits", "no_smoothing"])]
    latent: bool,

    /// How many grammars to learn and multiply
    #[arg(long, value_name = "N", requires = "latent")]
    #[arg(default_value_t = LatentOptions::default().grammars)]
    grammars: usize,

    /// How often to split and merge the classes
    #[arg(long, value_name = "N", requires = "latent")]
    #[arg(default_value_t = LatentOptions::default().cycles)]
    cycles: usize,

    /// The same seed gives the same grammar
    #[arg(long, value_name = "N", requires = "latent")]
    #[arg(default_value_t = LatentOptions::default().seed)]
    seed: u64,

    /// More words, as CSV: word,TAG and optionally a weight and a kind; may repeat
    #[arg(short, long, value_name = "FILE", requires = "latent")]
    lexicon: Vec<PathBuf>,

    /// Threads [default: all cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Args {
    fn plain_options(&self) -> InduceOptions {
        let mut options = InduceOptions::default();
        options.vertical = self.vertical;
        options.horizontal = self.horizontal;
        options.splits = !self.no_splits;
        options.smoothing = !self.no_smoothing;
        options.fallback = !self.no_fallback;
        options.function_tags = self.function_tags;
        options
    }

    fn latent_options(&self) -> Result<LatentOptions, Diagnostic> {
        let mut options = LatentOptions::default();
        options.grammars = self.latent.grammars;
        options.cycles = self.latent.cycles;
        options.seed = self.latent.seed;
        options.fallback = !self.no_fallback;
        options.function_tags = self.function_tags;
        for path in &self.latent.lexicon {
            let file = read_text(path, self.input.encoding, self.input.max_file_size)?;
            print_diagnostics(file.note.as_slice(), self.input.quiet);
            options.words.add_text(&path.display().to_string(), &file.text)?;
        }
        Ok(options)
    }

    pub fn run(self) -> Result<Answer> {
        let treebank = self.input.read(&self.treebanks)?;
        let inputs = [treebank.paths(), &self.latent.lexicon].concat();
        let mut output = Output::open(self.output.as_deref(), &inputs)?;
        let grammar = if self.latent.latent {
            let options = self.latent_options().map_err(reported)?;
            let threads = self.latent.jobs.map_or(0, |jobs| jobs.get().min(options.grammars));
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
            with_progress_bar(progress::is_shown(self.input.quiet), |watch| {
                pool.install(|| watch.run(|| InducedGrammar::latent(&treebank, &options)))
            })?
        } else {
            InducedGrammar::new(&treebank, &self.plain_options())
        };
        let grammar = grammar.map_err(reported)?;
        write!(output, "{grammar}")?;
        output.finish()?;

        if !self.input.quiet {
            let wordless = treebank.trees().len() - grammar.trees;
            if wordless > 0 {
                let trees = counted(wordless, "tree has", "trees have");
                messages::warning(format_args!("{trees} no words to learn from"));
            }
            messages::plain(format_args!(
                "{}: {}, {}, {}",
                counted(grammar.trees, "tree", "trees"),
                counted(grammar.categories, "category", "categories"),
                counted(grammar.rules, "rule", "rules"),
                counted(grammar.words, "word", "words"),
            ));
        }
        Ok(Answer::Done)
    }
}

/// Shows how far the work under the watch has come.
fn with_progress_bar<T>(is_shown: bool, work: impl FnOnce(&Watch) -> T) -> T {
    const REDRAW: Duration = Duration::from_millis(200);
    let watch = &Watch::new();
    if !is_shown {
        return work(watch);
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
    std::thread::scope(|threads| {
        // Dropping the sender tells the other thread that the work has ended.
        let (_working, ended) = mpsc::channel::<()>();
        threads.spawn(move || {
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                if let Some(progress) = watch.progress() {
                    bar.set_length(progress.total as u64);
                    bar.set_position(progress.done as u64);
                    bar.set_message(progress.stage);
                }
            }
            bar.finish_and_clear();
        });
        work(watch)
    })
}
