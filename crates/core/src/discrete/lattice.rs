//! The products of the functions of three [`Line`]s, and integrals with them.
//!
//! A sum over all functions at all points of a tensor rule is taken one axis after the other (sum factorisation). That costs
//! a few times the degree per point, and not its cube.

use super::line::{Functions, Line};
use crate::linalg::{Sparse, V3};
use crate::parallel;
use nalgebra::Matrix3;

/// A function's place counts along x first, and along z last.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Lattice(pub [Line; 3]);

/// A vector and its gradient. Or what acts on them: a force, and a stress.
pub(crate) type Jet = (V3, Matrix3<f64>);

/// Points and weights along each axis.
pub(crate) struct TensorRule(pub [Vec<(f64, f64)>; 3]);

impl TensorRule {
    /// The number of its planes along z.
    pub fn planes(&self) -> usize {
        self.0[2].len()
    }

    /// The points and weights of one of them, along x first.
    pub fn plane(&self, k: usize) -> impl Iterator<Item = (V3, f64)> {
        let (z, w) = self.0[2][k];
        self.0[1].iter().flat_map(move |&(y, v)| self.0[0].iter().map(move |&(x, u)| (V3::new(x, y, z), u * v * w)))
    }

    pub fn points(&self) -> impl Iterator<Item = (V3, f64)> {
        (0..self.planes()).flat_map(|k| self.plane(k))
    }
}

impl Lattice {
    pub fn shape(&self) -> [usize; 3] {
        self.0.each_ref().map(Line::len)
    }

    pub fn len(&self) -> usize {
        self.shape().iter().product()
    }

    pub fn place(&self, [i, j, k]: [usize; 3]) -> usize {
        (k * self.0[1].len() + j) * self.0[0].len() + i
    }

    pub fn index(&self, place: usize) -> [usize; 3] {
        let [nx, ny, _] = self.shape();
        [place % nx, place / nx % ny, place / nx / ny]
    }

    /// The number of boxes along each axis. One without extent counts as one.
    pub fn boxes(&self) -> [usize; 3] {
        self.0.each_ref().map(|line| line.cells().max(1))
    }

    /// The rule that is exact to `order` along each axis, on the part of each box that lies within some `ranges`.
    pub fn rule(&self, order: usize, ranges: [Option<[f64; 2]>; 3]) -> TensorRule {
        TensorRule(std::array::from_fn(|axis| self.0[axis].rule_within(&self.0[axis].planes, ranges[axis], order)))
    }

    /// The place and the value of the products of some functions of each line.
    #[inline(always)]
    pub fn products<'a>(&'a self, [x, y, z]: &'a [Functions; 3]) -> impl Iterator<Item = (usize, f64)> + 'a {
        let rows = z.iter().flat_map(move |(k, c)| y.iter().map(move |(j, b)| (self.place([0, j, k]), b[0] * c[0])));
        rows.flat_map(move |(row, across)| x.iter().map(move |(i, a)| (row + i, a[0] * across)))
    }

    /// One row of the Kronecker product of a matrix along each axis: hands over the place of each column, with the three
    /// entries that make it.
    #[inline(always)]
    pub fn kronecker_row<E: Copy + PartialEq + std::ops::AddAssign + Send + Sync>(
        &self,
        [x, y, z]: &[Sparse<E>; 3],
        row: [usize; 3],
        mut take: impl FnMut(usize, [&E; 3]),
    ) {
        for (k, c) in z.row(row[2]) {
            for (j, b) in y.row(row[1]) {
                x.row(row[0]).for_each(|(i, a)| take(self.place([i, j, k]), [a, b, c]));
            }
        }
    }
}

/// A lattice's functions at the points of a rule.
pub(crate) struct Sampler<'a> {
    lattice: &'a Lattice,
    pub rule: &'a TensorRule,
    tables: [Vec<Functions>; 3],
}

impl<'a> Sampler<'a> {
    pub fn new(lattice: &'a Lattice, rule: &'a TensorRule) -> Self {
        let table = |axis: usize| rule.0[axis].iter().map(|&(x, _)| lattice.0[axis].at(x)).collect();
        Self { lattice, rule, tables: [0, 1, 2].map(table) }
    }

    /// A field, given by place, at the points of plane `k`.
    pub fn plane(&self, field: &[V3], k: usize) -> Vec<Jet> {
        let [nx, ny, _] = self.lattice.shape();
        // u and ∂u/∂z at the height of the plane.
        let mut level = vec![[V3::zeros(); 2]; nx * ny];
        for (n, [value, slope]) in self.tables[2][k].iter() {
            for (sum, u) in level.iter_mut().zip(&field[n * nx * ny..]) {
                *sum = [sum[0] + u * value, sum[1] + u * slope];
            }
        }
        let mut jets = Vec::with_capacity(self.tables[0].len() * self.tables[1].len());
        for across in &self.tables[1] {
            // u, ∂u/∂y and ∂u/∂z along a row of points.
            let mut row = vec![[V3::zeros(); 3]; nx];
            for (n, [value, slope]) in across.iter() {
                for (sum, [u, dz]) in row.iter_mut().zip(&level[n * nx..]) {
                    *sum = [sum[0] + u * value, sum[1] + u * slope, sum[2] + dz * value];
                }
            }
            jets.extend(self.tables[0].iter().map(|along| {
                let add = |sum: [V3; 4], (n, [value, slope]): (usize, [f64; 2])| {
                    let [u, dy, dz] = &row[n];
                    [sum[0] + u * value, sum[1] + u * slope, sum[2] + dy * value, sum[3] + dz * value]
                };
                let sums = along.iter().fold([V3::zeros(); 4], add);
                (sums[0], Matrix3::from_columns(&sums[1..]))
            }));
        }
        jets
    }

    /// ∫ f φ + σ ∇φ for each function φ, by place. `acting(k)` gives f and σ at the points of plane `k`.
    ///
    /// It is the transpose of [`Self::plane`].
    pub fn moments(&self, acting: impl Fn(usize) -> Vec<Jet> + Sync) -> Vec<V3> {
        let [nx, ny, _] = self.lattice.shape();
        let level = |k: usize| {
            let (jets, mut level) = (acting(k), vec![[V3::zeros(); 2]; nx * ny]);
            let mut points = jets.iter().zip(self.rule.plane(k));
            for across in &self.tables[1] {
                let mut row = vec![[V3::zeros(); 3]; nx];
                for (along, ((f, stress), (_, weight))) in self.tables[0].iter().zip(&mut points) {
                    let (f, [sx, sy, sz]) = (f * weight, [0, 1, 2].map(|axis| stress.column(axis) * weight));
                    for (n, [value, slope]) in along.iter() {
                        row[n] = [row[n][0] + f * value + sx * slope, row[n][1] + sy * value, row[n][2] + sz * value];
                    }
                }
                for (n, [value, slope]) in across.iter() {
                    for (sum, [f, sy, sz]) in level[n * nx..].iter_mut().zip(&row) {
                        *sum = [sum[0] + f * value + sy * slope, sum[1] + sz * value];
                    }
                }
            }
            level
        };
        let levels: Vec<Vec<[V3; 2]>> = parallel::map(0..self.rule.planes(), level);
        let mut moments = vec![V3::zeros(); self.lattice.len()];
        for (level, upright) in levels.iter().zip(&self.tables[2]) {
            for (n, [value, slope]) in upright.iter() {
                moments[n * nx * ny..].iter_mut().zip(level).for_each(|(sum, [f, sz])| *sum += f * value + sz * slope);
            }
        }
        moments
    }
}
