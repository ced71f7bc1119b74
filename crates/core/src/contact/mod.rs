//! The set Λ, the interface compliance, the interface QP, and the loops that solve the contact problem.

mod anderson;
mod backend;
mod balance;
mod check;
mod compliance;
mod cone;
mod decomposition;
mod driver;
mod exact;
mod inf_sup;
mod krylov;
mod qp;
mod quasi_newton;
mod spectral;
mod springs;
mod state;
mod uzawa;

pub use backend::Backend;
pub use check::Check;
pub(crate) use inf_sup::inf_sup;
pub(crate) use state::{Converged, Failure, State, jumps, points_of};

use crate::fem::Problem;
use backend::Stack;

/// How the contact between the layers is resolved. Both give the same discrete solution.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The paper's mixed method, on the whole stack at once.
    #[default]
    Mixed,
    /// The layer decomposition method, in which each layer solves problems of its own.
    Decomposition,
}

/// What a method is given.
pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
    pub backend: Backend,
    /// f, layer by layer. It is not zero.
    pub loads: Vec<Vec<f64>>,
    pub tolerance: f64,
    /// Hears each step's length relative to the solution.
    pub progress: &'a dyn Fn(f64),
}

impl<'a> Task<'a> {
    /// Iterates from `state` until the step is below the tolerance and the self-check passes.
    pub fn solve(self, method: Method, state: &mut State) -> Result<Converged, Failure> {
        match method {
            Method::Mixed => {
                let (stack, force) = (self.stack(), self.force());
                let mut uzawa = uzawa::Uzawa::new(stack, self.backend, self.loads, force)?;
                driver::drive(&mut uzawa, stack.couplings, state, self.tolerance, self.progress)
            }
            Method::Decomposition => decomposition::solve_by_layers(self, state),
        }
    }

    fn stack(&self) -> Stack<'a> {
        let Problem { bodies, couplings, discretization, .. } = self.problem;
        Stack { bodies, couplings, multiplier: discretization.multiplier }
    }

    fn force(&self) -> f64 {
        crate::simd::norm(self.loads.iter().map(Vec::as_slice))
    }
}
