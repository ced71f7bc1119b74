//! How far a surface of no simple shape stands off the edges of a linear facet, from the vertices around that facet.
//!
//! Over the point of the facet's plane with the barycentric coordinates b, the surface has the height
//!
//! ```text
//! z = Σ 4 s_ij (b_i b_j − z² / (n L_ij²))
//! ```
//!
//! with the sags s and the lengths L of the facet's n edges. The term in z² makes that exact for circles and spheres.

use super::facets::Facets;
use crate::linalg::{V3, distinct};
use crate::mesh::local_edges;
use nalgebra::Matrix3;

/// The weight of the curvature itself in the fit. Across a strip that is one facet wide, nothing else determines it.
const FLATNESS: f64 = 1e-3;

/// The sag of each edge of facet `f` along its normal, fitted to the facets around it that are `in_patch`.
pub(super) fn sags(facets: &Facets<'_>, f: usize, in_patch: impl Fn(usize) -> bool) -> V3 {
    let (simplex, normal) = (facets.simplex(f), facets.normals[f]);
    let (g, edges) = (simplex.gradients(), local_edges(simplex.points.len()));
    let by_edge = |of: &dyn Fn([usize; 2]) -> f64| V3::from_fn(|n, _| edges.get(n).map_or(0.0, |&ends| of(ends)));
    let (mut gram, mut moments) = (Matrix3::<f64>::zeros(), V3::zeros());

    let ring = facets.ring(f).into_iter().filter(|&k| in_patch(k) && facets.normals[k].dot(&normal) > 0.5);
    for v in distinct(ring.flat_map(|k| facets.cells[k].iter().copied()))
        .into_iter()
        .filter(|v| !facets.cells[f].contains(v))
    {
        let x = facets.points[v];
        let (b, z) = (simplex.barycentric(&g, &x), normal.dot(&(x - simplex.points[0])));
        let length = |i: usize, j: usize| (simplex.points[i] - simplex.points[j]).norm_squared();
        let row = by_edge(&|[i, j]| 4.0 * (b[i] * b[j] - z * z / (edges.len() as f64 * length(i, j))));
        // Each vertex counts by the curvature that it implies, and not by its distance.
        let weight = 1.0 / (1.0 + row.norm_squared());
        gram += row * row.transpose() * weight;
        moments += row * (z * weight);
    }

    let least_height = g.iter().map(V3::norm).fold(0.0, f64::max).recip();
    let curvature =
        |[i, j]: [usize; 2]| (g[i] * g[j].transpose() + g[j] * g[i].transpose()) * (least_height.powi(2) / 2.0);
    gram += Matrix3::from_fn(|a, b| match (edges.get(a), edges.get(b)) {
        (Some(&a), Some(&b)) => FLATNESS * curvature(a).dot(&curvature(b)),
        _ => f64::from(a == b),
    });
    gram.cholesky().map_or(V3::zeros(), |factor| factor.solve(&moments))
}
