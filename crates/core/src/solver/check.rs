//! The self-check: how well a pair (u, λ) meets the equations, measured apart from how it was found.

use crate::discrete::{SpringCompliance, Stack, State, jumps, offsets};
use crate::law::{AdmissibleSet, shear_of};
use crate::linalg::V3;

/// Four residuals, each relative to the problem's own scale, so that the choice of units does not matter.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// ‖f − Gᵀλ − K u‖ / ‖f‖. Where a support or an interference moves the layers, ‖K u‖ counts as load.
    /// In an infinite model each node is weighed by its compliance.
    pub equilibrium: f64,
    /// The deepest penetration, averaged with a multiplier basis function, over the largest displacement.
    pub penetration: f64,
    /// The furthest that a traction lies outside Λ, over the typical traction.
    pub friction_excess: f64,
    /// The work of pressure across open gaps and of friction short of its bound along slips, over uᵀ K u.
    pub complementarity: f64,
}

/// A maximum that keeps NaN.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |largest, value| if value > largest || value.is_nan() { value } else { largest })
}

/// A residual over its scale. One that is zero is so on any scale.
pub(super) fn ratio(residual: f64, scale: f64) -> f64 {
    if residual == 0.0 { 0.0 } else { residual / scale }
}

impl Check {
    /// The four residuals, in the order of the fields.
    pub fn values(&self) -> [f64; 4] {
        [self.equilibrium, self.penetration, self.friction_excess, self.complementarity]
    }

    /// Whether no residual exceeds `limit`. NaN fails.
    pub fn passes(&self, limit: f64) -> bool {
        self.values().iter().all(|&value| value <= limit)
    }

    /// Whether it is good enough for a solve to `tolerance`.
    pub(crate) fn suffices(&self, tolerance: f64) -> bool {
        self.passes((100.0 * tolerance).max(1e-6))
    }

    /// Adds the contact conditions to what a loop has measured with its K: uᵀKu and the residual of equilibrium.
    pub(super) fn of(stack: Stack<'_>, state: &State, sets: &[AdmissibleSet], energy: f64, equilibrium: f64) -> Self {
        let Stack { bodies, couplings, .. } = stack;
        if couplings.is_empty() {
            return Check { equilibrium, ..Check::default() };
        }
        let mut w = jumps(couplings, bodies.len(), |layer, node| bodies[layer].space.value(&state.u[layer], node));
        let (offsets, springs) = (offsets(couplings), SpringCompliance::of(couplings));
        w.iter_mut().enumerate().for_each(|(j, w)| *w += offsets[j] - springs.stretch(j, &state.lambda));
        let areas: Vec<f64> = couplings.iter().flat_map(|coupling| coupling.areas.iter().copied()).collect();
        let displacement = state.largest_displacement();
        // Where the layers have parted, the traction that would do the work uᵀKu over the interfaces sets the scale.
        let traction =
            largest(state.lambda.iter().map(V3::norm).chain([ratio(energy, displacement * areas.iter().sum::<f64>())]));

        let points = || {
            sets.iter().zip(&state.lambda).zip(&w).map(|((set, lambda), w)| (set, lambda, w.component_mul(&set.mask)))
        };
        let depth = |((set, _, w), area): ((&AdmissibleSet, _, V3), &f64)| {
            if set.lifts_off() { w.z / area } else { w.z.abs() / area }
        };
        // A bound far above the traction would only magnify rounding in a slip that is zero.
        let lost_work = |(set, lambda, w): (&AdmissibleSet, &V3, V3)| {
            let bound = set.bound.min(shear_of(lambda) + traction);
            let pressure = if set.lifts_off() { lambda.z - set.least_pressure } else { lambda.z };
            (pressure * w.z).abs() + (bound * shear_of(&w) - lambda.x * w.x - lambda.y * w.y).abs()
        };
        Check {
            equilibrium,
            penetration: ratio(largest(points().zip(&areas).map(depth)), displacement),
            friction_excess: ratio(
                largest(points().map(|(set, lambda, _)| (set.project(lambda) - lambda).norm())),
                traction,
            ),
            complementarity: ratio(points().map(lost_work).sum(), energy),
        }
    }
}
