//! The pixels of figures: sampling a solution, colouring the samples, and writing the images.

#![forbid(unsafe_code)]

mod frame;
mod raster;
mod section;
mod unrolled;
mod view;

pub use frame::{AXES, Frame, Point, WIDTH, clip, drawn, extent, fraction, largest_size, range_of, size_of_most};
pub use raster::{Raster, for_covered, in_base64, palette_places, png_file};
pub use section::{Reading, displacements, error_density, mesh_colours, readings};
pub use unrolled::{Plan, Station, length, stations};
pub use view::View;
