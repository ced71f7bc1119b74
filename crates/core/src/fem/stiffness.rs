//! The stiffness matrix, a(u, v) = ∫ ε(v) · C ε(u).

use super::space::Element;
use super::{Elasticity, Space};
use crate::mesh::{Grid, kuhn_orders};
use crate::model::V3;
use nalgebra::{DMatrix, Vector6};
use nalgebra_sparse::CsrMatrix;

/// One element's matrix, row after row. Row `a·d + i` is component `i` of the element's node `a`.
fn element_stiffness(space: &Space, element: &Element, elasticity: &Elasticity) -> Vec<f64> {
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
    matrix
}

/// K on every dof, supported ones too.
pub(crate) fn assemble_stiffness(space: &Space, elasticity: &Elasticity) -> CsrMatrix<f64> {
    let (offsets, columns) = pattern(space);
    let mut values = vec![0.0; columns.len()];
    // An even grid repeats the same few shapes.
    let shapes = space.linear_grid().filter(|grid| grid.even).map_or(0, |grid| kuhn_orders(grid.dim()).len());
    let repeated: Vec<Vec<f64>> =
        (0..shapes).map(|e| element_stiffness(space, &space.element(e), elasticity)).collect();
    for e in 0..space.mesh.cell_count() {
        let own = repeated.is_empty().then(|| element_stiffness(space, &space.element(e), elasticity));
        let nodes = space.nodes_on(&space.mesh.cell(e));
        let dofs: Vec<usize> = nodes.iter().flat_map(|&node| (0..space.dim).map(move |c| space.dof(node, c))).collect();
        // The rows of one node's components have the same columns, so one search serves them all.
        for (rows, entries) in dofs
            .chunks(space.dim)
            .zip(own.as_ref().unwrap_or_else(|| &repeated[e % shapes]).chunks(space.dim * dofs.len()))
        {
            let row_columns = &columns[offsets[rows[0]]..offsets[rows[0] + 1]];
            for (j, column) in dofs.iter().enumerate() {
                let place = row_columns.partition_point(|c| c < column);
                rows.iter()
                    .enumerate()
                    .for_each(|(i, &row)| values[offsets[row] + place] += entries[i * dofs.len() + j]);
            }
        }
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
        let element = space.element(e);
        let (n, row) = (element.nodes.len() * d, |i: usize| element.nodes[i / d] * d + i % d);
        element_stiffness(&space, &element, elasticity)
            .iter()
            .enumerate()
            .for_each(|(k, entry)| matrix[(row(k / n), row(k % n))] += entry);
    }
    matrix
}
