//! Linear algebra that knows nothing of mechanics. Sums are taken in a fixed order, whatever the number of threads.

mod cholesky;
mod dense;
mod dissection;
mod frontal;
mod gauss_seidel;
mod graph;
mod krylov;
mod nonnegative;
mod null_space;
mod panel;
mod product;
mod rank;
mod simd;
mod skyline;
mod sparse;
mod twins;
mod view;

pub(crate) use cholesky::{Cholesky, Singular};
pub(crate) use dense::{DenseCholesky, solve_dense};
pub(crate) use gauss_seidel::GaussSeidel;
pub(crate) use graph::components;
pub(crate) use krylov::{
    CgStep, Operator, chebyshev_weight, conjugate_gradients, conjugate_residuals, largest_eigenvalue,
};
pub(crate) use nonnegative::{distance_from_cone, least_within};
pub(crate) use null_space::{confined, null_space, pinned};
pub(crate) use rank::has_independent_rows;
pub(crate) use skyline::Skylines;
pub use sparse::SparseMatrix;
pub(crate) use view::{COLUMNS, ROWS, View, ViewMut, multiply, view, view_mut};

pub(crate) use product::Stiffness;
pub(crate) use simd::*;
pub(crate) use sparse::*;
pub(crate) use twins::twins;

/// A position or a direction. In 2D the third entry is zero.
pub(crate) type V3 = nalgebra::Vector3<f64>;
