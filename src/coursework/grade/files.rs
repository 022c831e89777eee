//! Finding the files that were handed in.

use std::fs;
use std::path::{Path, PathBuf};

use super::Mark;
use crate::sorting::Order;

/// The files among these paths and in these folders, with their subfolders, in order of their
/// names. A path that can be no grammar file gets its [`Mark`] at once.
///
/// In a folder, hidden files are left out, and so are `others`, such as the reference.
pub fn submissions(paths: &[PathBuf], others: &[PathBuf]) -> Vec<Result<PathBuf, Box<Mark>>> {
    let others: Vec<PathBuf> = others.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let is_handed_in = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_other = path.canonicalize().is_ok_and(|path| others.contains(&path));
        !name.starts_with('.') && name != "__MACOSX" && !is_other
    };
    let failure = |path: &Path, cause: &dyn std::fmt::Display| {
        let reason = format!("It cannot be read: {cause}.");
        Err(Box::new(Mark::error(&path.display().to_string(), reason)))
    };
    // A link may lead back to a folder above it.
    let mut visited = foldhash::HashSet::default();
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(paths.iter().rev().cloned()));
    while let Some(path) = pending.pop() {
        match fs::metadata(&path) {
            Ok(kind) if kind.is_file() => found.push(Ok(path)),
            // Reading a named pipe would wait for ever.
            Ok(kind) if !kind.is_dir() => found.push(failure(&path, &"it is no ordinary file")),
            Ok(_) if !visited.insert(path.canonicalize().unwrap_or(path.clone())) => {}
            Ok(_) => match entries(&path) {
                Ok(entries) => pending.extend(entries.into_iter().rev().filter(is_handed_in)),
                Err(error) => found.push(failure(&path, &error)),
            },
            Err(error) => found.push(failure(&path, &error)),
        }
    }
    found
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut entries: Vec<PathBuf> = entries.collect::<std::io::Result<_>>()?;
    entries.order();
    Ok(entries)
}
