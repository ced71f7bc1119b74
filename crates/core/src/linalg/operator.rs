//! A symmetric matrix with a preconditioner, as the iterative methods see it.

use super::{Vector, dots, inner};

/// A symmetric positive definite A, and an M that is easier to invert.
pub(crate) trait Operator<E> {
    /// out = A x.
    fn apply(&mut self, x: &[E], out: &mut [E]);

    /// z = M⁻¹ r.
    fn precondition(&mut self, r: &[E], z: &mut [E]);
}

/// A and M⁻¹ as a pair of functions.
impl<E, A: FnMut(&[E], &mut [E]), M: FnMut(&[E], &mut [E])> Operator<E> for (A, M) {
    fn apply(&mut self, x: &[E], out: &mut [E]) {
        self.0(x, out);
    }

    fn precondition(&mut self, r: &[E], z: &mut [E]) {
        self.1(r, z);
    }
}

/// What their vectors are made of: numbers, or a node's components.
pub(crate) trait Entry: Copy + Send + Sync + num_traits::Zero {
    fn times(self, factor: f64) -> Self;

    fn inner(a: &[Self], b: &[Self]) -> f64;
}

impl Entry for f32 {
    fn times(self, factor: f64) -> Self {
        (f64::from(self) * factor) as f32
    }

    fn inner(a: &[Self], b: &[Self]) -> f64 {
        dots(&[a], b)[0]
    }
}

impl<const D: usize> Entry for Vector<D> {
    fn times(self, factor: f64) -> Self {
        self * factor
    }

    fn inner(a: &[Self], b: &[Self]) -> f64 {
        inner(a, b)
    }
}
