//! What Nitsche's method adds to the penalty method, whose matrix Newton's systems have.
//!
//! With B for the jump, T u + t₀ for the traction t(u), and e = ω/γ at each point, a step has to satisfy
//!
//! ```text
//! K δu + Bᵀδλ = r − θ Tᵀ e b,      δλ = c + W (B δu + e a − E δλ),      a = T δu,   b = δλ − T δu
//! ```
//!
//! A symmetric solve leaves a and b out. For a large γ, the next steps make up for that. Otherwise they are found by
//! conjugate residuals, with one more symmetric solve for each of their steps.

use super::Spring;
use super::system::{Accuracy, Step, System};
use crate::discrete::{Nodes, Stack, all_points};
use crate::linalg::{Sparse, V3, Vector, conjugate_residuals, sum, tabulate};
use crate::solver::Failure;

use nalgebra::{DVector, SMatrix};

/// a and b are left out while a bound on what they do is less than this times the step, in energy norm. The bound is several
/// times too large. Empirical.
const NEGLIGIBLE: f64 = 1.0;
/// Otherwise they are found to this fraction of the step, by solves that are this accurate. Empirical.
const FORCING: f64 = 0.03;
const INNER_FORCING: f64 = 0.01;
/// Caps on those solves. The first is for a form that may not be coercive, on which they need not converge.
const MAX_SOLVES: [usize; 2] = [60, 400];

pub(super) struct Stresses<const D: usize> {
    /// T, on the nodes of the whole stack. A joint or a roller has empty rows.
    matrix: Sparse<SMatrix<f64, 3, D>>,
    at_rest: Vec<V3>,
    /// e.
    compliances: Vec<f64>,
    theta: f64,
    /// A bound on Σ e |T v|² over vᵀK v.
    strength: f64,
}

impl<const D: usize> Stresses<D> {
    /// None unless the method is Nitsche's.
    pub fn new(Stack { couplings, .. }: Stack<'_>, nodes: &Nodes<D>) -> Option<Self> {
        let all = || couplings.iter().filter_map(|coupling| coupling.stress_terms());
        let (theta, points) = (all().next()?.theta, all_points(couplings));
        let matrix = Sparse::from_rows(points.len(), nodes.len(), |point, row| {
            let (i, j) = points[point];
            let Some(terms) = couplings[i].stress_terms() else { return };
            let numbers = &nodes.layers[couplings[i].layer + terms.side].numbers;
            terms.matrix.row(j).for_each(|(node, block)| row.add(numbers[node], block.fixed_resize(0.0)));
        });
        let at_rest = |&(i, j): &(usize, usize)| couplings[i].stress_terms().map_or(V3::zeros(), |own| own.at_rest[j]);
        Some(Self {
            at_rest: points.iter().map(at_rest).collect(),
            compliances: points.iter().map(|&(i, j)| couplings[i].penalty(j)).collect(),
            strength: all().map(|terms| terms.strength).fold(0.0, f64::max),
            matrix,
            theta,
        })
    }

    /// Whether the form is sure to be coercive.
    pub fn is_coercive(&self) -> bool {
        (1.0 + self.theta).powi(2) / 4.0 * self.strength < 1.0
    }

    fn times(&self, j: usize, u: &[Vector<D>]) -> V3 {
        self.matrix.row(j).map(|(node, block)| block * u[node]).sum()
    }

    /// What they add to G u: e T u.
    pub fn jump(&self, j: usize, u: &[Vector<D>]) -> V3 {
        self.times(j, u) * self.compliances[j]
    }

    /// Takes θ Tᵀ e (λ − t(u)) off a residual.
    pub fn subtract_forces(&self, u: &[Vector<D>], lambda: &[V3], free: &[Vector<D>], r: &mut [Vector<D>]) {
        self.subtract(&tabulate(lambda.len(), |j| lambda[j] - self.times(j, u) - self.at_rest[j]), free, r);
    }

    fn subtract(&self, b: &[V3], free: &[Vector<D>], r: &mut [Vector<D>]) {
        for (j, b) in b.iter().enumerate().filter(|_| self.theta != 0.0) {
            let moment = b * (self.theta * self.compliances[j]);
            self.matrix.row(j).for_each(|(i, block)| r[i] -= block.tr_mul(&moment).component_mul(&free[i]));
        }
    }

    /// What they add to the slope along `du` at u + t du, as a function of t and of the multiplier there.
    pub fn slope(&self, u: &[Vector<D>], du: &[Vector<D>]) -> impl Fn(f64, &(dyn Fn(usize) -> V3 + Sync)) -> f64 {
        let tractions = tabulate(self.at_rest.len(), |j| [self.times(j, u) + self.at_rest[j], self.times(j, du)]);
        move |t, lambda| {
            let term = |j: usize| {
                // The line search has counted λ · e T du once, with the jump.
                let [now, change] = tractions[j];
                ((lambda(j) - now - change * t) * self.theta - lambda(j)).dot(&change) * self.compliances[j]
            };
            sum(tractions.len(), term)
        }
    }

    /// The step for the residual `r` and the known part `c`, on a `system` that has these `springs`.
    pub fn solve(
        &self,
        system: &mut dyn System<D>,
        springs: &[Spring],
        (r, c): (Vec<Vector<D>>, &[V3]),
        accuracy: Accuracy,
    ) -> Result<Step<D>, Failure> {
        let mut step = system.solve(r, c, accuracy);
        // With these weights, what a and b do is in energy norm at most their length.
        let weights: Vec<f64> = self.compliances.iter().map(|e| (e * self.strength.min(1.0)).sqrt()).collect();
        let left_out = |step: &Step<D>| {
            let of_point = |j: usize| {
                let a = self.times(j, &step.u);
                [a, (step.lambda[j] - a) * self.theta.abs()].map(|own| <[f64; 3]>::from(own * weights[j]))
            };
            DVector::from_row_slice(tabulate(weights.len(), of_point).as_flattened().as_flattened())
        };
        let (defect, length) = (left_out(&step), step.energy().sqrt());
        if defect.norm() <= NEGLIGIBLE * length.max(accuracy.negligible.sqrt()) {
            return Ok(step);
        }
        let inner = Accuracy { relative: INNER_FORCING / self.strength.max(1.0), negligible: 0.0 };
        let mut response = |s: &DVector<f64>| {
            let part = |j: usize, n: usize| match weights[j] {
                0.0 => V3::zeros(),
                weight => s.fixed_rows::<3>(6 * j + 3 * n) / weight,
            };
            let mut r = vec![Vector::zeros(); system.nodes().len()];
            self.subtract(&tabulate(weights.len(), |j| part(j, 1)), &system.nodes().free, &mut r);
            system.solve(r, &tabulate(weights.len(), |j| springs[j].times(&(part(j, 0) * self.compliances[j]))), inner)
        };
        let small = FORCING * length.min(defect.norm()) / self.strength.max(1.0);
        let (most, mut solves) = (MAX_SOLVES[usize::from(self.is_coercive())], 0);
        let unexplained = |s: &DVector<f64>| {
            solves += 1;
            s - left_out(&response(s))
        };
        let s = conjugate_residuals(unexplained, defect, small, most);
        step.add(&response(&s));
        if solves < most { Ok(step) } else { Err(Failure::Nitsche { solves }) }
    }
}
