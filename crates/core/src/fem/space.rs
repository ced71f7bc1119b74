//! Lagrange finite element spaces on a layer or on a face.

use crate::mesh::{Barycentric, Cell, Interpolation, Mesh, Simplex, Simplices};
use crate::model::V3;
use arrayvec::ArrayVec;
use nalgebra::Matrix3;
use rayon::prelude::*;

/// One entry per node of an element.
pub(crate) type PerNode<T> = ArrayVec<T, 10>;

/// Polynomials of one degree on each cell: discontinuous for degree 0, continuous otherwise.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    pub mesh: Mesh,
    pub degree: usize,
    /// The number of components of a vector field: the model's dimension.
    pub dim: usize,
    /// A vector field is stored in blocks of this many nodes, each block component after component.
    /// On a grid a block is a slab, which is what lets the stencils use SIMD.
    block: usize,
}

impl Space {
    pub fn new(mesh: Mesh, degree: usize, dim: usize) -> Self {
        let block = mesh.grid().filter(|_| degree == 1).map_or(1, |grid| grid.slab());
        Self { mesh, degree, dim, block }
    }

    pub fn node_count(&self) -> usize {
        match self.degree {
            0 => self.mesh.cell_count(),
            _ => self.mesh.vertex_count(),
        }
    }

    pub fn dof_count(&self) -> usize {
        self.node_count() * self.dim
    }

    pub fn dof(&self, node: usize, component: usize) -> usize {
        (node / self.block * self.dim + component) * self.block + node % self.block
    }

    pub fn position(&self, node: usize) -> V3 {
        match self.degree {
            0 => self.mesh.simplex(&self.mesh.cell(node)).centroid(),
            _ => self.mesh.vertex(node),
        }
    }

    /// The nodes on a cell or a facet of a continuous space.
    pub fn nodes_on(&self, cell: &[usize]) -> PerNode<usize> {
        cell.iter().copied().collect()
    }

    pub fn element(&self, e: usize) -> Element {
        let cell = self.mesh.cell(e);
        let nodes = if self.degree == 0 { PerNode::from_iter([e]) } else { self.nodes_on(&cell) };
        Element::new(self.mesh.simplex(&cell), self.degree, nodes)
    }

    pub fn element_at(&self, x: &V3) -> Element {
        self.element(self.mesh.locate(x))
    }

    /// The value of a vector field at a node.
    pub fn value<T: Copy + Into<f64>>(&self, field: &[T], node: usize) -> V3 {
        let first = self.dof(node, 0);
        V3::from_fn(|c, _| if c < self.dim { field[first + c * self.block].into() } else { 0.0 })
    }

    pub fn add(&self, field: &mut [f64], node: usize, value: &V3) {
        let first = self.dof(node, 0);
        (0..self.dim).for_each(|c| field[first + c * self.block] += value[c]);
    }

    pub fn values(&self, field: &[f64], element: &Element) -> PerNode<V3> {
        element.nodes.iter().map(|&node| self.value(field, node)).collect()
    }

    /// The space of traces on some facets, and this space's number of each of its nodes.
    pub fn trace(&self, facets: &[Cell]) -> (Self, Vec<usize>) {
        let (surface, nodes) = Simplices::extract(facets, |v| self.mesh.vertex(v));
        (Self::new(Mesh::Simplices(surface), self.degree, self.dim), nodes)
    }

    /// The nodal interpolant of a vector field of another space.
    pub fn interpolate(&self, source: &Self, field: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.dof_count()];
        if let (Some(to), Some(from), 1, 1) = (self.mesh.grid(), source.mesh.grid(), self.degree, source.degree) {
            let interpolation = Interpolation::new(from, to);
            out.par_chunks_mut(self.dim * self.block)
                .enumerate()
                .for_each(|(k, slab)| interpolation.slab(field, k, slab));
            return out;
        }
        for node in 0..self.node_count() {
            let x = self.position(node);
            let element = source.element_at(&x);
            self.add(&mut out, node, &element.evaluate(&source.values(field, &element), &x).0);
        }
        out
    }
}

/// The basis functions of one cell.
pub(crate) struct Element {
    pub simplex: Simplex,
    pub nodes: PerNode<usize>,
    degree: usize,
    gradients: [V3; 4],
}

impl Element {
    pub fn new(simplex: Simplex, degree: usize, nodes: PerNode<usize>) -> Self {
        Self { gradients: simplex.gradients(), simplex, nodes, degree }
    }

    pub fn barycentric(&self, x: &V3) -> Barycentric {
        self.simplex.barycentric(&self.gradients, x)
    }

    /// Each basis function's value and gradient at `x`.
    pub fn basis(&self, x: &V3) -> PerNode<(f64, V3)> {
        let (b, g) = (self.barycentric(x), &self.gradients);
        match self.degree {
            0 => PerNode::from_iter([(1.0, V3::zeros())]),
            _ => (0..=self.simplex.dim()).map(|i| (b[i], g[i])).collect(),
        }
    }

    /// A vector field and its gradient ∂u_i/∂x_j at `x`, from its values at the element's nodes.
    pub fn evaluate(&self, values: &[V3], x: &V3) -> (V3, Matrix3<f64>) {
        let add = |(u, gradient): (V3, Matrix3<f64>), ((n, dn), value): (&(f64, V3), &V3)| {
            (u + value * *n, gradient + value * dn.transpose())
        };
        self.basis(x).iter().zip(values).fold((V3::zeros(), Matrix3::zeros()), add)
    }
}
