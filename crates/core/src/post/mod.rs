//! A solution, and what can be read off it: fields, norms, contact quantities and the estimate of its error.

mod errors;
pub(crate) mod estimate;
mod far;
mod fields;
mod history;
mod indicators;
mod inf_sup;
mod interface;
mod known;
mod layer;
mod loading;
mod multiplier;
mod norms;
mod past;
mod peak;
mod pressure;
mod probe;
mod quantities;
mod recovery;
mod statistics;
mod traction;

pub use errors::Errors;
pub use far::Truncation;
pub use fields::{Sample, Solution};
pub(crate) use history::friction_work;
pub use interface::{ContactPoint, InterfaceSolution, Status};
pub use layer::LayerSolution;
pub use loading::Loading;
pub use norms::Norms;
pub(crate) use past::{LayerMemory, Past};
pub use peak::Within;
pub use quantities::ContactQuantities;
pub use statistics::{Backend, Statistics};
pub use traction::TractionNorms;
