//! Conjugate gradients on A = K + BᵀWB, for one Newton step.
//!
//! The preconditioner is a multigrid cycle followed by the exact solve on the strips. So every search direction is in
//! balance there, and the stiff W never magnifies an error. With one strip for the whole stack, the iteration only
//! mends what rounding did to its factor.

use super::strip::Strip;
use super::system::System;
use crate::linalg::{CgStep, Operator, V3, Vector, add_scaled, conjugate_gradients, inner, tabulate, update};
use rayon::prelude::*;

/// A cap: a step usually takes 2 to 10.
const MAX_CYCLES: usize = 200;

/// δu, K δu and δλ.
pub(crate) struct Step<const D: usize> {
    pub u: Vec<Vector<D>>,
    pub ku: Vec<Vector<D>>,
    pub lambda: Vec<V3>,
    /// Whether conjugate gradients reached the accuracy that was asked for.
    pub is_accurate: bool,
}

impl<const D: usize> Step<D> {
    /// δuᵀ K δu.
    pub(super) fn energy(&self) -> f64 {
        inner(&self.u, &self.ku).abs()
    }
}

/// When to stop: once the error's energy is `relative`² times the step's, or is `negligible`.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub relative: f64,
    pub negligible: f64,
}

/// A on vectors that hold x at each node, and then the strips' y at each point. Forces are zero in that second part.
struct StepOperator<'a, const D: usize> {
    system: &'a mut System<D>,
    /// K x, for the last x that A was applied to.
    kx: Vec<Vector<D>>,
}

impl<const D: usize> System<D> {
    /// The step for the residual `r` and the known part `c`.
    pub fn solve(&mut self, r: Vec<Vector<D>>, c: &[V3], accuracy: Accuracy) -> Step<D> {
        let (n, known) = (r.len(), self.constraints.forces(c));
        let g = |j: usize| self.springs[j].root::<D>().tr_mul(&self.constraints.springs.stretch(j, c));
        let mut step = tabulate(n + c.len(), |_| Vector::zeros());
        if self.level == 0 {
            self.add_strips(
                self.strips.par_iter().map(|strip| strip.solve(g, |i| r[i] - known(i))).collect(),
                &mut step,
            );
        }
        drop(known);

        let (x, y) = step.split_at(n);
        let mut ku = tabulate(n, |i| if self.is_near_strip[i] { self.k.row_times(i, x) } else { Vector::zeros() });
        let forces = self.constraints.forces(&self.tractions(c, y));
        let of_node = |i: usize| (r[i] - ku[i] - forces(i)).component_mul(&self.nodes.free[i]);
        let left = tabulate(step.len(), |i| if i < n { of_node(i) } else { Vector::zeros() });
        drop(forces);

        // r has done its part, and its memory serves for K x.
        let (mut a, mut last_gain) = (StepOperator { system: self, kx: r }, None);
        let mut is_accurate = true;
        self.cycles += conjugate_gradients(&mut a, left, MAX_CYCLES, |a, CgStep { alpha, direction, slope, .. }| {
            add_scaled(&mut step, alpha, direction);
            add_scaled(&mut ku, alpha, &a.kx);
            // The error's energy is the sum of the gains still to come, which fall roughly geometrically.
            let (gain, contraction) = (alpha * slope, &mut a.system.contraction);
            if let Some(last) = last_gain.replace(gain) {
                *contraction = (*contraction * gain / last).sqrt().min(0.95);
            }
            let error = gain * *contraction / (1.0 - *contraction);
            is_accurate = error <= accuracy.negligible.max(accuracy.relative.powi(2) * inner(&step[..n], &ku));
            is_accurate
        });
        let y = step.split_off(n);
        Step { lambda: self.tractions(c, &y), u: step, ku, is_accurate }
    }

    /// δλ = c + T y.
    fn tractions(&self, c: &[V3], y: &[Vector<D>]) -> Vec<V3> {
        tabulate(c.len(), |j| c[j] + self.springs[j].root::<D>() * y[j])
    }

    /// One cycle, and then the correction that brings the strips into balance.
    pub(super) fn precondition(&mut self, r: &[Vector<D>], z: &mut [Vector<D>]) {
        let n = self.nodes.len();
        match &mut self.cycle {
            Some(cycle) => cycle.apply(self.level, &r[..n], &mut z[..n]),
            None => z.fill(Vector::zeros()),
        }
        let System { k, constraints, springs, strips, .. } = &*self;
        if self.level > 0 {
            let (x, y) = z.split_at_mut(n);
            return update(y, |j, y| *y = springs[j].root::<D>().tr_mul(&constraints.jump(j, x)));
        }
        let g = |j: usize| -springs[j].root::<D>().tr_mul(&constraints.jump(j, z));
        let balance = |strip: &Strip<D>| strip.solve(g, |i| r[i] - k.row_times(i, z));
        self.add_strips(strips.par_iter().map(balance).collect(), z);
    }

    /// Takes y from the strips' solutions, and adds their x.
    fn add_strips(&self, solutions: Vec<Vec<Vector<D>>>, sum: &mut [Vector<D>]) {
        for (strip, solution) in self.strips.iter().zip(solutions) {
            let (y, x) = solution.split_at(strip.points.len());
            sum[self.nodes.len()..][strip.points.clone()].copy_from_slice(y);
            strip.nodes.iter().zip(x).for_each(|(&node, x)| sum[node] += x);
        }
    }
}

impl<const D: usize> Operator<Vector<D>> for StepOperator<'_, D> {
    /// K x + BᵀS y, on the free unknowns.
    fn apply(&mut self, vector: &[Vector<D>], out: &mut [Vector<D>]) {
        let System { nodes, k, constraints, springs, .. } = &*self.system;
        let (x, y) = vector.split_at(nodes.len());
        k.apply(x, &mut self.kx, |_, kx| kx);
        let forces = constraints.forces(&tabulate(y.len(), |j| springs[j].root::<D>() * y[j]));
        update(&mut out[..x.len()], |i, out| *out = (self.kx[i] + forces(i)).component_mul(&nodes.free[i]));
    }

    fn precondition(&mut self, r: &[Vector<D>], z: &mut [Vector<D>]) {
        self.system.precondition(r, z);
    }
}
