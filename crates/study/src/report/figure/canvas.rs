//! A plotters drawing area that ends as an SVG of journal size, with embedded rasters and sub- and superscripts.

use super::Figure;
use interlayer_picture::{Point, Raster, WIDTH, drawn};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::cell::RefCell;
use std::sync::Once;

/// About 8.5 pt.
pub(super) const FONT_SIZE: i32 = 37;
const FAMILY: &str = "DejaVu Sans";

/// Private-use characters that stand for the start of a subscript, of a superscript, and their end.
const MARKS: [char; 3] = ['\u{e000}', '\u{e001}', '\u{e002}'];

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) fn subscript(base: &str, index: impl std::fmt::Display) -> String {
    format!("{base}{}{index}{}", MARKS[0], MARKS[2])
}

pub(super) fn superscript(base: &str, index: impl std::fmt::Display) -> String {
    format!("{base}{}{index}{}", MARKS[1], MARKS[2])
}

/// A user's words for a label: short, and without characters that XML forbids or that stand for markup here.
pub(super) fn label(text: &str) -> String {
    label_of(text, 40)
}

pub(super) fn label_of(text: &str, length: usize) -> String {
    let plain = |c: char| if c.is_control() || MARKS.contains(&c) || "\u{fffe}\u{ffff}".contains(c) { ' ' } else { c };
    text.chars().take(length).map(plain).chain(text.chars().nth(length).map(|_| '…')).collect()
}

pub(super) fn font() -> TextStyle<'static> {
    (FAMILY, FONT_SIZE).into_font().color(&BLACK)
}

pub(super) fn text_width(text: &str) -> i32 {
    // plotters writes an SVG font size 1.24 times smaller than the size it is given.
    (f64::from(FONT_SIZE) / 1.24 * 0.62 * text.chars().filter(|c| !MARKS.contains(c)).count() as f64) as i32
}

pub(super) struct Canvas<'a> {
    pub area: Area<'a>,
    rasters: RefCell<Vec<Raster>>,
}

impl Figure {
    pub(super) fn draw(name: &str, caption: String, height: i32, paint: impl FnOnce(&Canvas<'_>)) -> Self {
        static FONT: Once = Once::new();
        FONT.call_once(|| drop(plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular())));
        let mut drawing = String::new();
        let rasters = {
            let area = SVGBackend::with_string(&mut drawing, (WIDTH as u32, height as u32)).into_drawing_area();
            let canvas = Canvas { area, rasters: RefCell::default() };
            paint(&canvas);
            canvas.rasters.into_inner()
        };
        let body = drawing.split_once('>').map_or("", |(_, body)| body);
        let body = body
            .replace(&format!("font-family=\"{FAMILY}\""), &format!("font-family=\"{FAMILY}, Verdana, sans-serif\""))
            .replace(MARKS[0], "<tspan font-size=\"72%\" dy=\"8\">")
            .replace(MARKS[1], "<tspan font-size=\"72%\" dy=\"-12\">");
        let head = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{}mm\" \
             height=\"{}mm\" viewBox=\"0 0 {WIDTH} {height}\" stroke-linejoin=\"round\">\n",
            WIDTH / 10,
            f64::from(height) / 10.0,
        );
        let images: String = rasters.iter().map(Raster::svg_element).collect();
        let backdrop = format!("<rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{images}");
        let svg = format!("{head}{backdrop}{}", close_scripts(&body));
        Self { name: name.to_owned(), caption, svg, backdrop: head.len()..head.len() + backdrop.len(), rasters }
    }
}

/// Ends each script, and returns what follows it to the baseline. Not every viewer knows `baseline-shift`.
fn close_scripts(body: &str) -> String {
    let mut parts = body.split(MARKS[2]);
    let mut closed = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let back = if closed.rfind("dy=\"8\"") > closed.rfind("dy=\"-12\"") { -8 } else { 12 };
        let (text, rest) = part.split_at(part.find('<').unwrap_or(part.len()));
        closed +=
            &format!("</tspan><tspan dy=\"{back}\">{}</tspan>{rest}", if text.is_empty() { "\u{200a}" } else { text });
    }
    closed
}

impl Canvas<'_> {
    /// Text centred vertically on `at`.
    pub fn text(&self, text: &str, at: Point, align: HPos) {
        drawn(self.area.draw_text(text, &font().pos(Pos::new(align, VPos::Center)), at));
    }

    /// Text that reads upwards, centred on `at`.
    pub fn upright_text(&self, text: &str, at: Point) {
        let style = font().transform(FontTransform::Rotate270).pos(Pos::new(HPos::Center, VPos::Center));
        drawn(self.area.draw_text(text, &style, at));
    }

    pub fn line(&self, points: Vec<Point>, style: ShapeStyle) {
        drawn(self.area.draw(&PathElement::new(points, style)));
    }

    pub fn dashed_line(&self, from: Point, to: Point, style: ShapeStyle) {
        self.broken_line([from, to], style, (32.0, 0.6));
    }

    /// A line that is drawn for some `share` of each `period`.
    pub fn broken_line(&self, [from, to]: [Point; 2], style: ShapeStyle, (period, share): (f64, f64)) {
        let (dx, dy) = (f64::from(to.0 - from.0), f64::from(to.1 - from.1));
        let dashes = (dx.hypot(dy) / period).ceil();
        let at = |t: f64| (from.0 + (dx * t / dashes).round() as i32, from.1 + (dy * t / dashes).round() as i32);
        (0..dashes as i32).for_each(|n| self.line(vec![at(f64::from(n)), at(f64::from(n) + share)], style));
    }

    pub fn polygon(&self, points: Vec<Point>, fill: impl Color) {
        drawn(self.area.draw(&Polygon::new(points, fill.filled())));
    }

    pub fn outline(&self, mut points: Vec<Point>, style: ShapeStyle) {
        points.extend_from_within(..2.min(points.len()));
        self.line(points, style);
    }

    /// Rasters lie under everything else.
    pub fn image(&self, raster: Raster) {
        self.rasters.borrow_mut().push(raster);
    }
}
