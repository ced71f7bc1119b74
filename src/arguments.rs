//! The command line.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use interlayer_study::{
    BackendChoice, FigureFormat, MethodChoice, MultiplierChoice, VtuChoice, Workbench, parse_mesh_size,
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
    /// Regenerate every figure and table of the paper
    Figures {
        /// The output folder [default: reports/paper]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
}

fn choice<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse())
}

#[derive(Args)]
pub struct SolveFlags {
    /// The output folder [default: reports/NAME, or reports/NAME/solve for one solve]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The space of the contact tractions
    #[arg(long, ignore_case = true, value_parser = choice::<MultiplierChoice>(MultiplierChoice::WORDS))]
    multiplier: Option<MultiplierChoice>,
    /// How the linear algebra is done
    #[arg(long, ignore_case = true, value_parser = choice::<BackendChoice>(BackendChoice::WORDS))]
    backend: Option<BackendChoice>,
    /// The paper's mixed method, or layer decomposition
    #[arg(long, ignore_case = true, value_parser = choice::<MethodChoice>(MethodChoice::WORDS))]
    method: Option<MethodChoice>,
    /// The file formats of the figures; SVG is always written [default: svg,pdf,png]
    #[arg(long, ignore_case = true, value_delimiter = ',', value_parser = choice::<FigureFormat>(FigureFormat::WORDS))]
    formats: Option<Vec<FigureFormat>>,
}

#[derive(Args)]
pub struct SweepFlags {
    /// End the sweep at this mesh size; the study's expectations then do not apply
    #[arg(long, value_name = "H", value_parser = parse_mesh_size, allow_hyphen_values = true)]
    finest: Option<f64>,
    #[command(flatten)]
    flags: SolveFlags,
}

impl SolveFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        workbench.out = self.out;
        workbench.overrides.multiplier = self.multiplier;
        workbench.overrides.backend = self.backend;
        workbench.overrides.method = self.method;
        workbench.overrides.formats = self.formats;
        workbench
    }
}

impl SweepFlags {
    pub fn applied_to(self, mut workbench: Workbench<'_>) -> Workbench<'_> {
        workbench.overrides.finest = self.finest;
        self.flags.applied_to(workbench)
    }
}
