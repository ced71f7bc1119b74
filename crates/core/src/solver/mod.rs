//! The solvers of the discrete problem, and what they share. None of the three knows another.

mod check;
mod contract;
mod decomposition;
mod fixed_point;
mod iteration;
mod newton;
pub(crate) mod preconditioner;
mod progress;
mod residual;
mod statics;
mod uzawa;

pub use check::Check;
pub use contract::{ContactSolver, Failure, Work};
pub(crate) use decomposition::{Decomposition, starts_coarse};
pub(crate) use iteration::{Subsolver, Task};
pub(crate) use newton::{
    Accuracy, Algebra, Assembled, Newton, Sequence, Spring, StepProblem, System, is_worth_condensing,
};
pub(crate) use statics::Statics;
pub(crate) use uzawa::Uzawa;
