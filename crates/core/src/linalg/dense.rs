//! Dense matrices: a Cholesky factor as a preconditioner, and the solution of a system that is not symmetric.

use super::axpy;
use super::frontal::{Columns, SHIFT};
use super::panel::Panel;
use super::view::{ROWS, ViewMut, multiply, view, view_mut};

use nalgebra::{DMatrix, DVector, Vector1};

/// Gaussian elimination takes so many columns at a time, so that most of its work is in products. Empirical.
const PANEL: usize = 24;

pub(crate) struct DenseCholesky {
    /// What scales the matrix to a unit diagonal.
    scales: Vec<f64>,
    factor: Panel<f32>,
}

impl DenseCholesky {
    /// `fill` writes the lower triangle of a symmetric positive definite matrix.
    pub fn new(size: usize, fill: impl FnOnce(ViewMut<'_>)) -> Self {
        let (mut columns, mut factor) = (Columns::new(0..size, size), Panel::new(size, size));
        fill(columns.matrix());
        let scales: Vec<f64> = (0..size).map(|n| 1.0 / columns.column(n)[0].abs().sqrt()).collect();
        for n in 0..size {
            let column = columns.column_mut(n);
            column.iter_mut().zip(&scales[n..]).for_each(|(entry, scale)| *entry *= scale * scales[n]);
            column[0] = 1.0 + SHIFT;
        }
        columns.eliminate::<1>(&factor.signs, &[]);
        factor.keep(&columns);
        Self { scales, factor }
    }

    pub fn solve(&self, b: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let mut x: Vec<Vector1<f64>> = b.zip(&self.scales).map(|(b, scale)| Vector1::new(b * scale)).collect();
        self.factor.forward(&mut x);
        self.factor.backward(&mut x);
        x.into_iter().zip(&self.scales).map(|(x, scale)| x.x * scale)
    }
}

/// x with A x = b, by Gaussian elimination with partial pivoting. It is not finite if A is singular.
pub(crate) fn solve_dense(a: &DMatrix<f64>, b: &DVector<f64>) -> DVector<f64> {
    // The augmented matrix [A b] becomes [U y], a panel of columns at a time.
    let (size, mut entries) = (b.len(), [a.as_slice(), b.as_slice()].concat());
    for first in (0..size).step_by(PANEL) {
        let end = size.min(first + PANEL);
        let (panel, rest) = entries[first * size..].split_at_mut((end - first) * size);
        let pivots = factor_panel(panel, size, first);
        for column in rest.chunks_mut(size) {
            pivots.iter().zip(first..).for_each(|(&pivot, k)| column.swap(k, pivot));
            for (multipliers, k) in panel.chunks(size).zip(first..) {
                subtract_multiple(&mut column[k..end], &multipliers[k + 1..end]);
            }
        }
        let (_, multipliers) = view(panel, size).split_at(ROWS, end);
        let (upper, lower) = view_mut(rest, size).split_at(ROWS, end);
        multiply(lower, 1.0, -1.0, multipliers, upper.view().split_at(ROWS, first).1);
    }
    let (upper, x) = entries.split_at_mut(size * size);
    for k in (0..size).rev() {
        let column = &upper[k * size..];
        x[k] /= column[k];
        let known = x[k];
        axpy(&mut x[..k], -known, &column[..k]);
    }
    DVector::from_column_slice(x)
}

/// Factors some columns from row `first` down, with the multipliers under the diagonal. Returns the row of each pivot.
fn factor_panel(panel: &mut [f64], size: usize, first: usize) -> Vec<usize> {
    let mut pivots = Vec::new();
    for (n, k) in (0..panel.len() / size).zip(first..) {
        let column = &panel[n * size..];
        let pivot = (k..size).fold(k, |best, row| if column[row].abs() > column[best].abs() { row } else { best });
        panel.chunks_mut(size).for_each(|column| column.swap(k, pivot));
        let (own, later) = panel[n * size..].split_at_mut(size);
        let diagonal = own[k];
        own[k + 1..].iter_mut().for_each(|entry| *entry /= diagonal);
        later.chunks_mut(size).for_each(|column| subtract_multiple(&mut column[k..], &own[k + 1..]));
        pivots.push(pivot);
    }
    pivots
}

/// Takes the `multipliers` times a column's first entry off its other entries.
fn subtract_multiple(column: &mut [f64], multipliers: &[f64]) {
    let first = column[0];
    axpy(&mut column[1..], -first, multipliers);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elimination_pivots_across_panels_and_does_not_hide_a_singular_matrix() {
        for size in [0, 2, PANEL, PANEL + 1, 4 * PANEL + 3] {
            // The diagonal is zero, so no step can do without a pivot.
            let a = DMatrix::from_fn(size, size, |i, j| f64::from(i != j) * ((i * i + 7 * i * j + 3 * j) as f64).sin());
            let x = DVector::from_fn(size, |i, _| 1.0 + i as f64);
            assert!((solve_dense(&a, &(&a * &x)) - &x).norm() <= 1e-10 * x.norm(), "{size}");
        }
        let singular = solve_dense(&DMatrix::repeat(3, 3, 1.0), &DVector::from_column_slice(&[1.0, 2.0, 3.0]));
        assert!(singular.iter().any(|x| !x.is_finite()));
    }
}
