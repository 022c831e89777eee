//! The trees of files, folders, archives and streams, one at a time.

use std::collections::{BTreeSet, VecDeque};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::ZIP_SIGNATURE;
use super::code_page::FolderEncoding;
use super::lemmas::{Evidence, Leaves};
use super::sources::{self, Content, MAX_WHOLE_FILE, Source, check_size, has_extension};
use super::split::{Excerpt, Piece, Splitter};
use super::tree_text::{Form, TreeText};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::corpus::lines::{Lines, OnNote};
use crate::read::{DEFAULT_MAX_FILE_SIZE, Encoding};
use crate::tree::brackets::{self, Shape, Words};

/// How many of a file's first trees may be looked at for lemmas.
const OPENING_TREES: usize = 20;

/// How files of trees are read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// By default, it is guessed once for each folder.
    pub encoding: Encoding,
    /// The most bytes of what is held whole: a line, an archive or a file in one, and in a
    /// [`Treebank`](super::Treebank) any file. The default is 256 MiB.
    pub max_size: u64,
    /// What stands under a tag.
    pub leaves: Leaves,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            encoding: Encoding::default(),
            max_size: DEFAULT_MAX_FILE_SIZE,
            leaves: Leaves::Auto,
        }
    }
}

/// Streams the sentences of files that hold labelled brackets, or the JSON Lines of parsed
/// sentences. A broken tree is an item like any other, until it is read. An `Err` means that a
/// source itself failed, and is the last item.
///
/// ```
/// use chartwood::treebank::{ReadOptions, TreeReader};
///
/// let file = "(S (N owls) (V hunt)\n(S (N voles) (V hide))";
/// let mut reader = TreeReader::new(&ReadOptions::default()).stream("a.mrg", file.as_bytes())?;
/// assert_eq!(reader.next().unwrap()?.tree().unwrap_err().line, Some(1));
/// assert_eq!(reader.next().unwrap()?.tree()?.to_string(), "(S (N voles) (V hide))");
/// # Ok::<(), chartwood::diagnostic::Diagnostic>(())
/// ```
#[must_use]
pub struct TreeReader {
    options: ReadOptions,
    on_note: OnNote,
    /// Notes from before the first file is opened.
    early_notes: Vec<Diagnostic>,
    waiting: VecDeque<Source>,
    paths: Vec<PathBuf>,
    current: Option<OpenFile>,
    encoding: FolderEncoding,
    /// The latest folder in which lemmas were found.
    folder_with_lemmas: Option<String>,
    /// Of the current folder or archive: whether a file held trees, and those that did not.
    has_trees: bool,
    left_out: Vec<Diagnostic>,
    pub(super) limits_files: bool,
    /// Each file that has been read, with its number of lines.
    pub(super) finished: Vec<(Arc<str>, usize)>,
}

struct OpenFile {
    name: Arc<str>,
    splitter: Splitter,
    /// `None` in JSON Lines.
    words: Option<Words>,
    sentences: usize,
    notes: std::sync::mpsc::Receiver<Diagnostic>,
}

impl OpenFile {
    fn next(&mut self) -> Result<Option<Form>, Diagnostic> {
        if let Some(words) = self.words {
            let piece = self.splitter.next()?;
            return Ok(piece
                .map(|piece| piece.map_or_else(Form::Broken, |tree| Form::Brackets(tree, words))));
        }
        Ok(self.splitter.lines.next_filled()?.map(|line| {
            let record = |text: String| Excerpt {
                bytes: 0..text.len(),
                text: text.into(),
                line: line.number,
            };
            line.text.map(record).map_or_else(Form::Broken, Form::Record)
        }))
    }

    /// The first pieces, until they show what the leaves are. They will be read again.
    fn look_ahead(&mut self) -> Result<(Evidence, Option<Piece>), Diagnostic> {
        let (mut evidence, mut pieces) = (Evidence::default(), Vec::new());
        while !evidence.is_enough()
            && pieces.len() < OPENING_TREES
            && let Some(piece) = self.splitter.next()?
        {
            if let Ok(Excerpt { text, bytes, .. }) = &piece
                && let Ok(tree) = brackets::read(text, bytes.clone(), Words::AsWritten)
            {
                evidence.add(&tree);
            }
            pieces.push(piece);
        }
        let first = pieces.first().cloned();
        self.splitter.put_back(pieces);
        Ok((evidence, first))
    }
}

impl TreeReader {
    /// A reader without sources.
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            on_note: Box::new(drop),
            early_notes: Vec::new(),
            waiting: VecDeque::new(),
            paths: Vec::new(),
            current: None,
            encoding: FolderEncoding::default(),
            folder_with_lemmas: None,
            has_trees: false,
            left_out: Vec::new(),
            limits_files: false,
            finished: Vec::new(),
        }
    }

    /// Adds a file or, in order of their names, the files in and below a folder or a zip archive.
    /// The path may go on inside the archive.
    pub fn path(mut self, path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let (found, files) = sources::at_path(path.as_ref(), self.options.max_size)?;
        self.paths.extend(files);
        self.add(&path.as_ref().display().to_string(), found)
    }

    /// Adds any source, under the name that messages give it. Its first bytes are read at once.
    pub fn stream(
        self,
        name: &str,
        mut reader: impl Read + Send + 'static,
    ) -> Result<Self, Diagnostic> {
        let head = sources::read_all(name, reader.by_ref().take(4), 4)?;
        let (is_archive, reader) = (head == ZIP_SIGNATURE, Cursor::new(head).chain(reader));
        let found = if is_archive {
            let bytes = sources::read_all(name, reader, self.options.max_size)?;
            sources::members(name, bytes, Path::new(""))?
        } else {
            vec![Source {
                name: name.into(),
                content: Content::Stream(Box::new(reader)),
                container: None,
            }]
        };
        self.add(name, found)
    }

    /// Sets what is called when a guess is made or a file is left out.
    pub fn on_note(mut self, on_note: impl FnMut(Diagnostic) + Send + 'static) -> Self {
        self.on_note = Box::new(on_note);
        self
    }

    /// The files on disk that will be read.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    fn add(mut self, name: &str, mut found: Vec<Source>) -> Result<Self, Diagnostic> {
        // The Penn Treebank comes with each tree twice: without tags in .prd, and with them in .mrg.
        let stem = |source: &Source| Path::new(&source.name).file_stem().map(ToOwned::to_owned);
        let merged: BTreeSet<_> =
            found.iter().filter(|file| has_extension(&file.name, "mrg")).map(stem).collect();
        let before = found.len();
        found.retain(|file| !(has_extension(&file.name, "prd") && merged.contains(&stem(file))));
        if found.len() < before {
            let note =
                "the .prd files are left out, since the .mrg files have the same trees with tags";
            self.early_notes.push(Diagnostic::note(note).in_file(name));
        }
        if found.is_empty() {
            return Err(no_trees(name));
        }
        self.waiting.extend(found);
        Ok(self)
    }

    fn lines_of(&mut self, source: Source) -> Result<(Lines, Encoding), Diagnostic> {
        let (name, mut encoding) = (source.name.clone(), self.options.encoding);
        if self.limits_files {
            check_size(&name, source.size().unwrap_or(0), self.options.max_size)?;
        }
        let reader: Box<dyn Read + Send> = match source.content {
            Content::Stream(reader) => reader,
            Content::File(ref path) if !source.is_small() => Box::new(sources::open(path)?),
            _ => {
                let is_member = source.size().is_none();
                let bytes =
                    source.bytes(if is_member { self.options.max_size } else { MAX_WHOLE_FILE })?;
                if encoding == Encoding::default() {
                    encoding = self.encoding.of(&source, &bytes, self.waiting.iter());
                }
                Box::new(Cursor::new(bytes))
            }
        };
        let mut lines =
            Lines::new(name, reader, self.options.max_size.try_into().unwrap_or(usize::MAX));
        (lines.is_verbatim, lines.limit_name) = (true, Setting("max_file_size"));
        Ok((lines, encoding))
    }

    /// Opens a file. Unless `must_hold_trees`, it is an error if it does not begin with one.
    fn open(&mut self, source: Source, must_hold_trees: bool) -> Result<OpenFile, Diagnostic> {
        let (name, folder) = (Arc::<str>::from(source.name.as_str()), source.folder().to_owned());
        let (mut lines, encoding) = self.lines_of(source)?;
        let (send, notes) = std::sync::mpsc::channel();
        lines.on_note = Box::new(move |note| drop(send.send(note)));
        lines.begin(encoding)?;
        let first = lines.next_filled()?;
        let text = first.as_ref().and_then(|line| line.text.as_deref().ok()).unwrap_or_default();
        let is_record = text.trim_start().starts_with('{')
            && (must_hold_trees
                || (text.contains("\"status\"") && self.reads_only_records(&folder)));
        lines.put_back(first.into_iter().collect());
        let mut file =
            OpenFile { name, splitter: Splitter::new(lines), words: None, sentences: 0, notes };
        if is_record {
            return Ok(file);
        }
        let (evidence, first) = file.look_ahead()?;
        if !must_hold_trees && !first.as_ref().is_some_and(is_surely_a_tree) {
            return Err(Diagnostic::error("it holds no trees").in_file(&file.name));
        }
        if encoding != self.options.encoding {
            self.encoding.note.take().into_iter().for_each(&mut self.on_note);
        }
        let follows_lemmas = self.folder_with_lemmas.as_ref() == Some(&folder);
        let is_found = self.options.leaves == Leaves::Auto && evidence.shows_lemmas(follows_lemmas);
        if is_found && !follows_lemmas {
            let note = Diagnostic::note(
                "the leaves are read as `(tag word lemma)`, and the lemmas are left out",
            )
            .suggest(format!("if both are words, set {} to words", Setting("leaves")));
            (self.on_note)(note.in_file(&file.name));
            self.folder_with_lemmas = Some(folder);
        }
        let has_lemmas = is_found || self.options.leaves == Leaves::WordAndLemma;
        file.words = Some(if has_lemmas { Words::WithoutLemmas } else { Words::AsWritten });
        Ok(file)
    }

    /// Beside files of brackets, a file of records is most likely a parser's attempt at them.
    fn reads_only_records(&self, folder: &str) -> bool {
        let is_marked = |name: &str| sources::is_marked(name) && name.starts_with(folder);
        !(self.waiting.iter().any(|source| is_marked(&source.name))
            || self.finished.iter().any(|(name, _)| is_marked(name)))
    }

    /// Goes on to the next source, and at the end of a folder says what was left out of it.
    fn open_next(&mut self, source: Source) -> Result<(), Diagnostic> {
        let container = source.container.clone();
        let must_hold_trees = container.is_none() || sources::is_marked(&source.name);
        match self.open(source, must_hold_trees) {
            Ok(file) => (self.current, self.has_trees) = (Some(file), container.is_some()),
            Err(error) if must_hold_trees => return Err(error),
            Err(error) => self.left_out.push(error),
        }
        let is_last = |name: &Arc<str>| {
            let next = self.waiting.front().and_then(|next| next.container.as_ref());
            !next.is_some_and(|next| Arc::ptr_eq(next, name))
        };
        let Some(container) = container.filter(is_last) else { return Ok(()) };
        if !std::mem::take(&mut self.has_trees) {
            return Err(no_trees(&container));
        }
        let left_out = std::mem::take(&mut self.left_out);
        for alike in left_out.chunk_by(|a, b| a.message == b.message) {
            let files = match alike.len() - 1 {
                0 => "a file is".to_owned(),
                more => format!("this file and {more} more are"),
            };
            let warning = Diagnostic::warning(format!("{files} left out: {}", alike[0].message));
            (self.on_note)(warning.in_file(alike[0].file.as_deref().unwrap_or(&container)));
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<Option<TreeText>, Diagnostic> {
        self.early_notes.drain(..).for_each(&mut self.on_note);
        loop {
            if let Some(file) = &mut self.current {
                let form = file.next()?;
                file.notes.try_iter().for_each(&mut self.on_note);
                if self.limits_files {
                    check_size(&file.name, file.splitter.lines.bytes_read, self.options.max_size)?;
                }
                if let Some(form) = form {
                    file.sentences += 1;
                    return Ok(Some(TreeText {
                        file: file.name.clone(),
                        number: file.sentences,
                        form,
                    }));
                }
                self.finished.push((file.name.clone(), file.splitter.lines.finished_lines));
                self.current = None;
            }
            let Some(source) = self.waiting.pop_front() else { return Ok(None) };
            self.open_next(source)?;
        }
    }
}

impl Iterator for TreeReader {
    type Item = Result<TreeText, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let item = self.advance();
        if item.is_err() {
            self.current = None;
            self.waiting.clear();
        }
        item.transpose()
    }
}

fn no_trees(name: &str) -> Diagnostic {
    Diagnostic::error("no file in this folder holds trees in brackets").in_file(name)
}

/// Brackets also open tagged or chunked text, JSON and settings. So a tree must begin with a label
/// or another bracket, and in square ones it must nest.
fn is_surely_a_tree(piece: &Piece) -> bool {
    let Ok(Excerpt { text, bytes, .. }) = piece else {
        return piece.as_ref().is_err_and(|error| error.message.contains("`)`"));
    };
    let (tree, inside) = (&text[bytes.clone()], text[bytes.start + 1..bytes.end].trim_start());
    match Shape::opening(tree) {
        Some(Shape::ROUND) => {
            inside.starts_with(|first: char| first.is_alphabetic() || "()".contains(first))
        }
        _ => inside.contains('[') && inside.starts_with(char::is_alphabetic),
    }
}
