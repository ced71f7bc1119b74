//! Sparse matrices over nodes, whose entries are numbers or d×d blocks.
//!
//! The rows are stored in bands of a fixed size. A band is built and applied by one task, so no result depends on
//! the number of threads.

use super::V3;
use crate::parallel;
use nalgebra::{SMatrix, SVector};
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use std::ops::{AddAssign, Mul};

/// The d components of a field at one node.
pub(crate) type Vector<const D: usize> = SVector<f64, D>;
pub(crate) type Block<const D: usize> = SMatrix<f64, D, D>;

/// The number of rows in a band.
pub(crate) const BAND: usize = 512;

/// Some consecutive rows. Within each, the columns ascend.
///
/// On an even grid, most rows repeat the entries of the last row or of the one before it. Those are stored once, so a
/// product reads little more than the columns.
#[derive(Clone)]
pub(crate) struct Band<E> {
    /// Where each row begins in `columns` and in `entries`, and then where the next one would.
    starts: Vec<[u32; 2]>,
    columns: Vec<u32>,
    entries: Vec<E>,
}

impl<E> Band<E> {
    fn new() -> Self {
        Self { starts: vec![[0, 0]], columns: Vec::new(), entries: Vec::new() }
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> impl DoubleEndedIterator<Item = (usize, &E)> + Clone {
        let (columns, entries) = self.slices(i);
        columns.iter().map(|&j| j as usize).zip(entries)
    }

    #[inline(always)]
    fn slices(&self, i: usize) -> (&[u32], &[E]) {
        let ([end, _], [start, first_entry]) = (self.starts[i + 1], self.starts[i]);
        let columns = &self.columns[start as usize..end as usize];
        (columns, &self.entries[first_entry as usize..][..columns.len()])
    }

    fn push(&mut self, column: usize, entry: E) {
        self.columns.push(column as u32);
        self.entries.push(entry);
    }
}

impl<E: Clone + PartialEq> Band<E> {
    /// Makes a row of what has been pushed since the last one.
    fn end_row(&mut self) {
        let i = self.starts.len() - 1;
        let first = self.starts[i][1] as usize;
        let repeated = (i.saturating_sub(2)..i).find(|&earlier| self.slices(earlier).1 == &self.entries[first..]);
        if let Some(earlier) = repeated {
            self.starts[i][1] = self.starts[earlier][1];
            self.entries.truncate(first);
        }
        self.starts.push([self.columns.len() as u32, self.entries.len() as u32]);
    }

    /// Returns a copy, which has no spare capacity, and starts again.
    fn take(&mut self) -> Self {
        let copy = self.clone();
        self.starts.splice(.., [[0, 0]]);
        self.columns.clear();
        self.entries.clear();
        copy
    }
}

#[derive(Clone)]
pub(crate) struct Sparse<E> {
    pub bands: Vec<Band<E>>,
    pub height: usize,
    pub width: usize,
}

type Fill<'a, S, E> = dyn Fn(&mut S, usize, &mut RowSum<E>) + Sync + 'a;

/// One row while its terms are being summed.
pub(crate) struct RowSum<E> {
    /// For each column, 1 + its place in `columns` and `entries`, or else 0.
    places: Vec<u32>,
    columns: Vec<u32>,
    entries: Vec<E>,
}

impl<E: Copy + AddAssign> RowSum<E> {
    pub fn new(width: usize) -> Self {
        Self { places: vec![0; width], columns: Vec::new(), entries: Vec::new() }
    }

    #[inline(always)]
    pub fn add(&mut self, column: usize, term: E) {
        match self.places[column] {
            0 => {
                self.columns.push(column as u32);
                self.entries.push(term);
                self.places[column] = self.columns.len() as u32;
            }
            place => self.entries[place as usize - 1] += term,
        }
    }

    /// Hands over the sums by ascending column, and leaves the row empty.
    pub fn drain(&mut self, mut take: impl FnMut(usize, &E)) {
        self.columns.sort_unstable();
        for column in self.columns.drain(..).map(|column| column as usize) {
            let place = std::mem::take(&mut self.places[column]);
            take(column, &self.entries[place as usize - 1]);
        }
        self.entries.clear();
    }
}

impl<E: Copy + PartialEq + AddAssign + Send + Sync> Sparse<E> {
    /// The matrix whose row `i` is what `fill(i, row)` adds to `row`.
    pub fn from_rows(height: usize, width: usize, fill: impl Fn(usize, &mut RowSum<E>) + Sync) -> Self {
        Self::build(height, width, &|| (), &|(), i, row| fill(i, row))
    }

    /// The same, for a `fill` that needs working space.
    pub fn from_rows_with<S: Send>(
        height: usize,
        width: usize,
        space: impl Fn() -> S + Sync,
        fill: impl Fn(&mut S, usize, &mut RowSum<E>) + Sync,
    ) -> Self {
        Self::build(height, width, &space, &fill)
    }

    /// It takes trait objects, so that all the callers share its code.
    fn build<S: Send>(height: usize, width: usize, space: &(dyn Fn() -> S + Sync), fill: &Fill<'_, S, E>) -> Self {
        let build = |(space, row, band): &mut (S, RowSum<E>, Band<E>), n: usize| {
            for i in n * BAND..height.min((n + 1) * BAND) {
                fill(space, i, row);
                row.drain(|column, &entry| band.push(column, entry));
                band.end_row();
            }
            band.take()
        };
        let space = || (space(), RowSum::new(width), Band::new());
        Self { bands: parallel::map_with(0..height.div_ceil(BAND), space, build), height, width }
    }

    /// The columns and entries of a row.
    #[inline(always)]
    pub fn row(&self, i: usize) -> impl DoubleEndedIterator<Item = (usize, &E)> + Clone {
        self.bands[i / BAND].row(i % BAND)
    }

    pub fn columns(&self, i: usize) -> impl Iterator<Item = usize> + Clone {
        self.row(i).map(|(j, _)| j)
    }

    /// The entry on the diagonal, which has to be in the pattern.
    pub fn diagonal(&self, i: usize) -> E {
        *self.row(i).find(|&(j, _)| j == i).expect("every node is coupled to itself").1
    }

    /// The same pattern with other entries.
    pub fn map<F: Clone + PartialEq + Send>(&self, convert: impl Fn(&E) -> F + Sync) -> Sparse<F> {
        self.filtered(|_, _| true, convert)
    }

    /// The entries whose row and column pass a test, converted.
    pub fn filtered<F: Clone + PartialEq + Send>(
        &self,
        keep: impl Fn(usize, usize) -> bool + Sync,
        convert: impl Fn(&E) -> F + Sync,
    ) -> Sparse<F> {
        let build = |band: &mut Band<F>, n: usize| {
            for i in n * BAND..self.height.min((n + 1) * BAND) {
                self.row(i).filter(|&(j, _)| keep(i, j)).for_each(|(j, entry)| band.push(j, convert(entry)));
                band.end_row();
            }
            band.take()
        };
        let bands = parallel::map_with(0..self.bands.len(), Band::new, build);
        Sparse { bands, height: self.height, width: self.width }
    }
}

impl Sparse<f64> {
    /// The matrix with these rows, columns and entries. Those that share a place add up.
    pub fn from_entries(height: usize, width: usize, entries: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut triplets = CooMatrix::new(height, width);
        entries.for_each(|(i, j, entry)| triplets.push(i, j, entry));
        Self::from_triplets(&triplets)
    }

    fn from_triplets(triplets: &CooMatrix<f64>) -> Self {
        let matrix = CsrMatrix::from(triplets);
        Self::from_rows(matrix.nrows(), matrix.ncols(), |i, row| {
            let own = matrix.row(i);
            own.col_indices().iter().zip(own.values()).for_each(|(&j, &entry)| row.add(j, entry));
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        (0..self.height).flat_map(|i| self.row(i).map(move |(j, &entry)| (i, j, entry)))
    }

    pub fn transposed(&self) -> Self {
        Self::from_entries(self.width, self.height, self.entries().map(|(i, j, entry)| (j, i, entry)))
    }

    /// The sum of a function of the entries of row `i`.
    pub fn row_sum(&self, i: usize, f: impl Fn(f64) -> f64) -> f64 {
        self.row(i).map(|(_, &entry)| f(entry)).sum()
    }

    /// Its product with each component of `x`.
    pub fn apply<const D: usize>(&self, x: &[Vector<D>]) -> Vec<Vector<D>> {
        (0..self.height).map(|i| self.row_times(i, x)).collect()
    }

    /// The same, handed over row by row. Where rows are short, it pays not to look up each one's band.
    #[inline(always)]
    pub fn for_each_product(&self, x: impl Fn(usize) -> V3, mut take: impl FnMut(usize, V3)) {
        for (first, band) in (0..).step_by(BAND).zip(&self.bands) {
            for i in 0..band.starts.len() - 1 {
                take(first + i, band.row(i).fold(V3::zeros(), |sum, (j, &entry)| sum + x(j) * entry));
            }
        }
    }

    /// Adds `factor` times row `i` to a row that is being summed.
    #[inline(always)]
    pub fn add_row<E: Copy + AddAssign + Mul<f64, Output = E>>(&self, i: usize, factor: &E, sum: &mut RowSum<E>) {
        self.row(i).for_each(|(j, &entry)| sum.add(j, *factor * entry));
    }

    pub fn times(&self, right: &Self) -> Self {
        Self::from_rows(self.height, right.width, |i, row| {
            self.row(i).for_each(|(j, entry)| right.add_row(j, entry, row));
        })
    }

    /// Row `i`, applied to each component of `x`.
    #[inline(always)]
    pub fn row_times<const D: usize>(&self, i: usize, x: &[Vector<D>]) -> Vector<D> {
        self.row_product(i, |j| x[j])
    }

    /// The same for an `x` that is a function of the column.
    #[inline(always)]
    pub fn row_product<const D: usize>(&self, i: usize, x: impl Fn(usize) -> Vector<D>) -> Vector<D> {
        self.row(i).fold(Vector::zeros(), |sum, (j, &entry)| sum + x(j) * entry)
    }
}

/// The items in ascending order, each once.
pub(crate) fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The items in the order of their keys, which are below `n`, and where each key's items begin and the last key's end.
pub(crate) fn bucket_sort<T: Clone + Default>(
    n: usize,
    keyed: impl Iterator<Item = (usize, T)> + Clone,
) -> (Vec<usize>, Vec<T>) {
    let mut starts = vec![0; n + 1];
    keyed.clone().for_each(|(key, _)| starts[key + 1] += 1);
    (0..n).for_each(|key| starts[key + 1] += starts[key]);
    let mut next = starts.clone();
    let mut items = vec![T::default(); starts[n]];
    keyed.for_each(|(key, item)| {
        items[next[key]] = item;
        next[key] += 1;
    });
    (starts, items)
}

/// A matrix by its rows, as SciPy and nalgebra-sparse take them.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_that_repeat_share_their_entries_and_keep_their_columns() {
        let entries = |i: usize| match i {
            _ if i % 100 == 7 => vec![],
            _ if i % 100 == 50 => vec![(i, 1.0)],
            _ => vec![(i, 1.0), (i + 3, 2.0 + (i % 2) as f64)],
        };
        let matrix = Sparse::from_rows(2 * BAND + 1, 3 * BAND, |i, row| {
            entries(i).into_iter().for_each(|(j, entry)| row.add(j, entry));
        });
        for matrix in [matrix.map(|&entry| entry), matrix] {
            assert!((0..matrix.height).all(|i| matrix.row(i).map(|(j, &entry)| (j, entry)).eq(entries(i))));
            assert!(matrix.bands.iter().all(|band| band.entries.len() < 40));
        }
    }
}
