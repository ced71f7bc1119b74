//! The way down through the levels, by the rule that suits the mesh.

use super::boxes::Boxes;
use super::coarsening::{COARSEST_DOFS, Coarsening};
use super::scattered::{PointCloud, Scattered};
use crate::discrete::{Body, Nodes};
use crate::linalg::{Block, Sparse, V3, Vector};
use crate::mesh::Grid;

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
        let grids: Option<Vec<&Grid>> = bodies.iter().map(|body| body.space.mesh.grid()).collect();
        let boxes = grids.map(|grids| Boxes::new(&grids, bodies[0].space.family, bodies[0].space.is_radial()));
        let rule = boxes.map_or_else(|| Rule::Scattered(Scattered::new(bodies, nodes)), Rule::Boxes);
        let (positions, free) = (nodes.positions.clone(), nodes.free.clone());
        Self { originals: (0..nodes.len()).collect(), positions, free, rule }
    }

    /// Moves on to the next level, if there is to be one, and returns the interpolation from it.
    pub fn next(&mut self, k: &Sparse<Block<D>>) -> Option<Sparse<f64>> {
        if (D * self.positions.len()) as f64 <= COARSEST_DOFS[D - 2] {
            return None;
        }
        let Coarsening { kept, up } = match &mut self.rule {
            Rule::Boxes(boxes) => boxes.next()?,
            Rule::Scattered(scattered) => {
                scattered.next(PointCloud { k, positions: &self.positions, free: &self.free })?
            }
        };
        self.originals = kept.iter().map(|&node| self.originals[node]).collect();
        self.positions = kept.iter().map(|&node| self.positions[node]).collect();
        self.free = kept.iter().map(|&node| self.free[node]).collect();
        Some(up)
    }
}
