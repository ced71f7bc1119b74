//! A surface f(x) = 0 with a quadratic f, and its fit to points. Planes, circles, cylinders, cones and spheres are such.

use super::precision::Precision;
use crate::linalg::V3;

/// The coefficients of 1, x, y, z, x², y², z², xy, yz and xz.
const TERMS: usize = 10;
/// The weight of a facet's normal beside that of a point. It only decides what the points leave open.
const NORMAL_WEIGHT: f64 = 0.1;
/// A cap on Newton's steps to a surface.
const STEPS: usize = 20;

#[derive(Debug, Clone)]
pub(crate) struct Quadric {
    origin: V3,
    scale: f64,
    coefficients: [f64; TERMS],
    pub is_plane: bool,
}

/// Each term with its gradient.
fn terms(p: V3) -> [(f64, V3); TERMS] {
    let [x, y, z] = [V3::x(), V3::y(), V3::z()];
    let linear = |a: V3| (p.dot(&a), a);
    let product = |a: V3, b: V3| (p.dot(&a) * p.dot(&b), a * p.dot(&b) + b * p.dot(&a));
    let [xx, yy, zz] = [x, y, z].map(|a| product(a, a));
    [(1.0, V3::zeros()), linear(x), linear(y), linear(z), xx, yy, zz, product(x, y), product(y, z), product(x, z)]
}

impl Quadric {
    /// f, which near the surface is about the distance from it, and its gradient.
    pub fn at(&self, x: &V3) -> (f64, V3) {
        let terms = terms((x - self.origin) / self.scale).into_iter().zip(self.coefficients);
        terms.fold((0.0, V3::zeros()), |(f, slope), ((value, gradient), c)| {
            (f + c * value * self.scale, slope + gradient * c)
        })
    }
}

/// The shortest step that has the given product with each of some directions. A direction whose sine to the earlier ones is
/// below `least_sine` is left out.
pub(super) fn least_step(conditions: impl Iterator<Item = (V3, f64)>, least_sine: f64) -> V3 {
    let (mut step, mut taken) = (V3::zeros(), arrayvec::ArrayVec::<V3, 3>::new());
    for (direction, product) in conditions {
        let own = taken.iter().fold(direction, |own, unit| own - unit * unit.dot(&own));
        if own.norm() > least_sine * direction.norm() && taken.try_push(own.normalize()).is_ok() {
            step += own * ((product - direction.dot(&step)) / own.norm_squared());
        }
    }
    step
}

/// The point near `x` at which each quadric has its `level`. Of two that touch, only the first counts.
pub(super) fn project(mut x: V3, quadrics: &[&Quadric], level: impl Fn(&Quadric) -> f64) -> V3 {
    for _ in 0..STEPS {
        let condition = |quadric: &&Quadric| {
            let (f, gradient) = quadric.at(&x);
            (gradient, level(quadric) - f)
        };
        let step = least_step(quadrics.iter().map(condition), 0.05);
        x += step;
        // What is left is about the square of this step.
        if quadrics.iter().all(|quadric| step.norm() < 1e-8 * quadric.scale) {
            break;
        }
    }
    x
}

/// A least-squares fit that takes one point at a time, by Givens rotations.
#[derive(Clone)]
pub(super) struct Fit {
    quadric: Quadric,
    /// The triangular factor, with the right-hand side as its last column.
    rows: [[f64; TERMS + 1]; TERMS],
    tolerance: Precision,
}

impl Fit {
    /// Around a facet with this centre, normal and size, for points that are off by up to `tolerance`.
    pub fn new(origin: V3, normal: &V3, scale: f64, tolerance: Precision, is_plane: bool) -> Self {
        let quadric = Quadric { origin, scale, coefficients: [0.0; TERMS], is_plane };
        let mut fit = Self { quadric, rows: [[0.0; TERMS + 1]; TERMS], tolerance };
        // A term that nothing else determines is zero.
        (0..TERMS).for_each(|n| fit.rows[n][n] = 1e-3 * NORMAL_WEIGHT);
        // The slope of 1 across the facet sets the size of f.
        fit.add_row(&origin, |(_, gradient)| gradient.dot(normal), 1.0, 100.0 * scale / tolerance.at(&origin));
        fit
    }

    /// Returns the root of what the row adds to the sum of squares.
    fn add_row(&mut self, x: &V3, entry: impl Fn((f64, V3)) -> f64, side: f64, weight: f64) -> f64 {
        let (terms, used) = (terms((x - self.quadric.origin) / self.quadric.scale), self.terms());
        let mut row: [f64; TERMS + 1] =
            std::array::from_fn(|n| terms.get(n).map_or(side, |&term| entry(term)) * weight);
        for (n, own) in self.rows.iter_mut().enumerate().take(used) {
            let length = (own[n] * own[n] + row[n] * row[n]).sqrt();
            let (cos, sin) = (own[n] / length, row[n] / length);
            for (a, b) in own[n..].iter_mut().zip(&mut row[n..]) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
        row[TERMS].abs()
    }

    fn terms(&self) -> usize {
        if self.quadric.is_plane { 4 } else { TERMS }
    }

    /// Prefers a gradient along `normal` at `x`. So two circles give the cylinder between them, and not a sphere.
    pub fn lean_towards(&mut self, x: &V3, normal: &V3) {
        for axis in 0..3 {
            self.add_row(x, |(_, gradient)| gradient.cross(normal)[axis], 0.0, NORMAL_WEIGHT);
        }
    }

    /// Adds a point, and returns by how many tolerances it misses.
    pub fn add(&mut self, x: &V3) -> f64 {
        self.add_row(x, |(value, _)| value, 0.0, self.quadric.scale / self.tolerance.at(x))
    }

    pub fn quadric(&self) -> Quadric {
        let mut coefficients = [0.0; TERMS];
        for (n, row) in self.rows.iter().enumerate().take(self.terms()).rev() {
            coefficients[n] = (row[TERMS] - (n + 1..TERMS).map(|k| row[k] * coefficients[k]).sum::<f64>()) / row[n];
        }
        Quadric { coefficients, ..self.quadric }
    }
}
