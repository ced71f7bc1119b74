//! Differences between two solutions on the same mesh.

use crate::spec::MultiplierChoice;
use crate::sweep::Sweep;
use interlayer_core::Solution;

/// The Euclidean distance between two vectors of nodal displacements of a layer, as in the paper's Table 1.
#[derive(Debug, Clone)]
pub(crate) struct NodalDifference {
    pub spaces: [MultiplierChoice; 2],
    pub h: f64,
    pub layer: usize,
    pub difference: f64,
    /// The Euclidean norm of the first vector.
    pub norm: f64,
}

/// The first multiplier space that the study compares, against each of the others.
pub(crate) fn nodal_differences(sweep: &Sweep) -> Vec<NodalDifference> {
    let mut differences = Vec::new();
    let Some(((first, firsts), others)) = sweep.multipliers.split_first() else { return differences };
    for (other, solutions) in others {
        for (a, b) in firsts.iter().zip(solutions) {
            for layer in 0..a.model().layers().len() {
                let (u, v) = (a.displacements(layer).concat(), b.displacements(layer).concat());
                let difference = u.iter().zip(&v).map(|(u, v)| (u - v).powi(2)).sum::<f64>().sqrt();
                let norm = u.iter().map(|u| u * u).sum::<f64>().sqrt();
                differences.push(NodalDifference { spaces: [*first, *other], h: a.h(), layer, difference, norm });
            }
        }
    }
    differences
}

/// ‖a − b‖ / ‖a‖ in energy norm, over all layers.
pub(crate) fn energy_difference(a: &Solution, b: &Solution) -> f64 {
    let total =
        |norm: &dyn Fn(usize) -> f64| (0..a.model().layers().len()).map(|i| norm(i).powi(2)).sum::<f64>().sqrt();
    total(&|layer| a.distance(b, layer).energy) / total(&|layer| a.norms(layer).energy)
}
