//! Progress on a terminal: a bar for a corpus, and a line for each sentence that takes long.

use std::io::IsTerminal;
use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use chartwood::Watch;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::messages::printable;

/// A sentence gets its line after this long.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
/// A place for each thread that is at work. A place that is free again is used again.
static JOBS: Mutex<Vec<Option<Job>>> = Mutex::new(Vec::new());

struct Job {
    id: String,
    began: Instant,
    watch: Watch,
    line: Option<ProgressBar>,
}

/// Whether progress is shown at all.
pub fn is_shown(quiet: bool) -> bool {
    !quiet && std::io::stderr().is_terminal()
}

/// A bar over the bytes of a corpus or, where their number is not known, a count of its sentences.
pub fn corpus_bar(total_bytes: Option<u64>) -> ProgressBar {
    let (bar, template) = match total_bytes {
        Some(total) => (ProgressBar::new(total), "parsing {wide_bar} {percent}%, {eta} left"),
        None => (ProgressBar::no_length(), "parsing {spinner} {human_pos} sentences"),
    };
    BARS.add(bar.with_style(style(template)))
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are well formed")
}

/// Does the work on one sentence. If that takes long, a line says how far it is.
pub fn watched<T>(is_shown: bool, id: &str, work: impl FnOnce() -> T) -> T {
    if !is_shown {
        return work();
    }
    let (watch, place) = begin(id);
    let result = watch.run(work).expect("nothing cancels this watch");
    if let Some(Job { line: Some(line), .. }) = jobs()[place].take() {
        line.finish_and_clear();
        BARS.remove(&line);
    }
    result
}

fn jobs() -> MutexGuard<'static, Vec<Option<Job>>> {
    JOBS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn begin(id: &str) -> (Watch, usize) {
    static TICKER: Once = Once::new();
    TICKER.call_once(|| {
        std::thread::spawn(|| {
            loop {
                std::thread::sleep(TICK);
                jobs().iter_mut().flatten().for_each(Job::show);
            }
        });
    });
    let (watch, mut jobs) = (Watch::new(), jobs());
    let place = jobs.iter().position(Option::is_none).unwrap_or(jobs.len());
    if place == jobs.len() {
        jobs.push(None);
    }
    jobs[place] =
        Some(Job { id: id.to_owned(), began: Instant::now(), watch: watch.clone(), line: None });
    (watch, place)
}

impl Job {
    fn show(&mut self) {
        if self.began.elapsed() < PATIENCE {
            return;
        }
        let stage = self.watch.progress().map_or("working".to_owned(), |progress| {
            format!("{}, {} of {}", progress.stage, progress.done, progress.total)
        });
        let line = || BARS.add(ProgressBar::no_length().with_style(style("{wide_msg}")));
        let (id, seconds) = (printable(&self.id), self.began.elapsed().as_secs());
        self.line
            .get_or_insert_with(line)
            .set_message(format!("sentence {id}: {stage} ({seconds} s; --max-time sets a limit)"));
    }
}
