//! faer's sparse Cholesky factorisation, in nested dissection order.

use super::dissection::nested_dissection;
use crate::model::V3;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};
use nalgebra_sparse::CsrMatrix;

/// The matrix is not positive definite to working precision, or its factor does not fit in memory.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Singular;

/// The factor of a symmetric positive definite matrix. It works on one thread, so its result is reproducible.
pub(crate) struct Cholesky {
    symbolic: SymbolicCholesky<usize>,
    values: Vec<f64>,
}

fn pattern(matrix: &CsrMatrix<f64>) -> SymbolicSparseColMatRef<'_, usize> {
    SymbolicSparseColMatRef::new_checked(
        matrix.nrows(),
        matrix.nrows(),
        matrix.row_offsets(),
        None,
        matrix.col_indices(),
    )
}

impl Cholesky {
    /// Factors `matrix`, whose unknowns lie at `positions`.
    pub fn new(matrix: &CsrMatrix<f64>, positions: &[V3]) -> Result<Self, Singular> {
        let order = nested_dissection(matrix.pattern(), positions);
        let mut inverse = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| inverse[old] = new);
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &inverse, order.len()));
        let symbolic = factorize_symbolic_cholesky(pattern(matrix), Side::Lower, ordering, Default::default())
            .map_err(|_| Singular)?;
        let mut factor = Self { values: vec![0.0; symbolic.len_val()], symbolic };
        factor.refactor(matrix)?;
        Ok(factor)
    }

    /// Factors another matrix with the same pattern.
    pub fn refactor(&mut self, matrix: &CsrMatrix<f64>) -> Result<(), Singular> {
        let mut scratch =
            MemBuffer::new(self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        let factor = self.symbolic.factorize_numeric_llt(
            &mut self.values,
            SparseColMatRef::new(pattern(matrix), matrix.values()),
            Side::Lower,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        factor.map(|_| ()).map_err(|_| Singular)
    }

    /// x ← A⁻¹ x.
    pub fn solve(&self, x: &mut [f64]) {
        let n = x.len();
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let x = MatMut::from_column_major_slice_mut(x, n, 1);
        LltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            x,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }
}
