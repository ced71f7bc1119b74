//! The loop for the paper's boxes: inexact Uzawa, with Anderson acceleration of the pair (u, λ).
//!
//! ```text
//! u ← u + V (f − Gᵀλ − K u)
//! λ ← argmin over μ in Λ of  ½ (μ − λ)ᵀ F̃ (μ − λ) − (μ − λ)ᵀ G u
//! ```
//!
//! Its fixed point is the discrete solution, whatever V and F̃ are.

mod anderson;
mod compliance;
mod krylov;
mod qp;
mod series;
mod spectral;

use super::fixed_point::{TrescaSolver, solve_with_friction};
use super::preconditioner::{LayerSolver, Multigrid};
use super::progress::{Lengths, Patience};
use super::residual::{LayerResidual, Residuals};
use super::subproblem::{Subproblem, Subsolver};
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, DiscreteProblem, SpringCompliance, Stack, State, jumps};
use crate::law::AdmissibleSet;
use crate::linalg::{CHUNK, Singular, V3, axpy, dots, inner};
use crate::solver::preconditioner::solve_layer;
use anderson::{Anderson, History};
use qp::InterfaceQp;
use rayon::prelude::*;
use series::in_series;
use spectral::Spectral;

/// The number of steps that Anderson's method remembers, the newest included.
const SLOTS: usize = 4;
/// A solve usually takes 10 to 20 steps, and gains a digit in two.
const MAX_STEPS: usize = 600;
/// When V is made more accurate, and how often at most.
const SLOW: Patience = Patience { steps: 12, factor: 0.1 };
const MAX_EFFORT: i32 = 2;
/// When the loop gives up.
const HOPELESS: Patience = Patience { steps: 100, factor: 0.9 };

/// It takes clamped boxes on even, matching P1 meshes, and never assembles K.
pub(crate) struct Uzawa {
    pub tolerance: f64,
}

impl ContactSolver for Uzawa {
    fn solve(&self, problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let (force, stack) = (problem.force(), Stack::of(&problem.meshed));
        solve_with_friction(
            &mut UzawaLoop::new(self, stack, problem.loads, force)?,
            stack,
            state,
            self.tolerance,
            progress,
        )
    }
}

impl Subsolver for Uzawa {
    fn prepare<'a>(
        &self,
        stack: Stack<'a>,
        loads: Vec<Vec<f64>>,
        force: f64,
        _: bool,
    ) -> Result<Box<dyn Subproblem + 'a>, Singular> {
        Ok(Box::new(UzawaLoop::new(self, stack, loads, force)?))
    }

    fn can_follow_pressure(&self) -> bool {
        false
    }

    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        Ok(Box::new(Multigrid::new(body)?))
    }
}

struct UzawaLoop<'a> {
    residuals: Residuals<'a>,
    sets: Vec<AdmissibleSet>,
    /// The part of G u that comes from a prescribed lower side.
    offset: Vec<V3>,
    steps: usize,
    /// How often V was applied to the layer that needed it most.
    cycles: usize,
    /// Stands in for uᵀKu, as the scale of a step, where that is smaller.
    least_energy: f64,
    qp: Option<InterfaceQp>,
    springs: SpringCompliance,
    /// Each layer's history, in the layer's step unit.
    displacements: Vec<History<f32>>,
    multipliers: History<V3>,
    /// How many digits V gains by inner conjugate gradients. At 0 it is applied once.
    effort: i32,
}

impl<'a> UzawaLoop<'a> {
    fn new(uzawa: &Uzawa, stack: Stack<'a>, loads: Vec<Vec<f64>>, force: f64) -> Result<Self, Singular> {
        let Stack { bodies, couplings, multiplier, .. } = stack;
        let layers: Vec<_> = bodies.iter().filter_map(Body::grid_and_held_faces).collect();
        let (solvers, compliance) = rayon::join(
            || bodies.par_iter().map(|body| uzawa.layer_solver(body)).collect::<Result<_, _>>(),
            || (!couplings.is_empty()).then(|| Spectral::new(bodies, &layers, couplings, multiplier)).transpose(),
        );
        let (sets, springs) = (stack.sets(), SpringCompliance::of(stack.couplings));
        Ok(Self {
            displacements: loads.iter().map(|load| History::new(SLOTS, 0.0, load.len())).collect(),
            multipliers: History::new(SLOTS, V3::zeros(), sets.len()),
            residuals: Residuals::new(stack, solvers?, loads, force),
            offset: vec![V3::zeros(); sets.len()],
            qp: compliance?.map(|layers| InterfaceQp::new(in_series(Box::new(layers), springs.clone()))),
            springs,
            least_energy: 0.0,
            sets,
            effort: 0,
            steps: 0,
            cycles: 0,
        })
    }
}

impl TrescaSolver for UzawaLoop<'_> {
    fn set_bounds(&mut self, sets: &[AdmissibleSet]) {
        self.sets.copy_from_slice(sets);
    }

    fn check(&mut self, state: &State) -> Check {
        self.residuals.check(state, &self.sets)
    }

    fn work(&self) -> Work {
        let products = self.qp.as_ref().map_or(0, |qp| qp.products);
        Work { steps: self.steps, products, cycles: Some(self.cycles), ..Work::default() }
    }

    fn iterate(&mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<(), Failure> {
        let mut anderson = Anderson::new(SLOTS);
        let mut lengths = Lengths::default();
        loop {
            let length = self.step(state, &mut anderson, tolerance)?;
            progress(length);
            // A step that doubles shows that the earlier ones mislead, as when the contact state has changed.
            if length <= tolerance || lengths.0.last().is_some_and(|&last| length > 2.0 * last) {
                anderson.restart();
            }
            self.advance(state, &mut anderson);
            if length <= tolerance {
                state.lambda.iter_mut().zip(&self.sets).for_each(|(lambda, set)| *lambda = set.project(lambda));
                return Ok(());
            }
            lengths.0.push(length);
            if lengths.has_stalled(HOPELESS) || lengths.0.len() == MAX_STEPS {
                return Err(Failure::Stalled { steps: self.steps, last: length });
            }
            if lengths.has_stalled(SLOW) && self.effort < MAX_EFFORT {
                self.effort += 1;
                (anderson, lengths) = (Anderson::new(SLOTS), Lengths(vec![length]));
            }
        }
    }
}

impl Subproblem for UzawaLoop<'_> {
    fn set_loads(&mut self, loads: Vec<Vec<f64>>) {
        self.residuals.set_loads(loads);
    }

    fn set_bounds(&mut self, sets: &[AdmissibleSet]) {
        TrescaSolver::set_bounds(self, sets);
    }

    fn solve(&mut self, state: &mut State, offset: Vec<V3>, least_energy: f64, tolerance: f64) -> Result<(), Failure> {
        self.offset = offset;
        self.least_energy = least_energy;
        self.iterate(state, tolerance, &|_| ())
    }

    fn products(&self) -> usize {
        self.work().products
    }
}

impl UzawaLoop<'_> {
    /// Stores the new step of (u, λ) for Anderson's method. Returns its length relative to u, and at most 1.
    fn step(&mut self, state: &State, anderson: &mut Anderson, tolerance: f64) -> Result<f64, Failure> {
        let energy = self.residuals.update(state).max(self.least_energy);
        let window = anderson.advance();
        let of_u = self.step_displacement(&window);
        let of_lambda = self.step_multiplier(state, &window, tolerance * energy.abs().sqrt());
        let products: Vec<f64> = of_u.iter().zip(of_lambda).map(|(a, b)| a + b).collect();
        anderson.record(&products);
        self.steps += 1;

        let square = products[window.len() - 1].abs();
        if !(square.is_finite() && energy.is_finite()) {
            return Err(Failure::Stalled { steps: self.steps, last: f64::NAN });
        }
        Ok(if square == 0.0 { 0.0 } else { (square / energy.max(square)).sqrt() })
    }

    /// Stores V r in the window's newest slot. Returns its products with the window's steps, in the V⁻¹ inner product.
    fn step_displacement(&mut self, window: &[usize]) -> Vec<f64> {
        let step = |(layer, history): (&mut LayerResidual, &mut History<f32>)| {
            let step = &mut history.steps[window[window.len() - 1]];
            let cycles = match self.effort {
                0 => {
                    layer.solver.correct(&layer.residual, step);
                    1
                }
                effort => solve_layer(&mut *layer.solver, &layer.residual, step, 0.1f64.powi(effort)),
            };
            (cycles, dots(&window.iter().map(|&i| &history.steps[i][..]).collect::<Vec<_>>(), &layer.residual))
        };
        let (cycles, parts): (Vec<usize>, Vec<Vec<f64>>) =
            self.residuals.layers.par_iter_mut().zip(&mut self.displacements).map(step).unzip();
        self.cycles += cycles.into_iter().max().unwrap_or(0);
        let energy = |n: usize| {
            parts.iter().enumerate().map(|(layer, part)| part[n] * self.residuals.step_unit(layer)).sum::<f64>()
        };
        (0..window.len()).map(|n| energy(n) * self.residuals.force).collect()
    }

    /// Solves the interface QP for the corrected displacement. Returns the products in the F̃ inner product.
    fn step_multiplier(&mut self, state: &State, window: &[usize], negligible: f64) -> Vec<f64> {
        let Some(qp) = &mut self.qp else { return vec![0.0; window.len()] };
        let (stack, slot) = (self.residuals.stack, window[window.len() - 1]);
        let units: Vec<f64> = (0..stack.bodies.len()).map(|layer| self.residuals.step_unit(layer)).collect();
        let mut w = jumps(stack.couplings, stack.bodies.len(), |layer, node| {
            let space = &stack.bodies[layer].space;
            space.value(&state.u[layer], node)
                + space.value(&self.displacements[layer].steps[slot], node) * units[layer]
        });
        w.iter_mut().enumerate().for_each(|(j, w)| *w += self.offset[j] - self.springs.stretch(j, &state.lambda));
        let change = qp.solve(&self.sets, &state.lambda, &w, negligible);
        self.multipliers.steps[slot] = change.delta;
        window.iter().map(|&i| inner(&self.multipliers.steps[i], &change.response)).collect()
    }

    /// Moves to Anderson's combination of the recent iterates.
    fn advance(&mut self, state: &mut State, anderson: &mut Anderson) {
        let combination = anderson.combination();
        let units: Vec<f64> = (0..state.u.len()).map(|layer| self.residuals.step_unit(layer)).collect();
        self.displacements.par_iter_mut().zip(&mut state.u).zip(units).for_each(|((history, u), unit)| {
            history.mix(&combination, |terms, next| {
                next.par_chunks_mut(CHUNK).zip(u.par_chunks_mut(CHUNK)).enumerate().for_each(|(n, (next, u))| {
                    next.fill(0.0);
                    terms.iter().for_each(|&(vector, weight)| axpy(next, weight as f32, &vector[n * CHUNK..]));
                    axpy(u, unit, next);
                });
            });
        });
        self.multipliers.mix(&combination, |terms, next| {
            for (j, (next, lambda)) in next.iter_mut().zip(&mut state.lambda).enumerate() {
                *next = terms.iter().map(|&(vector, weight)| vector[j] * weight).sum();
                *lambda += *next;
            }
        });
    }
}
