//! The dense part of a Cholesky factorisation A = L J Lᵀ, where J is a diagonal of signs.

use super::vectorised;
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::SVector;

/// A's diagonal is ±1, and this fraction is added to it. Along a motion that nothing resists, it stands clear of rounding.
pub(super) const SHIFT: f64 = 2e-15;
/// What replaces a pivot that rounding has wiped out all the same. Empirical.
const LOST_PIVOT: f64 = 1e-7;
/// No column of L gets an entry larger than this. A layer that only contact holds has a singular K, so where all its nodes
/// come before the multipliers, its last pivots are rounding. Raising them changes A in a few entries, by about 1e-6.
const LARGEST_ENTRY: f64 = 3e6;
/// Only a pivot under this can be rounding, and is worth that search.
const SUSPECT_PIVOT: f64 = 1e-9;
/// So many columns are eliminated one by one, and more by halves. Empirical.
const NARROW: usize = 8;
/// A product with more multiplications than this is shared between two tasks. Empirical.
const SHARED: usize = 1 << 22;

/// Some consecutive columns of L, from their diagonal down, on the rows that are not zero.
pub(super) struct Panel {
    height: usize,
    /// Their part of J.
    pub signs: Vec<f64>,
    /// Column by column. The diagonal holds its reciprocals.
    pub entries: Vec<f64>,
}

impl Panel {
    pub fn new(height: usize, width: usize) -> Self {
        Self { height, signs: vec![1.0; width], entries: vec![0.0; height * width] }
    }

    /// Turns columns of A into those of L, and takes their part of L J Lᵀ off the lower triangle of the `rest` of A.
    pub fn eliminate(&mut self, rest: &mut [f64]) {
        let (width, below) = (self.signs.len(), self.height - self.signs.len());
        let mut columns = MatMut::from_column_major_slice_mut(&mut self.entries, self.height, width);
        eliminate(columns.rb_mut(), &self.signs);
        let rest = MatMut::from_column_major_slice_mut(rest, below, below);
        subtract_square(rest, columns.rb().subrows(width, below), &self.signs);
    }

    pub fn is_finite(&self) -> bool {
        (0..self.signs.len()).all(|c| self.entries[c * self.height + c].is_normal())
    }

    /// These columns' part of x ← J L⁻¹ x, for an `x` on their rows.
    pub fn forward<const R: usize>(&self, x: &mut [SVector<f64, R>]) {
        forward(&self.entries, &self.signs, x);
    }

    /// Their part of x ← L⁻ᵀ x.
    pub fn backward<const R: usize>(&self, x: &mut [SVector<f64, R>]) {
        backward(&self.entries, self.signs.len(), x);
    }
}

fn eliminate(columns: MatMut<'_, f64>, signs: &[f64]) {
    if signs.len() <= NARROW {
        return eliminate_narrow(columns, signs);
    }
    let half = (signs.len() / 2).next_multiple_of(NARROW);
    let (mut left, right) = columns.split_at_col_mut(half);
    eliminate(left.rb_mut(), &signs[..half]);
    let mut right = right.get_mut(half.., ..);
    subtract_square(right.rb_mut(), left.rb().get(half.., ..), &signs[..half]);
    eliminate(right, &signs[half..]);
}

vectorised! {
    fn eliminate_narrow(mut columns: MatMut<f64>, signs: &[f64]) {
        for (c, &sign) in signs.iter().enumerate() {
            let (done, rest) = columns.rb_mut().split_at_col_mut(c);
            let column = &mut rest.col_mut(0).try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()[c..];
            for (k, earlier_sign) in signs[..c].iter().enumerate() {
                let earlier = &done.rb().col(k).try_as_col_major().expect("columns are contiguous").as_slice()[c..];
                let factor = earlier[0] * earlier_sign;
                column.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= factor * earlier);
            }
            let pivot = column[0] * sign;
            let mut root = if pivot <= SHIFT / 2.0 { LOST_PIVOT } else { pivot }.sqrt();
            if pivot < SUSPECT_PIVOT {
                root = column.iter().fold(root, |root, entry| root.max(entry.abs() / LARGEST_ENTRY));
            }
            let inverse = 1.0 / root;
            column.iter_mut().for_each(|entry| *entry *= inverse * sign);
            column[0] = inverse;
        }
    }
}

/// Takes L J Lᵀ off the first columns of a symmetric matrix, from their diagonal down.
///
/// How it is split into tasks depends on the sizes alone, so the result does not depend on the threads.
fn subtract_square(target: MatMut<'_, f64>, l: MatRef<'_, f64>, signs: &[f64]) {
    let width = target.ncols();
    if width > 8 * NARROW && target.nrows() * width * signs.len() > SHARED {
        let (left, right) = target.split_at_col_mut(width / 2);
        let (right, lower) = (right.get_mut(width / 2.., ..), l.get(width / 2.., ..));
        rayon::join(|| subtract_square(left, l, signs), || subtract_square(right, lower, signs));
        return;
    }
    let (mut square, mut below) = target.split_at_row_mut(width);
    let mut first = 0;
    for run in signs.chunk_by(|a, b| a == b) {
        let (top, bottom) = l.subcols(first, run.len()).split_at_row(width);
        let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        triangular::matmul(square.rb_mut(), lower, Accum::Add, top, whole, top.transpose(), whole, -run[0], Par::Seq);
        matmul(below.rb_mut(), Accum::Add, bottom, top.transpose(), -run[0], Par::Seq);
        first += run.len();
    }
}

vectorised! {
    fn forward<const R: usize>(entries: &[f64], signs: &[f64], x: &mut [SVector<f64, R>]) {
        for (c, &sign) in signs.iter().enumerate() {
            let column = &entries[c * x.len()..][c..x.len()];
            let solved = x[c] * column[0];
            x[c] = solved * sign;
            x[c + 1..].iter_mut().zip(&column[1..]).for_each(|(x, &entry)| *x -= solved * entry);
        }
    }
}

vectorised! {
    fn backward<const R: usize>(entries: &[f64], width: usize, x: &mut [SVector<f64, R>]) {
        for c in (0..width).rev() {
            let column = &entries[c * x.len()..][c..x.len()];
            // The rows are grouped from the last one up, so that the one just solved comes late.
            let ((first_entries, entries), (first, later)) = (column[1..].as_rchunks::<8>(), x[c + 1..].as_rchunks::<8>());
            let mut sums = [SVector::<f64, R>::zeros(); 8];
            for (entries, later) in entries.iter().zip(later) {
                (0..8).for_each(|lane| sums[lane] += later[lane] * entries[lane]);
            }
            let sum = sums.iter().sum::<SVector<f64, R>>();
            x[c] = first.iter().zip(first_entries).rfold(x[c] - sum, |rest, (x, &entry)| rest - x * entry) * column[0];
        }
    }
}
