//! The interface QP of one outer step: δ = argmin ½ δᵀ(F̃ + εD)δ − δᵀw over λ + δ in Λ.
//!
//! Semismooth Newton on λ + δ = Π(λ + δ + ρ·jump) solves it in a step or two. Where that fails to make progress,
//! the same iteration with ρ = 1/(εD) is Newton's method on a convex augmented Lagrangian, and a line search
//! makes it converge from anywhere.

use super::compliance::{Compliance, Freedom};
use super::cone::Cone;
use crate::linear::Singular;
use crate::model::V3;

const MAX_NEWTON_STEPS: usize = 30;
const MAX_CG_STEPS: usize = 400;
/// Newton steps in a row that may fail to beat the best residual before the safeguard takes over.
const PATIENCE: usize = 4;
/// The least ε of the safeguard. A smaller one makes its line search creep.
const SAFE_REGULARISATION: f64 = 0.03;
/// A component whose slope under Π is smaller than this is fixed outright.
const LEAST_SLOPE: f64 = 1e-4;

/// A change δ of the multiplier, with F̃δ.
#[derive(Clone)]
pub(super) struct Change {
    pub delta: Vec<V3>,
    pub response: Vec<V3>,
}

impl Change {
    fn zero(n: usize) -> Self {
        Self { delta: vec![V3::zeros(); n], response: vec![V3::zeros(); n] }
    }

    fn add(&mut self, t: f64, other: &Self) {
        self.delta.iter_mut().zip(&other.delta).for_each(|(a, b)| *a += b * t);
        self.response.iter_mut().zip(&other.response).for_each(|(a, b)| *a += b * t);
    }
}

pub(super) struct InterfaceQp {
    compliance: Box<dyn Compliance>,
    scales: Vec<f64>,
    /// The number of products with F̃ so far.
    pub products: usize,
}

/// The data of one QP, and the parameters of its fixed-point form.
#[derive(Clone, Copy)]
struct Task<'a> {
    cones: &'a [Cone],
    lambda: &'a [V3],
    w: &'a [V3],
    epsilon: f64,
    /// ρ D.
    rho: f64,
}

impl InterfaceQp {
    pub fn new(compliance: Box<dyn Compliance>) -> Self {
        Self { scales: compliance.scales().to_vec(), compliance, products: 0 }
    }

    /// Improves on δ = 0. The outer loop judges convergence, so this need not reach its target.
    pub fn solve(&mut self, cones: &[Cone], lambda: &[V3], w: &[V3], accuracy: f64) -> Result<Change, Singular> {
        let task = Task { cones, lambda, w, epsilon: self.compliance.regularisation(), rho: crate::knob("RHO", 0.15) };
        let mut change = Change::zero(lambda.len());
        let mut residual = self.residual(task, &change);
        let size: f64 = lambda.iter().zip(&self.scales).map(|(l, d)| l.norm_squared() * d).sum();
        let target = (accuracy * self.compliance.reduction() * residual).max(1e-15 * size.sqrt());
        let (first, initial) = (self.products, residual);
        let (mut best, mut misses) = ((residual, change.clone()), 0);
        for _ in 0..MAX_NEWTON_STEPS {
            if self.products - first > crate::knob("BUDGET", 1e9) as usize && best.0 < initial {
                return Ok(best.1);
            }
            if residual <= target || !residual.is_finite() {
                return Ok(change);
            }
            let step =
                self.newton_step(task, &change, true, (0.7 * target).max(crate::knob("FORCING", 0.1) * residual))?;
            change.add(1.0, &step);
            residual = self.residual(task, &change);
            if crate::knob("TRACE", 0.0) > 1.0 {
                eprintln!("    newton {:.2e} products {}", residual / target, self.products);
            }
            misses = if residual < 0.9 * best.0 { 0 } else { misses + 1 };
            if residual < best.0 {
                best = (residual, change.clone());
            }
            if misses == PATIENCE {
                break;
            }
        }
        self.safeguard(task, best.1, target)
    }

    fn safeguard(&mut self, task: Task<'_>, mut change: Change, target: f64) -> Result<Change, Singular> {
        let epsilon = task.epsilon.max(crate::knob("SAFE", SAFE_REGULARISATION));
        let augmented = Task { epsilon, rho: 1.0 / epsilon, ..task };
        for _ in 0..MAX_NEWTON_STEPS {
            let residual = self.residual(Task { epsilon, ..task }, &change);
            if crate::knob("TRACE", 0.0) > 1.0 {
                eprintln!("    safe {:.2e} products {}", residual / target, self.products);
            }
            if residual <= target || !residual.is_finite() {
                break;
            }
            let step = self.newton_step(augmented, &change, false, epsilon * residual)?;
            let length = self.line_search(augmented, &change, &step);
            if length == 0.0 {
                break;
            }
            change.add(length, &step);
        }
        Ok(change)
    }

    /// z = λ + δ + ρ (w − F̃δ − εDδ) at point `j`.
    fn trial(&self, task: Task<'_>, j: usize, delta: &V3, response: &V3) -> V3 {
        task.lambda[j] + delta * (1.0 - task.rho * task.epsilon) + (task.w[j] - response) * (task.rho / self.scales[j])
    }

    /// Π(z) − (λ + δ) at point `j`, which vanishes at the solution.
    fn defect(&self, task: Task<'_>, j: usize, delta: &V3, response: &V3) -> V3 {
        task.cones[j].project(&self.trial(task, j, delta, response)) - task.lambda[j] - delta
    }

    fn residual(&self, task: Task<'_>, change: &Change) -> f64 {
        let square =
            |j: usize| self.defect(task, j, &change.delta[j], &change.response[j]).norm_squared() * self.scales[j];
        (0..task.cones.len()).map(square).sum::<f64>().sqrt() / task.rho
    }

    /// The minimum of the augmented Lagrangian along `step`, by bisection on its slope, −(F̃ step)·defect.
    fn line_search(&self, task: Task<'_>, change: &Change, step: &Change) -> f64 {
        let descends = |t: f64| {
            let term = |j: usize| {
                let (delta, response) =
                    (change.delta[j] + step.delta[j] * t, change.response[j] + step.response[j] * t);
                step.response[j].dot(&self.defect(task, j, &delta, &response))
            };
            (0..task.cones.len()).map(term).sum::<f64>() >= 0.0
        };
        if descends(1.0) {
            return 1.0;
        }
        let Some(low) = (1..40).map(|n| 0.5f64.powi(n)).find(|&t| descends(t)) else { return 0.0 };
        (1..=4).fold(low, |t, n| Some(t + low * 0.5f64.powi(n)).filter(|&t| descends(t)).unwrap_or(t))
    }

    /// With J = Π′(z), the step d solves (I − J) d + ρ J (F̃ + εD) d = defect.
    ///
    /// Where J = 0 that gives d. Elsewhere it is (F̃ + κ) d = defect / (ρJ), with κ = (1/J − 1)/ρ + εD.
    fn newton_step(
        &mut self,
        task: Task<'_>,
        change: &Change,
        damped: bool,
        tolerance: f64,
    ) -> Result<Change, Singular> {
        let n = task.cones.len();
        let mut step = Change::zero(n);
        let (mut system, mut b) = (Vec::with_capacity(n), Vec::with_capacity(n));
        for (j, cone) in task.cones.iter().enumerate() {
            let (z, current) =
                (self.trial(task, j, &change.delta[j], &change.response[j]), task.lambda[j] + change.delta[j]);
            let derivative = cone.derivative(&z, &if damped { current } else { z });
            let (turn, rho) = (derivative.turn, task.rho / self.scales[j]);
            let free = derivative.slopes.map(|slope| f64::from(slope > LEAST_SLOPE));
            let slopes = derivative.slopes.map(|slope| slope.max(LEAST_SLOPE));
            let stuck = slopes.x == 1.0 && cone.mask.x + cone.mask.y > 0.0;
            let mut projected = cone.project(&z);
            if stuck {
                projected.x = z.x * cone.mask.x;
                projected.y = z.y * cone.mask.y;
            }
            let defect = turn.inward(&(projected - current));
            step.delta[j] = turn.outward(&(defect - defect.component_mul(&free)));
            b.push(defect.component_div(&slopes) / rho);
            let kappa = slopes.map(|slope| (1.0 / slope - 1.0) / rho + task.epsilon * self.scales[j]);
            system.push(Freedom { turn, free, kappa });
        }
        if step.delta.iter().any(|d| *d != V3::zeros()) {
            self.compliance.apply(&step.delta, &mut step.response);
            self.products += 1;
        }
        for ((b, point), response) in b.iter_mut().zip(&system).zip(&step.response) {
            *b = (*b - point.turn.inward(response)).component_mul(&point.free);
        }
        self.conjugate_gradients(&system, b, tolerance, &mut step)?;
        Ok(step)
    }

    /// Adds the solution of (F̃ + κ) d = r to `step`, until r's share of the defect is below `tolerance`.
    fn conjugate_gradients(
        &mut self,
        system: &[Freedom],
        mut r: Vec<V3>,
        tolerance: f64,
        step: &mut Change,
    ) -> Result<(), Singular> {
        let n = r.len();
        let weight = |(point, &d): (&Freedom, &f64)| point.kappa.map(|kappa| d / (d + kappa).powi(2));
        let weights: Vec<V3> = system.iter().zip(&self.scales).map(weight).collect();
        let (mut p, mut z, mut direction) = (vec![V3::zeros(); n], vec![V3::zeros(); n], Change::zero(n));
        let mut previous = f64::INFINITY;
        for count in 0..MAX_CG_STEPS {
            let square: f64 = r.iter().zip(&weights).map(|(r, weight)| r.component_mul(r).dot(weight)).sum();
            if square.sqrt() <= if count == 0 { 0.1 * tolerance } else { tolerance } {
                break;
            }
            if count == 0 {
                self.compliance.prepare(system)?;
            }
            self.compliance.precondition(system, &r, &mut z);
            let size: f64 = r.iter().zip(&z).map(|(r, z)| r.dot(z)).sum();
            for j in 0..n {
                p[j] = z[j] + p[j] * (size / previous);
                direction.delta[j] = system[j].turn.outward(&p[j]);
            }
            self.compliance.apply(&direction.delta, &mut direction.response);
            self.products += 1;
            let mut curvature = 0.0;
            for (j, point) in system.iter().enumerate() {
                z[j] = point.turn.inward(&direction.response[j]).component_mul(&point.free)
                    + point.kappa.component_mul(&p[j]);
                curvature += p[j].dot(&z[j]);
            }
            if !(curvature > 0.0 && size > 0.0) {
                break;
            }
            step.add(size / curvature, &direction);
            r.iter_mut().zip(&z).for_each(|(r, z)| *r -= z * (size / curvature));
            previous = size;
        }
        Ok(())
    }
}
