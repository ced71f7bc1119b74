//! What a solve tells whoever watches it.

/// Where a solve has got to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The size of the mesh that is being worked on.
    pub h: f64,
    /// Whether that mesh only gives the first iterate.
    pub is_start: bool,
    /// The relative length of the last step, which has to fall to the tolerance. `None` while the mesh is set up.
    pub step: Option<f64>,
}

pub(super) type Watch<'a> = &'a (dyn Fn(Progress) + Sync);
