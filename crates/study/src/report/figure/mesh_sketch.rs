//! The layers of a model that brings its own mesh, drawn facet by facet.

use super::canvas::Canvas;
use super::sketch::{DEPTH, LOAD, Projection, fill, with_depth};
use interlayer_core::{LayerMesh, Model, Role};
use plotters::prelude::*;

const CLAMPED: RGBColor = RGBColor(60, 60, 60);
const ROLLER: RGBColor = RGBColor(0, 114, 178);
/// A 2D mesh with more triangles than this is filled without its edges.
const MOST_EDGES: usize = 4000;

pub(super) fn draw_meshes(canvas: &Canvas<'_>, model: &Model, view: &Projection) {
    let d = model.dim();
    // Each shape's corners and colour.
    let mut shapes: Vec<(Vec<[f64; 3]>, RGBColor)> = Vec::new();
    for (i, mesh) in model.layers().iter().enumerate().filter_map(|(i, layer)| Some((i, layer.mesh()?))) {
        let corners = |vertices: &[usize]| vertices.iter().map(|&v| with_depth(&mesh.points()[v][..d], 0.0)).collect();
        shapes
            .extend(if d == 2 { mesh.cells() } else { mesh.boundary() }.iter().map(|shape| (corners(shape), fill(i))));
        shapes.extend(marked(model, mesh).map(|(facet, colour)| (corners(facet), colour)));
    }
    // Far shapes first, and in 2D the marked segments last. The sort is stable, so a mark stays over its facet.
    let distance = |corners: &[[f64; 3]]| match d {
        2 => corners.len() as f64,
        _ => corners.iter().map(|[x, depth, height]| depth - DEPTH[0] * x - DEPTH[1] * height).sum(),
    };
    shapes.sort_by(|a, b| distance(&b.0).total_cmp(&distance(&a.0)));
    let with_edges = d == 3 || shapes.len() <= MOST_EDGES;
    for (corners, colour) in shapes {
        let outline: Vec<_> = corners.iter().map(|&corner| view.at(corner)).collect();
        if corners.len() == 2 {
            canvas.line(outline, colour.stroke_width(7));
        } else {
            canvas.polygon(outline.clone(), if d == 3 && colour == CLAMPED { RGBColor(150, 150, 150) } else { colour });
            canvas.outline(outline, if with_edges { RGBColor(110, 110, 110) } else { colour }.stroke_width(1));
        }
    }
}

fn marked<'a>(model: &Model, mesh: &'a LayerMesh) -> impl Iterator<Item = (&'a [usize], RGBColor)> + use<'a> {
    let loads = (0..model.loads().len()).map(|load| (Role::Loaded(load), LOAD));
    let roles =
        [(Role::Top, RGBColor(230, 159, 0)), (Role::Clamped, CLAMPED), (Role::Roller, ROLLER)].into_iter().chain(loads);
    roles.flat_map(|(role, colour)| mesh.facets(role).map(move |facet| (facet, colour)))
}
