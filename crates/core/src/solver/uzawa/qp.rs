//! The interface QP of one outer step: δ = argmin ½ δᵀ(F̃ + εD)δ − δᵀw over λ + δ in Λ.
//!
//! Semismooth Newton on λ + δ = Π(λ + δ + ρ·jump) solves it in a step or two. Where that fails to make progress,
//! the same iteration with ρ = 1/(εD) is Newton's method on a convex augmented Lagrangian, and a line search
//! makes it converge from anywhere. The constants are empirical.

use super::krylov::{Change, solve_system};
use super::spectral::{ReducedRow, Spectral};
use crate::discrete::Multiplier;
use crate::law::{AdmissibleSet, Linearised};
use crate::linalg::{V3, sum, tabulate};
use crate::solver::progress::{Lengths, Patience, line_search};

/// ρD. A small value keeps noise in the jump from tipping points between stick and slip.
const RHO: f64 = 0.15;
/// F̃ is only a model of F, so a digit per outer step is as much as the QP can give.
const REDUCTION: f64 = 0.1;
const MODEST_GAIN: f64 = 0.7;
const MAX_NEWTON_STEPS: usize = 30;
/// When the safeguard takes over.
const PATIENCE: Patience = Patience { steps: 4, factor: 0.9 };
/// The safeguard's ε. With a lower one its line search creeps.
const SAFE_EPSILON: f64 = 0.03;
/// A component whose slope under Π is smaller than this is fixed outright.
const LEAST_SLOPE: f64 = 1e-4;

/// How exactly the QP is worth solving.
#[derive(Debug, Clone, Copy)]
struct Accuracy {
    /// ε: the QP uses F̃ + ε D, which is definite even where λ is not unique. The fixed point is not affected.
    regularisation: f64,
    /// By how much one Newton step's conjugate gradients should cut it.
    forcing: f64,
    /// From this many Newton steps on, a modest gain is enough: the next outer step will change the QP anyway.
    newton_steps: usize,
    /// The share of the first residual under which Newton's best iterate is kept without calling the safeguard.
    acceptable: f64,
}

pub(super) struct InterfaceQp {
    compliance: Spectral,
    accuracy: Accuracy,
    /// The number of products with F̃ so far.
    pub products: usize,
}

/// The data of one QP, and the parameters of its fixed-point form.
#[derive(Clone, Copy)]
struct Qp<'a> {
    sets: &'a [AdmissibleSet],
    scales: &'a [f64],
    lambda: &'a [V3],
    w: &'a [V3],
    epsilon: f64,
    /// ρD.
    rho: f64,
}

impl InterfaceQp {
    pub fn new(compliance: Spectral, multiplier: Multiplier, dim: usize) -> Self {
        let usual = Accuracy { regularisation: 1e-8, forcing: 0.1, newton_steps: 2, acceptable: 0.0 };
        let accuracy = match (multiplier, dim) {
            (Multiplier::P1 | Multiplier::P2 | Multiplier::P3 | Multiplier::Dual, _) | (Multiplier::P0, 2) => usual,
            (Multiplier::P1Rim, 2) => Accuracy { newton_steps: 1, ..usual },
            // With so many nearly redundant constraints the active set never rests, and exact steps are wasted.
            (Multiplier::P0 | Multiplier::P1Rim, _) => {
                Accuracy { regularisation: 0.03, forcing: 0.3, acceptable: 1.0, ..usual }
            }
        };
        Self { compliance, accuracy, products: 0 }
    }

    /// Improves on δ = 0. The outer loop judges convergence, so this need not reach its target.
    ///
    /// `negligible` is the length of a step, in energy norm, at which the outer loop stops.
    pub fn solve(&mut self, sets: &[AdmissibleSet], lambda: &[V3], w: &[V3], negligible: f64) -> Change {
        let (accuracy, scales) = (self.accuracy, self.compliance.scales.clone());
        let qp = Qp { sets, scales: &scales, lambda, w, epsilon: accuracy.regularisation, rho: RHO };
        let mut change = Change::zero(lambda.len());
        let mut residual = qp.residual(&change);
        let rounding = 1e-14 * sum(lambda.len(), |j| lambda[j].norm_squared() * scales[j]).sqrt();
        let (initial, modest) = (residual, MODEST_GAIN * residual);
        let target = (REDUCTION * initial.max(10.0 * negligible)).min(modest).max(rounding);
        let (mut best, mut residuals) = (change.clone(), Lengths(vec![residual]));
        for n in 0..MAX_NEWTON_STEPS {
            if residual <= target || !residual.is_finite() {
                return change;
            }
            if n >= accuracy.newton_steps && residuals.shortest() < modest {
                return best;
            }
            let step = self.newton_step(qp, &change, true, (0.7 * target).max(accuracy.forcing * residual));
            change.add(1.0, &step);
            residual = qp.residual(&change);
            if residual < residuals.shortest() {
                best = change.clone();
            }
            residuals.0.push(residual);
            if residuals.has_stalled(PATIENCE) {
                break;
            }
        }
        if residuals.shortest() >= (1e3 * rounding).max(accuracy.acceptable * initial) {
            self.safeguard(Qp { epsilon: SAFE_EPSILON, ..qp }, &mut best, target);
        }
        best
    }

    fn safeguard(&mut self, qp: Qp<'_>, change: &mut Change, target: f64) {
        let augmented = Qp { rho: 1.0 / qp.epsilon, ..qp };
        for _ in 0..MAX_NEWTON_STEPS {
            let residual = qp.residual(change);
            if residual <= target || !residual.is_finite() {
                break;
            }
            let step = self.newton_step(augmented, change, false, qp.epsilon * residual);
            let length = augmented.line_search(change, &step);
            if length == 0.0 {
                break;
            }
            change.add(length, &step);
        }
    }

    /// With J = Π′(z), the step d solves (I − J) d + ρ J (F̃ + εD) d = defect.
    ///
    /// Where J = 0 that gives d. Elsewhere it is (F̃ + κ) d = defect / (ρJ), with κ = (1/J − 1)/ρ + εD.
    fn newton_step(&mut self, qp: Qp<'_>, change: &Change, damped: bool, tolerance: f64) -> Change {
        let point = |j: usize| {
            let (z, current) = (qp.trial(j, &change.delta[j], &change.response[j]), qp.lambda[j] + change.delta[j]);
            let Linearised { value, rotation, slopes } = qp.sets[j].linearise(&z, damped.then_some(&current));
            let (free, defect) =
                (slopes.map(|slope| f64::from(slope > LEAST_SLOPE)), rotation.to_local(&(value - current)));
            let (stiffness, d) = (slopes.map(|slope| 1.0 / slope.max(LEAST_SLOPE)), qp.scales[j]);
            let kappa = stiffness.map(|inverse| ((inverse - 1.0) / qp.rho + qp.epsilon) * d);
            let fixed = rotation.to_global(&(defect - defect.component_mul(&free)));
            (ReducedRow { rotation, free, kappa }, (fixed, defect.component_mul(&stiffness) * (d / qp.rho)))
        };
        let (system, (delta, mut b)): (Vec<ReducedRow>, (Vec<V3>, Vec<V3>)) =
            tabulate(qp.sets.len(), point).into_iter().unzip();
        let mut step = Change { response: vec![V3::zeros(); delta.len()], delta };
        if step.delta.iter().any(|d| *d != V3::zeros()) {
            self.compliance.apply(&step.delta, &mut step.response);
            self.products += 1;
        }
        for ((b, point), response) in b.iter_mut().zip(&system).zip(&step.response) {
            *b = (*b - point.rotation.to_local(response)).component_mul(&point.free);
        }
        self.products += solve_system(&mut self.compliance, &system, b, tolerance, &mut step);
        step
    }
}

impl Qp<'_> {
    /// z = λ + δ + ρ (w − F̃δ − εDδ) at point `j`.
    fn trial(&self, j: usize, delta: &V3, response: &V3) -> V3 {
        self.lambda[j] + delta * (1.0 - self.rho * self.epsilon) + (self.w[j] - response) * (self.rho / self.scales[j])
    }

    /// Π(z) − (λ + δ) at point `j`, which vanishes at the solution.
    fn defect(&self, j: usize, delta: &V3, response: &V3) -> V3 {
        self.sets[j].project(&self.trial(j, delta, response)) - self.lambda[j] - delta
    }

    fn residual(&self, change: &Change) -> f64 {
        let square = |j: usize| self.defect(j, &change.delta[j], &change.response[j]).norm_squared() * self.scales[j];
        sum(self.sets.len(), square).sqrt() / self.rho
    }

    /// The minimum of the augmented Lagrangian along `step`, by bisection on its slope, −(F̃ step)·defect.
    fn line_search(&self, change: &Change, step: &Change) -> f64 {
        let defect = |j: usize, t: f64| {
            self.defect(j, &(change.delta[j] + step.delta[j] * t), &(change.response[j] + step.response[j] * t))
        };
        line_search(|t| sum(self.sets.len(), |j| step.response[j].dot(&defect(j, t))) >= 0.0, 8)
    }
}
