//! The element types of Abaqus and CalculiX. A name is a family, a number, and letters that do not change the nodes.

use crate::shape::Shape::{self, *};

/// Families whose number is that of their nodes. Shells, membranes and lines serve as the faces of other elements.
const SOLIDS: [&str; 4] = ["C3D", "DC3D", "AC3D", "F3D"];
const SURFACES: [&str; 12] = ["CPS", "CPE", "CPEG", "CAX", "CGAX", "DC2D", "DCAX", "S", "DS", "M3D", "R3D", "SFM3D"];
const LINES: [&str; 4] = ["T2D", "T3D", "R2D", "RAX"];

#[derive(Clone, Copy)]
pub(super) struct Type {
    pub shape: Shape,
    pub nodes: usize,
    /// The word for `model.plane` that it is made for.
    pub plane: Option<&'static str>,
}

impl Type {
    pub fn of(name: &str) -> Option<Self> {
        let name = name.to_uppercase();
        let numbered = name.trim_end_matches(|c: char| !c.is_ascii_digit());
        let family = numbered.trim_end_matches(|c: char| c.is_ascii_digit());
        let (shape, nodes) = match (family, numbered[family.len()..].parse().ok()?) {
            (_, nodes @ (4 | 10)) if SOLIDS.contains(&family) => (Tetrahedron, nodes),
            (_, nodes @ (8 | 20 | 27)) if SOLIDS.contains(&family) => (Hexahedron, nodes),
            (_, nodes @ (6 | 15)) if SOLIDS.contains(&family) => (Prism, nodes),
            (_, nodes @ (5 | 13)) if SOLIDS.contains(&family) => (Pyramid, nodes),
            (_, nodes @ (3 | 6)) if SURFACES.contains(&family) => (Triangle, nodes),
            (_, nodes @ (4 | 8 | 9)) if SURFACES.contains(&family) => (Quadrilateral, nodes),
            (_, nodes @ (2 | 3)) if LINES.contains(&family) => (Line, nodes),
            ("STRI", 3) => (Triangle, 3),
            ("STRI", 65) => (Triangle, 6),
            ("B", 21 | 23 | 31 | 33) => (Line, 2),
            ("B", 22 | 32) => (Line, 3),
            _ => return None,
        };
        let plane =
            [("CPS", "stress"), ("CPE", "strain"), ("CAX", "axisymmetric")].into_iter().find(|own| own.0 == family);
        Some(Self { shape, nodes, plane: plane.map(|own| own.1) })
    }

    /// The corners among an element's nodes. A line has its middle node between them.
    pub fn corners(self, nodes: &[usize]) -> Vec<usize> {
        if self.shape == Line { vec![nodes[0], nodes[self.nodes - 1]] } else { nodes[..self.shape.corners()].to_vec() }
    }

    /// The ends of each edge of an element of second order, with the node between them.
    pub fn edge_nodes(self, nodes: &[usize]) -> impl Iterator<Item = ([usize; 2], usize)> {
        let edges: &[[usize; 2]] = match self.shape {
            Point | Line => &[],
            Triangle => &[[0, 1], [1, 2], [2, 0]],
            Quadrilateral => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Tetrahedron => &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
            Hexahedron => {
                &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]]
            }
            Prism => &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
            Pyramid => &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
        };
        edges.iter().zip(&nodes[self.shape.corners()..]).map(|(ends, &node)| (ends.map(|n| nodes[n]), node))
    }
}
