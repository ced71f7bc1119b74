//! The norms of a displacement, and the integrals that they follow from.

use crate::discrete::{Elasticity, Projection};
use crate::linalg::V3;
use nalgebra::Matrix3;

/// The norms of a displacement field over one layer.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// sqrt(½ a(v, v)).
    pub energy: f64,
    /// The paper's V-norm: the L² norm of the strain.
    pub v: f64,
    /// The L² norm.
    pub l2: f64,
    /// The full H¹ norm, sqrt(‖v‖² + ‖∇v‖²).
    pub h1: f64,
}

/// The integrals from which all norms follow: a(v, v), ∫ ε:ε, ∫ |v|² and ∫ |∇v|².
pub(super) type Squares = nalgebra::Vector4<f64>;

pub(super) fn norms(squares: Squares) -> Norms {
    let [a, v, l2, gradient]: [f64; 4] = squares.into();
    Norms { energy: (a / 2.0).abs().sqrt(), v: v.abs().sqrt(), l2: l2.sqrt(), h1: (l2 + gradient).sqrt() }
}

/// The bilinear forms behind [`Squares`], at one point, for the gradients `g` and `h`.
pub(super) fn forms(elasticity: &Elasticity, g: &Matrix3<f64>, h: &Matrix3<f64>) -> Squares {
    Squares::new(g.dot(&elasticity.stress(h)), (g + g.transpose()).dot(h) / 2.0, 0.0, g.dot(h))
}

/// The integrands of [`Squares`], for a value and its gradient.
pub(super) fn squares_at(elasticity: &Elasticity, value: &V3, gradient: &Matrix3<f64>) -> Squares {
    forms(elasticity, gradient, gradient) + Squares::z() * value.norm_squared()
}

/// By how much the `projection` of locking-free bricks exceeds the trace of their gradient at `x`.
#[inline]
pub(super) fn excess(projection: Option<&Projection>, gradient: &Matrix3<f64>, x: &V3) -> f64 {
    projection.map_or(0.0, |projection| projection.at(x) - gradient.trace())
}

/// The same as [`squares_at`], but with the energy of a gradient whose trace is larger by an `excess`.
#[inline]
pub(super) fn squares_with(elasticity: &Elasticity, value: &V3, gradient: &Matrix3<f64>, excess: f64) -> Squares {
    let mut squares = squares_at(elasticity, value, gradient);
    if excess != 0.0 {
        let straining = elasticity.with_trace(gradient, gradient.trace() + excess);
        squares.x = straining.dot(&elasticity.stress(&straining));
    }
    squares
}

/// A displacement and its gradient at any point.
pub(super) type Formula<'a> = &'a (dyn Fn(&V3) -> (V3, Matrix3<f64>) + Sync);
