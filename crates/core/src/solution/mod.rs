//! Solving a problem, and what can be read off its solution.

mod fields;
mod interface;
mod layer;
mod memory;
mod solver;

pub use fields::{Sample, Solution, Statistics};
pub use interface::{ContactPoint, InterfaceSolution, Status};
pub use layer::LayerSolution;
pub use solver::{SolveError, Solver};
