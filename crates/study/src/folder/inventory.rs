//! The list of what the program wrote into a report folder. Whatever is not on it, unchanged, is the user's.

use super::{Summed, remove_file, seal, unseal, write_file};
use crate::error::Result;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const NAME: &str = ".written.json";
const FORMAT: u32 = 1;
pub(super) const VARIANTS: &str = "variants";
/// The one folder within a report that holds files of its own: those of a series for ParaView.
pub(crate) const FRAMES: &str = "frames";

/// Where the report of a parameter sweep's variant is.
pub(crate) fn variant_folder(out: &Path, number: usize) -> PathBuf {
    out.join(VARIANTS).join(number.to_string())
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    pub name: String,
    checksum: String,
}

impl Entry {
    pub fn new(name: &str, checksum: u128) -> Self {
        Self { name: name.to_owned(), checksum: format!("{checksum:032x}") }
    }

    /// The file of that name as it is now, if there is one that can be read.
    pub fn on_disk(folder: &Path, name: &str) -> Option<Self> {
        let path = Some(folder.join(name)).filter(|path| path.is_file())?;
        let mut summed = Summed::new(std::io::sink());
        std::io::copy(&mut std::fs::File::open(path).ok()?, &mut summed).ok()?;
        Some(Self::new(name, summed.checksum()))
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Inventory {
    format: u32,
    /// A hash of everything that the report depends on, if it is complete and can be reused.
    pub edition: Option<String>,
    /// While one report replaces another, a name may stand twice.
    pub(super) files: Vec<Entry>,
}

impl Inventory {
    pub(super) fn new(edition: Option<String>, files: Vec<Entry>) -> Self {
        Self { format: FORMAT, edition, files }
    }

    /// Whether the folder has a list, even a damaged one.
    pub(super) fn exists(folder: &Path) -> bool {
        folder.join(NAME).exists()
    }

    /// None if the folder has no list, or one that is damaged.
    pub fn read(folder: &Path) -> Option<Self> {
        let content = serde_json::from_slice(&std::fs::read(folder.join(NAME)).ok()?).ok()?;
        let inventory: Self = serde_json::from_value(unseal(content)?).ok()?;
        let is_in_folder = |entry: &Entry| {
            let own = entry.name.strip_prefix(FRAMES).and_then(|rest| rest.strip_prefix('/')).unwrap_or(&entry.name);
            Path::new(own).file_name().is_some_and(|name| name == own)
        };
        (inventory.format == FORMAT && inventory.files.iter().all(is_in_folder)).then_some(inventory)
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        write_file(&folder.join(NAME), &seal(self))
    }

    pub(super) fn names(&self, name: &str) -> bool {
        self.files.iter().any(|entry| entry.name == name)
    }

    /// Whether the file of that name is as the program wrote it.
    pub(super) fn owns(&self, folder: &Path, name: &str) -> bool {
        Entry::on_disk(folder, name).is_some_and(|entry| self.files.contains(&entry))
    }

    pub fn is_intact(&self, folder: &Path) -> bool {
        self.files.iter().all(|entry| self.owns(folder, &entry.name))
    }

    /// Removes the listed files but for those that `stays` names. Returns those that were left as someone changed them.
    pub(super) fn remove_files(&self, folder: &Path, stays: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
        let mut changed = Vec::new();
        for entry in self.files.iter().filter(|entry| !stays(&entry.name)) {
            let path = folder.join(&entry.name);
            if self.owns(folder, &entry.name) {
                remove_file(&path)?;
            } else if path.exists() && !changed.contains(&path) {
                changed.push(path);
            }
        }
        // This fails, as it should, while anything is in it.
        _ = std::fs::remove_dir(folder.join(FRAMES));
        Ok(changed)
    }

    /// Removes a whole report, and its folder if nothing else is in it. Returns the changed files.
    pub(super) fn remove_report(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let changed = self.remove_files(folder, |_| false)?;
        // While a changed file is there, the list stays to tell a later report that it is the user's.
        if changed.is_empty() {
            remove_file(&folder.join(NAME))?;
            _ = std::fs::remove_dir(folder);
        } else {
            Self::new(None, self.files.clone()).write(folder)?;
        }
        Ok(changed)
    }
}
