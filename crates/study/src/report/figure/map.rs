//! Colour maps of a scalar field over a rectangle, in true proportions, with colour bars.

use super::axis::{Axis, MARGIN, Plot};
use super::canvas::Canvas;
use super::{AXES, Figure};
use crate::value::shown::Shown;
use interlayer_picture::{Frame, Point, Raster, View, WIDTH, extent, palette_places};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// The room right of a map for its colour bar.
const BAR_ROOM: i32 = 215;
const TITLE_ROOM: i32 = 75;
const LEAST_BAR: i32 = 260;

/// How values become colours.
#[derive(Clone)]
pub(super) struct Scale {
    axis: Axis,
    colours: Vec<[u8; 3]>,
    has_bar: bool,
}

impl Scale {
    fn new(axis: Axis, gradient: colorous::Gradient, reversed: bool) -> Self {
        let colour = |n: usize| gradient.eval_rational(if reversed { 254 - n } else { n }, 255).as_array();
        Self { axis, colours: (0..255).map(colour).collect(), has_bar: true }
    }

    /// Blue below zero and red above, for a quantity whose sign matters.
    pub fn diverging(title: &str, values: impl IntoIterator<Item = f64>, unit: Shown) -> Self {
        let size = extent(values.into_iter().map(f64::abs)).map_or(0.0, |range| range[1]);
        Self::new(Axis::linear_in(title, [-size, size], 6, unit), colorous::RED_BLUE, true)
    }

    /// From zero up, for a magnitude.
    pub fn sequential(title: &str, values: impl IntoIterator<Item = f64>, unit: Shown) -> Self {
        let size = extent(values).map(|range| range[1]).filter(|&size| size > 0.0).unwrap_or(1.0);
        Self::new(Axis::linear_in(title, [0.0, size], 5, unit), colorous::VIRIDIS, false)
    }

    /// The five decades under the largest value.
    pub fn logarithmic(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let size = extent(values).map(|range| range[1]).filter(|&size| size > 0.0).unwrap_or(1.0);
        Self::new(Axis::logarithmic(title, [1e-5 * size, size]), colorous::INFERNO, true)
    }

    /// The values 0, 1, … by name.
    pub fn classes(classes: &[(&str, [u8; 3])]) -> Self {
        let mut axis = Axis::linear("", [-0.5, classes.len() as f64 - 0.5], 1);
        axis.ticks = classes.iter().enumerate().map(|(n, class)| (n as f64, class.0.to_owned())).collect();
        Self { axis, colours: (0..255).map(|n| classes[n * classes.len() / 255].1).collect(), has_bar: true }
    }

    /// The values 0, 1, …, in colours that need no bar.
    pub fn palette(colours: &[[u8; 3]]) -> Self {
        Self { has_bar: false, ..Self::classes(&colours.iter().map(|&colour| ("", colour)).collect::<Vec<_>>()) }
    }

    /// The room right of a map.
    fn room(&self) -> i32 {
        if self.has_bar { BAR_ROOM } else { 40 }
    }

    /// Some values in their colours, and white where there is none.
    fn raster(&self, frame: Frame, columns: usize, values: &[f64]) -> Raster {
        let palette = [&self.colours[..], &[[255; 3]]].concat();
        Raster { frame, columns, pixels: palette_places(values, self.axis.range, self.axis.logarithmic), palette }
    }

    fn draw_bar(&self, canvas: &Canvas<'_>, bar: Frame) {
        canvas.image(Raster {
            frame: bar,
            columns: 1,
            pixels: (0..255).rev().collect(),
            palette: self.colours.clone(),
        });
        canvas.outline(bar.corners(), BLACK.stroke_width(2));
        for (value, text) in &self.axis.ticks {
            let y = self.axis.map(value, (bar.bottom(), bar.top));
            canvas.line(vec![(bar.right(), y), (bar.right() + 8, y)], BLACK.stroke_width(2));
            canvas.text(text, (bar.right() + 14, y), HPos::Left);
        }
        canvas.upright_text(&self.axis.title, (bar.right() + self.axis.label_width() + 42, bar.top + bar.height / 2));
    }
}

pub(super) struct Panel {
    pub title: String,
    pub view: View,
    pub values: Vec<f64>,
    pub scale: Scale,
    /// Segments drawn over the map, in the view's coordinates.
    pub lines: Vec<[[f64; 2]; 2]>,
}

impl Panel {
    /// The size of the map within a cell of the figure.
    fn size(&self, columns: i32) -> Point {
        let [width, height] = self.view.ranges.map(|[from, to]| to - from);
        let scale = (f64::from(WIDTH / columns - MARGIN.0 - self.scale.room()) / width).min(1000.0 / height);
        (((width * scale) as i32).max(2), ((height * scale) as i32).max(2))
    }

    fn draw(&self, canvas: &Canvas<'_>, frame: Frame, bar_height: i32, length: Shown) {
        let axis = |side: usize, ticks: i32| {
            Axis::linear_in(AXES[self.view.axes[side]], self.view.ranges[side], ticks.clamp(1, 8) as usize, length)
        };
        let plot = Plot {
            frame,
            x: axis(0, frame.width / if length.is_plain() { 110 } else { 130 }),
            y: axis(1, frame.height / 55),
        };
        canvas.image(self.scale.raster(frame, self.view.pixels[0], &self.values));
        for line in &self.lines {
            canvas.line(line.map(|[x, y]| plot.at(x, y)).to_vec(), RGBColor(60, 60, 60).stroke_width(2));
        }
        plot.draw(canvas, false);
        canvas.text(&self.title, (frame.left + frame.width / 2, frame.top - 36), HPos::Center);
        if bar_height > 0 && self.scale.has_bar {
            self.scale
                .draw_bar(canvas, Frame { left: frame.right() + 28, top: frame.top, width: 30, height: bar_height });
        }
    }
}

/// Panels in rows of `columns`. With `one_bar`, they stand in one column and share the first one's colour bar.
pub(super) fn map_figure(
    name: &str,
    caption: String,
    panels: &[Panel],
    columns: i32,
    one_bar: bool,
    length: Shown,
) -> Figure {
    let (mut frames, mut top) = (Vec::new(), TITLE_ROOM);
    for row in panels.chunks(columns as usize) {
        for (column, panel) in (0..).zip(row) {
            let (width, height) = panel.size(columns);
            let left = column * WIDTH / columns + (WIDTH / columns - panel.scale.room() + MARGIN.0 - width) / 2 + 8;
            frames.push(Frame { left, top, width, height });
        }
        let height = row.iter().map(|panel| panel.size(columns).1).max().unwrap_or(0);
        top += (height + MARGIN.1).max(if one_bar { 0 } else { LEAST_BAR + 20 }) + TITLE_ROOM + 15;
    }
    Figure::draw(name, caption, top - TITLE_ROOM, |canvas| {
        for (n, (panel, &frame)) in panels.iter().zip(&frames).enumerate() {
            let shared = if n == 0 { frames[frames.len() - 1].bottom() - frame.top } else { 0 };
            panel.draw(canvas, frame, if one_bar { shared } else { frame.height.max(LEAST_BAR) }, length);
        }
    })
}
