//! The state at a point, from a polynomial of one degree more that is fitted to the nodes around it (Zhang and Naga).
//!
//! An element's own strain depends on where in the element the point lies, and so jumps about from mesh to mesh.
//! The fit's does not.

use super::{Sample, Solution};
use crate::discrete::Space;
use crate::linalg::{V3, distinct};
use nalgebra::{DMatrix, DVector, Matrix3};
use std::cell::Cell;
use std::collections::BTreeSet;

/// The patch grows by rings of elements, until its nodes determine the polynomial.
const MOST_RINGS: usize = 3;
/// They do if they are this many times its coefficients, and each monomial keeps this share of its own. Empirical.
const SURPLUS: f64 = 1.5;
const INDEPENDENT: f64 = 0.02;

impl Solution {
    /// The same as [`Self::probe`], but recovered from the nodes around the point. Where the true solution is smooth,
    /// it is more accurate by a power of H.
    ///
    /// `None` outside the layer, where the layer is too few elements thick, and on bricks.
    pub fn recovered(&self, layer: usize, point: [f64; 3]) -> Option<Sample> {
        let x = V3::from(point);
        let space = &self.meshed.bodies[layer].space;
        let own = space.family.simplex().and_then(|_| space.element_holding(&x))?;
        let corners = own.nodes[..=space.dim].iter().zip(own.barycentric(&x));
        let mut vertices: BTreeSet<usize> = corners.filter(|(_, b)| *b > 1e-8).map(|(&v, _)| v).collect();
        for _ in 0..MOST_RINGS {
            let cells: Vec<_> = vertices.iter().flat_map(|&v| space.mesh.cells_around(v)).collect();
            let nodes: BTreeSet<usize> = cells.iter().flat_map(|cell| space.nodes_on(cell)).collect();
            // Whether the nodes determine the polynomial does not depend on the field.
            let is_determined = Cell::new(true);
            let mut local = self.local(layer, &x, |field| {
                let fitted = fit(space, field, &nodes, &x);
                is_determined.set(fitted.is_some());
                fitted.map(|(u, gradient)| (u, own.with_hoop(gradient, u.x, &x))).unwrap_or_default()
            });
            if is_determined.get() {
                if self.reads_mean_pressure(layer) {
                    let elements = distinct(cells.into_iter()).into_iter().map(|cell| space.element_on(&cell));
                    let trace = self.fitted_trace(layer, elements, &x)?;
                    local.elastic = self.meshed.bodies[layer].elasticity.with_trace(&local.elastic, trace);
                }
                return Some(self.sample_of(layer, &x, local));
            }
            vertices.extend(cells.into_iter().flatten());
        }
        None
    }
}

/// The exponents of the monomials. The constant is first, and the linear ones follow in the order of the axes.
fn exponents(dim: usize, degree: i32) -> Vec<[i32; 3]> {
    let all = (0..=degree).flat_map(|k| (0..=degree).flat_map(move |j| (0..=degree).map(move |i| [i, j, k])));
    let mut exponents: Vec<[i32; 3]> = all.filter(|&[i, j, k]| i + j + k <= degree && (dim == 3 || k == 0)).collect();
    exponents.sort_by_key(|exponent| exponent.iter().sum::<i32>());
    exponents
}

/// The value and the gradient at `x` of the least-squares polynomial.
fn fit(space: &Space, u: &[f64], nodes: &BTreeSet<usize>, x: &V3) -> Option<(V3, Matrix3<f64>)> {
    let exponents = exponents(space.dim, space.degree as i32 + 1);
    if (nodes.len() as f64) < SURPLUS * exponents.len() as f64 {
        return None;
    }
    // In these coordinates the patch is round, however flat its elements are.
    let offsets = || nodes.iter().map(|&node| space.position(node) - x);
    let mut spread: Matrix3<f64> = offsets().map(|offset| offset * offset.transpose() / nodes.len() as f64).sum();
    spread.m33 += f64::from(space.dim == 2);
    let rounding = spread.cholesky()?.l().try_inverse()?;

    let origin = space.value(u, *nodes.first()?);
    let mut gram = DMatrix::<f64>::zeros(exponents.len(), exponents.len());
    let mut moments = DMatrix::<f64>::zeros(exponents.len(), 3);
    for (&node, offset) in nodes.iter().zip(offsets()) {
        let xi = rounding * offset;
        let monomial = |&[i, j, k]: &[i32; 3]| xi.x.powi(i) * xi.y.powi(j) * xi.z.powi(k);
        let monomials = DVector::from_iterator(exponents.len(), exponents.iter().map(monomial));
        gram += &monomials * monomials.transpose();
        moments += &monomials * (space.value(u, node) - origin).transpose();
    }
    let factor = gram.clone().cholesky()?;
    if !(0..exponents.len()).all(|n| factor.l_dirty()[(n, n)] > INDEPENDENT * gram[(n, n)].sqrt()) {
        return None;
    }
    let coefficients = factor.solve(&moments);
    let slope = Matrix3::from_fn(|c, axis| if axis < space.dim { coefficients[(1 + axis, c)] } else { 0.0 });
    Some((origin + V3::from_fn(|c, _| coefficients[(0, c)]), slope * rounding))
}
