//! Gmsh's element types, and how each is cut into simplices.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
    Hexahedron,
    Prism,
    Pyramid,
}

use Shape::*;

/// For each shape, the type numbers of the MSH format with their numbers of nodes. The corners always come first.
const TYPES: [(Shape, &[(usize, usize)]); 8] = [
    (Point, &[(15, 1)]),
    (Line, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
    (Triangle, &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
    (Quadrilateral, &[(3, 4), (16, 8), (10, 9), (39, 12), (36, 16), (40, 16), (37, 25)]),
    (Tetrahedron, &[(4, 4), (11, 10), (137, 16), (29, 20), (30, 35), (31, 56)]),
    (Hexahedron, &[(5, 8), (17, 20), (12, 27), (99, 32), (92, 64), (93, 125)]),
    (Prism, &[(6, 6), (18, 15), (13, 18), (111, 24), (90, 40)]),
    (Pyramid, &[(7, 5), (19, 13), (14, 14), (118, 30)]),
];

impl Shape {
    /// The shape of a type, and its number of nodes.
    pub fn of_type(number: usize) -> Option<(Self, usize)> {
        TYPES.iter().find_map(|&(shape, types)| Some((shape, types.iter().find(|known| known.0 == number)?.1)))
    }

    pub fn dim(self) -> usize {
        [0, 1, 2, 2, 3, 3, 3, 3][self as usize]
    }

    pub fn corners(self) -> usize {
        TYPES[self as usize].1[0].1
    }

    /// Its name in the plural, unless it is a simplex.
    pub fn to_be_cut(self) -> Option<&'static str> {
        match self {
            Quadrilateral => Some("quadrilaterals"),
            Hexahedron => Some("hexahedra"),
            Prism => Some("prisms"),
            Pyramid => Some("pyramids"),
            Point | Line | Triangle | Tetrahedron => None,
        }
    }

    /// The corners around each face of a solid that has to be cut.
    fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Hexahedron => &[&[0, 1, 2, 3], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
            Prism => &[&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Pyramid => &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Point | Line | Triangle | Quadrilateral | Tetrahedron => &[],
        }
    }

    /// The simplices of an element with these node tags at its corners.
    ///
    /// A face is cut from its lowest tag, so the elements on its two sides agree. A solid is cut into the cones from
    /// its lowest tag over the faces that lie opposite (Dompierre et al., 8th International Meshing Roundtable, 1999).
    pub fn cut(self, corners: &[usize]) -> Vec<Vec<usize>> {
        match self {
            Quadrilateral => fan(corners, (0..4).min_by_key(|&n| corners[n]).unwrap_or(0)),
            Hexahedron | Prism | Pyramid => {
                let apex = corners.iter().copied().min().unwrap_or(0);
                let faces = self.faces().iter().map(|face| face.iter().map(|&n| corners[n]).collect::<Vec<usize>>());
                let triangles = |face: Vec<usize>| if face.len() == 4 { Quadrilateral.cut(&face) } else { vec![face] };
                let opposite = faces.filter(|face| !face.contains(&apex)).flat_map(triangles);
                opposite.map(|triangle| [vec![apex], triangle].concat()).collect()
            }
            Point | Line | Triangle | Tetrahedron => vec![corners.to_vec()],
        }
    }
}

/// A quadrilateral's two triangles, on the diagonal from corner `first`.
fn fan(corners: &[usize], first: usize) -> Vec<Vec<usize>> {
    [[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|n| corners[(first + n) % 4]).to_vec()).to_vec()
}

/// A quadrilateral of a plane mesh is cut through its widest corner, which is right also where it is not convex.
pub(super) fn cut_in_plane(corners: &[usize], position: impl Fn(usize) -> [f64; 3]) -> Vec<Vec<usize>> {
    let side = |n: usize| [0, 1].map(|axis| position(corners[(n + 1) % 4])[axis] - position(corners[n % 4])[axis]);
    let turn = |n: usize| {
        let ([ax, ay], [bx, by]) = (side(n + 3), side(n));
        (ax * by - ay * bx).atan2(ax * bx + ay * by)
    };
    let sense = (0..4).map(turn).sum::<f64>().signum();
    let least_turn = |first: usize| (sense * turn(first)).min(sense * turn(first + 2));
    fan(corners, usize::from(least_turn(1) < least_turn(0) - 1e-6))
}
