//! Writing under a temporary name, and renaming only what has reached the disk.

use crate::error::{Error, Result};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use tempfile::{NamedTempFile, TempPath};

const TEMPORARY: &str = ".partial-";
const RANDOM_LETTERS: usize = 6;

/// Writes to a temporary file beside `path`, then renames it.
pub(crate) fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let renamed = write_temporary(folder, write).and_then(|file| Ok(file.persist(path)?));
    renamed.and_then(|()| sync_folder(folder)).map_err(|e| Error::output(path, e))
}

/// A complete file in `folder`, which is removed unless it is given a name.
///
/// On NFS, or past a quota, a write can seem to succeed and fail only when the file is synced or closed.
pub(super) fn write_temporary(
    folder: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<TempPath> {
    let (file, path) = temporary(folder)?.into_parts();
    let mut buffered = BufWriter::new(file);
    write(&mut buffered)?;
    let file = buffered.into_inner().map_err(io::IntoInnerError::into_error)?;
    sync(&file)?;
    close(file)?;
    Ok(path)
}

pub(super) fn temporary(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(TEMPORARY).rand_bytes(RANDOM_LETTERS).tempfile_in(folder)
}

pub(super) fn is_temporary(name: &str) -> bool {
    name.strip_prefix(TEMPORARY).is_some_and(|rest| rest.len() == RANDOM_LETTERS)
}

/// A file system that has no way to sync says so, and that is no failure to write.
fn sync(file: &File) -> io::Result<()> {
    let unless_unsupported = |e: io::Error| if is_unsupported(&e) { Ok(()) } else { Err(e) };
    file.sync_all().or_else(|e| unless_unsupported(e).and_then(|()| plain_sync(file).or_else(unless_unsupported)))
}

/// On macOS, ENOTSUP is not EOPNOTSUPP, and has no kind of its own.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if error.raw_os_error() == Some(nix::errno::Errno::ENOTSUP as i32) {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
}

/// On macOS, `sync_all` flushes the drive's own cache too. A network share refuses that, and takes `fsync`.
#[cfg(unix)]
fn plain_sync(file: &File) -> io::Result<()> {
    Ok(nix::unistd::fsync(file)?)
}

#[cfg(not(unix))]
fn plain_sync(_: &File) -> io::Result<()> {
    Ok(())
}

/// Makes the renaming last. Not every system lets a folder be opened for that.
fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

/// Dropping a file would drop the error too.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

#[cfg(not(unix))]
fn close(_: File) -> io::Result<()> {
    Ok(())
}
