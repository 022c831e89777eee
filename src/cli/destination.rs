//! One stream for all sentences, or a folder with a file for each.

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, ensure};

use crate::output::Output;

const MAX_NAME_CHARACTERS: usize = 60;

pub enum Destination {
    Stream(Output),
    /// A stream in a format that holds one sentence.
    Single {
        output: Output,
        is_used: bool,
    },
    Folder {
        path: PathBuf,
        extension: &'static str,
        inputs: Vec<PathBuf>,
        names: HashSet<String>,
    },
}

/// Whether `--output` names a folder: one that exists, or a path that ends in a slash.
pub fn is_folder(path: Option<&Path>) -> bool {
    path.is_some_and(|path| path.is_dir() || path.to_string_lossy().ends_with(is_separator))
}

impl Destination {
    pub fn open(
        path: Option<&Path>,
        extension: &'static str,
        inputs: Vec<PathBuf>,
    ) -> Result<Self> {
        match path.filter(|_| is_folder(path)) {
            Some(path) => {
                fs::create_dir_all(path)
                    .with_context(|| format!("cannot create {}", path.display()))?;
                Ok(Self::Folder { path: path.to_owned(), extension, inputs, names: HashSet::new() })
            }
            None => Output::open(path, &inputs).map(Self::Stream),
        }
    }

    /// The same place, for a format in which each sentence needs a file of its own.
    pub fn for_one_each(self) -> Self {
        match self {
            Self::Stream(output) => Self::Single { output, is_used: false },
            other => other,
        }
    }

    pub fn stream(&self) -> Option<&Output> {
        match self {
            Self::Stream(output) | Self::Single { output, .. } => Some(output),
            Self::Folder { .. } => None,
        }
    }

    /// Has `write` write the result of the sentence with this id.
    pub fn write(&mut self, id: &str, write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
        match self {
            Self::Stream(output) => write(output),
            Self::Single { output, is_used } => {
                ensure!(
                    !std::mem::replace(is_used, true),
                    "this format holds one sentence; for several, give --output a folder, such as out/"
                );
                write(output)
            }
            Self::Folder { path, extension, inputs, names } => {
                let file = path.join(format!("{}.{extension}", unused_name(id, names)));
                let mut output = Output::open(Some(&file), inputs)?;
                write(&mut output)?;
                output.finish()
            }
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        match self {
            Self::Stream(output) | Self::Single { output, .. } => Ok(output.flush()?),
            Self::Folder { .. } => Ok(()),
        }
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Stream(output) | Self::Single { output, .. } => output.finish(),
            Self::Folder { .. } => Ok(()),
        }
    }
}

/// Windows takes such a name for a device, whatever extension follows.
fn is_windows_device(name: &str) -> bool {
    let name = name.split('.').next().unwrap_or_default().to_ascii_uppercase();
    let port = name.strip_prefix("COM").or(name.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL"].contains(&name.as_str())
        || port.is_some_and(|port| port.chars().count() == 1 && port.starts_with(char::is_numeric))
}

/// A file name for an id that stays inside the folder, and that no earlier id had in any case.
fn unused_name(id: &str, names: &mut HashSet<String>) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || "-_.".contains(character);
    let characters = id.trim_start_matches('.').chars().take(MAX_NAME_CHARACTERS);
    let mut stem: String =
        characters.map(|character| if is_safe(character) { character } else { '_' }).collect();
    if is_windows_device(&stem) {
        stem.insert(0, '_');
    }
    let mut name = stem.clone();
    while name.is_empty() || !names.insert(name.to_lowercase()) {
        name = format!("{}~{}", if name.is_empty() { &stem } else { &name }, names.len() + 1);
    }
    name
}
