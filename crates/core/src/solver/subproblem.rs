//! What layer decomposition asks of the solver that it is given for a layer's own problem, or for the coarse one.

use super::Failure;
use super::preconditioner::LayerSolver;
use crate::discrete::{Body, Stack, State};
use crate::law::AdmissibleSet;
use crate::linalg::{Singular, V3};

/// A solver that can be set up on a part of a stack.
pub(crate) trait Subsolver: Sync {
    /// `force` is the norm of the whole model's load. Unless its bounds are to `follow_pressure`, the caller sets them.
    fn prepare<'a>(
        &self,
        stack: Stack<'a>,
        loads: Vec<Vec<f64>>,
        force: f64,
        follow_pressure: bool,
    ) -> Result<Box<dyn Subproblem + 'a>, Singular>;

    fn can_follow_pressure(&self) -> bool;

    /// K and V ≈ K⁻¹ of a layer that its supports hold.
    fn layer_solver(&self, body: &Body) -> Result<Box<dyn LayerSolver>, Singular>;
}

/// Some layers whose last is in contact with a given face, to be solved again and again.
pub(crate) trait Subproblem: Send {
    fn set_loads(&mut self, loads: Vec<Vec<f64>>);

    fn set_bounds(&mut self, sets: &[AdmissibleSet]);

    /// `offset` is the given face's part of G u. `least_energy` stands in for uᵀKu where that is smaller.
    fn solve(&mut self, state: &mut State, offset: Vec<V3>, least_energy: f64, tolerance: f64) -> Result<(), Failure>;

    /// The same, but one that stalls leaves its last iterate. Returns the tolerance that was reached.
    fn attempt(
        &mut self,
        state: &mut State,
        offset: Vec<V3>,
        least_energy: f64,
        tolerance: f64,
    ) -> Result<f64, Failure> {
        match self.solve(state, offset, least_energy, tolerance) {
            Err(Failure::Stalled { last, .. }) if last.is_finite() => Ok(last),
            ending => ending.map(|()| tolerance),
        }
    }

    /// The inner iterations so far.
    fn products(&self) -> usize;
}
