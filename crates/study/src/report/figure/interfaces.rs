//! Pressure, shear, gap and slip on each interface: curves in 2D, maps in 3D.

use super::axis::{Axis, MARGIN, Plot, extent, panel_frame, panels_height};
use super::canvas::{Frame, WIDTH, superscript};
use super::lines::Pen;
use super::map::{Panel, Scale, View, map_figure};
use super::{AXES, Figure};
use crate::format::mesh_size;
use crate::report::file_stem;
use interlayer_core::{ContactPoint, InterfaceSolution, Solution, Status};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use rayon::prelude::*;

const STATUSES: [(&str, [u8; 3]); 3] =
    [("stick", [205, 205, 205]), ("slip", [254, 238, 214]), ("open", [178, 216, 242])];

type Quantity<'a> = (&'static str, &'a dyn Fn(&ContactPoint) -> f64);

fn length(v: [f64; 3]) -> f64 {
    v.iter().map(|c| c * c).sum::<f64>().sqrt()
}

/// The axes along which an interface is drawn: the horizontal ones, unless it is nearly upright.
fn axes_of(interface: &InterfaceSolution) -> Vec<usize> {
    let dim = interface.facets[0].len();
    let size = |axis: usize| extent(interface.vertices.iter().map(|v| v[axis])).map_or(0.0, |[from, to]| to - from);
    let flattest = (0..dim - 1).find(|&axis| size(axis) < 0.3 * size(dim - 1)).unwrap_or(dim - 1);
    (0..dim).filter(|&axis| axis != flattest).collect()
}

pub(crate) fn interface_figures(solution: &Solution, window: &[[f64; 2]]) -> Vec<Figure> {
    let figure = |i: usize| {
        let (name, interface) = (file_stem(solution.model(), i), solution.interface(i));
        let title = match i < solution.model().interfaces().len() {
            true => format!("Interface {}, under layer {0}", i + 1),
            false => "The foundation".to_owned(),
        };
        let caption = format!(
            "{title}, at H = {}. Shear acts on the layer above; slip is that layer's motion relative to what is below.",
            mesh_size(solution.h())
        );
        if solution.model().dim() == 2 {
            curves(&name, caption, &interface, window)
        } else {
            maps(&name, caption, &interface, window)
        }
    };
    (0..solution.model().contacts()).into_par_iter().map(figure).collect()
}

/// |u_upper − u_lower| on each interface, one figure per named solution. Those of an interface share their scale.
pub(crate) fn jump_figures(solutions: &[(String, &Solution)], window: &[[f64; 2]]) -> Vec<Figure> {
    let jump: fn(&ContactPoint) -> f64 = |point| length(point.slip).hypot(point.gap);
    let mut figures = Vec::new();
    for i in 0..solutions[0].1.model().interfaces().len() {
        let interfaces: Vec<InterfaceSolution> = solutions.iter().map(|(_, solution)| solution.interface(i)).collect();
        let all = || interfaces.iter().flat_map(|interface| &interface.points).map(jump).chain([0.0]);
        let title = format!("|{} − {}|", superscript("u", i + 1), superscript("u", i + 2));
        for ((method, solution), interface) in solutions.iter().zip(&interfaces) {
            let name = format!("jump-interface{}-{method}", i + 1);
            let caption = format!(
                "The jump of the displacement across interface {}, by the {method} method at H = {}.",
                i + 1,
                mesh_size(solution.h())
            );
            figures.push(if solution.model().dim() == 3 {
                let plan = Plan::new(interface, window);
                let (values, scale) = (plan.values(jump), Scale::sequential(&title, all()));
                let panel = Panel {
                    title: format!("interface {}, {method}", i + 1),
                    view: plan.view,
                    values,
                    scale,
                    lines: Vec::new(),
                };
                map_figure(&name, caption, &[panel], 1, true)
            } else {
                let points: Vec<(f64, f64)> =
                    along(interface, window).into_iter().map(|(x, point)| (x, jump(point))).collect();
                let frame = Frame { left: MARGIN.0 + 15, top: 30, width: WIDTH - MARGIN.0 - 45, height: 550 };
                let plot = Plot {
                    frame,
                    x: Axis::linear(AXES[axes_of(interface)[0]], [points[0].0, points[points.len() - 1].0], 8),
                    y: Axis::around(&title, all(), 6),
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

/// The points of a 2D interface from left to right. A value on a facet stands at both its ends, as a step.
fn along<'a>(interface: &'a InterfaceSolution, window: &[[f64; 2]]) -> Vec<(f64, &'a ContactPoint)> {
    let axis = axes_of(interface)[0];
    let [from, to] = window[axis];
    let mut points: Vec<(f64, &ContactPoint)> = match interface.on_facets {
        true => interface
            .facets
            .iter()
            .zip(&interface.points)
            .flat_map(|(facet, p)| facet.iter().map(move |&v| (interface.vertices[v][axis], p)))
            .collect(),
        false => interface.points.iter().map(|p| (p.position[axis], p)).collect(),
    };
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.position[axis].total_cmp(&b.1.position[axis])));
    let shown = points.partition_point(|point| point.0 < from)..points.partition_point(|point| point.0 <= to);
    if shown.len() < 2 { points } else { points[shown].to_vec() }
}

fn curves(name: &str, caption: String, interface: &InterfaceSolution, window: &[[f64; 2]]) -> Figure {
    let axis = axes_of(interface)[0];
    let signed = |v: [f64; 3]| length(v).copysign(v[axis]);
    let quantities: [Quantity<'_>; 4] = [
        ("pressure", &|p| p.pressure),
        ("shear", &|p| signed(p.shear)),
        ("slip", &|p| signed(p.slip)),
        ("gap", &|p| p.gap),
    ];
    let points = along(interface, window);
    let range = [points[0].0, points[points.len() - 1].0];
    let motion = points.iter().map(|(_, p)| length(p.slip).max(p.gap.abs())).fold(0.0, f64::max);
    Figure::draw(name, caption, panels_height(4) + 60, |canvas| {
        for (n, (title, value)) in (0..).zip(quantities) {
            let frame = panel_frame(n);
            // A gap that is only rounding is shown on the scale of the slip.
            let least = if title == "gap" { 0.1 * motion } else { 0.0 };
            let values = points.iter().map(|(_, p)| value(p)).chain([0.0, least]);
            let plot = Plot { frame, x: Axis::linear(AXES[axis], range, 5), y: Axis::around(title, values, 6) };
            let edge = |k: usize| (points[k.saturating_sub(1)].0 + points[k.min(points.len() - 1)].0) / 2.0;
            let mut start = 0;
            for run in points.chunk_by(|a, b| a.1.status == b.1.status) {
                let [left, right] = [start, start + run.len()].map(|k| plot.at(edge(k), 0.0).0);
                canvas.polygon(Frame { left, width: right - left, ..frame }.corners(), shade(run[0].1.status));
                start += run.len();
            }
            plot.draw(canvas, false);
            canvas.line(range.map(|x| plot.at(x, 0.0)).to_vec(), RGBColor(140, 140, 140).stroke_width(2));
            Pen(0).curve(canvas, &plot, &points.iter().map(|&(x, p)| (x, value(p))).collect::<Vec<_>>(), false);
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

/// An interface seen from above: for each pixel, the contact points of the triangle under it, with their weights.
pub(super) struct Plan<'a> {
    interface: &'a InterfaceSolution,
    pub view: View,
    pixels: Vec<Option<[(usize, f64); 3]>>,
}

impl<'a> Plan<'a> {
    pub fn new(interface: &'a InterfaceSolution, window: &[[f64; 2]]) -> Self {
        let axes = axes_of(interface);
        let mut bounds = window.to_vec();
        for &axis in &axes {
            let own = extent(interface.vertices.iter().map(|v| v[axis])).unwrap_or([0.0, 1.0]);
            bounds[axis] = super::clip(&[own], &window[axis..]).map_or(window[axis], |shown| shown[0]);
        }
        let view = View::new([axes[0], axes[1]], &bounds, 400);
        let mut pixels = vec![None; view.pixels[0] * view.pixels[1]];
        for (f, facet) in interface.facets.iter().enumerate() {
            let position = |v: usize, side: usize| {
                let (first, last) = (view.coordinate(side, 0.0), view.coordinate(side, view.pixels[side] as f64));
                (interface.vertices[v][view.axes[side]] - first) / (last - first) * view.pixels[side] as f64 - 0.5
            };
            let [xs, ys] = [0, 1].map(|side| [0, 1, 2].map(|n| position(facet[n], side)));
            let span = |c: [f64; 3], side: usize| {
                c[0].min(c[1]).min(c[2]).floor() as usize..view.pixels[side].min(c[0].max(c[1]).max(c[2]) as usize + 2)
            };
            let area = |x: f64, y: f64, a: usize, b: usize| (xs[a] - x) * (ys[b] - y) - (xs[b] - x) * (ys[a] - y);
            for (i, j) in span(ys, 1).flat_map(|j| span(xs, 0).map(move |i| (i, j))) {
                let weights =
                    [0, 1, 2].map(|n| area(i as f64, j as f64, (n + 1) % 3, (n + 2) % 3) / area(xs[0], ys[0], 1, 2));
                if weights.iter().all(|&weight| weight >= -1e-9) {
                    pixels[j * view.pixels[0] + i] =
                        Some([0, 1, 2].map(|n| (if interface.on_facets { f } else { facet[n] }, weights[n])));
                }
            }
        }
        Self { interface, view, pixels }
    }

    pub fn values(&self, value: impl Fn(&ContactPoint) -> f64) -> Vec<f64> {
        let mix = |corners: [(usize, f64); 3]| {
            corners.iter().map(|&(j, weight)| weight * value(&self.interface.points[j])).sum()
        };
        self.pixels.iter().map(|pixel| pixel.map_or(f64::NAN, mix)).collect()
    }

    fn statuses(&self) -> Vec<f64> {
        let nearest = |corners: [(usize, f64); 3]| corners.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let status = |(j, _): (usize, f64)| f64::from(self.interface.points[j].status as u8);
        self.pixels.iter().map(|pixel| pixel.and_then(nearest).map_or(f64::NAN, status)).collect()
    }
}

fn maps(name: &str, caption: String, interface: &InterfaceSolution, window: &[[f64; 2]]) -> Figure {
    let plan = Plan::new(interface, window);
    let panel = |title: &str, values, scale| Panel {
        title: title.to_owned(),
        view: plan.view,
        values,
        scale,
        lines: Vec::new(),
    };
    let quantities: [Quantity<'_>; 3] =
        [("pressure", &|p| p.pressure), ("|shear|", &|p| length(p.shear)), ("|slip|", &|p| length(p.slip))];
    let is_open = interface.points.iter().any(|point| point.status == Status::Open);
    let magnitude = |(title, value): Quantity<'_>| {
        let values = || interface.points.iter().map(value);
        let scale = if values().any(|value| value < 0.0) {
            Scale::diverging(title, values())
        } else {
            Scale::sequential(title, values())
        };
        panel(title, plan.values(value), scale)
    };
    let mut panels: Vec<Panel> = quantities.into_iter().map(magnitude).collect();
    panels.push(panel("status", plan.statuses(), Scale::classes(&STATUSES)));
    if is_open {
        // The gap is largest far from the load, so it is scaled to what the window shows.
        let gaps = plan.values(|point| point.gap.max(0.0));
        panels.push(panel("gap", gaps.clone(), Scale::sequential("gap", gaps)));
    }
    map_figure(name, caption, &panels, 2, false)
}
