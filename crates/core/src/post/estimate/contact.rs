//! The contact terms: the force of λ_h on the bubbles, and what is left of the law.
//!
//! The law says λ = Π(λ + ρ w) at every point, but the method holds it only on average. R = λ − Π(λ + ρ w) measures
//! penetration, pressure across a gap, and friction that does not match the slip, all at once.
//! ρ is the stiffness of the two layers against the shortest wave that the facets can carry.
//!
//! Under a linear law, λ_h is zero on a clamped rim and rings near it, at no cost to u_h. So the bubbles get the
//! layers' mean σ(u_h) n there in its place, as in Nitsche's method. That of bricks does not ring.
//! So they do under the dual multiplier of P3 and P4, which near the rim is less accurate than that stress.

use super::Estimator;
use crate::discrete::{Body, Coupling, Element, Forces, Side, Space, Stack, points_of};
use crate::linalg::V3;
use crate::mesh::{Cell, Simplex, ascending};
use crate::model::Interface;
use crate::parallel;

/// ½ ∫ |R|² / ρ over a facet of an element.
pub(super) struct LawResidual {
    pub element: usize,
    pub square: f64,
}

/// One side of one coupling.
struct Face<'a> {
    estimator: Estimator<'a>,
    coupling: &'a Coupling,
    number: usize,
    side: usize,
    /// Whether the bubbles get the layers' stress in the place of λ_h.
    takes_stress: bool,
    /// Whether each of the two layers may part from its other neighbour, or has none.
    can_bend: [bool; 2],
}

/// The element of a face or a layer at a point. It is kept from point to point.
struct Cursor<'a> {
    space: &'a Space,
    element: Element,
    /// Whether the element is known to be the right one.
    is_fixed: bool,
}

impl<'a> Cursor<'a> {
    fn new(space: &'a Space, guess: usize, is_fixed: bool) -> Self {
        Self { space, element: space.element(guess.min(space.mesh.cell_count() - 1)), is_fixed }
    }

    /// Spares the search where its element is `facet` itself.
    fn fixed_around(self, facet: &Simplex) -> Self {
        let is_corner = |x: &V3| self.element.simplex.points.contains(x);
        Self { is_fixed: self.is_fixed || facet.points.iter().all(is_corner), ..self }
    }

    fn move_to(&mut self, x: &V3) {
        let simplex = &self.element.simplex;
        let is_outside = || {
            (simplex.image((simplex.point(&self.element.barycentric(x).map(f64::abs)), 1.0)).0 - x).norm()
                > 1e-6 * simplex.diameter()
        };
        if !self.is_fixed && is_outside() {
            self.element = self.space.element_at(x);
        }
    }
}

/// `test` turns the forces on a facet into what the caller wants of them.
pub(super) fn terms<T: Send>(
    estimator: Estimator<'_>,
    test: impl Fn(&Cell, Forces) -> T + Sync,
) -> (Vec<T>, Vec<LawResidual>) {
    let (mut forces, mut residuals) = (Vec::new(), Vec::new());
    for (number, side) in Stack::of(estimator.meshed).sides_of(estimator.layer) {
        let coupling = estimator.meshed.couplings[number].nodal();
        let may_part =
            |contact: usize| estimator.meshed.model.contact_laws().nth(contact).is_some_and(Interface::lifts_off);
        let can_bend = [coupling.layer.checked_sub(1).is_none_or(may_part), may_part(coupling.layer + 1)];
        let face = Face {
            estimator,
            coupling,
            number,
            side,
            takes_stress: (coupling.interface.is_linear() || coupling.is_dual && coupling.space.degree > 2)
                && coupling.space.bricks().is_none(),
            can_bend,
        };
        let facets = coupling.sides[side].trace.mesh.cell_count();
        let parts = if coupling.pieces.is_empty() { facets } else { coupling.pieces.len() };
        let (own, left): (Vec<_>, Vec<_>) =
            parallel::tabulate(parts, 256, |n| face.on_part(n, &test)).into_iter().unzip();
        forces.extend(own);
        residuals.extend(left);
    }
    (forces, residuals)
}

impl<'a> Face<'a> {
    /// On a facet of this side, or on a piece if the coupling has pieces.
    fn on_part<T>(&self, n: usize, test: impl Fn(&Cell, Forces) -> T) -> (T, LawResidual) {
        let Self { estimator, coupling, .. } = *self;
        let space = &estimator.meshed.bodies[estimator.layer].space;
        let own = &coupling.sides[self.side];
        let piece = coupling.pieces.get(n);
        // Where faces match, each has the same number for a facet.
        let facet_of =
            |side: usize| piece.map_or(n, |piece| if side == coupling.face { piece.facet } else { piece.target });
        let facet: Cell = own.trace.mesh.cell(facet_of(self.side)).iter().map(|&v| own.nodes[v]).collect();
        let simplex = space.mesh.simplex(&ascending(&facet));
        let centre = simplex.centroid();
        let rho = self.stiffness(std::f64::consts::PI * space.degree as f64 / simplex.diameter());

        let (traction_space, tractions) = &estimator.tractions[self.number];
        let on =
            |space: &'a Space, side: usize| Cursor::new(space, facet_of(side), piece.is_some()).fixed_around(&simplex);
        let mut on_traction = on(traction_space, coupling.face);
        let mut on_points = on(&coupling.space, coupling.face);
        let mut on_sides: Vec<Cursor> = coupling.sides.iter().enumerate().map(|(n, side)| on(&side.trace, n)).collect();
        let of_layer = |body: &'a Body| Cursor::new(&body.space, body.space.mesh.locate(&centre), false);
        let mut on_layers: Vec<Cursor> = self.bodies().iter().filter(|_| self.takes_stress).map(of_layer).collect();
        let mut square = 0.0;
        let force_at = |(x, weight): (V3, f64)| {
            let cursors = [&mut on_traction, &mut on_points].into_iter().chain(&mut on_sides).chain(&mut on_layers);
            cursors.for_each(|cursor| cursor.move_to(&x));
            let weight = weight * piece.map_or(1.0, |piece| piece.cosine);
            let lambda = on_traction.element.interpolate(&x, |j| tractions[j]);
            let up = on_points.element.interpolate(&x, |j| coupling.frame(j).column(2).into()).normalize();
            let gap = self.given_gap(&x) + piece.filter(|_| coupling.has_gap).map_or(0.0, |piece| piece.gap(&x));
            let (law, whole) = (coupling.law_near(&x), lambda + up * coupling.overburden);
            // The weight that an infinite model leaves out has pressed a bed in already.
            let mut w = self.jump(estimator.u, &on_sides, &x) + up * (coupling.overburden * law.compliance().z - gap);
            if let Some(before) = estimator.before.filter(|_| !law.tangential.is_linear()) {
                let tractions = &before.lambda[points_of(&estimator.meshed.couplings, self.number)];
                let near = |node: usize| tractions[estimator.meshed.couplings[self.number].point_near(node)];
                let stretch = on_points.element.interpolate(&x, |j| coupling.frame(j) * near(j)) * law.compliance().x;
                let slip = self.jump(&before.u, &on_sides, &x) - stretch;
                w -= slip - up * slip.dot(&up);
            }
            square += weight * (whole - law.alart_curnier(&whole, &w, &up, rho, &x)).norm_squared() / rho / 2.0;
            let stretch = if law.compliance() != V3::zeros() { w } else { V3::zeros() };
            let acting = match self.takes_stress {
                false => lambda,
                true => {
                    let of_stress = self.mean_traction(&on_layers, &x, &up) + up * coupling.overburden;
                    law.alart_curnier(&of_stress, &stretch, &up, rho, &x) - up * coupling.overburden
                }
            };
            (x, acting * (-own.sign * weight))
        };
        let part = piece.map_or(&simplex, |piece| &piece.part);
        let forces = match space.bricks() {
            Some(bricks) => bricks.rule_on(part, 2 * space.degree + 1).into_iter().map(force_at).collect(),
            None => space.quadrature(part, 2 * space.degree + 1).map(force_at).collect(),
        };

        // A slanted roller is a support, and the two sides of any other coupling share its residual.
        let is_roller = self.number >= estimator.meshed.model.contacts() && coupling.sides.len() == 1;
        let square = if is_roller { 0.0 } else { square / coupling.sides.len() as f64 };
        let residual = LawResidual { element: space.mesh.locate(&centre), square };
        (test(&facet, forces), residual)
    }

    fn bodies(&self) -> &'a [Body] {
        &self.estimator.meshed.bodies[self.coupling.layer..][..self.coupling.sides.len()]
    }

    /// ρ for the wave number k: E* k / 2 for a half-space, and E* t³ k⁴ / 12 for a thin layer that nothing backs.
    fn stiffness(&self, k: f64) -> f64 {
        let compliance = |(body, can_bend): (&Body, bool)| {
            let of_plate = if can_bend { 12.0 / (k * body.thickness).powi(3) } else { 0.0 };
            of_plate.max(2.0) / (k * body.elasticity.contact_modulus())
        };
        1.0 / self.bodies().iter().zip(self.can_bend).map(compliance).sum::<f64>()
    }

    /// σ(u_h) n on the upper layer. The softer of the two elements has the better stress, and counts for more.
    fn mean_traction(&self, layers: &[Cursor<'_>], x: &V3, up: &V3) -> V3 {
        let (mut sum, mut weights) = (V3::zeros(), 0.0);
        for ((cursor, body), u) in layers.iter().zip(self.bodies()).zip(&self.estimator.stressed[1 - self.side..]) {
            let size = cursor.element.simplex.measure().powf(1.0 / body.space.dim as f64);
            let weight = size / body.elasticity.contact_modulus();
            let read = body.space.reader(&cursor.element, *x);
            sum -= body.elasticity.stress(&(read(u).1 - body.swelling(&read))) * up * weight;
            weights += weight;
        }
        sum / weights
    }

    /// u_lower − u_upper.
    fn jump(&self, u: &[Vec<f64>], sides: &[Cursor<'_>], x: &V3) -> V3 {
        let layers = self.bodies().iter().zip(&u[self.coupling.layer..]);
        let of_side = |((cursor, side), (body, u)): ((&Cursor<'_>, &Side), (&Body, &Vec<f64>))| {
            cursor.element.interpolate(x, |node| body.space.value(u, side.nodes[node])) * side.sign
        };
        sides.iter().zip(&self.coupling.sides).zip(layers).map(of_side).sum()
    }

    fn given_gap(&self, x: &V3) -> f64 {
        let model = &self.estimator.meshed.model;
        (self.number < model.contacts())
            .then(|| model.gap(self.number))
            .flatten()
            .map_or(0.0, |gap| gap.at((*x).into()))
    }
}
