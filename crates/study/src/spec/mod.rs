//! From a study file to a model and a plan.

mod choice;
mod document;
mod expect;
mod file;
mod formula;
mod gmsh;
mod labels;
mod material;
mod meshed;
mod meshes;
mod model;
mod number;
mod probe;
mod resolved;
mod schema;
mod sheet;
mod source;
mod study;
mod table;
mod text;
mod units;
mod vary;

pub(crate) use choice::SketchStyle;
pub use choice::{BackendChoice, ColumnKind, FigureFormat, MethodChoice, MultiplierChoice, VtuChoice};
pub(crate) use expect::{Expectation, Expected};
pub(crate) use labels::Labels;
pub use number::parse_mesh_size;
pub(crate) use schema::schema;
pub use source::Shipped;
pub(crate) use source::Source;
pub use study::Overrides;
pub(crate) use study::Study;
pub use table::TableOptions;
pub(crate) use table::read_table;
pub(crate) use text::read_text;
pub(crate) use vary::{Family, Setting};

/// A commented study to start from.
pub(crate) const TEMPLATE: &str = include_str!("template.yaml");

/// What is wrong at a place in a study file. The place is a dotted path whose lists count from 1.
#[derive(Debug)]
pub(crate) struct Fault {
    pub place: String,
    pub message: String,
}

impl Fault {
    pub fn new(place: impl Into<String>, message: impl Into<String>) -> Self {
        Self { place: place.into(), message: message.into() }
    }

    /// The core's error, placed under `parent`.
    pub fn under(parent: &str) -> impl Fn(interlayer_core::ModelError) -> Self {
        move |error| Self::new(format!("{parent}.{}", error.place), error.message)
    }
}
