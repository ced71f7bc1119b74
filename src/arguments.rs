//! The commands.

use crate::flags::{CheckFlags, ExecutorFlags, OutputFlags, SolveFlags, SweepFlags, TableFlags};
use clap::{Parser, Subcommand};
use interlayer_study::parse_mesh_size;
use std::path::PathBuf;

/// Convergence studies of stacked elastic layers with frictional contact.
#[derive(Parser)]
#[command(name = "interlayer", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; results do not depend on it [default: one per core, or as Slurm grants]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

const EXIT_STATUS: &str = "Exit status: 0 success, 1 an expectation was missed, 2 bad input or a refused size, \
                           3 a solve did not converge, an output could not be written or the cluster failed.";

#[derive(Subcommand)]
pub enum Command {
    /// Solve on every mesh of a sweep, and report errors and rates
    Study {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        #[command(flatten)]
        sweep: SweepFlags,
        #[command(flatten)]
        executor: ExecutorFlags,
    },
    /// Solve on one mesh
    Solve {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        /// The mesh size, such as 0.05, 1/64 or 2^-6
        #[arg(long, value_parser = parse_mesh_size, allow_hyphen_values = true)]
        h: f64,

        #[command(flatten)]
        flags: SolveFlags,
    },
    /// Compare a study's results with its expectations and its baseline
    Check {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        #[command(flatten)]
        check: CheckFlags,
        #[command(flatten)]
        sweep: SweepFlags,
    },
    /// Analyse any CSV table of mesh sizes against errors or values
    Rates {
        /// A table with a column `h`, or with a column of cell counts and --dim
        table: PathBuf,
        #[command(flatten)]
        flags: TableFlags,
        #[command(flatten)]
        output: OutputFlags,
    },
    /// Regenerate every figure and table of the paper
    Figures {
        /// The output folder [default: reports/paper]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Solve again what is saved
        #[arg(long)]
        fresh: bool,
    },
    /// Show which variants are done, failed, queued on Slurm or missing
    Status {
        /// The study, with the flags that it was run with
        study: PathBuf,
        #[command(flatten)]
        sweep: SweepFlags,
    },
    /// Cancel a study's Slurm jobs
    Cancel {
        /// The study, with the --out that it was submitted with
        study: PathBuf,
        #[command(flatten)]
        sweep: SweepFlags,
    },
    /// What a Slurm job runs: one variant, or else the collection of the report
    #[command(hide = true)]
    Task { job: PathBuf, variant: Option<usize> },
    /// Write a commented study to start from
    Init {
        /// The file to write
        #[arg(default_value = "study.yaml")]
        path: PathBuf,
        /// Copy this study instead
        #[arg(long, value_name = "STUDY")]
        from: Option<String>,
    },
    /// List the shipped studies
    List,
    /// Check a study file and estimate its memory
    Validate {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        #[command(flatten)]
        sweep: SweepFlags,
    },
    /// Print the JSON Schema of study files, for editors
    Schema,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}
