//! Mass matrices between two spaces on a face, M_ij = ∫ ψ_i φ_j, and products with vector fields.

use super::Space;
use super::space::Element;
use crate::element::{MOST_NODES, Shape};
use crate::linalg::V3;
use crate::mesh::{Piece, Simplex, overlay};
use nalgebra_sparse::{CooMatrix, CsrMatrix};

/// The exact integrals of the basis of `rows` against that of `columns`, over the intersections of their cells.
pub(crate) fn mass(rows: &Space, columns: &Space) -> CsrMatrix<f64> {
    integrate(rows, columns, |(psi, _), (phi, _)| psi * phi)
}

/// ∫ ∇φ_i · ∇φ_j along a face. It has the pattern of the face's mass matrix.
pub(crate) fn laplacian(space: &Space) -> CsrMatrix<f64> {
    integrate(space, space, |(_, a), (_, b)| a.dot(b))
}

/// The same as [`mass`], over the shadows of some pieces of the cells of `rows`. `under` gives the cell of `columns`.
pub(super) fn mass_over(
    pieces: &[Piece],
    rows: &Space,
    columns: &Space,
    under: impl Fn(&Piece) -> usize,
) -> CsrMatrix<f64> {
    let mut matrix = CooMatrix::new(rows.node_count(), columns.node_count());
    for piece in pieces {
        let form = |(psi, _): &Shape, (phi, _): &Shape| psi * phi * piece.cosine;
        let points = rows.quadrature(&piece.part, rows.degree + columns.degree);
        add_block(&mut matrix, points, &rows.element(piece.facet), &columns.element(under(piece)), form);
    }
    CsrMatrix::from(&matrix)
}

fn add_block(
    matrix: &mut CooMatrix<f64>,
    points: impl Iterator<Item = (V3, f64)>,
    row: &Element,
    column: &Element,
    form: impl Fn(&Shape, &Shape) -> f64,
) {
    let mut block = [[0.0; MOST_NODES]; MOST_NODES];
    for (x, weight) in points {
        let phi = column.basis(&x);
        for (entries, psi) in block.iter_mut().zip(row.basis(&x)) {
            entries.iter_mut().zip(&phi).for_each(|(entry, phi)| *entry += weight * form(&psi, phi));
        }
    }
    for (&i, entries) in row.nodes.iter().zip(block) {
        column.nodes.iter().zip(entries).for_each(|(&j, entry)| matrix.push(i, j, entry));
    }
}

fn integrate(rows: &Space, columns: &Space, form: impl Fn(&Shape, &Shape) -> f64) -> CsrMatrix<f64> {
    let mut matrix = CooMatrix::new(rows.node_count(), columns.node_count());
    let mut add = |piece: &Simplex, row: &Element, column: &Element| {
        add_block(&mut matrix, rows.quadrature(piece, rows.degree + columns.degree), row, column, &form);
    };
    let matching = rows.mesh == columns.mesh;
    for e in 0..rows.mesh.cell_count() {
        let row = rows.element(e);
        if matching {
            add(&row.simplex, &row, &columns.element(e));
        } else {
            overlay(&row.simplex, &columns.mesh, &mut |pieces, host| {
                let column = columns.element(host);
                pieces.iter().for_each(|piece| add(piece, &row, &column));
            });
        }
    }
    CsrMatrix::from(&matrix)
}

/// Row `i` of a scalar matrix, applied to each component of the vector field `x`.
#[inline(always)]
pub(crate) fn row_product(matrix: &CsrMatrix<f64>, i: usize, x: impl Fn(usize) -> V3) -> V3 {
    let range = matrix.row_offsets()[i]..matrix.row_offsets()[i + 1];
    let entries = matrix.col_indices()[range.clone()].iter().zip(&matrix.values()[range]);
    entries.fold(V3::zeros(), |sum, (&j, &entry)| sum + x(j) * entry)
}

pub(crate) fn multiply(matrix: &CsrMatrix<f64>, x: &[V3]) -> Vec<V3> {
    (0..matrix.nrows()).map(|i| row_product(matrix, i, |j| x[j])).collect()
}
