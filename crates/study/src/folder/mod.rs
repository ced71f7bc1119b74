//! Output on disk. A file is either as it was or complete, and a report folder holds the files of one run.

mod atomic;
mod draft;
mod inventory;
mod name;
mod sealed;

pub(crate) use atomic::write_atomically;
pub(crate) use draft::{Draft, Edition};
pub(crate) use interlayer_support::checksum::Summed;
pub(crate) use inventory::{FRAMES, Inventory, variant_folder};
pub(crate) use name::{file_name, folder_under};
pub(crate) use sealed::{seal, unseal};

use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

/// A folder that exists and was writable when it was opened.
pub(crate) struct Folder(PathBuf);

impl Folder {
    pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        std::fs::create_dir_all(&path).and_then(|()| atomic::temporary(&path)).map_err(|e| Error::output(&path, e))?;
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
        for file in entries(&self.0) {
            if atomic::is_temporary(&file.file_name().to_string_lossy()) && is_old(&file).is_some() {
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

/// Removes a file, if it is there.
pub(crate) fn remove_file(path: &Path) -> Result<()> {
    std::fs::remove_file(path).or_else(|e| if path.exists() { Err(Error::output(path, e)) } else { Ok(()) })
}

/// What a folder holds. Nothing, if it cannot be read.
pub(crate) fn entries(folder: &Path) -> impl Iterator<Item = std::fs::DirEntry> + use<> {
    std::fs::read_dir(folder).into_iter().flatten().flatten()
}
