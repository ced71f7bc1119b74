//! From each level's nodes to the next level's, which are some of them. The constants are empirical.
//!
//! No cell becomes much wider than its layer is thick, since it would lock in bending. The rest is left to Cholesky, so
//! a very thin layer makes the last level large.

use crate::linalg::Sparse;

/// A level with no more unknowns than this is left to Cholesky, in 2D and in 3D.
pub(super) const COARSEST_DOFS: [f64; 2] = [800.0, 1000.0];
/// A level has to keep less than this share of the nodes to be worth its cost.
pub(super) const MOST_KEPT: f64 = 0.75;

/// No cell of a box becomes wider than this many times its layer's thickness. Flatter ones would lock in bending.
pub(super) const FLATTEST: f64 = 1.2;
/// In the other layers, that limit grows by this times the distance. So faces that match go on matching.
pub(super) const GROWTH: f64 = 4.0;

pub(super) struct Coarsening {
    /// The fine number of each coarse node, ascending.
    pub kept: Vec<usize>,
    /// P. Where a fine node is held, so are the coarse nodes that it follows.
    pub up: Sparse<f64>,
}
