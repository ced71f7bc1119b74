//! Locking-free bricks. In each cell, the bulk modulus κ acts on the projection Π of div u on the polynomials whose total
//! degree is one less than the brick's:
//!
//! ```text
//! σ = C ε + κ (Π div u − div u) I
//! ```
//!
//! That is the B-bar method, or the stable pair Q_k–P_(k−1) with its pressure eliminated.

use super::{Bricks, Line};
use crate::linalg::{V3, update_rows};
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// The polynomials of each cell. They are orthonormal, and each is a product of one along each axis.
#[derive(Debug)]
pub(crate) struct Dilatation {
    bricks: Arc<Bricks>,
    /// The degrees of each along the axes.
    modes: Vec<[usize; 3]>,
    /// For each cell of each axis.
    cells: [Vec<AlongAxis>; 3],
}

#[derive(Debug)]
struct AlongAxis {
    centre: f64,
    width: f64,
    /// Each polynomial p as a row of coefficients, by the powers of (x − centre) / width.
    polynomials: DMatrix<f64>,
    /// ∫ p φ, ∫ p φ′, and on a radial line ∫ p φ / r. It has a row for each p, and a column for each φ of the cell.
    moments: DMatrix<V3>,
}

/// A function of those polynomials.
#[derive(Clone)]
pub(crate) struct Projection {
    of: Arc<Dilatation>,
    /// Cell after cell, along x first.
    coefficients: Vec<f64>,
}

impl AlongAxis {
    fn new(line: &Line, cell: usize) -> Self {
        let ends = [cell, cell + 1].map(|plane| line.planes[plane.min(line.cells())]);
        let (count, width) = if line.cells() == 0 { (1, 1.0) } else { (line.degree, ends[1] - ends[0]) };
        let (centre, rule) = ((ends[0] + ends[1]) / 2.0, line.rule_between(&ends, 2 * line.degree));
        let at = |x: f64| powers(count, (x - centre) / width);
        let gram: DMatrix<f64> = rule.iter().map(|&(x, weight)| at(x) * at(x).transpose() * weight).sum();
        let factor = gram.cholesky().expect("the powers are independent").unpack();
        let polynomials = factor.solve_lower_triangular_unchecked(&DMatrix::identity(count, count));
        let mut moments = DMatrix::from_element(count, line.in_cell(cell, centre).shapes.len(), V3::zeros());
        for &(x, weight) in &rule {
            for (n, &[value, slope]) in line.in_cell(cell, x).shapes.iter().enumerate() {
                let own = V3::new(value, slope, if line.is_radial { value / x } else { 0.0 }) * weight;
                (&polynomials * at(x)).iter().enumerate().for_each(|(m, p)| moments[(m, n)] += own * *p);
            }
        }
        Self { centre, width, polynomials, moments }
    }

    fn value(&self, degree: usize, x: f64) -> f64 {
        let t = (x - self.centre) / self.width;
        (0..=degree).rev().fold(0.0, |sum, power| sum * t + self.polynomials[(degree, power)])
    }
}

fn powers(count: usize, t: f64) -> DVector<f64> {
    DVector::from_fn(count, |power, _| t.powi(power as i32))
}

impl Dilatation {
    pub(super) fn new(bricks: Arc<Bricks>) -> Self {
        let lines = &bricks.lattice.0;
        let cells = lines.each_ref().map(|line| (0..line.cells().max(1)).map(|n| AlongAxis::new(line, n)).collect());
        let [nx, ny, nz] = lines.each_ref().map(|line| if line.cells() == 0 { 1 } else { line.degree });
        let all = (0..nx * ny * nz).map(|n| [n % nx, n / nx % ny, n / nx / ny]);
        Self { modes: all.filter(|mode| mode.iter().sum::<usize>() < lines[0].degree).collect(), cells, bricks }
    }

    /// The places of a cell's nodes in the lattice, each with its index within the cell.
    fn nodes(&self, cell: [usize; 3]) -> impl Iterator<Item = (usize, [usize; 3])> {
        let ([nx, ny, nz], lattice) = ([0, 1, 2].map(|a| self.cells[a][0].moments.ncols()), &self.bricks.lattice);
        let place = move |index: [usize; 3]| lattice.place([0, 1, 2].map(|a| cell[a] * lattice.0[a].degree + index[a]));
        (0..nx * ny * nz).map(move |n| [n % nx, n / nx % ny, n / nx / ny]).map(move |index| (place(index), index))
    }

    /// For each polynomial p of a cell and the function φ of one node: ∫ p φ, and ∫ p div(φ e) for each unit vector e.
    fn moments(&self, cell: [usize; 3], index: [usize; 3]) -> impl Iterator<Item = (f64, V3)> {
        self.modes.iter().map(move |mode| {
            let [x, y, z] = [0, 1, 2].map(|a| self.cells[a][cell[a]].moments[(mode[a], index[a])]);
            (x[0] * y[0] * z[0], V3::new((x[1] + x[2]) * y[0] * z[0], x[0] * y[1] * z[0], x[0] * y[0] * z[1]))
        })
    }

    fn polynomials(&self, cell: [usize; 3], x: V3) -> impl Iterator<Item = f64> {
        self.modes.iter().map(move |mode| (0..3).map(|a| self.cells[a][cell[a]].value(mode[a], x[a])).product())
    }

    /// Hands over ∫ Π div(φ e) Π div(φ′ e′), for the function φ at a place of the lattice and each φ′ that shares a cell.
    pub fn row(&self, place: usize, mut take: impl FnMut(usize, nalgebra::Matrix3<f64>)) {
        let (index, lattice) = (self.bricks.lattice.index(place), &self.bricks.lattice);
        let around = |a: usize| {
            let (degree, last) = (lattice.0[a].degree, self.cells[a].len() - 1);
            index[a].saturating_sub(1) / degree..=(index[a] / degree).min(last)
        };
        for cell in around(2).flat_map(|k| around(1).flat_map(move |j| around(0).map(move |i| [i, j, k]))) {
            let within = [0, 1, 2].map(|a| index[a] - cell[a] * lattice.0[a].degree);
            let own: Vec<V3> = self.moments(cell, within).map(|moments| moments.1).collect();
            for (other, index) in self.nodes(cell) {
                take(other, own.iter().zip(self.moments(cell, index)).map(|(a, b)| a * b.1.transpose()).sum());
            }
        }
    }

    /// Π div(φ e) at `x`, for each function φ of the cell there, along x first.
    pub fn of_basis(&self, x: &V3) -> impl Iterator<Item = V3> {
        let (cell, x) = ([0, 1, 2].map(|a| self.bricks.lattice.0[a].cell_at(x[a])), *x);
        let at = move |index| self.moments(cell, index).zip(self.polynomials(cell, x)).map(|(own, p)| own.1 * p).sum();
        self.nodes(cell).map(move |(_, index)| at(index))
    }

    /// Π (div u + s), given a vector u and a number s at each node.
    pub(super) fn project(self: &Arc<Self>, at_node: impl Fn(usize) -> (V3, f64) + Sync) -> Projection {
        let [nx, ny, nz] = self.bricks.lattice.boxes();
        let mut coefficients = vec![0.0; nx * ny * nz * self.modes.len()];
        update_rows(&mut coefficients, self.modes.len(), 16, |n, sums| {
            let cell = [n % nx, n / nx % ny, n / nx / ny];
            for (place, index) in self.nodes(cell) {
                let (u, s) = at_node(self.bricks.node(place));
                let terms = sums.iter_mut().zip(self.moments(cell, index));
                terms.for_each(|(sum, (of_value, of_divergence))| *sum += of_divergence.dot(&u) + of_value * s);
            }
        });
        Projection { of: self.clone(), coefficients }
    }
}

impl Projection {
    /// Its value, which between cells is their mean. It is NaN outside the layer.
    pub fn at(&self, x: &V3) -> f64 {
        let Some([xs, ys, zs]) = self.of.bricks.boxes_at(x) else { return f64::NAN };
        let ([nx, ny, _], count) = (self.of.bricks.lattice.boxes(), xs.len() * ys.len() * zs.len());
        let in_cell = |cell @ [i, j, k]: [usize; 3]| -> f64 {
            let coefficients = &self.coefficients[((k * ny + j) * nx + i) * self.of.modes.len()..];
            self.of.polynomials(cell, *x).zip(coefficients).map(|(p, coefficient)| p * coefficient).sum()
        };
        let cells =
            zs.flat_map(|k| ys.clone().map(move |j| (j, k))).flat_map(|(j, k)| xs.clone().map(move |i| [i, j, k]));
        cells.map(in_cell).sum::<f64>() / count as f64
    }
}
