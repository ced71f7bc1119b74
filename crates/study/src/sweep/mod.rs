//! Running the solves of a study.

mod memory;
mod runner;

pub(crate) use memory::require_memory;
pub use runner::Observer;
pub(crate) use runner::Runner;
