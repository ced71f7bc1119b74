//! A drawing of the model in true proportions: a section in 2D, an oblique view in 3D.

use super::canvas::{Canvas, label, subscript, superscript};
use super::lines::LEGEND_ROW;
use super::mesh_sketch::{self, draw_meshes};
use super::projection::{LOAD, Projection, fill, in_model, on_page, with_depth};
use super::walls::{self, draw_arrows, draw_foundation, draw_walls};
use super::{AXES, Figure, clip};
use crate::format::significant;
use crate::spec::{Labels, SketchStyle, Window};
use crate::value::shown::Shown;
use interlayer_core::{Load, Model, Region, Role};
use interlayer_picture::{Point, WIDTH};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const ARROW: f64 = 110.0;
const LEFT: i32 = 170;
const TOP: i32 = 210;

pub(crate) fn sketch(model: &Model, window: &Window, labels: &Labels, style: SketchStyle) -> Figure {
    let whole = model.bounds();
    let length = window.units.length;
    let window: &[[f64; 2]] = if model.is_meshed() { &whole } else { window };
    let view = Projection::new(window, (LEFT, TOP), (700, 850));
    let (heading, labels) = if style == SketchStyle::Notation { symbols(model) } else { values(labels) };
    let notes = notes(model, window, &labels, &view);
    let height = notes.last().map_or(0, |note| note.next_row() - LEGEND_ROW + 50).max(view.origin.1 + 150);
    Figure::draw("model", caption(model, window), height, |canvas| {
        if model.is_meshed() {
            let points: Vec<_> =
                model.layers().iter().filter_map(|layer| Some(layer.mesh()?.points().to_vec())).collect();
            draw_plane_under_mesh(canvas, model, &view);
            draw_meshes(canvas, model, &points, &view, true);
        } else {
            draw_layers(canvas, model, window, &view);
            draw_walls(canvas, model, window, &view);
            let shows_top = window[model.dim() - 1][1] == whole[model.dim() - 1][1];
            model.loads().iter().filter(|_| shows_top).for_each(|load| draw_load(canvas, model, load, &view));
        }
        draw_coordinates(canvas, model, &view, length);
        canvas.text(&heading, (LEFT + 350, 50), HPos::Center);
        let column = view.at(view.bounds.map(|range| range[1])).0 + 110;
        for note in &notes {
            canvas.line(
                vec![note.anchor, (column - 70, note.anchor.1), (column - 15, note.row)],
                RGBColor(120, 120, 120).stroke_width(2),
            );
            for (n, line) in (0..).zip(&note.lines) {
                canvas.text(line, (column.min(WIDTH - 720), note.row + n * LEGEND_ROW), HPos::Left);
            }
        }
    })
}

fn caption(model: &Model, window: &[[f64; 2]]) -> String {
    let what = if window == model.bounds() { "The model" } else { "A part of the model" };
    match model.is_meshed() {
        true => format!("{what} on its coarsest mesh, in true proportions. {}", mesh_sketch::LEGEND),
        false => format!("{what}, in true proportions. {}", walls::legend(model)),
    }
}

/// The line over the loads, and the labels, from the model's numbers.
fn values(labels: &Labels) -> (String, Labels) {
    let mut tractions = labels.loads.clone();
    tractions.dedup();
    let heading = label(&tractions.join(", "));
    let by_parts = |law: &String| law.split("; ").map(label).collect::<Vec<_>>().join("\n");
    let layers = (1..).zip(&labels.layers).map(|(i, text)| label(&format!("{i}: {text}"))).collect();
    (heading, Labels { layers, interfaces: labels.interfaces.iter().map(by_parts).collect(), loads: Vec::new() })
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

/// A label beside the stack, and the point that it speaks of. Each part of a composed law has a line of its own.
struct Note {
    lines: Vec<String>,
    anchor: Point,
    row: i32,
}

impl Note {
    fn next_row(&self) -> i32 {
        self.row + self.lines.len() as i32 * LEGEND_ROW
    }
}

fn notes(model: &Model, window: &[[f64; 2]], labels: &Labels, view: &Projection) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for (i, text) in labels.layers.iter().enumerate() {
        let Some(bounds) = clip(&model.layer_bounds(i), window) else { continue };
        let [x, depth, [bottom, top]] = with_depth(&bounds, [0.0; 2]);
        let layer = (text.clone(), (bottom + top) / 2.0);
        for (text, height) in [layer].into_iter().chain(labels.interfaces.get(i).map(|text| (text.clone(), bottom))) {
            let anchor = view.at([x[1], depth[1], height]);
            let row = notes.last().map_or(anchor.1 - 40, Note::next_row).max(anchor.1);
            notes.push(Note { lines: text.lines().map(str::to_owned).collect(), anchor, row });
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

/// A foundation that is level and under the whole model. Any other shows only as the face that it touches.
fn draw_plane_under_mesh(canvas: &Canvas<'_>, model: &Model, view: &Projection) {
    let (Some(law), Some(mesh)) = (model.foundation(), model.layers().last().and_then(|layer| layer.mesh())) else {
        return;
    };
    let ([x, depth, [floor, _]], up) = (view.bounds, model.dim() - 1);
    let rests = |facet: &[usize]| mesh.normal(facet)[up] < -0.7 && facet.iter().any(|&v| mesh.points()[v][up] == floor);
    if mesh.facets(Role::Bottom).any(rests) {
        let corners = [(0, 0), (1, 0), (1, 1)].map(|(i, j)| view.at([x[i], depth[j], floor]));
        corners.windows(2).for_each(|ends| draw_foundation(canvas, law, [ends[0], ends[1]]));
    }
}

fn draw_coordinates(canvas: &Canvas<'_>, model: &Model, view: &Projection, length: Shown) {
    let [x, depth, height] = view.bounds;
    let write = |axis: usize, value: f64, position: [f64; 3], (dx, dy): Point, align: HPos| {
        let at = view.at(position);
        // The label of the top has little room.
        let value = if matches!(align, HPos::Right) { significant(length.of(value), 3) } else { length.text(value, 3) };
        canvas.text(&format!("{} = {value}", AXES[axis]), (at.0 + dx, at.1 + dy), align);
    };
    write(0, x[0], [x[0], depth[0], height[0]], (0, 66), HPos::Center);
    write(0, x[1], [x[1], depth[0], height[0]], (0, 66), HPos::Center);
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
    let (dim, up) = (model.dim(), [0.0, 0.0, 1.0]);
    let force = |at: [f64; 3]| on_page(with_depth(&load.density_at(in_model(at, dim), in_model(up, dim))[..dim], 0.0));
    let vectors: Vec<_> = positions.map(|at| (view.at(at), force(at))).collect();
    draw_arrows(canvas, &vectors, on_page(up), ARROW, LOAD);
}
