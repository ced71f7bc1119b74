//! The Neumann problems: each layer alone, with its faces free, under its share of the imbalance.
//!
//! The upper layer's share is that of the two stiffnesses. Short waves feel the ratio of the moduli, and long waves
//! that of the faces' stiffnesses under a uniform pressure, so the geometric mean of the two is taken. Along a
//! component that slips or is open, the upper layer does not resist, and its share is zero.

use super::DecompositionLoop;
use crate::discrete::{LOWER, State, UPPER, points_of};
use crate::law::shear_of;
use crate::linalg::{V3, dot};
use crate::parallel;
use crate::solver::preconditioner::solve_layer;

/// They only give a direction, so this reduction of their residual is enough. Empirical.
const ACCURACY: f64 = 0.03;

impl DecompositionLoop<'_> {
    /// Shares `load` between the two sides of each interface, solves each layer with its faces free,
    /// and returns the weighted sum of the face displacements.
    pub(super) fn solve_neumann(&mut self, state: &State, load: &[V3]) -> Vec<V3> {
        if self.ratios.is_empty() {
            self.ratios = (0..self.task.stack.couplings.len()).map(|i| self.stiffness_ratio(i)).collect();
        }
        let (bodies, upper) = (self.task.stack.bodies, self.upper_weights(state));
        let weight = |side: usize, n: usize| if side == UPPER { upper[n] } else { V3::repeat(1.0) - upper[n] };
        let stack = self.task.stack;
        let of_side = |side: usize| stack.face_nodes(side).enumerate().map(move |(n, at)| (side, n, at));
        let sides = || of_side(UPPER).chain(of_side(LOWER));
        let mut forces: Vec<Vec<f32>> = bodies.iter().map(|body| vec![0.0; body.space.dof_count()]).collect();
        for (side, n, (layer, node)) in sides() {
            let (space, share) = (&bodies[layer].space, load[n].component_mul(&weight(side, n)) / self.task.force);
            (0..space.dim).for_each(|c| forces[layer][space.dof(node, c)] = share[c] as f32);
        }
        parallel::for_each(self.residuals.0.iter_mut().zip(&forces), |(layer, forces)| {
            solve_layer(&mut *layer.solver, forces, &mut layer.residual, ACCURACY);
        });
        let mut sum = vec![V3::zeros(); load.len()];
        for (side, n, (layer, node)) in sides() {
            let u =
                bodies[layer].space.value(&self.residuals.0[layer].residual, node) * self.residuals.0[layer].step_unit;
            sum[n] += u.component_mul(&weight(side, n));
        }
        sum
    }

    /// How much stiffer the upper face of interface `i` is than the lower.
    ///
    /// Short waves feel the moduli, and long ones how each layer bends. One weight serves both best at the geometric mean.
    fn stiffness_ratio(&mut self, i: usize) -> f64 {
        let [upper, lower] = [i, i + 1].map(|layer| self.task.stack.bodies[layer].elasticity.c.trace());
        let short = upper / lower;
        let long = self.compliance(i, LOWER) / self.compliance(i, UPPER);
        if long.is_normal() { (short * long).sqrt() } else { short }
    }

    /// The work of a unit pressure on one side of interface `i`, with that layer alone.
    fn compliance(&mut self, i: usize, side: usize) -> f64 {
        let (coupling, body) = (&self.task.stack.couplings[i], &self.task.stack.bodies[i + side]);
        let pressure = V3::z() / coupling.areas.iter().sum::<f64>();
        let mut load = vec![0.0; body.space.dof_count()];
        coupling.add_forces(side, &vec![pressure; coupling.len()], &body.space, &mut load);
        body.supports.clear(&mut load);
        let load: Vec<f32> = load.into_iter().map(|force| force as f32).collect();
        let layer = &mut self.residuals.0[i + side];
        solve_layer(&mut *layer.solver, &load, &mut layer.residual, ACCURACY);
        dot(&load, &layer.residual) / layer.solver.unit()
    }

    /// The upper layer's weight, per node and axis: its share of the two stiffnesses where the interface
    /// transmits a motion, and 0 where it slips or is open.
    fn upper_weights(&self, state: &State) -> Vec<V3> {
        let all_sets = self.task.sets_under(&state.lambda);
        let (couplings, mut weights) = (self.task.stack.couplings, Vec::new());
        for (i, coupling) in couplings.iter().enumerate() {
            let ratio = self.ratios[i];
            let (points, side) = (points_of(couplings, i), &coupling.sides[LOWER]);
            let (lambda, sets) = (&state.lambda[points.clone()], &all_sets[points]);
            let transmits = |j: usize| {
                let sticks = f64::from(shear_of(&lambda[j]) < 0.999 * sets[j].bound);
                coupling.frame(j).abs() * V3::new(sticks, sticks, f64::from(lambda[j].z > sets[j].least_pressure))
            };
            let magnitudes = side.transposed.map(|entry| entry.max(0.0));
            // The corners of P2 triangles take no force from a constant traction.
            let total = |n: usize| magnitudes.row_sum(n, |entry| entry).max(f64::MIN_POSITIVE);

            let mean = |n: usize| magnitudes.row_product(n, transmits) / total(n);
            weights.extend((0..side.nodes.len()).map(|n| mean(n).map(|share| share * ratio / (share * ratio + 1.0))));
        }
        weights
    }
}
