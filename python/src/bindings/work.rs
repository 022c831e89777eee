//! Running the library's work without the GIL, so that Ctrl-C can stop it.
//!
//! Python runs a signal's handler only when its main thread asks. Work on one sentence asks by
//! itself, and so needs no second thread. Other work gets a thread, while the caller waits and asks.

use std::cell::{Cell, RefCell};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chartwood::{Setting, Watch};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::failure::{Failure, keyword};

/// Asking takes the GIL, for which a thread may wait several milliseconds.
const ASKING_INTERVAL: Duration = Duration::from_millis(100);
/// As much as the command's main thread has.
const STACK_SIZE: usize = 8 << 20;

thread_local! {
    /// When this thread's work last asked, if it has any.
    static ASKED: Cell<Option<Instant>> = const { Cell::new(None) };
    static IS_ASKING: Cell<bool> = const { Cell::new(false) };
    /// What a handler raised, such as `KeyboardInterrupt`.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

fn is_interrupted() -> bool {
    if ASKED.get().is_none_or(|asked| asked.elapsed() < ASKING_INTERVAL) {
        return false;
    }
    IS_ASKING.set(true);
    let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
    IS_ASKING.set(false);
    ASKED.set(Some(Instant::now()));
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// Runs `work` on this thread.
pub fn here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send,
) -> PyResult<T> {
    if IS_ASKING.get() {
        // The interrupted work is still on the stack, and may hold what this work needs.
        return Err(PyRuntimeError::new_err(
            "a signal handler cannot use Chartwood while it works",
        ));
    }
    // A loop such as `list(...)` over short work would never ask.
    py.check_signals()?;
    ASKED.set(Some(Instant::now()));
    let outcome = py.detach(|| Watch::polling(is_interrupted).run(work));
    ASKED.set(None);
    RAISED.take().map_or_else(|| Ok(outcome.map_err(Failure::from)??), Err)
}

/// Runs `work` on a thread of its own. If it is interrupted, that thread is left to stop.
pub fn apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    // Not on import, since the command has its own spelling. Whatever is loaded comes through here.
    Setting::spell_with(keyword);
    let (watch, (sender, receiver)) = (Watch::new(), mpsc::channel());
    let watched = watch.clone();
    spawn(move || drop(sender.send(watched.run(work))))?;
    let outcome = wait(py, &Mutex::new(receiver)).inspect_err(|_| watch.cancel())?;
    Ok(outcome.map_err(Failure::from)??)
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(work).map(drop)
}

/// The next message, unless a signal's handler raises first.
pub fn wait<T: Send>(py: Python<'_>, receiver: &Mutex<Receiver<T>>) -> PyResult<T> {
    loop {
        match py.detach(|| lock(receiver).recv_timeout(ASKING_INTERVAL)) {
            Ok(message) => return Ok(message),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("Chartwood's work ended unexpectedly"));
            }
        }
    }
}

/// Work that was stopped poisons its lock. The Python package never resumes such work.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
