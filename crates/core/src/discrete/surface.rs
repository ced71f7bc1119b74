//! What the nodes of a contact mesh carry: areas, normals and friction bounds.

use super::Space;
use super::mass::mass;
use crate::error::ModelError;
use crate::field::Field;
use crate::linalg::V3;
use crate::mesh::Mesh;
use crate::model::Interface;
use nalgebra::Matrix3;
use nalgebra_sparse::CsrMatrix;

/// Each node's share of a face's area, or of a layer's volume.
pub(crate) fn areas(space: &Space) -> Vec<f64> {
    let mut areas = vec![0.0; space.node_count()];
    for element in (0..space.mesh.cell_count()).map(|e| space.element(e)) {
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
    for element in (0..space.mesh.cell_count()).map(|e| space.element(e)) {
        let (p, centre) = (&element.simplex.points, element.simplex.centroid());
        let normal = (p[1] - p[0]).cross(&p.get(2).map_or(V3::z(), |third| third - p[0]));
        let outward = centre - body.simplex(&body.cell(body.locate(&centre))).centroid();
        element.nodes.iter().for_each(|&j| normals[j] += normal * (sign * normal.dot(&outward).signum()));
    }
    normals.iter().map(|normal| frame(&normal.normalize(), space.dim)).collect()
}

/// E = M / k, among the nodes whose part of the law has springs.
pub(super) fn springs(law: &Interface, parts: &[usize], mass: impl Fn() -> CsrMatrix<f64>) -> Option<CsrMatrix<f64>> {
    let stiffness: Vec<f64> = law.parts().map(|law| law.springs().map_or(f64::INFINITY, |(k, _)| k)).collect();
    let mut matrix = stiffness.iter().any(|k| k.is_finite()).then(mass)?;
    for (j, k, entry) in matrix.triplet_iter_mut() {
        let [a, b] = [j, k].map(|node| stiffness[parts[node]]);
        *entry /= if a == b { a } else { (a * b).sqrt() };
    }
    Some(matrix)
}

/// The bound g at each node, by its part of the law. Coulomb's starts infinite. `degree` is that of the displacement.
pub(super) fn friction_bounds(
    law: &Interface,
    parts: &[usize],
    space: &Space,
    degree: usize,
) -> Result<Vec<f64>, ModelError> {
    let mut bounds = vec![0.0; parts.len()];
    for (n, law) in law.parts().enumerate() {
        let own = bounds.iter_mut().zip(bounds_of(law, space, degree)?).zip(parts);
        own.filter(|&(_, &part)| part == n).for_each(|((bound, own), _)| *bound = own);
    }
    Ok(bounds)
}

fn bounds_of(law: &Interface, space: &Space, degree: usize) -> Result<Vec<f64>, ModelError> {
    match law {
        Interface::Tresca(bound) if degree == 2 && bound.constant().is_none() => projected_bounds(bound, space),
        Interface::Tresca(bound) => {
            (0..space.node_count()).map(|j| bound_at(bound, &space.position(j), space.dim)).collect()
        }
        Interface::Sliding | Interface::Winkler(_) => Ok(vec![0.0; space.node_count()]),
        _ => Ok(vec![f64::INFINITY; space.node_count()]),
    }
}

fn bound_at(bound: &Field, x: &V3, dim: usize) -> Result<f64, ModelError> {
    let g = bound.at((*x).into());
    let at = |error: ModelError| ModelError::new("tresca", format!("at {:?}, {}", &x.as_slice()[..dim], error.message));
    Interface::check_bound("", g).map(|()| g).map_err(at)
}

/// The L² projection of g. Its values at the nodes would be off by O(H²) on average, and cost P2 its order in L².
///
/// Each is kept within the values that g takes around its node, so that a jump in g makes no wiggles.
fn projected_bounds(bound: &Field, space: &Space) -> Result<Vec<f64>, ModelError> {
    const DEGREE: usize = 4;
    /// A step takes a quarter of the error or more.
    const STEPS: usize = 120;
    let count = space.node_count();
    let mut moments = vec![0.0; count];
    let mut ranges = vec![[f64::INFINITY, 0.0f64]; count];
    for element in (0..space.mesh.cell_count()).map(|e| space.element(e)) {
        space.add_moments(&element, &element.simplex, DEGREE, |x| bound.at((*x).into()), &mut moments);
        let inner = space.quadrature(&element.simplex, space.degree + DEGREE).map(|(x, _)| x);
        for x in inner.chain(element.simplex.points.iter().copied()) {
            let g = bound_at(bound, &x, space.dim)?;
            element.nodes.iter().for_each(|&j| ranges[j] = [ranges[j][0].min(g), ranges[j][1].max(g)]);
        }
    }
    // Jacobi's iteration, with the lumped mass matrix as its diagonal.
    let matrix = mass(space, space);
    let mut values = vec![0.0; count];
    for _ in 0..STEPS {
        let next = |j: usize| {
            let row = matrix.row(j);
            let product: f64 = row.col_indices().iter().zip(row.values()).map(|(&k, m)| m * values[k]).sum();
            values[j] + (moments[j] - product) / row.values().iter().sum::<f64>()
        };
        values = (0..count).map(next).collect();
    }
    Ok(values.iter().zip(ranges).map(|(g, [least, most])| g.clamp(least, most)).collect())
}
