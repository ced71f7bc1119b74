//! The load under which a given displacement u is the solution,
//!
//! ```text
//! L(v) = ∫ σ(u) : ε(v) − ∫ σ(u) n · v,     the second integral over the faces in contact
//! ```
//!
//! By Green's formula that is the body force −div σ(u) together with the traction σ(u) n on all other faces.
//! In this form it needs no second derivative, so u may be singular.

use super::Body;
use super::elasticity::with_hoop;
use crate::element::PerNode;
use crate::linalg::{V3, tabulate};
use crate::mesh::Cell;
use crate::model::Exact;
use nalgebra::Matrix3;

/// Elements are integrated this many at a time, in parallel, and added up in order.
const BATCH: usize = 1 << 14;

impl Body {
    /// σ(u) at a point. In an axisymmetric model, its last entry is the hoop stress.
    pub fn stress_of(&self, exact: &Exact, x: &V3) -> Matrix3<f64> {
        let (u, gradient) = exact.at(x);
        self.elasticity.stress(&if self.space.is_radial() {
            with_hoop(gradient, u.x, x.x, x.x <= 0.0)
        } else {
            gradient
        })
    }

    pub(super) fn add_manufactured<'a>(
        &self,
        exact: &Exact,
        in_contact: impl Iterator<Item = &'a Cell>,
        f: &mut [f64],
    ) {
        let space = &self.space;
        let degree = 2 * space.degree + 2;
        let of_element = |e: usize| {
            let element = space.element(e);
            let mut forces: PerNode<(usize, V3)> = element.nodes.iter().map(|&node| (node, V3::zeros())).collect();
            for (x, weight) in space.quadrature(&element.simplex, degree) {
                let stress = self.stress_of(exact, &x) * weight;
                let hoop = if space.is_radial() { V3::x() * (stress.m33 / x.x) } else { V3::zeros() };
                for ((_, force), (value, gradient)) in forces.iter_mut().zip(element.basis(&x)) {
                    *force += stress * gradient + hoop * value;
                }
            }
            forces
        };
        let count = space.mesh.cell_count();
        for first in (0..count).step_by(BATCH) {
            let batch = tabulate(BATCH.min(count - first), |e| of_element(first + e));
            batch.iter().flatten().for_each(|(node, force)| space.add(f, *node, force));
        }
        for facet in in_contact {
            let (element, normal) = (space.element_on(facet), self.outward(facet));
            for (x, weight) in space.quadrature(&element.simplex, degree) {
                let traction = self.stress_of(exact, &x) * normal * weight;
                element
                    .nodes
                    .iter()
                    .zip(element.basis(&x))
                    .for_each(|(&node, (n, _))| space.add(f, node, &(traction * -n)));
            }
        }
    }
}
