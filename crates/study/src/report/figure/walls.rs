//! The marks on the outline of a stack of boxes: supports, loads on walls, gaps and the foundation.

use super::canvas::Canvas;
use super::clip;
use super::projection::{GROUND, LOAD, MOVED, Projection, in_model, on_page, with_depth};
use interlayer_core::{Boundary, Face, Interface, Kinematics, Model, Support, Wall};
use interlayer_picture::{Point, drawn};
use plotters::prelude::*;

const GAP: RGBColor = RGBColor(120, 60, 160);
/// The longest arrow on a wall, and the widest gap, on the page.
const ARROW: f64 = 70.0;
const WIDEST_GAP: f64 = 45.0;
const BED: i32 = 36;

/// A straight edge of the drawing.
#[derive(Clone, Copy)]
struct Edge([[f64; 3]; 2]);

impl Edge {
    /// Positions along it, about `spacing` apart on the page.
    fn positions(self, view: &Projection, spacing: i32) -> impl Iterator<Item = [f64; 3]> + Clone + use<> {
        let [from, to] = self.0;
        let (a, b) = (view.at(from), view.at(to));
        let count = ((b.0 - a.0).abs().max((b.1 - a.1).abs()) / spacing).max(1);
        let at = move |n: i32| [0, 1, 2].map(|c| from[c] + (to[c] - from[c]) * f64::from(n) / f64::from(count));
        (0..=count).filter(move |_| a != b).map(at)
    }
}

/// The edges on which a face of a layer shows, and its outward normal.
fn outline(face: Face, [x, depth, height]: [[f64; 2]; 3]) -> (Vec<Edge>, [f64; 3]) {
    let edge = |from: [usize; 3], to: [usize; 3]| Edge([from, to].map(|[i, j, k]| [x[i], depth[j], height[k]]));
    match face {
        Face::Wall(Wall::Left) => (vec![edge([0, 0, 0], [0, 0, 1])], [-1.0, 0.0, 0.0]),
        Face::Wall(Wall::Right) => (vec![edge([1, 1, 0], [1, 1, 1])], [1.0, 0.0, 0.0]),
        Face::Wall(Wall::Floor) => (vec![edge([0, 0, 0], [1, 0, 0]), edge([1, 0, 0], [1, 1, 0])], [0.0, 0.0, -1.0]),
        Face::Top => (vec![edge([0, 1, 1], [1, 1, 1]), edge([0, 0, 1], [0, 1, 1])], [0.0, 0.0, 1.0]),
        _ => (Vec::new(), [0.0; 3]),
    }
}

/// Marks the walls along the edges of the drawing's outline, where the window reaches them.
pub(super) fn draw_walls(canvas: &Canvas<'_>, model: &Model, window: &[[f64; 2]], view: &Projection) {
    for i in 0..model.layers().len() {
        let whole = model.layer_bounds(i);
        let Some(shown) = clip(&whole, window) else { continue };
        for (face, boundary) in model.boundaries(i) {
            let is_axis = face == Face::Wall(Wall::Left) && model.kinematics() == Kinematics::Axisymmetric;
            if !is_axis && face.side(model.dim()).is_some_and(|(axis, end)| shown[axis][end] == whole[axis][end]) {
                let (edges, normal) = outline(face, with_depth(&shown, [0.0; 2]));
                edges.into_iter().for_each(|edge| draw_boundary(canvas, model, view, &boundary, edge, normal));
            }
        }
        if i < model.contacts() && shown[model.dim() - 1][0] == whole[model.dim() - 1][0] {
            let (edges, _) = outline(Face::Wall(Wall::Floor), with_depth(&shown, [0.0; 2]));
            if let Some(law) = model.foundation().filter(|_| i + 1 == model.layers().len()) {
                edges.iter().for_each(|edge| draw_foundation(canvas, law, edge.0.map(|end| view.at(end))));
            }
            draw_gap(canvas, model, i, view, edges[0]);
        }
    }
    if model.kinematics() == Kinematics::Axisymmetric && view.bounds[0][0] == 0.0 {
        let [a, b] = view.bounds[2].map(|height| view.at([0.0, 0.0, height]));
        canvas.dashed_line((a.0, a.1 + 35), (b.0, b.1 - 140), BLACK.stroke_width(3));
    }
}

fn draw_boundary(
    canvas: &Canvas<'_>,
    model: &Model,
    view: &Projection,
    boundary: &Boundary,
    edge: Edge,
    normal: [f64; 3],
) {
    let dim = model.dim();
    let (dx, dy) = (normal[0] as i32, -normal[2] as i32);
    let held: Vec<bool> = boundary.displacement.iter().map(Option::is_some).collect();
    let is_clamped = boundary.support == Support::Clamped || !held.is_empty() && !held.contains(&false);
    for (x, y) in edge.positions(view, 24).map(|position| view.at(position)) {
        if is_clamped {
            canvas.line(vec![(x, y), (x + 20 * (dx - dy), y + 20 * (dy + dx.abs()))], BLACK.stroke_width(2));
        } else if boundary.support == Support::Roller {
            drawn(canvas.area.draw(&Circle::new((x + 10 * dx, y + 10 * dy), 8, BLACK.stroke_width(2))));
        } else {
            // A triangle points along each axis that is held.
            for axis in (0..held.len()).filter(|&axis| held[axis]) {
                let unit: Vec<f64> = (0..dim).map(|c| f64::from(c == axis)).collect();
                let (ux, uy) = on_page(with_depth(&unit, 0.0));
                let corner = |along: f64, across: f64| {
                    (x + 12 * dx + (ux * along - uy * across) as i32, y + 12 * dy + (uy * along + ux * across) as i32)
                };
                canvas.outline(vec![corner(9.0, 0.0), corner(-8.0, 8.0), corner(-8.0, -8.0)], BLACK.stroke_width(2));
            }
        }
    }
    let arrows = |vector: &dyn Fn([f64; 3]) -> [f64; 3], colour: RGBColor| {
        let positions = edge.positions(view, 48);
        let vectors = positions.map(|at| (view.at(at), on_page(with_depth(&vector(in_model(at, dim))[..dim], 0.0))));
        draw_arrows(canvas, &vectors.collect::<Vec<_>>(), on_page(normal), ARROW, colour);
    };
    if let Some(load) = &boundary.load {
        arrows(&|point| load.density_at(point, in_model(normal, dim)), LOAD);
    }
    let component = |c: usize, point| boundary.displacement.get(c).into_iter().flatten().map(|u| u.at(point)).sum();
    if !model.is_manufactured() {
        arrows(&|point| [0, 1, 2].map(|c| component(c, point)), MOVED);
    }
}

/// Vectors at points of a face, scaled alike. A pull starts at the face, and a push ends there.
pub(super) fn draw_arrows(
    canvas: &Canvas<'_>,
    vectors: &[(Point, (f64, f64))],
    outward: (f64, f64),
    size: f64,
    colour: RGBColor,
) {
    let longest = vectors.iter().map(|(_, (x, y))| x.hypot(*y)).fold(0.0, f64::max);
    for &(foot, (x, y)) in vectors {
        let length = size * x.hypot(y) / longest;
        if length > 20.0 {
            let (ux, uy) = (x / x.hypot(y), y / x.hypot(y));
            let start = if x * outward.0 + y * outward.1 > 0.0 { 0.0 } else { -length };
            let at = |along: f64, across: f64| {
                (
                    foot.0 + (ux * (start + along) - uy * across) as i32,
                    foot.1 + (uy * (start + along) + ux * across) as i32,
                )
            };
            canvas.line(vec![at(0.0, 0.0), at(length - 15.0, 0.0)], colour.stroke_width(4));
            canvas.polygon(vec![at(length, 0.0), at(length - 24.0, 9.0), at(length - 24.0, -9.0)], colour);
        }
    }
}

/// Whether a foundation yields to pressure.
pub(super) fn is_bed(foundation: &Interface) -> bool {
    foundation.laws().iter().any(|law| law.normal.stiffness().is_some())
}

/// A grey plate under an edge, with springs between them for a Winkler bed.
pub(super) fn draw_foundation(canvas: &Canvas<'_>, law: &Interface, [a, b]: [Point; 2]) {
    let depth = if is_bed(law) { BED - 12 } else { 0 };
    let count = (b.0 - a.0) / 30;
    for (x, y) in (0..=count)
        .filter(|_| depth > 0 && count > 0)
        .map(|n| (a.0 + (b.0 - a.0) * n / count, a.1 + (b.1 - a.1) * n / count))
    {
        let coil = [0, 7, -7, 7, -7, 0].into_iter().zip(0..).map(|(across, n)| (x + across, y + depth * n / 5));
        canvas.line(coil.collect(), BLACK.stroke_width(2));
    }
    canvas.polygon(vec![(a.0, a.1 + depth), (b.0, b.1 + depth), (b.0, b.1 + BED), (a.0, a.1 + BED)], GROUND);
}

/// The gap as a curve over the front edge of its contact, or under it for an interference.
fn draw_gap(canvas: &Canvas<'_>, model: &Model, contact: usize, view: &Projection, edge: Edge) {
    let Some(gap) = model.gap(contact) else { return };
    let samples = edge.positions(view, 6).map(|at| (view.at(at), gap.at(in_model(at, model.dim()))));
    let widest = samples.clone().map(|(_, gap)| gap.abs()).fold(0.0, f64::max);
    let height = |gap: f64| (gap / widest * if gap < 0.0 { f64::from(BED) / 2.0 } else { WIDEST_GAP }) as i32;
    let curve: Vec<Point> = samples.map(|((x, y), gap)| (x, y - height(gap))).collect();
    canvas.polygon([curve.clone(), vec![view.at(edge.0[1]), view.at(edge.0[0])]].concat(), GAP.mix(0.25));
    canvas.line(curve, GAP.stroke_width(4));
}

/// What the marks mean, and what holds each wall.
pub(super) fn legend(model: &Model) -> String {
    let is_far = |face: Face| if face == Face::Wall(Wall::Floor) { model.is_half_space() } else { model.is_infinite() };
    let describe = |face: Face, boundary: &Boundary| {
        let name = if let Face::Wall(wall) = face { format!("{wall:?}") } else { "top".to_owned() };
        let held = ["x", "y", "z"].into_iter().zip(&boundary.displacement).filter(|(_, u)| u.is_some());
        let held: Vec<&str> = held.map(|(axis, _)| axis).collect();
        let state = match &held[..] {
            _ if face == Face::Wall(Wall::Left) && model.kinematics() == Kinematics::Axisymmetric => {
                "is the axis".to_owned()
            }
            _ if is_far(face) && boundary.support == Support::Clamped => "far off".to_owned(),
            [] if boundary.load.is_some() => "loaded".to_owned(),
            [] => format!("{:?}", boundary.support),
            axes => format!("prescribed along {}", axes.join(" and ")),
        };
        format!("{name} {state}").to_lowercase()
    };
    let layers = 0..model.layers().len();
    let mut walls: Vec<(Face, String, Vec<String>)> = Vec::new();
    for (i, (face, boundary)) in layers.flat_map(|i| model.boundaries(i).into_iter().map(move |own| (i, own))) {
        let text = describe(face, &boundary);
        match walls.iter_mut().find(|wall| wall.1 == text) {
            Some(wall) => wall.2.push((i + 1).to_string()),
            None => walls.extend((text != "top free").then(|| (face, text, vec![(i + 1).to_string()]))),
        }
    }
    let entry = |(face, text, layers): &(Face, String, Vec<String>)| match walls
        .iter()
        .filter(|wall| wall.0 == *face)
        .count()
    {
        1 => text.clone(),
        _ => format!("{text} in layer {}", layers.join(" and ")),
    };
    let is_displaced =
        (0..model.layers().len()).flat_map(|i| model.boundaries(i)).any(|(_, own)| !own.displacement.is_empty());
    let further = [
        (is_displaced, " Triangles point along an axis that is held, and green arrows show a prescribed displacement."),
        (model.foundation().is_some(), " The grey plate is the foundation, with springs on it for a Winkler bed."),
        (
            (0..model.contacts()).any(|i| model.gap(i).is_some()),
            " Purple is the initial gap, not to scale; under its interface it is an interference.",
        ),
        (model.is_manufactured(), " The supports move with the exact solution, and its loads are not drawn."),
    ];
    let further: String = further.into_iter().filter_map(|(applies, sentence)| applies.then_some(sentence)).collect();
    format!(
        "Hatching marks clamping, and circles mark rollers: {}.{further}",
        walls.iter().map(entry).collect::<Vec<_>>().join(", ")
    )
}
