//! The stress of P2 elements in a nearly incompressible layer.
//!
//! Within an element, their div u swings about its true value, and the bulk modulus magnifies that. Its mean over the
//! element does not swing, since P2 with a constant pressure is a stable pair. So the pressure is read from the means.

use super::Solution;
use crate::discrete::Element;
use crate::linalg::V3;
use nalgebra::{Matrix4, Vector4};

/// From this confinement on, which is that of ν = 0.495, the means are the better reading. Empirical.
const CONFINED: f64 = 25.0;

impl Solution {
    pub(super) fn reads_mean_pressure(&self, layer: usize) -> bool {
        let body = &self.meshed.bodies[layer];
        body.space.bricks().is_none() && body.space.degree == 2 && body.elasticity.confinement() > CONFINED
    }

    /// The mean over an element of the trace of the strain that gives the stress.
    pub(super) fn mean_trace(&self, layer: usize, element: &Element) -> f64 {
        let space = &self.meshed.bodies[layer].space;
        let trace = |x: &V3| self.local(layer, x, space.reader(element, *x)).elastic.trace();
        let points = || space.quadrature(&element.simplex, 1);
        points().map(|(x, weight)| trace(&x) * weight).sum::<f64>() / points().map(|(_, weight)| weight).sum::<f64>()
    }

    /// At `x`, the linear function that fits the means of some elements best.
    pub(super) fn fitted_trace(&self, layer: usize, elements: impl Iterator<Item = Element>, x: &V3) -> Option<f64> {
        let (mut gram, mut moments) = (Matrix4::<f64>::zeros(), Vector4::zeros());
        for element in elements {
            let monomials = (element.simplex.centroid() - x).push(1.0);
            gram += monomials * monomials.transpose();
            moments += monomials * self.mean_trace(layer, &element);
        }
        gram.m33 += f64::from(self.model().dim() == 2);
        Some(gram.cholesky()?.solve(&moments).w)
    }
}
