//! The estimate of a solution's error, and the mesh that it leads to.

use super::Solution;
use super::estimate::{Estimator, Squares, Traction, mark};
use super::fields::cached;
use crate::discrete::{AdaptedMesh, Meshing};
use crate::linalg::V3;
use crate::mesh::{Bisected, bisect};
use crate::parallel;

/// A cell of bricks is cut if its η² is above this share of the largest. Empirical.
const MARKED: f64 = 0.25;
/// A layer with more elements than this keeps only the sum of its η² where it can, and works out the parts when they are asked for.
const MOST_KEPT: usize = 200_000;

impl Solution {
    /// An estimate of the energy norm of the error in one layer, from this solution alone.
    ///
    /// Over all layers it usually lies between 0.7 and 2 times the true error. That of a single layer is less sure,
    /// since it leaves out what the other layers' errors cause there.
    pub fn estimate(&self, layer: usize) -> f64 {
        self.squares()[layer].total.sqrt()
    }

    /// The estimate over all layers, as a fraction of this solution's energy norm. It is 0 for a model at rest.
    pub fn relative_estimate(&self) -> f64 {
        let error: f64 = self.squares().iter().map(|squares| squares.total).sum();
        let size = || (0..self.meshed.bodies.len()).map(|layer| self.norms(layer).energy.powi(2)).sum::<f64>();
        if error == 0.0 { 0.0 } else { (error / size()).sqrt() }
    }

    /// The estimate for each element of [`Self::layer`]. Their squares add up to the square of [`Self::estimate`].
    pub fn indicators(&self, layer: usize) -> Vec<f64> {
        let space = &self.meshed.bodies[layer].space;
        let parts = if space.family.is_subdivided() { space.degree.pow(space.dim as u32) } else { 1 };
        let of_parts = |square: f64| std::iter::repeat_n((square.abs() / parts as f64).sqrt(), parts);
        self.element_squares(layer).into_iter().flat_map(of_parts).collect()
    }

    /// The centre of each triangle or tetrahedron of a layer's mesh, with the square of the estimate there.
    pub fn estimate_squares(&self, layer: usize) -> impl Iterator<Item = ([f64; 3], f64)> {
        let centres = self.meshed.bodies[layer].space.mesh.simplices().map(|cell| cell.centroid().into());
        centres.zip(self.element_squares(layer))
    }

    /// Whether it is on an [`AdaptedMesh`]. Its [`Self::h`] is then dofs^(−1/d).
    pub fn is_adapted(&self) -> bool {
        self.meshed.is_adapted()
    }

    /// This solution's mesh, bisected where its indicators are large, with about twice the dofs.
    ///
    /// `None` if there is no error left to reduce, if the estimate is not finite, and on bricks.
    pub fn next_mesh(&self) -> Option<AdaptedMesh> {
        let bodies = &self.meshed.bodies;
        bodies[0].space.family.simplex()?;
        let squares = self.largest_squares();
        let layers: Vec<_> =
            bodies.iter().zip(&squares).map(|(body, squares)| (&body.space.mesh, &squares[..])).collect();
        let marks = mark(&layers, self.model().dim(), self.meshed.discretization.order.degree())?;
        let mut layers: Vec<Bisected> = match self.is_adapted() {
            true => self.meshed.meshing.layers.to_vec(),
            false => bodies.iter().map(|body| Bisected::new(body.space.straight_mesh())).collect(),
        };
        bisect(&mut layers, &marks);
        Some(AdaptedMesh(Meshing { layers: layers.into(), ..self.meshed.meshing }))
    }

    /// The `planes` of this solution's bricks, with one more in each cell that holds much of the estimated error, and in
    /// each that touches one of some `points`.
    ///
    /// `None` unless its layers are bricks that share their plan, and there is such a cell.
    pub fn next_planes(&self, points: &[[f64; 3]]) -> Option<Vec<Vec<f64>>> {
        let (bodies, up) = (&self.meshed.bodies, self.model().dim() - 1);
        // Along each axis, the ends of each cell with its η².
        let mut axes: Vec<Vec<([f64; 2], f64)>> = vec![Vec::new(); up + 1];
        for (body, squares) in bodies.iter().zip(self.squares()).rev() {
            let (lines, strips) = (&body.space.bricks()?.lattice.0, squares.strips.as_ref()?);
            for (axis, cells) in axes.iter_mut().enumerate() {
                let own =
                    lines[axis].planes.windows(2).map(|ends| [ends[0], ends[1]]).zip(strips[axis].iter().copied());
                match axis == up || cells.is_empty() {
                    true => cells.extend(own),
                    false => cells.iter_mut().zip(own).for_each(|(cell, (_, square))| cell.1 += square),
                }
            }
        }
        let largest = axes.iter().flatten().map(|cell| cell.1).fold(0.0, f64::max);
        let of_axis = |(axis, cells): (usize, &Vec<([f64; 2], f64)>)| {
            let mut planes = vec![cells[0].0[0]];
            for &([from, to], square) in cells {
                let is_marked = square > MARKED * largest || points.iter().any(|x| (from..=to).contains(&x[axis]));
                planes.extend(
                    (is_marked && to - from > 1e-6 * to.abs()).then_some((from + to) / 2.0).into_iter().chain([to]),
                );
            }
            planes
        };
        let planes: Vec<Vec<f64>> = axes.iter().enumerate().map(of_axis).collect();
        let has_more = planes.iter().zip(&axes).any(|(planes, cells)| planes.len() > cells.len() + 1);
        (has_more && self.meshed.discretization.is_matching()).then_some(planes)
    }

    fn squares(&self) -> &[Squares] {
        let on_each_layer = || {
            let tractions = self.tractions();
            let layers = 0..self.meshed.bodies.len();
            let is_small = |layer: usize| self.meshed.bodies[layer].space.mesh.cell_count() <= MOST_KEPT;
            let of_layer = |layer: usize| self.estimator(&tractions, layer).squares(is_small(layer));
            // Without stencils, one layer at a time takes memory enough.
            match layers.clone().all(|layer| self.estimator(&tractions, layer).stencil_grid().is_some()) {
                true => parallel::map(layers, of_layer),
                false => rayon::scope(|_| layers.map(of_layer).collect()),
            }
        };
        cached::<Vec<Squares>>(&self.squares, on_each_layer)
    }

    /// η² of each element of each layer. Within a history on an adapted mesh, it is the largest so far.
    pub(crate) fn largest_squares(&self) -> Vec<Vec<f64>> {
        let mut squares: Vec<Vec<f64>> =
            (0..self.meshed.bodies.len()).map(|layer| self.element_squares(layer)).collect();
        for (own, earlier) in squares.iter_mut().zip(self.past.iter().flat_map(|past| &past.indicators)) {
            own.iter_mut()
                .zip(earlier)
                .filter(|(own, earlier)| **own < **earlier)
                .for_each(|(own, earlier)| *own = *earlier);
        }
        squares
    }

    fn element_squares(&self, layer: usize) -> Vec<f64> {
        let afresh = || self.estimator(&self.tractions(), layer).squares(true).elements;
        self.squares()[layer].elements.clone().or_else(afresh).unwrap_or_default()
    }

    fn estimator<'a>(&'a self, tractions: &'a [Traction<'a>], layer: usize) -> Estimator<'a> {
        let before = self.past.as_ref().map(|past| &past.before);
        let stressed =
            [layer.saturating_sub(1), layer, (layer + 1).min(self.state.u.len() - 1)].map(|layer| self.stressed(layer));
        Estimator { meshed: &self.meshed, u: &self.state.u, stressed, before, tractions, layer }
    }

    fn tractions(&self) -> Vec<Traction<'_>> {
        let traction = |i: usize| {
            let space = &self.meshed.couplings[i].space;
            self.traction(i).unwrap_or_else(|| (space, vec![V3::repeat(f64::NAN); space.node_count()]))
        };
        (0..self.meshed.couplings.len()).map(traction).collect()
    }
}
