//! Maps of the displacement.

use super::canvas::subscript;
use super::map::{Panel, Scale, View, map_figure};
use super::{AXES, Figure};
use crate::format::{mesh_size, significant};
use interlayer_core::{Model, Region, Solution};
use rayon::prelude::*;

const PIXELS: usize = 400;

/// In 2D one figure of the whole stack; in 3D one per layer and component.
pub(crate) fn displacement_maps(solution: &Solution) -> Vec<Figure> {
    match solution.model().dim() {
        2 => vec![stack_map(solution)],
        _ => (0..solution.model().layers().len())
            .into_par_iter()
            .flat_map_iter(|layer| layer_maps(solution, layer))
            .collect(),
    }
}

/// The vertical section that figures show: the x axis and the upright one, through the middle of the first load.
pub(super) fn section(model: &Model, bounds: &[[f64; 2]], pixels: usize) -> (View, [f64; 3]) {
    let middle = |[from, to]: [f64; 2]| (from + to) / 2.0;
    let y = match model.loads().first().map(|load| &load.region) {
        Some(Region::Patch([_, Some(y), _])) => middle(*y),
        _ => middle(bounds[1]),
    };
    (View::new([0, model.dim() - 1], bounds, pixels), [0.0, y, 0.0].map(|x| if model.dim() == 3 { x } else { 0.0 }))
}

/// The interfaces, as they appear in a vertical section.
pub(super) fn interface_lines(model: &Model) -> Vec<[[f64; 2]; 2]> {
    let line = |layer: usize| {
        let bounds = model.layer_bounds(layer);
        bounds[0].map(|x| [x, bounds[model.dim() - 1][1]])
    };
    (1..model.layers().len()).map(line).collect()
}

fn displacement(solution: &Solution, layers: std::ops::Range<usize>, point: [f64; 3]) -> [f64; 3] {
    layers
        .into_iter()
        .find_map(|layer| solution.sample(layer, point))
        .map_or([f64::NAN; 3], |sample| sample.displacement)
}

fn stack_map(solution: &Solution) -> Figure {
    let model = solution.model();
    let (view, origin) = section(model, &model.bounds(), PIXELS);
    let field = view.sample(origin, |point| displacement(solution, 0..model.layers().len(), point));
    let panel = |c: usize| {
        let values: Vec<f64> = field.iter().map(|u| u[c]).collect();
        let scale = Scale::diverging(&subscript("u", AXES[c]), values.iter().copied());
        Panel { title: ["horizontal", "vertical"][c].to_owned(), view, values, scale, lines: interface_lines(model) }
    };
    let caption = format!("Displacement at H = {}. Lines mark the interfaces.", mesh_size(solution.h()));
    map_figure(
        "displacement",
        caption,
        &[panel(0), panel(1)],
        if view.pixels[0] > view.pixels[1] * 3 / 2 { 1 } else { 2 },
        false,
    )
}

fn layer_maps(solution: &Solution, layer: usize) -> Vec<Figure> {
    let bounds = solution.model().layer_bounds(layer);
    let (upright, origin) = section(solution.model(), &bounds, PIXELS);
    let views = [
        (
            View::new([0, 1], &bounds, PIXELS),
            [0.0, 0.0, bounds[2][1]],
            format!("top face, z = {}", significant(bounds[2][1], 4)),
        ),
        (upright, origin, format!("section at y = {}", significant(origin[1], 4))),
    ];
    let fields = views
        .each_ref()
        .map(|(view, origin, _)| view.sample(*origin, |point| displacement(solution, layer..layer + 1, point)));
    let figure = |c: usize| {
        let scale = Scale::diverging(&subscript("u", AXES[c]), fields.iter().flatten().map(|u| u[c]));
        let panel = |((view, _, title), field): (&(View, _, String), &Vec<[f64; 3]>)| Panel {
            title: format!("layer {}, {title}", layer + 1),
            view: *view,
            values: field.iter().map(|u| u[c]).collect(),
            scale: scale.clone(),
            lines: Vec::new(),
        };
        let panels: Vec<Panel> = views.iter().zip(&fields).map(panel).collect();
        let caption =
            format!("Displacement of layer {} along {} at H = {}.", layer + 1, AXES[c], mesh_size(solution.h()));
        map_figure(&format!("displacement-layer{}-{}", layer + 1, AXES[c]), caption, &panels, 1, true)
    };
    (0..3).map(figure).collect()
}
