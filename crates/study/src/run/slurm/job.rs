//! The two files of a submission: what its tasks run, and which task runs what.

use super::client::Queued;
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::run::campaign::Campaign;
use crate::spec::{Family, Overrides, Shipped, Source, read_text};
use crate::sweep::Store;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The folder of these files and of the logs, in the output folder.
pub(super) const FOLDER: &str = "slurm";
const LEDGER: &str = "jobs.json";
const FORMAT: u32 = 1;

fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let content =
        serde_json::from_str::<Value>(&read_text(path, 64 << 20)?).ok().filter(|content| content["format"] == FORMAT);
    let damaged = || {
        Error::Input(format!("{}: it is damaged, or from a newer release; remove it and submit again", path.display()))
    };
    content.and_then(|content| serde_json::from_value(content).ok()).ok_or_else(damaged)
}

/// The study as it was when it was submitted, so that later edits do not reach the waiting tasks.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    format: u32,
    path: PathBuf,
    text: String,
    shipped: Option<String>,
    overrides: Overrides,
    out: PathBuf,
    store: PathBuf,
    fresh: bool,
}

impl Job {
    pub fn new(Campaign { family, out, store }: &Campaign, fresh: bool) -> Self {
        let Source { path, text, shipped } = family.source.clone();
        let shipped = shipped.map(|shipped| shipped.name.to_owned());
        Self {
            format: FORMAT,
            path,
            text: text.to_string(),
            shipped,
            overrides: family.overrides.clone(),
            out: out.clone(),
            store: store.clone(),
            fresh,
        }
    }

    fn to_text(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map_err(|_| {
            Error::Input(format!("{}: Slurm needs paths that are valid UTF-8; rename it", self.out.display()))
        })
    }

    /// Named by its content, so that one submission never replaces another's.
    pub fn file_name(&self) -> Result<String> {
        Ok(format!("job-{}.json", &Store::hash(&self.to_text()?)[..16]))
    }

    pub fn write(&self, folder: &Folder) -> Result<()> {
        folder.write(&self.file_name()?, self.to_text()?)
    }

    /// The campaign, and whether saved solves are to be ignored.
    pub fn read(path: &Path, studies: &[Shipped]) -> Result<(Campaign, bool)> {
        let Self { path, text, shipped, overrides, out, store, fresh, .. } = read(path)?;
        let shipped = studies.iter().find(|study| Some(study.name) == shipped.as_deref()).copied();
        Ok((
            Campaign { family: Family::load(Source { path, text: text.into(), shipped }, &overrides)?, out, store },
            fresh,
        ))
    }
}

/// For each job that was submitted, the key of the variant that each of its tasks runs.
#[derive(Default, Deserialize)]
pub(super) struct Ledger {
    jobs: BTreeMap<String, Vec<String>>,
}

impl Ledger {
    pub fn read(out: &Path) -> Result<Self> {
        let path = out.join(FOLDER).join(LEDGER);
        if path.exists() { read(&path) } else { Ok(Self::default()) }
    }

    pub fn is_empty(&self) -> bool {
        self.jobs.is_empty()
    }

    pub fn key(&self, job: &Queued) -> Option<&str> {
        self.jobs.get(&job.id)?.get(job.task?).map(String::as_str)
    }

    pub fn record(&mut self, id: &str, keys: Vec<String>, folder: &Folder) -> Result<()> {
        self.jobs.insert(id.to_owned(), keys);
        folder.write(LEDGER, json!({"format": FORMAT, "jobs": self.jobs}).to_string())
    }
}
