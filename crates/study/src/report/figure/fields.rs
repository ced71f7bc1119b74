//! Maps of the displacement, the strain and the stress.

use super::canvas::subscript;
use super::map::{Panel, Scale, map_figure};
use super::{AXES, Figure, clip};
use crate::spec::Probed;
use crate::spec::Window;
use interlayer_core::parallel;
use interlayer_core::{Model, Region, Role, Solution};
use interlayer_picture::{View, displacements, error_density, largest_size, readings, size_of_most};

const PIXELS: usize = 400;

/// In 2D one figure of the whole stack; in 3D one per layer and component.
pub(crate) fn displacement_maps(solution: &Solution, window: &Window) -> Vec<Figure> {
    match solution.model().dim() {
        2 => vec![stack_map(solution, window)],
        _ => {
            let of_layer = |layer| layer_maps(solution, layer, window);
            parallel::map(0..solution.model().layers().len(), of_layer).into_iter().flatten().collect()
        }
    }
}

/// The vertical section that figures show: the x axis and the upright one, through the middle of the first load.
pub(super) fn section(model: &Model, bounds: &[[f64; 2]], pixels: usize) -> (View, [f64; 3]) {
    let middle = |[from, to]: [f64; 2]| (from + to) / 2.0;
    let y = match model.loads().first().map(|load| &load.region) {
        Some(Region::Patch([_, Some(y), _])) => middle(*y),
        Some(Region::Disc { centre, .. }) => centre[1],
        _ => middle(bounds[1]),
    };
    let y = y.clamp(bounds[1][0], bounds[1][1]);
    (View::new([0, model.dim() - 1], bounds, pixels), [0.0, y, 0.0].map(|x| if model.dim() == 3 { x } else { 0.0 }))
}

fn section_name(origin: [f64; 3], window: &Window) -> String {
    format!("section at y = {}", window.units.length.text(origin[1], 4))
}

/// The interfaces, as they appear in a vertical section.
fn interface_lines(model: &Model, window: &Window) -> Vec<[[f64; 2]; 2]> {
    let (up, mut lines) = (model.dim() - 1, Vec::new());
    for (i, layer) in model.layers().iter().enumerate().skip(1) {
        match layer.mesh() {
            None => lines.push(window[0].map(|x| [x, model.layer_bounds(i)[up][1]])),
            Some(mesh) if up == 1 => lines.extend(
                mesh.facets(Role::Top).map(|ends| [0, 1].map(|n| [0, 1].map(|axis| mesh.points()[ends[n]][axis]))),
            ),
            Some(_) => {}
        }
    }
    lines.retain(|line| {
        line.iter().any(|[x, height]| {
            (window[0][0]..=window[0][1]).contains(x) && (window[up][0]..=window[up][1]).contains(height)
        })
    });
    lines
}

/// The energy density ½ σ(e):ε(e) of the difference e between two solutions, in the vertical section.
pub(crate) fn density_map(coarse: &Solution, reference: &Solution, window: &Window) -> Figure {
    let model = reference.model();
    let (view, origin) = section(model, window, 128);
    let values = error_density(coarse, reference, &view, origin);
    let title = if model.dim() == 3 { section_name(origin, window) } else { String::new() };
    let scale = Scale::logarithmic("error energy per volume", [largest_size(&values)]);
    let caption = format!(
        "The energy density of the difference between the solutions at {} and {}.",
        window.units.mesh_of(coarse),
        window.units.mesh_of(reference)
    );
    map_figure(
        "error-density",
        caption,
        &[Panel { title, view, values, scale, lines: interface_lines(model, window) }],
        1,
        false,
        window.units.length,
    )
}

fn stack_map(solution: &Solution, window: &Window) -> Figure {
    let model = solution.model();
    let (view, origin) = section(model, window, PIXELS);
    let field = displacements(solution, 0..model.layers().len(), &view, origin);
    let panel = |c: usize| {
        let values = field[c].clone();
        let scale = Scale::diverging(&subscript("u", AXES[c]), [largest_size(&values)], window.units.displacement);
        Panel {
            title: ["horizontal", "vertical"][c].to_owned(),
            view,
            values,
            scale,
            lines: interface_lines(model, window),
        }
    };
    let caption = format!("Displacement at {}. Lines mark the interfaces.", window.units.mesh_of(solution));
    map_figure(
        "displacement",
        caption,
        &[panel(0), panel(1)],
        if view.pixels[0] > view.pixels[1] * 3 / 2 { 1 } else { 2 },
        false,
        window.units.length,
    )
}

/// Strain and stress in the vertical section.
pub(crate) fn tensor_maps(solution: &Solution, window: &Window) -> Figure {
    /// A singular point would take the whole scale, so this share of the pixels is left beyond it.
    const BEYOND: f64 = 0.002;
    let model = solution.model();
    let (view, origin) = section(model, window, 3 * PIXELS / 4);
    let fields = readings(solution, &Probed::TENSORS.map(|probed| probed.read), &view, origin);
    let panel = |(Probed { name, .. }, values): (Probed, Vec<f64>)| {
        let size = size_of_most(&values, BEYOND);
        let (kind, direction) = name.split_once('_').unwrap_or_default();
        let scale = Scale::diverging(kind, [size], window.units.of(name));
        Panel { title: format!("{direction} {kind}"), view, values, scale, lines: interface_lines(model, window) }
    };
    let panels: Vec<Panel> = Probed::TENSORS.into_iter().zip(fields).map(panel).collect();
    let place = if model.dim() == 3 { format!(", in the {}", section_name(origin, window)) } else { String::new() };
    let caption = format!(
        "Strain and stress at {}{place}. Horizontal is along x, and tension is positive. The scales leave out the very highest peaks.",
        window.units.mesh_of(solution)
    );
    let columns = if view.pixels[0] > 3 * view.pixels[1] { 1 } else { 2 };
    map_figure("strain-and-stress", caption, &panels, columns, false, window.units.length)
}

fn layer_maps(solution: &Solution, layer: usize, window: &Window) -> Vec<Figure> {
    let Some(bounds) = clip(&solution.model().layer_bounds(layer), window) else { return Vec::new() };
    // A layer of any shape may touch its highest plane at a single point.
    let (plane, height) = if solution.model().is_meshed() {
        ("mid-height", (bounds[2][0] + bounds[2][1]) / 2.0)
    } else {
        ("top", bounds[2][1])
    };
    let (upright, origin) = section(solution.model(), &bounds, PIXELS);
    let views = [
        (
            View::new([0, 1], &bounds, PIXELS),
            [0.0, 0.0, height],
            format!("{plane}, z = {}", window.units.length.text(height, 4)),
        ),
        (upright, origin, section_name(origin, window)),
    ];
    let fields = views.each_ref().map(|(view, origin, _)| displacements(solution, layer..layer + 1, view, *origin));
    let figure = |c: usize| {
        let scale = Scale::diverging(
            &subscript("u", AXES[c]),
            fields.iter().map(|field| largest_size(&field[c])),
            window.units.displacement,
        );
        let panel = |((view, _, title), field): (&(View, _, String), &[Vec<f64>; 3])| Panel {
            title: format!("layer {}, {title}", layer + 1),
            view: *view,
            values: field[c].clone(),
            scale: scale.clone(),
            lines: Vec::new(),
        };
        let panels: Vec<Panel> = views.iter().zip(&fields).map(panel).collect();
        let caption =
            format!("Displacement of layer {} along {} at {}.", layer + 1, AXES[c], window.units.mesh_of(solution));
        map_figure(
            &format!("displacement-layer{}-{}", layer + 1, AXES[c]),
            caption,
            &panels,
            1,
            true,
            window.units.length,
        )
    };
    (0..3).map(figure).collect()
}
