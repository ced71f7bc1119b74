//! The layer decomposition method: a Neumann–Neumann iteration in which each layer solves a problem of its own.
//!
//! The unknown φ is the displacement of each lower layer's top face. Given φ, the layers do not interact.
//! The sum of their energies is a convex function of φ, and its gradient is the imbalance of tractions on the faces.

mod coarse;
mod faces;
mod forcing;
mod neumann;
mod quasi_newton;

pub(crate) use coarse::starts_coarse;

use super::fixed_point::{TrescaSolver, solve_with_friction};
use super::residual::Residuals;
use super::subproblem::{Subproblem, Subsolver};
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, Coupling, DiscreteProblem, LOWER, MeshedModel, Stack, State, points_of};
use crate::law::AdmissibleSet;
use crate::linalg::{V3, inner};
use coarse::{Coarse, coarsened};
use faces::FaceField;
use forcing::{Forcing, Imbalance};
use quasi_newton::QuasiNewton;
use rayon::prelude::*;
use std::cell::OnceCell;

const MAX_STEPS: usize = 1000;
const MAX_RELAXATIONS: usize = 20;

struct DecompositionLoop<'a> {
    /// The whole stack, for its residuals and its layers' Neumann solvers.
    residuals: Residuals<'a>,
    layers: Vec<Box<dyn Subproblem + 'a>>,
    meshed: &'a MeshedModel,
    coarse_solver: &'a dyn Subsolver,
    /// Both are empty until the Neumann problems have proved slow.
    coarse_problem: &'a OnceCell<MeshedModel>,
    coarse: Option<Coarse<'a>>,
    /// Per interface, for the weights of the Neumann problems. It is empty until the first of those.
    ratios: Vec<f64>,
    sets: Vec<AdmissibleSet>,
    /// uᵀ K u.
    energy: f64,
    /// The tolerance that all the layers' own problems met last.
    reached: f64,
    follows_pressure: bool,
    steps: usize,
    /// Whether it has met a tolerance before.
    is_close: bool,
}

/// One way to run the iteration.
#[derive(Clone, Copy)]
struct Plan {
    /// Newton's loop can let Coulomb's bounds follow the pressure at every step. That is fast, but not sure to settle.
    /// Otherwise they are fixed for one solve after another.
    follows_pressure: bool,
    starts_coarse: bool,
}

/// It takes box layers with matching meshes that their walls hold.
pub(crate) struct Decomposition {
    pub tolerance: f64,
    /// The solver of each layer's own problem, and that of the coarse problem.
    pub layers: Box<dyn Subsolver>,
    pub coarse: Box<dyn Subsolver>,
}

impl ContactSolver for Decomposition {
    /// Tries the fast plan, and then the careful one.
    fn solve(&self, problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let model = &problem.meshed.model;
        let follows_pressure = model.follows_pressure() && self.layers.can_follow_pressure();
        let fast = Plan { follows_pressure, starts_coarse: starts_coarse(model) };
        let ending = solve(self, &problem, state, fast, progress);
        if ending.is_ok() || fast.starts_coarse && !fast.follows_pressure {
            return ending;
        }
        if !fast.starts_coarse {
            // A wild Neumann step leaves huge tractions that cancel, where λ is not unique. They would fade very slowly.
            state.lambda.fill(V3::zeros());
        }
        solve(self, &problem, state, Plan { follows_pressure: false, starts_coarse: true }, progress)
    }
}

fn solve(
    solver: &Decomposition,
    problem: &DiscreteProblem,
    state: &mut State,
    plan: Plan,
    progress: &dyn Fn(f64),
) -> Result<Work, Failure> {
    let Plan { follows_pressure, starts_coarse } = plan;
    let (stack, force) = (Stack::of(&problem.meshed), problem.force());
    let held: Vec<Body> = stack
        .bodies
        .iter()
        .enumerate()
        .map(|(i, body)| if i == 0 { body.clone() } else { body.with_top_held() })
        .collect();
    let alone = |(i, load): (usize, &Vec<f64>)| {
        let couplings = stack.couplings.get(i..=i).unwrap_or_default();
        solver.layers.prepare(
            Stack { bodies: &held[i..=i], couplings, ..stack },
            vec![load.clone()],
            force,
            follows_pressure,
        )
    };
    let layers = problem.loads.par_iter().enumerate().map(alone).collect::<Result<_, _>>()?;
    let solvers = stack.bodies.par_iter().map(|body| solver.layers.layer_solver(body)).collect::<Result<_, _>>()?;
    let residuals = Residuals::new(stack, solvers, problem.loads.clone(), force);
    let coarse_problem = &OnceCell::new();
    let mut method = DecompositionLoop {
        meshed: &problem.meshed,
        coarse_solver: &*solver.coarse,
        coarse_problem,
        coarse: None,
        ratios: Vec::new(),
        residuals,
        layers,
        sets: stack.sets(),
        energy: 0.0,
        reached: 1.0,
        follows_pressure,
        steps: 0,
        is_close: false,
    };
    if starts_coarse {
        method.switch_to_coarse_problem()?;
    }
    solve_with_friction(&mut method, stack, state, solver.tolerance, progress)
}

impl TrescaSolver for DecompositionLoop<'_> {
    fn set_bounds(&mut self, sets: &[AdmissibleSet]) {
        let couplings = self.residuals.stack.couplings;
        self.sets.copy_from_slice(sets);
        self.layers
            .iter_mut()
            .zip(0..couplings.len())
            .for_each(|(layer, i)| layer.set_bounds(&sets[points_of(couplings, i)]));
    }

    fn check(&mut self, state: &State) -> Check {
        self.residuals.check(state, &self.sets)
    }

    fn follows_pressure(&self) -> bool {
        self.follows_pressure
    }

    fn work(&self) -> Work {
        Work { steps: self.steps, products: self.layers.iter().map(|layer| layer.products()).sum(), ..Work::default() }
    }

    fn iterate(&mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<(), Failure> {
        self.energy = self.residuals.update(state);
        let mut memory = QuasiNewton::new();
        let mut forcing = Forcing::new(tolerance, self.coarse.is_some(), self.is_close);
        let mut imbalance = self.solve_layers(state, forcing.accuracy)?;
        let mut length = 1.0;
        for _ in 0..MAX_STEPS {
            let correction = self.correction(state, &imbalance, &memory, tolerance)?;
            let slope = inner(&correction, &imbalance);
            // A correction that was scaled down is no nearer to the end.
            let square = slope.abs() / if self.coarse.is_none() { memory.scale } else { 1.0 };
            length = if square == 0.0 { 0.0 } else { (square / self.energy.max(square)).sqrt() };
            self.steps += 1;
            progress(length);
            if length.is_nan() {
                break;
            }
            if length <= tolerance && self.reached <= tolerance && self.coarse.as_ref().is_none_or(Coarse::has_settled)
            {
                self.is_close = true;
                return Ok(());
            }
            let verdict = forcing.record(length);
            if self.coarse.is_none() && forcing.is_slow() {
                self.switch_to_coarse_problem()?;
                return self.iterate(state, tolerance, progress);
            }
            if self.follows_pressure && forcing.is_slow() {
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
            if self.coarse.is_none() {
                memory.record(&correction, relaxation, &imbalance, &next);
            }
            imbalance = next;
        }
        Err(Failure::Stalled { steps: self.steps, last: length.max(self.reached) })
    }
}

impl DecompositionLoop<'_> {
    /// From now on, the coarse problem takes the place of the Neumann problems.
    fn switch_to_coarse_problem(&mut self) -> Result<(), Failure> {
        let meshed = coarsened(self.meshed)?;
        let meshed = self.coarse_problem.get_or_init(|| meshed);
        self.coarse = Some(Coarse::new(meshed, self.coarse_solver, self.residuals.force, self.follows_pressure)?);
        Ok(())
    }

    /// How far the faces should move.
    fn correction(
        &mut self,
        state: &State,
        imbalance: &[V3],
        memory: &QuasiNewton,
        tolerance: f64,
    ) -> Result<FaceField, Failure> {
        let negligible = tolerance * tolerance * self.energy;
        match &mut self.coarse {
            Some(coarse) => coarse.correction(self.residuals.stack, state, &self.sets, imbalance, negligible),
            None => Ok(memory.direction(imbalance, |load| self.solve_neumann(state, load))),
        }
    }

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
            self.move_faces(state, relaxation - taken, correction);
            let imbalance = self.solve_layers(state, accuracy)?;
            let left = inner(correction, &imbalance) / slope;
            tries += 1;
            if left > -0.9 || tries == MAX_RELAXATIONS {
                return Ok((relaxation, imbalance));
            }
            (taken, relaxation) = (relaxation, relaxation / (1.0 - left));
        }
    }

    /// Solves each layer's own problem for the φ in `state`, in parallel. Returns the imbalance of forces on the faces.
    fn solve_layers(&mut self, state: &mut State, accuracy: f64) -> Result<FaceField, Failure> {
        let Stack { bodies, couplings, .. } = self.residuals.stack;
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
        let endings: Vec<Result<f64, Failure>> = (&mut self.layers, &mut parts, offsets)
            .into_par_iter()
            .map(|(layer, part, offset)| layer.attempt(part, offset, self.energy, accuracy))
            .collect();
        // The state is whole again before any failure is passed on, as another attempt may start from it.
        state.lambda = parts.iter().flat_map(|part| part.lambda.iter().copied()).collect();
        state.u = parts.into_iter().flat_map(|part| part.u).collect();
        self.reached = endings.into_iter().try_fold(0.0, |worst: f64, ending| ending.map(|own| worst.max(own)))?;

        if self.follows_pressure {
            self.sets = self
                .residuals
                .stack
                .laws()
                .iter()
                .zip(&state.lambda)
                .map(|(law, lambda)| law.under(lambda.z))
                .collect();
        }
        self.energy = self.residuals.update(state);
        let force =
            |(layer, node): (usize, usize)| bodies[layer].space.value(&self.residuals.layers[layer].residual, node);
        Ok(self.residuals.stack.face_nodes(LOWER).map(|at| force(at) * self.residuals.force).collect())
    }

    /// φ ← φ + t `change`.
    fn move_faces(&self, state: &mut State, t: f64, change: &[V3]) {
        let stack = self.residuals.stack;
        for ((layer, node), change) in stack.face_nodes(LOWER).zip(change) {
            stack.bodies[layer].space.add(&mut state.u[layer], node, &(change * t));
        }
    }
}
