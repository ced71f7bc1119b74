//! Conjugate gradients on one layer, for when a single application of V is not accurate enough.

use super::LayerSolver;
use crate::linalg::{axpy, dots};

const MAX_STEPS: usize = 200;

/// z ≈ unit · K⁻¹ b, with the residual cut by `reduction` in the V norm. Returns how often V was applied.
///
/// The result serves as a search direction, so stopping at the cap costs its caller steps, not accuracy.
pub(crate) fn conjugate_gradients(layer: &mut dyn LayerSolver, b: &[f32], z: &mut [f32], reduction: f64) -> usize {
    let n = b.len();
    let (mut r, mut y, mut p, zero) = (b.to_vec(), vec![0f32; n], vec![0f64; n], vec![0f64; n]);
    let (mut previous, mut target) = (f64::INFINITY, 0.0);
    z.fill(0.0);
    for step in 0..MAX_STEPS {
        layer.correct(&r, &mut y);
        let size = dots(&[&y], &r)[0];
        if step == 0 {
            target = reduction * reduction * size;
        }
        if size <= target || size.is_nan() {
            return step + 1;
        }
        p.iter_mut().zip(&y).for_each(|(p, &y)| *p = f64::from(y) + size / previous * *p);
        let length = size * layer.unit() / layer.residual(&p, &zero, layer.unit(), &mut y);
        z.iter_mut().zip(&p).for_each(|(z, p)| *z += (length * p) as f32);
        axpy(&mut r, length as f32, &y);
        previous = size;
    }
    MAX_STEPS
}
