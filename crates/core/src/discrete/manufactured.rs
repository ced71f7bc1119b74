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
use super::space::Forces;
use crate::element::PerNode;
use crate::linalg::{V3, in_order};
use crate::model::Exact;
use nalgebra::Matrix3;

impl Body {
    /// σ(u) at a point. In an axisymmetric model, its last entry is the hoop stress.
    pub fn stress_of(&self, exact: &Exact, x: &V3) -> Matrix3<f64> {
        let (u, gradient) = exact.at(x);
        let gradient = if self.space.is_radial() { with_hoop(gradient, u.x, x.x, x.x <= 0.0) } else { gradient };
        self.elasticity.stress(&gradient)
    }

    /// The first integral.
    pub(super) fn add_manufactured(&self, exact: &Exact, f: &mut [f64]) {
        let space = &self.space;

        let of_element = |e: usize| {
            let element = space.element(e);
            let mut forces: PerNode<(usize, V3)> = element.nodes.iter().map(|&node| (node, V3::zeros())).collect();
            for (x, weight) in space.quadrature(&element.simplex, 2 * space.degree + 2) {
                let stress = self.stress_of(exact, &x) * weight;
                let hoop = if space.is_radial() { V3::x() * (stress.m33 / x.x) } else { V3::zeros() };
                for ((_, force), (value, gradient)) in forces.iter_mut().zip(element.basis(&x)) {
                    *force += stress * gradient + hoop * value;
                }
            }
            forces
        };
        in_order(space.mesh.cell_count(), of_element, |_, forces| {
            forces.iter().for_each(|(node, force)| space.add(f, *node, force))
        });
    }

    /// The second, on one facet.
    pub(super) fn manufactured_forces(&self, exact: &Exact, facet: &[usize]) -> Forces {
        let (simplex, normal) = (self.space.mesh.simplex(facet), self.outward(facet));
        let points = self.space.quadrature(&simplex, 2 * self.space.degree + 2);
        points.map(|(x, weight)| (x, self.stress_of(exact, &x) * normal * -weight)).collect()
    }
}
