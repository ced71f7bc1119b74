//! Other programs' files: text in any encoding, meshes, and tables.

mod mesh;
mod table;
mod text;

pub(crate) use mesh::{Content, MAX_MESH_BYTES, read_mesh};
pub use table::TableOptions;
pub(crate) use table::{TableSeries, read_table, series_of};
pub(crate) use text::{Decoded, read_bytes, read_text};
