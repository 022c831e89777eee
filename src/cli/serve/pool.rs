//! The processes that work out answers.
//!
//! A thread cannot be stopped from outside, but a process can. So the work on a question ends, and
//! its memory comes back, as soon as its time is up or the page no longer waits for it.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use axum::body::Bytes;
use tokio::sync::{Mutex, Semaphore};
use tokio::time::timeout;

use super::worker::{Reply, read_reply, write_frame};

/// How long a question waits for its turn.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Refused(String),
    #[error("the answer takes more than {} s; shorten the sentence, or raise --max-time", .0.as_secs_f64())]
    TooSlow(Duration),
    #[error("the workbench is busy with other sentences; wait, or raise --jobs")]
    Busy,
    #[error("the work on this answer ended unexpectedly ({0})")]
    Lost(#[from] io::Error),
}

pub struct Pool {
    program: PathBuf,
    arguments: Vec<OsString>,
    turns: Semaphore,
    /// The one used last comes first again: it has the grammar compiled.
    idle: Mutex<Vec<(Process, Pipes)>>,
    max_time: Duration,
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
        let mut arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
        arguments.insert(1, "--worker".into());
        let (program, turns) = (std::env::current_exe()?, Semaphore::new(size));
        Ok(Self { program, arguments, turns, idle: Mutex::default(), max_time })
    }

    /// The answer as JSON. Dropping the future ends the work.
    pub async fn ask(&self, question: Bytes) -> Result<Vec<u8>, Failure> {
        let _turn = timeout(PATIENCE, self.turns.acquire()).await.map_err(|_| Failure::Busy)?;
        let (process, pipes) = self.worker().await?;
        let exchange = tokio::task::spawn_blocking(move || pipes.exchange(&question));
        let finished = timeout(self.max_time, exchange).await;
        let finished = finished.map_err(|_| Failure::TooSlow(self.max_time))?;
        let (pipes, reply) = finished.map_err(io::Error::other)??;
        self.idle.lock().await.push((process, pipes));
        reply.map_err(Failure::Refused)
    }

    async fn worker(&self) -> io::Result<(Process, Pipes)> {
        while let Some((mut process, pipes)) = self.idle.lock().await.pop() {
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
