//! The self-check: how well a pair (u, λ) meets the equations, measured apart from how it was found.

use crate::law::{AdmissibleSet, PointLaw, shear_of};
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
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| if value > largest || value.is_nan() { value } else { largest })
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

    /// The worse of two in each residual.
    pub(crate) fn worse(&self, other: &Self) -> Self {
        let [equilibrium, penetration, friction_excess, complementarity] =
            [0, 1, 2, 3].map(|n| largest([self.values()[n], other.values()[n]]));
        Self { equilibrium, penetration, friction_excess, complementarity }
    }

    /// Whether it is good enough for a solve to `tolerance`.
    pub(crate) fn suffices(&self, tolerance: f64) -> bool {
        self.passes((100.0 * tolerance).max(1e-6))
    }

    /// The tolerance for which it just would be.
    pub(crate) fn least_tolerance(&self) -> f64 {
        largest(self.values()) / 100.0
    }

    /// Of the contact conditions, for the sets Λ and the jumps `w`. The scales are uᵀKu and the largest displacement.
    pub(super) fn of(
        laws: &[PointLaw<'_>],
        sets: &[AdmissibleSet],
        w: &[V3],
        lambda: &[V3],
        [energy, displacement]: [f64; 2],
    ) -> Self {
        // Where the layers have parted, the traction that would do the work uᵀKu over the interfaces sets the scale.
        let area: f64 = laws.iter().map(|law| law.area).sum();
        let traction = largest(lambda.iter().map(V3::norm).chain([ratio(energy, displacement * area)]));

        let mut check = Check::default();
        for (((set, lambda), w), law) in sets.iter().zip(lambda).zip(w).zip(laws) {
            let w = w.component_mul(&set.mask);
            let (depth, pressure) =
                if set.lifts_off() { (w.z, lambda.z - set.least_pressure) } else { (w.z.abs(), lambda.z) };
            // A bound far above the traction would only magnify rounding in a slip that is zero.
            let bound = set.bound.min(shear_of(lambda) + traction);
            let lost_work = (pressure * w.z).abs() + (bound * shear_of(&w) - lambda.xy().dot(&w.xy())).abs();
            check.penetration = largest([check.penetration, ratio(depth / law.area, displacement)]);
            check.friction_excess =
                largest([check.friction_excess, ratio((set.project(lambda) - lambda).norm(), traction)]);
            check.complementarity += ratio(lost_work, energy);
        }
        check
    }
}
