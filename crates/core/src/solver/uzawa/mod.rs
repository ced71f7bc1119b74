//! The loop for the paper's boxes: inexact Uzawa, with Anderson acceleration of the pair (u, λ).
//!
//! ```text
//! u ← u + V (f − Gᵀλ − K u)
//! λ ← argmin over μ in Λ of  ½ (μ − λ)ᵀ F̃ (μ − λ) − (μ − λ)ᵀ G u
//! ```
//!
//! Its fixed point is the discrete solution, whatever V and F̃ are.
//!
//! V is one V-cycle on each layer, and F̃ is an FFT model of the compliance G K⁻¹Gᵀ. If the steps stop gaining, V
//! becomes an inner conjugate gradient solve. In 3D, the multipliers `p0` and `p1-rim` start from the solution with
//! `p1`.

mod anderson;
mod krylov;
mod qp;
mod spectral;

use super::fixed_point::solve_with_friction;
use super::iteration::{Goal, Iteration, Subsolver, Task};
use super::preconditioner::{LayerSolver, Multigrid, solve_layer};
use super::progress::{Lengths, Patience};
use super::residual::{LayerResidual, Residuals};
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, DiscreteProblem, Stack, State};
use crate::linalg::{CHUNK, Singular, V3, axpy, dots, inner};
use crate::parallel;
use anderson::{Anderson, History};
use qp::InterfaceQp;
use spectral::Spectral;

/// The number of steps that Anderson's method remembers, the newest included. Empirical.
const SLOTS: usize = 4;
/// A cap: a solve usually takes 10 to 20 steps, and gains a digit in two.
const MAX_STEPS: usize = 600;
/// When V is made more accurate, and how often at most. Empirical.
const SLOW: Patience = Patience { steps: 12, factor: 0.1 };
const MAX_EFFORT: i32 = 2;
/// When the loop gives up. Empirical.
const HOPELESS: Patience = Patience { steps: 100, factor: 0.9 };

/// It takes clamped boxes on even, matching P1 meshes, and never assembles K.
pub(crate) struct Uzawa {
    pub tolerance: f64,
}

impl ContactSolver for Uzawa {
    fn solve(&self, mut problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        solve_with_friction(&mut *self.prepare(Task::whole(&mut problem, false))?, state, self.tolerance, progress)
    }
}

impl Subsolver for Uzawa {
    fn prepare<'a>(&self, task: Task<'a>) -> Result<Box<dyn Iteration<'a> + 'a>, Singular> {
        let Stack { bodies, couplings, multiplier, .. } = task.stack;
        let compliance = || (!couplings.is_empty()).then(|| Spectral::new(&task)).transpose();
        let (residuals, compliance) = parallel::join(|| Residuals::new(&task, self), compliance);
        Ok(Box::new(UzawaLoop {
            residuals: residuals?,
            qp: compliance?.map(|compliance| InterfaceQp::new(compliance, multiplier, bodies[0].space.dim)),
            displacements: bodies.iter().map(|body| History::new(SLOTS, 0.0, body.space.dof_count())).collect(),
            multipliers: History::new(SLOTS, V3::zeros(), task.sets.len()),
            effort: 0,
            task,
        }))
    }

    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        Ok(Box::new(Multigrid::new(body)?))
    }
}

struct UzawaLoop<'a> {
    task: Task<'a>,
    residuals: Residuals,
    qp: Option<InterfaceQp>,
    /// Each layer's history, in the layer's step unit.
    displacements: Vec<History<f32>>,
    multipliers: History<V3>,
    /// How many digits V gains by inner conjugate gradients. At 0 it is applied once.
    effort: i32,
}

impl<'a> Iteration<'a> for UzawaLoop<'a> {
    fn task(&mut self) -> &mut Task<'a> {
        &mut self.task
    }

    fn check(&mut self, state: &State) -> Check {
        self.residuals.check(&mut self.task, state)
    }

    fn iterate(&mut self, state: &mut State, Goal { tolerance, progress, .. }: Goal<'_>) -> Result<(), Failure> {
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
                state.lambda = self.task.projected(&state.lambda);
                return Ok(());
            }
            lengths.0.push(length);
            if lengths.has_stalled(HOPELESS) || lengths.0.len() == MAX_STEPS {
                return Err(Failure::Stalled { steps: self.task.work.steps, last: length });
            }
            if lengths.has_stalled(SLOW) && self.effort < MAX_EFFORT {
                self.effort += 1;
                (anderson, lengths) = (Anderson::new(SLOTS), Lengths(vec![length]));
            }
        }
    }
}

impl UzawaLoop<'_> {
    /// Stores the new step of (u, λ) for Anderson's method. Returns its length relative to u, and at most 1.
    fn step(&mut self, state: &State, anderson: &mut Anderson, tolerance: f64) -> Result<f64, Failure> {
        let energy = self.residuals.update(&mut self.task, state).max(self.task.least_energy);
        let window = anderson.advance();
        let of_u = self.step_displacement(&window);
        let of_lambda = self.step_multiplier(state, &window, tolerance * energy.abs().sqrt());
        let products: Vec<f64> = of_u.iter().zip(of_lambda).map(|(a, b)| a + b).collect();
        anderson.record(&products);
        self.task.work.steps += 1;

        let square = products[window.len() - 1].abs();
        if !(square.is_finite() && energy.is_finite()) {
            return Err(Failure::Stalled { steps: self.task.work.steps, last: f64::NAN });
        }
        Ok(self.task.relative_length(square, energy))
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
            parallel::map(self.residuals.0.iter_mut().zip(&mut self.displacements), step).into_iter().unzip();
        *self.task.work.cycles.get_or_insert(0) += cycles.into_iter().max().unwrap_or(0);
        let energy =
            |n: usize| parts.iter().zip(&self.residuals.0).map(|(part, own)| part[n] * own.step_unit).sum::<f64>();
        (0..window.len()).map(|n| energy(n) * self.task.force).collect()
    }

    /// Solves the interface QP for the corrected displacement. Returns the products in the F̃ inner product.
    fn step_multiplier(&mut self, state: &State, window: &[usize], negligible: f64) -> Vec<f64> {
        let Some(qp) = &mut self.qp else { return vec![0.0; window.len()] };
        let (stack, slot) = (self.task.stack, window[window.len() - 1]);
        let jumps = stack.jumps(|layer, node| {
            let (space, step) = (&stack.bodies[layer].space, &self.displacements[layer].steps[slot]);
            space.value(&state.u[layer], node) + space.value(step, node) * self.residuals.0[layer].step_unit
        });
        let change =
            qp.solve(&self.task.sets, &state.lambda, &self.task.net_jumps(|j| jumps[j], &state.lambda), negligible);
        self.task.work.products = qp.products;
        self.multipliers.steps[slot] = change.delta;
        window.iter().map(|&i| inner(&self.multipliers.steps[i], &change.response)).collect()
    }

    /// Moves to Anderson's combination of the recent iterates.
    fn advance(&mut self, state: &mut State, anderson: &mut Anderson) {
        let combination = anderson.combination();
        let layers = self.displacements.iter_mut().zip(&mut state.u).zip(&self.residuals.0);
        parallel::for_each(layers, |((history, u), own)| {
            history.mix(&combination, |terms, next| {
                parallel::for_each(next.chunks_mut(CHUNK).zip(u.chunks_mut(CHUNK)).enumerate(), |(n, (next, u))| {
                    next.fill(0.0);
                    terms.iter().for_each(|&(vector, weight)| axpy(next, weight as f32, &vector[n * CHUNK..]));
                    axpy(u, own.step_unit, next);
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
