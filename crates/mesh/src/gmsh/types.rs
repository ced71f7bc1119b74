//! Gmsh's element types. The corners come first among the nodes, and then the nodes inside each edge in turn.

use crate::shape::Shape::{self, *};

/// For each shape, the type numbers of its elements from order 1 up, and those of the ones with no nodes but on their edges.
/// A zero stands for an order that has none.
const TYPES: [(Shape, &[usize], &[usize]); 8] = [
    (Point, &[15], &[]),
    (Line, &[1, 8, 26, 27, 28, 62, 63, 64, 65, 66], &[]),
    (Triangle, &[2, 9, 21, 23, 25, 42, 43, 44, 45, 46], &[0, 0, 20, 22, 24, 52, 53, 54, 55, 56]),
    (Quadrilateral, &[3, 10, 36, 37, 38, 47, 48, 49, 50, 51], &[0, 16, 39, 40, 41, 57, 58, 59, 60, 61]),
    (Tetrahedron, &[4, 11, 29, 30, 31, 71, 72, 73, 74, 75], &[0, 0, 137, 32, 33, 79, 80, 81, 82, 83]),
    (Hexahedron, &[5, 12, 92, 93, 94, 95, 96, 97, 98], &[0, 17, 99, 100, 101, 102, 103, 104, 105]),
    (Prism, &[6, 13, 90, 91, 106, 107, 108, 109, 110], &[0, 18, 111, 112, 113, 114, 115, 116, 117]),
    (Pyramid, &[7, 14, 118, 119, 120, 121, 122, 123, 124], &[0, 19, 125, 126, 127, 128, 129, 130, 131]),
];

#[derive(Clone, Copy)]
pub(super) struct Type {
    pub shape: Shape,
    order: usize,
    pub nodes: usize,
}

fn edges(shape: Shape) -> &'static [[usize; 2]] {
    match shape {
        Point => &[],
        Line => &[[0, 1]],
        Triangle => &[[0, 1], [1, 2], [2, 0]],
        Quadrilateral => &[[0, 1], [1, 2], [2, 3], [3, 0]],
        Tetrahedron => &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
        Hexahedron => &[[0, 1], [0, 3], [0, 4], [1, 2], [1, 5], [2, 3], [2, 6], [3, 7], [4, 5], [4, 7], [5, 6], [6, 7]],
        Prism => &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 4], [2, 5], [3, 4], [3, 5], [4, 5]],
        Pyramid => &[[0, 1], [0, 3], [0, 4], [1, 2], [1, 4], [2, 3], [2, 4], [3, 4]],
    }
}

/// The nodes of a complete element with `n` of them along an edge.
fn complete(shape: Shape, n: usize) -> usize {
    match shape {
        Point => 1,
        Line | Quadrilateral | Hexahedron => n.pow(shape.dim() as u32),
        Triangle => n * (n + 1) / 2,
        Tetrahedron => n * (n + 1) * (n + 2) / 6,
        Prism => n * n * (n + 1) / 2,
        Pyramid => n * (n + 1) * (2 * n + 1) / 6,
    }
}

impl Type {
    pub fn of(number: usize) -> Option<Self> {
        let order_in = |numbers: &[usize]| Some(1 + numbers.iter().position(|&own| own == number && own > 0)?);
        TYPES.iter().find_map(|&(shape, whole, on_edges)| {
            let of_whole = order_in(whole).map(|order| Self { shape, order, nodes: complete(shape, order + 1) });
            of_whole.or(order_in(on_edges).map(|order| Self {
                shape,
                order,
                nodes: shape.corners() + (order - 1) * edges(shape).len(),
            }))
        })
    }

    /// The ends of each edge of an element with these `nodes`, and the node nearest to its middle. Order 1 has none.
    pub fn edge_nodes(self, nodes: &[usize]) -> impl Iterator<Item = ([usize; 2], usize)> {
        let inside = nodes[self.shape.corners()..].chunks(self.order.max(2) - 1);
        edges(self.shape).iter().zip(inside).map(|(ends, inside)| (ends.map(|n| nodes[n]), inside[inside.len() / 2]))
    }
}
