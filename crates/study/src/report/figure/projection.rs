//! The view that the drawings of a model share: a section in 2D, an oblique view in 3D.

use interlayer_picture::Point;
use plotters::prelude::*;

const FILLS: [RGBColor; 5] = [
    RGBColor(196, 214, 232),
    RGBColor(240, 220, 185),
    RGBColor(200, 226, 204),
    RGBColor(228, 208, 222),
    RGBColor(222, 222, 210),
];
pub(super) const LOAD: RGBColor = RGBColor(190, 30, 30);
pub(super) const MOVED: RGBColor = RGBColor(0, 140, 100);
pub(super) const GROUND: RGBColor = RGBColor(150, 150, 150);
/// Where a unit of depth goes on the page.
const DEPTH: [f64; 2] = [0.45, 0.35];

/// Positions are (x, depth, height) in both dimensions.
pub(super) struct Projection {
    pub bounds: [[f64; 2]; 3],
    pub scale: f64,
    /// Where the lowest corner in front is on the page.
    pub origin: Point,
}

pub(super) fn fill(layer: usize) -> RGBColor {
    FILLS[layer % FILLS.len()]
}

pub(super) fn with_depth<T: Copy>(values: &[T], none: T) -> [T; 3] {
    if let [x, height] = *values { [x, none, height] } else { [values[0], values[1], values[2]] }
}

/// The reverse: a position along the model's axes.
pub(super) fn in_model([x, depth, height]: [f64; 3], dim: usize) -> [f64; 3] {
    if dim == 3 { [x, depth, height] } else { [x, height, 0.0] }
}

/// A direction on the page, where y points down.
pub(super) fn on_page([x, depth, up]: [f64; 3]) -> (f64, f64) {
    (x + DEPTH[0] * depth, -up - DEPTH[1] * depth)
}

/// How far behind the page a position is.
pub(super) fn distance([x, depth, height]: [f64; 3]) -> f64 {
    depth - DEPTH[0] * x - DEPTH[1] * height
}

impl Projection {
    /// The largest view that fits into `room`, with its top left at `corner`.
    pub fn new(bounds: &[[f64; 2]], corner: Point, room: Point) -> Self {
        let bounds = with_depth(bounds, [0.0; 2]);
        let (across, down) = on_page(bounds.map(|[from, to]| to - from));
        let scale = (f64::from(room.0) / across).min(f64::from(room.1) / -down);
        Self { bounds, scale, origin: (corner.0, corner.1 - (scale * down) as i32) }
    }

    pub fn at(&self, position: [f64; 3]) -> Point {
        let (x, y) = on_page([0, 1, 2].map(|axis| (position[axis] - self.bounds[axis][0]) * self.scale));
        (self.origin.0.saturating_add(x.round() as i32), self.origin.1.saturating_add(y.round() as i32))
    }

    /// The outline of a box that is flat along `axis`, at that axis's `end`.
    pub fn face(&self, bounds: [[f64; 2]; 3], axis: usize, end: usize) -> Vec<Point> {
        let corner = |(a, b): (usize, usize)| {
            let mut ends = [end; 3];
            (ends[(axis + 1) % 3], ends[(axis + 2) % 3]) = (a, b);
            self.at([0, 1, 2].map(|axis| bounds[axis][ends[axis]]))
        };
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner).to_vec()
    }
}
