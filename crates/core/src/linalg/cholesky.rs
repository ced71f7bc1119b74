//! faer's sparse Cholesky factorisation A = L D Lᵀ, in nested dissection order.
//!
//! A may be positive definite, or of the form [−N, G; Gᵀ, K] with N and K positive definite. Such a matrix has this
//! factorisation in any order, and each pivot has the sign of its diagonal entry.

use super::dissection::Graph;
use super::{Block, Sparse, V3, Vector};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::linalg::SymbolicSupernodalParams;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

/// This fraction of the diagonal is added to it. Along a motion that nothing resists, it stands clear of rounding.
const SHIFT: f64 = 2e-15;
/// What replaces a pivot that rounding has wiped out all the same, as a fraction of its diagonal entry. Empirical.
const LOST_PIVOT: f64 = 1e-7;

/// Columns merge into dense blocks of up to so many, with up to such a share of zeros. Empirical.
const MERGING: [(usize, f64); 4] = [(4, 1.0), (8, 0.8), (24, 0.1), (usize::MAX, 0.05)];

/// A matrix has entries that are not finite, or its factor does not fit in memory.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Singular;

/// The factor of a matrix of d×d blocks. It works on one thread, so its result is reproducible.
pub(crate) struct Cholesky<const D: usize> {
    symbolic: SymbolicCholesky<usize>,
    values: Vec<f64>,
    /// The nodes in the order of elimination, and each node's place in that order.
    order: Vec<usize>,
    places: Vec<usize>,
    /// The pattern of A on and below the diagonal, in that order.
    pattern: SymbolicSparseColMat<usize>,
    free: Vec<Vector<D>>,
    /// What is factored is S A S, with a diagonal of ±1. This is S, and zero where an unknown is held.
    scales: Vec<Vector<D>>,
}

impl<const D: usize> Cholesky<D> {
    /// Factors `matrix` without the unknowns where `free` is 0. Its nodes lie at `positions`.
    ///
    /// Among neighbours, lower numbers are eliminated first.
    pub fn new(matrix: &Sparse<Block<D>>, positions: &[V3], free: &[Vector<D>]) -> Result<Self, Singular> {
        let order = Graph::new((0..matrix.height).collect(), |i| matrix.columns(i)).dissect(positions);
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &node)| places[node] = place);

        let mut offsets = vec![0];
        let mut rows = Vec::new();
        for (place, &node) in order.iter().enumerate() {
            let later: Vec<usize> = matrix.columns(node).map(|j| places[j]).filter(|&other| other > place).collect();
            for c in 0..D {
                rows.extend(D * place + c..D * (place + 1));
                later.iter().for_each(|other| rows.extend(D * other..D * (other + 1)));
                offsets.push(rows.len());
            }
        }
        rows.shrink_to_fit();
        let size = D * order.len();
        let pattern = SymbolicSparseColMat::new_unsorted_checked(size, size, offsets, None, rows);
        let supernodal_params = SymbolicSupernodalParams { relax: Some(&MERGING) };
        let params = CholeskySymbolicParams { supernodal_params, ..Default::default() };
        // The analysis reads the upper triangle, and the factorisation the lower one.
        let upper = pattern.as_ref().transpose().to_col_major().map_err(|_| Singular)?;
        let symbolic = factorize_symbolic_cholesky(upper.as_ref(), Side::Upper, SymmetricOrdering::Identity, params)
            .map_err(|_| Singular)?;
        drop(upper);
        let values = vec![0.0; symbolic.len_val()];
        let mut factor = Self { symbolic, values, order, places, pattern, free: free.to_vec(), scales: Vec::new() };
        factor.refactor(matrix)?;
        Ok(factor)
    }

    /// Factors `matrix` into a `slot` that is empty, or holds the factor of one with the same pattern.
    pub fn renew<'a>(
        slot: &'a mut Option<Self>,
        matrix: &Sparse<Block<D>>,
        positions: &[V3],
        free: &[Vector<D>],
    ) -> Result<&'a Self, Singular> {
        match slot {
            Some(factor) => factor.refactor(matrix).map(|()| &*factor),
            None => Ok(slot.insert(Self::new(matrix, positions, free)?)),
        }
    }

    fn refactor(&mut self, matrix: &Sparse<Block<D>>) -> Result<(), Singular> {
        let diagonal: Vec<Vector<D>> = (0..matrix.height).map(|i| matrix.diagonal(i).diagonal()).collect();
        let scale = |entry: f64, free: f64| if free == 0.0 { 0.0 } else { 1.0 / entry.abs().sqrt() };
        self.scales = diagonal.iter().zip(&self.free).map(|(entries, free)| entries.zip_map(free, scale)).collect();
        let sign = |&entry: &f64| if entry < 0.0 { -1 } else { 1 };
        let signs: Vec<i8> = self.order.iter().flat_map(|&i| &diagonal[i]).map(sign).collect();
        let mut triangle = Vec::with_capacity(self.pattern.row_idx().len());
        let mut later: Vec<Block<D>> = Vec::new();
        for (place, &i) in self.order.iter().enumerate() {
            let scaled = |j: usize, block: &Block<D>| {
                Block::<D>::from_fn(|r, c| self.scales[j][r] * block[(c, r)] * self.scales[i][c])
            };
            let own = scaled(i, &matrix.diagonal(i));
            later.clear();
            later.extend(matrix.row(i).filter(|&(j, _)| self.places[j] > place).map(|(j, block)| scaled(j, block)));
            for c in 0..D {
                triangle.push(f64::from(signs[D * place + c]) * (1.0 + SHIFT));
                triangle.extend_from_slice(&own.data.0[c][c + 1..]);
                later.iter().for_each(|block| triangle.extend_from_slice(&block.data.0[c]));
            }
        }

        let space = self.symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch = MemBuffer::try_new(space).map_err(|_| Singular)?;
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(&signs),
            dynamic_regularization_delta: LOST_PIVOT,
            dynamic_regularization_epsilon: SHIFT / 2.0,
        };
        let factor = self.symbolic.factorize_numeric_ldlt(
            &mut self.values,
            SparseColMatRef::new(self.pattern.as_ref(), &triangle),
            Side::Lower,
            regularization,
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        factor.map(drop).map_err(|_| Singular)
    }

    /// x ← A⁻¹ x on the free unknowns, and zero on the others.
    pub fn solve(&self, x: &mut [Vector<D>]) {
        self.solve_each(&mut [x]);
    }

    /// The same for several vectors, in one pass over the factor.
    pub fn solve_each(&self, vectors: &mut [&mut [Vector<D>]]) {
        let size = D * self.order.len();
        let mut scaled = vec![[0.0; D]; self.order.len() * vectors.len()];
        for (scaled, x) in scaled.chunks_mut(self.order.len().max(1)).zip(&*vectors) {
            for (scaled, &i) in scaled.iter_mut().zip(&self.order) {
                *scaled = x[i].component_mul(&self.scales[i]).into();
            }
        }
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(vectors.len(), Par::Seq));
        LdltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(scaled.as_flattened_mut(), size, vectors.len()),
            Par::Seq,
            MemStack::new(&mut scratch),
        );
        for (scaled, x) in scaled.chunks(self.order.len().max(1)).zip(vectors) {
            for (&scaled, &i) in scaled.iter().zip(&self.order) {
                x[i] = Vector::<D>::from(scaled).component_mul(&self.scales[i]);
            }
        }
    }
}
