//! Meshes of triangles and tetrahedra: box grids, general simplex meshes, and their overlay.

mod bisect;
mod curve;
mod grid;
mod interpolate;
mod overlay;
mod refine;
mod sheet;
mod simplex;
mod simplices;
mod smoothing;
mod surface;

pub(crate) use bisect::{Bisected, Mark, bisect};
pub(crate) use grid::{Grid, kuhn_orders};
pub(crate) use interpolate::Interpolation;
pub(crate) use overlay::overlay;
pub(crate) use refine::Midpoints;
pub(crate) use sheet::{Across, Piece, Sheet};
pub(crate) use simplex::{Barycentric, Ranges, Simplex, local_edges};
pub(crate) use simplices::{Bends, Simplices, extent, halve, ordered};
pub(crate) use smoothing::{Smoothing, Weights};
pub(crate) use surface::{CORNER, Chart, Precision, ROUNDING, Surface, lowest};

use crate::linalg::V3;

/// A point this far outside an element, in its own coordinates, still counts as inside.
pub(crate) const SLACK: f64 = 1e-8;

/// The vertex numbers of a segment, triangle or tetrahedron.
pub(crate) type Cell = arrayvec::ArrayVec<usize, 4>;

/// A cell or a facet with its vertices in ascending order, which is the same for all who share it.
pub(crate) fn ascending(cell: &[usize]) -> Cell {
    let mut cell: Cell = cell.iter().copied().collect();
    cell.sort_unstable();
    cell
}

/// The edges of a cell or a facet, each with its ends in ascending order.
pub(crate) fn edges(cell: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    local_edges(cell.len()).iter().map(|ends| ordered(ends.map(|n| cell[n])))
}

/// The mesh of a layer or of a face.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Mesh {
    Grid(Grid),
    Simplices(Simplices),
}

impl Mesh {
    pub fn vertex_count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.vertex_count(),
            Self::Simplices(mesh) => mesh.points.len(),
        }
    }

    pub fn vertex(&self, i: usize) -> V3 {
        match self {
            Self::Grid(grid) => grid.vertex(i),
            Self::Simplices(mesh) => mesh.points[i],
        }
    }

    pub fn cell_count(&self) -> usize {
        match self {
            Self::Grid(grid) => grid.cell_count(),
            Self::Simplices(mesh) => mesh.cells.len(),
        }
    }

    pub fn cell(&self, e: usize) -> Cell {
        match self {
            Self::Grid(grid) => grid.cell(e),
            Self::Simplices(mesh) => mesh.cells[e].clone(),
        }
    }

    fn bends(&self) -> Option<&Bends> {
        match self {
            Self::Grid(_) => None,
            Self::Simplices(mesh) => mesh.bends.as_deref(),
        }
    }

    pub fn is_curved(&self) -> bool {
        self.bends().is_some()
    }

    /// That of a cell, or of any of its facets and edges.
    #[inline]
    pub fn simplex(&self, cell: &[usize]) -> Simplex {
        let chord: Simplex = cell.iter().map(|&i| self.vertex(i)).collect();
        let Some(bends) = self.bends() else { return chord };
        chord.bent(|ends| bends.get(&ordered(ends.map(|n| cell[n]))).copied())
    }

    /// The image of the mean of some vertices of a cell. They may repeat.
    pub fn mean(&self, vertices: &[usize]) -> V3 {
        let count = vertices.len() as f64;
        let mean = vertices.iter().map(|&v| self.vertex(v)).sum::<V3>() / count;
        let bend = |bends: &Bends| edges(vertices).filter_map(|edge| bends.get(&edge)).sum::<V3>();
        self.bends().map_or(mean, |bends| mean + bend(bends) * (4.0 / (count * count)))
    }

    /// The mesh of some facets, and this mesh's number of each of its vertices, ascending.
    pub fn extract(&self, facets: &[Cell]) -> (Self, Vec<usize>) {
        let (mut mesh, vertices) = Simplices::extract(facets, |v| self.vertex(v));
        let own = |bends: &Bends| -> Bends {
            let bend = |edge: [usize; 2]| Some((edge, *bends.get(&edge.map(|v| vertices[v]))?));
            mesh.cells.iter().flat_map(|facet| edges(facet)).filter_map(bend).collect()
        };
        mesh.bends = self.bends().map(own).filter(|own| !own.is_empty()).map(Into::into);
        (Self::Simplices(mesh), vertices)
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.cell_count()).map(|e| self.cell(e))
    }

    pub fn simplices(&self) -> impl Iterator<Item = Simplex> {
        self.cells().map(|cell| self.simplex(&cell))
    }

    /// The cell that holds `x`, or one close to it when `x` is outside.
    pub fn locate(&self, x: &V3) -> usize {
        match self {
            Self::Grid(grid) => grid.locate(x),
            Self::Simplices(mesh) => mesh.locate(x),
        }
    }

    /// False spares the search for a point that is well outside a mesh's bounding box. A grid needs no search.
    pub fn may_hold(&self, x: &V3) -> bool {
        let Self::Simplices(mesh) = self else { return x.iter().all(|x| x.is_finite()) };
        let [low, high] = mesh.extent();
        let is_near = |a: usize| (x[a] - x[a].clamp(low[a], high[a])).abs() <= 1e-7 * (high - low)[a];
        (0..3).all(|axis| low[axis] == high[axis] || is_near(axis))
    }

    /// The cells whose bounding boxes come within `radius` of `x`.
    pub fn cells_within(&self, x: &V3, radius: f64) -> Vec<usize> {
        match self {
            Self::Grid(grid) => grid.cells_between(&x.map(|x| (x - radius).next_down()), &x.add_scalar(radius)),
            Self::Simplices(mesh) => mesh.within(x, radius),
        }
    }

    pub fn cells_around(&self, vertex: usize) -> Vec<Cell> {
        let near = self.cells_within(&self.vertex(vertex), 0.0);
        near.into_iter().map(|e| self.cell(e)).filter(|cell| cell.contains(&vertex)).collect()
    }

    /// At each vertex, the means of the values that the cells around it give it, from `values(cell, vertex)`.
    pub fn vertex_means<const N: usize>(&self, values: impl Fn(usize, usize) -> [f64; N]) -> [Vec<f64>; N] {
        let mut sums = vec![([0.0; N], 0.0); self.vertex_count()];
        for (e, v) in self.cells().enumerate().flat_map(|(e, cell)| cell.into_iter().map(move |v| (e, v))) {
            sums[v].0.iter_mut().zip(values(e, v)).for_each(|(sum, value)| *sum += value);
            sums[v].1 += 1.0;
        }
        std::array::from_fn(|n| sums.iter().map(|(sums, count)| sums[n] / count).collect())
    }

    pub fn grid(&self) -> Option<&Grid> {
        match self {
            Self::Grid(grid) => Some(grid),
            Self::Simplices(_) => None,
        }
    }
}
