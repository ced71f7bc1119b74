//! Atomic output: a file is either as it was, or complete.

use crate::error::{Error, Result};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const TEMPORARY: &str = ".partial-";

/// A folder that exists and was writable when it was opened.
pub(crate) struct Folder(PathBuf);

impl Folder {
    pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        std::fs::create_dir_all(&path).and_then(|()| temporary(&path)).map_err(|e| Error::output(&path, e))?;
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Removes the temporary files of writers that were killed a day ago or more.
    pub fn remove_abandoned(&self) {
        let is_old = |file: &std::fs::DirEntry| {
            file.metadata().ok()?.modified().ok()?.elapsed().ok().filter(|age| age.as_secs() > 86_400)
        };
        for file in std::fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if file.file_name().to_string_lossy().starts_with(TEMPORARY) && is_old(&file).is_some() {
                // Another process may have been first.
                _ = std::fs::remove_file(file.path());
            }
        }
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        write_atomically(&self.0.join(name), |file| file.write_all(content.as_ref()))
    }
}

/// Writes a file that a user named, making its folder if need be.
pub(crate) fn write_file(path: &Path, content: &str) -> Result<()> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|e| Error::output(path, e))?;
    write_atomically(path, |file| file.write_all(content.as_bytes()))
}

/// Writes to a temporary file beside `path`, then renames it.
pub(crate) fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let attempt = || {
        let mut file = BufWriter::new(temporary(path.parent().unwrap_or(Path::new(".")))?);
        write(&mut file)?;
        file.into_inner()?.persist(path).map(drop).map_err(io::Error::from)
    };
    attempt().map_err(|e: io::Error| Error::output(path, e))
}

fn temporary(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(TEMPORARY).tempfile_in(folder)
}

/// A user's name for something as one harmless component of a path.
pub(crate) fn file_name(name: &str) -> String {
    let plain = name.chars().take(60).map(|c| if c.is_control() || "/\\:".contains(c) { '_' } else { c });
    let plain: String = plain.collect();
    match plain.trim().trim_start_matches('.') {
        "" => "study".to_owned(),
        plain => plain.to_owned(),
    }
}
