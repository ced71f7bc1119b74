//! The geometry of a contact mesh: areas, normals, and whether two faces touch.

use super::Space;
use crate::mesh::{Mesh, Simplex};
use crate::model::{ModelError, V3};
use nalgebra::Matrix3;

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

/// Refuses two faces that do not cover each other. Meshes of one curved face may be a fraction of a facet apart.
pub(super) fn require_touching(a: &Mesh, b: &Mesh) -> Result<(), ModelError> {
    if a == b {
        return Ok(());
    }
    let size = |facet: &Simplex| facet.points.iter().map(|p| (p - facet.centroid()).norm()).fold(0.0, f64::max);
    for (from, to) in [(a, b), (b, a)] {
        for facet in (0..from.cell_count()).map(|e| from.simplex(&from.cell(e))) {
            let x = facet.centroid();
            let nearest = to.simplex(&to.cell(to.locate(&x)));
            if nearest.distance(&x) > 0.2 * size(&nearest).max(size(&facet)) {
                let message = format!(
                    "the two faces are apart at {:?}; give both layers the same stretch of contact surface",
                    x.as_slice()
                );
                return Err(ModelError::new("surface", message));
            }
        }
    }
    Ok(())
}
