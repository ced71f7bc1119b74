//! The layers of a model that brings its own mesh, drawn facet by facet.

use super::canvas::Canvas;
use super::projection::{GROUND, LOAD, MOVED, Projection, distance, fill, with_depth};
use interlayer_core::{Face, LayerMesh, Model, Role};
use plotters::prelude::*;

const CLAMPED: RGBColor = RGBColor(60, 60, 60);
const ROLLER: RGBColor = RGBColor(0, 114, 178);
const CONTACT: RGBColor = RGBColor(230, 159, 0);
/// A 2D mesh with more triangles than this is filled without its edges.
const MOST_EDGES: usize = 4000;

pub(super) const LEGEND: &str = "Grey is clamped, blue is on rollers, green has a prescribed displacement, orange may be in \
                                 contact and red is a surface that a load acts on.";

/// `points` has the positions of each layer's points. With `is_marked`, the facets that have a role are coloured.
pub(super) fn draw_meshes(
    canvas: &Canvas<'_>,
    model: &Model,
    points: &[Vec<[f64; 3]>],
    view: &Projection,
    is_marked: bool,
) {
    let d = model.dim();
    // Each shape's corners and colour.
    let mut shapes: Vec<(Vec<[f64; 3]>, RGBColor)> = Vec::new();
    for (i, mesh) in model.layers().iter().enumerate().filter_map(|(i, layer)| Some((i, layer.mesh()?))) {
        let corners = |vertices: &[usize]| vertices.iter().map(|&v| with_depth(&points[i][v][..d], 0.0)).collect();
        shapes
            .extend(if d == 2 { mesh.cells() } else { mesh.boundary() }.iter().map(|shape| (corners(shape), fill(i))));
        shapes.extend(marked(model, i, mesh).filter(|_| is_marked).map(|(facet, colour)| (corners(facet), colour)));
    }
    // Far shapes first, and in 2D the marked segments last. The sort is stable, so a mark stays over its facet.
    let farness =
        |corners: &[[f64; 3]]| if d == 2 { corners.len() as f64 } else { corners.iter().copied().map(distance).sum() };
    shapes.sort_by(|a, b| farness(&b.0).total_cmp(&farness(&a.0)));
    let with_edges = d == 3 || shapes.len() <= MOST_EDGES;
    for (corners, colour) in shapes {
        let outline: Vec<_> = corners.iter().map(|&corner| view.at(corner)).collect();
        if corners.len() == 2 {
            canvas.line(outline, colour.stroke_width(7));
        } else {
            canvas.polygon(outline.clone(), if d == 3 && colour == CLAMPED { GROUND } else { colour });
            canvas.outline(outline, if with_edges { RGBColor(110, 110, 110) } else { colour }.stroke_width(1));
        }
    }
}

fn marked<'a>(
    model: &Model,
    layer: usize,
    mesh: &'a LayerMesh,
) -> impl Iterator<Item = (&'a [usize], RGBColor)> + use<'a> {
    let mut roles =
        vec![(Role::Top, CONTACT), (Role::Bottom, CONTACT), (Role::Clamped, CLAMPED), (Role::Roller, ROLLER)];
    for (face, boundary) in model.boundaries(layer) {
        if let Face::Named(n) = face {
            roles.push((Role::Named(n), if boundary.holds() { MOVED } else { LOAD }));
        }
    }
    roles.extend((0..model.loads().len()).map(|load| (Role::Loaded(load), LOAD)));
    roles.into_iter().flat_map(|(role, colour)| mesh.facets(role).map(move |facet| (facet, colour)))
}
