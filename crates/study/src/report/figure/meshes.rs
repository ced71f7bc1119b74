//! The meshes of an adaptive study, in the vertical section. They are rasters, since they may have a million edges.

use super::Figure;
use super::fields::section;
use super::map::{Panel, Scale, View, map_figure};
use super::projection::fill;
use super::raster::for_covered;
use crate::format::grouped;
use crate::spec::Window;
use interlayer_core::Solution;
use interlayer_core::parallel;

const PIXELS: usize = 850;
const PANELS: usize = 4;
/// The layers' colours repeat after this many. The next number is that of an edge.
const FILLS: usize = 5;
const EDGE: [u8; 3] = [45, 45, 45];

/// The first mesh, the last, and some between them.
pub(crate) fn mesh_figure(solutions: &[&Solution], window: &Window) -> Figure {
    let model = solutions[0].model();
    let (view, mut origin) = section(model, window, PIXELS);
    let place = if model.dim() == 3 {
        format!(", in the section at y = {}", window.units.length.text(origin[1], 4))
    } else {
        String::new()
    };
    // A section that lay in a mesh plane would cut no element.
    origin[1] += 1e-6 * ((window[1][0] + 0.4 * (window[1][1] - window[1][0])) - origin[1]);
    let mut chosen: Vec<usize> = (0..PANELS).map(|n| (n * (solutions.len() - 1)).div_ceil(PANELS - 1)).collect();
    chosen.dedup();
    let colours: Vec<[u8; 3]> = (0..FILLS).map(fill).map(|c| [c.0, c.1, c.2]).chain([EDGE]).collect();
    let panel = |&n: &usize| Panel {
        title: format!("mesh {}: {} dofs", n + 1, grouped(solutions[n].dofs())),
        values: raster(solutions[n], &view, origin[1]),
        scale: Scale::palette(&colours),
        lines: Vec::new(),
        view,
    };
    let panels: Vec<Panel> = parallel::map(chosen.iter(), panel);
    let columns = if view.pixels[0] > 2 * view.pixels[1] { 1 } else { 2 };
    map_figure(
        "meshes",
        format!("Some of the {} meshes{place}.", solutions.len()),
        &panels,
        columns,
        false,
        window.units.length,
    )
}

/// For each pixel, the number of its colour.
fn raster(solution: &Solution, view: &View, y: f64) -> Vec<f64> {
    let [width, height] = view.pixels;
    let dim = solution.model().dim();
    // The layer and the element at each pixel's centre.
    let mut owners = vec![None; width * height];
    for layer in 0..solution.model().layers().len() {
        let mesh = solution.layer(layer);
        for (e, nodes) in mesh.elements.chunks(mesh.nodes_per_element).enumerate() {
            let corners: Vec<[f64; 3]> = nodes[..=dim].iter().map(|&node| mesh.nodes[node]).collect();
            let outline = if dim == 3 { cut(&corners, y) } else { corners };
            let outline: Vec<[f64; 2]> = outline.iter().map(|x| [0, 1].map(|side| pixel(view, side, x))).collect();
            for_covered(&outline, view.pixels, |n| owners[n] = Some((layer, e)));
        }
    }
    let colour = |n: usize| {
        let differs = |other: usize| owners.get(other).is_some_and(|other| *other != owners[n]);
        match owners[n] {
            _ if (!(n + 1).is_multiple_of(width) && differs(n + 1)) || differs(n + width) => FILLS as f64,
            owner => owner.map_or(f64::NAN, |(layer, _)| (layer % FILLS) as f64),
        }
    };
    (0..owners.len()).map(colour).collect()
}

/// A position along one side of the view, counted so that the pixels' centres are whole numbers.
fn pixel(view: &View, side: usize, x: &[f64; 3]) -> f64 {
    let first = view.coordinate(side, 0.5);
    (x[view.axes[side]] - first) / (view.coordinate(side, 1.5) - first)
}

/// Where the edges of a tetrahedron cross the plane at `y`.
fn cut(corners: &[[f64; 3]], y: f64) -> Vec<[f64; 3]> {
    let pairs =
        corners.iter().filter(|a| a[1] < y).flat_map(|a| corners.iter().filter(|b| b[1] >= y).map(move |b| (a, b)));
    pairs.map(|(a, b)| [0, 1, 2].map(|c| a[c] + (b[c] - a[c]) * (y - a[1]) / (b[1] - a[1]))).collect()
}
