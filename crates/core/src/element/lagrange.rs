use super::polynomial::{jacobi, multisets, plus, principal_lattice, products, times};
use super::{BubbleName, Coordinates, PerNode, ReferenceElement, Shape};
use std::sync::OnceLock;

/// Lagrange's element of degree k = 3 or 4, with evenly spaced nodes.
///
/// A node that is the mean of α_i times the corner i has the shape Π_i Π_{n < α_i} (k b_i − n) / (n + 1).
///
/// A bubble belongs to an edge, a triangle or the tetrahedron. It is the product of the b_i of those corners, times the
/// orthogonal polynomial that brings its degree to k + 1.
#[derive(Debug)]
pub(crate) struct Lagrange(usize);

pub(crate) const P3: Lagrange = Lagrange(3);
pub(crate) const P4: Lagrange = Lagrange(4);

impl Lagrange {
    /// Each has k + 1 corners. The first of them occurs once, and how often each other one is repeated is the degree of the
    /// orthogonal polynomial towards it.
    fn names(&self, corners: usize) -> &'static [Vec<usize>] {
        static ALL: [[OnceLock<Vec<Vec<usize>>>; 5]; 5] = [const { [const { OnceLock::new() }; _] }; _];
        ALL[self.0][corners]
            .get_or_init(|| multisets(corners, self.0 + 1).into_iter().filter(|name| name[0] != name[1]).collect())
    }
}

impl ReferenceElement for Lagrange {
    fn degree(&self) -> usize {
        self.0
    }

    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]] {
        principal_lattice(self.0, corners)
    }

    fn shapes(&self, at: Coordinates<'_>) -> PerNode<Shape> {
        let k = self.0 as f64;
        let factor = |i: usize, n: usize| ((k * at.b[i] - n as f64) / (n + 1) as f64, at.g[i] * (k / (n + 1) as f64));
        products(self.0, at.corners, factor).collect()
    }

    fn bubble_names(&self, corners: usize) -> PerNode<BubbleName> {
        self.names(corners).iter().map(|name| std::array::from_fn(|n| name[n.min(self.0)])).collect()
    }

    fn bubbles(&self, at: Coordinates<'_>) -> PerNode<Shape> {
        let bubble = |name: &Vec<usize>| {
            let (mut product, mut earlier, mut alpha) = (at.own(name[0]), at.own(name[0]), 1);
            for run in name[1..].chunk_by(|a, b| a == b) {
                let (b, n) = (at.own(run[0]), run.len() - 1);
                product = times(times(product, b), jacobi(n, [alpha, 1], earlier, b));
                (earlier, alpha) = (plus(earlier, b), alpha + 2 * n + 2);
            }
            product
        };
        self.names(at.corners).iter().map(bubble).collect()
    }

    fn bubbles_lock(&self) -> bool {
        true
    }
}
