//! Slurm's commands. They are run directly, never through a shell.
//!
//! Slurm ranks its command line above its environment variables, and those above a script's `#SBATCH` lines.

use crate::error::{Error, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// Slurm's own default for `MaxArraySize`.
pub(super) const DEFAULT_ARRAY_LIMIT: usize = 1001;
/// How often a command that can be repeated is tried.
const TRIES: u64 = 3;

/// The variables that would hide jobs or their errors, turn the collector into an array, or keep `sbatch` from returning.
const IGNORED: [&str; 5] = ["SQUEUE_", "SCANCEL_", "SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_WAIT"];
/// Slurm's words for a request that was not answered. The controller may have carried it out.
const UNANSWERED: [&str; 7] = [
    "timed out",
    "Unable to contact",
    "Zero Bytes were transmitted",
    "Communication ",
    "Message receive failure",
    "zero length message",
    "Connection reset",
];

/// A cluster's name, or `None` for the one that this machine belongs to.
pub(super) type Cluster = Option<String>;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JobId {
    pub number: u64,
    pub cluster: Cluster,
}

/// A job, or one task of an array, that is waiting or running.
pub(super) struct Queued {
    pub id: JobId,
    pub task: Option<usize>,
    pub state: String,
    pub name: String,
    pub folder: PathBuf,
}

/// Without a `cluster`, the user's environment chooses.
fn command(program: &str, cluster: Option<&Cluster>) -> Command {
    let mut command = Command::new(program);
    let is_ignored = |name: &str| IGNORED.iter().any(|start| name.starts_with(start));
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_ignored(&name.to_string_lossy())) {
        command.env_remove(name);
    }
    if let Some(cluster) = cluster {
        command.env_remove("SLURM_CLUSTERS").env_remove("SBATCH_CLUSTERS");
        command.args(cluster.iter().map(|name| format!("--clusters={name}")));
    }
    command
}

/// What a command printed, or its complaint. The outer error is that it could not be started.
fn run(command: &mut Command, input: &str) -> Result<std::result::Result<String, String>> {
    let program = command.get_program().to_string_lossy().into_owned();
    let unavailable = |error| {
        Error::Input(format!(
            "cannot run {program}: {error}; use a machine that has Slurm's commands, or --executor local"
        ))
    };
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(unavailable)?;
    // A command that stops reading says why on its way out.
    child.stdin.take().map(|mut pipe| pipe.write_all(input.as_bytes()));
    let output = child.wait_with_output().map_err(unavailable)?;
    let complaint = || String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
    Ok(match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(format!("{program} failed: {}", complaint())),
    })
}

/// Runs a command that does no harm if it is repeated. A busy controller often fails to answer once.
fn ask(command: &mut Command) -> Result<String> {
    let mut answer = run(command, "")?;
    for seconds in 1..TRIES {
        if answer.is_err() {
            std::thread::sleep(Duration::from_secs(seconds));
            answer = run(command, "")?;
        }
    }
    answer.map_err(|complaint| Error::Cluster(format!("{complaint}; try again when the cluster answers")))
}

/// The clusters that the user's environment sends jobs to. `sbatch` reads SLURM_CLUSTERS last, so that wins.
pub(super) fn chosen_clusters() -> Vec<Cluster> {
    let names = ["SLURM_CLUSTERS", "SBATCH_CLUSTERS"].into_iter().filter_map(|name| std::env::var(name).ok());
    match names.into_iter().find(|names| !names.is_empty()) {
        Some(names) if names != "all" => names.split(',').map(|name| Some(name.to_owned())).collect(),
        _ => vec![None],
    }
}

/// The most tasks that one array may have.
pub(super) fn array_limit(cluster: &Cluster) -> Result<usize> {
    let config = ask(command("scontrol", Some(cluster)).args(["show", "config"]))?;
    let value = |key: &str| {
        config
            .split_once(key)?
            .1
            .trim_start_matches([' ', '='])
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse::<usize>()
            .ok()
    };
    match value("MaxArraySize").unwrap_or(DEFAULT_ARRAY_LIMIT).min(value("max_array_tasks").unwrap_or(usize::MAX)) {
        0 => Err(Error::Input(
            "this cluster has job arrays turned off; run the study inside one job with --executor local".to_owned(),
        )),
        limit => Ok(limit),
    }
}

/// Why `sbatch` took no job.
pub(super) enum Refusal {
    /// The user, the account or the QOS may have no more jobs in the queue.
    TooManyJobs(String),
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// Submits a script to run in `folder`.
pub(super) fn submit(
    options: &[String],
    script: &str,
    folder: &Path,
    cluster: Option<&Cluster>,
) -> std::result::Result<JobId, Refusal> {
    let said = run(command("sbatch", cluster).arg("--parsable").args(options).current_dir(folder), script)?;
    let said = said.map_err(|complaint| match complaint {
        // AssocMaxSubmitJobLimit, QOSMaxSubmitJobPerUserLimit, QOSGrpSubmitJobsLimit and the like.
        _ if complaint.contains("SubmitJob") => Refusal::TooManyJobs(complaint),
        _ if UNANSWERED.iter().any(|words| complaint.contains(words)) => {
            Error::Cluster(format!("{complaint}; it may have taken the job even so, which `status` will show")).into()
        }
        _ => Error::Input(format!("{complaint}; check the cluster, and --partition, --account and --time")).into(),
    })?;
    let id = |line: &str| {
        let mut parts = line.trim().split(';');
        Some(JobId {
            number: parts.next()?.parse().ok()?,
            cluster: parts.next().map(str::to_owned).or(cluster.cloned().flatten()),
        })
    };
    said.lines().rev().find_map(id).ok_or_else(|| {
        Error::Input(format!("sbatch gave no job number, but `{}`; look at the queue with squeue", said.trim())).into()
    })
}

/// This user's jobs on a cluster, in hidden partitions too.
pub(super) fn queue(cluster: &Cluster) -> Result<Vec<Queued>> {
    let options = ["--me", "--all", "--noheader", "--array", "--format=%F|%K|%T|%j|%Z"];
    let job = |line: &str| {
        let mut fields = line.splitn(5, '|');
        Some(Queued {
            id: JobId { number: fields.next()?.parse().ok()?, cluster: cluster.clone() },
            task: fields.next()?.parse().ok(),
            state: fields.next()?.to_lowercase(),
            name: fields.next()?.to_owned(),
            folder: fields.next()?.into(),
        })
    };
    let listing = ask(command("squeue", Some(cluster)).args(options))?;
    // A job that is completing has stopped its work.
    Ok(listing.lines().filter_map(job).filter(|job| job.state != "completing").collect())
}

/// The newest go first, so that cancelling an array does not release the job that waits for it.
pub(super) fn cancel<'a>(jobs: impl IntoIterator<Item = &'a JobId>) -> Result<()> {
    let ids: std::collections::BTreeSet<&JobId> = jobs.into_iter().collect();
    ids.iter().rev().try_for_each(|id| ask(command("scancel", Some(&id.cluster)).arg(id.number.to_string())).map(drop))
}
