//! The inputs that wait between the thread that reads them and those that work on them.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The reader sleeps from here until half are gone. A channel would wake it for each input, which
/// costs more than parsing a short sentence.
const CAPACITY: usize = 1024;

pub(super) struct Queue<T> {
    state: Mutex<State<T>>,
    has_work: Condvar,
    has_room: Condvar,
    /// How many batches may be taken and not yet delivered.
    most_in_flight: usize,
}

struct State<T> {
    inputs: VecDeque<T>,
    taken: usize,
    delivered: usize,
    idle_workers: usize,
    is_complete: bool,
    is_stopped: bool,
}

impl<T> Queue<T> {
    pub(super) fn new(most_in_flight: usize) -> Self {
        let state = Mutex::new(State {
            inputs: VecDeque::new(),
            taken: 0,
            delivered: 0,
            idle_workers: 0,
            is_complete: false,
            is_stopped: false,
        });
        Self { state, has_work: Condvar::new(), has_room: Condvar::new(), most_in_flight }
    }

    /// Adds the inputs as there is room, until they end or the queue is stopped.
    pub(super) fn fill(&self, inputs: impl Iterator<Item = T>) {
        let _completion = OnDrop(|| {
            self.lock().is_complete = true;
            self.has_work.notify_all();
        });
        for input in inputs {
            let mut state = self.lock();
            while state.inputs.len() >= CAPACITY && !state.is_stopped {
                state = self.has_room.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
            if state.is_stopped {
                return;
            }
            state.inputs.push_back(input);
            if state.idle_workers > 0 && state.taken - state.delivered < self.most_in_flight {
                self.has_work.notify_one();
            }
        }
    }

    /// The next batch and its number. It waits for one input, never for more.
    pub(super) fn take(&self, most: usize) -> Option<(usize, Vec<T>)> {
        let mut state = self.lock();
        loop {
            if state.is_stopped || (state.is_complete && state.inputs.is_empty()) {
                return None;
            }
            if !state.inputs.is_empty() && state.taken - state.delivered < self.most_in_flight {
                break;
            }
            state.idle_workers += 1;
            state = self.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.idle_workers -= 1;
        }
        let before = state.inputs.len();
        let batch = state.inputs.drain(..most.min(before)).collect();
        if before > CAPACITY / 2 && state.inputs.len() <= CAPACITY / 2 {
            self.has_room.notify_one();
        }
        state.taken += 1;
        Some((state.taken - 1, batch))
    }

    /// Lets another batch be taken in place of one that is delivered.
    pub(super) fn count_delivered(&self) {
        let mut state = self.lock();
        state.delivered += 1;
        if state.idle_workers > 0 {
            self.has_work.notify_one();
        }
    }

    pub(super) fn stop(&self) {
        self.lock().is_stopped = true;
        self.has_work.notify_all();
        self.has_room.notify_one();
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs also in a panic, so that no other thread waits for the one that had it.
pub(super) struct OnDrop<F: FnMut()>(pub(super) F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}
