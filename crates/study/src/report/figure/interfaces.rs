//! Pressure, shear, gap and slip on each interface: curves in 2D, maps in 3D.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot, panel_frame, panels_height};
use super::canvas::superscript;
use super::lines::Pen;
use super::map::{Panel, Scale, map_figure};
use crate::report::file_stem;
use crate::spec::Window;
use crate::value::shown::Shown;
use interlayer_core::parallel;
use interlayer_core::{ContactPoint, InterfaceSolution, Solution, Status};
use interlayer_picture::{Frame, Plan, Station, WIDTH, length, range_of, stations};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

const STATUSES: [(&str, [u8; 3]); 3] =
    [("stick", [205, 205, 205]), ("slip", [254, 238, 214]), ("open", [178, 216, 242])];
/// The scales of slip and gap reach at least this share of the largest displacement, so that rounding stays unseen.
const LEAST_MOTION: f64 = 1e-3;

type Quantity = (&'static str, fn(&ContactPoint) -> f64);

pub(crate) fn interface_figures(solution: &Solution, window: &Window) -> Vec<Figure> {
    let figure = |i: usize| {
        let (name, interface) = (file_stem(solution.model(), i), solution.interface(i));
        let title = match i < solution.model().interfaces().len() {
            true => format!("Interface {}, under layer {0}", i + 1),
            false => "The foundation".to_owned(),
        };
        let caption = format!(
            "{title}, at {}. Shear acts on the layer above; slip is that layer's motion relative to what is below.",
            window.units.mesh_of(solution)
        );
        let least = LEAST_MOTION * solution.largest_displacement();
        if solution.model().dim() == 2 {
            curves(&name, caption, &interface, window, least)
        } else {
            maps(&name, caption, &interface, window, least)
        }
    };
    parallel::map(0..solution.model().contacts(), figure)
}

/// |u_upper − u_lower| on each interface, one figure per named solution. Those of an interface share their scale.
pub(crate) fn jump_figures(solutions: &[(String, &Solution)], window: &Window) -> Vec<Figure> {
    let jump: fn(&ContactPoint) -> f64 = |point| length(point.slip).hypot(point.gap);
    let mut figures = Vec::new();
    for i in 0..solutions[0].1.model().interfaces().len() {
        let interfaces: Vec<InterfaceSolution> = solutions.iter().map(|(_, solution)| solution.interface(i)).collect();
        let all = || interfaces.iter().flat_map(|interface| &interface.points).map(jump).chain([0.0]);
        let title = format!("|{} − {}|", superscript("u", i + 1), superscript("u", i + 2));
        for ((method, solution), interface) in solutions.iter().zip(&interfaces) {
            let name = format!("jump-interface{}-{method}", i + 1);
            let caption = format!(
                "The jump of the displacement across interface {}, by the {method} method at {}.",
                i + 1,
                window.units.mesh_of(solution)
            );
            figures.push(if solution.model().dim() == 3 {
                let plan = Plan::new(interface, window);
                let (values, scale) = (plan.values(&jump), Scale::sequential(&title, all(), window.units.displacement));
                let panel = Panel {
                    title: format!("interface {}, {method}", i + 1),
                    view: plan.view,
                    values,
                    scale,
                    lines: Vec::new(),
                };
                map_figure(&name, caption, &[panel], 1, true, window.units.length)
            } else {
                let (stations, coordinate) = stations(interface, window);
                let points: Vec<(f64, f64)> =
                    stations.iter().map(|station| (station.at, jump(station.point))).collect();
                let frame = Frame { left: MARGIN.0 + 15, top: 30, width: WIDTH - MARGIN.0 - 45, height: 550 };
                let plot = Plot {
                    frame,
                    x: Axis::linear_in(coordinate, [points[0].0, points[points.len() - 1].0], 8, window.units.length),
                    y: around(&title, all(), window.units.displacement),
                };
                Figure::draw(&name, caption, 700, |canvas| {
                    plot.draw(canvas, true);
                    Pen(0).curve(canvas, &plot, &points, false);
                })
            });
        }
    }
    figures
}

/// An axis for values in SI, with its ticks in a unit.
fn around(title: &str, values: impl Iterator<Item = f64>, unit: Shown) -> Axis {
    Axis::around(&unit.title(title), values.map(|value| unit.of(value)), 6).taking_si(unit)
}

/// `least` is the smallest motion that a scale may end at.
fn curves(name: &str, caption: String, interface: &InterfaceSolution, window: &Window, least: f64) -> Figure {
    let value = |n: usize, station: &Station<'_>| {
        let point = station.point;
        [point.pressure, station.signed(point.shear), station.signed(point.slip), point.gap][n]
    };
    let (points, coordinate) = stations(interface, window);
    let range = [points[0].at, points[points.len() - 1].at];
    let motion = points.iter().map(|s| length(s.point.slip).max(s.point.gap.abs())).fold(0.0, f64::max);
    Figure::draw(name, caption, panels_height(4) + 60, |canvas| {
        for (n, title) in ["pressure", "shear", "slip", "gap"].into_iter().enumerate() {
            let frame = panel_frame(n);
            // A gap that is only rounding is shown on the scale of the slip.
            let (least, unit) = match title {
                "slip" => (least, window.units.displacement),
                "gap" => (least.max(0.1 * motion), window.units.displacement),
                _ => (0.0, window.units.stress),
            };
            let values = points.iter().map(|station| value(n, station)).chain([0.0, least]);
            let x = Axis::linear_in(coordinate, range, 5, window.units.length);
            let plot = Plot { frame, x, y: around(title, values, unit) };
            let edge = |k: usize| (points[k.saturating_sub(1)].at + points[k.min(points.len() - 1)].at) / 2.0;
            let mut start = 0;
            for run in points.chunk_by(|a, b| a.point.status == b.point.status) {
                let [left, right] = [start, start + run.len()].map(|k| plot.at(edge(k), 0.0).0);
                canvas.polygon(Frame { left, width: right - left, ..frame }.corners(), shade(run[0].point.status));
                start += run.len();
            }
            plot.draw(canvas, false);
            canvas.line(range.map(|x| plot.at(x, 0.0)).to_vec(), RGBColor(140, 140, 140).stroke_width(2));
            Pen(0).curve(canvas, &plot, &points.iter().map(|s| (s.at, value(n, s))).collect::<Vec<_>>(), false);
        }
        for (n, status) in (0..).zip([Status::Stick, Status::Slip, Status::Open]) {
            let (x, y) = (WIDTH / 2 - 280 + 240 * n, panels_height(4) + 20);
            canvas.polygon(Frame { left: x, top: y - 16, width: 60, height: 32 }.corners(), shade(status));
            canvas.text(STATUSES[status as usize].0, (x + 75, y), HPos::Left);
        }
    })
}

fn shade(status: Status) -> RGBColor {
    let [r, g, b] = STATUSES[status as usize].1;
    RGBColor(r, g, b)
}

fn maps(name: &str, caption: String, interface: &InterfaceSolution, window: &Window, least: f64) -> Figure {
    let plan = Plan::new(interface, window);
    let panel = |title: &str, values, scale| Panel {
        title: title.to_owned(),
        view: plan.view,
        values,
        scale,
        lines: Vec::new(),
    };
    let quantities: [Quantity; 4] = [
        ("pressure", |p| p.pressure),
        ("|shear|", |p| length(p.shear)),
        ("|slip|", |p| length(p.slip)),
        ("gap", |p| p.gap.max(0.0)),
    ];
    // Each is scaled to what the window shows.
    let magnitude = |(n, (title, value)): (usize, Quantity)| {
        let values = plan.values(&value);
        let ends = range_of(&values).unwrap_or_default();
        let (least, unit) = if n < 2 { (0.0, window.units.stress) } else { (least, window.units.displacement) };
        let all = || ends.into_iter().chain([least]);
        let is_signed = all().fold(0.0, f64::min) < -1e-6 * all().fold(0.0, f64::max);
        let scale =
            if is_signed { Scale::diverging(title, all(), unit) } else { Scale::sequential(title, all(), unit) };
        panel(title, values, scale)
    };
    let mut panels: Vec<Panel> = quantities.into_iter().enumerate().map(magnitude).collect();
    panels.push(panel("status", plan.statuses(), Scale::classes(&STATUSES)));
    map_figure(name, caption, &panels, 2, false, window.units.length)
}
