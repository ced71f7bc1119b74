//! What an element is. It serves segments, triangles and tetrahedra, which have 2, 3 and 4 `corners`.

use super::quadrature::{Rule, rule};
use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::Barycentric;

/// The most nodes, and the most bubbles, of any element.
pub(crate) const MOST_NODES: usize = 10;

/// One entry per node, or per bubble, of an element.
pub(crate) type PerNode<T> = arrayvec::ArrayVec<T, MOST_NODES>;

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

    /// Its other nodes. Each is given by the corners whose mean it is, and may repeat a corner.
    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]];

    /// The shape function of each node.
    fn shapes(&self, at: Coordinates<'_>) -> PerNode<Shape>;

    /// The functions that raise its degree by one, for the estimate of the error. Each is named by the corners of its
    /// triangle, or by those of its edge with the second repeated. A multiplier needs none.
    fn bubble_names(&self, _corners: usize) -> PerNode<[usize; 3]> {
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

    /// A rule that is exact for polynomials of degree `order`. A `lean` one has fewer points, and suits formulas less.
    fn quadrature(&self, corners: usize, order: usize, lean: bool) -> Result<&'static Rule, ModelError> {
        rule(corners - 1, order, lean)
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
    use crate::element::{P0, P1, P2};
    use crate::mesh::Simplex;

    const ELEMENTS: [&dyn ReferenceElement; 3] = [&P0, &P1, &P2];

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
        for (element, simplex) in cases() {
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
            for (x, power) in inside(&simplex).flat_map(|x| (0..=element.degree() as i32).map(move |power| (x, power)))
            {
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
    fn an_order_of_quadrature_that_is_not_available_is_an_error() {
        assert!(P2.quadrature(3, 20, false).is_ok());
        assert!(P2.quadrature(3, 21, false).is_err_and(|error| error.message.contains("21")));
    }
}
