//! A drawing of the model in true proportions: a section in 2D, an oblique view in 3D.

use super::canvas::{Canvas, Point, WIDTH, label, subscript, superscript};
use super::lines::LEGEND_ROW;
use super::{AXES, Figure};
use crate::format::significant;
use crate::spec::{Labels, SketchStyle};
use interlayer_core::{Load, Model, Region};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const FILLS: [RGBColor; 5] = [
    RGBColor(196, 214, 232),
    RGBColor(240, 220, 185),
    RGBColor(200, 226, 204),
    RGBColor(228, 208, 222),
    RGBColor(222, 222, 210),
];
const LOAD: RGBColor = RGBColor(190, 30, 30);
/// Where a unit of depth goes on the page.
const DEPTH: [f64; 2] = [0.45, 0.35];
const ARROW: f64 = 110.0;
const LEFT: i32 = 170;
const TOP: i32 = 210;

/// Positions are (x, depth, height) in both dimensions.
struct Projection {
    bounds: [[f64; 2]; 3],
    scale: f64,
    floor: i32,
}

fn with_depth<T: Copy>(values: &[T], none: T) -> [T; 3] {
    if let [x, height] = *values { [x, none, height] } else { [values[0], values[1], values[2]] }
}

impl Projection {
    fn new(bounds: &[[f64; 2]]) -> Self {
        let bounds = with_depth(bounds, [0.0; 2]);
        let [width, depth, height] = bounds.map(|[from, to]| to - from);
        let (across, up) = (width + DEPTH[0] * depth, height + DEPTH[1] * depth);
        let scale = (760.0 / across).min(850.0 / up);
        Self { bounds, scale, floor: TOP + (scale * up) as i32 }
    }

    fn at(&self, position: [f64; 3]) -> Point {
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

pub(crate) fn sketch(model: &Model, labels: &Labels, style: SketchStyle) -> Figure {
    let view = Projection::new(&model.bounds());
    let (heading, labels) = if style == SketchStyle::Notation { symbols(model) } else { values(labels) };
    let notes = notes(model, &labels, &view);
    let height = notes.last().map_or(0, |note| note.row + 50).max(view.floor + 150);
    let caption =
        "The model, in true proportions. Hatching marks clamped faces; in 3D the front and back are clamped too.";
    let caption =
        if model.dim() == 3 { caption } else { "The model, in true proportions. Hatching marks clamped faces." };
    Figure::draw("model", caption.to_owned(), height, |canvas| {
        draw_supports(canvas, &view);
        draw_layers(canvas, model, &view);
        draw_coordinates(canvas, model, &view);
        model.loads().iter().for_each(|load| draw_load(canvas, model, load, &view));
        canvas.text(&heading, (LEFT + 380, 50), HPos::Center);
        let column = view.at(view.bounds.map(|range| range[1])).0 + 110;
        for note in &notes {
            canvas.line(
                vec![note.anchor, (column - 70, note.anchor.1), (column - 15, note.row)],
                RGBColor(120, 120, 120).stroke_width(2),
            );
            canvas.text(&note.text, (column.min(WIDTH - 660), note.row), HPos::Left);
        }
    })
}

/// The line over the loads, and the labels, from the model's numbers.
fn values(labels: &Labels) -> (String, Labels) {
    let tractions: Vec<&str> = labels.loads.iter().map(String::as_str).collect();
    let heading =
        if tractions.is_empty() { String::new() } else { label(&format!("traction {}", tractions.join(", "))) };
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

fn notes(model: &Model, labels: &Labels, view: &Projection) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for (i, text) in labels.layers.iter().enumerate() {
        let [x, depth, [bottom, top]] = with_depth(&model.layer_bounds(i), [0.0; 2]);
        let layer = (text.clone(), (bottom + top) / 2.0);
        for (text, height) in [layer].into_iter().chain(labels.interfaces.get(i).map(|text| (text.clone(), bottom))) {
            let anchor = view.at([x[1], depth[1], height]);
            let row = notes.last().map_or(anchor.1 - 40, |note| note.row + LEGEND_ROW).max(anchor.1);
            notes.push(Note { text, anchor, row });
        }
    }
    notes
}

fn draw_layers(canvas: &Canvas<'_>, model: &Model, view: &Projection) {
    for i in (0..model.layers().len()).rev() {
        let (bounds, RGBColor(r, g, b)) = (with_depth(&model.layer_bounds(i), [0.0; 2]), FILLS[i % FILLS.len()]);
        let faces = [(1, 0, 1.0), (0, 1, 0.86), (2, 1, 1.06)];
        for (axis, end, light) in faces.into_iter().take(if model.dim() == 3 { 3 } else { 1 }) {
            let [r, g, b] = [r, g, b].map(|c| (f64::from(c) * light) as u8);
            canvas.polygon(view.face(bounds, axis, end), RGBColor(r, g, b));
            canvas.outline(view.face(bounds, axis, end), BLACK.stroke_width(3));
        }
    }
}

fn draw_supports(canvas: &Canvas<'_>, view: &Projection) {
    let [x, depth, height] = view.bounds;
    let hatch = |from: [f64; 3], to: [f64; 3], (dx, dy): Point| {
        let (a, b) = (view.at(from), view.at(to));
        let count = ((b.0 - a.0).abs().max((b.1 - a.1).abs()) / 22).max(1);
        for at in (0..=count).map(|n| (a.0 + (b.0 - a.0) * n / count, a.1 + (b.1 - a.1) * n / count)) {
            canvas.line(vec![at, (at.0 + dx, at.1 + dy)], BLACK.stroke_width(2));
        }
    };
    hatch([x[0], depth[0], height[0]], [x[0], depth[0], height[1]], (-20, 20));
    hatch([x[0], depth[0], height[0]], [x[1], depth[0], height[0]], (-20, 20));
    hatch([x[1], depth[1], height[0]], [x[1], depth[1], height[1]], (20, 20));
    hatch([x[1], depth[0], height[0]], [x[1], depth[1], height[0]], (20, 20));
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
        write(1, depth[1], [x[0], depth[1], height[1]], (-20, -22), HPos::Right);
    }
}

fn draw_load(canvas: &Canvas<'_>, model: &Model, load: &Load, view: &Projection) {
    let top = view.bounds[2][1];
    let Region::Patch(ranges) = &load.region else { return };
    let [x, depth] = [0, 1].map(|axis| ranges[axis].unwrap_or(view.bounds[axis]));
    let patch = view.face([x, depth, [top; 2]], 2, 1);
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
