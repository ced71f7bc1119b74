//! Other programs' files: text in any encoding, meshes, and tables.

#[cfg(test)]
mod spellings;
mod table;
mod text;

pub(crate) use interlayer_mesh::{Content, MAX_MESH_BYTES, read_mesh};
pub(crate) use interlayer_support::text::Decoded;
pub use table::TableOptions;
pub(crate) use table::{ReadTable, TableSeries, read_table, series_of};
pub(crate) use text::{read_bytes, read_text};
