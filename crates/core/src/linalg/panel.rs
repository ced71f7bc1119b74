//! The columns of a Cholesky factor as they are kept, and the substitutions with them.

use super::frontal::Columns;
use super::vectorised;
use nalgebra::SVector;

/// What a factor is kept in. Rounding L to single precision leaves a good preconditioner, as rounding A would not.
pub(crate) trait Precision: Copy + Into<f64> + Send + Sync {
    fn rounded(x: f64) -> Self;
}

impl Precision for f64 {
    fn rounded(x: f64) -> Self {
        x
    }
}

impl Precision for f32 {
    fn rounded(x: f64) -> Self {
        x as f32
    }
}

/// Some consecutive columns of L, from their diagonal down, on the rows that are not zero.
pub(super) struct Panel<T> {
    /// Their part of J.
    pub signs: Vec<f64>,
    /// Column by column. The diagonal holds its reciprocals.
    entries: Vec<T>,
}

impl<T: Precision> Panel<T> {
    pub fn new(height: usize, width: usize) -> Self {
        Self { signs: vec![1.0; width], entries: Vec::with_capacity((height - width + 1..=height).sum()) }
    }

    pub fn keep(&mut self, columns: &Columns) {
        self.entries.clear();
        (0..self.signs.len()).for_each(|c| self.entries.extend(columns.column(c).iter().map(|&l| T::rounded(l))));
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

vectorised! {
    fn forward<T: Precision, const R: usize>(mut entries: &[T], signs: &[f64], x: &mut [SVector<f64, R>]) {
        for (c, &sign) in signs.iter().enumerate() {
            let column;
            (column, entries) = entries.split_at(x.len() - c);
            let solved = x[c] * column[0].into();
            x[c] = solved * sign;
            x[c + 1..].iter_mut().zip(&column[1..]).for_each(|(x, &entry)| *x -= solved * entry.into());
        }
    }
}

vectorised! {
    fn backward<T: Precision, const R: usize>(mut entries: &[T], width: usize, x: &mut [SVector<f64, R>]) {
        for c in (0..width).rev() {
            let column;
            (entries, column) = entries.split_at(entries.len() - (x.len() - c));
            // The rows are grouped from the last one up, so that the one just solved comes late.
            let ((first_entries, entries), (first, later)) = (column[1..].as_rchunks::<8>(), x[c + 1..].as_rchunks::<8>());
            let mut sums = [SVector::<f64, R>::zeros(); 8];
            for (entries, later) in entries.iter().zip(later) {
                (0..8).for_each(|lane| sums[lane] += later[lane] * entries[lane].into());
            }
            let rest = x[c] - sums.iter().sum::<SVector<f64, R>>();
            x[c] = first.iter().zip(first_entries).rfold(rest, |rest, (x, &entry)| rest - x * entry.into()) * column[0].into();
        }
    }
}
