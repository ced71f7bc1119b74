//! What an element is. It serves segments, triangles and tetrahedra, which have 2, 3 and 4 `corners`.

use crate::linalg::V3;
use crate::mesh::Barycentric;

/// One entry per node, or per bubble, of an element. Up to P2's ten, they need no allocation.
pub(crate) type PerNode<T> = smallvec::SmallVec<[T; 10]>;

/// Adds a term to each of some sums, which may not have begun.
#[inline(always)]
pub(crate) fn accumulate<T: std::ops::AddAssign>(sums: &mut PerNode<T>, terms: impl Iterator<Item = T>) {
    match sums.is_empty() {
        true => sums.extend(terms),
        false => sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term),
    }
}

/// The corners of the edge, triangle or tetrahedron that a bubble belongs to, ascending. Repeats tell its bubbles apart.
pub(crate) type BubbleName = [usize; 5];

/// The value and the gradient of a function at a point.
pub(crate) type Shape = (f64, V3);

/// A point of a cell: its barycentric coordinates b, and their gradients g.
#[derive(Clone, Copy)]
pub(crate) struct Coordinates<'a> {
    pub corners: usize,
    pub b: Barycentric,
    pub g: &'a [V3; 4],
}

pub(crate) trait ReferenceElement: std::fmt::Debug + Sync {
    /// It holds every polynomial of this degree.
    fn degree(&self) -> usize;

    /// Whether the corners are its first nodes, and neighbours share their nodes.
    fn is_continuous(&self) -> bool {
        true
    }

    /// Whether each shape function is 1 at its own node, and 0 at the others.
    fn is_nodal(&self) -> bool {
        true
    }

    /// Whether VTK has a cell with its nodes, in their order.
    fn has_vtk_cell(&self) -> bool {
        false
    }

    /// Its other nodes. Each is given by the corners whose mean it is, and may repeat a corner.
    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]];

    /// The shape function of each node.
    fn shapes(&self, at: Coordinates<'_>) -> PerNode<Shape>;

    /// The functions that raise its degree by one, for the estimate of the error. A multiplier needs none.
    fn bubble_names(&self, _corners: usize) -> PerNode<BubbleName> {
        PerNode::new()
    }

    /// Those functions, in the same order.
    fn bubbles(&self, _at: Coordinates<'_>) -> PerNode<Shape> {
        PerNode::new()
    }

    /// Whether they cannot change the cell's volume, and so lock in a nearly incompressible material.
    fn bubbles_lock(&self) -> bool {
        false
    }

    /// Whether its nodes are the corners and no others, so that its gradient is constant in a cell.
    fn is_affine(&self) -> bool {
        self.is_continuous() && self.further_nodes(4).is_empty()
    }

    /// Its nodes on a cell, each as the corners whose mean it is.
    fn nodes(&self, corners: usize) -> Vec<&'static [usize]> {
        let own: &[&[usize]] = if self.is_continuous() { &[&[0], &[1], &[2], &[3]] } else { &[] };
        own.iter().take(corners).chain(self.further_nodes(corners)).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::{B2, B3, B4, P0, P1, P2, P3, P4, rule};
    use crate::mesh::Simplex;

    const ELEMENTS: [&dyn ReferenceElement; 8] = [&P0, &P1, &P2, &P3, &P4, &B2, &B3, &B4];

    /// Every element on a skew segment, triangle and tetrahedron.
    fn cases() -> impl Iterator<Item = (&'static dyn ReferenceElement, Simplex)> {
        let points = [[0.1, 0.2, 0.0], [1.3, 0.1, 0.2], [0.4, 0.9, -0.1], [0.2, 0.3, 0.8]].map(V3::from);
        ELEMENTS
            .into_iter()
            .flat_map(move |element| (2..=4).map(move |n| (element, points[..n].iter().copied().collect())))
    }

    fn at<T>(simplex: &Simplex, x: &V3, read: impl Fn(Coordinates<'_>) -> T) -> T {
        let g = simplex.gradients();
        read(Coordinates { corners: simplex.points.len(), b: simplex.barycentric(&g, x), g: &g })
    }

    fn positions(element: &dyn ReferenceElement, simplex: &Simplex) -> Vec<V3> {
        let mean = |corners: &[usize]| corners.iter().map(|&c| simplex.points[c]).sum::<V3>() / corners.len() as f64;
        element.nodes(simplex.points.len()).into_iter().map(mean).collect()
    }

    fn inside(simplex: &Simplex) -> impl Iterator<Item = V3> {
        crate::element::quadrature(simplex, 3).map(|(x, _)| x)
    }

    #[test]
    fn each_shape_is_one_at_its_own_node_and_zero_at_the_others() {
        for (element, simplex) in cases().filter(|(element, _)| element.is_nodal()) {
            let positions = positions(element, &simplex);
            for (i, x) in positions.iter().enumerate() {
                let shapes = at(&simplex, x, |at| element.shapes(at));
                assert_eq!(shapes.len(), positions.len());
                assert!(
                    shapes.iter().enumerate().all(|(j, shape)| (shape.0 - f64::from(i == j)).abs() < 1e-14),
                    "{element:?}"
                );
            }
        }
    }

    #[test]
    fn the_shapes_are_a_partition_of_unity_and_hold_the_polynomials_of_their_degree() {
        for (element, simplex) in cases() {
            // Bernstein's coefficients are the values at the nodes only for a linear function.
            let highest = if element.is_nodal() { element.degree() as i32 } else { 1 };
            for (x, power) in inside(&simplex).flat_map(|x| (0..=highest).map(move |power| (x, power))) {
                let polynomial = |x: &V3| (0.3 + x.dot(&V3::new(1.0, -2.0, 0.5))).powi(power);
                let terms = at(&simplex, &x, |at| element.shapes(at)).into_iter().zip(positions(element, &simplex));
                let sum: f64 = terms.map(|(shape, node)| shape.0 * polynomial(&node)).sum();
                assert!((sum - polynomial(&x)).abs() < 1e-13, "{element:?}, degree {power}");
            }
        }
    }

    #[test]
    fn the_gradients_of_shapes_and_bubbles_match_differences() {
        for (element, simplex) in cases() {
            let all = |x: V3| at(&simplex, &x, |at| [&element.shapes(at)[..], &element.bubbles(at)].concat());
            let corners = simplex.points.len();
            for (x, axis) in inside(&simplex).flat_map(|x| (0..3).map(move |axis| (x, axis))) {
                let [behind, here, ahead] = [-1e-6, 0.0, 1e-6].map(|step| all(x + V3::ith(axis, step)));
                assert_eq!(here.len(), element.nodes(corners).len() + element.bubble_names(corners).len());
                let error = |n: usize| (ahead[n].0 - behind[n].0) / 2e-6 - here[n].1[axis];
                assert!((0..here.len()).all(|n| error(n).abs() < 1e-8), "{element:?}");
            }
        }
    }

    #[test]
    fn the_bubbles_complete_the_polynomials_of_the_next_degree() {
        for (element, simplex) in cases().filter(|(element, _)| !element.bubble_names(2).is_empty()) {
            let all = |x: V3| at(&simplex, &x, |at| [&element.shapes(at)[..], &element.bubbles(at)].concat());
            let rows: Vec<Vec<Shape>> = crate::element::quadrature(&simplex, 12).map(|(x, _)| all(x)).collect();
            let values = nalgebra::DMatrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j].0);
            let count = num_integer::binomial(element.degree() + 1 + simplex.dim(), simplex.dim());
            assert_eq!((values.ncols(), values.rank(1e-9)), (count, count), "{element:?}");
        }
    }

    #[test]
    fn an_order_of_quadrature_that_is_not_available_is_an_error() {
        assert!(rule(2, 45, false).is_ok());
        assert!(rule(2, 46, false).is_err_and(|error| error.message.contains("46")));
    }
}
