//! Linear and logarithmic axes with ticks of our own choosing, and a frame with two of them.

use super::canvas::{Canvas, font, superscript, text_width};
use crate::format::{mesh_size, significant};
use crate::value::shown::Shown;
use interlayer_picture::{Frame, Point, WIDTH, drawn, extent};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The room for labels left of a frame and under it.
pub(super) const MARGIN: Point = (160, 105);

const PANEL_HEIGHT: i32 = 550;

#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub title: String,
    pub range: [f64; 2],
    pub logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
}

fn minus(number: impl ToString) -> String {
    number.to_string().replace('-', "−")
}

impl Axis {
    /// Exactly this range, with up to `count` round ticks. A common power of ten goes into the title.
    pub fn linear(title: &str, [low, high]: [f64; 2], count: usize) -> Self {
        let size = low.abs().max(high.abs());
        let slack = if size == 0.0 { 1.0 } else { 1e-3 * size };
        let [low, high] = if high - low > 1e-9 * size { [low, high] } else { [low - slack, high + slack] };
        let rough = (high - low) / count.max(1) as f64;
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|m| m * decade).into_iter().find(|&step| step >= rough).unwrap_or(10.0 * decade);
        let power = if size == 0.0 || (0.02..1e4).contains(&size) { 0 } else { size.log10().floor() as i32 };
        let tick = |n: i64| (n as f64 * step, minus(significant(n as f64 * step / 10f64.powi(power), 10)));
        let ticks = ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64).map(tick).collect();
        let title =
            if power == 0 { title.to_owned() } else { format!("{title} (×{})", superscript("10", minus(power))) };
        Self { title, range: [low, high], logarithmic: false, ticks }
    }

    /// The same for a range in SI, with its ticks in a unit.
    pub fn linear_in(title: &str, range: [f64; 2], count: usize, unit: Shown) -> Self {
        Self::linear(&unit.title(title), range.map(|end| unit.of(end)), count).taking_si(unit)
    }

    /// An axis in a unit, made to place values that are in SI.
    pub fn taking_si(mut self, unit: Shown) -> Self {
        self.ticks.iter_mut().map(|tick| &mut tick.0).chain(&mut self.range).for_each(|value| *value /= unit.of(1.0));
        self
    }

    /// A linear axis with some room around the values.
    pub fn around(title: &str, values: impl IntoIterator<Item = f64>, count: usize) -> Self {
        let [low, high] = extent(values).unwrap_or([0.0; 2]);
        let range = [low - 0.06 * (high - low), high + 0.06 * (high - low)];
        if !(1e-9..0.01).contains(&((high - low) / high.abs())) {
            return Self::linear(title, range, count);
        }
        // Labels for so narrow a range would be too long, so they count from an offset in the title.
        let offset = significant(low.abs(), (high.abs() / (high - low)).log10().ceil() as usize);
        let origin = offset.parse().unwrap_or(0.0f64).copysign(low);
        let mut axis = Self::linear(
            &format!("{title} {} {offset}", if low < 0.0 { '+' } else { '−' }),
            range.map(|end| end - origin),
            count,
        );
        axis.ticks.iter_mut().for_each(|tick| tick.0 += origin);
        Self { range, ..axis }
    }

    /// A logarithmic axis with some room around the positive values.
    pub fn logarithmic(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().map(f64::log10)).unwrap_or([0.0; 2]);
        let room = 0.05 * (high - low).max(0.6);
        let (low, high) = (low - room, high + room);
        let multiples: &[f64] = match high - low {
            ..0.7 => &[1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..2.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let name = |m: f64, power: i32| match (multiples.len(), power) {
            (1, _) => superscript("10", minus(power)),
            (_, -3..=3) => significant(m * 10f64.powi(power), 2),
            _ => format!("{m}·{}", superscript("10", minus(power))),
        };
        let powers = (low.floor() as i32..=high.ceil() as i32).step_by(1 + (high - low) as usize / 9);
        let ticks = powers.flat_map(|power| multiples.iter().map(move |&m| (m * 10f64.powi(power), name(m, power))));
        let ticks = ticks.filter(|(value, _)| (low..=high).contains(&value.log10())).collect();
        Self { title: title.to_owned(), range: [10f64.powf(low), 10f64.powf(high)], logarithmic: true, ticks }
    }

    /// A logarithmic axis with a tick at each mesh size, as far as their labels have room.
    pub fn mesh_sizes(title: &str, sizes: impl IntoIterator<Item = f64>, width: i32) -> Self {
        let mut sizes: Vec<f64> = sizes.into_iter().collect();
        let mut axis = Self::logarithmic(title, sizes.iter().copied());
        sizes.sort_by(f64::total_cmp);
        sizes.dedup_by(|next, kept| axis.fraction(*next) - axis.fraction(*kept) < 135.0 / f64::from(width));
        axis.ticks = sizes.into_iter().map(|h| (h, mesh_size(h))).collect();
        axis
    }

    /// The same with only so many ticks that their labels have room along a `width`.
    pub fn thinned(mut self, width: i32) -> Self {
        let (room, mut ticks) =
            (f64::from(self.label_width() + 15) / f64::from(width), std::mem::take(&mut self.ticks));
        ticks.dedup_by(|next, kept| self.fraction(next.0) - self.fraction(kept.0) < room);
        Self { ticks, ..self }
    }

    /// The width of the widest tick label.
    pub fn label_width(&self) -> i32 {
        self.ticks.iter().map(|tick| text_width(&tick.1)).max().unwrap_or(0)
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        interlayer_picture::fraction(value, self.range, self.logarithmic)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.fraction(*value).clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks.iter().filter(|_| !hint.weight().allow_light_points()).map(|tick| tick.0).collect()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

/// The frame of the n-th of several small plots that stand in two columns.
pub(super) fn panel_frame(n: usize) -> Frame {
    let (column, row) = ((n % 2) as i32, (n / 2) as i32);
    Frame {
        left: MARGIN.0 + 20 + column * WIDTH / 2,
        top: 60 + row * PANEL_HEIGHT,
        width: WIDTH / 2 - MARGIN.0 - 60,
        height: 380,
    }
}

pub(super) fn panels_height(count: usize) -> i32 {
    count.div_ceil(2) as i32 * PANEL_HEIGHT + 10
}

/// A frame with its two axes.
pub(super) struct Plot {
    pub frame: Frame,
    pub x: Axis,
    pub y: Axis,
}

impl Plot {
    pub fn at(&self, x: f64, y: f64) -> Point {
        let frame = self.frame;
        (self.x.map(&x, (frame.left, frame.right())), self.y.map(&y, (frame.bottom(), frame.top)))
    }

    /// Draws the box, the ticks and the titles around the frame.
    pub fn draw(&self, canvas: &Canvas<'_>, grid: bool) {
        let frame = self.frame;
        let corner = (frame.left - MARGIN.0, frame.top);
        let area = canvas.area.clone().shrink(corner, (frame.width + MARGIN.0 + 1, frame.height + MARGIN.1 + 1));
        let mut builder = ChartBuilder::on(&area);
        let mut chart = drawn(
            builder
                .x_label_area_size(MARGIN.1)
                .y_label_area_size(MARGIN.0)
                .build_cartesian_2d(self.x.clone(), self.y.clone()),
        );
        let mut mesh = chart.configure_mesh();
        mesh.label_style(font());
        mesh.set_all_tick_mark_size(10)
            .axis_style(BLACK.stroke_width(2))
            .bold_line_style(RGBColor(226, 226, 226).stroke_width(2));
        if !grid {
            mesh.disable_mesh();
        }
        drawn(mesh.draw());
        canvas.outline(frame.corners(), BLACK.stroke_width(2));
        canvas.text(&self.x.title, (frame.left + frame.width / 2, frame.bottom() + 80), HPos::Center);
        canvas.upright_text(
            &self.y.title,
            (frame.left - (self.y.label_width() + 52).min(MARGIN.0 - 15), frame.top + frame.height / 2),
        );
    }
}
