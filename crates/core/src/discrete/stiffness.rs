//! The stiffness matrix, a(u, v) = ∫ ε(v) · C ε(u).
//!
//! C is constant in a layer. So the block of K between two nodes follows from the moments of their basis functions,
//!
//! ```text
//! K_ab = Σ_jl C_jl M_jl,     M = ∫ g_a g_bᵀ,     g = ∇φ, or (∂φ/∂r, ∂φ/∂z, φ/r) in an axisymmetric model
//! ```

use super::nodes::LayerNodes;
use super::{Body, Elasticity, Element, Lattice, Nodes, Space};
use crate::element::{PerNode, accumulate};
use crate::linalg::{Block, POINTS, RowSum, Sparse, V3, bucket_sort, update_rows};
use crate::mesh::{Grid, kuhn_orders};
use crate::parallel;
use nalgebra::{DMatrix, Matrix3};

/// The blocks C_jl.
pub(crate) struct Moduli([[Matrix3<f64>; 3]; 3]);

impl Moduli {
    pub fn new(elasticity: &Elasticity, dim: usize) -> Self {
        // The gradient of a displacement along axis i whose g is the unit vector j. In 2D, j = 2 is the hoop strain.
        let gradient = |i: usize, j: usize| {
            let mut gradient = Matrix3::zeros();
            match (dim, j) {
                (2, 2) => gradient.m33 = f64::from(i == 0),
                _ => gradient[(i, j)] = 1.0,
            }
            gradient
        };
        let block =
            |j: usize, l: usize| Matrix3::from_fn(|i, k| gradient(i, j).dot(&elasticity.stress(&gradient(k, l))));
        Self(std::array::from_fn(|j| std::array::from_fn(|l| block(j, l))))
    }

    /// C_jl.
    pub fn between(&self, j: usize, l: usize) -> &Matrix3<f64> {
        &self.0[j][l]
    }

    pub fn block<const D: usize>(&self, moments: &Matrix3<f64>) -> Block<D> {
        let mut block = Block::zeros();
        for (j, row) in self.0.iter().enumerate() {
            for (l, modulus) in row.iter().enumerate() {
                block += modulus.fixed_view::<D, D>(0, 0) * moments[(j, l)];
            }
        }
        block
    }
}

/// One element's part of M, between its node `a` and each of its nodes.
#[inline(always)]
fn moments(space: &Space, element: &Element, a: usize) -> PerNode<Matrix3<f64>> {
    let mut sums = PerNode::new();
    for (x, weight) in space.quadrature(&element.simplex, 2 * space.degree - 2) {
        let hoop = if space.is_radial() { 1.0 / x.x } else { 0.0 };
        let g = |(value, gradient): &(f64, V3)| gradient + V3::z() * (value * hoop);
        let basis = element.basis(&x);
        let own = g(&basis[a]) * weight;
        accumulate(&mut sums, basis.iter().map(|other| own * g(other).transpose()));
    }
    sums
}

/// One element's part of K, as a row of blocks for each of its nodes.
fn element_stiffness<const D: usize>(space: &Space, element: &Element, moduli: &Moduli) -> Vec<Vec<Block<D>>> {
    let row = |a: usize| moments(space, element, a).iter().map(|moments| moduli.block(moments)).collect();
    (0..element.nodes.len()).map(row).collect()
}

/// The matrices of the few shapes that the elements of an even grid repeat in turn. Empty for any other mesh.
fn repeated_shapes<const D: usize>(space: &Space, moduli: &Moduli) -> Vec<Vec<Vec<Block<D>>>> {
    let repeats = space.mesh.grid().is_some_and(|grid| grid.even && !space.is_radial());
    let shapes = if repeats { kuhn_orders(D).len() } else { 0 };
    (0..shapes).map(|e| element_stiffness(space, &space.element(e), moduli)).collect()
}

/// What the rows of one layer are made from.
struct Assembler<'a, const D: usize> {
    space: &'a Space,
    moduli: Moduli,
    shapes: Vec<Vec<Vec<Block<D>>>>,
    /// The nodes of each element in turn, in the stack's numbering.
    nodes: Vec<u32>,
    per_element: usize,
    /// The places in `nodes`, sorted by node, and where each of the layer's nodes begins in that list.
    places: Vec<usize>,
    starts: Vec<usize>,
    first: usize,
}

impl<'a, const D: usize> Assembler<'a, D> {
    fn new(body: &'a Body, layer: &LayerNodes) -> Self {
        let (space, first) = (&body.space, layer.range.start);
        let per_element = space.element(0).nodes.len();
        let mut nodes = vec![0; per_element * space.mesh.cell_count()];
        update_rows(&mut nodes, per_element, POINTS, |e, nodes| {
            let own = space.nodes_on(&space.mesh.cell(e));
            nodes.iter_mut().zip(&own).for_each(|(node, &own)| *node = layer.numbers[own] as u32);
        });
        let keyed = nodes.iter().enumerate().map(|(place, &node)| (node as usize - first, place));
        let (starts, places) = bucket_sort(layer.range.len(), keyed);
        let moduli = Moduli::new(&body.elasticity, D);
        Self { shapes: repeated_shapes(space, &moduli), space, moduli, nodes, per_element, places, starts, first }
    }

    /// Sums a node's row over the elements around it.
    fn row(&self, node: usize, positions: &[V3], sum: &mut RowSum<Matrix3<f64>>, row: &mut RowSum<Block<D>>) {
        for &place in &self.places[self.starts[node - self.first]..self.starts[node - self.first + 1]] {
            let (e, a) = (place / self.per_element, place % self.per_element);
            let nodes = &self.nodes[e * self.per_element..][..self.per_element];
            if self.shapes.is_empty() {
                let mesh = &self.space.mesh;
                let chord = || nodes[..=D].iter().map(|&corner| positions[corner as usize]).collect();
                let simplex = if mesh.is_curved() { mesh.simplex(&mesh.cell(e)) } else { chord() };
                let element = self.space.element_with(simplex, PerNode::new());
                let moments = moments(self.space, &element, a);
                nodes.iter().zip(&moments).for_each(|(&other, moments)| sum.add(other as usize, *moments));
            } else {
                let blocks = &self.shapes[e % self.shapes.len()][a];
                nodes.iter().zip(blocks).for_each(|(&other, block)| row.add(other as usize, *block));
            }
        }
        sum.drain(|other, moments| row.add(other, self.moduli.block(moments)));
    }
}

/// K on every node of a stack, supported ones too. Each row is summed on its own, so rows can be made in parallel.
pub(crate) fn assemble_stiffness<const D: usize>(bodies: &[Body], nodes: &Nodes<D>) -> Sparse<Block<D>> {
    if let Some(lattices) = bodies.iter().map(|body| Some(&body.space.bricks()?.lattice)).collect::<Option<Vec<_>>>() {
        return assemble_bricks(bodies, &lattices, nodes);
    }
    let layers: Vec<Assembler<D>> =
        parallel::map(bodies.iter().zip(&nodes.layers), |(body, layer)| Assembler::new(body, layer));
    let (n, space) = (nodes.len(), || RowSum::new(nodes.len()));
    Sparse::from_rows_with(n, n, space, |sum, node, row| {
        layers[nodes.origin(node).0].row(node, &nodes.positions, sum, row)
    })
}

/// On bricks, each entry of M is the product of that entry of three such matrices, one along each axis.
pub(super) fn line_moments(lattice: &Lattice) -> [Sparse<Matrix3<f64>>; 3] {
    let along = |axis: usize| {
        let factors = |[value, slope]: [f64; 2], x: f64| {
            let mut g = V3::repeat(value);
            g[axis] = slope;
            match axis {
                0 if lattice.0[0].is_radial => g.z = value / x,
                2 if lattice.0[0].is_radial => g.z = value,
                _ => {}
            }
            g
        };
        lattice.0[axis].products(&lattice.0[axis], |a, b, x| factors(a, x) * factors(b, x).transpose())
    };
    [0, 1, 2].map(along)
}

fn assemble_bricks<const D: usize>(bodies: &[Body], lattices: &[&Lattice], nodes: &Nodes<D>) -> Sparse<Block<D>> {
    // In locking-free bricks, the bulk modulus has a term of its own.
    let moduli = |Body { elasticity, space, .. }: &Body| match space.dilatation {
        Some(_) => Moduli::new(&elasticity.with_bulk(0.0), D),
        None => Moduli::new(elasticity, D),
    };
    let layers: Vec<_> =
        bodies.iter().zip(lattices).map(|(body, lattice)| (moduli(body), line_moments(lattice))).collect();
    Sparse::from_rows(nodes.len(), nodes.len(), |node, row| {
        let layer = nodes.origin(node).0;
        let ((moduli, moments), first) = (&layers[layer], nodes.layers[layer].range.start);
        lattices[layer].kronecker_row(moments, lattices[layer].index(node - first), |place, [x, y, z]| {
            row.add(first + place, moduli.block(&x.component_mul(y).component_mul(z)));
        });
        if let Some(dilatation) = &bodies[layer].space.dilatation {
            let bulk = bodies[layer].elasticity.bulk;
            dilatation.row(node - first, |place, block| row.add(first + place, block.fixed_view(0, 0) * bulk));
        }
    })
}

/// The P1 matrix of one cell of a uniform grid. Row `corner·d + component`; bit `a` of a corner is its end along axis `a`.
pub(crate) fn cell_stiffness(grid: &Grid, elasticity: &Elasticity) -> DMatrix<f64> {
    let d = grid.dim();
    let cell = Grid { axes: (0..d).map(|axis| vec![0.0, grid.spacing(axis)]).collect(), even: true };
    let space = Space::linear(cell);
    let moduli = Moduli::new(elasticity, d);
    let mut matrix = DMatrix::zeros(d << d, d << d);
    for element in space.elements() {
        for (&row, blocks) in element.nodes.iter().zip(element_stiffness::<3>(&space, &element, &moduli)) {
            for (&column, block) in element.nodes.iter().zip(blocks) {
                let mut sum = matrix.view_mut((row * d, column * d), (d, d));
                sum += block.view((0, 0), (d, d));
            }
        }
    }
    matrix
}
