//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::FileError;

/// A file that is written under a temporary name beside its own. Dropped before
/// [`Self::commit`], it leaves no trace, and any earlier file stays as it was.
pub struct AtomicFile {
    file: File,
    /// None for a device or a pipe, which a rename would destroy.
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = path.metadata().ok();
        match &existing {
            Some(about) if about.is_dir() => {
                return Err(io::Error::other("it is a folder, not a file"));
            }
            Some(about) if !about.is_file() => {
                let file = File::options().write(true).open(path)?;
                return Ok(Self { file, temporary: None, path: path.into() });
            }
            Some(about) if about.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => {}
        }
        // Through a link, the file that it points to is replaced, and the link stays.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        // Opened by hand, as tempfile's own files are private to their owner.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".segue-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        if let Some(about) = existing {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(about.permissions());
        }
        Ok(Self { file, temporary: Some(temporary), path })
    }

    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        self.finish(|temporary, path| temporary.persist(path))
    }

    /// Like [`Self::commit`], but fails with `AlreadyExists` where that would replace a file.
    pub fn commit_new(self) -> io::Result<()> {
        self.finish(|temporary, path| temporary.persist_noclobber(path))
    }

    fn finish(
        self,
        rename: impl FnOnce(TempPath, &Path) -> Result<(), tempfile::PathPersistError>,
    ) -> io::Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        // A full disk may only show now.
        self.file.sync_all()?;
        drop(self.file);
        Ok(rename(temporary, &self.path)?)
    }

    pub(super) fn holding(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let mut atomic = Self::create(path)?;
        atomic.file.write_all(bytes)?;
        Ok(atomic)
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    AtomicFile::holding(path, bytes)
        .and_then(AtomicFile::commit)
        .map_err(|error| FileError::new(path, error))
}
