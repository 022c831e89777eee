//! The processes that work out answers.
//!
//! A thread cannot be stopped from outside, but a process can. So the work on a question ends, and
//! its memory comes back, as soon as its time is up or the page no longer waits for it.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::worker::{Reply, read_reply, write_frame};

/// How long a question waits for its turn.
const PATIENCE: Duration = Duration::from_secs(2);
/// How often it is checked that someone still waits for an answer.
const CHECK_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Refused(String),
    #[error("the answer takes more than {} s; shorten the sentence, or raise --max-time", .0.as_secs_f64())]
    TooSlow(Duration),
    #[error("the workbench is busy with other sentences; wait, or raise --jobs")]
    Busy,
    #[error("nobody waits for the answer")]
    Abandoned,
    #[error("the work on this answer ended unexpectedly ({0})")]
    Lost(#[from] io::Error),
}

pub struct Pool {
    program: PathBuf,
    arguments: Vec<OsString>,
    state: Mutex<State>,
    turn_ended: Condvar,
    max_time: Duration,
}

struct State {
    free_turns: usize,
    /// The one used last comes first again: it has the grammar compiled.
    idle: Vec<(Process, Pipes)>,
}

/// The right to a worker, which goes to the next question when this is dropped.
struct Turn<'p>(&'p Pool);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.state().free_turns += 1;
        self.0.turn_ended.notify_one();
    }
}

/// A worker, which ends when this is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Pipes {
    questions: ChildStdin,
    replies: ChildStdout,
}

impl Pipes {
    fn exchange(mut self, question: &[u8]) -> io::Result<(Self, Reply)> {
        write_frame(&mut self.questions, question)?;
        let reply = read_reply(&mut self.replies)?;
        Ok((self, reply))
    }
}

impl Pool {
    /// Workers run this same command line, and so have its options.
    pub fn new(size: usize, max_time: Duration) -> io::Result<Self> {
        let (mut arguments, mut own) = (crate::program()?, crate::arguments());
        let program = arguments.remove(0).into();
        own.insert(1, "--worker".into());
        arguments.extend(own);
        let state = Mutex::new(State { free_turns: size, idle: Vec::new() });
        Ok(Self { program, arguments, state, turn_ended: Condvar::new(), max_time })
    }

    /// The answer as JSON. The work ends early once the question `is_abandoned`.
    pub fn ask(
        &self,
        question: &[u8],
        is_abandoned: &dyn Fn() -> bool,
    ) -> Result<Vec<u8>, Failure> {
        let _turn = self.turn()?;
        if is_abandoned() {
            return Err(Failure::Abandoned);
        }
        let (process, pipes) = self.worker()?;
        let (start, (sender, outcome)) = (Instant::now(), mpsc::channel());
        // A return drops the process, whose end breaks the pipes and so frees their thread.
        std::thread::scope(move |scope| {
            let exchange = move || drop(sender.send(pipes.exchange(question)));
            std::thread::Builder::new().spawn_scoped(scope, exchange)?;
            let (pipes, reply) = loop {
                let left = self.max_time.saturating_sub(start.elapsed());
                match outcome.recv_timeout(left.min(CHECK_INTERVAL)) {
                    Ok(exchanged) => break exchanged?,
                    Err(RecvTimeoutError::Disconnected) => Err(io::Error::other("no reply"))?,
                    Err(_) if left.is_zero() => return Err(Failure::TooSlow(self.max_time)),
                    Err(_) if is_abandoned() => return Err(Failure::Abandoned),
                    Err(_) => {}
                }
            };
            self.state().idle.push((process, pipes));
            reply.map_err(Failure::Refused)
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn turn(&self) -> Result<Turn<'_>, Failure> {
        let is_full = |state: &mut State| state.free_turns == 0;
        let waited = self.turn_ended.wait_timeout_while(self.state(), PATIENCE, is_full);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.free_turns = state.free_turns.checked_sub(1).ok_or(Failure::Busy)?;
        Ok(Turn(self))
    }

    fn worker(&self) -> io::Result<(Process, Pipes)> {
        while let Some((mut process, pipes)) = self.state().idle.pop() {
            if process.0.try_wait()?.is_none() {
                return Ok((process, pipes));
            }
        }
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Process(command.spawn()?);
        let pipes = process.0.stdin.take().zip(process.0.stdout.take());
        let (questions, replies) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok((process, Pipes { questions, replies }))
    }
}
