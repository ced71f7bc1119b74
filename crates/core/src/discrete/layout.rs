//! A mesh for bricks of a high degree that one rule makes from the model, so that nobody has to tune it.
//!
//! Planes lie on the edges of the loads, or of their tracks, and of the patches. Each such feature asks for a size of cell, and allows ever larger
//! ones further off. The constants are empirical: with them, degree 4 is within about 0.2% on the usual pavements.

use super::spacing::first_touch;
use super::{Discretization, MeshSize, Order};
use crate::linalg::V3;
use crate::model::{Load, Model, Region};

/// So many cells span a load, and so many if a contact under it can slip or open.
const ACROSS: [f64; 2] = [3.0, 6.0];
/// So many span a finite model's plan at least.
const ACROSS_PLAN: f64 = 3.0;
/// A cell may be longer by this times its distance, so that each is three times the last. Beyond so many reaches of an infinite
/// model it is six times.
const GROWTH: [f64; 2] = [2.0, 5.0];
const NEAR: f64 = 10.0;
/// The height of the cells at the top over their width.
const FLATNESS: f64 = 0.8;
/// Down through the layers of finite thickness, a cell may be higher by this times its depth.
const GROWTH_DOWN: f64 = 0.7;
/// So many cells span a layer that bends, which is one that is stiffer than the next.
const THROUGH: f64 = 2.0;
/// A cell at a point that is read is at most this times its distance from the edge of a load, in plan and in height.
const CLEARANCE: [f64; 2] = [0.7, 0.3];
/// Cells are cheap in 2D, and those at the edge of a load are this share of the others.
const AT_EDGE: f64 = 0.1;
/// No point gets cells under this share of the others.
const SMALLEST: f64 = 0.15;

/// A range of one axis, with the size of cell that it asks for.
#[derive(Clone, Copy)]
struct Feature {
    range: [f64; 2],
    size: f64,
}

struct Axis {
    /// The planes that it has to have.
    cuts: Vec<f64>,
    features: Vec<Feature>,
    near: f64,
}

impl Axis {
    fn size_at(&self, x: f64) -> f64 {
        let size = |&Feature { range: [from, to], size }: &Feature| match (x - x.clamp(from, to)).abs() {
            distance if distance > self.near => size + GROWTH[1] * distance,
            distance => size + GROWTH[0] * distance,
        };
        self.features.iter().map(size).fold(f64::INFINITY, f64::min)
    }

    /// Adds a feature, with planes at its ends unless they would leave a sliver.
    fn add(&mut self, range: [f64; 2], size: f64, sliver: f64) {
        self.features.push(Feature { range, size });
        for x in range {
            let is_inside = self.cuts[0] < x && x < self.cuts[1];
            self.cuts.extend((is_inside && self.cuts.iter().all(|cut| (cut - x).abs() > sliver * size)).then_some(x));
        }
    }

    /// Adds the faces of the layers to the upright axis, with cells of this `size` at the top.
    fn add_layers(&mut self, model: &Model, size: f64) {
        let (layers, up) = (model.layers(), model.dim() - 1);
        let top = model.bounds()[up][1];
        self.add([top; 2], size, 0.0);
        for (i, layer) in layers.iter().enumerate().filter(|(_, layer)| layer.thickness.is_finite()) {
            let range @ [low, high] = model.layer_bounds(i)[up];
            let bends =
                layers.get(i + 1).is_none_or(|next| next.instantaneous_modulus() < layer.instantaneous_modulus());
            self.add([low; 2], size + GROWTH_DOWN * (top - low), 0.0);
            self.add([high; 2], size + GROWTH_DOWN * (top - high), 0.0);
            self.features.extend(bends.then_some(Feature { range, size: (layer.thickness / THROUGH).max(size / 2.0) }));
        }
    }

    /// Fills each stretch between two cuts from whichever end asks for the smaller cell.
    fn planes(&self) -> Vec<f64> {
        let mut cuts = self.cuts.clone();
        cuts.sort_by(f64::total_cmp);
        let mut planes = cuts.clone();
        for mut ends in cuts.windows(2).map(|ends| [ends[0], ends[1]]) {
            loop {
                let ([low, high], width) = (ends.map(|end| self.size_at(end)), ends[1] - ends[0]);
                // Far out, a cell that is twice too long costs no accuracy.
                if width <= low.min(high) * if width > self.near { 2.0 } else { 1.25 } {
                    break;
                }
                let (end, sign) = if low <= high { (0, 1.0) } else { (1, -1.0) };
                ends[end] += sign * low.min(high).min(width / 2.0);
                planes.push(ends[end]);
            }
        }
        planes.sort_by(f64::total_cmp);
        planes
    }
}

/// The distance from a point to the nearest edge of a load on the top. A plane of symmetry is no edge.
fn clearance(model: &Model, x: &V3) -> f64 {
    let (bounds, up) = (model.bounds(), model.dim() - 1);
    let in_plan = |region: &Region| match *region {
        Region::Disc { centre, radius } => ((x.x - centre[0]).hypot(x.y - centre[1]) - radius).abs(),
        Region::Patch(ranges) => {
            let beyond = |axis: usize| {
                let [from, to] = ranges[axis].unwrap_or(bounds[axis]);
                let inner = [
                    (from > bounds[axis][0]).then_some(from - x[axis]),
                    (to < bounds[axis][1]).then_some(x[axis] - to),
                ];
                inner.into_iter().flatten().fold(f64::NEG_INFINITY, f64::max)
            };
            (0..up).map(beyond).fold(f64::NEG_INFINITY, f64::max).abs()
        }
    };
    let of_load = |load: &Load| match model.nearest_region(load, x) {
        nearest if load.velocity() != [0.0; 2] && nearest.holds(x) => 0.0,
        nearest => in_plan(&nearest),
    };
    model.loads().iter().map(of_load).fold(f64::INFINITY, f64::min).hypot(bounds[up][1] - x[up])
}

impl Discretization {
    /// Bricks of degree 4, on planes that suit a model of box layers and the `points` at which it will be read.
    pub fn for_boxes(model: &Model, points: &[[f64; 3]]) -> Self {
        let (bounds, up) = (model.bounds(), model.dim() - 1);
        let near = if model.is_infinite() { NEAR * model.reach() } else { f64::INFINITY };
        let mut axes: Vec<Axis> =
            bounds.iter().map(|ends| Axis { cuts: ends.to_vec(), features: Vec::new(), near }).collect();
        let across = ACROSS[usize::from(!model.contact_laws().all(|law| law.is_linear()))];
        let mut finest = f64::INFINITY;
        for (a, axis) in axes.iter_mut().enumerate().take(up) {
            let [low, high] = bounds[a];
            let ranges =
                model.loads().iter().filter_map(|load| load.region_at(0.0).extent(a).zip(model.track(load, a)));
            for (range @ [from, to], track) in ranges.filter(|&(range, _)| range != [low, high]) {
                // In 2D, a load that starts on the axis or on a wall is half of one.
                let size = (to - from) / across * if up == 1 && from <= low && track == range { 2.0 } else { 1.0 };
                axis.add(track, size, 0.1);
                let edges = range.into_iter().filter(|&edge| up == 1 && track == range && low < edge && edge < high);
                edges.for_each(|edge| axis.add([edge; 2], AT_EDGE * size, 0.1));
            }
            axis.features.extend(
                (!model.is_infinite()).then_some(Feature { range: [low, high], size: (high - low) / ACROSS_PLAN }),
            );
            finest = axis.features.iter().map(|feature| feature.size).fold(finest, f64::min);
            for edge in model.patch_edges[a]
                .iter()
                .copied()
                .chain((0..model.contacts()).filter_map(|i| first_touch(model, i, a)).flatten())
            {
                axis.add([edge; 2], axis.size_at(edge) / 2.0, 1e-4);
            }
        }
        axes[up].add_layers(model, FLATNESS * finest);
        // No mesh resolves a point that the edge of a load runs over.
        for x in points.iter().filter(|&&point| !model.runs_over(point)).map(|&point| V3::from(point)) {
            for (a, axis) in axes.iter_mut().enumerate() {
                let size = (CLEARANCE[usize::from(a == up)] * clearance(model, &x)).max(SMALLEST * finest);
                if 1.25 * size < axis.size_at(x[a]) {
                    axis.add([x[a]; 2], size, 0.5);
                }
            }
        }
        let planes = axes.iter().map(Axis::planes).collect();
        Self { order: Order::Q4, multiplier: Order::Q4.multiplier(), planes, ..Self::default() }
    }

    /// The size at which its `planes` are the mesh as they are. `None` if it has none.
    pub fn size_of_planes(&self) -> Option<MeshSize> {
        (!self.planes.is_empty()).then(|| MeshSize::new(self.narrowest()).ok())?
    }
}
