//! The interface QP of one outer step: δ = argmin ½ δᵀ(F̃ + εD)δ − δᵀw over λ + δ in Λ.
//!
//! Semismooth Newton on λ + δ = Π(λ + δ + ρ·jump) solves it in a step or two. Where that fails to make progress,
//! the same iteration with ρ = 1/(εD) is Newton's method on a convex augmented Lagrangian, and a line search
//! makes it converge from anywhere.

use super::compliance::{Compliance, ReducedRow};
use super::krylov::{Change, solve_system};
use crate::law::{AdmissibleSet, Linearised};
use crate::linalg::{POINTS, V3, sum};
use crate::solver::progress::{Lengths, Patience, line_search};
use rayon::prelude::*;

/// ρD. A small value keeps noise in the jump from tipping points between stick and slip.
const RHO: f64 = 0.15;
const MODEST_GAIN: f64 = 0.7;
const MAX_NEWTON_STEPS: usize = 30;
/// When the safeguard takes over.
const PATIENCE: Patience = Patience { steps: 4, factor: 0.9 };
/// The safeguard's first ε, and the factor by which it then lowers it. Starting lower makes its line search creep.
const SAFE_FACTOR: f64 = 0.03;
/// A component whose slope under Π is smaller than this is fixed outright.
const LEAST_SLOPE: f64 = 1e-4;

pub(super) struct InterfaceQp {
    compliance: Box<dyn Compliance>,
    /// The number of products with F̃ so far.
    pub products: usize,
}

/// The data of one QP, and the parameters of its fixed-point form.
#[derive(Clone, Copy)]
struct Task<'a> {
    sets: &'a [AdmissibleSet],
    scales: &'a [f64],
    lambda: &'a [V3],
    w: &'a [V3],
    epsilon: f64,
    /// ρD.
    rho: f64,
}

impl InterfaceQp {
    pub fn new(compliance: Box<dyn Compliance>) -> Self {
        Self { compliance, products: 0 }
    }

    /// Improves on δ = 0. The outer loop judges convergence, so this need not reach its target.
    ///
    /// `negligible` is the length of a step, in energy norm, at which the outer loop stops.
    pub fn solve(&mut self, sets: &[AdmissibleSet], lambda: &[V3], w: &[V3], negligible: f64) -> Change {
        let (accuracy, scales) = (self.compliance.accuracy(), self.compliance.scales().to_vec());
        let task = Task { sets, scales: &scales, lambda, w, epsilon: accuracy.regularisation, rho: RHO };
        let mut change = Change::zero(lambda.len());
        let mut residual = task.residual(&change);
        let rounding = 1e-14 * sum(lambda.len(), |j| lambda[j].norm_squared() * scales[j]).sqrt();
        let (initial, modest) = (residual, MODEST_GAIN * residual);
        let target = (accuracy.reduction * initial.max(10.0 * negligible)).min(modest).max(rounding);
        let (mut best, mut residuals) = (change.clone(), Lengths(vec![residual]));
        for n in 0..MAX_NEWTON_STEPS {
            if residual <= target || !residual.is_finite() {
                return change;
            }
            if n >= accuracy.newton_steps && residuals.shortest() < modest {
                return best;
            }
            let step = self.newton_step(task, &change, true, (0.7 * target).max(accuracy.forcing * residual));
            change.add(1.0, &step);
            residual = task.residual(&change);
            if residual < residuals.shortest() {
                best = change.clone();
            }
            residuals.0.push(residual);
            if residuals.has_stalled(PATIENCE) {
                break;
            }
        }
        let (mut change, mut epsilon) = (best, 1.0);
        while residuals.shortest() >= (1e3 * rounding).max(accuracy.acceptable * initial)
            && epsilon > 1.5 * accuracy.safe_regularisation
        {
            epsilon = (epsilon * SAFE_FACTOR).max(accuracy.safe_regularisation);
            self.safeguard(Task { epsilon, ..task }, &mut change, target);
        }
        change
    }

    fn safeguard(&mut self, task: Task<'_>, change: &mut Change, target: f64) {
        let augmented = Task { rho: 1.0 / task.epsilon, ..task };
        for _ in 0..MAX_NEWTON_STEPS {
            let residual = task.residual(change);
            if residual <= target || !residual.is_finite() {
                break;
            }
            let step = self.newton_step(augmented, change, false, task.epsilon * residual);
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
    fn newton_step(&mut self, task: Task<'_>, change: &Change, damped: bool, tolerance: f64) -> Change {
        let point = |j: usize| {
            let (z, current) = (task.trial(j, &change.delta[j], &change.response[j]), task.lambda[j] + change.delta[j]);
            let Linearised { value, rotation, slopes } = task.sets[j].linearise(&z, damped.then_some(&current));
            let (free, defect) =
                (slopes.map(|slope| f64::from(slope > LEAST_SLOPE)), rotation.to_local(&(value - current)));
            let (stiffness, d) = (slopes.map(|slope| 1.0 / slope.max(LEAST_SLOPE)), task.scales[j]);
            let kappa = stiffness.map(|inverse| ((inverse - 1.0) / task.rho + task.epsilon) * d);
            let fixed = rotation.to_global(&(defect - defect.component_mul(&free)));
            (ReducedRow { rotation, free, kappa }, (fixed, defect.component_mul(&stiffness) * (d / task.rho)))
        };
        let (system, (delta, mut b)): (Vec<ReducedRow>, (Vec<V3>, Vec<V3>)) =
            (0..task.sets.len()).into_par_iter().with_min_len(POINTS).map(point).unzip();
        let mut step = Change { response: vec![V3::zeros(); delta.len()], delta };
        if step.delta.iter().any(|d| *d != V3::zeros()) {
            self.compliance.apply(&step.delta, &mut step.response);
            self.products += 1;
        }
        for ((b, point), response) in b.iter_mut().zip(&system).zip(&step.response) {
            *b = (*b - point.rotation.to_local(response)).component_mul(&point.free);
        }
        self.products += solve_system(&mut *self.compliance, &system, b, tolerance, &mut step);
        step
    }
}

impl Task<'_> {
    /// z = λ + δ + ρ (w − F̃δ − εDδ) at point `j`.
    fn trial(&self, j: usize, delta: &V3, response: &V3) -> V3 {
        self.lambda[j] + delta * (1.0 - self.rho * self.epsilon) + (self.w[j] - response) * (self.rho / self.scales[j])
    }

    /// Π(z) − (λ + δ) at point `j`, which vanishes at the solution.
    fn defect(&self, j: usize, delta: &V3, response: &V3) -> V3 {
        self.sets[j].project(&self.trial(j, delta, response)) - self.lambda[j] - delta
    }

    fn residual(&self, change: &Change) -> f64 {
        sum(self.sets.len(), |j| self.defect(j, &change.delta[j], &change.response[j]).norm_squared() * self.scales[j])
            .sqrt()
            / self.rho
    }

    /// The minimum of the augmented Lagrangian along `step`, by bisection on its slope, −(F̃ step)·defect.
    fn line_search(&self, change: &Change, step: &Change) -> f64 {
        let descends = |t: f64| {
            let term = |j: usize| {
                let (delta, response) =
                    (change.delta[j] + step.delta[j] * t, change.response[j] + step.response[j] * t);
                step.response[j].dot(&self.defect(j, &delta, &response))
            };
            sum(self.sets.len(), term) >= 0.0
        };
        line_search(descends, 8)
    }
}
