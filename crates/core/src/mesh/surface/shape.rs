//! The smooth boundary of a layer, and the map Φ that takes its mesh's polyhedron there.
//!
//! Φ moves each curved edge to its curve, and each facet on a quadric to that. Within a cell these moves fade out
//! (transfinite blending; Szabó and Babuška, Finite Element Analysis, 1991). So Φ is smooth in each cell of the given mesh,
//! and elements on its refinements keep their order.

use super::chart::{Chart, lowest};
use super::precision::Precision;
use super::quadric::{Quadric, project};
use crate::linalg::V3;
use crate::mesh::{Cell, Simplex, ascending, edges, extent, local_edges, ordered};
use arrayvec::ArrayVec;
use foldhash::HashMap;
use std::sync::Arc;

/// The curve of one edge: the parabola of its `bend`, moved on to the quadrics that it lies on.
#[derive(Debug, Clone, Default)]
pub(super) struct Edge {
    pub bend: V3,
    /// The planes are first.
    pub on: Vec<Arc<Quadric>>,
    /// Whether it lies inside a plane face or inside the layer, where its bend does not change the layer's shape.
    pub is_free: bool,
}

impl Edge {
    /// From the chord between `a` and `b` to the curve, at the share `t` of the way. Nodes may be off a quadric by rounding,
    /// and the curve stays as far off it as they are.
    pub fn offset(&self, [a, b]: [V3; 2], t: f64) -> V3 {
        let (chord, on): (V3, Vec<&Quadric>) = (a.lerp(&b, t), self.on.iter().map(|own| &**own).collect());
        project(chord + self.bend * (4.0 * t * (1.0 - t)), &on, |own| (1.0 - t) * own.at(&a).0 + t * own.at(&b).0)
            - chord
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Surface {
    pub(super) points: Vec<V3>,
    /// Those of the boundary, and any others that have to give way to them.
    pub(super) edges: HashMap<[usize; 2], Edge>,
    /// The facets of the boundary, in ascending order, and the chart of each.
    pub(super) facets: Vec<Cell>,
    pub charts: Vec<Arc<Chart>>,
    /// A bend within twice this is rounding.
    pub(super) precision: Precision,
    /// The edges of the boundary that are left straight, since a cell would fold otherwise.
    pub(super) flattened: Vec<[usize; 2]>,
    pub is_curved: bool,
    /// The corners of its bounding box.
    pub extent: [V3; 2],
}

/// Orders points as every layer that has them does, so that all compute the same bits for a facet that they share.
pub(super) fn place(x: &V3) -> [u64; 3] {
    // Adding zero makes −0 and 0 one place.
    [x.x, x.y, x.z].map(|x| (x + 0.0).to_bits())
}

impl Surface {
    pub fn chart(&self, facet: &[usize]) -> Option<&Arc<Chart>> {
        self.facets.binary_search(&ascending(facet)).ok().map(|f| &self.charts[f])
    }

    /// The middle of each edge that was left straight.
    pub fn flattened(&self) -> impl Iterator<Item = V3> {
        self.flattened.iter().map(|&[a, b]| (self.points[a] + self.points[b]) / 2.0)
    }

    fn curved(&self, ends: [usize; 2]) -> Option<&Edge> {
        self.edges.get(&ordered(ends)).filter(|edge| edge.bend != V3::zeros())
    }

    /// A cell or a facet of the given mesh, with the bends of its edges.
    pub(super) fn simplex(&self, cell: &[usize]) -> Simplex {
        let chord: Simplex = cell.iter().map(|&v| self.points[v]).collect();
        chord.bent(|ends| Some(self.curved(ends.map(|n| cell[n]))?.bend))
    }

    /// Puts each bend on its quadrics, and brings all that follows from the bends up to date.
    pub(super) fn settle(&mut self) {
        for (ends, edge) in &mut self.edges {
            let mut ends = ends.map(|v| self.points[v]);
            ends.sort_by_key(place);
            // A quadric is known better than any one of its nodes.
            let least = 2.0
                * self.precision.at(&ends[0]).max(self.precision.at(&ends[1]))
                * if edge.on.iter().all(|own| own.is_plane) { 1.0 } else { 1e-6 };
            edge.bend = Some(edge.offset(ends, 0.5)).filter(|bend| bend.norm() > least).unwrap_or_default();
        }
        self.is_curved = self.edges.values().any(|edge| edge.bend != V3::zeros());
        for f in 0..self.facets.len() {
            Arc::make_mut(&mut self.charts[f]).facet = self.simplex(&self.facets[f]);
        }
        let [low, high] = extent(self.points.iter().copied());
        let furthest = |corner: V3, sign: f64| {
            V3::from_fn(|axis, _| lowest(self.charts.iter(), corner, &V3::ith(axis, sign))[axis])
        };
        self.extent = [furthest(low, 1.0), furthest(high, -1.0)];
    }

    /// Φ(x) − x, for the point x that has these positive weights of some vertices of a cell.
    pub fn offset(&self, weights: &[(usize, f64)]) -> V3 {
        let mut weights: ArrayVec<(usize, f64), 4> = weights.iter().copied().collect();
        weights.sort_by_key(|&(v, _)| place(&self.points[v]));
        let of_edges = self.of_edges(&weights);
        match weights.len() {
            _ if of_edges == V3::zeros() => of_edges,
            3 => of_edges + self.of_facet(&weights),
            4 => {
                let without = |n: usize| (0..4).filter(|&k| k != n).map(|k| weights[k]).collect::<ArrayVec<_, 3>>();
                of_edges + (0..4).map(|n| self.of_facet(&without(n))).sum::<V3>()
            }
            _ => of_edges,
        }
    }

    fn of_edges(&self, weights: &[(usize, f64)]) -> V3 {
        let of_edge = |ends: &[usize; 2]| {
            let [(a, first), (b, second)] = ends.map(|n| weights[n]);
            let t = (1.0 + second - first) / 2.0;
            Some(self.curved([a, b])?.offset([self.points[a], self.points[b]], t) * (first * second / (t * (1.0 - t))))
        };
        local_edges(weights.len()).iter().filter_map(of_edge).sum()
    }

    /// What a triangle on a quadric adds to the offsets of its edges.
    fn of_facet(&self, weights: &[(usize, f64)]) -> V3 {
        let facet: Cell = weights.iter().map(|&(v, _)| v).collect();
        let is_whole = || edges(&facet).all(|edge| self.flattened.binary_search(&edge).is_err());
        let chart = self.chart(&facet).filter(|chart| chart.is_curved() && is_whole());
        let Some(quadric) = chart.and_then(|chart| chart.quadric.as_deref()) else { return V3::zeros() };
        let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let on_facet: ArrayVec<_, 3> = weights.iter().map(|&(v, weight)| (v, weight / sum)).collect();
        let x = on_facet.iter().map(|&(v, weight)| self.points[v] * weight).sum::<V3>() + self.of_edges(&on_facet);
        let level = on_facet.iter().map(|&(v, weight)| weight * quadric.at(&self.points[v]).0).sum();
        (project(x, &[quadric], |_| level) - x) * sum.powi(3)
    }
}
