//! What a solution has at each pixel of a view.

use super::raster::for_covered;
use super::view::View;
use interlayer_core::{Sample, Solution};
use std::ops::Range;

/// Samples whichever of `layers` holds a point.
fn sampler<T>(
    solution: &Solution,
    layers: Range<usize>,
    sample: fn(&Solution, usize, [f64; 3]) -> Option<T>,
) -> impl Fn([f64; 3]) -> Option<T> + Sync {
    let up = solution.model().dim() - 1;
    let heights: Vec<(usize, [f64; 2])> =
        layers.map(|layer| (layer, solution.model().layer_bounds(layer)[up])).collect();
    move |point| {
        let mut candidates = heights.iter().filter(|(_, [bottom, top])| (*bottom..=*top).contains(&point[up]));
        candidates.find_map(|(layer, _)| sample(solution, *layer, point))
    }
}

/// Each component of the displacement in some layers, or NaN outside them. `origin` gives the third coordinate.
pub fn displacements(solution: &Solution, layers: Range<usize>, view: &View, origin: [f64; 3]) -> [Vec<f64>; 3] {
    let sample = sampler(solution, layers, Solution::displacement_at);
    let field = view.sample(origin, |point| sample(point).unwrap_or([f64::NAN; 3]));
    [0, 1, 2].map(|c| field.iter().map(|u| u[c]).collect())
}

/// Takes one number from a sample, given the upright axis.
pub type Reading = fn(&Sample, usize) -> f64;

/// Each of some readings, in the same way.
pub fn readings(solution: &Solution, readings: &[Reading], view: &View, origin: [f64; 3]) -> Vec<Vec<f64>> {
    let field = view.sample(origin, sampler(solution, 0..solution.model().layers().len(), Solution::sample));
    let up = solution.model().dim() - 1;
    let values = |read: &Reading| field.iter().map(|own| own.as_ref().map_or(f64::NAN, |own| read(own, up))).collect();
    readings.iter().map(values).collect()
}

/// The energy density ½ σ(e):ε(e) of the difference e between two solutions.
pub fn error_density(coarse: &Solution, reference: &Solution, view: &View, origin: [f64; 3]) -> Vec<f64> {
    // The density swings within each element, so a pixel shows the mean of a lattice of samples.
    const SAMPLES: usize = 13;
    let samplers =
        [coarse, reference].map(|solution| sampler(solution, 0..reference.model().layers().len(), Solution::sample));
    let density = |point: [f64; 3]| {
        let (a, b) = (samplers[0](point)?, samplers[1](point)?);
        Some(
            (0..6)
                .map(|c| (a.stress[c] - b.stress[c]) * (a.strain[c] - b.strain[c]) * if c < 3 { 0.5 } else { 1.0 })
                .sum::<f64>(),
        )
    };
    view.sample(origin, |centre| {
        let scatter = (0..SAMPLES).filter_map(|n| {
            let mut point = centre;
            for (side, step) in [(0, 1), (1, 5)] {
                let offset = ((n * step % SAMPLES) as f64 + 0.5) / SAMPLES as f64 - 0.5;
                point[view.axes[side]] += view.coordinate(side, offset) - view.coordinate(side, 0.0);
            }
            density(point)
        });
        let (sum, count) = scatter.fold((0.0, 0.0), |(sum, count), density| (sum + density.abs(), count + 1.0));
        sum / count
    })
}

/// The mesh in the section at `y`: for each pixel, its layer modulo `fills`, or `fills` on the edge of an element.
pub fn mesh_colours(solution: &Solution, view: &View, y: f64, fills: usize) -> Vec<f64> {
    let [width, height] = view.pixels;
    let dim = solution.model().dim();
    // The element at each pixel's centre, counted from 1 through all layers, and the colour of each.
    let (mut owners, mut colours) = (vec![0_u32; width * height], vec![f64::NAN]);
    for layer in 0..solution.model().layers().len() {
        let mesh = solution.layer(layer);
        for nodes in mesh.elements.chunks(mesh.nodes_per_element) {
            let corners: Vec<[f64; 3]> = nodes[..=dim].iter().map(|&node| mesh.nodes[node]).collect();
            let outline = if dim == 3 { cut(&corners, y) } else { corners };
            let outline: Vec<[f64; 2]> = outline.iter().map(|x| [0, 1].map(|side| pixel(view, side, x))).collect();
            for_covered(&outline, view.pixels, &mut |n| owners[n] = colours.len() as u32);
            colours.push((layer % fills) as f64);
        }
    }
    let colour = |n: usize| {
        let differs = |other: usize| owners.get(other).is_some_and(|other| *other != owners[n]);
        let is_edge = (!(n + 1).is_multiple_of(width) && differs(n + 1)) || differs(n + width);
        if is_edge { fills as f64 } else { colours[owners[n] as usize] }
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
