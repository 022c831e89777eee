//! A worker process, and what passes through its pipes: frames of a length and so many bytes.

use std::io::{self, BufWriter, Read, Write};
use std::sync::mpsc;

use super::ServeArgs;
use super::answer::answer;
use super::compile::Compiler;

/// More than this would stall the page.
const MAX_ANSWER_SIZE: usize = 32 << 20;

/// An answer as JSON, or why there is none.
pub type Reply = Result<Vec<u8>, String>;

/// Answers questions until the server is gone.
pub fn run(args: &ServeArgs) -> io::Result<()> {
    let (sender, questions) = mpsc::channel();
    // A thread of its own sees the pipe close even in the middle of an answer.
    std::thread::spawn(move || {
        while read_frame(&mut io::stdin()).is_ok_and(|question| sender.send(question).is_ok()) {}
        std::process::exit(0);
    });
    let mut compiler = Compiler::new(args);
    for question in questions {
        write_reply(&mut BufWriter::new(io::stdout().lock()), reply(&mut compiler, &question))?;
    }
    Ok(())
}

fn reply(compiler: &mut Compiler<'_>, question: &[u8]) -> Reply {
    let question = serde_json::from_slice(question);
    let question = question.map_err(|error| format!("the question cannot be read: {error}"))?;
    let json =
        serde_json::to_vec(&answer(compiler, &question)).map_err(|error| error.to_string())?;
    if json.len() > MAX_ANSWER_SIZE {
        return Err("the answer is too large for a page; the command line can write it".into());
    }
    Ok(json)
}

fn write_reply(pipe: &mut impl Write, reply: Reply) -> io::Result<()> {
    pipe.write_all(&[reply.is_ok().into()])?;
    write_frame(pipe, &reply.unwrap_or_else(String::into_bytes))
}

pub fn read_reply(pipe: &mut impl Read) -> io::Result<Reply> {
    let mut is_answer = [0];
    pipe.read_exact(&mut is_answer)?;
    let content = read_frame(pipe)?;
    Ok(if is_answer == [1] { Ok(content) } else { Err(String::from_utf8_lossy(&content).into()) })
}

pub fn write_frame(pipe: &mut impl Write, content: &[u8]) -> io::Result<()> {
    pipe.write_all(&content.len().to_le_bytes())?;
    pipe.write_all(content)?;
    pipe.flush()
}

fn read_frame(pipe: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; size_of::<usize>()];
    pipe.read_exact(&mut length)?;
    let (length, mut content) = (usize::from_le_bytes(length), Vec::new());
    match pipe.take(length as u64).read_to_end(&mut content)? == length {
        true => Ok(content),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
