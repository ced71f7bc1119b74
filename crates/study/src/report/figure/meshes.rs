//! The meshes of an adaptive study, in the vertical section. They are rasters, since they may have a million edges.

use super::Figure;
use super::fields::section;
use super::map::{Panel, Scale, map_figure};
use super::projection::fill;
use crate::format::grouped;
use crate::spec::Window;
use interlayer_core::Solution;
use interlayer_core::parallel;
use interlayer_picture::mesh_colours;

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
        values: mesh_colours(solutions[n], &view, origin[1], FILLS),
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
