//! The layer decomposition method: a Neumann–Neumann iteration in which each layer solves a problem of its own.
//!
//! The unknown φ is the displacement of each lower layer's top face. Given φ, the layers do not interact.
//! The sum of their energies is a convex function of φ, and its gradient is the imbalance of tractions on the faces.
//!
//! In one step, each layer solves its contact problem against the φ below it. The imbalance r on each interface is then
//! shared out: w r loads the layer above, and (1 − w) r the layer below, each in a Neumann problem. The same mean of
//! the two faces' displacements corrects φ. That correction, scaled by a factor that follows the best length of the
//! last steps, is the first guess of the inverse Hessian in limited-memory BFGS. A step that overshoots is shortened by
//! the secant rule.
//!
//! The coarse problem replaces the Neumann problems from the start under Coulomb's law and for very thin layers.
//! Otherwise it takes over when they stall, and a solve that fails without it is made once more with it. Where
//! Coulomb's bounds do not settle inside the layers' problems, and on stencils, they are fixed for one solve after
//! another.

mod coarse;
mod forcing;
mod neumann;
mod quasi_newton;

pub(crate) use coarse::starts_coarse;

use super::fixed_point::solve_with_friction;
use super::iteration::{Goal, Iteration, Subsolver, Task};
use super::residual::Residuals;
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, DiscreteProblem, LOWER, Stack, State, points_of};
use crate::linalg::{V3, inner};
use crate::parallel;
use coarse::Coarse;
use forcing::{Forcing, Imbalance};
use quasi_newton::QuasiNewton;
use std::sync::OnceLock;

/// Caps, which only end a solve that is going nowhere.
const MAX_STEPS: usize = 1000;
const MAX_RELAXATIONS: usize = 20;

/// It takes box layers with matching meshes that their walls hold.
pub(crate) struct Decomposition {
    pub tolerance: f64,
    /// The solver of each layer's own problem, and that of the coarse problem.
    pub layers: Box<dyn Subsolver>,
    pub coarse: Box<dyn Subsolver>,
    /// Whether both can let Coulomb's bounds follow the pressure at every step. That is fast, but not sure to settle.
    pub follow_pressure: bool,
}

impl ContactSolver for Decomposition {
    /// Tries the fast way, and then the careful one: the coarse problem, with the bounds fixed for one solve after another.
    fn solve(&self, problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let (meshed, stack) = (&*problem.meshed, Stack::of(&problem.meshed));
        let held: Vec<Body> =
            stack.bodies[..1].iter().cloned().chain(stack.bodies[1..].iter().map(Body::with_top_held)).collect();
        let (coarse_problem, force) = (&OnceLock::new(), problem.force());
        let run = |state: &mut State, follow_pressure: bool, starts_coarse: bool| {
            let alone = |(i, load): (usize, &Vec<f64>)| {
                let own =
                    Stack { bodies: &held[i..=i], couplings: stack.couplings.get(i..=i).unwrap_or_default(), ..stack };
                self.layers.prepare(Task::new(own, vec![load.clone()], force, follow_pressure))
            };
            let task = Task::new(stack, problem.loads.clone(), force, follow_pressure);
            let mut method = DecompositionLoop {
                layers: parallel::map(problem.loads.iter().enumerate(), alone).into_iter().collect::<Result<_, _>>()?,
                residuals: Residuals::new(&task, &*self.layers)?,
                task,
                coarse: Coarse::new(meshed, coarse_problem, &*self.coarse),
                ratios: Vec::new(),
                energy: 0.0,
                reached: 1.0,
                is_close: false,
            };
            starts_coarse.then(|| method.coarse.start(&method.task)).transpose()?;
            solve_with_friction(&mut method, state, self.tolerance, progress)
        };
        let (follow_pressure, starts_coarse) =
            (self.follow_pressure && meshed.model.follows_pressure(), starts_coarse(&meshed.model));
        let ending = run(state, follow_pressure, starts_coarse);
        if ending.is_ok() || starts_coarse && !follow_pressure {
            return ending;
        }
        if !starts_coarse {
            // A wild Neumann step leaves huge tractions that cancel, where λ is not unique. They would fade very slowly.
            state.lambda.fill(V3::zeros());
        }
        run(state, false, true)
    }
}

struct DecompositionLoop<'a> {
    /// Of the whole stack. The residuals come with the layers' Neumann solvers.
    task: Task<'a>,
    residuals: Residuals,
    layers: Vec<Box<dyn Iteration<'a> + 'a>>,
    coarse: Coarse<'a>,
    /// Per interface, for the weights of the Neumann problems. It is empty until the first of those.
    ratios: Vec<f64>,
    /// uᵀ K u.
    energy: f64,
    /// The tolerance that all the layers' own problems met last.
    reached: f64,
    /// Whether it has met a tolerance before.
    is_close: bool,
}

impl<'a> Iteration<'a> for DecompositionLoop<'a> {
    fn task(&mut self) -> &mut Task<'a> {
        &mut self.task
    }

    fn check(&mut self, state: &State) -> Check {
        self.residuals.check(&mut self.task, state)
    }

    fn iterate(&mut self, state: &mut State, goal: Goal<'_>) -> Result<(), Failure> {
        let (tolerance, is_coarse) = (goal.tolerance, self.coarse.has_started());
        self.energy = self.residuals.update(&mut self.task, state);
        let mut memory = QuasiNewton::new();
        let mut forcing = Forcing::new(tolerance, is_coarse, self.is_close);
        let mut imbalance = self.solve_layers(state, forcing.accuracy)?;
        let mut length = 1.0;
        for _ in 0..MAX_STEPS {
            let correction = match is_coarse {
                true => self.coarse.correction(&self.task, state, &imbalance, tolerance * tolerance * self.energy)?,
                false => memory.direction(&imbalance, |load| self.solve_neumann(state, load)),
            };
            let slope = inner(&correction, &imbalance);
            // A correction that was scaled down is no nearer to the end.
            length = self.task.relative_length(slope.abs() / if is_coarse { 1.0 } else { memory.scale }, self.energy);
            self.task.work.steps += 1;
            (goal.progress)(length);
            if length.is_nan() {
                break;
            }
            if length <= tolerance && self.reached <= tolerance && (!is_coarse || self.coarse.has_settled()) {
                self.is_close = true;
                return Ok(());
            }
            let verdict = forcing.record(length);
            if !is_coarse && forcing.is_slow() {
                self.coarse.start(&self.task)?;
                return self.iterate(state, goal);
            }
            if self.task.follow_pressure && forcing.is_slow() {
                break;
            }
            if verdict == Imbalance::Diverging {
                memory = QuasiNewton::new();
            }
            if verdict != Imbalance::Accurate {
                imbalance = self.solve_layers(state, forcing.accuracy)?;
                continue;
            }
            let (relaxation, next) = self.relax(state, &correction, slope, forcing.accuracy)?;
            if !is_coarse {
                memory.record(&correction, relaxation, &imbalance, &next);
            }
            imbalance = next;
        }
        Err(Failure::Stalled { steps: self.task.work.steps, last: length.max(self.reached) })
    }
}

impl DecompositionLoop<'_> {
    /// Moves φ by the whole step, or by less where that overshoots the least energy by much.
    fn relax(&mut self, state: &mut State, step: &[V3], slope: f64, accuracy: f64) -> Result<(f64, Vec<V3>), Failure> {
        let (mut taken, mut relaxation, mut tries) = (0.0, 1.0, 0);
        loop {
            for ((layer, node), change) in self.task.stack.face_nodes(LOWER).zip(step) {
                self.task.stack.bodies[layer].space.add(&mut state.u[layer], node, &(change * (relaxation - taken)));
            }
            let imbalance = self.solve_layers(state, accuracy)?;
            let left = inner(step, &imbalance) / slope;
            tries += 1;
            if left > -0.9 || tries == MAX_RELAXATIONS {
                return Ok((relaxation, imbalance));
            }
            (taken, relaxation) = (relaxation, relaxation / (1.0 - left));
        }
    }

    /// Solves each layer's own problem for the φ in `state`, in parallel. Returns the imbalance of forces on the faces.
    fn solve_layers(&mut self, state: &mut State, accuracy: f64) -> Result<Vec<V3>, Failure> {
        let stack @ Stack { bodies, couplings, .. } = self.task.stack;
        self.layers.iter_mut().for_each(|layer| layer.task().least_energy = self.energy);
        for (i, (coupling, layer)) in couplings.iter().zip(&mut self.layers).enumerate() {
            let own = layer.task();
            own.sets.copy_from_slice(&self.task.sets[points_of(couplings, i)]);
            own.offset.fill(V3::zeros());
            coupling.add_jump(LOWER, |node| bodies[i + 1].space.value(&state.u[i + 1], node), &mut own.offset);
        }
        let own = |(i, u): (usize, Vec<f64>)| State {
            u: vec![u],
            lambda: if i < couplings.len() { state.lambda[points_of(couplings, i)].to_vec() } else { Vec::new() },
        };
        let mut parts: Vec<State> = std::mem::take(&mut state.u).into_iter().enumerate().map(own).collect();
        let endings: Vec<_> =
            parallel::map(self.layers.iter_mut().zip(&mut parts), |(layer, part)| layer.attempt(part, accuracy));
        // The state is whole again before any failure is passed on, as another attempt may start from it.
        state.lambda = parts.iter().flat_map(|part| part.lambda.iter().copied()).collect();
        state.u = parts.into_iter().flat_map(|part| part.u).collect();
        self.reached = endings.into_iter().try_fold(0.0, |worst: f64, ending| ending.map(|own| worst.max(own)))?;

        self.task.work.products = self.layers.iter_mut().map(|layer| layer.task().work.products).sum();
        self.energy = self.residuals.update(&mut self.task, state);
        let force = |(layer, node): (usize, usize)| bodies[layer].space.value(&self.residuals.0[layer].residual, node);
        Ok(stack.face_nodes(LOWER).map(|at| force(at) * self.task.force).collect())
    }
}
