//! The balance of forces f − Gᵀλ − K u on a stack of layers.

use super::Check;
use crate::discrete::{LOWER, Stack, State, UPPER, points_of};
use crate::law::AdmissibleSet;
use crate::linalg::norm;
use crate::solver::preconditioner::LayerSolver;
use rayon::prelude::*;

pub(super) struct LayerResidual {
    pub solver: Box<dyn LayerSolver>,
    /// (f − Gᵀλ − K u) / force.
    pub residual: Vec<f32>,
    /// f − Gᵀλ.
    load: Vec<f64>,
    /// f at the dofs that Gᵀλ touches.
    face_load: Vec<(usize, f64)>,
}

pub(super) struct Residuals<'a> {
    pub stack: Stack<'a>,
    pub layers: Vec<LayerResidual>,
    /// The unit of the residuals: the norm of the whole model's load.
    pub force: f64,
}

/// The interfaces that touch a layer, each with the layer's side of it.
fn sides(stack: Stack<'_>, layer: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
    let below = (layer < stack.couplings.len()).then_some((layer, UPPER));
    layer.checked_sub(1).map(|above| (above, LOWER)).into_iter().chain(below)
}

impl<'a> Residuals<'a> {
    pub fn new(stack: Stack<'a>, solvers: Vec<Box<dyn LayerSolver>>, loads: Vec<Vec<f64>>, force: f64) -> Self {
        let layer = |(solver, load): (_, &Vec<f64>)| LayerResidual {
            solver,
            residual: vec![0.0; load.len()],
            load: Vec::new(),
            face_load: Vec::new(),
        };
        let mut residuals = Self { layers: solvers.into_iter().zip(&loads).map(layer).collect(), stack, force };
        residuals.set_loads(loads);
        residuals
    }

    pub fn set_loads(&mut self, loads: Vec<Vec<f64>>) {
        for (layer, (own, load)) in self.layers.iter_mut().zip(loads).enumerate() {
            let space = &self.stack.bodies[layer].space;
            let nodes = sides(self.stack, layer).flat_map(|(i, side)| &self.stack.couplings[i].sides[side].nodes);
            let dofs = nodes.flat_map(|&node| (0..space.dim).map(move |c| space.dof(node, c)));
            own.face_load = dofs.map(|dof| (dof, load[dof])).collect();
            own.load = load;
        }
    }

    /// Brings the residuals up to date, and returns uᵀ K u.
    pub fn update(&mut self, state: &State) -> f64 {
        let (stack, force) = (self.stack, self.force);
        let update = |(layer, (own, u)): (usize, (&mut LayerResidual, &Vec<f64>))| {
            own.face_load.iter().for_each(|&(dof, f)| own.load[dof] = f);
            for (i, side) in sides(stack, layer) {
                let lambda = &state.lambda[points_of(stack.couplings, i)];
                stack.couplings[i].add_forces(side, lambda, &stack.bodies[layer].space, &mut own.load);
            }
            own.solver.residual(u, &own.load, force, &mut own.residual)
        };
        self.layers.par_iter_mut().zip(&state.u).enumerate().map(update).collect::<Vec<f64>>().iter().sum()
    }

    pub fn check(&mut self, state: &State, sets: &[AdmissibleSet]) -> Check {
        let energy = self.update(state);
        Check::of(self.stack, state, sets, energy, norm(self.layers.iter().map(|layer| &layer.residual[..])))
    }

    /// The displacement that a correction of 1 stands for in a layer.
    pub fn step_unit(&self, layer: usize) -> f64 {
        self.force / self.layers[layer].solver.unit()
    }
}
