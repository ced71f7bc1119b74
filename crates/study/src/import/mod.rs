//! Other programs' files: text in any encoding, meshes, and tables.

mod mesh;
#[cfg(test)]
mod spellings;
mod table;
mod text;

pub(crate) use mesh::{Content, MAX_MESH_BYTES, read_mesh};
pub use table::TableOptions;
pub(crate) use table::{ReadTable, TableSeries, read_table, series_of};
pub(crate) use text::{Decoded, read_bytes, read_text};
