//! What every part of a figure is laid out with.

pub type Point = (i32, i32);

/// plotters rounds to whole units, so figures are drawn at ten units to the millimetre.
pub const WIDTH: i32 = 1700;

/// A rectangle of the canvas.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

impl Frame {
    pub fn right(self) -> i32 {
        self.left + self.width
    }

    pub fn bottom(self) -> i32 {
        self.top + self.height
    }

    pub fn corners(self) -> Vec<Point> {
        vec![(self.left, self.top), (self.right(), self.top), (self.right(), self.bottom()), (self.left, self.bottom())]
    }
}

/// Drawing into a string has no way to fail.
pub fn drawn<T, E: std::fmt::Debug>(result: Result<T, E>) -> T {
    result.expect("drawing to a string succeeds")
}

/// The least and the greatest finite value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.fold(None, |range, v| Some(range.map_or([v, v], |[low, high]: [f64; 2]| [low.min(v), high.max(v)])))
}

/// The same for the pixels of a map. It is not generic, so it is compiled here, with optimisation.
pub fn range_of(values: &[f64]) -> Option<[f64; 2]> {
    extent(values.iter().copied())
}

/// The largest magnitude among the finite values, or 0.
pub fn largest_size(values: &[f64]) -> f64 {
    range_of(values).map_or(0.0, |[low, high]| high.max(-low))
}

/// Where a value lies in a range, from 0 to 1, on a linear or a logarithmic scale.
#[inline]
pub fn fraction(value: f64, range: [f64; 2], logarithmic: bool) -> f64 {
    let [value, low, high] = [value, range[0], range[1]].map(|x| if logarithmic { x.ln() } else { x });
    (value - low) / (high - low)
}

/// The letter of an axis.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// The part of a box that a window shows, if any.
pub fn clip(bounds: &[[f64; 2]], window: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    bounds
        .iter()
        .zip(window)
        .map(|(a, b)| Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|[from, to]| from < to))
        .collect()
}

/// The largest finite magnitude, once the share `beyond` of the values is left out. Zero if there is none.
pub fn size_of_most(values: &[f64], beyond: f64) -> f64 {
    let mut sizes: Vec<f64> =
        values.iter().map(|value| value.abs()).filter(|size| size.is_finite()).chain([0.0]).collect();
    let rank = (((1.0 - beyond) * sizes.len() as f64) as usize).min(sizes.len() - 1);
    *sizes.select_nth_unstable_by(rank, f64::total_cmp).1
}
