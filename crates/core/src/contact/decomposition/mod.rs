//! The layer decomposition method: a Neumann–Neumann iteration in which no solve spans two layers.
//!
//! The unknown φ is the displacement of each lower layer's top face. Given φ, each layer solves a problem of its own.
//! The sum of their energies is a convex function of φ, and its gradient is the imbalance of tractions on the faces.

mod quasi_newton;

use super::backend::{Path, Stack};
use super::balance::Balance;
use super::cone::{Cone, tangential};
use super::driver::{Iteration, drive};
use super::newton::{Newton, System};
use super::state::points_of;
use super::uzawa::Uzawa;
use super::{Check, Converged, Failure, State, Task};
use crate::fem::{Body, Coupling, LOWER, UPPER, row_product};
use crate::linear::conjugate_gradients;
use crate::model::V3;
use crate::simd::inner;
use quasi_newton::QuasiNewton;
use rayon::prelude::*;

const MAX_STEPS: usize = 1000;
const MAX_RELAXATIONS: usize = 20;
/// The layers' own problems are solved to this fraction of the last correction.
const INNER_ACCURACY: f64 = 0.05;
/// The range of their tolerance.
const ROUGHEST: f64 = 1e-3;
const FINEST: f64 = 1e-12;
/// The Neumann problems only give a direction, so this reduction of their residual is enough.
const NEUMANN_ACCURACY: f64 = 0.03;

/// A vector at each node of each interface in turn.
type FaceField = Vec<V3>;

/// One layer alone, with its top held and its bottom in contact with a given face.
pub(super) trait LayerProblem: Send {
    fn set_cones(&mut self, cones: &[Cone]);

    /// `offset` is the given face's part of G u. `least_energy` stands in for uᵀKu where that is smaller.
    fn solve(&mut self, state: &mut State, offset: Vec<V3>, least_energy: f64, tolerance: f64) -> Result<(), Failure>;

    /// The inner iterations so far.
    fn products(&self) -> usize;
}

struct Decomposition<'a> {
    /// The whole stack, for its residuals and its layers' Neumann solvers.
    balance: Balance<'a>,
    layers: Vec<Box<dyn LayerProblem + 'a>>,
    cones: Vec<Cone>,
    /// uᵀ K u.
    energy: f64,
    steps: usize,
}

pub(super) fn solve_by_layers(task: Task<'_>, state: &mut State) -> Result<Converged, Failure> {
    let (stack, force) = (task.stack(), task.force());
    let held: Vec<Body> = stack
        .bodies
        .iter()
        .enumerate()
        .map(|(i, body)| if i == 0 { body.clone() } else { body.with_top_held() })
        .collect();
    let alone = |(i, load): (usize, &Vec<f64>)| {
        let couplings = stack.couplings.get(i..=i).unwrap_or_default();
        let (stack, loads) = (Stack { bodies: &held[i..=i], couplings, ..stack }, vec![load.clone()]);
        Ok::<Box<dyn LayerProblem>, Failure>(match (task.path, held[i].space.dim) {
            (Path::Stencils, _) => Box::new(Uzawa::new(stack, loads, force)?),
            (path, 2) => Box::new(Newton::<2>::new(stack, System::new(stack, path == Path::Levels, &[]), loads)),
            (path, _) => Box::new(Newton::<3>::new(stack, System::new(stack, path == Path::Levels, &[]), loads)),
        })
    };
    let layers = task.loads.par_iter().enumerate().map(alone).collect::<Result<_, _>>()?;
    let solvers = stack.bodies.par_iter().map(|body| task.path.layer_solver(body)).collect::<Result<_, _>>()?;
    let balance = Balance::new(stack, solvers, task.loads, force);
    let mut method = Decomposition { balance, layers, cones: Cone::of(stack.couplings), energy: 0.0, steps: 0 };
    drive(&mut method, stack.couplings, state, task.tolerance, task.progress)
}

impl Iteration for Decomposition<'_> {
    fn set_cones(&mut self, cones: &[Cone]) {
        let couplings = self.balance.stack.couplings;
        self.cones.copy_from_slice(cones);
        self.layers
            .iter_mut()
            .zip(0..couplings.len())
            .for_each(|(layer, i)| layer.set_cones(&cones[points_of(couplings, i)]));
    }

    fn check(&mut self, state: &State) -> Check {
        self.balance.check(state, &self.cones)
    }

    fn work(&self) -> Converged {
        Converged {
            steps: self.steps,
            products: self.layers.iter().map(|layer| layer.products()).sum(),
            ..Converged::default()
        }
    }

    fn iterate(&mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<(), Failure> {
        self.energy = self.balance.update(state);
        let (mut memory, mut fraction) = (QuasiNewton::default(), INNER_ACCURACY);
        let (mut length, mut shortest, mut accuracy) = (1.0, 1.0f64, ROUGHEST);
        let mut imbalance = self.solve_layers(state, accuracy)?;
        while self.steps < MAX_STEPS && !f64::is_nan(length) {
            let correction = memory.direction(&imbalance, |load| self.solve_neumann(state, load));
            let slope = inner(&correction, &imbalance);
            length = (slope.abs() / self.energy.max(slope.abs())).sqrt();
            self.steps += 1;
            progress(length);
            if length <= tolerance && accuracy <= tolerance {
                return Ok(());
            }
            // A thin layer magnifies the errors of its own problem. Then the corrections grow, and the memory is spoilt.
            let spoilt = (length > 5.0 * shortest || length == 1.0) && accuracy > FINEST;
            if spoilt {
                (memory, fraction, shortest) = (QuasiNewton::default(), 0.03 * fraction, length);
            }
            shortest = shortest.min(length);
            let stale = spoilt || (length < 3.0 * accuracy && accuracy > FINEST);
            accuracy = (fraction * length.max(tolerance)).clamp(FINEST, accuracy);
            if stale {
                imbalance = self.solve_layers(state, accuracy)?;
                continue;
            }
            let (relaxation, next) = self.relax(state, &correction, slope, accuracy)?;
            memory.record(correction.iter().map(|d| d * relaxation).collect(), &imbalance, &next);
            imbalance = next;
        }
        Err(Failure::Stalled { steps: self.steps, last: length })
    }
}

impl Decomposition<'_> {
    /// Moves φ by the whole correction, or by less where that overshoots the least energy by much.
    fn relax(
        &mut self,
        state: &mut State,
        correction: &[V3],
        slope: f64,
        accuracy: f64,
    ) -> Result<(f64, FaceField), Failure> {
        let (mut taken, mut relaxation, mut tries) = (0.0, 1.0, 0);
        loop {
            for ((layer, node), d) in self.face_nodes(LOWER).zip(correction) {
                self.balance.stack.bodies[layer].space.add(&mut state.u[layer], node, &(d * (relaxation - taken)));
            }
            let imbalance = self.solve_layers(state, accuracy)?;
            let left = inner(correction, &imbalance) / slope;
            tries += 1;
            if left > -0.9 || tries == MAX_RELAXATIONS {
                return Ok((relaxation, imbalance));
            }
            (taken, relaxation) = (relaxation, relaxation / (1.0 - left));
        }
    }

    /// The layer and node of each entry of a [`FaceField`], on one side of the interfaces.
    fn face_nodes(&self, side: usize) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        let couplings = self.balance.stack.couplings.iter().enumerate();
        couplings.flat_map(move |(i, coupling)| coupling.sides[side].nodes.iter().map(move |&node| (i + side, node)))
    }

    /// Solves each layer's own problem for the φ in `state`, in parallel. Returns the imbalance of forces on the faces.
    fn solve_layers(&mut self, state: &mut State, accuracy: f64) -> Result<FaceField, Failure> {
        let Stack { bodies, couplings, .. } = self.balance.stack;
        let offset = |(i, coupling): (usize, &Coupling)| {
            let mut offset = vec![V3::zeros(); coupling.len()];
            coupling.add_jump(LOWER, |node| bodies[i + 1].space.value(&state.u[i + 1], node), &mut offset);
            offset
        };
        let offsets: Vec<Vec<V3>> = couplings.iter().enumerate().map(offset).chain([Vec::new()]).collect();
        let own = |(i, u): (usize, Vec<f64>)| State {
            u: vec![u],
            lambda: if i < couplings.len() { state.lambda[points_of(couplings, i)].to_vec() } else { Vec::new() },
        };
        let mut parts: Vec<State> = std::mem::take(&mut state.u).into_iter().enumerate().map(own).collect();
        (&mut self.layers, &mut parts, offsets)
            .into_par_iter()
            .try_for_each(|(layer, part, offset)| layer.solve(part, offset, self.energy, accuracy))?;
        state.lambda = parts.iter().flat_map(|part| part.lambda.iter().copied()).collect();
        state.u = parts.into_iter().flat_map(|part| part.u).collect();

        self.energy = self.balance.update(state);
        let force =
            |(layer, node): (usize, usize)| bodies[layer].space.value(&self.balance.layers[layer].residual, node);
        Ok(self.face_nodes(LOWER).map(|at| force(at) * self.balance.force).collect())
    }

    /// Shares `load` between the two sides of each interface, solves each layer with its faces free,
    /// and returns the weighted sum of the face displacements.
    fn solve_neumann(&mut self, state: &State, load: &[V3]) -> FaceField {
        let (bodies, upper) = (self.balance.stack.bodies, self.upper_weights(state));
        let weight = |side: usize, n: usize| if side == UPPER { upper[n] } else { V3::repeat(1.0) - upper[n] };
        let sides = [UPPER, LOWER]
            .into_iter()
            .flat_map(|side| self.face_nodes(side).enumerate().map(move |(n, at)| (side, n, at)));
        let sides: Vec<(usize, usize, (usize, usize))> = sides.collect();
        let mut forces: Vec<Vec<f32>> = bodies.iter().map(|body| vec![0.0; body.space.dof_count()]).collect();
        for &(side, n, (layer, node)) in &sides {
            let (space, share) = (&bodies[layer].space, load[n].component_mul(&weight(side, n)) / self.balance.force);
            (0..space.dim).for_each(|c| forces[layer][space.dof(node, c)] = share[c] as f32);
        }
        self.balance.layers.par_iter_mut().zip(&forces).for_each(|(layer, forces)| {
            conjugate_gradients(&mut *layer.solver, forces, &mut layer.residual, NEUMANN_ACCURACY);
        });
        let mut sum = vec![V3::zeros(); load.len()];
        for (side, n, (layer, node)) in sides {
            let u =
                bodies[layer].space.value(&self.balance.layers[layer].residual, node) * self.balance.step_unit(layer);
            sum[n] += u.component_mul(&weight(side, n));
        }
        sum
    }

    /// The upper layer's weight, per node and axis: its share of the two stiffnesses where the interface
    /// transmits a motion, and 0 where it slips or is open.
    fn upper_weights(&self, state: &State) -> FaceField {
        let (couplings, mut weights) = (self.balance.stack.couplings, Vec::new());
        for (i, coupling) in couplings.iter().enumerate() {
            let [upper, lower] = [i, i + 1].map(|layer| self.balance.stack.bodies[layer].elasticity.c.trace());
            let (points, side) = (points_of(couplings, i), &coupling.sides[LOWER]);
            let (lambda, cones) = (&state.lambda[points.clone()], &self.cones[points]);
            let transmits = |j: usize| {
                let sticks = f64::from(tangential(&lambda[j]) < 0.999 * cones[j].bound);
                coupling.frame(j).abs() * V3::new(sticks, sticks, f64::from(lambda[j].z > cones[j].floor))
            };
            let magnitudes = side.transposed.filter(|_, _, &entry| entry > 0.0);
            let mean =
                |n: usize| row_product(&magnitudes, n, transmits) / magnitudes.row(n).values().iter().sum::<f64>();
            weights.extend((0..side.nodes.len()).map(|n| mean(n).map(|share| share * upper / (share * upper + lower))));
        }
        weights
    }
}
