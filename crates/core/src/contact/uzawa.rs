//! The outer loop: inexact Uzawa, with Anderson acceleration of the pair (u, λ).
//!
//! ```text
//! u ← u + V (f − Gᵀλ − K u)
//! λ ← argmin over μ in Λ of  ½ (μ − λ)ᵀ F̃ (μ − λ) − (μ − λ)ᵀ G u
//! ```
//!
//! Its fixed point is the discrete solution, whatever V and F̃ are.

use super::anderson::{Anderson, Mixture};
use super::backend::{Backend, Stack};
use super::cone::Cone;
use super::qp::InterfaceQp;
use crate::fem::{Coupling, LOWER, UPPER};
use crate::linear::{LayerSolver, Singular, conjugate_gradients};
use crate::model::V3;
use crate::simd::{CHUNK, axpy, dots};
use rayon::prelude::*;
use std::ops::Range;

/// The number of steps that Anderson's method remembers, the newest included.
const HISTORY: usize = 6;
const MAX_STEPS: usize = 600;
/// When this many steps fail to shorten the step tenfold, the inner solves are made more accurate.
const PATIENCE: usize = 12;

/// The displacement of each layer, and the multiplier at the points of all interfaces in turn.
#[derive(Clone)]
pub(crate) struct State {
    pub u: Vec<Vec<f64>>,
    pub lambda: Vec<V3>,
}

#[derive(Debug)]
pub(crate) enum Failure {
    Singular,
    Stalled { steps: usize, last: f64 },
    Check(super::Check),
}

impl From<Singular> for Failure {
    fn from(_: Singular) -> Self {
        Self::Singular
    }
}

/// Where interface `i` lies in the multiplier.
pub(crate) fn points_of(couplings: &[Coupling], i: usize) -> Range<usize> {
    let start = couplings[..i].iter().map(Coupling::len).sum();
    start..start + couplings[i].len()
}

/// G u, from the displacement `u(layer, node)` of the first `layers` layers.
pub(crate) fn jumps(couplings: &[Coupling], layers: usize, u: impl Fn(usize, usize) -> V3 + Sync) -> Vec<V3> {
    let jump = |(i, coupling): (usize, &Coupling)| {
        let mut jump = vec![V3::zeros(); coupling.len()];
        for (side, layer) in [UPPER, LOWER].into_iter().zip(i..layers) {
            coupling.add_jump(side, |node| u(layer, node), &mut jump);
        }
        jump
    };
    couplings.par_iter().enumerate().map(jump).collect::<Vec<_>>().concat()
}

/// One layer's solver, load and history. Residuals are in units of `force`, steps of `force / solver.unit()`.
pub(super) struct Worker {
    pub solver: Box<dyn LayerSolver>,
    /// f − Gᵀλ.
    pub load: Vec<f64>,
    /// f at the dofs that Gᵀλ touches.
    face_load: Vec<(usize, f64)>,
    pub residual: Vec<f32>,
    steps: Vec<Vec<f32>>,
    moves: Vec<Vec<f32>>,
}

impl Worker {
    /// Stores V r in `slot`, and returns its products with the steps in `window`, in the V⁻¹ inner product.
    fn step(&mut self, slot: usize, window: &[usize], effort: i32) -> Vec<f64> {
        match effort {
            0 => self.solver.correct(&self.residual, &mut self.steps[slot]),
            _ => conjugate_gradients(&mut *self.solver, &self.residual, &mut self.steps[slot], 0.1f64.powi(effort)),
        }
        dots(&window.iter().map(|&i| &self.steps[i][..]).collect::<Vec<_>>(), &self.residual)
    }

    fn advance(&mut self, slot: usize, mixture: &Mixture, force: f64, u: &mut [f64]) {
        let mut next = std::mem::take(&mut self.moves[slot]);
        let terms = mixture.steps.iter().map(|&(i, weight)| (&self.steps[i], weight as f32));
        let terms: Vec<_> =
            terms.chain(mixture.moves.iter().map(|&(i, weight)| (&self.moves[i], weight as f32))).collect();
        let length = force / self.solver.unit();
        next.par_chunks_mut(CHUNK).zip(u.par_chunks_mut(CHUNK)).enumerate().for_each(|(n, (next, u))| {
            next.fill(0.0);
            terms.iter().for_each(|(vector, weight)| axpy(next, *weight, &vector[n * CHUNK..]));
            axpy(u, length, next);
        });
        self.moves[slot] = next;
    }
}

pub(super) struct Uzawa<'a> {
    stack: Stack<'a>,
    pub workers: Vec<Worker>,
    qp: Option<InterfaceQp>,
    /// The size of a nodal force.
    force: f64,
    /// How accurate the inner solves are: 0 is one application of V.
    effort: i32,
    /// The part of G u that comes from a prescribed lower side.
    pub offset: Vec<V3>,
    pub steps: usize,
}

impl<'a> Uzawa<'a> {
    pub fn new(stack: Stack<'a>, backend: Backend, loads: Vec<Vec<f64>>, force: f64) -> Result<Self, Singular> {
        let (solvers, compliance) = backend.operators(stack)?;
        let history = crate::knob("HIST", HISTORY as f64) as usize;
        let worker = |(layer, (solver, load)): (usize, (_, Vec<f64>))| {
            let space = &stack.bodies[layer].space;
            let nodes = stack.sides_of(layer).flat_map(|(i, side)| &stack.couplings[i].sides[side].nodes);
            let face_load =
                nodes.flat_map(|&node| (0..space.dim).map(move |c| space.dof(node, c))).map(|dof| (dof, load[dof]));
            let vectors = || (0..history).map(|_| vec![0.0; load.len()]).collect();
            let (face_load, residual, steps, moves) =
                (face_load.collect(), vec![0.0; load.len()], vectors(), vectors());
            Worker { solver, load, face_load, residual, steps, moves }
        };
        let cones = Cone::of(stack.couplings);
        Ok(Self {
            workers: solvers.into_iter().zip(loads).enumerate().map(worker).collect(),
            offset: vec![V3::zeros(); cones.len()],
            qp: compliance.map(|compliance| InterfaceQp::new(compliance, cones)),
            stack,
            force,
            effort: 0,
            steps: 0,
        })
    }

    pub fn cones(&self) -> &[Cone] {
        self.qp.as_ref().map_or(&[], |qp| &qp.cones)
    }

    pub fn products(&self) -> usize {
        self.qp.as_ref().map_or(0, |qp| qp.products)
    }

    /// Sets each worker's residual to f − Gᵀλ − K u, and returns uᵀ K u.
    pub fn update_residuals(&mut self, state: &State) -> f64 {
        let (stack, force) = (self.stack, self.force);
        let update = |(layer, (worker, u)): (usize, (&mut Worker, &Vec<f64>))| {
            worker.face_load.iter().for_each(|&(dof, f)| worker.load[dof] = f);
            for (i, side) in stack.sides_of(layer) {
                let lambda = &state.lambda[points_of(stack.couplings, i)];
                stack.couplings[i].add_forces(side, lambda, &stack.bodies[layer].space, &mut worker.load);
            }
            worker.solver.residual(u, &worker.load, force, &mut worker.residual)
        };
        self.workers.par_iter_mut().zip(&state.u).enumerate().map(update).collect::<Vec<f64>>().iter().sum()
    }

    /// Iterates until a step is shorter than `tolerance` times the solution in energy norm, and leaves λ in Λ.
    ///
    /// `least_energy` stands in for uᵀKu where that is smaller. `progress` hears each step's relative length.
    pub fn iterate(
        &mut self,
        state: &mut State,
        tolerance: f64,
        least_energy: f64,
        progress: &dyn Fn(f64),
    ) -> Result<(), Failure> {
        let (stack, force) = (self.stack, self.force);
        let history = self.workers[0].steps.len();
        let mut anderson = Anderson::new(history);
        let (mut steps, mut moves) = (vec![Vec::new(); history], vec![Vec::new(); history]);
        let mut lengths: Vec<f64> = Vec::new();
        let mut last_change = 0;
        while lengths.len() < MAX_STEPS {
            let (slot, window, effort) = (anderson.advance(), anderson.window(), self.effort);
            let energy = self.update_residuals(state).max(least_energy);
            let parts: Vec<Vec<f64>> =
                self.workers.par_iter_mut().map(|worker| worker.step(slot, &window, effort)).collect();
            let units: Vec<f64> = self.workers.iter().map(|worker| force / worker.solver.unit()).collect();
            let product = |n: usize| parts.iter().zip(&units).map(|(part, unit)| part[n] * unit * force).sum();
            let mut products: Vec<f64> = (0..window.len()).map(product).collect();
            let own = products[window.len() - 1];

            if let Some(qp) = &mut self.qp {
                let steps_u: Vec<&[f32]> = self.workers.iter().map(|worker| &worker.steps[slot][..]).collect();
                let mut w = jumps(stack.couplings, stack.bodies.len(), |layer, node| {
                    let space = &stack.bodies[layer].space;
                    space.value(&state.u[layer], node) + space.value(steps_u[layer], node) * units[layer]
                });
                w.iter_mut().zip(&self.offset).for_each(|(w, offset)| *w += offset);
                let change = qp.solve(&state.lambda, &w, 0.3f64.powi(effort))?;
                steps[slot] = change.delta;
                for (product, &i) in products.iter_mut().zip(&window) {
                    *product += steps[i].iter().zip(&change.response).map(|(a, b): (&V3, _)| a.dot(b)).sum::<f64>();
                }
            }
            anderson.record(&products);
            let square = products[window.len() - 1].abs();
            let length = if square == 0.0 { 0.0 } else { (square / energy.max(square)).sqrt() };
            self.steps += 1;
            progress(length);
            if crate::knob("TRACE", 0.0) > 0.0 {
                eprintln!(
                    "  step {} {length:.2e} u-share {:.2} effort {effort} products {}",
                    lengths.len(),
                    own / square,
                    self.products()
                );
            }
            if !(square.is_finite() && energy.is_finite()) {
                return Err(Failure::Stalled { steps: self.steps, last: f64::NAN });
            }
            let converged = length <= tolerance;
            if converged || lengths.last().is_some_and(|&last| length > crate::knob("GROW", 2.0) * last) {
                anderson.restart();
            }
            let mixture = anderson.mixture();
            self.workers
                .par_iter_mut()
                .zip(&mut state.u)
                .for_each(|(worker, u)| worker.advance(slot, &mixture, force, u));
            let terms = || {
                mixture
                    .steps
                    .iter()
                    .map(|&(i, w)| (&steps[i], w))
                    .chain(mixture.moves.iter().map(|&(i, w)| (&moves[i], w)))
            };
            let next: Vec<V3> = (0..state.lambda.len())
                .map(|j| terms().map(|(vector, weight): (&Vec<V3>, f64)| vector[j] * weight).sum())
                .collect();
            state.lambda.iter_mut().zip(&next).for_each(|(lambda, next)| *lambda += next);
            moves[slot] = next;
            if converged {
                state.lambda.iter_mut().zip(self.cones()).for_each(|(lambda, cone)| *lambda = cone.project(lambda));
                return Ok(());
            }
            lengths.push(length);
            let n = lengths.len() - 1;
            if n >= last_change + PATIENCE
                && length > 0.1 * lengths[n - PATIENCE]
                && self.effort < crate::knob("EFFORT", 2.0) as i32
            {
                (self.effort, last_change) = (self.effort + 1, n);
                anderson = Anderson::new(history);
            }
        }
        Err(Failure::Stalled { steps: self.steps, last: lengths[MAX_STEPS - 1] })
    }
}

impl Stack<'_> {
    /// The interfaces that touch a layer, each with the layer's side of it.
    fn sides_of(&self, layer: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let below = (layer < self.couplings.len()).then_some((layer, UPPER));
        layer.checked_sub(1).map(|above| (above, LOWER)).into_iter().chain(below)
    }
}
