//! The shapes of elements, and how each is cut into simplices.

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

impl Shape {
    /// That of a face of an element, with these corners.
    pub fn of_face(corners: &[usize]) -> Self {
        [Line, Triangle, Quadrilateral][corners.len() - 2]
    }

    pub fn dim(self) -> usize {
        [0, 1, 2, 2, 3, 3, 3, 3][self as usize]
    }

    pub fn corners(self) -> usize {
        [1, 2, 3, 4, 4, 8, 6, 5][self as usize]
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

    /// The corners around each face of a solid, or at each side of a plane element, in the order of Abaqus.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Hexahedron => &[&[0, 1, 2, 3], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
            Prism => &[&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
            Pyramid => &[&[0, 1, 2, 3], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
            Tetrahedron => &[&[0, 1, 2], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
            Quadrilateral => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
            Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
            Point | Line => &[],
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quadrilateral_that_is_not_convex_is_cut_inside() {
        let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.0, 2.0, 0.0]];
        for order in [[0, 1, 2, 3], [1, 2, 3, 0], [3, 2, 1, 0]] {
            let triangles = cut_in_plane(&order, |tag| corners[tag]);
            assert!(triangles.iter().all(|triangle| triangle.contains(&0) && triangle.contains(&2)));
        }
    }
}
