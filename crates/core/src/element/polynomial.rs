//! Polynomials in barycentric coordinates, each carried with its gradient.

use super::{Coordinates, Shape};
use crate::linalg::V3;
use std::sync::OnceLock;

const ONE: Shape = (1.0, V3::new(0.0, 0.0, 0.0));

impl Coordinates<'_> {
    /// b_i.
    pub(super) fn own(&self, corner: usize) -> Shape {
        (self.b[corner], self.g[corner])
    }
}

/// The product rule.
pub(super) fn times(a: Shape, b: Shape) -> Shape {
    (a.0 * b.0, a.1 * b.0 + b.1 * a.0)
}

pub(super) fn plus(a: Shape, b: Shape) -> Shape {
    (a.0 + b.0, a.1 + b.1)
}

pub(super) fn scaled(a: Shape, factor: f64) -> Shape {
    (a.0 * factor, a.1 * factor)
}

/// Jacobi's polynomial P_n^(α, β) at (y − x)/(y + x), times (x + y)ⁿ.
pub(super) fn jacobi(n: usize, [alpha, beta]: [usize; 2], x: Shape, y: Shape) -> Shape {
    let term = |s: usize| {
        let monomial = (0..n).map(|m| if m < s { scaled(x, -1.0) } else { y }).fold(ONE, times);
        scaled(monomial, (num_integer::binomial(n + alpha, n - s) * num_integer::binomial(n + beta, s)) as f64)
    };
    (0..=n).map(term).fold(Shape::default(), plus)
}

/// Every way to pick `count` of so many things, in ascending order and with repeats.
pub(crate) fn multisets(things: usize, count: usize) -> Vec<Vec<usize>> {
    let extend =
        |set: Vec<usize>| (set.last().map_or(0, |&last| last)..things).map(move |next| [&set[..], &[next]].concat());
    (0..count).fold(vec![Vec::new()], |sets, _| sets.into_iter().flat_map(extend).collect())
}

/// The points of a simplex whose barycentric coordinates are multiples of 1/`degree`, without its corners. Each is the
/// mean of `degree` corners.
pub(super) fn principal_lattice(degree: usize, corners: usize) -> &'static [&'static [usize]] {
    static ALL: [[OnceLock<Vec<&[usize]>>; 5]; 5] = [const { [const { OnceLock::new() }; _] }; _];
    ALL[degree][corners].get_or_init(|| {
        let inner = multisets(corners, degree).into_iter().filter(|node| node[0] != node[degree - 1]);
        inner.map(|node| &*node.leak()).collect()
    })
}

/// A function for each corner and each node of that lattice. It is the product, over the corners that the node is the
/// mean of, of `factor(corner, how often that corner came before)`.
pub(super) fn products(
    degree: usize,
    corners: usize,
    factor: impl Fn(usize, usize) -> Shape,
) -> impl Iterator<Item = Shape> {
    // By corner, the products of its first 1, 2, … factors.
    let mut powers = [[ONE; 5]; 4];
    for (corner, powers) in powers.iter_mut().enumerate().take(corners) {
        (0..degree).for_each(|n| powers[n + 1] = times(powers[n], factor(corner, n)));
    }
    let of_node =
        move |node: &&[usize]| node.chunk_by(|a, b| a == b).map(|run| powers[run[0]][run.len()]).fold(ONE, times);
    (0..corners).map(move |corner| powers[corner][degree]).chain(principal_lattice(degree, corners).iter().map(of_node))
}
