//! The corpus that is being treebanked, and its file of decisions. Both are named on the command
//! line: a request names only a sentence.

use std::collections::HashSet;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Result, ensure};
use chartwood::decisions::{Decision, DecisionError, DecisionFile, Key};
use serde::{Deserialize, Serialize};

use super::ServeArgs;
use super::http::{Response, TEXT};
use crate::grammar_args::print_diagnostics;
use crate::messages::{self, Reported};

pub struct Treebanking {
    name: String,
    ids: Vec<String>,
    sentences: Vec<Key>,
    file: Mutex<DecisionFile>,
}

#[derive(Serialize)]
struct Listing<'a> {
    name: &'a str,
    file: String,
    entries: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    id: &'a str,
    sentence: &'a Key,
    decision: Option<&'a Decision>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Step {
    sentence: Key,
    before: Decision,
    after: Decision,
}

#[derive(Serialize)]
struct Outcome {
    /// Whether the step was made. If not, it would have undone another tab's.
    is_made: bool,
    /// What the file now holds.
    decision: Decision,
}

impl Treebanking {
    /// Reads the corpus and the decisions. A record that cannot be read is left out, with a message.
    pub fn open(args: &ServeArgs, decisions: &Path) -> Result<Self> {
        let quiet = args.grammar.quiet();
        let corpus = args.corpus.open_with(args.grammar.encoding(), quiet)?;
        let name = corpus.name().to_owned();
        let (mut ids, mut texts, mut problems) = (Vec::new(), Vec::new(), Vec::new());
        for entry in corpus {
            let entry = entry?;
            match entry.text {
                Ok(text) => {
                    ids.push(entry.id);
                    texts.push(text);
                }
                Err(problem) => problems.push(problem),
            }
        }
        print_diagnostics(&problems, quiet);
        ensure!(!texts.is_empty(), "{name} has no sentence");
        let mut file = DecisionFile::open(decisions).map_err(reported)?;
        match args.export {
            Some(_) => ensure!(decisions.exists(), "there is no file {}", decisions.display()),
            None => file.create().map_err(reported)?,
        }
        let sentences = Key::of_corpus(texts);
        let decided: HashSet<&Key> =
            sentences.iter().filter(|&key| file.get(key).is_some()).collect();
        let others = file.sentences() - decided.len();
        if others > 0 && !quiet {
            messages::warning(format_args!(
                "{name} lacks {others} of the sentences in {}; their decisions stay there, and are not exported",
                decisions.display()
            ));
        }
        Ok(Self { name, ids, sentences, file: Mutex::new(file) })
    }

    /// The chosen trees, as they were when the file was last read.
    pub fn treebank(&self) -> String {
        self.file().treebank(&self.sentences)
    }

    pub fn list(&self) -> Result<Response, Response> {
        let mut file = self.file();
        file.refresh()?;
        let entries = self.ids.iter().zip(&self.sentences);
        let entries =
            entries.map(|(id, sentence)| Entry { id, sentence, decision: file.get(sentence) });
        let (name, entries) = (&self.name, entries.collect());
        Ok(Response::json(&Listing { name, file: file.path().display().to_string(), entries }))
    }

    pub fn export(&self) -> Result<Response, Response> {
        self.file().refresh()?;
        Ok(Response::ok(TEXT, self.treebank()))
    }

    pub fn decide(&self, step: &[u8]) -> Result<Response, Response> {
        let Step { sentence, before, after } = serde_json::from_slice(step)
            .map_err(|error| Response::error(400, format!("the step cannot be read: {error}")))?;
        if !self.sentences.contains(&sentence) {
            return Err(Response::error(400, "the corpus has no such sentence"));
        }
        let mut file = self.file();
        let is_made = match file.record(&sentence, &before, after) {
            Err(DecisionError::Conflict) => false,
            recorded => recorded.map(|_| true)?,
        };
        let decision = file.get(&sentence).cloned().unwrap_or_default();
        Ok(Response::json(&Outcome { is_made, decision }))
    }

    fn file(&self) -> MutexGuard<'_, DecisionFile> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A full disk or a damaged line can be mended, so the page is told to try again.
impl From<DecisionError> for Response {
    fn from(error: DecisionError) -> Self {
        Self::error(if matches!(error, DecisionError::File(_)) { 503 } else { 400 }, error)
    }
}

fn reported(error: DecisionError) -> anyhow::Error {
    let DecisionError::File(diagnostic) = error else { return error.into() };
    print_diagnostics(&[diagnostic], false);
    Reported.into()
}
