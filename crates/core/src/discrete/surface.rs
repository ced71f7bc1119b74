//! What the nodes of a contact mesh carry: areas, normals and friction bounds.
//!
//! With P1, a friction bound is taken at the multiplier's nodes. With P2 that would cost an order in L², so the bound
//! is projected on the multiplier's space, and kept within its own values around each node.

use super::Space;
use super::mass::{dual_mass, mass};
use crate::error::ModelError;
use crate::law::Law;
use crate::linalg::{V3, Vector, add_scaled, conjugate_gradients};
use crate::mesh::Mesh;
use crate::model::Interface;
use nalgebra::Matrix3;

/// Each node's share of a face's area, or of a layer's volume.
pub(crate) fn areas(space: &Space) -> Vec<f64> {
    if let Some(lumped) = dual_mass(space, space) {
        return (0..space.node_count()).map(|node| lumped.diagonal(node)).collect();
    }
    let mut areas = vec![0.0; space.node_count()];
    for element in space.elements() {
        let share = element.simplex.measure() * space.weight(&element.simplex.centroid()) / element.nodes.len() as f64;
        element.nodes.iter().for_each(|&j| areas[j] += share);
    }
    areas
}

/// Two tangents and the unit normal as columns. The first tangent is as near to the x axis as it can be.
pub(super) fn frame(normal: &V3, dim: usize) -> Matrix3<f64> {
    if dim == 2 {
        return Matrix3::from_columns(&[V3::new(normal.y, -normal.x, 0.0), V3::zeros(), *normal]);
    }
    let axis = if normal.x.abs() < 0.99 { V3::x() } else { V3::y() };
    let first = (axis - normal * normal.dot(&axis)).normalize();
    Matrix3::from_columns(&[first, normal.cross(&first), *normal])
}

/// A frame per node, around the mean normal of its facets. `sign` is 1 where the normal points out of `body`.
pub(super) fn curved_frames(space: &Space, body: &Mesh, sign: f64) -> Vec<Matrix3<f64>> {
    let mut normals = vec![V3::zeros(); space.node_count()];
    for element in space.elements() {
        let inside = body.simplex(&body.cell(body.locate(&element.simplex.centroid()))).centroid();
        let normal = element.simplex.normal_away_from(&inside) * (sign * element.simplex.measure());
        element.nodes.iter().for_each(|&j| normals[j] += normal);
    }
    normals.iter().map(|normal| frame(&normal.normalize(), space.dim)).collect()
}

/// How a bound g that varies in space becomes one number for each node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sampling {
    Nodes,
    Projection,
    /// Its mean with each node's function, which is what the coefficient of a dual function stands for.
    Means,
}

/// The bound g at each node, where `parts` says which of `laws` holds.
pub(super) fn friction_bounds(
    laws: &[Law],
    parts: &[usize],
    space: &Space,
    sampling: Sampling,
) -> Result<Vec<f64>, ModelError> {
    let mut bounds = vec![f64::INFINITY; parts.len()];
    for (n, law) in laws.iter().enumerate() {
        let nodes = (0..parts.len()).filter(|&j| parts[j] == n);
        law.validate_at(nodes.clone().map(|j| space.position(j)), space.dim).map_err(Interface::in_part(n))?;
        let varies = law.tangential.parameters().iter().any(|(_, field)| field.varies_in_space());
        if law.follows_pressure() {
            continue;
        } else if sampling != Sampling::Nodes && varies {
            let projected = projected_bounds(law, space, sampling).map_err(Interface::in_part(n))?;
            nodes.for_each(|j| bounds[j] = projected[j]);
        } else {
            nodes.for_each(|j| bounds[j] = law.tangential.bound(space.position(j).into(), 0.0));
        }
    }
    Ok(bounds)
}

/// The L² projection of g. Its values at the nodes would be off by O(H²) on average, and cost P2 its order in L².
///
/// Each is kept within the values that g takes around its node, so that a jump in g makes no wiggles. The coefficients of
/// a polynomial of higher degree lie somewhat beyond its values.
fn projected_bounds(law: &Law, space: &Space, sampling: Sampling) -> Result<Vec<f64>, ModelError> {
    const DEGREE: usize = 4;
    /// A cap. The mass matrix of Bernstein's cubics, which is the worst, takes about 120.
    const STEPS: usize = 300;
    let (count, bound) = (space.node_count(), |x: &V3| law.tangential.bound((*x).into(), 0.0));
    let mut moments = vec![0.0; count];
    let mut ranges = vec![[f64::INFINITY, 0.0f64]; count];
    for element in space.elements() {
        space.add_moments(&element, &element.simplex, DEGREE, bound, &mut moments);
        let inner = space.quadrature(&element.simplex, space.degree + DEGREE).map(|(x, _)| x);
        let points: Vec<V3> = inner.chain(element.simplex.points.iter().copied()).collect();
        law.validate_at(points.iter().copied(), space.dim)?;
        for g in points.iter().map(bound) {
            element.nodes.iter().for_each(|&j| ranges[j] = [ranges[j][0].min(g), ranges[j][1].max(g)]);
        }
    }
    let (matrix, mut values) = (mass(space, space), vec![Vector::<1>::zeros(); count]);
    if sampling == Sampling::Means {
        return Ok((0..count).map(|j| (moments[j] / matrix.row_sum(j, |m| m)).max(0.0)).collect());
    }
    let mut a = (
        |x: &[Vector<1>], out: &mut [Vector<1>]| out.copy_from_slice(&matrix.apply(x)),
        |r: &[Vector<1>], z: &mut [Vector<1>]| (0..count).for_each(|j| z[j] = r[j] / matrix.row_sum(j, |m| m)),
    );
    let mut first = None;
    conjugate_gradients(&mut a, moments.into_iter().map(Vector::<1>::new).collect(), STEPS, |_, step| {
        add_scaled(&mut values, step.alpha, step.direction);
        step.slope <= 1e-30 * *first.get_or_insert(step.slope)
    });
    let within = |(g, [least, most]): (&Vector<1>, [f64; 2])| {
        let margin = space.degree.saturating_sub(1) as f64 * (most - least);
        g.x.clamp((least - margin).max(0.0), most + margin)
    };
    Ok(values.iter().zip(ranges).map(within).collect())
}
