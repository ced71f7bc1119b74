//! An interface laid out for drawing: a curve along one coordinate, or a surface seen along an axis.

use super::frame::{AXES, clip, extent};
use super::raster::for_covered;
use super::view::View;
use interlayer_core::{ContactPoint, InterfaceSolution};

/// The axes along which an interface is drawn: the horizontal ones, unless it is nearly upright.
fn axes_of(interface: &InterfaceSolution) -> Vec<usize> {
    let dim = interface.facets[0].len();
    let size = |axis: usize| extent(interface.vertices.iter().map(|v| v[axis])).map_or(0.0, |[from, to]| to - from);
    let flattest = (0..dim - 1).find(|&axis| size(axis) < 0.3 * size(dim - 1)).unwrap_or(dim - 1);
    (0..dim).filter(|&axis| axis != flattest).collect()
}

/// A contact point at a place along a curve.
#[derive(Clone, Copy)]
pub struct Station<'a> {
    pub at: f64,
    pub point: &'a ContactPoint,
    /// The way in which `at` grows.
    pub forward: [f64; 2],
}

impl Station<'_> {
    /// The length of a vector along the curve, which is negative if it points back.
    pub fn signed(&self, v: [f64; 3]) -> f64 {
        length(v).copysign(v[0] * self.forward[0] + v[1] * self.forward[1])
    }
}

pub fn length(v: [f64; 3]) -> f64 {
    v.iter().map(|c| c * c).sum::<f64>().sqrt()
}

/// The points of a 2D interface in order, and the name of their coordinate.
///
/// That is an axis, unless the curve turns back along it. A value on a facet stands at both its ends, as a step.
pub fn stations<'a>(interface: &'a InterfaceSolution, window: &[[f64; 2]]) -> (Vec<Station<'a>>, &'static str) {
    let (axis, vertices) = (axes_of(interface)[0], &interface.vertices);
    let travel: f64 =
        interface.facets.iter().map(|ends| (vertices[ends[1]][axis] - vertices[ends[0]][axis]).abs()).sum();
    if extent(vertices.iter().map(|v| v[axis])).is_some_and(|[from, to]| travel > 1.01 * (to - from)) {
        return (by_arc_length(interface), "arc length");
    }
    let station = |at: f64, point| Station { at, point, forward: [0, 1].map(|c| f64::from(c == axis)) };
    let mut all: Vec<Station<'_>> = match interface.on_facets {
        true => (interface.facets.iter().zip(&interface.points))
            .flat_map(|(facet, point)| facet.iter().map(move |&v| station(vertices[v][axis], point)))
            .collect(),
        false => interface.points.iter().map(|point| station(point.position[axis], point)).collect(),
    };
    all.sort_by(|a, b| a.at.total_cmp(&b.at).then(a.point.position[axis].total_cmp(&b.point.position[axis])));
    let [from, to] = window[axis];
    let shown = all.partition_point(|station| station.at < from)..all.partition_point(|station| station.at <= to);
    (if shown.len() < 2 { all } else { all[shown].to_vec() }, AXES[axis])
}

/// Walks along each piece of a curve: from an end, or round a loop from its highest point.
fn by_arc_length(interface: &InterfaceSolution) -> Vec<Station<'_>> {
    let InterfaceSolution { vertices, facets, points, on_facets, .. } = interface;
    let mut unwalked = vec![Vec::new(); vertices.len()];
    facets.iter().enumerate().for_each(|(f, ends)| ends.iter().for_each(|&v| unwalked[v].push(f)));
    let mut starts: Vec<usize> = (0..vertices.len()).collect();
    starts.sort_by(|&a, &b| unwalked[a].len().cmp(&unwalked[b].len()).then(vertices[b][1].total_cmp(&vertices[a][1])));
    let mut stations = Vec::new();
    let mut at = 0.0;
    for mut here in starts {
        while let Some(f) = unwalked[here].pop() {
            let next = facets[f][usize::from(facets[f][0] == here)];
            unwalked[next].retain(|&other| other != f);
            let forward = [0, 1].map(|c| vertices[next][c] - vertices[here][c]);
            stations.push(Station { at, point: &points[if *on_facets { f } else { here }], forward });
            at += forward[0].hypot(forward[1]);
            stations.push(Station { at, point: &points[if *on_facets { f } else { next }], forward });
            here = next;
        }
    }
    stations
}

/// An interface seen along its flattest axis: for each pixel, the contact points of the triangle under it, with their weights.
pub struct Plan<'a> {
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
            bounds[axis] = clip(&[own], &window[axis..]).map_or(window[axis], |shown| shown[0]);
        }
        let view = View::new([axes[0], axes[1]], &bounds, 400);
        let mut pixels = vec![None; view.pixels[0] * view.pixels[1]];
        for (f, facet) in interface.facets.iter().enumerate() {
            let position = |v: usize, side: usize| {
                let (first, last) = (view.coordinate(side, 0.0), view.coordinate(side, view.pixels[side] as f64));
                (interface.vertices[v][view.axes[side]] - first) / (last - first) * view.pixels[side] as f64 - 0.5
            };
            let [xs, ys] = [0, 1].map(|side| [0, 1, 2].map(|n| position(facet[n], side)));
            let area = |x: f64, y: f64, a: usize, b: usize| (xs[a] - x) * (ys[b] - y) - (xs[b] - x) * (ys[a] - y);
            for_covered(&[0, 1, 2].map(|n| [xs[n], ys[n]]), view.pixels, &mut |pixel| {
                let (x, y) = ((pixel % view.pixels[0]) as f64, (pixel / view.pixels[0]) as f64);
                let weights = [0, 1, 2].map(|n| area(x, y, (n + 1) % 3, (n + 2) % 3) / area(xs[0], ys[0], 1, 2));
                // A facet that is seen edge on has no weights.
                if weights.iter().all(|&weight| weight >= -1e-9) {
                    pixels[pixel] =
                        Some([0, 1, 2].map(|n| (if interface.on_facets { f } else { facet[n] }, weights[n])));
                }
            });
        }
        Self { interface, view, pixels }
    }

    pub fn values(&self, value: &dyn Fn(&ContactPoint) -> f64) -> Vec<f64> {
        let mix = |corners: [(usize, f64); 3]| {
            corners.iter().map(|&(j, weight)| weight * value(&self.interface.points[j])).sum()
        };
        self.pixels.iter().map(|pixel| pixel.map_or(f64::NAN, mix)).collect()
    }

    pub fn statuses(&self) -> Vec<f64> {
        let nearest = |corners: [(usize, f64); 3]| corners.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let status = |(j, _): (usize, f64)| f64::from(self.interface.points[j].status as u8);
        self.pixels.iter().map(|pixel| pixel.and_then(nearest).map_or(f64::NAN, status)).collect()
    }
}
