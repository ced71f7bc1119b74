//! The record of the jobs that were submitted from an output folder, and of what each task runs.

use super::client::{self, Cluster, JobId, Queued};
use super::job::{FOLDER, read};
use super::script::job_name;
use crate::error::Result;
use crate::folder::Folder;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

const NAME: &str = "jobs.json";
const FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Entry {
    number: u64,
    cluster: Cluster,
    /// For each task of an array, the keys of its variants. The job that collects the report is no array.
    tasks: Vec<Vec<String>>,
    /// The keys of the variants that a collector runs first.
    runs: Vec<String>,
}

impl Entry {
    fn is(&self, id: &JobId) -> bool {
        self.number == id.number && self.cluster == id.cluster
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Stored {
    Current {
        jobs: Vec<Entry>,
    },
    /// Format 1 has one key for each task, and no cluster.
    First {
        jobs: BTreeMap<String, Vec<String>>,
    },
}

pub(super) struct Ledger {
    out: PathBuf,
    /// Oldest first.
    jobs: Vec<Entry>,
}

impl Ledger {
    pub fn read(out: &Path) -> Result<Self> {
        let path = out.join(FOLDER).join(NAME);
        let of_first_format = |(number, keys): (String, Vec<String>)| {
            let cluster = client::chosen_clusters().swap_remove(0);
            let tasks = keys.into_iter().map(|key| vec![key]).collect();
            Some(Entry { number: number.parse().ok()?, cluster, tasks, runs: Vec::new() })
        };
        let jobs = match path.exists().then(|| read(&path, FORMAT)).transpose()? {
            None => Vec::new(),
            Some(Stored::Current { jobs }) => jobs,
            Some(Stored::First { jobs }) => jobs.into_iter().filter_map(of_first_format).collect(),
        };
        Ok(Self { out: out.to_owned(), jobs })
    }

    pub fn record(&mut self, id: &JobId, tasks: Vec<Vec<String>>, runs: Vec<String>, folder: &Folder) -> Result<()> {
        self.jobs.retain(|entry| !entry.is(id));
        self.jobs.push(Entry { number: id.number, cluster: id.cluster.clone(), tasks, runs });
        folder.write(NAME, json!({"format": FORMAT, "jobs": self.jobs}).to_string())
    }

    fn entry(&self, id: &JobId) -> Option<&Entry> {
        self.jobs.iter().find(|entry| entry.is(id))
    }

    /// The number of the job that was submitted last to collect the report.
    pub fn collector(&self) -> Option<u64> {
        self.jobs.iter().rfind(|entry| entry.tasks.is_empty()).map(|entry| entry.number)
    }

    /// The folder's jobs that Slurm still has. Slurm is not asked if nothing was ever submitted.
    pub fn queue(&self) -> Result<Vec<Queued>> {
        let folder = self.out.join(FOLDER);
        let mut clusters: BTreeSet<Cluster> = self.jobs.iter().map(|entry| entry.cluster.clone()).collect();
        if clusters.is_empty() && folder.is_dir() {
            clusters.extend(client::chosen_clusters());
        }
        // A job can be renamed, and its number can be given out again.
        let name = job_name(&self.out);
        let is_ours = |job: &Queued| job.name == name || self.entry(&job.id).is_some() && job.folder == folder;
        let mut queued = Vec::new();
        for cluster in &clusters {
            queued.extend(client::queue(cluster)?.into_iter().filter(is_ours));
        }
        Ok(queued)
    }

    /// The keys of the variants that a job or task runs.
    pub fn keys(&self, job: &Queued) -> &[String] {
        let keys = self.entry(&job.id).and_then(|entry| job.task.map_or(Some(&entry.runs), |n| entry.tasks.get(n)));
        keys.map_or(&[], Vec::as_slice)
    }

    /// The state of each variant in these jobs, by its key.
    pub fn states<'a>(&'a self, queued: &'a [Queued]) -> HashMap<&'a str, &'a str> {
        queued.iter().flat_map(|job| self.keys(job).iter().map(|key| (key.as_str(), job.state.as_str()))).collect()
    }
}
