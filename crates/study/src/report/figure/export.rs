//! Writing a figure as SVG, PDF and PNG.

use super::Figure;
use crate::error::{Error, Result};
use crate::folder::Draft;
use crate::spec::FigureFormat;
use interlayer_picture::{Raster, WIDTH, png_file};
use krilla_svg::SurfaceExt;
use resvg::{tiny_skia, usvg};
use std::cell::LazyCell;
use std::sync::{Arc, LazyLock};

const METRES_PER_POINT: f32 = 0.0254 / 72.0;

impl Figure {
    /// Writes the SVG, which the pages show, and any other formats.
    pub fn write(&self, draft: &Draft<'_>, formats: &[FigureFormat]) -> Result<()> {
        draft.write(&format!("{}.svg", self.name), &self.svg)?;
        // Setting the text takes long, so both formats share what lies over the backdrop.
        let (head, rest) = (&self.svg[..self.backdrop.start], &self.svg[self.backdrop.end..]);
        let lines = LazyCell::new(|| parse(&[head, rest].concat()));
        let backdrop = || parse(&[&self.svg[..self.backdrop.end], "</svg>"].concat());
        for &format in formats {
            let name = format!("{}.{format}", self.name);
            let bytes = match format {
                FigureFormat::Pdf => lines.as_ref().and_then(|lines| pdf(&backdrop()?, lines)),
                FigureFormat::Png => lines.as_ref().and_then(|lines| png(&self.rasters, lines)),
                FigureFormat::Svg | FigureFormat::Tex => continue,
            };
            draft.write(
                &name,
                bytes.ok_or_else(|| Error::output(draft.path(&name), "the figure could not be converted"))?,
            )?;
        }
        Ok(())
    }

    /// The characters of its text that the font of a PDF or a PNG does not have.
    pub fn missing_characters(&self) -> impl Iterator<Item = char> {
        let font = ttf_parser::Face::parse(dejavu::sans::regular(), 0).ok();
        let lacks = move |c: &char| !c.is_ascii() && font.as_ref().is_some_and(|font| font.glyph_index(*c).is_none());
        self.svg[self.backdrop.end..].chars().filter(lacks)
    }
}

fn parse(svg: &str) -> Option<usvg::Tree> {
    static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
        Arc::new(fonts)
    });
    // At 72 dots per inch a unit is a PDF point.
    usvg::Tree::from_str(svg, &usvg::Options { fontdb: FONTS.clone(), dpi: 72.0, ..Default::default() }).ok()
}

/// The lines and text of a `tree` over some rasters, with a pixel to each unit of the canvas: 254 dots per inch.
fn png(rasters: &[Raster], tree: &usvg::Tree) -> Option<Vec<u8>> {
    let scale = WIDTH as f32 / tree.size().width();
    let size = tiny_skia::IntSize::from_wh(WIDTH as u32, (tree.size().height() * scale).round() as u32)?;
    let mut pixels = vec![u8::MAX; 4 * size.width() as usize * size.height() as usize];
    rasters.iter().for_each(|raster| raster.paint(&mut pixels));
    let mut pixmap = tiny_skia::Pixmap::from_vec(pixels, size)?;
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    // The white background makes every pixel opaque, so premultiplied colours are plain ones.
    png_file(pixmap.data(), [pixmap.width(), pixmap.height()], (scale / METRES_PER_POINT).round() as u32)
}

fn pdf(backdrop: &usvg::Tree, tree: &usvg::Tree) -> Option<Vec<u8>> {
    let size = krilla::geom::Size::from_wh(tree.size().width(), tree.size().height())?;
    let mut document = krilla::Document::new();
    let mut page = document.start_page_with(krilla::page::PageSettings::new(size));
    let mut surface = page.surface();
    surface.draw_svg(backdrop, size, krilla_svg::SvgSettings::default())?;
    surface.draw_svg(tree, size, krilla_svg::SvgSettings::default())?;
    surface.finish();
    page.finish();
    document.finish().ok()
}
