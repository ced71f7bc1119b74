//! The library behind the `interlayer` command.
//!
//! Data flows one way: study file → model → solutions → one table of results → every output.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod analysis;
mod error;
mod folder;
mod format;
mod report;
mod run;
mod spec;
mod sweep;

pub use error::Error;
pub use run::{CheckOptions, Outcome, SlurmOptions, Workbench};
pub use spec::{
    BackendChoice, ColumnKind, FigureFormat, MethodChoice, MultiplierChoice, Overrides, Shipped, TableOptions,
    VtuChoice, parse_mesh_size,
};
pub use sweep::{CountingAllocator, Observer};
