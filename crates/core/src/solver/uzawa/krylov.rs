//! Conjugate gradients on one Newton system of the interface QP.

use super::compliance::{Compliance, ReducedRow};
use crate::linalg::{POINTS, Singular, V3, sum, update};
use rayon::prelude::*;

const MAX_STEPS: usize = 400;

/// A change δ of the multiplier, with F̃δ.
#[derive(Clone)]
pub(super) struct Change {
    pub delta: Vec<V3>,
    pub response: Vec<V3>,
}

impl Change {
    pub fn zero(n: usize) -> Self {
        Self { delta: vec![V3::zeros(); n], response: vec![V3::zeros(); n] }
    }

    pub fn add(&mut self, t: f64, other: &Self) {
        let add = |to: &mut [V3], from: &[V3]| to.iter_mut().zip(from).for_each(|(a, b)| *a += b * t);
        rayon::join(|| add(&mut self.delta, &other.delta), || add(&mut self.response, &other.response));
    }
}

/// Adds the solution of (F̃ + κ) d = r to `step`, until r's share of the QP's residual is below `tolerance`.
///
/// Returns the number of products with F̃. Stopping at the cap costs the caller steps, not accuracy.
pub(super) fn solve_system(
    compliance: &mut dyn Compliance,
    system: &[ReducedRow],
    mut r: Vec<V3>,
    tolerance: f64,
    step: &mut Change,
) -> Result<usize, Singular> {
    let n = r.len();
    let weight = |(point, &d): (&ReducedRow, &f64)| point.kappa.map(|kappa| d / (d + kappa).powi(2));
    let weights: Vec<V3> = system.par_iter().zip(compliance.scales()).with_min_len(POINTS).map(weight).collect();
    let (mut p, mut z, mut direction) = (vec![V3::zeros(); n], vec![V3::zeros(); n], Change::zero(n));
    let mut previous = f64::INFINITY;
    for count in 0..MAX_STEPS {
        // The first step is skipped only by a wide margin, as it also mends the long waves that this norm overlooks.
        if sum(n, |j| r[j].component_mul(&r[j]).dot(&weights[j])).sqrt()
            <= if count == 0 { 0.1 * tolerance } else { tolerance }
        {
            return Ok(count);
        }
        if count == 0 {
            compliance.prepare(system)?;
        }
        compliance.precondition(system, &r, &mut z);
        let size = sum(n, |j| r[j].dot(&z[j]));
        let memory = size / previous;
        update(&mut p, |j, p| *p = z[j] + *p * memory);
        update(&mut direction.delta, |j, delta| *delta = system[j].rotation.to_global(&p[j]));
        compliance.apply(&direction.delta, &mut direction.response);
        update(&mut z, |j, image| {
            let ReducedRow { rotation, free, kappa } = &system[j];
            *image = rotation.to_local(&direction.response[j]).component_mul(free) + kappa.component_mul(&p[j]);
        });
        let length = size / sum(n, |j| p[j].dot(&z[j]));
        if !(size > 0.0 && length > 0.0 && length.is_finite()) {
            return Ok(count + 1);
        }
        step.add(length, &direction);
        update(&mut r, |j, r| *r -= z[j] * length);
        previous = size;
    }
    Ok(MAX_STEPS)
}
