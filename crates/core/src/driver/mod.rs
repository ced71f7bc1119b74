//! The entry point: checking a model, choosing a solver, and running it from a first iterate.

mod bytes;
mod choice;
mod drift;
mod exact;
mod failure;
mod inspection;
mod memory;
mod problem;
mod progress;
mod remark;
mod settings;
mod sizes;
mod solver;
mod start;
mod stepper;

pub use failure::SolveError;
pub use progress::Progress;
pub use remark::Remark;
pub use settings::{Method, Solver};
pub use stepper::Stepper;
