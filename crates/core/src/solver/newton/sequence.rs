//! The steps of a history: problems on one mesh, which share K and its preconditioner while their moduli are the same.

use super::condensed::Condensed;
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
    /// Whether to [condense](super::condensed) a plane problem for its first iterate.
    pub condenses: bool,
}

#[derive(Default)]
pub(crate) struct Sequence {
    system: Option<AnySystem>,
    /// None until it is asked for.
    condensed: Option<Option<Condensed>>,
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
        let StepProblem { mut problem, unstressed, largest: [energy, displacement], condenses } = step;
        let mut task = Task::whole(&mut problem, true);
        task.least_displacement = OF_LARGEST * displacement;
        let needed = (task.stack.bodies.iter().map(|body| body.stiffening).collect(), task.unresisted.len());
        let kept = self.system.take().filter(|_| self.made_for == needed);
        (self.made_for, self.assemblies) = (needed, self.assemblies + usize::from(kept.is_none()));
        self.condensed.take_if(|_| kept.is_none());
        let unresisted = if condenses && self.condensed.is_none() { task.unresisted.clone() } else { Vec::new() };
        let (goal, least_energy) =
            (Goal { tolerance: newton.tolerance, checked: true, progress }, OF_LARGEST.powi(2) * energy);
        let (ending, system) = match kept.unwrap_or_else(|| newton.system(&mut task)) {
            AnySystem::Plane(system) => {
                let mut newton = NewtonLoop::for_step(task, system, unstressed, least_energy);
                if let Some(Some(condensed)) =
                    condenses.then(|| self.condensed.get_or_insert_with(|| newton.condense(&unresisted)))
                {
                    newton.approach(condensed, state, goal.tolerance);
                }
                (newton.iterate(state, goal).map(|()| newton.task.work), AnySystem::Plane(newton.system))
            }
            AnySystem::Solid(system) => {
                let mut newton = NewtonLoop::for_step(task, system, unstressed, least_energy);
                (newton.iterate(state, goal).map(|()| newton.task.work), AnySystem::Solid(newton.system))
            }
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

impl<'a, const D: usize> NewtonLoop<'a, D> {
    /// A loop on a `system` that earlier steps may have used, with K m added to its load.
    fn for_step(
        task: Task<'a>,
        system: Box<dyn System<D>>,
        unstressed: Option<&[Vec<f64>]>,
        least_energy: f64,
    ) -> Self {
        let mut newton =
            Self { is_linear_step: task.laws.iter().all(|law| law.law.is_linear()), ..Self::new(task, system) };
        newton.system.restart(newton.is_linear_step);
        newton.take_loads();
        newton.task.least_energy = newton.task.least_energy.max(least_energy);
        if let Some(unstressed) = unstressed {
            let (forces, free) =
                (times(&*newton.system, newton.task.stack.bodies, unstressed), &newton.system.nodes().free);
            update(&mut newton.load, |i, load| *load += forces[i].component_mul(&free[i]));
        }
        newton
    }
}

fn times<const D: usize>(system: &dyn System<D>, bodies: &[Body], u: &[Vec<f64>]) -> Vec<Vector<D>> {
    let u = system.nodes().gather(bodies, u);
    let mut forces = u.clone();
    system.times(&u, &mut forces);
    forces
}
