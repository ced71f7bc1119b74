//! Small plots of results against a parameter.

use super::Figure;
use super::axis::{Axis, MARGIN, Plot, panel_frame, panels_height};
use super::canvas::label;
use super::lines::{LEGEND_ROW, Pen};
use crate::spec::Setting;
use interlayer_picture::{WIDTH, extent};
use plotters::style::text_anchor::HPos;

/// With more curves than this there is no legend.
const MOST_KEYS: usize = 20;

pub(crate) struct Dependence {
    pub title: String,
    pub quantity: String,
    /// The name of the curve, the parameter's value, the result, and its uncertainty.
    pub points: Vec<(String, Setting, f64, Option<f64>)>,
}

/// An axis for a parameter, and where each of its settings lies on it.
fn parameter_axis(place: &str, settings: &[Setting]) -> (Axis, Vec<f64>) {
    let title = label(place.trim_start_matches("model.").trim_start_matches("discretization."));
    let numbers: Option<Vec<f64>> = settings
        .iter()
        .map(|setting| if let Setting::Number(number) = setting { Some(*number) } else { None })
        .collect();
    let Some(numbers) = numbers else {
        let mut axis = Axis::linear(&title, [-0.5, settings.len() as f64 - 0.5], 1);
        let names: Vec<String> =
            settings.iter().map(|setting| label(&setting.to_string().replace(['{', '}'], ""))).collect();
        // Names that have no room give way to their position in the list.
        let fit = names.iter().all(|name| name.chars().count() * names.len() <= 37);
        let ticks =
            names.into_iter().enumerate().map(|(n, name)| (n as f64, if fit { name } else { format!("#{}", n + 1) }));
        axis.ticks = ticks.step_by(settings.len().div_ceil(9)).collect();
        return (axis, (0..settings.len()).map(|n| n as f64).collect());
    };
    let is_wide = extent(numbers.clone()).is_some_and(|[low, high]| low > 0.0 && high >= 10.0 * low);
    (
        if is_wide { Axis::logarithmic(&title, numbers.clone()) } else { Axis::around(&title, numbers.clone(), 5) },
        numbers,
    )
}

pub(crate) fn dependence_plots(
    name: &str,
    caption: String,
    place: &str,
    settings: &[Setting],
    panels: &[Dependence],
) -> Figure {
    let (axis, positions) = parameter_axis(place, settings);
    let mut curves: Vec<&str> = Vec::new();
    for (curve, ..) in panels.iter().flat_map(|panel| &panel.points) {
        curves.extend((!curves.contains(&&curve[..])).then_some(&curve[..]));
    }
    let keys = if (2..=MOST_KEYS).contains(&curves.len()) { &curves[..] } else { &[] };
    let top = panels_height(panels.len()) + 20;
    Figure::draw(name, caption, top + keys.len().div_ceil(2) as i32 * LEGEND_ROW, |canvas| {
        for (n, panel) in panels.iter().enumerate() {
            let frame = panel_frame(n);
            let plot = Plot {
                frame,
                x: axis.clone(),
                y: Axis::around(
                    &label(&panel.quantity),
                    panel
                        .points
                        .iter()
                        .flat_map(|point| [-1.0, 1.0].map(|sign| point.2 + sign * point.3.unwrap_or(0.0))),
                    5,
                ),
            };
            plot.draw(canvas, true);
            canvas.text(&label(&panel.title), (frame.left + frame.width / 2, frame.top - 30), HPos::Center);
            for (pen, &curve) in curves.iter().enumerate() {
                let position = |setting: &Setting| {
                    settings.iter().position(|other| other == setting).map_or(f64::NAN, |k| positions[k])
                };
                let mut points: Vec<(f64, f64)> = panel
                    .points
                    .iter()
                    .filter(|point| point.0 == curve)
                    .map(|point| (position(&point.1), point.2))
                    .collect();
                for (_, setting, value, bar) in panel.points.iter().filter(|point| point.0 == curve) {
                    bar.iter().for_each(|&bar| Pen(pen).bar(canvas, &plot, (position(setting), *value), bar));
                }
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                Pen(pen).curve(canvas, &plot, &points, true);
            }
        }
        for (n, key) in (0..).zip(keys) {
            Pen(n as usize).key(canvas, (MARGIN.0 + n % 2 * WIDTH / 2, top + n / 2 * LEGEND_ROW), &label(key));
        }
    })
}
