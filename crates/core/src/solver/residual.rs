//! The balance of forces f − Gᵀλ − K u on a stack of layers.

use super::iteration::Subsolver;
use super::preconditioner::LayerSolver;
use super::{Check, Task};
use crate::discrete::{Body, State, points_of};
use crate::linalg::{Singular, norm};
use crate::parallel;

pub(super) struct LayerResidual {
    pub solver: Box<dyn LayerSolver>,
    /// (f − Gᵀλ − K u) / force.
    pub residual: Vec<f32>,
    /// The displacement that a correction of 1 stands for.
    pub step_unit: f64,
    /// f.
    load: Vec<f64>,
}

/// For each layer.
pub(super) struct Residuals(pub Vec<LayerResidual>);

impl Residuals {
    pub fn new(task: &Task<'_>, solver: &dyn Subsolver) -> Result<Self, Singular> {
        let layer = |body: &Body| {
            let (solver, residual) = (solver.layer_solver(body)?, vec![0.0; body.space.dof_count()]);
            Ok(LayerResidual { step_unit: task.force / solver.unit(), solver, residual, load: Vec::new() })
        };
        parallel::map(task.stack.bodies, layer).into_iter().collect::<Result<_, _>>().map(Self)
    }

    /// Brings the residuals up to date, and returns uᵀ K u.
    pub fn update(&mut self, task: &mut Task<'_>, state: &State) -> f64 {
        self.0.iter_mut().zip(task.loads.take().into_iter().flatten()).for_each(|(own, load)| own.load = load);
        let (stack, force) = (task.stack, task.force);
        let update = |(layer, own): (usize, &mut LayerResidual)| {
            // The contact forces are added to f in its place, and what they overwrite is put back.
            let space = &stack.bodies[layer].space;
            let sides = || stack.sides_of(layer);
            let nodes = sides().flat_map(|(i, side)| &stack.couplings[i].sides[side].nodes);
            let dofs = nodes.flat_map(|&node| (0..space.dim).map(move |c| space.dof(node, c)));
            let saved: Vec<(usize, f64)> = dofs.map(|dof| (dof, own.load[dof])).collect();
            for (i, side) in sides() {
                stack.couplings[i].add_forces(side, &state.lambda[points_of(stack.couplings, i)], space, &mut own.load);
            }
            let energy = own.solver.residual(&state.u[layer], &own.load, force, &mut own.residual);
            saved.into_iter().for_each(|(dof, f)| own.load[dof] = f);
            energy
        };
        parallel::map(self.0.iter_mut().enumerate(), update).iter().sum()
    }

    pub fn check(&mut self, task: &mut Task<'_>, state: &State) -> Check {
        let energy = self.update(task, state);
        task.check(state, energy, norm(self.0.iter().map(|layer| &layer.residual[..])))
    }
}
