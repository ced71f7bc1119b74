//! The coarse problem across the layers: a model of how the faces yield, for where the Neumann problems are a poor one.
//!
//! A thin layer on its own bends under the least force, and ties its two faces to each other. A stiff layer on a soft
//! one puts sharp kinks into the energy wherever a point starts to stick. Weights for each face show none of that.
//!
//! The model has the faces' own nodes and contact laws. Its cells double in height away from them, as a wave on a face
//! dies out within its own length. For the imbalance r, its displacement v and traction μ solve
//!
//! ```text
//! K v + Gᵀ(μ − λ) = r,      μ in Λ for the jump G u + G v
//! ```

use crate::discrete::{Body, LOWER, MeshedModel, Stack, State, points_of};
use crate::linalg::V3;
use crate::model::Model;
use crate::solver::Failure;
use crate::solver::iteration::{Iteration, Subsolver, Task};
use std::sync::OnceLock;

/// It only gives a direction. Like the next two, this is empirical.
const TOLERANCE: f64 = 0.03;
/// A solve that has stalled above this says nothing of how far the faces still have to go.
const SETTLED: f64 = 0.1;
/// A layer is thin below this fraction of the stack's width.
const THIN: f64 = 0.025;

/// Whether the Neumann problems are not worth trying. Under Coulomb's law there is no energy whose curvature their
/// steps could learn.
pub(crate) fn starts_coarse(model: &Model) -> bool {
    let width = model.bounds()[..model.dim() - 1].iter().map(|[from, to]| to - from).fold(f64::INFINITY, f64::min);
    model.follows_pressure() || model.layers().iter().any(|layer| layer.thickness < THIN * width)
}

/// The same model, with fewer planes of nodes inside its layers.
fn coarsened(meshed: &MeshedModel) -> Result<MeshedModel, Failure> {
    let MeshedModel { model, discretization, meshing, .. } = meshed;
    let body = |layer: usize| {
        let mut grid = discretization.grid(model, meshing.size, layer, discretization.scale(layer));
        let heights = &mut grid.axes[model.dim() - 1];
        *heights = thinned(heights, [layer < model.contacts(), layer > 0]);
        grid.even = false;
        Body::from_grid(model, discretization, layer, grid)
    };
    let bodies = (0..model.layers().len()).map(body).collect();
    let (model, discretization, meshing) = (model.clone(), discretization.clone(), meshing.clone());
    MeshedModel { model, discretization, meshing, bodies, couplings: Vec::new() }.coupled().or(Err(Failure::Singular))
}

/// Both ends, and the planes that lie 1, 3, 7, … cells from the nearest of those that are an `interface`.
fn thinned(planes: &[f64], interface: [bool; 2]) -> Vec<f64> {
    let last = planes.len() - 1;
    let distance =
        |k: usize| [k, last - k].into_iter().zip(interface).filter_map(|(cells, counts)| counts.then_some(cells)).min();
    let is_kept = |&k: &usize| k == 0 || k == last || distance(k).is_some_and(|cells| (cells + 1).is_power_of_two());
    (0..=last).filter(is_kept).map(|k| planes[k]).collect()
}

pub(super) struct Coarse<'a> {
    fine: &'a MeshedModel,
    solver: &'a dyn Subsolver,
    /// Both are empty until it is started.
    meshed: &'a OnceLock<MeshedModel>,
    running: Option<Box<dyn Iteration<'a> + 'a>>,
    /// The tolerance that its last solve met.
    reached: f64,
}

impl<'a> Coarse<'a> {
    pub fn new(fine: &'a MeshedModel, meshed: &'a OnceLock<MeshedModel>, solver: &'a dyn Subsolver) -> Self {
        Self { fine, solver, meshed, running: None, reached: 1.0 }
    }

    /// From now on, it takes the place of the Neumann problems.
    pub fn start(&mut self, fine: &Task<'_>) -> Result<(), Failure> {
        let meshed = coarsened(self.fine)?;
        let stack = Stack::of(self.meshed.get_or_init(|| meshed));
        self.running = Some(self.solver.prepare(Task::new(stack, at_rest(stack), fine.force, fine.follow_pressure))?);
        Ok(())
    }

    pub fn has_started(&self) -> bool {
        self.running.is_some()
    }

    /// Whether the last correction is known well enough to judge the solve by its length.
    pub fn has_settled(&self) -> bool {
        self.reached <= SETTLED
    }

    /// v on the faces, for the `state` of the layers `fine`. One whose energy is `negligible` need not be accurate.
    pub fn correction(
        &mut self,
        fine: &Task<'_>,
        state: &State,
        imbalance: &[V3],
        negligible: f64,
    ) -> Result<Vec<V3>, Failure> {
        // Until the faces fit, the layers' tractions can be far too large to start from.
        let lambda = if self.has_settled() { state.lambda.clone() } else { vec![V3::zeros(); state.lambda.len()] };
        let running = self.running.as_mut().expect("it has been started");
        let task = running.task();
        let stack @ Stack { bodies, couplings, .. } = task.stack;
        let mut loads = at_rest(stack);
        for ((layer, node), force) in stack.face_nodes(LOWER).zip(imbalance) {
            bodies[layer].space.add(&mut loads[layer], node, force);
        }
        for (i, coupling) in couplings.iter().enumerate() {
            let reaction: Vec<V3> = state.lambda[points_of(couplings, i)].iter().map(|lambda| -lambda).collect();
            stack.sides(i).for_each(|(side, n)| coupling.add_forces(side, &reaction, &bodies[n].space, &mut loads[n]));
        }
        bodies.iter().zip(&mut loads).for_each(|(body, load)| body.supports.clear(load));
        (task.loads, task.sets) = (Some(loads), fine.sets_under(&state.lambda));
        (task.offset, task.least_energy) = (fine.stack.jumps_of(&state.u), negligible);
        let mut own = State { u: at_rest(stack), lambda };
        self.reached = running.attempt(&mut own, TOLERANCE)?;
        Ok(stack.face_nodes(LOWER).map(|(layer, node)| bodies[layer].space.value(&own.u[layer], node)).collect())
    }
}

fn at_rest(stack: Stack<'_>) -> Vec<Vec<f64>> {
    stack.bodies.iter().map(Body::at_rest).collect()
}
