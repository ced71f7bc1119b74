//! Shear springs, which add their own compliance E to the layers'.

use super::state::points_of;
use crate::fem::{Coupling, row_product};
use crate::model::V3;
use nalgebra_sparse::CsrMatrix;

/// E on each interface that has springs, with the number of its first point.
#[derive(Clone)]
pub(super) struct Springs(pub Vec<(usize, CsrMatrix<f64>)>);

impl Springs {
    pub fn of(couplings: &[Coupling]) -> Self {
        Self(
            (0..couplings.len())
                .filter_map(|i| Some((points_of(couplings, i).start, couplings[i].springs.clone()?)))
                .collect(),
        )
    }

    /// out ← out + sign · E λ_T.
    pub fn add_stretch(&self, sign: f64, lambda: &[V3], out: &mut [V3]) {
        for (first, matrix) in &self.0 {
            for (j, out) in out[*first..][..matrix.nrows()].iter_mut().enumerate() {
                *out += row_product(matrix, j, |k| lambda[first + k]).component_mul(&V3::new(sign, sign, 0.0));
            }
        }
    }
}
