//! A box cut into cells, and each cell into the simplices that share its long diagonal (Kuhn).

use super::Cell;
use crate::linalg::V3;

/// A Kuhn simplex walks from a cell's lowest corner to its highest, one axis at a time. These are the orders.
#[inline(always)]
pub(crate) fn kuhn_orders(dim: usize) -> &'static [&'static [usize]] {
    match dim {
        1 => &[&[0]],
        2 => &[&[0, 1], &[1, 0]],
        _ => &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]],
    }
}

/// Which of them holds the point that lies the fractions `t` into a cell.
fn kuhn_order_at(dim: usize, t: [f64; 3]) -> usize {
    let descending = |order: &&[usize]| order.windows(2).all(|pair| t[pair[0]] >= t[pair[1]]);
    kuhn_orders(dim).iter().position(descending).unwrap_or(0)
}

/// A tensor-product mesh. Vertices are numbered with x running fastest.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Grid {
    /// The increasing coordinates of the mesh planes, per axis.
    pub axes: Vec<Vec<f64>>,
    /// Whether the planes are evenly spaced along each axis.
    pub even: bool,
}

impl Grid {
    pub fn uniform(bounds: &[[f64; 2]], cells: &[usize]) -> Self {
        let axis = |(&[from, to], &n): (&[f64; 2], &usize)| {
            (0..n).map(|i| from + (to - from) * (i as f64 / n as f64)).chain([to]).collect()
        };
        Self { axes: bounds.iter().zip(cells).map(axis).collect(), even: true }
    }

    pub fn dim(&self) -> usize {
        self.axes.len()
    }

    pub fn cells(&self, axis: usize) -> usize {
        self.axes[axis].len() - 1
    }

    pub fn bounds(&self) -> Vec<[f64; 2]> {
        self.axes.iter().map(|axis| [axis[0], axis[axis.len() - 1]]).collect()
    }

    /// The mean cell size along an axis.
    pub fn spacing(&self, axis: usize) -> f64 {
        (self.axes[axis][self.cells(axis)] - self.axes[axis][0]) / self.cells(axis) as f64
    }

    /// How far apart in the numbering two neighbours along `axis` are.
    pub fn stride(&self, axis: usize) -> usize {
        self.axes[..axis].iter().map(Vec::len).product()
    }

    /// The number of vertices in a slab: all those at one height.
    pub fn slab(&self) -> usize {
        self.stride(self.dim() - 1)
    }

    pub fn vertex_count(&self) -> usize {
        self.stride(self.dim())
    }

    pub fn cell_count(&self) -> usize {
        (0..self.dim()).map(|axis| self.cells(axis)).product::<usize>() * kuhn_orders(self.dim()).len()
    }

    /// The position of a vertex along each axis.
    pub fn index(&self, vertex: usize) -> [usize; 3] {
        match &self.axes[..] {
            [x, y, _] => [vertex % x.len(), vertex / x.len() % y.len(), vertex / x.len() / y.len()],
            [x, _] => [vertex % x.len(), vertex / x.len(), 0],
            _ => [vertex, 0, 0],
        }
    }

    pub fn vertex(&self, vertex: usize) -> V3 {
        let index = self.index(vertex);
        V3::from_fn(|a, _| self.axes.get(a).map_or(0.0, |axis| axis[index[a]]))
    }

    pub fn cell(&self, e: usize) -> Cell {
        self.walk(0, &[0, 1, 2][..self.dim()], e)
    }

    /// Simplex number `e` of the Kuhn mesh that spans `axes` from the vertex `origin`.
    fn walk(&self, origin: usize, axes: &[usize], e: usize) -> Cell {
        let orders = kuhn_orders(axes.len());
        let (mut rest, mut vertex) = (e / orders.len(), origin);
        for &axis in axes {
            vertex += rest % self.cells(axis) * self.stride(axis);
            rest /= self.cells(axis);
        }
        let mut cell = Cell::from_iter([vertex]);
        for &step in orders[e % orders.len()] {
            vertex += self.stride(axes[step]);
            cell.push(vertex);
        }
        cell
    }

    /// The facets on the low (`end` 0) or high (`end` 1) side of the box along `axis`.
    pub fn side(&self, axis: usize, end: usize) -> Vec<Cell> {
        let others: Vec<usize> = (0..self.dim()).filter(|&a| a != axis).collect();
        let count = others.iter().map(|&a| self.cells(a)).product::<usize>() * kuhn_orders(others.len()).len();
        (0..count).map(|e| self.walk(end * self.cells(axis) * self.stride(axis), &others, e)).collect()
    }

    /// The interval that holds `x` along an axis, and how far into it `x` lies.
    pub fn interval(&self, axis: usize, x: f64) -> (usize, f64) {
        let planes = &self.axes[axis];
        let guess = (((x - planes[0]) / self.spacing(axis)) as usize).min(planes.len() - 2);
        let i = match planes[guess] <= x && x < planes[guess + 1] {
            true => guess,
            false => planes.partition_point(|&plane| plane <= x).clamp(1, planes.len() - 1) - 1,
        };
        (i, (x - planes[i]) / (planes[i + 1] - planes[i]))
    }

    pub fn locate(&self, x: &V3) -> usize {
        let (mut cell, mut t) = (0, [0.0; 3]);
        for axis in (0..self.dim()).rev() {
            let (i, fraction) = self.interval(axis, x[axis]);
            (cell, t[axis]) = (cell * self.cells(axis) + i, fraction);
        }
        cell * kuhn_orders(self.dim()).len() + kuhn_order_at(self.dim(), t)
    }

    /// The simplices of the boxes from that which holds `low` to that which holds `high`.
    pub fn cells_between(&self, low: &V3, high: &V3) -> Vec<usize> {
        let along =
            |a: usize| if a < self.dim() { self.interval(a, low[a]).0..self.interval(a, high[a]).0 + 1 } else { 0..1 };
        let ([xs, ys, zs], shapes) = ([0, 1, 2].map(along), kuhn_orders(self.dim()).len());
        let rows = zs.flat_map(|k| ys.clone().map(move |j| (k * self.cells(1) + j) * self.cells(0)));
        rows.flat_map(|row| (row + xs.start) * shapes..(row + xs.end) * shapes).collect()
    }

    /// Whether this is `coarse` with every cell cut into the same number of parts along each axis, so that it nests.
    pub fn refines(&self, coarse: &Self) -> bool {
        let ratio = self.cells(0) / coarse.cells(0);
        let divides = |axis: usize| self.cells(axis) == ratio * coarse.cells(axis);
        self.even && coarse.even && (0..self.dim()).all(divides)
    }
}
