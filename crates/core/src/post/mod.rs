//! A solution, and what can be read off it: fields, norms, contact quantities and the estimate of its error.

pub(crate) mod estimate;
mod far;
mod fields;
mod indicators;
mod inf_sup;
mod interface;
mod layer;
mod norms;
mod quantities;
mod recovery;
mod traction;

pub use far::Truncation;
pub use fields::{Sample, Solution, Statistics};
pub use interface::{ContactPoint, InterfaceSolution, Status};
pub use layer::LayerSolution;
pub use norms::Norms;
pub use quantities::ContactQuantities;
pub use traction::TractionNorms;
