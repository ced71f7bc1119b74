//! The dense part of a Cholesky factorisation A = L J Lᵀ, where J is a diagonal of signs.

use super::vectorised;
use super::view::{COLUMNS, ROWS, View, ViewMut, multiply, view, view_mut};
use crate::parallel;
use ndarray::Slice;
use std::ops::Range;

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
/// An update is made in blocks of so many columns, which stay in the cache. It is a multiple of 2 and 3. Empirical.
const WIDE: usize = 96;

/// Some consecutive columns of a front's symmetric matrix, from the row of the first one down.
pub(super) struct Columns {
    range: Range<usize>,
    height: usize,
    entries: Vec<f64>,
}

/// What the elimination of a part adds to A on its border, whose nodes have these `rows` in the front above.
pub(super) struct Update<'a, const D: usize> {
    blocks: Vec<Columns>,
    rows: &'a [usize],
    /// The ranges of the border whose unknowns are consecutive in that front, each with its first row there.
    runs: Vec<(Range<usize>, usize)>,
}

impl Columns {
    /// Zeros, in a front with `size` rows.
    pub fn new(range: Range<usize>, size: usize) -> Self {
        let height = size - range.start;
        Self { entries: vec![0.0; height * range.len()], range, height }
    }

    /// The `n`th of them, from its diagonal down.
    pub fn column(&self, n: usize) -> &[f64] {
        &self.entries[n * self.height..][n..self.height]
    }

    pub fn column_mut(&mut self, n: usize) -> &mut [f64] {
        &mut self.entries[n * self.height..][n..self.height]
    }

    pub fn matrix(&mut self) -> ViewMut<'_> {
        view_mut(&mut self.entries, self.height)
    }

    /// Turns the first columns of a front into those of L, with the reciprocals of its diagonal. The front is their sum
    /// with the `updates` of its halves. Returns its other columns, less their part of L J Lᵀ.
    pub fn eliminate<const D: usize>(&mut self, signs: &[f64], updates: &[Update<'_, D>]) -> Vec<Self> {
        updates.iter().for_each(|update| update.add_to(self));
        eliminate(self.matrix(), signs);
        let (size, width) = (self.height, signs.len());
        let l = view(&self.entries, size);
        let remainder = |first: usize| {
            let mut columns = Self::new(first..size.min(first + WIDE), size);
            updates.iter().for_each(|update| update.add_to(&mut columns));
            subtract_square(columns.matrix(), l.split_at(ROWS, first).1, signs);
            columns
        };
        match (size - width).pow(2) * width > SHARED {
            true => parallel::map((width..size).step_by(WIDE), remainder),
            false => (width..size).step_by(WIDE).map(remainder).collect(),
        }
    }
}

impl<'a, const D: usize> Update<'a, D> {
    pub fn new(blocks: Vec<Columns>, rows: &'a [usize]) -> Self {
        let mut end = 0;
        let run = |run: &[usize]| {
            end += D * run.len();
            (end - D * run.len()..end, D * run[0])
        };
        Self { blocks, rows, runs: rows.chunk_by(|a, b| a + 1 == *b).map(run).collect() }
    }

    fn add_to(&self, columns: &mut Columns) {
        let own = |column: usize| D * self.rows.partition_point(|&row| D * row < column);
        for c in own(columns.range.start)..own(columns.range.end) {
            let column = D * self.rows[c / D] + c % D;
            let source = self.blocks[c / WIDE].column(c % WIDE);
            let target = columns.column_mut(column - columns.range.start);
            for (run, row) in self.runs.iter().filter(|(run, _)| run.end > c) {
                let from = run.start.max(c);
                let target = &mut target[row + (from - run.start) - column..];
                target.iter_mut().zip(&source[from - c..run.end - c]).for_each(|(target, source)| *target += source);
            }
        }
    }
}

fn eliminate(columns: ViewMut<'_>, signs: &[f64]) {
    if signs.len() <= NARROW {
        return eliminate_narrow(columns, signs);
    }
    let half = (signs.len() / 2).next_multiple_of(NARROW);
    let (mut left, right) = columns.split_at(COLUMNS, half);
    eliminate(left.view_mut(), &signs[..half]);
    let (_, mut right) = right.split_at(ROWS, half);
    subtract_square(right.view_mut(), left.view().split_at(ROWS, half).1, &signs[..half]);
    eliminate(right, &signs[half..]);
}

vectorised! {
    fn eliminate_narrow(mut columns: ViewMut, signs: &[f64]) {
        for (c, &sign) in signs.iter().enumerate() {
            let (done, mut rest) = columns.view_mut().split_at(COLUMNS, c);
            let column = &mut rest.column_mut(0).into_slice().expect("columns are contiguous")[c..];
            for (k, earlier_sign) in signs[..c].iter().enumerate() {
                let earlier = &done.column(k).to_slice().expect("columns are contiguous")[c..];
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

/// Takes L J Lᵀ off the first columns of a symmetric matrix, from their diagonal down. What is left above it is not used.
///
/// How it is split into tasks depends on the sizes alone, so the result does not depend on the threads.
fn subtract_square(mut target: ViewMut<'_>, l: View<'_>, signs: &[f64]) {
    let width = target.ncols();
    if width > 8 * NARROW && target.nrows() * width * signs.len() > SHARED {
        let (left, right) = target.split_at(COLUMNS, width / 2);
        let (right, lower) = (right.split_at(ROWS, width / 2).1, l.split_at(ROWS, width / 2).1);
        parallel::join(|| subtract_square(left, l, signs), || subtract_square(right, lower, signs));
        return;
    }
    let mut first = 0;
    for run in signs.chunk_by(|a, b| a == b) {
        let own = l.slice_axis(COLUMNS, Slice::from(first..first + run.len()));
        multiply(target.view_mut(), 1.0, -run[0], own, own.split_at(ROWS, width).0.t());
        first += run.len();
    }
}
