//! The groups of flags that commands share, and what they set.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use interlayer_study::{
    BackendChoice, CheckOptions, ColumnKind, CountChoice, Error, FigureFormat, MethodChoice, MultiplierChoice,
    NormChoice, Outcome, SlurmOptions, TableOptions, VtuChoice, Workbench, parse_mesh_size,
};
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub fn choice<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse())
}

#[derive(Args)]
pub struct OutputFlags {
    /// The output folder [default: reports/NAME, or reports/NAME/solve for one solve]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The file formats of the figures; SVG is always written [default: svg,pdf,png]
    #[arg(long, ignore_case = true, value_delimiter = ',', value_parser = choice::<FigureFormat>(FigureFormat::WORDS))]
    formats: Option<Vec<FigureFormat>>,
}

#[derive(Args)]
pub struct SolveFlags {
    #[command(flatten)]
    output: OutputFlags,
    /// The space of the contact tractions
    #[arg(long, ignore_case = true, value_parser = choice::<MultiplierChoice>(MultiplierChoice::WORDS))]
    multiplier: Option<MultiplierChoice>,
    /// How the linear algebra is done
    #[arg(long, ignore_case = true, value_parser = choice::<BackendChoice>(BackendChoice::WORDS))]
    backend: Option<BackendChoice>,
    /// The paper's mixed method, or layer decomposition
    #[arg(long, ignore_case = true, value_parser = choice::<MethodChoice>(MethodChoice::WORDS))]
    method: Option<MethodChoice>,
    /// When to write files for ParaView; auto stops at three million elements, and thins out a history
    #[arg(long, ignore_case = true, value_parser = choice::<VtuChoice>(VtuChoice::WORDS))]
    vtu: Option<VtuChoice>,
    /// Solve again what is saved
    #[arg(long)]
    fresh: bool,
    /// The folder of saved solves [default: .store in the output folder]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Take one variant of a parameter sweep as an ordinary study
    #[arg(long, value_name = "N")]
    variant: Option<usize>,
}

#[derive(Args)]
pub struct CheckFlags {
    /// Renew the baseline instead of comparing with it
    #[arg(long)]
    bless: bool,
    /// The baseline file [default: STEM.baseline.json beside the study]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write the findings as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

#[derive(Args)]
pub struct TableFlags {
    /// The column of mesh sizes, where its name is not a usual one
    #[arg(long, value_name = "NAME")]
    size_column: Option<String>,
    /// The columns to analyse [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Vec<String>,
    /// Whether they hold errors or values
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = choice::<ColumnKind>(ColumnKind::WORDS))]
    kind: ColumnKind,
    /// The size column counts cells in this many dimensions
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=3))]
    dim: Option<u8>,
    /// Whether it counts the cells along one side, all of them, or the levels of a mesh that is halved each time
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = choice::<CountChoice>(CountChoice::WORDS))]
    count: CountChoice,
    /// The norm of the errors, which decides how --reference is allowed for
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = choice::<NormChoice>(NormChoice::WORDS))]
    norm: NormChoice,
    /// The formal order of the values; their uncertainty then trusts no higher one
    #[arg(long, value_name = "P", value_parser = formal_order)]
    order: Option<f64>,
    /// The mesh size of the solution that the errors were measured against
    #[arg(long, value_name = "H", value_parser = parse_mesh_size)]
    reference: Option<f64>,
    /// Fit only the meshes between two sizes
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = clap::ArgAction::Set, value_parser = parse_mesh_size)]
    fit: Vec<f64>,
}

#[derive(Args)]
pub struct SweepFlags {
    /// End the sweep at this mesh size; the study's expectations then do not apply
    #[arg(long, value_name = "H", value_parser = parse_mesh_size, allow_hyphen_values = true)]
    finest: Option<f64>,
    #[command(flatten)]
    flags: SolveFlags,
}

impl CheckFlags {
    pub fn options(self) -> CheckOptions {
        let mut options = CheckOptions::default();
        (options.bless, options.baseline, options.junit) = (self.bless, self.baseline, self.junit);
        options
    }
}

fn formal_order(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|order| TableOptions::ORDERS.contains(order)).ok_or("give a number from 0.25 to 12")
}

impl TableFlags {
    pub fn options(self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.size_column, options.columns, options.kind) = (self.size_column, self.columns, self.kind);
        (options.dim, options.reference, options.fit) = (self.dim, self.reference, self.fit.try_into().ok());
        (options.count, options.norm, options.order) = (self.count, self.norm, self.order);
        options
    }
}

impl OutputFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        (workbench.out, workbench.overrides.formats) = (self.out, self.formats);
        workbench
    }
}

impl SolveFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        (workbench.fresh, workbench.store, workbench.variant) = (self.fresh, self.store, self.variant);
        workbench.overrides.multiplier = self.multiplier;
        workbench.overrides.backend = self.backend;
        workbench.overrides.method = self.method;
        workbench.overrides.vtu = self.vtu;
        self.output.applied_to(workbench)
    }
}

impl SweepFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        workbench.overrides.finest = self.finest;
        self.flags.applied_to(workbench)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Executor {
    Local,
    Slurm,
}

#[derive(Args)]
#[command(next_help_heading = "Parameter sweeps and Slurm")]
pub struct ExecutorFlags {
    /// Where the variants run
    #[arg(long, value_enum, default_value = "local", ignore_case = true)]
    executor: Executor,
    /// Locally: how many variants run side by side [default: one per thread]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Locally: the memory that they may take together, such as 8G [default: what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    memory: Option<f64>,
    /// On Slurm: the partition
    #[arg(long)]
    partition: Option<String>,
    /// On Slurm: the account to charge
    #[arg(long)]
    account: Option<String>,
    /// On Slurm: each task's time limit, such as 30 or 2:00:00
    #[arg(long)]
    time: Option<String>,
    /// On Slurm: print the scripts and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// On Slurm: wait until the report is collected
    #[arg(long, conflicts_with = "dry_run")]
    wait: bool,
}

fn parse_bytes(text: &str) -> Result<f64, String> {
    let upper = text.trim().to_uppercase();
    let (number, prefix) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let base: f64 = if prefix.contains('I') { 1024.0 } else { 1000.0 };
    let power =
        ["K", "M", "G", "T"].iter().position(|&known| known == prefix.trim_end_matches('B').trim_end_matches('I'));
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * base.powi(power as i32 + 1));
    bytes.filter(|&bytes| bytes > 0.0).ok_or_else(|| "give a positive size with a unit, such as 500M or 8G".to_owned())
}

impl ExecutorFlags {
    /// On Slurm, `threads` is the number of CPUs that each task asks for.
    pub fn run(
        self,
        mut workbench: Workbench<'_>,
        study: &Path,
        threads: Option<usize>,
        program: Option<PathBuf>,
    ) -> Result<Outcome, Error> {
        let for_slurm =
            self.dry_run || self.wait || self.partition.is_some() || self.account.is_some() || self.time.is_some();
        let for_local = self.jobs.is_some() || self.memory.is_some() || workbench.variant.is_some();
        let refuse = |message: &str| Err(Error::Input(message.to_owned()));
        match self.executor {
            Executor::Local if for_slurm => {
                refuse("--partition, --account, --time, --dry-run and --wait need --executor slurm")
            }
            Executor::Slurm if for_local => {
                refuse("--jobs, --memory and --variant do not go with --executor slurm; leave them out")
            }
            Executor::Local => {
                (workbench.jobs, workbench.memory) = (self.jobs.map(usize::from), self.memory);
                workbench.study(study)
            }
            Executor::Slurm => {
                let mut options = SlurmOptions::default();
                (options.partition, options.account, options.time) = (self.partition, self.account, self.time);
                (options.cpus, options.dry_run, options.wait) = (threads, self.dry_run, self.wait);
                options.program = program;
                workbench.submit(study, &options)
            }
        }
    }
}
