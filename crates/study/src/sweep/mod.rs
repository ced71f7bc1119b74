//! Running the solves of a study.

mod memory;
mod runner;

pub use runner::Observer;
pub(crate) use runner::Runner;
pub(crate) use memory::require_memory;
