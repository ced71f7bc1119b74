//! Running the solves of a study.

mod adaptive;
mod budget;
mod clock;
mod frames;
mod history;
mod log;
mod memory;
mod mesh;
mod overlooked;
mod places;
mod reading;
mod runner;
mod solved;
mod store;

pub(crate) use budget::side_by_side;
pub(crate) use frames::Frames;
pub(crate) use log::{Log, Moment};
pub(crate) use memory::{
    available_memory, memory_estimate, require_matrix_memory, require_memory, require_sweep_memory, sweep_memory,
};
pub(crate) use mesh::Mesh;
pub(crate) use overlooked::overlooked;
pub(crate) use reading::{Reading, State};
pub use runner::Observer;
pub(crate) use runner::{Runner, Shared, Sweep, go_on};
pub(crate) use solved::Solved;
pub(crate) use store::{Cost, Store};
