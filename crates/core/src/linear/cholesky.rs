//! faer's sparse Cholesky factorisation A = L D Lᵀ, in nested dissection order.
//!
//! A may be positive definite, or of the form [−N, G; Gᵀ, K] with N and K positive definite. Such a matrix has this
//! factorisation in any order, and each pivot has the sign of its diagonal entry.

use super::dissection::Graph;
use crate::model::V3;
use crate::sparse::{Block, Sparse, Vector};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::perm::PermRef;
use faer::sparse::linalg::SymbolicSupernodalParams;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

/// This fraction of the diagonal is added to it. Along a motion that nothing resists, it stands clear of rounding.
const SHIFT: f64 = 2e-15;
/// What replaces a pivot that rounding has wiped out all the same, as a fraction of its diagonal entry.
const LOST_PIVOT: f64 = 1e-7;

/// Columns merge into dense blocks of up to so many, with up to such a share of zeros. Nodes make blocks already.
const MERGING: [(usize, f64); 4] = [(4, 1.0), (8, 0.8), (24, 0.1), (usize::MAX, 0.05)];

/// A matrix has entries that are not finite, or its factor does not fit in memory.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Singular;

/// The factor of a matrix of d×d blocks. It works on one thread, so its result is reproducible.
pub(crate) struct Cholesky<const D: usize> {
    symbolic: SymbolicCholesky<usize>,
    values: Vec<f64>,
    /// The pattern of one triangle of A.
    offsets: Vec<usize>,
    columns: Vec<usize>,
    free: Vec<Vector<D>>,
    /// What is factored is S A S, with a diagonal of ±1. This is S, and zero where an unknown is held.
    scales: Vec<Vector<D>>,
}

impl<const D: usize> Cholesky<D> {
    /// Factors `matrix` without the unknowns where `free` is 0. Its nodes lie at `positions`.
    ///
    /// Among neighbours, lower numbers are eliminated first.
    pub fn new(matrix: &Sparse<Block<D>>, positions: &[V3], free: &[Vector<D>]) -> Result<Self, Singular> {
        let nodes = Graph::new((0..matrix.height).collect(), |i| matrix.columns(i)).dissect(positions);
        let order: Vec<usize> = nodes.iter().flat_map(|node| D * node..D * (node + 1)).collect();
        let mut inverse = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| inverse[old] = new);

        let (mut offsets, mut columns) = (vec![0], Vec::new());
        for row in 0..order.len() {
            columns.extend(matrix.columns(row / D).flat_map(|j| D * j..D * (j + 1)).take_while(|&j| j <= row));
            offsets.push(columns.len());
        }
        columns.shrink_to_fit();
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &inverse, order.len()));
        let supernodal_params = SymbolicSupernodalParams { relax: Some(&MERGING) };
        let params = CholeskySymbolicParams { supernodal_params, ..Default::default() };
        let symbolic = factorize_symbolic_cholesky(pattern(&offsets, &columns), Side::Upper, ordering, params)
            .map_err(|_| Singular)?;
        let values = vec![0.0; symbolic.len_val()];
        let mut factor = Self { symbolic, values, offsets, columns, free: free.to_vec(), scales: Vec::new() };
        factor.refactor(matrix)?;
        Ok(factor)
    }

    /// Factors another matrix with the same pattern.
    pub fn refactor(&mut self, matrix: &Sparse<Block<D>>) -> Result<(), Singular> {
        let diagonal: Vec<Vector<D>> = (0..matrix.height).map(|i| matrix.diagonal(i).diagonal()).collect();
        let scale = |entry: f64, free: f64| if free == 0.0 { 0.0 } else { 1.0 / entry.abs().sqrt() };
        self.scales = diagonal.iter().zip(&self.free).map(|(entries, free)| entries.zip_map(free, scale)).collect();
        let signs: Vec<i8> = diagonal.iter().flatten().map(|&entry| if entry < 0.0 { -1 } else { 1 }).collect();
        let mut triangle = Vec::with_capacity(self.columns.len());
        for (i, r) in (0..matrix.height).flat_map(|i| (0..D).map(move |r| (i, r))) {
            for (j, block) in matrix.row(i).take_while(|&(j, _)| j <= i) {
                let scaled = |c: usize| self.scales[i][r] * block[(r, c)] * self.scales[j][c];
                triangle.extend((0..if j < i { D } else { r }).map(scaled));
            }
            triangle.push(f64::from(signs[D * i + r]) * (1.0 + SHIFT));
        }
        self.factor(&triangle, &signs)
    }

    fn factor(&mut self, triangle: &[f64], signs: &[i8]) -> Result<(), Singular> {
        let space = self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(space).map_err(|_| Singular)?;
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(signs),
            dynamic_regularization_delta: LOST_PIVOT,
            dynamic_regularization_epsilon: SHIFT / 2.0,
        };
        let factor = self.symbolic.factorize_numeric_ldlt(
            &mut self.values,
            SparseColMatRef::new(pattern(&self.offsets, &self.columns), triangle),
            Side::Upper,
            regularization,
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        factor.map(drop).map_err(|_| Singular)
    }

    /// x ← A⁻¹ x on the free unknowns, and zero on the others.
    pub fn solve(&self, x: &mut [Vector<D>]) {
        let mut scaled = vec![0.0; D * x.len()];
        for ((scaled, x), scale) in scaled.chunks_mut(D).zip(&*x).zip(&self.scales) {
            scaled.copy_from_slice(x.component_mul(scale).as_slice());
        }
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        LdltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut scaled, D * x.len(), 1),
            Par::Seq,
            MemStack::new(&mut scratch),
        );
        for ((x, scaled), scale) in x.iter_mut().zip(scaled.chunks(D)).zip(&self.scales) {
            *x = Vector::<D>::from_column_slice(scaled).component_mul(scale);
        }
    }
}

fn pattern<'a>(offsets: &'a [usize], columns: &'a [usize]) -> SymbolicSparseColMatRef<'a, usize> {
    SymbolicSparseColMatRef::new_checked(offsets.len() - 1, offsets.len() - 1, offsets, None, columns)
}
