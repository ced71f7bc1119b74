//! The load under which a given displacement u is the solution,
//!
//! ```text
//! L(v) = ∫ σ(u) : ε(v) − ∫ σ(u) n · v,     the second integral over the faces in contact
//! ```
//!
//! By Green's formula that is the body force −div σ(u) together with the traction σ(u) n on all other faces.
//! In this form it needs no second derivative, so u may be singular.
//! The load of a temperature is the first integral too, with the stress C θ I in the place of σ(u).

use super::elasticity::with_hoop;
use super::space::Forces;
use super::{Body, Jet, Sampler};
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

    /// What a stress does to a displacement and to its gradient. The first is the hoop stress's part.
    pub fn acting(&self, stress: Matrix3<f64>, x: &V3) -> Jet {
        (if self.space.is_radial() { V3::x() * (stress.m33 / x.x) } else { V3::zeros() }, stress)
    }

    /// The stress whose integral loads the layer at a point: σ(u) if there is a manufactured u, and that of a `swelling` θ I.
    #[inline]
    pub fn prestress(&self, exact: Option<&Exact>, swelling: &Matrix3<f64>, x: &V3) -> Matrix3<f64> {
        match (exact, &self.free_strain) {
            (Some(exact), _) => self.stress_of(exact, x),
            (None, Some(_)) => self.elasticity.stress(swelling),
            (None, None) => Matrix3::zeros(),
        }
    }

    /// The first integral.
    pub(super) fn add_prestress(&self, exact: Option<&Exact>, f: &mut [f64]) {
        let space = &self.space;

        if let Some(bricks) = space.bricks() {
            let rule = bricks.lattice.rule(2 * space.degree + 4, [None; 3]);
            let sampler = Sampler::new(&bricks.lattice, &rule);
            let swellings = self.swellings(&sampler);
            let at = |((x, _), swelling): ((V3, f64), _)| self.acting(self.prestress(exact, &swelling, &x), &x);
            return space.add_by_place(
                bricks,
                f,
                &sampler.moments(|k| rule.plane(k).zip(swellings(k)).map(at).collect()),
            );
        }
        let of_element = |e: usize| {
            let element = space.element(e);
            let mut forces: PerNode<(usize, V3)> = element.nodes.iter().map(|&node| (node, V3::zeros())).collect();
            for (x, weight) in space.quadrature(&element.simplex, 2 * space.degree + 2) {
                let swelling = self.swelling(|field| space.evaluate(field, &element, &x));
                let (hoop, stress) = self.acting(self.prestress(exact, &swelling, &x) * weight, &x);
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
        let points = self.space.quadrature(&simplex, self.space.degree_on(facet.len()) + self.space.degree + 2);
        points.map(|(x, weight)| (x, self.stress_of(exact, &x) * simplex.normal_at(&x, &normal) * -weight)).collect()
    }
}
