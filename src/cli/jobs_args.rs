//! The option that says how many threads work.

use std::num::NonZeroUsize;

#[derive(Clone, Debug, clap::Args)]
pub struct JobsArgs {
    /// Threads [default: all cores]
    #[arg(short, long, value_name = "N", help_heading = "Corpus")]
    jobs: Option<NonZeroUsize>,
}

impl JobsArgs {
    pub fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
