//! Infinite layers that a horizontal force pushes along, with nothing under them to hold it.
//!
//! The force then runs through the layers to the far walls. Their displacement grows with the distance of those: in proportion
//! in a plane model, and as its logarithm in 3D. That is so slow that in 3D the walls keep a good part of the force even where
//! friction near the loads could hold it all.

use super::inspection::SAMPLED_PARTS;
use crate::discrete::{MeshSize, MeshedModel};
use crate::law::Law;
use crate::linalg::V3;
use crate::model::{Boundary, Face, Kinematics, Model, Support, Wall};

/// A horizontal force below this share of the loads is rounding.
const BALANCED: f64 = 1e-6;

impl Model {
    /// How many layers of an infinite model, from the top, have a horizontal displacement that depends on where it is ended. It is 0 for most models.
    pub fn drifting_layers(&self) -> usize {
        if !self.is_infinite() || self.kinematics() == Kinematics::Axisymmetric {
            return 0;
        }
        let (up, last) = (self.dim() - 1, self.layers().len() - 1);
        // Friction that needs no pressure from the loads has all of the plane to act on.
        let far = [self.far / 2.0, self.far / 2.0, 0.0];
        let is_loose =
            |i: usize, law: &Law| law.tangential.bound(far, self.overburden(self.layer_bounds(i)[up][0])) == 0.0;
        let mut loose: Vec<(usize, Vec<Law>)> = self.contact_laws().map(|law| law.laws()).enumerate().collect();
        loose.retain(|(i, laws)| is_loose(*i, &laws[0]));
        let slides = |(face, own): &(Face, Boundary)| {
            *face == Face::Wall(Wall::Floor)
                && own.support != Support::Clamped
                && own.displacement.iter().take(up).all(Option::is_none)
        };
        loose.extend(self.boundaries(last).iter().any(slides).then(|| (last, Vec::new())));
        let forces = if loose.is_empty() { Vec::new() } else { self.net_forces() };
        // A bound that is proportional to the pressure holds of a force what it holds of a pressure.
        let is_exceeded = |laws: &[Law], [along, down]: [f64; 2]| {
            laws.iter()
                .all(|law| law.tangential.bound([0.0; 3], 0.0) == 0.0 && law.tangential.bound([0.0; 3], down) < along)
        };
        let first =
            loose.iter().find(|(_, laws)| forces.iter().any(|&force| self.dim() == 3 || is_exceeded(laws, force)));
        first.map_or(0, |(i, _)| i + 1)
    }

    /// At each time when there is one: the horizontal force that no plane of symmetry takes, and the downward force.
    fn net_forces(&self) -> Vec<[f64; 2]> {
        let Ok(meshed) = MeshedModel::new(self, &Default::default(), MeshSize::COARSEST.into()) else {
            return Vec::new();
        };
        let up = self.dim() - 1;
        let at_time = |time: f64| {
            let meshed = meshed.at_time(time).ok()?;
            let forces: Vec<V3> =
                meshed.face_forces(0, 0).flat_map(|(.., forces)| forces).map(|(_, force)| force).collect();
            let (sum, size) = (forces.iter().sum::<V3>(), forces.iter().map(V3::norm).sum::<f64>());
            let along =
                (0..up).filter(|&axis| self.bounds()[axis][0] < 0.0).map(|axis| sum[axis]).fold(0.0, f64::hypot);
            (along > BALANCED * size).then_some([along, (-sum[up]).max(0.0)])
        };
        self.times(SAMPLED_PARTS).filter_map(at_time).collect()
    }
}
