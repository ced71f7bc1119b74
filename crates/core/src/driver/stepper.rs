//! A history, one step at a time. Each step is an elastic contact problem whose friction acts on that step's own slip.

use super::progress::{Progress, Watch};
use super::{SolveError, Solver};
use crate::discrete::{
    AdaptedMesh, DiscreteProblem, Discretization, MeshSize, MeshedModel, Meshing, Stack, State, TimeStep, points_of,
};
use crate::error::require;
use crate::linalg::axpy;
use crate::model::Model;
use crate::post::{LayerMemory, Past, Solution, Statistics, friction_work};
use crate::solver::{Failure, Sequence, Statics, StepProblem, Work};
use std::sync::Arc;
use std::time::Instant;

/// A step that fails is halved at most so many times.
const MOST_CUTS: u32 = 5;

/// Follows a model's [history](Model::with_history).
///
/// A solution holds all that the next step needs. The stepper only keeps K and its preconditioner, so a new one goes on
/// from a [restored](Solver::restore) solution with the same bits.
///
/// ```
/// use interlayer_core::{Field, Kinematics, Layer, Load, Material, MeshSize, Model, PronyTerm, Region, Solver, Stepper};
///
/// let asphalt = Layer::new(1.0, Material::isotropic(200.0, 0.35)?).with_prony([PronyTerm::new(4000.0, 0.1, 200.0)?]);
/// let load = Load::new(Region::strip([1.5, 2.5]), [0.0, -0.7]).with_amplitude(Field::of_time(|t| t.min(1.0)));
/// let model = Model::new(Kinematics::PlaneStrain, &[4.0], vec![asphalt], vec![], vec![load])?.with_history(2.0)?;
/// let mut solver = Solver::default();
/// solver.discretization.steps = 8;
///
/// let mut stepper = Stepper::new(&solver);
/// let mut now = stepper.start(&model, MeshSize::new(0.25)?, &|_| ())?;
/// while let Some(next) = stepper.next(&now, &|_| ())? {
///     assert!(next.largest_displacement() > now.largest_displacement());
///     now = next;
/// }
/// assert_eq!(now.model().time(), 2.0);
/// # Ok::<(), interlayer_core::SolveError>(())
/// ```
pub struct Stepper<'a> {
    solver: &'a Solver,
    sequence: Sequence,
}

/// What a step starts from.
#[derive(Clone, Copy)]
struct Start<'a> {
    meshed: &'a MeshedModel,
    state: &'a State,
    past: &'a Past,
}

impl<'a> Stepper<'a> {
    /// It takes the number of steps from the solver's discretization.
    pub fn new(solver: &'a Solver) -> Self {
        Self { solver, sequence: Sequence::default() }
    }

    /// The state at t = 0.
    pub fn start(
        &mut self,
        model: &Model,
        size: MeshSize,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        self.solver.validate(model)?;
        self.at_once(&model.at_time(0.0), size.fitted_to(model).into(), watch)
    }

    /// The same on an adapted mesh.
    pub fn start_adapted(
        &mut self,
        model: &Model,
        mesh: &AdaptedMesh,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solution, SolveError> {
        self.solver.validate_adaptive(model)?;
        self.at_once(&model.at_time(0.0), mesh.0.clone(), watch)
    }

    /// The state one step after the `last`, or `None` at the end. A step that fails is taken in halves, and so on.
    pub fn next(&mut self, last: &Solution, watch: &(dyn Fn(Progress) + Sync)) -> Result<Option<Solution>, SolveError> {
        let (done, steps) = (last.steps_done() + 1, last.discretization().steps);
        let Some(end) = last.model().end().filter(|_| done <= steps && last.past.is_some()) else { return Ok(None) };
        let mut next = self.in_parts(last, [end * (done as f64 / steps as f64), end / steps as f64], 0, watch)?;
        if let Some(past) = &mut next.past {
            (past.steps, past.cuts) = (done, past.cuts + usize::from(past.length < end / steps as f64));
        }
        Ok(Some(next))
    }

    /// How often it has built K and its preconditioner.
    pub fn assemblies(&self) -> usize {
        self.sequence.assemblies
    }

    /// The last state. Without any steps, that is the model at its own time, applied at once.
    pub(super) fn follow(mut self, model: &Model, meshing: Meshing, watch: Watch<'_>) -> Result<Solution, SolveError> {
        let first = if self.solver.discretization.steps > 0 { &model.at_time(0.0) } else { model };
        let mut solution = self.at_once(first, meshing, watch)?;
        while let Some(next) = self.next(&solution, watch)? {
            solution = next;
        }
        Ok(solution)
    }

    fn at_once(&mut self, model: &Model, meshing: Meshing, watch: Watch<'_>) -> Result<Solution, SolveError> {
        require(model.end().is_some(), "history", "the model has none; give it one, or solve it with `Solver::solve`")?;
        let clock = Instant::now();
        watch(Progress { h: meshing.size.h(), is_start: false, step: None });
        let meshed = rayon::scope(|_| MeshedModel::new(model, &self.solver.discretization, meshing))?;
        let past = Past::at_rest(&meshed);
        let mut solution =
            self.step(Start { meshed: &meshed, state: &past.before, past: &past }, [model.time(), 0.0], watch)?;
        solution.statistics.seconds = clock.elapsed().as_secs_f64();
        Ok(solution)
    }

    /// A step that ends at `time` and has this `length`, after so many `cuts`.
    fn in_parts(
        &mut self,
        last: &Solution,
        [time, length]: [f64; 2],
        cuts: u32,
        watch: Watch<'_>,
    ) -> Result<Solution, SolveError> {
        let (clock, past) = (Instant::now(), last.past.as_ref().expect("it is within a history"));
        let mut next = match self.step(Start { meshed: &last.meshed, state: &last.state, past }, [time, length], watch)
        {
            Err(SolveError::NotConverged { no_equilibrium: false, .. }) if cuts < MOST_CUTS => {
                let middle = self.in_parts(last, [time - length / 2.0, length / 2.0], cuts + 1, watch)?;
                self.in_parts(&middle, [time, length / 2.0], cuts + 1, watch)?
            }
            Err(error) => return Err(error.after_cuts(cuts)),
            Ok(mut next) => {
                next.statistics.add(&last.statistics);
                next
            }
        };
        next.statistics.seconds = last.statistics.seconds + clock.elapsed().as_secs_f64();
        Ok(next)
    }

    fn step(&mut self, start: Start<'_>, [time, length]: [f64; 2], watch: Watch<'_>) -> Result<Solution, SolveError> {
        rayon::scope(|_| self.solve_step(start, time, length, watch)).map_err(|error| error.at_time(time))
    }

    fn solve_step(
        &mut self,
        start: Start<'_>,
        time: f64,
        length: f64,
        watch: Watch<'_>,
    ) -> Result<Solution, SolveError> {
        let Start { state: before, past, .. } = start;
        let (mut meshed, mut layers, mut unstressed) = (start.meshed.at_time(time)?, Vec::new(), Vec::new());
        meshed.start_slip_from(before);
        for (i, (layer, memory)) in meshed.model.layers().to_vec().iter().zip(&past.layers).enumerate() {
            let step = TimeStep { terms: layer.prony(), length };
            meshed.stiffen(i, step.stiffening());
            let (body, mut free_strain) = (&mut meshed.bodies[i], memory.free_strain.clone());
            if let Some(now) = body.space.free_strain_of(layer) {
                let earlier = body.space.free_strain_of(&start.meshed.model.layers()[i]).filter(|_| length > 0.0);
                free_strain = free_strain.advanced(step, &earlier.unwrap_or_else(|| vec![0.0; now.len()]), &now);
                body.free_strain = Some(free_strain.pseudo(layer.prony(), &now, step.stiffening()));
            }
            unstressed.push(memory.displacement.unstressed(step, &before.u[i]));
            layers.push(free_strain);
        }
        let unstressed = Some(&unstressed[..]).filter(|fields| fields.iter().flatten().any(|&m| m != 0.0));

        let problem = DiscreteProblem::of(meshed)?;
        let meshed = problem.meshed.clone();
        let points = Stack::of(&meshed).laws().iter().filter(|law| !law.law.is_linear()).count();
        let condenses =
            past.largest != [0.0; 2] && self.solver.condenses(&meshed.model, points as f64, meshed.dofs() as f64);
        let (state, work) =
            self.solve(StepProblem { problem, unstressed, largest: past.largest, condenses }, start, length, watch)?;

        let remember = |(i, free_strain): (usize, _)| {
            let step = TimeStep { terms: meshed.model.layers()[i].prony(), length };
            LayerMemory {
                displacement: past.layers[i].displacement.advanced(step, &before.u[i], &state.u[i]),
                free_strain,
                tractions: past.layers[i].tractions.clone(),
            }
        };
        let mut dissipation = friction_work((start.meshed, before), (&meshed, &state));
        axpy(&mut dissipation, 1.0, &past.dissipation);
        let past = Past {
            length,
            before: before.clone(),
            layers: layers.into_iter().enumerate().map(remember).collect(),
            dissipation,
            largest: [past.largest[0].max(work.energy), past.largest[1].max(state.largest_displacement())],
            reactions: self.reactions(&meshed, &state, unstressed)?,
            indicators: past.indicators.clone(),
            ..*past
        };
        let statistics = Statistics::new(Some(self.solver.backend_for(&meshed.model)?), work, 0.0);
        let mut solution = Solution::within_history(Arc::unwrap_or_clone(meshed), state, past, statistics);
        solution.remember_readings();
        Ok(solution)
    }

    fn solve(
        &mut self,
        step: StepProblem<'_>,
        start: Start<'_>,
        length: f64,
        watch: Watch<'_>,
    ) -> Result<(State, Work), SolveError> {
        let meshed = step.problem.meshed.clone();
        let statics = Statics::new(&meshed);
        if let Some(layers) = statics.unbalanced_layers(&step.problem.loads) {
            return Err(SolveError::of(&meshed, Failure::NoEquilibrium(layers)));
        }
        let is_driven = Stack::of(&meshed).is_forced() || step.unstressed.is_some() || step.problem.force() != 0.0;
        if !is_driven && start.past.largest == [0.0; 2] {
            return Ok((State::zero(&meshed), Work { cycles: Some(0), ..Work::default() }));
        }
        let (newton, mut state) = (self.solver.newton_for(&meshed), self.first_iterate(&meshed, start, length, watch));
        let progress = |length: f64| watch(Progress { h: meshed.h(), is_start: false, step: Some(length) });
        let work = self
            .sequence
            .solve(newton, step, &mut state, &progress)
            .map_err(|failure| SolveError::of(&meshed, failure))?;
        statics.centre(&mut state, Some(start.state));
        // Layers that have sprung back keep only the solver's error, which nobody should take for a result.
        let has_sprung_back =
            !is_driven && state.largest_displacement() <= 100.0 * newton.tolerance * start.past.largest[1];
        Ok((if has_sprung_back { State::zero(&meshed) } else { state }, work))
    }

    /// The last state, carried on as it was changing. The first step under load starts from a coarser mesh.
    fn first_iterate(
        &self,
        meshed: &MeshedModel,
        Start { state, past, .. }: Start<'_>,
        length: f64,
        watch: Watch<'_>,
    ) -> State {
        if past.largest == [0.0; 2] {
            let at_once = Solver {
                discretization: Discretization { steps: 0, ..self.solver.discretization.clone() },
                ..self.solver.clone()
            };
            return at_once
                .coarse_start(meshed, watch)
                .map_or_else(|| State::at_rest(meshed), |coarse| coarse.transferred_to(meshed));
        }
        let (mut first, share) = (state.clone(), if past.length > 0.0 { length / past.length } else { 0.0 });
        for (i, (u, body)) in first.u.iter_mut().zip(&meshed.bodies).enumerate() {
            axpy(u, share, &state.u[i]);
            axpy(u, -share, &past.before.u[i]);
            body.supports.impose(u);
        }
        first
    }

    /// Along each axis, K (u − m) + Gᵀλ − f summed over the first face that a support moves.
    fn reactions(
        &self,
        meshed: &MeshedModel,
        state: &State,
        unstressed: Option<&[Vec<f64>]>,
    ) -> Result<[f64; 3], SolveError> {
        let mut reactions = [0.0; 3];
        for (axis, (layer, nodes)) in (0..meshed.model.dim()).filter_map(|axis| Some((axis, meshed.driven(axis)?))) {
            let (mut strained, space) = (state.u.clone(), &meshed.bodies[layer].space);
            strained.iter_mut().zip(unstressed.into_iter().flatten()).for_each(|(u, m)| axpy(u, -1.0, m));
            let mut unbalanced = meshed.load(layer)?;
            for (i, side) in Stack::of(meshed).sides_of(layer) {
                let lambda = &state.lambda[points_of(&meshed.couplings, i)];
                meshed.couplings[i].add_forces(side, lambda, space, &mut unbalanced);
                meshed.couplings[i].add_stress_forces(side, lambda, (space, &state.u[layer]), &mut unbalanced);
            }
            self.sequence
                .times(&meshed.bodies, &strained)
                .iter()
                .for_each(|forces| axpy(&mut unbalanced, -1.0, &forces[layer]));
            reactions[axis] = nodes.iter().map(|&node| -unbalanced[space.dof(node, axis)]).sum();
        }
        Ok(reactions)
    }
}
