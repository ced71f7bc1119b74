//! The stiffness matrix, a(u, v) = ∫ ε(v) · C ε(u).

use super::space::Element;
use super::{Elasticity, Space};
use crate::mesh::Grid;
use crate::model::V3;
use nalgebra::{DMatrix, Vector6};
use nalgebra_sparse::CsrMatrix;

/// Adds one element's matrix through `add(node, component, node, component, value)`.
fn element_stiffness(
    space: &Space,
    element: &Element,
    elasticity: &Elasticity,
    mut add: impl FnMut(usize, usize, usize, usize, f64),
) {
    let d = space.dim;
    let n = element.nodes.len() * d;
    let mut matrix = vec![0.0; n * n];
    for (x, weight) in space.quadrature(&element.simplex, 2 * space.degree - 2) {
        let basis = element.basis(&x);
        let strain = |i: usize| {
            let (direction, (value, gradient)) = (V3::ith(i % d, 1.0), basis[i / d]);
            Elasticity::strain(&element.with_hoop(direction * gradient.transpose(), direction.x * value, &x))
        };
        let strains: Vec<Vector6<f64>> = (0..n).map(strain).collect();
        for (row, strain) in matrix.chunks_mut(n).zip(&strains) {
            let stress = elasticity.c * strain * weight;
            row.iter_mut().zip(&strains).for_each(|(k, strain)| *k += stress.dot(strain));
        }
    }
    for (i, row) in matrix.chunks(n).enumerate() {
        for (j, &value) in row.iter().enumerate() {
            add(element.nodes[i / d], i % d, element.nodes[j / d], j % d, value);
        }
    }
}

/// K on every dof, supported ones too.
pub(crate) fn assemble_stiffness(space: &Space, elasticity: &Elasticity) -> CsrMatrix<f64> {
    let (offsets, columns) = pattern(space);
    let mut values = vec![0.0; columns.len()];
    for e in 0..space.mesh.cell_count() {
        element_stiffness(space, &space.element(e), elasticity, |a, i, b, j, value| {
            let (row, column) = (space.dof(a, i), space.dof(b, j));
            let start = offsets[row];
            values[start + columns[start..offsets[row + 1]].partition_point(|&c| c < column)] += value;
        });
    }
    let n = space.dof_count();
    CsrMatrix::try_from_csr_data(n, n, offsets, columns, values).expect("the pattern's rows are sorted")
}

/// Row offsets and sorted columns: two dofs are coupled when their nodes share an element.
fn pattern(space: &Space) -> (Vec<usize>, Vec<usize>) {
    let mut rows = vec![Vec::new(); space.dof_count()];
    let mut neighbours = vec![Vec::new(); space.node_count()];
    for e in 0..space.mesh.cell_count() {
        let nodes = space.nodes_on(&space.mesh.cell(e));
        for &a in &nodes {
            for b in &nodes {
                if !neighbours[a].contains(b) {
                    neighbours[a].push(*b);
                }
            }
        }
    }
    for (a, nodes) in neighbours.into_iter().enumerate() {
        let mut row: Vec<usize> = nodes.iter().flat_map(|&b| (0..space.dim).map(move |j| space.dof(b, j))).collect();
        row.sort_unstable();
        (0..space.dim).for_each(|i| rows[space.dof(a, i)] = row.clone());
    }
    let mut offsets = vec![0];
    rows.iter().for_each(|row| offsets.push(offsets[offsets.len() - 1] + row.len()));
    (offsets, rows.concat())
}

/// The P1 matrix of one cell of a uniform grid. Row `corner·d + component`; bit `a` of a corner is its end along axis `a`.
pub(crate) fn cell_stiffness(grid: &Grid, elasticity: &Elasticity) -> DMatrix<f64> {
    let d = grid.dim();
    let cell = Grid { axes: (0..d).map(|axis| vec![0.0, grid.spacing(axis)]).collect(), even: true };
    let space = Space::linear(cell);
    let mut matrix = DMatrix::zeros(d << d, d << d);
    for e in 0..space.mesh.cell_count() {
        element_stiffness(&space, &space.element(e), elasticity, |a, i, b, j, k| matrix[(a * d + i, b * d + j)] += k);
    }
    matrix
}
