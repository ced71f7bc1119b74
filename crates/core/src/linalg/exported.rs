//! A sparse matrix for other programs.

use super::sparse::Sparse;

/// A matrix by its rows, as SciPy, nalgebra-sparse and faer take them.
#[derive(Clone)]
pub struct SparseMatrix(pub(crate) Sparse<f64>);

impl SparseMatrix {
    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        [self.0.height, self.0.width]
    }

    /// The columns and entries of a row. The columns ascend.
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        self.0.row(i).map(|(j, &entry)| (j, entry))
    }

    /// Its product with a vector.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..self.0.height).map(|i| self.row(i).map(|(j, entry)| entry * x[j]).sum()).collect()
    }
}
