//! The layers of a model that brings its own mesh, drawn facet by facet.

use super::canvas::Canvas;
use super::projection::{GROUND, LOAD, MOVED, Projection, distance, fill, with_depth};
use crate::spec::{outlined_triangles, triangles_of};
use interlayer_core::{Face, LayerMesh, Model, Role};
use interlayer_picture::{Frame, Raster, for_covered};
use plotters::prelude::*;

const CLAMPED: RGBColor = RGBColor(60, 60, 60);
const ROLLER: RGBColor = RGBColor(0, 114, 178);
const CONTACT: RGBColor = RGBColor(230, 159, 0);
/// Without edges, light shows the shape of a body. These are the brightnesses of faces across x, depth and height.
const LIGHT: [f64; 3] = [0.76, 0.9, 1.0];
/// Brightness is rounded to so many steps, which keeps all colours within a palette.
const SHADES: f64 = 64.0;

pub(super) const LEGEND: &str = "Grey is clamped, blue is on rollers, green has a prescribed displacement, orange may be in \
                                 contact and red is a surface that a load acts on.";

/// A triangle, or a marked segment of a 2D mesh.
struct Shape {
    corners: Vec<[f64; 3]>,
    colour: RGBColor,
}

/// `points` has the positions of each layer's points. With `is_marked`, the facets that have a role are coloured.
pub(super) fn draw_meshes(
    canvas: &Canvas<'_>,
    model: &Model,
    points: &[Vec<[f64; 3]>],
    view: &Projection,
    is_marked: bool,
) {
    let d = model.dim();
    let mut shapes = Vec::new();
    for (i, mesh) in model.layers().iter().enumerate().filter_map(|(i, layer)| Some((i, layer.mesh()?))) {
        let shape = |(vertices, colour): (&[usize], RGBColor)| Shape {
            corners: vertices.iter().map(|&v| with_depth(&points[i][v][..d], 0.0)).collect(),
            colour: if d == 3 && colour == CLAMPED { GROUND } else { colour },
        };
        shapes.extend(triangles_of(mesh, d).iter().map(|triangle| shape((triangle, fill(i)))));
        shapes.extend(marked(model, i, mesh).filter(|_| is_marked).map(shape));
    }
    let (mut triangles, segments): (Vec<Shape>, _) = shapes.into_iter().partition(|shape| shape.corners.len() == 3);
    if d == 3 {
        // Far ones first. The sort is stable, so a mark stays over its facet.
        let farness = |triangle: &Shape| triangle.corners.iter().copied().map(distance).sum::<f64>();
        triangles.sort_by(|a, b| farness(b).total_cmp(&farness(a)));
    }
    let outline = |shape: &Shape| shape.corners.iter().map(|&corner| view.at(corner)).collect::<Vec<_>>();
    if outlined_triangles(model) == 0 {
        canvas.image(painted(&triangles, view, d == 3));
    } else {
        for triangle in &triangles {
            canvas.polygon(outline(triangle), triangle.colour);
            canvas.outline(outline(triangle), RGBColor(110, 110, 110).stroke_width(1));
        }
    }
    segments.iter().for_each(|segment| canvas.line(outline(segment), segment.colour.stroke_width(7)));
}

/// The triangles, each over those before it, with a pixel to each unit of the canvas.
fn painted(triangles: &[Shape], view: &Projection, is_shaded: bool) -> Raster {
    let [(left, bottom), (right, top)] = [0, 1].map(|end| view.at(view.bounds.map(|range| range[end])));
    let frame = Frame { left, top, width: right - left + 1, height: bottom - top + 1 };
    let size = [frame.width, frame.height].map(|length| length as usize);
    let (mut pixels, mut palette) = (vec![0; size[0] * size[1]], vec![[u8::MAX; 3]]);
    for triangle in triangles {
        let brightness = if is_shaded { triangle.brightness() } else { 1.0 };
        let RGBColor(red, green, blue) = triangle.colour;
        let colour = [red, green, blue].map(|part| (f64::from(part) * brightness) as u8);
        let place = palette.iter().position(|&known| known == colour).unwrap_or_else(|| {
            palette.push(colour);
            palette.len() - 1
        });
        let corners = [0, 1, 2].map(|n| view.at(triangle.corners[n])).map(|(x, y)| [x - left, y - top].map(f64::from));
        for_covered(&corners, size, &mut |pixel| pixels[pixel] = place as u8);
    }
    Raster { frame, columns: size[0], pixels, palette }
}

impl Shape {
    /// The mean of [`LIGHT`], weighted by the sizes of the normal's components.
    fn brightness(&self) -> f64 {
        let side = |n: usize, axis: usize| self.corners[n][axis % 3] - self.corners[0][axis % 3];
        let normal = [0, 1, 2].map(|a| (side(1, a + 1) * side(2, a + 2) - side(1, a + 2) * side(2, a + 1)).abs());
        let mean = (0..3).map(|a| LIGHT[a] * normal[a]).sum::<f64>() / normal.iter().sum::<f64>();
        (mean * SHADES).round() / SHADES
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_triangles_cover_earlier_ones_and_upright_faces_are_darker() {
        let view = Projection::new(&[[0.0, 1.0]; 3], (10, 20), (145, 1000));
        let front = |size: f64, colour| Shape { corners: vec![[0.0; 3], [size, 0.0, 0.0], [0.0, 0.0, size]], colour };
        let top = Shape { corners: vec![[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0; 3]], colour: LOAD };
        let raster = painted(&[front(1.0, GROUND), front(0.5, RGBColor(64, 0, 128)), top], &view, true);
        let colour = |position: [f64; 3]| {
            let (x, y) = view.at(position);
            raster.palette[usize::from(raster.pixels[(y - 20) as usize * raster.columns + (x - 10) as usize])]
        };
        assert_eq!(colour([0.1, 0.0, 0.1]), [58, 0, 116]);
        assert_eq!(colour([0.4, 0.0, 0.4]), [135; 3]);
        assert_eq!(colour([0.8, 0.2, 1.0]), [190, 30, 30]);
        assert_eq!(colour([0.8, 0.0, 0.8]), [255; 3]);
    }
}
