//! Gathering trees from files and folders.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::brackets::Trees;
use crate::diagnostic::Diagnostic;
use crate::read::{Encoding, Text, decode, read_text};
use crate::tree::Tree;

/// In a folder, a file with one of these extensions must be trees; any other is looked at first.
const TREE_EXTENSIONS: [&str; 8] = ["mrg", "ptb", "penn", "tree", "trees", "parse", "psd", "prd"];

/// How the names of files begin that describe a treebank, often with sample trees.
const DOCUMENT_NAMES: [&str; 5] = ["readme", "license", "licence", "copying", "copyright"];

/// Trees in Penn-style brackets, as they were written, with traces and function tags.
///
/// An outer bracket without a label is named `TOP`. A failed parse, `(())`, is a tree without words.
#[derive(Clone, Debug, Default)]
pub struct Treebank {
    trees: Vec<Tree>,
    /// For each tree that was read, the index of its file's name, and its line.
    places: Vec<Option<(usize, usize)>>,
    /// Each file's name and number of lines.
    sources: Vec<(String, usize)>,
    paths: Vec<PathBuf>,
    notes: Vec<Diagnostic>,
}

impl Treebank {
    /// A treebank without trees.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the trees of a file or, in order of their names, of the files in and below a folder.
    /// A file of more than `max_size` bytes is refused.
    pub fn add_path(
        &mut self,
        path: impl AsRef<Path>,
        encoding: Encoding,
        max_size: u64,
    ) -> Result<(), Diagnostic> {
        let path = path.as_ref();
        if !path.is_dir() {
            return self.add_file(path, read_text(path, encoding, max_size)?);
        }
        let files_before = self.paths.len();
        for file in files_below(path)? {
            let is_marked = file.extension().is_some_and(|extension| {
                TREE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
            });
            match read_text(&file, encoding, max_size) {
                Ok(text) if is_marked || Trees::new(&text.text).starts_with_tree() => {
                    self.add_file(&file, text)?;
                }
                Err(error) if is_marked => return Err(error),
                other => {
                    let cause = other.map_or_else(|e| e.message, |_| "it holds no trees".into());
                    let note = Diagnostic::warning(format!("a file is left out: {cause}"));
                    self.notes.push(note.in_file(&file.display().to_string()));
                }
            }
        }
        if self.paths.len() == files_before {
            let error = Diagnostic::error("no file in this folder holds trees in brackets");
            return Err(error.in_file(&path.display().to_string()));
        }
        Ok(())
    }

    /// Adds the trees of a file's content, under the name that messages give it.
    pub fn add_bytes(
        &mut self,
        name: &str,
        bytes: impl Into<Vec<u8>>,
        encoding: Encoding,
    ) -> Result<(), Diagnostic> {
        self.add_text(name, decode(name, bytes.into(), encoding)?)
    }

    /// Adds one tree, such as a parser's.
    pub fn push(&mut self, tree: Tree) {
        self.trees.push(tree);
        self.places.push(None);
    }

    /// The trees, in order.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// The files that were read.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// What the user should know: guessed encodings, and files of a folder that were left out.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.notes
    }

    fn add_file(&mut self, path: &Path, text: Text) -> Result<(), Diagnostic> {
        self.add_text(&path.display().to_string(), text)?;
        self.paths.push(path.to_owned());
        Ok(())
    }

    fn add_text(&mut self, name: &str, Text { text, note, .. }: Text) -> Result<(), Diagnostic> {
        let trees: Vec<(Tree, usize)> = (Trees::new(&text).collect::<Result<_, _>>())
            .map_err(|mistake| Diagnostic::error(mistake.message).at(name, &text, mistake.at))?;
        for (tree, line) in trees {
            self.trees.push(tree);
            self.places.push(Some((self.sources.len(), line)));
        }
        self.sources.push((name.to_owned(), text.lines().count()));
        self.notes.extend(note);
        Ok(())
    }

    /// The file and line where a tree starts.
    pub(super) fn place(&self, tree: usize) -> Option<(&str, usize)> {
        let (source, line) = (*self.places.get(tree)?)?;
        Some((&self.sources[source].0, line))
    }

    /// The file's name and number of lines, where there is just one.
    pub(super) fn only_source(&self) -> Option<(&str, usize)> {
        match &self.sources[..] {
            [(name, lines)] => Some((name, *lines)),
            _ => None,
        }
    }
}

impl FromStr for Treebank {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut treebank = Self::new();
        treebank.add_bytes("trees", text, Encoding::default())?;
        Ok(treebank)
    }
}

/// Every file in and below a folder, sorted, without hidden files, backups and documents.
fn files_below(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    // Links may lead to a file or folder twice, or round in a circle.
    let mut seen = BTreeSet::new();
    while let Some(path) = pending.pop() {
        let unreadable = |error: std::io::Error| {
            Diagnostic::error(format!("cannot read it: {error}"))
                .in_file(&path.display().to_string())
        };
        if !seen.insert(fs::canonicalize(&path).map_err(unreadable)?) {
            continue;
        }
        if path.is_file() {
            files.push(path);
        } else if path.is_dir() {
            let mut names = (fs::read_dir(&path).map_err(unreadable)?)
                .map(|entry| Ok(entry?.file_name()))
                .collect::<Result<Vec<_>, _>>()
                .map_err(unreadable)?;
            names.retain(|name| !is_passed_over(&name.to_string_lossy().to_lowercase()));
            names.sort_unstable();
            pending.extend(names.iter().rev().map(|name| path.join(name)));
        }
    }
    Ok(files)
}

fn is_passed_over(name: &str) -> bool {
    name.starts_with('.')
        || name.ends_with('~')
        || name.ends_with(".bak")
        || DOCUMENT_NAMES.iter().any(|document| name.starts_with(document))
}
