//! Finite element spaces on a layer or on a face.

use super::dilatation::{Dilatation, Projection};
use super::elasticity::with_hoop;
use super::lattice::{Jet, Sampler, TensorRule};
use super::{Bricks, Element};
use crate::element::{Family, P1, PerNode, ReferenceElement, Shape, curving_order, mapped, rule};
use crate::error::ModelError;
use crate::linalg::{V3, tabulate};
use crate::mesh::{Cell, Grid, Interpolation, Mesh, Midpoints, SLACK, Simplex, Smoothing};
use crate::model::Kinematics;
use crate::parallel;
use nalgebra::Matrix3;
use std::sync::Arc;

/// Points, each with a force.
pub(crate) type Forces = Vec<(V3, V3)>;

/// One element on each cell of a mesh.
#[derive(Debug, Clone)]
pub(crate) struct Space {
    pub mesh: Mesh,
    pub family: Family,
    pub degree: usize,
    /// The number of components of a vector field: the model's dimension.
    pub dim: usize,
    pub kinematics: Kinematics,
    /// That of locking-free bricks.
    pub dilatation: Option<Arc<Dilatation>>,
    /// How the mesh of a layer came from the given one, in a model with curved surfaces.
    pub smoothing: Option<Arc<Smoothing>>,
    numbering: Numbering,
    /// A vector field is stored in blocks of this many nodes, each block component after component.
    /// On a P1 grid a block is a slab, which is what lets the stencils use SIMD.
    block: usize,
}

/// The nodes. In a continuous space, the vertices are the first.
#[derive(Debug, Clone)]
enum Numbering {
    /// An element, and those of its nodes that are not vertices.
    Means(&'static dyn ReferenceElement, Midpoints),
    Lattice(Arc<Bricks>),
}

impl Space {
    /// Bricks need a grid, as `Discretization::validate` makes sure.
    pub fn new(mesh: Mesh, family: Family, kinematics: Kinematics) -> Self {
        let block = mesh.grid().filter(|_| family.is_affine()).map_or(1, |grid| grid.slab());
        let numbering = match family {
            Family::Simplex(reference) => {
                let first = if reference.is_continuous() { mesh.vertex_count() } else { 0 };
                Numbering::Means(
                    reference,
                    Midpoints::of(mesh.cells(), first, reference.further_nodes(mesh.cell(0).len())),
                )
            }
            Family::Brick(degree) => {
                let grid = mesh.grid().expect("bricks are on boxes");
                Numbering::Lattice(Bricks::on_grid(grid, degree, kinematics == Kinematics::Axisymmetric).into())
            }
        };
        Self {
            mesh,
            family,
            degree: family.degree(),
            dim: kinematics.dim(),
            kinematics,
            dilatation: None,
            smoothing: None,
            numbering,
            block,
        }
    }

    /// The same bricks, but locking-free. In plane stress nothing locks.
    pub fn locking_free(self) -> Self {
        let Numbering::Lattice(bricks) = &self.numbering else { return self };
        let can_lock = self.kinematics != Kinematics::PlaneStress;
        Self { dilatation: can_lock.then(|| Dilatation::new(bricks.clone()).into()), ..self }
    }

    /// If it is locking-free, the projection of the trace of ∇u − θ I, for a displacement and a free strain that may be absent.
    pub fn projected_trace(&self, u: Option<&[f64]>, free_strain: Option<&[f64]>) -> Option<Projection> {
        let at = |field: Option<&[f64]>, node: usize| field.map_or(V3::zeros(), |field| self.value(field, node));
        Some(self.dilatation.as_ref()?.project(|node| (at(u, node), -3.0 * at(free_strain, node).x)))
    }

    pub fn bricks(&self) -> Option<&Bricks> {
        match &self.numbering {
            Numbering::Means(..) => None,
            Numbering::Lattice(bricks) => Some(bricks),
        }
    }

    /// The degree of its functions on a simplex with so many `corners`, from which the orders of quadrature follow.
    pub fn degree_on(&self, corners: usize) -> usize {
        self.family.total_degree(corners - 1)
    }

    /// P1 on a plane or a solid grid.
    pub fn linear(grid: Grid) -> Self {
        let kinematics = if grid.dim() == 2 { Kinematics::PlaneStrain } else { Kinematics::Solid };
        Self::new(Mesh::Grid(grid), Family::Simplex(&P1), kinematics)
    }

    /// The grid, if this is P1 on a plane or a solid one, which is what the fast paths need.
    pub fn linear_grid(&self) -> Option<&Grid> {
        self.mesh.grid().filter(|_| self.family.is_affine() && !self.is_radial())
    }

    /// The same, if its planes are evenly spaced too.
    pub fn even_grid(&self) -> Option<&Grid> {
        self.linear_grid().filter(|grid| grid.even)
    }

    /// Whether the two have the same functions, in the same order.
    pub fn is_like(&self, other: &Self) -> bool {
        let kind = |space: &Self| (space.degree, space.family.is_nodal(), space.bricks().is_some());
        kind(self) == kind(other) && self.mesh == other.mesh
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
        let order = self.weighted_degree(degree) + if is_lean { 0 } else { curving_order(simplex) };
        let rule = rule(simplex.dim(), order, is_lean || simplex.curve.is_some());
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
        match &self.numbering {
            Numbering::Means(_, further) => further.numbers().end,
            Numbering::Lattice(bricks) => bricks.lattice.len(),
        }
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
        match &self.numbering {
            Numbering::Means(_, further) if further.numbers().contains(&node) => self.mesh.mean(&further.parents(node)),
            Numbering::Means(..) => self.mesh.vertex(node),
            Numbering::Lattice(bricks) => bricks.position(node),
        }
    }

    /// The vertices whose mean a node is. A node of bricks has none.
    pub fn parents(&self, node: usize) -> Cell {
        match &self.numbering {
            Numbering::Means(_, further) => further.parents(node),
            Numbering::Lattice(_) => Cell::new(),
        }
    }

    /// The nodes on a cell, or on a facet of a continuous space.
    pub fn nodes_on(&self, cell: &[usize]) -> PerNode<usize> {
        let (further, reference) = match &self.numbering {
            Numbering::Means(reference, further) => (further, reference),
            Numbering::Lattice(bricks) => return bricks.nodes_on(cell),
        };
        let mut nodes = PerNode::from_slice(if reference.is_continuous() { cell } else { &[] });
        for corners in reference.further_nodes(cell.len()) {
            nodes.push(further.between(corners.iter().map(|&c| cell[c])));
        }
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
        Element { gradients: simplex.gradients(), simplex, nodes, family: self.family, radial: self.is_radial() }
    }

    pub fn element_at(&self, x: &V3) -> Element {
        self.element(self.mesh.locate(x))
    }

    /// The mesh before it was moved on to a smooth surface. It is the one to cut further.
    pub fn straight_mesh(&self) -> &Mesh {
        self.smoothing.as_ref().map_or(&self.mesh, |smoothing| &smoothing.straight)
    }

    /// How far a point of a cell, or of the smooth surface over it, may lie from its chord.
    pub fn leeway(&self, e: usize) -> f64 {
        self.smoothing.as_ref().map_or(0.0, |smoothing| 2.0 * smoothing.sag(&self.mesh.cell(e)))
    }

    /// The element that `x` is deepest in. The smooth surface lies a little outside the elements, and counts too.
    fn curved_element_holding(&self, x: &V3) -> Option<Element> {
        let nearest = self.element_at(x);
        if nearest.simplex.distance(x) <= SLACK * nearest.simplex.diameter()
            && nearest.barycentric(x).iter().all(|&b| b >= 0.0)
        {
            return Some(nearest);
        }
        let depth = |e: usize| {
            let element = self.element(e);
            let sides = element.barycentric(x).into_iter().zip(element.gradients).take(self.dim + 1);
            let depth = sides.map(|(b, gradient)| (b + SLACK) / gradient.norm()).fold(f64::INFINITY, f64::min);
            let is_near = element.simplex.distance(x) <= element.simplex.diameter() / 2.0;
            is_near.then_some((depth, e, element))
        };
        let near = self.mesh.cells_within(x, nearest.simplex.diameter() / 4.0).into_iter().filter_map(depth);
        let (depth, e, element) = near.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (depth >= -self.leeway(e) * if self.mesh.is_curved() { 0.1 } else { 1.0 }).then_some(element)
    }

    pub fn element_holding(&self, x: &V3) -> Option<Element> {
        if self.smoothing.is_some() {
            return x.iter().all(|x| x.is_finite()).then(|| self.curved_element_holding(x))?;
        }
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

    /// A field of its `bricks` in the order of their lattice.
    pub fn by_place(&self, bricks: &Bricks, field: &[f64]) -> Vec<V3> {
        tabulate(self.node_count(), |place| self.value(field, bricks.node(place)))
    }

    /// Adds the reverse to a field.
    pub fn add_by_place(&self, bricks: &Bricks, field: &mut [f64], values: &[V3]) {
        values.iter().enumerate().for_each(|(place, value)| self.add(field, bricks.node(place), value));
    }

    /// The same as [`Self::evaluate`] in the box of its `bricks` that has this number along each axis.
    pub fn evaluate_box(&self, bricks: &Bricks, field: &[f64], cells: [usize; 3], x: &V3) -> Jet {
        let functions = [0, 1, 2].map(|axis| bricks.lattice.0[axis].in_cell(cells[axis], x[axis]));
        self.with_hoop(bricks, bricks.sum(functions.each_ref(), |node| self.value(field, node)), x)
    }

    /// A field of its `bricks` with the hoop strain in its gradient, if the model is axisymmetric.
    pub fn with_hoop(&self, bricks: &Bricks, (u, gradient): Jet, x: &V3) -> Jet {
        let is_on_axis = || x.x <= 1e-9 * bricks.lattice.0[0].planes[1];
        (u, if self.is_radial() { with_hoop(gradient, u.x, x.x, is_on_axis()) } else { gradient })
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
        for (x, weight) in self.quadrature(part, self.degree_on(part.points.len()) + degree) {
            let value = f(&x) * weight;
            element.weights(&x).for_each(|(j, psi)| moments[j] += value * psi);
        }
    }

    /// The space of traces on some facets, and this space's number of each of its nodes. Those of a box are a whole side.
    pub fn trace(&self, facets: &[Cell]) -> (Self, Vec<usize>) {
        let (mesh, mut nodes) = self.mesh.extract(facets);
        match &self.numbering {
            Numbering::Means(_, further) => {
                let trace = Self::new(mesh, self.family, self.kinematics);
                for node in nodes.len()..trace.node_count() {
                    nodes.push(further.between(trace.parents(node).iter().map(|&vertex| nodes[vertex])));
                }
                (trace, nodes)
            }
            Numbering::Lattice(bricks) => {
                let (side, nodes) = bricks.side(&facets[0], self.dim);
                (
                    Self {
                        mesh,
                        dilatation: None,
                        smoothing: None,
                        numbering: Numbering::Lattice(side.into()),
                        ..*self
                    },
                    nodes,
                )
            }
        }
    }

    /// The nodal interpolant of a vector field of another space.
    pub fn interpolate(&self, source: &Self, field: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; self.dof_count()];
        let grids = [self, source].map(|space| space.mesh.grid().filter(|_| space.family.is_affine()));
        if let (Some(to), Some(from)) = (self.bricks(), source.bricks()) {
            let nodes = TensorRule(
                to.lattice.0.each_ref().map(|line| line.positions().into_iter().map(|x| (x, 0.0)).collect()),
            );
            let (sampler, field) = (Sampler::new(&from.lattice, &nodes), source.by_place(from, field));
            let plane = |k: usize| Vec::from_iter(sampler.plane(&field, k).into_iter().map(|jet| jet.0));
            self.add_by_place(to, &mut out, &parallel::map(0..nodes.planes(), plane).concat());
            return out;
        }
        if let [Some(to), Some(from)] = grids {
            let (interpolation, slabs) = (Interpolation::new(from, to), out.chunks_mut(self.dim * self.block));
            parallel::for_each(slabs.enumerate(), |(k, slab)| interpolation.slab(field, k, slab));
            return out;
        }
        let at = |x: V3| source.evaluate(field, &source.element_at(&x), &x).0;
        let values = tabulate(self.node_count(), |node| at(self.position(node)));
        values.iter().enumerate().for_each(|(node, u)| self.add(&mut out, node, u));
        out
    }
}
