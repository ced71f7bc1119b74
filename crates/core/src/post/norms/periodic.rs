//! The fast path for P1 fields on two even grids of one box that are not nested.
//!
//! Along each axis, the way in which they cut each other repeats as often as the greatest common divisor of their
//! cell counts. So only the cells of one period are intersected.

use super::squares::{Norms, Squares, forms, norms};
use crate::discrete::{Elasticity, Element, Space};
use crate::element::quadrature;
use crate::linalg::{V3, sum_in_batches};
use crate::mesh::{Grid, Simplex, overlay};
use nalgebra::Matrix3;

/// The cells of a period in one parallel task.
const BATCH: usize = 64;

/// One field, as its first period and the steps to the others.
struct Periods<'a> {
    space: &'a Space,
    values: &'a [f64],
    first: Space,
    /// The field's own number of each node of the first period.
    nodes: Vec<usize>,
    /// What each period adds to the number of a dof.
    shifts: Vec<usize>,
}

impl<'a> Periods<'a> {
    fn new((space, grid, values): (&'a Space, &Grid, &'a [f64]), repeats: &[usize]) -> Self {
        let cells = |axis: usize| grid.cells(axis) / repeats[axis];
        let axes = (0..grid.dim()).map(|axis| grid.axes[axis][..=cells(axis)].to_vec()).collect();
        let first = Grid { axes, even: true };
        let node = |v: usize| (0..grid.dim()).map(|axis| first.index(v)[axis] * grid.stride(axis)).sum();
        let nodes = (0..first.vertex_count()).map(node).collect();
        let mut shifts = vec![0];
        for axis in (0..grid.dim()).rev() {
            let step = space.dof(cells(axis) * grid.stride(axis), 0);
            shifts = shifts.iter().flat_map(|shift| (0..repeats[axis]).map(move |n| shift + n * step)).collect();
        }
        Self { space, values, first: Space::linear(first), nodes, shifts }
    }

    /// In each period, the value and the gradient at `x` in an element of the first.
    fn at(&self, element: &Element, x: &V3) -> impl Iterator<Item = (V3, Matrix3<f64>)> {
        let basis = element.basis(x);
        let dofs = |n: usize| [0, 1, 2].map(|c| self.space.dof(self.nodes[element.nodes[n]], c));
        let dofs: arrayvec::ArrayVec<[usize; 3], 4> = (0..basis.len()).map(dofs).collect();
        self.shifts.iter().map(move |shift| {
            let mut value = V3::zeros();
            let mut gradient = Matrix3::zeros();
            for (dofs, (weight, slope)) in dofs.iter().zip(&basis) {
                let own = V3::from_fn(|c, _| if c < self.space.dim { self.values[dofs[c] + shift] } else { 0.0 });
                value += own * *weight;
                gradient += own * slope.transpose();
            }
            (value, gradient)
        })
    }
}

/// The norms of the difference between two fields, each given with its space and its grid.
pub(super) fn distance(elasticity: &Elasticity, fields: [(&Space, &Grid, &[f64]); 2]) -> Norms {
    let [a, b] = fields.map(|(_, grid, _)| grid.counts());
    let repeats: Vec<usize> = a.into_iter().zip(b).map(|(a, b)| num_integer::gcd(a, b)).collect();
    let [fine, coarse] = fields.map(|field| Periods::new(field, &repeats));
    let on_element = |e: usize| {
        let element = fine.first.element(e);
        let mut sum = Squares::zeros();
        overlay(&element.simplex, &coarse.first.mesh, &mut |pieces, host| {
            let Some((volume, centre, spread)) = moments(pieces) else { return };
            let host = coarse.first.element(host);
            for ((u, du), (v, dv)) in fine.at(&element, &centre).zip(coarse.at(&host, &centre)) {
                let de = du - dv;
                let square = (u - v).norm_squared() * volume + (de * spread).dot(&de);
                sum += forms(elasticity, &de, &de) * volume + Squares::z() * square;
            }
        });
        sum
    };
    norms(sum_in_batches(fine.first.mesh.cell_count(), BATCH, on_element))
}

/// The volume of some pieces, their centroid c, and ∫ (x − c)(x − c)ᵀ over them. None if they have no volume.
fn moments(pieces: &[Simplex]) -> Option<(f64, V3, Matrix3<f64>)> {
    let volume = Some(pieces.iter().map(Simplex::measure).sum::<f64>()).filter(|&volume| volume > 0.0)?;
    let centre: V3 = pieces.iter().map(|piece| piece.centroid() * (piece.measure() / volume)).sum();
    let points = pieces.iter().flat_map(|piece| quadrature(piece, 2));
    Some((volume, centre, points.map(|(x, weight)| (x - centre) * (x - centre).transpose() * weight).sum()))
}
