//! A space as the linear simplices between its nodes, which is how files and figures show elements of a high degree.

use super::Space;
use crate::mesh::{Cell, Grid, Mesh, Simplices};
use std::borrow::Cow;

impl Space {
    /// The mesh on which it is shown. Its first vertices are nodes of the same number, and every cell of the space's own
    /// mesh becomes equally many of its cells, in turn.
    pub fn shown_mesh(&self) -> Cow<'_, Mesh> {
        if !self.family.is_subdivided() {
            return Cow::Borrowed(&self.mesh);
        }
        let cells = self.bricks().map_or_else(|| self.subdivided(), |bricks| bricks.subdivided());
        let points = (0..self.node_count()).map(|node| self.position(node)).collect();
        Cow::Owned(Mesh::Simplices(Simplices::new(points, cells)))
    }

    /// Freudenthal's subdivision. A simplex is the part x₁ ≥ x₂ ≥ … of a cube, and so holds some of a Kuhn mesh of that.
    fn subdivided(&self) -> Vec<Cell> {
        let (dim, k) = (self.mesh.cell(0).len() - 1, self.degree);
        let cube = Grid::uniform(&vec![[0.0, 1.0]; dim], &[k; 3]);
        let nodes = self.family.simplex().map_or(Vec::new(), |reference| reference.nodes(dim + 1));
        // The corner c counts once for each of the k levels that just c of the coordinates exceed.
        let node = |vertex: usize| {
            let index = &cube.index(vertex)[..dim];
            let mut corners: Vec<usize> =
                (0..k).rev().map(|level| index.iter().filter(|&&i| i > level).count()).collect();
            corners.truncate(if corners[0] == corners[k - 1] { 1 } else { k });
            index.is_sorted_by(|a, b| a >= b).then(|| nodes.iter().position(|node| *node == corners))?
        };
        let children: Vec<Cell> =
            (0..cube.cell_count()).filter_map(|e| cube.cell(e).into_iter().map(node).collect()).collect();
        let of_cell = |cell: Cell| {
            let nodes = self.nodes_on(&cell);
            children.iter().map(move |child| child.iter().map(|&n| nodes[n]).collect())
        };
        self.mesh.cells().flat_map(of_cell).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::{Family, P3, P4};
    use crate::model::Kinematics;

    #[test]
    fn the_shown_cells_fill_the_mesh_and_use_every_node() {
        for family in [Family::Simplex(&P3), Family::Simplex(&P4), Family::Brick(1), Family::Brick(3)] {
            for kinematics in [Kinematics::PlaneStrain, Kinematics::Solid] {
                let grid = Grid::uniform(&vec![[0.0, 2.0]; kinematics.dim()], &[2, 1, 3]);
                let whole = Space::new(Mesh::Grid(grid.clone()), family, kinematics);
                for space in [whole.trace(&grid.side(grid.dim() - 1, 1)).0, whole] {
                    let shown = space.shown_mesh();
                    let [own, volume] =
                        [&*shown, &space.mesh].map(|mesh| mesh.simplices().map(|cell| cell.measure()).sum::<f64>());
                    let used = crate::linalg::distinct(shown.cells().flatten());
                    assert!((own - volume).abs() < 1e-12 && used.len() == space.node_count(), "{family:?}");
                    assert_eq!(
                        shown.cell_count(),
                        space.mesh.cell_count() * space.degree.pow(shown.cell(0).len() as u32 - 1)
                    );
                }
            }
        }
    }
}
