//! The deformed shape, with the displacement magnified: a section of a stack of boxes, or a model's own meshes.

use super::fields::section;
use super::mesh_sketch::draw_meshes;
use super::projection::{GROUND, Projection, fill};
use super::walls::is_bed;
use super::{Figure, clip};
use crate::format::significant;
use crate::spec::Window;
use interlayer_core::{Model, Solution};
use interlayer_picture::{Point, WIDTH, extent};
use plotters::prelude::*;

/// The largest displacement is drawn as about this share of the drawing's size.
const SHARE: f64 = 0.08;
/// Grid cells along the longer side of a section, and points along each of them.
const CELLS: f64 = 24.0;
const POINTS: usize = 6;
const MARGIN: i32 = 40;
const HEIGHT: i32 = 900;

/// A point at rest, and how it moves.
#[derive(Clone, Copy)]
struct Moving {
    at: [f64; 3],
    by: [f64; 3],
}

impl Moving {
    fn moved(&self, factor: f64) -> [f64; 3] {
        [0, 1, 2].map(|c| self.at[c] + factor * self.by[c])
    }
}

/// The gaps that the study gives open the stack, so that they are magnified alike.
fn moving(solution: &Solution, layer: usize, at: [f64; 3]) -> Moving {
    let (model, up) = (solution.model(), solution.model().dim() - 1);
    let mut by = solution.sample(layer, at).map_or([0.0; 3], |sample| sample.displacement);
    for (contact, gap) in (layer..model.contacts()).filter_map(|contact| Some((contact, model.gap(contact)?))) {
        let mut under = at;
        under[up] = model.layer_bounds(contact)[up][0];
        by[up] += Some(gap.at(under)).filter(|gap| gap.is_finite()).unwrap_or(0.0);
    }
    Moving { at, by }
}

/// A round factor of magnification, and a view of the points before and after they move.
fn view_of<'a>(points: impl Iterator<Item = &'a Moving> + Clone, dim: usize) -> (f64, Projection) {
    let bounds = |factor: f64| -> Vec<[f64; 2]> {
        let both = |axis: usize| points.clone().flat_map(move |point| [point.at[axis], point.moved(factor)[axis]]);
        (0..dim).map(|axis| extent(both(axis)).unwrap_or([0.0, 1.0])).collect()
    };
    let size = bounds(0.0).iter().map(|[from, to]| to - from).fold(0.0, f64::max);
    let largest = points.clone().flat_map(|point| point.by).map(f64::abs).fold(0.0, f64::max);
    let factor = significant(SHARE * size / largest, 1).parse().ok().filter(|f: &f64| f.is_finite()).unwrap_or(1.0);
    let mut view = Projection::new(&bounds(factor), (MARGIN, MARGIN), (WIDTH - 2 * MARGIN, HEIGHT));
    view.origin.0 += (WIDTH - MARGIN - view.at(view.bounds.map(|range| range[1])).0) / 2;
    (factor, view)
}

fn caption(solution: &Solution, window: &Window, factor: f64, more: &str) -> String {
    let model = solution.model();
    let has_gap = (0..model.contacts()).any(|contact| model.gap(contact).is_some());
    format!(
        "The deformed shape at {}, with the displacement{} drawn {} times as large. {more}",
        window.units.mesh_of(solution),
        if has_gap { " and the given gaps" } else { "" },
        significant(factor, 1)
    )
}

pub(crate) fn deformed_shape(solution: &Solution, window: &Window) -> Figure {
    if solution.model().is_meshed() { of_meshes(solution, window) } else { of_boxes(solution, window) }
}

fn of_meshes(solution: &Solution, window: &Window) -> Figure {
    let model = solution.model();
    let meshes = model.layers().iter().enumerate().filter_map(|(i, layer)| Some((i, layer.mesh()?)));
    let points: Vec<Vec<Moving>> =
        meshes.map(|(i, mesh)| mesh.points().iter().map(|&at| moving(solution, i, at)).collect()).collect();
    let (factor, view) = view_of(points.iter().flatten(), model.dim());
    let moved: Vec<Vec<[f64; 3]>> =
        points.iter().map(|own| own.iter().map(|point| point.moved(factor)).collect()).collect();
    let more = "It is shown on the coarsest mesh. A gap in the mesh itself is not magnified, so the shapes beside one may seem to overlap or be dented.";
    Figure::draw("deformed", caption(solution, window, factor, more), view.origin.1 + MARGIN, |canvas| {
        draw_meshes(canvas, model, &moved, &view, false);
    })
}

/// A lattice on a layer's section, row by row from the bottom, with its points as (x, height, 0).
fn lattice(solution: &Solution, layer: usize, window: &Window, origin: [f64; 3]) -> Option<Vec<Vec<Moving>>> {
    let up = solution.model().dim() - 1;
    let bounds = clip(&solution.model().layer_bounds(layer), window)?;
    let longest = [0, up].map(|axis| window[axis][1] - window[axis][0]).into_iter().fold(0.0, f64::max);
    let along = |axis: usize| {
        let [from, to] = bounds[axis];
        let count = (CELLS * (to - from) / longest).ceil() as usize * POINTS;
        (0..=count).map(move |n| from + (to - from) * n as f64 / count as f64)
    };
    let point = |x: f64, height: f64| {
        let mut at = origin;
        (at[0], at[up]) = (x, height);
        let Moving { by, .. } = moving(solution, layer, at);
        Moving { at: [x, height, 0.0], by: [by[0], by[up], 0.0] }
    };
    Some(along(up).map(|height| along(0).map(|x| point(x, height)).collect()).collect())
}

fn rim(rows: &[Vec<Moving>]) -> Vec<Moving> {
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let right = rows.iter().map(|row| &row[row.len() - 1]);
    first.iter().chain(right).chain(last.iter().rev()).chain(rows.iter().rev().map(|row| &row[0])).copied().collect()
}

fn shows_foundation(model: &Model, window: &Window) -> bool {
    model.foundation().is_some_and(|law| !is_bed(law)) && window[model.dim() - 1][0] == 0.0
}

fn of_boxes(solution: &Solution, window: &Window) -> Figure {
    let model = solution.model();
    let (_, origin) = section(model, window, 1);
    let lattices: Vec<(usize, Vec<Vec<Moving>>)> =
        (0..model.layers().len()).filter_map(|i| Some((i, lattice(solution, i, window, origin)?))).collect();
    let (factor, view) = view_of(lattices.iter().flat_map(|(_, rows)| rows).flatten(), 2);
    let path = |points: &[Moving], factor: f64| -> Vec<Point> {
        points.iter().map(|point| point.moved(factor)).map(|[x, height, _]| view.at([x, 0.0, height])).collect()
    };
    let mut more = "Grey lines outline the layers at rest, and the grid is not the mesh.".to_owned();
    if model.dim() == 3 {
        more += &format!(" This is the section at y = {}.", window.units.length.text(origin[1], 4));
    }
    Figure::draw("deformed", caption(solution, window, factor, &more), view.origin.1 + MARGIN, |canvas| {
        if shows_foundation(model, window) {
            let [(left, y), (right, _)] = view.bounds[0].map(|x| view.at([x, 0.0, 0.0]));
            canvas.polygon(vec![(left - 20, y), (right + 20, y), (right + 20, y + 24), (left - 20, y + 24)], GROUND);
        }
        for (i, rows) in &lattices {
            canvas.polygon(path(&rim(rows), factor), fill(*i));
            let columns = (0..rows[0].len()).step_by(POINTS).map(|n| rows.iter().map(|row| row[n]).collect());
            for line in rows.iter().step_by(POINTS).cloned().chain(columns) {
                canvas.line(path(&line, factor), WHITE.stroke_width(2));
            }
        }
        lattices.iter().for_each(|(_, rows)| canvas.outline(path(&rim(rows), 0.0), GROUND.stroke_width(2)));
        lattices.iter().for_each(|(_, rows)| canvas.outline(path(&rim(rows), factor), BLACK.stroke_width(3)));
    })
}
