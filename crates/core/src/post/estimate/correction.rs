//! The bubbles' problem on any mesh, by a few steps of conjugate gradients with no matrix.
//!
//! Every step raises a(e, e) towards its true value. Well-shaped elements need about five, and flat or nearly
//! incompressible ones more.

use super::bubbles::{Force, carrier, load_moments, names};
use super::numbering::Numbering;
use crate::discrete::{Body, Elasticity, Moduli, Space};

use super::{Estimator, Squares};
use crate::element::{PerNode, Shape, accumulate};
use crate::linalg::{V3, add_scaled, conjugate_gradients, tabulate, update};
use nalgebra::{Matrix3, Vector6};

/// The steps end when as many again, each as good as the last, would add less than this share to a(e, e). Empirical.
const LEAST_GAIN: f64 = 0.06;
const MOST_STEPS: usize = 25;
/// The bubbles hold only a part of the error: nearly all of a smooth one, and about two thirds of that at a crack.
const SAFETY: f64 = 1.3;

/// What a layer with this many bubbles and elements takes.
pub(crate) fn peak_bytes(bubbles: f64, elements: f64) -> f64 {
    280.0 * bubbles + 40.0 * elements
}

struct Enrichment<'a> {
    body: &'a Body,
    elasticity: Elasticity,
    numbering: Numbering,
}

pub(super) fn squares(estimator: Estimator<'_>, surface: &[Force]) -> Squares {
    let body = &estimator.meshed.bodies[estimator.layer];
    let enrichment = Enrichment { body, elasticity: relaxed(body), numbering: Numbering::new(&body.space) };
    let mut residual = vec![V3::zeros(); enrichment.numbering.len()];
    enrichment.numbering.sum_into(&mut residual, |e| element_residual(estimator, e));
    surface.iter().for_each(|(bubble, force)| residual[enrichment.numbering.find(*bubble)] += force);
    let correction = enrichment.solve(residual);
    let square = |e: usize| {
        let values = enrichment.numbering.of_element(e).map(|number| correction[number]);
        values.zip(enrichment.element_product(e, &correction)).map(|(value, force)| value.dot(&force)).sum::<f64>()
            / 2.0
    };
    let elements = tabulate(body.space.mesh.cell_count(), |e| SAFETY.powi(2) * square(e));
    Squares { total: elements.iter().sum(), elements: Some(elements), strips: None }
}

/// A nearly incompressible material with a lower bulk modulus K, and any other as it is.
///
/// Cubic bubbles cannot change an element's volume, so they lock and miss much of the error. Above K₀, which is that
/// of ν = 0.4, they get K^(2/3) K₀^(1/3). That power is fitted to errors measured up to ν = 0.499.
fn relaxed(Body { elasticity, space, .. }: &Body) -> Elasticity {
    let swelling = Vector6::new(1.0, 1.0, 1.0, 0.0, 0.0, 0.0);
    let usual = 14.0 / 3.0 * elasticity.c.m44;
    let softer = elasticity
        .c
        .cholesky()
        .filter(|_| space.family.simplex().is_some_and(|reference| reference.bubbles_lock()))
        .and_then(|factor| {
            let bulk = Some(1.0 / swelling.dot(&factor.solve(&swelling))).filter(|&bulk| bulk > usual)?;
            let added = 1.0 / (bulk * bulk * usual).cbrt() - 1.0 / bulk;
            Some((factor.inverse() + swelling * swelling.transpose() * (added / 9.0)).cholesky()?.inverse())
        });
    let mut relaxed = elasticity.clone();
    relaxed.c = softer.unwrap_or(elasticity.c);
    relaxed
}

/// The force on a bubble is this matrix times its g. In 2D the last column holds the hoop stress.
#[inline(always)]
fn flux(mut stress: Matrix3<f64>, dim: usize) -> Matrix3<f64> {
    if dim == 2 {
        stress.set_column(2, &(V3::x() * stress.m33));
    }
    stress
}

/// ∫ σ : ε(φ) over an element for each of its bubbles, with σ given at each point.
#[inline(always)]
pub(super) fn inner_forces(
    space: &Space,
    cell: &[usize],
    stress: impl Fn(&V3, &[Shape]) -> Matrix3<f64>,
) -> PerNode<V3> {
    let carrier = carrier(space, cell);
    let mut forces = PerNode::new();
    for (x, weight) in space.quadrature_with(&carrier.simplex, 2 * space.degree, true) {
        let shapes = carrier.bubbles(&x);
        let flux = flux(stress(&x, &shapes), space.dim) * weight;
        accumulate(&mut forces, shapes.iter().map(|shape| flux * shape.1));
    }
    forces
}

/// ∫ g gᵀ over an element for each of its bubbles. The bubble's own block of the stiffness follows from it.
pub(super) fn own_moments(space: &Space, cell: &[usize]) -> PerNode<Matrix3<f64>> {
    let carrier = carrier(space, cell);
    let mut moments = PerNode::new();
    for (x, weight) in space.quadrature_with(&carrier.simplex, 2 * space.degree, true) {
        accumulate(&mut moments, carrier.bubbles(&x).iter().map(|(_, g)| g * weight * g.transpose()));
    }
    moments
}

/// The inverse of a bubble's own block, on the components where `free` is 1.
pub(super) fn compliance(moduli: &Moduli, moments: &Matrix3<f64>, free: &V3) -> Matrix3<f64> {
    let block = moduli.block::<3>(moments);
    let mask = Matrix3::from_diagonal(free);
    let regular = mask * block * mask / block.m11 + Matrix3::identity() - mask;
    mask * regular.try_inverse().unwrap_or(Matrix3::repeat(f64::NAN)) * mask / block.m11
}

/// The body forces less a(u_h, φ), on one element.
fn element_residual(Estimator { meshed, stressed: [_, u, _], layer, .. }: Estimator<'_>, e: usize) -> PerNode<V3> {
    let body = &meshed.bodies[layer];
    let exact = meshed.model.manufactured_from(layer);
    let cell = body.space.mesh.cell(e);
    let element = body.space.element_on(&cell);

    let mut residual = inner_forces(&body.space, &cell, |x, _| {
        let read = body.space.reader(&element, *x);
        body.prestress(exact, &body.swelling(&read), x) - body.elasticity.stress(&read(u).1)
    });
    for force in meshed.model.acting_forces(layer) {
        residual.iter_mut().zip(load_moments(&body.space, &cell, force)).for_each(|(sum, moment)| *sum += moment);
    }
    residual
}

impl Enrichment<'_> {
    /// One element's part of a(e, φ) for each of its bubbles φ.
    fn element_product(&self, e: usize, field: &[V3]) -> PerNode<V3> {
        let space = &self.body.space;
        inner_forces(space, &space.mesh.cell(e), |_, shapes| {
            let terms = self.numbering.of_element(e).zip(shapes);
            let mut gradient: Matrix3<f64> = terms.map(|(number, shape)| field[number] * shape.1.transpose()).sum();
            if space.dim == 2 {
                gradient.set_column(2, &(V3::z() * gradient.m13));
            }
            self.elasticity.stress(&gradient)
        })
    }

    /// The preconditioner. It also keeps the bubbles on the supports at rest.
    fn compliances(&self) -> Vec<Matrix3<f64>> {
        let Body { space, faces, .. } = self.body;
        let mut free = vec![V3::from_fn(|c, _| f64::from(c < space.dim)); self.numbering.len()];
        for held in &faces.held {
            for bubble in held.facets.iter().flat_map(|facet| names(space, facet)) {
                free[self.numbering.find(bubble)].component_mul_assign(&held.free());
            }
        }
        let moduli = Moduli::new(&self.elasticity, space.dim);
        let mut blocks = vec![Matrix3::zeros(); free.len()];
        self.numbering.sum_into(&mut blocks, |e| own_moments(space, &space.mesh.cell(e)));
        update(&mut blocks, |number, block| *block = compliance(&moduli, block, &free[number]));
        blocks
    }

    fn solve(&self, residual: Vec<V3>) -> Vec<V3> {
        let compliances = self.compliances();
        let mut a = (
            |x: &[V3], out: &mut [V3]| self.numbering.sum_into(out, |e| self.element_product(e, x)),
            |r: &[V3], z: &mut [V3]| update(z, |n, z| *z = compliances[n] * r[n]),
        );
        let (mut correction, mut energy) = (vec![V3::zeros(); residual.len()], 0.0);
        conjugate_gradients(&mut a, residual, MOST_STEPS, |_, step| {
            add_scaled(&mut correction, step.alpha, step.direction);
            energy += step.alpha * step.slope;
            step.count as f64 * step.alpha * step.slope < LEAST_GAIN * energy
        });
        correction
    }
}
