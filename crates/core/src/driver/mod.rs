//! The entry point: checking a model, choosing a solver, and running it from a first iterate.

mod adaptive;
mod bytes;
mod choice;
mod exact;
mod failure;
mod memory;
mod remarks;
mod sizes;
mod solver;
mod start;

pub use failure::SolveError;
pub use remarks::Remark;
pub use solver::{Progress, Solver};
