//! The file of decisions: a header, and then a line of JSON for each step.
//!
//! Lines are only ever added, and a sentence's last line holds. So a kill can cost no more than the
//! line being written, which nobody was told is saved.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::{Decision, Key, Verdict};
use crate::diagnostic::Diagnostic;
use crate::sorting::Order;

const FORMAT: &str = "chartwood-decisions";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Line {
    sentence: Key,
    decision: Decision,
}

/// Why decisions were not read or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecisionError {
    /// The file cannot be read or written, or is no file of decisions.
    #[error(transparent)]
    File(#[from] Diagnostic),
    /// Someone else changed the sentence's decision, in a way that this step would undo.
    #[error("this sentence was changed elsewhere in the meantime")]
    Conflict,
    /// The chosen tree would break an exported treebank.
    #[error("a chosen tree is in round brackets, on one line")]
    NoBrackets,
}

/// The decisions on a corpus, in a file that several programs may use at once.
#[derive(Debug)]
pub struct DecisionFile {
    path: PathBuf,
    decisions: HashMap<Key, Decision>,
    /// The file's length and time when it was last read or written, which tell of other writers.
    stamp: Option<Stamp>,
    /// How many of its bytes are whole lines.
    whole: u64,
    lacks_line_end: bool,
}

type Stamp = (u64, Option<SystemTime>);

fn stamp(metadata: &Metadata) -> Stamp {
    (metadata.len(), metadata.modified().ok())
}

impl DecisionFile {
    /// Reads the file. If there is none, the first [step](Self::record) makes it.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, DecisionError> {
        let (path, decisions) = (path.into(), HashMap::default());
        let mut file = Self { path, decisions, stamp: None, whole: 0, lacks_line_end: false };
        file.refresh()?;
        Ok(file)
    }

    /// The file's path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Takes in what other programs have recorded.
    pub fn refresh(&mut self) -> Result<(), DecisionError> {
        match File::open(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            opened => {
                let locked = opened.and_then(|file| file.lock_shared().map(|()| file));
                self.read(&mut locked.map_err(|error| self.failure("read", &error))?)
            }
        }
    }

    /// The last decision on a sentence.
    pub fn get(&self, sentence: &Key) -> Option<&Decision> {
        self.decisions.get(sentence)
    }

    /// How many sentences have a decision.
    pub fn sentences(&self) -> usize {
        self.decisions.len()
    }

    /// Records a step from one decision to another, and returns once it is on the disk.
    ///
    /// If someone else has made choices since `before`, the result has both theirs and these. A step
    /// that is recorded already changes nothing, so one whose fate is unknown can be made again.
    pub fn record(
        &mut self,
        sentence: &Key,
        before: &Decision,
        after: Decision,
    ) -> Result<Decision, DecisionError> {
        if !is_exportable(&after) {
            return Err(DecisionError::NoBrackets);
        }
        let mut file = self.open_to_write()?;
        self.read(&mut file)?;
        let current = self.get(sentence).cloned().unwrap_or_default();
        let decision = current.stepped(before, after).ok_or(DecisionError::Conflict)?;
        let line = Line { sentence: sentence.clone(), decision: decision.clone() };
        if decision != current {
            self.append(&mut file, Some(&line)).map_err(|error| self.failure("write", &error))?;
            self.decisions.insert(line.sentence, line.decision);
        }
        Ok(decision)
    }

    /// Makes the file if there is none, and so finds out early whether it can be written.
    pub fn create(&mut self) -> Result<(), DecisionError> {
        let mut file = self.open_to_write()?;
        self.read(&mut file)?;
        if self.whole == 0 {
            self.append(&mut file, None).map_err(|error| self.failure("write", &error))?;
        }
        Ok(())
    }

    /// The chosen trees of these sentences, one on each line.
    pub fn treebank<'k>(&self, sentences: impl IntoIterator<Item = &'k Key>) -> String {
        let line = |sentence| match &self.get(sentence)?.verdict {
            Verdict::Chosen(tree) => Some(format!("{tree}\n")),
            _ => None,
        };
        sentences.into_iter().filter_map(line).collect()
    }

    /// It is opened anew each time, since an editor or version control may have replaced it.
    fn open_to_write(&self) -> Result<File, DecisionError> {
        let opened =
            File::options().read(true).write(true).create(true).truncate(false).open(&self.path);
        let locked = opened.and_then(|file| file.lock().map(|()| file));
        locked.map_err(|error| self.failure("write", &error))
    }

    fn append(&mut self, file: &mut File, line: Option<&Line>) -> io::Result<()> {
        let mut lines = Vec::new();
        if self.whole == 0 {
            lines.push(format!(r#"{{"format":"{FORMAT}","version":{VERSION}}}"#));
            // If the file was removed while in use, these are all that is left of it.
            for (sentence, decision) in self.decisions.clone() {
                lines.push(serde_json::to_string(&Line { sentence, decision })?);
            }
            lines[1..].order();
        } else if self.lacks_line_end {
            lines.push(String::new());
        }
        lines.extend(line.map(serde_json::to_string).transpose()?);
        let text = lines.join("\n") + "\n";
        // Should the write fail, the file is read again to see how far it came.
        self.stamp = None;
        file.set_len(self.whole)?;
        file.seek(SeekFrom::End(0))?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        (self.whole, self.lacks_line_end) = (self.whole + text.len() as u64, false);
        self.stamp = Some(stamp(&file.metadata()?));
        Ok(())
    }

    fn read(&mut self, file: &mut File) -> Result<(), DecisionError> {
        let metadata = file.metadata().map_err(|error| self.failure("read", &error))?;
        if !metadata.is_file() {
            return Err(self.failure("read", &io::Error::other("it is no regular file")));
        }
        if self.stamp == Some(stamp(&metadata)) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(|error| self.failure("read", &error))?;
        let (decisions, whole) = parse(&self.path.display().to_string(), &bytes)?;
        if whole > 0 {
            self.decisions = decisions;
        }
        (self.whole, self.stamp) = (whole as u64, Some(stamp(&metadata)));
        self.lacks_line_end = !bytes[..whole].ends_with(b"\n");
        Ok(())
    }

    fn failure(&self, verb: &str, error: &io::Error) -> DecisionError {
        let message = format!("cannot {verb} the decisions: {error}");
        Diagnostic::error(message).in_file(&self.path.display().to_string()).into()
    }
}

fn is_exportable(decision: &Decision) -> bool {
    let Verdict::Chosen(tree) = &decision.verdict else { return true };
    tree.starts_with('(') && tree.ends_with(')') && !tree.contains(['\n', '\r'])
}

/// The decisions, and how many bytes hold them: all but a last line that was cut short.
fn parse(name: &str, bytes: &[u8]) -> Result<(HashMap<Key, Decision>, usize), Diagnostic> {
    let (mut decisions, mut whole) = (HashMap::default(), 0);
    for (line, number) in bytes.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let damaged = |cause: &dyn std::fmt::Display| {
            let error = Diagnostic::error(format!("this decision is damaged: {cause}"));
            error.at_line(name, number).suggest("mend the line, or delete it")
        };
        if number == 1 {
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
            check_header(line).map_err(|error| error.at_line(name, 1))?;
        } else if !line.trim_ascii().is_empty() {
            match serde_json::from_slice::<Line>(line) {
                Ok(one) if is_exportable(&one.decision) => {
                    decisions.insert(one.sentence, one.decision);
                }
                Ok(_) => return Err(damaged(&DecisionError::NoBrackets)),
                // After a loss of power, what was not yet on the disk can read as zeros.
                Err(error) if !line.ends_with(b"\n") && (error.is_eof() || line.contains(&0)) => {
                    break;
                }
                Err(error) => {
                    let cause = error.to_string();
                    return Err(damaged(&cause.split(" at line ").next().unwrap_or_default()));
                }
            }
        }
        whole += line.len();
    }
    Ok((decisions, whole))
}

fn check_header(line: &[u8]) -> Result<(), Diagnostic> {
    match serde_json::from_slice::<Header>(line).ok().filter(|header| header.format == FORMAT) {
        Some(Header { version: 1..=VERSION, .. }) => Ok(()),
        Some(Header { version, .. }) => Err(Diagnostic::error(format!(
            "these decisions are of version {version}, and this release reads up to {VERSION}"
        ))
        .suggest("use a newer release of Chartwood")),
        None => Err(Diagnostic::error("this is no file of decisions")
            .suggest("name a new file, or one that holds decisions")),
    }
}
