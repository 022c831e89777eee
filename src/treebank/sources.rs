//! The files that a path stands for: itself, those below a folder, or those in a zip archive.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{Member, ZIP_SIGNATURE};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::sorting::Order;

/// In a folder, a file with one of these extensions must be trees; any other is looked at first.
const TREE_EXTENSIONS: [&str; 9] =
    ["mrg", "ptb", "penn", "tree", "trees", "parse", "psd", "prd", "tbf"];

/// How the names of files begin that describe a treebank, often with sample trees.
const DOCUMENT_NAMES: [&str; 5] = ["readme", "license", "licence", "copying", "copyright"];

/// A larger file is read as a stream.
pub(super) const MAX_WHOLE_FILE: u64 = 4 << 20;

pub(super) enum Content {
    File(PathBuf),
    Member(Member),
    Stream(Box<dyn Read + Send>),
}

/// A file that may hold trees.
pub(super) struct Source {
    pub(super) name: String,
    pub(super) content: Content,
    /// The folder or archive in which it was found. A file that was asked for by name has none.
    pub(super) container: Option<Arc<str>>,
}

pub(super) fn has_extension(name: &str, extension: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether a file's name says that it holds trees.
pub(super) fn is_marked(name: &str) -> bool {
    TREE_EXTENSIONS.iter().any(|extension| has_extension(name, extension))
}

impl Source {
    /// Whether it can be read whole, and more than once.
    pub(super) fn is_small(&self) -> bool {
        matches!(self.content, Content::Member(..))
            || self.size().is_some_and(|size| size <= MAX_WHOLE_FILE)
    }

    /// What the files have in common that are taken to share an encoding.
    pub(super) fn folder(&self) -> &str {
        let parent = || Path::new(&self.name).parent().and_then(Path::to_str).unwrap_or_default();
        self.container.as_deref().unwrap_or_else(parent)
    }

    /// The size of a regular file.
    pub(super) fn size(&self) -> Option<u64> {
        let Content::File(path) = &self.content else { return None };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|about| about.len())
    }

    /// All of a member of an archive, or of a regular file of at most `max_size` bytes.
    pub(super) fn bytes(&self, max_size: u64) -> Result<Vec<u8>, Diagnostic> {
        match &self.content {
            Content::File(path) => read_all(&self.name, open(path)?, max_size),
            Content::Member(member) => {
                check_size(&self.name, member.size, max_size)?;
                member.unpack().map_err(|cause| unreadable(&self.name, &cause))
            }
            Content::Stream(_) => Ok(Vec::new()),
        }
    }
}

fn unreadable(name: &str, error: &impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the file: {error}")).in_file(name)
}

pub(super) fn open(path: &Path) -> Result<File, Diagnostic> {
    File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            unreadable(&path.display().to_string(), &"there is no such file")
        }
        _ => unreadable(&path.display().to_string(), &error),
    })
}

pub(super) fn check_size(name: &str, size: u64, max_size: u64) -> Result<(), Diagnostic> {
    if size <= max_size {
        return Ok(());
    }
    Err(Diagnostic::error(format!("the file is larger than the limit of {max_size} bytes"))
        .suggest(format!("raise the limit with {}", Setting("max_file_size")))
        .in_file(name))
}

pub(super) fn read_all(
    name: &str,
    reader: impl Read,
    max_size: u64,
) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let mut limited = reader.take(max_size.saturating_add(1));
    limited.read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    check_size(name, bytes.len() as u64, max_size).map(|()| bytes)
}

/// The sources at a path, which may lead into an archive: `treebank.zip/treebank/combined`. Also
/// the files on disk that they come from.
pub(super) fn at_path(
    path: &Path,
    max_size: u64,
) -> Result<(Vec<Source>, Vec<PathBuf>), Diagnostic> {
    let name = path.display().to_string();
    let source = |path: &PathBuf, container| Source {
        name: path.display().to_string(),
        content: Content::File(path.clone()),
        container,
    };
    if path.is_dir() {
        let (files, container) = (files_below(path)?, Arc::<str>::from(name));
        return Ok((
            files.iter().map(|file| source(file, Some(container.clone()))).collect(),
            files,
        ));
    }
    let is_archive = |file: &&Path| {
        let mut head = [0; 4];
        let has_head = File::open(file).and_then(|mut file| file.read_exact(&mut head)).is_ok();
        has_head && head == ZIP_SIGNATURE
    };
    let Some(file) = path.ancestors().find(|above| above.is_file()).filter(is_archive) else {
        // A pipe can be opened only once.
        if !path.exists() {
            open(path)?;
        }
        return Ok((vec![source(&path.to_owned(), None)], vec![path.to_owned()]));
    };
    let name = file.display().to_string();
    let bytes = read_all(&name, open(file)?, max_size)?;
    let inside = path.strip_prefix(file).unwrap_or(path);
    Ok((members(&name, bytes, inside)?, vec![file.to_owned()]))
}

/// The files at or below a path inside an archive, in order of their names.
pub(super) fn members(
    name: &str,
    bytes: Vec<u8>,
    inside: &Path,
) -> Result<Vec<Source>, Diagnostic> {
    let mut members = Member::all(bytes).map_err(|cause| unreadable(name, &cause))?;
    let is_kept = |part: &str| part != "__MACOSX" && (part == "." || !is_passed_over(part));
    members.retain(|member| {
        Path::new(&member.name).starts_with(inside) && member.name.split('/').all(is_kept)
    });
    members.order_by(|a, b| Path::new(&a.name).cmp(Path::new(&b.name)));
    let container = Arc::<str>::from(name);
    let sources = members.into_iter().map(|member| Source {
        name: format!("{name}/{}", member.name),
        container: (Path::new(&member.name) != inside).then(|| container.clone()),
        content: Content::Member(member),
    });
    Ok(sources.collect())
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
            names.retain(|name| !is_passed_over(&name.to_string_lossy()));
            names.order();
            pending.extend(names.iter().rev().map(|name| path.join(name)));
        }
    }
    Ok(files)
}

fn is_passed_over(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with('.')
        || name.ends_with('~')
        || name.ends_with(".bak")
        || DOCUMENT_NAMES.iter().any(|document| name.starts_with(document))
}
