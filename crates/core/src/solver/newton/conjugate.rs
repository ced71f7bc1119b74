//! Conjugate gradients on A = K + BᵀWB, for one Newton step.
//!
//! The preconditioner is a multigrid cycle followed by the exact solve on the strips. So every search direction is in
//! balance there, and the stiff W never magnifies an error. With one strip for the whole stack, the iteration only
//! mends what rounding did to its factor.

use super::assembled::Assembled;
use super::constraints::{Constraints, Spring};
use super::strip::Strip;
use super::system::{Accuracy, Gains, MAX_CYCLES, Step, System};
use crate::discrete::Nodes;
use crate::linalg::{CgStep, Operator, Singular, V3, Vector, add_scaled, conjugate_gradients, inner, tabulate, update};
use crate::parallel;

/// A on vectors that hold x at each node, and then the strips' y at each point. Forces are zero in that second part.
struct StepOperator<'a, const D: usize> {
    system: &'a mut Assembled<D>,
    /// K x, for the last x that A was applied to.
    kx: Vec<Vector<D>>,
}

impl<const D: usize> Assembled<D> {
    /// The step for the residual `r` and the known part `c`.
    pub(super) fn iterate(&mut self, r: Vec<Vector<D>>, c: &[V3], accuracy: Accuracy) -> Step<D> {
        let (n, known) = (r.len(), self.constraints.forces(c));
        let g = |j: usize| self.springs[j].root::<D>().tr_mul(&self.constraints.springs.stretch(j, c));
        let mut step = tabulate(n + c.len(), |_| Vector::zeros());
        if self.level == 0 {
            self.add_strips(parallel::map(self.strips.iter(), |strip| strip.solve(g, |i| r[i] - known(i))), &mut step);
        }
        drop(known);

        let (x, y) = step.split_at(n);
        let mut ku = tabulate(n, |i| if self.is_near_strip[i] { self.k.row_times(i, x) } else { Vector::zeros() });
        let forces = self.constraints.forces(&self.tractions(c, y));
        let of_node = |i: usize| (r[i] - ku[i] - forces(i)).component_mul(&self.nodes.free[i]);
        let left = tabulate(step.len(), |i| if i < n { of_node(i) } else { Vector::zeros() });
        drop(forces);

        // r has done its part, and its memory serves for K x.
        let mut gains = Gains::new(self.contraction);
        let mut a = StepOperator { system: self, kx: r };
        self.cycles += conjugate_gradients(&mut a, left, MAX_CYCLES, |a, CgStep { alpha, direction, slope, .. }| {
            add_scaled(&mut step, alpha, direction);
            add_scaled(&mut ku, alpha, &a.kx);
            gains.suffice(alpha * slope, inner(&step[..n], &ku), accuracy)
        });
        self.contraction = gains.contraction;
        let y = step.split_off(n);
        Step { lambda: self.tractions(c, &y), u: step, ku, is_accurate: gains.are_enough }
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
        let Assembled { k, constraints, springs, strips, .. } = &*self;
        if self.level > 0 {
            let (x, y) = z.split_at_mut(n);
            return update(y, |j, y| *y = springs[j].root::<D>().tr_mul(&constraints.jump(j, x)));
        }
        let g = |j: usize| -springs[j].root::<D>().tr_mul(&constraints.jump(j, z));
        let balance = |strip: &Strip<D>| strip.solve(g, |i| r[i] - k.row_times(i, z));
        self.add_strips(parallel::map(strips.iter(), balance), z);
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
        let Assembled { nodes, k, constraints, springs, .. } = &*self.system;
        let (x, y) = vector.split_at(nodes.len());
        k.apply(x, &mut self.kx, |_, kx| kx);
        let forces = constraints.forces(&tabulate(y.len(), |j| springs[j].root::<D>() * y[j]));
        update(&mut out[..x.len()], |i, out| *out = (self.kx[i] + forces(i)).component_mul(&nodes.free[i]));
    }

    fn precondition(&mut self, r: &[Vector<D>], z: &mut [Vector<D>]) {
        self.system.precondition(r, z);
    }
}

impl<const D: usize> System<D> for Assembled<D> {
    fn nodes(&self) -> &Nodes<D> {
        &self.nodes
    }

    fn constraints(&self) -> &Constraints<D> {
        &self.constraints
    }

    fn times(&self, x: &[Vector<D>], out: &mut [Vector<D>]) {
        self.k.apply(x, out, |_, kx| kx);
    }

    fn stiffness(&self, node: usize) -> f64 {
        self.k.matrix.diagonal(node).trace()
    }

    fn set_springs(&mut self, springs: &[Spring]) -> Result<bool, Singular> {
        self.renew(springs)
    }

    fn solve(&mut self, r: Vec<Vector<D>>, c: &[V3], accuracy: Accuracy) -> Step<D> {
        self.iterate(r, c, accuracy)
    }

    fn iterations(&self) -> usize {
        self.cycles
    }

    fn restart(&mut self, keeps_factors: bool) {
        self.forget(keeps_factors);
    }

    fn is_direct(&self) -> bool {
        self.cycle.is_none()
    }

    fn depth(&self) -> usize {
        self.cycle.as_ref().map_or(0, |cycle| cycle.depth())
    }

    fn level(&self) -> usize {
        self.level
    }

    fn confine_to(&mut self, level: usize) {
        self.confine(level);
    }

    fn softness(&self, j: usize) -> V3 {
        self.series_at(j)
    }
}
