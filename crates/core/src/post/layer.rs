//! A layer's mesh with the solution on it, for export.

use super::Solution;
use crate::element::PerNode;
use crate::linalg::{POINTS, tabulate, update_rows};

/// One layer of a solution.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LayerSolution {
    /// The position of each node.
    pub nodes: Vec<[f64; 3]>,
    /// The nodes of each element in turn, in VTK's order and with positive orientation.
    pub elements: Vec<usize>,
    /// How many nodes an element has.
    pub nodes_per_element: usize,
    /// The stress at each element's centroid, in the order xx, yy, zz, xy, yz, xz.
    pub stress: Vec<[f64; 6]>,
}

impl Solution {
    /// The displacement of each node of a layer. In 2D the third entry is zero.
    pub fn displacements(&self, layer: usize) -> Vec<[f64; 3]> {
        (0..self.meshed.bodies[layer].space.node_count()).map(|node| self.displacement(layer, node).into()).collect()
    }

    /// A layer's mesh and stress. Bricks, P3 and P4 come as the linear simplices between their nodes.
    pub fn layer(&self, layer: usize) -> LayerSolution {
        let space = &self.meshed.bodies[layer].space;
        let (mesh, is_subdivided) = (space.shown_mesh(), space.family.is_subdivided());
        let nodes_per_element = if is_subdivided { space.dim + 1 } else { space.element(0).nodes.len() };
        let mut elements = vec![0; nodes_per_element * mesh.cell_count()];
        update_rows(&mut elements, nodes_per_element, POINTS, |e, nodes| {
            let mut cell = mesh.cell(e);
            if mesh.simplex(&cell).is_inverted() {
                cell.swap(0, 1);
            }
            nodes.copy_from_slice(&if is_subdivided { PerNode::from_slice(&cell) } else { space.nodes_on(&cell) });
        });
        let stress = |e: usize| {
            let centre = mesh.simplex(&mesh.cell(e)).centroid();
            let read = |u: &[f64]| match space.bricks() {
                Some(bricks) => {
                    space.evaluate_box(bricks, u, [0, 1, 2].map(|a| bricks.lattice.0[a].cell_at(centre[a])), &centre)
                }
                None => space.evaluate(u, &space.element(e / (mesh.cell_count() / space.mesh.cell_count())), &centre),
            };
            self.sample_of(layer, &centre, self.local(layer, &centre, read)).stress
        };
        let stress = tabulate(mesh.cell_count(), stress);
        let nodes = (0..space.node_count()).map(|node| space.position(node).into()).collect();
        LayerSolution { nodes, elements, nodes_per_element, stress }
    }
}
