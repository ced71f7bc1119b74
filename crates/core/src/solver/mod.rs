//! The loops that solve the contact problem, and what they share: the set Λ, the laws and the self-check.

mod backend;
mod check;
mod decomposition;
mod driver;
mod ending;
mod newton;
pub(crate) mod preconditioner;
mod progress;
mod residual;
mod statics;
mod uzawa;

pub(crate) use backend::Algorithm;
pub use backend::Backend;
pub use check::Check;
pub(crate) use decomposition::starts_coarse;
pub(crate) use ending::{Failure, Work};
pub(crate) use statics::Statics;

use crate::discrete::{MeshedModel, Stack, State};
use newton::Newton;
pub(crate) use newton::{Accuracy, Spring, System};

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
    pub meshed: &'a MeshedModel,
    pub statics: &'a Statics<'a>,
    pub algorithm: Algorithm,
    /// f, layer by layer. It is not zero unless the problem is forced.
    pub loads: Vec<Vec<f64>>,
    pub tolerance: f64,
    /// Hears each step's length relative to the solution.
    pub progress: &'a dyn Fn(f64),
}

impl<'a> Task<'a> {
    /// Iterates from `state` until the step is below the tolerance and the self-check passes.
    pub fn solve(self, method: Method, state: &mut State) -> Result<Work, Failure> {
        let (stack, force) = (self.stack(), self.force());
        match (method, self.algorithm, self.meshed.model.dim()) {
            (Method::Decomposition, ..) => decomposition::solve_by_layers(self, state),
            (Method::Mixed, Algorithm::Stencils, _) => {
                let mut uzawa = uzawa::Uzawa::new(stack, self.loads, force)?;
                driver::drive(&mut uzawa, stack, state, self.tolerance, self.progress)
            }
            (Method::Mixed, _, 2) => self.by_newton::<2>(state),
            (Method::Mixed, ..) => self.by_newton::<3>(state),
        }
    }

    fn by_newton<const D: usize>(self, state: &mut State) -> Result<Work, Failure> {
        let system = System::<D>::new(self.stack(), self.algorithm == Algorithm::Levels, &self.statics.undetermined());
        Newton::new(self.stack(), system, self.loads).solve(
            state,
            self.meshed.is_forced(),
            self.tolerance,
            self.progress,
        )
    }

    fn stack(&self) -> Stack<'a> {
        Stack::of(self.meshed)
    }

    fn force(&self) -> f64 {
        crate::linalg::norm(self.loads.iter().map(Vec::as_slice))
    }
}
