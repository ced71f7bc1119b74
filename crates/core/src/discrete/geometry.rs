//! How the faces of a contact lie against each other. It is judged on the meshes as given, and holds when they are refined.

use super::touching::Touching;
use super::{LOWER, UPPER};
use crate::error::ModelError;
use crate::linalg::V3;
use crate::mesh::{Across, CORNER, Piece, ROUNDING, Sheet, lowest};
use crate::model::{LayerMesh, Model, Role};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Overlap {
    /// The faces are one surface, or a box stands on its foundation.
    Whole,
    /// The face on the side `host` is projected on the other, and contact is where they overlap.
    Projected { host: usize },
    /// The face is projected on a rigid plane, whose normal points towards it.
    Plane { origin: V3, normal: V3 },
}

#[derive(Debug, Clone)]
pub(crate) struct ContactGeometry {
    pub overlap: Overlap,
    /// Whether the faces are anywhere further apart than two meshes of one surface would be.
    pub has_gap: bool,
    /// The least and the greatest distance between them. It is negative where they cut into each other.
    pub distances: [f64; 2],
    /// Where they are not, in a smoothed model.
    pub touching: Touching,
}

impl ContactGeometry {
    pub const WHOLE: Self =
        Self { overlap: Overlap::Whole, has_gap: false, distances: [0.0; 2], touching: Touching::NOWHERE };

    pub fn of(model: &Model, contact: usize) -> Result<Self, ModelError> {
        Self::judged(model, contact, true)
    }

    /// The same if the facets themselves were meant.
    pub fn of_polygons(model: &Model, contact: usize) -> Result<Self, ModelError> {
        Self::judged(model, contact, false)
    }

    fn judged(model: &Model, contact: usize, is_smooth: bool) -> Result<Self, ModelError> {
        let face = |mesh: &LayerMesh, role: Role| {
            let sheet = mesh.sheet(mesh.facets(role));
            if is_smooth { sheet } else { Sheet { charts: Vec::new(), ..sheet } }
        };
        let Some(upper) = model.layers()[contact].mesh() else { return Ok(Self::WHOLE) };
        let bottom = face(upper, Role::Bottom);
        let top = model.layers().get(contact + 1).and_then(|layer| layer.mesh()).map(|lower| face(lower, Role::Top));
        // A small pin in a wide plate has a clearance that the plate's coordinates would round away.
        let faces = || [&bottom].into_iter().chain(&top);
        let rounding = match faces().flat_map(|face| &face.charts).any(|chart| chart.is_curved()) {
            true => ROUNDING * faces().flat_map(|face| &face.mesh.points).map(V3::amax).fold(0.0, f64::max),
            false => rounding(model),
        };
        let geometry = match top {
            Some(top) => Self::between([bottom, top], rounding),
            None => Self::on_plane(&bottom, rounding),
        };
        let message = "no part of it faces the other side; name surfaces that lie opposite each other";
        geometry.ok_or_else(|| ModelError::new("surface", message).within(&model.place_of(contact)))
    }

    fn between(faces: [Sheet; 2], rounding: f64) -> Option<Self> {
        let [upper, lower] = &faces;
        if upper.mesh == lower.mesh {
            return upper.normals.iter().zip(&lower.normals).all(|(a, b)| a.dot(b) < 0.0).then_some(Self::WHOLE);
        }
        // The flatter face gives the normal. Of two that are alike, the smaller carries the multiplier.
        let flatter = upper.mean_normal().norm() - lower.mean_normal().norm();
        let larger = upper.measure() / lower.measure() - 1.0;
        let is_lower = match (flatter.abs() > 1e-12, larger.abs() > 1e-6) {
            (true, _) => flatter > 0.0,
            (false, true) => larger > 0.0,
            (false, false) => upper.normals.len() >= lower.normals.len(),
        };
        let host = if is_lower { LOWER } else { UPPER };
        let (own, other) = (&faces[host], &faces[1 - host]);
        let mut pieces = own.over(other);

        // A facet that turns by θ from its neighbours lies about θ/8 of its length off the curve that they stand for.
        let [own_turns, other_turns] = [own, other].map(turns);
        let chords = |piece: &Piece| {
            own_turns[piece.facet] * own.mesh.simplex(piece.facet).diameter() / 4.0
                + other_turns[piece.target] * other.mesh.simplex(piece.target).diameter() / 4.0
        };
        let (has_gap, touching) = match own.charts.is_empty() || other.charts.is_empty() {
            true => (
                pieces.iter().any(|piece| gaps(piece).any(|gap| gap.abs() > chords(piece) + rounding)),
                Touching::NOWHERE,
            ),
            false => Touching::judge(&pieces, rounding),
        };
        pieces
            .iter_mut()
            .filter(|piece| !has_gap && !own.charts.is_empty() || touching.holds(piece))
            .for_each(|piece| piece.across = Across::Touching);
        let sharpest = own_turns.iter().chain(&other_turns).fold(0.0, |a: f64, &b| a.max(b));
        let shadow: f64 = pieces.iter().map(Piece::shadow).sum();
        let covers = shadow > (1.0 - 1e-6 - sharpest.powi(2) / 2.0) * upper.measure().max(lower.measure());
        let overlap = if covers && !has_gap { Overlap::Whole } else { Overlap::Projected { host } };
        Some(Self { overlap, has_gap, distances: distances(&pieces, rounding)?, touching })
    }

    fn on_plane(face: &Sheet, rounding: f64) -> Option<Self> {
        let (mean, up) = (face.mean_normal(), face.mesh.cells[0].len() - 1);
        // A closed surface faces no way, and rests on its lowest point.
        let axis = if mean.amax() > mean[up].abs() + 1e-9 { mean.iamax() } else { up };
        let normal = V3::ith(axis, if mean[axis] > 1e-9 { -1.0 } else { 1.0 });
        let vertex = *face.mesh.points.iter().min_by(|a, b| a.dot(&normal).total_cmp(&b.dot(&normal)))?;
        let origin = lowest(face.charts.iter(), vertex, &normal);
        let mut distances = distances(&face.over_plane(origin, normal), rounding)?;
        // A curved face may be lowest between its nodes.
        distances[0] *= f64::from(origin == vertex);
        Some(Self { overlap: Overlap::Plane { origin, normal }, has_gap: distances[1] > 0.0, distances, ..Self::WHOLE })
    }
}

pub(crate) fn rounding(model: &Model) -> f64 {
    ROUNDING * model.bounds().iter().flatten().fold(0.0, |largest: f64, x| largest.max(x.abs()))
}

/// The largest angle by which each facet turns from a neighbour, corners aside.
fn turns(sheet: &Sheet) -> Vec<f64> {
    let turn = |(others, normal): (&Vec<usize>, &V3)| {
        others.iter().map(|&other| (normal - sheet.normals[other]).norm()).fold(0.0, f64::max)
    };
    sheet.smooth_neighbours(CORNER).iter().zip(&sheet.normals).map(turn).collect()
}

fn gaps(piece: &Piece) -> impl Iterator<Item = f64> {
    piece.part.points.iter().map(|x| piece.gap(x))
}

/// None if there are no pieces.
fn distances(pieces: &[Piece], rounding: f64) -> Option<[f64; 2]> {
    let all = || pieces.iter().flat_map(gaps).map(|gap| if gap.abs() <= rounding { 0.0 } else { gap });
    Some([all().reduce(f64::min)?, all().reduce(f64::max)?])
}
