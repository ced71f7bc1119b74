//! From each level's nodes to the next level's, which are some of them.

use super::boxes::Boxes;
use super::scattered::Scattered;
use crate::discrete::{Body, Nodes};
use crate::linalg::{Block, Sparse, V3, Vector};

/// A level with no more unknowns than this is left to Cholesky, in 2D and in 3D.
pub(super) const COARSEST_DOFS: [f64; 2] = [800.0, 1000.0];
/// A level has to keep less than this share of the nodes to be worth its cost.
pub(super) const MOST_KEPT: f64 = 0.75;

/// No cell becomes wider than this many times its layer's thickness. Flatter ones would lock in bending.
pub(super) const FLATTEST: f64 = 2.0;
/// In the other layers, that limit grows by this times the distance. So faces that match go on matching.
pub(super) const GROWTH: f64 = 4.0;

pub(super) struct Coarsening {
    /// The fine number of each coarse node, ascending.
    pub kept: Vec<usize>,
    /// P. Where a fine node is held, so are the coarse nodes that it follows.
    pub up: Sparse<f64>,
}

enum Rule {
    Boxes(Boxes),
    Scattered(Scattered),
}

/// The nodes of the coarsest level so far.
pub(super) struct Coarsener<const D: usize> {
    /// The number of each on the finest level.
    pub originals: Vec<usize>,
    pub positions: Vec<V3>,
    pub free: Vec<Vector<D>>,
    rule: Rule,
}

impl<const D: usize> Coarsener<D> {
    pub fn new(bodies: &[Body], nodes: &Nodes<D>) -> Self {
        let rule = Boxes::new(bodies).map_or_else(|| Rule::Scattered(Scattered::new(bodies, nodes)), Rule::Boxes);
        Self {
            originals: (0..nodes.len()).collect(),
            positions: nodes.positions.clone(),
            free: nodes.free.clone(),
            rule,
        }
    }

    /// Moves on to the next level, if there is to be one, and returns the interpolation from it.
    pub fn next(&mut self, k: &Sparse<Block<D>>) -> Option<Sparse<f64>> {
        if (D * self.positions.len()) as f64 <= COARSEST_DOFS[D - 2] {
            return None;
        }
        let Coarsening { kept, up } = match &mut self.rule {
            Rule::Boxes(boxes) => boxes.next()?,
            Rule::Scattered(scattered) => scattered.next(k, &self.positions, &self.free)?,
        };
        self.originals = kept.iter().map(|&node| self.originals[node]).collect();
        self.positions = kept.iter().map(|&node| self.positions[node]).collect();
        self.free = kept.iter().map(|&node| self.free[node]).collect();
        Some(up)
    }
}
