//! The areas and forces of a contact.
//!
//! Near the edge of contact, the pressure goes as the square root of the distance inside, and the gap as its power 3/2
//! outside. So do the friction left in reserve and the slip near the edge of stick. With the traction weighed as
//! below, the line between a node inside and one outside then passes through zero close to the edge.

use super::interface::Reading;
use super::{Solution, Status};
use crate::discrete::{Coupling, UPPER};
use crate::linalg::V3;
use crate::mesh::{Mesh, Simplex};

/// A gap g counts as a tension of this times E* g / h, where E* is the contact modulus and h a facet's longest edge.
///
/// It is fitted to Hertz's edge on P2 meshes, which it then locates to about 0.05 of a facet.
const WEIGHT: f64 = 0.8;

/// What one contact amounts to. An area is a length in a plane model, and a true area in an axisymmetric one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ContactQuantities {
    /// The area that is closed. Its edge is located within a facet.
    pub contact_area: f64,
    /// The area that is closed and does not slip.
    pub stick_area: f64,
    /// The largest pressure at a node. Where λ is not unique, that of its projection on the traces.
    pub peak_pressure: f64,
    /// The resultant on the upper layer, along the contact's mean normal.
    pub normal_force: f64,
    /// The length of the resultant of the shear tractions. On a level face of an axisymmetric model it is zero. On a mesh
    /// that is not [smoothed](crate::LayerMesh::smoothed), it is all of the resultant that is not along the mean normal.
    pub shear_force: f64,
    /// The integral of the pressure. On a closed face, where the resultant may be zero, it tells how tight the fit is.
    pub pressure_integral: f64,
}

impl Solution {
    /// The areas and forces of the contact under layer `i`.
    pub fn contact_quantities(&self, i: usize) -> ContactQuantities {
        let (coupling, readings) = (&self.meshed.couplings[i], self.readings(i));
        // ∫ ψ_j.
        let weights: Vec<f64> = (0..coupling.len()).map(|j| coupling.sides[UPPER].matrix.row_sum(j, |b| b)).collect();
        let integral = |part: &dyn Fn(usize) -> V3| {
            (0..coupling.len()).map(|j| coupling.frame(j) * part(j) * weights[j]).sum::<V3>()
        };
        let tractions = self.acting(i);
        let mut force = integral(&|j| tractions[j] + V3::z() * coupling.overburden);
        let mut shear = integral(&|j| V3::new(tractions[j].x, tractions[j].y, 0.0));
        let pressure_integral =
            weights.iter().zip(tractions).map(|(weight, own)| weight * (own.z + coupling.overburden)).sum();
        // A closed surface, as of a pin in a hole, has no mean normal. There the pressure gives the direction.
        let mean = integral(&|_| V3::z()).try_normalize(0.2 * weights.iter().sum::<f64>());
        let of_pressure = || integral(&|j| V3::z() * (self.lambda(i)[j].z + coupling.overburden)).try_normalize(0.0);
        let mut normal = mean.or_else(of_pressure).unwrap_or(V3::ith(coupling.space.dim - 1, 1.0));
        // Radial forces cancel around the axis. They count only on a face that is mostly a cylinder, as in a shrink fit.
        if coupling.space.is_radial() && normal.y.abs() >= normal.x.abs() {
            (force.x, shear.x) = (0.0, 0.0);
            normal = V3::y() * normal.y.signum();
        }
        let (coupling, mesh) = (coupling.nodal(), coupling.space.shown_mesh());
        let [closed, stuck] = self.levels(coupling, &mesh, &readings);
        ContactQuantities {
            contact_area: area_within(coupling, &mesh, &[&closed]),
            stick_area: area_within(coupling, &mesh, &[&closed, &stuck]),
            peak_pressure: coupling.overburden + self.pressures(i).into_iter().fold(f64::NEG_INFINITY, f64::max),
            normal_force: force.dot(&normal),
            shear_force: if self.model().surfaces().next().is_some() {
                shear.norm()
            } else {
                force.cross(&normal).norm()
            },
            pressure_integral,
        }
    }

    fn pressures(&self, i: usize) -> Vec<f64> {
        let coupling = &self.meshed.couplings[i];
        let Some((space, tractions)) = self.traction(i).filter(|_| !coupling.is_unique) else {
            return self.nodal_tractions(i).iter().map(|lambda| lambda.z).collect();
        };
        let normal = |node: usize| coupling.frame(coupling.space.element_at(&space.position(node)).nodes[0]).column(2);
        tractions.iter().enumerate().map(|(node, traction)| traction.dot(&normal(node))).collect()
    }

    /// At each vertex, a traction that is positive where the contact is closed, and one that is where it sticks.
    fn levels(&self, coupling: &Coupling, mesh: &Mesh, readings: &[Reading]) -> [Vec<f64>; 2] {
        let space = &coupling.space;
        let bodies = &self.meshed.bodies[coupling.layer..][..coupling.sides.len()];
        let modulus = 1.0 / bodies.iter().map(|body| 1.0 / body.elasticity.contact_modulus()).sum::<f64>();
        mesh.vertex_means(|e, v| {
            let stiffness = WEIGHT * modulus / mesh.simplex(&mesh.cell(e)).diameter();
            let j = if space.family.is_continuous() { v } else { e };
            let Reading { lambda, mean, status, slips } = readings[j];
            let law = coupling.law_at(j);
            let bound = coupling.point_law(j).bound(lambda.z - coupling.overburden);
            // What touches without force is still inside. What is bonded reaches to the edge of its patch.
            let inside = |traction: f64| traction.clamp(1e-100 * modulus, 1e100 * modulus);
            let pressure = lambda.z - law.normal.least_pressure();
            let slips = if law.is_linear() { bound == 0.0 || law.compliance().x > 0.0 } else { slips };
            // A gap weighs as the pressure that would close it, which a law's own springs keep low.
            let to_close = stiffness * mean.z / (1.0 + stiffness * law.compliance().z);
            let closed = if status == Status::Open { -to_close } else { inside(pressure) };
            let stuck = if slips { -inside(stiffness * mean.xy().norm()) } else { inside(bound - lambda.xy().norm()) };
            [closed, stuck]
        })
    }
}

/// The area on which all `levels`, linear on each facet, are positive.
fn area_within(coupling: &Coupling, mesh: &Mesh, levels: &[&[f64]]) -> f64 {
    let (space, parts_of_facet) = (&coupling.space, mesh.cell_count() / coupling.coverage.len());
    let of_facet = |e: usize| {
        let cell = &mesh.cell(e);
        let (facet, cutting) =
            (&mesh.simplex(cell), levels.iter().filter(|level| cell.iter().any(|&v| level[v] < 0.0)));
        let at = |level: &[f64], x: &V3| {
            cell.iter().zip(facet.barycentric(&facet.gradients(), x)).map(|(&v, b)| b * level[v]).sum()
        };
        let parts = facet.clipped(cutting.map(|level| move |x: &V3| at(level, x)), 0.0);
        let area = |part: &Simplex| part.measure() * space.weight(&part.centroid());
        coupling.coverage[e / parts_of_facet] * parts.iter().map(area).fold(0.0, |sum, area| sum + area)
    };
    (0..mesh.cell_count()).map(of_facet).sum()
}
