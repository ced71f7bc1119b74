//! Where to linearise the laws on an interface whose constraints are redundant.
//!
//! There λ can change without moving the layers, or almost so. A Newton step runs far along such a direction and out of
//! Λ, and the next one finds points flipped between stick and slip that need not be. So the contact conditions are first
//! solved for a local model of the layers, in which each node yields to its own force alone. It has the same redundancy,
//! and brings λ back along the way it came. At the solution it changes nothing.

use super::NewtonLoop;
use crate::law::AdmissibleSet;
use crate::linalg::{V3, Vector};

/// Projected Gauss–Seidel goes on until a sweep changes this fraction of what the first did, or for so many rounds.
/// All the constants are empirical.
const REDUCTION: f64 = 1e-7;
const MAX_ROUNDS: usize = 30;
const RELAXATION: f64 = 1.5;
/// A round is one sweep over all points, and then more over those that changed by this fraction of the largest change.
const UNSETTLED: f64 = 1e-4;
/// Those cost at most as much as so many whole sweeps, and are at most so many.
const EFFORT: usize = 4;
const MAX_SWEEPS: usize = 200;

/// The local model's answer to a change of λ.
struct LocalModel<const D: usize> {
    change: Vec<V3>,
    moved: Vec<Vector<D>>,
}

impl<const D: usize> NewtonLoop<'_, D> {
    /// A guess of each point's traction and jump. `set(j, z_N)` is Λ at a point.
    pub(super) fn predict(
        &self,
        lambda: &[V3],
        jumps: &[V3],
        set: impl Fn(usize, f64) -> AdmissibleSet,
    ) -> Vec<[V3; 2]> {
        let (constraints, points) = (self.system.constraints(), &self.regularisation.redundant);
        // A start from elsewhere has smooth false jumps, which the local model would take for large forces.
        if points.is_empty() || self.task.work.steps == 0 || self.system.level() > 0 {
            return lambda.iter().zip(jumps).map(|(lambda, jump)| [*lambda, *jump]).collect();
        }
        let guess = |j: usize, LocalModel { change, moved }: &LocalModel<D>| {
            [lambda[j] + change[j], jumps[j] + constraints.jump(j, moved) - constraints.springs.stretch(j, change)]
        };
        // Returns the size of the point's change, in energy norm.
        let relax = |j: usize, model: &mut LocalModel<D>| {
            let [traction, jump] = guess(j, model);
            let z = traction + jump.component_div(&constraints.compliance(j)) * RELAXATION;
            let more = set(j, z.z).project(&z) - traction;
            model.change[j] += more;
            constraints.yield_to(j, &more, &self.system.nodes().free, &mut model.moved);
            (more.norm_squared() * constraints.scales[j]).sqrt()
        };

        let moved = vec![Vector::zeros(); self.system.nodes().len()];
        let (mut model, mut first) = (LocalModel { change: vec![V3::zeros(); lambda.len()], moved }, None);
        for _ in 0..MAX_ROUNDS {
            let sizes: Vec<f64> = points.iter().map(|&j| relax(j, &mut model)).collect();
            let largest = sizes.iter().copied().fold(0.0, f64::max);
            if largest <= REDUCTION * *first.get_or_insert(largest) {
                break;
            }
            let unsettled: Vec<usize> =
                points.iter().zip(sizes).filter(|(_, size)| *size >= UNSETTLED * largest).map(|(&j, _)| j).collect();
            for _ in 0..(EFFORT * points.len() / unsettled.len()).min(MAX_SWEEPS) {
                for &j in &unsettled {
                    relax(j, &mut model);
                }
            }
        }
        (0..lambda.len()).map(|j| guess(j, &model)).collect()
    }
}
