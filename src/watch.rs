//! Stopping long work: when it is cancelled, or out of time or memory.
//!
//! Work runs inside a *scope* that has the limits, and long loops call [`checkpoint`]. To stop, that
//! unwinds the stack to the scope, which returns a [`Refusal`]. So a function such as
//! `Forest::count` can be stopped, though it returns no `Result`. Outside any scope nothing stops.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::refusal::Refusal;

/// Lets another thread cancel the library's work, and see how far it is. Clones share one state.
///
/// ```
/// use chartwood::{Grammar, Parser, Watch, parser::Refusal};
///
/// let parser = Parser::new(&"S -> S S | 'a'".parse::<Grammar>()?)?;
/// let watch = Watch::new();
/// watch.clone().cancel();
/// assert_eq!(watch.run(|| parser.parse("a a a")).err(), Some(Refusal::Cancelled));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Stopping unwinds the stack, so it does nothing in a program built with `panic = "abort"`.
#[derive(Clone, Debug, Default)]
pub struct Watch(Arc<Watched>);

#[derive(Debug, Default)]
struct Watched {
    is_cancelled: AtomicBool,
    should_cancel: Option<fn() -> bool>,
    progress: Mutex<Option<Progress>>,
}

/// How far the work has come in its present stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage, such as "filling the chart".
    pub stage: &'static str,
    /// How many of its steps are done.
    pub done: usize,
    /// How many it has.
    pub total: usize,
}

impl Watch {
    /// A watch that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A watch that needs no other thread: the work itself asks `should_cancel`, very often.
    pub fn polling(should_cancel: fn() -> bool) -> Self {
        Self(Arc::new(Watched { should_cancel: Some(should_cancel), ..Watched::default() }))
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed) || self.0.should_cancel.is_some_and(|ask| ask())
    }

    /// Runs `work` on this thread, unless it is cancelled first. A lazy iterator that was stopped
    /// in the middle of a step must not be used again.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Refusal> {
        run_in(Limit::Watch(self.clone()), work)
    }

    /// Stops all work under this watch, now and later.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// What the work last reported.
    pub fn progress(&self) -> Option<Progress> {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

enum Limit {
    Watch(Watch),
    Time { began: Instant, limit: Duration },
    Memory { held: AtomicUsize, limit: usize },
}

struct Scope {
    limit: Limit,
    outer: Scopes,
}

/// The scopes that a thread is in, the innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scopes(Option<Arc<Scope>>);

/// What unwinds the stack.
struct Stop {
    scope: Arc<Scope>,
    refusal: Refusal,
}

thread_local! {
    static SCOPES: RefCell<Scopes> = RefCell::default();
}

impl Scopes {
    /// This thread's, for work that it hands to others.
    pub(crate) fn current() -> Self {
        SCOPES.with_borrow(Self::clone)
    }

    /// Runs `work` in these scopes. A stop unwinds on, and rayon carries it back to the caller.
    pub(crate) fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Scopes);
        impl Drop for Restore {
            fn drop(&mut self) {
                SCOPES.set(std::mem::take(&mut self.0));
            }
        }
        let _restore = Restore(SCOPES.replace(self.clone()));
        work()
    }

    fn iter(&self) -> impl Iterator<Item = &Arc<Scope>> {
        std::iter::successors(self.0.as_ref(), |scope| scope.outer.0.as_ref())
    }
}

fn run_in<T>(limit: Limit, work: impl FnOnce() -> T) -> Result<T, Refusal> {
    let scope = Arc::new(Scope { limit, outer: Scopes::current() });
    let outcome = catch_unwind(AssertUnwindSafe(|| Scopes(Some(Arc::clone(&scope))).enter(work)));
    outcome.map_err(|payload| match payload.downcast::<Stop>() {
        Ok(stop) if Arc::ptr_eq(&stop.scope, &scope) => stop.refusal,
        Ok(for_outer_scope) => resume_unwind(for_outer_scope),
        Err(panic) => resume_unwind(panic),
    })
}

/// Stops at the innermost scope whose limit refuses.
fn stop_if(refuses: impl Fn(&Limit) -> Option<Refusal>) {
    let stop = SCOPES.with_borrow(|scopes| {
        let stop = |scope: &Arc<Scope>| {
            refuses(&scope.limit).map(|refusal| Stop { scope: Arc::clone(scope), refusal })
        };
        scopes.iter().find_map(stop)
    });
    if let Some(stop) = stop.filter(|_| cfg!(panic = "unwind")) {
        resume_unwind(Box::new(stop));
    }
}

/// Runs `work` under a limit on its time, and on the bytes that it reports by [`hold`].
pub(crate) fn limited<T>(
    max_time: Option<Duration>,
    max_memory: usize,
    work: impl FnOnce() -> T,
) -> Result<T, Refusal> {
    let in_memory = || run_in(Limit::Memory { held: 0.into(), limit: max_memory }, work);
    match max_time {
        Some(limit) => run_in(Limit::Time { began: Instant::now(), limit }, in_memory)?,
        None => in_memory(),
    }
}

/// Stops the work if it is cancelled or out of time. It takes some tens of nanoseconds at most.
pub(crate) fn checkpoint() {
    stop_if(|limit| match *limit {
        Limit::Watch(ref watch) => watch.is_cancelled().then_some(Refusal::Cancelled),
        Limit::Time { began, limit } => {
            (began.elapsed() > limit).then_some(Refusal::OutOfTime { limit })
        }
        Limit::Memory { .. } => None,
    });
}

/// A [`checkpoint`] that also says how far the work is.
pub(crate) fn progress(stage: &'static str, done: usize, total: usize) {
    SCOPES.with_borrow(|scopes| {
        for scope in scopes.iter() {
            if let Limit::Watch(watch) = &scope.limit {
                *watch.0.progress.lock().unwrap_or_else(PoisonError::into_inner) =
                    Some(Progress { stage, done, total });
            }
        }
    });
    checkpoint();
}

/// Reports [`progress`] on every 256th call of a loop whose steps are short.
#[inline]
pub(crate) fn step(stage: &'static str, done: usize, total: usize) {
    if done % 256 == 255 {
        progress(stage, done, total);
    }
}

/// Stops the work unless `what` has room for so many bytes, beside all that is held.
pub(crate) fn require_room(what: &'static str, bytes: usize) {
    stop_if(|limit| match *limit {
        Limit::Memory { ref held, limit } if held.load(Relaxed).saturating_add(bytes) > limit => {
            Some(Refusal::TooLarge { what, limit })
        }
        _ => None,
    });
}

/// As [`require_room`], for bytes that stay taken until the work ends.
pub(crate) fn hold(what: &'static str, bytes: usize) {
    require_room(what, bytes);
    SCOPES.with_borrow(|scopes| {
        for scope in scopes.iter() {
            if let Limit::Memory { held, .. } = &scope.limit {
                held.fetch_add(bytes, Relaxed);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_goes_to_the_scope_whose_limit_is_passed() {
        let inner = limited(None, 100, || limited(None, 10, || hold("it", 11)));
        assert_eq!(inner, Ok(Err(Refusal::TooLarge { what: "it", limit: 10 })));
        let outer = limited(None, 100, || {
            hold("the first", 95);
            limited(None, 10, || hold("the second", 6))
        });
        assert_eq!(outer, Err(Refusal::TooLarge { what: "the second", limit: 100 }));
        hold("outside any scope", usize::MAX);
    }

    #[test]
    fn endless_work_is_stopped_by_time_or_from_another_thread() {
        let endless = || (0..usize::MAX).for_each(|step| progress("counting", step, usize::MAX));
        let limit = Duration::from_millis(1);
        assert_eq!(limited(Some(limit), 0, endless), Err(Refusal::OutOfTime { limit }));

        let watch = Watch::new();
        std::thread::scope(|threads| {
            let worker = threads.spawn(|| watch.run(endless));
            while watch.progress().is_none() {
                std::thread::yield_now();
            }
            watch.cancel();
            assert_eq!(worker.join().unwrap(), Err(Refusal::Cancelled));
        });
    }
}
