//! Each point's part of a Newton system, from the tangent of its law's projection Π.

use super::coulomb::Slipping;

use super::system::PointSystem;
use super::{NewtonLoop, Spring};
use crate::law::{AdmissibleSet, Linearised};
use crate::linalg::{V3, tabulate};

/// ρD. A small value keeps noise in the jump from tipping points between stick and slip. Empirical.
const RHO: f64 = 0.6;

impl<const D: usize> NewtonLoop<'_, D> {
    /// `first` are the sets that the points are given in the first step, if any.
    pub(super) fn linearise_all(
        &mut self,
        lambda: &[V3],
        jumps: &[V3],
        first: &[AdmissibleSet],
    ) -> (Vec<PointSystem>, Vec<Slipping>) {
        // Coulomb's bound is μ min(z_N, λ_N). Where the faces have passed through each other, z_N is far too much.
        let pressure = |j: usize, trial: f64| trial.min(lambda[j].z);
        let set = |j: usize, trial: f64| first.get(j).copied().unwrap_or_else(|| self.task.set(j, pressure(j, trial)));
        let guesses = self.predict(lambda, jumps, set);
        self.regularisation.adapt(lambda, &guesses);
        let z = |j: usize| self.trial(j, &guesses[j]);
        let points = tabulate(jumps.len(), |j| self.linearise(j, &[lambda[j], jumps[j]], &guesses[j], &set(j, z(j).z)));
        let slipping = |j: usize| {
            let law = &self.task.laws[j];
            let slips = self.task.follow_pressure && law.follows_pressure && points[j].spring.stiffness.x == 0.0;
            let rise = slips.then(|| law.rise(&z(j))).filter(|rise| *rise != V3::zeros() && first.is_empty())?;
            Some(Slipping { point: j, rise, excess: lambda[j].z - pressure(j, z(j).z).max(-law.overburden) })
        };
        let slipping = (0..jumps.len()).filter_map(slipping).collect();
        (points, slipping)
    }

    /// W and c at a point, from its `current` traction and jump, and the tangent of Π at a `guess` of them.
    pub(super) fn linearise(&self, j: usize, current: &[V3; 2], guess: &[V3; 2], set: &AdmissibleSet) -> PointSystem {
        let (lambda, z, epsilon) = (&current[0], self.trial(j, guess), self.regularisation.at(j));
        let Linearised { value, rotation, slopes } = set.linearise(&z, Some(&guess[0]));
        // The last term takes from the guess whatever the constraints leave undetermined of λ.
        let away = self.trial(j, current) - z + (guess[0] - lambda) * (RHO * epsilon);
        let misfit = rotation.to_local(&(value - lambda)) + rotation.to_local(&away).component_mul(&slopes);
        let stiffness = slopes.component_mul(&self.rho(j));
        let below = slopes.map(|s| 1.0 - s + RHO * s * epsilon) + stiffness.component_mul(&self.system.softness(j));
        let spring = Spring { rotation, stiffness: stiffness.component_div(&below) };
        PointSystem { spring, known: rotation.to_global(&misfit.component_div(&below)) }
    }

    fn rho(&self, j: usize) -> V3 {
        self.system.constraints().compliance(j).map(|compliance| RHO / compliance)
    }

    /// z = λ + ρ w.
    fn trial(&self, j: usize, [lambda, jump]: &[V3; 2]) -> V3 {
        lambda + jump.component_mul(&self.rho(j))
    }
}
