//! Springs, which add their own compliance E to the layers'.

use super::state::points_of;
use crate::discrete::{Coupling, row_product};
use crate::linalg::V3;
use nalgebra_sparse::CsrMatrix;

#[derive(Clone)]
pub(super) struct Springs(pub Vec<Bed>);

/// The springs of one interface.
#[derive(Clone)]
pub(super) struct Bed {
    pub first_point: usize,
    pub matrix: CsrMatrix<f64>,
    axes: V3,
}

impl Springs {
    pub fn of(couplings: &[Coupling]) -> Self {
        let bed = |(i, coupling): (usize, &Coupling)| {
            let first_point = points_of(couplings, i).start;
            Some(Bed { first_point, matrix: coupling.springs.clone()?, axes: coupling.spring_axes() })
        };
        Self(couplings.iter().enumerate().filter_map(bed).collect())
    }

    /// out ← out + sign · E λ.
    pub fn add_stretch(&self, sign: f64, lambda: &[V3], out: &mut [V3]) {
        for Bed { first_point, matrix, axes } in &self.0 {
            for (j, out) in out[*first_point..][..matrix.nrows()].iter_mut().enumerate() {
                *out += row_product(matrix, j, |k| lambda[first_point + k]).component_mul(axes) * sign;
            }
        }
    }
}
