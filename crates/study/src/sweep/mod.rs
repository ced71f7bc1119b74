//! Running the solves of a study.

mod heap;
mod memory;
mod runner;

pub use heap::CountingAllocator;
pub(crate) use memory::require_memory;
pub use runner::Observer;
pub(crate) use runner::{Runner, Solved, Sweep};
