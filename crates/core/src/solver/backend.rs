//! The ways to do the linear algebra.

use crate::discrete::Body;
use crate::linalg::Singular;
use crate::mesh::Grid;
use crate::solver::preconditioner::{LayerSolver, Multigrid, assembled};

/// How the linear algebra is done. Both give the same discrete solution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Multigrid: on stencils for clamped P1 boxes, and on assembled matrices for every other model.
    Multigrid,
    /// A sparse Cholesky factor of the whole stack.
    Direct,
}

/// What a back end comes to for one model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Algorithm {
    /// Uzawa's loop, with a matrix-free V-cycle per layer and an FFT model of the interfaces.
    Stencils,
    /// Newton's loop, with a V-cycle on assembled matrices.
    Levels,
    /// Newton's loop, with a Cholesky factor.
    Factor,
}

impl Algorithm {
    /// K and V ≈ K⁻¹ of a layer that its supports hold.
    pub(super) fn layer_solver(self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        match grid_and_held_faces(body).filter(|_| self == Self::Stencils) {
            Some((grid, held)) => Ok(Box::new(Multigrid::new(grid, &body.elasticity, held)?)),
            None => assembled(body, self != Self::Factor),
        }
    }
}

/// A body's grid, and whether all of its bottom face and all of its top face are supported.
pub(super) fn grid_and_held_faces(body: &Body) -> Option<(&Grid, [bool; 2])> {
    let held = |facets: &[_]| facets.iter().flatten().all(|&node| body.is_supported(node, 0));
    Some((body.space.mesh.grid()?, [held(&body.bottom), held(&body.top)]))
}
