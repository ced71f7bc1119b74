//! A report while it is written. Its files replace the last report's together, once all are complete.

use super::atomic::write_temporary;
use super::inventory::{Entry, Inventory, VARIANTS};
use super::{Folder, Summed, entries};
use crate::error::{Error, Result};
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use tempfile::TempPath;

/// The endings of the files that reports are made of.
const ENDINGS: [&str; 7] = ["csv", "svg", "pdf", "png", "parquet", "vtu", "vtm"];
const MOST_NAMED: usize = 20;

pub(crate) struct Draft<'a> {
    folder: &'a Folder,
    files: Mutex<Vec<(Entry, TempPath)>>,
}

/// What a report stands for.
#[derive(Default)]
pub(crate) struct Edition {
    /// A hash of everything that it depends on, if it is to be reused.
    pub key: Option<String>,
    /// The variants whose reports belong to it.
    pub variants: Vec<usize>,
    /// A file that it was made from. That stays, even if an earlier run wrote it.
    pub source: Option<PathBuf>,
}

impl<'a> Draft<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self { folder, files: Mutex::default() }
    }

    /// Where the file of this name will be.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        self.stream(name, |file| file.write_all(content.as_ref()))
    }

    pub fn stream(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.path(name).is_dir() {
            return Err(Error::output(self.path(name), "a folder is in its place"));
        }
        let mut checksum = 0;
        let file = write_temporary(self.folder.path(), |file| {
            let mut summed = Summed::new(file);
            write(&mut summed).map(|()| checksum = summed.checksum())
        });
        let file = file.map_err(|e| Error::output(self.path(name), e))?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).push((Entry::new(name, checksum), file));
        Ok(())
    }

    /// Gives the files their names, and removes what is left of earlier reports. Returns warnings.
    pub fn publish(self, edition: Edition) -> Result<Vec<String>> {
        let folder = self.folder.path();
        let mut files = self.files.into_inner().unwrap_or_else(PoisonError::into_inner);
        files.sort_by(|a, b| a.0.name.cmp(&b.0.name));
        let written = Inventory::new(edition.key, files.iter().map(|(entry, _)| entry.clone()).collect());
        let earlier = Inventory::read(folder);
        let has_list = Inventory::exists(folder);
        let is_unlisted_report = !has_list && holds_report(folder);
        let earlier = earlier.unwrap_or(Inventory::new(None, Vec::new()));

        let mut warnings = Vec::new();
        for (entry, file) in files.iter().filter(|_| !is_unlisted_report) {
            if is_users(folder, entry, &earlier) && (has_list || !is_checked_out(&folder.join(&entry.name), file)) {
                warnings.push(set_aside(&folder.join(&entry.name))?);
            }
        }
        // If the run is killed from here on, this list lets the next one tidy up.
        Inventory::new(None, [&earlier.files[..], &written.files].concat()).write(folder)?;
        for (entry, file) in files {
            let path = folder.join(entry.name);
            path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|e| Error::output(&path, e))?;
            file.persist(&path).map_err(|e| Error::output(&path, e.error))?;
        }
        let source = edition.source.and_then(|path| path.canonicalize().ok());
        let stays =
            |name: &str| written.names(name) || source.is_some() && folder.join(name).canonicalize().ok() == source;
        let mut left = earlier.remove_files(folder, stays)?;
        left.extend(remove_variants(folder, &edition.variants)?);
        if is_unlisted_report {
            let is_output =
                |path: &PathBuf| ENDINGS.iter().any(|ending| path.extension().is_some_and(|e| e == *ending));
            let others = entries(folder).filter(|file| !stays(&file.file_name().to_string_lossy()));
            left.extend(others.map(|file| file.path()).filter(is_output));
        }
        written.write(folder)?;
        self.folder.remove_abandoned();
        warnings.extend(warning_of(left));
        Ok(warnings)
    }
}

/// Whether a folder holds one of this program's pages. Version 0.1.0 wrote them without a list.
fn holds_report(folder: &Path) -> bool {
    let is_ours =
        |name| std::fs::read_to_string(folder.join(name)).is_ok_and(|page| page.contains("Made by Interlayer"));
    ["report.md", "index.md"].into_iter().any(is_ours)
}

/// Whether the file of `entry` would replace something that the program did not write.
fn is_users(folder: &Path, entry: &Entry, earlier: &Inventory) -> bool {
    let Some(present) = Entry::on_disk(folder, &entry.name) else { return folder.join(&entry.name).is_file() };
    present != *entry && !earlier.files.contains(&present)
}

/// Outputs that are kept under version control come without their list. They begin as the `new` file does.
fn is_checked_out(path: &Path, new: &Path) -> bool {
    let first_line = |path: &Path| io::BufReader::new(std::fs::File::open(path).ok()?.take(4096)).lines().next()?.ok();
    path.extension().is_some_and(|ending| ending == "csv" || ending == "svg") && first_line(path) == first_line(new)
}

/// Moves a user's file out of an output's way, and says so.
fn set_aside(path: &Path) -> Result<String> {
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    let mut names = (1..).map(|n: u64| path.with_extension(format!("kept-{n}.{ending}")));
    let kept = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    std::fs::rename(path, &kept).map_err(|e| Error::output(path, e))?;
    Ok(format!("{} was not as Interlayer wrote it, and is kept as {}", path.display(), kept.display()))
}

/// Removes the reports of all variants but `current`. Returns what had to be left.
fn remove_variants(out: &Path, current: &[usize]) -> Result<Vec<PathBuf>> {
    let mut left = Vec::new();
    for folder in entries(&out.join(VARIANTS)) {
        let number = folder.file_name().to_str().and_then(|name| name.parse().ok());
        let folder = folder.path();
        if number.is_none_or(|number| current.contains(&number)) {
            continue;
        }
        match Inventory::read(&folder) {
            Some(inventory) => {
                left.extend(inventory.remove_report(&folder)?);
                _ = std::fs::remove_dir(out.join(VARIANTS));
            }
            None if holds_report(&folder) => left.push(folder),
            None => {}
        }
    }
    Ok(left)
}

fn warning_of(mut left: Vec<PathBuf>) -> Option<String> {
    left.sort();
    let mut names: Vec<String> = left.iter().take(MOST_NAMED).map(|path| path.display().to_string()).collect();
    names.extend((left.len() > MOST_NAMED).then(|| format!("and {} more", left.len() - MOST_NAMED)));
    (!left.is_empty())
        .then(|| format!("these are no part of this report, and are left in case they are yours: {}", names.join(", ")))
}
