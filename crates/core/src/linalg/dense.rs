//! Dense matrices: a Cholesky factor as a preconditioner, and the solution of a system that is not symmetric.

use super::frontal::{Columns, SHIFT};
use super::panel::Panel;
use faer::linalg::solvers::Solve;
use faer::{MatMut, MatRef};
use nalgebra::{DMatrix, DVector, Vector1};

pub(crate) struct DenseCholesky {
    /// What scales the matrix to a unit diagonal.
    scales: Vec<f64>,
    factor: Panel<f32>,
}

impl DenseCholesky {
    /// `fill` writes the lower triangle of a symmetric positive definite matrix.
    pub fn new(size: usize, fill: impl FnOnce(MatMut<'_, f64>)) -> Self {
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

/// x with A x = b, by LU with partial pivoting. It is not finite if A is singular.
pub(crate) fn solve_dense(a: &DMatrix<f64>, mut b: DVector<f64>) -> DVector<f64> {
    let size = b.len();
    let factor = MatRef::from_column_major_slice(a.as_slice(), size, size).partial_piv_lu();
    factor.solve_in_place(MatMut::from_column_major_slice_mut(b.as_mut_slice(), size, 1));
    b
}
