//! The set Λ, the interface compliance, the interface QP, and the loops that solve the contact problem.

mod anderson;
mod backend;
mod check;
mod compliance;
mod cone;
mod exact;
mod mixed;
mod qp;
mod spectral;
mod uzawa;

pub use backend::Backend;
pub use check::Check;
pub(crate) use mixed::solve_mixed;
pub(crate) use uzawa::{Failure, State, jumps, points_of};

/// A finished solve.
pub(crate) struct Converged {
    pub steps: usize,
    pub products: usize,
    pub check: Check,
}
