//! The layers' compliance in series with the shear springs', F̃ + E.

use super::compliance::{Accuracy, Compliance, ReducedRow};
use crate::discrete::SpringCompliance;
use crate::linalg::V3;

pub(super) fn in_series(layers: Box<dyn Compliance>, springs: SpringCompliance) -> Box<dyn Compliance> {
    if springs.roots.iter().all(|root| *root == V3::zeros()) {
        layers
    } else {
        Box::new(InSeries { layers, springs, system: Vec::new() })
    }
}

struct InSeries {
    layers: Box<dyn Compliance>,
    springs: SpringCompliance,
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
        out.iter_mut().enumerate().for_each(|(j, out)| *out += self.springs.stretch(j, lambda));
    }

    fn prepare(&mut self, system: &[ReducedRow]) {
        self.system = system.to_vec();
        self.system.iter_mut().enumerate().for_each(|(j, point)| point.kappa += self.springs.diagonal(j));
        self.layers.prepare(&self.system);
    }

    fn precondition(&mut self, _: &[ReducedRow], r: &[V3], z: &mut [V3]) {
        self.layers.precondition(&self.system, r, z);
    }
}
