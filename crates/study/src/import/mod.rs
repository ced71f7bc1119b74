//! Other programs' files: text in any encoding, Gmsh meshes, and tables.

mod gmsh;
mod table;
mod text;

pub(crate) use gmsh::Msh;
pub use table::TableOptions;
pub(crate) use table::{TableSeries, read_table, series_of};
pub(crate) use text::{Decoded, read_bytes, read_text};
