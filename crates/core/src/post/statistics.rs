//! How a solution was found.

use crate::solver::{Check, Work};

/// How the linear algebra is done. All give the same discrete solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Multigrid: on stencils for clamped P1 boxes, and on assembled matrices for every other model.
    Multigrid,
    /// A sparse Cholesky factor of the whole stack.
    Direct,
    /// For a solid stack of bricks: K as Kronecker products, and a preconditioner in the modes of the stack's plan.
    Modal,
}

/// How a solve went. Within a history, the counts are sums over its steps so far, and each residual is the worst.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The back end that was used, unless `is_external`.
    pub backend: Backend,
    /// Whether the solution came from a solver or from vectors of the caller's own.
    pub is_external: bool,
    /// Outer steps on this mesh.
    pub steps: usize,
    /// Inner iterations on this mesh: products with the interface compliance on stencils, and otherwise steps of
    /// conjugate gradients, which with multigrid take one cycle each.
    pub products: usize,
    /// Multigrid cycles on this mesh. They are not counted in layer decomposition, nor kept by [`super::Solution::write_to`].
    pub cycles: Option<usize>,
    /// Wall time, with the set-up and any coarser meshes solved for a start.
    pub seconds: f64,
    /// The self-check. Every solution has passed it, but for one from [`crate::DiscreteProblem::solution`].
    pub check: Check,
}

impl Statistics {
    /// There is no `backend` for the caller's own solver.
    pub(crate) fn new(
        backend: Option<Backend>,
        Work { steps, products, cycles, check, .. }: Work,
        seconds: f64,
    ) -> Self {
        let (is_external, backend) = (backend.is_none(), backend.unwrap_or(Backend::Direct));
        Self { backend, is_external, steps, products, cycles, seconds, check }
    }

    /// Adds the work of the `earlier` steps of a history.
    pub(crate) fn add(&mut self, earlier: &Self) {
        (self.steps, self.products) = (self.steps + earlier.steps, self.products + earlier.products);
        self.cycles = self.cycles.zip(earlier.cycles).map(|(own, earlier)| own + earlier);
        self.check = self.check.worse(&earlier.check);
    }
}
