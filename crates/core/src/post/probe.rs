//! The state at a point that may lie between elements, whose strains differ there.

use super::{Sample, Solution};
use crate::discrete::{Body, Bricks, Element, Jet, Space};
use crate::linalg::V3;
use crate::mesh::{SLACK, kuhn_orders};

use nalgebra::Matrix3;
use std::f64::consts::{FRAC_PI_4, TAU};
use std::sync::LazyLock;

/// An element's angle at a point is its share of so many directions. They split the angles of a square or cubic cell exactly.
const DIRECTIONS: usize = 240;
/// They are followed for this share of the element's least height: far beyond rounding, and far short of its size.
const REACH: f64 = 1e-5;

/// Five points that are evenly spread over the triangle 0 < b < a < 1. As angles of 45° a and 45° b, they cover a 48th of
/// the sphere.
const SPREAD: [[f64; 2]; 5] = [[0.33, 0.14], [0.62, 0.17], [0.87, 0.22], [0.63, 0.48], [0.87, 0.68]];

/// By axis. They have every symmetry of a square or a cube, so a mirrored model reads the same.
fn directions(dim: usize) -> &'static [[f64; DIRECTIONS]; 3] {
    fn direction(dim: usize, n: usize) -> [f64; 3] {
        if dim == 2 {
            let (sin, cos) = ((n as f64 + 0.5) / DIRECTIONS as f64 * TAU).sin_cos();
            return [cos, sin, 0.0];
        }
        let [a, b] = SPREAD[n / 48].map(|angle| (angle * FRAC_PI_4).tan());
        let (first, order) = (V3::new(1.0, a, b).normalize(), &kuhn_orders(3)[n / 8 % 6]);
        [0, 1, 2].map(|axis| first[order[axis]] * if n >> axis & 1 == 0 { 1.0 } else { -1.0 })
    }
    static ALL: LazyLock<[[[f64; DIRECTIONS]; 3]; 2]> =
        LazyLock::new(|| [2, 3].map(|dim| [0, 1, 2].map(|axis| std::array::from_fn(|n| direction(dim, n)[axis]))));
    &ALL[dim - 2]
}

/// The elements that touch a point, each with the number of directions that lead into it. `None` outside the mesh.
fn elements_around(space: &Space, x: &V3) -> Option<Vec<(Element, usize)>> {
    let own = space.element_holding(x)?;
    let reach = REACH / own.gradients.iter().map(V3::norm_squared).fold(0.0, f64::max).sqrt();
    if own.barycentric(x)[..=space.dim].iter().all(|&b| b > REACH) {
        return Some(vec![(own, 1)]);
    }
    let touches = |e: &usize| {
        let element = space.element_with(space.mesh.simplex(&space.mesh.cell(*e)), Default::default());
        element.barycentric(x).iter().zip(element.gradients).all(|(b, gradient)| b + reach * gradient.norm() >= 0.0)
    };
    let near: Vec<usize> =
        space.mesh.cells_within(x, reach + 2.0 * own.simplex.sag()).into_iter().filter(touches).collect();
    let mut around: Vec<(Element, usize)> =
        near.iter().filter(|_| near.len() > 1).map(|&e| (space.element(e), 0)).collect();
    // Each direction goes to the element that it leads deepest into.
    let ([dx, dy, dz], mut deepest, mut owners) =
        (directions(space.dim), [-SLACK; DIRECTIONS], [usize::MAX; DIRECTIONS]);
    for (n, (element, _)) in around.iter().enumerate() {
        let mut depths = [f64::INFINITY; DIRECTIONS];
        for (b, g) in
            element.barycentric(x).into_iter().zip(element.gradients.map(|g| g * reach)).filter(|(b, g)| *b < g.norm())
        {
            (0..DIRECTIONS).for_each(|d| depths[d] = depths[d].min(b + g.x * dx[d] + g.y * dy[d] + g.z * dz[d]));
        }
        for d in 0..DIRECTIONS {
            (owners[d], deepest[d]) = if depths[d] > deepest[d] { (n, depths[d]) } else { (owners[d], deepest[d]) };
        }
    }
    owners.iter().filter(|&&n| n != usize::MAX).for_each(|&n| around[n].1 += 1);
    around.retain(|&(_, count)| count > 0);
    Some(if around.is_empty() { vec![(own, 1)] } else { around })
}

/// Of some readings, each with its share.
fn mean(readings: impl Iterator<Item = (Jet, f64)>) -> Jet {
    readings
        .fold(Jet::default(), |(u, gradient), ((value, slope), share)| (u + value * share, gradient + slope * share))
}

impl Solution {
    /// The same as [`Self::sample`], but averaged over all the elements that touch the point, each by its angle there.
    ///
    /// Bricks are least accurate in their slope across a face. So on the top and on a contact, that slope is the one that gives
    /// the traction which is known there. In a nearly incompressible layer, P2 elements give their mean pressure.
    pub fn probe(&self, layer: usize, point: [f64; 3]) -> Option<Sample> {
        let (x, space) = (V3::from(point), &self.meshed.bodies[layer].space);
        if let Some(bricks) = space.bricks() {
            return self.probe_bricks(layer, bricks, &x);
        }
        let around = elements_around(space, &x)?;
        let total: usize = around.iter().map(|(_, count)| count).sum();
        let shares = || around.iter().map(|(element, count)| (element, *count as f64 / total as f64));
        let read = |field: &[f64]| mean(shares().map(|(element, share)| (space.evaluate(field, element, &x), share)));
        let mut local = self.local(layer, &x, read);
        if self.reads_mean_pressure(layer) {
            let trace = shares().map(|(element, share)| share * self.mean_trace(layer, element)).sum();
            local.elastic = self.meshed.bodies[layer].elasticity.with_trace(&local.elastic, trace);
        }
        Some(self.sample_of(layer, &x, local))
    }

    fn probe_bricks(&self, layer: usize, bricks: &Bricks, x: &V3) -> Option<Sample> {
        let (Body { space, elasticity, .. }, [xs, ys, zs]) = (&self.meshed.bodies[layer], bricks.boxes_at(x)?);
        let share = 1.0 / (xs.len() * ys.len() * zs.len()) as f64;
        let boxes =
            zs.flat_map(|k| ys.clone().map(move |j| (j, k))).flat_map(|(j, k)| xs.clone().map(move |i| [i, j, k]));
        let read =
            |field: &[f64]| mean(boxes.clone().map(|cells| (space.evaluate_box(bricks, field, cells, x), share)));
        let mut local = self.local(layer, x, read);
        if let Some(face) = self.known_face(layer, &bricks.lattice.0[space.dim - 1], x) {
            let slope = |traction: V3, gradient: &Matrix3<f64>| {
                elasticity.across(&(traction - elasticity.stress(gradient).column(space.dim - 1)), space.dim)
            };
            let (of_stress, given) = (slope(self.traction_on(face, x), &local.elastic), &self.model().layers()[layer]);
            let strained = local.gradient - Matrix3::from_diagonal_element(given.free_strain(x));
            local.elastic += of_stress;
            local.gradient +=
                self.crept_traction_on(face, layer, x).map_or(of_stress, |traction| slope(traction, &strained));
        }
        Some(self.sample_of(layer, x, local))
    }
}
