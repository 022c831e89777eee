//! One sentence of a file of trees, not yet read, so that any thread can read it.

use std::sync::Arc;

use serde::Deserialize;

use super::split::Excerpt;
use crate::diagnostic::Diagnostic;
use crate::tree::Tree;
use crate::tree::brackets::{self, UNLABELLED_ROOT, Words};

#[derive(Clone, Debug)]
pub(super) enum Form {
    Brackets(Excerpt, Words),
    /// A line of the JSON Lines that `parse` writes.
    Record(Excerpt),
    Broken(Diagnostic),
}

/// The text of a sentence's trees, as a [`TreeReader`](super::TreeReader) finds it.
#[derive(Clone, Debug)]
pub struct TreeText {
    pub(super) file: Arc<str>,
    pub(super) number: usize,
    pub(super) form: Form,
}

/// A sentence with its trees, best first. In a treebank it has just one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Readings {
    /// A record's own id, or else the tree's number in its file, counted from 1.
    pub id: String,
    /// The trees. There are none where the sentence has no parse.
    pub trees: Vec<Tree>,
}

/// The fields of a record that are needed here.
#[derive(Deserialize)]
struct Record {
    id: Option<serde_json::Value>,
    trees: Option<Vec<RecordTree>>,
    status: Option<String>,
    fragments: Option<String>,
}

#[derive(Deserialize)]
struct RecordTree {
    bracket: String,
    log_prob: Option<f64>,
}

impl TreeText {
    /// The name of its file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line where it starts, counted from 1.
    pub fn line(&self) -> usize {
        match &self.form {
            Form::Brackets(excerpt, _) | Form::Record(excerpt) => excerpt.line,
            Form::Broken(error) => error.line.unwrap_or(1),
        }
    }

    /// The best tree. An outer bracket without a label is named `TOP`, and a sentence without a
    /// parse has a tree without words.
    pub fn tree(&self) -> Result<Tree, Diagnostic> {
        if let Form::Brackets(excerpt, words) = &self.form {
            return brackets::read(&excerpt.text, excerpt.bytes.clone(), *words).map_err(|error| {
                excerpt.place(
                    Diagnostic::error(error.mistake.to_string()),
                    &self.file,
                    error.offsets,
                )
            });
        }
        let best = self.readings()?.trees.into_iter().next();
        best.map_or_else(|| self.bracket("(())"), Ok)
    }

    /// All the trees. Here an outer bracket without a label, around a single tree, is no node.
    pub fn readings(&self) -> Result<Readings, Diagnostic> {
        let tree = match &self.form {
            Form::Broken(error) => return Err(error.clone()),
            Form::Record(excerpt) => return self.record(&excerpt.text),
            Form::Brackets(excerpt, words) => {
                unwrapped(excerpt, *words).map_or_else(|| self.tree(), Ok)?
            }
        };
        let is_failed_parse = tree.nodes().len() == 1 && tree.root().label() == UNLABELLED_ROOT;
        let trees = if is_failed_parse { Vec::new() } else { vec![tree] };
        Ok(Readings { id: self.number.to_string(), trees })
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(message).at_line(&self.file, self.line())
    }

    fn bracket(&self, text: &str) -> Result<Tree, Diagnostic> {
        brackets::read(text, 0..text.len(), Words::AsWritten)
            .map_err(|error| self.error(format!("in a tree of this record, {}", error.mistake)))
    }

    fn record(&self, line: &str) -> Result<Readings, Diagnostic> {
        let record: Record = serde_json::from_str(line).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            self.error(format!("this line is not a record of parsed trees: {cause}"))
        })?;
        let listed = record.trees.unwrap_or_default();
        if listed.is_empty() && record.status.as_deref().is_none_or(|status| status == "parsed") {
            let error = self.error("this record lists no trees".into());
            return Err(error.suggest("parse its sentence first, and ask for one tree or more"));
        }
        let mut trees = Vec::new();
        for RecordTree { bracket, log_prob } in listed {
            trees.push(brackets::with_log_prob(self.bracket(&bracket)?, log_prob));
        }
        if let Some(fragments) = record.fragments.filter(|_| trees.is_empty()) {
            trees.push(self.bracket(&fragments)?);
        }
        let id = match record.id {
            Some(serde_json::Value::String(id)) => id,
            Some(id) => id.to_string(),
            None => self.number.to_string(),
        };
        Ok(Readings { id, trees })
    }
}

/// The tree inside `( (S ...) )`.
fn unwrapped(excerpt: &Excerpt, words: Words) -> Option<Tree> {
    let inside = excerpt.text[excerpt.bytes.clone()].strip_prefix('(')?.strip_suffix(')')?;
    let inside = Some(inside.trim_start()).filter(|inside| inside.starts_with('('))?;
    let end = excerpt.bytes.end - 1;
    brackets::read(&excerpt.text, end - inside.len()..end, words).ok()
}
