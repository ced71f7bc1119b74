//! Solving a problem, and what can be read off its solution.

mod adaptive;
mod bytes;
mod choice;
mod exact;
mod failure;
mod far;
mod fields;
mod interface;
mod layer;
mod memory;
mod quantities;
mod recovery;
mod remarks;
mod sizes;
mod solver;
mod start;
mod traction;

pub use failure::SolveError;
pub use far::Truncation;
pub use fields::{Sample, Solution, Statistics};
pub use interface::{ContactPoint, InterfaceSolution, Status};
pub use layer::LayerSolution;
pub use quantities::ContactQuantities;
pub use remarks::Remark;
pub use solver::{Progress, Solver};
pub use traction::TractionNorms;
