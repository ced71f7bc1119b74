//! The part of the preconditioner that copes with P0 on a line.
//!
//! There F = B C Bᵀ, and Bᵀ all but cancels a traction that changes sign from facet to facet. How nearly depends on
//! where each stretch of free facets ends, which no symbol sees. But T = B Bᵀ + κ/c is tridiagonal, and so is solved
//! exactly on the free components. With c a typical value of C,
//!
//! ```text
//! (B C Bᵀ + κ)⁻¹ ≈ T⁻¹ (B C⁻¹ Bᵀ + κ/c²) T⁻¹
//! ```

use super::ReducedRow;
use crate::linalg::{Sparse, V3};

/// One facet's row of T = L D Lᵀ, for each component.
#[derive(Clone, Copy, Default)]
struct Link {
    /// L's entry for the facet before.
    lower: V3,
    /// 0 where the component is fixed.
    inverse_pivot: V3,
}

pub(super) struct Chain {
    /// B Bᵀ on one interface: its diagonal, and each facet's entry for the one before.
    diagonal: Vec<f64>,
    beside: Vec<f64>,
    links: Vec<Link>,
}

impl Chain {
    pub fn new(b: &Sparse<f64>) -> Self {
        let square = b.times(&b.transposed());
        let entry = |i: usize, j: usize| square.row(i).find(|&(k, _)| k == j).map_or(0.0, |(_, &entry)| entry);
        Self {
            diagonal: (0..b.height).map(|j| entry(j, j)).collect(),
            beside: (0..b.height).map(|j| if j > 0 { entry(j, j - 1) } else { 0.0 }).collect(),
            links: Vec::new(),
        }
    }

    /// `compliances` has c for each interface.
    pub fn factor(&mut self, system: &[ReducedRow], compliances: &[f64]) {
        self.links.clear();
        let mut before = Link::default();
        for (j, point) in system.iter().enumerate() {
            let (interface, facet) = (j / self.diagonal.len(), j % self.diagonal.len());
            let lower = before.inverse_pivot * self.beside[facet];
            let pivot =
                (point.kappa / compliances[interface] - lower * self.beside[facet]).add_scalar(self.diagonal[facet]);
            before = Link { lower, inverse_pivot: point.free.component_div(&pivot) };
            self.links.push(before);
        }
    }

    /// x ← T⁻¹ x.
    pub fn solve(&self, x: &mut [V3]) {
        let mut before = V3::zeros();
        for (x, link) in x.iter_mut().zip(&self.links) {
            *x -= link.lower.component_mul(&before);
            before = *x;
        }
        let mut carried = V3::zeros();
        for (x, link) in x.iter_mut().zip(&self.links).rev() {
            *x = x.component_mul(&link.inverse_pivot) - carried;
            carried = link.lower.component_mul(x);
        }
    }
}
