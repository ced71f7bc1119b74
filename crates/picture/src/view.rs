//! A rectangle of a model, divided into pixels.

use interlayer_core::parallel;

/// A rectangle spanned by two of the model's axes, and its division into pixels.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub axes: [usize; 2],
    pub ranges: [[f64; 2]; 2],
    pub pixels: [usize; 2],
}

impl View {
    /// `longest` pixels along the longer side.
    pub fn new(axes: [usize; 2], bounds: &[[f64; 2]], longest: usize) -> Self {
        let ranges = axes.map(|axis| bounds[axis]);
        let lengths = ranges.map(|[from, to]| to - from);
        let pixels =
            lengths.map(|length| ((longest as f64 * length / lengths[0].max(lengths[1])).ceil() as usize).max(4));
        Self { axes, ranges, pixels }
    }

    /// The coordinate along side `side` of a position counted in pixels from the top left.
    pub fn coordinate(&self, side: usize, position: f64) -> f64 {
        let [from, to] = if side == 0 { self.ranges[0] } else { [self.ranges[1][1], self.ranges[1][0]] };
        from + (to - from) * position / self.pixels[side] as f64
    }

    /// A field at each pixel's centre, row by row from the top. `origin` gives the third coordinate.
    pub(super) fn sample<T: Send>(&self, origin: [f64; 3], field: impl Fn([f64; 3]) -> T + Sync) -> Vec<T> {
        let pixel = |n: usize| {
            let mut point = origin;
            point[self.axes[0]] = self.coordinate(0, (n % self.pixels[0]) as f64 + 0.5);
            point[self.axes[1]] = self.coordinate(1, (n / self.pixels[0]) as f64 + 0.5);
            field(point)
        };
        parallel::tabulate(self.pixels[0] * self.pixels[1], 1, pixel)
    }
}
