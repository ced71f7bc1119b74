//! The entry point: checking a model, choosing a solver, and running it from a first iterate.

mod adaptive;
mod bytes;
mod choice;
mod exact;
mod failure;
mod memory;
mod problem;
mod remarks;
mod settings;
mod sizes;
mod solver;
mod start;

pub use failure::SolveError;
pub use remarks::Remark;
pub use settings::{Method, Solver};
pub use solver::Progress;
