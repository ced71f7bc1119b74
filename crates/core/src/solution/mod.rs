//! Solving a problem, and what can be read off its solution.

mod bytes;
mod choice;
mod fields;
mod interface;
mod layer;
mod memory;
mod solver;
mod traction;

pub use fields::{Sample, Solution, Statistics};
pub use interface::{ContactPoint, InterfaceSolution, Status};
pub use layer::LayerSolution;
pub use solver::{SolveError, Solver};
pub use traction::TractionNorms;
