//! The compliance F̃ ≈ G K⁻¹ Gᵀ of the interfaces, as the interface QP sees it.

use crate::law::Rotation;
use crate::linalg::V3;

/// One point's part of a Newton system (F̃ + κ) d = b, in the point's turned frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct ReducedRow {
    pub rotation: Rotation,
    /// 1 for each component that the system solves for, else 0.
    pub free: V3,
    pub kappa: V3,
}

/// How exactly the QP is worth solving with a compliance.
#[derive(Debug, Clone, Copy)]
pub(super) struct Accuracy {
    /// ε: the QP uses F̃ + ε D, which is definite even where λ is not unique. The fixed point is not affected.
    pub regularisation: f64,
    /// The least ε that the safeguard goes down to.
    pub safe_regularisation: f64,
    /// By how much one outer step should cut the QP's residual.
    pub reduction: f64,
    /// By how much one Newton step's conjugate gradients should cut it.
    pub forcing: f64,
    /// From this many Newton steps on, a modest gain is enough: the next outer step will change the QP anyway.
    pub newton_steps: usize,
    /// The share of the first residual under which Newton's best iterate is kept without calling the safeguard.
    pub acceptable: f64,
}

pub(super) trait Compliance: Send {
    /// D: at each point, the size of F̃ for a traction that varies from point to point.
    fn scales(&self) -> &[f64];

    fn accuracy(&self) -> Accuracy;

    /// out = F̃ λ.
    fn apply(&mut self, lambda: &[V3], out: &mut [V3]);

    /// Gets ready to precondition a Newton system.
    fn prepare(&mut self, system: &[ReducedRow]);

    /// z ≈ (F̃ + κ)⁻¹ r on the free components.
    fn precondition(&mut self, system: &[ReducedRow], r: &[V3], z: &mut [V3]);
}
