//! The library behind the `interlayer` command.
//!
//! Data flows one way: study file → model → solutions → one table of results → every output.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod analysis;
mod error;
mod folder;
mod format;
mod import;
mod report;
mod run;
mod spec;
mod sweep;
mod value;

pub use error::Error;
pub use import::TableOptions;
pub use interlayer_support::heap::CountingAllocator;
pub use report::{Column, Entries};
pub use run::{Assembled, CheckOptions, Input, Outcome, Report, SlurmOptions, Solve, Workbench};
pub use spec::{Overrides, Shipped};
pub use sweep::Observer;
pub use value::choice::{
    BackendChoice, ColumnKind, CountChoice, FigureFormat, MethodChoice, MultiplierChoice, NormChoice, VtuChoice,
};
pub use value::number::parse_mesh_size;
