//! What a submission's jobs read, and what its collector leaves for `--wait`.

use crate::error::{Error, Result};
use crate::folder::{Folder, entries, remove_file, write_file};
use crate::run::Outcome;
use crate::run::campaign::Campaign;
use crate::spec::{Family, Overrides, Shipped, Source};
use crate::sweep::Store;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The folder of these files, the ledger and the logs, in the output folder.
pub(super) const FOLDER: &str = "slurm";
const FORMAT: u32 = 1;
const OUTCOME: &str = ".outcome.json";

/// Reads a file of any format up to `newest`.
pub(super) fn read<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    let fail = |what: String| Error::Input(format!("{}: {what}; remove it and submit again", path.display()));
    let bytes = std::fs::read(path).map_err(|error| fail(format!("cannot read it: {error}")))?;
    let is_known = |content: &Value| (1..=newest).any(|format| content["format"] == format);
    let content = serde_json::from_slice(&bytes).ok().filter(is_known);
    content
        .and_then(|content| serde_json::from_value(content).ok())
        .ok_or_else(|| fail("it is damaged, or from a newer release".to_owned()))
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
        let Source { path, text, shipped, .. } = family.source.clone();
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
        let Self { path, text, shipped, overrides, out, store, fresh, .. } = read(path, FORMAT)?;
        let shipped = studies.iter().find(|study| Some(study.name) == shipped.as_deref()).copied();
        Ok((
            Campaign {
                family: Family::load(Source { path, text: text.into(), guess: None, shipped, kept: None }, &overrides)?,
                out,
                store,
            },
            fresh,
        ))
    }
}

/// How a collector ended.
#[derive(Deserialize)]
struct Collected {
    /// For standard output, or else the error.
    summary: std::result::Result<String, String>,
    exit_status: u8,
}

/// Leaves the outcome under the number of the Slurm job that this runs in.
pub(super) fn write_outcome(out: &Path, outcome: &Result<Outcome>) -> Result<()> {
    let Some(number) = std::env::var("SLURM_JOB_ID").ok().and_then(|id| id.parse::<u64>().ok()) else { return Ok(()) };
    let summary = outcome.as_ref().map(|outcome| &outcome.summary).map_err(Error::to_string);
    let exit_status = outcome.as_ref().map_or_else(Error::exit_status, |outcome| outcome.exit_status);
    let content = json!({"format": FORMAT, "summary": summary, "exit_status": exit_status});
    write_file(&out.join(FOLDER).join(format!("{number}{OUTCOME}")), &content.to_string())
}

/// None until the file is there. The folder is listed, because NFS would remember a failed look for the name.
pub(super) fn read_outcome(out: &Path, number: u64) -> Option<Result<Outcome>> {
    let file = entries(&out.join(FOLDER)).find(|file| file.file_name() == *format!("{number}{OUTCOME}"))?;
    Some(read(&file.path(), FORMAT).and_then(|Collected { summary, exit_status }| match summary {
        Ok(summary) => Ok(Outcome { summary, exit_status }),
        Err(error) => Err(Error::Cluster(format!("job {number} could not collect the report: {error}"))),
    }))
}

/// Slurm gives out its numbers again, so an old outcome could be taken for a new job's.
pub(super) fn forget_outcomes(folder: &Folder) -> Result<()> {
    let mut outcomes = entries(folder.path()).filter(|file| file.file_name().to_string_lossy().ends_with(OUTCOME));
    outcomes.try_for_each(|file| remove_file(&file.path()))
}
