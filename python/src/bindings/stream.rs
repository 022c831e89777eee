//! Answers for a stream of sentences, found on several threads.
//!
//! Python sends and takes on one thread, so its iterator is never touched by another.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use chartwood::Watch;
use chartwood::parallel::map_in_order;
use pyo3::prelude::*;

use super::failure::Failure;
use super::parser::{Answer, Input, Parser, Request};
use super::work;

/// An answer, the size of its forest, and the error that refused it.
type Found = (Answer, usize, Option<Failure>);

#[pyclass(frozen, module = "chartwood._native")]
pub struct Stream {
    inputs: Sender<Input>,
    answers: Mutex<Receiver<Vec<Found>>>,
    watch: Watch,
}

#[pymethods]
impl Stream {
    #[new]
    fn new(parser: &Parser, request: &Request, jobs: usize, keep_forests: bool) -> PyResult<Self> {
        let (parser, request, watch) = (parser.0.clone(), request.0.clone(), Watch::new());
        request.check(&parser).map_err(Failure::from)?;
        let ((inputs, sent), (found, answers)) = (mpsc::channel(), mpsc::channel());
        let answer = move |input| {
            let (mut answer, error) = Answer::find(&parser, &request, input);
            answer.forest.take_if(|_| !keep_forests);
            let size = answer.forest.as_ref().map_or(0, |kept| kept.forest.size());
            (answer, size, error.map(Failure::from))
        };
        let watched = watch.clone();
        let deliver = move |batch: Vec<Found>| found.send(batch).map_err(drop);
        work::spawn(move || {
            // It ends early only when nobody waits for the answers.
            let _ = watched.run(|| map_in_order(jobs, sent.into_iter(), answer, deliver));
        })?;
        Ok(Self { inputs, answers: Mutex::new(answers), watch })
    }

    fn send(&self, input: Input) {
        // If the threads have ended, `take` says so.
        drop(self.inputs.send(input));
    }

    /// Waits for the next answers. A refused one comes with its exception.
    fn take(&self, py: Python<'_>) -> PyResult<Vec<(Answer, usize, Option<PyErr>)>> {
        let batch = work::wait(py, &self.answers)?.into_iter();
        Ok(batch.map(|(answer, size, error)| (answer, size, error.map(PyErr::from))).collect())
    }

    fn close(&self) {
        self.watch.cancel();
    }
}
