//! A law at one contact point.

use super::{AdmissibleSet, Law, Linearised, shear_of};
use crate::linalg::V3;
use nalgebra::Matrix3;

/// A law at one node of the multiplier. Tractions are in the point's own frame: two tangents, and then the normal.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct PointLaw<'a> {
    /// The law that holds here.
    pub law: &'a Law,
    /// Where the point is.
    pub position: [f64; 3],
    /// The directions of its three components, along the model's axes. In 2D the second is zero.
    pub frame: [[f64; 3]; 3],
    /// Its share of the interface's area.
    pub area: f64,
    /// The pressure of an infinite model's weight, which λ leaves out.
    pub overburden: f64,
    /// Λ before any pressure is known. A bound that follows the pressure is infinite.
    pub(crate) set: AdmissibleSet,
    pub(crate) follows_pressure: bool,
}

impl PointLaw<'_> {
    /// The least λ_N.
    pub fn least_pressure(&self) -> f64 {
        self.set.least_pressure
    }

    /// The friction bound where λ_N is `normal`.
    pub fn bound(&self, normal: f64) -> f64 {
        if self.follows_pressure {
            self.law.tangential.bound(self.position, self.pressure(normal))
        } else {
            self.set.bound
        }
    }

    /// Π(z), with the bound under the projected pressure. A component that a support holds becomes 0.
    pub fn project(&self, z: [f64; 3]) -> [f64; 3] {
        self.under(z[2]).project(&z.into()).into()
    }

    /// The derivative of [`Self::project`], by rows.
    pub fn derivative(&self, z: [f64; 3]) -> [[f64; 3]; 3] {
        let (set, z) = (self.under(z[2]), V3::from(z).component_mul(&self.set.mask));
        let Linearised { rotation, slopes, .. } = set.linearise(&z, None);
        let column = |c: usize| rotation.to_global(&rotation.to_local(&V3::ith(c, 1.0)).component_mul(&slopes));
        let mut matrix = Matrix3::from_columns(&[0, 1, 2].map(column));
        if shear_of(&z) > set.bound {
            matrix += self.rise(&z) * V3::z().transpose();
        }
        matrix.transpose().into()
    }

    /// How the shear of a point that slips along `z` grows with the pressure, where that is z_N.
    pub(crate) fn rise(&self, z: &V3) -> V3 {
        let (pressure, along) = (self.pressure(z.z), V3::new(z.x, z.y, 0.0).component_mul(&self.set.mask));
        let slope = || self.law.tangential.bound_derivative(self.position, pressure).unwrap_or(0.0);
        along.try_normalize(0.0).filter(|_| pressure > 0.0).map_or(V3::zeros(), |along| along * slope())
    }

    fn pressure(&self, normal: f64) -> f64 {
        self.set.mask.z * (normal + self.overburden).max(0.0)
    }

    /// Λ where λ_N is `normal`.
    pub(crate) fn under(&self, normal: f64) -> AdmissibleSet {
        AdmissibleSet { bound: self.bound(normal), ..self.set }
    }

    /// c and μ of a line c + μ p that the bound stays under at every pressure p.
    pub(crate) fn envelope(&self) -> [f64; 2] {
        [self.bound(-self.overburden), self.law.tangential.bound_derivative(self.position, 0.0).unwrap_or(0.0)]
    }

    /// Whether the point can ever carry a shear.
    pub(crate) fn has_friction(&self) -> bool {
        self.envelope() != [0.0; 2]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;
    use crate::law::{Bilateral, Coulomb, Frictionless, NoSlip, NormalLaw, Spring, Tresca, Unilateral, Winkler};

    const X: [f64; 3] = [0.5, 0.0, 0.0];

    fn with_each_tangential(normal: impl NormalLaw + Copy + 'static) -> [Law; 7] {
        [
            Law::new(normal, Frictionless),
            Law::new(normal, NoSlip),
            Law::new(normal, Tresca(0.4.into())),
            Law::new(normal, Coulomb::new(0.6, 0.0)),
            Law::new(normal, Coulomb::new(Field::function(|x| 0.3 + x[0]), 0.2)),
            Law::new(normal, Spring::new(2.0, NoSlip)),
            Law::new(normal, Spring::new(2.0, Coulomb::new(0.6, 0.1))),
        ]
    }

    fn every_law() -> Vec<Law> {
        let beds = [Winkler::new(3.0, Unilateral), Winkler::new(3.0, Bilateral)].map(with_each_tangential);
        [with_each_tangential(Unilateral), with_each_tangential(Bilateral)].into_iter().chain(beds).flatten().collect()
    }

    fn at_a_point(law: &Law, mask: V3) -> PointLaw<'_> {
        let (bound, least_pressure) = (law.tangential.bound(X, 0.0), law.normal.least_pressure());
        let set = AdmissibleSet { mask, bound, least_pressure };
        PointLaw {
            law,
            position: X,
            frame: Matrix3::identity().into(),
            area: 1.0,
            overburden: 0.0,
            set,
            follows_pressure: law.follows_pressure(),
        }
    }

    /// Open and closed, sticking and slipping, and none on a kink.
    fn trials() -> impl Iterator<Item = V3> {
        (1..60).map(|n| V3::from_fn(|c, _| f64::from(n * n * (7 + 4 * c as i32)).sin() * f64::from(1 + n % 3) / 2.0))
    }

    fn differences(f: impl Fn(V3) -> V3, z: V3) -> Matrix3<f64> {
        Matrix3::from_columns(&[0, 1, 2].map(|c| (f(z + V3::ith(c, 1e-7)) - f(z - V3::ith(c, 1e-7))) / 2e-7))
    }

    #[test]
    fn every_derivative_matches_differences() {
        for law in every_law() {
            for mask in [V3::new(1.0, 1.0, 1.0), V3::new(1.0, 0.0, 1.0), V3::new(0.0, 1.0, 1.0), V3::x()] {
                let point = at_a_point(&law, mask);
                for z in trials() {
                    let derivative = Matrix3::from(point.derivative(z.into())).transpose();
                    let error = derivative - differences(|z| point.project(z.into()).into(), z);
                    assert!(error.norm() < 1e-6, "{law:?} at {z:?} with {mask:?}: {error}");
                }
            }
        }
    }

    #[test]
    fn every_smoothed_derivative_matches_differences() {
        let widths = V3::new(0.05, 0.05, 0.2);
        for (law, z) in every_law().iter().flat_map(|law| trials().map(move |z| (law, z))) {
            let set = at_a_point(law, V3::repeat(1.0)).under(z.z);
            let Linearised { rotation, slopes, .. } = set.smoothed(&z, &widths);
            let column = |c: usize| rotation.to_global(&rotation.to_local(&V3::ith(c, 1.0)).component_mul(&slopes));
            let error =
                Matrix3::from_columns(&[0, 1, 2].map(column)) - differences(|z| set.smoothed(&z, &widths).value, z);
            assert!(error.norm() < 1e-6, "{law:?} at {z:?}: {error}");
        }
    }

    #[test]
    fn a_projected_traction_and_its_jump_satisfy_the_law() {
        for (law, z) in every_law().iter().flat_map(|law| trials().map(move |z| (law, z))) {
            let lambda = V3::from(at_a_point(law, V3::repeat(1.0)).project(z.into()));
            let w = z - lambda + lambda.component_mul(&law.compliance());
            for rho in [0.1, 30.0] {
                assert!((law.alart_curnier(&lambda, &w, &V3::z(), rho, &X.into()) - lambda).norm() < 1e-12, "{law:?}");
            }
        }
    }
}
