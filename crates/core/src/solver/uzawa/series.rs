//! The layers' compliance in series with the shear springs', F̃ + E.

use super::compliance::{Accuracy, Compliance, ReducedRow};
use crate::linalg::{Singular, V3};
use crate::solver::springs::{Bed, Springs};

pub(super) fn in_series(layers: Box<dyn Compliance>, springs: Springs) -> Box<dyn Compliance> {
    if springs.0.is_empty() { layers } else { Box::new(InSeries { layers, springs, system: Vec::new() }) }
}

struct InSeries {
    layers: Box<dyn Compliance>,
    springs: Springs,
    /// The Newton system with E's diagonal added to κ, which is how the preconditioner sees the springs.
    system: Vec<ReducedRow>,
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

    fn prepare(&mut self, system: &[ReducedRow]) -> Result<(), Singular> {
        self.system = system.to_vec();
        for Bed { first_point: first, matrix, .. } in &self.springs.0 {
            let diagonal = matrix.diagonal_as_csr();
            self.system[*first..]
                .iter_mut()
                .zip(diagonal.values())
                .for_each(|(point, &e)| point.kappa += V3::new(e, e, 0.0));
        }
        self.layers.prepare(&self.system)
    }

    fn precondition(&mut self, _: &[ReducedRow], r: &[V3], z: &mut [V3]) {
        self.layers.precondition(&self.system, r, z);
    }
}
