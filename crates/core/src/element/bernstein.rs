use super::polynomial::{principal_lattice, products, scaled};
use super::{Coordinates, PerNode, ReferenceElement, Shape};

/// The polynomials of degree k = 2, 3 or 4 in Bernstein's basis, k! Π_i b_i^α_i / α_i!. They serve as multipliers.
///
/// No function of this basis is negative anywhere, as some of Lagrange's are. So a traction whose coefficients meet a
/// contact law's bounds meets them at every point.
#[derive(Debug)]
pub(crate) struct Bernstein(usize);

pub(crate) const B2: Bernstein = Bernstein(2);
pub(crate) const B3: Bernstein = Bernstein(3);
pub(crate) const B4: Bernstein = Bernstein(4);

impl ReferenceElement for Bernstein {
    fn degree(&self) -> usize {
        self.0
    }

    fn is_nodal(&self) -> bool {
        false
    }

    fn further_nodes(&self, corners: usize) -> &'static [&'static [usize]] {
        principal_lattice(self.0, corners)
    }

    fn shapes(&self, at: Coordinates<'_>) -> PerNode<Shape> {
        let factorial = (1..=self.0).product::<usize>() as f64;
        let factor = |i: usize, n: usize| scaled(at.own(i), 1.0 / (n + 1) as f64);
        products(self.0, at.corners, factor).map(|shape| scaled(shape, factorial)).collect()
    }
}
