//! A file that is written beside its target, and takes the target's place only when complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::interruption::on_interruption;

/// The drafts that exist, which an interruption must remove.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It is removed unless it is [persisted](Self::persist).
pub struct Draft {
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// A new file in the target's folder, with the permissions that the target has or would get.
    pub fn beside(target: &Path) -> io::Result<(File, Self)> {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| on_interruption(remove_all_and_exit));
        let target = std::path::absolute(target)?;
        let (file, path) = {
            let mut drafts = drafts();
            let (file, path) = tempfile::Builder::new()
                .prefix(".chartwood-")
                .make_in(target.parent().unwrap_or(&target), |name| File::create_new(name))?
                .keep()?;
            drafts.push(path.clone());
            (file, path)
        };
        let draft = Self { path, target };
        if let Ok(existing) = fs::metadata(&draft.target) {
            file.set_permissions(existing.permissions())?;
        }
        Ok((file, draft))
    }

    pub fn persist(self) -> io::Result<()> {
        fs::rename(&self.path, &self.target)?;
        drafts().retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drafts()
            .extract_if(.., |path| *path == self.path)
            .for_each(|path| drop(fs::remove_file(path)));
    }
}

fn remove_all_and_exit(status: i32) {
    // The lock stays taken, so that no thread begins another draft.
    let drafts = drafts();
    drafts.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(status);
}
