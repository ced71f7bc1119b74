//! What the solve of an infinite model leaves out: the weight of its layers, and all that is beyond its far walls.

use super::{Sample, Solution};
use crate::discrete::Elasticity;
use crate::linalg::V3;
use nalgebra::Matrix3;

/// Layers that are kept from lifting off beyond a distance L deflect by at most these times F a / (E L²) differently,
/// or in a plane model F a / (E L), as far out as they touch. a is the reach. They cover what was measured by varying L.
const HELD_PLATE: f64 = 60.0;
const HELD_BEAM: f64 = 3.0;

/// Bounds on what it changes near the loads that an infinite model ends far off.
///
/// Under a force F, a half-space moves by about F / (π E R) at a distance R, and a wall there takes off 1.5 times that.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Truncation {
    /// F / (E R), and more where [weightless layers](crate::Model::lift_off_limit) are kept in contact far out.
    pub displacement: f64,
    /// F / (E R²).
    pub strain: f64,
    /// That strain, in the stiffest layer.
    pub stress: f64,
    /// Of ½ a(u, u).
    pub energy: f64,
}

impl Solution {
    /// `None` unless the model is infinite.
    pub fn truncation(&self) -> Option<Truncation> {
        let (model, bodies) = (self.model(), &self.meshed.bodies);
        let loads = model.is_infinite().then(|| self.meshed.loads().ok())??;
        let is_mirrored = |axis: &usize| model.bounds()[*axis][0] == 0.0 && !bodies[0].space.is_radial();
        let mirrors = (0..model.dim() - 1).filter(is_mirrored);
        let own: f64 =
            (0..bodies[0].space.node_count()).map(|node| bodies[0].space.value(&loads[0], node).norm()).sum();
        let force = own * 2f64.powi(mirrors.count() as i32);
        let moduli = || bodies.iter().map(|body| body.elasticity.contact_modulus());
        let softest = moduli().fold(f64::INFINITY, f64::min);
        let limit = (0..model.contacts()).filter_map(|i| model.lift_off_limit(i)).fold(f64::INFINITY, f64::min);
        let (reach, is_plane) = (model.reach(), model.dim() == 2 && !bodies[0].space.is_radial());
        let of_limit =
            force / softest * if is_plane { HELD_BEAM * reach / limit } else { HELD_PLATE * reach / limit.powi(2) };
        let of_wall = force / (softest * model.far);
        let (displacement, strain) = (of_wall + of_limit, of_wall / model.far + of_limit / reach);
        Some(Truncation {
            displacement,
            strain,
            stress: strain * moduli().fold(0.0, f64::max),
            energy: own * displacement / 2.0,
        })
    }

    /// The part of an infinite model's state at a point that is due to its weight. `None` if it has none.
    pub fn weight_at(&self, layer: usize, point: [f64; 3]) -> Option<Sample> {
        let has_weight = self.model().layers().iter().any(|layer| !layer.body_forces.is_empty());
        (self.model().is_infinite() && has_weight).then(|| self.sample_of(layer, &point.into(), Default::default()))
    }

    /// The gradient of the displacement under that weight, which varies with height alone.
    pub(super) fn settling(&self, elasticity: &Elasticity, x: &V3) -> Matrix3<f64> {
        if !self.model().is_infinite() || self.model().layers().iter().all(|layer| layer.body_forces.is_empty()) {
            return Matrix3::zeros();
        }
        let dim = self.model().dim();
        elasticity.across(&V3::ith(dim - 1, -self.model().overburden(x[dim - 1])), dim)
    }
}
