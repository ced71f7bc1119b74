//! The force that drives a model, and the displacement where it acts.

use super::Solution;
use crate::discrete::{Traction, forces_on};
use crate::linalg::V3;
use crate::model::Load;

/// A force and the displacement that goes with it, along each axis.
///
/// Where a support moves a face along an axis, they are the force of that support and the mean of what it prescribes. Along
/// the other axes they are the sum of the loads on faces, and the mean displacement of the area that those act on.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Loading {
    /// In a plane model it is per length.
    pub force: [f64; 3],
    /// In 2D the third entry is zero.
    pub displacement: [f64; 3],
}

impl Solution {
    /// `None` without a history.
    pub fn loading(&self) -> Option<Loading> {
        let (reactions, meshed) = (self.past.as_ref()?.reactions, &self.meshed);
        let (mut force, mut moved, mut area) = (V3::zeros(), V3::zeros(), 0.0);
        for (layer, body) in meshed.bodies.iter().enumerate() {
            force += meshed.face_forces(layer, 0).flat_map(|(.., forces)| forces).map(|(_, force)| force).sum::<V3>();
            for Traction { load, facets, .. } in &body.faces.tractions {
                let unit = Load::new(load.region.clone(), [1.0]);
                let points = |facet| forces_on(&body.space, facet, &unit, &V3::zeros(), body.space.degree);
                for (facet, points) in facets.iter().map(|facet| (facet, points(facet))).filter(|own| !own.1.is_empty())
                {
                    let element = body.space.element_on(facet);
                    for (x, weight) in points {
                        moved += element.interpolate(&x, |node| self.displacement(layer, node)) * weight.x;
                        area += weight.x;
                    }
                }
            }
        }
        let mut loading = Loading { force: force.into(), displacement: (moved / area.max(f64::MIN_POSITIVE)).into() };
        for (axis, (layer, nodes)) in (0..self.model().dim()).filter_map(|axis| Some((axis, meshed.driven(axis)?))) {
            loading.force[axis] = reactions[axis];
            loading.displacement[axis] =
                nodes.iter().map(|&node| self.displacement(layer, node)[axis]).sum::<f64>() / nodes.len() as f64;
        }
        Some(loading)
    }
}
