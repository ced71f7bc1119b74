//! Semismooth Newton on the pair (u, λ), for any model.
//!
//! The contact conditions say λ = Π(z), with z = λ + ρ G u. Let s be the eigenvalues of Π′(z) at a point. Then
//!
//! ```text
//! W = ρ s / (1 − s + ρ s ε D),      c = (Π(z) − λ) / (1 − s + ρ s ε D)
//! (K + GᵀWG) δu = f − K u − Gᵀ(λ + c),      δλ = c + W G δu
//! ```
//!
//! ε keeps W finite, also where λ is not unique. It does not move the fixed point. `linearisation` makes W and c, and
//! `coulomb` adds how the friction bound rises with the pressure. `nitsche` adds the terms of Nitsche's method.
//!
//! D is a point's own compliance, including that of its springs, and ρ is a fixed multiple of 1/D. If a step would turn
//! a point's slip by more than 45°, that point is treated as sticking for one step, which prevents cycling.
//!
//! With no coarser solution to start from, the first steps are confined to the displacements of the coarsest multigrid
//! level, then of the next, and so on. A coarse level cannot meet every point's constraint, so each point gets a
//! compliance in series.

mod assembled;
mod condensed;
mod conjugate;
mod constraints;
mod coulomb;
mod damping;
mod floating;
mod forcing;
mod iterate;
mod landing;
mod layer;
mod linearisation;
mod modal;
mod nitsche;
mod prediction;
mod regularisation;
mod safeguard;
mod sequence;
mod sliders;
mod strip;
mod system;

pub(crate) use assembled::Assembled;
pub(crate) use condensed::is_worth_condensing;
pub(crate) use constraints::Spring;
pub(crate) use sequence::{Sequence, StepProblem};
pub(crate) use system::{Accuracy, System};

use super::check::ratio;
use super::iteration::{Goal, Iteration, Subsolver, Task};
use super::preconditioner::LayerSolver;
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, DiscreteProblem, Stack, State};

use crate::linalg::{Singular, V3, Vector, sum, tabulate};
use coulomb::{Slipping, follow_pressure};
use damping::Damping;
use forcing::Forcing;
use iterate::Iterate;
use modal::ModalSystem;
use nitsche::Stresses;
use regularisation::Regularisation;
use system::{PointSystem, Step};

/// The start on a coarse level is solved to this tolerance, well below the difference between two levels. Empirical.
const COARSE_TOLERANCE: f64 = 0.02;
/// Contact may hold every loaded node at rest. Steps are then measured against this share of the energy that the load
/// would store in each node on its own. Empirical.
const AT_REST: f64 = 1e-10;

/// How Newton's systems are solved.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Algebra {
    /// By conjugate gradients with a V-cycle.
    Levels,
    /// By one Cholesky factor.
    Factor,
    /// By conjugate gradients with the modal preconditioner. It takes a whole solid stack of bricks.
    Modes,
}

/// It takes any problem.
#[derive(Clone, Copy)]
pub(crate) struct Newton {
    pub tolerance: f64,
    pub algebra: Algebra,
}

impl ContactSolver for Newton {
    fn solve(&self, mut problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let mut newton = self.prepare(Task::whole(&mut problem, true))?;
        newton.iterate(state, Goal { tolerance: self.tolerance, checked: true, progress })?;
        Ok(newton.task().work)
    }
}

/// The system of a plane or of a solid model.
enum AnySystem {
    Plane(Box<dyn System<2>>),
    Solid(Box<dyn System<3>>),
}

impl Newton {
    /// It takes over the task's unresisted motions.
    fn system(&self, task: &mut Task<'_>) -> AnySystem {
        let (stack, unresisted, coarsen) =
            (task.stack, std::mem::take(&mut task.unresisted), self.algebra == Algebra::Levels);
        match stack.bodies[0].space.dim {
            2 => AnySystem::Plane(Box::new(Assembled::new(stack, coarsen, &unresisted))),
            _ if self.algebra == Algebra::Modes => AnySystem::Solid(Box::new(ModalSystem::new(stack))),
            _ => AnySystem::Solid(Box::new(Assembled::new(stack, coarsen, &unresisted))),
        }
    }
}

impl Subsolver for Newton {
    fn prepare<'a>(&self, mut task: Task<'a>) -> Result<Box<dyn Iteration<'a> + 'a>, Singular> {
        Ok(match self.system(&mut task) {
            AnySystem::Plane(system) => Box::new(NewtonLoop::new(task, system)),
            AnySystem::Solid(system) => Box::new(NewtonLoop::new(task, system)),
        })
    }

    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        let coarsen = self.algebra == Algebra::Levels;
        if body.space.dim == 2 { layer::alone::<2>(body, coarsen) } else { layer::alone::<3>(body, coarsen) }
    }
}

struct NewtonLoop<'a, const D: usize> {
    task: Task<'a>,
    system: Box<dyn System<D>>,
    /// f.
    load: Vec<Vector<D>>,
    /// Whether a support or an interference moves the layers even without a load.
    is_forced: bool,
    /// Whether it is a step of a history under linear laws, which one accurate solve settles.
    is_linear_step: bool,
    /// Whether the last solve needed the safeguard.
    has_cycled: bool,
    /// The steps whose systems the cycle did not solve.
    inaccurate_steps: usize,
    forcing: Forcing,
    regularisation: Regularisation,
    stresses: Option<Stresses<D>>,
}

impl<'a, const D: usize> Iteration<'a> for NewtonLoop<'a, D> {
    fn task(&mut self) -> &mut Task<'a> {
        &mut self.task
    }

    fn check(&mut self, state: &State) -> Check {
        self.take_loads();
        self.check_with(&Iterate::new(&*self.system, self.task.stack.bodies, state), state)
    }

    fn iterate(&mut self, state: &mut State, goal: Goal<'_>) -> Result<(), Failure> {
        self.take_loads();
        let mut iterate = Iterate::new(&*self.system, self.task.stack.bodies, state);
        if goal.checked && iterate.lambda.iter().all(|lambda| *lambda == V3::zeros()) {
            iterate = self.start_on_levels(iterate, state);
        }
        let Err(damping) = self.converge(iterate, state, goal) else { return Ok(()) };
        self.has_cycled = true;
        let ending = self.safeguard(*damping, state, goal);
        let (steps, unsolved) = (self.task.work.steps, self.inaccurate_steps);
        if goal.checked && unsolved > 0 { ending.or(Err(Failure::Multigrid { steps, unsolved })) } else { ending }
    }
}

impl<'a, const D: usize> NewtonLoop<'a, D> {
    fn new(task: Task<'a>, system: Box<dyn System<D>>) -> Self {
        Self {
            is_forced: task.stack.is_forced(),
            regularisation: Regularisation::new(task.stack.couplings),
            stresses: Stresses::new(task.stack, system.nodes()),
            task,
            system,
            load: Vec::new(),
            is_linear_step: false,
            has_cycled: false,
            inaccurate_steps: 0,
            forcing: Forcing::FIRST,
        }
    }

    /// Newton's method itself. Where it stops gaining, it returns what it knows.
    fn converge(
        &mut self,
        mut iterate: Iterate<D>,
        state: &mut State,
        goal: Goal<'_>,
    ) -> Result<Iterate<D>, Box<Damping<Iterate<D>>>> {
        let mut sets = self.first_sets(&iterate);
        let mut damping = Damping::new(&iterate, std::mem::take(&mut self.has_cycled));
        self.forcing = Forcing::FIRST;
        while !damping.has_given_up() {
            let (points, slipping) =
                self.linearise_all(&iterate.lambda, &self.jumps(&iterate), &std::mem::take(&mut sets));
            let Ok((step, length)) = self.step(&iterate, &points, &slipping, goal) else { break };
            let share = damping.share(&iterate, step.energy().sqrt());
            iterate.advance(if length <= goal.tolerance { 1.0 } else { share }, &step);
            if length <= goal.tolerance && self.finish(&mut iterate, state, goal) {
                return Ok(iterate);
            }
        }
        Err(Box::new(damping))
    }

    /// Where no coarser mesh has given a start, the cycle's coarse levels do, from the coarsest up.
    fn start_on_levels(&mut self, mut iterate: Iterate<D>, state: &mut State) -> Iterate<D> {
        let is_linear = self.task.laws.iter().all(|law| law.law.is_linear());
        let depth = if is_linear { 0 } else { self.system.depth() };
        for level in (1..=depth).rev() {
            self.system.confine_to(level);
            let goal = Goal { tolerance: COARSE_TOLERANCE, checked: false, progress: &|_| () };
            iterate = self.converge(iterate, state, goal).unwrap_or_else(|damping| damping.best);
            self.system.confine_to(0);
            self.task.work = Work::default();
        }
        iterate
    }

    /// Takes over any new loads, and sets the least energy from them if the task has none.
    fn take_loads(&mut self) {
        let (nodes, constraints) = (self.system.nodes(), self.system.constraints());
        let Stack { bodies, couplings, .. } = self.task.stack;
        self.task.loads.take().into_iter().for_each(|loads| self.load = nodes.gather(bodies, &loads));
        if self.task.least_energy > 0.0 {
            return;
        }
        let stiffness = |node: usize| self.system.stiffness(node);
        let mut energy = sum(nodes.len(), |i| self.load[i].norm_squared() / stiffness(i));
        for (body, own) in bodies.iter().zip(&nodes.layers) {
            let of_support =
                |&(dof, value): &(usize, f64)| value * value * stiffness(own.numbers[body.space.node_of(dof).0]);
            energy += body.supports.values.iter().map(of_support).sum::<f64>();
        }
        let misfits = couplings.iter().flat_map(|coupling| (0..coupling.len()).map(|j| coupling.misfit(j)));
        self.task.least_energy =
            AT_REST * (energy + misfits.zip(&constraints.scales).map(|(g, d)| g * g / d).sum::<f64>());
    }

    /// uᵀKu, as the scale of a step.
    fn energy(&self, iterate: &Iterate<D>) -> f64 {
        iterate.energy().max(self.task.least_energy).max(f64::MIN_POSITIVE)
    }

    /// G u − E λ, with the offset.
    fn jumps(&self, Iterate { u, lambda, .. }: &Iterate<D>) -> Vec<V3> {
        let constraints = self.system.constraints();
        self.task.net_jumps(|j| self.jump(j, u) - lambda[j] * constraints.series(j), lambda)
    }

    /// (G u)_j.
    fn jump(&self, j: usize, u: &[Vector<D>]) -> V3 {
        let jump = self.system.constraints().jump(j, u);
        self.stresses.as_ref().map_or(jump, |stresses| jump + stresses.jump(j, u))
    }

    /// The step for the residual `r` and the known part `c`, once the system has these `springs`.
    fn solve(
        &mut self,
        springs: &[Spring],
        r: Vec<Vector<D>>,
        c: &[V3],
        accuracy: Accuracy,
    ) -> Result<Step<D>, Failure> {
        match &self.stresses {
            Some(stresses) => stresses.solve(&mut *self.system, springs, (r, c), accuracy),
            None => Ok(self.system.solve(r, c, accuracy)),
        }
    }

    /// Solves the Newton system. The step comes with its length, ‖δu‖ / ‖u + δu‖ in energy norm.
    fn step(
        &mut self,
        iterate: &Iterate<D>,
        points: &[PointSystem],
        slipping: &[Slipping],
        goal: Goal,
    ) -> Result<(Step<D>, f64), Failure> {
        let mut springs: Vec<Spring> = points.iter().map(|point| point.spring).collect();
        let held = self.hold_floating_layers(&mut springs);
        let has_new_springs = self.system.set_springs(&springs)?;
        let known: Vec<V3> = points.iter().map(|point| point.known).collect();
        let negligible = (0.3 * goal.tolerance).powi(2) * self.energy(iterate);
        let accuracy =
            self.forcing.accuracy(negligible, self.is_forced && self.task.work.steps == 0, self.is_linear_step);
        let mut step = self.solve(&springs, self.residual(iterate, &iterate.lambda), &known, accuracy)?;
        if slipping.iter().any(Slipping::is_rough) && step.energy() > negligible {
            let compliances =
                Vec::from_iter(slipping.iter().map(|slip| self.system.constraints().compliance(slip.point).x));
            follow_pressure(slipping, &compliances, &mut step, |shears, accuracy| {
                self.solve(&springs, vec![Vector::zeros(); self.system.nodes().len()], shears, accuracy)
            })?;
        }
        // The force of a spring that only holds a layer is no contact traction.
        for (j, axis) in held {
            let force = axis.dot(&(step.lambda[j] - known[j]));
            step.lambda[j] -= axis * force;
        }
        self.inaccurate_steps += usize::from(!step.is_accurate && !self.system.is_direct());
        let work = &mut self.task.work;
        (work.steps, work.products) = (work.steps + 1, self.system.iterations());
        work.cycles = Some(if self.system.is_direct() { 0 } else { work.products });

        let energy = sum(step.u.len(), |i| (iterate.u[i] + step.u[i]).dot(&(iterate.ku[i] + step.ku[i])));
        let length = self.task.relative_length(step.energy(), energy);
        self.forcing.record(length, has_new_springs || self.system.is_direct());
        (goal.progress)(length);
        Ok((step, length))
    }

    /// f − K u − Gᵀλ on the free unknowns.
    fn residual(&self, iterate: &Iterate<D>, lambda: &[V3]) -> Vec<Vector<D>> {
        let (forces, free) = (self.system.constraints().forces(lambda), &self.system.nodes().free);
        let mut residual = tabulate(free.len(), |i| (self.load[i] - iterate.ku[i] - forces(i)).component_mul(&free[i]));
        self.stresses.iter().for_each(|stresses| stresses.subtract_forces(&iterate.u, lambda, free, &mut residual));
        residual
    }

    /// Puts the iterate into `state`, with λ inside Λ. Returns whether it meets the goal's self-check.
    fn finish(&mut self, iterate: &mut Iterate<D>, state: &mut State, goal: Goal<'_>) -> bool {
        state.lambda = self.task.projected(&iterate.lambda);
        state.u = self.system.nodes().scatter(self.task.stack.bodies, &iterate.u);
        if goal.checked {
            iterate.refresh(&*self.system);
            self.task.work.check = self.check_with(iterate, state);
            self.task.work.energy = iterate.energy();
        }
        !goal.checked || self.task.work.check.suffices(goal.tolerance)
    }

    /// The self-check of a `state` that has the iterate's u.
    fn check_with(&self, iterate: &Iterate<D>, state: &State) -> Check {
        // An infinite model's far cells are some 10¹⁰ times as stiff as its near ones, and a force that would matter
        // under the load moves nothing there.
        let stiffness = |node: usize| self.system.stiffness(node);
        let weight = |node: usize| if self.task.stack.is_infinite { 1.0 / stiffness(node) } else { 1.0 };
        let square = |forces: &[Vector<D>]| sum(forces.len(), |i| forces[i].norm_squared() * weight(i));
        let (mut load, mut energy) = (square(&self.load), iterate.energy());
        if self.is_forced || self.task.least_displacement > 0.0 {
            // The layers may have moved as rigid bodies, which takes no force, or a history may have unloaded them.
            load += square(&iterate.ku) + self.task.least_energy * stiffness(0) * weight(0);
            energy = self.energy(iterate);
        }
        self.task.check(state, energy, ratio(square(&self.residual(iterate, &state.lambda)), load).sqrt())
    }
}
