//! What approximates K⁻¹: a cycle on stencils, a cycle on assembled matrices, or a sparse Cholesky factor.

mod assembled;
mod conjugate;
mod galerkin;
mod multigrid;

pub(crate) use assembled::assembled;
pub(crate) use conjugate::conjugate_gradients;
pub(crate) use galerkin::{Cycle, level_sizes};
pub(crate) use multigrid::{Multigrid, coarsest_cells};

/// One layer's stiffness K and an approximate inverse V.
///
/// Residuals are computed in double precision. They and the corrections are then held in single precision,
/// scaled to order one: a correction only has to be right relative to its own size.
pub(crate) trait LayerSolver: Send + Sync {
    /// The size of K's entries.
    fn unit(&self) -> f64;

    /// r = (f − K u) / force, and zero on the supports. Returns uᵀ K u.
    fn residual(&self, u: &[f64], f: &[f64], force: f64, r: &mut [f32]) -> f64;

    /// z = unit · V r.
    fn correct(&mut self, r: &[f32], z: &mut [f32]);
}
