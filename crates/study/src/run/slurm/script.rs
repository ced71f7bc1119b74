//! The batch scripts. The only text in them that a user chose freely is two paths, each quoted.

use super::job::{FOLDER, Job};
use crate::error::{Error, Result};
use crate::run::campaign::{Campaign, Missing};
use crate::sweep::Store;
use std::path::{Path, PathBuf};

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
    /// The command that the jobs run, in place of this process's own executable.
    pub program: Option<PathBuf>,
}

/// The name of every job of a campaign. It follows from the output folder alone.
pub(super) fn job_name(out: &Path) -> String {
    format!("interlayer-{}", &Store::hash(&out.to_string_lossy())[..10])
}

fn quoted(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

pub(super) struct Script {
    /// Options of `sbatch`, without their dashes.
    directives: Vec<String>,
    body: String,
}

impl Script {
    /// For the command line of `sbatch`, where no environment variable can override them.
    pub fn options(&self) -> Vec<String> {
        self.directives.iter().map(|directive| format!("--{directive}")).collect()
    }

    pub fn text(&self) -> String {
        let head: String = self.options().iter().map(|option| format!("#SBATCH {option}\n")).collect();
        format!("#!/bin/sh\n{head}{}\n", self.body)
    }
}

pub(super) struct Scripts {
    /// The directives that all scripts have.
    shared: Vec<String>,
    /// The command that runs the job file.
    command: String,
    /// Whether Slurm can be given the log's name. It would read a `%` or a `\` in the folder as a pattern.
    slurm_logs: bool,
    cpus: usize,
    variants: usize,
}

impl Scripts {
    pub fn new(campaign: &Campaign, job: &Job, options: &SlurmOptions) -> Result<Self> {
        let mut shared = vec![format!("job-name={}", job_name(&campaign.out)), "ntasks=1".to_owned()];
        for (flag, value) in [("partition", &options.partition), ("account", &options.account), ("time", &options.time)]
        {
            let Some(value) = value else { continue };
            if value.is_empty() || !value.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,:@+/".contains(c)) {
                return Err(Error::Input(format!(
                    "--{flag}: {value:?} is not a value that Slurm takes; use letters, digits and _-.,:@+/"
                )));
            }
            shared.push(format!("{flag}={value}"));
        }
        let program = options
            .program
            .clone()
            .map_or_else(std::env::current_exe, Ok)
            .map_err(|error| Error::Input(format!("cannot find this program's own path: {error}")))?;
        Ok(Self {
            shared,
            command: format!("{} task {}", quoted(&program), quoted(&campaign.out.join(FOLDER).join(job.file_name()?))),
            slurm_logs: !campaign.out.to_string_lossy().contains(['%', '\\']),
            cpus: options.cpus.unwrap_or(1),
            variants: campaign.family.numbers().count(),
        })
    }

    fn script(&self, mut own: Vec<String>, body: &str) -> Script {
        own.push(if self.slurm_logs { "output=%j.log" } else { "output=/dev/null" }.to_owned());
        let log = if self.slurm_logs { "" } else { "exec >\"$SLURM_JOB_ID.log\" 2>&1\n" };
        Script { directives: [self.shared.clone(), own].concat(), body: format!("{log}{body}") }
    }

    /// Each variant gets a process of its own, so that one that is killed takes no other with it.
    fn run_each(&self, numbers: &str) -> String {
        format!("for variant in {numbers}; do {} \"$variant\" || status=$?; done", self.command)
    }

    /// An array with a task for each list of variants.
    pub fn array(&self, tasks: &[&[Missing]]) -> Script {
        let directives = vec![
            format!("array=0-{}", tasks.len() - 1),
            format!("cpus-per-task={}", self.cpus),
            format!("mem={}M", tasks.iter().map(|task| megabytes(task)).max().unwrap_or(0)),
        ];
        let lists: Vec<String> = tasks.iter().map(|task| format!("'{}'", numbers(task))).collect();
        let choice = format!("set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"", lists.join(" "));
        self.script(directives, &format!("{choice}\nstatus=0\n{}\nexit $status", self.run_each("$1")))
    }

    /// The job that collects the report once the `awaited` jobs have ended, in whatever way. It first runs `runs`.
    pub fn collector(&self, awaited: &[String], runs: &[Missing]) -> Script {
        let own = COLLECTOR_MEGABYTES.0 + COLLECTOR_MEGABYTES.1 * self.variants;
        let mut directives = vec![format!("mem={}M", own.max(megabytes(runs)))];
        directives.extend((!awaited.is_empty()).then(|| format!("dependency=afterany:{}", awaited.join(":"))));
        let mut body = format!("exec {}", self.command);
        if !runs.is_empty() {
            directives.push(format!("cpus-per-task={}", self.cpus));
            body = format!("{}\n{body}", self.run_each(&numbers(runs)));
        }
        self.script(directives, &body)
    }
}

fn numbers(variants: &[Missing]) -> String {
    variants.iter().map(|variant| variant.number.to_string()).collect::<Vec<_>>().join(" ")
}

/// What a job needs that runs these variants one after another.
fn megabytes(variants: &[Missing]) -> usize {
    let largest = variants.iter().map(|variant| variant.bytes).fold(0.0, f64::max);
    (largest / f64::from(1 << 20) * MEMORY_MARGIN.0 + MEMORY_MARGIN.1).round() as usize
}
