//! Mass matrices between two spaces on a face, M_ij = ∫ ψ_i φ_j.

use super::basis::Basis;
use super::{Line, Space};
use crate::element::Shape;
use crate::linalg::Sparse;
use crate::mesh::{Piece, Simplex, overlay};

/// An entry of a dual basis below this share of its row is the rounding of a zero.
const ROUNDING: f64 = 1e-11;

/// The exact integrals of the basis of `rows` against that of `columns`, over the intersections of their cells.
pub(crate) fn mass(rows: &Space, columns: &Space) -> Sparse<f64> {
    match rows.bricks().zip(columns.bricks()) {
        Some((rows, columns)) => rows.kronecker(columns, Line::mass),
        None => {
            integrate(&Basis::of(rows), columns, |psi, phi| psi.0 * phi.0, |part| intersections(rows, columns, part))
        }
    }
}

/// The same for the dual basis of `rows`, if both are bricks. Between a space and itself it is diagonal.
pub(super) fn dual_mass(rows: &Space, columns: &Space) -> Option<Sparse<f64>> {
    Some(rows.bricks()?.kronecker(columns.bricks()?, Line::dual_mass))
}

/// ∫ ∇φ_i · ∇φ_j along a face. It has the pattern of the face's mass matrix.
pub(crate) fn laplacian(space: &Space) -> Sparse<f64> {
    integrate(&Basis::of(space), space, |a, b| a.1.dot(&b.1), |part| intersections(space, space, part))
}

/// The integrals of a multiplier's basis, which on bricks is the dual one, over the [`parts`] of a contact.
pub(super) fn moments(rows: &Basis<'_>, columns: &Space, pieces: &[Piece], under: Under) -> Sparse<f64> {
    dual_mass(rows.space, columns).unwrap_or_else(|| {
        let all =
            integrate(rows, columns, |psi, phi| psi.0 * phi.0, |part| parts(rows.space, columns, pieces, under, part));
        let is_kept = |&(i, _, entry): &(usize, usize, f64)| entry.abs() > ROUNDING * all.row_sum(i, f64::abs);
        if rows.is_dual() { Sparse::from_entries(all.height, all.width, all.entries().filter(is_kept)) } else { all }
    })
}

/// Takes a part of a cell of the rows' mesh, that cell's number and that of the columns' cell, and a factor.
type Part<'a> = &'a mut dyn FnMut(&Simplex, [usize; 2], f64);

/// Gives the cell of the columns' mesh that a piece lies over.
type Under = fn(&Piece) -> usize;

/// Hands over the shadows of some `pieces` of the cells of `rows`, or without any the intersections of the two meshes.
fn parts(rows: &Space, columns: &Space, pieces: &[Piece], under: Under, part: Part<'_>) {
    match pieces.is_empty() {
        true => intersections(rows, columns, part),
        false => pieces.iter().for_each(|own| part(&own.part, [own.facet, under(own)], own.cosine)),
    }
}

/// Hands over the intersections of the cells of two spaces.
pub(super) fn intersections(rows: &Space, columns: &Space, part: Part<'_>) {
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
    basis @ Basis { space: rows, .. }: &Basis<'_>,
    columns: &Space,
    form: impl Fn(&Shape, &Shape) -> f64,
    parts: impl Fn(Part<'_>),
) -> Sparse<f64> {
    let (mut terms, mut block, is_one_space) = (Vec::new(), Vec::new(), rows.is_like(columns));
    parts(&mut |part, [e, host], factor| {
        let (row, other) = (rows.element(e), (!is_one_space || e != host).then(|| columns.element(host)));
        let column = other.as_ref().unwrap_or(&row);
        let (corners, width) = (part.points.len(), column.nodes.len());
        block.clear();
        block.resize(row.nodes.len() * width, 0.0);
        for (x, weight) in rows.quadrature(part, rows.degree_on(corners) + columns.degree_on(corners)) {
            let phi = column.basis(&x);
            for (entries, psi) in block.chunks_mut(width).zip(&basis.at(e, &row, &x)) {
                entries.iter_mut().zip(&phi).for_each(|(entry, phi)| *entry += weight * (form(psi, phi) * factor));
            }
        }
        for (&i, entries) in row.nodes.iter().zip(block.chunks(width)) {
            terms.extend(column.nodes.iter().zip(entries).map(|(&j, &entry)| (i, j, entry)));
        }
    });
    Sparse::from_entries(rows.node_count(), columns.node_count(), terms.iter().copied())
}
