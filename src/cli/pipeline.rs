//! Work on a stream with several threads, in constant memory and in input order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::iter::{ParallelBridge, ParallelIterator};

/// Long enough that handing a batch over costs little, short enough to keep threads level.
const BATCH_TIME: Duration = Duration::from_millis(2);
const MAX_BATCH: usize = 256;
/// How many batches a thread may run ahead of a slow one.
const BATCHES_PER_THREAD: usize = 16;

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

/// Hands `deliver` the results of `work`, a batch at a time and in order. A batch never waits for
/// more input, so a line that comes down a pipe is answered at once.
pub fn map_in_order<I, R>(
    threads: usize,
    inputs: I,
    work: impl Fn(I::Item) -> R + Sync,
    mut deliver: impl FnMut(Vec<R>) -> Result<()>,
) -> Result<()>
where
    I: Iterator<Item: Send> + Send + 'static,
    R: Send,
{
    let threads = threads.min(inputs.size_hint().1.unwrap_or(usize::MAX));
    if threads <= 1 {
        return inputs.map(work).try_for_each(|result| deliver(vec![result]));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let (read, unbatched) = mpsc::sync_channel(2 * MAX_BATCH);
    // Not joined: after an error it may still be waiting on a pipe that stays open.
    std::thread::spawn(move || inputs.map(|input| read.send(input)).all(|sent| sent.is_ok()));

    let batch_size = &AtomicUsize::new(1);
    let (take_ticket, tickets) = mpsc::sync_channel(BATCHES_PER_THREAD * threads);
    let (send_results, results) = mpsc::channel();
    let stopped = send_results.clone();
    let batches = std::iter::from_fn(move || {
        take_ticket.send(()).ok()?;
        let first = loop {
            match unbatched.recv_timeout(Duration::from_millis(100)) {
                Err(mpsc::RecvTimeoutError::Timeout) => stopped.send(None).ok()?,
                received => break received.ok()?,
            }
        };
        let more = unbatched.try_iter().take(batch_size.load(Ordering::Relaxed) - 1);
        Some(std::iter::once(first).chain(more).collect::<Vec<_>>())
    });
    let work = &work;
    pool.in_place_scope(move |scope| {
        scope.spawn(move |_| {
            // This fails only once `deliver` has, whose error is the one returned.
            let _ = batches.enumerate().par_bridge().try_for_each(|(number, batch)| {
                let (began, size) = (Instant::now(), batch.len());
                let done: Vec<R> = batch.into_iter().map(work).collect();
                let fitting = size as f64 * BATCH_TIME.div_duration_f64(began.elapsed());
                batch_size
                    .store((fitting as usize).clamp(1, MAX_BATCH.min(2 * size)), Ordering::Relaxed);
                send_results.send(Some((number, done))).ok()
            });
        });
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (number, done) in results.into_iter().flatten() {
            early.insert(number, done);
            while let Some(done) = early.remove(&next) {
                deliver(done)?;
                tickets.recv()?;
                next += 1;
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::map_in_order;

    #[test]
    fn results_keep_their_order_on_any_number_of_threads() {
        for threads in [1, 2, 7] {
            let mut seen = Vec::new();
            let keep = |batch: Vec<u32>| {
                seen.extend(batch);
                Ok(())
            };
            map_in_order(threads, 0..20_000u32, |number| number * 2, keep).unwrap();
            assert!(seen.into_iter().eq((0..20_000).map(|number| number * 2)));
        }
    }

    #[test]
    fn an_error_stops_an_endless_input() {
        let result = map_in_order(3, 0u64.., |number| number, |_| anyhow::bail!("disk full"));
        assert_eq!(result.unwrap_err().to_string(), "disk full");
    }
}
