//! The batch scripts. The only text in them that a user chose freely is two paths, each quoted.

use super::job::{FOLDER, Job};
use crate::error::{Error, Result};
use crate::run::campaign::{Campaign, Missing};
use crate::sweep::Store;
use std::path::Path;

/// A task asks for its estimate times this, and this many megabytes for its report.
const MEMORY_MARGIN: (f64, f64) = (1.25, 300.0);
/// The collector holds every variant's results: megabytes at least, and per variant.
const COLLECTOR_MEGABYTES: (usize, usize) = (500, 1);

/// How to submit to Slurm.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SlurmOptions {
    /// The partition, in place of the cluster's default.
    pub partition: Option<String>,
    /// The account to charge.
    pub account: Option<String>,
    /// Each task's time limit, as `sbatch` takes it.
    pub time: Option<String>,
    /// CPUs for each task. The default is 1.
    pub cpus: Option<usize>,
    /// Print the scripts and submit nothing.
    pub dry_run: bool,
    /// Wait until the report is collected.
    pub wait: bool,
}

/// The name of every job of a campaign. It follows from the output folder alone.
pub(super) fn job_name(campaign: &Campaign) -> String {
    format!("interlayer-{}", &Store::hash(&campaign.out.to_string_lossy())[..10])
}

fn quoted(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

pub(super) struct Scripts {
    /// The lines that all scripts start with.
    head: String,
    /// The command that runs the job file.
    command: String,
    /// Whether Slurm can be given the log's name. It would read a `%` or a `\` in the folder as a pattern.
    slurm_logs: bool,
    cpus: usize,
    variants: usize,
}

impl Scripts {
    pub fn new(campaign: &Campaign, job: &Job, options: &SlurmOptions) -> Result<Self> {
        let mut head = format!("#!/bin/sh\n#SBATCH --job-name={}\n#SBATCH --ntasks=1\n", job_name(campaign));
        for (flag, value) in [("partition", &options.partition), ("account", &options.account), ("time", &options.time)]
        {
            let Some(value) = value else { continue };
            if value.is_empty() || !value.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,:@+/".contains(c)) {
                return Err(Error::Input(format!(
                    "--{flag}: {value:?} is not a value that Slurm takes; use letters, digits and _-.,:@+/"
                )));
            }
            head += &format!("#SBATCH --{flag}={value}\n");
        }
        let program = std::env::current_exe()
            .map_err(|error| Error::Input(format!("cannot find this program's own path: {error}")))?;
        Ok(Self {
            head,
            command: format!("{} task {}", quoted(&program), quoted(&campaign.out.join(FOLDER).join(job.file_name()?))),
            slurm_logs: !campaign.out.to_string_lossy().contains(['%', '\\']),
            cpus: options.cpus.unwrap_or(1),
            variants: campaign.family.numbers().count(),
        })
    }

    fn script(&self, directives: &[String], body: &str) -> String {
        let directives: String = directives.iter().map(|directive| format!("#SBATCH --{directive}\n")).collect();
        let log = if self.slurm_logs {
            "#SBATCH --output=%j.log"
        } else {
            "#SBATCH --output=/dev/null\nexec >\"$SLURM_JOB_ID.log\" 2>&1"
        };
        format!("{}{directives}{log}\n{body}\n", self.head)
    }

    /// An array with a task for each variant, its place in the store and its memory estimate.
    pub fn array(&self, tasks: &[Missing]) -> String {
        let megabytes = tasks.iter().map(|task| task.bytes / f64::from(1 << 20)).fold(0.0, f64::max) * MEMORY_MARGIN.0
            + MEMORY_MARGIN.1;
        let numbers: Vec<String> = tasks.iter().map(|task| task.number.to_string()).collect();
        let directives = [
            format!("array=0-{}", tasks.len() - 1),
            format!("cpus-per-task={}", self.cpus),
            format!("mem={megabytes:.0}M"),
        ];
        self.script(
            &directives,
            &format!("set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {} \"$1\"", numbers.join(" "), self.command),
        )
    }

    /// The job that collects the report once the `awaited` jobs have ended, in whatever way.
    pub fn collector(&self, awaited: &[String]) -> String {
        let mut directives = vec![format!("mem={}M", COLLECTOR_MEGABYTES.0 + COLLECTOR_MEGABYTES.1 * self.variants)];
        directives.extend((!awaited.is_empty()).then(|| format!("dependency=afterany:{}", awaited.join(":"))));
        self.script(&directives, &format!("exec {}", self.command))
    }
}
