//! Work on a stream with several threads, in constant memory and in input order.

mod queue;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use queue::{OnDrop, Queue};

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
    mut deliver: impl FnMut(Vec<R>) -> Result<()> + Send,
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
    let queue = Arc::new(Queue::new(BATCHES_PER_THREAD * threads));
    let filled = Arc::clone(&queue);
    // Not joined: after an error it may still be waiting on a pipe that stays open.
    let reader = std::thread::spawn(move || filled.fill(inputs));

    // Workers deliver, so that memory is mostly freed by the thread that took it.
    let in_order = Mutex::new((BTreeMap::new(), 0, deliver));
    let outcomes = pool.broadcast(|_| {
        let _stop = OnDrop(|| queue.stop());
        let mut size = 1;
        while let Some((number, batch)) = queue.take(size) {
            let began = Instant::now();
            let done: Vec<R> = batch.into_iter().map(&work).collect();
            let fitting = done.len() as f64 * BATCH_TIME.div_duration_f64(began.elapsed());
            size = (fitting as usize).clamp(1, MAX_BATCH.min(2 * size));

            let Ok(mut in_order) = in_order.lock() else { break };
            let (early, next, deliver) = &mut *in_order;
            early.insert(number, done);
            // After an error `next` stays, so nothing more is delivered.
            while let Some(done) = early.remove(next) {
                deliver(done)?;
                queue.count_delivered();
                *next += 1;
            }
        }
        Ok(())
    });
    outcomes.into_iter().collect::<Result<()>>()?;
    reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    Ok(())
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
    fn each_input_is_answered_before_the_next_comes() {
        let (send, inputs) = std::sync::mpsc::channel();
        send.send(0).unwrap();
        let answer = |batch: Vec<u32>| match batch[..] {
            [500] => anyhow::bail!("enough"),
            [number] => Ok(send.send(number + 1)?),
            _ => anyhow::bail!("{batch:?}"),
        };
        let result = map_in_order(3, inputs.into_iter(), |number| number, answer);
        assert_eq!(result.unwrap_err().to_string(), "enough");
    }

    #[test]
    fn an_error_stops_an_endless_input() {
        let result = map_in_order(3, 0u64.., |number| number, |_| anyhow::bail!("disk full"));
        assert_eq!(result.unwrap_err().to_string(), "disk full");
    }
}
