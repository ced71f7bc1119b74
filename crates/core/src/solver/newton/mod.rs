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
mod safeguard;
mod strip;
mod system;

pub(crate) use conjugate::Accuracy;
pub(crate) use constraints::Spring;
pub(crate) use system::System;

use super::check::ratio;
use super::preconditioner::{LayerSolver, assembled};
use super::subproblem::{Subproblem, Subsolver};
use super::{Check, ContactSolver, Failure, Statics, Work};
use crate::discrete::{Body, DiscreteProblem, Stack, State, offsets};
use crate::law::{AdmissibleSet, Linearised, PointLaw};
use crate::linalg::{Singular, V3, Vector, inner, sum, tabulate};
use conjugate::Step;
use damping::Damping;
use iterate::Iterate;

/// ρD. A small value keeps noise in the jump from tipping points between stick and slip.
const RHO: f64 = 0.6;
const EPSILON: f64 = 1e-6;
/// Where a layer floats, no tangential spring is softer than this over D, so that no slide is quite free.
const SOFTEST: f64 = 1e-8;
/// The error that conjugate gradients may leave, as a fraction of the step.
const FORCING: f64 = 0.03;
/// Contact may hold every loaded node at rest. Steps are then measured against this share of the energy that the load
/// would store in each node on its own.
const AT_REST: f64 = 1e-10;

/// It takes any problem. Its systems are solved with a V-cycle if it is to `coarsen`, and else by one Cholesky factor.
#[derive(Clone, Copy)]
pub(crate) struct Newton {
    pub tolerance: f64,
    pub coarsen: bool,
}

impl ContactSolver for Newton {
    fn solve(&self, mut problem: DiscreteProblem, state: &mut State, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        match problem.meshed.model.dim() {
            2 => NewtonLoop::<2>::of(&mut problem, self.coarsen, state).run(state, self.tolerance, progress),
            _ => NewtonLoop::<3>::of(&mut problem, self.coarsen, state).run(state, self.tolerance, progress),
        }
    }
}

impl Subsolver for Newton {
    fn prepare<'a>(
        &self,
        stack: Stack<'a>,
        loads: Vec<Vec<f64>>,
        _: f64,
        follow_pressure: bool,
    ) -> Result<Box<dyn Subproblem + 'a>, Singular> {
        Ok(match stack.bodies[0].space.dim {
            2 => Box::new(NewtonLoop::<2>::new(stack, System::new(stack, self.coarsen, &[]), loads, follow_pressure)),
            _ => Box::new(NewtonLoop::<3>::new(stack, System::new(stack, self.coarsen, &[]), loads, follow_pressure)),
        })
    }

    fn can_follow_pressure(&self) -> bool {
        true
    }

    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular> {
        assembled(body, self.coarsen)
    }
}

/// The self-check of anyone's state, with the assembled K.
pub(crate) fn check_of(mut problem: DiscreteProblem, state: &State) -> Check {
    fn check<const D: usize>(newton: NewtonLoop<'_, D>, state: &State) -> Check {
        newton.check(
            &Iterate::new(&newton.system, newton.stack.bodies, state),
            state,
            &newton.sets_under(&state.lambda),
        )
    }
    match problem.meshed.model.dim() {
        2 => check::<2>(NewtonLoop::of(&mut problem, false, state), state),
        _ => check::<3>(NewtonLoop::of(&mut problem, false, state), state),
    }
}

struct NewtonLoop<'a, const D: usize> {
    stack: Stack<'a>,
    system: System<D>,
    /// f.
    load: Vec<Vector<D>>,
    laws: Vec<PointLaw<'a>>,
    sets: Vec<AdmissibleSet>,
    /// Whether Coulomb's bounds follow the pressure. If not, the caller sets them.
    follows_pressure: bool,
    floats: bool,
    /// Whether a support or an interference moves the layers even without a load.
    is_forced: bool,
    /// The part of G u that comes from a gap, or from a prescribed lower side.
    offset: Vec<V3>,
    /// Stands in for uᵀKu, as the scale of a step, where that is smaller.
    least_energy: f64,
    /// Whether the last solve needed the safeguard.
    has_cycled: bool,
    steps: usize,
}

/// When to stop, and who hears of each step.
#[derive(Clone, Copy)]
struct Goal<'a> {
    tolerance: f64,
    /// Whether the self-check has to pass as well.
    checked: bool,
    progress: &'a dyn Fn(f64),
}

/// One point's part of a Newton system: W and c.
#[derive(Clone, Copy)]
struct PointSystem {
    spring: Spring,
    known: V3,
}

impl<'a, const D: usize> NewtonLoop<'a, D> {
    fn new(stack: Stack<'a>, system: System<D>, loads: Vec<Vec<f64>>, follows_pressure: bool) -> Self {
        let sets = stack.sets();
        let load = system.nodes.gather(stack.bodies, &loads);
        let alone = |i: usize| load[i].norm_squared() / system.k.matrix.diagonal(i).trace();
        Self {
            least_energy: AT_REST * sum(load.len(), alone),
            load,
            follows_pressure,
            floats: stack.bodies.iter().any(|body| !body.free_motions().is_empty()),
            is_forced: false,
            offset: offsets(stack.couplings),
            has_cycled: false,
            steps: 0,
            laws: stack.laws(),
            stack,
            system,
            sets,
        }
    }

    /// The loop on a whole problem. The prescribed displacements are read off `state`.
    fn of(DiscreteProblem { meshed, loads }: &'a mut DiscreteProblem, coarsen: bool, state: &State) -> Self {
        let stack = Stack::of(meshed);
        let system = System::new(stack, coarsen, &Statics::new(meshed).undetermined());
        let mut newton =
            Self { is_forced: meshed.is_forced(), ..Self::new(stack, system, std::mem::take(loads), true) };
        if newton.is_forced {
            newton.least_energy += AT_REST * newton.forced_energy(state);
        }
        newton
    }

    /// Iterates from `state` until a step is below the tolerance and the self-check passes.
    fn run(mut self, state: &mut State, tolerance: f64, progress: &dyn Fn(f64)) -> Result<Work, Failure> {
        let check = self.iterate(state, Goal { tolerance, checked: true, progress })?;
        let cycles = Some(if self.system.cycle.is_some() { self.system.cycles } else { 0 });
        Ok(Work { steps: self.steps, products: self.system.cycles, cycles, check })
    }

    /// The energy that the prescribed displacements and the interferences would store in each node on its own.
    fn forced_energy(&self, state: &State) -> f64 {
        let System { nodes, k, constraints, .. } = &self.system;
        let u = nodes.gather(self.stack.bodies, &state.u);
        let of_node =
            |i: usize| (u[i] - u[i].component_mul(&nodes.free[i])).norm_squared() * k.matrix.diagonal(i).trace();
        let misfits = self.stack.couplings.iter().flat_map(|coupling| (0..coupling.len()).map(|j| coupling.misfit(j)));
        sum(u.len(), of_node) + misfits.zip(&constraints.scales).map(|(misfit, d)| misfit * misfit / d).sum::<f64>()
    }

    fn iterate(&mut self, state: &mut State, goal: Goal<'_>) -> Result<Check, Failure> {
        let mut iterate = Iterate::new(&self.system, self.stack.bodies, state);
        let mut sets = self.first_sets(&iterate);
        let mut damping = Damping::new(&iterate, std::mem::take(&mut self.has_cycled));
        while !damping.has_given_up() {
            let jumps = self.jumps(&iterate);
            let points = tabulate(jumps.len(), |j| self.linearise(j, &iterate.lambda[j], &jumps[j], sets.get(j)));
            let Ok(step) = self.step(&iterate, &points, goal) else { break };
            let length = self.length(&iterate, &step);
            (goal.progress)(length);
            let share = damping.share(&iterate, length);
            iterate.advance(if length <= goal.tolerance { 1.0 } else { share }, &step);
            if length <= goal.tolerance
                && let Ok(check) = self.finish(&mut iterate, state, goal)
            {
                return Ok(check);
            }
            sets.clear();
        }
        drop(iterate);
        self.has_cycled = true;
        self.safeguard(damping.best, damping.lengths.shortest().min(1.0), state, goal)
    }

    /// uᵀKu, as the scale of a step.
    fn energy(&self, iterate: &Iterate<D>) -> f64 {
        iterate.energy().max(self.least_energy).max(f64::MIN_POSITIVE)
    }

    /// G u − E λ, with the offset.
    fn jumps(&self, iterate: &Iterate<D>) -> Vec<V3> {
        let constraints = &self.system.constraints;
        tabulate(constraints.len(), |j| constraints.net_jump(j, &iterate.u, &iterate.lambda) + self.offset[j])
    }

    /// The set Λ at a point, under a pressure.
    fn set(&self, j: usize, pressure: f64) -> AdmissibleSet {
        if self.follows_pressure { self.laws[j].under(pressure) } else { self.sets[j] }
    }

    fn sets_under(&self, lambda: &[V3]) -> Vec<AdmissibleSet> {
        tabulate(lambda.len(), |j| self.set(j, lambda[j].z))
    }

    /// `first` is the set that the point is given in the first step.
    fn linearise(&self, j: usize, lambda: &V3, jump: &V3, first: Option<&AdmissibleSet>) -> PointSystem {
        let rho = self.system.constraints.compliance(j).map(|compliance| RHO / compliance);
        let z = lambda + jump.component_mul(&rho);
        // Where the faces have passed through each other, z_N is far more than the pressure will be.
        let set = first.copied().unwrap_or_else(|| self.set(j, z.z.min(lambda.z)));
        let Linearised { value, rotation, slopes } = set.linearise(&z, Some(lambda));
        let below = slopes.map(|s| 1.0 - s + RHO * s * EPSILON);
        let known = rotation.to_global(&rotation.to_local(&(value - lambda)).component_div(&below));
        PointSystem { spring: Spring { rotation, stiffness: slopes.component_div(&below).component_mul(&rho) }, known }
    }

    /// Solves the Newton system.
    fn step(&mut self, iterate: &Iterate<D>, points: &[PointSystem], goal: Goal<'_>) -> Result<Step<D>, Failure> {
        let spring = |j: usize| {
            let has_friction =
                if self.follows_pressure { self.laws[j].has_friction() } else { self.sets[j].bound > 0.0 };
            let softest = f64::from(self.floats && has_friction) * SOFTEST / self.system.constraints.compliance(j).x;
            let least = self.sets[j].mask.component_mul(&V3::new(softest, softest, 0.0));
            Spring { stiffness: points[j].spring.stiffness.sup(&least), ..points[j].spring }
        };
        self.system.set_springs(&tabulate(points.len(), spring))?;
        let residual = self.residual(iterate, &iterate.lambda);
        let known: Vec<V3> = points.iter().map(|point| point.known).collect();
        let negligible = (0.3 * goal.tolerance).powi(2) * self.energy(iterate);
        // Moved supports start with all the strain in the cells beside them, which can far exceed the solution's.
        let relative = if self.is_forced && self.steps == 0 { FORCING * FORCING } else { FORCING };
        self.steps += 1;
        Ok(self.system.solve(residual, &known, Accuracy { relative, negligible }))
    }

    /// f − K u − Gᵀλ on the free unknowns.
    fn residual(&self, iterate: &Iterate<D>, lambda: &[V3]) -> Vec<Vector<D>> {
        let (forces, free) = (self.system.constraints.forces(lambda), &self.system.nodes.free);
        tabulate(free.len(), |i| (self.load[i] - iterate.ku[i] - forces(i)).component_mul(&free[i]))
    }

    /// ‖δu‖ / ‖u + δu‖ in energy norm, and at most 1.
    fn length(&self, iterate: &Iterate<D>, step: &Step<D>) -> f64 {
        let square = inner(&step.u, &step.ku).abs();
        let energy = sum(step.u.len(), |i| (iterate.u[i] + step.u[i]).dot(&(iterate.ku[i] + step.ku[i])));
        if square == 0.0 { 0.0 } else { (square / energy.max(self.least_energy).max(square)).sqrt() }
    }

    /// Of a node in the norm of forces. An infinite model's far cells are some 10¹⁰ times as stiff as its near ones, and
    /// a force that would matter under the load moves nothing there.
    fn weight(&self, node: usize) -> f64 {
        if self.stack.is_infinite { 1.0 / self.system.k.matrix.diagonal(node).trace() } else { 1.0 }
    }

    fn square(&self, forces: &[Vector<D>]) -> f64 {
        sum(forces.len(), |i| forces[i].norm_squared() * self.weight(i))
    }

    /// Puts the iterate into `state`, with λ inside Λ. Returns those sets.
    fn store(&self, iterate: &Iterate<D>, state: &mut State) -> Vec<AdmissibleSet> {
        let sets = self.sets_under(&iterate.lambda);
        state.lambda = tabulate(sets.len(), |j| sets[j].project(&iterate.lambda[j]));
        state.u = self.system.nodes.scatter(self.stack.bodies, &iterate.u);
        sets
    }

    /// Hands the iterate over, and runs the self-check.
    fn finish(&self, iterate: &mut Iterate<D>, state: &mut State, goal: Goal<'_>) -> Result<Check, Check> {
        let sets = self.store(iterate, state);
        if !goal.checked {
            return Ok(Check::default());
        }
        iterate.refresh(&self.system);
        let check = self.check(iterate, state, &sets);
        if check.suffices(goal.tolerance) { Ok(check) } else { Err(check) }
    }

    /// The self-check of a `state` that has the iterate's u.
    fn check(&self, iterate: &Iterate<D>, state: &State, sets: &[AdmissibleSet]) -> Check {
        let residual = self.residual(iterate, &state.lambda);
        let mut load = self.square(&self.load);
        if self.is_forced {
            // The layers may have moved as rigid bodies, which takes no force.
            load += self.square(&iterate.ku)
                + self.least_energy * self.system.k.matrix.diagonal(0).trace() * self.weight(0);
        }
        let energy = if self.is_forced { self.energy(iterate) } else { iterate.energy() };
        Check::of(self.stack, state, sets, energy, ratio(self.square(&residual), load).sqrt())
    }
}

impl<const D: usize> Subproblem for NewtonLoop<'_, D> {
    fn set_loads(&mut self, loads: Vec<Vec<f64>>) {
        self.load = self.system.nodes.gather(self.stack.bodies, &loads);
    }

    fn set_bounds(&mut self, sets: &[AdmissibleSet]) {
        self.sets.copy_from_slice(sets);
    }

    fn solve(&mut self, state: &mut State, offset: Vec<V3>, least_energy: f64, tolerance: f64) -> Result<(), Failure> {
        self.offset = offset;
        self.least_energy = if least_energy > 0.0 { least_energy } else { self.least_energy };
        self.iterate(state, Goal { tolerance, checked: false, progress: &|_| () }).map(drop)
    }

    fn products(&self) -> usize {
        self.system.cycles
    }
}
