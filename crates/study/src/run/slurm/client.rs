//! Slurm's commands. They are run directly, never through a shell.

use crate::error::{Error, Result};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Slurm's own default for `MaxArraySize`.
pub(super) const DEFAULT_ARRAY_LIMIT: usize = 1001;

/// A job, or one task of an array, that is waiting or running.
pub(super) struct Queued {
    pub id: String,
    pub task: Option<usize>,
    pub state: String,
}

fn run(command: &mut Command, input: &str) -> Result<String> {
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
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(Error::Input(format!(
            "{program} failed: {}; check the cluster, and --partition, --account and --time",
            said.trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks that one array may have.
pub(super) fn array_limit() -> Result<usize> {
    let config = run(Command::new("scontrol").args(["show", "config"]), "")?;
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

/// Submits a script to run in `folder`, and returns the job's number.
pub(super) fn submit(script: &str, folder: &Path) -> Result<String> {
    let said = run(Command::new("sbatch").arg("--parsable").current_dir(folder), script)?;
    let id = said.lines().filter_map(|line| line.split(';').next()).rfind(|id| id.trim().parse::<u64>().is_ok());
    id.map(|id| id.trim().to_owned()).ok_or_else(|| {
        Error::Input(format!("sbatch gave no job number, but `{}`; look at the queue with squeue", said.trim()))
    })
}

/// This user's jobs of one name.
pub(super) fn queue(name: &str) -> Result<Vec<Queued>> {
    let listing =
        run(Command::new("squeue").args(["--me", "--noheader", "--array", "--format=%F %K %T", "--name", name]), "")?;
    let job = |line: &str| {
        let mut words = line.split_whitespace();
        Some(Queued { id: words.next()?.to_owned(), task: words.next()?.parse().ok(), state: words.next()?.to_owned() })
    };
    // A job that is completing has stopped its work.
    Ok(listing.lines().filter_map(job).filter(|job| job.state != "COMPLETING").collect())
}

/// The newest go first, so that cancelling an array does not release the job that waits for it.
pub(super) fn cancel<'a>(jobs: impl Iterator<Item = &'a Queued>) -> Result<()> {
    let mut ids: Vec<u64> = jobs.filter_map(|job| job.id.parse().ok()).collect();
    ids.sort_unstable_by(|a, b| b.cmp(a));
    ids.dedup();
    ids.iter().try_for_each(|id| run(Command::new("scancel").arg(id.to_string()), "").map(drop))
}
