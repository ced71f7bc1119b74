//! A drawing of the model in true proportions: a section in 2D, an oblique view in 3D.

use super::canvas::{Canvas, Point, WIDTH, drawn, label, subscript, superscript};
use super::lines::LEGEND_ROW;
use super::mesh_sketch::draw_meshes;
use super::{AXES, Figure, clip};
use crate::format::significant;
use crate::spec::{Labels, SketchStyle};
use interlayer_core::{Kinematics, Load, Model, Region, Support, Wall};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const FILLS: [RGBColor; 5] = [
    RGBColor(196, 214, 232),
    RGBColor(240, 220, 185),
    RGBColor(200, 226, 204),
    RGBColor(228, 208, 222),
    RGBColor(222, 222, 210),
];
pub(super) const LOAD: RGBColor = RGBColor(190, 30, 30);
/// Where a unit of depth goes on the page.
pub(super) const DEPTH: [f64; 2] = [0.45, 0.35];
const ARROW: f64 = 110.0;
const LEFT: i32 = 170;
const TOP: i32 = 210;

/// Positions are (x, depth, height) in both dimensions.
pub(super) struct Projection {
    bounds: [[f64; 2]; 3],
    scale: f64,
    floor: i32,
}

pub(super) fn fill(layer: usize) -> RGBColor {
    FILLS[layer % FILLS.len()]
}

pub(super) fn with_depth<T: Copy>(values: &[T], none: T) -> [T; 3] {
    if let [x, height] = *values { [x, none, height] } else { [values[0], values[1], values[2]] }
}

impl Projection {
    fn new(bounds: &[[f64; 2]]) -> Self {
        let bounds = with_depth(bounds, [0.0; 2]);
        let [width, depth, height] = bounds.map(|[from, to]| to - from);
        let (across, up) = (width + DEPTH[0] * depth, height + DEPTH[1] * depth);
        let scale = (700.0 / across).min(850.0 / up);
        Self { bounds, scale, floor: TOP + (scale * up) as i32 }
    }

    pub fn at(&self, position: [f64; 3]) -> Point {
        let [x, depth, height] = [0, 1, 2].map(|axis| (position[axis] - self.bounds[axis][0]) * self.scale);
        (LEFT + (x + DEPTH[0] * depth).round() as i32, self.floor - (height + DEPTH[1] * depth).round() as i32)
    }

    /// The outline of a box that is flat along `axis`, at that axis's `end`.
    fn face(&self, bounds: [[f64; 2]; 3], axis: usize, end: usize) -> Vec<Point> {
        let corner = |(a, b): (usize, usize)| {
            let mut ends = [end; 3];
            (ends[(axis + 1) % 3], ends[(axis + 2) % 3]) = (a, b);
            self.at([0, 1, 2].map(|axis| bounds[axis][ends[axis]]))
        };
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).to_vec()
    }
}

pub(crate) fn sketch(model: &Model, window: &[[f64; 2]], labels: &Labels, style: SketchStyle) -> Figure {
    let whole = model.bounds();
    let window = if model.is_meshed() { &whole } else { window };
    let view = Projection::new(window);
    let (heading, labels) = if style == SketchStyle::Notation { symbols(model) } else { values(labels) };
    let notes = notes(model, window, &labels, &view);
    let height = notes.last().map_or(0, |note| note.row + 50).max(view.floor + 150);
    Figure::draw("model", caption(model, window), height, |canvas| {
        if model.is_meshed() {
            draw_meshes(canvas, model, &view);
        } else {
            draw_supports(canvas, model, &view);
            draw_layers(canvas, model, window, &view);
            model.loads().iter().for_each(|load| draw_load(canvas, model, load, &view));
        }
        draw_coordinates(canvas, model, &view);
        canvas.text(&heading, (LEFT + 350, 50), HPos::Center);
        let column = view.at(view.bounds.map(|range| range[1])).0 + 110;
        for note in &notes {
            canvas.line(
                vec![note.anchor, (column - 70, note.anchor.1), (column - 15, note.row)],
                RGBColor(120, 120, 120).stroke_width(2),
            );
            canvas.text(&note.text, (column.min(WIDTH - 720), note.row), HPos::Left);
        }
    })
}

fn caption(model: &Model, window: &[[f64; 2]]) -> String {
    let what = if window == model.bounds() { "The model" } else { "A part of the model" };
    if model.is_meshed() {
        return format!(
            "{what} on its coarsest mesh, in true proportions. Grey is clamped, blue is on rollers, orange is in contact and red is a surface that a load acts on."
        );
    }
    let walls = Wall::all(model.dim()).map(|(wall, ..)| match (wall, model.kinematics()) {
        (Wall::Left, Kinematics::Axisymmetric) => "left is the axis".to_owned(),
        _ => format!("{wall:?} {:?}", model.support(wall)).to_lowercase(),
    });
    format!(
        "{what}, in true proportions. Hatching marks clamping, and circles mark rollers: {}.",
        walls.collect::<Vec<_>>().join(", ")
    )
}

/// The line over the loads, and the labels, from the model's numbers.
fn values(labels: &Labels) -> (String, Labels) {
    let mut tractions = labels.loads.clone();
    tractions.dedup();
    let heading = label(&tractions.join(", "));
    let layers = (1..).zip(&labels.layers).map(|(i, text)| label(&format!("{i}: {text}"))).collect();
    (
        heading,
        Labels { layers, interfaces: labels.interfaces.iter().map(|text| label(text)).collect(), loads: Vec::new() },
    )
}

/// The same in the paper's symbols.
fn symbols(model: &Model) -> (String, Labels) {
    let face = |kind: &str, i: usize| superscript(&subscript("Γ", kind), i);
    let layer = |i: usize| format!("{}, clamped on {}", superscript("Ω", i), face("1", i));
    let interface = |i: usize| format!("{} = {} ∩ {}", face("c", i), face("3", i), face("2", i + 1));
    let n = model.layers().len();
    let labels =
        Labels { layers: (1..=n).map(layer).collect(), interfaces: (1..n).map(interface).collect(), loads: Vec::new() };
    (format!("{} on {}", subscript("f", 1), face("2", 1)), labels)
}

/// A label beside the stack, and the point that it speaks of.
struct Note {
    text: String,
    anchor: Point,
    row: i32,
}

fn notes(model: &Model, window: &[[f64; 2]], labels: &Labels, view: &Projection) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for (i, text) in labels.layers.iter().enumerate() {
        let Some(bounds) = clip(&model.layer_bounds(i), window) else { continue };
        let [x, depth, [bottom, top]] = with_depth(&bounds, [0.0; 2]);
        let layer = (text.clone(), (bottom + top) / 2.0);
        for (text, height) in [layer].into_iter().chain(labels.interfaces.get(i).map(|text| (text.clone(), bottom))) {
            let anchor = view.at([x[1], depth[1], height]);
            let row = notes.last().map_or(anchor.1 - 40, |note| note.row + LEGEND_ROW).max(anchor.1);
            notes.push(Note { text, anchor, row });
        }
    }
    notes
}

fn draw_layers(canvas: &Canvas<'_>, model: &Model, window: &[[f64; 2]], view: &Projection) {
    for i in (0..model.layers().len()).rev() {
        let Some(bounds) = clip(&model.layer_bounds(i), window) else { continue };
        let (bounds, RGBColor(r, g, b)) = (with_depth(&bounds, [0.0; 2]), fill(i));
        let faces = [(1, 0, 1.0), (0, 1, 0.86), (2, 1, 1.06)];
        for (axis, end, light) in faces.into_iter().take(if model.dim() == 3 { 3 } else { 1 }) {
            let [r, g, b] = [r, g, b].map(|c| (f64::from(c) * light) as u8);
            canvas.polygon(view.face(bounds, axis, end), RGBColor(r, g, b));
            canvas.outline(view.face(bounds, axis, end), BLACK.stroke_width(3));
        }
    }
}

/// Marks the walls along the edges of the drawing's outline, where the window reaches them.
fn draw_supports(canvas: &Canvas<'_>, model: &Model, view: &Projection) {
    let ([x, depth, height], whole) = (view.bounds, with_depth(&model.bounds(), [0.0; 2]));
    let mark = |wall: Wall, from: [f64; 3], to: [f64; 3], (dx, dy): Point| {
        let (a, b) = (view.at(from), view.at(to));
        if wall == Wall::Left && model.kinematics() == Kinematics::Axisymmetric {
            return canvas.dashed_line((a.0, a.1 + 35), (b.0, b.1 - 140), BLACK.stroke_width(3));
        }
        let count = ((b.0 - a.0).abs().max((b.1 - a.1).abs()) / 24).max(1);
        for at in (0..=count).filter(|_| a != b).map(|n| (a.0 + (b.0 - a.0) * n / count, a.1 + (b.1 - a.1) * n / count))
        {
            let beside = if wall == Wall::Floor { (at.0, at.1 + 10) } else { (at.0 + dx / 2, at.1) };
            match model.support(wall) {
                Support::Clamped => canvas.line(vec![at, (at.0 + dx, at.1 + dy)], BLACK.stroke_width(2)),
                Support::Roller => drawn(canvas.area.draw(&Circle::new(beside, 8, BLACK.stroke_width(2)))),
                _ => {}
            }
        }
    };
    if x[0] == whole[0][0] {
        mark(Wall::Left, [x[0], depth[0], height[0]], [x[0], depth[0], height[1]], (-20, 20));
    }
    if x[1] == whole[0][1] {
        mark(Wall::Right, [x[1], depth[1], height[0]], [x[1], depth[1], height[1]], (20, 20));
    }
    if height[0] == whole[2][0] {
        mark(Wall::Floor, [x[0], depth[0], height[0]], [x[1], depth[0], height[0]], (-20, 20));
        mark(Wall::Floor, [x[1], depth[0], height[0]], [x[1], depth[1], height[0]], (20, 20));
    }
}

fn draw_coordinates(canvas: &Canvas<'_>, model: &Model, view: &Projection) {
    let [x, depth, height] = view.bounds;
    let write = |axis: usize, value: f64, position: [f64; 3], (dx, dy): Point, align: HPos| {
        let at = view.at(position);
        canvas.text(&format!("{} = {}", AXES[axis], significant(value, 3)), (at.0 + dx, at.1 + dy), align);
    };
    write(0, x[0], [x[0], depth[0], height[0]], (0, 60), HPos::Center);
    write(0, x[1], [x[1], depth[0], height[0]], (0, 60), HPos::Center);
    write(model.dim() - 1, height[1], [x[0], depth[0], height[1]], (-28, -14), HPos::Right);
    if model.dim() == 3 {
        write(1, depth[1], [x[1], depth[1], height[1]], (0, -26), HPos::Center);
    }
}

fn draw_load(canvas: &Canvas<'_>, model: &Model, load: &Load, view: &Projection) {
    let top = view.bounds[2][1];
    let shadow = match load.region {
        Region::Patch(ranges) => [0, 1].map(|axis| ranges[axis].unwrap_or(view.bounds[axis])),
        Region::Disc { centre, radius } => centre.map(|middle| [middle - radius, middle + radius]),
        _ => return,
    };
    let shown = |axis: usize, value: f64| value.clamp(view.bounds[axis][0], view.bounds[axis][1]);
    let [x, depth] = [0, 1].map(|axis| shadow[axis].map(|end| shown(axis, end)));
    if x[0] == x[1] {
        return;
    }
    let patch = match load.region {
        Region::Disc { centre, radius } => {
            let rim = (0..48).map(|n| (f64::from(n) * std::f64::consts::TAU / 48.0).sin_cos());
            rim.map(|(sin, cos)| view.at([shown(0, centre[0] + radius * cos), shown(1, centre[1] + radius * sin), top]))
                .collect()
        }
        _ => view.face([x, depth, [top; 2]], 2, 1),
    };
    canvas.polygon(patch.clone(), LOAD.mix(0.35));
    canvas.outline(patch, LOAD.stroke_width(4));

    let count = ((x[1] - x[0]) * view.scale / 36.0).clamp(1.0, 12.0) as i32;
    let positions =
        (0..=count).map(|n| [x[0] + (x[1] - x[0]) * f64::from(n) / f64::from(count), (depth[0] + depth[1]) / 2.0, top]);
    let force = |[x, depth, height]: [f64; 3]| {
        let point = if model.dim() == 3 { [x, depth, height] } else { [x, height, 0.0] };
        let [x, depth, up] = with_depth(&load.density.iter().map(|field| field.at(point)).collect::<Vec<_>>(), 0.0);
        (x + DEPTH[0] * depth, -up - DEPTH[1] * depth)
    };
    let longest = positions.clone().map(force).map(|(x, y)| x.hypot(y)).fold(0.0, f64::max);
    for position in positions {
        let ((x, y), foot) = (force(position), view.at(position));
        let length = ARROW * x.hypot(y) / longest;
        if length > 20.0 {
            // A pull starts at the surface, and a push ends there.
            let (ux, uy, start) = (x / x.hypot(y), y / x.hypot(y), if y < 0.0 { 0.0 } else { -length });
            let at = |along: f64, across: f64| {
                (
                    foot.0 + (ux * (start + along) - uy * across) as i32,
                    foot.1 + (uy * (start + along) + ux * across) as i32,
                )
            };
            canvas.line(vec![at(0.0, 0.0), at(length - 15.0, 0.0)], LOAD.stroke_width(4));
            canvas.polygon(vec![at(length, 0.0), at(length - 24.0, 9.0), at(length - 24.0, -9.0)], LOAD);
        }
    }
}
