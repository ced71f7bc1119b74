//! The smooth surface over one facet of the mesh as it was given.

use super::quadric::{Quadric, project};
use crate::linalg::V3;
use crate::mesh::Simplex;
use std::sync::Arc;

/// The search for a lowest point shrinks a facet so often, and by this factor. The height is then right to rounding.
const SHRINKING: (usize, f64) = (36, 0.6);

#[derive(Debug, Clone)]
pub(crate) struct Chart {
    /// The facet's number on the boundary, and that of the first facet of its smooth patch.
    pub number: usize,
    pub patch: usize,
    /// With its bends. It stands for the surface where there is no quadric.
    pub facet: Simplex,
    /// The chord's, outward.
    pub normal: V3,
    pub(super) quadric: Option<Arc<Quadric>>,
    /// Whether the nodes show that the surface is that quadric.
    pub is_sure: bool,
    /// How far the true surface may be off.
    pub doubt: f64,
}

impl Chart {
    pub fn is_curved(&self) -> bool {
        self.quadric.as_ref().map_or(self.facet.curve.is_some(), |quadric| !quadric.is_plane)
    }

    /// The point of the surface opposite `x`, and the outward normal there.
    pub fn foot(&self, x: &V3) -> (V3, V3) {
        match (self.quadric.as_deref().filter(|_| self.is_curved()), &self.facet.curve) {
            (Some(quadric), _) => {
                let foot = project(*x, &[quadric], |_| 0.0);
                let side = quadric.at(&self.facet.centroid()).1.dot(&self.normal).signum();
                (foot, (quadric.at(&foot).1 * side).try_normalize(0.0).unwrap_or(self.normal))
            }
            (None, Some(curve)) if self.is_curved() => curve.foot(x, &self.normal),
            (None, _) => (x - self.normal * self.normal.dot(&(x - self.facet.points[0])), self.normal),
        }
    }

    fn lowest(&self, up: &V3) -> V3 {
        let (mut part, mut best) = (self.facet.clone(), self.facet.centroid());
        for _ in 0..SHRINKING.0 {
            let heights = part.samples().map(|x| (self.foot(&x).0.dot(up), x));
            best = heights.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |(_, x)| x);
            part.points.iter_mut().for_each(|corner| *corner = best.lerp(corner, SHRINKING.1));
        }
        self.foot(&best).0
    }
}

/// The point of some charts that is lowest along `up`. It is `vertex`, the lowest of theirs, unless they dip below that.
pub(crate) fn lowest<'a>(charts: impl Iterator<Item = &'a Arc<Chart>>, vertex: V3, up: &V3) -> V3 {
    charts.filter(|chart| chart.is_curved()).fold(vertex, |best, chart| {
        let may_be_lower = chart.facet.points.iter().any(|x| (x - best).dot(up) < 2.0 * chart.facet.sag());
        let is_lower = |x: &V3| (best - x).dot(up) > 1e-9 * chart.facet.sag() + 1e-14 * x.amax();
        may_be_lower.then(|| chart.lowest(up)).filter(is_lower).unwrap_or(best)
    })
}
