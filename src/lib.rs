//! The `interlayer` command, for the binary and for the Python package. The libraries are `interlayer-core` and
//! `interlayer-study`.

#![deny(clippy::print_stderr, clippy::print_stdout, reason = "they panic on a closed or full stream")]

mod arguments;
mod flags;
mod progress;
mod shipped;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use interlayer_study::{Error, Outcome, Workbench};
use progress::Progress;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

#[doc(hidden)]
pub use shipped::STUDIES;

/// Runs a command line, once in a process, and returns its exit status.
///
/// `program` is what a Slurm job runs, if that is not this process's own executable.
#[doc(hidden)]
pub fn command(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    let result = run(Arguments::parse_from(arguments), program, &Progress::new());
    match result {
        Ok(outcome) => match print(&outcome.summary) {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                complain(&format!("cannot write the results to standard output: {error}"));
                3
            }
            _ => outcome.exit_status,
        },
        Err(error) => {
            complain(&error.to_string());
            error.exit_status()
        }
    }
}

fn print(text: &str) -> std::io::Result<()> {
    let mut output = std::io::stdout();
    output.write_all(text.as_bytes()).and_then(|()| output.flush())
}

/// If standard error is closed or full, the exit status is all that is left to tell.
fn complain(message: &str) {
    _ = writeln!(std::io::stderr(), "error: {message}");
}

/// The CPUs of the Slurm job that this runs in. It is public for the Python package alone.
#[doc(hidden)]
pub fn slurm_cpus() -> Option<usize> {
    ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

fn run(arguments: Arguments, program: Option<PathBuf>, progress: &Progress) -> Result<Outcome, Error> {
    let threads = arguments.threads.map(usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.or_else(slurm_cpus).unwrap_or(0)).build_global();
    pool.map_err(|error| Error::Input(format!("cannot start the threads: {error}; lower --threads")))?;
    let mut workbench = Workbench::new(STUDIES, progress);
    match arguments.command {
        Command::Study { study, sweep, executor } => {
            executor.run(sweep.applied_to(workbench), &study, threads, program)
        }
        Command::Status { study, sweep } => sweep.applied_to(workbench).status(&study),
        Command::Cancel { study, sweep } => sweep.applied_to(workbench).cancel(&study),
        Command::Task { job, variant } => workbench.task(&job, variant),
        Command::Solve { study, h, flags } => flags.applied_to(workbench).solve(&study, h),
        Command::Check { study, check, sweep } => sweep.applied_to(workbench).check(&study, &check.options()),
        Command::Rates { table, flags, output } => output.applied_to(workbench).rates(&table, &flags.options()),
        Command::Figures { out, fresh } => {
            (workbench.out, workbench.fresh) = (out, fresh);
            workbench.figures()
        }
        Command::Init { path, from } => workbench.init(&path, from.as_deref()),
        Command::List => workbench.list(),
        Command::Validate { study, sweep } => sweep.applied_to(workbench).validate(&study),
        Command::Schema => Ok(workbench.schema()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "interlayer", &mut script);
            Ok(String::from_utf8_lossy(&script).into_owned().into())
        }
    }
}
