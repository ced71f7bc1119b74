//! The functions of bricks along one axis: continuous polynomials between the mesh planes.

use crate::element::{Lobatto, Shapes1d, gauss};
use crate::linalg::Sparse;
use nalgebra::DMatrix;
use std::ops::AddAssign;

/// An axis along which a mesh has no extent has one plane, and on it the constant.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Line {
    pub planes: Vec<f64>,
    pub degree: usize,
    /// Whether its integrals are weighed by the circumference 2πr.
    pub is_radial: bool,
    /// Whether each cell has its bubble too, as its last function but one.
    pub has_bubbles: bool,
}

/// The functions that are not zero at a point. Their numbers are consecutive.
pub(crate) struct Functions {
    pub first: usize,
    pub shapes: Shapes1d,
}

impl Functions {
    /// Each one's number, value and slope.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, [f64; 2])> + Clone {
        (self.first..).zip(self.shapes.iter().copied())
    }
}

impl Line {
    pub fn new(planes: Vec<f64>, degree: usize, is_radial: bool) -> Self {
        Self { planes, degree, is_radial, has_bubbles: false }
    }

    pub fn cells(&self) -> usize {
        self.planes.len() - 1
    }

    /// How far apart in the numbering two successive planes are.
    pub fn stride(&self) -> usize {
        self.degree + usize::from(self.has_bubbles)
    }

    /// The number of its functions.
    pub fn len(&self) -> usize {
        self.stride() * self.cells() + 1
    }

    fn element(&self, cell: usize) -> &'static Lobatto {
        Lobatto::of(self.degree, self.is_radial && self.planes[cell] == 0.0)
    }

    pub fn position(&self, node: usize) -> f64 {
        match (node / self.degree, node % self.degree) {
            (plane, 0) => self.planes[plane],
            (cell, n) => self.planes[cell] + self.width(cell) * self.element(cell).points[n],
        }
    }

    pub fn positions(&self) -> Vec<f64> {
        (0..self.len()).map(|node| self.position(node)).collect()
    }

    pub fn width(&self, cell: usize) -> f64 {
        self.planes[cell + 1] - self.planes[cell]
    }

    /// The cell that holds `x`, or the nearest.
    pub fn cell_at(&self, x: f64) -> usize {
        self.planes.partition_point(|&plane| plane <= x).min(self.cells()).saturating_sub(1)
    }

    pub fn at(&self, x: f64) -> Functions {
        self.in_cell(self.cell_at(x), x)
    }

    pub fn in_cell(&self, cell: usize, x: f64) -> Functions {
        if self.cells() == 0 {
            return Functions { first: 0, shapes: Lobatto::of(0, false).shapes(0.0) };
        }
        let (element, inverse) = (self.element(cell), 1.0 / self.width(cell));
        let t = (x - self.planes[cell]) * inverse;
        let mut shapes = element.shapes(t);
        if self.has_bubbles {
            shapes.insert(self.degree, element.bubble(t));
        }
        shapes.iter_mut().for_each(|shape| shape[1] *= inverse);
        Functions { first: cell * self.stride(), shapes }
    }

    /// The other nodes of the first or the last cell, with the weights that extrapolate from them to the node at its `end`.
    pub fn extrapolation_to(&self, end: usize) -> impl Iterator<Item = (usize, f64)> {
        // The far end of a single cell may be held too.
        let count = self.degree - usize::from(self.cells() == 1);
        let others = if end == 0 { 1..count + 1 } else { end - count..end };
        others.clone().map(move |n| {
            let factor = |m: usize| (self.position(end) - self.position(m)) / (self.position(n) - self.position(m));
            (n, others.clone().filter(|&m| m != n).map(factor).product())
        })
    }

    /// Gauss's points and weights between some `planes`, exact for polynomials of degree `order`.
    pub fn rule_between(&self, planes: &[f64], order: usize) -> Vec<(f64, f64)> {
        if self.cells() == 0 {
            return vec![(self.planes[0], 1.0)];
        }
        // The hoop strain u/r takes some more points.
        let rule = gauss(order / 2 + if self.is_radial { 3 } else { 1 });
        let weighed = |x: f64, weight: f64| (x, weight * if self.is_radial { std::f64::consts::TAU * x } else { 1.0 });
        let between = |a: f64, b: f64| rule.iter().map(move |(t, w)| weighed(a + (b - a) * t, (b - a) * w));
        planes.windows(2).flat_map(|ends| between(ends[0], ends[1])).collect()
    }

    /// The same on the part of each cell that lies within a `range`.
    pub fn rule_within(&self, planes: &[f64], range: Option<[f64; 2]>, order: usize) -> Vec<(f64, f64)> {
        let [from, to] = range
            .unwrap_or([f64::NEG_INFINITY, f64::INFINITY])
            .map(|end| end.clamp(planes[0], planes[planes.len() - 1]));
        let mut planes: Vec<f64> = planes.iter().map(|plane| plane.clamp(from, to)).collect();
        planes.dedup();
        self.rule_between(&planes, order)
    }

    /// The planes of this line and of another over the same range.
    pub fn planes_with(&self, other: &Self) -> Vec<f64> {
        let mut planes = [&self.planes[..], &other.planes].concat();
        planes.sort_by(f64::total_cmp);
        planes.dedup_by(|next, last| *next - *last <= 1e-14 * last.abs());
        planes
    }

    /// ∫ form(ψ_i, φ_j, x), for its own functions ψ and the functions φ of the `columns`.
    pub fn products<E>(&self, columns: &Self, form: impl Fn([f64; 2], [f64; 2], f64) -> E + Sync) -> Sparse<E>
    where
        E: Copy + PartialEq + AddAssign + std::ops::Mul<f64, Output = E> + Send + Sync,
    {
        let rule = self.rule_between(&self.planes_with(columns), self.stride() + columns.stride());
        let points: Vec<_> = rule.into_iter().map(|(x, weight)| (self.at(x), columns.at(x), x, weight)).collect();
        Sparse::from_rows(self.len(), columns.len(), |i, row| {
            let first = points.partition_point(|(own, ..)| own.first + own.shapes.len() <= i);
            for (own, other, x, weight) in points[first..].iter().take_while(|(own, ..)| own.first <= i) {
                other.iter().for_each(|(j, phi)| row.add(j, form(own.shapes[i - own.first], phi, *x) * *weight));
            }
        })
    }

    /// ∫ ψ_i φ_j.
    pub fn mass(&self, columns: &Self) -> Sparse<f64> {
        self.products(columns, |psi, phi, _| psi[0] * phi[0])
    }

    /// ∫ φ_i′ φ_j′.
    pub fn stiffness(&self) -> Sparse<f64> {
        self.products(self, |psi, phi, _| psi[1] * phi[1])
    }

    /// The same as [`Self::mass`] for its dual basis ψ*, which has ∫ ψ*_i ψ_j = δ_ij ∫ ψ_j on each cell (Wohlmuth).
    pub fn dual_mass(&self, columns: &Self) -> Sparse<f64> {
        if self == columns || self.cells() == 0 {
            let mass = self.mass(self);
            return Sparse::from_rows(self.len(), self.len(), |i, row| row.add(i, mass.row_sum(i, |entry| entry)));
        }
        let (planes, n, mut entries) = (self.planes_with(columns), self.degree + 1, Vec::new());
        let rule = self.rule_between(&planes, self.degree + self.degree.max(columns.degree));
        for points in rule.chunk_by(|a, b| self.cell_at(a.0) == self.cell_at(b.0)) {
            let values = |x: f64| nalgebra::DVector::from_iterator(n, self.at(x).iter().map(|(_, shape)| shape[0]));
            let mass: DMatrix<f64> = points.iter().map(|&(x, weight)| values(x) * values(x).transpose() * weight).sum();
            let (areas, factor) = (mass.column_sum(), mass.lu());
            for &(x, weight) in points {
                let dual = factor.solve(&values(x)).expect("a mass matrix is regular").component_mul(&areas);
                for (i, psi) in (self.at(x).first..).zip(&dual) {
                    entries.extend(columns.at(x).iter().map(|(j, phi)| (i, j, weight * psi * phi[0])));
                }
            }
        }
        Sparse::from_entries(self.len(), columns.len(), entries.iter().copied())
    }

    /// The eigenvectors of −φ″ = λ φ that are zero at the `held` ends, as columns with a mass of 1, by rising λ. On even
    /// cells they are sines and cosines.
    ///
    /// On a graded line λ spans twelve orders. So the problem is shifted and inverted, which keeps the digits of both ends.
    pub fn modes(&self, held: [bool; 2]) -> DMatrix<f64> {
        let (first, n) = (usize::from(held[0]), self.len() - usize::from(held[0]) - usize::from(held[1]));
        let mut modes = DMatrix::zeros(self.len(), n);
        if self.cells() == 0 || n == 0 {
            return modes.add_scalar(1.0);
        }
        let finest = (0..self.cells()).map(|cell| self.width(cell)).fold(f64::INFINITY, f64::min);
        let shift = 1.0 / (finest * (self.planes[self.cells()] - self.planes[0]));
        let [mass, stiffness] = [self.mass(self), self.stiffness()].map(|matrix| {
            let mut dense = DMatrix::zeros(self.len(), self.len());
            matrix.entries().for_each(|(i, j, entry)| dense[(i, j)] = entry);
            dense.view((first, first), (n, n)).into_owned()
        });
        let l = (stiffness / shift + &mass).cholesky().expect("a shifted stiffness is definite").unpack();
        let left = |matrix: &DMatrix<f64>| l.solve_lower_triangular_unchecked(matrix);
        let eigen = left(&left(&mass).transpose()).symmetric_eigen();
        let vectors = l.tr_solve_lower_triangular_unchecked(&eigen.eigenvectors);
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        for (k, vector) in order.into_iter().map(|k| vectors.column(k)).enumerate() {
            modes.view_mut((first, k), (n, 1)).copy_from(&(vector / vector.dot(&(&mass * vector)).sqrt()));
        }
        modes
    }
}

/// aᵀ M b for each column of `a` and the same column of `b`.
pub(crate) fn symbols(a: &DMatrix<f64>, matrix: &Sparse<f64>, b: &DMatrix<f64>) -> Vec<f64> {
    (0..a.ncols()).map(|k| matrix.entries().map(|(i, j, entry)| a[(i, k)] * entry * b[(j, k)]).sum()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    fn line(planes: &[f64], degree: usize, is_radial: bool) -> Line {
        Line::new(planes.to_vec(), degree, is_radial)
    }

    #[test]
    fn the_dual_basis_reads_a_polynomial_at_the_nodes_from_any_other_line() {
        for is_radial in [false, true] {
            let (own, other) = (line(&[0.0, 0.3, 1.0], 3, is_radial), line(&[0.0, 0.2, 0.7, 1.0], 4, is_radial));
            let (across, areas) = (own.dual_mass(&other), own.dual_mass(&own));
            for (i, x) in own.positions().into_iter().enumerate() {
                let moment: f64 = across.row(i).map(|(j, entry)| entry * other.position(j).powi(3)).sum();
                assert!((moment / areas.diagonal(i) - x.powi(3)).abs() < 1e-11, "node {i}");
            }
        }
    }

    #[test]
    fn the_modes_of_a_line_graded_over_seven_orders_are_orthogonal_and_begin_with_the_cosines() {
        let planes: Vec<f64> = [0.0].into_iter().chain((-23..=0).map(|n| 2f64.powi(n))).collect();
        let line = line(&planes, 4, false);
        let modes = line.modes([false, true]);
        let eigenvalues = symbols(&modes, &line.stiffness(), &modes);
        assert!(eigenvalues.is_sorted() && (eigenvalues[0].sqrt() / (PI / 2.0) - 1.0).abs() < 1e-6);
        let count = modes.ncols() - 1;
        let overlaps = symbols(&modes.columns(0, count).into(), &line.mass(&line), &modes.columns(1, count).into());
        assert!(overlaps.iter().all(|overlap| overlap.abs() < 1e-6), "{overlaps:?}");
    }
}
