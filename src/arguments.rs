//! The command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use interlayer_study::{
    BackendChoice, CheckOptions, ColumnKind, FigureFormat, MethodChoice, MultiplierChoice, TableOptions, VtuChoice,
    Workbench, parse_mesh_size,
};
use std::path::PathBuf;
use std::str::FromStr;

/// Convergence studies of stacked elastic layers with frictional contact.
#[derive(Parser)]
#[command(name = "interlayer", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Threads to use; results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

const EXIT_STATUS: &str = "Exit status: 0 success, 1 an expectation was missed, 2 bad input or a refused size, \
                           3 a solve did not converge or an output could not be written.";

#[derive(Subcommand)]
pub enum Command {
    /// Solve on every mesh of a sweep, and report errors and rates
    Study {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        #[command(flatten)]
        sweep: SweepFlags,
    },
    /// Solve on one mesh
    Solve {
        /// A study file, or the name of one in studies/ or of a shipped one
        study: PathBuf,
        /// The mesh size, such as 0.05, 1/64 or 2^-6
        #[arg(long, value_parser = parse_mesh_size, allow_hyphen_values = true)]
        h: f64,
        /// When to write files for ParaView; auto stops at three million elements
        #[arg(long, ignore_case = true, value_parser = choice::<VtuChoice>(VtuChoice::WORDS))]
        vtu: Option<VtuChoice>,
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

fn choice<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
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
    /// Solve again what is saved
    #[arg(long)]
    fresh: bool,
    /// The folder of saved solves [default: .store in the output folder]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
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

impl TableFlags {
    pub fn options(self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.size_column, options.columns, options.kind) = (self.size_column, self.columns, self.kind);
        (options.dim, options.reference, options.fit) = (self.dim, self.reference, self.fit.try_into().ok());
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
        (workbench.fresh, workbench.store) = (self.fresh, self.store);
        workbench.overrides.multiplier = self.multiplier;
        workbench.overrides.backend = self.backend;
        workbench.overrides.method = self.method;
        self.output.applied_to(workbench)
    }
}

impl SweepFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        workbench.overrides.finest = self.finest;
        self.flags.applied_to(workbench)
    }
}
