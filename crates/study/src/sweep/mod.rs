//! Running the solves of a study.

mod adaptive;
mod budget;
mod clock;
mod heap;
mod memory;
mod mesh;
mod places;
mod runner;
mod solved;
mod store;

pub(crate) use budget::side_by_side;
pub use heap::CountingAllocator;
pub(crate) use memory::{
    available_memory, memory_estimate, require_matrix_memory, require_memory, require_sweep_memory, sweep_memory,
};
pub(crate) use mesh::Mesh;
pub use runner::Observer;
pub(crate) use runner::{Runner, Sweep, go_on};
pub(crate) use solved::{Solved, State};
pub(crate) use store::{Cost, Store};
