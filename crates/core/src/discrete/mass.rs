//! Mass matrices between two spaces on a face, M_ij = ∫ ψ_i φ_j.

use super::{Line, Space};
use crate::element::Shape;
use crate::linalg::Sparse;
use crate::mesh::{Piece, Simplex, overlay};

/// The exact integrals of the basis of `rows` against that of `columns`, over the intersections of their cells.
pub(crate) fn mass(rows: &Space, columns: &Space) -> Sparse<f64> {
    match rows.bricks().zip(columns.bricks()) {
        Some((rows, columns)) => rows.kronecker(columns, Line::mass),
        None => integrate(rows, columns, |psi, phi| psi.0 * phi.0, |part| intersections(rows, columns, part)),
    }
}

/// The same for the dual basis of `rows`, if both are bricks. Between a space and itself it is diagonal.
pub(super) fn dual_mass(rows: &Space, columns: &Space) -> Option<Sparse<f64>> {
    Some(rows.bricks()?.kronecker(columns.bricks()?, Line::dual_mass))
}

/// ∫ ∇φ_i · ∇φ_j along a face. It has the pattern of the face's mass matrix.
pub(crate) fn laplacian(space: &Space) -> Sparse<f64> {
    integrate(space, space, |a, b| a.1.dot(&b.1), |part| intersections(space, space, part))
}

/// The same as [`mass`], over the shadows of some pieces of the cells of `rows`. `under` gives the cell of `columns`.
pub(super) fn mass_over(
    pieces: &[Piece],
    rows: &Space,
    columns: &Space,
    under: impl Fn(&Piece) -> usize,
) -> Sparse<f64> {
    let shadows = |part: Part<'_>| pieces.iter().for_each(|own| part(&own.part, [own.facet, under(own)], own.cosine));
    integrate(rows, columns, |psi, phi| psi.0 * phi.0, shadows)
}

/// Takes a part of a cell of the rows' mesh, that cell's number and that of the columns' cell, and a factor.
type Part<'a> = &'a mut dyn FnMut(&Simplex, [usize; 2], f64);

/// Hands over the intersections of the cells of two spaces.
fn intersections(rows: &Space, columns: &Space, part: Part<'_>) {
    let matching = rows.mesh == columns.mesh;
    for (e, cell) in rows.mesh.simplices().enumerate() {
        match matching {
            true => part(&cell, [e, e], 1.0),
            false => {
                overlay(&cell, &columns.mesh, &mut |pieces, host| pieces.iter().for_each(|p| part(p, [e, host], 1.0)))
            }
        }
    }
}

fn integrate(
    rows: &Space,
    columns: &Space,
    form: impl Fn(&Shape, &Shape) -> f64,
    parts: impl Fn(Part<'_>),
) -> Sparse<f64> {
    let (mut terms, mut block) = (Vec::new(), Vec::new());
    parts(&mut |part, [e, host], factor| {
        let (row, column) = (rows.element(e), columns.element(host));
        let (corners, width) = (part.points.len(), column.nodes.len());
        block.clear();
        block.resize(row.nodes.len() * width, 0.0);
        for (x, weight) in rows.quadrature(part, rows.degree_on(corners) + columns.degree_on(corners)) {
            let phi = column.basis(&x);
            for (entries, psi) in block.chunks_mut(width).zip(&row.basis(&x)) {
                entries.iter_mut().zip(&phi).for_each(|(entry, phi)| *entry += weight * (form(psi, phi) * factor));
            }
        }
        for (&i, entries) in row.nodes.iter().zip(block.chunks(width)) {
            terms.extend(column.nodes.iter().zip(entries).map(|(&j, &entry)| (i, j, entry)));
        }
    });
    Sparse::from_entries(rows.node_count(), columns.node_count(), terms.iter().copied())
}
