//! The steps of a history: problems on one mesh, which share K and its preconditioner while their moduli are the same.

use super::system::System;
use super::{AnySystem, Newton, NewtonLoop};
use crate::discrete::{Body, DiscreteProblem, State};
use crate::linalg::{Vector, update};
use crate::solver::iteration::{Goal, Iteration, Task};
use crate::solver::{Failure, Work};

/// Once the load has fallen, a step is measured against this share of the largest state so far.
const OF_LARGEST: f64 = 0.1;

/// The problem of one step, K (u − m) + Gᵀλ = f.
pub(crate) struct StepProblem<'a> {
    pub problem: DiscreteProblem,
    /// m, unless it is zero.
    pub unstressed: Option<&'a [Vec<f64>]>,
    /// The largest uᵀKu and the largest displacement of the steps before.
    pub largest: [f64; 2],
}

#[derive(Default)]
pub(crate) struct Sequence {
    system: Option<AnySystem>,
    /// What that was made for: each layer's stiffening, and the number of rigid motions that nothing resists.
    made_for: (Vec<f64>, usize),
    /// How many systems were made.
    pub assemblies: usize,
}

impl Sequence {
    /// Turns `state` from a first iterate into the solution. The result does not depend on what was solved before.
    pub fn solve(
        &mut self,
        newton: Newton,
        step: StepProblem<'_>,
        state: &mut State,
        progress: &dyn Fn(f64),
    ) -> Result<Work, Failure> {
        let StepProblem { mut problem, unstressed, largest: [energy, displacement] } = step;
        let mut task = Task::whole(&mut problem, true);
        task.least_displacement = OF_LARGEST * displacement;
        let needed = (task.stack.bodies.iter().map(|body| body.stiffening).collect(), task.unresisted.len());
        let kept = self.system.take().filter(|_| self.made_for == needed);
        (self.made_for, self.assemblies) = (needed, self.assemblies + usize::from(kept.is_none()));
        let goal = Goal { tolerance: newton.tolerance, checked: true, progress };
        let step = Step { unstressed, least_energy: OF_LARGEST.powi(2) * energy, goal };
        let (system, ending) = match kept.unwrap_or_else(|| newton.system(&mut task)) {
            AnySystem::Plane(system) => step.run(NewtonLoop::new(task, system), state, AnySystem::Plane),
            AnySystem::Solid(system) => step.run(NewtonLoop::new(task, system), state, AnySystem::Solid),
        };
        self.system = Some(system);
        ending
    }

    /// K u on every node of the last problem's `bodies`, supported ones too.
    pub fn times(&self, bodies: &[Body], u: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
        Some(match self.system.as_ref()? {
            AnySystem::Plane(system) => system.nodes().scatter(bodies, &times(&**system, bodies, u)),
            AnySystem::Solid(system) => system.nodes().scatter(bodies, &times(&**system, bodies, u)),
        })
    }
}

struct Step<'a> {
    unstressed: Option<&'a [Vec<f64>]>,
    least_energy: f64,
    goal: Goal<'a>,
}

impl Step<'_> {
    /// Runs a loop, and takes its system back to `keep` it.
    fn run<const D: usize>(
        &self,
        mut newton: NewtonLoop<'_, D>,
        state: &mut State,
        keep: fn(Box<dyn System<D>>) -> AnySystem,
    ) -> (AnySystem, Result<Work, Failure>) {
        newton.system.restart(newton.task.laws.iter().all(|law| law.law.is_linear()));
        newton.take_loads();
        newton.task.least_energy = newton.task.least_energy.max(self.least_energy);
        if let Some(unstressed) = self.unstressed {
            let (forces, free) =
                (times(&*newton.system, newton.task.stack.bodies, unstressed), &newton.system.nodes().free);
            update(&mut newton.load, |i, load| *load += forces[i].component_mul(&free[i]));
        }
        let ending = newton.iterate(state, self.goal).map(|()| newton.task.work);
        (keep(newton.system), ending)
    }
}

fn times<const D: usize>(system: &dyn System<D>, bodies: &[Body], u: &[Vec<f64>]) -> Vec<Vector<D>> {
    let u = system.nodes().gather(bodies, u);
    let mut forces = u.clone();
    system.times(&u, &mut forces);
    forces
}
