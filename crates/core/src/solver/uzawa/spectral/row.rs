//! What the preconditioner is told of a Newton system.

use crate::law::Rotation;
use crate::linalg::V3;

/// One point's part of a Newton system (F̃ + κ) d = b, in the point's turned frame.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ReducedRow {
    pub rotation: Rotation,
    /// 1 for each component that the system solves for, else 0.
    pub free: V3,
    pub kappa: V3,
}
