//! Views of dense matrices that are stored column by column, and their products.

use ndarray::{ArrayView2, ArrayViewMut2, Axis, ShapeBuilder};

/// A rectangular part of a matrix, or its transpose.
pub(crate) type View<'a> = ArrayView2<'a, f64>;
pub(crate) type ViewMut<'a> = ArrayViewMut2<'a, f64>;

pub(crate) const ROWS: Axis = Axis(0);
pub(crate) const COLUMNS: Axis = Axis(1);

/// The matrix with these `entries` and so many `rows`.
pub(crate) fn view(entries: &[f64], rows: usize) -> View<'_> {
    View::from_shape((rows, entries.len() / rows.max(1)).f(), entries).expect("the entries fill the shape")
}

pub(crate) fn view_mut(entries: &mut [f64], rows: usize) -> ViewMut<'_> {
    ViewMut::from_shape((rows, entries.len() / rows.max(1)).f(), entries).expect("the entries fill the shape")
}

/// C = β C + α A B, on one thread. Where β is zero, C is not read.
pub(crate) fn multiply(mut c: ViewMut<'_>, beta: f64, alpha: f64, a: View<'_>, b: View<'_>) {
    ndarray::linalg::general_mat_mul(alpha, &a, &b, beta, &mut c);
}
