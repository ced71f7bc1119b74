//! What takes over where plain Newton cycles: a smoothed augmented Lagrangian method.
//!
//! For an anchor λ̄ and σ = 1/(εD), the multiplier Π(λ̄ + σ G u) makes the balance of forces the gradient of a convex
//! function of u. Newton's method with a line search finds its minimum from anywhere, with the same linear systems.
//! The anchor then moves to that multiplier, and Coulomb's bound with it. Where a law has springs, their force is one more
//! unknown of that function, which adds their energy ½ λᵀE λ to it and takes their stretch E λ off G u.
//!
//! The line search would stop at every kink of Π, so they are rounded off as by a logarithmic barrier, which is then
//! lowered to zero. A thin sheet needs that: the parts that have lifted off swing far under the least force.

use super::damping::Damping;
use super::iterate::Iterate;
use super::system::{PointSystem, Step};
use super::{NewtonLoop, Spring};
use crate::discrete::State;
use crate::law::{AdmissibleSet, Linearised};
use crate::linalg::{V3, inner, sum, tabulate};
use crate::solver::Failure;
use crate::solver::iteration::Goal;
use crate::solver::progress::line_search;

/// Caps for a whole solve, and for a part of one, whose caller will try again. The other constants are empirical.
const MAX_STEPS: usize = 500;
const MAX_INNER_STEPS: usize = 120;
/// How often the self-check may fail after steps that are short enough.
const MAX_CHECKS: usize = 40;
/// ε goes from the first of these to the second. It falls tenfold whenever the minimum was found in a few steps.
const FIRST_EPSILON: f64 = 0.1;
const USUAL_EPSILON: f64 = 1e-4;
const FEW_STEPS: usize = 3;
/// Along nearly redundant constraints the anchor drifts at a steady pace. Only then does ε go on down, to this.
const LEAST_EPSILON: f64 = 1e-8;
/// The barrier starts at this share of the energy of Newton's shortest step.
const FIRST_BARRIER: f64 = 0.01;
/// It is dropped at this share of the solution's energy, or at this share of the energy of a step that ends the solve.
const LEAST_BARRIER: f64 = 1e-16;
const NEGLIGIBLE_BARRIER: f64 = 0.01;

/// The function that is being minimised.
struct Lagrangian {
    anchor: Vec<V3>,
    sets: Vec<AdmissibleSet>,
    epsilon: f64,
    /// The work of the pressure across the gap that the barrier asks for, summed over the points.
    barrier: f64,
    /// How far the anchor moved last, and the steps since.
    drift: f64,
    steps: usize,
}

/// Where a line search ends.
struct Minimum {
    /// The share of the step.
    t: f64,
    lambda: Vec<V3>,
    /// Minus the slope at its start: twice the energy that the step promised to gain.
    decrement: f64,
}

impl<const D: usize> NewtonLoop<'_, D> {
    /// Goes on from the iterate at which Newton's step was shortest.
    pub(super) fn safeguard(
        &mut self,
        damping: Damping<Iterate<D>>,
        state: &mut State,
        goal: Goal<'_>,
    ) -> Result<(), Failure> {
        let shortest = (damping.lengths.shortest() / self.energy(&damping.best).sqrt()).min(1.0);
        let mut iterate = damping.best;
        let mut lagrangian = Lagrangian {
            anchor: iterate.lambda.clone(),
            sets: self.task.sets_under(&iterate.lambda),
            epsilon: FIRST_EPSILON,
            barrier: (FIRST_BARRIER * shortest.powi(2)).max(LEAST_BARRIER) * self.energy(&iterate),
            drift: f64::INFINITY,
            steps: 0,
        };
        let mut failure = Failure::Stalled { steps: self.task.work.steps, last: shortest };
        let mut checks = 0;
        // Without coercivity there is no convex function to minimise.
        if self.stresses.as_ref().is_some_and(|stresses| !stresses.is_coercive()) {
            return Err(failure);
        }
        for _ in 0..if goal.checked { MAX_STEPS } else { MAX_INNER_STEPS } {
            let jumps = self.jumps(&iterate);
            let points = tabulate(jumps.len(), |j| self.linearise_lagrangian(&lagrangian, j, &iterate, &jumps[j]));
            let (step, length) = self.step(&iterate, &points, &[], goal)?;
            let predicted = tabulate(jumps.len(), |j| iterate.lambda[j] + step.lambda[j]);
            let Minimum { t, lambda, decrement } = self.line_search(&lagrangian, &iterate, &jumps, &step);
            iterate.advance(t, &step);
            iterate.lambda = lambda;
            lagrangian.steps += 1;

            let miss = self.distance(&iterate, &predicted);
            let moved = self.distance(&iterate, &lagrangian.anchor);
            if !(length + miss).is_finite() {
                return Err(Failure::Singular);
            }
            let last = length.max(moved * lagrangian.epsilon.sqrt());
            if last > goal.tolerance {
                failure = Failure::Stalled { steps: self.task.work.steps, last };
            }
            let is_smooth = lagrangian.barrier > 0.0;
            let at_minimum =
                if is_smooth { decrement <= lagrangian.barrier } else { miss <= 0.5 * moved + goal.tolerance };
            if !at_minimum {
                continue;
            }
            if !is_smooth && last <= goal.tolerance {
                if self.finish(&mut iterate, state, goal) {
                    return Ok(());
                }
                (failure, checks) = (Failure::Check(self.task.work.check), checks + 1);
                if checks > MAX_CHECKS {
                    break;
                }
            }
            lagrangian = self.next_lagrangian(&lagrangian, &iterate, moved, goal);
        }
        self.finish(&mut iterate, state, Goal { checked: false, ..goal });
        Err(failure)
    }

    /// The next function to minimise, once `iterate` is near the minimum of `last`.
    fn next_lagrangian(&self, last: &Lagrangian, iterate: &Iterate<D>, drift: f64, goal: Goal<'_>) -> Lagrangian {
        let drifts = (drift / last.drift - 1.0).abs() < 0.1;
        let least = if drifts { LEAST_EPSILON } else { last.epsilon.min(USUAL_EPSILON) };
        let barrier = 0.1 * last.barrier;
        let least_barrier = LEAST_BARRIER.max(NEGLIGIBLE_BARRIER * goal.tolerance.powi(2));
        Lagrangian {
            anchor: iterate.lambda.clone(),
            sets: self.task.sets_under(&iterate.lambda),
            epsilon: if last.steps <= FEW_STEPS { least.max(0.1 * last.epsilon) } else { last.epsilon },
            barrier: if barrier > least_barrier * self.energy(iterate) { barrier } else { 0.0 },
            drift,
            steps: 0,
        }
    }

    /// How far the iterate's multiplier is from another, relative to the solution in energy norm.
    fn distance(&self, iterate: &Iterate<D>, other: &[V3]) -> f64 {
        let square =
            |j: usize| (iterate.lambda[j] - other[j]).map(|x| x * x).dot(&self.system.constraints().compliance(j));
        (sum(other.len(), square) / self.energy(iterate)).sqrt()
    }

    /// σ at a point, and the rounded Π at λ̄ + σ `jump`.
    fn response(&self, lagrangian: &Lagrangian, j: usize, jump: &V3) -> (V3, Linearised) {
        let sigma = self.system.constraints().compliance(j).map(|compliance| 1.0 / (lagrangian.epsilon * compliance));
        let widths = (sigma * lagrangian.barrier / self.task.sets.len() as f64).map(f64::sqrt);
        (sigma, lagrangian.sets[j].smoothed(&(lagrangian.anchor[j] + jump.component_mul(&sigma)), &widths))
    }

    /// A linear law needs no safeguard, and keeps Newton's own linearisation.
    fn linearise_lagrangian(&self, lagrangian: &Lagrangian, j: usize, iterate: &Iterate<D>, jump: &V3) -> PointSystem {
        if self.task.laws[j].law.is_linear() {
            let current = [iterate.lambda[j], *jump];
            return self.linearise(j, &current, &current, &lagrangian.sets[j]);
        }
        let (sigma, Linearised { value, rotation, slopes }) = self.response(lagrangian, j, jump);
        let spring = Spring { rotation, stiffness: slopes.component_mul(&sigma) };
        PointSystem { spring, known: value - iterate.lambda[j] }
    }

    /// The minimum along `step`, by bisection on the slope.
    fn line_search(&self, lagrangian: &Lagrangian, iterate: &Iterate<D>, jumps: &[V3], step: &Step<D>) -> Minimum {
        let constraints = self.system.constraints();

        let stretch = tabulate(jumps.len(), |j| constraints.springs.stretch(j, &step.lambda));
        let change = tabulate(jumps.len(), |j| self.jump(j, &step.u) - stretch[j]);
        let advanced = |j: usize, t: f64| iterate.lambda[j] + step.lambda[j] * t;
        let multiplier = |j: usize, t: f64| match self.task.laws[j].law.is_linear() {
            true => advanced(j, t),
            false => self.response(lagrangian, j, &(jumps[j] + change[j] * t)).1.value,
        };
        let curvature = inner(&step.u, &step.ku) + inner(&step.lambda, &stretch);
        let drive =
            sum(step.u.len(), |i| step.u[i].dot(&(self.load[i] - iterate.ku[i]))) - inner(&iterate.lambda, &stretch);
        let of_stresses = self.stresses.as_ref().map(|stresses| stresses.slope(&iterate.u, &step.u));
        let slope = |t: f64| {
            let own = t * curvature - drive + sum(jumps.len(), |j| multiplier(j, t).dot(&change[j]));
            own + of_stresses.as_ref().map_or(0.0, |slope| slope(t, &|j| multiplier(j, t)))
        };
        let decrement = -slope(0.0);
        let overshoots = decrement > 0.0 && slope(1.0) > 0.01 * decrement;
        let t = if overshoots { line_search(|t| slope(t) < 0.0, 25) } else { 1.0 };
        let or_force = |root: f64, force: f64, multiplier: f64| if root > 0.0 { force } else { multiplier };
        let lambda = |j: usize| constraints.springs.roots[j].zip_zip_map(&advanced(j, t), &multiplier(j, t), or_force);
        Minimum { t, lambda: tabulate(jumps.len(), lambda), decrement }
    }
}
