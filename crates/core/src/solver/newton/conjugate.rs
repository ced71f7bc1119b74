//! Conjugate gradients on A = K + BᵀWB, for one Newton step.
//!
//! The preconditioner is a multigrid cycle followed by the exact solve on the strips. So every search direction is in
//! balance there, and the stiff W never magnifies an error. With one strip for the whole stack, the iteration only
//! mends what rounding did to its factor.

use super::strip::Strip;
use super::system::System;
use crate::linalg::{V3, Vector, add_scaled, inner, tabulate, update};
use rayon::prelude::*;

/// Stopping at this cap costs the caller steps, not accuracy.
const MAX_CYCLES: usize = 200;

/// δu, K δu and δλ.
pub(crate) struct Step<const D: usize> {
    pub u: Vec<Vector<D>>,
    pub ku: Vec<Vector<D>>,
    pub lambda: Vec<V3>,
}

/// When to stop: once the error's energy is `relative`² times the step's, or is `negligible`.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    pub relative: f64,
    pub negligible: f64,
}

/// A displacement x, with the strips' y that goes with it.
struct Pair<const D: usize> {
    x: Vec<Vector<D>>,
    y: Vec<Vector<D>>,
}

impl<const D: usize> System<D> {
    /// The step for the residual `r` and the known part `c`.
    pub fn solve(&mut self, mut r: Vec<Vector<D>>, c: &[V3], accuracy: Accuracy) -> Step<D> {
        let known = self.constraints.forces(c);
        update(&mut r, |i, r| *r -= known(i));
        drop(known);
        let g = |j: usize| self.springs[j].root::<D>().tr_mul(&self.constraints.springs.stretch(j, c));
        let mut step = self.zero();
        step.add(&self.strips, self.strips.par_iter().map(|strip| strip.solve(g, |i| r[i])).collect());
        let [mut kx, mut ax] = [(); 2].map(|()| self.zero().x);
        self.multiply(&step, &mut kx, &mut ax);
        update(&mut r, |i, r| *r = r.component_mul(&self.nodes.free[i]) - ax[i]);
        drop(ax);
        self.improve(&mut step, &mut kx, r, accuracy);
        Step { lambda: tabulate(c.len(), |j| c[j] + self.springs[j].root::<D>() * step.y[j]), u: step.x, ku: kx }
    }

    /// Conjugate gradients from `step`, whose residual is `r`.
    fn improve(&mut self, step: &mut Pair<D>, kx: &mut [Vector<D>], mut r: Vec<Vector<D>>, accuracy: Accuracy) {
        let [mut z, mut p] = [(); 2].map(|()| self.zero());
        let [mut kp, mut ap] = [(); 2].map(|()| self.zero().x);
        let mut curvature = f64::INFINITY;
        let mut last_gain = None;
        for _ in 0..MAX_CYCLES {
            self.precondition(&r, &mut z);
            // Rounding leaves the cycle slightly unsymmetric, which this form of the update tolerates.
            let memory = -inner(&z.x, &ap) / curvature;
            update(&mut p.x, |i, p| *p = z.x[i] + *p * memory);
            update(&mut p.y, |j, p| *p = z.y[j] + *p * memory);
            self.multiply(&p, &mut kp, &mut ap);
            curvature = inner(&p.x, &ap);
            let slope = inner(&p.x, &r);
            let length = slope / curvature;
            if !(curvature > 0.0 && length.is_finite()) {
                return;
            }
            add_scaled(&mut step.x, length, &p.x);
            add_scaled(&mut step.y, length, &p.y);
            add_scaled(kx, length, &kp);
            add_scaled(&mut r, -length, &ap);

            // The error's energy is the sum of the gains still to come, which fall roughly geometrically.
            let gain = length * slope;
            if let Some(last) = last_gain.replace(gain) {
                self.contraction = (self.contraction * gain / last).sqrt().min(0.95);
            }
            let error = gain * self.contraction / (1.0 - self.contraction);
            if error <= accuracy.negligible.max(accuracy.relative.powi(2) * inner(&step.x, kx)) {
                return;
            }
        }
    }

    /// One cycle, and then the correction that brings the strips into balance.
    fn precondition(&mut self, r: &[Vector<D>], z: &mut Pair<D>) {
        self.cycles += 1;
        match &mut self.cycle {
            Some(cycle) => cycle.apply(r, &mut z.x),
            None => z.x.fill(Vector::zeros()),
        }
        let g = |j: usize| -self.springs[j].root::<D>().tr_mul(&self.constraints.jump(j, &z.x));
        let balance = |strip: &Strip<D>| strip.solve(g, |i| r[i] - self.k.row_times(i, &z.x));
        z.add(&self.strips, self.strips.par_iter().map(balance).collect());
    }

    /// K x, and A x = K x + BᵀS y on the free unknowns.
    fn multiply(&self, pair: &Pair<D>, kx: &mut [Vector<D>], ax: &mut [Vector<D>]) {
        self.k.apply(&pair.x, kx, |_, kx| kx);
        let forces = self.constraints.forces(&tabulate(pair.y.len(), |j| self.springs[j].root::<D>() * pair.y[j]));
        update(ax, |i, ax| *ax = (kx[i] + forces(i)).component_mul(&self.nodes.free[i]));
    }

    fn zero(&self) -> Pair<D> {
        let [x, y] = [self.nodes.len(), self.constraints.len()].map(|n| tabulate(n, |_| Vector::zeros()));
        Pair { x, y }
    }
}

impl<const D: usize> Pair<D> {
    /// Takes y from the strips' solutions, and adds their x.
    fn add(&mut self, strips: &[Strip<D>], solutions: Vec<Vec<Vector<D>>>) {
        for (strip, solution) in strips.iter().zip(solutions) {
            let (y, x) = solution.split_at(strip.points.len());
            self.y[strip.points.clone()].copy_from_slice(y);
            strip.nodes.iter().zip(x).for_each(|(&node, x)| self.x[node] += x);
        }
    }
}
