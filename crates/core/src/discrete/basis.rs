//! The basis ψ of a multiplier on simplices: that of its space, or the dual one (Wohlmuth, SIAM J. Numer. Anal. 38, 2000).
//!
//! On each facet, the dual basis of some functions φ with the mass matrix M is
//!
//! ```text
//! ψ = diag(∫ φ) M⁻¹ φ,      so that      ∫ ψ_i φ_j = δ_ij ∫ φ_j
//! ```

use super::{Element, Space};
use crate::element::{B2, B3, B4, Family, PerNode, Shape};
use crate::linalg::V3;
use crate::mesh::{Across, Piece, Simplex};
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeSet;

/// M is shifted by this share of its trace. Where only a sliver of a facet is in contact, it is all but singular.
const SHIFT: f64 = 1e-15;

pub(super) struct Basis<'a> {
    pub space: &'a Space,
    /// diag(∫ φ) M⁻¹ on each facet. Empty for the space's own basis.
    duals: Vec<DMatrix<f64>>,
    /// Each facet on which the function of a node is taken as zero, with that node.
    cut: BTreeSet<[usize; 2]>,
}

/// The functions φ to which a multiplier on these traces is dual. Their integrals have to be positive.
///
/// Above degree 1, those of Lagrange's are so only on the whole segments of a plane model. Bernstein's always are.
pub(super) fn positive_family(traces: &Space, are_facets_whole: bool) -> Family {
    match traces.degree {
        _ if traces.bricks().is_some() || traces.dim == 2 && !traces.is_radial() && are_facets_whole => traces.family,
        2 => Family::Simplex(&B2),
        3 => Family::Simplex(&B3),
        4 => Family::Simplex(&B4),
        _ => traces.family,
    }
}

impl<'a> Basis<'a> {
    pub fn of(space: &'a Space) -> Self {
        Self { space, duals: Vec::new(), cut: BTreeSet::new() }
    }

    /// Dual on the shadows of some `pieces` of the facets, or without any on the whole facets.
    pub fn dual(space: &'a Space, pieces: &[Piece]) -> Self {
        let mass = |e: usize, part: &Simplex| -> DMatrix<f64> {
            let element = space.element(e);
            let values = |x: &V3| DVector::from_iterator(element.nodes.len(), element.weights(x).map(|(_, phi)| phi));
            space.quadrature(part, 2 * space.degree).map(|(x, w)| values(&x) * values(&x).transpose() * w).sum()
        };
        let of_pieces = |own: &[Piece]| own.iter().map(|piece| mass(piece.facet, &piece.part) * piece.cosine).sum();
        let masses: Vec<DMatrix<f64>> = match pieces.is_empty() {
            true => space.mesh.simplices().enumerate().map(|(e, facet)| mass(e, &facet)).collect(),
            false => pieces.chunk_by(|a, b| a.facet == b.facet).map(of_pieces).collect(),
        };
        let dual = |mass: DMatrix<f64>| {
            let (n, integrals) = (mass.nrows(), DMatrix::from_diagonal(&mass.column_sum()));
            let shifted = &mass + DMatrix::identity(n, n) * (SHIFT * mass.trace());
            shifted.lu().solve(&integrals).expect("a shifted mass matrix is regular").transpose()
        };
        Self { space, duals: masses.into_iter().map(dual).collect(), cut: BTreeSet::new() }
    }

    /// Where faces touch up to a corner and open from there as a wedge, the function of that corner ends there. Otherwise it
    /// would take the gap beyond for its own, and let the corner sink in.
    pub fn cut_at_corners(mut self, pieces: &[Piece]) -> Self {
        let nodes = |piece: &Piece| self.space.nodes_on(&self.space.mesh.cell(piece.facet));
        let touching: Vec<&Piece> = pieces.iter().filter(|piece| matches!(piece.across, Across::Touching)).collect();
        let (facets, closed): (BTreeSet<usize>, BTreeSet<usize>) =
            (touching.iter().map(|piece| piece.facet).collect(), touching.into_iter().flat_map(nodes).collect());
        for piece in pieces.iter().filter(|piece| !facets.is_empty() && !facets.contains(&piece.facet)) {
            let corners = nodes(piece)
                .into_iter()
                .filter(|j| closed.contains(j) && piece.opens_sharply_at(&self.space.position(*j)));
            self.cut.extend(corners.map(|j| [piece.facet, j]));
        }
        self
    }

    pub fn is_dual(&self) -> bool {
        !self.duals.is_empty()
    }

    /// Its functions on the `element` of facet `e`. Dual ones come without a gradient.
    #[inline]
    pub fn at(&self, e: usize, element: &Element, x: &V3) -> PerNode<Shape> {
        let mut shapes = element.basis(x);
        if let Some(dual) = self.duals.get(e) {
            shapes = dual
                .row_iter()
                .map(|row| (row.iter().zip(&shapes).map(|(a, phi)| a * phi.0).sum(), V3::zeros()))
                .collect();
        }
        for &[_, node] in self.cut.range([e, 0]..[e + 1, 0]) {
            element
                .nodes
                .iter()
                .zip(&mut shapes)
                .filter(|own| *own.0 == node)
                .for_each(|(_, shape)| *shape = Shape::default());
        }
        shapes
    }

    /// Adds ∫ ψ_j f over a part of facet `e` to `moments[j]`, for an f of about this degree.
    pub fn add_moments(&self, e: usize, part: &Simplex, degree: usize, f: impl Fn(&V3) -> f64, moments: &mut [f64]) {
        let element = self.space.element(e);
        for (x, weight) in self.space.quadrature(part, self.space.degree_on(part.points.len()) + degree) {
            let value = f(&x) * weight;
            element.nodes.iter().zip(self.at(e, &element, &x)).for_each(|(&j, (psi, _))| moments[j] += value * psi);
        }
    }
}
