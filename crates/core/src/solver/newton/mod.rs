//! Semismooth Newton on the pair (u, λ), for any model.
//!
//! The contact conditions say λ = Π(z), with z = λ + ρ G u. Let s be the eigenvalues of Π′(z) at a point. Then
//!
//! ```text
//! W = ρ s / (1 − s + ρ s ε D),      c = (Π(z) − λ) / (1 − s + ρ s ε D)
//! (K + GᵀWG) δu = f − K u − Gᵀ(λ + c),      δλ = c + W G δu
//! ```
//!
//! ε keeps W finite, also where λ is not unique. It does not move the fixed point. Coulomb's bound is
//! μ min(z_N, λ_N).

mod conjugate;
mod constraints;
mod damping;
mod iterate;
mod landing;
mod layer;
mod safeguard;
mod strip;
mod system;

pub(crate) use conjugate::Accuracy;
pub(crate) use constraints::Spring;
pub(crate) use system::System;

use super::check::ratio;
use super::iteration::{Goal, Iteration, Subsolver, Task};
use super::preconditioner::LayerSolver;
use super::{Check, ContactSolver, Failure, Work};
use crate::discrete::{Body, DiscreteProblem, Stack, State};
use crate::law::{AdmissibleSet, Linearised};
use crate::linalg::{Singular, V3, Vector, inner, sum, tabulate};
use conjugate::Step;
use damping::Damping;
use iterate::Iterate;

/// ρD. A small value keeps noise in the jump from tipping points between stick and slip. Empirical.
const RHO: f64 = 0.6;
/// Empirical. A smaller one would leave a Cholesky factor too few digits to hold both K and W.
const EPSILON: f64 = 1e-6;
/// Where a layer floats, no tangential spring is softer than this over D, so that no slide is free. It is ε / 100.
const SOFTEST: f64 = 1e-8;
/// The error that conjugate gradients may leave, as a fraction of the step. Empirical.
const FORCING: f64 = 0.03;
/// Contact may hold every loaded node at rest. Steps are then measured against this share of the energy that the load
/// would store in each node on its own. Empirical.
const AT_REST: f64 = 1e-10;

/// It takes any problem. Its systems are solved with a V-cycle if it is to `coarsen`, and else by one Cholesky factor.
#[derive(Clone, Copy)]
pub(crate) struct Newton {
    pub tolerance: f64,
    pub coarsen: bool,
}

impl ContactSolver for Newton {
    fn solve(&self, mut problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let mut newton = self.prepare(Task::whole(&mut problem, true))?;
        newton.iterate(state, Goal { tolerance: self.tolerance, checked: true, progress })?;
        Ok(newton.task().work)
    }
}

impl Subsolver for Newton {
    fn prepare<'a>(&self, task: Task<'a>) -> Result<Box<dyn Iteration<'a> + 'a>, Singular> {
        Ok(match task.stack.bodies[0].space.dim {
            2 => Box::new(NewtonLoop::<2>::new(task, self.coarsen)),
            _ => Box::new(NewtonLoop::<3>::new(task, self.coarsen)),
        })
    }

    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        if body.space.dim == 2 { layer::alone::<2>(body, self.coarsen) } else { layer::alone::<3>(body, self.coarsen) }
    }
}

struct NewtonLoop<'a, const D: usize> {
    task: Task<'a>,
    system: System<D>,
    /// f.
    load: Vec<Vector<D>>,
    floats: bool,
    /// Whether a support or an interference moves the layers even without a load.
    is_forced: bool,
    /// Whether the last solve needed the safeguard.
    has_cycled: bool,
}

/// One point's part of a Newton system: W and c.
#[derive(Clone, Copy)]
struct PointSystem {
    spring: Spring,
    known: V3,
}

impl<'a, const D: usize> Iteration<'a> for NewtonLoop<'a, D> {
    fn task(&mut self) -> &mut Task<'a> {
        &mut self.task
    }

    fn check(&mut self, state: &State) -> Check {
        self.take_loads();
        self.check_with(&Iterate::new(&self.system, self.task.stack.bodies, state), state)
    }

    fn iterate(&mut self, state: &mut State, goal: Goal<'_>) -> Result<(), Failure> {
        self.take_loads();
        let mut iterate = Iterate::new(&self.system, self.task.stack.bodies, state);
        let mut sets = self.first_sets(&iterate);
        let mut damping = Damping::new(&iterate, std::mem::take(&mut self.has_cycled));
        while !damping.has_given_up() {
            let jumps = self.jumps(&iterate);
            let points = tabulate(jumps.len(), |j| self.linearise(j, &iterate.lambda[j], &jumps[j], sets.get(j)));
            let Ok((step, length)) = self.step(&iterate, &points, goal) else { break };
            let share = damping.share(&iterate, length);
            iterate.advance(if length <= goal.tolerance { 1.0 } else { share }, &step);
            if length <= goal.tolerance && self.finish(&mut iterate, state, goal) {
                return Ok(());
            }
            sets.clear();
        }
        drop(iterate);
        self.has_cycled = true;
        self.safeguard(damping, state, goal)
    }
}

impl<'a, const D: usize> NewtonLoop<'a, D> {
    fn new(mut task: Task<'a>, coarsen: bool) -> Self {
        let system = System::new(task.stack, coarsen, &std::mem::take(&mut task.unresisted));
        let floats = task.stack.bodies.iter().any(|body| !body.free_motions().is_empty());
        Self { is_forced: task.stack.is_forced(), task, system, load: Vec::new(), floats, has_cycled: false }
    }

    /// Takes over any new loads, and sets the least energy from them if the task has none.
    fn take_loads(&mut self) {
        let (System { nodes, k, constraints, .. }, Stack { bodies, couplings, .. }) = (&self.system, self.task.stack);
        self.task.loads.take().into_iter().for_each(|loads| self.load = nodes.gather(bodies, &loads));
        if self.task.least_energy > 0.0 {
            return;
        }
        let stiffness = |node: usize| k.matrix.diagonal(node).trace();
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
    fn jumps(&self, iterate: &Iterate<D>) -> Vec<V3> {
        self.task.net_jumps(|j| self.system.constraints.jump(j, &iterate.u), &iterate.lambda)
    }

    /// `first` is the set that the point is given in the first step.
    fn linearise(&self, j: usize, lambda: &V3, jump: &V3, first: Option<&AdmissibleSet>) -> PointSystem {
        let rho = self.system.constraints.compliance(j).map(|compliance| RHO / compliance);
        let z = lambda + jump.component_mul(&rho);
        // Where the faces have passed through each other, z_N is far more than the pressure will be.
        let set = first.copied().unwrap_or_else(|| self.task.set(j, z.z.min(lambda.z)));
        let Linearised { value, rotation, slopes } = set.linearise(&z, Some(lambda));
        let below = slopes.map(|s| 1.0 - s + RHO * s * EPSILON);
        let known = rotation.to_global(&rotation.to_local(&(value - lambda)).component_div(&below));
        PointSystem { spring: Spring { rotation, stiffness: slopes.component_div(&below).component_mul(&rho) }, known }
    }

    /// Solves the Newton system. The step comes with its length, ‖δu‖ / ‖u + δu‖ in energy norm.
    fn step(&mut self, iterate: &Iterate<D>, points: &[PointSystem], goal: Goal) -> Result<(Step<D>, f64), Failure> {
        let spring = |j: usize| {
            let has_friction = self.task.sets[j].bound > 0.0 && self.task.laws[j].has_friction();
            let softest = f64::from(self.floats && has_friction) * SOFTEST / self.system.constraints.compliance(j).x;
            let least = self.task.sets[j].mask.component_mul(&V3::new(softest, softest, 0.0));
            Spring { stiffness: points[j].spring.stiffness.sup(&least), ..points[j].spring }
        };
        self.system.set_springs(&tabulate(points.len(), spring))?;
        let residual = self.residual(iterate, &iterate.lambda);
        let known: Vec<V3> = points.iter().map(|point| point.known).collect();
        let negligible = (0.3 * goal.tolerance).powi(2) * self.energy(iterate);
        // Moved supports start with all the strain in the cells beside them, which can far exceed the solution's.
        let relative = if self.is_forced && self.task.work.steps == 0 { FORCING * FORCING } else { FORCING };
        let step = self.system.solve(residual, &known, Accuracy { relative, negligible });
        let work = &mut self.task.work;
        (work.steps, work.products) = (work.steps + 1, self.system.cycles);
        work.cycles = Some(if self.system.cycle.is_some() { work.products } else { 0 });

        let energy = sum(step.u.len(), |i| (iterate.u[i] + step.u[i]).dot(&(iterate.ku[i] + step.ku[i])));
        let length = self.task.relative_length(inner(&step.u, &step.ku).abs(), energy);
        (goal.progress)(length);
        Ok((step, length))
    }

    /// f − K u − Gᵀλ on the free unknowns.
    fn residual(&self, iterate: &Iterate<D>, lambda: &[V3]) -> Vec<Vector<D>> {
        let (forces, free) = (self.system.constraints.forces(lambda), &self.system.nodes.free);
        tabulate(free.len(), |i| (self.load[i] - iterate.ku[i] - forces(i)).component_mul(&free[i]))
    }

    /// Puts the iterate into `state`, with λ inside Λ. Returns whether it meets the goal's self-check.
    fn finish(&mut self, iterate: &mut Iterate<D>, state: &mut State, goal: Goal<'_>) -> bool {
        state.lambda = self.task.projected(&iterate.lambda);
        state.u = self.system.nodes.scatter(self.task.stack.bodies, &iterate.u);
        if goal.checked {
            iterate.refresh(&self.system);
            self.task.work.check = self.check_with(iterate, state);
        }
        !goal.checked || self.task.work.check.suffices(goal.tolerance)
    }

    /// The self-check of a `state` that has the iterate's u.
    fn check_with(&self, iterate: &Iterate<D>, state: &State) -> Check {
        // An infinite model's far cells are some 10¹⁰ times as stiff as its near ones, and a force that would matter
        // under the load moves nothing there.
        let stiffness = |node: usize| self.system.k.matrix.diagonal(node).trace();
        let weight = |node: usize| if self.task.stack.is_infinite { 1.0 / stiffness(node) } else { 1.0 };
        let square = |forces: &[Vector<D>]| sum(forces.len(), |i| forces[i].norm_squared() * weight(i));
        let (mut load, mut energy) = (square(&self.load), iterate.energy());
        if self.is_forced {
            // The layers may have moved as rigid bodies, which takes no force.
            load += square(&iterate.ku) + self.task.least_energy * stiffness(0) * weight(0);
            energy = self.energy(iterate);
        }
        self.task.check(state, energy, ratio(square(&self.residual(iterate, &state.lambda)), load).sqrt())
    }
}
