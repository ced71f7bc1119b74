//! Coarsening box layers, whose nodes lie on grid lines in horizontal planes.
//!
//! Only the planes and lines with the finest spacing left are dropped, since a point smoother damps errors along that
//! alone. So graded meshes coarsen towards even ones. P is linear along each axis.

use super::coarsening::{COARSEST_DOFS, Coarsening, FLATTEST, GROWTH, MOST_KEPT};
use crate::discrete::Line;
use crate::element::Family;
use crate::linalg::{RowSum, Sparse};
use crate::mesh::Grid;
use std::sync::Arc;

/// A level keeps less than this share of the nodes, unless no cell may become any wider. Empirical.
const USUALLY_KEPT: f64 = 0.55;

/// The nodes of one layer at one height.
#[derive(Clone)]
struct Plane {
    layer: usize,
    height: f64,
    /// Neighbouring planes mostly share theirs.
    lines: Arc<Grid>,
}

pub(super) struct Boxes {
    /// By layer, and within each from the bottom up.
    planes: Vec<Plane>,
    /// The bottom and the top of each layer.
    layers: Vec<[f64; 2]>,
    /// The widest cell that dropping a line may leave on the next level.
    reach: f64,
}

impl Boxes {
    pub fn new(grids: &[&Grid], family: Family, is_radial: bool) -> Self {
        let degree = family.degree();
        let of_nodes = |(axis, lines): (usize, &Vec<f64>)| -> Vec<f64> {
            if family.simplex().is_none() {
                return Line::new(lines.clone(), degree, is_radial && axis == 0).positions();
            }
            let share = |i: usize| (i % degree) as f64 / degree as f64;
            let line = |i: usize| lines[i / degree] * (1.0 - share(i)) + lines[i.div_ceil(degree)] * share(i);
            (0..=degree * (lines.len() - 1)).map(line).collect()
        };
        let mut planes = Vec::new();
        for (layer, grid) in grids.iter().enumerate() {
            let mut axes: Vec<Vec<f64>> = grid.axes.iter().enumerate().map(of_nodes).collect();
            let heights = axes.pop().unwrap_or_default();
            let lines = Arc::new(Grid { axes, even: false });
            planes.extend(heights.into_iter().map(|height| Plane { layer, height, lines: lines.clone() }));
        }
        let narrowest = |lines: Vec<f64>| lines.windows(2).map(|ends| ends[1] - ends[0]).fold(f64::INFINITY, f64::min);
        let finest = grids
            .iter()
            .flat_map(|grid| grid.axes.iter().enumerate())
            .map(of_nodes)
            .map(narrowest)
            .fold(f64::INFINITY, f64::min);
        Self { planes, layers: grids.iter().map(|grid| grid.bounds()[grid.dim() - 1]).collect(), reach: 2.5 * finest }
    }

    /// The widest cell that any level may have at a height.
    fn widest(&self, height: f64) -> f64 {
        let of_layer =
            |&[low, high]: &[f64; 2]| FLATTEST * (high - low) + GROWTH * (low - height).max(height - high).max(0.0);
        self.layers.iter().map(of_layer).fold(f64::INFINITY, f64::min)
    }

    fn thinned(&self) -> Vec<Plane> {
        let reach = |plane: &Plane| self.reach.min(self.widest(plane.height)) * (1.0 + 1e-9);
        let mut last: Option<(Plane, Arc<Grid>)> = None;
        let thin = |plane: Plane| {
            let same =
                last.take().filter(|(last, _)| Arc::ptr_eq(&last.lines, &plane.lines) && reach(last) == reach(&plane));
            let axes = plane.lines.axes.iter().map(|lines| every_other(lines, |a, b| b - a <= reach(&plane)));
            let lines = same.map_or_else(|| Arc::new(Grid { axes: axes.collect(), even: false }), |(_, lines)| lines);
            last = Some((plane.clone(), lines.clone()));
            Plane { lines, ..plane }
        };
        let layers = self.planes.chunk_by(|a, b| a.layer == b.layer);
        let fit = |a: &Plane, b: &Plane| b.height - a.height <= reach(a).min(reach(b));
        layers.flat_map(|planes| every_other(planes, fit)).map(thin).collect()
    }

    /// Moves on to the next level's planes, and returns those of this level.
    fn advance(&mut self) -> Option<Vec<Plane>> {
        let widest = self.planes.iter().map(|plane| self.widest(plane.height)).fold(0.0, f64::max);
        loop {
            let coarse = self.thinned();
            let most = if self.reach < widest { USUALLY_KEPT } else { MOST_KEPT };
            if node_count(&coarse) < most * node_count(&self.planes) {
                self.reach *= 2.0;
                return Some(std::mem::replace(&mut self.planes, coarse));
            }
            if self.reach >= widest {
                return None;
            }
            self.reach *= 1.4;
        }
    }

    pub fn next(&mut self) -> Option<Coarsening> {
        let fine = self.advance()?;
        let (fine_firsts, coarse_firsts) = (first_nodes(&fine), first_nodes(&self.planes));
        let up = Sparse::from_rows(fine_firsts[fine.len()], coarse_firsts[self.planes.len()], |node, row| {
            let own = fine_firsts.partition_point(|&first| first <= node) - 1;
            let Plane { layer, height, lines } = &fine[own];
            let x = lines.vertex(node - fine_firsts[own]);
            let mut follow = |n: usize, weight: f64| {
                interpolate(&self.planes[n].lines, x.as_slice(), coarse_firsts[n], weight, row);
            };
            let above = self.planes.partition_point(|plane| (plane.layer, plane.height) < (*layer, *height));
            if self.planes[above].height == *height {
                return follow(above, 1.0);
            }
            let [low, high] = [above - 1, above].map(|n| self.planes[n].height);
            let t = centred((height - low) / (high - low));
            follow(above - 1, 1.0 - t);
            follow(above, t);
        });
        let kept = (0..up.height).filter(|&node| up.columns(node).count() == 1).collect();
        Some(Coarsening { kept, up })
    }
}

/// Drops every other item where the two beside it `fit` in one cell.
fn every_other<T: Clone>(items: &[T], fit: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let next = |&i: &usize| match items.get(i + 2) {
        Some(far) if fit(&items[i], far) => Some(i + 2),
        _ => (i + 1 < items.len()).then_some(i + 1),
    };
    std::iter::successors(Some(0), next).map(|i| items[i].clone()).collect()
}

/// A share of an interval, without the rounding of a half. The rows of an even grid then repeat exactly.
fn centred(t: f64) -> f64 {
    if (t - 0.5).abs() < 1e-10 { 0.5 } else { t }
}

/// Adds `weight` times the weights at `x` of the nodes of a plane, whose numbers begin at `first`.
fn interpolate(lines: &Grid, x: &[f64], first: usize, weight: f64, row: &mut RowSum<f64>) {
    let intervals: arrayvec::ArrayVec<_, 2> = (0..lines.dim()).map(|axis| lines.interval(axis, x[axis])).collect();
    for corner in 0..1 << lines.dim() {
        let (mut node, mut weight) = (first, weight);
        for (axis, &(i, t)) in intervals.iter().enumerate() {
            let end = corner >> axis & 1;
            node += (i + end) * lines.stride(axis);
            weight *= [1.0 - centred(t), centred(t)][end];
        }
        if weight != 0.0 {
            row.add(node, weight);
        }
    }
}

/// The number of each plane's first node, and then the number of all nodes.
fn first_nodes(planes: &[Plane]) -> Vec<usize> {
    let mut firsts = vec![0];
    planes.iter().for_each(|plane| firsts.push(firsts[firsts.len() - 1] + plane.lines.vertex_count()));
    firsts
}

fn node_count(planes: &[Plane]) -> f64 {
    planes.iter().map(|plane| plane.lines.vertex_count() as f64).sum()
}

/// For each level of a cycle on these grids, finest first: the number of lines along each axis of each plane.
pub(crate) fn level_sizes(grids: &[&Grid], family: Family) -> Vec<Vec<Vec<f64>>> {
    let d = grids[0].dim();
    let mut boxes = Boxes::new(grids, family, false);
    let mut levels = Vec::new();
    while d as f64 * node_count(&boxes.planes) > COARSEST_DOFS[d - 2]
        && let Some(fine) = boxes.advance()
    {
        levels.push(fine);
    }
    levels.push(boxes.planes);
    let lines = |plane: &Plane| plane.lines.axes.iter().map(|lines| lines.len() as f64).collect();
    levels.iter().map(|planes| planes.iter().map(lines).collect()).collect()
}
