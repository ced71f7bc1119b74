//! Finite element spaces on a layer or on a face.

use super::elasticity::with_hoop;
use crate::element::{Coordinates, P1, PerNode, ReferenceElement, Shape, mapped};
use crate::error::ModelError;
use crate::linalg::{V3, tabulate};
use crate::mesh::{Barycentric, Cell, Grid, Interpolation, Mesh, Midpoints, Simplex, Simplices};
use crate::model::Kinematics;
use nalgebra::Matrix3;
use rayon::prelude::*;

/// A point this far outside an element, in its own coordinates, still counts as inside.
pub(crate) const SLACK: f64 = 1e-8;

/// Points, each with a force.
pub(crate) type Forces = Vec<(V3, V3)>;

/// One reference element on each cell of a mesh.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    pub mesh: Mesh,
    pub reference: &'static dyn ReferenceElement,
    /// That element's, from which the orders of quadrature follow.
    pub degree: usize,
    /// The number of components of a vector field: the model's dimension.
    pub dim: usize,
    pub kinematics: Kinematics,
    /// The nodes that are not vertices.
    further: Midpoints,
    /// A vector field is stored in blocks of this many nodes, each block component after component.
    /// On a grid a block is a slab, which is what lets the stencils use SIMD.
    block: usize,
}

impl Space {
    pub fn new(mesh: Mesh, reference: &'static dyn ReferenceElement, kinematics: Kinematics) -> Self {
        let block = mesh.grid().filter(|_| reference.is_affine()).map_or(1, |grid| grid.slab());
        let first = if reference.is_continuous() { mesh.vertex_count() } else { 0 };
        let further = Midpoints::of(mesh.cells(), first, reference.further_nodes(mesh.cell(0).len()));
        Self { mesh, reference, degree: reference.degree(), dim: kinematics.dim(), kinematics, further, block }
    }

    /// P1 on a plane or a solid grid.
    pub fn linear(grid: Grid) -> Self {
        let kinematics = if grid.dim() == 2 { Kinematics::PlaneStrain } else { Kinematics::Solid };
        Self::new(Mesh::Grid(grid), &P1, kinematics)
    }

    /// The grid, if this is P1 on a plane or a solid one, which is what the fast paths need.
    pub fn linear_grid(&self) -> Option<&Grid> {
        self.mesh.grid().filter(|_| self.reference.is_affine() && !self.is_radial())
    }

    /// The same, if its planes are evenly spaced too.
    pub fn even_grid(&self) -> Option<&Grid> {
        self.linear_grid().filter(|grid| grid.even)
    }

    /// Whether the two have the same functions, in the same order.
    pub fn is_like(&self, other: &Self) -> bool {
        self.reference.nodes(4) == other.reference.nodes(4) && self.mesh == other.mesh
    }

    pub fn is_radial(&self) -> bool {
        self.kinematics == Kinematics::Axisymmetric
    }

    /// The factor in every integral: the circumference 2πr in an axisymmetric model.
    pub fn weight(&self, x: &V3) -> f64 {
        if self.is_radial() { std::f64::consts::TAU * x.x } else { 1.0 }
    }

    /// Quadrature for polynomials of `degree` times the weight. The hoop strain u/r takes some more points.
    pub fn quadrature(&self, simplex: &Simplex, degree: usize) -> impl Iterator<Item = (V3, f64)> {
        self.quadrature_with(simplex, degree, false)
    }

    /// The same, with fewer points if `is_lean`.
    pub fn quadrature_with(&self, simplex: &Simplex, degree: usize, is_lean: bool) -> impl Iterator<Item = (V3, f64)> {
        let rule = self.reference.quadrature(simplex.points.len(), self.weighted_degree(degree), is_lean);
        mapped(rule, simplex).map(|(x, weight)| (x, weight * self.weight(&x)))
    }

    pub fn weighted_degree(&self, degree: usize) -> usize {
        if self.is_radial() { degree + 3 } else { degree }
    }

    /// Refuses what a formula gave at or near `x`, unless it is finite.
    pub fn require_finite(&self, place: &str, x: &V3, value: f64) -> Result<(), ModelError> {
        let message = || format!("it is not finite near {:?}; correct the formula", &x.as_slice()[..self.dim]);
        if value.is_finite() { Ok(()) } else { Err(ModelError::new(place, message())) }
    }

    pub fn node_count(&self) -> usize {
        self.further.numbers().end
    }

    pub fn dof_count(&self) -> usize {
        self.node_count() * self.dim
    }

    pub fn dof(&self, node: usize, component: usize) -> usize {
        (node / self.block * self.dim + component) * self.block + node % self.block
    }

    /// The node and the component of a dof.
    pub fn node_of(&self, dof: usize) -> (usize, usize) {
        (dof / self.block / self.dim * self.block + dof % self.block, dof / self.block % self.dim)
    }

    pub fn position(&self, node: usize) -> V3 {
        match self.further.numbers().contains(&node) {
            true => self.mesh.simplex(&self.parents(node)).centroid(),
            false => self.mesh.vertex(node),
        }
    }

    /// The vertices whose mean a node is.
    pub fn parents(&self, node: usize) -> Cell {
        self.further.parents(node)
    }

    /// The nodes on a cell, or on a facet of a continuous space.
    pub fn nodes_on(&self, cell: &[usize]) -> PerNode<usize> {
        let further = |corners: &&[usize]| self.further.between(corners.iter().map(|&c| cell[c]));
        let mut nodes: PerNode<usize> =
            if self.reference.is_continuous() { cell.iter().copied().collect() } else { PerNode::new() };
        nodes.extend(self.reference.further_nodes(cell.len()).iter().map(further));
        nodes
    }

    pub fn element(&self, e: usize) -> Element {
        self.element_on(&self.mesh.cell(e))
    }

    pub fn elements(&self) -> impl Iterator<Item = Element> {
        (0..self.mesh.cell_count()).map(|e| self.element(e))
    }

    /// The element on a cell or a facet of a continuous space.
    pub fn element_on(&self, cell: &[usize]) -> Element {
        self.element_with(self.mesh.simplex(cell), self.nodes_on(cell))
    }

    /// The element on a simplex, with its nodes in any numbering.
    #[inline]
    pub fn element_with(&self, simplex: Simplex, nodes: PerNode<usize>) -> Element {
        Element { gradients: simplex.gradients(), simplex, nodes, reference: self.reference, radial: self.is_radial() }
    }

    pub fn element_at(&self, x: &V3) -> Element {
        self.element(self.mesh.locate(x))
    }

    pub fn element_holding(&self, x: &V3) -> Option<Element> {
        let element = self.mesh.may_hold(x).then(|| self.element_at(x))?;
        element.barycentric(x).iter().all(|&b| b >= -SLACK).then_some(element)
    }

    /// The value of a vector field at a node.
    pub fn value<T: Copy + Into<f64>>(&self, field: &[T], node: usize) -> V3 {
        self.value_at(field, self.dof(node, 0))
    }

    fn value_at<T: Copy + Into<f64>>(&self, field: &[T], first: usize) -> V3 {
        V3::from_fn(|c, _| if c < self.dim { field[first + c * self.block].into() } else { 0.0 })
    }

    pub fn add(&self, field: &mut [f64], node: usize, value: &V3) {
        let first = self.dof(node, 0);
        (0..self.dim).for_each(|c| field[first + c * self.block] += value[c]);
    }

    /// A vector field and its gradient ∂u_i/∂x_j at `x`, as one element has them.
    pub fn evaluate(&self, field: &[f64], element: &Element, x: &V3) -> (V3, Matrix3<f64>) {
        self.reader(element, *x)(field)
    }

    /// The same for any field.
    pub fn reader(&self, element: &Element, x: V3) -> impl Fn(&[f64]) -> (V3, Matrix3<f64>) {
        let (basis, dofs) =
            (element.basis(&x), element.nodes.iter().map(|&node| self.dof(node, 0)).collect::<PerNode<_>>());
        move |field| {
            let add = |(u, gradient): (V3, Matrix3<f64>), ((n, dn), &dof): (&Shape, &usize)| {
                let value = self.value_at(field, dof);
                (u + value * *n, gradient + value * dn.transpose())
            };
            let (u, gradient) = basis.iter().zip(&dofs).fold(Default::default(), add);
            (u, element.with_hoop(gradient, u.x, &x))
        }
    }

    /// Adds ∫ ψ_j f over a part of an element to `moments[j]`, for an f of about this degree.
    pub fn add_moments<T: std::ops::AddAssign + std::ops::Mul<f64, Output = T> + Copy>(
        &self,
        element: &Element,
        part: &Simplex,
        degree: usize,
        f: impl Fn(&V3) -> T,
        moments: &mut [T],
    ) {
        for (x, weight) in self.quadrature(part, self.degree + degree) {
            let value = f(&x) * weight;
            element.weights(&x).for_each(|(j, psi)| moments[j] += value * psi);
        }
    }

    /// The space of traces on some facets, and this space's number of each of its nodes.
    pub fn trace(&self, facets: &[Cell]) -> (Self, Vec<usize>) {
        let (surface, mut nodes) = Simplices::extract(facets, |v| self.mesh.vertex(v));
        let trace = Self::new(Mesh::Simplices(surface), self.reference, self.kinematics);
        for node in trace.further.numbers() {
            nodes.push(self.further.between(trace.parents(node).iter().map(|&vertex| nodes[vertex])));
        }
        (trace, nodes)
    }

    /// The nodal interpolant of a vector field of another space.
    pub fn interpolate(&self, source: &Self, field: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.dof_count()];
        let grids = [self, source].map(|space| space.mesh.grid().filter(|_| space.reference.is_affine()));
        if let [Some(to), Some(from)] = grids {
            let (interpolation, slabs) = (Interpolation::new(from, to), out.par_chunks_mut(self.dim * self.block));
            slabs.enumerate().for_each(|(k, slab)| interpolation.slab(field, k, slab));
            return out;
        }
        let at = |x: V3| source.evaluate(field, &source.element_at(&x), &x).0;
        let values = tabulate(self.node_count(), |node| at(self.position(node)));
        values.iter().enumerate().for_each(|(node, u)| self.add(&mut out, node, u));
        out
    }
}

/// The basis functions of one cell.
pub(crate) struct Element {
    pub simplex: Simplex,
    pub nodes: PerNode<usize>,
    reference: &'static dyn ReferenceElement,
    /// Of the barycentric coordinates.
    pub gradients: [V3; 4],
    radial: bool,
}

impl Element {
    pub fn barycentric(&self, x: &V3) -> Barycentric {
        self.simplex.barycentric(&self.gradients, x)
    }

    /// Each basis function's value and gradient at `x`.
    #[inline]
    pub fn basis(&self, x: &V3) -> PerNode<Shape> {
        self.reference.shapes(self.coordinates(x))
    }

    /// Each bubble φ with its g: ∇φ, or (∂φ/∂r, ∂φ/∂z, φ/r) in an axisymmetric model.
    #[inline(always)]
    pub fn bubbles(&self, x: &V3) -> PerNode<Shape> {
        let mut shapes = self.reference.bubbles(self.coordinates(x));
        shapes.iter_mut().filter(|_| self.radial).for_each(|(value, g)| g.z = *value / x.x);
        shapes
    }

    #[inline(always)]
    fn coordinates(&self, x: &V3) -> Coordinates<'_> {
        Coordinates { corners: self.simplex.points.len(), b: self.barycentric(x), g: &self.gradients }
    }

    /// Each node, with the value of its basis function at `x`.
    pub fn weights(&self, x: &V3) -> impl Iterator<Item = (usize, f64)> + use<'_> {
        self.nodes.iter().zip(self.basis(x)).map(|(&node, (psi, _))| (node, psi))
    }

    /// A vector field at `x`, from its value at each node.
    pub fn interpolate(&self, x: &V3, at_node: impl Fn(usize) -> V3) -> V3 {
        self.weights(x).map(|(node, psi)| at_node(node) * psi).sum()
    }

    /// The gradient with its hoop strain, if the model is axisymmetric.
    pub fn with_hoop(&self, gradient: Matrix3<f64>, radial: f64, x: &V3) -> Matrix3<f64> {
        if self.radial { with_hoop(gradient, radial, x.x, x.x <= 1e-9 * self.simplex.centroid().x) } else { gradient }
    }
}
