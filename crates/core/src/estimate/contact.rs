//! The contact terms: the force of λ_h on the bubbles, and what is left of the law.
//!
//! The law says λ = Π(λ + ρ w) at every point, but the method holds it only on average. R = λ − Π(λ + ρ w) measures
//! penetration, pressure across a gap, and friction that does not match the slip, all at once.
//! ρ is the stiffness of two half-spaces against the shortest wave that the facets can carry.
//!
//! Under a linear law, λ_h is zero on a clamped rim and rings near it, at no cost to u_h. So the bubbles get the
//! layers' mean σ(u_h) n there in its place, as in Nitsche's method.

use super::Subject;
use super::bubbles::{Bubbles, Force, PerBubble, names};
use crate::fem::{Body, Coupling, Element, Space, UPPER};
use crate::mesh::Cell;
use crate::model::V3;
use rayon::prelude::*;

/// λ_h as a function, along the model's axes.
pub(crate) struct Traction<'a> {
    pub space: &'a Space,
    pub values: Vec<V3>,
}

/// ½ ∫ |R|² / ρ over a facet of an element.
pub(super) struct Miss {
    pub element: usize,
    pub square: f64,
}

#[derive(Default)]
pub(super) struct Terms {
    pub forces: Vec<Force>,
    pub misses: Vec<Miss>,
}

/// One side of one coupling.
struct Face<'a> {
    subject: Subject<'a>,
    coupling: &'a Coupling,
    number: usize,
    side: usize,
    /// Whether the meshes themselves leave a gap.
    has_gap: bool,
}

/// The element of a face or a layer at a point. It is kept from point to point.
struct Cursor<'a> {
    space: &'a Space,
    element: Element,
}

impl<'a> Cursor<'a> {
    /// Where faces match, the right facet has the number `guess`.
    fn new(space: &'a Space, guess: usize) -> Self {
        Self { space, element: space.element(guess.min(space.mesh.cell_count() - 1)) }
    }

    /// Moves to `x`, and says whether the face reaches that far.
    fn reaches(&mut self, x: &V3) -> bool {
        /// Between two facets of a convex face, the foot of a point can miss both.
        const SLACK: f64 = 0.05;
        let simplex = &self.element.simplex;
        if (simplex.point(&self.element.barycentric(x).map(f64::abs)) - x).norm() > 1e-6 * simplex.diameter() {
            self.element = self.space.element_at(x);
        }
        self.element.barycentric(x).iter().all(|&b| b > -SLACK)
    }

    fn value(&self, x: &V3, at_node: impl Fn(usize) -> V3) -> V3 {
        self.element.nodes.iter().zip(self.element.basis(x)).map(|(&node, (psi, _))| at_node(node) * psi).sum()
    }

    fn foot(&self, x: &V3) -> V3 {
        self.element.simplex.point(&self.element.barycentric(x))
    }
}

pub(super) fn terms(subject: Subject<'_>) -> Terms {
    let mut terms = Terms::default();
    for (number, coupling) in subject.problem.couplings.iter().enumerate() {
        let side = subject.layer.checked_sub(coupling.layer).filter(|&side| side < coupling.sides.len());
        let Some(side) = side else { continue };
        let mut face = Face { subject, coupling, number, side, has_gap: false };
        face.has_gap = (0..coupling.len()).any(|j| face.gap_of_meshes(j) != 0.0);
        let facets = (0..coupling.sides[side].trace.mesh.cell_count()).into_par_iter().with_min_len(256);
        for (forces, miss) in facets.map(|facet| face.on_facet(facet)).collect::<Vec<_>>() {
            terms.forces.extend(forces);
            terms.misses.push(miss);
        }
    }
    terms
}

impl<'a> Face<'a> {
    fn on_facet(&self, number: usize) -> (PerBubble<Force>, Miss) {
        let Self { subject, coupling, .. } = *self;
        let space = &subject.problem.bodies[subject.layer].space;
        let own = &coupling.sides[self.side];
        let facet: Cell = own.trace.mesh.cell(number).iter().map(|&v| own.nodes[v]).collect();
        let bubbles = Bubbles::on(space, &facet);
        let rho = self.modulus() * std::f64::consts::FRAC_PI_2 * space.degree as f64 / bubbles.simplex.diameter();

        let traction = &subject.tractions[self.number];
        let mut on_traction = Cursor::new(traction.space, number);
        let mut on_points = Cursor::new(&coupling.space, number);
        let mut on_sides: Vec<Cursor> = coupling.sides.iter().map(|side| Cursor::new(&side.trace, number)).collect();
        let element = space.mesh.locate(&bubbles.simplex.centroid());
        let of_layer =
            |body: &'a Body| Cursor { space: &body.space, element: body.space.element_at(&bubbles.simplex.centroid()) };
        let mut on_layers: Vec<Cursor> =
            self.bodies().iter().filter(|_| !coupling.law.lifts_off()).map(of_layer).collect();
        let mut square = 0.0;
        let force_at = |(x, weight): (V3, f64)| {
            if !(on_traction.reaches(&x) && on_points.reaches(&x) && on_sides.iter_mut().all(|side| side.reaches(&x))) {
                return None;
            }
            let lambda = on_traction.value(&x, |j| traction.values[j]);
            let up = on_points.value(&x, |j| coupling.frame(j).column(2).into()).normalize();
            let w = self.closing(&on_sides, &x, &up);
            square += weight * (lambda - coupling.law.due(&lambda, &w, &up, rho, &x)).norm_squared() / rho / 2.0;
            if coupling.law.lifts_off() {
                return Some((x, lambda * (-own.sign * weight)));
            }
            let mean = self.mean_traction(&mut on_layers, &x, &up);
            let w = if coupling.law.springs().is_some() { w } else { V3::zeros() };
            Some((x, coupling.law.due(&mean, &w, &up, rho, &x) * (-own.sign * weight)))
        };
        let moments = bubbles.moments(space.quadrature(&bubbles.simplex, 2 * space.degree + 1).filter_map(force_at));

        // A slanted roller is a support, and the two sides of any other coupling share its miss.
        let is_roller = self.number >= subject.problem.model.contacts() && coupling.sides.len() == 1;
        let square = if is_roller { 0.0 } else { square / coupling.sides.len() as f64 };
        (names(&facet, space.degree).into_iter().zip(moments).collect(), Miss { element, square })
    }

    fn bodies(&self) -> &'a [Body] {
        &self.subject.problem.bodies[self.coupling.layer..][..self.coupling.sides.len()]
    }

    /// E* of the two layers together.
    fn modulus(&self) -> f64 {
        1.0 / self.bodies().iter().map(|body| 1.0 / body.elasticity.contact_modulus()).sum::<f64>()
    }

    /// σ(u_h) n on the upper layer. The softer of the two elements has the better stress, and counts for more.
    fn mean_traction(&self, layers: &mut [Cursor<'_>], x: &V3, up: &V3) -> V3 {
        let mut sum = V3::zeros();
        let mut weights = 0.0;
        for ((cursor, body), u) in layers.iter_mut().zip(self.bodies()).zip(&self.subject.u[self.coupling.layer..]) {
            cursor.reaches(x);
            let element = &cursor.element;
            let (_, gradient) = element.evaluate(&body.space.values(u, element), x);
            let weight =
                element.simplex.measure().powf(1.0 / body.space.dim as f64) / body.elasticity.contact_modulus();
            sum -= body.elasticity.stress(&gradient) * up * weight;
            weights += weight;
        }
        sum / weights
    }

    /// w = u_lower − u_upper, less the gap.
    fn closing(&self, sides: &[Cursor<'_>], x: &V3, up: &V3) -> V3 {
        let Self { subject, coupling, .. } = *self;
        let mut w = up * -self.given_gap(x);
        for ((cursor, side), layer) in sides.iter().zip(&coupling.sides).zip(coupling.layer..) {
            let space = &subject.problem.bodies[layer].space;
            w += cursor.value(x, |node| space.value(&subject.u[layer], side.nodes[node])) * side.sign;
        }
        if self.has_gap {
            let on_plane = || coupling.space.position(0) - up * self.gap_of_meshes(0);
            let below = sides.get(1).map_or_else(on_plane, |lower| lower.foot(x));
            w -= up * up.dot(&(sides[UPPER].foot(x) - below));
        }
        w
    }

    fn given_gap(&self, x: &V3) -> f64 {
        let model = &self.subject.problem.model;
        let gap = if self.number < model.contacts() { model.gap(self.number) } else { None };
        gap.map_or(0.0, |gap| gap.at((*x).into()))
    }

    fn gap_of_meshes(&self, point: usize) -> f64 {
        self.coupling.gaps[point] - self.given_gap(&self.coupling.space.position(point))
    }
}
