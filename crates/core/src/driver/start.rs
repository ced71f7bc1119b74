//! The first iterate of a solve: another mesh's solution, or rest.

use super::choice::Algorithm;
use super::{Method, Progress, Solver};
use crate::discrete::{Discretization, MeshedModel, Multiplier, State};
use crate::linalg::{V3, tabulate};
use crate::post::Solution;

/// A coarser mesh gives the first iterate if it has so many cells along every side in plan, on stencils and otherwise.
/// It is solved to this tolerance, well below the difference between the two meshes. All are empirical.
const MIXED: ([f64; 2], f64) = ([16.0, 5.0], 4e-3);
/// Its first steps are its slowest, so it gains more from a good start.
const DECOMPOSITION: ([f64; 2], f64) = ([8.0, 3.0], 1e-3);
/// A solve that starts another multiplier space on the same mesh stops here. Empirical.
const SAME_MESH_TOLERANCE: f64 = 1e-4;

impl Solver {
    /// A rough solution, on the next coarser mesh or with bricks of the next lower degree. Without one the solve only takes longer.
    pub(super) fn coarse_start(&self, meshed: &MeshedModel, watch: &(dyn Fn(Progress) + Sync)) -> Option<Solution> {
        let (model, size) = (&meshed.model, meshed.meshing.size.coarser());
        let watch = |progress: Progress| watch(Progress { is_start: true, ..progress });
        let on_stencils = self.algorithm(model) == Algorithm::Stencils;
        if on_stencils && self.has_redundant_constraints(model) {
            // On the same mesh, the cheaper space gives nearly the same displacement.
            let discretization = Discretization { multiplier: Multiplier::P1, ..self.discretization.clone() };
            let rough = Self { discretization, tolerance: Some(SAME_MESH_TOLERANCE), ..self.clone() };
            return rough.solve_on(model, meshed.meshing.size.into(), None, &watch).ok();
        }
        if self.algorithm(model) == Algorithm::Modes && model.contact_laws().all(|law| law.is_linear()) {
            return None;
        }
        let lower = self.discretization.order.with_degree(self.discretization.order.degree() - 1);
        if let Some(order) = lower.filter(|_| self.algorithm(model) == Algorithm::Modes) {
            let discretization = Discretization { order, ..self.discretization.clone() };
            let rough = Self { discretization, tolerance: Some(MIXED.1), ..self.clone() };
            return rough.solve_on(model, meshed.meshing.size.into(), None, &watch).ok();
        }
        let cells = self.discretization.cells(model, size, 0, self.discretization.scale(0));
        let exists = !model.is_meshed() || meshed.meshing.size.halvings() > 0;
        let ([fewest_on_stencils, fewest], tolerance) =
            if self.method == Method::Mixed { MIXED } else { DECOMPOSITION };
        let fewest = if on_stencils { fewest_on_stencils } else { fewest };
        // A graded mesh has a cell between each two edges of the loads, however large H is.
        let is_coarser =
            cells != self.discretization.cells(model, meshed.meshing.size, 0, self.discretization.scale(0));
        let worthwhile = exists && is_coarser && cells[..model.dim() - 1].iter().all(|&cells| cells >= fewest);
        let rough = Self { tolerance: Some(tolerance), ..self.clone() };
        worthwhile.then(|| rough.solve_on(model, size.into(), None, &watch).ok())?
    }
}

impl Solution {
    /// This solution, interpolated to the spaces of another problem.
    pub(super) fn transferred_to(&self, meshed: &MeshedModel) -> State {
        let mut state = State { u: Vec::new(), lambda: Vec::new() };
        for ((body, source), u) in meshed.bodies.iter().zip(&self.meshed.bodies).zip(&self.state.u) {
            let mut u = body.space.interpolate(&source.space, u);
            body.supports.impose(&mut u);
            state.u.push(u);
        }
        for (i, (coupling, source)) in meshed.couplings.iter().zip(&self.meshed.couplings).enumerate() {
            let lambda = if source.pointwise.is_some() { self.coefficients(i) } else { self.lambda(i) };
            state.lambda.extend(tabulate(coupling.len(), |j| {
                let traction = source.nodal().traction_at(lambda, &coupling.position(j));
                coupling.frame(j).tr_mul(&traction).component_mul(&coupling.masks[j])
            }));
        }
        state.lambda.resize(meshed.points(), V3::zeros());
        state
    }
}
