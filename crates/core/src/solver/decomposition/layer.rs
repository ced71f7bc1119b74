//! What layer decomposition asks of the loop that solves a layer's own problem, or the coarse one.

use crate::discrete::{Stack, State};
use crate::law::AdmissibleSet;
use crate::linalg::V3;
use crate::solver::Failure;
use crate::solver::newton::{Newton, System};

/// One layer alone, with its top held and its bottom in contact with a given face.
pub(crate) trait LayerProblem: Send {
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

/// One whose loads can be replaced.
pub(crate) trait Reloadable: LayerProblem {
    fn set_loads(&mut self, loads: &[Vec<f64>]);
}

/// Newton's loop on some layers, with a cycle if it is to `coarsen`.
pub(super) fn by_newton<'a>(
    stack: Stack<'a>,
    loads: Vec<Vec<f64>>,
    coarsen: bool,
    follows_pressure: bool,
) -> Box<dyn Reloadable + 'a> {
    match stack.bodies[0].space.dim {
        2 => Box::new(Newton::<2>::new(stack, System::new(stack, coarsen, &[]), loads).following(follows_pressure)),
        _ => Box::new(Newton::<3>::new(stack, System::new(stack, coarsen, &[]), loads).following(follows_pressure)),
    }
}
