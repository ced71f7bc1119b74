//! The normal of each contact point on a curved face.
//!
//! It is the mean ∫ ψ_j n of the smooth surface's normal n, with the point's own function. Then a shaft that turns in its
//! bush makes no normal jump, however unevenly it is meshed.

use super::coupling::Side;
use super::surface::frame;
use super::{Body, Space};
use crate::linalg::V3;
use crate::mesh::Cell;
use nalgebra::Matrix3;

/// A face meets a support at a right angle if its normal has less than this along the axis that is held.
const UPRIGHT: f64 = 0.01;

/// Whether any of some facets lies on a curved surface.
pub(super) fn are_curved(body: &Body, facets: &[Cell]) -> bool {
    facets.iter().any(|facet| body.chart(facet).is_some_and(|chart| chart.is_curved()))
}

/// The upward normal at each node of a side. At a corner between facets that are `touching` and others, it is that of the former.
pub(super) fn nodal_normals(
    body: &Body,
    Side { trace, nodes, sign, .. }: &Side,
    touching: impl Iterator<Item = usize>,
) -> Vec<V3> {
    let mut is_touching = vec![false; trace.mesh.cell_count()];
    touching.for_each(|e| is_touching[e] = true);
    let mut sums = vec![[V3::zeros(); 2]; trace.node_count()];
    for (facet, is_touching) in trace.mesh.cells().zip(is_touching) {
        let Some(chart) = body.chart(&facet.iter().map(|&v| nodes[v]).collect::<Cell>()) else { continue };
        for node in trace.nodes_on(&facet) {
            sums[node][usize::from(is_touching)] += chart.foot(&trace.position(node)).1 * *sign;
        }
    }
    sums.iter()
        .map(|[others, touching]| touching.try_normalize(0.0).or(others.try_normalize(0.0)).unwrap_or_default())
        .collect()
}

/// The frame at each node of a contact's `space`, from the `normals` of one of its sides, and the mean cosine between its
/// normal and the surface's. Unless `takes_means`, the normals are those at the nodes.
pub(super) fn smooth_frames(
    space: &Space,
    (body, side): (&Body, &Side),
    normals: &[V3],
    takes_means: bool,
) -> (Vec<Matrix3<f64>>, Vec<f64>) {
    let at_point = |(j, moment): (usize, V3)| {
        let x = space.position(j);
        let own = side.trace.element_at(&x).interpolate(&x, |node| normals[node]).normalize();
        // A point whose function hardly reaches the other face has no mean.
        let mean = Some(moment / side.matrix.row_sum(j, |entry| entry))
            .filter(|mean| takes_means && (mean - own).norm() < 0.5);
        let mut mean = mean.unwrap_or(own);
        // On a plane of symmetry, the mean is over the mirror image too.
        for c in
            (0..space.dim).filter(|&c| own[c].abs() < UPRIGHT && side.holds_at(&x, |node| body.is_supported(node, c)))
        {
            mean[c] = 0.0;
        }
        (frame(&mean.normalize(), space.dim), mean.norm())
    };
    side.matrix.apply(normals).into_iter().enumerate().map(at_point).unzip()
}
