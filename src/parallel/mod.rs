//! Work on a stream with several threads, in constant memory and in input order.

mod queue;

use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex};
use std::thread::Builder;
use std::time::{Duration, Instant};

use queue::{OnDrop, Queue};

use crate::watch::Scopes;

/// Long enough that handing a batch over costs little, short enough to keep threads level.
const BATCH_TIME: Duration = Duration::from_millis(2);
const MAX_BATCH: usize = 256;
/// How many batches a thread may run ahead of a slow one.
const BATCHES_PER_THREAD: usize = 16;

/// Hands `deliver` the results of `work`, a batch at a time and in order. A batch never waits for
/// more input, so a line that comes down a pipe is answered at once. The first error ends the work.
///
/// ```
/// use chartwood::{Grammar, Parser, parallel::map_in_order, request::Request};
///
/// let parser = Parser::new(&"S -> S S | 'a'".parse::<Grammar>()?)?;
/// let (request, corpus) = (Request::forest(), ["a", "a a a", "a a a a"]);
/// let mut counts = Vec::new();
/// let count = |text| request.answer(&parser, "", text).record.count;
/// map_in_order(2, corpus.into_iter(), count, |batch| {
///     counts.extend(batch.into_iter().flatten());
///     Ok::<(), std::io::Error>(())
/// })?;
/// assert_eq!(counts, [1.into(), 2.into(), 5.into()]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn map_in_order<I, R, E>(
    threads: usize,
    inputs: I,
    work: impl Fn(I::Item) -> R + Sync,
    mut deliver: impl FnMut(Vec<R>) -> Result<(), E> + Send,
) -> Result<(), E>
where
    I: Iterator<Item: Send> + Send + 'static,
    R: Send,
    E: Send,
{
    let threads = threads.min(inputs.size_hint().1.unwrap_or(usize::MAX));
    if threads <= 1 {
        return inputs.map(work).try_for_each(|result| deliver(vec![result]));
    }
    let queue = Arc::new(Queue::new(BATCHES_PER_THREAD * threads));
    let filled = Arc::clone(&queue);
    // Not joined: after an error it may still be waiting on a pipe that stays open.
    let reader = std::thread::spawn(move || filled.fill(inputs));

    // Workers deliver, so that memory is mostly freed by the thread that took it.
    let in_order = Mutex::new((BTreeMap::new(), 0, deliver));
    let worker = || {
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
    };
    let scopes = Scopes::current();
    std::thread::scope(|scope| {
        // Where the system refuses a thread, the others do its share.
        let start = |_| Builder::new().spawn_scoped(scope, || scopes.enter(worker)).ok();
        let others: Vec<_> = (1..threads).map_while(start).collect();
        let own = worker();
        let outcomes =
            others.into_iter().map(|other| other.join().unwrap_or_else(|stop| resume_unwind(stop)));
        outcomes.collect::<Vec<_>>().into_iter().chain([own]).collect::<Result<(), E>>()
    })?;
    reader.join().unwrap_or_else(|panic| resume_unwind(panic));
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
                Ok::<(), ()>(())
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
            [500] => Err("enough".to_owned()),
            [number] => send.send(number + 1).map_err(|error| error.to_string()),
            _ => Err(format!("{batch:?}")),
        };
        let result = map_in_order(3, inputs.into_iter(), |number| number, answer);
        assert_eq!(result.unwrap_err(), "enough");
    }

    #[test]
    fn an_error_stops_an_endless_input() {
        let result = map_in_order(3, 0u64.., |number| number, |_| Err("disk full"));
        assert_eq!(result.unwrap_err(), "disk full");
    }
}
