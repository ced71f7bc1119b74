//! Bricks on a box or on one of its faces: the nodes of a [`Lattice`], numbered with the mesh's vertices first.
//!
//! The mesh stays one of simplices, and each of them has the functions of the box that it is cut from. So whatever clips
//! or intersects simplices serves bricks too.

use super::lattice::{Jet, Lattice, TensorRule};
use super::line::{Functions, Line};
use crate::element::PerNode;
use crate::linalg::{Sparse, V3};
use crate::mesh::{Cell, Grid, SLACK, Simplex, extent};
use nalgebra::Matrix3;
use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Bricks {
    pub lattice: Lattice,
    /// The node at each place of the lattice, and the reverse.
    nodes: Vec<u32>,
    places: Vec<u32>,
}

impl Bricks {
    pub fn on_grid(grid: &Grid, degree: usize, is_radial: bool) -> Self {
        let planes = |axis: usize| grid.axes.get(axis).cloned().unwrap_or(vec![0.0]);
        Self::new(Lattice([0, 1, 2].map(|axis| Line::new(planes(axis), degree, is_radial && axis == 0))))
    }

    fn new(lattice: Lattice) -> Self {
        let is_vertex = |place: &u32| lattice.index(*place as usize).iter().all(|i| i % lattice.0[0].degree == 0);
        let (mut places, others): (Vec<u32>, Vec<u32>) = (0..lattice.len() as u32).partition(is_vertex);
        places.extend(others);
        let mut nodes = vec![0; places.len()];
        (0..).zip(&places).for_each(|(node, &place)| nodes[place as usize] = node);
        Self { lattice, nodes, places }
    }

    pub fn node(&self, place: usize) -> usize {
        self.nodes[place] as usize
    }

    /// Where a node is along each line.
    pub fn index(&self, node: usize) -> [usize; 3] {
        self.lattice.index(self.places[node] as usize)
    }

    pub fn position(&self, node: usize) -> V3 {
        let index = self.index(node);
        V3::from_fn(|axis, _| self.lattice.0[axis].position(index[axis]))
    }

    /// Along each axis, the cells that touch a point. `None` outside.
    #[inline]
    pub fn boxes_at(&self, x: &V3) -> Option<[Range<usize>; 3]> {
        let along = |line: &Line, x: f64| {
            let cell = line.cell_at(x);
            let t = if line.cells() == 0 { 0.5 } else { (x - line.planes[cell]) / line.width(cell) };
            let range = cell - usize::from(t < SLACK && cell > 0)
                ..cell + 1 + usize::from(t > 1.0 - SLACK && cell + 1 < line.cells());
            (-SLACK..=1.0 + SLACK).contains(&t).then_some(range)
        };
        let [a, b, c] = &self.lattice.0;
        Some([along(a, x.x)?, along(b, x.y)?, along(c, x.z)?])
    }

    /// The first and the last index along each line of the box, or the side of one, that a simplex is cut from.
    fn span(&self, simplex: &[usize]) -> [[usize; 2]; 3] {
        let widen = |span: [[usize; 2]; 3], &vertex: &usize| {
            let index = self.index(vertex);
            std::array::from_fn(|axis| [span[axis][0].min(index[axis]), span[axis][1].max(index[axis])])
        };
        simplex.iter().fold([[usize::MAX, 0]; 3], widen)
    }

    /// The nodes of that box or side, along x first.
    pub fn nodes_on(&self, simplex: &[usize]) -> PerNode<usize> {
        let [x, y, z] = self.span(simplex).map(|[first, last]| first..last + 1);
        let rows = z.flat_map(|k| y.clone().map(move |j| self.lattice.place([0, j, k])));
        rows.flat_map(|row| x.clone().map(move |i| self.node(row + i))).collect()
    }

    /// The bricks on the side of the box that holds a facet, and its own number of each of their nodes.
    pub fn side(&self, facet: &[usize], dim: usize) -> (Self, Vec<usize>) {
        let span = self.span(facet);
        let normal = (0..dim).find(|&axis| span[axis][0] == span[axis][1]).expect("a facet is flat along one axis");
        let mut lattice = self.lattice.clone();
        lattice.0[normal].planes = vec![self.lattice.0[normal].position(span[normal][0])];
        let side = Self::new(lattice);
        let own = |node: usize| {
            let mut index = side.index(node);
            index[normal] = span[normal][0];
            self.node(self.lattice.place(index))
        };
        let nodes = (0..side.nodes.len()).map(own).collect();
        (side, nodes)
    }

    /// The matrix between its functions and those of the `columns` that is the product of one `along` each axis.
    pub fn kronecker(&self, columns: &Self, along: impl Fn(&Line, &Line) -> Sparse<f64>) -> Sparse<f64> {
        let factors = [0, 1, 2].map(|axis| along(&self.lattice.0[axis], &columns.lattice.0[axis]));
        let fill = |node: usize, row: &mut crate::linalg::RowSum<f64>| {
            let add = |place: usize, [a, b, c]: [&f64; 3]| row.add(columns.node(place), a * b * c);
            columns.lattice.kronecker_row(&factors, self.index(node), add);
        };
        Sparse::from_rows(self.nodes.len(), columns.nodes.len(), fill)
    }

    /// A field and its gradient from some functions of each line, given its value at each node.
    #[inline]
    pub fn sum(&self, [x, y, z]: [&Functions; 3], at_node: impl Fn(usize) -> V3) -> Jet {
        let (mut u, mut slopes) = (V3::zeros(), [V3::zeros(); 3]);
        for ((k, c), (j, b)) in z.iter().flat_map(|upright| y.iter().map(move |across| (upright, across))) {
            let row = self.lattice.place([0, j, k]);
            let add = |[u, dx]: [V3; 2], (i, a): (usize, [f64; 2])| {
                let value = at_node(self.node(row + i));
                [u + value * a[0], dx + value * a[1]]
            };
            let [own, dx] = x.iter().fold([V3::zeros(); 2], add);
            u += own * (b[0] * c[0]);
            slopes = [slopes[0] + dx * (b[0] * c[0]), slopes[1] + own * (b[1] * c[0]), slopes[2] + own * (b[0] * c[1])];
        }
        (u, Matrix3::from_columns(&slopes))
    }

    /// A facet's share of Gauss's rule on the side of its box, which takes far fewer points than a rule on the facet itself.
    pub fn rule_on(&self, facet: &Simplex, order: usize) -> Vec<(V3, f64)> {
        let ([low, high], gradients) = (extent(facet.points.iter().copied()), facet.gradients());
        let along = |a: usize| {
            if low[a] < high[a] {
                self.lattice.0[a].rule_between(&[low[a], high[a]], order)
            } else {
                vec![(low[a], 1.0)]
            }
        };
        // A point on the diagonal belongs to both triangles.
        let share = |(x, weight): (V3, f64)| match facet.barycentric(&gradients, &x)[..=facet.dim()]
            .iter()
            .copied()
            .fold(1.0, f64::min)
        {
            least if least > 1e-6 => Some((x, weight)),
            least => (least > -1e-6).then_some((x, weight / 2.0)),
        };
        TensorRule([0, 1, 2].map(along)).points().filter_map(share).collect()
    }

    /// The simplices between its nodes, box after box.
    pub fn subdivided(&self) -> Vec<Cell> {
        let axes: Vec<usize> = (0..3).filter(|&axis| self.lattice.0[axis].cells() > 0).collect();
        let (degree, [nx, ny, nz]) = (self.lattice.0[0].degree, self.lattice.boxes());
        let inside = Grid::uniform(&vec![[0.0, 1.0]; axes.len()], &[degree; 3]);
        let of_box = |n: usize| {
            let first = [n % nx, n / nx % ny, n / nx / ny].map(|cell| cell * degree);
            let (axes, inside) = (&axes, &inside);
            let node = move |vertex: usize| {
                let mut index = first;
                axes.iter().zip(inside.index(vertex)).for_each(|(&axis, step)| index[axis] += step);
                self.node(self.lattice.place(index))
            };
            (0..inside.cell_count()).map(move |e| inside.cell(e).into_iter().map(node).collect())
        };
        (0..nx * ny * nz).flat_map(of_box).collect()
    }
}
