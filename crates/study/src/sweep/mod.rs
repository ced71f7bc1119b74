//! Running the solves of a study.

mod budget;
mod heap;
mod memory;
mod runner;
mod store;

pub(crate) use budget::side_by_side;
pub use heap::CountingAllocator;
pub(crate) use memory::{available_memory, memory_estimate, require_memory};
pub use runner::Observer;
pub(crate) use runner::{Runner, Solved, Sweep};
pub(crate) use store::Store;
