//! The part of Newton's matrix that is not symmetric: where a point slips, its shear rises with its pressure.
//!
//! Let p be the pressure under which a point's bound was taken, and d the rise of its shear. Then the step has to satisfy
//!
//! ```text
//! δλ = c + W G δu + d s,      s = λ_N + δλ_N − p
//! ```
//!
//! A symmetric solve leaves d s out. For small μ, the next steps make up for that. Otherwise s is found by conjugate residuals,
//! with one more symmetric solve for each of their steps.

use super::system::{Accuracy, Step};
use crate::linalg::{V3, conjugate_residuals};
use crate::solver::Failure;
use nalgebra::DVector;

/// Up to this μ, leaving d s out costs fewer cycles than finding it. Empirical.
const MILD_FRICTION: f64 = 1.0;
/// Beyond it, d s is left out while it is less than this fraction of the step, in energy norm. Empirical.
const NEGLIGIBLE_SHEAR: f64 = 0.3;
/// Otherwise it is found to this fraction of the step, by solves that are this accurate. Empirical.
const FORCING: f64 = 0.03;
const INNER_FORCING: f64 = 0.01;
/// A cap. Empirical.
const MAX_SOLVES: usize = 40;

/// A point that slips under pressure.
pub(super) struct Slipping {
    pub point: usize,
    /// d.
    pub rise: V3,
    /// λ_N − p.
    pub excess: f64,
}

impl Slipping {
    /// Whether its μ is too large to leave d s out.
    pub fn is_rough(&self) -> bool {
        self.rise.norm() > MILD_FRICTION
    }
}

/// Adds what d s changes to the `step` of a symmetric solve. `compliances` are those of the slipping points along their
/// shear, and `solve` gives the step that some further shears cause.
pub(super) fn follow_pressure<const D: usize>(
    slipping: &[Slipping],
    compliances: &[f64],
    step: &mut Step<D>,
    mut solve: impl FnMut(&[V3], Accuracy) -> Result<Step<D>, Failure>,
) -> Result<(), Failure> {
    // With these weights, the length of s is about the energy norm of what its shear does.
    let weights: Vec<f64> = slipping.iter().zip(compliances).map(|(slip, own)| slip.rise.norm() * own.sqrt()).collect();
    let weighted = |s: &dyn Fn(&Slipping) -> f64| DVector::from_fn(slipping.len(), |n, _| weights[n] * s(&slipping[n]));
    let defect = weighted(&|slip| slip.excess + step.lambda[slip.point].z);
    let length = step.energy().sqrt();
    if defect.norm() <= NEGLIGIBLE_SHEAR * length {
        return Ok(());
    }
    let mut response = |s: &DVector<f64>| {
        let mut shears = vec![V3::zeros(); step.lambda.len()];
        slipping.iter().enumerate().for_each(|(n, slip)| shears[slip.point] = slip.rise * (s[n] / weights[n]));
        solve(&shears, Accuracy { relative: INNER_FORCING, negligible: 0.0 })
    };
    let small = FORCING * length.max(defect.norm());
    let unexplained = |s: &DVector<f64>| {
        // Nothing is explained by a solve that fails, which ends the search.
        response(s).map_or(s * 0.0, |step| s - weighted(&|slip| step.lambda[slip.point].z))
    };
    let s = conjugate_residuals(unexplained, defect, small, MAX_SOLVES);
    response(&s).map(|response| step.add(&response))
}
