//! The basis functions of one cell of a space.

use super::elasticity::with_hoop;
use crate::element::{Coordinates, Family, Lobatto, PerNode, Shape};
use crate::linalg::V3;
use crate::mesh::{Barycentric, Simplex, extent};
use nalgebra::Matrix3;

pub(crate) struct Element {
    pub simplex: Simplex,
    pub nodes: PerNode<usize>,
    pub(super) family: Family,
    /// Of the barycentric coordinates on its chord.
    pub gradients: [V3; 4],
    pub(super) radial: bool,
}

impl Element {
    pub fn barycentric(&self, x: &V3) -> Barycentric {
        self.coordinates(x, |at| at.b)
    }

    /// Each basis function's value and gradient at `x`.
    #[inline]
    pub fn basis(&self, x: &V3) -> PerNode<Shape> {
        match self.family {
            Family::Simplex(reference) => self.coordinates(x, |at| reference.shapes(at)),
            Family::Brick(degree) => self.of_box(degree, x),
        }
    }

    /// Those of the box that the simplex is cut from, along x first.
    fn of_box(&self, degree: usize, x: &V3) -> PerNode<Shape> {
        let [low, high] = extent(self.simplex.points.iter().copied());
        let [along, across, upright] = [0, 1, 2].map(|axis| {
            let (degree, width) = if high[axis] > low[axis] { (degree, high[axis] - low[axis]) } else { (0, 1.0) };
            let mut shapes =
                Lobatto::of(degree, self.radial && axis == 0 && low.x == 0.0).shapes((x - low)[axis] / width);
            shapes.iter_mut().for_each(|shape| shape[1] /= width);
            shapes
        });
        let mut shapes = PerNode::with_capacity(along.len() * across.len() * upright.len());
        for (c, b) in upright.iter().flat_map(|c| across.iter().map(move |b| (c, b))) {
            let (value, dy, dz) = (b[0] * c[0], b[1] * c[0], b[0] * c[1]);
            shapes.extend(along.iter().map(|a| (a[0] * value, V3::new(a[1] * value, a[0] * dy, a[0] * dz))));
        }
        shapes
    }

    /// Each bubble φ of a simplex with its g: ∇φ, or (∂φ/∂r, ∂φ/∂z, φ/r) in an axisymmetric model.
    #[inline(always)]
    pub fn bubbles(&self, x: &V3) -> PerNode<Shape> {
        let Family::Simplex(reference) = self.family else { return PerNode::new() };
        let mut shapes = self.coordinates(x, |at| reference.bubbles(at));
        shapes.iter_mut().filter(|_| self.radial).for_each(|(value, g)| g.z = *value / x.x);
        shapes
    }

    /// On a curved element they are those of the point of its chord that `x` is the image of.
    #[inline(always)]
    fn coordinates<T>(&self, x: &V3, read: impl FnOnce(Coordinates<'_>) -> T) -> T {
        let curved: [V3; 4];
        let (x, g) = match &self.simplex.curve {
            None => (*x, &self.gradients),
            Some(curve) => {
                let (x, inverse) = curve.preimage(x);
                curved = self.gradients.map(|gradient| inverse.tr_mul(&gradient));
                (x, &curved)
            }
        };
        read(Coordinates { corners: self.simplex.points.len(), b: self.simplex.barycentric(&self.gradients, &x), g })
    }

    /// Each node, with the value of its basis function at `x`.
    pub fn weights(&self, x: &V3) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        self.nodes.iter().zip(self.basis(x)).map(|(&node, (psi, _))| (node, psi))
    }

    /// A vector field at `x`, from its value at each node.
    pub fn interpolate(&self, x: &V3, at_node: impl Fn(usize) -> V3) -> V3 {
        match self.family.is_affine() {
            true => self.nodes.iter().zip(self.barycentric(x)).map(|(&node, b)| at_node(node) * b).sum(),
            false => self.nodes.iter().zip(&self.basis(x)).map(|(&node, (psi, _))| at_node(node) * *psi).sum(),
        }
    }

    /// The gradient with its hoop strain, if the model is axisymmetric.
    pub fn with_hoop(&self, gradient: Matrix3<f64>, radial: f64, x: &V3) -> Matrix3<f64> {
        if self.radial { with_hoop(gradient, radial, x.x, x.x <= 1e-9 * self.simplex.centroid().x) } else { gradient }
    }
}
