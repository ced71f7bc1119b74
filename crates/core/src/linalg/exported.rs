//! A sparse matrix for other programs.

use super::Sparse;

/// A matrix in compressed sparse rows, as SciPy, nalgebra-sparse and faer take them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SparseMatrix {
    /// The numbers of rows and of columns.
    pub shape: [usize; 2],
    /// Where each row begins in `columns` and `values`, and where the last one ends.
    pub offsets: Vec<usize>,
    /// Within a row they ascend.
    pub columns: Vec<usize>,
    /// The entries.
    pub values: Vec<f64>,
}

impl SparseMatrix {
    pub(crate) fn of(matrix: &Sparse<f64>) -> Self {
        let (columns, values) = (0..matrix.height).flat_map(|i| matrix.row(i).map(|(j, &entry)| (j, entry))).unzip();
        let mut offsets = vec![0];
        (0..matrix.height).for_each(|i| offsets.push(offsets[i] + matrix.columns(i).count()));
        Self { shape: [matrix.height, matrix.width], offsets, columns, values }
    }

    /// The columns and entries of a row.
    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        (self.offsets[i]..self.offsets[i + 1]).map(|n| (self.columns[n], self.values[n]))
    }

    /// Its product with a vector.
    pub fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..self.shape[0]).map(|i| self.row(i).map(|(j, entry)| entry * x[j]).sum()).collect()
    }
}
