//! A treebank, whole in memory.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Arc, mpsc};

use super::reader::{ReadOptions, TreeReader};
use crate::diagnostic::Diagnostic;
use crate::read::Encoding;
use crate::tree::Tree;

/// Trees in labelled brackets, as they were written, with traces and function tags.
///
/// An outer bracket without a label is named `TOP`. A failed parse, `(())`, is a tree without words.
#[derive(Clone, Debug, Default)]
pub struct Treebank {
    trees: Vec<Tree>,
    /// For each tree that was read, its file's name and its line.
    places: Vec<Option<(Arc<str>, usize)>>,
    /// Each file's name and number of lines.
    sources: Vec<(Arc<str>, usize)>,
    paths: Vec<PathBuf>,
    notes: Vec<Diagnostic>,
    broken: Vec<Diagnostic>,
    /// For each broken tree, how many whole ones come before it.
    gaps: Vec<usize>,
}

impl Treebank {
    /// A treebank without trees.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every tree. One that is broken is left out, and named in [`Self::broken`].
    pub fn read(reader: TreeReader) -> Result<Self, Diagnostic> {
        let (send, notes) = mpsc::channel();
        let mut reader = reader.on_note(move |note| drop(send.send(note)));
        reader.limits_files = true;
        let mut treebank = Self { paths: reader.paths().to_vec(), ..Self::default() };
        for text in &mut reader {
            let text = text?;
            match text.tree() {
                Ok(tree) => {
                    treebank.trees.push(tree);
                    treebank.places.push(Some((text.file.clone(), text.line())));
                }
                Err(error) => {
                    treebank.broken.push(error);
                    treebank.gaps.push(treebank.trees.len());
                }
            }
        }
        Ok(Self { sources: reader.finished, notes: notes.try_iter().collect(), ..treebank })
    }

    /// Adds the trees of a file or, in order of their names, of the files in a folder or a zip
    /// archive. A file of more than `max_size` bytes is refused, and so is a broken tree.
    pub fn add_path(
        &mut self,
        path: impl AsRef<Path>,
        encoding: Encoding,
        max_size: u64,
    ) -> Result<(), Diagnostic> {
        let options = ReadOptions { encoding, max_size, ..ReadOptions::default() };
        self.add(TreeReader::new(&options).path(path)?)
    }

    /// Adds the trees of a file's content, under the name that messages give it.
    pub fn add_bytes(
        &mut self,
        name: &str,
        bytes: impl Into<Vec<u8>>,
        encoding: Encoding,
    ) -> Result<(), Diagnostic> {
        let bytes: Vec<u8> = bytes.into();
        let mut options = ReadOptions { encoding, ..ReadOptions::default() };
        options.max_size = options.max_size.max(bytes.len() as u64);
        self.add(TreeReader::new(&options).stream(name, Cursor::new(bytes))?)
    }

    fn add(&mut self, reader: TreeReader) -> Result<(), Diagnostic> {
        let more = Self::read(reader)?;
        more.broken.into_iter().next().map_or(Ok(()), Err)?;
        self.trees.extend(more.trees);
        self.places.extend(more.places);
        self.sources.extend(more.sources);
        self.paths.extend(more.paths);
        self.notes.extend(more.notes);
        Ok(())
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

    /// An error for each tree that [`Self::read`] left out.
    pub fn broken(&self) -> &[Diagnostic] {
        &self.broken
    }

    /// The index of each tree in the order of the files, with `None` in the place of a broken one.
    pub(super) fn slots(&self) -> Vec<Option<usize>> {
        let (mut slots, mut gaps) = (Vec::new(), self.gaps.iter().peekable());
        for index in 0..self.trees.len() {
            slots.extend(std::iter::from_fn(|| gaps.next_if_eq(&&index)).map(|_| None));
            slots.push(Some(index));
        }
        slots.extend(gaps.map(|_| None));
        slots
    }

    /// The file and line where a tree starts.
    pub(super) fn place(&self, tree: usize) -> Option<(&str, usize)> {
        let (file, line) = self.places.get(tree)?.as_ref()?;
        Some((file, *line))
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
