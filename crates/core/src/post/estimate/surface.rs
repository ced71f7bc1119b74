//! What the loads on a layer's faces put on its bubbles.

use super::Estimator;
use super::bubbles::{Bubbles, Force, names};
use crate::discrete::{Space, forces_on};
use crate::element::MOST_NODES;
use crate::linalg::V3;
use crate::model::Load;

/// ∫ φ f for each bubble of a cell, or of a facet with this outward normal. None if the load misses it.
pub(super) fn load_moments(space: &Space, cell: &[usize], load: &Load, normal: &V3) -> Option<[V3; MOST_NODES]> {
    let bubbles = Bubbles::on(space, cell);
    let forces = forces_on(space, &bubbles.simplex, load, normal, space.degree + 1);
    (!forces.is_empty()).then(|| bubbles.moments(forces))
}

/// The loads' forces together with those of contact, in the order of the bubbles.
pub(super) fn forces(Estimator { meshed, layer, .. }: Estimator<'_>, mut forces: Vec<Force>) -> Vec<Force> {
    let body = &meshed.bodies[layer];
    let space = &body.space;
    for traction in &body.tractions {
        for facet in &traction.facets {
            let moments = load_moments(space, facet, &traction.load, &body.normal_for(&traction.load, facet));
            forces.extend(names(space, facet).into_iter().zip(moments.into_iter().flatten()));
        }
    }
    // A manufactured load leaves the faces in contact to λ.
    if let Some(exact) = meshed.model.layers()[layer].exact.as_ref().filter(|_| meshed.model.is_manufactured()) {
        for facet in meshed.in_contact(layer) {
            let bubbles = Bubbles::on(space, facet);
            let normal = body.outward(facet);
            let points = space.quadrature(&bubbles.simplex, 2 * space.degree + 2);
            let moments = bubbles.moments(points.map(|(x, weight)| (x, body.stress_of(exact, &x) * normal * -weight)));
            forces.extend(names(space, facet).into_iter().zip(moments));
        }
    }
    forces.sort_by_key(|(bubble, _)| *bubble);
    forces
}
