//! Shear springs, which add their own compliance E to the layers'.

use super::compliance::{Accuracy, Compliance, Freedom};
use super::state::points_of;
use crate::fem::{Coupling, row_product};
use crate::linear::Singular;
use crate::model::V3;
use nalgebra_sparse::CsrMatrix;

/// E on each interface that has springs, with the number of its first point.
#[derive(Clone)]
pub(super) struct Springs(Vec<(usize, CsrMatrix<f64>)>);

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

    /// F̃ + E.
    pub fn in_series_with(self, layers: Box<dyn Compliance>) -> Box<dyn Compliance> {
        if self.0.is_empty() { layers } else { Box::new(InSeries { layers, springs: self, system: Vec::new() }) }
    }
}

struct InSeries {
    layers: Box<dyn Compliance>,
    springs: Springs,
    /// The Newton system with E's diagonal added to κ, which is how the preconditioner sees the springs.
    system: Vec<Freedom>,
}

impl Compliance for InSeries {
    fn scales(&self) -> &[f64] {
        self.layers.scales()
    }

    fn accuracy(&self) -> Accuracy {
        self.layers.accuracy()
    }

    fn apply(&mut self, lambda: &[V3], out: &mut [V3]) {
        self.layers.apply(lambda, out);
        self.springs.add_stretch(1.0, lambda, out);
    }

    fn prepare(&mut self, system: &[Freedom]) -> Result<(), Singular> {
        self.system = system.to_vec();
        for (first, matrix) in &self.springs.0 {
            let diagonal = matrix.diagonal_as_csr();
            self.system[*first..]
                .iter_mut()
                .zip(diagonal.values())
                .for_each(|(point, &e)| point.kappa += V3::new(e, e, 0.0));
        }
        self.layers.prepare(&self.system)
    }

    fn precondition(&mut self, _: &[Freedom], r: &[V3], z: &mut [V3]) {
        self.layers.precondition(&self.system, r, z);
    }
}
