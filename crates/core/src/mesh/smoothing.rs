//! A refinement of a given mesh, moved on to its smooth [`Surface`].
//!
//! Cells are cut in the polyhedron, where each mesh is nested in the last. The map Φ then takes the new vertices, and the
//! middles of the edges, to their places.

use super::{Bends, Cell, Chart, Mesh, Simplex, Simplices, Surface, edges, overlay};
use crate::linalg::{POINTS, V3, distinct, tabulate};
use crate::parallel;
use arrayvec::ArrayVec;
use std::sync::Arc;

/// A point as some vertices of a cell of the given mesh, with their weights. Halving keeps those exact.
#[derive(Debug, Clone)]
pub(crate) struct Weights(ArrayVec<(usize, f64), 4>);

impl Weights {
    pub fn of_vertex(vertex: usize) -> Self {
        Self([(vertex, 1.0)].into_iter().collect())
    }

    /// Halfway to another point of the same cell.
    pub fn halfway_to(&self, other: &Self) -> Self {
        let mut mean: ArrayVec<(usize, f64), 4> =
            self.0.iter().map(|&(vertex, weight)| (vertex, weight / 2.0)).collect();
        for &(vertex, weight) in &other.0 {
            match mean.iter_mut().find(|own| own.0 == vertex) {
                Some(own) => own.1 += weight / 2.0,
                None => mean.push((vertex, weight / 2.0)),
            }
        }
        Self(mean)
    }
}

#[derive(Debug)]
pub(crate) struct Smoothing {
    surface: Arc<Surface>,
    /// The mesh in the polyhedron, and the weights of its vertices.
    pub straight: Mesh,
    weights: Vec<Weights>,
    /// Φ(x) − x at each of them.
    offsets: Vec<V3>,
}

impl Smoothing {
    pub fn new(surface: Arc<Surface>, straight: Mesh, weights: Vec<Weights>) -> Self {
        let offsets = tabulate(weights.len(), |v| surface.offset(&weights[v].0));
        Self { surface, straight, weights, offsets }
    }

    fn bend(&self, [a, b]: [usize; 2]) -> V3 {
        self.surface.offset(&self.weights[a].halfway_to(&self.weights[b]).0) - (self.offsets[a] + self.offsets[b]) / 2.0
    }

    /// The mesh for elements of this degree. Its vertices are in their places, and from degree 2 on its edges are bent too.
    pub fn mesh(&self, degree: usize) -> Mesh {
        let points = self.offsets.iter().enumerate().map(|(v, offset)| self.straight.vertex(v) + offset).collect();
        let mut mesh = Simplices::new(points, self.straight.cells().collect());
        if degree > 1 && self.surface.is_curved {
            let all = distinct(mesh.cells.iter().flat_map(|cell| edges(cell)));
            // A parabola that is symmetric follows an arc more closely, by a power of H that only higher degrees feel.
            let bend = |edge: [usize; 2]| {
                let (bend, along) = (self.bend(edge), (mesh.points[edge[1]] - mesh.points[edge[0]]).normalize());
                if degree > 2 { bend - along * along.dot(&bend) } else { bend }
            };
            let bends = parallel::tabulate(all.len(), 1, |n| bend(all[n]));
            let bends = all.into_iter().zip(bends).filter(|(_, bend)| *bend != V3::zeros());
            mesh.bends = Some(Bends::from_iter(bends).into());
        }
        Mesh::Simplices(mesh)
    }

    /// The centre of a cell of that mesh that is folded.
    pub fn fold(&self, mesh: &Mesh) -> Option<V3> {
        let is_folded = |&e: &usize| {
            let [own, straight] = [mesh, &self.straight].map(|mesh| mesh.simplex(&mesh.cell(e)));
            own.is_inverted() != straight.is_inverted() || own.least_stretch() <= 0.0
        };
        let cells = if self.surface.is_curved { mesh.cell_count() } else { 0 };
        let first_in = |first: usize| (first..cells.min(first + POINTS)).find(&is_folded);
        let folded = parallel::map((0..cells).step_by(POINTS), first_in).into_iter().flatten().next();
        folded.map(|e| mesh.simplex(&mesh.cell(e)).centroid())
    }

    /// How far the smooth surface stands off the edges of a cell.
    pub fn sag(&self, cell: &[usize]) -> f64 {
        edges(cell).map(|edge| self.bend(edge).norm()).fold(0.0, f64::max)
    }

    /// That of the given facet which a facet of the boundary is cut from.
    pub fn chart(&self, facet: &[usize]) -> &Arc<Chart> {
        let given = distinct(facet.iter().flat_map(|&v| self.weights[v].0.iter().map(|&(vertex, _)| vertex)));
        self.surface.chart(&given).expect("a facet of the boundary is cut from one")
    }

    /// As [`overlay`], for a `part` of the `chord` of a cell. It is cut in the polyhedron, where two refinements nest.
    pub fn overlay(
        &self,
        cell: &Cell,
        [chord, part]: [&Simplex; 2],
        other: &Self,
        visit: &mut impl FnMut(&[Simplex], usize),
    ) {
        let straight = self.straight.simplex(cell);
        let carried = |part: &Simplex, from: &Simplex, to: &Simplex| {
            let gradients = from.gradients();
            Simplex {
                points: part.points.iter().map(|x| to.point(&from.barycentric(&gradients, x))).collect(),
                curve: to.curve.clone(),
            }
        };
        let is_whole = part.points == chord.points;
        let part = if is_whole { straight.clone() } else { carried(part, chord, &straight) };
        overlay(&part, &other.straight, &mut |pieces, host| {
            visit(&pieces.iter().map(|piece| carried(piece, &straight, chord)).collect::<Vec<_>>(), host);
        });
    }
}
