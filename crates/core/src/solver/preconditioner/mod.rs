//! What approximates K⁻¹: a V-cycle on stencils, one on assembled matrices, or the modes of a stack of bricks.

mod galerkin;
mod modal;
mod multigrid;

pub(crate) use galerkin::{Cycle, level_sizes};
pub(crate) use modal::{Base, Modal, Slider};
pub(crate) use multigrid::{Multigrid, levels};

use crate::linalg::{Operator, axpy, conjugate_gradients, update};

/// Far more than the few digits that are asked for take.
const MAX_STEPS: usize = 200;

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

/// K / unit, with room for a vector and for a load of zero in double precision.
struct Scaled<'a>(&'a mut dyn LayerSolver, [Vec<f64>; 2]);

impl Operator<f32> for Scaled<'_> {
    fn apply(&mut self, x: &[f32], out: &mut [f32]) {
        let Self(layer, [double, zero]) = self;
        update(double, |i, entry| *entry = x[i].into());
        layer.residual(double, zero, -layer.unit(), out);
    }

    fn precondition(&mut self, r: &[f32], z: &mut [f32]) {
        self.0.correct(r, z);
    }
}

/// z ≈ unit · K⁻¹ b, with the residual cut by `reduction` in the V norm. Returns how often V was applied.
pub(crate) fn solve_layer(layer: &mut dyn LayerSolver, b: &[f32], z: &mut [f32], reduction: f64) -> usize {
    let mut first = None;
    z.fill(0.0);
    conjugate_gradients(&mut Scaled(layer, [(); 2].map(|()| vec![0.0; b.len()])), b.to_vec(), MAX_STEPS, |_, step| {
        axpy(z, step.alpha as f32, step.direction);
        step.slope <= reduction * reduction * *first.get_or_insert(step.slope)
    })
}
